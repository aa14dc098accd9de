#include <numeric>

#include "commands/encode.h"

namespace gfcapps::cli {
namespace {

// "30", "29.97" or "30000/1001", as a fraction in its lowest terms.
std::optional<std::pair<uint32_t, uint32_t>> parse_rate(const std::string& typed) {
  constexpr size_t kMostDecimals = 9;
  std::string top = as_keyword(typed);
  std::string bottom = "1";
  if (const size_t slash = top.find('/'); slash != std::string::npos) {
    bottom = top.substr(slash + 1);
    top.erase(slash);
  } else if (const size_t dot = top.find('.'); dot != std::string::npos) {
    top.erase(dot, 1);
    if (top.size() > dot + kMostDecimals) return std::nullopt;
    bottom.append(top.size() - dot, '0');
  }
  const auto frames = parse_number<int64_t>(top, 1, INT64_MAX);
  const auto seconds = parse_number<int64_t>(bottom, 1, INT64_MAX);
  if (!frames || !seconds) return std::nullopt;
  const int64_t common = std::gcd(*frames, *seconds);
  if (std::max(*frames, *seconds) / common > INT32_MAX) return std::nullopt;
  return std::pair<uint32_t, uint32_t>(*frames / common, *seconds / common);
}

}  // namespace

void add_sequence_options(Command& command, EncodeOptions& options) {
  command.add_flag("--sequence", "The input holds frames: numbered pictures, or a folder for each frame or camera",
                   options.is_sequence);
  command.add_parsed("--fps", "F", "Frames in a second; by default, times in the names give the timing, if any",
                     "a rate above 0, such as 30, 29.97 or 30000/1001",
                     [&options](const std::string& text) { return (options.rate = parse_rate(text)).has_value(); });
  command.require({"--fps"}, {"--sequence"}, "one picture or light field has no rate");
  command.exclude({"--sequence"}, {"--views"}, "the views guide the coding of one disparity map");
}

}  // namespace gfcapps::cli
