#pragma once

#include "modes/predictive/enc/view_coding.h"

namespace gfc::predictive {

// Sets the tool flag and the side, if tiles suit a light field that is to give windows cheaply.
void choose_tiles(UnitAnalysis& analysis);

// In superblocks, or 0 if a lone picture is to have no tiles.
int picture_tile_side(const ImageFormat& format, bool for_regions, bool is_screen);

// The view, or only some strips from all over a picture that is large enough to have tiles.
Image pull_for_analysis(const EncodeJob& job, int place);

// Codes each tile of all views as a light field of its own.
CodedViews code_tiles(const EncodeJob& job, const UnitAnalysis& analysis, double qp);

}  // namespace gfc::predictive
