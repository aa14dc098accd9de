// Files that lie beside the views and travel with them: see "Side files" in spec/metadata.md.
#pragma once

#include "common/bytes.h"
#include "common/description.h"
#include "views/listing.h"

namespace gfcapps::files {

constexpr char kSideFilesTag[] = "side";
constexpr char kDepthFolderTag[] = "dfol";

// What became of the files in the folders that were opened.
struct Inventory {
  std::filesystem::path root;  // Where the stored names start.
  std::vector<std::filesystem::path> views;
  std::map<std::string, std::filesystem::path> others;  // Files or folders, by their names from the root.
};

// In both, `depth` may be null, and its views are no other files.
void report_others(Context& context, const Inventory& colour, const Inventory* depth);
// Passes over the file `output`.
void store_side_files(Context& context, const Inventory& colour, const Inventory* depth, const std::string& output,
                      DescriptionEditor description);

// Says where the depth lay, if that was within the folder of the colour.
void store_depth_folder(const std::filesystem::path& colour, const std::filesystem::path& depth,
                        DescriptionEditor description);

// Its parts point into the block.
struct SideFile {
  std::string_view path;  // It may be unsafe.
  Bytes bytes;
};

// `source` is for the message if the block is damaged.
std::vector<SideFile> list_side_files(const std::string& source, Bytes block);

}  // namespace gfcapps::files
