#pragma once

#include <bit>
#include <cmath>
#include <optional>

#include "base/bytes.h"

namespace gfc {

// A binary64 with its bytes in reverse, which makes round numbers short.
template <class Fields, class Real>
void real_field(Fields& fields, const char* element, Real& value) {
  uint64_t reversed = __builtin_bswap64(std::bit_cast<uint64_t>(value));
  fields.number(element, reversed, 0, UINT64_MAX);
  if constexpr (Fields::kReads) {
    value = std::bit_cast<double>(__builtin_bswap64(reversed));
    if (!std::isfinite(value) || std::signbit(value))
      throw Error(GFC_ERROR_DAMAGED, std::string(element) + " is negative or not finite");
  }
}

template <class Fields, class Bound>
void bound_fields(Fields& fields, Bound& bound) {
  bool is_kept = bound.has_value();
  fields.number("has_bound", is_kept, 0, 1);
  double value = bound.value_or(0);
  if (is_kept) real_field(fields, "bound", value);
  if constexpr (Fields::kReads) bound = is_kept ? std::optional(value) : std::nullopt;
}

}  // namespace gfc
