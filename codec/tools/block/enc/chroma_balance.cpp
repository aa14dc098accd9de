#include "tools/block/enc/chroma_balance.h"

#include <cmath>

#include "graph/path.h"
#include "kernels/enc/search_kernels.h"

namespace gfc {
namespace {

constexpr int kSide = 8;
constexpr int kMostBlocks = 1024;
// The luma's weight in the PSNR, over that of one chroma plane.
constexpr double kLumaWeight = 6;
// Beyond these the PSNR would still gain, but one of luma and chroma would be given up for the other.
constexpr double kLeastRatio = 0.5;
constexpr double kMostRatio = 6;
// A coefficient is coded once its square is worth this many bits, and then keeps an error that is worth kErrorBits.
constexpr double kThresholdBits = 8;
constexpr double kErrorBits = 2;
// What rounding to 8 bits adds. It keeps the ratio finite.
constexpr double kRoundingError = 0.036 * kSampleUnit * kSampleUnit;

}  // namespace

void ChromaBalance::add(const Picture& picture, const Picture* prediction, double importance, double share) {
  const Basis& basis = uniform_basis(kSide);
  for (int c = 0; c < format_.colour_channels() && format_.is_chroma(1); ++c) {
    const SamplePlane& plane = picture[c];
    const int columns = plane.width() / kSide;
    const int64_t blocks = int64_t{columns} * (plane.height() / kSide);
    const int64_t count = std::min<int64_t>(blocks, kMostBlocks);
    const auto scale = static_cast<float>(importance * (c == 0 ? 1 : chroma_gain_ * chroma_gain_));
    const Sample zeros[kSide] = {};
    for (int64_t i = 0; i < count; ++i) {
      // A prime stride spreads the blocks over rows and columns alike.
      const int64_t block = i * 1000003 % blocks;
      const int x = static_cast<int>(block % columns) * kSide;
      const int y = static_cast<int>(block / columns) * kSide;
      alignas(64) float values[kSide * kSide];
      alignas(64) float half[kSide * kSide];
      const SearchKernels& k = search_kernels();
      k.gather_differences(plane.at(x, y), prediction != nullptr ? (*prediction)[c].at(x, y) : ConstSamples{zeros, 0},
                           values, {kSide, kSide});
      k.multiply(basis.real_vectors.data(), {values, kSide}, half, {kSide, kSide}, kSide);
      k.multiply(half, {basis.real_transposed.data(), kSide}, values, {kSide, kSide}, kSide);
      // A picture's means are predicted from the blocks before.
      if (prediction == nullptr) values[0] = 0;
      for (const float value : values) {
        const int size = (std::bit_cast<int32_t>(1 + scale * value * value) - std::bit_cast<int32_t>(1.0F)) >> 22;
        (c == 0 ? luma_ : chroma_)[std::min(size, kClasses - 1)] +=
            share / static_cast<double>(count * kSide * kSide * (c == 0 ? 1 : 2));
      }
    }
  }
}

double ChromaBalance::error_of(const Spectrum& spectrum, double lambda) {
  double error = kRoundingError;
  for (int i = 0; i < kClasses; ++i) {
    const double square = std::exp2((i + 0.5) / 2);
    const double coded = 1 / (1 + std::pow(kThresholdBits * lambda / square, 3));
    error += spectrum[i] * std::lerp(square, kErrorBits * lambda, coded);
  }
  return error;
}

std::vector<double> ChromaBalance::lambdas(double lambda) const {
  double ratio = 1;  // Also of a picture that is too small to measure.
  for (int i = 0; i < 6 && luma_ != Spectrum{}; ++i)
    ratio =
        std::clamp(kLumaWeight * error_of(chroma_, lambda * ratio) / error_of(luma_, lambda), kLeastRatio, kMostRatio);
  std::vector<double> lambdas(format_.channels(), lambda);
  for (int c = 0; c < format_.channels(); ++c)
    lambdas[c] *= format_.is_chroma(c) ? ratio / (chroma_gain_ * chroma_gain_) : 1;
  return lambdas;
}

}  // namespace gfc
