// Each view is coded in blocks, and predicted from its references. The masked mode is the same for depth maps: their
// holes are exact, and their readings predictive.
#pragma once

#include "tools/depth/hole_mask.h"
#include "tools/views/view_coder.h"
#include "unit/mode.h"

namespace gfc::predictive {

extern const Mode kMode;
extern const Mode kMaskedMode;

struct HeaderFields {
  ChromaAxis chroma_axis;
  DepthRange depth_range;         // Of the masked mode.
  std::vector<Camera> cameras{};  // With Tool::kGeometry, for each view in the plan of a frame.
  int tile_side = 0;              // With Tool::kTiles, in superblocks.
};

constexpr int kMaxTileSide = 64;

template <class Fields>
void header_fields(Fields& fields, UnitHeader& header, HeaderFields& own) {
  chroma_axis_fields(fields, header.description.format, own.chroma_axis);
  baseline_fields(fields, header);
  if (header.tools.has(Tool::kGeometry)) camera_fields(fields, header.description.grid.view_count(), own.cameras);
  if (header.tools.has(Tool::kTiles)) fields.number("tile_side", own.tile_side, 1, kMaxTileSide);
}

// In the masked mode, these come first.
template <class Fields>
void depth_range_fields(Fields& fields, const ImageFormat& format, DepthRange& range) {
  in_range("channel_count", format.channels(), 1, 1);
  fields.number("depth_low", range.low, 1, format.max_value);
  fields.number("depth_high", range.high, range.low, format.max_value);
}

// With Tool::kExactAlpha, a view's two layers.
ImageFormat colour_format(ImageFormat format);
ImageFormat alpha_format(const ImageFormat& format);

constexpr char kViewsLayer[] = "views";

// `view_at` takes an index into the plan.
ViewReferences references_of(const UnitHeader& header, int index, const std::function<const CodedView*(int)>& view_at);
inline ViewReferences references_of(const UnitHeader& header, int index, Layer<CodedView> views) {
  return references_of(header, index, [&](int other) { return &views[other]; });
}

std::unique_ptr<ModeEncoder> make_encoder(const EncodeJob& job);
std::unique_ptr<ModeEncoder> make_masked_encoder(const EncodeJob& job);

}  // namespace gfc::predictive
