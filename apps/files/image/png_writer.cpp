// Bands of rows are compressed apart, each into a chunk, so that threads can share a picture.
#include <libdeflate.h>
#include <zlib.h>

#include "common/background.h"
#include "image/formats.h"
#include "image/png_chunks.h"
#include "image/quick_deflate.h"

namespace gfcapps::files {
namespace {

constexpr auto kBig = std::endian::big;
constexpr size_t kBandSize = 1 << 18;
constexpr int kBandsForAThread = 8;

struct Band {
  Blob chunk;
  uint32_t adler = 0;
  size_t size = 0;  // Before compression.
};

// Both rows have a pixel of zeros before them. The arithmetic has 16 bits so that it is vectorised well.
void filter_by_paeth(const uint8_t* row, const uint8_t* above, ptrdiff_t pixel, ptrdiff_t size,
                     uint8_t* __restrict filtered) {
  const auto magnitude = [](int16_t value) { return std::max<int16_t>(value, -value); };
  for (ptrdiff_t i = 0; i < size; ++i) {
    const int16_t left = row[i - pixel];
    const int16_t up = above[i];
    const int16_t corner = above[i - pixel];
    const int16_t to_left = magnitude(up - corner);
    const int16_t to_up = magnitude(left - corner);
    const int16_t to_corner = magnitude(left + up - 2 * corner);
    const int16_t other = to_up <= to_corner ? up : corner;
    filtered[i] = row[i] - (to_left <= std::min(to_up, to_corner) ? left : other);
  }
}

Band compress_band(const Rows& rows, int depth, int top, int bottom) {
  constexpr uint8_t kPaeth = 4;
  const size_t size = packed_row_size(rows.format(), depth);
  const size_t pixel = std::max(1, rows.format().channels() * depth / 8);
  Blob row(pixel + size);
  Blob above(pixel + size);
  const auto pack = [&](int y) { rows.pack(y, (1 << depth) - 1, depth, kBig, &row[pixel]); };
  if (top > 0) pack(top - 1);
  Blob filtered((bottom - top) * (size + 1));
  for (int y = top; y < bottom; ++y) {
    std::swap(row, above);
    pack(y);
    uint8_t* line = &filtered[(y - top) * (size + 1)];
    line[0] = kPaeth;
    filter_by_paeth(&row[pixel], &above[pixel], pixel, size, line + 1);
  }
  Blob data = top == 0 ? Blob{0x78, 0x01} : Blob();  // zlib's header.
  quick_deflate(filtered, bottom == rows.format().height, data);
  Band band = {{}, libdeflate_adler32(1, filtered.data(), filtered.size()), filtered.size()};
  band.chunk.reserve(data.size() + 12);
  append_png_chunk(band.chunk, "IDAT", data);
  return band;
}

Blob start_of_file(Context& context, const PictureFormat& format, int depth, const Metadata& metadata) {
  Blob header;
  append_number(header, format.width, 4, kBig);
  append_number(header, format.height, 4, kBig);
  const int type = (format.colours == 3 ? 2 : 0) | (format.has_alpha ? 4 : 0);
  for (const int field : {depth, type, 0, 0, 0}) append_number(header, field, 1, kBig);
  Blob file = blob_of(bytes_of(kPngSignature));
  append_png_chunk(file, "IHDR", header);
  append_png_metadata(context, file, metadata, format, depth);
  return file;
}

}  // namespace

void write_png(Context& context, const Rows& rows, Writer& writer, const Metadata& metadata, int threads) {
  const PictureFormat& format = rows.format();
  const int depth = file_depth_for(format);
  writer.write(start_of_file(context, format, depth, metadata));

  const int band_height = static_cast<int>(kBandSize / packed_row_size(format, depth)) + 1;
  const int band_count = (format.height - 1) / band_height + 1;
  const int workers = std::min(thread_count(threads), band_count);
  const int bands_at_once = workers == 1 ? 1 : workers * kBandsForAThread;
  uint32_t adler = 1;
  for (int first = 0; first < band_count; first += bands_at_once) {
    std::vector<Band> bands(std::min(bands_at_once, band_count - first));
    for_each_in_parallel(bands.size(), workers, [&](size_t i) {
      const int top = (first + static_cast<int>(i)) * band_height;
      bands[i] = compress_band(rows, depth, top, std::min(top + band_height, format.height));
    });
    for (const Band& band : bands) {
      writer.write(band.chunk);
      adler = adler32_combine(adler, band.adler, band.size);
    }
  }
  Blob checksum;
  append_number(checksum, adler, 4, kBig);
  Blob end;
  append_png_chunk(end, "IDAT", checksum);
  append_png_chunk(end, "IEND", {});
  writer.write(end);
}

}  // namespace gfcapps::files
