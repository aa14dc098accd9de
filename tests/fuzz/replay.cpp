// Usage: gfc_replay TARGET FILE...
// Runs a target on each file, with no fuzzer.
#include <cstdio>

#include "io/input.h"
#include "targets.h"

int main(int argc, char** argv) {
  try {
    fuzz::expect(argc > 2, "the arguments are a target and files");
    const fuzz::Target& target = fuzz::target_named(argv[1]);
    gfcapps::files::Context context;
    for (const char* path : std::span(argv, argc).subspan(2)) {
      // Beforehand, so that the last line names the file that crashes.
      std::fprintf(stderr, "%s\n", path);
      gfcapps::files::Input input(context, path);
      target.run(input.bytes_at(0, input.size()));
    }
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
