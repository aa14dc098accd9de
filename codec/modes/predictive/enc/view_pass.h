#pragma once

#include "base/once.h"
#include "modes/predictive/enc/camera_plan.h"
#include "modes/predictive/mode.h"
#include "tools/block/enc/colour_analysis.h"
#include "tools/views/enc/lifting.h"
#include "tools/views/enc/view_encoder.h"

namespace gfc::predictive {

// What the encoder learns of a unit's views, and keeps for all passes.
struct UnitAnalysis {
  UnitHeader header;
  ChromaAxis chroma_axis;
  std::shared_ptr<const Scene> scene;  // Of a light field.
  std::optional<CameraPlan> cameras;   // Where they serve better than the scene.
  std::vector<double> importance;
  double typical_importance = 1;         // That of a view whose QP is the unit's.
  double pull_scale = 1;                 // On the weight of a view's dependants in its denoising.
  std::array<SearchSettings, 4> search;  // For each Role.
  int tile_side = 0;                     // With Tool::kTiles.
  int effort = 0;
  int lifting_rounds = 0;
  bool is_perceptual = false;
  bool has_disparity_fields = false;
  // For what later units will take from the last frame: either the frames that they are expected to have, or a weight.
  int frames_to_come = 0;
  float last_frame_weight = 1;

  // Each is found when it is first needed, on any thread.
  struct KnownPose {
    Once found;
    Pose pose;
  };
  std::shared_ptr<std::vector<KnownPose>> poses;  // For the views of a frame.
  // For each view, the disparities at which its dependants were aligned with it, unless they take too much room.
  std::vector<std::vector<DisparityRun>> alignments;

  Pose pose_of(int index, const std::function<SamplePlane()>& luma) const;
  const SearchSettings& search_for(int index) const;
  std::vector<int> dependants_of(int index) const;
};

using SharedImage = std::shared_ptr<const Image>;

// A view's original, and those of its dependants by their indices in the plan.
struct Originals {
  SharedImage image;
  std::vector<std::pair<int, SharedImage>> dependants;
};

// With no original, the task's source stands for it.
struct AnalysedView {
  ViewTask task;
  SharedImage original;
};

struct EncodedView {
  Bytes data;
  CodedView view;
  ErrorSums errors;
};

// What a pass learns before it codes its views.
struct Rehearsal {
  std::vector<double> lambdas;  // For each channel of a view whose importance is 1.
  // Indexed as the plan is.
  std::vector<LiftedView> views;
  std::vector<std::optional<PredictionDraft>> drafts;
};

// Encodes the views of one unit at one --qp, each on its own thread.
class ViewPass {
 public:
  ViewPass(UnitAnalysis& analysis, double qp, ReferenceStore& store, ThreadPool& pool);

  Layer<CodedView> views;

  // Of the luma: for a view whose importance is 1, and as the plan alone weighs this one.
  double leaf_lambda() const { return lambda_of(qp_) * analysis_.typical_importance; }
  double lambda_for(int index) const { return leaf_lambda() / analysis_.importance[index]; }
  ViewTask task_for(int index, const Image& image, double lambda, const SearchSettings& settings,
                    ViewReferences references, const std::function<void()>& on_superblock) const;

  // For each channel of a view whose importance is 1.
  const std::vector<double>& lambdas() const { return rehearsal_.lambdas; }
  void follow(Rehearsal rehearsal) { rehearsal_ = std::move(rehearsal); }
  // Those whose originals `analyse` wants.
  std::vector<int> dependants_of(int index) const;

  // Needs no other view to be coded.
  AnalysedView analyse(int index, Originals originals, const std::function<void()>& on_superblock, BinLog* log);
  EncodedView encode(const AnalysedView& view) const { return run(view.task, view.original.get()); }

  // With no goal, at the pass's own QP.
  EncodedView encode_to_quality(int index, const Image& image, std::optional<double> goal,
                                const std::function<void()>& on_superblock) const;

 private:
  Pose pose_of(int index, const Picture& picture) const {
    return analysis_.pose_of(index, [&] { return picture[0].clone(); });
  }
  ViewTask task_for(int index, const Image& image, double lambda, const std::function<void()>& on_superblock) const;
  bool is_lifted(int index) const { return !rehearsal_.views[index].importance.empty(); }
  void align(int index, Originals& originals, ViewTask& task) const;
  void blend(ViewTask& task) const;
  static void take_lifted(LiftedView view, ViewTask& task);
  EncodedView run(const ViewTask& task, const Image* original) const;

  UnitAnalysis& analysis_;
  const UnitHeader& header_;
  const ImageFormat& format_;
  double qp_;
  ThreadPool& pool_;
  Rehearsal rehearsal_;
};

}  // namespace gfc::predictive
