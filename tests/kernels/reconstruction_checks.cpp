#include "check.h"
#include "kernels/block_kernels.h"

namespace gfc::checks {
namespace {

GFC_CHECK(Kernels, multiply) {
  kernel(t.area<int32_t>(-kMaxCoefficient, kMaxCoefficient), t.area<int32_t>(-(1 << kBasisBits), 1 << kBasisBits),
         t.output<int32_t>(), t.size(4, 4), t.length(1, 64), t.any(kBasisBits - 2, kBasisBits + 2));
}

GFC_CHECK(BlockKernels, dequantise) {
  const Size size{t.block_side(), t.length(4, 64)};
  const int largest = t.magnitude(2 * kMaxLevel);
  int32_t* const levels = t.area<int32_t>(-largest, largest).data;
  fill_block(Matrix{levels, size.width}, size.width, t.any(0, size.height), 0);
  std::reverse(levels, levels + size.width * size.height);
  const int kept = t.any(1, size.width);
  fill_block(Matrix{levels + kept, size.width}, size.width - kept, size.height, 0);
  const auto [total, used] = kernel(levels, 64 + t.magnitude((127 << 15) - 64), t.output<int32_t>().data, size);
  t.record(std::array<int64_t, 3>{total, used.width, used.height});
}

GFC_CHECK(BlockKernels, transform_lines) {
  int32_t lines[2][kSuperblock];
  for (auto& line : lines) std::ranges::generate(line, [&] { return t.value(-5 * kSampleLimit, 5 * kSampleLimit); });
  int32_t spectra[2][kSuperblock] = {};
  kernel(lines, t.area<int32_t>(-512, 512), spectra, t.length(4, kSuperblock), t.block_side());
  for (const auto& spectrum : spectra) t.record(std::span(spectrum));
}

GFC_CHECK(BlockKernels, sum_products) {
  int64_t sums[3] = {};
  int64_t products[2][3] = {};
  kernel({t.area<Sample>(-2 * kSampleLimit, 2 * kSampleLimit).data, 256}, t.length(8, 256), sums, products);
  t.record(std::span(sums));
  for (const auto& row : products) t.record(std::span(row));
}

GFC_CHECK(Kernels, copy) { kernel(t.samples(), t.output(), t.size(2, 1)); }

GFC_CHECK(Kernels, add_residual) {
  const int largest = 1 << t.any(10, 31 - kBasisBits);
  kernel(t.samples(), t.area<int32_t>(-largest, largest), t.output(), t.size(2, 1));
}

GFC_CHECK(Kernels, project_edge) {
  kernel(t.samples().data, t.any(-32, 64), t.any(0, 1) == 0 ? kSharpTaps : kSmoothTaps, t.output(), t.block());
}

GFC_CHECK(Kernels, predict_planar) { kernel(t.samples().data, t.samples().data, t.output(), t.block()); }

GFC_CHECK(Kernels, blend_edges) {
  kernel(t.samples().data, t.samples().data, t.area<int16_t>(0, 16384).data, t.output(), t.block());
}

GFC_CHECK(Kernels, transpose) { kernel(t.samples(), t.output(), t.size(4, 4)); }

GFC_CHECK(Kernels, add_guide) { kernel(t.samples(), t.samples(), t.value(-8192, 8192), t.output(), t.size(2, 1)); }

GFC_CHECK(Kernels, weighted_sum) {
  const Samples in = t.samples();
  std::vector<WeightedTap> taps(t.any(0, 3) == 0 ? 9 * kMaxReferences : t.length(1, 10) - 1);
  for (WeightedTap& tap : taps) {
    tap = {in.at(t.any(-4, 4), t.any(-4, 4)).data, static_cast<int16_t>(t.value(-32767, 32767))};
  }
  kernel(taps, t.any(0, 3), in.stride, t.value(-40000, 40000), t.output(), t.size(2, 2));
}

GFC_CHECK(Kernels, linear_feature) { kernel(t.samples(), t.samples(), t.samples(), t.output(), t.size(2, 1)); }

GFC_CHECK(Kernels, graph_feature) {
  kernel(t.samples(), t.samples(), t.any(0, 3) * Trial::kStride + t.any(-3, 3), t.value(16, 8192), t.output(),
         t.size(2, 1));
}

GFC_CHECK(Kernels, add_features) {
  const Samples guide = t.samples();
  std::vector<FeatureTap> taps(t.length(1, 20));
  for (FeatureTap& tap : taps) {
    const ptrdiff_t offset = t.any(0, 3) * Trial::kStride + t.any(-3, 3);
    tap = {guide.data + offset, guide.data - offset, guide.data, t.any(0, 1) * t.value(16, 8192), {}};
    for (int8_t& coefficient : tap.coefficients) coefficient = static_cast<int8_t>(t.value(-127, 127));
  }
  kernel(t.samples(), taps, t.area<int16_t>(0, 15).data, t.output(), t.length(2, 80));
}

GFC_CHECK(Kernels, deblock_edge) {
  // The tests of flatness go both ways only where the samples vary about as much as the step.
  const int spread = kSampleLimit >> t.any(0, 8);
  const int step = 64 + t.any(1, 2000) * spread / 4;
  const int middle = t.value(spread - kSampleLimit, kSampleLimit - spread);
  int16_t sides[80];
  for (int x = 0; x < 80; x += kCell)
    std::fill_n(sides + x, kCell, t.any(0, 5) == 0 ? 0 : t.any(2, 6) + 16 * t.any(2, 6));
  kernel(t.output(middle - spread, middle + spread), sides, DeblockLimits(step >> t.any(0, 4)), t.length(kCell, 80));
}

GFC_CHECK(Kernels, curvatures) { kernel(t.samples(), t.output(), {t.length(2, 80), t.length(1, 8)}); }

GFC_CHECK(Kernels, mix_chroma) {
  const int weights[2] = {t.value(-32768, 32768), t.value(-32768, 32768)};
  kernel(t.samples().data, t.samples().data, t.samples().data, weights, t.output().data, t.length(1, 80));
}

GFC_CHECK(Kernels, scale_out) {
  const int64_t scale = round_div(int64_t{t.value(1, 65535)} << 16, int64_t{2} * kSampleLimit);
  kernel(t.samples().data, static_cast<uint32_t>(scale), t.output<uint16_t>().data, t.length(1, 80));
}

}  // namespace
}  // namespace gfc::checks
