#include "base/console.h"
#include "commands/commands.h"

namespace cli {

void verify(const ReadOptions& options) {
  const auto input = std::make_shared<Input>(options.input);
  GfcFile file(input, {.threads = options.threads});
  size_t frames = 0;
  size_t views = 0;
  file.for_each_frame(options.selection.frame, [&] {
    const std::vector<uint32_t> positions = file.select(options.selection);
    file.decode(positions, nullptr);
    ++frames;
    views += positions.size();
  });
  tell(concat(input->name(), ": ", counted(views, "view"), frames > 1 ? concat(" in ", frames, " frames") : "",
              " intact"));
}

}  // namespace cli
