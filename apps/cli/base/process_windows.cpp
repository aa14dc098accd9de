#include <fcntl.h>
#include <io.h>
#include <windows.h>

#include <filesystem>

#include "base/process.h"

namespace gfcapps::cli {
namespace {

void (*interrupt_clean_up)() = nullptr;

BOOL WINAPI handle_interrupt(DWORD /*kind*/) {
  interrupt_clean_up();
  return FALSE;
}

}  // namespace

std::vector<std::string> start_process(int /*argc*/, const char* const* /*argv*/) {
  for (const int stream : {0, 1, 2}) _setmode(stream, O_BINARY);
  SetConsoleOutputCP(CP_UTF8);
  int count = 0;
  wchar_t** wide = CommandLineToArgvW(GetCommandLineW(), &count);
  std::vector<std::string> arguments;
  for (int i = 0; i < count; ++i) arguments.push_back(std::filesystem::path(wide[i]).string());
  LocalFree(wide);
  return arguments;
}

void on_interrupt(void (*clean_up)()) {
  interrupt_clean_up = clean_up;
  SetConsoleCtrlHandler(handle_interrupt, TRUE);
}

}  // namespace gfcapps::cli
