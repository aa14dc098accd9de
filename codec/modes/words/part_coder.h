#pragma once

#include "base/image.h"
#include "modes/words/lattice.h"
#include "tools/exact/bit_coder.h"
#include "unit/no_reading.h"

namespace gfc::words {

struct ViewHeader {
  Lattice lattice;
  bool has_strays = false;  // Samples that are not predicted, and are coded by their bits.
};

template <class Fields>
void view_fields(Fields& fields, ViewHeader& header) {
  fields.signed_number("word_grain", header.lattice.grain, kMinGrain, kMaxGrain);
  fields.number("word_precision", header.lattice.precision, 1, 32);
  fields.number("has_strays", header.has_strays, 0, 1);
}

// The rectangles that are coded independently, in raster order.
std::vector<Rect> parts_of(const ImageFormat& format);

// Nothing for a stray: a special value, -0, or one that is no point of the lattice.
std::optional<int64_t> rank_of_word(const Lattice& lattice, gfc_sample_type type, const SpecialValues& specials,
                                    uint32_t word);

// Codes each channel of one part in turn. A writer finds its source in `image`, and needs `specials`.
void code_part(exact::BitCoder& coder, const ViewHeader& header, gfc_sample_type type, const SpecialValues* specials,
               const Rect& part, Image& image);

}  // namespace gfc::words
