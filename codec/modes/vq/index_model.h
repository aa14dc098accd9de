// Turns indices into bytes that zlib packs well. Most blocks have an index that has stood beside their neighbours'.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

namespace gfc::vq {

constexpr int kMaxSuccessors = 16;
// Symbols below this are ranks among the candidates. The others give a step from a neighbour's index.
constexpr int kMaxCandidates = 2 + 2 * kMaxSuccessors;
constexpr int kMaxSymbol = kMaxCandidates + 2 * 16 - 1;

// The indices that last stood to the right of an entry's blocks or below them, latest first.
struct Successors {
  std::array<uint16_t, kMaxSuccessors> indices{};
  int count = 0;
};
using SuccessorTable = std::vector<Successors>;

class IndexModel {
 public:
  IndexModel(SuccessorTable table, int columns) : table_(std::move(table)), above_(columns) {}

  // 0 is the block before, and 1 the last in this column.
  int neighbour(int which, int column) const { return which == 0 ? left_ : above_[column]; }

  // Returns -1 if there are too few candidates.
  int candidate(int column, int rank) const;
  // Returns -1 if the index is no candidate.
  int rank_of(int column, int index) const;

  // The rank and index of the first candidate that is wanted, or -1 for both.
  template <class Wanted>
  std::pair<int, int> find(int column, Wanted is_wanted) const;

  void learn(int column, int index);
  SuccessorTable take_table() { return std::move(table_); }

 private:
  SuccessorTable table_;
  std::vector<uint16_t> above_;
  uint16_t left_ = 0;
};

template <class Wanted>
std::pair<int, int> IndexModel::find(int column, Wanted is_wanted) const {
  std::array<int, kMaxCandidates> seen;
  int rank = 0;
  for (int turn = 0; turn < kMaxCandidates; ++turn) {
    int index = neighbour(turn % 2, column);
    if (const int age = turn / 2 - 1; age >= 0) {
      if (age >= table_[index].count) continue;
      index = table_[index].indices[age];
    }
    if (std::count(seen.begin(), seen.begin() + rank, index) != 0) continue;
    if (is_wanted(rank, index)) return {rank, index};
    seen[rank++] = index;
  }
  return {-1, -1};
}

}  // namespace gfc::vq
