#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <exception>
#include <filesystem>
#include <new>

#include "base/console.h"
#include "base/files.h"
#include "base/process.h"
#include "common/failure.h"
#include "options/parser.h"

namespace cli = gfcapps::cli;

namespace {

constexpr int kBadData = 1;
constexpr int kWrongCall = 2;

int report(int status, const std::string& message) {
  cli::yield_to_interrupt();
  cli::tell("gfc: " + message);
  return status;
}

std::terminate_handler usual_termination = nullptr;

// Memory can also run out where nothing may be thrown: in a report, or inside the standard library's directory
// iterator. The exception is not always at hand here, but errno is.
[[noreturn]] void terminate_or_report() {
  if (errno == ENOMEM) {
    cli::tell_out_of_memory();
    std::_Exit(kBadData);
  }
  usual_termination();
  std::abort();
}

}  // namespace

int main(int argc, char** argv) {
  usual_termination = std::set_terminate(terminate_or_report);
  try {
    const std::vector<std::string> arguments = cli::start_process(argc, argv);
    std::vector<const char*> pointers(arguments.size());
    std::ranges::transform(arguments, pointers.begin(), [](const std::string& text) { return text.c_str(); });
    cli::run_command_line(static_cast<int>(pointers.size()), pointers.data());
    return 0;
  } catch (const gfcapps::UsageError& error) {
    return report(kWrongCall, error.what());
  } catch (const gfcpp::FileError& error) {
    return report(error.code() == GFC_ERROR_ARGUMENT ? kWrongCall : kBadData, error.what());
  } catch (const std::filesystem::filesystem_error& error) {
    return report(kBadData, gfcapps::concat(error.path1().string(), ": ", error.code().message()));
  } catch (const std::bad_alloc&) {
    cli::tell_out_of_memory();
    return kBadData;
  } catch (const std::exception& error) {
    return report(kBadData, error.what());
  }
}
