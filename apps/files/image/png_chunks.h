// PNG's chunks, and the metadata in the ancillary ones. libpng would correct or drop some of that, and would give what
// follows the samples only after inflating them.
#pragma once

#include "common/picture.h"
#include "image/leftovers.h"
#include "image/metadata.h"
#include "io/input.h"

namespace gfcapps::files {

struct PngChunk {
  bool is_critical() const { return type[0] <= 'Z'; }

  std::string type;
  uint64_t offset = 0;  // Of the data.
  uint64_t size = 0;
  bool follows_palette = false;
  bool follows_samples = false;
};

// Up to IEND. The checksums are not looked at.
std::vector<PngChunk> list_png_chunks(Input& input);
bool has_right_checksum(Input& input, const PngChunk& chunk);
// The data of all IDAT chunks, joined. Throws if the checksum of a critical chunk is wrong.
Blob read_png_deflated_samples(Input& input, const std::vector<PngChunk>& chunks);
// Of the ancillary chunks but tRNS. Throws if the file has several frames.
Metadata read_png_metadata(Input& input, const std::vector<PngChunk>& chunks, const PictureFormat& format,
                           Leftovers& leftovers);

void append_png_chunk(Blob& file, std::string_view type, Bytes data);
void append_png_metadata(Context& context, Blob& file, const Metadata& metadata, const PictureFormat& format,
                         int depth);

}  // namespace gfcapps::files
