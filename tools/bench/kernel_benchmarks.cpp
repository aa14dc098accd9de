// Each kernel on squares of a few sizes: the plain set, and the best one that GFC_CPU allows.
#include <benchmark/benchmark.h>

#include <random>

#include "kernels/enc/search_kernels.h"
#include "modes/vq/enc/search_kernels.h"
#include "tools/exact/kernels.h"

namespace gfc {
namespace {

constexpr int kBorder = 16;

// Two inputs and an output of each type. The values are small, so that no sum overflows.
template <class T>
struct Arrays {
  Arrays() {
    std::minstd_rand random;  // NOLINT(cert-msc32-c, cert-msc51-cpp): runs should be alike.
    for (Plane<T>* plane : {&first, &second}) {
      for (int y = 0; y < kSuperblock; ++y)
        std::generate_n((*plane)[y], kSuperblock, [&] { return static_cast<T>(random() % 16); });
    }
  }

  Plane<T> first{kSuperblock, kSuperblock, kBorder};
  Plane<T> second{kSuperblock, kSuperblock, kBorder};
  Plane<T> result{kSuperblock, kSuperblock, kBorder};
  Window<const T> a = first.at(0, 0);
  Window<const T> b = second.at(0, 0);
  Window<T> out = result.at(0, 0);
};

struct Data {
  Arrays<Sample> samples;
  Arrays<uint16_t> pixels;
  Arrays<int32_t> integers;
  Arrays<float> reals;
  Arrays<double> sums;
  std::vector<WeightedTap> taps{12, {samples.a.data, 1000}};
  std::vector<Difference> terms{12, {samples.a, samples.b}};
  std::vector<vq::Batch> batches{kSuperblock};
  Triples<const uint16_t> rows{pixels.a[0], pixels.a[1], pixels.a[2]};
};

template <class Set>
class Suite {
 public:
  Suite(std::string name, const Set& plain, const Set& best, std::vector<int> sides)
      : name_(std::move(name)), sets_{{"plain", &plain}, {"best", &best}}, sides_(std::move(sides)) {}

  void add(const char* kernel, void (*call)(const Set&, Data&, Size)) const {
    for (const auto& [label, set] : sets_) {
      const auto measure = [call, set = set](benchmark::State& state) {
        Data data;
        const auto side = static_cast<int>(state.range());
        while (state.KeepRunning()) call(*set, data, {side, side});
      };
      // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the registry owns it.
      auto* registered = benchmark::RegisterBenchmark((name_ + "/" + kernel + "/" + label).c_str(), measure);
      for (const int side : sides_) registered->Arg(side);
    }
  }

