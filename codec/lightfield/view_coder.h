// What the encoder and the decoder of a view with references do alike.
#pragma once

#include "lightfield/view_filter.h"

namespace gfc {

struct ViewHeader {
  int disparity_shift = 0;
  int filter_count = 1;
  int filter_precision = 6;
  bool sends_graphs = false;
};

template <class Coder>
void code_view_header(Coder& coder, Model& m, ViewHeader& header) {
  header.disparity_shift = code_number(coder, "disparity_shift", header.disparity_shift, 7, m.header_number[2]);
  header.filter_count =
      1 + code_number(coder, "filter_count", header.filter_count - 1, kMaxViewFilters - 1, m.header_number[3]);
  header.filter_precision =
      4 + code_number(coder, "filter_precision", header.filter_precision - 4, 4, m.header_number[4]);
  header.sends_graphs = coder.bin(header.sends_graphs, m.header_flag[5]);
}

// A view's graphs replace, square by square, those that it has from its parent.
template <class Coder>
void code_shared_graphs(Coder& coder, Model& m, const SharedGraphs* inherited, SharedGraphs& graphs) {
  for (int y = 0; y < graphs.height(); ++y) {
    for (int x = 0; x < graphs.width(); ++x) {
      for (int axis = 0; axis < 2; ++axis) {
        const Path wanted = graphs[y][x][axis];
        Path& path = graphs[y][x][axis] = inherited != nullptr ? (*inherited)[y][x][axis] : Path{};
        if (!coder.bin(wanted != path, m.header_flag[6])) continue;
        path = {};
        for (int edge = 0, previous = 0; edge + 1 < kSharedGraphSide; ++edge) {
          previous = code_unary(wanted.weakness(edge), 3,
                                [&](bool more, int i) { return coder.bin(more, m.shared_weight[i][previous]); });
          path.weaken(edge, previous);
        }
      }
    }
  }
}

SharedGraphs blank_shared_graphs(const ImageFormat& format);

// The references of one view, and the one among them that was coded last.
struct ViewReferences {
  std::vector<Reference> list;
  const CodedView* parent = nullptr;
};

// Warps one channel of each reference that `wanted` names, reusing the planes in `warped`.
void warp_references(std::span<const Reference> references, const std::vector<bool>& wanted,
                     std::span<const DisparityRun> runs, const ImageFormat& format, int channel,
                     std::vector<SamplePlane>& warped);

SamplePlane predict_plane(std::span<const SamplePlane> warped, std::span<const FilterWeights> filters,
                          const Labels& filter_of_cell, const ImageFormat& format, int channel);

}  // namespace gfc
