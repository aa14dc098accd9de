#pragma once

#include <span>

#include "base/input.h"
#include "base/output.h"
#include "image/picture.h"

namespace cli {

// PBM, PGM and PPM, as bytes or as text, and PAM.
bool is_pnm(std::span<const uint8_t> signature);
PictureFormat read_pnm_format(Input& input);
Picture read_pnm(Input& input);

// PGM or PPM, or PAM where there is alpha.
void write_pnm(const Picture& picture, Writer& writer);
void write_pam(const Picture& picture, Writer& writer);
// As write_pnm, if the picture is not black and white.
void write_pbm(const Picture& picture, Writer& writer);

}  // namespace cli
