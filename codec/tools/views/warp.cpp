#include "tools/views/warp.h"

#include "tools/views/kernels.h"

namespace gfc {
namespace {

using views::kWarpReadsAfter;
using views::kWarpReadsBefore;
using views::view_kernels;

constexpr int kPatchSide = kWarpReadsBefore + kSuperblock + kWarpReadsAfter;

bool is_within_margin(const SamplePlane& plane, const Rect& rect) {
  return std::min(rect.x, rect.y) >= kWarpReadsBefore - kMargin &&
         rect.right() + kWarpReadsAfter <= plane.width() + kMargin &&
         rect.bottom() + kWarpReadsAfter <= plane.height() + kMargin;
}

// Copies all that the kernel reads of a rectangle, wherever it lies.
void copy_patch(const SamplePlane& from, const Rect& rect, Samples patch) {
  const int count = kWarpReadsBefore + rect.width + kWarpReadsAfter;
  const int first = std::clamp(kWarpReadsBefore - rect.x, 0, count);
  const int end = std::clamp(from.width() + kWarpReadsBefore - rect.x, first, count);
  for (int y = -kWarpReadsBefore; y < rect.height + kWarpReadsAfter; ++y) {
    const Sample* line = from[std::clamp(rect.y + y, 0, from.height() - 1)];
    Sample* to = patch[y] - kWarpReadsBefore;
    std::fill(to, to + first, line[0]);
    if (first < end) std::copy_n(line + rect.x - kWarpReadsBefore + first, end - first, to + first);
    std::fill(to + end, to + count, line[from.width() - 1]);
  }
}

auto kernel_for(WarpTaps taps) { return taps == WarpTaps::kFour ? view_kernels().warp_short : view_kernels().warp; }

// For a block that the kernel cannot take as it is: one that lies far outside, or that is not of whole cells.
void warp_odd_block(const SamplePlane& from, const Rect& source, int phase_x, int phase_y, Samples out, WarpTaps taps) {
  const Rect whole{source.x, source.y, round_up(source.width, kCell), round_up(source.height, kCell)};
  Sample patch_storage[kPatchSide * kPatchSide];
  const Samples patch = Samples{patch_storage, kPatchSide}.at(kWarpReadsBefore, kWarpReadsBefore);
  const bool is_within = is_within_margin(from, whole);
  if (!is_within) copy_patch(from, whole, patch);
  Sample storage[kSuperblock * kSuperblock];
  const Samples warped{storage, whole.width};
  kernel_for(taps)(is_within ? from.at(whole.x, whole.y) : patch, phase_x, phase_y, warped,
                   {whole.width, whole.height});
  kernels().copy(warped, out, {source.width, source.height});
}

// Rows are summed in spans of this many samples. What lies beyond the window has no weight.
constexpr int kSpan = 8;
constexpr int kLargestCount = Warp::kLargestSquare / kCell;

using Weights = std::array<int32_t, round_up(Warp::kLargestSquare + kCell, kSpan)>;

// Over `count` cells, and half a cell beyond each end. At the plane's ends nothing takes over.
constexpr Weights make_window(int count, bool is_first, bool is_last) {
  Weights weights{};
  std::fill_n(weights.begin(), (count + 1) * kCell, 1 << views::kOverlapBits / 2);
  for (int i = 0; i < kCell; ++i) {
    if (!is_first) weights[i] = kOverlapWeights[i];
    if (!is_last) weights[(count + 1) * kCell - 1 - i] = kOverlapWeights[i];
  }
  return weights;
}

const Weights& window_of(int start, int length, int plane_length) {
  static constexpr auto kWindows = [] {
    std::array<Weights, size_t{4} * kLargestCount> windows{};
    for (int i = 0; i < std::ssize(windows); ++i) windows[i] = make_window(i / 4 + 1, (i & 2) != 0, (i & 1) != 0);
    return windows;
  }();
  return kWindows[4 * (length / kCell - 1) + (start == 0 ? 2 : 0) + (start + length == plane_length ? 1 : 0)];
}

// Sums are exact, so cells that move together can be warped as one.
class OverlappedBand {
 public:
  OverlappedBand(const SamplePlane& from, const Rect& band, BufferPool* pool)
      : from_(from), band_(band), sums_(Plane<int32_t>::unset(band.width, band.height, kSpan, pool)) {
    sums_.fill({-kSpan, 0, band.width + 2 * kSpan, band.height}, 0);
  }

