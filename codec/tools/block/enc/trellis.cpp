// A level's contexts depend on the path that leads to it. The trellis takes them from an estimate of
// the levels instead, which makes all states share their rates; a second pass starts from the first's result.
#include "tools/block/enc/trellis.h"

#include <cmath>
#include <limits>

#include "entropy/enc/bin_writer.h"

namespace gfc {
namespace {

// In steps: the trellis begins at a coefficient this large, and a path may begin at one nearly as large.
constexpr float kLeastLast = 1.3F;
constexpr float kLeastStart = 1.2F;
constexpr float kEstimateRounding = 0.48F;
// Below this, a level is 0, 1 or 2.
constexpr float kSmall = 3.5F;
constexpr int kMostStarts = 12;
// Typical bits among a block's highest frequencies, and how far a sum of them may be wrong.
constexpr float kLevelBits = 6;
constexpr float kZeroBits = 0.1F;
constexpr float kDoubtBits = 2;

constexpr int kStates = std::size(kNextState);
constexpr float kInfinity = std::numeric_limits<float>::infinity();

// The two branches that enter each state: where they come from, and 2 * quantiser + parity.
struct Entry {
  int from;
  int branch;
};
constexpr auto kEntries = [] {
  std::array<std::array<Entry, 2>, kStates> entries{};
  std::array<int, kStates> count{};
  for (int state = 0; state < kStates; ++state) {
    for (int parity = 0; parity < 2; ++parity) {
      const int next = kNextState[state][parity];
      entries[next][count[next]++] = {state, 2 * (state & 1) + parity};
    }
  }
  return entries;
}();

struct Column {
  uint8_t x;
  uint8_t y;
  uint8_t second_entry;  // A bit for each state.
  uint8_t starts;        // A bit for each state whose path begins here.
  int magnitudes[4];     // For each branch.
  int first_magnitude;
};

// The bits of magnitudes, asked for in rising order.
class Rates {
 public:
  Rates(const Weight* shared, const Weight* own, int own_last, int least, int escape_bits)
      : shared_(shared), own_(own), own_last_(own_last), escape_bits_(escape_bits), bin_(least) {}

  float bits(int magnitude) {
    for (; bin_ < std::min(magnitude, kUnaryLevels); ++bin_) climbed_ += costs(bin_)[1];
    if (magnitude < kUnaryLevels) return climbed_ + costs(magnitude)[0] + (magnitude > 0 ? 1.0F : 0.0F);
    return climbed_ + 1 + bits_of([&](BinCounter& c) { code_escape(c, magnitude - kUnaryLevels, escape_bits_); });
  }

 private:
  const std::array<float, 2>& costs(int bin) const {
    return kBinCosts[squash_index(shared_[std::min(bin, 3)] + own_[std::min(bin, own_last_)])];
  }

  const Weight* shared_;
  const Weight* own_;
  int own_last_;
  int escape_bits_;
  int bin_;
  float climbed_ = 0;
};

class Trellis {
 public:
  Trellis(const Part& part, const Site& site, const Quantiser& quantiser, int mode)
      : part_(part), site_(site), mode_(mode), error_weight_(quantiser.step * quantiser.step / quantiser.lambda) {
    costs_.fill(kInfinity);
  }

  // `size` is the coefficient's magnitude in steps.
  void add(int x, int y, float size, const LevelContexts& contexts, Magnitudes::Sums sums) {
    const LevelRows rows = contexts.rows(x, y, sums);
    Weight shared[4] = {};
    for (const Weight* row : rows.shared) {
      for (int i = 0; i < 4; ++i) shared[i] += row[i];
    }
    Column& column = columns_[count_++];
    column.x = static_cast<uint8_t>(x);
    column.y = static_cast<uint8_t>(y);
    float branches[4];
    for (int q = 0; q < 2; ++q) {
      if (size < kSmall) {
        // Most coefficients are this small, and too random for a processor to predict tests on them.
        const auto costs = [&](int bin) { return kBinCosts[squash_index(shared[bin] + rows.close[q][bin])]; };
        const float zero = costs(0)[0];
        const float more = costs(0)[1] + 1;
        const float two = more + costs(1)[1] + costs(2)[0] + error_change(size, 2, q);
        branches[2 * q] = std::min(zero, two);
        branches[2 * q + 1] = more + costs(1)[0] + error_change(size, 1, q);
        column.magnitudes[2 * q] = 2 * static_cast<int>(two < zero);
        column.magnitudes[2 * q + 1] = 1;
        continue;
      }
      Rates rates(shared, rows.close[q], 7, 0, rows.escape_bits);
      const int below = static_cast<int>((size + static_cast<float>(q)) / 2);
      for (int magnitude = below; magnitude <= below + 1; ++magnitude) {
        const int branch = 2 * q + (magnitude & 1);
        branches[branch] = rates.bits(magnitude) + error_change(size, magnitude, q);
        column.magnitudes[branch] = magnitude;
      }
    }
    advance(branches, column);
    if (starts_ < kMostStarts && size > kLeastStart)
      try_start(size, Rates(shared, contexts.first_row(x + y), 3, 1, 1), column);
  }

