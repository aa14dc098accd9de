#pragma once

#include <array>
#include <map>

#include "tools/views/label_map.h"

namespace gfc {

// What one way of labelling a root's cells costs, in bits, summed over any rectangle in constant time.
class CellCosts {
 public:
  static constexpr int kSide = LabelMap::kRootSide;
  using Cells = std::array<std::array<float, kSide>, kSide>;

  CellCosts() = default;
  explicit CellCosts(const Cells& cells);

  // `rect` is in the map's coordinates.
  float over(const Rect& rect) const {
    const int x = rect.x % kSide;
    const int y = rect.y % kSide;
    return sums_[y + rect.height][x + rect.width] - sums_[y][x + rect.width] - sums_[y + rect.height][x] + sums_[y][x];
  }

 private:
  float sums_[kSide + 1][kSide + 1] = {};
};

struct LabelOption {
  int value;
  CellCosts costs;
};

struct MapCost {
  float bit_weight;  // What a bit of the map counts.
  int least_side;    // Of a leaf, in cells.
};

struct RootOptions {
  std::vector<LabelOption> labels;
  CellCosts inherited;  // If the map inherits.
};

// The labels with the most votes, in order.
std::vector<int> most_voted(const std::map<int, float>& votes, size_t count);

// Labels one root, and adds the choices to the script. Returns the cost.
float search_labels(LabelMap& map, Model& model, const Rect& root, const RootOptions& options, MapCost cost,
                    LabelScript& script);

// Roughly the bits plus error / lambda that a cell's squared prediction error leads to: the error itself while
// it is too small to code, then its logarithm.
class ResidualCost {
 public:
  explicit ResidualCost(double lambda);

  float of_cell(float squared_error) const {
    const float ratio = 1 + squared_error * per_knee_;
    return bits_per_octave_ * static_cast<float>(std::bit_cast<int32_t>(ratio) - std::bit_cast<int32_t>(1.0F));
  }
  // How much more error counts, relative to error in a cell that has none.
  float weight(float squared_error) const { return 1 / (1 + squared_error * per_knee_); }
  // Lowers the costs of a root's cells where other references, whose squared errors are `rival`, do better.
  void discount_rival(const Plane<float>& rival, const Rect& cells, CellCosts::Cells& costs) const;

 private:
  float per_knee_;
  float bits_per_octave_;
};

}  // namespace gfc
