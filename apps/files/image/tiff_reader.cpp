#include <tiffio.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <exception>

#include "common/failure.h"
#include "image/float_samples.h"
#include "image/formats.h"
#include "image/tiff_tags.h"

namespace gfcapps::files {
namespace {

// An input behind libtiff's callbacks.
struct TiffSource {
  static TiffSource& of(thandle_t handle) { return *static_cast<TiffSource*>(handle); }

  static tmsize_t read(thandle_t handle, void* data, tmsize_t size) {
    TiffSource& source = of(handle);
    try {
      const size_t count = source.input.read(source.offset, {static_cast<uint8_t*>(data), static_cast<size_t>(size)});
      source.offset += count;
      source.ran_out = count < static_cast<size_t>(size);
      return static_cast<tmsize_t>(count);
    } catch (...) {
      source.failure = std::current_exception();
      return 0;
    }
  }

  static toff_t seek(thandle_t handle, toff_t offset, int whence) {
    TiffSource& source = of(handle);
    return source.offset = offset + (whence == SEEK_CUR ? source.offset : whence == SEEK_END ? source.size : 0);
  }

  Input& input;
  uint64_t size = input.size();
  uint64_t offset = 0;
  bool ran_out = false;  // In the last read.
  std::exception_ptr failure = nullptr;
};

template <class T>
T native(const uint8_t* bytes, size_t index) {
  T value;
  std::memcpy(&value, bytes + index * sizeof value, sizeof value);
  return value;
}

class TiffReader : public ImageReader {
 public:
  TiffReader(Input& input, double float_step) : ImageReader(input), name_(input.name()), source_{input} {
    TiffPicture picture = find_tiff_picture(input, leftovers_);
    metadata_ = std::move(picture.metadata);
    lists_extra_samples_ = picture.lists_extra_samples;
    structure_size_ = picture.structure_size;
    tiff_.reset(open());
    if (!tiff_ || (picture.page > 0 && TIFFSetDirectory(tiff_.get(), picture.page) == 0)) fail();
    const auto width = field<uint32_t>(TIFFTAG_IMAGEWIDTH);
    const auto height = field<uint32_t>(TIFFTAG_IMAGELENGTH);
    source_.input.check_size(width, height);
    format_ = {static_cast<int>(width), static_cast<int>(height)};
    depth_ = field<uint16_t>(TIFFTAG_BITSPERSAMPLE);
    channels_ = field<uint16_t>(TIFFTAG_SAMPLESPERPIXEL);
    read_sample_type(float_step);
    read_colour_model();
  }

  Raster read_samples() override {
    const int planes = field<uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE ? channels_ : 1;
    is_ycbcr_ ? read_ycbcr() : TIFFIsTiled(tiff_.get()) != 0 ? read_tiles(planes) : read_strips(planes);
    if (warning_[0] != 0) input_.note(concat("may be damaged: ", warning_));
    list_unused_bytes(planes);
    return std::move(*raster_);
  }

 private:
  // Some pixels of one row, as the file holds them.
  struct Stretch {
    const uint8_t* bytes;
    int x;
    int y;
    int64_t width;
    int first_channel;
    int channels;
  };

  [[noreturn]] void fail() const {
    if (source_.failure) std::rethrow_exception(source_.failure);
    if (source_.ran_out) throw truncation(name_, "TIFF");
    if (errno == ENOMEM) throw std::bad_alloc();  // libtiff has no code for it.
    throw Failure(name_, "bad TIFF: ", error_[0] != 0 ? error_ : "data is missing");
  }

  [[noreturn]] void refuse(const std::string& what) const {
    throw Failure(GFC_ERROR_UNSUPPORTED, name_, "TIFF with ", what, " is not supported");
  }

  static int keep_first_error(TIFF*, void* user, const char*, const char* format, va_list arguments) {
    auto& error = static_cast<TiffReader*>(user)->error_;
    if (error[0] == 0) std::vsnprintf(error, sizeof error, format, arguments);
    return 1;
  }

  // libjpeg only warns of damage, and makes up the samples that it lacks.
  static int keep_damage(TIFF* tiff, void* user, const char* module, const char* format, va_list arguments) {
    TiffReader& reader = *static_cast<TiffReader*>(user);
    if (module == nullptr || std::string_view(module) != "JPEGLib") {
      // Unknown tags are named with the others that are left out.
      if (reader.warning_[0] == 0 && !std::string_view(format).starts_with("Unknown field"))
        std::vsnprintf(reader.warning_, sizeof reader.warning_, format, arguments);
      return 1;
    }
    reader.is_damaged_ = true;
    return keep_first_error(tiff, user, module, format, arguments);
  }

