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

// `sums` are the curvatures across, down, falling and rising.
int filter_class(const std::array<int64_t, 4>& sums, int step) {
  const int64_t activity = 16 * (sums[0] + sums[1]);
  int level = 0;
  for (const int64_t threshold : kActivityThresholds) level += activity > threshold * step ? 1 : 0;
  const auto [straight_low, straight_high] = std::minmax(sums[0], sums[1]);
  const auto [slant_low, slant_high] = std::minmax(sums[2], sums[3]);
  int direction = 0;
  if (straight_high * slant_low >= slant_high * straight_low) {
    if (straight_high > 2 * straight_low) direction = sums[0] > sums[1] ? 1 : 2;
  } else if (2 * slant_high > 3 * slant_low) {
    direction = sums[2] > sums[3] ? 3 : 4;
  }
  return 5 * level + direction;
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
  const LoopTap tap(tap_index);
  const ConstSamples self = plane_.samples.at(0, y);
  const ConstSamples source = source_of(plane_, tap.source)->at(0, y);
  const Size size{plane_.samples.width(), kCell};
  switch (tap.kind) {
    case LoopTap::kPair:
      kernels().linear_feature(source.at(tap.dx, tap.dy), source.at(-tap.dx, -tap.dy), source, out, size);
      break;
    case LoopTap::kSlope:
      kernels().linear_feature(source.at(tap.dx, tap.dy), source.at(-tap.dx, -tap.dy), source.at(-tap.dx, -tap.dy), out,
                               size);
      break;
    case LoopTap::kCentre:
      kernels().linear_feature(source, self, self, out, size);
      break;
    case LoopTap::kGraph: {
      const int step = step_of(plane_.header.step_code);
      const int reach = std::clamp(step * tap.reach >> 8, 16, 8192);
      kernels().graph_feature(self, source, tap.dy * self.stride + tap.dx, reach, out, size);
      break;
    }
  }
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
  const auto filter_row = [&](LoopFeatures& features, std::vector<int16_t>& classes, Samples feature, int y,
                              Samples out) {
    if (filter.filters.size() > 1) features.classify(y, classes);
    copy_block(plane.samples.at(0, y), out, size.width, kCell);
    for (const auto& [tap, by_class] : active) {
      features.compute(tap, y, feature);
      kernels().add_feature(feature, classes.data(), by_class.data(), out, size);
    }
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
    SamplePlane feature = SamplePlane::unset(size.width, kCell);
    held[band] = SamplePlane::unset(size.width, 3 * kCell);
    for (int y = band * kBand; y < end_of(band); y += kCell) {
      filter_row(features, classes, feature.at(0, 0), y, slot(band, y));
      if (y % kBand > kCell) put_back(slot(band, y - kCell), y - kCell);
    }
  });
  for (int band = 0; band < std::ssize(held); ++band) {
    for (const int y : {band * kBand, end_of(band) - kCell}) put_back(slot(band, y), y);
  }
}

}  // namespace gfc
