#pragma once

#include "tools/block/enc/picture_encoder.h"
#include "tools/views/enc/dependants.h"
#include "tools/views/enc/view_prediction.h"
#include "tools/views/motion.h"
#include "tools/views/view_coder.h"

namespace gfc {

// What a rehearsal chose for a view. It holds where the references have the same maps as they had then.
struct PredictionDraft {
  ViewHeader header;
  DisparityScript disparities;
  MotionScript motion;  // In time.
  std::vector<ViewFilter> luma_filters;
  std::vector<uint32_t> used;  // For each colour channel, a bit for each reference that its filters use.
};

struct ViewTask {
  const ImageFormat& format;
  ToolFlags tools;
  const SearchSettings& settings;
  const std::function<void()>& on_superblock;
  Picture source;
  ViewReferences references;
  Pose pose{};
  DisparityRange range{};
  bool has_motion = false;              // Whether to search for vectors, if the references have cameras.
  bool wants_fields = false;            // For its disparities, if the tools allow them.
  std::vector<PlaneGoal> goals{};       // For each plane.
  std::vector<Dependant> dependants{};  // Aligned. The view may send graphs that suit them.
  std::optional<PredictionDraft> draft{};
  double importance = 1;
  BinLog* log = nullptr;
};

// Returns the view's data, and in `view` what a decoder makes of it.
Bytes encode_view(const ViewTask& task, ThreadPool& pool, CodedView& view);

struct RehearsedView {
  PredictionDraft draft;
  ViewPrediction prediction;
  Picture predicted;  // The colour channels.
};

// Only chooses the prediction. `view` gets all but a picture.
RehearsedView rehearse_view(const ViewTask& task, ThreadPool& pool, CodedView& view);

}  // namespace gfc
