#include "base/console.h"
#include "commands/commands.h"
#include "common/paths.h"
#include "options/common.h"

namespace gfcapps::cli {
namespace {

void verify(const ReadOptions& options) {
  GfcFile file(options.input, {});
  size_t frames = 0;
  size_t views = 0;
  file.for_each_frame(options.selection.frame, [&] {
    const std::vector<uint32_t> positions = file.select(options.selection);
    file.set_region(options.selection.region);
    file.decode(positions, nullptr);
    ++frames;
    views += positions.size();
  });
  tell(concat(input_name(options.input), ": ", counted(views, "view"),
              frames > 1 ? concat(" in ", frames, " frames") : "",
              options.selection.region ? " intact in the region" : " intact"));
}

}  // namespace

void define_verify(Command& command) {
  ReadOptions& options = command.runs(verify);
  add_view_options(command, options.selection);
  add_region(command, options.selection.region);
  add_read_options(command, options);
  command.examples = {"gfc verify scene.gfc", "gfc verify scene.gfc --view 0,8"};
}

}  // namespace gfcapps::cli
