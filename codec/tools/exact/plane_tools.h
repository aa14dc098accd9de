#pragma once

namespace gfc::exact {

// How closely each decision looks at which neighbours lie beyond its threshold.
enum class Contours { kNone, kNear, kFull };

// How the symbols of one channel are coded. A symbol is a rank in the channel's table of values.
struct PlaneTools {
  Contours contours = Contours::kNone;
  bool holes = false;    // Symbol 0 is flagged apart, and is hidden from its neighbours' predictions.
  bool palette = false;  // Colours that came before are more likely than their neighbours.
  bool repeats = false;  // What followed the same surroundings before is offered first.
  bool quick = false;    // Errors get a plain adaptive code: no contours, no palette, and only sure repeats.
  int tolerance = 0;     // Errors are quantised in steps of 2 * tolerance + 1.

  int min_symbol() const { return holes ? 1 : 0; }
};

}  // namespace gfc::exact
