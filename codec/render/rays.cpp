#include "render/rays.h"

#include "render/kernels.h"
#include "render/lens.h"

namespace gfc::render {
namespace {

// The two whole numbers around a coordinate, and their weights.
struct Around {
  Around(float coordinate, int count) {
    const float held = std::clamp(coordinate, 0.0F, static_cast<float>(count - 1));
    const auto first = static_cast<int>(held);
    places = {first, std::min(first + 1, count - 1)};
    weights = {1 - (held - static_cast<float>(first)), held - static_cast<float>(first)};
  }

  std::array<int, 2> places;
  std::array<float, 2> weights;
};

template <class Value, int kChannels, class View>
[[gnu::flatten]] void sample_rays_of(const LightField& field, const std::vector<View>& views, int slab,
                                     std::span<const float> rays, float* samples) {
  const Grid& grid = field.description.grid;
  const bool has_gaps = field.view_counts[slab] < grid.rows * grid.columns;
  const bool weights_by_alpha = kChannels % 2 == 0 && field.weights_by_alpha;
  std::vector<Tap> taps;
  for (size_t i = 0; i < rays.size(); i += 4, samples += kChannels) {
    const Around u(rays[i], grid.columns);
    const Around v(rays[i + 1], grid.rows);
    const Around s(rays[i + 2], field.description.format.width);
    const Around t(rays[i + 3], field.description.format.height);
    packed::Square square{s.places, t.places, {}};
    for (int corner = 0; corner < 4; ++corner) square.weights[corner] = t.weights[corner / 2] * s.weights[corner % 2];
    std::array<float, kChannels> sums{};
    const auto add_view = [&](int position, float weight) {
      views[position].template weigh<sizeof(Value) * kChannels>(square, [&](const uint8_t* pixel, float share) {
        const auto sample = [&](int c) {
          Value value = 0;
          std::memcpy(&value, pixel + c * sizeof value, sizeof value);
          return static_cast<float>(value);
        };
        share *= weight;
        if (weights_by_alpha) share *= sample(kChannels - 1) + kLeastAlpha;
        for (int c = 0; c < kChannels; ++c)
          sums[c] += weights_by_alpha && c == kChannels - 1 ? share : share * sample(c);
      });
    };
    if (has_gaps) {
      find_taps(grid, slab, double{u.weights[1]} + u.places[0], double{v.weights[1]} + v.places[0], 0, taps);
      for (const Tap& tap : taps) add_view(tap.position, static_cast<float>(tap.weight));
    } else {
      for (int corner = 0; corner < 4; ++corner) {
        const float weight = v.weights[corner / 2] * u.weights[corner % 2];
        if (weight > 0) add_view(grid.position(slab, v.places[corner / 2], u.places[corner % 2]), weight);
      }
    }
    if (weights_by_alpha) {
      for (int c = 0; c < kChannels - 1; ++c) sums[c] /= sums.back();
      sums.back() -= kLeastAlpha;
    }
    for (int c = 0; c < kChannels; ++c)
      samples[c] = std::clamp(sums[c], 0.0F, static_cast<float>(field.description.format.max_value));
  }
}

}  // namespace

void sample_rays(const LightField& field, int slab, std::span<const float> rays, float* samples) {
  const ImageFormat& format = field.description.format;
  field.with_views([&]<class View>(const std::vector<View>& views) {
    constexpr decltype(&sample_rays_of<uint8_t, 1, View>) kSamplers[2][4] = {
        {sample_rays_of<uint8_t, 1>, sample_rays_of<uint8_t, 2>, sample_rays_of<uint8_t, 3>,
         sample_rays_of<uint8_t, 4>},
        {sample_rays_of<uint16_t, 1>, sample_rays_of<uint16_t, 2>, sample_rays_of<uint16_t, 3>,
         sample_rays_of<uint16_t, 4>}};
    kSamplers[packed::sample_size(format) - 1][format.channels() - 1](field, views, slab, rays, samples);
  });
}

}  // namespace gfc::render
