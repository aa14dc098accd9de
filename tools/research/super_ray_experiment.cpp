// Table II and Figure 9 of Rizkallah, Maugey and Guillemot, "Prediction and Sampling with Local Graph Transforms for
// Quasi-Lossless Light Field Compression", with the codec's super-rays.
//
//     super_ray_experiment FOLDER...
//
// It finds the share of the luma's energy that lies in the recovered coefficients, and the condition numbers of the
// matrices that recover them. Every bundle of several pieces counts as a joint block, whether or not that would pay.
#include <Eigen/SVD>
#include <cstdio>
#include <iostream>

#include "load_views.h"
#include "modes/superray/block_transform.h"
#include "modes/superray/enc/pane_encoder.h"
#include "modes/superray/enc/pane_plan.h"
#include "tools/block/enc/colour_analysis.h"

namespace gfc::superray {
namespace {

constexpr double kQp = 8;

struct Energy {
  void add(const Block& block, const Values& coefficients) {
    for (int r = 0; r < block.height(); ++r) {
      for (int c = 0; c < block.width(); ++c)
        (r < block.recovered() ? recovered : rest) += std::pow(coefficients[r][c], 2);
    }
  }

  double share() const { return 100 * recovered / (recovered + rest); }

  double recovered = 0;
  double rest = 0;
};

// Of the lowest frequencies at some nodes, before the basis is rounded.
double condition_number(const Spectrum& spectrum, const std::vector<int>& nodes) {
  const auto count = std::ssize(nodes);
  Eigen::MatrixXd matrix(count, count);
  for (int i = 0; i < count; ++i) {
    for (int m = 0; m < count; ++m) matrix(i, m) = spectrum.vectors[m * spectrum.values.size() + nodes[i]];
  }
  const Eigen::VectorXd values = Eigen::JacobiSVD<Eigen::MatrixXd, Eigen::NoQRPreconditioner>(matrix).singularValues();
  return values(0) / values(count - 1);
}

struct Conditions {
  void add(const Block& block, int reference_place) {
    std::vector<Node> nodes;
    std::vector<int> own;
    for (const auto& [place, offset] : block.rows) {
      if (place == reference_place) own.push_back(static_cast<int>(nodes.size()));
      nodes.push_back({place % kPaneSide, place / kPaneSide, offset.x, offset.y});
    }
    const Spectrum spectrum = graph_spectrum(lattice_graph(nodes));
    unsampled.push_back(condition_number(spectrum, own));
    sampled.push_back(condition_number(spectrum, block.sampling.nodes));
  }

  std::vector<double> unsampled;
  std::vector<double> sampled;
};

void print_spread(const char* name, std::vector<double> numbers) {
  if (numbers.empty()) return;
  std::ranges::sort(numbers);
  std::printf("  condition numbers of %zu blocks, %s: median %.2g, 99th percentile %.2g, largest %.2g\n",
              numbers.size(), name, numbers[numbers.size() / 2], numbers[numbers.size() * 99 / 100], numbers.back());
}

void measure(const PaneTask& task, const SuperRays& rays, const ByPlace<Picture>& views) {
  const Layer layer = layers_of(task.pane, task.format.format, task.format.baselines)[0];
  // With black for a reference image, the coefficients are those of the samples themselves.
  Picture black;
  black.push_back(blank_plane(task.format.format, 0));
  black[0].fill(black[0].bounds(), -kSampleLimit);
  std::array<Energy, 2> energies;
  Conditions conditions;
  const std::vector<std::vector<Bundle>> bundles = cut_into_bundles(rays, layer);
  for (size_t ray = 0; ray < bundles.size(); ++ray) {
    for (const Bundle& bundle : bundles[ray]) {
      for (size_t joint = 0; joint < 2; ++joint) {
        for_each_block(bundle, joint == 1 && bundle.size() > 1, layer, task.bases, [&](const Block& block) {
          energies[joint].add(block, BlockTransform(block, layer, rays.rays[ray], black, 0).coefficients_of(views));
          if (block.recovered() > 1) conditions.add(block, task.pane.reference_place());
        });
      }
    }
  }
  std::printf("  energy in the recovered coefficients: separable %.2f%%, joint %.2f%%\n", energies[0].share(),
              energies[1].share());
  print_spread("from the reference view", conditions.unsampled);
  print_spread("from the sampling set", conditions.sampled);
}

void run(const std::string& folder) {
  const ViewFiles files(folder);
  if (files.side < 2 || files.side > kPaneSide)
    throw std::runtime_error(folder + ": the experiment needs 2x2 to 9x9 views");
  const Grid grid{1, files.side, files.side, std::vector(files.paths.size(), true)};
  const ViewPlan plan = plan_panes(grid, kPlaces, 1);
  const Pane pane = Panes(grid, plan).all[0];
  ByPlace<Picture> views;
  for (const auto [index, place] : pane.views) views[place] = to_picture(files.load(plan[index].position), {});
  const Scene scene(grid, plan[0].position, [&](int position) { return to_plane(files.load(position), 0, {}); });
  const SearchSettings search;
  BasisCache bases;
  ThreadPool pool(0);
  const PaneTask task{
      pane, {files.format, scene.baselines(), false}, scene.range(), kQp, 1, kRun, search, bases, pool, [](int) {}};
  std::printf("%s\n", folder.c_str());
  measure(task, analyse_pane(task, views)[0].rays, views);
}

}  // namespace
}  // namespace gfc::superray

int main(int argc, char** argv) {
  try {
    if (argc < 2) throw std::runtime_error("name the folders of views");
    for (const char* folder : std::span(argv, argc).subspan(1)) gfc::superray::run(folder);
    return 0;
  } catch (const std::exception& error) {
    std::cerr << "super_ray_experiment: " << error.what() << '\n';
    return 1;
  }
}
