#include "unit/packed_view.h"

namespace gfc::packed {

View::View(const ImageFormat& format, const Background& background, std::shared_ptr<const Dictionary> dictionary,
           const Rect& box)
    : box_(box),
      mask_bits_(background ? kBlockPixels : 0),
      cell_bits_(mask_bits_ + dictionary->index_bits()),
      pixel_size_(pixel_size(format)),
      inner_width_(std::max(box.width - 1, 0)),
      inner_height_(std::max(box.height - 1, 0)),
      row_bits_(static_cast<size_t>(box.width) * cell_bits_),
      last_index_((uint64_t{1} << dictionary->index_bits()) - 1),
      two_masks_(background ? kWholeMask << cell_bits_ | kWholeMask : 0),
      entries_(dictionary->pixels.data()),
      cells_(static_cast<size_t>(box.width) * box.height * cell_bits_ / 8 + kSlack),
      spans_(box.height),
      dictionary_(std::move(dictionary)) {
  for (const int offset : {0, pixel_size_}) store_pixel(format, background.value_or(Colour{}), &background_[offset]);
}

void View::set_cell(int column, int row, int mask, int index) {
  spans_[row] = {spans_[row].size() > 0 ? spans_[row].first : column, column + 1};
  const size_t bit = (static_cast<size_t>(row) * box_.width + column) * cell_bits_;
  uint32_t bits = (index << mask_bits_ | (mask_bits_ != 0 ? mask : 0)) << bit % 8;
  for (uint8_t* byte = &cells_[bit / 8]; bits != 0; bits >>= 8) *byte++ |= static_cast<uint8_t>(bits);
}

Span View::object_columns(int top, int bottom) const {
  Span all{box_.width, 0};
  for (int row = std::max(top / 2 - box_.y, 0); row < std::min(ceil_div(bottom, 2) - box_.y, box_.height); ++row) {
    if (spans_[row].size() > 0) all = {std::min(all.first, spans_[row].first), std::max(all.end, spans_[row].end)};
  }
  return {2 * (box_.x + all.first), 2 * (box_.x + all.end)};
}

template <size_t kPixelSize, int kMaskBits>
void View::read_blocks_of(int x, int y, int count, uint8_t* upper, uint8_t* lower) const {
  constexpr size_t kPair = 2 * kPixelSize;
  // Copies of the members, which the compiler would read again after each byte that is written.
  const auto background = background_;
  const uint8_t* const cells = cells_.data();
  const uint8_t* const entries = entries_;
  const int width = cell_bits_;
  const uint64_t all = (uint64_t{1} << width) - 1;

  const auto put = [&](const uint8_t* upper_pair, const uint8_t* lower_pair) {
    std::memcpy(upper, upper_pair, std::bit_ceil(kPair));
    std::memcpy(lower, lower_pair, std::bit_ceil(kPair));
    upper += kPair;
    lower += kPair;
  };
  const auto put_background = [&](int blocks) {
    for (int i = 0; i < blocks; ++i) put(background.data(), background.data());
  };
  const auto put_whole = [&](uint64_t bits) {
    const uint8_t* entry = entries + ((bits & all) >> kMaskBits) * 2 * kPair;
    put(entry, entry + kPair);
  };
  const auto put_masked = [&](uint64_t bits) {
    put_whole(bits);
    uint8_t spare[kPixelSize];
    for (int corner = 0; corner < kMaskBits; ++corner) {
      uint8_t* pixel = (corner < 2 ? upper : lower) - kPair + corner % 2 * kPixelSize;
      std::memcpy((bits >> corner & 1) != 0 ? spare : pixel, background.data(), kPixelSize);
    }
  };

  const int before = y >= box_.y && y < box_.bottom() ? std::clamp(box_.x - x, 0, count) : count;
  const int inside = std::clamp(box_.right() - x - before, 0, count - before);
  put_background(before);
  size_t bit = (static_cast<size_t>(y - box_.y) * box_.width + x + before - box_.x) * width;
  const uint64_t both_whole = kMaskBits != 0 ? two_masks_ : 0;
  for (int i = inside / 4; i > 0; --i, bit += 4 * width) {
    const uint64_t first = bits_at(cells, bit);
    const uint64_t second = bits_at(cells, bit + 2 * width);
    if ((first & second & both_whole) == both_whole) [[likely]] {
      for (const uint64_t bits : {first, first >> width, second, second >> width}) put_whole(bits);
    } else if (((first | second) & both_whole) == 0) {
      put_background(4);
    } else {
      for (const uint64_t bits : {first, first >> width, second, second >> width}) put_masked(bits);
    }
  }
  for (int i = inside % 4; i > 0; --i, bit += width) put_masked(bits_at(cells, bit));
  put_background(count - before - inside);
}

void View::read_blocks(int x, int y, int count, uint8_t* upper, uint8_t* lower) const {
  const auto read = [&]<size_t... kSizes>(std::index_sequence<kSizes...>) {
    ((pixel_size_ != kSizes ? void()
      : mask_bits_ != 0     ? read_blocks_of<kSizes, kBlockPixels>(x, y, count, upper, lower)
                            : read_blocks_of<kSizes, 0>(x, y, count, upper, lower)),
     ...);
  };
  read(std::index_sequence<1, 2, 3, 4, 6, 8>());
}

}  // namespace gfc::packed
