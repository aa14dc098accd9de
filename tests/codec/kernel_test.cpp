// Each SIMD kernel against its plain twin.
#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "kernels/enc/search_kernels.h"

namespace gfc {
namespace {

constexpr int kRounds = 60;
constexpr int kStride = 101;
constexpr int kBorder = 8;

// Room for the largest block and its surroundings. Outputs are compared whole, so a stray write shows.
template <class T>
struct Area {
  Window<T> window() { return Window<T>{values.data(), kStride}.at(kBorder, kBorder); }
  Window<const T> window() const { return Window<const T>{values.data(), kStride}.at(kBorder, kBorder); }
  // With room for a superblock's length before it.
  const T* line() const { return window().data; }

  std::vector<T> values = std::vector<T>(size_t{kStride} * kStride);
};

// One round's arguments: random in odd rounds, and mostly at the ends of their ranges in even ones.
class Draw {
 public:
  explicit Draw(int round) : random_(round), extreme_(round % 2 == 0) {}

  int any(int low, int high) { return low + static_cast<int>(random_() % static_cast<uint32_t>(high - low + 1)); }
  int value(int low, int high) { return !extreme_ || any(0, 15) == 0 ? any(low, high) : any(0, 1) == 0 ? low : high; }
  Size size(int across, int down) { return {across * any(1, 80 / across), down * any(1, 64 / down)}; }
  Size block() { return {4 << any(0, 4), 4 << any(0, 4)}; }

  template <class T>
  Area<T> area(int low, int high) {
    Area<T> result;
    for (T& entry : result.values) entry = static_cast<T>(value(low, high));
    return result;
  }
  Area<Sample> samples() { return area<Sample>(-kSampleLimit, kSampleLimit); }

