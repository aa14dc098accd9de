#include "base/temporary.h"

#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <thread>
#include <vector>

#include "base/failure.h"

namespace cli {
namespace {

struct Registry {
  std::mutex mutex;
  std::vector<std::filesystem::path> folders;
};

// Never destroyed: an interrupt may come while the process exits.
Registry& registry() {
  static auto* const instance = new Registry;
  return *instance;
}

void remove_quietly(const std::filesystem::path& folder) {
  if (rmdir(folder.c_str()) == 0) return;  // As after most commits, which then need no more memory.
  std::error_code ignored;
  try {
    std::filesystem::remove_all(folder, ignored);
  } catch (const std::bad_alloc&) {
    // Callers cannot throw.
  }
}

// A thread rather than a handler, because walking a folder is not safe in a handler.
void await_interrupt(sigset_t signals) {
  int caught = 0;
  sigwait(&signals, &caught);
  const auto lock = defer_interrupts();
  for (const auto& folder : registry().folders) remove_quietly(folder);
  pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
  std::raise(caught);
}

}  // namespace

void clean_up_on_interrupt() {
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
    std::thread(await_interrupt, signals).detach();
  } catch (const std::system_error&) {
    // The work can do without the thread, but must stay open to interrupts.
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
  }
}

std::unique_lock<std::mutex> defer_interrupts() { return std::unique_lock(registry().mutex); }

TemporaryFolder::TemporaryFolder(const std::filesystem::path& parent, const std::string& purpose) {
  const auto lock = defer_interrupts();
  constexpr size_t kReserve = 256 << 10;
  reserve_.reserve(kReserve);
  std::string name = parent / ".gfc-XXXXXX";
  if (!mkdtemp(name.data())) throw system_failure(purpose);
  try {
    path_ = name;
    registry().folders.push_back(path_);
  } catch (const std::bad_alloc&) {
    rmdir(name.c_str());
    throw;
  }
}

TemporaryFolder::~TemporaryFolder() {
  const auto lock = defer_interrupts();
  reserve_ = std::vector<char>();
  remove_quietly(path_);
  std::erase(registry().folders, path_);
}

}  // namespace cli
