// Each view is coded in tiles, with no error or a bounded one, by filters and probabilities that the encoder sends.
#pragma once

#include "tools/fast/syntax.h"
#include "unit/mode.h"

namespace gfc::fast {

extern const Mode kMode;

template <class Fields>
void header_fields(Fields& fields, UnitHeader& header, Tiling& tiling) {
  if constexpr (Fields::kReads) header.max_error.emplace();
  fields.number("max_error", *header.max_error, 0, header.description.format.max_value);
  fields.number("tile_bits", tiling.bits, kMinTileBits, kMaxTileBits);
  fields.number("is_confined", tiling.is_confined, 0, 1);
  header.mode_fields = tiling;
}

std::unique_ptr<ModeEncoder> make_encoder(const EncodeJob& job);

}  // namespace gfc::fast
