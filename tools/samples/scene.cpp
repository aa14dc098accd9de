#include "scene.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace sample {
namespace {

using Colour = std::array<double, 3>;

// From the centre of the picture, in picture heights, with y downwards.
struct Point {
  double x;
  double y;
};

constexpr double kHorizon = 0.12;

Colour mix(const Colour& a, const Colour& b, double share_of_b) {
  return {std::lerp(a[0], b[0], share_of_b), std::lerp(a[1], b[1], share_of_b), std::lerp(a[2], b[2], share_of_b)};
}

Colour lit(const Colour& colour, double light) { return mix({}, colour, light); }

double random_at(int x, int y) {
  uint32_t hash = static_cast<uint32_t>(x) * 0x9e3779b1U + static_cast<uint32_t>(y) * 0x85ebca77U;
  hash = (hash ^ hash >> 15) * 0x2c1b3c6dU;
  hash = (hash ^ hash >> 12) * 0x297a2d39U;
  return (hash >> 8) / 16777216.0;
}

double smooth_noise(double x, double y) {
  const auto ease = [](double t) { return t * t * (3 - 2 * t); };
  const auto left = static_cast<int>(std::floor(x));
  const auto top = static_cast<int>(std::floor(y));
  const auto along = [&](int row) { return std::lerp(random_at(left, row), random_at(left + 1, row), ease(x - left)); };
  return std::lerp(along(top), along(top + 1), ease(y - top));
}

// From 0 to 1, with `frequency` blobs in a picture height and three finer octaves.
double noise(Point at, double frequency) {
  double sum = 0;
  for (const int octave : {1, 2, 4, 8}) {
    sum += smooth_noise(at.x * frequency * octave, at.y * frequency * octave) / octave;
  }
  return sum / 1.875;
}

// A soft square wave from 0 to 1. Soft, so that views sample one band-limited texture.
double stripes(double phase) { return std::clamp(0.5 + 1.5 * std::sin(phase), 0.0, 1.0); }

double distance_to_box(Point at, Point centre, double half_width, double half_height) {
  return std::max(std::abs(at.x - centre.x) - half_width, std::abs(at.y - centre.y) - half_height);
}

struct Layer {
  double nearness;              // From -1 to 1, at y = 0: the share of the camera's shift that the layer takes.
  double slant;                 // The change of nearness with y.
  double (*outside)(Point at);  // The distance to the layer's edge, negative inside it.
  Colour (*colour)(Point at);
};

constexpr Point kBall = {0.24, 0.14};
constexpr double kBallRadius = 0.2;

Colour ball_colour(Point at) {
  const double light = 1.1 - 2.2 * std::hypot(at.x - kBall.x + 0.07, at.y - kBall.y + 0.08);
  return lit(mix({0.95, 0.75, 0.15}, {0.1, 0.3, 0.8}, stripes(60 * (at.x + at.y) + 9 * noise(at, 6))), light);
}

Colour wall_colour(Point at) {
  const double course = std::floor(at.y * 20);
  const double brick = stripes(3 * std::abs(std::sin(at.y * 20 * std::numbers::pi)) / 2 - 0.4) *
                       stripes(2.5 * std::abs(std::sin(at.x * 28 + course * std::numbers::pi / 2)) / 2 - 0.2);
  return lit(mix({0.8, 0.78, 0.7}, {0.7, 0.3, 0.2}, brick), 0.6 + 0.6 * noise(at, 14));
}

Colour floor_colour(Point at) {
  const double distance = 1 / std::max(at.y + 0.1, 0.05);
  const double tile = std::abs(stripes(9 * at.x * distance) - stripes(7 * distance));
  return lit(mix({0.35, 0.33, 0.3}, {0.8, 0.75, 0.65}, tile), 0.75 + 0.4 * noise(at, 12));
}

// Nearest first.
constexpr Layer kLayers[] = {
    {1, 0, [](Point at) { return std::max(std::abs(std::remainder(at.x, 0.23)) - 0.012, 0.27 - at.y); },
     [](Point at) {
       return mix({0.3, 0.18, 0.08}, {0.75, 0.55, 0.3}, noise({at.x * 3, at.y / 2}, 8));
     }},
    {0.4, 0, [](Point at) { return std::hypot(at.x - kBall.x, at.y - kBall.y) - kBallRadius; }, ball_colour},
    {-0.15, 0,
     [](Point at) {
       return distance_to_box(at, {-0.28, -0.02}, 0.27, 0.24);
     },
     wall_colour},
    {-0.9, 3, [](Point at) { return kHorizon - at.y; }, floor_colour},
    {-0.7, 0,
     [](Point at) {
       return 0.3 * noise({at.x, 0}, 2.5) - 0.28 - at.y;
     },
     [](Point at) {
       return mix({0.05, 0.2, 0.08}, {0.5, 0.65, 0.25}, noise(at, 11));
     }},
    {-1, 0, [](Point) { return -1.0; },
     [](Point at) {
       return mix({0.2, 0.45, 0.9}, {1, 1, 1}, noise({at.x, 2 * at.y}, 3) + at.y / 2);
     }},
};

Colour trace(Point ray, Point shift, double pixel) {
  Colour seen = {};
  double uncovered = 1;
  for (const Layer& layer : kLayers) {
    // Solves y = ray.y + shift.y * nearness(y). A floor seen edge-on or from below is held at a grazing angle.
    const double y = (ray.y + shift.y * layer.nearness) / std::max(1 - shift.y * layer.slant, 0.05);
    const Point at = {ray.x + shift.x * (layer.nearness + layer.slant * y), y};
    const double coverage = std::clamp(0.5 - layer.outside(at) / (1.5 * pixel), 0.0, 1.0);
    if (coverage == 0) continue;
    const Colour colour = layer.colour(at);
    for (int c = 0; c < 3; ++c) seen[c] += uncovered * coverage * colour[c];
    uncovered *= 1 - coverage;
    if (uncovered == 0) break;
  }
  return seen;
}

}  // namespace

gfcapps::Picture render_scene(const Camera& camera) {
  gfcapps::Picture picture({.width = camera.width, .height = camera.height});
  const double pixel = 1.0 / camera.height;
  const Point shift = {camera.shift_x * pixel, camera.shift_y * pixel};
  for (int y = 0; y < camera.height; ++y) {
    uint16_t* sample = picture.row(y);
    for (int x = 0; x < camera.width; ++x) {
      const Point ray = {(x + 0.5 - camera.width / 2.0) * pixel, (y + 0.5) * pixel - 0.5};
      for (const double value : trace(ray, shift, pixel)) *sample++ = std::lround(255 * std::clamp(value, 0.0, 1.0));
    }
  }
  return picture;
}

}  // namespace sample
