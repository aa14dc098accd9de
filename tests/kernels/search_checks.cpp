#include <cmath>

#include "check.h"
#include "kernels/enc/search_kernels.h"

namespace gfc::checks {
namespace {

constexpr double kLargestSquare = 4.0 * kSampleLimit * kSampleLimit;

Triples<const uint16_t> three_rows(Trial& t) {
  const Window<uint16_t> area = t.area<uint16_t>(0, UINT16_MAX);
  return {area[0], area[1], area[2]};
}

GFC_CHECK(SearchKernels, multiply) {
  t.allow(0.5);
  kernel(t.area<float>(-255, 255).data, t.area<float>(-255, 255), t.output<float>().data, t.block(), t.block_side());
}

GFC_CHECK(SearchKernels, curve_sum) {
  t.allow(1e-2);
  const int count = t.length(4, 64) * t.length(4, 64);
  const int largest = 1 << t.any(0, 20);
  const float slope = 1 / static_cast<float>(t.value(4, 4000));
  const CurveSums sums = kernel(t.area<float>(-largest, largest).data, count, {slope, 1, 2, slope / 2});
  t.record(std::array{sums.cost / static_cast<float>(count), std::log(sums.energy + 1), sums.peak});
}

GFC_CHECK(SearchKernels, squared_error) {
  const Size size = t.size(4, 1);
  t.allow(1e-5 * kLargestSquare * size.width * size.height);
  t.record(kernel(t.samples(), t.samples(), size));
}

GFC_CHECK(SearchKernels, error_product) {
  const Size size = t.size(4, 1);
  t.allow(1e-5 * kLargestSquare * size.width * size.height);
  t.record(kernel(t.samples(), t.samples(), t.samples(), t.samples(), size));
}

GFC_CHECK(SearchKernels, gather_differences) { kernel(t.samples(), t.samples(), t.output<float>().data, t.size(4, 1)); }

// The order is free, so what must agree is the values of a term, and those of the two terms at one place.
GFC_CHECK(SearchKernels, gather_terms) {
  const Samples a = t.samples();
  const Samples b = t.samples();
  const std::vector<Difference> terms{{a, b}, {b.at(1, 0), a.at(0, 1)}};
  const Rect rect{t.any(0, 4), t.any(0, 4), t.length(4, 80), 4};
  std::vector<float> rows(size_t{2} * rect.area());
  kernel(terms, rect, 0.25F, {rows.data(), rect.area()});
  std::vector<double> places(rect.area());
  for (int i = 0; i < rect.area(); ++i) places[i] = 65536.0 * rows[i] + rows[rect.area() + i];
  std::ranges::sort(places);
  t.record(places);
}

GFC_CHECK(SearchKernels, add_gram) {
  t.allow(1);
  const Size size = t.size(16, 4);
  const Window<double> sums = t.output<double>();
  kernel(t.area<float>(-255, 255), size, sums);
  // Entries above the diagonal are unspecified.
  for (int i = 0; i < size.height; ++i) std::fill(sums[i] + i + 1, sums[i] + size.height, 0);
}

GFC_CHECK(SearchKernels, cell_errors) {
  t.allow(1e-4 * kLargestSquare);
  kernel(t.samples(), t.samples(), t.samples(), static_cast<float>(t.value(0, 10)) / 10, t.output<float>(),
         t.size(4, 4));
}

GFC_CHECK(SearchKernels, average) { kernel(t.samples(), t.samples(), t.output(), t.size(4, 1)); }

GFC_CHECK(SearchKernels, mix_channels) {
  t.allow(1);
  const float weights[] = {0.03F, 0.11F, -0.02F, static_cast<float>(t.value(-kSampleLimit, 0))};
  kernel(three_rows(t), weights, t.output().data, t.length(1, 80));
}

GFC_CHECK(SearchKernels, add_mixed_squares) {
  t.allow(1e-4);
  const float weights[3][3] = {{0.2F, 0.7F, 0.1F}, {-0.1F, -0.4F, 0.5F}, {1, 0, 0}};
  double squares[3] = {1, 2, 3};
  kernel(three_rows(t), three_rows(t), weights, squares, t.length(1, 80));
  for (const double square : squares) t.record(std::log(square));
}

GFC_CHECK(SearchKernels, add_weighted_differences) {
  t.allow(0.1);
  kernel(t.samples(), t.samples(), t.area<float>(0, 4).data, t.output<float>(), t.length(4, 80));
}

GFC_CHECK(SearchKernels, add_scaled) {
  t.allow(0.1);
  kernel(t.samples(), t.area<float>(0, 4).data[0], t.output<float>(), {t.length(2, 64), t.length(2, 16)});
}

GFC_CHECK(SearchKernels, add_scaled_differences) {
  t.allow(1);
  kernel(t.samples().data, t.samples().data, t.samples().data, t.area<float>(0, 2).data, t.output<Sample>().data,
         t.length(4, 80));
}

GFC_CHECK(SearchKernels, follow_forces) {
  t.allow(1);
  kernel(t.samples().data, t.samples().data, 1.5F, t.area<float>(-9000, 9000).data, t.area<float>(1, 40).data,
         t.output<Sample>().data, t.length(4, 80));
}

}  // namespace
}  // namespace gfc::checks