 private:
  std::string name_;
  std::vector<std::pair<const char*, const Set*>> sets_;
  std::vector<int> sides_;
};

// In a case, `k` is the set, `d` the data and `n` the size.
#define GFC_CASE(kernel, ...) suite.add(#kernel, [](const auto& k, Data& d, Size n) { k.kernel(__VA_ARGS__); })

void add_reconstruction() {
  static constexpr int8_t kCoefficients[16] = {1, -2, 3};
  static constexpr int kWeights[2] = {3000, -7000};
  const Suite suite("reconstruction", plain_kernels(), kernels(), {8, 64});
  GFC_CASE(multiply, d.integers.a, d.integers.b, d.integers.out, n, n.width, kBasisBits);
  GFC_CASE(copy, d.samples.a, d.samples.out, n);
  GFC_CASE(add_residual, d.samples.a, d.integers.a, d.samples.out, n);
  GFC_CASE(project_edge, d.samples.a.data, 13, kSharpTaps, d.samples.out, n);
  GFC_CASE(predict_planar, d.samples.a.data, d.samples.b.data, d.samples.out, n);
  GFC_CASE(blend_edges, d.samples.a[0], d.samples.a[1], d.samples.b.data, d.samples.out, n);
  GFC_CASE(transpose, d.samples.a, d.samples.out, n);
  GFC_CASE(add_guide, d.samples.a, d.samples.b, 1000, d.samples.out, n);
  GFC_CASE(interpolate, d.samples.a, 1, 11, d.samples.out, n);
  GFC_CASE(weighted_sum, d.taps, 0, d.samples.a.stride, 0, d.samples.out, n);
  GFC_CASE(linear_feature, d.samples.a, d.samples.a.at(2, 0), d.samples.b, d.samples.out, n);
  GFC_CASE(graph_feature, d.samples.a, d.samples.b, 1, 100, d.samples.out, n);
  GFC_CASE(add_feature, d.samples.a, d.samples.b.data, kCoefficients, d.samples.out, n);
  GFC_CASE(curvatures, d.samples.a, d.samples.out, {n.width, kCell + 2});
  GFC_CASE(mix_chroma, d.samples.a[0], d.samples.a[1], d.samples.a[2], kWeights, d.samples.out.data, n.width);
  GFC_CASE(scale_out, d.samples.a.data, 2048, d.pixels.out.data, n.width);
}

void add_search() {
  static constexpr float kWeights[3][3] = {{0.2F, 0.7F, 0.1F}};
  static constexpr float kMix[4] = {0.2F, 0.7F, 0.1F, 0};
  const Suite suite("search", plain_search_kernels(), search_kernels(), {16, 64});
  GFC_CASE(multiply, d.reals.a.data, d.reals.b, d.reals.out.data, n, n.width);
  GFC_CASE(curve_sum, d.reals.a.data, n.width * n.height, {0.1F, 1, 2, 0.05F});
  GFC_CASE(add_diagonal_gains, d.reals.a.data, n, 0.1F, 6, d.reals.out.data);
  GFC_CASE(squared_error, d.samples.a, d.samples.b, n);
  GFC_CASE(error_product, d.samples.a, d.samples.b, d.samples.b, d.samples.a, n);
  GFC_CASE(gather_differences, d.samples.a, d.samples.b, d.reals.out.data, n);
  GFC_CASE(gather_terms, d.terms, {0, 0, n.width, kCell}, 1, {d.reals.out.data, kCell * n.width});
  GFC_CASE(add_gram, d.reals.a, n, d.sums.out);
  GFC_CASE(cell_errors, d.samples.a, d.samples.a, d.samples.b, 0.5F, d.reals.out, n);
  GFC_CASE(average, d.samples.a, d.samples.b, d.samples.out, n);
  GFC_CASE(mix_channels, d.rows, kMix, d.samples.out.data, n.width);
  GFC_CASE(add_mixed_squares, d.rows, d.rows, kWeights, d.sums.out.data, n.width);
  GFC_CASE(add_weighted_differences, d.samples.a, d.samples.b, d.reals.a.data, d.reals.out, n.width);
}

void add_exact() {
  const Suite suite("exact", exact::plain_kernels(), exact::fastest_kernels(), {16, 48});
  GFC_CASE(dot, d.integers.a.data, d.integers.b.data, n.width);
  GFC_CASE(pack, d.integers.a.data, n.width, 8, false, d.integers.out.data);
  GFC_CASE(accumulate, d.integers.a.data, 4, n.width, 2, d.integers.out.data);
  GFC_CASE(blend, d.integers.a[0], d.integers.a[1], d.integers.b[0], n.width, d.integers.out.data);
  GFC_CASE(sweep, d.integers.a.data, n.width, 100, d.integers.out.data);
}

void add_vq() {
  static constexpr int kUsed[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11};
  const Suite suite("vq", vq::plain_search_kernels(), vq::search_kernels(), {4, 64});
  GFC_CASE(distances, {kUsed, {}}, std::span(d.batches).first(n.width), d.reals.out.data);
  GFC_CASE(nearest, {kUsed, {}}, std::span(d.batches).first(n.width));
}

}  // namespace
}  // namespace gfc

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  gfc::add_reconstruction();
  gfc::add_search();
  gfc::add_exact();
  gfc::add_vq();
  benchmark::RunSpecifiedBenchmarks();
}
