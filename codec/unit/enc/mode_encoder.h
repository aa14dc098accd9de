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
  double attached_max_error = 0;
  std::optional<double> attached_qp;
  std::shared_ptr<const SynthesisViews> synthesis_views;
  std::optional<double> dont_care_threshold;
  int dictionaries = 4;
  double background = GFC_BACKGROUND_AUTO;
  int group_frames = GFC_DEFAULT_GROUP_FRAMES;
  bool low_delay = false;
  bool fast_decode = false;
  bool regions = false;
  int64_t max_total_memory = 0;  // 0 sets no limit.
  OptionSet chosen;              // What the user has asked for: see gfc_encoder_check.

  bool operator==(const EncoderSettings&) const = default;
  bool has_target() const { return chosen.has(target); }
};

struct EncodeRequest {
  std::function<Image(int place)> pull;
  std::function<void(double)> progress;  // Of one pass.
  std::vector<BinLog>* logs = nullptr;   // For training: receives one for each view, and one for the plan.
  // Some rows of a lone picture, as the caller has them, from an even one on. It may be null.
  std::function<Image(int top, int height)> pull_rows = nullptr;
};

// What a unit hands on to the next one of its group.
struct Heritage {
  std::map<std::pair<int, int>, SharedView> views;  // By their frame in the next unit, and their position.
  std::any analysis;                                // The mode's own.
};

struct EncodedUnit;

// The frames that go into one unit.
struct FrameRun {
  Timeline timeline;  // All but the plan of the views.
  std::vector<FrameChanges> later_frames;
  const EncodedUnit* before = nullptr;  // If it takes frames.
  int earlier_frames = 0;               // In the group.
  int later_frames_expected = 0;        // Likewise.

  // For rate control. A size may be missed by the share `slack` either way.
  std::optional<double> first_qp;
  double slack = 0;
  bool must_reach = true;
};

inline const FrameRun kLoneFrame;

// All that it refers to must outlast the encoder.
struct EncodeJob {
  EncodeJob with(const EncodeRequest& other) const { return {description, settings, other, pool, run}; }
  // Has the description and the timeline.
  UnitHeader header_for(const Mode& mode) const;
  std::vector<int> places() const;

  const Description& description;
  const EncoderSettings& settings;
  const EncodeRequest& request;
  ThreadPool& pool;
  const FrameRun& run = kLoneFrame;
};

struct EncodedUnit {
  // From the header, the mode's bytes and the segments.
  void write_head();
  // Puts bytes before the segment of each place. The head must then be written anew.
  void prepend(const std::function<Bytes(int place)>& bytes_of);
  std::vector<Segment> index() const;
  uint64_t size() const;
  // Adds the store's layers of the kept views to the heritage.
  void hand_on(const ReferenceStore& store);

  UnitHeader header;
  Bytes mode_bytes;  // What the mode's read_header takes.
  Bytes head;
  std::vector<Bytes> segments;
  Heritage heritage;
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

// Holds the views that the unit takes, and will not release those that it keeps.
ReferenceStore store_for(const UnitHeader& header, const FrameRun& run);

// What read_plan takes. `log` may be null.
Bytes coded_plan(const UnitHeader& header, BinLog* log = nullptr);

}  // namespace gfc
