#include "modes/superray/enc/slic.h"

namespace gfc::superray {
namespace {

constexpr int kRounds = 4;

// A pixel changes its label only for one that is this much nearer, which keeps the map cheap.
constexpr float kLoyalty = 0.7F;

// x and y, then up to four channels.
using Feature = std::array<float, 6>;

// A pixel that fewer than two of its neighbours agree with takes the commonest label among them, which saves the map's
// bits and the graphs' bridges.
void remove_strays(SuperRays& rays) {
  Plane<int32_t>& labels = rays.labels;
  for (int y = 1; y + 1 < labels.height(); ++y) {
    for (int x = 1; x + 1 < labels.width(); ++x) {
      const std::array beside{labels[y][x - 1], labels[y - 1][x], labels[y][x + 1], labels[y + 1][x]};
      const auto votes = [&](int32_t label) { return std::ranges::count(beside, label); };
      const int32_t commonest = std::ranges::max(beside, {}, votes);
      const bool is_near = std::abs(commonest % rays.columns - x / rays.cell) <= 1 &&
                           std::abs(commonest / rays.columns - y / rays.cell) <= 1;
      if (is_near && votes(labels[y][x]) < 2) labels[y][x] = commonest;
    }
  }
}

}  // namespace

void find_super_pixels(const Picture& view, const Layer& layer, double compactness, SuperRays& rays) {
  const auto pull = static_cast<float>(compactness / rays.cell);
  const auto for_each_pixel = [&](auto visit) {
    for (int y = 0; y < layer.bounds.height; ++y) {
      for (int x = 0; x < layer.bounds.width; ++x) {
        Feature feature{pull * static_cast<float>(x), pull * static_cast<float>(y)};
        for (size_t i = 0; i < layer.channels.size(); ++i) feature[2 + i] = view[layer.channels[i]][y][x];
        visit(x, y, feature);
      }
    }
  };
  for_each_pixel([&](int x, int y, const Feature&) { rays.labels[y][x] = rays.home_of(x, y); });
  for (int round = 0; round < kRounds; ++round) {
    std::vector<Feature> centres(rays.rays.size());
    std::vector<float> counts(rays.rays.size());
    for_each_pixel([&](int x, int y, const Feature& feature) {
      Feature& centre = centres[rays.labels[y][x]];
      const float share = 1 / ++counts[rays.labels[y][x]];
      for (size_t i = 0; i < feature.size(); ++i) centre[i] += share * (feature[i] - centre[i]);
    });
    for_each_pixel([&](int x, int y, const Feature& feature) {
      const auto distance_to = [&](int label) {
        float sum = 0;
        for (size_t i = 0; i < feature.size(); ++i)
          sum += (feature[i] - centres[label][i]) * (feature[i] - centres[label][i]);
        return sum;
      };
      float best = distance_to(rays.labels[y][x]) * kLoyalty;
      for (int row = std::max(y / rays.cell - 1, 0); row < std::min(y / rays.cell + 2, rays.rows); ++row) {
        for (int column = std::max(x / rays.cell - 1, 0); column < std::min(x / rays.cell + 2, rays.columns);
             ++column) {
          const int label = row * rays.columns + column;
          if (counts[label] == 0 || distance_to(label) >= best) continue;
          best = distance_to(label);
          rays.labels[y][x] = label;
        }
      }
    });
  }
  remove_strays(rays);
}

}  // namespace gfc::superray
