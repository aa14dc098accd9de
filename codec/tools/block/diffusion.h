// One step of diffusion on a graph that joins each sample to those around it. A small neural network gives the edges
// their weights, from the differences along them and from what the blocks' syntax said.
#pragma once

#include <span>
#include <vector>

#include "base/thread_pool.h"
#include "kernels/network_kernels.h"
#include "tools/block/block.h"
#include "tools/block/tables.h"

namespace gfc {

// The strength is in eighths.
constexpr int kDiffusionStrengthBits = 4;

struct DiffusionNetwork {
  struct Stage {
    NetworkLayer layer;
    int reach;  // Unless it is 0, the layer also takes each word of its input from a quad this far away.
  };
  static constexpr int kCellWords = 2;

  static const DiffusionNetwork& of(bool chroma);

  int input_words() const { return static_cast<int>(differences.size()) + kCellWords; }
  int edges() const { return stages.back().layer.words; }

  std::span<const int[3]> differences;  // LoopTap::Source, dx and dy. The first ones are the graph's edges.
  std::vector<Stage> stages;
};

// The direction, in quads, from which a stage takes one word of its input.
inline std::array<int, 2> side_of(int stage, int word) {
  const auto [dx, dy] = kDiffusionSides[(word + 4 * stage) % 8];
  return {dx, dy};
}

// The planes that a network reads, in the order of LoopTap::Source. The chroma's have half the resolution.
class DiffusionSources {
 public:
  // The edges of the plane must be extended.
  DiffusionSources(const PlaneState& state, ThreadPool& pool);

  // Null if the plane has no such source.
  const SamplePlane* operator[](int source) const;
  Size quads() const { return {(*this)[0]->width() / 2, (*this)[0]->height() / 2}; }

  const PlaneState& plane;

 private:
  std::array<SamplePlane, 4> halves_;
};

// The mean of each quad, with the edges extended.
SamplePlane halve(const SamplePlane& plane, BufferPool* pool);

// Makes the network's input for `count` quads of a row, from the even column `left` on.
class QuadDescriber {
 public:
  QuadDescriber(const DiffusionSources& sources, const DiffusionNetwork& network, int left, int count);

  // Overwrites a whole number of runs.
  void describe(int row, Window<Word> out);

  // For each column of samples in that row: what turns a sum of flows into a change.
  const int16_t* scales(int row);

 private:
  void follow_steps(int row);
  template <int kQuadsInCell>
  void describe_cells(int row, Window<Word> out) const;

  const DiffusionSources& sources_;
  const PlaneState& plane_;
  const DiffusionNetwork& network_;
  int quad_side_;  // In samples of the plane.
  int left_;
  int count_;
  int step_row_ = -1;
  std::vector<int16_t> gains_;
  std::vector<int16_t> scales_;
  std::vector<Word> step_values_;
};

// What diffusion adds to each sample at a strength of 8. The chroma's changes have half its resolution. The edges of
// the plane must be extended.
SamplePlane diffusion_changes(const PlaneState& plane, const DiffusionNetwork& network, ThreadPool& pool);

// Calls visit(y, rows) with the changes of each row of cells, at the plane's own resolution, from several threads.
void for_each_change(const SamplePlane& changes, const SamplePlane& plane, ThreadPool& pool,
                     const std::function<void(int y, ConstSamples rows)>& visit);

}  // namespace gfc
