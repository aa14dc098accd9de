#include "vq/packed_view.h"

namespace gfc::vq {

void store_pixel(const ImageFormat& format, const Colour& colour, uint8_t* pixel) {
  if (sample_size(format) == 1) {
    std::copy_n(colour.begin(), format.channels(), pixel);
  } else {
    std::memcpy(pixel, colour.data(), pixel_size(format));
  }
}

Colour load_pixel(const ImageFormat& format, const uint8_t* pixel) {
  Colour colour{};
  if (sample_size(format) == 1) {
    for (int c = 0; c < format.channels(); ++c) colour[c] = pixel[c];
  } else {
    std::memcpy(colour.data(), pixel, pixel_size(format));
  }
  return colour;
}

PackedView::PackedView(const ImageFormat& format, const Background& background,
                       std::shared_ptr<const Dictionary> dictionary, const Rect& box)
    : box_(box),
      mask_bits_(background ? kBlockPixels : 0),
      cell_bits_(mask_bits_ + dictionary->index_bits()),
      pixel_size_(pixel_size(format)),
      entries_(dictionary->pixels.data()),
      cells_(static_cast<size_t>(box.width) * box.height * cell_bits_ / 8 + kSlack),
      dictionary_(std::move(dictionary)) {
  for (const int offset : {0, pixel_size_}) store_pixel(format, background.value_or(Colour{}), &background_[offset]);
}

void PackedView::set_cell(size_t block, int mask, int index) {
  const size_t bit = block * cell_bits_;
  uint32_t bits = (index << mask_bits_ | (mask_bits_ != 0 ? mask : 0)) << bit % 8;
  for (uint8_t* byte = &cells_[bit / 8]; bits != 0; bits >>= 8) *byte++ |= static_cast<uint8_t>(bits);
}

template <size_t kPixelSize>
void PackedView::read_blocks_of(int x, int y, int count, uint8_t* upper, uint8_t* lower) const {
  constexpr size_t kPair = 2 * kPixelSize;
  const auto put = [&](const uint8_t* upper_pair, const uint8_t* lower_pair) {
    std::memcpy(upper, upper_pair, std::bit_ceil(kPair));
    std::memcpy(lower, lower_pair, std::bit_ceil(kPair));
    upper += kPair;
    lower += kPair;
  };
  const auto background = background_;
  const int before = y >= box_.y && y < box_.bottom() ? std::clamp(box_.x - x, 0, count) : count;
  const int inside = std::clamp(box_.right() - x - before, 0, count - before);
  for (int i = 0; i < before; ++i) put(background.data(), background.data());

  size_t bit = (static_cast<size_t>(y - box_.y) * box_.width + x + before - box_.x) * cell_bits_;
  for (int i = 0; i < inside; ++i, bit += cell_bits_) {
    const size_t cell = bits_at(bit) & ((1U << cell_bits_) - 1);
    const size_t mask = mask_bits_ != 0 ? cell & kWholeMask : kWholeMask;
    const uint8_t* entry = entries_ + (cell >> mask_bits_) * 2 * kPair;
    put(entry, entry + kPair);
    for (int corner = 0; corner < kBlockPixels && mask != kWholeMask; ++corner) {
      if ((mask >> corner & 1) == 0)
        std::memcpy((corner < 2 ? upper : lower) - kPair + corner % 2 * kPixelSize, background.data(), kPixelSize);
    }
  }
  for (int i = before + inside; i < count; ++i) put(background.data(), background.data());
}

void PackedView::read_blocks(int x, int y, int count, uint8_t* upper, uint8_t* lower) const {
  switch (pixel_size_) {
    case 1:
      return read_blocks_of<1>(x, y, count, upper, lower);
    case 2:
      return read_blocks_of<2>(x, y, count, upper, lower);
    case 3:
      return read_blocks_of<3>(x, y, count, upper, lower);
    case 4:
      return read_blocks_of<4>(x, y, count, upper, lower);
    case 6:
      return read_blocks_of<6>(x, y, count, upper, lower);
    default:
      return read_blocks_of<8>(x, y, count, upper, lower);
  }
}

Image unpack(const PackedView& view, const ImageFormat& format) {
  Image image(format);
  for (int y = 0; y < format.height; ++y) {
    for (int x = 0; x < format.width; ++x) {
      const Colour colour = load_pixel(format, view.pixel(x, y));
      for (int c = 0; c < format.channels(); ++c) image.channels[c][y][x] = colour[c];
    }
  }
  return image;
}

}  // namespace gfc::vq
