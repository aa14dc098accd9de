// libpng takes three times as long as libdeflate and png_filters.h do, which would be most of a quick encoding.
#include <libdeflate.h>

#include <cctype>
#include <cstring>

#include "base/failure.h"
#include "base/limits.h"
#include "image/png_chunks.h"
#include "image/png_file.h"
#include "image/png_filters.h"

namespace cli {
namespace {

constexpr auto kBig = std::endian::big;

enum ColourType { kGrey = 0, kRgb = 2, kPalette = 3, kGreyAlpha = 4, kRgbAlpha = 6 };

// The pixels that are stored together: all of them, or one pass of an interlaced file.
struct Pass {
  int left = 0;
  int top = 0;
  int step_across = 1;
  int step_down = 1;
  int width = 0;
  int height = 0;
  size_t row_size = 0;

  size_t filtered_size() const { return height * (row_size + 1); }
};

constexpr Pass kWhole[] = {{}};
constexpr Pass kAdam7[] = {{0, 0, 8, 8}, {4, 0, 8, 8}, {0, 4, 4, 8}, {2, 0, 4, 4},
                           {0, 2, 2, 4}, {1, 0, 2, 2}, {0, 1, 1, 2}};

class PngReader : public ImageReader {
 public:
  explicit PngReader(Input& input) : input_(input) {
    read_header();
    chunks_ = list_png_chunks(input);
    for (const PngChunk& chunk : chunks_) take(chunk);
    if (type_ == kPalette && palette_.empty()) fail("the palette is missing");
    const bool has_transparency = !transparency_.empty();
    expands_ = type_ == kPalette || has_transparency;
    format_.colours = type_ == kGrey || type_ == kGreyAlpha ? 1 : 3;
    format_.has_alpha = type_ >= kGreyAlpha || has_transparency;
    format_.max_value = expands_ && depth_ < 8 ? 255 : (1 << depth_) - 1;
    metadata_ = read_png_metadata(input, chunks_, format_);
  }

  Raster read() override {
    const std::vector<Pass> passes = list_passes();
    size_t size = 0;
    for (const Pass& pass : passes) size += pass.filtered_size();
    constexpr size_t kBestDeflateRatio = 1032;
    if (chunks_.back().offset < size / kBestDeflateRatio) throw truncation(input_.name(), "PNG");

    if (!is_interlaced_ && !expands_ && depth_ >= 8) {
      Raster raster(format_, size);
      inflate({raster.row_bytes(0), size});
      unfilter(passes[0], raster.row_bytes(0));
      if (depth_ == 16) reorder_samples({raster.row_bytes(0), format_.size()}, kBig);
      return raster;
    }
    const auto filtered = std::make_unique_for_overwrite<uint8_t[]>(size);
    inflate({filtered.get(), size});
    Raster raster(format_);
    uint8_t* bytes = filtered.get();
    for (const Pass& pass : passes) {
      unfilter(pass, bytes);
      for (int y = 0; y < pass.height; ++y) {
        raster.with_row(pass.top + y * pass.step_down,
                        [&](auto* row) { expand_row(pass, bytes + y * pass.row_size, row); });
      }
      bytes += pass.filtered_size();
    }
    return raster;
  }

 private:
  template <class... Parts>
  [[noreturn]] void fail(const Parts&... cause) const {
    throw Failure(input_.name(), "bad PNG: ", cause...);
  }

  int stored_channels() const { return (type_ == kRgb || type_ == kRgbAlpha ? 3 : 1) + (type_ >= kGreyAlpha ? 1 : 0); }

  void read_header() {
    const Blob header = input_.bytes_at(kPngSignature.size(), 8 + 13);
    if (header.empty()) throw truncation(input_.name(), "PNG");
    const auto word = [&](size_t offset) -> int64_t { return number_at(header, offset, 4, kBig); };
    if (word(0) != 13 || text_of(header).substr(4, 4) != "IHDR") fail("it does not start with an IHDR chunk");
    check_size(input_.name(), word(8), word(12));
    format_.width = static_cast<int>(word(8));
    format_.height = static_cast<int>(word(12));
    depth_ = header[16];
    type_ = header[17];
    is_interlaced_ = header[20] == 1;
    const bool may_be_small = type_ == kGrey || type_ == kPalette;
    const bool is_known = may_be_small || type_ == kRgb || type_ == kGreyAlpha || type_ == kRgbAlpha;
    if (!is_known || !std::has_single_bit(header[16]) || depth_ < (may_be_small ? 1 : 8) ||
        depth_ > (type_ == kPalette ? 8 : 16))
      fail("there is no colour type ", type_, " of depth ", depth_);
    if (header[18] != 0 || header[19] != 0 || header[20] > 1) fail("the header names an unknown method");
  }

