// A level's contexts depend on the path that leads to it. The trellis takes them from an estimate of
// the levels instead, which makes all states share their rates; a second pass starts from the first's result.
#include "tools/block/enc/trellis.h"

#include <cmath>
#include <limits>

#include "base/scratch.h"
#include "entropy/enc/bin_writer.h"
#include "kernels/enc/trellis_kernels.h"
#include "tools/block/light_levels.h"

namespace gfc {
namespace {

// In steps: the trellis begins at a coefficient this large, and a path may begin at one nearly as large.
constexpr float kLeastLast = 1.3F;
constexpr float kLeastStart = 1.2F;
constexpr float kEstimateRounding = 0.48F;
constexpr int kMostStarts = 12;
// No path begins after one that began this much dearer than the best in its state.
constexpr float kHopelessBits = 10;
// A light level that is not zero takes a little less than its own bits: its sign may be predicted, and it tells the
// levels after it of their scale. As the logits of the first unary bins.
constexpr int kContextGains[] = {12000, 8000};
// Typical bits among a block's highest frequencies, and how far a sum of them may be wrong.
constexpr float kLevelBits = 6;
constexpr float kZeroBits = 0.1F;
constexpr float kDoubtBits = 2;

constexpr float kInfinity = std::numeric_limits<float>::infinity();
constexpr int kMostLevels = kSuperblock * kSuperblock;

// Each of the two kinds of rates gives a LevelRun its logits, and prices the level at which a path begins.
class BinaryRates {
 public:
  BinaryRates(LevelSearch& search, const Block& block, Magnitudes& estimates)
      : contexts_(search.part, search.site, block, search.guide, estimates) {
    search.guide.measure(search.part, search.site.rect, corner_up_to(search.site.size(), block.last_x + block.last_y));
  }

  void start_diagonal(int diagonal) { contexts_.start_diagonal(diagonal); }

  void describe(int x, int /*y*/, const int16_t* /*place*/, LevelRun& run, int i) {
    const LevelRows rows = contexts_.rows(x);
    WeightRow shared{};
    for (const Weight* row : rows.shared) shared += load_row(row);
    for (int q = 0; q < 2; ++q)
      store_row(shared + load_row(rows.close[q]), reinterpret_cast<Weight*>(run.logits[q][i]));
    store_row(shared, shared_[i]);
    run.later_logits[i] = static_cast<int32_t>(shared[3] + rows.close[0][5]);
    run.close_sums[i] = rows.close_sum;
  }

  float first_bits(int x, int y, int i, int magnitude) const {
    const Weight* own = contexts_.first_row(x + y);
    return bits_of([&](BinCounter& counter) {
      for (int bin = 1; bin < std::min(magnitude + 1, kUnaryLevels); ++bin)
        counter.bin(magnitude > bin, shared_[i][std::min(bin, 3)], own[std::min(bin, 3)]);
      if (magnitude >= kUnaryLevels) code_escape(counter, magnitude - kUnaryLevels, 1);
    });
  }

 private:
  LevelContexts contexts_;
  alignas(64) Weight shared_[LevelRun::kLength][4];
};

class LightRates {
 public:
  LightRates(LevelSearch& search, const Block& block, Magnitudes& /*estimates*/)
      : contexts_(search.part, search.site, block), ladders_(ladders().data()) {}

  void start_diagonal(int diagonal) { base_ = SizeContexts::sum(contexts_.of_diagonal(diagonal)); }

  void describe(int x, int y, const int16_t* place, LevelRun& run, int i) const {
    const Ladder& ladder = ladders_[scale_of(base_ + SizeContexts::sum(contexts_.of_place(place, x, y)))];
    for (int q = 0; q < 2; ++q) std::memcpy(run.logits[q][i], ladder.logits[q], sizeof(ladder.logits[q]));
    run.later_logits[i] = ladder.later_logit;
    run.close_sums[i] = ladder.close_sum;
  }

  float first_bits(int x, int y, int /*i*/, int magnitude) const {
    const Weight sum = SizeContexts::sum(contexts_.of_diagonal(x + y)) + SizeContexts::sum(contexts_.of_last(x, y));
    return bits_of([&](BinCounter& c) { code_size(c, kSizeDistributions[scale_of(sum)][0], 1, magnitude); });
  }

 private:
  // The unary code that comes nearest to the distributions of one scale.
  struct Ladder {
    int32_t logits[2][4];
    int32_t later_logit;
    int32_t close_sum;
  };