  TIFF* open() {
    const std::unique_ptr<TIFFOpenOptions, decltype(&TIFFOpenOptionsFree)> options(TIFFOpenOptionsAlloc(),
                                                                                   TIFFOpenOptionsFree);
    if (!options) throw std::bad_alloc();
    TIFFOpenOptionsSetErrorHandlerExtR(options.get(), keep_first_error, this);
    TIFFOpenOptionsSetWarningHandlerExtR(options.get(), keep_damage, this);
    return TIFFClientOpenExt(
        "", "rm", &source_, TiffSource::read, [](thandle_t, void*, tmsize_t) { return tmsize_t{-1}; }, TiffSource::seek,
        [](thandle_t) { return 0; }, [](thandle_t handle) -> toff_t { return TiffSource::of(handle).size; }, nullptr,
        nullptr, options.get());
  }

  template <class T>
  T field(uint32_t tag) const {
    T value = 0;
    if (TIFFGetFieldDefaulted(tiff_.get(), tag, &value) == 0)
      throw Failure(name_, "bad TIFF: tag ", tag, " is missing");
    return value;
  }

  void read_sample_type(double float_step) {
    const int kind = field<uint16_t>(TIFFTAG_SAMPLEFORMAT);
    const bool is_unsigned = kind == SAMPLEFORMAT_UINT || kind == SAMPLEFORMAT_VOID;
    if (kind == SAMPLEFORMAT_IEEEFP) {
      if (depth_ != 16 && depth_ != 32 && depth_ != 64) refuse(concat(depth_, "-bit floats"));
      if (depth_ == 64 && float_step == 0) throw wide_floats_error(name_);
      format_ = format_.with_type(depth_ == 16 ? GFC_SAMPLE_FLOAT16 : GFC_SAMPLE_FLOAT32);
    } else if (kind == SAMPLEFORMAT_INT && (depth_ == 8 || depth_ == 16 || depth_ == 32)) {
      format_ = format_.with_type(depth_ == 8 ? GFC_SAMPLE_INT8 : depth_ == 16 ? GFC_SAMPLE_INT16 : GFC_SAMPLE_INT32);
    } else if (is_unsigned && depth_ == 32) {
      format_ = format_.with_type(GFC_SAMPLE_UINT32);
    } else if (is_unsigned && depth_ >= 1 && depth_ <= 16) {
      format_.max_value = (1 << depth_) - 1;
    } else {
      refuse(concat(depth_, is_unsigned ? "-bit samples" : "-bit signed or complex samples"));
    }
  }

  void read_colour_model() {
    int model = field<uint16_t>(TIFFTAG_PHOTOMETRIC);
    if (model == PHOTOMETRIC_YCBCR && field<uint16_t>(TIFFTAG_COMPRESSION) == COMPRESSION_JPEG &&
        field<uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_CONTIG) {
      if (TIFFSetField(tiff_.get(), TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB) == 0) fail();
      model = PHOTOMETRIC_RGB;
    }
    if (model == PHOTOMETRIC_SEPARATED) refuse("CMYK");
    if (format_.is_typed() && model > PHOTOMETRIC_RGB)
      refuse(describe_samples(format_) + " samples that are neither grey nor RGB");
    if (format_.is_typed() && model == PHOTOMETRIC_MINISWHITE) {
      leftovers_.add("that white is zero");
      model = PHOTOMETRIC_MINISBLACK;
    }
    is_ycbcr_ = model == PHOTOMETRIC_YCBCR;
    if (is_ycbcr_ && (depth_ != 8 || channels_ != 3)) refuse("YCbCr other than three channels of 8 bits");
    if (is_ycbcr_) model = PHOTOMETRIC_RGB;
    if (model > PHOTOMETRIC_PALETTE) refuse("colours other than grey, RGB and a palette");
    const int colours = model == PHOTOMETRIC_RGB ? 3 : 1;
    if (channels_ < colours || channels_ > 4) refuse(concat(channels_, " channels"));
    format_.colours = channels_ < 3 ? 1 : 3;
    format_.has_alpha = channels_ % 2 == 0;
    read_extra_samples(channels_ - colours);
    white_is_zero_ = model == PHOTOMETRIC_MINISWHITE;
    if (model == PHOTOMETRIC_PALETTE) read_palette();
  }

