// Shares a number of bits per pixel among the units of a clip.
#pragma once

#include "unit/enc/mode_encoder.h"

namespace gfc {

class ClipRate {
 public:
  // Returns the unit's bits per pixel, and sets how closely the run must keep to them. `frames_in_sight` will follow it
  // for sure; only they can pay back what it takes beyond its share.
  double grant(double bpp, int frames_in_sight, FrameRun& run) const;
  // With no delay, the clip is taken to go on.
  double grant_without_delay(double bpp, FrameRun& run) const;

  void charge(double bpp, int frames, double spent_bpp);

 private:
  double debt_ = 0;  // In bits per pixel of one frame.
  bool has_started_ = false;
};

}  // namespace gfc
