#include "base/console.h"

#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstdio>
#include <system_error>
#include <utility>

#include "common/failure.h"

namespace gfcapps::cli {
namespace {

constexpr std::chrono::milliseconds kProgressInterval(200);

std::atomic<bool> progress_is_visible = false;
std::string inputs_prefix;

void erase_progress() {
  if (progress_is_visible.exchange(false)) std::fputs("\r\033[K", stderr);
}

}  // namespace

void tell(std::string_view message) {
  erase_progress();
  std::fprintf(stderr, "%s\n", escaped(message).c_str());
}

void name_inputs(std::string_view names) { inputs_prefix = escaped(names) + ": "; }

void tell_out_of_memory() {
  erase_progress();
  std::fprintf(stderr, "gfc: %sout of memory\n", inputs_prefix.c_str());
}

void print(std::string_view text) {
  erase_progress();
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw Failure("standard output", std::generic_category().message(errno));
  }
}

ProgressLine::ProgressLine(std::string activity)
    : activity_(std::move(activity)),
      on_terminal_(isatty(STDERR_FILENO) != 0),
      next_update_(std::chrono::steady_clock::now() + kProgressInterval) {}

ProgressLine::~ProgressLine() { erase_progress(); }

void ProgressLine::show(double fraction) {
  const auto now = std::chrono::steady_clock::now();
  if (!on_terminal_ || now < next_update_) return;
  next_update_ = now + kProgressInterval;
  progress_is_visible = true;
  std::fprintf(stderr, "\r%s %3.0f%%", activity_.c_str(), 100 * fraction);
}

}  // namespace gfcapps::cli
