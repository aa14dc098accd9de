// libpng sees only the header and the inflated data. Given the file, it would refuse chunks that are out of order or
// come twice; its zlib is slower than libdeflate, and refuses codes
// that RFC 1951 allows.
#define ZLIB_CONST
#include <libdeflate.h>
#include <png.h>
#include <zlib.h>

#include "image/formats.h"
#include "image/png_chunks.h"
#include "image/png_rows.h"

namespace gfcapps::files {
namespace {

constexpr auto kBig = std::endian::big;

class PngReader : public ImageReader {
 public:
  explicit PngReader(Input& input) : ImageReader(input) {
    read_header();
    chunks_ = list_png_chunks(input);
    for (const PngChunk& chunk : chunks_) take(chunk);
    if (has_palette_ && palette_.empty()) fail("the palette is missing");
    format_ = stored_.format;
    if (has_palette_) format_.colours = 3;
    if (!transparency_.empty()) format_.has_alpha = true;
    if (format_ != stored_.format) format_.max_value = std::max(format_.max_value, UINT8_MAX);
    metadata_ = read_png_metadata(input, chunks_, format_, leftovers_);
    const uint64_t end = chunks_.back().offset + chunks_.back().size + 4;
    leftovers_.add_bytes(std::max(input.size(), end) - end + chunks_.back().size, "after the end");
  }

  Raster read_samples() override {
    constexpr size_t kBestDeflateRatio = 1032;
    const size_t size = stored_.inflated_size();
    if (chunks_.back().offset < size / kBestDeflateRatio) throw truncation(input_.name(), "PNG");
    // A row that does not grow ends before the next one's filtered bytes start, so it can take the place of its own.
    const bool is_in_place = !stored_.is_interlaced && size == format_.size() + format_.height;
    const auto apart = std::make_unique_for_overwrite<uint8_t[]>(is_in_place ? 0 : size);
    Raster raster(format_, is_in_place ? format_.height : 0);
    const std::span<uint8_t> inflated(is_in_place ? raster.row_bytes(0) : apart.get(), size);
    inflate(read_png_deflated_samples(input_, chunks_), inflated);
    if (!read_png_rows(stored_, inflated, raster)) fail("a row names an unknown filter");
    for (int y = 0; y < format_.height && format_ != stored_.format; ++y)
      has_palette_ ? look_up_palette(raster.row_bytes(y)) : raster.with_row(y, [&](auto* row) { add_alpha(row); });
    if (passes_palette_) input_.note("some pixels have an index past the palette, and are black");
    return raster;
  }

 private:
  template <class... Parts>
  [[noreturn]] void fail(const Parts&... cause) const {
    throw Failure(input_.name(), "bad PNG: ", cause...);
  }

  void read_header() {
    constexpr int kHeaderSize = 13;
    const Blob header = input_.bytes_at(kPngSignature.size(), 8 + kHeaderSize);
    if (header.empty()) throw truncation(input_.name(), "PNG");
    const auto word = [&](size_t offset) -> int64_t { return number_at(header, offset, 4, kBig); };
    if (word(0) != kHeaderSize || text_of(header).substr(4, 4) != "IHDR") fail("it does not start with an IHDR chunk");
    input_.check_size(word(8), word(12));
    constexpr int kDepthsOfType[] = {1 | 2 | 4 | 8 | 16, 0, 8 | 16, 1 | 2 | 4 | 8, 8 | 16, 0, 8 | 16};
    const auto [depth, type] = std::pair(header[16], header[17]);
    if (type >= std::size(kDepthsOfType) || !std::has_single_bit(depth) || (kDepthsOfType[type] & depth) == 0)
      fail("there is no colour type ", type, " of depth ", depth);
    if (header[18] != 0 || header[19] != 0 || header[20] > 1) fail("the header names an unknown method");
    has_palette_ = type == PNG_COLOR_TYPE_PALETTE;
    stored_.format = {.width = static_cast<int>(word(8)),
                      .height = static_cast<int>(word(12)),
                      .colours = (type & PNG_COLOR_MASK_COLOR) != 0 && !has_palette_ ? 3 : 1,
                      .has_alpha = (type & PNG_COLOR_MASK_ALPHA) != 0,
                      .max_value = (1 << depth) - 1};
    stored_.is_interlaced = header[20] == PNG_INTERLACE_ADAM7;
  }

