#include "tools/exact/enc/layer_encoder.h"

#include <cmath>
#include <numeric>

#include "tools/block/enc/colour_analysis.h"
#include "unit/enc/hierarchy.h"
#include "unit/view_loop.h"

namespace gfc {
namespace {

struct Layer {
  std::vector<Bytes> views;
  double psnr = 0;
};

struct OverBudget : std::exception {};

Layer encode_layer(const UnitHeader& header, const ExactSettings& settings, const EncodeRequest& request,
                   ThreadPool& pool, uint64_t budget) {
  const ViewPlan& plan = header.plan;
  const auto count = static_cast<double>(plan.size());
  Layer layer{std::vector<Bytes>(plan.size())};
  std::vector<Image> images(plan.size());
  std::vector<double> qualities(plan.size());
  uint64_t spent = 0;
  ViewSteps steps;
  // Views are pulled ahead of their turn, and giving up must not hide a pull that failed.
  int pulls_unfinished = 0;
  steps.prepare = [&](int index) {
    ++pulls_unfinished;
    images[index] = request.pull(plan[index].position);
    --pulls_unfinished;
  };
  steps.work = [&](int index) {
    const Image source = std::move(images[index]);
    layer.views[index] =
        encode_exact_view(source, header.exact_references_of(index, images), settings, pool, images[index]);
    qualities[index] = weighted_psnr(source, images[index]);
  };
  steps.deliver = [&](int index, const std::exception_ptr& error) {
    if (error) std::rethrow_exception(error);
    spent += layer.views[index].size();
    if (spent > budget && pulls_unfinished == 0) throw OverBudget();
    request.progress((index + 1) / count);
  };
  steps.release = [&](int index) { images[index] = {}; };
  run_views(plan, all_views(plan), steps, pool);
  layer.psnr = std::accumulate(qualities.begin(), qualities.end(), 0.0) / count;
  return layer;
}

}  // namespace

std::optional<EncodedUnit> encode_exact_unit(const Description& description, const EncoderSettings& settings,
                                             int max_error, const EncodeRequest& request, ThreadPool& pool,
                                             uint64_t budget) {
  const Grid& grid = description.grid;
  EncodedUnit unit;
  UnitHeader& header = unit.header;
  header.description = description;
  header.mode = Mode::kExact;
  header.max_error = std::min(max_error, description.format.max_value);
  header.plan = plan_hierarchy(grid, settings.access_bound > 0 ? settings.access_bound : default_access_bound(grid),
                               exact::kMaxReferences);
  try {
    const ExactSettings exact{header.max_error, description.depth.kind == GFC_DEPTH_ONLY, settings.effort};
    Layer layer = encode_layer(header, exact, request, pool, budget);
    unit.segments = std::move(layer.views);
    unit.psnr = layer.psnr;
  } catch (const OverBudget&) {
    return std::nullopt;
  }
  unit.qp = NAN;
  unit.write_head();
  return unit.size() <= budget ? std::optional(std::move(unit)) : std::nullopt;
}

void prepend_exact_layer(EncodedUnit& unit, const ExactSettings& settings, const EncodeRequest& request,
                         ThreadPool& pool) {
  const Layer layer = encode_layer(unit.header, settings, request, pool, UINT64_MAX);
  for (size_t i = 0; i < layer.views.size(); ++i) {
    FieldWriter segment;
    segment.sized(layer.views[i]);
    segment.raw(unit.segments[i]);
    unit.segments[i] = segment.finish();
  }
  unit.write_head();
}

}  // namespace gfc
