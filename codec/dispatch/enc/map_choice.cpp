#include "dispatch/enc/map_choice.h"

namespace gfc {
namespace {

// The curve is linear up to this share of the typical value, below which an eye sees no more detail.
constexpr double kKnee = 1.0 / 8;
constexpr double kMostOctaves = 60;
// Room for the later frames of a group, which are predicted better from codes that mean the same.
constexpr double kMarginInTime = 0.125;

class Chooser {
 public:
  Chooser(const EncodeJob& job, const SampleSurvey& survey)
      : job_(job),
        survey_(survey),
        type_(job.description.sample_type),
        is_depth_(job.description.depth.kind == GFC_DEPTH_ONLY),
        first_(is_depth_ ? 1 : 0),
        last_(job.description.format.max_value),
        float_step_(is_depth_ && is_float(type_) ? job.description.depth.float_step : 0),
        groups_(job.description.format.has_alpha ? 2 : 1) {
    SampleMap& map = choice_.map;
    map.bound = asked_bound(job);
    map.specials = survey.specials;
    map.has_holes = is_depth_ && survey.specials_in_use > 0;
    map.has_marks = survey.specials_in_use > (map.has_holes ? 1 : 0);
  }

  std::optional<MapChoice> choose() {
    const std::optional<double> bound = choice_.map.bound;
    if (bound == 0 && float_step_ == 0 && is_float(type_)) return by_tables();
    if (bound && survey_.has_too_many_specials) return std::nullopt;
    for (int group = 0; group < groups_; ++group) {
      const std::optional<CodeScale> scale = bound ? within(*bound, survey_.readings[group]) : lossy(group);
      if (!scale) return bound == 0 && !is_float(type_) && type_ != GFC_SAMPLE_UNSIGNED ? by_tables() : std::nullopt;
      choice_.map.scales[group] = *scale;
    }
    const CodeScale& colour = choice_.map.scales[0];
    if (colour.kind == CodeScale::kCurve) choice_.qp_change = 6 * std::log2(1.0 * colour.octave / kMaxOctaveCodes);
    return choice_;
  }

 private:
  bool covers(const CodeScale& scale, const Readings& readings) const {
    return code_of(scale, readings.lowest) >= first_ && code_of(scale, readings.highest) <= last_;
  }

  std::optional<MapChoice> by_tables() const {
    MapChoice choice;
    choice.map.bound = 0;
    for (int group = 0; group < groups_; ++group) {
      if (survey_.readings[group].words.empty()) return std::nullopt;
      choice.map.scales[group] = {.kind = CodeScale::kTable, .table = survey_.readings[group].words};
    }
    return choice;
  }

  // Codes are the samples themselves where they can be, and else lie in the middle, so frames tend to agree.
  std::optional<CodeScale> in_steps_of(double step, const Readings& readings) const {
    constexpr double kLargestOrigin = 0x1p51;
    const double lowest = std::round(readings.lowest / step);
    if (!(std::abs(lowest) < kLargestOrigin)) return std::nullopt;
    for (const double origin : {0.0, -1.0, -(last_ + 1.0) / 2, lowest - first_}) {
      CodeScale scale = {.origin = static_cast<int64_t>(origin), .step = step};
      if (covers(scale, readings)) return scale;
    }
    return std::nullopt;
  }

  std::optional<CodeScale> within(double bound, const Readings& readings) {
    const auto is_among_readings = [&](uint32_t word) {
      return value_of(type_, word) >= readings.lowest && value_of(type_, word) <= readings.highest;
    };
    if (!is_float(type_) || float_step_ > 0) {
      // A reading that lands on a special value is moved by one.
      const bool may_move = !is_float(type_) && std::ranges::any_of(survey_.specials, is_among_readings);
      choice_.max_error = static_cast<int>(std::clamp<double>(bound - (may_move ? 1 : 0), 0, last_));
      return in_steps_of(is_float(type_) ? float_step_ : 1, readings);
    }
    // Rounding to the type adds half a last place to the error, and such a move a whole one.
    const uint32_t largest = word_of(type_, std::max(-readings.lowest, readings.highest) + bound);
    const double last_place = std::max(value_of(type_, largest + 1) - value_of(type_, largest),
                                       type_ == GFC_SAMPLE_FLOAT16 ? 0x1p-14 : 0x1p-126);
    const double step = 2 * (bound - 1.5 * last_place);
    return step > bound && std::isfinite(step) ? in_steps_of(step, readings) : std::nullopt;
  }

