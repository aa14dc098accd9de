#include "dispatch/enc/clip_rate.h"

#include "unit/enc/frame_order.h"

namespace gfc {
namespace {

// Within this share of its size, a unit keeps the QP of the one before.
constexpr double kSlack = 0.15;
constexpr double kSlackWithoutDelay = 0.35;
// What a key frame may borrow from each frame in sight.
constexpr double kKeyLoan = 0.3;
// However large the debt is, a unit gets this share of its due.
constexpr double kLeastShare = 0.1;
constexpr int kFramesToRepay = 12;

}  // namespace

double ClipRate::grant(double bpp, int frames_in_sight, FrameRun& run) const {
  const double frames = run.timeline.frames;
  const double loan = run.timeline.taken == 0 && run.timeline.kept > 0 ? kKeyLoan * frames_in_sight * bpp : 0;
  run.slack = kSlack * std::min(frames_in_sight / frames, 1.0);
  run.must_reach = frames_in_sight == 0 || !has_started_;
  return std::max(bpp + loan / frames - debt_ / (frames + frames_in_sight), kLeastShare * bpp);
}

double ClipRate::grant_without_delay(double bpp, FrameRun& run) const {
  run.slack = kSlackWithoutDelay;
  run.must_reach = false;
  const double weight = run.earlier_frames == 0 ? 3 : run.earlier_frames % kLowDelayPeriod == 0 ? 1.9 : 0.7;
  return weight * std::clamp(bpp - debt_ / kFramesToRepay, kLeastShare * bpp, 3 * bpp);
}

void ClipRate::charge(double bpp, int frames, double spent_bpp) {
  debt_ += frames * (spent_bpp - bpp);
  has_started_ = true;
}

}  // namespace gfc
