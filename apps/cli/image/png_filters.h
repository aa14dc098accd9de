#pragma once

#include <cstddef>
#include <cstdint>

namespace cli {

// Undoes PNG's filters in place. The rows have `row_size` bytes after the one that names their filter, and end up
// joined without it. Returns false if a filter is unknown.
bool unfilter_rows(uint8_t* data, int rows, size_t row_size, size_t pixel_size);

}  // namespace cli
