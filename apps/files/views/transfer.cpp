#include "views/transfer.h"

#include <algorithm>
#include <cstring>

#include "common/failure.h"
#include "image/yuv.h"

namespace gfcapps::files {
namespace {

// Between 8-bit RGB pixels and three planes of `count` samples that follow each other.
// Compilers do not vectorise a stride of three for plain x86-64, but do a stride of four. So pixels pass through words,
// which overlap in the interleaved form. The last pixel goes alone, since its word would reach past the end.
constexpr size_t kBatch = 256;

void split_rgb(const uint8_t* pixels, size_t count, uint8_t* planes) {
  const size_t last = count - 1;
  for (size_t start = 0; start < last; start += kBatch) {
    const size_t size = std::min(kBatch, last - start);
    uint8_t words[4 * kBatch];
#pragma GCC unroll 4
    for (size_t i = 0; i < size; ++i) std::memcpy(&words[4 * i], &pixels[3 * (start + i)], 4);
    for (size_t i = 0; i < size; ++i) {
      for (size_t c = 0; c < 3; ++c) planes[c * count + start + i] = words[4 * i + c];
    }
  }
  for (size_t c = 0; c < 3; ++c) planes[c * count + last] = pixels[3 * last + c];
}

void join_rgb(const uint8_t* planes, size_t count, uint8_t* pixels) {
  const size_t last = count - 1;
  for (size_t start = 0; start < last; start += kBatch) {
    const size_t size = std::min(kBatch, last - start);
    uint8_t words[4 * kBatch];
    for (size_t i = 0; i < size; ++i) {
      for (size_t c = 0; c < 4; ++c) words[4 * i + c] = c < 3 ? planes[c * count + start + i] : 0;
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < size; ++i) std::memcpy(&pixels[3 * (start + i)], &words[4 * i], 4);
  }
  for (size_t c = 0; c < 3; ++c) pixels[3 * last + c] = planes[c * count + last];
}

// The commonest format, for which it pays to give the library planes.
bool is_byte_rgb(const PictureFormat& format) { return format.channels() == 3 && format.sample_size() == 1; }

// Calls `use` with the bytes as unsigned numbers of the samples' size.
template <class Byte, class Use>
void with_words(const PictureFormat& format, Byte* bytes, const Use& use) {
  using Half = std::conditional_t<std::is_const_v<Byte>, const uint16_t, uint16_t>;
  using Word = std::conditional_t<std::is_const_v<Byte>, const uint32_t, uint32_t>;
  const int size = format.sample_size();
  size == 1 ? use(bytes) : size == 2 ? use(reinterpret_cast<Half*>(bytes)) : use(reinterpret_cast<Word*>(bytes));
}

Rows rows_of_channels(const PictureFormat& format, gfcpp::PushedView view, int first_channel) {
  if (is_byte_rgb(format)) {
    return {format, [=](int y, uint8_t* bytes) {
              const auto planes = std::make_unique_for_overwrite<uint8_t[]>(format.row_size());
              for (int channel = 0; channel < 3; ++channel)
                view.get_row(channel, y, &planes[channel * format.width], 1);
              join_rgb(planes.get(), format.width, bytes);
            }};
  }
  return {format, [=](int y, uint8_t* bytes) {
            const auto fetch = [&](auto* samples) {
              for (int channel = 0; channel < format.channels(); ++channel)
                view.get_row(first_channel + channel, y, samples + channel, format.channels());
            };
            with_words(format, bytes, fetch);
          }};
}

std::vector<uint16_t> subsampled(const Raster& raster, int channel, const YuvFormat& yuv) {
  const PictureFormat& format = raster.format();
  std::vector<uint16_t> plane;
  raster.with_row(0, [&](const auto* samples) {
    const auto at = [&](int x, int y) {
      return samples[std::min(y, format.height - 1) * format.row_samples() +
                     std::min(x, format.width - 1) * format.channels() + channel];
    };
    for (int y = 0; y < format.height; y += 1 << yuv.shift_y) {
      for (int x = 0; x < format.width; x += 1 << yuv.shift_x) {
        const auto [right, below] = std::pair(x + yuv.shift_x, y + yuv.shift_y);
        plane.push_back((at(x, y) + at(right, y) + at(x, below) + at(right, below) + 2) / 4);
      }
    }
  });
  return plane;
}

}  // namespace

void check_colours(const std::string& file, const gfcpp::DescriptionRef& description) {
  if (const auto yuv = yuv_format_of(description); yuv && !can_convert_matrix(yuv->matrix)) {
    throw Failure(GFC_ERROR_UNSUPPORTED, file, "YUV with H.273 matrix ", yuv->matrix,
                  " cannot be turned into RGB; decode it with FFmpeg");
  }
}

// At its own size again, chroma is interpolated as that of a decoded view is.
void convert_rendered(const YuvFormat& yuv, Raster& raster) {
  convert_to_rgb(yuv, subsampled(raster, 1, yuv), subsampled(raster, 2, yuv), raster);
}

void fill_view(const Raster& raster, gfcpp::PulledView view, int first_channel) {
  const PictureFormat& format = raster.format();
  constexpr size_t kLargestCopy = 32 << 20;
  if (is_byte_rgb(format) && format.size() <= kLargestCopy) {
    const auto planes = std::make_unique_for_overwrite<uint8_t[]>(format.size());
    split_rgb(raster.row_bytes(0), format.pixels(), planes.get());
    for (int channel = 0; channel < 3; ++channel)
      view.set_channel(first_channel + channel, &planes[channel * format.pixels()], 1, format.width);
    return;
  }
  with_words(format, raster.row_bytes(0), [&](const auto* samples) {
    for (int channel = 0; channel < format.channels(); ++channel)
      view.set_channel(first_channel + channel, samples + channel, format.channels(), format.row_samples());
  });
}

Raster cropped(const Raster& raster, const gfcpp::Region& region) {
  Raster part(raster.format().with_size(region.width, region.height));
  const PictureFormat& format = part.format();
  for (int y = 0; y < format.height; ++y) {
    const uint8_t* row = raster.row_bytes(static_cast<int>(region.y) + y);
    std::copy_n(row + region.x * format.pixel_size(), format.row_size(), part.row_bytes(y));
  }
  return part;
}

Rows rows_of_view(const gfcpp::DescriptionRef& description, gfcpp::PushedView view) {
  const gfcpp::Region window = view.window();
  const PictureFormat format = format_of(description).with_size(window.width, window.height);
  const std::optional<YuvFormat> yuv = yuv_format_of(description);
  if (!yuv) return rows_of_channels(format, view, 0);
  Raster raster(format);
  std::vector<uint16_t> chroma[2];
  for (int channel = 0; channel < format.channels(); ++channel) {
    if (channel == 1 || channel == 2) {
      std::vector<uint16_t>& plane = chroma[channel - 1];
      const gfcpp::Region part = view.window(channel);
      plane.resize(size_t{part.width} * part.height);
      view.get_channel(channel, plane.data(), 1, part.width);
    } else {
      raster.with_row(0, [&](auto* samples) {
        view.get_channel(channel, samples + channel, format.channels(), format.row_samples());
      });
    }
  }
  convert_to_rgb(*yuv, chroma[0], chroma[1], raster, window.x % 2 != 0, window.y % 2 != 0);
  return raster;
}

Rows rows_of_attached_depth(const gfcpp::DescriptionRef& description, gfcpp::PushedView view) {
  const int channel = format_of(description).channels();
  const gfcpp::Region window = view.window(channel);
  return rows_of_channels(attached_format_of(description).with_size(window.width, window.height), view, channel);
}

}  // namespace gfcapps::files
