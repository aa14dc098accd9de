#include "tools/block/diffusion.h"

#include <utility>

#include "kernels/word_rows.h"
#include "tools/block/loop_filter.h"
#include "tools/block/network_weights.h"

namespace gfc {
namespace {

// Where the last few rows of quads of one stage's output lie among the rows of words.
struct Ring {
  int first;
  int words;
  int rows;
  int lag;  // How many rows it is behind the input.
};

// For the input, which must last until its edges have their weights, and for each stage.
std::vector<Ring> rings_of(const DiffusionNetwork& network) {
  std::vector<Ring> rings{{0, network.input_words(), 0, 0}};
  for (const auto& [layer, reach] : network.stages) {
    rings.back().rows = 2 * reach + 1;
    rings.push_back({0, layer.words, 1, rings.back().lag + reach});
  }
  rings[0].rows += rings.back().lag;
  // Row 0 stays zero, and stands for all that lie outside the plane.
  for (int first = 1; Ring & ring : rings) ring.first = std::exchange(first, first + ring.words * ring.rows);
  return rings;
}

// Takes a band of rows through all stages together, so that their values stay in the cache.
void diffuse_band(const DiffusionSources& sources, const DiffusionNetwork& network, int top, int bottom,
                  SamplePlane& changes, BufferPool* pool) {
  const Size quads = sources.quads();
  const int count = round_up(quads.width, kWordRun);
  const auto stages = static_cast<int>(network.stages.size());
  const std::vector<Ring> rings = rings_of(network);
  const int reach = rings.back().lag;
  const WordRows storage(quads.width, rings.back().first + rings.back().words, kWordRun, pool);
  const auto row = [&](int r, int y) {
    if (y < 0 || y >= quads.height) return Window<Word>{storage.from(0).data, 0};
    return storage.from(rings[r].first + rings[r].words * (y % rings[r].rows));
  };
  QuadDescriber describer(sources, network, 0, quads.width);
  std::vector<const Word*> inputs;
  const auto run_stage = [&](int s, int y) {
    const auto& [layer, distance] = network.stages[s];
    inputs.clear();
    for (int word = 0; word < rings[s].words; ++word) inputs.push_back(row(s, y)[word]);
    for (int word = 0; word < rings[s].words && distance > 0; ++word) {
      const auto [dx, dy] = side_of(s, word);
      inputs.push_back(row(s, y + dy * distance)[word] + dx * distance);
    }
    network_kernels().apply_layer(layer, inputs, row(s + 1, y), count);
  };
  for (int newest = top - reach; newest < bottom + reach; ++newest) {
    for (int r = 0; r <= stages; ++r) {
      const int y = newest - rings[r].lag;
      if (y < std::max(top - reach + rings[r].lag, 0) || y >= quads.height) continue;
      if (r == 0) {
        describer.describe(y, row(0, y));
      } else {
        run_stage(r - 1, y);
      }
      fill_block(row(r, y).at(quads.width, 0), count - quads.width, rings[r].words, 0);
    }
    if (const int y = newest - reach; y >= top) {
      network_kernels().sum_flows(row(stages, y), row(0, y), network.edges(), describer.scales(y), changes.at(0, 2 * y),
                                  count);
    }
  }
}

DiffusionNetwork network_of(std::span<const int[3]> differences, std::span<const int[2]> stages, const int8_t* weights,
                            const int* biases) {
  DiffusionNetwork network{differences, {}};
  int inputs = network.input_words();
  for (const auto& [words, reach] : stages) {
    network.stages.push_back({{words, network.stages.empty(), weights, biases}, reach});
    weights += kWordValues * words * kWordValues * inputs * (reach > 0 ? 2 : 1);
    biases += kWordValues * words;
    inputs = words;
  }
  return network;
}

}  // namespace

const DiffusionNetwork& DiffusionNetwork::of(bool chroma) {
  static const DiffusionNetwork networks[] = {
      network_of(kLumaDifferences, kLumaStages, kLumaWeights, kLumaBiases),
      network_of(kChromaDifferences, kChromaStages, kChromaWeights, kChromaBiases)};
  return networks[chroma ? 1 : 0];
}

SamplePlane halve(const SamplePlane& plane, BufferPool* pool) {
  SamplePlane half = SamplePlane::unset(plane.width() / 2, plane.height() / 2, kMargin, pool);
  network_kernels().halve(plane.at(0, 0), half.at(0, 0), {half.width(), half.height()});
  half.extend_edges();
  return half;
}

DiffusionSources::DiffusionSources(const PlaneState& state, BufferPool* pool) : plane(state) {
  if (plane.is_chroma() != 0) halves_[LoopTap::kSelf] = halve(plane.samples, pool);
  for (int g = 0; g < plane.guide_count; ++g) halves_[LoopTap::kFirstGuide + g] = halve(*plane.guides[g].samples, pool);
}

const SamplePlane* DiffusionSources::operator[](int source) const {
  if (plane.is_chroma() == 0) return source == LoopTap::kSelf ? &plane.samples : &plane.block_predictions;
  return halves_[source].empty() ? nullptr : &halves_[source];
}

QuadDescriber::QuadDescriber(const DiffusionSources& sources, const DiffusionNetwork& network, int left, int count)
    : sources_(sources),
      plane_(sources.plane),
      network_(network),
      quad_side_(2 << plane_.is_chroma()),
      left_(left),
      count_(count),
      gains_(2 * static_cast<size_t>(round_up(count, kWordRun))),
      scales_(gains_) {}

void QuadDescriber::follow_steps(int row) {
  const int y = quad_side_ * row;
  if (std::exchange(step_row_, y >> plane_.step_shift) == y >> plane_.step_shift) return;
  for (int i = 0; i < count_; ++i) {
    const int step = plane_.step_at(quad_side_ * (left_ + i), y);
    gains_[2 * i] = gains_[2 * i + 1] = static_cast<int16_t>(std::min((3 << 23) / step, INT16_MAX));
    scales_[2 * i] = scales_[2 * i + 1] = static_cast<int16_t>(std::min(step / 4, INT16_MAX));
  }
}

const int16_t* QuadDescriber::scales(int row) {
  follow_steps(row);
  return scales_.data();
}

template <int kQuadsInCell>
void QuadDescriber::describe_cells(int row, Window<Word> out) const {
  constexpr int kMark = 32;
  const Plane<Cell>& cells = plane_.cells;
  const int y = row / kQuadsInCell;
  const Cell* line = cells[y];
  const Cell* below = cells[std::min(y + 1, cells.height() - 1)];
  const int top_mark = row % kQuadsInCell == 0 ? kMark : 0;
  const int bottom_mark = (row + 1) % kQuadsInCell == 0 && y + 1 < cells.height() ? kMark : 0;
  const int* step_codes = plane_.step_codes[kCell * y >> plane_.step_shift];
  for (int i = 0, x = left_ / kQuadsInCell; i < count_; i += kQuadsInCell, ++x) {
    const Cell cell = line[x];
    const int down = bottom_mark * below[x].starts_block[1] - top_mark * cell.starts_block[1];
    Word* shapes = out[0] + i;
    std::fill_n(shapes, kQuadsInCell,
                word_of(kMiddleValue, kMiddleValue + down, 16 * cell.log2_width, 16 * cell.log2_height));
    shapes[0] -= kMark * cell.starts_block[0];
    shapes[kQuadsInCell - 1] += x + 1 < cells.width() ? kMark * line[x + 1].starts_block[0] : 0;
    std::fill_n(
        out[1] + i, kQuadsInCell,
        word_of(24 + 12 * cell.energy, step_value(step_codes[kCell * x >> plane_.step_shift]),
                cell.mode < kAngles ? 80 : 48, 32 + 16 * plane_.guide_count + 24 * static_cast<int>(cell.guidance)));
  }
}

void QuadDescriber::describe(int row, Window<Word> out) {
  follow_steps(row);
  const int count = round_up(count_, kWordRun);
  int word = 0;
  for (const auto& [source, dx, dy] : network_.differences) {
    if (const SamplePlane* to = sources_[source]) {
      const SamplePlane* from = source == LoopTap::kPrediction ? sources_[LoopTap::kSelf] : to;
      network_kernels().quad_differences(to->at(2 * left_ + dx, 2 * row + dy), from->at(2 * left_, 2 * row),
                                         gains_.data(), out[word], count);
    } else {
      std::fill_n(out[word], count, kMiddleValue * word_of(1, 1, 1, 1));
    }
    ++word;
  }
  if (plane_.is_chroma() != 0) return describe_cells<1>(row, out.at(0, word));
  describe_cells<2>(row, out.at(0, word));
}

SamplePlane diffusion_changes(const PlaneState& plane, const DiffusionNetwork& network, ThreadPool& pool) {
  const DiffusionSources sources(plane, pool.buffers());
  const Size quads = sources.quads();
  SamplePlane changes = SamplePlane::unset(2 * quads.width, 2 * quads.height, kMargin, pool.buffers());
  // Each band repeats some rows of its neighbours' work, so there are no more of them than threads.
  constexpr int kLeastBand = 32;
  const int band = std::max(ceil_div(quads.height, pool.threads()), kLeastBand);
  pool.parallel_for(ceil_div(quads.height, band), [&](int i) {
    diffuse_band(sources, network, i * band, std::min((i + 1) * band, quads.height), changes, pool.buffers());
  });
  if (plane.is_chroma() == 0) return changes;
  changes.extend_edges();
  SamplePlane whole = SamplePlane::unset(plane.samples.width(), plane.samples.height(), kMargin, pool.buffers());
  network_kernels().enlarge(changes.at(0, 0), whole.at(0, 0), {changes.width(), changes.height()});
  return whole;
}

}  // namespace gfc
