#include "modes/superray/enc/joint_choice.h"

#include <cmath>

#include "modes/superray/enc/bit_estimate.h"

namespace gfc::superray {
namespace {

// What the estimate leaves out: a block's gains, and the correction of each further recovered coefficient.
constexpr int kBlockBits = 2;
constexpr int kSampleBits = 2;

int sample_of(const Block& block, int index, const Ray& ray, const Layer& layer, const ByPlace<Picture>& views,
              int channel) {
  const auto [place, point] = block.rows[block.sampling.nodes[index]];
  const Point pixel = point + layer.shift(place, ray.disparity);
  return views[place][channel][pixel.y][pixel.x];
}

// A sample from another view misleads all that is predicted from the reference image around its home.
double blemish_bits(const Block& block, const Ray& ray, const LayerScope& scope) {
  double bits = 0;
  for (int i = 0; i < block.recovered(); ++i) {
    for (int plane = 0; plane < std::ssize(scope.layer.channels); ++plane) {
      const int channel = scope.layer.channels[plane];
      const int change = sample_of(block, i, ray, scope.layer, scope.views, channel) -
                         scope.reference[channel][block.homes[i].y][block.homes[i].x];
      bits += std::log2(1 + std::pow(16.0 * change / scope.header.steps[plane], 2));
    }
  }
  return bits * static_cast<double>(scope.layer.pane.views.size());
}

}  // namespace

bool is_better_joint(const Bundle& bundle, const Ray& ray, const LayerScope& scope, BasisCache& bases) {
  if (bundle.size() == 1) return false;
  const auto bits_as = [&](bool joint) {
    double bits = 0;
    for_each_block(bundle, joint, scope.layer, bases, [&](const Block& block) {
      for (int plane = 0; plane < std::ssize(scope.layer.channels); ++plane)
        bits += estimate_bits(block, ray, scope, plane);
      bits += kBlockBits;
      if (joint) bits += kSampleBits * std::max(block.recovered() - 1, 0) + blemish_bits(block, ray, scope);
    });
    return bits;
  };
  return bits_as(true) < bits_as(false);
}

void draw_samples(const Block& block, const Ray& ray, const Layer& layer, const ByPlace<Picture>& views,
                  Picture& image) {
  for (int i = 0; i < block.recovered(); ++i) {
    const Point to = block.homes[i];
    for (const int channel : layer.channels)
      image[channel][to.y][to.x] = sample_of(block, i, ray, layer, views, channel);
  }
}

}  // namespace gfc::superray
