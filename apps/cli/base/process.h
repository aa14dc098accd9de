// How the process starts and is interrupted, which Windows does otherwise than POSIX.
#pragma once

#include <string>
#include <vector>

namespace gfcapps::cli {

// Readies the standard streams, signals and the stack. Returns the arguments, in UTF-8 on Windows.
std::vector<std::string> start_process(int argc, const char* const* argv);

// Has another thread call `clean_up` on an interrupt, which then ends the process.
void on_interrupt(void (*clean_up)());

}  // namespace gfcapps::cli
