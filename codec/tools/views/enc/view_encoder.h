#pragma once

#include "tools/block/enc/picture_encoder.h"
#include "tools/views/enc/dependants.h"
#include "tools/views/view_coder.h"

namespace gfc {

struct ViewTask {
  const ImageFormat& format;
  ToolFlags tools;
  const SearchSettings& settings;
  const std::function<void()>& on_superblock;
  Picture source;
  ViewReferences references;
  Pose pose{};
  DisparityRange range{};
  std::vector<PlaneGoal> goals{};       // For each plane.
  std::vector<Dependant> dependants{};  // Aligned. The view may send graphs that suit them.
  double importance = 1;
  BinLog* log = nullptr;
};

// Returns the view's data, and in `view` what a decoder makes of it.
Bytes encode_view(const ViewTask& task, ThreadPool& pool, CodedView& view);

}  // namespace gfc
