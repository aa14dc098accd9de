#include <tiffio.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <exception>

#include "common/failure.h"
#include "image/exif.h"
#include "image/float_samples.h"
#include "image/formats.h"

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

Metadata metadata_of(TiffDirectory directory) {
  Metadata metadata;
  set_orientation(metadata, directory.number(TIFFTAG_ORIENTATION));
  set_block(metadata, kProfileTag, directory.bytes(TIFFTAG_ICCPROFILE));
  set_block(metadata, kXmpTag, directory.bytes(TIFFTAG_XMLPACKET));
  if (directory.number(TIFFTAG_EXTRASAMPLES) == EXTRASAMPLE_ASSOCALPHA) metadata[kPremultipliedTag] = {1};
  const uint32_t unit = directory.number(TIFFTAG_RESOLUTIONUNIT);
  const double scale = unit == RESUNIT_NONE ? 1 : unit == RESUNIT_CENTIMETER ? 100 : kInchesToAMetre;
  set_resolution(metadata, {directory.fraction(TIFFTAG_XRESOLUTION) * scale,
                            directory.fraction(TIFFTAG_YRESOLUTION) * scale, unit != RESUNIT_NONE});
  std::erase_if(directory.entries, [](const auto& entry) { return !is_note(entry.first); });
  if (!directory.entries.empty() || !directory.children.empty()) metadata[kExifTag] = serialise(directory);
  return metadata;
}

class TiffReader : public ImageReader {
 public:
  TiffReader(Input& input, double float_step) : name_(input.name()), source_{input} {
    read_directories();
    tiff_.reset(open());
    if (!tiff_) fail();
    const auto width = field<uint32_t>(TIFFTAG_IMAGEWIDTH);
    const auto height = field<uint32_t>(TIFFTAG_IMAGELENGTH);
    source_.input.check_size(width, height);
    format_ = {static_cast<int>(width), static_cast<int>(height)};
    depth_ = field<uint16_t>(TIFFTAG_BITSPERSAMPLE);
    channels_ = field<uint16_t>(TIFFTAG_SAMPLESPERPIXEL);
    const int kind = field<uint16_t>(TIFFTAG_SAMPLEFORMAT);
    if (kind == SAMPLEFORMAT_IEEEFP) {
      if (channels_ != 1) refuse("several channels of floats");
      if (depth_ != 32 && depth_ != 64) refuse(concat(depth_, "-bit floats"));
      format_ = float_format(name_, format_.width, format_.height, float_step);
      return;
    }
    if (kind != SAMPLEFORMAT_UINT && kind != SAMPLEFORMAT_VOID) refuse("signed or complex samples");
    if (depth_ < 1 || depth_ > 16) refuse(concat(depth_, "-bit samples"));
    format_.max_value = (1 << depth_) - 1;
    read_colour_model();
  }

