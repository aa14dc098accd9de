#include "modes/predictive/enc/masked_encoder.h"

#include <cmath>

#include "tools/block/enc/colour_analysis.h"
#include "tools/block/enc/picture_encoder.h"
#include "tools/depth/enc/dont_care.h"
#include "tools/depth/enc/hole_filling.h"
#include "tools/depth/enc/synthesis_search.h"
#include "tools/exact/enc/layer_encoder.h"
#include "unit/segment_decoder.h"
#include "unit/view_loop.h"

namespace gfc {
namespace {

// The bound, in steps, at which the exact coder trades bits for errors as the block coder does.
constexpr double kBoundPerStep = 0.3;

// A bound turns slopes into terraces, which harm a synthesised view more than their squared error says.
constexpr double kTerraceWeight = 1.25;

double step_at(double qp) { return std::exp2((qp - 4) / 6); }

double lambda_in_units(double qp) { return lambda_of(qp) / (kSampleUnit * kSampleUnit); }

DepthRange range_of(const Grid& grid, const EncodeRequest& request) {
  std::optional<DepthRange> range;
  for (int position = 0; position < grid.positions(); ++position) {
    if (grid.present[position]) widen_range(range, request.pull(position));
  }
  return range.value_or(DepthRange{});
}

Description readings_description(Description description, const DepthRange& range) {
  description.format = readings_format(description.format, range);
  return description;
}

double squared_error(const Image& a, const Image& b) {
  double sum = 0;
  for (int y = 0; y < a.format.height; ++y) {
    for (int x = 0; x < a.format.width; ++x) sum += std::pow(a.channels[0][y][x] - b.channels[0][y][x], 2);
  }
  return sum;
}

}  // namespace

MaskedEncoder::MaskedEncoder(const Description& description, const EncoderSettings& settings,
                             const EncodeRequest& request, ThreadPool& pool)
    : description_(description),
      settings_(settings),
      request_(request),
      pool_(pool),
      range_(range_of(description.grid, request)),
      readings_request_{[this](int position) {
                          return sparse_readings_ ? sparse_readings_->clone()
                                                  : readings_of(request_.pull(position), range_);
                        },
                        request.progress},
      readings_encoder_(readings_description(description, range_), settings, readings_request_, pool) {}

EncodedUnit MaskedEncoder::encode(double qp) {
  if (settings_.synthesis_views) return encode_for_synthesis(qp);
  EncodedUnit best = encode_masked(qp);
  const double cost = measure(best, qp);
  if (settings_.mode == GFC_MODE_AUTO) {
    const auto bound = static_cast<int>(kBoundPerStep * step_at(qp));
    const EncodeRequest again{request_.pull, [&](double) { request_.progress(1); }};
    std::optional<EncodedUnit> bounded =
        encode_exact_unit(description_, settings_, bound, again, pool_, static_cast<uint64_t>(cost / 8));
    if (bounded && measure(*bounded, qp) < cost) best = std::move(*bounded);
  }
  best.qp = qp;
  return best;
}

EncodedUnit MaskedEncoder::encode_masked(double qp) {
  const int span = readings_format(description_.format, range_).max_value;
  EncodedUnit unit = readings_encoder_.encode(qp - 6 * std::log2(span / 255.0));
  unit.header.description = description_;
  unit.header.mode = Mode::kMasked;
  unit.header.depth_range = range_;
  const EncodeRequest masks{[&](int position) { return mask_of(request_.pull(position)); },
                            [&](double) { request_.progress(1); }};
  prepend_exact_layer(unit, {0, true, 1}, masks, pool_);
  return unit;
}

EncodedUnit MaskedEncoder::encode_for_synthesis(double qp) {
  const SynthesisViews& views = *settings_.synthesis_views;
  const double scale = description_.depth.disparity_scale;
  const Image map = request_.pull(0);
  EncodedUnit unit;
  if (const std::optional<double> threshold = settings_.dont_care_threshold) {
    sparse_readings_ = readings_of(map, range_);
    make_sparse(*sparse_readings_, range_, dont_care_regions(map, range_, views, scale, *threshold), step_at(qp),
                pool_);
    unit = encode_masked(qp);
  } else {
    const SynthesisGoal goal{views, map, range_, scale, static_cast<float>(lambda_in_units(qp))};
    readings_encoder_.set_own_search([goal](const SearchScope& scope, const Rect& superblock) {
      return synthesis_searcher(goal, scope, superblock);
    });
    // A step of a pixel's shift suits a QP of about 18, and should grow more slowly than the QP says.
    unit = encode_masked(4 + 6 * std::log2(scale) + 0.7 * (qp - 18));
  }
  SegmentDecoder decoder(unit.header, pool_);
  decoder.decode(0, unit.segments[0], nullptr);
  unit.psnr = views.psnr(decoder.image(0), scale);
  unit.qp = qp;
  return unit;
}

double MaskedEncoder::measure(EncodedUnit& unit, double qp) const {
  const ViewPlan& plan = unit.header.plan;
  SegmentDecoder decoder(unit.header, pool_);
  double error = 0;
  double qualities = 0;
  ViewSteps steps;
  steps.prepare = [](int) {};
  steps.work = [&](int index) { decoder.decode(index, unit.segments[index], nullptr); };
  steps.deliver = [&](int index, const std::exception_ptr& failure) {
    if (failure) std::rethrow_exception(failure);
    const Image source = request_.pull(plan[index].position);
    const Image image = decoder.image(index);
    error += squared_error(source, image);
    qualities += weighted_psnr(source, image);
  };
  steps.release = [&](int index) { decoder.release(index); };
  run_views(plan, all_views(plan), steps, pool_);
  unit.psnr = qualities / static_cast<double>(plan.size());
  return 8 * static_cast<double>(unit.size()) +
         (unit.header.mode == Mode::kExact ? kTerraceWeight : 1) * error / lambda_in_units(qp);
}

}  // namespace gfc
