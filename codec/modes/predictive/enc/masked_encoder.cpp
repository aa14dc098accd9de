// Codes depth maps with loss. The QP counts in stored units, or with synthesis views in their 8-bit luma.
#include "base/quality.h"
#include "modes/predictive/enc/encoder.h"
#include "tools/depth/enc/dont_care.h"
#include "tools/depth/enc/hole_filling.h"
#include "tools/depth/enc/measure.h"
#include "tools/depth/enc/synthesis_search.h"
#include "tools/exact/enc/layer_encoder.h"
#include "tools/exact/layer.h"

namespace gfc::predictive {
namespace {

DepthRange range_of(const EncodeJob& job) {
  std::optional<DepthRange> range;
  // Another range would scale the samples that the unit takes over.
  if (job.run.before != nullptr) range = job.run.before->header.fields<HeaderFields>().depth_range;
  for (const int place : job.places()) widen_range(range, job.request.pull(place));
  return range.value_or(DepthRange{});
}

Description readings_description(Description description, const DepthRange& range) {
  description.format = readings_format(description.format, range);
  return description;
}

class MaskedEncoder : public ModeEncoder {
 public:
  explicit MaskedEncoder(const EncodeJob& job)
      : job_(job),
        range_(range_of(job)),
        readings_description_(readings_description(job.description, range_)),
        readings_request_{[this](int place) { return readings_at(place); }, job.request.progress},
        readings_encoder_({readings_description_, job.settings, readings_request_, job.pool, job.run}) {}

  EncodedUnit encode(const Pass& pass) override {
    EncodedUnit unit = job_.settings.synthesis_views ? encode_for_synthesis(pass.qp) : encode_readings(pass.qp);
    if (!job_.settings.synthesis_views) measure_depth(unit, job_);
    unit.qp = pass.qp;
    return unit;
  }

 private:
  Image readings_at(int place) const {
    return sparse_readings_ ? sparse_readings_->clone() : readings_of(job_.request.pull(place), range_);
  }

  EncodedUnit encode_readings(double qp) {
    EncodedUnit unit = readings_encoder_.encode({qp - 6 * std::log2(readings_description_.format.max_value / 255.0)});
    unit.header.description = job_.description;
    unit.header.mode = &kMaskedMode;
    unit.header.mode_fields = HeaderFields{{}, range_};
    FieldWriter fields;
    depth_range_fields(fields, job_.description.format, range_);
    fields.raw(unit.mode_bytes);
    unit.mode_bytes = fields.finish();
    const EncodeRequest masks{[&](int place) { return mask_of(job_.request.pull(place)); },
                              [&](double) { job_.request.progress(1); }};
    prepend_exact_layer(unit, kHolesLayer, {0, true, 1}, job_.with(masks));
    return unit;
  }

  EncodedUnit encode_for_synthesis(double qp) {
    const SynthesisViews& views = *job_.settings.synthesis_views;
    const double scale = job_.description.depth.disparity_scale;
    const Image map = job_.request.pull(0);
    EncodedUnit unit;
    if (const std::optional<double> threshold = job_.settings.dont_care_threshold) {
      sparse_readings_ = readings_of(map, range_);
      make_sparse(*sparse_readings_, range_, dont_care_regions(map, range_, views, scale, *threshold), step_of_qp(qp),
                  job_.pool);
      unit = encode_readings(qp);
    } else {
      const SynthesisGoal goal{views, map, range_, scale, static_cast<float>(depth_lambda_of(qp))};
      readings_encoder_.set_own_search([goal](const SearchScope& scope, const Rect& superblock) {
        return synthesis_searcher(goal, scope, superblock);
      });
      // A step of a pixel's shift suits a QP of about 18, and should grow more slowly than the QP says.
      unit = encode_readings(4 + 6 * std::log2(scale) + 0.7 * (qp - 18));
    }
    decode_again(unit, job_, [&](int, const Image& decoded) { unit.psnr = views.psnr(decoded, scale); });
    return unit;
  }

  EncodeJob job_;
  DepthRange range_;
  std::optional<Image> sparse_readings_;  // Stand in for those of the map.
  Description readings_description_;
  EncodeRequest readings_request_;
  Encoder readings_encoder_;
};

}  // namespace

std::unique_ptr<ModeEncoder> make_masked_encoder(const EncodeJob& job) { return std::make_unique<MaskedEncoder>(job); }

}  // namespace gfc::predictive
