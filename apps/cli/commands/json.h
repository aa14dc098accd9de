#pragma once

#include <cmath>
#include <nlohmann/json.hpp>

#include "base/console.h"
#include "common/grid.h"

namespace gfcapps::cli {

using Json = nlohmann::ordered_json;

inline Json json_of(const Place& place) { return {{"slab", place.slab}, {"row", place.row}, {"column", place.column}}; }

// The output is ASCII, and valid whatever bytes the strings hold.
inline void print_json(const Json& json) { print(json.dump(2, ' ', true, Json::error_handler_t::replace) + '\n'); }

// A whole number has no fraction.
inline Json json_of_number(double value) {
  return value == std::floor(value) && std::abs(value) < 0x1p53 ? Json(static_cast<int64_t>(value)) : Json(value);
}

}  // namespace gfcapps::cli
