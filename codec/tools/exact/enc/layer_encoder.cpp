#include "tools/exact/enc/layer_encoder.h"

#include <numeric>

#include "tools/block/enc/colour_analysis.h"
#include "tools/exact/layer.h"
#include "unit/view_loop.h"

namespace gfc {
namespace {

struct EncodedLayer {
  std::vector<Bytes> views;
  double psnr = 0;
};

// Codes the pulled images in the order of the unit's plan, and adds those that it keeps to its heritage.
EncodedLayer encode_layer(EncodedUnit& unit, const char* name, const ViewEncoder& encode, const EncodeJob& job,
                          uint64_t budget) {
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
    EncodedView view = encode(images[index], images.references_of(index), job.pool);
    bytes_of(index) = std::move(view.bytes);
    qualities[index] = view.psnr;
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

}  // namespace

ViewEncoder exact_view_encoder(const ExactSettings& settings) {
  return [settings](Image& image, std::span<const ExactReference> references, ThreadPool& pool) {
    const Image source = std::move(image);
    Bytes bytes = encode_exact_view(source, references, settings, pool, image);
    return EncodedView{std::move(bytes), weighted_psnr(source, image)};
  };
}

void encode_as_layer(EncodedUnit& unit, FieldWriter fields, const ViewEncoder& encode, const EncodeJob& job,
                     uint64_t budget) {
  EncodedLayer layer = encode_layer(unit, kSamplesLayer, encode, job, budget);
  unit.segments = std::move(layer.views);
  unit.psnr = layer.psnr;
  fields.raw(coded_plan(unit.header));
  unit.mode_bytes = fields.finish();
  unit.write_head();
}

void prepend_layer(EncodedUnit& unit, const char* name, const ViewEncoder& encode, const EncodeJob& job) {
  const EncodedLayer layer = encode_layer(unit, name, encode, job, UINT64_MAX);
  for (size_t i = 0; i < layer.views.size(); ++i) {
    FieldWriter segment;
    segment.sized(layer.views[i]);
    segment.raw(unit.segments[i]);
    unit.segments[i] = segment.finish();
  }
  unit.write_head();
}

}  // namespace gfc
