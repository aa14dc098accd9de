#include "image/xmp.h"

#include <algorithm>

namespace gfcapps::files {
namespace {

constexpr char kSpace[] = " \t\r\n";
constexpr char kAfterName[] = " \t\r\n=/><\"'";

bool is_pointer(std::string_view name) {
  const size_t colon = name.find(':');
  if (colon == std::string_view::npos) return false;
  const std::string_view prefix = name.substr(0, colon);
  const std::string_view local = name.substr(colon + 1);
  if (prefix == "xmlns") return false;
  return prefix == "hdrgm" || prefix == "HDRGainMap" || local.starts_with("MicroVideo") ||
         local.starts_with("MotionPhoto") || local == "HasExtendedXMP" ||
         (local == "Directory" && prefix.ends_with("Container"));
}

// These two give the place after what starts at `at`, which is the end of the text if nothing closes it.
size_t end_of_value(std::string_view text, size_t at) {
  const size_t open = text.find_first_of("\"'", at);
  const size_t close = open == std::string_view::npos ? open : text.find(text[open], open + 1);
  return close == std::string_view::npos ? text.size() : close + 1;
}

size_t end_of_element(std::string_view text, size_t at, std::string_view name) {
  size_t end = text.find('>', at);
  if (end != std::string_view::npos && text[end - 1] != '/')
    end = text.find('>', text.find("</" + std::string(name), end));
  return end == std::string_view::npos ? text.size() : end + 1;
}

}  // namespace

std::string without_pointers(std::string_view packet) {
  std::string kept;
  bool is_in_tag = false;
  for (size_t at = 0; at < packet.size();) {
    const char letter = packet[at];
    size_t end = at + 1;
    bool is_kept = true;
    if (letter == '<' || (is_in_tag && std::string_view(kSpace).find(letter) != std::string_view::npos)) {
      const std::string_view name = packet.substr(end, packet.find_first_of(kAfterName, end) - end);
      is_kept = !is_pointer(name);
      if (!is_kept) end = letter == '<' ? end_of_element(packet, at, name) : end_of_value(packet, at);
      if (letter == '<') is_in_tag = is_kept;
    } else if (is_in_tag && (letter == '"' || letter == '\'')) {
      end = end_of_value(packet, at);
    } else if (letter == '>') {
      is_in_tag = false;
    }
    if (is_kept) kept += packet.substr(at, end - at);
    at = end;
  }
  return kept;
}

}  // namespace gfcapps::files
