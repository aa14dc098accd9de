#include "dispatch/enc/mode_choice.h"

#include <cmath>

#include "dispatch/enc/rate_control.h"
#include "kernels/targets.h"
#include "modes/vq/enc/encoder.h"
#include "tools/exact/enc/layer_encoder.h"
#include "tools/exact/enc/view_statistics.h"

namespace gfc {
namespace {

// On photographs lossless coding draws level at a step of about one unit of the samples.
constexpr double kFineStep = 1.5;

// The same request, for the share of the work from `start` to `end`.
EncodeRequest stage_of(const EncodeRequest& request, double start, double end) {
  EncodeRequest stage = request;
  stage.progress = [&request, start, end](double done) { request.progress(start + done * (end - start)); };
  return stage;
}

EncodedUnit encode_lossy(const Description& description, const EncoderSettings& settings, const EncodeRequest& request,
                         ThreadPool& pool) {
  const bool may_be_exact = settings.mode == GFC_MODE_AUTO && settings.toolset == GFC_TOOLSET_ALL && settings.graphs;
  if (!may_be_exact || description.depth.kind == GFC_DEPTH_ONLY)
    return encode_unit(description, settings, request, pool);

  // The first view that the lossy coder asks for is judged on its way there, so that none is pulled for this alone.
  std::optional<bool> is_graphic;
  double reported = 0;
  EncodeRequest watched = request;
  watched.pull = [&](int position) {
    Image image = request.pull(position);
    if (!is_graphic) is_graphic = exact::looks_like_graphics(image);
    return image;
  };
  watched.progress = [&](double done) { request.progress(reported = is_graphic.value_or(false) ? done / 2 : done); };
  EncodedUnit lossy = encode_unit(description, settings, watched, pool);

  const double step = std::exp2((lossy.qp - 4) / 6) * description.format.max_value / 255;
  if (!is_graphic.value_or(false) && step > kFineStep) return lossy;
  std::optional<EncodedUnit> lossless =
      encode_exact_unit(description, settings, 0, stage_of(request, reported, 1), pool, lossy.size());
  return lossless ? std::move(*lossless) : std::move(lossy);
}

EncodedUnit encode_samples(const Description& description, const EncoderSettings& settings,
                           const EncodeRequest& request, ThreadPool& pool) {
  if (vq::is_chosen(settings)) return vq::encode_unit(description, settings, request, pool);
  const std::optional<int> bound = settings.max_error(description);
  if (!bound) return encode_lossy(description, settings, request, pool);
  return encode_exact_unit(description, settings, *bound, request, pool).value();
}

}  // namespace

EncodedUnit encode_in_best_mode(const Description& description, const EncoderSettings& settings,
                                const EncodeRequest& request, ThreadPool& pool) {
  check_cpu_cap();
  if (description.depth.kind != GFC_DEPTH_ATTACHED) return encode_samples(description, settings, request, pool);

  constexpr double kColourShare = 0.8;
  EncodeRequest colour = stage_of(request, 0, kColourShare);
  colour.pull = [&](int position) {
    Image image = request.pull(position);
    image.channels.pop_back();
    return image;
  };
  EncodeRequest depth = stage_of(request, kColourShare, 1);
  depth.pull = [&](int position) {
    Image image;
    image.format = description.attached_format();
    image.channels.push_back(std::move(request.pull(position).channels.back()));
    return image;
  };
  EncodedUnit unit = encode_samples(description, settings, colour, pool);
  unit.header.attached_max_error = std::min(settings.attached_max_error, description.depth.max_value);
  prepend_exact_layer(unit, {unit.header.attached_max_error, true, settings.effort}, depth, pool);
  return unit;
}

}  // namespace gfc
