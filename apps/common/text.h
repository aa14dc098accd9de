#pragma once

#include <charconv>
#include <concepts>
#include <cstdint>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>
#include <vector>

namespace gfcapps {

// Joins strings, characters and integers.
template <class... Parts>
std::string concat(const Parts&... parts) {
  std::string text;
  const auto append = [&text]<class Part>(const Part& part) {
    if constexpr (std::integral<Part> && !std::same_as<Part, char>) {
      text += std::to_string(part);
    } else {
      text += part;
    }
  };
  (append(parts), ...);
  return text;
}

std::string decimal(double value, int places);
// The fewest digits that give the value back.
std::string shortest(double value);
std::string shortest(float value);
std::string zero_padded(int value, int digits);
std::string aligned_left(const std::string& text, size_t width);
std::string aligned_right(const std::string& text, size_t width);
// "1 view", "2 views".
std::string counted(uint64_t count, std::string_view noun);
std::string joined(const std::vector<std::string>& items, std::string_view separator);
// Breaks lines at spaces.
std::string wrapped(std::string text, size_t width);
// The first few items, then how many more there are.
std::string abridged(const std::vector<std::string>& items);

// What a user typed, in lower case and without the white space, marks and look-alike signs that pasting brings along.
std::string as_keyword(std::string_view typed);

// As std::from_chars, which Apple's library has only for integers.
template <class Number>
std::from_chars_result read_number(const char* start, const char* end, Number& value) {
  if constexpr (requires { std::from_chars(start, end, value); }) {
    return std::from_chars(start, end, value);
  } else {
    std::istringstream stream(std::string(start, end));
    stream.imbue(std::locale::classic());
    if (!(stream >> std::noskipws >> value)) return {start, std::errc::invalid_argument};
    return {stream.eof() ? end : start + stream.tellg(), std::errc()};
  }
}

// Nothing unless all of the text is a number in the range.
template <class Number>
std::optional<Number> parse_number(std::string_view typed, Number low, Number high) {
  const std::string text = as_keyword(typed);
  const char* end = text.data() + text.size();
  Number value = 0;
  const auto parsed = read_number(text.data() + (text.starts_with('+') ? 1 : 0), end, value);
  const bool is_whole = parsed.ec == std::errc() && parsed.ptr == end;
  return is_whole && value >= low && value <= high ? std::optional(value) : std::nullopt;
}

// Whether the text is UTF-8 without control characters.
bool is_printable(std::string_view text);
// Turns each byte that keeps the text from being printable into \xHH.
std::string escaped(std::string_view text);

}  // namespace gfcapps
