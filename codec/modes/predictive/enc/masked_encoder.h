#pragma once

#include "modes/predictive/enc/encoder.h"

namespace gfc {

// Codes depth maps with loss, at any --qp, which counts in stored units, or with synthesis views in their 8-bit luma.
class MaskedEncoder {
 public:
  MaskedEncoder(const Description& description, const EncoderSettings& settings, const EncodeRequest& request,
                ThreadPool& pool);

  EncodedUnit encode(double qp);

 private:
  EncodedUnit encode_masked(double qp);
  EncodedUnit encode_for_synthesis(double qp);
  // Sets the unit's PSNR, and returns its bits plus its squared error / lambda.
  double measure(EncodedUnit& unit, double qp) const;

  Description description_;
  const EncoderSettings& settings_;
  const EncodeRequest& request_;
  ThreadPool& pool_;
  DepthRange range_;
  std::optional<Image> sparse_readings_;  // Stand in for those of the map.
  EncodeRequest readings_request_;
  PredictiveEncoder readings_encoder_;
};

}  // namespace gfc
