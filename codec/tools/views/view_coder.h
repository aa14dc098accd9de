// What the encoder and the decoder of a view with references do alike.
#pragma once

#include "tools/views/view_filter.h"

namespace gfc {

struct ViewHeader {
  Pose pose;
  int disparity_shift = 0;
  int filter_count = 1;
  int filter_precision = 6;
  bool sends_graphs = false;
};

template <class Coder>
void code_view_header(Coder& coder, Model& m, const Pose& expected, ViewHeader& header) {
  if (coder.bin(header.pose != expected, m.pose_changes)) {
    for (const auto member : {&Pose::shift, &Pose::drift}) {
      for (int axis = 0; axis < 2; ++axis) {
        int& value = (header.pose.*member)[axis];
        const int change = code_signed(coder, "pose_change", value - (expected.*member)[axis], 2 * kMaxPose,
                                       m.pose_change[member == &Pose::shift ? 0 : 1]);
        value = in_range("pose", (expected.*member)[axis] + change, -kMaxPose, kMaxPose);
      }
    }
  } else {
    header.pose = expected;
  }
  header.disparity_shift = code_number(coder, "disparity_shift", header.disparity_shift, 7, m.disparity_shift);
  header.filter_count =
      1 + code_number(coder, "filter_count", header.filter_count - 1, kMaxViewFilters - 1, m.filter_count);
  header.filter_precision =
      4 + code_number(coder, "filter_precision", header.filter_precision - 4, 4, m.filter_precision);
  header.sends_graphs = coder.bin(header.sends_graphs, m.view_sends_graphs);
}

template <class Coder>
Path code_shared_path(Coder& coder, Model& m, const Path& wanted) {
  Path path;
  for (int edge = 0, previous = 0; edge + 1 < kSharedGraphSide; ++edge) {
    previous = code_unary(wanted.weakness(edge), 3,
                          [&](bool more, int i) { return coder.bin(more, m.shared_weight[i][previous]); });
    path.weaken(edge, previous);
  }
  return path;
}

// A view's graphs replace, square by square, those that it has from its parent.
template <class Coder>
void code_shared_graphs(Coder& coder, Model& m, const SharedGraphs* inherited, SharedGraphs& graphs) {
  for (int y = 0; y < graphs.height(); ++y) {
    for (int x = 0; x < graphs.width(); ++x) {
      for (int axis = 0; axis < 2; ++axis) {
        Path& path = graphs[y][x][axis];
        const Path before = inherited != nullptr ? (*inherited)[y][x][axis] : Path{};
        path = coder.bin(path != before, m.shared_path_sent) ? code_shared_path(coder, m, path) : before;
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
void warp_references(std::span<const Reference> references, const Pose& pose, const std::vector<bool>& wanted,
                     std::span<const DisparityRun> runs, const ImageFormat& format, int channel,
                     std::vector<SamplePlane>& warped, ThreadPool& pool);

SamplePlane predict_plane(std::span<const SamplePlane> warped, std::span<const FilterWeights> filters,
                          const Labels& filter_of_cell, const ImageFormat& format, int channel, ThreadPool& pool);

}  // namespace gfc