  CodeScale lossy(int group) const {
    Readings readings = survey_.readings[group];
    const bool is_light = is_float(type_) && !is_depth_ && group == 0 &&
                          (job_.description.format.colour_channels() > 1 || readings.lowest >= 0);
    if (const EncodedUnit* before = job_.run.before; before != nullptr && before->header.map) {
      const CodeScale& scale = before->header.map->scales[group];
      if (scale.kind <= CodeScale::kCurve && covers(scale, readings)) return scale;
    }
    if (is_depth_ && (!is_float(type_) || float_step_ > 0)) {
      if (const auto scale = in_steps_of(is_float(type_) ? float_step_ : 1, readings)) return *scale;
    }
    // Clear and opaque are then the ends of the codes, which lossy coding keeps.
    if (group == 1 && is_float(type_) && readings.lowest >= 0 && readings.highest <= 1) return {.step = 1.0 / last_};
    if (job_.run.timeline.kept > 0) {
      const double margin = kMarginInTime * (readings.highest - readings.lowest);
      readings.highest += is_light ? 8 * margin : margin;
      readings.lowest -= is_light ? 0 : margin;
    }
    return is_light ? curve_over(readings) : stretched_over(readings);
  }

  CodeScale stretched_over(const Readings& readings) const {
    const double range = readings.highest - readings.lowest;
    const double step = range > 0               ? range / std::max(last_ - first_ - 1, 1)
                        : readings.highest != 0 ? std::abs(readings.highest)
                                                : 1;
    return {.origin = std::llround(readings.lowest / step) - first_, .step = step};
  }

  CodeScale curve_over(const Readings& readings) const {
    const double peak = std::max(-readings.lowest, readings.highest);
    const double knee =
        peak > 0 ? std::max(kKnee * std::min(readings.typical, peak), peak * std::exp2(-kMostOctaves)) : 1;
    // The parabolas stray from the logarithm by less than this.
    constexpr double kSpare = 0.02;
    const double below = readings.lowest < 0 ? std::log2(1 - readings.lowest / knee) + kSpare : 0;
    const double octaves = below + std::log2(1 + std::max(readings.highest, 0.0) / knee) + kSpare;
    const auto octave = static_cast<int>(std::min<double>((last_ - 1) / octaves, kMaxOctaveCodes));
    return {CodeScale::kCurve, -static_cast<int64_t>(std::ceil(below * octave)), knee / (3.0 * octave * octave),
            octave};
  }

  const EncodeJob& job_;
  const SampleSurvey& survey_;
  gfc_sample_type type_;
  bool is_depth_;
  int first_;  // Of the codes for readings.
  int last_;
  double float_step_;
  int groups_;
  MapChoice choice_;
};

}  // namespace

std::optional<double> asked_bound(const EncodeJob& job) {
  const EncoderSettings& settings = job.settings;
  if (!settings.has_target()) return 0;
  if (settings.target != GFC_ENCODER_MAX_ERROR) return std::nullopt;
  const Description& description = job.description;
  const bool is_whole = !is_float(description.sample_type) ||
                        (description.depth.kind == GFC_DEPTH_ONLY && description.depth.float_step > 0);
  return is_whole ? std::floor(settings.target_value) : settings.target_value;
}

MapChoice exact_map_of(gfc_sample_type type) {
  MapChoice choice;
  choice.map.bound = 0;
  choice.map.scales.fill(is_float(type) ? CodeScale{CodeScale::kHalves}
                                        : CodeScale{.origin = -(1 << (bits_of(type) - 1))});
  return choice;
}

std::optional<MapChoice> choose_map(const EncodeJob& job, const SampleSurvey& survey) {
  return Chooser(job, survey).choose();
}

double code_of(const CodeScale& scale, double value) {
  double index = value / scale.step;
  if (scale.kind == CodeScale::kCurve) {
    const double ratio = std::abs(index) / (3.0 * scale.octave * scale.octave) + 1;
    const int octaves = std::ilogb(ratio);
    index = std::copysign((octaves + std::sqrt(3 * std::ldexp(ratio, -octaves) - 2) - 1) * scale.octave, index);
  }
  return std::round(index) - static_cast<double>(scale.origin);
}

}  // namespace gfc
