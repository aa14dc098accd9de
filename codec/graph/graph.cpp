// The order of every floating-point operation here is normative.
#include "graph/graph.h"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <numeric>

#include "base/plane.h"
#include "base/tables.h"
#include "graph/long_bases.h"

static_assert(FLT_EVAL_METHOD == 0, "Bases need plain binary64 arithmetic");

static_assert(FLT_EVAL_METHOD == 0, "a basis must be made in plain doubles, and not in the wider ones of the x87");

namespace gfc {
namespace {

constexpr double kNegligible = 0x1p-30;

// A symmetric tridiagonal matrix, and the rotations that led to it as the rows of `vectors`.
struct Tridiagonal {
  explicit Tridiagonal(int nodes) : n(nodes), diagonal(n), beside(n), vectors(static_cast<size_t>(n) * n) {
    for (int i = 0; i < n; ++i) row(i)[i] = 1;
  }
  double* row(int i) { return vectors.data() + static_cast<ptrdiff_t>(i) * n; }

  int n;
  std::vector<double> diagonal;
  std::vector<double> beside;  // beside[i] joins i and i + 1.
  std::vector<double> vectors;
};

void rotate(double* __restrict first, double* __restrict second, int n, ptrdiff_t step, double cosine, double sine) {
  for (ptrdiff_t i = 0; i < n * step; i += step) {
    const double a = first[i];
    const double b = second[i];
    first[i] = cosine * a + sine * b;
    second[i] = cosine * b - sine * a;
  }
}

// Givens rotations, which leave a path's Laplacian as it is.
Tridiagonal tridiagonalise(const Graph& graph) {
  const int n = graph.nodes;
  Plane<double> laplacian(n, n);
  for (const auto& [from, to, weight] : graph.edges) {
    laplacian[from][from] += weight;
    if (from == to) continue;
    laplacian[to][to] += weight;
    laplacian[from][to] -= weight;
    laplacian[to][from] -= weight;
  }
  Tridiagonal result(n);
  for (int k = 0; k < n; ++k) {
    for (int j = k + 2; j < n; ++j) {
      const double kept = laplacian[k][k + 1];
      const double removed = laplacian[k][j];
      if (std::abs(removed) <= kNegligible) continue;
      const double radius = std::sqrt(kept * kept + removed * removed);
      const double cosine = kept / radius;
      const double sine = removed / radius;
      rotate(laplacian[k + 1], laplacian[j], n, 1, cosine, sine);
      rotate(laplacian[0] + k + 1, laplacian[0] + j, n, n, cosine, sine);
      rotate(result.row(k + 1), result.row(j), n, 1, cosine, sine);
    }
    result.diagonal[k] = laplacian[k][k];
    if (k + 1 < n) result.beside[k] = laplacian[k][k + 1];
  }
  return result;
}

// One implicit QR step with Wilkinson's shift, on rows `first` to `last`.
void sweep(Tridiagonal& t, int first, int last) {
  std::vector<double>& d = t.diagonal;
  std::vector<double>& e = t.beside;
  const double half_gap = (d[last - 1] - d[last]) * 0.5;
  const double square = e[last - 1] * e[last - 1];
  const double root = std::sqrt(half_gap * half_gap + square);
  double kept = d[first] - (d[last] - square / (half_gap < 0 ? half_gap - root : half_gap + root));
  double bulge = e[first];
  for (int k = first; k < last; ++k) {
    const double radius = std::sqrt(kept * kept + bulge * bulge);
    if (k > first) e[k - 1] = radius;
    const double cosine = kept / radius;
    const double sine = bulge / radius;
    const double mixed = (d[k + 1] - d[k]) * sine + 2 * cosine * e[k];
    d[k] += sine * mixed;
    d[k + 1] -= sine * mixed;
    kept = e[k] = cosine * mixed - e[k];
    bulge = sine * e[k + 1];
    e[k + 1] *= cosine;
    rotate(t.row(k), t.row(k + 1), t.n, 1, cosine, sine);
  }
}

void diagonalise(Tridiagonal& t) {
  for (int last = t.n - 1; last > 0; --last) {
    for (int i = 0; i < kMaxSweeps && std::abs(t.beside[last - 1]) > kNegligible; ++i) {
      int first = last - 1;
      while (first > 0 && std::abs(t.beside[first - 1]) > kNegligible) --first;
      sweep(t, first, last);
    }
  }
}

// From the size and the vectors.
void derive_forms(Basis& basis) {
  const int size = basis.size;
  basis.transposed.resize(basis.vectors.size());
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) basis.transposed[j * size + i] = basis.vectors[i * size + j];
  }
  const auto to_real = [](const std::vector<int32_t>& matrix) {
    std::vector<float> real(matrix.size());
    std::ranges::transform(matrix, real.begin(), [](int32_t v) { return static_cast<float>(v) / (1 << kBasisBits); });
    return real;
  };
  basis.real_vectors = to_real(basis.vectors);
  basis.real_transposed = to_real(basis.transposed);
}

}  // namespace

Spectrum graph_spectrum(const Graph& graph) {
  Tridiagonal t = tridiagonalise(graph);
  diagonalise(t);
  std::vector<int> order(t.n);
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(),
            [&](int a, int b) { return std::pair(t.diagonal[a], a) < std::pair(t.diagonal[b], b); });
  Spectrum spectrum;
  spectrum.values.reserve(t.n);
  spectrum.vectors.reserve(t.vectors.size());
  for (const int i : order) {
    const double* vector = t.row(i);
    // A unit vector of up to 2^14 nodes has such an entry.
    const bool flip = *std::find_if(vector, vector + t.n - 1, [](double v) { return std::abs(v) >= 0x1p-7; }) < 0;
    spectrum.values.push_back(t.diagonal[i]);
    for (int j = 0; j < t.n; ++j) spectrum.vectors.push_back(flip ? -vector[j] : vector[j]);
  }
  return spectrum;
}

Basis::Basis(const Graph& graph) : size(graph.nodes) {
  const Spectrum spectrum = graph_spectrum(graph);
  vectors.resize(spectrum.vectors.size());
  std::ranges::transform(spectrum.vectors, vectors.begin(), [](double value) {
    const double scaled = value * (1 << kBasisBits);
    return static_cast<int32_t>(scaled + std::copysign(0.5, scaled));
  });
  derive_forms(*this);
}

Basis tabulated_basis(int nodes, int loop) {
  const int16_t* const first =
      kLongBases + loop * kLongBasesOfLoop + (nodes > kShortestTabulated ? kShortestTabulated * kShortestTabulated : 0);
  Basis basis;
  basis.size = nodes;
  basis.vectors.assign(first, first + nodes * nodes);
  derive_forms(basis);
  return basis;
}

}  // namespace gfc
