#include "dispatch/enc/sequence_encoder.h"

#include "dispatch/enc/mode_choice.h"
#include "dispatch/enc/typed_samples.h"
#include "unit/enc/frame_order.h"
#include "unit/no_reading.h"

namespace gfc {
namespace {

// The frames of a usual unit. One may be half as long again, rather than leave a stump at the end of a group.
constexpr int kRunFrames = 16;
// All that a unit holds is lifted at once.
constexpr int64_t kMostRunSamples = 104 << 20;
// A frame with more views has enough references among them.
constexpr int kFewViews = 4;

// 0 if even two frames would be too many views for a decoder's usual limit.
int run_frames(const Description& description, bool low_delay) {
  const ImageFormat& format = description.format;
  const int room = GFC_DEFAULT_MAX_VIEWS / description.grid.positions() - 1;
  if (room < 1 || low_delay) return std::min(room, 1);
  const double samples = 1.0 * format.width * format.height * format.channels() * description.grid.view_count();
  int frames = kRunFrames;
  while (frames > 1 && (frames * samples > kMostRunSamples || frames + frames / 2 > room)) frames /= 2;
  return frames;
}

bool can_share_a_unit(const Description& a, const Description& b) {
  return have_same_samples(a, b) && a.colour == b.colour && a.depth == b.depth && a.sample_type == b.sample_type &&
         no_reading_of(a) == no_reading_of(b);
}

// Of what shapes the file, only the target's value may change within a group.
bool can_share_a_group(EncoderSettings a, const EncoderSettings& b) {
  a.target_value = b.target_value;
  a.max_total_memory = b.max_total_memory;
  a.chosen.set(GFC_ENCODER_MAX_TOTAL_MEMORY, b.chosen.has(GFC_ENCODER_MAX_TOTAL_MEMORY));
  return a == b;
}

}  // namespace

int most_held_frames(const Description& description, const EncoderSettings& settings) {
  if (settings.group_frames == 1 || settings.profile != GFC_PROFILE_EXTENDED) return 0;
  const int usual = run_frames(description, settings.low_delay);
  return settings.low_delay ? kLowDelayPeriod + 1 : usual + usual / 2 + 2;
}

void SequenceEncoder::push(const EncodeJob& job) {
  const Description& description = job.description;
  const EncoderSettings& settings = job.settings;
  const bool uses_time = settings.group_frames > 1 && settings.profile == GFC_PROFILE_EXTENDED &&
                         mode_for(job).tools.has(Tool::kTime) && !settings.synthesis_views && always_has_codes(job) &&
                         run_frames(description, true) > 0;
  if (!can_share_a_group(settings_, settings) || !uses_time) flush(job.request.progress, job.pool);
  settings_ = settings;
  if (!uses_time) return encode(job, {}, 0);

  Frame frame{description, std::vector<Image>(description.grid.positions()), false};
  const std::vector<int> positions = job.places();
  for (const int position : positions) frame.views[position] = job.request.pull(position);
  const Description* before = !frames_.empty() ? &frames_.back().description
                              : last_          ? &last_->header.description
                                               : &description;
  frame.is_cut =
      (description.sample_type == GFC_SAMPLE_UNSIGNED && cuts_.is_cut(frame.views[positions[positions.size() / 2]])) ||
      !can_share_a_unit(*before, description);
  frames_.push_back(std::move(frame));
  try {
    while (encode_next(false, job.request.progress, job.pool)) {
    }
  } catch (...) {
    frames_.pop_back();
    throw;
  }
}

void SequenceEncoder::flush(const std::function<void(double)>& progress, ThreadPool& pool) {
  while (encode_next(true, progress, pool)) {
  }
  last_.reset();
}

void SequenceEncoder::reset() noexcept {
  packets.clear();
  totals = {};
  frames_.clear();
  cuts_ = {};
  rate_ = {};
  last_.reset();
  last_qp_.reset();
}

bool SequenceEncoder::encode_next(bool is_ending, const std::function<void(double)>& progress, ThreadPool& pool) {
  if (frames_.empty()) return false;
  if (frames_[0].is_cut || group_frames_ >= settings_.group_frames) last_.reset();
  if (!last_) group_frames_ = 0;
  const Description& description = frames_[0].description;
  const int usual = run_frames(description, settings_.low_delay);
  const int longest = usual + usual / 2;
  const auto held = static_cast<int>(frames_.size());
  if (!is_ending && !settings_.low_delay && held <= longest + (usual > 1 ? 1 : 0)) return false;

  const auto cut = std::find_if(frames_.begin() + 1, frames_.end(), [](const Frame& frame) { return frame.is_cut; });
  int left = settings_.group_frames - group_frames_;
  if (is_ending || cut != frames_.end()) left = std::min(left, static_cast<int>(cut - frames_.begin()));
  const int count = left <= longest ? left : usual + (!last_ && usual > 1 ? 1 : 0);
  const int positions = description.grid.positions();
  const EncodeRequest request{[&](int place) { return frames_[place / positions].views[place % positions].clone(); },
                              progress};
  encode({description, settings_, request, pool}, plan_run(count, left - count), held - count);
  frames_.erase(frames_.begin(), frames_.begin() + count);
  return true;
}

FrameRun SequenceEncoder::plan_run(int frames, int frames_left) const {
  FrameRun run;
  run.before = last_ ? &*last_ : nullptr;
  run.earlier_frames = group_frames_;
  run.later_frames_expected = frames_left;
  for (int frame = 1; frame < frames; ++frame)
    run.later_frames.push_back(changes_between(frames_[frame - 1].description, frames_[frame].description));
  Timeline& timeline = run.timeline;
  timeline.frames = frames;
  timeline.number = static_cast<int64_t>(totals.frames);
  if (last_) {
    timeline.taken = last_->header.timeline.kept;
    timeline.link = identity_of(last_->header.timeline, last_->index());
  }
  const bool has_few_views = frames_[0].description.grid.positions() <= kFewViews;
  const int most_kept = settings_.low_delay && has_few_views ? kLowDelayPeriod : 1;
  timeline.kept = frames_left > 0 ? std::min(timeline.taken + frames, most_kept) : 0;
  if (frames == 1) {
    order_without_delay(timeline, group_frames_);
  } else {
    order_in_hierarchy(timeline);
  }
  return run;
}

void SequenceEncoder::encode(EncodeJob job, FrameRun run, int frames_in_sight) {
  const int frames = run.timeline.frames;
  EncoderSettings settings = job.settings;
  const double bpp = settings.target_value;
  if (settings.target == GFC_ENCODER_BPP) {
    const bool goes_on = settings.low_delay && !run.timeline.is_lone_frame();
    settings.target_value = goes_on ? rate_.grant_without_delay(bpp, run) : rate_.grant(bpp, frames_in_sight, run);
  }
  if (!run.timeline.is_lone_frame()) run.first_qp = last_qp_;
  EncodedUnit unit = encode_unit({job.description, settings, job.request, job.pool, run});

  const auto views = static_cast<size_t>(job.description.grid.view_count());
  std::vector<Packet> cut_up;
  size_t segment = 0;
  for (const int frames_read : frames_read_for(run.timeline)) {
    cut_up.push_back({cut_up.empty() ? unit.head : Bytes(), cut_up.empty() && run.timeline.taken == 0});
    for (; segment < frames_read * views; ++segment) append(cut_up.back().data, unit.segments[segment]);
  }
  packets.insert(packets.end(), std::make_move_iterator(cut_up.begin()), std::make_move_iterator(cut_up.end()));

  const auto bytes = static_cast<double>(unit.size());
  const double pixels = 1.0 * job.description.format.width * job.description.format.height * static_cast<double>(views);
  // A frame that is coded alone keeps to the rate by itself.
  if (settings.target == GFC_ENCODER_BPP && !frames_.empty()) rate_.charge(bpp, frames, 8 * bytes / (pixels * frames));
  totals.frames += frames;
  totals.bytes += bytes;
  totals.psnr_sum += frames * unit.psnr;
  totals.max_error =
      unit.header.error_bound() ? std::max(totals.max_error, unit.header.error_bound().value_or(0)) : NAN;
  if (!std::isnan(unit.qp)) {
    totals.qp_sum += frames * unit.qp;
    totals.frames_with_qp += frames;
    last_qp_ = unit.qp;
  }
  group_frames_ += frames;
  // Where exact coding has won over lossy coding, the next unit should be free to choose again.
  if (run.timeline.kept > 0 && unit.header.mode == &mode_for(job)) {
    last_ = std::move(unit);
  } else {
    last_.reset();
  }
}

}  // namespace gfc
