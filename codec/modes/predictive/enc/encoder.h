#pragma once

#include "modes/predictive/enc/view_pass.h"
#include "unit/enc/mode_encoder.h"

namespace gfc::predictive {

class Encoder : public ModeEncoder {
 public:
  explicit Encoder(const EncodeJob& job);

  void set_own_search(const OwnSearch& search);
  EncodedUnit encode(const Pass& goal) override;

 private:
  void analyse_frame(const EncodeJob& job, int frame);

  EncodeJob job_;
  UnitAnalysis analysis_;
  std::optional<ToolFlags> tools_;                    // Of the analysis, before a pass adds its own.
  std::shared_ptr<const UnitAnalysis> of_key_frame_;  // For the later units of a group.
  SharedImage first_;                                 // The first view, from the analysis to the first pass.
};

// On request, and for a cut-out, whose alpha is then smaller too.
bool takes_exact_alpha(const EncodeJob& job);
std::unique_ptr<ModeEncoder> make_exact_alpha_encoder(const EncodeJob& job);

}  // namespace gfc::predictive
