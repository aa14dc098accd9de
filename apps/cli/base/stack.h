#pragma once

namespace gfcapps::cli {

// The first thread's stack grows as it is used, and where no addresses are left for that, the process crashes. This
// takes what the codec needs at the start, or throws std::bad_alloc. Other threads get their whole stacks at once.
void reserve_stack();

}  // namespace gfcapps::cli
