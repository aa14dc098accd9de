// Codes a light field of 16-bit grey views without loss, in memory, and checks that it comes back.
//
//     c++ -std=c++20 round_trip.cpp -o round_trip $(pkg-config --cflags --libs gfc)
#include <gfc/gfc.hpp>
#include <iostream>

constexpr int kWidth = 64;
constexpr int kHeight = 48;
constexpr int kSide = 2;

using Views = std::vector<std::vector<uint16_t>>;

std::vector<uint8_t> encode(const Views& views) {
  gfcpp::Description description;
  description.set(GFC_WIDTH, kWidth);
  description.set(GFC_HEIGHT, kHeight);
  description.set(GFC_COLOUR_MODEL, GFC_GREY);
  description.set(GFC_MAX_VALUE, 65535);
  description.set(GFC_ROWS, kSide);
  description.set(GFC_COLUMNS, kSide);

  std::vector<uint8_t> file;
  gfcpp::Encoder encoder;
  encoder.set(GFC_ENCODER_MAX_ERROR, 0);
  encoder.encode(
      description,
      [&](uint32_t position, gfcpp::PulledView view) { view.set_channel(0, views[position].data(), 1, kWidth); },
      [&](gfcpp::Bytes data) { file.insert(file.end(), data.begin(), data.end()); });
  return file;
}

Views decode(const std::vector<uint8_t>& file) {
  gfcpp::Decoder decoder;
  decoder.open(file);
  decoder.next_unit();
  Views views(decoder.description().view_count(), std::vector<uint16_t>(kWidth * kHeight));
  decoder.decode(
      [&](uint32_t position, gfcpp::PushedView view) { view.get_channel(0, views[position].data(), 1, kWidth); });
  return views;
}

int main() try {
  Views views(kSide * kSide);
  for (int position = 0; position < kSide * kSide; ++position) {
    for (int i = 0; i < kWidth * kHeight; ++i)
      views[position].push_back((i % kWidth + position % kSide) * (i / kWidth + position / kSide) * 20);
  }
  const std::vector<uint8_t> file = encode(views);
  const bool is_same = decode(file) == views;
  std::cout << file.size() << " bytes, " << (is_same ? "exact" : "changed") << '\n';
  return is_same ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
