// What the fuzzer and the replay program share.
#pragma once

#include <cstdint>
#include <random>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace fuzz {

using Bytes = std::span<const uint8_t>;
using Blob = std::vector<uint8_t>;

// A broken promise. No target catches it.
inline void expect(bool holds, std::string_view promise) {
  if (!holds) throw std::logic_error("expected that " + std::string(promise));
}

// Seeded choices, and libFuzzer's changes to bytes.
class Mutator {
 public:
  using Change = size_t (*)(uint8_t* data, size_t size, size_t room);

  Mutator(unsigned seed, Change raw) : random_(seed), change_(raw) {}

  size_t below(size_t count) { return random_() % count; }
  bool one_in(size_t count) { return below(count) == 0; }

  void change(Blob& bytes) {
    constexpr size_t kMostGrowth = 64;
    const size_t size = bytes.size();
    bytes.resize(size + (size == 0 || one_in(2) ? kMostGrowth : 0));
    bytes.resize(change_(bytes.data(), size, bytes.size()));
  }

 private:
  std::minstd_rand random_;
  Change change_;
};

void run_container(Bytes file);
void run_predictive(Bytes file);
void run_exact(Bytes file);
void run_fast(Bytes file);
void run_super_rays(Bytes file);
void run_vq(Bytes file);
void run_images(Bytes file);
void run_names(Bytes input);

// These change what lies behind checksums and compression, so that inputs and findings are ordinary files.
void mutate_container(Blob& file, Mutator& mutator);
void mutate_unit(Blob& file, Mutator& mutator);
void mutate_image(Blob& file, Mutator& mutator);

struct Target {
  std::string_view name;
  void (*run)(Bytes input);
  void (*mutate)(Blob& input, Mutator& mutator);
};

inline const Target& target_named(std::string_view name) {
  static constexpr Target kTargets[] = {
      {"container", run_container, mutate_container},
      {"predictive", run_predictive, mutate_unit},
      {"exact", run_exact, mutate_unit},
      {"fast", run_fast, mutate_unit},
      {"superray", run_super_rays, mutate_unit},
      {"vq", run_vq, mutate_unit},
      {"images", run_images, mutate_image},
      {"names", run_names, [](Blob& input, Mutator& mutator) { mutator.change(input); }},
  };
  for (const Target& target : kTargets) {
    if (target.name == name) return target;
  }
  throw std::invalid_argument("there is no target '" + std::string(name) + "'");
}

}  // namespace fuzz