  static Ladder ladder_of(const std::array<SizeDistribution, 2>& distributions) {
    const auto from = [&](int quantiser, int size) {
      const SizeDistribution& distribution = distributions[quantiser];
      const int symbol = distribution.symbol_of(size);
      const double within = size == 0 ? 0 : std::ldexp(size - distribution.least_size(symbol), -distribution.shift);
      return (1 << kSymbolBits) - std::lerp(distribution.starts[symbol], distribution.starts[symbol + 1], within);
    };
    const auto logit = [](double chance) { return static_cast<int32_t>(65536 * std::log(chance / (1 - chance))); };
    const int escape = distributions[0].least_size(SizeDistribution::kEscape);
    Ladder ladder{{}, logit(std::pow(from(0, escape) / from(0, 4), 1.0 / (escape - 4))), 48 << distributions[0].shift};
    for (int q = 0; q < 2; ++q) {
      for (int bin = 0; bin < 4; ++bin) ladder.logits[q][bin] = logit(from(q, bin + 1) / from(q, bin));
    }
    for (auto& logits : ladder.logits) {
      for (size_t bin = 0; bin < std::size(kContextGains); ++bin) logits[bin] += kContextGains[bin];
    }
    return ladder;
  }

  static const std::array<Ladder, kSizeScales>& ladders() {
    static const auto all = [] {
      std::array<Ladder, kSizeScales> result{};
      std::ranges::transform(kSizeDistributions, result.begin(), ladder_of);
      return result;
    }();
    return all;
  }

  SizeContexts contexts_;
  const Ladder* ladders_;
  Weight base_ = 0;
};

template <const auto& kNext, class Rates>
class Trellis {
 public:
  Trellis(LevelSearch& search, const Quantiser& quantiser, int mode)
      : search_(search), mode_(mode), error_weight_(quantiser.step * quantiser.step / quantiser.lambda) {
    costs_.fill(kInfinity);
  }

  // size_at(x, y) is a coefficient's magnitude in steps, and estimate_at(x, y, size) a guess at its level's.
  template <class SizeAt, class EstimateAt>
  void run(const Block& block, const SizeAt& size_at, const EstimateAt& estimate_at) {
    Magnitudes estimates(block.last_x + block.last_y);
    Rates rates(search_, block, estimates);
    const int width = search_.site.rect.width;
    int waiting = 0;
    scan_diagonals(search_.site.size(), block.last_x, block.last_y, [&](int d, int low, int high) {
      rates.start_diagonal(d);
      int16_t* const sizes = estimates.diagonal(d);
      for (int x = high; x >= low; --x) {
        const float size = size_at(x, d - x);
        rates.describe(x, d - x, sizes + x, run_, waiting);
        run_.sizes[waiting] = size;
        places_[count_ + waiting] = static_cast<uint16_t>((d - x) * width + x);
        sizes[x] = static_cast<int16_t>(std::min(estimate_at(x, d - x, size), 255));
        if (++waiting == LevelRun::kLength) advance(rates, std::exchange(waiting, 0));
      }
    });
    if (waiting > 0) advance(rates, waiting);
  }

  // Writes the levels of the best path, with the signs of the coefficients, and returns its cost.
  float finish(const float* coefficients, Block& block, BlockMatrix& levels) {
    int state = static_cast<int>(std::ranges::min_element(costs_) - costs_.begin());
    const float cost = costs_[state];
    if (cost == kInfinity) return cost;
    std::fill_n(levels.values, levels_in_use(search_.site.size(), block), 0);
    const auto write = [&](int i, int steps) {
      const int negative = std::bit_cast<int32_t>(coefficients[places_[i]]) >> 31;
      levels.values[places_[i]] = (steps ^ negative) - negative;
    };
    int i = count_ - 1;
    for (const Start* start = starts_ + start_count_ - 1;; --start) {
      for (; i > start->index; --i) {
        const int parity = static_cast<int>(odd_[i] >> state) & 1;
        state = kBefore[state][parity];
        write(i, steps_of(magnitudes_[2 * (state & 1) + parity][i], state & 1));
      }
      if (start->state != state) continue;
      write(i, 2 * start->magnitude);
      std::tie(block.last_x, block.last_y) = place_of(i);
      return cost;
    }
  }

 private:
  static constexpr int kStates = std::size(kNext);
  static constexpr bool kIsWide = kStates == std::size(kWideNextState);
  // For each state and parity, the state before it.
  static constexpr auto kBefore = [] {
    std::array<std::array<uint8_t, 2>, kStates> before{};
    for (int state = 0; state < kStates; ++state) {
      for (int parity = 0; parity < 2; ++parity) before[kNext[state][parity]][parity] = static_cast<uint8_t>(state);
    }
    return before;
  }();

  // A path that begins at a coefficient, and is the cheapest into its state.
  struct Start {
    int index;
    int state;
    int magnitude;
  };

  std::pair<int, int> place_of(int index) const {
    return {places_[index] & (search_.site.rect.width - 1), places_[index] >> search_.site.log2_width};
  }

