#include "image/png_rows.h"

#include <libdeflate.h>
#include <png.h>

#include <csetjmp>

#include "image/formats.h"
#include "image/png_chunks.h"

namespace gfcapps::files {
namespace {

constexpr auto kBig = std::endian::big;

// libpng reads only whole files. This one has a header, and the inflated data in blocks that zlib only has to copy.
class PlainFile {
 public:
  PlainFile(const PngStorage& storage, Bytes inflated) : samples_(inflated) {
    const PictureFormat& format = storage.format;
    const int type = (format.colours == 3 ? PNG_COLOR_MASK_COLOR : 0) | (format.has_alpha ? PNG_COLOR_MASK_ALPHA : 0);
    Blob header;
    for (const int side : {format.width, format.height}) append_number(header, side, 4, kBig);
    for (const int field : {format.bit_depth(), type, 0, 0, storage.is_interlaced ? 1 : 0}) header.push_back(field);
    framing_ = blob_of(bytes_of(kPngSignature));
    append_png_chunk(framing_, "IHDR", header);
    append_png_chunk(framing_, "IDAT", bytes_of("\x78\x01"));
    for (size_t start = 0; start < inflated.size(); start += kBlockSize) {
      const size_t size = std::min(kBlockSize, inflated.size() - start);
      append_number(framing_, kBlockHeadSize + size, 4, kBig);
      append(framing_, bytes_of("IDAT"));
      framing_.push_back(start + size == inflated.size() ? 1 : 0);
      for (const size_t length : {size, ~size}) append_number(framing_, length, 2, std::endian::little);
      block_offsets_.push_back(framing_.size());
      append_number(framing_, 0, 4, kBig);  // A CRC that libpng is told not to look at.
    }
    Blob trailer;
    append_number(trailer, libdeflate_adler32(1, inflated.data(), inflated.size()), 4, kBig);
    append_png_chunk(framing_, "IDAT", trailer);
    block_offsets_.push_back(framing_.size());
  }

  // Returns false if the file ends first.
  bool read(std::span<uint8_t> data) {
    while (!data.empty()) {
      if (piece_.empty()) piece_ = next_piece();
      if (piece_.empty()) return false;
      const size_t count = std::min(data.size(), piece_.size());
      std::copy_n(piece_.begin(), count, data.begin());
      piece_ = piece_.subspan(count);
      data = data.subspan(count);
    }
    return true;
  }

 private:
  static constexpr size_t kBlockSize = UINT16_MAX;
  static constexpr size_t kBlockHeadSize = 5;

  // Framing and samples take turns.
  Bytes next_piece() {
    const size_t block = pieces_read_ / 2;
    if (pieces_read_++ % 2 == 1) {
      const Bytes rest = after(samples_, block * kBlockSize);
      return rest.first(std::min(kBlockSize, rest.size()));
    }
    return after(Bytes(framing_).first(block_offsets_[block]), block == 0 ? 0 : block_offsets_[block - 1]);
  }

  Bytes samples_;
  Blob framing_;                       // All of the file but the samples.
  std::vector<size_t> block_offsets_;  // Where in the framing each block belongs, and where it ends.
  size_t pieces_read_ = 0;
  Bytes piece_;
};

// Owns libpng's state.
class RowReader {
 public:
  RowReader(const PngStorage& storage, Bytes inflated) : file_(storage, inflated) {
    png_ = png_create_read_struct_2(PNG_LIBPNG_VER_STRING, nullptr, stop, ignore, &lacked_memory_, allocate, nullptr);
    info_ = png_create_info_struct(png_);
  }

  ~RowReader() { png_destroy_read_struct(&png_, &info_, nullptr); }
  RowReader(const RowReader&) = delete;
  RowReader& operator=(const RowReader&) = delete;

  bool read(Raster& raster) {
    if (info_ == nullptr) throw std::bad_alloc();
    if (setjmp(png_jmpbuf(png_))) {
      if (lacked_memory_) throw std::bad_alloc();
      return false;
    }
    call_libpng(raster);
    return true;
  }

 private:
  // An error jumps out of this, so it must own nothing that has a destructor.
  void call_libpng(Raster& raster) {
    png_set_read_fn(png_, &file_, fill);
    // The size and both checksums of the real file have been checked.
    png_set_user_limits(png_, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    png_set_crc_action(png_, PNG_CRC_QUIET_USE, PNG_CRC_QUIET_USE);
#ifdef PNG_IGNORE_ADLER32
    png_set_option(png_, PNG_IGNORE_ADLER32, PNG_OPTION_ON);
#endif
    png_read_info(png_, info_);
    png_set_packing(png_);
    if (std::endian::native != kBig) png_set_swap(png_);
    for (int passes = png_set_interlace_handling(png_); passes > 0; --passes) {
      for (int y = 0; y < raster.format().height; ++y) png_read_row(png_, raster.row_bytes(y), nullptr);
    }
  }

  static void stop(png_structp png, const char* /*message*/) { png_longjmp(png, 1); }
  static void ignore(png_structp /*png*/, const char* /*message*/) {}

  static void* allocate(png_structp png, size_t size) {
    void* block = std::malloc(size);
    if (block == nullptr) *static_cast<bool*>(png_get_mem_ptr(png)) = true;
    return block;
  }

  static void fill(png_structp png, uint8_t* data, size_t size) {
    if (!static_cast<PlainFile*>(png_get_io_ptr(png))->read({data, size})) png_longjmp(png, 1);
  }

  PlainFile file_;
  bool lacked_memory_ = false;
  png_structp png_ = nullptr;
  png_infop info_ = nullptr;
};

}  // namespace

size_t PngStorage::inflated_size() const {
  size_t size = 0;
  for (int pass = 0; pass < (is_interlaced ? PNG_INTERLACE_ADAM7_PASSES : 1); ++pass) {
    PictureFormat part = format;
    if (is_interlaced) {
      part.width = PNG_PASS_COLS(format.width, pass);
      part.height = PNG_PASS_ROWS(format.height, pass);
    }
    // Each row starts with the number of its filter.
    if (part.width > 0) size += part.height * (1 + packed_row_size(part, format.bit_depth()));
  }
  return size;
}

bool read_png_rows(const PngStorage& storage, Bytes inflated, Raster& raster) {
  return RowReader(storage, inflated).read(raster);
}

}  // namespace gfcapps::files
