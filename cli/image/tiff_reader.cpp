#include <algorithm>
#include <cstdio>
#include <cstring>
#include <memory>

#include "base/failure.h"
#include "image/float_samples.h"
#include "image/tiff_file.h"
#include "image/tiff_library.h"

namespace cli {
namespace {

// The whole file in memory, behind libtiff's callbacks.
struct TiffBytes {
  explicit TiffBytes(Input& input) {
    constexpr size_t kBlock = 1 << 16;
    for (size_t count = kBlock; count == kBlock;) {
      const size_t size = bytes.size();
      bytes.resize(size + kBlock);
      count = input.read(size, std::span(bytes).subspan(size));
      bytes.resize(size + count);
    }
  }

  static TiffBytes& of(thandle_t handle) { return *static_cast<TiffBytes*>(handle); }

  static tmsize_t read(thandle_t handle, void* data, tmsize_t size) {
    TiffBytes& file = of(handle);
    const size_t start = std::min<uint64_t>(file.offset, file.bytes.size());
    const size_t count = std::min(static_cast<size_t>(size), file.bytes.size() - start);
    std::copy_n(file.bytes.data() + start, count, static_cast<uint8_t*>(data));
    file.offset += count;
    return static_cast<tmsize_t>(count);
  }

  static toff_t seek(thandle_t handle, toff_t offset, int whence) {
    TiffBytes& file = of(handle);
    return file.offset = offset + (whence == SEEK_CUR ? file.offset : whence == SEEK_END ? file.bytes.size() : 0);
  }

  static toff_t size(thandle_t handle) { return of(handle).bytes.size(); }

