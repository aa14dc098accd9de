// The files in folders.
#pragma once

#include "io/context.h"

namespace gfcapps::files {

using Names = std::vector<std::string>;

// Sorted.
Names names_in(const std::filesystem::path& folder);
// By its content, or by its extension, so that a broken view is an error rather than a gap.
bool may_be_view(Context& context, const std::filesystem::path& path);

// Files, and all that lies in folders, as paths from the nearest folder that holds them all.
struct Listing {
  std::filesystem::path root;
  Names paths;  // Sorted.
};

// A hidden folder is listed as a file would be, unless it is to be opened.
Listing list_files(const Names& inputs, bool opens_hidden = false);

// Names the format of one of the files, if it is that of images which are not read.
[[noreturn]] void refuse_imageless(Context& context, const std::filesystem::path& folder, const Names& paths);
void report_left_out(Context& context, const std::string& folder, const Names& others);

}  // namespace gfcapps::files