  Raster read() override {
    const int planes = field<uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE ? channels_ : 1;
    TIFFIsTiled(tiff_.get()) != 0 ? read_tiles(planes) : read_strips(planes);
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

  // This comes before libtiff, which makes tables for as many rows as a file claims.
  void read_directories() {
    constexpr uint16_t kWanted[] = {TIFFTAG_SUBFILETYPE,  TIFFTAG_IMAGEWIDTH,  TIFFTAG_IMAGELENGTH,
                                    TIFFTAG_ORIENTATION,  TIFFTAG_ICCPROFILE,  TIFFTAG_XMLPACKET,
                                    TIFFTAG_XRESOLUTION,  TIFFTAG_YRESOLUTION, TIFFTAG_RESOLUTIONUNIT,
                                    TIFFTAG_EXTRASAMPLES, TIFFTAG_SUBIFD};
    TiffDirectoryReader reader(source_.input);
    TiffDirectory first =
        reader.next([&](uint16_t tag) { return is_note(tag) || std::ranges::count(kWanted, tag) > 0; });
    if (first.number(TIFFTAG_IMAGEWIDTH) > 0 && first.number(TIFFTAG_IMAGELENGTH) > 0)
      source_.input.check_size(first.number(TIFFTAG_IMAGEWIDTH), first.number(TIFFTAG_IMAGELENGTH));
    const auto is_preview = [](const TiffDirectory& directory) {
      return (directory.number(TIFFTAG_SUBFILETYPE) & FILETYPE_REDUCEDIMAGE) != 0;
    };
    if (is_preview(first) && (!reader.at_end() || first.entries.contains(TIFFTAG_SUBIFD)))
      refuse("a preview first, as in a camera's raw file,");
    constexpr int kMostPreviews = 32;
    for (int previews = 0; !reader.at_end(); ++previews) {
      if (previews == kMostPreviews ||
          !is_preview(reader.next([](uint16_t tag) { return tag == TIFFTAG_SUBFILETYPE; })))
        refuse("several pages");
    }
    metadata_ = metadata_of(std::move(first));
  }

  static int keep_first_error(TIFF*, void* user, const char*, const char* format, va_list arguments) {
    auto& error = static_cast<TiffReader*>(user)->error_;
    if (error[0] == 0) std::vsnprintf(error, sizeof error, format, arguments);
    return 1;
  }

  // libjpeg only warns of damage, and makes up the samples that it lacks.
  static int keep_damage(TIFF* tiff, void* user, const char* module, const char* format, va_list arguments) {
    if (module == nullptr || std::string_view(module) != "JPEGLib") return 1;
    static_cast<TiffReader*>(user)->is_damaged_ = true;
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

  void read_colour_model() {
    int model = field<uint16_t>(TIFFTAG_PHOTOMETRIC);
    if (model == PHOTOMETRIC_YCBCR && field<uint16_t>(TIFFTAG_COMPRESSION) == COMPRESSION_JPEG &&
        field<uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_CONTIG) {
      if (TIFFSetField(tiff_.get(), TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB) == 0) fail();
      model = PHOTOMETRIC_RGB;
    }
    if (model == PHOTOMETRIC_SEPARATED) refuse("CMYK");
    if (model == PHOTOMETRIC_YCBCR) refuse("YCbCr outside JPEG compression");
    if (model > PHOTOMETRIC_PALETTE) refuse("colours other than grey, RGB and a palette");
    const int colours = model == PHOTOMETRIC_RGB ? 3 : 1;
    if (channels_ != colours && channels_ != colours + 1) refuse(concat(channels_, " channels"));
    format_.colours = colours;
    format_.has_alpha = channels_ > colours;
    white_is_zero_ = model == PHOTOMETRIC_MINISWHITE;
    if (model == PHOTOMETRIC_PALETTE) read_palette();
  }

  // The entries have 16 bits. Most stand for 8, which writers repeat, shift up, or leave as they are.
  void read_palette() {
    if (format_.has_alpha) refuse("a palette and alpha");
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

  void read_tiles(int planes) {
    const int64_t width = field<uint32_t>(TIFFTAG_TILEWIDTH);
    const int64_t height = field<uint32_t>(TIFFTAG_TILELENGTH);
    source_.input.check_size(width, height);
    constexpr int64_t kLargestOverhang = 4096;
    if (width > format_.width + kLargestOverhang || height > format_.height + kLargestOverhang)
      refuse("tiles far larger than the picture");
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
    const uint8_t* bytes = stretch.bytes;
    if (depth_ <= 16) return depth_ == 16 ? native<uint16_t>(bytes, index) : packed_sample(bytes, index, depth_);
    const double value = depth_ == 32 ? native<float>(bytes, index) : native<double>(bytes, index);
    return steps_of(name_, value, stretch.x + static_cast<int>(index), stretch.y, format_);
  }

  void store(const Stretch& stretch) {
    // Only now, so that a file without data is not refused for lack of memory.
    Raster& raster = raster_ ? *raster_ : raster_.emplace(format_);
    if (depth_ == 8 * format_.sample_size() && stretch.channels == format_.channels() && !white_is_zero_) {
      const size_t pixel = format_.pixel_size();
      std::memcpy(raster.row_bytes(stretch.y) + stretch.x * pixel, stretch.bytes, stretch.width * pixel);
      return;
    }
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
  bool is_damaged_ = false;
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
