#include "modes/superray/lattice.h"

#include <cmath>
#include <utility>

#include "base/tables.h"

namespace gfc::superray {
namespace {

constexpr size_t kGenerationBytes = size_t{48} << 20;

int distance(const Node& a, const Node& b) {
  int sum = 0;
  for (int axis = 0; axis < 4; ++axis) sum += std::abs(a[axis] - b[axis]);
  return sum;
}

int axis_between(const Node& a, const Node& b) { return static_cast<int>(std::ranges::mismatch(a, b).in1 - a.begin()); }

// Among the first `count` vectors.
LatticeBasis::Neighbours nearest_vectors(const std::vector<LatticeBasis::Vector>& vectors, int own, int count) {
  std::array<int, kMaxNodes> ranked;
  int found = 0;
  for (int other = 0; other < count; ++other) {
    int square = 0;
    for (int axis = 0; axis < 4; ++axis) {
      const int gap = vectors[own].frequency[axis] - vectors[other].frequency[axis];
      square += gap * gap;
    }
    if (other != own) ranked[found++] = square * kMaxNodes + other;
  }
  std::partial_sort(ranked.begin(), ranked.begin() + std::min(found, kNeighbours), ranked.begin() + found);
  LatticeBasis::Neighbours nearest;
  for (int i = 0; i < kNeighbours; ++i)
    nearest[i] = static_cast<uint8_t>(found > 0 ? ranked[i % found] % kMaxNodes : own);
  return nearest;
}

}  // namespace

Graph lattice_graph(const std::vector<Node>& nodes) {
  Graph graph{static_cast<int>(nodes.size()), {}};
  for (int i = 1; i < graph.nodes; ++i) {
    std::pair nearest{distance(nodes[i], nodes[0]), 0};
    for (int j = 0; j < i; ++j) {
      const int gap = distance(nodes[i], nodes[j]);
      nearest = std::min(nearest, {gap, j});
      if (gap == 1) graph.edges.push_back({j, i, kAxisWeights[axis_between(nodes[i], nodes[j])]});
    }
    if (nearest.first > 1) graph.edges.push_back({nearest.second, i, kBridgeWeight});
  }
  return graph;
}

LatticeBasis::LatticeBasis(const std::vector<Node>& nodes)
    : size(static_cast<int>(nodes.size())),
      in_rows(round_up(size, 4), round_up(size, 4)),
      in_columns(round_up(size, 4), round_up(size, 4)),
      vectors(size) {
  Graph graph = lattice_graph(nodes);
  const Basis basis(graph);
  copy_block<int32_t>({basis.vectors.data(), size}, in_rows.at(0, 0), size, size);
  copy_block<int32_t>({basis.transposed.data(), size}, in_columns.at(0, 0), size, size);
  std::vector<std::array<int, 4>> energies(size);
  for (const auto& [from, to, weight] : graph.edges) {
    if (distance(nodes[from], nodes[to]) > 1) continue;
    const int axis = axis_between(nodes[from], nodes[to]);
    for (int i = 0; i < size; ++i) {
      const int change = in_columns[from][i] - in_columns[to][i];
      energies[i][axis] += change * change;
    }
  }
  for (int i = 0; i < size; ++i) {
    std::ranges::transform(energies[i], vectors[i].frequency.begin(),
                           [](int energy) { return static_cast<int>(std::sqrt(energy >> (2 * kBasisBits - 10))); });
  }
  for (int i = 0; i < size; ++i) {
    vectors[i].earlier = nearest_vectors(vectors, i, i);
    vectors[i].around = nearest_vectors(vectors, i, size);
  }
}

std::shared_ptr<const LatticeBasis> BasisCache::get(std::vector<Node> nodes) {
  const Node origin = nodes[0];
  for (Node& node : nodes) std::ranges::transform(node, origin, node.begin(), std::minus());
  std::unique_lock lock(mutex_);
  if (const auto known = recent_.find(nodes); known != recent_.end()) return known->second;
  const auto old = older_.find(nodes);
  std::shared_ptr<const LatticeBasis> basis = old != older_.end() ? old->second : nullptr;
  if (!basis) {
    lock.unlock();
    basis = std::make_shared<LatticeBasis>(nodes);
    lock.lock();
  }
  const size_t side = nodes.size() + 8;
  recent_bytes_ += 2 * side * side * sizeof(int32_t);
  if (recent_bytes_ > kGenerationBytes) {
    older_ = std::exchange(recent_, {});
    recent_bytes_ = 0;
  }
  recent_.emplace(std::move(nodes), basis);
  return basis;
}

}  // namespace gfc::superray
