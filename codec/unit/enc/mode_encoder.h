// What a mode's encoder is given, and what it gives back.
#pragma once

#include <cmath>

#include "entropy/enc/bin_writer.h"
#include "unit/mode.h"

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
  gfc_mode mode = GFC_MODE_AUTO;
  gfc_profile profile = GFC_PROFILE_EXTENDED;  // Only this one allows tool flags.
  gfc_tune tune = GFC_TUNE_PSNR;
  bool exact_alpha = false;
  int attached_max_error = 0;
  std::shared_ptr<const SynthesisViews> synthesis_views;
  std::optional<double> dont_care_threshold;
  int dictionaries = 4;
  double background = GFC_BACKGROUND_AUTO;
  OptionSet chosen;  // What the user has asked for: see gfc_encoder_check.

  bool has_target() const { return chosen.has(target); }
};

struct EncodeRequest {
  std::function<Image(int position)> pull;
  std::function<void(double)> progress;  // Of one pass.
  std::vector<BinLog>* logs = nullptr;   // For training: receives one for each view, and one for the plan.
};

// All that it refers to must outlast the encoder.
struct EncodeJob {
  EncodeJob with(const EncodeRequest& other) const { return {description, settings, other, pool}; }

  const Description& description;
  const EncoderSettings& settings;
  const EncodeRequest& request;
  ThreadPool& pool;
};

struct EncodedUnit {
  // From the header, the mode's bytes and the segments.
  void write_head();
  uint64_t size() const;

  UnitHeader header;
  Bytes mode_bytes;  // What the mode's read_header takes.
  Bytes head;
  std::vector<Bytes> segments;
  double qp = NAN;
  double psnr = 0;
  double squared_error = 0;  // Only after measure_depth.
};

// A mode reads the QP or the largest error, whichever of them is among its options.
struct Pass {
  double qp = NAN;
  int max_error = 0;
  uint64_t budget = UINT64_MAX;  // A mode may throw OverBudget, once it is sure to take more bytes.
};

struct OverBudget : std::exception {};

// Analyses a unit once, and codes it as often as rate control asks.
class ModeEncoder {
 public:
  virtual ~ModeEncoder() = default;
  virtual EncodedUnit encode(const Pass& pass) = 0;
};

// What read_view_plan takes. `log` may be null.
Bytes coded_view_plan(const Grid& grid, ViewPlan plan, BinLog* log = nullptr);

}  // namespace gfc
