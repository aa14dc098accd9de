// A block's coefficients are coded from the last one down, a diagonal at a time. A state machine, driven
// by the levels' parity, gives each coefficient one of two interleaved quantisers. In memory a level is kept as
// its coefficient in steps, which needs no state to be understood.
#pragma once

#include <cstring>

#include "entropy/bins.h"
#include "tools/block/block.h"

namespace gfc {

// The columns that a diagonal (x + y) has within a block.
struct Diagonal {
  Diagonal(Size size, int diagonal)
      : low(std::max(diagonal - size.height + 1, 0)), high(std::min(diagonal, size.width - 1)) {}
  int low;
  int high;
};

// Calls visit(diagonal, low, high) in coding order. Within a diagonal, the columns are coded from `high` down to `low`.
template <class Visit>
void scan_diagonals(Size size, int last_x, int last_y, Visit visit) {
  for (int d = last_x + last_y; d >= 0; --d) {
    const Diagonal diagonal(size, d);
    visit(d, diagonal.low, d == last_x + last_y ? last_x : diagonal.high);
  }
}

// Quantiser 0 has the even multiples of the step, and quantiser 1 the odd ones and zero.
constexpr int steps_of(int magnitude, int quantiser) { return 2 * magnitude - (quantiser & int{magnitude != 0}); }
inline int magnitude_of(int steps) { return (std::abs(steps) + 1) >> 1; }

// The corner of a block that holds all diagonals up to `diagonal`, in whole cells.
inline Size corner_up_to(Size size, int diagonal) {
  const int side = round_up(diagonal + 1, kCell);
  return {std::min(size.width, side), std::min(size.height, side)};
}

// Of a coded block, the rows of that corner are in use at their whole width, with zeros beyond the last level.
inline int levels_in_use(Size size, const Block& block) {
  return size.width * corner_up_to(size, block.last_x + block.last_y).height;
}

// The DCT of a picture that is known before the block, and whose strong frequencies tend to be the block's:
// the previous plane (less its prediction, if it has one), or else the view's prediction.
class GuideSpectrum {
 public:
  // Does nothing if an earlier call, which must be for the same block, covered the corner.
  void measure(const Part& part, const Rect& rect, Size corner);
  // 0 to 9.
  int strength(int x, int y) const {
    if (width_ == 0) return 0;
    return std::min(bit_length(static_cast<uint32_t>((std::abs(coefficients_.values[y * width_ + x]) * scale_) >> 24)),
                    9);
  }
  // Only once it is measured.
  int quarter_steps(int x, int y) const {
    return static_cast<int>(round_shift(coefficients_.values[y * width_ + x] * scale_, 24));
  }

 private:
  BlockMatrix coefficients_;
  int width_ = 0;
  int height_ = 0;
  int64_t scale_ = 0;
};

// The rows of weights for one level. Bin i takes entry min(i, 3) of each shared row, and min(i, 7) of `close`.
struct LevelRows {
  Weight* close[2];  // For each quantiser.
  std::array<Weight*, 6> shared;
  int close_sum;

  int escape_bits() const { return std::max(bit_length(close_sum) - 5, 1); }
};

// The sizes of the levels that are already coded, by diagonal and column.
class Magnitudes {
 public:
  static constexpr int kStride = kSuperblock + 8;

  explicit Magnitudes(int last_diagonal) { std::memset(values_, 0, sizeof(values_[0]) * (last_diagonal + kReach + 1)); }

  struct Sums {
    int nearest;
    int near;
    int far;
  };

  int16_t* diagonal(int d) { return values_[d] + 1; }

  // Over earlier diagonals. No size is above 255.
  [[gnu::always_inline]] static Sums around(const int16_t* place) {
    const Window<const int16_t> m{place, kStride};
    uint64_t fours[2];
    for (int i = 0; i < 2; ++i) std::memcpy(&fours[i], m[3 + i], sizeof(fours[i]));
    const int nearest = m[1][0] + m[1][1];
    return {nearest, 2 * nearest + m[2][0] + m[2][1] + m[2][2],
            static_cast<int>((fours[0] + fours[1]) * 0x0001000100010001 >> 48) + m[4][4] + m[1][-1] + m[1][2]};
  }

 private:
  static constexpr int kReach = 4;
  int16_t values_[2 * kSuperblock + kReach][kStride];
};

// 0 along the top of a block, 2 on its main diagonal, and 4 along its left side.
constexpr int direction_of(int x, int y) { return 2 + int{x < y} - int{x > y} + int{x == 0} - int{y == 0}; }

class LevelContexts {
 public:
  LevelContexts(const Part& part, const Site& site, const Block& block, const GuideSpectrum& guide,
                Magnitudes& magnitudes)
      : guide_(guide),
        magnitudes_(magnitudes),
        progress_scale_((8 << 16) / (block.last_x + block.last_y + 1)),
        first_(part.model.level_first[part.plane.is_chroma()]),
        close_(part.model.level_close[part.plane.is_chroma()]),
        far_(part.model.level_far[part.plane.is_inter()]),
        position_(part.model.level_position[part.plane.kind()][site.area_class() / 2]),
        progress_(part.model.level_progress[capped_bucket((block.last_x + block.last_y) / 2, 8)]),
        by_guide_(part.model.level_guide[std::max(part.plane.kind() - 1, 0)]),
        direction_(part.model.level_direction[mode_sector(block.predictor.mode)]),
        activity_(part.model.level_activity[part.plane.is_chroma()][site.activity()]) {}

