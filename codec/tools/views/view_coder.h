// What the encoder and the decoder of a view with references do alike.
#pragma once

#include "tools/views/view_filter.h"

namespace gfc {

struct ViewHeader {
  Pose pose;
  int disparity_shift = 0;
  bool has_fields = false;  // Its disparities are fields, and their cells overlap.
  int filter_count = 1;
  int filter_precision = 6;
  bool sends_graphs = false;
};

// Cameras already tilt what a disparity stands for.
inline bool may_have_fields(ToolFlags tools, std::span<const Reference> references) {
  return tools.has(Tool::kTime) && !references.back().is_in_time && !references.back().cameras;
}

template <class Coder>
void code_view_header(Coder& coder, Model& m, ToolFlags tools, std::span<const Reference> references,
                      ViewHeader& header) {
  const Pose expected = expected_pose(references);
  const bool has_disparities = !in_frame(references).empty();
  if (has_disparities && coder.bin(header.pose != expected, m.pose_changes)) {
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
  if (has_disparities)
    header.disparity_shift = code_number(coder, "disparity_shift", header.disparity_shift, 7, m.disparity_shift);
  header.has_fields = may_have_fields(tools, references) && coder.bin(header.has_fields, m.field_disparities);
  header.filter_count =
      1 + code_number(coder, "filter_count", header.filter_count - 1, kMaxViewFilters - 1, m.filter_count);
  header.filter_precision =
      4 + code_number(coder, "filter_precision", header.filter_precision - 4, 4, m.filter_precision);
  header.sends_graphs = coder.bin(header.sends_graphs, m.view_sends_graphs);
}

// The choices that code a view's disparities: as fields, or as plain labels.
struct DisparityScript {
  FieldScript fields;
  LabelScript labels;
};

// `inherited` may be empty.
template <class Coder>
Labels code_disparities(Coder& coder, Model& m, const Labels& inherited, const Rect& cells, const ViewHeader& header,
                        const DisparityScript& script) {
  if (header.has_fields) {
    const Labels zeros(inherited.empty() ? cells.width : 0, cells.height);
    return FieldMap(FieldMap::kDisparities, inherited.empty() ? zeros : inherited, header.disparity_shift)
        .code(coder, m, script.fields);
  }
  LabelMap map = LabelMap::of_disparities(cells, inherited.empty() ? nullptr : &inherited, header.disparity_shift);
  map.code(coder, m, script.labels);
  return std::move(map.labels);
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

}  // namespace gfc