  // One whose meaning the file does not list is taken for alpha.
  void read_extra_samples(int count) {
    uint16_t listed = 0;
    const uint16_t* meanings = nullptr;
    TIFFGetField(tiff_.get(), TIFFTAG_EXTRASAMPLES, &listed, &meanings);
    const int meaning = listed > 0 && lists_extra_samples_ ? meanings[0] : EXTRASAMPLE_UNASSALPHA;
    if (count > 1 || (count == 1 && meaning == EXTRASAMPLE_UNSPECIFIED)) {
      metadata_[kBandsTag] = {static_cast<uint8_t>(count)};
    } else if (count == 1 && meaning == EXTRASAMPLE_ASSOCALPHA) {
      metadata_[kPremultipliedTag] = {1};
    }
  }

  // libtiff knows the ways to subsample it, and its coefficients and ranges.
  void read_ycbcr() {
    if (TIFFIsTiled(tiff_.get()) != 0) tile_size();
    const auto pixels = std::make_unique_for_overwrite<uint32_t[]>(format_.pixels());
    // Asking for the file's own orientation leaves the rows as they are stored.
    if (TIFFReadRGBAImageOriented(tiff_.get(), format_.width, format_.height, pixels.get(),
                                  field<uint16_t>(TIFFTAG_ORIENTATION), 1) == 0 ||
        is_damaged_ || error_[0] != 0)
      fail();
    uint8_t* sample = raster_.emplace(format_).row_bytes(0);
    for (const uint32_t pixel : std::span(pixels.get(), format_.pixels())) {
      for (const uint32_t part : {TIFFGetR(pixel), TIFFGetG(pixel), TIFFGetB(pixel)}) *sample++ = part;
    }
  }

  // Such as further slices that only a description tells of.
  void list_unused_bytes(int planes) {
    constexpr uint64_t kPadding = 16;
    if (!structure_size_) return;
    TIFF* tiff = tiff_.get();
    const bool is_tiled = TIFFIsTiled(tiff) != 0;
    const uint32_t pieces = is_tiled ? TIFFNumberOfTiles(tiff) : TIFFNumberOfStrips(tiff);
    uint64_t samples = 0;
    for (uint32_t i = 0; i < pieces; ++i) samples += std::min(TIFFGetStrileByteCount(tiff, i), source_.size);
    if (!is_tiled && !is_ycbcr_ && field<uint16_t>(TIFFTAG_COMPRESSION) == COMPRESSION_NONE)
      samples = TIFFScanlineSize64(tiff) * format_.height * planes;
    const uint64_t used = *structure_size_ + samples;
    if (source_.size > used + kPadding * (pieces + 4))
      leftovers_.add_bytes(source_.size - used, "that no tag accounts for");
  }

  // The entries have 16 bits. Most stand for 8, which writers repeat, shift up, or leave as they are.
  void read_palette() {
    if (channels_ > 1) refuse("a palette and alpha");
    uint16_t* maps[3] = {};
    if (TIFFGetFieldDefaulted(tiff_.get(), TIFFTAG_COLORMAP, &maps[0], &maps[1], &maps[2]) == 0) fail();
    palette_.resize(3 << depth_);
    for (size_t i = 0; i < palette_.size(); ++i) palette_[i] = maps[i % 3][i / 3];
    format_.colours = 3;
    format_.max_value = UINT16_MAX;
    for (const int unit : {257, 256, 1}) {
      if (!std::ranges::all_of(palette_, [&](int value) { return value % unit == 0 && value / unit <= 255; })) continue;
      for (uint16_t& value : palette_) value /= unit;
      format_.max_value = 255;
      return;
    }
  }

  // A row at a time, since one strip may hold the whole picture.
  void read_strips(int planes) {
    const int channels = channels_ / planes;
    const size_t needed = (static_cast<size_t>(format_.width) * channels * depth_ + 7) / 8;
    Blob row(std::max<size_t>(needed, TIFFScanlineSize(tiff_.get())));
    for (int plane = 0; plane < planes; ++plane) {
      for (int y = 0; y < format_.height; ++y) {
        if (TIFFReadScanline(tiff_.get(), row.data(), y, plane) < 0 || is_damaged_) fail();
        store({row.data(), 0, y, format_.width, plane, channels});
      }
    }
  }

