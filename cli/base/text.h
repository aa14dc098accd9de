#pragma once

#include <concepts>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace cli {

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
// The first few items, then how many more there are.
std::string abridged(const std::vector<std::string>& items);

// Whether the text is UTF-8 without control characters.
bool is_printable(std::string_view text);
// Turns each byte that keeps the text from being printable into \xHH.
std::string escaped(std::string_view text);

}  // namespace cli
