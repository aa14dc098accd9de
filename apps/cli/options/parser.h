#pragma once

namespace gfcapps::cli {

// Runs the subcommand that the arguments ask for, or prints help or the version.
void run_command_line(int argc, const char* const* argv);

}  // namespace gfcapps::cli
