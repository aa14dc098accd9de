// A view as it stays in memory, where any pixel is read in constant time.
#pragma once

#include <array>
#include <bit>
#include <cstring>
#include <memory>
#include <optional>

#include "base/bytes.h"
#include "base/image.h"

namespace gfc::packed {

// A sample for each of the format's channels, then zeros.
using Colour = std::array<uint16_t, 4>;

// A slab that has a background has masks.
using Background = std::optional<Colour>;

// A block is 2x2 pixels at even coordinates. Its pixels, and the bits of its mask, count in raster order.
constexpr int kBlockPixels = 4;
constexpr int kWholeMask = (1 << kBlockPixels) - 1;
constexpr int corner_of(int x, int y) { return 2 * (y & 1) + (x & 1); }

constexpr int kMaxEntries = 1 << 16;

// Buffers of cells and of pixels end with this many spare bytes, so that they are read and written in whole words.
constexpr size_t kSlack = 16;

// Pixels are stored as interleaved samples: bytes, or above a maximum of 255 uint16_t.
inline int sample_size(const ImageFormat& format) { return format.max_value > UINT8_MAX ? 2 : 1; }
inline int pixel_size(const ImageFormat& format) { return format.channels() * sample_size(format); }

inline void store_pixel(const ImageFormat& format, const Colour& colour, uint8_t* pixel) {
  if (sample_size(format) == 1) {
    for (int c = 0; c < format.channels(); ++c) pixel[c] = static_cast<uint8_t>(colour[c]);
  } else {
    std::memcpy(pixel, colour.data(), pixel_size(format));
  }
}

inline Colour load_pixel(const ImageFormat& format, const uint8_t* pixel) {
  Colour colour{};
  if (sample_size(format) == 1) {
    for (int c = 0; c < format.channels(); ++c) colour[c] = pixel[c];
  } else {
    std::memcpy(colour.data(), pixel, pixel_size(format));
  }
  return colour;
}

struct Dictionary {
  int entries = 0;
  Bytes pixels;  // Those of each entry in turn.

  int index_bits() const { return bit_length(entries - 1); }
};

struct Span {
  int first = 0;
  int end = 0;

  int size() const { return end - first; }
};

// The blocks that hold a rectangle of pixels.
inline Rect blocks_of(const Rect& pixels) {
  if (pixels.width == 0) return {};
  return {pixels.x / 2, pixels.y / 2, ceil_div(pixels.right(), 2) - pixels.x / 2,
          ceil_div(pixels.bottom(), 2) - pixels.y / 2};
}

// The four pixels around a point, in raster order. At the view's last column or row, two are the same.
struct Square {
  std::array<int, 2> x;
  std::array<int, 2> y;
  std::array<float, 4> weights;  // They add up to 1.
};

// Each block of the bounding box has a cell: its mask, if there is a background, and above that its index. Cells follow
// each other with no padding, so one load gives all that a pixel needs.
class View {
 public:
  View() = default;
  // Every cell starts as 0.
  View(const ImageFormat& format, const Background& background, std::shared_ptr<const Dictionary> dictionary,
       const Rect& box);

  const std::shared_ptr<const Dictionary>& dictionary() const { return dictionary_; }
  const Rect& box() const { return box_; }  // In blocks.
  int mask_bits() const { return mask_bits_; }
  int cell_bits() const { return cell_bits_; }
  const Bytes& cells() const { return cells_; }

  size_t size() const { return cells_.size() + spans_.size() * sizeof(Span); }

  // For the blocks that have object pixels, in raster order. Columns and rows count from the box's corner.
  void set_cell(int column, int row, int mask, int index);

  const uint8_t* pixel(int x, int y) const {
    const auto column = static_cast<unsigned>((x >> 1) - box_.x);
    const auto row = static_cast<unsigned>((y >> 1) - box_.y);
    if (column >= static_cast<unsigned>(box_.width) || row >= static_cast<unsigned>(box_.height))
      return background_.data();
    const size_t cell =
        bits_at(cells_.data(), (size_t{row} * box_.width + column) * cell_bits_) & ((1U << cell_bits_) - 1);
    const int corner = corner_of(x, y);
    if (mask_bits_ != 0 && (cell >> corner & 1) == 0) return background_.data();
    return entries_ + ((cell >> mask_bits_) * kBlockPixels + corner) * pixel_size_;
  }