  // Writes the magnitudes of the best path, and returns its cost.
  float finish(Block& block, Matrix magnitudes) const {
    int state = static_cast<int>(std::min_element(costs_.begin(), costs_.end()) - costs_.begin());
    const float cost = costs_[state];
    if (cost == kInfinity) return cost;
    for (const Column* column = columns_ + count_ - 1;; --column) {
      if (((column->starts >> state) & 1) != 0) {
        magnitudes[column->y][column->x] = column->first_magnitude;
        block.last_x = column->x;
        block.last_y = column->y;
        return cost;
      }
      const Entry& entry = kEntries[state][(column->second_entry >> state) & 1];
      magnitudes[column->y][column->x] = column->magnitudes[entry.branch];
      state = entry.from;
    }
  }

 private:
  float error_change(float size, int magnitude, int quantiser) const {
    const auto value = static_cast<float>(std::max(2 * magnitude - quantiser, 0));
    return value * (value - 2 * size) * error_weight_;
  }

  void advance(const float (&branches)[4], Column& column) {
    std::array<float, kStates> next;
    unsigned second_entry = 0;
#pragma GCC unroll 8
    for (int state = 0; state < kStates; ++state) {
      const auto& [a, b] = kEntries[state];
      const float by_first = costs_[a.from] + branches[a.branch];
      const float by_second = costs_[b.from] + branches[b.branch];
      next[state] = std::min(by_first, by_second);
      second_entry |= (by_second < by_first ? 1U : 0U) << state;
    }
    costs_ = next;
    column.second_entry = static_cast<uint8_t>(second_entry);
    column.starts = 0;
  }

  void try_start(float size, Rates rates, Column& column) {
    ++starts_;
    const int magnitude = std::max(static_cast<int>(size / 2 + 0.45F), 1);
    const int state = kNextState[0][magnitude & 1];
    float cost = rates.bits(magnitude) + error_change(size, magnitude, 0);
    if (cost >= costs_[state]) return;
    cost += bits_of([&](BinCounter& counter) {
      const int diagonal = code_last_diagonal(counter, part_, site_, column.x + column.y);
      code_last_column(counter, part_, site_, mode_, diagonal, column.x);
    });
    if (cost >= costs_[state]) return;
    costs_[state] = cost;
    column.starts = static_cast<uint8_t>(1 << state);
    column.first_magnitude = magnitude;
  }

  const Part& part_;
  const Site& site_;
  int mode_;
  float error_weight_;
  std::array<float, kStates> costs_;
  int count_ = 0;
  int starts_ = 0;
  Column columns_[kSuperblock * kSuperblock];
};

// The diagonal beyond which the few large coefficients are unlikely to pay for the zeros between them, or -1.
int last_promising_diagonal(const float* coefficients, Size size, const Quantiser& quantiser) {
  const int count = size.width + size.height - 1;
  float gains[2 * kSuperblock];
  std::fill_n(gains, count, 0);
  search_kernels().add_diagonal_gains(coefficients, size, 1 / quantiser.lambda, kLevelBits, gains);
  int last = -1;
  float balance = 0;  // Against the best diagonal so far.
  for (int d = 0; d < count; ++d) {
    const Diagonal diagonal(size, d);
    balance = std::min(balance + gains[d] - kZeroBits * static_cast<float>(diagonal.high - diagonal.low + 1), 0.0F);
    if (gains[d] > 0 && balance >= -kDoubtBits) last = d;
  }
  return last;
}

// Sets the block's last position to that of the highest promising coefficient, if there is one.
bool find_last(Window<const float> in, Size size, const Quantiser& quantiser, Block& block) {
  for (int d = last_promising_diagonal(in.data, size, quantiser); d >= 0; --d) {
    const Diagonal diagonal(size, d);
    for (int x = diagonal.high; x >= diagonal.low; --x) {
      if (std::abs(in[d - x][x]) <= kLeastLast * quantiser.step) continue;
      block.last_x = x;
      block.last_y = d - x;
      return true;
    }
  }
  return false;
}

}  // namespace

float choose_levels(const Part& part, const Site& site, GuideSpectrum& guide, const Quantiser& quantiser,
                    const float* coefficients, int passes, Block& block, BlockMatrix& levels) {
  const Size size = site.size();
  const Window<const float> in{coefficients, size.width};
  const Matrix out = levels.rows(size.width);
  if (!find_last(in, size, quantiser, block)) return kInfinity;
  guide.measure(part, site.rect, corner_up_to(size, block.last_x + block.last_y));
  const float per_step = 1 / quantiser.step;
  float cost = 0;
  for (int pass = 0; pass < passes; ++pass) {
    const int last_diagonal = block.last_x + block.last_y;
    const LevelContexts contexts(part, site, block.predictor.mode, last_diagonal, guide);
    Magnitudes estimate(corner_up_to(size, last_diagonal));
    Trellis trellis(part, site, quantiser, block.predictor.mode);

    scan_levels(size, block.last_x, block.last_y, [&](int x, int y) {
      const float steps = std::abs(in[y][x]) * per_step;
      trellis.add(x, y, steps, contexts, estimate.around(x, y));
      estimate.set(x, y, pass == 0 ? static_cast<int>(steps / 2 + kEstimateRounding) : out[y][x]);
    });
    cost = trellis.finish(block, out);
    if (cost == kInfinity) return cost;
  }
  scan_levels(size, block.last_x, block.last_y,
              [&](int x, int y) { out[y][x] *= 1 - 2 * static_cast<int>(std::signbit(in[y][x])); });
  return cost;
}

}  // namespace gfc
