#include <alloca.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>
#include <cstddef>
#include <new>
#include <system_error>
#include <thread>

#include "base/process.h"

namespace gfcapps::cli {
namespace {

// Well above what the codec takes.
constexpr size_t kDepth = 1 << 20;

[[gnu::noinline]] void reach_down() {
  // A compiler would shrink a frame whose size it knew.
  const volatile size_t depth = kDepth;
  *static_cast<volatile char*>(alloca(depth)) = 0;
}

// The first thread's stack grows as it is used, and where no addresses are left for that, the process crashes. This
// takes what the codec needs at the start, or throws std::bad_alloc. Other threads get their whole stacks at once.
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

// A file that is opened must not take the number of a closed standard stream, or messages would be written into it.
void reserve_standard_streams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    // In the wrong direction, so that using it still fails.
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

// A thread rather than a handler, because walking a folder is not safe in a handler.
void await_interrupt(sigset_t signals, void (*clean_up)()) {
  int caught = 0;
  sigwait(&signals, &caught);
  clean_up();
  pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
  std::raise(caught);
}

}  // namespace

std::vector<std::string> start_process(int argc, const char* const* argv) {
  reserve_standard_streams();
  // A closed pipe or a size limit becomes a failed write, so that temporary files are removed.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  reserve_stack();
  return {argv, argv + argc};
}

void on_interrupt(void (*clean_up)()) {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction current = {};
    sigaction(number, nullptr, &current);
    if (current.sa_handler != SIG_IGN) sigaddset(&signals, number);  // nohup keeps its effect.
  }
  sigset_t before;
  pthread_sigmask(SIG_BLOCK, &signals, &before);
  try {
    std::thread(await_interrupt, signals, clean_up).detach();
  } catch (const std::system_error&) {
    // The work can do without the thread, but must stay open to interrupts.
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
  }
}

}  // namespace gfcapps::cli
