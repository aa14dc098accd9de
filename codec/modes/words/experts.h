#pragma once

#include <span>

#include "modes/words/neighbourhood.h"
#include "tools/exact/least_squares.h"

namespace gfc::words {

// The experts by their order: two fits, then kExtrapolations.
constexpr int kFits = 2;
constexpr int kPlaneExpert = kFits;
constexpr int kWestExpert = kExperts - 2;
constexpr int kNorthExpert = kExperts - 1;

// One guess at a sample, with tails that fall as the square of the distance.
struct Expert {
  int64_t centre = 0;
  int64_t spread = 0;  // Twice the distance within which half of its mass lies.
  int64_t weight = 0;  // All add up to 2^16 at most.
};

struct Forecast {
  // The mixture's mass below the value that is half of `boundary`, in units of 2^-47.
  int64_t mass_below(int64_t boundary) const;

  std::array<Expert, kExperts> experts;
  int best = 0;
  int64_t centre = 0;      // Of the experts that agree with the best.
  int64_t spacing = 0;     // Of the lattice.
  int64_t scale = 0;       // The error that the best expects.
  int64_t mean_error = 0;  // That of the neighbours.
};

// Rendered maps are planar to the last bits between their edges, and estimated ones are noisy. So several predictions
// are mixed, each as far as it has deserved trust when its neighbours' errors were as they are now.
class Experts {
 public:
  Experts(const Lattice& lattice, int width);

  // `guides` are the errors of earlier channels at this pixel, the latest first.
  const Forecast& forecast(const Neighbourhood& around, std::span<const Errors> guides);
  Cell learn(int64_t value);

 private:
  struct Gate {
    int trust = kFirstTrust;
    int bias = 0;  // On the logarithm of the spread, with 8 more bits.
  };

  // A fit whose inputs are scaled to kInputBits.
  struct Fit {
    exact::LeastSquares squares;
    int shift = 0;
  };

  void predict(const Neighbourhood& around, std::span<const Errors> guides);
  int64_t correction(int fit, std::span<const int64_t> inputs, const Neighbourhood& around);
  void weigh(const Neighbourhood& around, std::span<const Errors> guides);

  Lattice lattice_;
  std::array<Fit, kFits> fits_;
  std::vector<Gate> gates_;
  std::array<Gate*, kExperts> used_gates_{};
  std::array<int, kExperts> log_scales_{};
  Forecast forecast_;
};

}  // namespace gfc::words