  // Calls add(pixel, weight) for each, or once if all are background. Two loads give the four cells.
  template <size_t kPixelSize, class Add>
  void weigh(const Square& square, Add add) const {
    const int column = (square.x[0] >> 1) - box_.x;
    const int row = (square.y[0] >> 1) - box_.y;
    if (static_cast<unsigned>(column) < inner_width_ && static_cast<unsigned>(row) < inner_height_) {
      const size_t bit = row * row_bits_ + static_cast<size_t>(column) * cell_bits_;
      const uint64_t upper = bits_at(cells_.data(), bit);
      const uint64_t lower = bits_at(cells_.data(), bit + ((square.y[1] >> 1) - (square.y[0] >> 1)) * row_bits_);
      if ((upper & lower & two_masks_) == two_masks_) [[likely]] {
        const int right = mask_bits_ + ((square.x[1] >> 1) - (square.x[0] >> 1)) * cell_bits_;
        for (int i = 0; i < 4; ++i) {
          const size_t index = (i < 2 ? upper : lower) >> (i % 2 == 0 ? mask_bits_ : right) & last_index_;
          add(entries_ + (index * kBlockPixels + corner_of(square.x[i % 2], square.y[i / 2])) * kPixelSize,
              square.weights[i]);
        }
        return;
      }
      if (((upper | lower) & two_masks_) == 0) return add(background_.data(), 1.0F);
    } else if (column < -1 || row < -1 || column >= box_.width || row >= box_.height) {
      return add(background_.data(), 1.0F);
    }
    for (int i = 0; i < 4; ++i) add(pixel(square.x[i % 2], square.y[i / 2]), square.weights[i]);
  }

  // Columns of pixels outside which these rows are all background.
  Span object_columns(int top, int bottom) const;

  // Writes the two rows of pixels of `count` blocks from block (x, y) on, which may lie outside the box.
  void read_blocks(int x, int y, int count, uint8_t* upper, uint8_t* lower) const;

 private:
  // At least 57 of them.
  static uint64_t bits_at(const uint8_t* cells, size_t bit) {
    uint64_t word = 0;
    std::memcpy(&word, cells + bit / 8, sizeof word);
    return (std::endian::native == std::endian::big ? __builtin_bswap64(word) : word) >> bit % 8;
  }

  template <size_t kPixelSize, int kMaskBits>
  void read_blocks_of(int x, int y, int count, uint8_t* upper, uint8_t* lower) const;

  Rect box_;
  int mask_bits_ = 0;
  int cell_bits_ = 0;
  int pixel_size_ = 0;
  // These follow from the above, and save each ray the work.
  unsigned inner_width_ = 0;  // Of the box without its last column and row.
  unsigned inner_height_ = 0;
  size_t row_bits_ = 0;
  uint64_t last_index_ = 0;                   // That the bits of an index can hold.
  uint64_t two_masks_ = 0;                    // The bits of the masks in two cells.
  std::array<uint8_t, kSlack> background_{};  // The pixel, twice.
  const uint8_t* entries_ = nullptr;
  Bytes cells_;
  std::vector<Span> spans_;  // Of the object's blocks in each row of the box.
  std::shared_ptr<const Dictionary> dictionary_;
};

template <class AnyView>
Image unpack(const AnyView& view, const ImageFormat& format) {
  Image image(format);
  for (int y = 0; y < format.height; ++y) {
    for (int x = 0; x < format.width; ++x) {
      const Colour colour = load_pixel(format, view.pixel(x, y));
      for (int c = 0; c < format.channels(); ++c) image.channels[c][y][x] = colour[c];
    }
  }
  return image;
}

}  // namespace gfc::packed
