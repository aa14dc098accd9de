#include "tools/exact/part_coder.h"

#include <algorithm>
#include <deque>

#include "tools/exact/fixed_point.h"
#include "tools/exact/plane_coder.h"

namespace gfc::exact {
namespace {

// A channel's share of a part.
struct PartPlane {
  PartPlane(const ImageFormat& format, const Rect& part, int channel_index)
      : channel(channel_index),
        shift_x(format.shift_x(channel)),
        shift_y(format.shift_y(channel)),
        area{part.x >> shift_x, part.y >> shift_y, ceil_div(part.width, 1 << shift_x),
             ceil_div(part.height, 1 << shift_y)} {}

  int channel;
  int shift_x;
  int shift_y;
  Rect area;
};

struct Guide {
  PartPlane plane;
  CodedPlane coded;
};

// A guide of another size gives its nearest sample.
Canvas::Painter guide_painter(const PartPlane& plane, const PartPlane& guide, const Plane<int32_t>& layer) {
  return [plane, guide, &layer](int y, int32_t* row) {
    const int32_t* from = layer[std::clamp(y << plane.shift_y >> guide.shift_y, 0, layer.height() - 1)];
    const int last = layer.width() - 1;
    for (int x = -Canvas::kMargin; x < plane.area.width + Canvas::kMargin; ++x) {
      row[x] = from[std::clamp(x << plane.shift_x >> guide.shift_x, 0, last)];
    }
  };
}

// Moves a reference block by block onto the view, and turns its samples into the view's symbols.
Canvas::Painter reference_painter(const PartPlane& plane, std::span<const ExactReference> references, int index,
                                  const PartMoves& moves, std::span<const uint16_t> symbol_of) {
  return [=, &moves](int y, int32_t* row) {
    const Plane<uint16_t>& samples = references[index].image->channels[plane.channel];
    const int last = samples.width() - 1;
    const int block_row = std::clamp((y << plane.shift_y) / kDisparityBlock, 0, moves.rows() - 1);
    int x = -Canvas::kMargin;
    for (int column = 0; column < moves.columns(); ++column) {
      const Disparity shift = moves.shift(index, column, block_row);
      const int left = plane.area.x + round_shift(shift.x, plane.shift_x);
      const int top = plane.area.y + round_shift(shift.y, plane.shift_y);
      const uint16_t* from = samples[std::clamp(top + y, 0, samples.height() - 1)];
      const int end = column + 1 < moves.columns() ? (column + 1) * kDisparityBlock >> plane.shift_x
                                                   : plane.area.width + Canvas::kMargin;
      for (; x < end; ++x) row[x] = kOne * symbol_of[from[std::clamp(left + x, 0, last)]];
    }
  };
}

void translate(Window<uint16_t> samples, const Rect& area, const std::vector<uint16_t>& table) {
  for (int y = 0; y < area.height; ++y) {
    for (int x = 0; x < area.width; ++x) samples[y][x] = table[samples[y][x]];
  }
}

}  // namespace

void code_part(BitCoder& coder, const ViewHeader& header, const Rect& part, std::span<const ExactReference> references,
               PartMoves& moves, Image& image) {
  moves.code(coder);
  const ImageFormat& format = image.format;
  const PredictorShape shape = predictor_shape(header.level, !references.empty());
  std::deque<Guide> guides;
  for (int turn = 0; turn < format.channels(); ++turn) {
    const PartPlane plane(format, part, channel_in_turn(format, turn));
    const ChannelHeader& channel = header.channels[plane.channel];
    const Window<uint16_t> samples = image.channels[plane.channel].at(plane.area.x, plane.area.y);
    const std::vector<uint16_t> symbol_of = nearest_symbols(channel.values, format.max_value, channel.tools.holes);
    if (!coder.reads()) translate(samples, plane.area, symbol_of);

    // A table of one value leaves nothing to code, as with an opaque alpha channel.
    if (channel.max_symbol() > 0) {
      std::vector<Canvas::Painter> painters;
      for (const Guide& guide : guides) {
        painters.push_back(guide_painter(plane, guide.plane, guide.coded.values));
        painters.push_back(guide_painter(plane, guide.plane, guide.coded.errors));
      }
      for (int r = 0; r < std::ssize(references); ++r) {
        painters.push_back(reference_painter(plane, references, r, moves, symbol_of));
      }
      Canvas canvas(plane.area.width, plane.area.height, static_cast<int>(guides.size()), std::move(painters));
      guides.push_back(
          {plane, code_plane(coder, channel.tools, shape, channel.max_symbol(), std::move(canvas), samples)});
      if (guides.size() > kMaxGuides) guides.pop_front();
    }
    translate(samples, plane.area, channel.values);
  }
}

}  // namespace gfc::exact
