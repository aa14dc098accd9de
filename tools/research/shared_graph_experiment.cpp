// The experiment of Elias and Martins, "Graph Fourier Transform for Light Field Compression", with the codec's graphs.
//
//     shared_graph_experiment FOLDER...
//
// Each view of a row is predicted by the one before it. The DCT keeps the 100 largest coefficients of each
// 32x32 residual; the graphs keep as few as give each view no larger an error, and their weights count too.
#include <cstdio>
#include <iostream>
#include <numeric>

#include "load_views.h"
#include "tools/block/enc/colour_analysis.h"
#include "tools/block/enc/picture_encoder.h"
#include "tools/block/enc/residual.h"
#include "tools/views/enc/shared_graph_fit.h"

namespace gfc {
namespace {

constexpr int kSide = kSharedGraphSide;
constexpr int kKept = 100;

// The squared error that is left for each count of coefficients kept.
using ErrorCurve = std::array<double, kSide * kSide + 1>;

ErrorCurve error_curve(const float* coefficients) {
  ErrorCurve curve{};
  std::transform(coefficients, coefficients + curve.size() - 1, curve.begin(),
                 [](double value) { return value * value; });
  std::ranges::sort(curve, std::greater());
  std::partial_sum(curve.rbegin(), curve.rend(), curve.rbegin());
  return curve;
}

struct Counts {
  double dct = 0;
  double graph = 0;
  double weights = 0;

  double saving(bool with_weights) const { return 100 * (1 - (graph + (with_weights ? weights : 0)) / dct); }
};

// With `central`, the graphs come from the row's middle residual alone, as in the paper.
void count_row(const std::vector<SamplePlane>& row, bool central, Counts& counts) {
  const double lambda = lambda_of(22);
  BasisCache bases;
  Residual residual(bases, {0, 1}, {kSide, kSide});
  std::vector<ErrorCurve> graph_errors(row.size() - 1);
  std::vector<double> dct_errors(row.size() - 1);
  int squares = 0;
  for (int y = 0; y + kSide <= row[0].height(); y += kSide) {
    for (int x = 0; x + kSide <= row[0].width(); x += kSide, ++squares) {
      std::vector<Difference> residuals;
      for (size_t k = 1; k < row.size(); ++k) residuals.push_back({row[k].at(x, y), row[k - 1].at(x, y)});
      const auto fitted = central ? std::span(residuals).subspan(residuals.size() / 2, 1) : std::span(residuals);
      const std::array paths{fit_shared_path(fitted, 0, lambda).piece(0, kSide),
                             fit_shared_path(fitted, 1, lambda).piece(0, kSide)};
      for (const Path& path : paths) counts.weights += path.is_uniform() ? 0 : kSide - 1;
      for (size_t k = 0; k < residuals.size(); ++k) {
        residual.load(residuals[k].plus, residuals[k].minus);
        dct_errors[k] += error_curve(residual.transform({kSide}, {kSide}))[kKept];
        std::ranges::transform(graph_errors[k], error_curve(residual.transform(paths[0], paths[1])),
                               graph_errors[k].begin(), std::plus());
      }
    }
  }
  for (size_t k = 0; k < dct_errors.size(); ++k) {
    const auto kept = std::ranges::count_if(graph_errors[k], [&](double error) { return error > dct_errors[k]; });
    counts.dct += kKept * squares;
    counts.graph += static_cast<double>(kept * squares);
  }
}

void run(const std::string& folder) {
  const ViewFiles files(folder);
  if (files.side < 2 || std::min(files.format.width, files.format.height) < kSide) {
    throw std::runtime_error(folder + ": the experiment needs several views of at least 32x32");
  }
  Counts central;
  Counts whole_row;
  for (int r = 0; r < files.side; ++r) {
    std::vector<SamplePlane> row(files.side);
    for (int c = 0; c < files.side; ++c) row[c] = std::move(to_picture(files.load(r * files.side + c), {})[0]);
    count_row(row, true, central);
    count_row(row, false, whole_row);
  }
  std::printf(
      "%s: %% fewer coefficients, weights counted (not counted): central residual %.2f (%.2f), whole row %.2f (%.2f)\n",
      folder.c_str(), central.saving(true), central.saving(false), whole_row.saving(true), whole_row.saving(false));
}

}  // namespace
}  // namespace gfc

int main(int argc, char** argv) {
  try {
    if (argc < 2) throw std::runtime_error("name the folders of views");
    for (const char* folder : std::span(argv, argc).subspan(1)) gfc::run(folder);
    return 0;
  } catch (const std::exception& error) {
    std::cerr << "shared_graph_experiment: " << error.what() << '\n';
    return 1;
  }
}
