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

constexpr float kInfinity = std::numeric_limits<float>::infinity();
constexpr int kMostLevels = kSuperblock * kSuperblock;

// The cheapest path into each state of a machine. A level's four branches are by 2 * quantiser + parity.
template <const auto& kNext>
class Survivors {
 public:
  static constexpr int kStates = std::size(kNext);
  // For each state and parity, the state before it.
  static constexpr auto kBefore = [] {
    std::array<std::array<uint8_t, 2>, kStates> before{};
    for (int state = 0; state < kStates; ++state) {
      for (int parity = 0; parity < 2; ++parity) before[kNext[state][parity]][parity] = static_cast<uint8_t>(state);
    }
    return before;
  }();

  Survivors() { costs_.fill(kInfinity); }

  // The caller fills these in, and then calls advance().
  float* branches() { return waiting_[count_ - done_]; }

  void advance() {
    if (++count_ - done_ == kMostWaiting) catch_up();
  }

  std::array<float, kStates>& costs() {
    if (done_ < count_) catch_up();
    return costs_;
  }

  int parity(int level, int state) const { return static_cast<int>(odd_[level] >> state) & 1; }

 private:
  static constexpr bool kIsWide = kStates == std::size(kWideNextState);
  static constexpr int kMostWaiting = kIsWide ? 64 : 1;

  void catch_up() {
    if constexpr (kIsWide) {
      search_kernels().advance_states(costs_.data(), waiting_, odd_ + done_, count_ - done_);
    } else {
      std::array<float, kStates> next;
      unsigned odd = 0;
#pragma GCC unroll 8
      for (int state = 0; state < kStates; ++state) {
        const auto [even_from, odd_from] = kBefore[state];
        const float by_even = costs_[even_from] + waiting_[0][2 * (even_from & 1)];
        const float by_odd = costs_[odd_from] + waiting_[0][2 * (odd_from & 1) + 1];
        next[state] = std::min(by_even, by_odd);
        // The lower state wins a tie.
        odd |= ((odd_from < even_from ? by_odd <= by_even : by_odd < by_even) ? 1U : 0U) << state;
      }
      costs_ = next;
      odd_[done_] = static_cast<uint8_t>(odd);
    }
    done_ = count_;
  }

  alignas(64) std::array<float, kStates> costs_;
  int count_ = 0;
  int done_ = 0;
  float waiting_[kMostWaiting][4];
  std::conditional_t<kIsWide, uint64_t, uint8_t> odd_[kMostLevels];
};

struct Column {
  uint8_t x;
  uint8_t y;
  int16_t start;      // The state whose path begins here, or -1.
  int magnitudes[4];  // For each branch.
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

template <const auto& kNext>
class Trellis {
 public:
  Trellis(const Part& part, const Site& site, const Quantiser& quantiser, int mode)
      : part_(part), site_(site), mode_(mode), error_weight_(quantiser.step * quantiser.step / quantiser.lambda) {}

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
    column.start = -1;
    float* const branches = survivors_.branches();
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
    survivors_.advance();
    if (starts_ < kMostStarts && size > kLeastStart)
      try_start(size, Rates(shared, contexts.first_row(x + y), 3, 1, 1), column);
  }

  // Writes the magnitudes of the best path, and returns its cost.
  float finish(Block& block, Matrix magnitudes) {
    const auto& costs = survivors_.costs();
    int state = static_cast<int>(std::min_element(costs.begin(), costs.end()) - costs.begin());
    const float cost = costs[state];
    if (cost == kInfinity) return cost;
    for (int i = count_ - 1;; --i) {
      const Column* column = &columns_[i];
      if (column->start == state) {
        magnitudes[column->y][column->x] = column->first_magnitude;
        block.last_x = column->x;
        block.last_y = column->y;
        return cost;
      }
      const int parity = survivors_.parity(i, state);
      state = Survivors<kNext>::kBefore[state][parity];
      magnitudes[column->y][column->x] = column->magnitudes[2 * (state & 1) + parity];
    }
  }

 private:
  float error_change(float size, int magnitude, int quantiser) const {
    const auto value = static_cast<float>(std::max(2 * magnitude - quantiser, 0));
    return value * (value - 2 * size) * error_weight_;
  }

  void try_start(float size, Rates rates, Column& column) {
    ++starts_;
    const int magnitude = std::max(static_cast<int>(size / 2 + 0.45F), 1);
    const int state = kNext[0][magnitude & 1];
    float& best = survivors_.costs()[state];
    float cost = rates.bits(magnitude) + error_change(size, magnitude, 0);
    if (cost >= best) return;
    cost += bits_of([&](BinCounter& counter) {
      const int diagonal = code_last_diagonal(counter, part_, site_, column.x + column.y);
      code_last_column(counter, part_, site_, mode_, diagonal, column.x);
    });
    if (cost >= best) return;
    best = cost;
    column.start = static_cast<int16_t>(state);
    column.first_magnitude = magnitude;
  }

  const Part& part_;
  const Site& site_;
  int mode_;
  float error_weight_;
  Survivors<kNext> survivors_;
  int count_ = 0;
  int starts_ = 0;
  Column columns_[kMostLevels];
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

template <const auto& kNext>
float search_levels(const Part& part, const Site& site, GuideSpectrum& guide, const Quantiser& quantiser,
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
    Trellis<kNext> trellis(part, site, quantiser, block.predictor.mode);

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

}  // namespace

float choose_levels(const Part& part, const Site& site, GuideSpectrum& guide, const Quantiser& quantiser,
                    const float* coefficients, int passes, Block& block, BlockMatrix& levels) {
  const auto search = part.plane.is_learned ? search_levels<kWideNextState> : search_levels<kNextState>;
  return search(part, site, guide, quantiser, coefficients, passes, block, levels);
}

}  // namespace gfc