  void take(const PngChunk& chunk) {
    constexpr size_t kMostEntries = 256;
    if (chunk.type == "PLTE") {
      if (chunk.size % 3 != 0 || chunk.size > 3 * kMostEntries) fail("the palette has a wrong size");
      palette_ = input_.bytes_at(chunk.offset, chunk.size);
    } else if (chunk.type == "tRNS") {
      // As in browsers, one that does not fit the colour type is ignored.
      if (type_ == kPalette ? chunk.size <= kMostEntries : type_ < kGreyAlpha && chunk.size == 2U * stored_channels())
        transparency_ = input_.bytes_at(chunk.offset, chunk.size);
    } else if (std::isupper(chunk.type[0]) && chunk.type != "IHDR" && chunk.type != "IDAT" && chunk.type != "IEND") {
      fail("the essential chunk ", chunk.type, " is unknown");
    }
  }

  std::vector<Pass> list_passes() const {
    std::vector<Pass> passes;
    for (Pass pass : is_interlaced_ ? std::span<const Pass>(kAdam7) : kWhole) {
      pass.width = (format_.width - pass.left + pass.step_across - 1) / pass.step_across;
      pass.height = (format_.height - pass.top + pass.step_down - 1) / pass.step_down;
      pass.row_size = (static_cast<size_t>(pass.width) * stored_channels() * depth_ + 7) / 8;
      if (pass.width > 0 && pass.height > 0) passes.push_back(pass);
    }
    return passes;
  }

  // Checks every chunk on the way.
  void inflate(std::span<uint8_t> filtered) const {
    const size_t file_size = chunks_.back().offset + chunks_.back().size + 4;
    const auto file = std::make_unique_for_overwrite<uint8_t[]>(file_size);
    if (input_.read(0, {file.get(), file_size}) != file_size) throw truncation(input_.name(), "PNG");
    size_t deflated = 0;
    for (const auto& [type, offset, size] : chunks_) {
      if (libdeflate_crc32(0, &file[offset - 4], size + 4) != number_at({&file[offset + size], 4}, 0, 4, kBig))
        fail("the checksum of its ", type, " chunk is wrong");
      if (type != "IDAT") continue;
      std::memmove(&file[deflated], &file[offset], size);
      deflated += size;
    }
    const std::unique_ptr<libdeflate_decompressor, decltype(&libdeflate_free_decompressor)> decompressor(
        libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
    if (!decompressor) throw std::bad_alloc();
    const libdeflate_result result =
        libdeflate_zlib_decompress(decompressor.get(), file.get(), deflated, filtered.data(), filtered.size(), nullptr);
    if (result == LIBDEFLATE_BAD_DATA) fail("the compressed samples are damaged");
    if (result != LIBDEFLATE_SUCCESS)
      fail("it holds ", result == LIBDEFLATE_SHORT_OUTPUT ? "fewer" : "more", " samples than its header states");
  }

  void unfilter(const Pass& pass, uint8_t* bytes) const {
    if (!unfilter_rows(bytes, pass.height, pass.row_size, std::max(1, stored_channels() * depth_ / 8)))
      fail("a row names an unknown filter");
  }

  template <class Sample>
  void expand_row(const Pass& pass, const uint8_t* bytes, Sample* row) const {
    const int stored = stored_channels();
    const int scale = format_.max_value / ((1 << depth_) - 1);
    for (size_t x = 0; x < static_cast<size_t>(pass.width); ++x) {
      Sample* pixel = row + (pass.left + x * pass.step_across) * format_.channels();
      if (type_ == kPalette) {
        const size_t index = packed_sample(bytes, x, depth_);
        if (3 * index >= palette_.size()) fail("a pixel's colour is not in the palette");
        std::copy_n(&palette_[3 * index], 3, pixel);
        if (format_.has_alpha) pixel[3] = index < transparency_.size() ? transparency_[index] : UINT8_MAX;
        continue;
      }
      bool is_transparent = expands_;
      for (int c = 0; c < stored; ++c) {
        const uint16_t sample = packed_sample(bytes, x * stored + c, depth_);
        pixel[c] = sample * scale;
        is_transparent = is_transparent && sample == number_at(transparency_, 2 * c, 2, kBig) % (1U << depth_);
      }
      if (expands_) pixel[stored] = is_transparent ? 0 : format_.max_value;
    }
  }

  Input& input_;
  std::vector<PngChunk> chunks_;
  int depth_ = 0;
  int type_ = kGrey;
  bool is_interlaced_ = false;
  bool expands_ = false;  // From a palette or a transparent colour.
  Blob palette_;
  Blob transparency_;
};

}  // namespace

std::unique_ptr<ImageReader> open_png(Input& input) { return std::make_unique<PngReader>(input); }

}  // namespace cli
