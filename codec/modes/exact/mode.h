// Each view is coded sample by sample, with no error or a bounded one.
#pragma once

#include "unit/mode.h"

namespace gfc::exact {

extern const Mode kMode;

template <class Fields>
void header_fields(Fields& fields, UnitHeader& header) {
  if constexpr (Fields::kReads) header.max_error.emplace();
  fields.number("max_error", *header.max_error, 0, header.description.format.max_value);
}

std::unique_ptr<ModeEncoder> make_encoder(const EncodeJob& job);

}  // namespace gfc::exact
