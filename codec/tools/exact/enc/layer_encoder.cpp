#include "tools/exact/enc/layer_encoder.h"

#include <numeric>

#include "tools/block/enc/colour_analysis.h"
#include "tools/exact/layer.h"
#include "unit/view_loop.h"

namespace gfc {

EncodedLayer encode_exact_layer(EncodedUnit& unit, const char* name, const ExactSettings& settings,
                                const EncodeJob& job, uint64_t budget) {
  const UnitHeader& header = unit.header;
  const std::vector<int> indices = header.own_views();
  const auto count = static_cast<double>(indices.size());
  EncodedLayer layer{std::vector<Bytes>(indices.size())};
  const auto bytes_of = [&](int index) -> Bytes& { return layer.views[index - indices[0]]; };
  ReferenceStore store = store_for(header, job.run);
  const ExactLayer images(header, name, store);
  std::vector<double> qualities(header.plan.size());
  uint64_t spent = 0;
  ViewSteps steps;
  // Views are pulled ahead of their turn, and giving up must not hide a pull that failed.
  int pulls_unfinished = 0;
  steps.prepare = [&](int index) {
    ++pulls_unfinished;
    images[index] = job.request.pull(header.place_of(index));
    --pulls_unfinished;
  };
  steps.work = [&](int index) {
    const Image source = std::move(images[index]);
    bytes_of(index) = encode_exact_view(source, images.references_of(index), settings, job.pool, images[index]);
    qualities[index] = weighted_psnr(source, images[index]);
  };
  steps.deliver = [&](int index, const std::exception_ptr& error) {
    if (error) std::rethrow_exception(error);
    spent += bytes_of(index).size();
    if (spent > budget && pulls_unfinished == 0) throw OverBudget();
    job.request.progress((index - indices[0] + 1) / count);
  };
  run_views(header.plan, indices, steps, store, job.pool);
  unit.hand_on(store);
  layer.psnr = std::accumulate(qualities.begin(), qualities.end(), 0.0) / count;
  return layer;
}

void prepend_exact_layer(EncodedUnit& unit, const char* name, const ExactSettings& settings, const EncodeJob& job) {
  const EncodedLayer layer = encode_exact_layer(unit, name, settings, job);
  for (size_t i = 0; i < layer.views.size(); ++i) {
    FieldWriter segment;
    segment.sized(layer.views[i]);
    segment.raw(unit.segments[i]);
    unit.segments[i] = segment.finish();
  }
  unit.write_head();
}

}  // namespace gfc
