#include "graph/path.h"

#include "base/integer.h"
#include "base/once.h"
#include "graph/long_bases.h"

namespace gfc {

Graph Path::graph() const {
  const auto [weight, at_end, taper] = kLoops[static_cast<int>(loop)];
  Graph result{nodes, {}};
  result.edges.reserve(nodes);
  for (int i = 0; i + 1 < nodes; ++i) {
    const int distance = at_end != 0 ? nodes - 2 - i : i;
    result.edges.push_back({i, i + 1, kEdgeWeights[weakness(i)] * (64 - taper * distance / nodes)});
  }
  const int node = at_end != 0 ? nodes - 1 : 0;
  if (weight != 0) result.edges.push_back({node, node, 64 * weight});
  return result;
}

size_t BasisCache::Hash::operator()(const Path& path) const {
  constexpr uint64_t kOdd = 0x9e3779b97f4a7c15;
  return (path.packed_weakness[0] * kOdd + path.packed_weakness[1]) * kOdd + 4ULL * path.nodes +
         static_cast<int>(path.loop);
}

const Basis& uniform_basis(int nodes, Loop loop) {
  struct Slot {
    Once once;
    Basis basis;
  };
  // Constants, which take too long to solve for each view, or all at the start.
  static Slot slots[floor_log2(kSuperblock) + 1][std::size(kLoops)];
  Slot& slot = slots[floor_log2(nodes)][static_cast<int>(loop)];
  slot.once.call([&] {
    const bool is_tabulated = nodes >= kShortestTabulated && static_cast<int>(loop) < kTabulatedLoops;
    slot.basis = is_tabulated ? tabulated_basis(nodes, static_cast<int>(loop)) : Basis(Path{nodes, loop}.graph());
  });
  return slot.basis;
}

const Basis& BasisCache::weighted_basis(const Path& path) {
  Basis& slot = weighted_[path];
  if (slot.size == 0) {
    slot = Basis(path.graph());
    weighted_entries_ += slot.vectors.size();
  }
  return slot;
}

void BasisCache::trim() {
  constexpr size_t kMostEntries = 1 << 20;
  if (weighted_entries_ > kMostEntries) forget_weighted();
}

void BasisCache::forget_weighted() {
  weighted_.clear();
  weighted_entries_ = 0;
}

}  // namespace gfc
