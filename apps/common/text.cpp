#include "common/text.h"

#include <algorithm>
#include <cctype>
#include <cstdio>

namespace gfcapps {
namespace {

// The length of the printable UTF-8 character that starts the text, or 0.
size_t printable_length(std::string_view text) {
  const auto lead = static_cast<uint8_t>(text.front());
  if (lead < 0x80) return lead >= 0x20 && lead != 0x7f ? 1 : 0;
  if (lead < 0xc0 || lead >= 0xf8) return 0;
  const size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  if (text.size() < length) return 0;
  uint32_t code = lead & (0x7f >> length);
  for (const char next : text.substr(1, length - 1)) {
    if ((next & 0xc0) != 0x80) return 0;
    code = code << 6 | (next & 0x3f);
  }
  // Below these lie overlong forms and the C1 controls.
  constexpr uint32_t kLowest[] = {0xa0, 0x800, 0x10000};
  const bool is_surrogate = code >= 0xd800 && code < 0xe000;
  return code >= kLowest[length - 2] && code <= 0x10ffff && !is_surrogate ? length : 0;
}

std::string padding(const std::string& text, size_t width) {
  std::string spaces(width - std::min(width, text.size()), ' ');
  return spaces;
}

}  // namespace

std::string decimal(double value, int places) {
  char text[64];
  std::snprintf(text, sizeof text, "%.*f", places, value);
  return text;
}

std::string shortest(double value) {
  char text[32];
  return {text, std::to_chars(text, std::end(text), value, std::chars_format::general).ptr};
}

std::string shortest(float value) {
  char text[32];
  return {text, std::to_chars(text, std::end(text), value, std::chars_format::general).ptr};
}

std::string zero_padded(int value, int digits) {
  char text[32];
  std::snprintf(text, sizeof text, "%0*d", digits, value);
  return text;
}

std::string aligned_left(const std::string& text, size_t width) { return text + padding(text, width); }

std::string aligned_right(const std::string& text, size_t width) { return padding(text, width) + text; }

std::string counted(uint64_t count, std::string_view noun) { return concat(count, ' ', noun, count == 1 ? "" : "s"); }

std::string joined(const std::vector<std::string>& items, std::string_view separator) {
  std::string text;
  for (size_t i = 0; i < items.size(); ++i) text += concat(i == 0 ? "" : separator, items[i]);
  return text;
}

std::string wrapped(std::string text, size_t width) {
  for (size_t line = 0; text.size() - line > width;) {
    const size_t space = text.rfind(' ', line + width);
    if (space == std::string::npos || space < line) break;
    text[space] = '\n';
    line = space + 1;
  }
  return text;
}

std::string abridged(const std::vector<std::string>& items) {
  constexpr ptrdiff_t kShown = 8;
  if (std::ssize(items) <= kShown) return joined(items, ", ");
  return concat(joined({items.begin(), items.begin() + kShown}, ", "), " and ", items.size() - kShown, " more");
}

std::string as_keyword(std::string_view typed) {
  // A byte order mark, a space of no width, a no-break space, and the signs for times and minus.
  constexpr std::pair<std::string_view, std::string_view> kLookAlikes[] = {
      {"\ufeff", ""}, {"\u200b", ""}, {"\u00a0", " "}, {"\u00d7", "x"}, {"\u2212", "-"}};
  std::string text(typed);
  for (const auto& [sign, plain] : kLookAlikes) {
    for (size_t at = 0; (at = text.find(sign, at)) != std::string::npos;) text.replace(at, sign.size(), plain);
  }
  for (char& letter : text) letter = static_cast<char>(std::tolower(static_cast<uint8_t>(letter)));
  constexpr char kSpace[] = " \t\r\n";
  text.erase(text.find_last_not_of(kSpace) + 1);
  return text.erase(0, text.find_first_not_of(kSpace));
}

bool is_printable(std::string_view text) { return escaped(text).size() == text.size(); }

std::string escaped(std::string_view text) {
  constexpr std::string_view kHex = "0123456789abcdef";
  std::string result;
  while (!text.empty()) {
    const size_t length = printable_length(text);
    const auto byte = static_cast<uint8_t>(text.front());
    result += length > 0 ? std::string(text.substr(0, length)) : concat("\\x", kHex[byte >> 4], kHex[byte & 15]);
    text.remove_prefix(std::max<size_t>(length, 1));
  }
  return result;
}

}  // namespace gfcapps
