#include "dispatch/enc/mode_choice.h"

#include "base/quality.h"
#include "dispatch/enc/options.h"
#include "dispatch/enc/rate_control.h"
#include "dispatch/enc/typed_samples.h"
#include "dispatch/modes.h"
#include "kernels/targets.h"
#include "tools/depth/enc/measure.h"
#include "tools/exact/enc/layer_encoder.h"
#include "tools/exact/enc/view_statistics.h"
#include "tools/fast/enc/view_encoder.h"
#include "tools/fast/layer.h"
#include "unit/no_reading.h"

namespace gfc {
namespace {

// On photographs lossless coding draws level at a step of about one unit of the samples.
constexpr double kFineStep = 1.5;
constexpr int kMostScreenPixels = 1 << 25;
// The bound, in steps, at which the exact coder trades bits for errors as the block coder does.
constexpr double kBoundPerStep = 0.3;
// A bound turns slopes into terraces, which harm a synthesised view more than their squared error says.
constexpr double kTerraceWeight = 1.25;

bool is_depth_map(const EncodeJob& job) { return job.description.depth.kind == GFC_DEPTH_ONLY; }

// The same request, for the share of the work from `start` to `end`.
EncodeRequest stage_of(const EncodeRequest& request, double start, double end) {
  EncodeRequest stage = request;
  stage.progress = [&request, start, end](double done) { request.progress(start + done * (end - start)); };
  return stage;
}

// The mode that keeps a bound, unless another is named.
const Mode& bounded_mode(const EncoderSettings& settings) {
  return *find_mode(settings.fast_decode || settings.regions ? GFC_MODE_FAST : GFC_MODE_EXACT);
}

std::optional<EncodedUnit> try_exact_mode(const EncodeJob& job, int max_error, uint64_t budget) {
  try {
    EncodedUnit unit = bounded_mode(job.settings).make_encoder(job)->encode({.max_error = max_error, .budget = budget});
    if (unit.size() <= budget) return unit;
  } catch (const OverBudget&) {
    // The other mode has won.
  }
  return std::nullopt;
}

// At each QP, takes a bound on the error where that codes depth maps better than the lossy mode.
class BoundIfBetter : public ModeEncoder {
 public:
  BoundIfBetter(const Mode& lossy, const EncodeJob& job) : job_(job), lossy_(lossy.make_encoder(job)) {}

  EncodedUnit encode(const Pass& pass) override {
    const auto cost_of = [&](const EncodedUnit& unit, double error_weight) {
      return 8 * static_cast<double>(unit.size()) + error_weight * unit.squared_error / depth_lambda_of(pass.qp);
    };
    EncodedUnit lossy = lossy_->encode(pass);
    const double cost = cost_of(lossy, 1);
    const EncodeRequest again = stage_of(job_.request, 1, 1);
    std::optional<EncodedUnit> bounded = try_exact_mode(
        job_.with(again), static_cast<int>(kBoundPerStep * step_of_qp(pass.qp)), static_cast<uint64_t>(cost / 8));
    if (!bounded) return lossy;
    measure_depth(*bounded, job_);
    bounded->qp = pass.qp;
    return cost_of(*bounded, kTerraceWeight) < cost ? std::move(*bounded) : std::move(lossy);
  }