  // Of two palettes, the later one counts.
  void take(const PngChunk& chunk) {
    const std::string& type = chunk.type;
    if (type == "PLTE" && has_palette_) {
      if (chunk.size % 3 != 0 || chunk.size / 3 > PNG_MAX_PALETTE_LENGTH) fail("the palette has a wrong size");
      if (!palette_.empty()) leftovers_.add("an earlier palette");
      palette_ = input_.bytes_at(chunk.offset, chunk.size);
    } else if (type == "PLTE") {
      leftovers_.add("a suggested palette");
    } else if (type == "tRNS") {
      take_transparency(chunk);
    } else if (chunk.is_critical() && type != "IHDR" && type != "IDAT" && type != "IEND") {
      fail("the essential chunk ", type, " is unknown");
    }
  }

  // As in libpng, only the first counts that fits the colour type, and lies between the palette and the samples.
  void take_transparency(const PngChunk& chunk) {
    const PictureFormat& stored = stored_.format;
    const bool fits =
        has_palette_ ? chunk.size <= palette_.size() / 3 : !stored.has_alpha && chunk.size == 2UL * stored.colours;
    const char* fault = !has_right_checksum(input_, chunk)                ? "has a wrong CRC"
                        : chunk.follows_samples || !transparency_.empty() ? "comes too late"
                        : fits                                            ? nullptr
                                                                          : "does not fit the colours";
    if (fault != nullptr) return leftovers_.add(concat("the tRNS chunk, which ", fault));
    transparency_ = input_.bytes_at(chunk.offset, chunk.size);
  }

  void inflate(Bytes deflated, std::span<uint8_t> inflated) {
    const std::unique_ptr<libdeflate_decompressor, decltype(&libdeflate_free_decompressor)> decompressor(
        libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
    if (!decompressor) throw std::bad_alloc();
    size_t used = deflated.size();
    const libdeflate_result result = libdeflate_zlib_decompress_ex(decompressor.get(), deflated.data(), deflated.size(),
                                                                   inflated.data(), inflated.size(), &used, nullptr);
    if (result == LIBDEFLATE_BAD_DATA) fail("the compressed samples are damaged");
    if (result == LIBDEFLATE_SHORT_OUTPUT) fail("it holds fewer samples than its header states");
    if (result == LIBDEFLATE_SUCCESS)
      return leftovers_.add_bytes(deflated.size() - used, "after the compressed samples");
    // Only zlib can stop in the middle.
    uLongf size = inflated.size();
    if (uncompress(inflated.data(), &size, deflated.data(), deflated.size()) == Z_MEM_ERROR) throw std::bad_alloc();
    if (size < inflated.size()) fail("the compressed samples are damaged");
    leftovers_.add("more samples than its header states");
  }

  // These two widen a row in place, and so start at its end.
  void look_up_palette(uint8_t* row) {
    for (size_t x = format_.width; x-- > 0;) {
      const size_t index = row[x];
      uint8_t* pixel = row + x * format_.channels();
      if (3 * index < palette_.size()) {
        std::copy_n(&palette_[3 * index], 3, pixel);
      } else {
        std::fill_n(pixel, 3, 0);
        passes_palette_ = true;
      }
      if (format_.has_alpha) pixel[3] = index < transparency_.size() ? transparency_[index] : UINT8_MAX;
    }
  }

  template <class Sample>
  void add_alpha(Sample* row) const {
    const int colours = format_.colours;
    for (size_t x = format_.width; x-- > 0;) {
      Sample* pixel = row + x * (colours + 1);
      bool is_transparent = true;
      for (int c = colours - 1; c >= 0; --c) {
        const Sample sample = row[x * colours + c];
        is_transparent =
            is_transparent && sample == (number_at(transparency_, 2 * c, 2, kBig) & stored_.format.max_value);
        pixel[c] = sample * (format_.max_value / stored_.format.max_value);
      }
      pixel[colours] = is_transparent ? 0 : format_.max_value;
    }
  }

  std::vector<PngChunk> chunks_;
  PngStorage stored_;
  bool has_palette_ = false;
  bool passes_palette_ = false;
  Blob palette_;
  Blob transparency_;
};

}  // namespace

std::unique_ptr<ImageReader> open_png(Input& input) { return std::make_unique<PngReader>(input); }

}  // namespace gfcapps::files
