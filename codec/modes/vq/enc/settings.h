#pragma once

#include "modes/vq/vq_header.h"

namespace gfc::vq {

// Equation 1 of Lerbour, Mercier, Meneveaux and Larabi, "Quality-based improvement of quantization for light field
// compression".
constexpr double psnr_of_mos(double mos) { return 9.032 * mos + 26.168; }

struct Settings {
  int dictionaries = 4;  // For each slab.
  bool masks = true;
  std::optional<Colour> background;  // Red, green and blue, if the user gives them.

  // Takes a value of GFC_ENCODER_BACKGROUND.
  void set_background(double value);
};

}  // namespace gfc::vq
