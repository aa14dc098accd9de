// What lies around a mode's decoder, in any mode. Each takes its bytes off the front of a segment.
#pragma once

#include "unit/mode.h"

namespace gfc {

// The mode's decoder, within those for the sample map and for attached depth.
std::unique_ptr<ModeDecoder> make_layered_decoder(const UnitHeader& header, ReferenceStore& store, ThreadPool& pool);
// Of one view, with all its layers.
ModeDemand layered_demand(const UnitHeader& header);

}  // namespace gfc
