#include "io/context.h"

#include <cctype>
#include <cerrno>
#include <system_error>

#include "common/limit_options.h"

namespace gfcapps::files {
namespace {

[[noreturn]] void refuse(const std::string& file, const std::string& claim, int64_t limit, gfc_decoder_option option) {
  throw Failure(GFC_ERROR_LIMIT, file, "too large: ", claim, ", above the limit of ", limit, "; ", limit_option(option),
                " raises it");
}

}  // namespace

void Context::check_size(const std::string& file, int64_t width, int64_t height) const {
  constexpr int64_t kMaxSide = 1 << 24;
  if (width < 1 || height < 1) throw Failure(file, "the picture has no pixels");
  const int64_t limit = limits.at(GFC_DECODER_MAX_PIXELS);
  if (width > limit / height) refuse(file, concat(width, 'x', height, " pixels"), limit, GFC_DECODER_MAX_PIXELS);
  if (width > kMaxSide || height > kMaxSide) {
    throw Failure(GFC_ERROR_UNSUPPORTED, file, "too large: ", width, 'x', height, " pixels, and GFC holds at most ",
                  kMaxSide, " a side");
  }
}

void Context::check_total_pixels(const std::string& file, uint64_t count) const {
  const int64_t limit = limits.at(GFC_DECODER_MAX_TOTAL_PIXELS);
  if (count > static_cast<uint64_t>(limit))
    refuse(file, concat(count, " pixels in all"), limit, GFC_DECODER_MAX_TOTAL_PIXELS);
}

void Context::check_view_count(const std::string& file, uint64_t count) const {
  const int64_t limit = limits.at(GFC_DECODER_MAX_VIEWS);
  if (count > static_cast<uint64_t>(limit)) refuse(file, counted(count, "view"), limit, GFC_DECODER_MAX_VIEWS);
}

void Context::check_metadata_size(const std::string& file, uint64_t size) const {
  const int64_t limit = limits.at(GFC_DECODER_MAX_METADATA);
  if (size > static_cast<uint64_t>(limit))
    refuse(file, concat(size, " bytes of metadata"), limit, GFC_DECODER_MAX_METADATA);
}

void Context::note(const std::string& sentence) {
  const std::lock_guard lock(notes_mutex_);
  if (on_note != nullptr && notes_.insert(sentence).second) on_note(note_user, sentence.c_str());
}

void Context::note_about(const std::string& file, const std::string& remark) {
  std::string kind = remark;
  for (size_t end = 0; (end = kind.find(" byte", end)) != std::string::npos; ++end) {
    while (end > 0 && std::isdigit(static_cast<uint8_t>(kind[end - 1])) != 0) kind.erase(--end, 1);
  }
  std::unique_lock lock(notes_mutex_);
  std::set<std::string>& named = files_of_remark_[kind];
  if (named.size() == 2 || !named.insert(file).second) return;
  const bool is_last = named.size() == 2;
  lock.unlock();
  note(concat(file, ": ", remark, is_last ? " (further files like it are not named)" : ""));
}

Failure system_failure(const std::string& file) {
  return {GFC_ERROR_FILE, file, std::generic_category().message(errno)};
}

Failure truncation(const std::string& file, const char* type) {
  return {GFC_ERROR_TRUNCATED, file, "the ", type, " file is truncated"};
}

}  // namespace gfcapps::files
