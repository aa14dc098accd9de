// Estimates of all the memory that a call takes, for the limits that count working memory too.
#pragma once

#include "dispatch/modes.h"

namespace gfc {

// In bytes. It leaves room for the caller to hold one view as well.
struct Footprint {
  double on(int threads) const;

  double fixed = 0;
  double views = 1;
  double per_view_at_work = 0;
  double per_waiting_view = 0;  // Several threads work ahead of the view that is due.
  double per_thread = 0;
};

// What one view at work takes for each of its samples, and one thread in all, by measurement.
struct WorkingBytes {
  double per_sample;
  double per_band_sample;  // On top of that, for as much of the view as is worked on at once.
  double per_thread;
};

// Of one view, with attached depth. A sample that is not unsigned counts as several.
double weighted_samples(const Description& description);
// All but what the mode holds beyond its views at work. `has_bands` says that a large view is worked on in parts.
Footprint working_footprint(const Description& description, double views, const WorkingBytes& working, bool has_bands);

Footprint decoding_footprint(const Unit& unit, const Demand& demand);

// The most threads, up to `wanted`, that keep within the limit. Throws LimitError if even one does not.
int threads_within(const Footprint& footprint, int64_t limit, int wanted);

}  // namespace gfc
