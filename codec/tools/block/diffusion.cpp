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

DiffusionSources::DiffusionSources(const PlaneState& state, ThreadPool& pool) : plane(state) {
  if (plane.is_chroma() == 0) return;
  pool.parallel_for(1 + plane.guide_count, [&](int i) {
    halves_[i == 0 ? LoopTap::kSelf : LoopTap::kFirstGuide + i - 1] =
        halve(i == 0 ? plane.samples : *plane.guides[i - 1].samples, pool.buffers());
  });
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
      scales_(gains_),
      step_values_(count) {}

void QuadDescriber::follow_steps(int row) {
  const int y = quad_side_ * row;
  if (std::exchange(step_row_, y >> plane_.step_shift) == y >> plane_.step_shift) return;
  const int quads_in_square = (1 << plane_.step_shift) / quad_side_;
  for (int i = 0, end = 0; i < count_; i = end) {
    end = std::min(round_up(left_ + i + 1, quads_in_square) - left_, count_);
    const int step = plane_.step_at(quad_side_ * (left_ + i), y);
    std::fill(gains_.data() + 2 * i, gains_.data() + 2 * end,
              static_cast<int16_t>(std::min((3 << 23) / step, INT16_MAX)));
    std::fill(scales_.data() + 2 * i, scales_.data() + 2 * end, static_cast<int16_t>(std::min(step / 4, INT16_MAX)));
    std::fill(step_values_.data() + i, step_values_.data() + end,
              word_of(0, step_value(plane_.step_code_at(quad_side_ * (left_ + i), y)), 0, 0));
  }
}

const int16_t* QuadDescriber::scales(int row) {
  follow_steps(row);
  return scales_.data();
}

template <int kQuadsInCell>
void QuadDescriber::describe_cells(int row, Window<Word> out) const {
  constexpr Word kMark = 32;
  const Plane<Cell>& cells = plane_.cells;
  const int y = row / kQuadsInCell;
  const int first = left_ / kQuadsInCell;
  const int count = count_ / kQuadsInCell;
  const Cell* __restrict const line = cells[y] + first;
  const Cell* __restrict const below = cells[std::min(y + 1, cells.height() - 1)] + first;
  const Word top_mark = row % kQuadsInCell == 0 ? word_of(0, kMark, 0, 0) : 0;
  const Word bottom_mark = (row + 1) % kQuadsInCell == 0 && y + 1 < cells.height() ? word_of(0, kMark, 0, 0) : 0;
  const Word usual_facts = word_of(24, 0, 48, 32 + 16 * plane_.guide_count);
  const Word* __restrict const steps = step_values_.data();
  Word* __restrict const shapes = out[0];
  Word* __restrict const facts = out[1];
  // It has no branch, so that compilers give it to SIMD.
  const auto describe_cell = [&](int x, Word next_starts) {
    const Cell& cell = line[x];
    const auto flag = [](const bool& value) { return Word{std::bit_cast<uint8_t>(value)}; };
    const Word shape = word_of(kMiddleValue, kMiddleValue, 16 * cell.log2_width, 16 * cell.log2_height) +
                       (bottom_mark & (0 - flag(below[x].starts_block[1]))) -
                       (top_mark & (0 - flag(cell.starts_block[1])));
    for (int i = 0; i < kQuadsInCell; ++i) {
      shapes[kQuadsInCell * x + i] =
          shape - (i == 0 ? kMark * flag(cell.starts_block[0]) : 0) + (i == kQuadsInCell - 1 ? kMark * next_starts : 0);
      facts[kQuadsInCell * x + i] =
          usual_facts + steps[kQuadsInCell * x + i] +
          word_of(12 * cell.energy, 0, 32 * int{cell.mode < kAngles}, 24 * static_cast<int>(cell.guidance));
    }
  };
  const int inner = std::min(count, cells.width() - first - 1);
  for (int x = 0; x < inner; ++x) describe_cell(x, std::bit_cast<uint8_t>(line[x + 1].starts_block[0]));
  if (inner < count) describe_cell(inner, 0);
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
  const DiffusionSources sources(plane, pool);
  const Size quads = sources.quads();
  SamplePlane changes = SamplePlane::unset(2 * quads.width, 2 * quads.height, kMargin, pool.buffers());
  // Each band repeats some rows of its neighbours' work, so there are no more of them than threads.
  constexpr int kLeastBand = 32;
  const int band = std::max(ceil_div(quads.height, pool.threads()), kLeastBand);
  pool.parallel_for(ceil_div(quads.height, band), [&](int i) {
    diffuse_band(sources, network, i * band, std::min((i + 1) * band, quads.height), changes, pool.buffers());
  });
  if (plane.is_chroma() != 0) changes.extend_edges();
  return changes;
}

void for_each_change(const SamplePlane& changes, const SamplePlane& plane, ThreadPool& pool,
                     const std::function<void(int, ConstSamples)>& visit) {
  const bool is_halved = changes.width() < plane.width();
  pool.parallel_for(ceil_div(plane.height(), kSuperblock), [&](int band) {
    SamplePlane enlarged = SamplePlane::unset(is_halved ? plane.width() : 0, kCell);
    for (int y = band * kSuperblock; y < std::min((band + 1) * kSuperblock, plane.height()); y += kCell) {
      if (is_halved) network_kernels().enlarge(changes.at(0, y / 2), enlarged.at(0, 0), {changes.width(), kCell / 2});
      visit(y, is_halved ? enlarged.at(0, 0) : changes.at(0, y));
    }
  });
}

}  // namespace gfc
