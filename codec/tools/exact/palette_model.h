#pragma once

#include <array>
#include <vector>

#include "tools/exact/canvas.h"
#include "tools/exact/distribution.h"

namespace gfc::exact {

// For pictures that use few of the possible colours, as after a palette or a conversion from coarser chroma.
// It reshapes the logistic distribution near its centre by how much more or less often than expected each symbol came:
// first among samples of the same differences between channels, then among those of the same earlier channels.
// Without earlier channels: first among all samples, then among those with the same left neighbour.
class PaletteModel {
 public:
  explicit PaletteModel(const Canvas& canvas);

  void reshape(const int32_t* here, const Distribution& distribution);

  // The reshaped mass on `symbol` and all below it, which is at most kTotalMass.
  int up_to(int symbol, const Distribution& distribution) const;

  void learn(int symbol);

 private:
  static constexpr int kMaxWindow = 2 * kPaletteReach + 1;
  static constexpr int kPasses = 2;

  using WindowMasses = std::array<int, kMaxWindow>;

  struct Tally {
    uint16_t expected = 0;  // One sample is kSighting.
    uint8_t seen = 0;
    uint8_t check = 0;
  };

  struct Pass {
    Tally* tallies = nullptr;
    uint8_t check = 0;
    WindowMasses masses{};  // Before the pass.
  };

  void locate(int pass_index, uint32_t context, int first);

  // Scales each mass by its tally's seen / expected, keeping the window's total.
  void apply(int pass_index, WindowMasses& masses, int window_mass);

  int guides_;
  std::array<int, kMaxGuides> keys_{};
  int table_bits_;
  std::vector<Tally> table_;

  // The window of symbols around the current sample's prediction.
  int first_ = 0;
  int count_ = 0;
  std::array<Pass, kPasses> passes_;
  WindowMasses cumulative_{};
};

}  // namespace gfc::exact
