// The subcommands. Each throws Failure or UsageError when it cannot finish.
#pragma once

#include <span>

#include "options/command.h"

namespace gfcapps::cli {

struct Subcommand {
  // With all its options and examples.
  Command command() const;

  const char* name;
  const char* purpose;
  void (*define)(Command& command);
};

std::span<const Subcommand> subcommands();
// What `gfc --help` says beside the list of subcommands.
Command program_command();

// Each is in the file of its name.
void define_encode(Command& command);
void define_decode(Command& command);
void define_info(Command& command);
void define_verify(Command& command);
void define_compare(Command& command);
void define_synthesize(Command& command);
void define_render(Command& command);
void define_web(Command& command);

}  // namespace gfcapps::cli
