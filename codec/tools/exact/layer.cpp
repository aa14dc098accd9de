#include "tools/exact/layer.h"

#include "tools/exact/view_report.h"

namespace gfc {

ModeDemand exact_layer_demand(const ImageFormat& format) {
  return ModeDemand::of_layer(format, kExactCoderCode, (format.max_value + 1.0) * format.channels());
}

std::vector<ExactReference> ExactLayer::references_of(int index) const {
  const ViewPlan& plan = header_.plan;
  std::vector<ExactReference> references;
  for (const int other : plan[index].references) {
    if (references.size() == exact::kMaxReferences) break;
    const GridOffset offset = header_.description.grid.offset(plan[index].position, plan[other].position);
    references.push_back({&images_[other], offset.rows, offset.columns, plan[other].frame - plan[index].frame});
  }
  return references;
}

void ExactLayer::decode(int index, ByteSpan bytes, const ImageFormat& format, ThreadPool& pool,
                        Statistics* statistics) {
  const std::vector<ExactReference> references = references_of(index);
  images_[index] = decode_exact_view(bytes, format, references, pool);
  if (statistics == nullptr) return;
  FieldReader fields(bytes);
  time_fields(fields, references);
  report_exact_view(name_, fields.rest(), format, *statistics);
}

}  // namespace gfc