  std::vector<uint8_t> bytes;
  uint64_t offset = 0;
};

template <class T>
T native(const uint8_t* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

class TiffReader {
 public:
  TiffReader(Input& input, double float_step)
      : name_(input.name()), library_(TiffLibrary::get(name_)), file_(input), tiff_(open(), library_.close) {
    if (!tiff_) fail();
    if (library_.is_last_page(tiff_.get()) == 0) refuse("several pages");
    if (field<uint16_t>(TIFFTAG_ORIENTATION) != ORIENTATION_TOPLEFT) refuse("turned or mirrored rows");
    const auto width = field<uint32_t>(TIFFTAG_IMAGEWIDTH);
    const auto height = field<uint32_t>(TIFFTAG_IMAGELENGTH);
    check_size(name_, width, height);
    format_ = {static_cast<int>(width), static_cast<int>(height)};
    bits_ = field<uint16_t>(TIFFTAG_BITSPERSAMPLE);
    const int kind = field<uint16_t>(TIFFTAG_SAMPLEFORMAT);
    const int channels = field<uint16_t>(TIFFTAG_SAMPLESPERPIXEL);
    if (kind == SAMPLEFORMAT_IEEEFP) {
      if (channels != 1) refuse("several channels of floats");
      if (bits_ != 32 && bits_ != 64) refuse(concat(bits_, "-bit floats"));
      format_ = float_format(name_, format_.width, format_.height, float_step);
      return;
    }
    if (kind != SAMPLEFORMAT_UINT) refuse("signed or complex samples");
    if (bits_ != 8 && bits_ != 16) refuse(concat(bits_, "-bit samples"));
    const int colours = field<uint16_t>(TIFFTAG_PHOTOMETRIC);
    if (colours != PHOTOMETRIC_MINISBLACK && colours != PHOTOMETRIC_RGB)
      refuse(colours == PHOTOMETRIC_SEPARATED ? "CMYK" : "colours other than grey and RGB");
    format_.colours = colours == PHOTOMETRIC_RGB ? 3 : 1;
    format_.has_alpha = channels > format_.colours;
    format_.max_value = (1 << bits_) - 1;
    if (channels != format_.channels()) refuse(concat(channels, " channels"));
  }

  const PictureFormat& format() const { return format_; }

  // A strip is read as a tile of the full width.
  Picture read_picture() {
    const bool is_tiled = library_.is_tiled(tiff_.get()) != 0;
    const int64_t width = is_tiled ? field<uint32_t>(TIFFTAG_TILEWIDTH) : format_.width;
    const int64_t height = is_tiled ? field<uint32_t>(TIFFTAG_TILELENGTH)
                                    : std::min<int64_t>(field<uint32_t>(TIFFTAG_ROWSPERSTRIP), format_.height);
    check_size(name_, width, height);
    const int planes = field<uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE ? format_.channels() : 1;
    const int interleaved = format_.channels() / planes;
    const int64_t row_size = width * interleaved * bits_ / 8;
    std::vector<uint8_t> tile(row_size * height);
    const auto read = is_tiled ? library_.read_tile : library_.read_strip;

    Picture picture(format_);
    uint32_t index = 0;
    for (int plane = 0; plane < planes; ++plane) {
      for (int top = 0; top < format_.height; top += height) {
        const int64_t rows = std::min<int64_t>(height, format_.height - top);
        for (int left = 0; left < format_.width; left += width) {
          if (read(tiff_.get(), index++, tile.data(), std::ssize(tile)) < rows * row_size) fail();
          const int64_t samples = std::min<int64_t>(width, format_.width - left) * interleaved;
          for (int y = 0; y < rows; ++y) {
            for (int i = 0; i < samples; ++i)
              store(&tile[y * row_size + i * (bits_ / 8)], left + i / interleaved, top + y, plane + i % interleaved,
                    picture);
          }
        }
      }
    }
    return picture;
  }

 private:
  [[noreturn]] void fail() const { throw Failure(name_, "bad TIFF: ", error_[0] != 0 ? error_ : "data is missing"); }
  [[noreturn]] void refuse(const std::string& what) const {
    throw Failure(name_, "TIFF with ", what, " is not supported");
  }

  static int keep_first_error(TIFF*, void* user, const char*, const char* format, va_list arguments) {
    auto& error = static_cast<TiffReader*>(user)->error_;
    if (error[0] == 0) std::vsnprintf(error, sizeof error, format, arguments);
    return 1;
  }

  TIFF* open() {
    const std::unique_ptr<TIFFOpenOptions, decltype(library_.options_free)> options(library_.options_alloc(),
                                                                                    library_.options_free);
    if (!options) throw std::bad_alloc();
    library_.set_error_handler(options.get(), keep_first_error, this);
    library_.set_warning_handler(
        options.get(), [](TIFF*, void*, const char*, const char*, va_list) { return 1; }, nullptr);
    return library_.open(
        "", "rm", &file_, TiffBytes::read, [](thandle_t, void*, tmsize_t) { return tmsize_t{-1}; }, TiffBytes::seek,
        [](thandle_t) { return 0; }, TiffBytes::size, nullptr, nullptr, options.get());
  }

  template <class T>
  T field(uint32_t tag) const {
    T value = 0;
    if (library_.field(tiff_.get(), tag, &value) == 0) throw Failure(name_, "bad TIFF: tag ", tag, " is missing");
    return value;
  }

  void store(const uint8_t* bytes, int x, int y, int channel, Picture& picture) const {
    if (bits_ > 16) {
      store_float(name_, bits_ == 32 ? native<float>(bytes) : native<double>(bytes), x, y, picture);
    } else {
      picture.row(y)[x * format_.channels() + channel] = bits_ == 8 ? *bytes : native<uint16_t>(bytes);
    }
  }

  std::string name_;
  const TiffLibrary& library_;
  TiffBytes file_;
  char error_[200] = {};
  std::unique_ptr<TIFF, decltype(library_.close)> tiff_;
  PictureFormat format_;
  int bits_ = 0;
};

}  // namespace

bool is_tiff(std::span<const uint8_t> signature) {
  if (signature.size() < 4 || signature[0] != signature[1] || (signature[0] != 'I' && signature[0] != 'M'))
    return false;
  const int version = signature[0] == 'I' ? signature[3] << 8 | signature[2] : signature[2] << 8 | signature[3];
  return version == TIFF_VERSION_CLASSIC || version == TIFF_VERSION_BIG;
}

PictureFormat read_tiff_format(Input& input, double float_step) { return TiffReader(input, float_step).format(); }

Picture read_tiff(Input& input, double float_step) { return TiffReader(input, float_step).read_picture(); }

}  // namespace cli
