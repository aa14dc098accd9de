#include "views/view_paths.h"

#include <algorithm>

namespace gfcapps::files {
namespace {

constexpr size_t kLongestPath = 1024;
constexpr size_t kLongestNumber = 32;
constexpr std::string_view kFrameName = "frame_\n\n\n\n";

std::string with_number(std::string_view pattern, std::string_view number, char padding = '0') {
  std::string path;
  for (size_t start = 0; (start = pattern.find(kNumberMark)) != std::string_view::npos;) {
    const size_t end = std::min(pattern.find_first_not_of(kNumberMark, start), pattern.size());
    path.append(pattern.substr(0, start)).append(std::max(end - start, number.size()) - number.size(), padding);
    path.append(number);
    pattern.remove_prefix(end);
  }
  return path.append(pattern);
}

ViewNames in_frame_folder(const Layout& layout) {
  ViewNames paths = default_names(layout);
  for (auto& entry : paths) entry.second = concat(kFrameName, '/', entry.second);
  return paths;
}

}  // namespace

std::string default_path(int frame, const std::string& name) {
  return with_number(kFrameName, concat(frame)) + (name.empty() ? ".png" : '/' + name);
}

bool is_safe_path(std::string_view path) {
  if (path.size() > kLongestPath) return false;
  for (size_t slash = 0; (slash = path.find('/')) != std::string_view::npos; path.remove_prefix(slash + 1)) {
    if (!is_plain_name(path.substr(0, slash))) return false;
  }
  return is_plain_name(path);
}

void store_paths(Context& context, const ViewNames& paths, const Layout& layout, const FrameLabel& frame,
                 const char* tag, DescriptionEditor description) {
  const bool is_in_turn = frame.number == concat(frame.index);
  const bool is_picture = layout.grid.positions() == 1;
  const bool has_usual_folder = paths == in_frame_folder(layout);
  if (is_in_turn && (is_picture ? paths.begin()->second == concat(kFrameName, ".png") : has_usual_folder)) return;
  const auto is_safe = [&](const auto& entry) { return is_safe_path(with_number(entry.second, frame.number)); };
  if (frame.number.size() > kLongestNumber || !std::ranges::all_of(paths, is_safe))
    return context.note("the paths are too long or not printable UTF-8, so the views will come back under plain names");
  description.set_metadata(tag, has_usual_folder ? Blob{0} : pack_names(paths, layout));
  const auto has_number = [](const auto& entry) { return entry.second.find(kNumberMark) != std::string::npos; };
  if (!is_in_turn && std::ranges::any_of(paths, has_number))
    description.set_metadata(kFrameNumberTag, bytes_of(frame.number));
}

std::vector<std::string> unpack_paths(const gfcpp::DescriptionRef& description, const Layout& layout, const char* tag,
                                      std::optional<int> frame) {
  std::vector<std::string> paths = unpack_names(description.metadata(tag), layout);
  if (paths.size() == 1 && paths[0].empty()) {
    paths.clear();
    for (const auto& entry : in_frame_folder(layout)) paths.push_back(entry.second);
  }
  std::string number(text_of(description.metadata(kFrameNumberTag)).substr(0, kLongestNumber));
  if (number.empty() && frame) number = concat(*frame);
  for (std::string& path : paths)
    path = with_number(std::string_view(path).substr(0, kLongestPath + 1), number, number.empty() ? '#' : '0');
  return paths;
}

std::optional<ViewNames> usable_paths(Context& context, const std::string& file,
                                      const gfcpp::DescriptionRef& description, const Layout& layout, const char* tag,
                                      int frame) {
  const std::vector<std::string> stored = unpack_paths(description, layout, tag, frame);
  if (stored.empty()) return std::nullopt;
  if (std::set(stored.begin(), stored.end()).size() != layout.present.size() ||
      stored.size() != layout.present.size() || !std::ranges::all_of(stored, is_safe_path)) {
    context.note(file + ": the stored paths are not safe to use; the views get the default names");
    return std::nullopt;
  }
  ViewNames paths;
  for (size_t i = 0; i < stored.size(); ++i) paths[layout.present[i]] = stored[i];
  return paths;
}

}  // namespace gfcapps::files
