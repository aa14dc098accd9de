#include "base/heap.h"

#include <unistd.h>

#if defined(__GLIBC__) && defined(__linux__)

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include <algorithm>
#include <atomic>
#include <cstdint>

#include "base/background.h"

namespace cli {
namespace {

constexpr size_t kHugePage = 2 << 20;
constexpr int kLargestInHeap = 32 << 20;
constexpr int kGrowth = 16 << 20;  // Of addresses: memory is taken only when it is written.
constexpr int kMostKeptFree = 128 << 20;

char* heap_start = nullptr;
std::atomic<void*> advised_end = nullptr;

// Only advice, so a refusal does not matter.
void advise(char* start, const char* end) {
  start -= reinterpret_cast<uintptr_t>(start) % getpagesize();
  madvise(start, end - start, MADV_HUGEPAGE);
}

void advise_heap() {
  void* end = sbrk(0);
  if (advised_end.exchange(end) != end) advise(heap_start, static_cast<char*>(end));
}

bool is_limited(int resource) {
  rlimit limit = {};
  return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
}

}  // namespace

void tune_heap() {
  // Only the first arena gets huge pages, but many threads would wait for its lock.
  constexpr int kMostThreadsOnOneArena = 8;
  if (thread_count(0) <= kMostThreadsOnOneArena) mallopt(M_ARENA_MAX, 1);
  // The rest spends addresses for speed, and how many depends on where the system has put the heap.
  if (is_limited(RLIMIT_AS) || is_limited(RLIMIT_DATA)) return;
  mallopt(M_MMAP_THRESHOLD, kLargestInHeap);
  mallopt(M_TRIM_THRESHOLD, kMostKeptFree);
  mallopt(M_TOP_PAD, kGrowth);
  // A block that is never written takes the heap to where its first huge page can begin.
  heap_start = static_cast<char*>(sbrk(0));
  const size_t gap = -reinterpret_cast<uintptr_t>(heap_start) % kHugePage + mallinfo2().keepcost;
  constexpr size_t kRoomForHeaders = 64;
  [[maybe_unused]] static void* volatile const filler = malloc(std::max(gap, kRoomForHeaders) - kRoomForHeaders);
  advise_heap();
}

void prefer_huge_pages(void* block, size_t size) {
  constexpr size_t kSmallestOfNote = 16 << 10;
  if (size < kSmallestOfNote || heap_start == nullptr) return;
  if (size >= kLargestInHeap) advise(static_cast<char*>(block), static_cast<char*>(block) + size);
  advise_heap();
}

}  // namespace cli

#else

void cli::tune_heap() {}
void cli::prefer_huge_pages(void*, size_t) {}

#endif
