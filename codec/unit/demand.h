// What a unit asks of a decoder, as spec/levels.md counts it.
#pragma once

#include <optional>

#include "unit/unit_header.h"

namespace gfc {

// Of one view. Sizes, views and weights multiply to more than 64 bits, and a double is exact far beyond any level.
struct ModeDemand {
  // A layer of the view in the mode with this code, which makes tables of `table_samples` beside the channels.
  static ModeDemand of_layer(const ImageFormat& format, int mode_code, double table_samples = 0);

  ModeDemand operator+(const ModeDemand& other) const {
    return {samples + other.samples, work + other.work, source_work + other.source_work};
  }

  double samples = 0;
  double work = 0;
  double source_work = 0;  // What comes on top for a view with no references.
};

// Each saturates at INT64_MAX.
struct Demand {
  int64_t pixels;
  int64_t positions;
  int64_t total_pixels;
  int64_t head_bytes;
  int64_t memory;
  int64_t work;
};

// Of all views, or of the one with this index in the plan and those that it needs.
Demand demand_of(const UnitHead& head, const UnitHeader& header, const ModeDemand& view, std::optional<int> only);

std::optional<int> level_of(const Demand& demand);

// Of some views of a unit that has this demand, which take this much work.
Demand part_of(Demand whole, int views, double work);

// Checks the limits that the header alone does not pass.
void check_demand(const Demand& demand, const Limits& limits);

}  // namespace gfc
