// Warping moves rectangles of a reference's plane by fractions of a sample, so that it lines up with another view.
#pragma once

#include <vector>

#include "tools/block/colour.h"
#include "unit/tool_flags.h"

namespace gfc {

// Four taps take less than half the time of eight.
enum class WarpTaps : uint8_t { kEight, kFour };

// Copies a rectangle of at most a superblock from a plane, at a displacement in 1/32 of a sample. Beyond its edges the
// plane repeats.
void warp_block(const SamplePlane& from, const Rect& rect, int dx, int dy, Samples out,
                WarpTaps taps = WarpTaps::kEight);

// The same, but a block that needs no filter is left where it is.
ConstSamples warped_block(const SamplePlane& from, const Rect& rect, int dx, int dy, Samples storage);

// The logarithms of how much smaller than the luma a plane is, and whether it is of the chroma.
struct PlaneKind {
  static PlaneKind of(const ImageFormat& format, int channel) {
    return {format.shift_x(channel), format.shift_y(channel), format.is_chroma(channel)};
  }

  int x = 0;
  int y = 0;
  bool is_chroma = false;
};

// A rectangle of luma samples, and its displacement in a reference in 1/64 of a sample, which each plane rounds.
struct Move {
  Rect in(PlaneKind plane) const { return rect.subsampled(plane.x, plane.y); }
  int across(PlaneKind plane) const { return round_shift(dx, 1 + plane.x); }
  int down(PlaneKind plane) const { return round_shift(dy, 1 + plane.y); }

  Rect rect;
  int dx;
  int dy;
};

// Fetches rows into the cache, a little at a time, while other work goes on. Small blocks read a little of many rows,
// which no processor foresees.
class Lookahead {
 public:
  Lookahead() = default;
  template <class T>
  Lookahead(const Plane<T>& plane, int top, int height) : sample_size_(sizeof(T)) {
    const auto row = [&](int y) { return reinterpret_cast<const char*>(plane[std::clamp(y, 0, plane.height() - 1)]); };
    start_ = row(top);
    size_ = row(top + height) - start_;
  }

  // A little more than the samples of the rectangle, as rows have margins.
  void keep_pace_with(const Rect& rect) {
    constexpr ptrdiff_t kCacheLine = 64;
    goal_ = std::min(goal_ + rect.area() * sample_size_ * 5 / 4, size_);
    for (; done_ < goal_; done_ += kCacheLine) __builtin_prefetch(start_ + done_, 0, 2);
  }

 private:
  const char* start_ = nullptr;
  ptrdiff_t sample_size_ = 0;
  ptrdiff_t size_ = 0;
  ptrdiff_t goal_ = 0;
  ptrdiff_t done_ = 0;
};

// The moves that cover a view, for one reference. They come in bands of a superblock's height, whose samples stay in
// the cache until they have been used.
class Warp {
 public:
  // Where cells overlap, which they never do in the chroma, the moves are squares of at most this side, or cut ones.
  static constexpr int kLargestSquare = 32;

  Warp() = default;
  // With `may_overlap`, the cells overlap unless the tools forbid it.
  Warp(int luma_height, ToolFlags tools, bool may_overlap)
      : bands_(ceil_div(luma_height, kSuperblock)), tools_(tools), overlaps_(may_overlap && !tools.has(Tool::kLight)) {}

  // The move lies within one band.
  void add(const Move& move);
  void forget_overlap() { overlaps_ = false; }

  int band_count() const { return static_cast<int>(bands_.size()); }
  static Rect band_in(const Rect& bounds, PlaneKind plane, int band) {
    return Rect{0, band * kSuperblock >> plane.y, bounds.width, kSuperblock >> plane.y}.clipped_to(bounds);
  }
  const std::vector<Move>& moves_in(int band) const { return bands_[band].own; }

  // For the rows of `plane` into which a band moves.
  template <class T>
  Lookahead lookahead(const Plane<T>& plane, PlaneKind kind, int band) const {
    if (band >= band_count()) return {};
    const std::vector<Move>& moves = moves_in(band);
    const Rect rows = band_in(plane.bounds(), kind, band);
    return {plane, rows.y + (moves.back().down(kind) >> 5) - kCell, rows.height + 2 * kCell};
  }

  // `out` is at the band's first row. `pool` may be null.
  void fill_band(const SamplePlane& from, PlaneKind plane, int band, Samples out, Lookahead next,
                 BufferPool* pool) const;
  // Also extends the edges of `out`.
  void fill_plane(const SamplePlane& from, PlaneKind plane, SamplePlane& out, BufferPool* pool) const;

 private:
  struct Band {
    std::vector<Move> own;
    std::vector<Move> touching;  // Those of the next bands that overlap it.
  };

  std::vector<Band> bands_;
  ToolFlags tools_;
  bool overlaps_ = false;
};

}  // namespace gfc