  // The calls below are for the latest diagonal.
  void start_diagonal(int diagonal) {
    diagonal_ = diagonal;
    sizes_ = magnitudes_.diagonal(diagonal);
    position_row_ = position_[std::min<int>(kClasses[diagonal].bucket, 9)];
    progress_row_ = progress_[diagonal * progress_scale_ >> 16];
  }

  [[gnu::always_inline]] LevelRows rows(int x) const {
    const auto [nearest, near, far] = Magnitudes::around(sizes_ + x);
    const int close = near + sizes_[x + 1];
    const Classes& of_close = kClasses[std::min<int>(close, kClasses.size() - 1)];
    const int y = diagonal_ - x;
    return {{close_[0][of_close.close], close_[1][of_close.close]},
            {position_row_, progress_row_, far_[std::min(nearest, 3)][kClasses[std::min(far, bucket_start(11))].bucket],
             by_guide_[guide_.strength(x, y)][of_close.is_busy], direction_[direction_of(x, y)],
             activity_[of_close.activity]},
            close};
  }

  void note(int x, int magnitude) { sizes_[x] = static_cast<int16_t>(std::min(magnitude, 255)); }

  // The last level has no neighbours, and is not zero.
  Weight* first_row(int diagonal) const { return first_[capped_bucket(diagonal, 9)]; }

 private:
  struct Classes {
    uint8_t bucket;
    uint8_t close;
    uint8_t is_busy;
    uint8_t activity;
  };
  // By a sum of sizes. Beyond the last, none changes.
  static constexpr auto kClasses = [] {
    std::array<Classes, 4 + bucket_start(15) + 1> classes{};
    for (int sum = 0; sum < std::ssize(classes); ++sum) {
      classes[sum] = {static_cast<uint8_t>(bucket_of(sum)),
                      static_cast<uint8_t>(sum < 8 ? sum : bucket_of(sum - 4) + 4), static_cast<uint8_t>(sum > 2),
                      static_cast<uint8_t>(std::min((sum + 3) / 4, 2))};
    }
    return classes;
  }();

  const GuideSpectrum& guide_;
  Magnitudes& magnitudes_;
  int progress_scale_;
  Weight (*first_)[4];
  Weight (*close_)[20][8];
  Weight (*far_)[12][4];
  Weight (*position_)[4];
  Weight (*progress_)[4];
  Weight (*by_guide_)[2][4];
  Weight (*direction_)[4];
  Weight (*activity_)[4];
  int diagonal_ = 0;
  int16_t* sizes_ = nullptr;
  Weight* position_row_ = nullptr;
  Weight* progress_row_ = nullptr;
};

// Exp-Golomb, with `bits` even bins after a first zero.
template <class Coder>
int code_escape(Coder& coder, int value, int bits) {
  int start = 0;
  while (start <= kMaxLevel && coder.even_bin(value >= start + (1 << bits))) start += 1 << bits++;
  return start + code_bits(coder, value - start, bits);
}

template <class Coder>
int code_last_diagonal(Coder& coder, const Part& part, const Site& site, int diagonal) {
  Model& m = part.model;
  const int kind = part.plane.kind();
  return code_number(coder, "last_diagonal", diagonal, site.rect.width + site.rect.height - 2, [&](bool more, int i) {
    return site.bin(coder, more, m.last_border[kind % 2][site.area_class() / 3][site.border.activity()][i],
                    m.last_size[kind][site.area_class()][i], m.last_activity[kind & 1][site.activity()][i],
                    m.last_hint[std::max(kind - 1, 0)][site.hint.energy][i]);
  });
}

// The half of the diagonal, then the distance from that half's end.
template <class Coder>
int code_last_column(Coder& coder, const Part& part, const Site& site, int mode, int last_diagonal, int x) {
  const Diagonal diagonal(site.size(), last_diagonal);
  if (diagonal.low == diagonal.high) return diagonal.low;
  Model& m = part.model;
  const int middle = (diagonal.low + diagonal.high) / 2;
  const int sector = mode_sector(mode);
  const bool right = coder.bin(x > middle, m.last_side_mode[part.plane.is_chroma()][sector],
                               m.last_side_shape[site.shape_class()][std::min(diagonal.high - diagonal.low, 3) - 1]);
  const int limit = right ? diagonal.high - middle - 1 : middle - diagonal.low;
  const int offset =
      code_number(coder, "last_offset", right ? diagonal.high - x : x - diagonal.low, limit, [&](bool more, int i) {
        return coder.bin(more, m.last_offset[bit_length(limit)][i],
                         m.last_offset_mode[sector][right ? 1 : 0][std::min(i, 1)]);
      });
  return right ? diagonal.high - offset : diagonal.low + offset;
}

// Returns the diagonal.
template <class Coder>
int code_last(Coder& coder, const Part& part, const Site& site, Block& block) {
  const int diagonal = code_last_diagonal(coder, part, site, block.last_x + block.last_y);
  block.last_x = code_last_column(coder, part, site, block.predictor.mode, diagonal, block.last_x);
  block.last_y = diagonal - block.last_x;
  return diagonal;
}

}  // namespace gfc
