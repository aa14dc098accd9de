#pragma once

#include <vector>

#include "base/bytes.h"
#include "base/image.h"
#include "tools/exact/plane_tools.h"
#include "tools/exact/predictor.h"
#include "tools/exact/value_table.h"

namespace gfc::exact {

struct ChannelHeader {
  PlaneTools tools;
  ValueTable values;

  int max_symbol() const { return static_cast<int>(values.size()) - 1; }
};

struct ViewHeader {
  int level = 0;                   // Selects the size of the predictors.
  int part_shift = kMinPartShift;  // No side of a part is above 2^part_shift.
  std::vector<ChannelHeader> channels;
};

// Green is coded first: it says the most about the other two.
inline int channel_in_turn(const ImageFormat& format, int turn) {
  return format.colour_model == GFC_RGB && turn < 2 ? 1 - turn : turn;
}

void write_view_header(FieldWriter& writer, const ImageFormat& format, ViewHeader header);
ViewHeader read_view_header(FieldReader& reader, const ImageFormat& format);

// The rectangles that are coded independently, in raster order.
std::vector<Rect> parts_of(const ImageFormat& format, const ViewHeader& header);

// Higher levels are slower and smaller.
PredictorShape predictor_shape(int level, bool has_references);

}  // namespace gfc::exact
