#pragma once

#include <optional>

#include "tools/block/enc/block_search.h"
#include "tools/block/screen.h"

namespace gfc {

// If it finds a ramp that costs less than `budget`, it reconstructs that, and leaves its indices in `indices`.
std::optional<BlockChoice> search_ramp(const SearchScope& scope, const Site& site, MarkContext& context, float budget,
                                       BlockMatrix& indices);

}  // namespace gfc
