#include "image/pfm_file.h"

#include <bit>
#include <cctype>
#include <charconv>
#include <cmath>

#include "base/failure.h"
#include "image/float_samples.h"

namespace cli {
namespace {

class PfmReader {
 public:
  PfmReader(Input& input, double float_step) : stream_(input) {
    if (word() != "Pf") throw Failure(stream_.name(), "a PFM file of three channels is not supported");
    const int width = number<int>();
    const int height = number<int>();
    const auto scale = number<double>();
    if (scale == 0 || !std::isfinite(scale)) throw Failure(stream_.name(), "bad PFM: the scale gives no byte order");
    is_little_endian_ = scale < 0;
    check_size(stream_.name(), width, height);
    format_ = float_format(stream_.name(), width, height, float_step);
  }

  const PictureFormat& format() const { return format_; }

  // The rows run from the bottom up.
  Picture read_picture() {
    Picture picture(format_);
    std::vector<uint8_t> row(sizeof(float) * format_.width);
    for (int y = format_.height - 1; y >= 0; --y) {
      if (!stream_.read(row)) throw Failure(stream_.name(), "the PFM file is truncated");
      for (int x = 0; x < format_.width; ++x) {
        uint32_t bits = 0;
        for (int i = 0; i < 4; ++i) bits = bits << 8 | row[4 * x + (is_little_endian_ ? 3 - i : i)];
        store_float(stream_.name(), std::bit_cast<float>(bits), x, y, picture);
      }
    }
    return picture;
  }

 private:
  // Takes the one white-space character, or the CRLF, that ends the word too.
  std::string word() {
    while (std::isspace(stream_.peek())) stream_.get();
    std::string text;
    while (std::isgraph(stream_.peek()) && text.size() < 64) text += static_cast<char>(stream_.get());
    if (stream_.get() == '\r' && stream_.peek() == '\n') stream_.get();
    return text;
  }

  template <class Number>
  Number number() {
    const std::string text = word();
    Number value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || end != text.data() + text.size())
      throw Failure(stream_.name(), "bad PFM: a number is missing");
    return value;
  }

  InputStream stream_;
  bool is_little_endian_ = true;
  PictureFormat format_;
};

}  // namespace

bool is_pfm(std::span<const uint8_t> signature) {
  return signature.size() >= 3 && signature[0] == 'P' && std::tolower(signature[1]) == 'f' &&
         std::isspace(signature[2]);
}

PictureFormat read_pfm_format(Input& input, double float_step) { return PfmReader(input, float_step).format(); }

Picture read_pfm(Input& input, double float_step) { return PfmReader(input, float_step).read_picture(); }

void write_pfm(const Picture& picture, Writer& writer) {
  const PictureFormat& format = picture.format;
  if (format.channels() != 1) throw UsageError(writer.name(), ": PFM is for depth maps, not for ", describe(format));
  const std::string header = concat("Pf\n", format.width, ' ', format.height, "\n-1.0\n");
  std::vector<uint8_t> bytes(header.begin(), header.end());
  for (int y = format.height - 1; y >= 0; --y) {
    for (int x = 0; x < format.width; ++x)
      append_little_endian(bytes, std::bit_cast<uint32_t>(float_of(picture.row(y)[x], format)), 4);
  }
  writer.write(bytes);
}

}  // namespace cli
