#include "views/side_files.h"

#include "common/paths.h"
#include "io/input.h"
#include "views/view_paths.h"

namespace gfcapps::files {
namespace {

namespace fs = std::filesystem;

using Others = std::map<std::string, fs::path>;

// Links to files stay as they are, since a view may be a link to another.
fs::path settled(const fs::path& path) {
  const fs::path whole = fs::absolute(path).lexically_normal();
  return is_folder(spelled(whole)) ? fs::canonical(whole)
                                   : fs::weakly_canonical(whole.parent_path()) / whole.filename();
}

// Nothing if it lies outside.
std::optional<fs::path> path_within(const fs::path& inner, const fs::path& outer) {
  const fs::path relative = settled(inner).lexically_relative(settled(outer));
  return relative.empty() || *relative.begin() == ".." ? std::nullopt : std::optional(relative);
}

std::set<fs::path> views_of(const Inventory* inventory) {
  std::set<fs::path> views;
  if (inventory == nullptr) return views;
  for (const fs::path& path : inventory->views) views.insert(settled(path));
  return views;
}

Others files_in(const Others& others) {
  Others files;
  for (const auto& [name, path] : others) {
    if (!is_folder(spelled(path))) {
      files[name] = path;
      continue;
    }
    for (const std::string& inner : list_files({spelled(path)}, true).paths)
      files[concat(name, '/', inner)] = path / inner;
  }
  return files;
}

// Those of the depth that the colour's list does not have.
void report_others_of_depth(Context& context, const Inventory& colour, const Inventory& depth, bool colour_has_all) {
  if (colour_has_all && path_within(depth.root, colour.root)) return;
  std::set<fs::path> known = views_of(&colour);
  for (const auto& entry : colour.others) known.insert(settled(entry.second));
  Names names;
  for (const auto& [name, path] : depth.others) {
    if (!known.contains(settled(path))) names.push_back(name);
  }
  report_left_out(context, spelled(depth.root), names);
}

void append_side_file(const std::string& name, Input& input, Blob& block) {
  input.context().check_metadata_size(input.name(), block.size() + input.size());
  const Blob bytes = input.bytes_at(0, input.size());
  if (bytes.size() != input.size()) throw Failure(input.name(), "the file changed while it was being read");
  append(block, bytes_of(name + '\0'));
  append_varint(block, bytes.size());
  append(block, bytes);
}

}  // namespace

void report_others(Context& context, const Inventory& colour, const Inventory* depth) {
  std::set<fs::path> taken = views_of(depth);
  if (depth != nullptr) taken.insert(settled(depth->root));
  Names names;
  for (const auto& [name, path] : colour.others) {
    if (taken.empty() || !taken.contains(settled(path))) names.push_back(name);
  }
  report_left_out(context, spelled(colour.root), names);
  if (depth != nullptr) report_others_of_depth(context, colour, *depth, false);
}

void store_side_files(Context& context, const Inventory& colour, const Inventory* depth, const std::string& output,
                      DescriptionEditor description) {
  std::set<fs::path> taken = views_of(depth);
  taken.insert(settled(output));
  Blob block;
  Names refused;
  for (const auto& [name, path] : files_in(colour.others)) {
    if (taken.contains(settled(path))) continue;
    if (!fs::is_regular_file(path) || !is_safe_path(name)) {
      refused.push_back(name);
      continue;
    }
    Input input(context, spelled(path));
    append_side_file(name, input, block);
  }
  description.set_metadata(kSideFilesTag, block);
  report_left_out(context, spelled(colour.root), refused);
  if (depth != nullptr) report_others_of_depth(context, colour, *depth, true);
}

std::vector<SideFile> list_side_files(const std::string& source, Bytes block) {
  std::vector<SideFile> files;
  while (!block.empty()) {
    SideFile& file = files.emplace_back();
    file.path = text_of(block).substr(0, text_of(block).find('\0'));
    block = after(block, file.path.size() + 1);
    const uint64_t size = block.empty() ? 1 : take_varint(block);
    if (size > block.size()) throw Failure(source, "its side files are cut short");
    file.bytes = block.first(size);
    block = block.subspan(size);
  }
  return files;
}

void store_depth_folder(const fs::path& colour, const fs::path& depth, DescriptionEditor description) {
  const std::optional<fs::path> folder = path_within(depth, colour);
  if (folder && (*folder == "." || is_safe_path(spelled(*folder))))
    description.set_metadata(kDepthFolderTag, bytes_of(spelled(*folder)));
}

}  // namespace gfcapps::files