  void add(const Move& square) {
    const Rect& own = square.rect;
    const int left = own.x - kCell / 2;
    const int top = own.y - kCell / 2;
    const int first = std::max(top, band_.y);
    const int height = std::min(own.bottom() + kCell / 2, band_.bottom()) - first;
    const Rect rect{left, first, round_up(own.width + kCell, kSpan), round_up(height, kCell)};
    Sample storage[std::tuple_size_v<Weights> * std::tuple_size_v<Weights>];
    const ConstSamples block = warped_block(from_, rect, square.across({}), square.down({}), {storage, rect.width});
    const Weights& across = window_of(own.x, own.width, from_.width());
    const Weights& down = window_of(own.y, own.height, from_.height());
    view_kernels().add_windowed(block, across.data(), &down[first - top], sums_.at(left, first - band_.y),
                                {rect.width, height});
  }

  void write(Samples out) const { view_kernels().round_windowed(sums_.at(0, 0), out, {band_.width, band_.height}); }

 private:
  const SamplePlane& from_;
  Rect band_;
  Plane<int32_t> sums_;
};

}  // namespace

void warp_block(const SamplePlane& from, const Rect& rect, int dx, int dy, Samples out, WarpTaps taps) {
  const Rect source{rect.x + (dx >> 5), rect.y + (dy >> 5), rect.width, rect.height};
  if ((rect.width | rect.height) % kCell != 0 || !is_within_margin(from, source))
    return warp_odd_block(from, source, dx & 31, dy & 31, out, taps);
  kernel_for(taps)(from.at(source.x, source.y), dx & 31, dy & 31, out, {rect.width, rect.height});
}

ConstSamples warped_block(const SamplePlane& from, const Rect& rect, int dx, int dy, Samples storage) {
  const int x = rect.x + (dx >> 5);
  const int y = rect.y + (dy >> 5);
  if (((dx | dy) & 31) == 0 && is_within_margin(from, {x, y, rect.width, rect.height})) return from.at(x, y);
  warp_block(from, rect, dx, dy, storage);
  return storage;
}

void Warp::add(const Move& move) {
  const int band = move.rect.y / kSuperblock;
  bands_[band].own.push_back(move);
  if (!overlaps_) return;
  if (move.rect.y % kSuperblock == 0 && band > 0) bands_[band - 1].touching.push_back(move);
  if (move.rect.bottom() % kSuperblock == 0 && band + 1 < band_count()) bands_[band + 1].touching.push_back(move);
}

void Warp::fill_band(const SamplePlane& from, PlaneKind plane, int band, Samples out, Lookahead next,
                     BufferPool* pool) const {
  const Rect rows = band_in(from.bounds(), plane, band);
  if (!overlaps_ || plane.is_chroma) {
    const bool is_short = tools_.has(Tool::kShortWarps) && (plane.is_chroma || tools_.has(Tool::kLight));
    const WarpTaps taps = is_short ? WarpTaps::kFour : WarpTaps::kEight;
    for (const Move& move : bands_[band].own) {
      const Rect rect = move.in(plane);
      next.keep_pace_with(rect);
      warp_block(from, rect, move.across(plane), move.down(plane), out.at(rect.x, rect.y - rows.y), taps);
    }
    return;
  }
  OverlappedBand sums(from, rows, pool);
  for (const Move& move : bands_[band].own) {
    next.keep_pace_with(move.rect);
    sums.add(move);
  }
  for (const Move& move : bands_[band].touching) sums.add(move);
  sums.write(out);
}

void Warp::fill_plane(const SamplePlane& from, PlaneKind plane, SamplePlane& out, BufferPool* pool) const {
  for (int band = 0; band < band_count(); ++band) {
    fill_band(from, plane, band, out.at(0, band_in(from.bounds(), plane, band).y), lookahead(from, plane, band + 1),
              pool);
  }
  out.extend_edges();
}

}  // namespace gfc
