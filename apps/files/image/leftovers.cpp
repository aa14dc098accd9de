#include "image/leftovers.h"

#include <algorithm>
#include <cctype>

namespace gfcapps::files {

void Leftovers::add(const std::string& what) {
  constexpr size_t kMostListed = 24;
  const auto found = std::ranges::find(counts_, what, &std::pair<std::string, uint64_t>::first);
  if (found != counts_.end()) {
    ++found->second;
  } else if (counts_.size() < kMostListed) {
    counts_.emplace_back(what, 1);
  } else {
    ++unlisted_;
  }
}

void Leftovers::add_bytes(uint64_t count, const char* where) {
  if (count > 0) counts_.emplace_back(concat(counted(count, "byte"), ' ', where), 1);
}

void Leftovers::report(const Input& input) const {
  std::vector<std::string> items;
  items.reserve(counts_.size());
  for (const auto& [what, count] : counts_) items.push_back(count > 1 ? concat(what, " (", count, " times)") : what);
  if (unlisted_ > 0) items.push_back(concat(unlisted_, " more"));
  if (!items.empty()) input.note("left out " + joined(items, "; "));
}

std::string label_of(Bytes bytes) {
  constexpr size_t kLongest = 48;
  const std::string_view text = text_of(bytes).substr(0, kLongest);
  const auto size = std::ranges::find_if(text, [](uint8_t letter) { return std::isprint(letter) == 0; }) - text.begin();
  return size < 2 ? "" : concat(" (", text.substr(0, size), ')');
}

}  // namespace gfcapps::files
