#pragma once

#include "base/output.h"
#include "image/image_reader.h"
#include "image/rows.h"

namespace cli {

// PBM, PGM and PPM, as bytes or as text, and PAM.
bool is_pnm(Bytes signature);
std::unique_ptr<ImageReader> open_pnm(Input& input);

// PGM or PPM, or PAM where there is alpha.
void write_pnm(const Rows& rows, Writer& writer);
void write_pam(const Rows& rows, Writer& writer);
// As write_pnm, if the picture is not black and white.
void write_pbm(const Rows& rows, Writer& writer);

}  // namespace cli
