// What the eye sees of an error: less at high frequencies, less in the chroma, and less beside contrast that masks it.
#pragma once

#include "tools/block/enc/picture_encoder.h"

namespace gfc {

// Of each channel's lambda to the one that the QP names.
std::vector<double> perceptual_lambda_ratios(const ImageFormat& format, const ChromaAxis& axis, ToolFlags tools);

// Gives the goals of the colour channels their sensitivities and band scales.
void tune_to_the_eye(const Picture& source, const ImageFormat& format, std::span<PlaneGoal> goals);

}  // namespace gfc
