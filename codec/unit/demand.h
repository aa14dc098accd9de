// What a unit asks of a decoder, as spec/levels.md counts it, and the limits that a decoder sets.
#pragma once

#include <optional>

#include "base/tables.h"
#include "container/container.h"

namespace gfc {

struct UnitHeader;

// Each saturates at INT64_MAX.
struct Demand {
  int64_t pixels;
  int64_t positions;
  int64_t total_pixels;
  int64_t head_bytes;
  int64_t memory;
  int64_t work;
};

constexpr int kLevels = std::size(kLevelBits);

constexpr Demand bounds_of_level(int level) {
  const auto bound = [level](int column) { return int64_t{1} << kLevelBits[level - 1][column]; };
  return {bound(0), bound(1), bound(2), bound(3), bound(4), bound(5)};
}

struct Limits {
  int64_t pixels = bounds_of_level(kLevels).pixels;
  int64_t views = bounds_of_level(kLevels).positions;
  int64_t total_pixels = bounds_of_level(kLevels).total_pixels;
  int64_t metadata = bounds_of_level(kLevels).head_bytes;
  int64_t memory = bounds_of_level(kLevels).memory;
  int64_t work = bounds_of_level(kLevels).work;
};

// Of all views, or of the one with this index in the plan and those that it needs.
Demand demand_of(const UnitHead& head, const UnitHeader& header, std::optional<int> only = std::nullopt);

gfc_profile profile_of(const UnitHeader& header);
std::optional<int> level_of(const Demand& demand);

// `what` follows the value in the message.
void check_limit(int64_t value, int64_t limit, const char* what);

}  // namespace gfc