 private:
  EncodeJob job_;
  std::unique_ptr<ModeEncoder> lossy_;
};

// Takes lossless coding where that is smaller, as it is for graphics and at the finest steps.
EncodedUnit encode_lossless_if_smaller(const Mode& mode, const EncodeJob& job) {
  // The first view that the lossy coder asks for is judged on its way there, so that none is pulled for this alone.
  std::optional<bool> is_graphic;
  double reported = 0;
  EncodeRequest watched = job.request;
  const auto judged = [&](Image image) {
    if (!is_graphic) is_graphic = exact::looks_like_graphics(image);
    return image;
  };
  watched.pull = [&](int place) { return judged(job.request.pull(place)); };
  // The exact mode needs a picture whole, and one that is larger than any screen is hardly graphics.
  if (watched.pull_rows && int64_t{job.description.format.width} * job.description.format.height <= kMostScreenPixels)
    watched.pull_rows = [&](int top, int height) { return judged(job.request.pull_rows(top, height)); };
  watched.progress = [&](double done) {
    job.request.progress(reported = is_graphic.value_or(false) ? done / 2 : done);
  };
  EncodedUnit lossy = meet_target(mode.make_encoder, job.with(watched));

  const double step = step_of_qp(lossy.qp) * job.description.format.max_value / 255;
  if (!is_graphic.value_or(false) && step > kFineStep) return lossy;
  const EncodeRequest rest = stage_of(job.request, reported, 1);
  std::optional<EncodedUnit> lossless = try_exact_mode(job.with(rest), 0, lossy.size());
  return lossless ? std::move(*lossless) : std::move(lossy);
}

// Depth maps, and samples of the other types, are lossless until a target is set.
bool stays_exact(const EncoderSettings& settings, const Description& description) {
  return (description.depth.kind == GFC_DEPTH_ONLY || description.sample_type != GFC_SAMPLE_UNSIGNED) &&
         !settings.has_target();
}

EncodedUnit encode_samples(const EncodeJob& job) {
  const EncoderSettings& settings = job.settings;
  const Mode& mode = mode_for(job);
  if (!takes_option(mode, GFC_ENCODER_QP)) {
    const int bound = settings.target == GFC_ENCODER_MAX_ERROR
                          ? static_cast<int>(std::min<double>(settings.target_value, UINT16_MAX))
                          : 0;
    return mode.make_encoder(job)->encode({.max_error = bound});
  }
  // A group has one mode, and a single frame says too little about which.
  const bool is_free = job.run.before == nullptr && (job.run.timeline.frames > 1 || job.run.timeline.kept == 0);
  const bool may_be_exact =
      is_free && settings.mode == GFC_MODE_AUTO && bounded_mode(settings).profile <= settings.profile;
  if (may_be_exact && is_depth_map(job) && !settings.synthesis_views)
    return meet_target([&](const EncodeJob& pass) { return std::make_unique<BoundIfBetter>(mode, pass); }, job);
  if (may_be_exact && !is_depth_map(job) && settings.toolset == GFC_TOOLSET_ALL && settings.graphs)
    return encode_lossless_if_smaller(mode, job);
  return meet_target(mode.make_encoder, job);
}

EncodedUnit encode_without_depth(const EncodeJob& job) {
  if (!needs_sample_map(job)) return encode_samples(job);
  mode_for(job);  // It refuses what the mode does not take, also where words need another.
  return encode_typed_samples(job, encode_samples);
}

// Takes the attached depth out of a pulled image.
Image detach_depth(Image& image, const Description& description) {
  Image map;
  map.format = description.attached_format();
  const auto move_last = [](auto& from, auto& to) {
    to.push_back(std::move(from.back()));
    from.pop_back();
  };
  description.depth.sample_type == GFC_SAMPLE_UNSIGNED ? move_last(image.channels, map.channels)
                                                       : move_last(image.words, map.words);
  return map;
}

// The job's images are the maps. Each becomes a unit of its own.
void prepend_nested_depth(EncodedUnit& unit, const EncodeJob& job) {
  const Description& outer = job.description;
  require(job.settings.profile == GFC_PROFILE_EXTENDED,
          "only the extended profile has attached depth that is lossy, partial, or of its own size or type");
  Description description;
  description.format = outer.attached_format();
  description.sample_type = outer.depth.sample_type;
  description.depth = {.kind = GFC_DEPTH_ONLY, .float_step = outer.depth.float_step};
  if (const auto values = no_reading_of(outer)) set_no_reading(description, *values);
  EncoderSettings settings;
  settings.effort = job.settings.effort;
  settings.fast_decode = job.settings.fast_decode || job.settings.mode == GFC_MODE_FAST;
  settings.target = job.settings.attached_qp ? GFC_ENCODER_QP : GFC_ENCODER_MAX_ERROR;
  settings.target_value = job.settings.attached_qp.value_or(job.settings.attached_max_error);
  settings.chosen = {settings.target};
  if (!job.settings.attached_qp) unit.header.attached_bound = settings.target_value;
  double done = 0;
  unit.prepend([&](int place) {
    job.request.progress(done++ / static_cast<double>(unit.segments.size()));
    if (!outer.has_depth_at(place % outer.grid.positions())) return Bytes();
    const Image map = job.request.pull(place);
    const EncodeRequest request{[&](int) { return map.clone(); }, [](double) {}};
    EncodedUnit inner = encode_without_depth({description, settings, request, job.pool});
    inner.header.description.metadata.clear();
    inner.write_head();
    append(inner.head, inner.segments[0]);
    FieldWriter fields;
    fields.sized(inner.head);
    return fields.finish();
  });
  unit.write_head();
}

}  // namespace

const Mode& asked_mode(const EncoderSettings& settings) {
  if (settings.mode != GFC_MODE_AUTO) return *find_mode(settings.mode);
  if (settings.target == GFC_ENCODER_MAX_ERROR) return bounded_mode(settings);
  return **std::ranges::find_if(all_modes(), [&](const Mode* mode) { return takes_option(*mode, settings.target); });
}

const Mode& asked_mode(const EncoderSettings& settings, const Description& description) {
  return settings.mode == GFC_MODE_AUTO && stays_exact(settings, description) ? bounded_mode(settings)
                                                                              : asked_mode(settings);
}

const Mode& mode_for(const EncodeJob& job) {
  const EncoderSettings& settings = job.settings;
  const Mode& asked = asked_mode(settings, job.description);
  const auto mode = std::ranges::find_if(all_modes(), [&](const Mode* row) {
    return row->id == asked.id && (is_depth_map(job) ? row->takes_depth_maps : row->takes_pictures);
  });
  const std::string name = std::string("the ") + asked.name + " mode";
  require(mode != all_modes().end(),
          name + " cannot keep the holes of a depth map, and takes depth only beside colour");
  require((*mode)->profile < GFC_PROFILE_EXTENDED || settings.profile == GFC_PROFILE_EXTENDED,
          "only the extended profile has " + name);
  require((*mode)->profile <= settings.profile, "the core profile lacks " + (is_depth_map(job) ? "depth maps" : name));
  if (settings.has_target() && !takes_option(asked, settings.target))
    throw Error(GFC_ERROR_ARGUMENT, refusal_of(asked, settings.target));
  const bool keeps_bound = takes_option(asked, GFC_ENCODER_MAX_ERROR);
  require(keeps_bound || !stays_exact(settings, job.description),
          name + " needs a QP, a PSNR or a size to aim at: it keeps no bound on the error");
  require(!keeps_bound || !settings.synthesis_views, "synthesis views guide the lossy coding of one disparity map");
  return **mode;
}

Description as_coded(Description description, const EncoderSettings& settings) {
  DepthDescription& depth = description.depth;
  if (description.sample_type != GFC_SAMPLE_UNSIGNED) description.format.max_value = UINT16_MAX;
  if (depth.sample_type != GFC_SAMPLE_UNSIGNED) depth.max_value = UINT16_MAX;
  const bool has_other_holes = no_reading_of(description).value_or(std::vector{0.0}) != std::vector{0.0};
  // Beside any other mode, only a unit of its own can be in the fast one.
  const bool is_fast_apart =
      settings.fast_decode && settings.profile == GFC_PROFILE_EXTENDED &&
      (asked_mode(settings).id != GFC_MODE_FAST || description.sample_type != GFC_SAMPLE_UNSIGNED);
  depth.is_nested =
      depth.kind == GFC_DEPTH_ATTACHED && (description.has_free_depth() || settings.attached_qp || is_fast_apart ||
                                           (has_other_holes && settings.attached_max_error >= 1));
  return description;
}

EncodedUnit encode_unit(const EncodeJob& job) {
  check_cpu_cap();
  const Description& description = job.description;
  if (description.depth.kind != GFC_DEPTH_ATTACHED) return encode_without_depth(job);
  require(job.settings.profile != GFC_PROFILE_CORE, "the core profile lacks attached depth");

  constexpr double kColourShare = 0.8;
  EncodeRequest colour = stage_of(job.request, 0, kColourShare);
  colour.pull = [&](int place) {
    Image image = job.request.pull(place);
    detach_depth(image, description);
    return image;
  };
  EncodeRequest depth = stage_of(job.request, kColourShare, 1);
  depth.pull = [&](int place) {
    Image image = job.request.pull(place);
    return detach_depth(image, description);
  };
  EncodedUnit unit = encode_without_depth(job.with(colour));
  if (description.depth.is_nested) {
    prepend_nested_depth(unit, job.with(depth));
    return unit;
  }
  const auto bound = static_cast<int>(std::min<double>(job.settings.attached_max_error, description.depth.max_value));
  unit.header.attached_bound = bound;
  const ExactSettings settings{bound, true, job.settings.effort};
  const ViewEncoder encode = unit.header.mode->code == kFastCoderCode
                                 ? fast::view_encoder(unit.header.fields<fast::Tiling>(), settings)
                                 : exact_view_encoder(settings);
  prepend_layer(unit, kAttachedDepthLayer, encode, job.with(depth));
  return unit;
}

}  // namespace gfc
