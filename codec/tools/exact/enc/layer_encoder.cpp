#include "tools/exact/enc/layer_encoder.h"

#include <numeric>

#include "tools/block/enc/colour_analysis.h"
#include "tools/exact/layer.h"
#include "unit/view_loop.h"

namespace gfc {

EncodedLayer encode_exact_layer(const UnitHeader& header, const ExactSettings& settings, const EncodeRequest& request,
                                ThreadPool& pool, uint64_t budget) {
  const ViewPlan& plan = header.plan;
  const auto count = static_cast<double>(plan.size());
  EncodedLayer layer{std::vector<Bytes>(plan.size())};
  ReferenceStore store(plan.size());
  const ExactLayer images(header, store);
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
    layer.views[index] = encode_exact_view(source, images.references_of(index), settings, pool, images[index]);
    qualities[index] = weighted_psnr(source, images[index]);
  };
  steps.deliver = [&](int index, const std::exception_ptr& error) {
    if (error) std::rethrow_exception(error);
    spent += layer.views[index].size();
    if (spent > budget && pulls_unfinished == 0) throw OverBudget();
    request.progress((index + 1) / count);
  };
  run_views(plan, all_views(plan), steps, store, pool);
  layer.psnr = std::accumulate(qualities.begin(), qualities.end(), 0.0) / count;
  return layer;
}

void prepend_exact_layer(EncodedUnit& unit, const ExactSettings& settings, const EncodeRequest& request,
                         ThreadPool& pool) {
  const EncodedLayer layer = encode_exact_layer(unit.header, settings, request, pool);
  for (size_t i = 0; i < layer.views.size(); ++i) {
    FieldWriter segment;
    segment.sized(layer.views[i]);
    segment.raw(unit.segments[i]);
    unit.segments[i] = segment.finish();
  }
  unit.write_head();
}

}  // namespace gfc
