// Measures a way to predict views, by coding the luma of the middle view from the originals of two others.
#pragma once

#include <map>

#include "modes/predictive/enc/view_pass.h"
#include "unit/enc/mode_encoder.h"

namespace gfc::predictive {

using LumaAt = std::function<SamplePlane(int position)>;

// Each way returns its saving: the share of the view's cost alone that it takes away. All that a trial is given must
// outlast it.
class PredictionTrial {
 public:
  // Among many views, most bits go to those that are coded before their nearest neighbours.
  enum class Reach { kNearest, kUsual };

  PredictionTrial(const EncodeJob& job, const UnitAnalysis& analysis, const LumaAt& luma_at);

  double bits_alone() const { return alone_.bits; }
  double on_grid(Reach reach);
  double with_cameras(const CameraSurvey& survey, const Plane<float>& distances, bool has_motion, Reach reach);

 private:
  struct Cost {
    double bits;
    double error;  // Counted as bits.
  };

  CodedView& view_at(int position);
  Reference reference_at(int position);
  Cost cost(const std::vector<Reference>& references, DisparityRange range, bool has_motion);
  double saving_of(const Cost& cost, double side_bits) const;

  const EncodeJob& job_;
  const UnitAnalysis& analysis_;
  const LumaAt& luma_at_;
  int centre_;
  ImageFormat format_;
  std::map<int, CodedView> views_;  // By position.
  Cost alone_{};
};

}  // namespace gfc::predictive
