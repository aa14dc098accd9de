// The views of a pane are transformed together, along the rays of small regions. The joint mode may also use bases that
// are not separable.
#pragma once

#include "modes/superray/pane.h"
#include "unit/mode.h"

namespace gfc::superray {

extern const Mode kMode;
extern const Mode kJointMode;

struct HeaderFields {
  ChromaAxis chroma_axis;
  int64_t graph_work = 0;  // The most in any pane.
};

template <class Fields>
void header_fields(Fields& fields, UnitHeader& header, HeaderFields& own) {
  chroma_axis_fields(fields, header.description.format, own.chroma_axis);
  baseline_fields(fields, header);
  fields.number("graph_work", own.graph_work, 0, uint64_t{1} << 62);
}

PaneFormat pane_format(const UnitHeader& header, const HeaderFields& own);

std::unique_ptr<ModeEncoder> make_encoder(const EncodeJob& job);

}  // namespace gfc::superray
