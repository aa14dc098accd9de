// The encoder's side of colour.h, and the measure of quality.
#pragma once

#include <array>

#include "picture/colour.h"

namespace gfc {

// The axis along which the chroma's detail lies.
ChromaAxis choose_chroma_axis(const Image& image);

// How much an error in a chroma plane grows on its way to Cb and Cr.
double chroma_gain(const ChromaAxis& axis);

Picture to_picture(const Image& image, const ChromaAxis& axis);

// See GFC_OUTCOME_PSNR.
double weighted_psnr(const Image& original, const Image& decoded);

}  // namespace gfc