  // Takes the states through the run.
  void advance(const Rates& rates, int count) {
    const int padded = round_up(count, LevelRun::kGroup);
    // The kernel reads whole groups. Leftovers in them could be slow to compute with.
    for (int i = count; i < padded; ++i) {
      run_.sizes[i] = 0;
      run_.later_logits[i] = run_.close_sums[i] = 0;
      for (auto& logits : run_.logits) std::ranges::fill(logits[i], 0);
    }
    trellis_kernels().price_levels(run_, padded, error_weight_, {magnitudes_[0] + count_, std::ssize(magnitudes_[0])});
    int done = 0;
    const auto catch_up = [&](int end) {
      if constexpr (kIsWide) {
        trellis_kernels().advance_wide_states(costs_.data(), run_, done, end - done, odd_ + count_ + done);
      } else {
        trellis_kernels().advance_states(costs_.data(), run_, done, end - done, odd_ + count_ + done);
      }
      done = end;
    };
    for (int i = 0; i < count && tries_left_ > 0; ++i) {
      if (run_.sizes[i] <= kLeastStart) continue;
      catch_up(i + 1);
      try_start(rates, i);
    }
    catch_up(count);
    count_ += count;
  }

  void try_start(const Rates& rates, int i) {
    --tries_left_;
    const float size = run_.sizes[i];
    const int magnitude = std::max(static_cast<int>(size / 2 + 0.45F), 1);
    const int state = kNext[0][magnitude & 1];
    const auto [x, y] = place_of(count_ + i);
    const auto value = static_cast<float>(2 * magnitude);
    float cost = value * (value - 2 * size) * error_weight_ + rates.first_bits(x, y, i, magnitude) + 1;
    if (cost < costs_[state]) cost += search_.bits_of_last(mode_, x, y);
    if (cost > costs_[state] + kHopelessBits) tries_left_ = 0;
    if (cost >= costs_[state]) return;
    costs_[state] = cost;
    starts_[start_count_++] = {count_ + i, state, magnitude};
  }

  alignas(64) std::array<float, kStates> costs_;
  LevelRun run_;
  LevelSearch& search_;
  int mode_;
  float error_weight_;
  int count_ = 0;
  int tries_left_ = kMostStarts;
  int start_count_ = 0;
  Start starts_[kMostStarts];
  uint16_t places_[kMostLevels];
  int32_t magnitudes_[4][kMostLevels + LevelRun::kGroup];
  std::conditional_t<kIsWide, uint64_t, uint8_t> odd_[kMostLevels];
};

// The diagonal beyond which the few large coefficients are unlikely to pay for the zeros between them, or -1.
int last_promising_diagonal(const float* coefficients, Size size, const Quantiser& quantiser) {
  const int count = size.width + size.height - 1;
  float gains[2 * kSuperblock];
  std::fill_n(gains, count, 0);
  trellis_kernels().add_diagonal_gains(coefficients, size, 1 / quantiser.lambda, kLevelBits, gains);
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

template <const auto& kNext, class Rates>
float search_levels(LevelSearch& search, const Quantiser& quantiser, const float* coefficients, int passes,
                    Block& block, BlockMatrix& levels) {
  const Size size = search.site.size();
  const Window<const float> in{coefficients, size.width};
  if (!find_last(in, size, quantiser, block)) return kInfinity;
  const float per_step = 1 / quantiser.step;
  float cost = 0;
  for (int pass = 0; pass < passes && cost != kInfinity; ++pass) {
    const Scratch<Trellis<kNext, Rates>> trellis(search, quantiser, block.predictor.mode);
    trellis->run(
        block, [=](int x, int y) { return std::abs(in[y][x]) * per_step; },
        [=, out = levels.rows(size.width)](int x, int y, float steps) {
          return pass == 0 ? static_cast<int>(steps / 2 + kEstimateRounding) : magnitude_of(out[y][x]);
        });
    cost = trellis->finish(coefficients, block, levels);
  }
  return cost;
}

}  // namespace

float LevelSearch::choose(const Quantiser& quantiser, const float* coefficients, int passes, Block& block,
                          BlockMatrix& levels) {
  const auto search = part.plane.is_learned           ? search_levels<kWideNextState, LightRates>
                      : part.plane.has_light_levels() ? search_levels<kNextState, LightRates>
                                                      : search_levels<kNextState, BinaryRates>;
  return search(*this, quantiser, coefficients, passes, block, levels);
}

float LevelSearch::bits_of_last(int mode, int x, int y) {
  float& of_diagonal = bits_of_bucket_[bucket_of(x + y)];
  if (of_diagonal == 0) of_diagonal = bits_of([&](BinCounter& c) { code_last_diagonal(c, part, site, x + y); });
  return of_diagonal + bits_of([&](BinCounter& c) { code_last_column(c, part, site, mode, x + y, x); });
}

}  // namespace gfc
