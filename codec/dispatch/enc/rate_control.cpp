#include "dispatch/enc/rate_control.h"

#include <cmath>
#include <cstdio>

namespace gfc {
namespace {

constexpr double kMaxQp = 63;
constexpr int kMostPasses = 24;

// A measure that falls about evenly as the QP rises, and the window in which it should land.
struct Aim {
  bool is_quality;
  double low;
  double high;
  double fall_per_qp;
  double first_qp;
};

Aim aim_of(const EncoderSettings& settings, double pixels, bool light_field, double slack) {
  const double value = settings.target_value;
  if (settings.target == GFC_ENCODER_PSNR)
    return {true, value, value + 0.1, light_field ? 0.5 : 0.7, 27 + (41 - value) / 0.7};
  const double log_bytes = std::log(value * pixels / 8);
  return {false, log_bytes + std::log(0.97 - slack), log_bytes + std::log1p(slack), light_field ? 0.16 : 0.11,
          27 - std::log(value / (light_field ? 0.1 : 0.7)) / 0.13};
}

std::string unreachable(const Aim& aim, const EncoderSettings& settings, const EncodedUnit& nearest, double pixels) {
  char text[160];
  if (aim.is_quality) {
    std::snprintf(text, sizeof text, "a PSNR of %g dB cannot be reached: the finest step gives %.2f dB",
                  settings.target_value, nearest.psnr);
  } else {
    std::snprintf(text, sizeof text, "%g bits per pixel cannot be reached: the coarsest step takes %.4g",
                  settings.target_value, 8 * static_cast<double>(nearest.size()) / pixels);
  }
  return text;
}

struct Trial {
  double qp;
  double measure;
};

// The secant through the last two trials where it is sane, kept within what is known to bracket the aim.
double next_qp(const Aim& aim, const std::vector<Trial>& trials) {
  const double middle = (aim.low + aim.high) / 2;
  double finer = -1;
  double coarser = kMaxQp + 1;
  for (const Trial& trial : trials) {
    if (trial.measure > middle) finer = std::max(finer, trial.qp);
    if (trial.measure < middle) coarser = std::min(coarser, trial.qp);
  }
  const Trial& last = trials.back();
  double fall = aim.fall_per_qp;
  if (trials.size() > 1) {
    const Trial& before = trials[trials.size() - 2];
    fall = std::clamp((before.measure - last.measure) / (last.qp - before.qp), fall / 8, fall * 4);
  }
  double qp = last.qp + (last.measure - middle) / fall;
  const bool bracketed = finer >= 0 && coarser <= kMaxQp;
  if (bracketed && (qp <= finer || qp >= coarser)) qp = (finer + coarser) / 2;
  // A small picture's curve is ragged, and jumps over the window: look around the jump.
  if (bracketed && coarser - finer < 0.02)
    qp = finer + 0.04 * static_cast<double>(trials.size()) * (trials.size() % 2 == 0 ? 1 : -1);
  return std::clamp(qp, 0.0, kMaxQp);
}

}  // namespace

EncodedUnit meet_target(const MakeEncoder& make_encoder, const EncodeJob& job) {
  const Description& description = job.description;
  const EncoderSettings& settings = job.settings;
  if (settings.target == GFC_ENCODER_QP) return make_encoder(job)->encode({settings.target_value});

  std::vector<Trial> trials;
  EncodeRequest pass = job.request;
  // The count of passes is not known, so each takes the same share of what is left.
  pass.progress = [&](double done) { job.request.progress(1 - std::pow(0.6, trials.size()) * (1 - 0.4 * done)); };
  const std::unique_ptr<ModeEncoder> encoder = make_encoder(job.with(pass));
  const int views = description.grid.view_count() * job.run.timeline.frames;
  const double pixels = static_cast<double>(description.format.width) * description.format.height * views;
  const Aim aim = aim_of(settings, pixels, views > 1, job.run.slack);
  std::optional<EncodedUnit> best;
  for (double qp = std::clamp(job.run.first_qp.value_or(aim.first_qp), 0.0, kMaxQp);
       trials.size() < kMostPasses || !best; qp = next_qp(aim, trials)) {
    if (trials.size() >= kMostPasses) qp = aim.is_quality ? 0 : kMaxQp;
    EncodedUnit unit = encoder->encode({qp});
    const double measure = aim.is_quality ? unit.psnr : std::log(static_cast<double>(unit.size()));
    trials.push_back({qp, measure});
    if (measure >= aim.low && measure <= aim.high) return unit;
    const bool at_end = measure < aim.low ? qp == 0 : qp == kMaxQp;
    const bool meets_request = aim.is_quality ? measure > aim.high : measure < aim.low;
    if (at_end && !meets_request && !best && !job.run.must_reach) return unit;
    if (at_end && !meets_request && !best) throw Error(GFC_ERROR_UNREACHABLE, unreachable(aim, settings, unit, pixels));
    if (meets_request && (!best || (aim.is_quality ? unit.size() < best->size() : unit.psnr > best->psnr)))
      best = std::move(unit);
    if (at_end) break;
  }
  return std::move(*best);
}

}  // namespace gfc
