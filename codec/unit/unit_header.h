// What the chunks of a unit's head mean.
#pragma once

#include "container/container.h"
#include "modes/superray/pane.h"
#include "modes/vq/vq_header.h"
#include "tools/depth/hole_mask.h"
#include "tools/exact/exact_view.h"
#include "tools/views/view_coder.h"
#include "unit/demand.h"
#include "unit/description.h"
#include "unit/view_plan.h"

namespace gfc {

// kMasked is for depth maps: the holes are exact, and the readings predictive.
enum class Mode { kPredictive, kExact, kMasked, kSuperRay, kSuperRayJoint, kVq };

struct UnitHeader {
  Description description;
  Mode mode = Mode::kPredictive;
  int max_error = 0;  // Of the exact mode.
  int attached_max_error = 0;
  DepthRange depth_range;  // Of the masked mode.
  ChromaAxis chroma_axis;
  Baselines baselines;
  int64_t graph_work = 0;                   // Of the super-ray modes: the most in any pane.
  std::vector<vq::Background> backgrounds;  // Of each slab, in the vq mode.
  ViewPlan plan;

  // `views` is indexed as the plan is.
  ViewReferences references_of(int index, const std::vector<CodedView>& views) const;
  std::vector<ExactReference> exact_references_of(int index, const std::vector<Image>& views) const;

  // Of what the predictive coder gives.
  ImageFormat predicted_format() const;

  bool has_panes() const { return mode == Mode::kSuperRay || mode == Mode::kSuperRayJoint; }
  superray::PaneFormat pane_format() const {
    return {description.format, baselines, mode == Mode::kSuperRayJoint, graph_work};
  }

  // How many views are decoded for this one.
  int views_for(int index) const;
};

constexpr std::string_view kHeaderTag = "HEAD";
constexpr std::string_view kColourTag = "colr";
constexpr std::string_view kAttachedDepthTag = "DPTH";
constexpr std::string_view kDepthTag = "dpth";
constexpr std::string_view kTimingTag = "time";

UnitHeader parse_unit_header(const UnitHead& head, const Limits& limits);

// `coded_plan` is the plan as code_view_plan writes it.
std::vector<Chunk> unit_chunks(const UnitHeader& header, ByteSpan coded_plan);

Chunk timing_chunk(const Timing& timing);

}  // namespace gfc
