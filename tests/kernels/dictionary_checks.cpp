#include <numeric>

#include "check.h"
#include "modes/vq/enc/search_kernels.h"

namespace gfc::checks {
namespace {

struct Search {
  explicit Search(Trial& t) : batches(t.length(1, 8)), components(t.length(1, vq::kComponents)), query{components, {}} {
    // Few values make ties, and large ones round.
    const int largest = t.any(0, 1) == 0 ? 1 : UINT16_MAX;
    const auto value = [&] { return static_cast<float>(t.any(0, largest)); };
    for (vq::Batch& batch : batches) {
      for (auto& row : batch.values) std::ranges::generate(row, value);
    }
    std::iota(components.rbegin(), components.rend(), 0);
    std::ranges::generate(query.values, value);
  }

  std::vector<vq::Batch> batches;
  std::vector<int> components;
  vq::Query query;
};

GFC_CHECK(vq::SearchKernels, distances) {
  const Search search(t);
  kernel(search.query, search.batches, t.output<float>().data);
}

GFC_CHECK(vq::SearchKernels, nearest) {
  const Search search(t);
  t.record(kernel(search.query, search.batches));
}

}  // namespace
}  // namespace gfc::checks
