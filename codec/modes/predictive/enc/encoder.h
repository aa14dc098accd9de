#pragma once

#include <memory>

#include "entropy/enc/bin_writer.h"
#include "modes/predictive/enc/view_pass.h"
#include "modes/vq/enc/settings.h"

namespace gfc {

class SynthesisViews;

struct EncoderSettings {
  // GFC_ENCODER_QP, GFC_ENCODER_PSNR, GFC_ENCODER_BPP, GFC_ENCODER_MAX_ERROR or GFC_ENCODER_MOS.
  gfc_encoder_option target = GFC_ENCODER_QP;
  double target_value = GFC_DEFAULT_QP;
  int effort = 5;
  gfc_toolset toolset = GFC_TOOLSET_ALL;
  bool graphs = true;
  int access_bound = 0;
  bool even_quality = false;
  bool has_target = false;  // The user chose it.
  gfc_mode mode = GFC_MODE_AUTO;
  int attached_max_error = 0;
  std::shared_ptr<const SynthesisViews> synthesis_views;
  std::optional<double> dont_care_threshold;
  vq::Settings vq;

  bool wants_super_rays() const { return mode == GFC_MODE_SUPERRAY || mode == GFC_MODE_SUPERRAY_JOINT; }

  // The bound that is asked for, if one is. Depth maps are lossless unless told otherwise.
  std::optional<int> max_error(const Description& description) const {
    if (target == GFC_ENCODER_MAX_ERROR) return static_cast<int>(target_value);
    const bool is_exact_by_default = description.depth.kind == GFC_DEPTH_ONLY || mode == GFC_MODE_EXACT;
    return is_exact_by_default && !has_target ? std::optional(0) : std::nullopt;
  }
};

struct EncodeRequest {
  std::function<Image(int position)> pull;
  std::function<void(double)> progress;  // Of one pass.
  std::vector<BinLog>* logs = nullptr;   // For training: receives one for each view, and one for the plan.
};

struct EncodedUnit {
  UnitHeader header;
  Bytes head;
  std::vector<Bytes> segments;
  double qp = 0;
  double psnr = 0;

  uint64_t size() const;
  // From the header and the segments. `log` may be null.
  void write_head(BinLog* log = nullptr);
};

// Analyses a unit once, and codes it at any --qp.
class PredictiveEncoder {
 public:
  PredictiveEncoder(const Description& description, const EncoderSettings& settings, const EncodeRequest& request,
                    ThreadPool& pool);

  void set_own_search(const OwnSearch& search);
  EncodedUnit encode(double qp);

 private:
  const EncoderSettings& settings_;
  const EncodeRequest& request_;
  ThreadPool& pool_;
  UnitAnalysis analysis_;
  SharedImage first_;  // The first view, from the analysis to the first pass.
};

}  // namespace gfc
