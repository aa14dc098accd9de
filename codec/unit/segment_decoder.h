#pragma once

#include "base/statistics.h"
#include "modes/superray/pane_decoder.h"
#include "modes/vq/view_reader.h"
#include "unit/unit_header.h"

namespace gfc {

// Decodes a unit's segments in its mode, and holds the views that later ones refer to. Views are named by their index
// in the plan, and different ones may be decoded at once.
class SegmentDecoder {
 public:
  SegmentDecoder(const UnitHeader& header, ThreadPool& pool);

  // `statistics` may be null.
  void decode(int index, ByteSpan segment, Statistics* statistics);

  // Attached depth follows the format's channels.
  Image image(int index) const;

  // Only in the vq mode.
  const vq::PackedView& packed(int index) const { return quantised_[index].packed; }

  void release(int index);

 private:
  const UnitHeader& header_;
  ThreadPool& pool_;
  std::vector<CodedView> predicted_;
  std::vector<Image> exact_;  // The views themselves, or their masks.
  std::vector<Image> attached_;
  std::vector<vq::DecodedView> quantised_;
  std::optional<superray::PaneDecoder> panes_;
};

}  // namespace gfc
