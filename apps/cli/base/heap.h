#pragma once

#include <cstddef>

namespace cli {

// Has the heap keep what is freed and take huge pages. A short run otherwise spends a third of its time on page faults.
void tune_heap();
// Call after allocating and before writing: a large block may lie in memory that the system has just given.
void prefer_huge_pages(void* block, size_t size);

}  // namespace cli
