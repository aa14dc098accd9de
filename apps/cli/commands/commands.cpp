#include "commands/commands.h"

#include "options/common.h"

namespace gfcapps::cli {
namespace {

constexpr Subcommand kSubcommands[] = {
    {"encode", "Compress a picture or a light field", define_encode},
    {"decode", "Write the pictures or views of a .gfc file", define_decode},
    {"info", "Show what a .gfc file holds and where its bytes go", define_info},
    {"verify", "Decode a .gfc file and check its checksums, writing nothing", define_verify},
    {"compare", "Measure the difference between two pictures or light fields", define_compare},
    {"synthesize", "Render the view between two others from its disparity map", define_synthesize},
    {"render", "Render a light field from any viewpoint, with focus and aperture", define_render},
    {"web", "Write a web page that shows a light field", define_web},
};

}  // namespace

Command Subcommand::command() const {
  Command result(name, purpose);
  define(result);
  add_limit_options(result);
  return result;
}

std::span<const Subcommand> subcommands() { return kSubcommands; }

Command program_command() {
  Command program("gfc", "GFC, the Graph Fourier Codec for pictures and light fields");
  program.notes = "Exit status: 0 done, 1 bad or damaged data, 2 wrong call.";
  program.examples = {"gfc encode views -o scene.gfc", "gfc decode scene.gfc -o decoded", "gfc encode --help"};
  return program;
}

}  // namespace gfcapps::cli
