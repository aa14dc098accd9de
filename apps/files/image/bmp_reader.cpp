#include "image/formats.h"

#include <array>

#include "common/failure.h"

namespace gfcapps::files {
namespace {

constexpr auto kLittle = std::endian::little;
constexpr size_t kFileHeaderSize = 14;
// The sizes of the second header, which tell its versions apart.
constexpr size_t kCoreHeader = 12;
constexpr size_t kInfoHeader = 40;
constexpr size_t kAlphaHeader = 56;
constexpr size_t kOs2Header = 64;
constexpr size_t kProfileHeader = 124;

enum Compression : uint32_t { kNone = 0, kRuns8 = 1, kRuns4 = 2, kMasks = 3, kAlphaMasks = 6 };

class BmpReader : public ImageReader {
 public:
  explicit BmpReader(Input& input) : ImageReader(input) {
    const Blob start = input.signature();
    data_offset_ = number_at(start, 10, 4, kLittle);
    header_ = bytes_at(kFileHeaderSize, number_at(start, kFileHeaderSize, 4, kLittle));
    const bool is_core = header_.size() == kCoreHeader;
    const int64_t width = is_core ? field(4, 2) : int64_t{static_cast<int32_t>(field(4))};
    const int64_t height = is_core ? field(6, 2) : int64_t{static_cast<int32_t>(field(8))};
    input.check_size(width, std::abs(height));
    format_ = {static_cast<int>(width), static_cast<int>(std::abs(height))};
    starts_at_top_ = height < 0;
    depth_ = static_cast<int>(field(is_core ? 10 : 14, 2));
    compression_ = field(16);
    check_kind();
    depth_ <= 8 ? read_palette(is_core ? 3 : 4) : read_masks();

    if (header_.size() != kOs2Header) set_resolution(metadata_, {1.0 * field(24), 1.0 * field(28), true});
    if (header_.size() == kProfileHeader && text_of(header_).substr(56, 4) == "DEBM") {
      input.check_metadata_size(field(116));
      set_block(metadata_, kProfileTag, bytes_at(kFileHeaderSize + field(112), field(116)));
      profile_size_ = field(116);
    } else if (header_.size() > kOs2Header && field(60) != 0 && field(56) == 0) {
      leftovers_.add("its end points and gamma");
    } else if (header_.size() == kProfileHeader && text_of(header_).substr(56, 4) == "KNIL") {
      leftovers_.add("the name of its profile");
    }
  }

  Raster read_samples() override {
    return compression_ == kRuns8 || compression_ == kRuns4 ? read_runs() : read_rows();
  }

 private:
  [[noreturn]] void fail(const char* cause) const { throw Failure(input_.name(), "bad BMP: ", cause); }

  // 0 if the header is of a version that lacks it.
  uint32_t field(size_t offset, size_t size = 4) const { return number_at(header_, offset, size, kLittle); }

  Blob bytes_at(uint64_t offset, uint64_t size) const {
    if (!input_.holds(offset, size)) throw truncation(input_.name(), "BMP");
    return input_.bytes_at(offset, size);
  }

  bool has_masks() const { return compression_ == kMasks || compression_ == kAlphaMasks; }

  void check_kind() const {
    const bool is_plain = compression_ == kNone && (depth_ == 24 || (depth_ <= 32 && std::has_single_bit(0U + depth_)));
    const bool is_masked = has_masks() && (depth_ == 16 || depth_ == 32) && header_.size() != kOs2Header;
    const bool has_runs = (compression_ == kRuns8 && depth_ == 8) || (compression_ == kRuns4 && depth_ == 4);
    if (is_plain || is_masked || has_runs) return;
    throw Failure(GFC_ERROR_UNSUPPORTED, input_.name(), "BMP with ", depth_, " bits and compression ", compression_,
                  " is not supported");
  }

  void read_palette(size_t entry_size) {
    const uint64_t start = kFileHeaderSize + header_.size();
    const uint64_t room = (std::max(data_offset_, start) - start) / entry_size;
    const uint64_t count = std::min<uint64_t>({field(32) > 0 ? field(32) : room, room, 1U << depth_});
    const Blob entries = bytes_at(start, count * entry_size);
    palette_.resize(count);
    for (size_t i = 0; i < count; ++i) std::copy_n(&entries[i * entry_size], 3, palette_[i].rbegin());
    const auto is_grey = [](const auto& colour) { return colour[0] == colour[1] && colour[1] == colour[2]; };
    if (std::ranges::all_of(palette_, is_grey)) format_.colours = 1;
  }

  void read_masks() {
    masks_ = depth_ == 16 ? std::array{0x7c00U, 0x3e0U, 0x1fU, 0U} : std::array{0xff0000U, 0xff00U, 0xffU, 0U};
    if (has_masks()) {
      const size_t count = compression_ == kAlphaMasks || header_.size() >= kAlphaHeader ? 4 : 3;
      const Blob masks = bytes_at(kFileHeaderSize + kInfoHeader, 4 * count);
      for (size_t c = 0; c < count; ++c) masks_[c] = number_at(masks, 4 * c, 4, kLittle);
    } else if (depth_ == 32 && header_.size() != kOs2Header && field(52) == 0xff000000) {
      masks_[3] = field(52);
    }
    format_.has_alpha = masks_[3] != 0;
    for (const uint32_t mask : masks_) {
      if (mask == 0) continue;
      const uint32_t peak = mask >> std::countr_zero(mask);
      if (peak > UINT16_MAX || !std::has_single_bit(peak + 1)) fail("a channel's mask is not a run of 1 to 16 bits");
      format_.max_value = std::max<int>(format_.max_value, peak);
    }
  }

