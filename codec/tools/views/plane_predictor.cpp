#include "tools/views/plane_predictor.h"

namespace gfc {
namespace {

static_assert(kMaxViewFilters <= views::LabelTable::kLabels);

// Gives a warped band what the taps read around it: its own edges where it ends with the plane, and else zeros.
void surround(const Rect& band, const Rect& bounds, Samples warped) {
  for (int y = 0; y < band.height; ++y) {
    warped[y][-1] = warped[y][0];
    warped[y][band.width] = warped[y][band.width - 1];
  }
  if (band.y == 0) std::copy_n(warped[0] - 1, band.width + 2, warped[-1] - 1);
  if (band.bottom() == bounds.height) std::copy_n(warped[band.height - 1] - 1, band.width + 2, warped[band.height] - 1);
}

void add_row(const Sample* row, Sample* sums, int width) {
  for (int x = 0; x < width; ++x) sums[x] = static_cast<Sample>(sums[x] + row[x]);
}

}  // namespace

PlanePredictor::PlanePredictor(std::span<const FilterWeights> filters, const Labels& filter_of_cell,
                               const ImageFormat& format, int channel, ThreadPool& pool)
    : format_(format),
      channel_(channel),
      kind_(PlaneKind::of(format, channel)),
      bounds_(plane_bounds(format, channel)),
      pool_(pool),
      labels_(Plane<int16_t>::unset(bounds_.width, filter_of_cell.height(), 0, pool.buffers())),
      taps_(filters[0].taps.size()) {
  for (int y = 0; y < labels_.height(); ++y) {
    const int32_t* from = filter_of_cell[y];
    int16_t* to = labels_[y];
    const int count = filter_of_cell.width();
    for (int x = 0; x < count && kind_.x == 0; ++x) std::fill_n(to + x * kCell, kCell, static_cast<int16_t>(from[x]));
    for (int x = 0; x < count && kind_.x != 0; ++x)
      std::fill_n(to + x * (kCell / 2), kCell / 2, static_cast<int16_t>(from[x]));
  }
  for (int f = 0; f < std::ssize(filters); ++f) biases_.set(f, filters[f].bias);
  for (size_t r = 0; r < taps_.size(); ++r) {
    for (int i = 0; i < 9; ++i) {
      if (std::ranges::all_of(filters, [&](const FilterWeights& filter) { return filter.taps[r][i] == 0; })) continue;
      views::LabelledTap& tap = taps_[r].emplace_back(views::LabelledTap{i % 3 - 1, i / 3 - 1, {}});
      for (int f = 0; f < std::ssize(filters); ++f)
        tap.weights.set(f, std::clamp(filters[f].taps[r][i], -32767, 32767));
    }
  }
}

template <class Visit>
void PlanePredictor::for_each_cell_row(int top, int height, Visit visit) const {
  const int side = kCell >> kind_.y;
  for (int y = top, end = 0; y < top + height; y = end) {
    end = std::min((y | (side - 1)) + 1, top + height);
    visit(y, Size{bounds_.width, end - y}, labels_[(y << kind_.y) / kCell]);
  }
}

void PlanePredictor::add(const Taps& taps, ConstSamples in, int top, int height, Samples sums) const {
  for_each_cell_row(top, height, [&](int y, Size size, const int16_t* labels) {
    views::view_kernels().add_taps(in.at(0, y - top), taps, labels, sums.at(0, y - top), size);
  });
}

void PlanePredictor::finish(const views::LabelTable& biases, int top, int height, SamplePlane& sums) const {
  for_each_cell_row(top, height, [&](int y, Size size, const int16_t* labels) {
    views::view_kernels().finish_taps(biases, labels, sums.at(0, y), size);
  });
}

// Sums wrap around, so their order is free. A band adds to the rows next to it what its own samples give them.
SamplePlane PlanePredictor::predict(std::span<const SamplePlane* const> references, std::span<const Warp> warps) const {
  std::vector<size_t> used;
  for (size_t r = 0; r < taps_.size(); ++r) {
    if (uses(r)) used.push_back(r);
  }
  SamplePlane sums = blank_plane(format_, channel_, pool_.buffers());
  SamplePlane spills(bounds_.width, 2 * band_count());  // For the rows above and below each band.
  pool_.parallel_for(band_count(), [&](int index) {
    const Rect band = Warp::band_in(bounds_, kind_, index);
    SamplePlane storage = SamplePlane::unset(band.width, band.height, 2, pool_.buffers());
    for (const int y : {-2, band.height}) storage.fill({-2, y, band.width + 4, 2}, 0);
    const Samples warped = storage.at(0, 0);
    sums.fill(band, 0);
    for (size_t i = 0; i < used.size(); ++i) {
      const size_t r = used[i];
      const size_t next = used[(i + 1) % used.size()];
      warps[r].fill_band(*references[r], kind_, index, warped,
                         warps[next].lookahead(*references[next], kind_, next > r ? index : index + 1),
                         pool_.buffers());
      surround(band, bounds_, warped);
      add(taps_[r], warped, band.y, band.height, sums.at(0, band.y));
      if (band.y > 0) add(taps_[r], warped.at(0, -1), band.y - 1, 1, spills.at(0, 2 * index));
      if (band.bottom() < bounds_.height)
        add(taps_[r], warped.at(0, band.height), band.bottom(), 1, spills.at(0, 2 * index + 1));
    }
    finish(biases_, band.y + 1, band.height - 2, sums);
  });
  for (int index = 0; index < band_count(); ++index) {
    const Rect band = Warp::band_in(bounds_, kind_, index);
    if (index > 0) add_row(spills[2 * index - 1], sums[band.y], band.width);
    if (index + 1 < band_count()) add_row(spills[2 * index + 2], sums[band.bottom() - 1], band.width);
    for (const int y : {band.y, band.bottom() - 1}) finish(biases_, y, 1, sums);
  }
  sums.extend_edges();
  return sums;
}

SamplePlane PlanePredictor::filter_whole(std::span<const Taps> taps, std::span<const SamplePlane> planes,
                                         const views::LabelTable& biases) const {
  SamplePlane sums = blank_plane(format_, channel_, pool_.buffers());
  pool_.parallel_for(band_count(), [&](int index) {
    const Rect band = Warp::band_in(bounds_, kind_, index);
    sums.fill(band, 0);
    for (size_t r = 0; r < taps.size(); ++r) {
      if (!taps[r].empty()) add(taps[r], planes[r].at(0, band.y), band.y, band.height, sums.at(0, band.y));
    }
    finish(biases, band.y, band.height, sums);
  });
  sums.extend_edges();
  return sums;
}

SamplePlane PlanePredictor::predict(std::span<const SamplePlane> warped) const {
  return filter_whole(taps_, warped, biases_);
}

SamplePlane PlanePredictor::filter_back(size_t reference, const SamplePlane& plane) const {
  Taps mirrored = taps_[reference];
  for (views::LabelledTap& tap : mirrored) tap = {-tap.dx, -tap.dy, tap.weights};
  return filter_whole({&mirrored, 1}, {&plane, 1}, {});
}

}  // namespace gfc
