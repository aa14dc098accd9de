#include "base/stack.h"

#include <alloca.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include <cstddef>
#include <new>

namespace gfcapps::cli {
namespace {

// The encoder's search takes up to half of this.
constexpr size_t kDepth = 1 << 20;

[[gnu::noinline]] void reach_down() {
  // A compiler would shrink a frame whose size it knew.
  const volatile size_t depth = kDepth;
  *static_cast<volatile char*>(alloca(depth)) = 0;
}

}  // namespace

void reserve_stack() {
  rlimit addresses = {};
  rlimit stack = {};
  if (getrlimit(RLIMIT_AS, &addresses) != 0 || addresses.rlim_cur == RLIM_INFINITY) return;
  if (getrlimit(RLIMIT_STACK, &stack) != 0 || stack.rlim_cur < 2 * kDepth) return;
  void* room = mmap(nullptr, 2 * kDepth, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (room == MAP_FAILED) throw std::bad_alloc();
  munmap(room, 2 * kDepth);
  reach_down();
}

}  // namespace gfcapps::cli
