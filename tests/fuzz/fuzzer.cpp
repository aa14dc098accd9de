// libFuzzer's entry points. The first argument is --TARGET, which libFuzzer passes over.
#include <algorithm>

#include "targets.h"

namespace {

const fuzz::Target* target = nullptr;

}  // namespace

extern "C" {

size_t LLVMFuzzerMutate(uint8_t* data, size_t size, size_t room);

int LLVMFuzzerInitialize(const int* argc, char*** argv) {
  const std::string_view first = *argc > 1 ? (*argv)[1] : "";
  target = &fuzz::target_named(first.starts_with("--") ? first.substr(2) : "");
  return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  target->run({data, size});
  return 0;
}

size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size, size_t room, unsigned seed) {
  fuzz::Blob input(data, data + size);
  fuzz::Mutator mutator(seed, LLVMFuzzerMutate);
  target->mutate(input, mutator);
  if (input.empty() || input.size() > room) return LLVMFuzzerMutate(data, size, room);
  std::ranges::copy(input, data);
  return input.size();
}
}