 private:
  std::mt19937 random_;
  bool extreme_;
};

// call(set, draw, out) runs one kernel. Results may differ by `tolerance`.
template <class T, class Set>
void compare(const Set& plain, const std::vector<const Set*>& sets, void (*call)(const Set&, Draw&, Window<T>),
             double tolerance) {
  if (sets.empty()) GTEST_SKIP() << "this processor runs no SIMD set";
  for (int round = 0; round < kRounds; ++round) {
    const auto run = [&](const Set& set) {
      Draw draw(round);
      Area<T> out = draw.area<T>(-kSampleLimit, kSampleLimit);
      call(set, draw, out.window());
      return out.values;
    };
    const std::vector<T> expected = run(plain);
    for (size_t s = 0; s < sets.size(); ++s) {
      const std::vector<T> found = run(*sets[s]);
      const auto is_close = [&](double a, double b) { return std::abs(a - b) <= tolerance; };
      ASSERT_TRUE(std::ranges::equal(found, expected, is_close)) << "set " << s << ", round " << round;
    }
  }
}

template <class T = Sample>
void expect_same(std::type_identity_t<void (*)(const Kernels&, Draw&, Window<T>)> call) {
  compare<T>(plain_kernels(), simd_kernels(), call, 0);
}

template <class T>
void expect_close(double tolerance, std::type_identity_t<void (*)(const SearchKernels&, Draw&, Window<T>)> call) {
  compare<T>(plain_search_kernels(), simd_search_kernels(), call, tolerance);
}

// Add a test below with each new kernel.
static_assert(sizeof(Kernels) == 16 * sizeof(void (*)()) && sizeof(SearchKernels) == 13 * sizeof(void (*)()));

// Both runs of a call draw their arguments in the same order, whichever the compiler chose.

TEST(Kernels, Multiply) {
  expect_same<int32_t>([](const Kernels& k, Draw& d, Matrix out) {
    k.multiply(d.area<int32_t>(-kMaxCoefficient, kMaxCoefficient).window(),
               d.area<int32_t>(-(1 << kBasisBits), 1 << kBasisBits).window(), out, d.size(4, 4), d.any(1, 64),
               d.any(kBasisBits - 2, kBasisBits + 2));
  });
}

TEST(Kernels, Copy) {
  expect_same([](const Kernels& k, Draw& d, Samples out) { k.copy(d.samples().window(), out, d.size(2, 1)); });
}

TEST(Kernels, AddResidual) {
  expect_same([](const Kernels& k, Draw& d, Samples out) {
    const int largest = 1 << d.any(10, 31 - kBasisBits);
    k.add_residual(d.samples().window(), d.area<int32_t>(-largest, largest).window(), out, d.size(2, 1));
  });
}

TEST(Kernels, ProjectEdge) {
  expect_same([](const Kernels& k, Draw& d, Samples out) {
    k.project_edge(d.samples().line(), d.any(-32, 64), d.any(0, 1) == 0 ? kSharpTaps : kSmoothTaps, out, d.block());
  });
}

TEST(Kernels, PredictPlanar) {
  expect_same([](const Kernels& k, Draw& d, Samples out) {
    k.predict_planar(d.samples().line(), d.samples().line(), out, d.block());
  });
}

TEST(Kernels, BlendEdges) {
  expect_same([](const Kernels& k, Draw& d, Samples out) {
    k.blend_edges(d.samples().line(), d.samples().line(), d.area<int16_t>(0, 16384).line(), out, d.block());
  });
}

TEST(Kernels, Transpose) {
  expect_same([](const Kernels& k, Draw& d, Samples out) { k.transpose(d.samples().window(), out, d.size(4, 4)); });
}

TEST(Kernels, AddGuide) {
  expect_same([](const Kernels& k, Draw& d, Samples out) {
    k.add_guide(d.samples().window(), d.samples().window(), d.value(-8192, 8192), out, d.size(2, 1));
  });
}

TEST(Kernels, Interpolate) {
  expect_same([](const Kernels& k, Draw& d, Samples out) {
    k.interpolate(d.samples().window(), d.any(0, 1) == 0 ? 1 : kStride, d.any(0, 31), out, d.size(2, 1));
  });
}

TEST(Kernels, WeightedSum) {
  expect_same([](const Kernels& k, Draw& d, Samples out) {
    const Area<Sample> in = d.samples();
    std::vector<WeightedTap> taps(d.any(0, 3) == 0 ? 9 * kMaxReferences : d.any(0, 9));
    for (WeightedTap& tap : taps) {
      tap = {in.window().at(d.any(-4, 4), d.any(-4, 4)).data, static_cast<int16_t>(d.value(-32767, 32767))};
    }
    k.weighted_sum(taps, d.any(0, 3), kStride, d.value(-40000, 40000), out, d.size(2, 2));
  });
}

TEST(Kernels, LinearFeature) {
  expect_same([](const Kernels& k, Draw& d, Samples out) {
    k.linear_feature(d.samples().window(), d.samples().window(), d.samples().window(), out, d.size(2, 1));
  });
}

TEST(Kernels, GraphFeature) {
  expect_same([](const Kernels& k, Draw& d, Samples out) {
    k.graph_feature(d.samples().window(), d.samples().window(), d.any(0, 3) * kStride + d.any(-3, 3), d.value(16, 8192),
                    out, d.size(2, 1));
  });
}

TEST(Kernels, AddFeature) {
  expect_same([](const Kernels& k, Draw& d, Samples out) {
    k.add_feature(d.area<Sample>(-4 * kSampleLimit, 4 * kSampleLimit).window(), d.area<int16_t>(0, 15).line(),
                  d.area<int8_t>(-127, 127).line(), out, d.size(2, 1));
  });
}

TEST(Kernels, Curvatures) {
  expect_same([](const Kernels& k, Draw& d, Samples out) {
    k.curvatures(d.samples().window(), out, {d.size(2, 1).width, d.any(1, 8)});
  });
}

TEST(Kernels, MixChroma) {
  expect_same([](const Kernels& k, Draw& d, Samples out) {
    const int weights[2] = {d.value(-32768, 32768), d.value(-32768, 32768)};
    k.mix_chroma(d.samples().line(), d.samples().line(), d.samples().line(), weights, out.data, d.any(1, 80));
  });
}

TEST(Kernels, ScaleOut) {
  expect_same<uint16_t>([](const Kernels& k, Draw& d, Window<uint16_t> out) {
    const int64_t scale = round_div(int64_t{d.value(1, 65535)} << 16, int64_t{2} * kSampleLimit);
    k.scale_out(d.samples().line(), static_cast<uint32_t>(scale), out.data, d.any(1, 80));
  });
}

constexpr double kLargestSquare = 4.0 * kSampleLimit * kSampleLimit;

TEST(SearchKernels, Multiply) {
  expect_close<float>(0.5, [](const SearchKernels& k, Draw& d, Window<float> out) {
    const Size size = d.block();
    k.multiply(d.area<float>(-255, 255).line(), d.area<float>(-255, 255).window(), out.data, size, d.block().width);
  });
}

TEST(SearchKernels, CurveSum) {
  expect_close<double>(1e-2, [](const SearchKernels& k, Draw& d, Window<double> out) {
    const int count = 16 * d.value(1, 256);
    const int largest = 1 << d.any(0, 20);
    const float slope = 1 / static_cast<float>(d.value(4, 4000));
    const CurveSums sums = k.curve_sum(d.area<float>(-largest, largest).line(), count, {slope, 1, 2, slope / 2});
    out[0][0] = sums.cost / static_cast<float>(count);
    out[0][1] = std::log(sums.energy + 1);
    out[0][2] = sums.peak;
  });
}

TEST(SearchKernels, AddDiagonalGains) {
  expect_close<float>(0.1, [](const SearchKernels& k, Draw& d, Window<float> out) {
    k.add_diagonal_gains(d.area<float>(-255, 255).line(), d.block(), 1 / static_cast<float>(d.value(40, 4000)), 6,
                         out.data);
  });
}

TEST(SearchKernels, SquaredErrorAndErrorProduct) {
  expect_close<double>(1e-5 * kLargestSquare, [](const SearchKernels& k, Draw& d, Window<double> out) {
    const Size size = d.size(4, 1);
    const double area = size.width * size.height;
    out[0][0] = k.squared_error(d.samples().window(), d.samples().window(), size) / area;
    out[0][1] =
        k.error_product(d.samples().window(), d.samples().window(), d.samples().window(), d.samples().window(), size) /
        area;
  });
}

TEST(SearchKernels, GatherDifferences) {
  expect_close<float>(1e-3, [](const SearchKernels& k, Draw& d, Window<float> out) {
    k.gather_differences(d.samples().window(), d.samples().window(), out.data, d.size(4, 1));
  });
}

TEST(SearchKernels, GatherTerms) {
  // The order is free, so what must agree is the values of a term, and those of the two terms at one place.
  expect_close<double>(0, [](const SearchKernels& k, Draw& d, Window<double> out) {
    const Area<Sample> a = d.samples();
    const Area<Sample> b = d.samples();
    const std::vector<Difference> terms{{a.window(), b.window()}, {b.window().at(1, 0), a.window().at(0, 1)}};
    const Rect rect{d.any(0, 4), d.any(0, 4), 4 * d.any(1, 20), 4};
    std::vector<float> rows(size_t{2} * rect.area());
    k.gather_terms(terms, rect, 0.25F, {rows.data(), rect.area()});
    for (int i = 0; i < rect.area(); ++i) out.data[i] = 65536.0 * rows[i] + rows[rect.area() + i];
    std::sort(out.data, out.data + rect.area());
  });
}

TEST(SearchKernels, AddGram) {
  expect_close<double>(1, [](const SearchKernels& k, Draw& d, Window<double> out) {
    const Size size = d.size(16, 4);
    k.add_gram(d.area<float>(-255, 255).window(), size, out);
    // Entries above the diagonal are unspecified.
    for (int i = 0; i < size.height; ++i) std::fill(out[i] + i + 1, out[i] + size.height, 0);
  });
}

TEST(SearchKernels, CellErrors) {
  expect_close<float>(1e-4 * kLargestSquare, [](const SearchKernels& k, Draw& d, Window<float> out) {
    k.cell_errors(d.samples().window(), d.samples().window(), d.samples().window(),
                  static_cast<float>(d.value(0, 10)) / 10, out, d.size(4, 4));
  });
}

Triples<const uint16_t> three_rows(const Area<uint16_t>& area) {
  return {area.window()[0], area.window()[1], area.window()[2]};
}

TEST(SearchKernels, MixChannels) {
  expect_close<Sample>(1, [](const SearchKernels& k, Draw& d, Samples out) {
    const Area<uint16_t> in = d.area<uint16_t>(0, UINT16_MAX);
    const float weights[] = {0.03F, 0.11F, -0.02F, static_cast<float>(d.value(-kSampleLimit, 0))};
    k.mix_channels(three_rows(in), weights, out.data, d.any(1, 80));
  });
}

TEST(SearchKernels, AddMixedSquares) {
  expect_close<double>(1e-4, [](const SearchKernels& k, Draw& d, Window<double> out) {
    const Area<uint16_t> a = d.area<uint16_t>(0, UINT16_MAX);
    const Area<uint16_t> b = d.area<uint16_t>(0, UINT16_MAX);
    const float weights[3][3] = {{0.2F, 0.7F, 0.1F}, {-0.1F, -0.4F, 0.5F}, {1, 0, 0}};
    double squares[3] = {1, 2, 3};
    k.add_mixed_squares(three_rows(a), three_rows(b), weights, squares, d.any(1, 80));
    for (int i = 0; i < 3; ++i) out[0][i] = std::log(squares[i]);
  });
}

TEST(SearchKernels, AddWeightedDifferences) {
  expect_close<float>(0.1, [](const SearchKernels& k, Draw& d, Window<float> out) {
    k.add_weighted_differences(d.samples().window(), d.samples().window(), d.area<float>(0, 4).line(), out,
                               d.size(4, 1).width);
  });
}

TEST(SearchKernels, Average) {
  expect_close<Sample>(0, [](const SearchKernels& k, Draw& d, Samples out) {
    k.average(d.samples().window(), d.samples().window(), out, d.size(4, 1));
  });
}

}  // namespace
}  // namespace gfc
