#pragma once

#include "lightfield/scene_analysis.h"
#include "lightfield/view_coder.h"
#include "picture/picture_encoder.h"

namespace gfc {

struct ViewTask {
  const ImageFormat& format;
  const Picture& source;
  const ViewReferences& references;
  DisparityRange range;
  const std::vector<PlaneGoal>& goals;  // For each plane.
  const SharedGraphs* graphs_to_send;   // May be null.
  const SearchSettings& settings;
  const std::function<void()>& on_superblock;
  BinLog* log;  // May be null.
};

// Returns the view's data, and in `view` what a decoder makes of it.
Bytes encode_view(const ViewTask& task, ThreadPool& pool, CodedView& view);

}  // namespace gfc
