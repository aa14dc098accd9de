#include <csignal>
#include <filesystem>
#include <new>

#include "base/console.h"
#include "base/failure.h"
#include "base/heap.h"
#include "options/parser.h"

namespace {

constexpr int kBadData = 1;
constexpr int kWrongCall = 2;

int report(int status, const std::string& message) {
  cli::tell("gfc: " + message);
  return status;
}

}  // namespace

int main(int argc, char** argv) {
  cli::tune_heap();
  cli::reserve_standard_streams();
  // A closed pipe or a size limit becomes a failed write, so that temporary files are removed.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    cli::run_command_line(argc, argv);
    return 0;
  } catch (const cli::UsageError& error) {
    return report(kWrongCall, error.what());
  } catch (const std::filesystem::filesystem_error& error) {
    return report(kBadData, cli::concat(error.path1().string(), ": ", error.code().message()));
  } catch (const std::bad_alloc&) {
    return report(kBadData, "out of memory");
  } catch (const std::exception& error) {
    return report(kBadData, error.what());
  }
}
