// The order of every floating-point operation here is normative.
#include "modes/superray/sampling.h"

#include <cmath>

#include "base/tables.h"
#include "modes/superray/tables.h"

namespace gfc::superray {

// Gauss-Jordan elimination on the columns leaves in column m the paper's b, the product of the first m + 1 vectors and
// the null vector of their sampled rows. The same steps turn an identity, in the rows below, into the inverse.
Sampling choose_samples(Window<const int32_t> vectors, int size, int first, int count) {
  Plane<double> matrix(count, size + count);
  for (int i = 0; i < size; ++i) std::copy_n(vectors[i], count, matrix[i]);
  for (int m = 0; m < count; ++m) matrix[size + m][m] = 1;
  std::vector<int64_t> norms(size);
  std::vector<bool> taken(size);
  Sampling sampling{{}, {count, count}};
  for (int m = 0; m < count; ++m) {
    int chosen = first + count / 2;
    double best = -1;
    for (int i = 0; i < size; ++i) {
      norms[i] += vectors[i][m] * vectors[i][m];
      const double preference = i >= first && i < first + count ? kReferencePreference : 1;
      const double score = matrix[i][m] * matrix[i][m] / static_cast<double>(norms[i]) * preference;
      if (m == 0 || taken[i] || score <= best) continue;
      best = score;
      chosen = i;
    }
    taken[chosen] = true;
    sampling.nodes.push_back(chosen);
    const std::vector<double> pivots(matrix[chosen], matrix[chosen] + count);
    for (int i = 0; i < size + count; ++i) {
      const double scaled = matrix[i][m] / pivots[m];
      for (int j = 0; j < count; ++j) matrix[i][j] -= scaled * pivots[j];
      matrix[i][m] = scaled;
    }
  }
  for (int i = 0; i < count; ++i) {
    std::transform(matrix[size + i], matrix[size + i] + count, sampling.inverse[i], [](double entry) {
      const double scaled = std::clamp<double>(entry * (1 << 2 * kBasisBits), -kMaxInverse, kMaxInverse);
      return static_cast<int32_t>(scaled + std::copysign(0.5, scaled));
    });
  }
  return sampling;
}

}  // namespace gfc::superray
