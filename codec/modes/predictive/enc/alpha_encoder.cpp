// Codes the colour with loss, and the alpha as an exact layer before it.
#include "modes/predictive/enc/encoder.h"
#include "tools/exact/enc/layer_encoder.h"
#include "tools/exact/layer.h"

namespace gfc::predictive {
namespace {

Description colour_description(Description description) {
  description.format = colour_format(description.format);
  return description;
}

Image colour_of(Image image) {
  image.format = colour_format(image.format);
  image.channels.pop_back();
  return image;
}

Image alpha_of(Image image) {
  image.format = alpha_format(image.format);
  image.channels.erase(image.channels.begin(), image.channels.end() - 1);
  return image;
}

// Whether the alpha has an outline, and few partial samples away from it.
bool is_cut_out(const Image& image) {
  const Plane<uint16_t>& alpha = image.channels.back();
  const auto is_end = [&](int x, int y) {
    return alpha.bounds().contains(x, y) && (alpha[y][x] == 0 || alpha[y][x] == image.format.max_value);
  };
  int64_t outline = 0;
  int64_t inner = 0;
  for (int y = 0; y < alpha.height(); ++y) {
    for (int x = 0; x < alpha.width(); ++x) {
      if (is_end(x, y)) {
        if (alpha[y][x] != alpha[y][std::max(x - 1, 0)] || alpha[y][x] != alpha[std::max(y - 1, 0)][x]) ++outline;
      } else if (!is_end(x - 1, y) && !is_end(x + 1, y) && !is_end(x, y - 1) && !is_end(x, y + 1)) {
        ++inner;
      }
    }
  }
  return inner < outline / 2;
}

class ExactAlphaEncoder : public ModeEncoder {
 public:
  explicit ExactAlphaEncoder(const EncodeJob& job)
      : job_(job),
        colour_description_(colour_description(job.description)),
        colour_request_{[this](int place) { return colour_of(job_.request.pull(place)); }, job.request.progress},
        colour_encoder_({colour_description_, job.settings, colour_request_, job.pool, job.run}) {}

  EncodedUnit encode(const Pass& pass) override {
    EncodedUnit unit = colour_encoder_.encode(pass);
    unit.header.description = job_.description;
    unit.header.tools = unit.header.tools.with(Tool::kExactAlpha);
    const EncodeRequest alphas{[&](int place) { return alpha_of(job_.request.pull(place)); },
                               [&](double) { job_.request.progress(1); }};
    prepend_exact_layer(unit, kAlphaLayer, {0, true, job_.settings.effort}, job_.with(alphas));
    return unit;
  }

 private:
  EncodeJob job_;
  Description colour_description_;
  EncodeRequest colour_request_;
  Encoder colour_encoder_;
};

}  // namespace

bool takes_exact_alpha(const EncodeJob& job) {
  if (!job.description.format.has_alpha) return false;
  if (job.run.before != nullptr) return job.run.before->header.tools.has(Tool::kExactAlpha);
  if (job.settings.exact_alpha) return true;
  return job.settings.profile == GFC_PROFILE_EXTENDED && is_cut_out(job.request.pull(job.places()[0]));
}

std::unique_ptr<ModeEncoder> make_exact_alpha_encoder(const EncodeJob& job) {
  require(job.settings.profile == GFC_PROFILE_EXTENDED, "exact alpha beside lossy colour needs the extended profile");
  return std::make_unique<ExactAlphaEncoder>(job);
}

}  // namespace gfc::predictive