  int y_of(int row) const { return starts_at_top_ ? row : format_.height - 1 - row; }

  void set_from_palette(Raster& raster, int x, int row, size_t index) const {
    if (index >= palette_.size()) fail("a pixel lies outside the palette");
    std::copy_n(palette_[index].begin(), format_.colours, raster.row_bytes(y_of(row)) + x * format_.colours);
  }

  uint16_t sample_of(uint32_t pixel, uint32_t mask) const {
    if (mask == 0) return 0;
    const int shift = std::countr_zero(mask);
    const uint32_t value = (pixel & mask) >> shift;
    const uint32_t from = mask >> shift;
    const uint32_t to = format_.max_value;
    return from == to ? value : (value * to + from / 2) / from;
  }

  Raster read_rows() {
    const size_t used = (static_cast<size_t>(format_.width) * depth_ + 7) / 8;
    const size_t stride = (used + 3) / 4 * 4;
    if (!input_.holds(data_offset_, stride * (format_.height - 1) + used)) throw truncation(input_.name(), "BMP");
    Raster raster(format_);
    InputStream stream(input_, data_offset_);
    Blob bytes(stride);
    std::vector<uint16_t> samples(format_.row_samples());
    const bool has_spare_byte = depth_ == 32 && !has_masks() && !format_.has_alpha;
    bool spare_byte_is_used = false;
    for (int row = 0; row < format_.height; ++row) {
      stream.read(bytes);  // The last row may lack its padding.
      if (depth_ <= 8) {
        for (int x = 0; x < format_.width; ++x)
          set_from_palette(raster, x, row, packed_sample(bytes.data(), x, depth_));
        continue;
      }
      if (depth_ == 24) {
        uint8_t* rgb = raster.row_bytes(y_of(row));
        for (size_t at = 0; at < used; at += 3) std::reverse_copy(&bytes[at], &bytes[at] + 3, rgb + at);
        continue;
      }
      uint16_t* sample = samples.data();
      for (size_t at = 0; at < used; at += depth_ / 8) {
        const uint32_t pixel = number_at(bytes, at, depth_ / 8, kLittle);
        for (int c = 0; c < format_.channels(); ++c) *sample++ = sample_of(pixel, masks_[c]);
        spare_byte_is_used |= has_spare_byte && bytes[at + 3] != bytes[3];
      }
      raster.set_row(y_of(row), samples.data());
    }
    if (spare_byte_is_used) leftovers_.add("a fourth channel that the header does not declare");
    list_trailer(stream);
    return raster;
  }

  // Pixels that the runs pass over have the first colour.
  Raster read_runs() {
    enum Escape { kEndOfRow, kEndOfPicture, kJump };
    InputStream stream(input_, data_offset_);
    const auto next = [&] {
      if (stream.peek() == InputStream::kEnd) throw truncation(input_.name(), "BMP");
      return static_cast<uint8_t>(stream.get());
    };
    Raster raster(format_);
    int x = 0;
    int row = 0;
    const auto put = [&](size_t index) {
      if (x < format_.width) set_from_palette(raster, x++, row, index);
    };
    const auto pass_to = [&](int to_x, int to_row) {
      for (; row < std::min(to_row, format_.height); ++row, x = 0) {
        while (x < format_.width) put(0);
      }
      while (row < format_.height && x < std::min(to_x, format_.width)) put(0);
    };
    while (row < format_.height) {
      const int count = next();
      const uint8_t code = next();
      if (count > 0) {
        for (int i = 0; i < count; ++i) put(packed_sample(&code, i % (8 / depth_), depth_));
      } else if (code == kJump) {
        const int to_x = x + next();
        pass_to(to_x, row + next());
      } else if (code < kJump) {
        pass_to(0, code == kEndOfRow ? row + 1 : format_.height);
      } else {
        Blob literals((code * depth_ + 15) / 16 * 2);
        std::ranges::generate(literals, next);
        for (int i = 0; i < code; ++i) put(packed_sample(literals.data(), i, depth_));
      }
    }
    list_trailer(stream);
    return raster;
  }

  // Writers pad a file to whole words, and end runs with a mark.
  void list_trailer(InputStream& stream) {
    constexpr uint64_t kPadding = 4;
    if (stream.rest() > profile_size_ + kPadding)
      leftovers_.add_bytes(stream.rest() - profile_size_, "after the samples");
  }

  uint64_t profile_size_ = 0;
  Blob header_;
  uint64_t data_offset_ = 0;
  bool starts_at_top_ = false;
  int depth_ = 0;
  uint32_t compression_ = kNone;
  std::vector<std::array<uint8_t, 3>> palette_;
  std::array<uint32_t, 4> masks_ = {};
};

}  // namespace

bool is_bmp(Bytes signature) {
  const uint64_t size = number_at(signature, kFileHeaderSize, 4, kLittle);
  return text_of(signature).starts_with("BM") && size >= kCoreHeader && size <= kProfileHeader && size % 4 == 0;
}

std::unique_ptr<ImageReader> open_bmp(Input& input) { return std::make_unique<BmpReader>(input); }

}  // namespace gfcapps::files
