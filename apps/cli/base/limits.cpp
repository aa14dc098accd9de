#include "base/limits.h"

#include "base/failure.h"

namespace cli {
namespace {

[[noreturn]] void refuse(const std::string& file, const std::string& claim, int64_t limit) {
  throw Failure(file, with_remedy(concat("too large: ", claim, ", above the limit of ", limit)));
}

}  // namespace

Limits& limits() {
  static Limits instance;
  return instance;
}

void check_size(const std::string& file, int64_t width, int64_t height) {
  constexpr int64_t kMaxSide = 1 << 24;
  if (width < 1 || height < 1) throw Failure(file, "the picture has no pixels");
  if (width > limits().pixels / height) refuse(file, concat(width, 'x', height, " pixels"), limits().pixels);
  if (width > kMaxSide || height > kMaxSide)
    throw Failure(file, "too large: ", width, 'x', height, " pixels, and GFC holds at most ", kMaxSide, " a side");
}

void check_total_pixels(const std::string& file, uint64_t count) {
  if (count > static_cast<uint64_t>(limits().total_pixels))
    refuse(file, concat(count, " pixels in all"), limits().total_pixels);
}

void check_view_count(const std::string& file, uint64_t count) {
  if (count > static_cast<uint64_t>(limits().views)) refuse(file, counted(count, "view"), limits().views);
}

void check_metadata_size(const std::string& file, uint64_t size) {
  if (size > static_cast<uint64_t>(limits().metadata))
    refuse(file, concat(size, " bytes of metadata"), limits().metadata);
}

std::string with_remedy(const std::string& message) {
  constexpr std::pair<const char*, const char*> kOptions[] = {{"pixels in all", "--max-total-pixels"},
                                                              {"pixels", "--max-pixels"},
                                                              {"metadata", "--max-metadata"},
                                                              {"memory", "--max-memory"},
                                                              {"work", "--max-work"},
                                                              {"views", "--max-views"}};
  for (const auto& [subject, option] : kOptions) {
    if (message.find(subject) != std::string::npos) return concat(message, "; ", option, " raises it");
  }
  return message;
}

}  // namespace cli
