#include "tools/block/enc/perception.h"

#include <cmath>

#include "tools/block/enc/cell_map.h"
#include "tools/block/enc/colour_analysis.h"

namespace gfc {
namespace {

struct Tuning {
  // The scales lie around 1, so that lambda also suits the filters, which are fitted to unweighted errors.
  BandScales band_scales;
  double lambda_ratio;
  double lambda_ratio_of_even_bands;
  float masking;   // The exponent of the share of an error that is not masked.
  float darkness;  // Errors count 2^darkness times as much in black as in grey.
};

constexpr Tuning kLuma{{32, 28, 28, 40, 62, 80}, 0.6, 0.4, 0.7F, 0.25F};
constexpr Tuning kChroma{{32, 38, 54, 84, 128, 168}, 1.05, 0.9, 0.5F, 0};
// In 8-bit levels squared: the contrast that hides half of an error.
constexpr float kMaskingVariance = 40;

using Map = Plane<float>;

template <class Function>
Map make_map(const Rect& bounds, Function value_at) {
  Map map = Map::unset(bounds.width, bounds.height);
  for (int y = 0; y < bounds.height; ++y) {
    for (int x = 0; x < bounds.width; ++x) map[y][x] = value_at(x, y);
  }
  return map;
}

// By binomial taps that lie `gap` apart, which adds gap^2 to the variance of the blur.
Map blurred(const Map& map, int gap) {
  const auto along = [gap](int at, int size, auto value) {
    const auto tap = [&](int i) { return value(std::clamp(at + i * gap, 0, size - 1)); };
    return (tap(-2) + tap(2) + 4 * (tap(-1) + tap(1)) + 6 * tap(0)) / 16;
  };
  const Map half =
      make_map(map.bounds(), [&](int x, int y) { return along(x, map.width(), [&](int i) { return map[y][i]; }); });
  return make_map(map.bounds(),
                  [&](int x, int y) { return along(y, map.height(), [&](int i) { return half[i][x]; }); });
}

// The mean of a power of each cell's samples, in 8-bit levels.
Map cell_means(const SamplePlane& plane, bool squared) {
  return make_map(cells_of(plane.bounds()), [&](int x, int y) {
    const ConstSamples cell = plane.at(x * kCell, y * kCell);
    int sum = 0;
    for (int j = 0; j < kCell; ++j) {
      for (int i = 0; i < kCell; ++i) sum += cell[j][i] * (squared ? cell[j][i] : 1);
    }
    return static_cast<float>(sum) / (kCell * kCell * kSampleUnit * (squared ? kSampleUnit : 1));
  });
}

// The mean and the mean square of the samples around each cell.
struct Surround {
  float variance(int x, int y) const { return std::max(squares[y][x] - means[y][x] * means[y][x], 0.0F); }
  Surround widened(int gap) const { return {blurred(blurred(means, gap), gap), blurred(blurred(squares, gap), gap)}; }

  Map means;
  Map squares;
};

// Contrast within a cell masks half of its error. The rest is masked by that between cells, over 6 and 13 samples.
Map sensitivity_of(const SamplePlane& plane, const Tuning& tuning) {
  const Surround fine{cell_means(plane, false), cell_means(plane, true)};
  const Rect cells = fine.means.bounds();
  const auto squared_mean = [&](int x, int y) { return fine.means[y][x] * fine.means[y][x]; };
  const Surround near = Surround{fine.means.clone(), make_map(cells, squared_mean)}.widened(1);
  const Surround far = near.widened(2);
  return make_map(cells, [&](int x, int y) {
    const auto unmasked = [&](const Surround& surround) {
      return kMaskingVariance / (kMaskingVariance + surround.variance(x, y));
    };
    const float share = (2 * unmasked(fine) + unmasked(near) + unmasked(far)) / 4;
    return std::pow(share, tuning.masking) * std::exp2(-tuning.darkness * fine.means[y][x] / 128);
  });
}

const Tuning& tuning_of(int channel) { return channel == 0 ? kLuma : kChroma; }

}  // namespace

std::vector<double> perceptual_lambda_ratios(const ImageFormat& format, const ChromaAxis& axis, ToolFlags tools) {
  std::vector<double> ratios(format.channels(), 1);
  for (int c = 0; c < format.colour_channels(); ++c) {
    ratios[c] = tools.has(Tool::kFineSteps) ? tuning_of(c).lambda_ratio : tuning_of(c).lambda_ratio_of_even_bands;
    if (c > 0) ratios[c] /= std::pow(chroma_gain(axis), 2) * (1 << (format.shift_x(c) + format.shift_y(c)));
  }
  return ratios;
}

void tune_to_the_eye(const Picture& source, const ImageFormat& format, std::span<PlaneGoal> goals) {
  for (int c = 0; c < format.colour_channels(); ++c) {
    const Map map = sensitivity_of(source[c], tuning_of(c));
    const float mean = mean_over(map, source[c].bounds());
    goals[c].lambda /= mean;
    goals[c].sensitivity = make_map(map.bounds(), [&](int x, int y) { return map[y][x] / mean; });
    // A subsampled plane's frequencies are an octave lower than they seem.
    for (int band = 0; band < std::ssize(goals[c].band_scales); ++band)
      goals[c].band_scales[band] = tuning_of(c).band_scales[std::max(band - format.shift_x(c), 0)];
  }
}

}  // namespace gfc
