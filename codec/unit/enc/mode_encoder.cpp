#include "unit/enc/mode_encoder.h"

#include <numeric>

namespace gfc {

void EncodedUnit::write_head() {
  std::vector<Segment> index(segments.size());
  std::ranges::transform(segments, index.begin(), describe_segment);
  head = write_unit_head(unit_chunks(header, mode_bytes), index);
}

uint64_t EncodedUnit::size() const {
  return std::accumulate(segments.begin(), segments.end(), uint64_t{head.size()},
                         [](uint64_t sum, const Bytes& b) { return sum + b.size(); });
}

Bytes coded_view_plan(const Grid& grid, ViewPlan plan, BinLog* log) {
  BinWriter writer;
  Model model = initial_model();
  writer.log_to(log, model);
  code_view_plan(writer, model, grid, plan);
  return writer.finish();
}

}  // namespace gfc