  std::pair<int64_t, int64_t> tile_size() const {
    const int64_t width = field<uint32_t>(TIFFTAG_TILEWIDTH);
    const int64_t height = field<uint32_t>(TIFFTAG_TILELENGTH);
    source_.input.check_size(width, height);
    constexpr int64_t kLargestOverhang = 4096;
    if (width > format_.width + kLargestOverhang || height > format_.height + kLargestOverhang)
      refuse("tiles far larger than the picture");
    return {width, height};
  }

  void read_tiles(int planes) {
    const auto [width, height] = tile_size();
    const int channels = channels_ / planes;
    const int64_t row_size = (width * channels * depth_ + 7) / 8;
    const int64_t size = row_size * height;
    const auto tile = std::make_unique_for_overwrite<uint8_t[]>(size);
    uint32_t index = 0;
    for (int plane = 0; plane < planes; ++plane) {
      for (int top = 0; top < format_.height; top += height) {
        for (int left = 0; left < format_.width; left += width) {
          if (TIFFReadEncodedTile(tiff_.get(), index++, tile.get(), size) < size || is_damaged_) fail();
          const int64_t inside = std::min<int64_t>(width, format_.width - left);
          for (int y = 0; y < std::min<int64_t>(height, format_.height - top); ++y)
            store({&tile[y * row_size], left, top + y, inside, plane, channels});
        }
      }
    }
  }

  // libtiff has put samples of 16 bits and more in this machine's byte order.
  int sample_at(const Stretch& stretch, size_t index) const {
    return depth_ == 16 ? native<uint16_t>(stretch.bytes, index) : packed_sample(stretch.bytes, index, depth_);
  }

  void store_typed(const Stretch& stretch, Raster& raster) const {
    const size_t size = format_.sample_size();
    const uint8_t* bytes = stretch.bytes;
    for (int64_t x = stretch.x; x < stretch.x + stretch.width; ++x) {
      uint8_t* place = raster.row_bytes(stretch.y) + (x * channels_ + stretch.first_channel) * size;
      for (int c = 0; c < stretch.channels; ++c, bytes += depth_ / 8, place += size) {
        const uint32_t word = depth_ == 64 ? narrowed(bytes) : 0;
        depth_ == 64 ? std::memcpy(place, &word, sizeof word) : std::memcpy(place, bytes, size);
      }
    }
  }

  void store(const Stretch& stretch) {
    // Only now, so that a file without data is not refused for lack of memory.
    Raster& raster = raster_ ? *raster_ : raster_.emplace(format_);
    if (depth_ == 8 * format_.sample_size() && stretch.channels == format_.channels() && !white_is_zero_) {
      const size_t pixel = format_.pixel_size();
      std::memcpy(raster.row_bytes(stretch.y) + stretch.x * pixel, stretch.bytes, stretch.width * pixel);
      return;
    }
    if (format_.is_typed()) return store_typed(stretch, raster);
    raster.with_row(stretch.y, [&](auto* row) {
      for (int64_t x = 0; x < stretch.width; ++x) {
        auto* pixel = row + (stretch.x + x) * format_.channels();
        for (int c = 0; c < stretch.channels; ++c) {
          const int sample = sample_at(stretch, x * stretch.channels + c);
          const int channel = stretch.first_channel + c;
          if (palette_.empty()) {
            pixel[channel] = white_is_zero_ && channel == 0 ? format_.max_value - sample : sample;
          } else {
            std::copy_n(&palette_[3 * sample], 3, pixel);
          }
        }
      }
    });
  }

  std::string name_;
  TiffSource source_;
  char error_[200] = {};
  char warning_[200] = {};
  bool is_damaged_ = false;
  bool is_ycbcr_ = false;
  bool lists_extra_samples_ = false;  // libtiff adds those that a file does not.
  std::optional<uint64_t> structure_size_;
  std::unique_ptr<TIFF, decltype(&TIFFClose)> tiff_{nullptr, TIFFClose};
  int depth_ = 0;
  int channels_ = 0;  // In the file.
  bool white_is_zero_ = false;
  std::vector<uint16_t> palette_;  // Red, green and blue of each entry.
  std::optional<Raster> raster_;
};

}  // namespace

std::unique_ptr<ImageReader> open_tiff(Input& input, double float_step) {
  return std::make_unique<TiffReader>(input, float_step);
}

}  // namespace gfcapps::files
