#pragma once

#include "modes/predictive/enc/encoder.h"
#include "modes/superray/enc/pane_encoder.h"

namespace gfc {

// Analyses a unit once, and codes it in one of the super-ray modes at any --qp.
class SuperRayEncoder {
 public:
  SuperRayEncoder(const Description& description, const EncoderSettings& settings, const EncodeRequest& request,
                  ThreadPool& pool);

  EncodedUnit encode(double qp);

 private:
  const EncodeRequest& request_;
  ThreadPool& pool_;
  SearchSettings search_;
  int run_width_;
  UnitHeader header_;
  DisparityRange range_;
  superray::BasisCache bases_;
  std::vector<std::vector<superray::LayerAnalysis>> analyses_;  // For each pane.
};

}  // namespace gfc
