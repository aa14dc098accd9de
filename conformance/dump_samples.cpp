// Decodes a stream with libgfc, and writes its samples in the order in which the manifest hashes them.
#include <fstream>
#include <iostream>
#include <iterator>

#include "content.h"

namespace {

void write_samples(const gfc_test::View& view) {
  for (const auto& channel : view) {
    for (const uint16_t sample : channel) std::cout.put(static_cast<char>(sample)).put(static_cast<char>(sample >> 8));
  }
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 3) throw std::invalid_argument("usage: conformance_dump THREADS STREAM");
  std::ifstream in(argv[2], std::ios::binary);
  const gfc_test::File file(std::istreambuf_iterator<char>(in), {});
  gfcpp::Decoder decoder;
  decoder.set(GFC_DECODER_THREADS, std::stoi(argv[1]));
  decoder.open(file);
  while (decoder.next_unit()) {
    for (const auto& [position, view] : gfc_test::decode(decoder)) write_samples(view);
  }
  return std::cout.flush() ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
