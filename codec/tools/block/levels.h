// A block's coefficients are coded from the last one down, a diagonal at a time. A state machine, driven
// by the levels' parity, gives each coefficient one of two interleaved quantisers.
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

// Calls visit(x, y) in coding order.
template <class Visit>
void scan_levels(Size size, int last_x, int last_y, Visit visit) {
  for (int d = last_x + last_y; d >= 0; --d) {
    const Diagonal diagonal(size, d);
    for (int x = d == last_x + last_y ? last_x : diagonal.high; x >= diagonal.low; --x) visit(x, d - x);
  }
}

// The corner of a block that holds all diagonals up to `diagonal`, in whole cells.
inline Size corner_up_to(Size size, int diagonal) {
  const int side = round_up(diagonal + 1, kCell);
  return {std::min(size.width, side), std::min(size.height, side)};
}

// The sizes of the levels that are already coded.
class Magnitudes {
 public:
  struct Sums {
    int nearest;
    int close;
    int far;
  };

  explicit Magnitudes(Size corner) : stride_(corner.width + kReach + 1) {
    std::memset(values_, 0, static_cast<size_t>(stride_) * (corner.height + kReach + 1) + 1);
  }

  void set(int x, int y, int magnitude) {
    values_[(y + 1) * stride_ + x + 1] = static_cast<uint8_t>(std::min(magnitude, 255));
  }

  Sums around(int x, int y) const {
    const Window<const uint8_t> m = Window<const uint8_t>{values_, stride_}.at(x + 1, y + 1);
    const int nearest = m[0][1] + m[1][0];
    return {
        nearest, 2 * nearest + m[0][2] + m[1][1] + m[2][0] + m[-1][1],
        m[0][3] + m[1][2] + m[2][1] + m[3][0] + m[-1][2] + m[2][-1] + m[0][4] + m[2][2] + m[4][0] + m[1][3] + m[3][1]};
  }

 private:
  static constexpr int kReach = 4;
  int stride_;
  uint8_t values_[(kSuperblock + kReach + 1) * (kSuperblock + kReach + 1) + 1];
};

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
  static constexpr int kShared = 6;
  Weight* close[2];  // For each quantiser.
  Weight* shared[kShared];
  int escape_bits;
};

class LevelContexts {
 public:
  LevelContexts(const Part& part, const Site& site, int mode, int last_diagonal, const GuideSpectrum& guide)
      : model_(part.model),
        guide_(guide),
        chroma_(part.plane.is_chroma()),
        kind_(part.plane.kind()),
        size_class_(site.area_class() / 2),
        sector_(mode_sector(mode)),
        activity_(site.activity()),
        last_class_(capped_bucket(last_diagonal / 2, 8)),
        progress_scale_((8 << 16) / (last_diagonal + 1)) {}

  LevelRows rows(int x, int y, Magnitudes::Sums sums) const {
    Model& m = model_;
    const int close = close_class(sums.close);
    const int direction = x == y ? 2 : x > y ? (y == 0 ? 0 : 1) : (x == 0 ? 4 : 3);
    return {{m.level_close[chroma_][0][close], m.level_close[chroma_][1][close]},
            {m.level_far[kind_ / 2][std::min(sums.nearest, 3)][capped_bucket(sums.far, 11)],
             m.level_position[kind_][size_class_][capped_bucket(x + y, 9)],
             m.level_progress[last_class_][std::min((x + y) * progress_scale_ >> 16, 7)],
             m.level_guide[std::max(kind_ - 1, 0)][guide_.strength(x, y)][sums.close > 2 ? 1 : 0],
             m.level_direction[sector_][direction],
             m.level_activity[chroma_][activity_][std::min((sums.close + 3) / 4, 2)]},
            std::max(bit_length(sums.close) - 5, 1)};
  }

  // The last level has no neighbours, and is not zero.
  Weight* first_row(int diagonal) const { return model_.level_first[chroma_][capped_bucket(diagonal, 9)]; }

 private:
  static int close_class(int sum) { return sum < 8 ? sum : std::min(bucket_of(sum - 4) + 4, 19); }

  Model& model_;
  const GuideSpectrum& guide_;
  int chroma_;
  int kind_;
  int size_class_;
  int sector_;
  int activity_;
  int last_class_;
  int progress_scale_;
};

// Exp-Golomb, with `bits` even bins after a first zero.
template <class Coder>
int code_escape(Coder& coder, int value, int bits) {
  int start = 0;
  while (start <= kMaxLevel && coder.even_bin(value >= start + (1 << bits))) start += 1 << bits++;
  return start + code_bits(coder, value - start, bits);
}

template <class Coder>
int code_magnitude(Coder& coder, const LevelRows& rows, Weight* own, int own_last, int least, int magnitude) {
  Weight* const* s = rows.shared;
  for (int i = least; i < kUnaryLevels; ++i) {
    const int j = std::min(i, 3);
    if (!coder.bin(magnitude > i, own[std::min(i, own_last)], s[0][j], s[1][j], s[2][j], s[3][j], s[4][j], s[5][j]))
      return i;
  }
  return in_range("level", kUnaryLevels + code_escape(coder, magnitude - kUnaryLevels, rows.escape_bits), 0, kMaxLevel);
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

// A reader fills in the levels up to the block's last position.
template <class Coder>
void code_levels_to_last(Coder& coder, const Part& part, const Site& site, const Block& block, BlockMatrix& levels) {
  const int last_diagonal = block.last_x + block.last_y;
  const Size corner = corner_up_to(site.size(), last_diagonal);
  GuideSpectrum guide;
  guide.measure(part, site.rect, corner);
  const LevelContexts contexts(part, site, block.predictor.mode, last_diagonal, guide);
  Magnitudes magnitudes(corner);
  const auto next_states = part.plane.next_states();
  int state = 0;
  bool first = true;
  scan_levels(site.size(), block.last_x, block.last_y, [&](int x, int y) {
    int32_t& level = levels.rows(site.rect.width)[y][x];
    const int wanted = Coder::kReads ? 0 : level;
    const LevelRows rows = contexts.rows(x, y, magnitudes.around(x, y));
    const int magnitude = code_magnitude(coder, rows, first ? contexts.first_row(last_diagonal) : rows.close[state & 1],
                                         first ? 3 : 7, first ? 1 : 0, std::abs(wanted));
    level = magnitude != 0 && coder.even_bin(wanted < 0) ? -magnitude : magnitude;
    magnitudes.set(x, y, magnitude);
    state = next_states[state][magnitude & 1];
    first = false;
  });
}

template <class Coder>
void code_levels(Coder& coder, const Part& part, const Site& site, Block& block, BlockMatrix& levels) {
  code_last(coder, part, site, block);
  code_levels_to_last(coder, part, site, block, levels);
}

}  // namespace gfc
