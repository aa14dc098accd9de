#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <unordered_map>

#include "base/integer.h"
#include "base/tables.h"
#include "graph/graph.h"

namespace gfc {

// A self-loop says that the prediction is good at that end of a path; see kLoops. Without weak edges, kNone gives
// the DCT-II and kUnitAtStart the DST-VII. The other two are stronger, and their edges taper away from the loop.
enum class Loop : uint8_t { kNone, kAtStart, kAtEnd, kUnitAtStart };

// A path of up to kSuperblock nodes. Each edge has a weakness, which is an index into kEdgeWeights.
struct Path {
  int nodes = 0;
  Loop loop = Loop::kNone;
  std::array<uint64_t, 2> packed_weakness{};

  int weakness(int edge) const { return static_cast<int>(packed_weakness[edge >> 5] >> (2 * (edge & 31))) & 3; }
  void weaken(int edge, int weakness) {
    packed_weakness[edge >> 5] |= static_cast<uint64_t>(weakness) << (2 * (edge & 31));
  }
  bool is_uniform() const { return (packed_weakness[0] | packed_weakness[1]) == 0; }
  bool operator==(const Path&) const = default;

  Path piece(int start, int count) const {
    Path result{count};
    for (int i = 0; i + 1 < count; ++i) result.weaken(i, weakness(start + i));
    return result;
  }

  Graph graph() const;
};

// Of a path with no weak edge. `nodes` is a power of two.
const Basis& uniform_basis(int nodes, Loop loop = Loop::kNone);

// Solves each path once. For one thread at a time.
class BasisCache {
 public:
  // `nodes` is a power of two. The result lasts until a weighted path is next forgotten.
  const Basis& basis(const Path& path) {
    if (!path.is_uniform()) return weighted_basis(path);
    const Basis*& known = uniform_[floor_log2(path.nodes)][static_cast<int>(path.loop)];
    if (known == nullptr) known = &uniform_basis(path.nodes, path.loop);
    return *known;
  }

  // Forgets the weighted paths if they have grown large.
  void trim();
  void forget_weighted();

 private:
  struct Hash {
    size_t operator()(const Path& path) const;
  };

  const Basis& weighted_basis(const Path& path);

  const Basis* uniform_[floor_log2(kSuperblock) + 1][std::size(kLoops)] = {};
  std::unordered_map<Path, Basis, Hash> weighted_;
  size_t weighted_entries_ = 0;
};

}  // namespace gfc
