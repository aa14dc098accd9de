#include "tools/block/loop_filter.h"

namespace gfc {
namespace {

const SamplePlane* source_of(const PlaneState& plane, LoopTap::Source source) {
  switch (source) {
    case LoopTap::kSelf:
      return &plane.samples;
    case LoopTap::kPrediction:
      return plane.prediction;
    case LoopTap::kFirstGuide:
      return plane.guides[0].samples;
    case LoopTap::kSecondGuide:
      return plane.guides[1].samples;
  }
  return nullptr;
}

// `sums` are the curvatures across, down, falling and rising. The tests are too random for branches.
int filter_class(const std::array<int64_t, 4>& sums, int step) {
  const int64_t activity = 16 * (sums[0] + sums[1]);
  int level = 0;
  for (const int64_t threshold : kActivityThresholds) level += activity > threshold * step ? 1 : 0;
  const int64_t straight_low = std::min(sums[0], sums[1]);
  const int64_t straight_high = sums[0] + sums[1] - straight_low;
  const int64_t slant_low = std::min(sums[2], sums[3]);
  const int64_t slant_high = sums[2] + sums[3] - slant_low;
  const int directions[2] = {int{2 * slant_high > 3 * slant_low} * (4 - int{sums[2] > sums[3]}),
                             int{straight_high > 2 * straight_low} * (2 - int{sums[0] > sums[1]})};
  return 5 * level + directions[int{straight_high * slant_low >= slant_high * straight_low}];
}

// With no coefficients.
FeatureTap feature_tap(const PlaneState& plane, const LoopTap& tap, int y) {
  const Sample* self = plane.samples[y];
  const ConstSamples source = source_of(plane, tap.source)->at(0, y);
  const Sample* ahead = source.at(tap.dx, tap.dy).data;
  const Sample* behind = source.at(-tap.dx, -tap.dy).data;
  if (tap.kind == LoopTap::kCentre) return {source.data, self, self, 0, {}};
  if (tap.kind == LoopTap::kSlope) return {ahead, behind, behind, 0, {}};
  const int reach = std::clamp(step_of(plane.header.step_code) * tap.reach >> 8, 16, 8192);
  return {ahead, behind, source.data, tap.kind == LoopTap::kGraph ? reach : 0, {}};
}

}  // namespace

std::vector<int> usable_loop_taps(const PlaneState& plane) {
  std::vector<int> taps;
  for (int i = 0; i < kLoopTapCount; ++i) {
    if (source_of(plane, LoopTap(i).source) != nullptr) taps.push_back(i);
  }
  return taps;
}

LoopFeatures::LoopFeatures(const PlaneState& plane) : plane_(plane), curvatures_(plane.samples.width() + 2, 4) {}

void LoopFeatures::classify(int y, std::vector<int16_t>& class_of_column) {
  const int width = plane_.samples.width();
  kernels().curvatures(plane_.samples.at(-1, y - 1), curvatures_.at(0, 0), {width + 2, kCell + 2});
  class_of_column.resize(width);
  const int step = step_of(plane_.header.step_code);
  for (int x = 0; x < width; x += kCell) {
    std::array<int64_t, 4> sums{};
    for (int direction = 0; direction < 4; ++direction) {
      for (int i = 0; i < kCell + 2; ++i) sums[direction] += curvatures_[direction][x + i];
    }
    std::fill_n(class_of_column.begin() + x, kCell, static_cast<int16_t>(filter_class(sums, step)));
  }
}

void LoopFeatures::compute(int tap_index, int y, Samples out) const {
  const FeatureTap tap = feature_tap(plane_, LoopTap(tap_index), y);
  const ConstSamples self = plane_.samples.at(0, y);
  const Size size{plane_.samples.width(), kCell};
  if (tap.reach > 0)
    return kernels().graph_feature(self, {tap.centre, self.stride}, tap.a - tap.centre, tap.reach, out, size);
  kernels().linear_feature({tap.a, self.stride}, {tap.b, self.stride}, {tap.centre, self.stride}, out, size);
}

void apply_loop_filter(PlaneState& plane, const LoopFilter& filter, ThreadPool& pool) {
  std::vector<std::pair<int, std::array<int8_t, 16>>> active;
  for (const int tap : usable_loop_taps(plane)) {
    std::array<int8_t, 16> by_class{};
    for (int c = 0; c < kFilterClasses; ++c)
      by_class[c] = static_cast<int8_t>(filter.filters[filter.filter_of_class[c]][tap]);
    if (by_class != decltype(by_class){}) active.emplace_back(tap, by_class);
  }
  const Size size{plane.samples.width(), kCell};
  const int height = plane.samples.height();
  const auto filter_row = [&](LoopFeatures& features, std::vector<int16_t>& classes, int y, Samples out) {
    if (filter.filters.size() > 1) features.classify(y, classes);
    std::array<FeatureTap, kLoopTapCount> taps;
    for (size_t i = 0; i < active.size(); ++i) {
      taps[i] = feature_tap(plane, LoopTap(active[i].first), y);
      taps[i].coefficients = active[i].second;
    }
    kernels().add_features(plane.samples.at(0, y), {taps.data(), active.size()}, classes.data(), out, size.width);
  };
  const auto put_back = [&](ConstSamples filtered, int y) {
    for (int row = 0; row < kCell; ++row)
      std::transform(filtered[row], filtered[row] + size.width, plane.samples[y + row], clip_sample);
  };
  // A row of cells goes back once its neighbours have read it. For a band's first and last, that is at the end.
  constexpr int kBand = 96;
  std::vector<SamplePlane> held(ceil_div(height, kBand));
  const auto end_of = [&](int band) { return std::min((band + 1) * kBand, height); };
  const auto slot = [&](int band, int y) { return held[band].at(0, y % kBand == 0 ? 0 : kCell + (y & kCell)); };
  pool.parallel_for(static_cast<int>(held.size()), [&](int band) {
    LoopFeatures features(plane);
    std::vector<int16_t> classes(size.width);
    held[band] = SamplePlane::unset(size.width, 3 * kCell);
    for (int y = band * kBand; y < end_of(band); y += kCell) {
      filter_row(features, classes, y, slot(band, y));
      if (y % kBand > kCell) put_back(slot(band, y - kCell), y - kCell);
    }
  });
  for (int band = 0; band < std::ssize(held); ++band) {
    for (const int y : {band * kBand, end_of(band) - kCell}) put_back(slot(band, y), y);
  }
}

}  // namespace gfc
