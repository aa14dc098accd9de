#include "image/formats.h"

#include <bit>
#include <cctype>
#include <charconv>
#include <cmath>

#include "common/failure.h"
#include "image/float_samples.h"

namespace gfcapps::files {
namespace {

class PfmReader : public ImageReader {
 public:
  PfmReader(Input& input, double float_step) : ImageReader(input), stream_(input) {
    if (word() != "Pf") throw Failure(stream_.name(), "a PFM file of three channels is not supported");
    const int width = number<int>();
    const int height = number<int>();
    const auto scale = number<double>();
    if (scale == 0 || !std::isfinite(scale)) throw Failure(stream_.name(), "bad PFM: the scale gives no byte order");
    if (std::abs(scale) != 1) leftovers_.add("its scale of " + shortest(std::abs(scale)));
    order_ = scale < 0 ? std::endian::little : std::endian::big;
    input.check_size(width, height);
    format_ = float_format(stream_.name(), width, height, float_step);
  }

  // The rows run from the bottom up.
  Raster read_samples() override {
    if (!stream_.holds(sizeof(float) * format_.pixels())) throw truncation(stream_.name(), "PFM");
    Raster raster(format_);
    Blob row(sizeof(float) * format_.width);
    std::vector<uint16_t> steps(format_.width);
    for (int y = format_.height - 1; y >= 0; --y) {
      if (!stream_.read(row)) throw truncation(stream_.name(), "PFM");
      for (int x = 0; x < format_.width; ++x) {
        const uint32_t bits = number_at(row, sizeof(float) * x, sizeof(float), order_);
        steps[x] = steps_of(stream_.name(), std::bit_cast<float>(bits), x, y, format_);
      }
      raster.set_row(y, steps.data());
    }
    leftovers_.add_bytes(stream_.rest(), "after the samples");
    return raster;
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
    const auto [end, error] =
        std::from_chars(text.data() + (text.starts_with('+') ? 1 : 0), text.data() + text.size(), value);
    if (error != std::errc() || end != text.data() + text.size())
      throw Failure(stream_.name(), "bad PFM: a number is missing");
    return value;
  }

  InputStream stream_;
  std::endian order_ = std::endian::little;
};

}  // namespace

bool is_pfm(Bytes signature) {
  return signature.size() >= 3 && signature[0] == 'P' && std::tolower(signature[1]) == 'f' &&
         std::isspace(signature[2]);
}

std::unique_ptr<ImageReader> open_pfm(Input& input, double float_step) {
  return std::make_unique<PfmReader>(input, float_step);
}

void write_pfm(const Rows& rows, Writer& writer) {
  const PictureFormat& format = rows.format();
  if (format.channels() != 1) throw UsageError(writer.name(), ": PFM is for depth maps, not for ", describe(format));
  const std::string header = concat("Pf\n", format.width, ' ', format.height, "\n-1.0\n");
  write_rows(bytes_of(header), format.height, sizeof(float) * format.width, writer,
             [&](int row, uint8_t* bytes) { pack_floats(rows, format.height - 1 - row, bytes); });
}

}  // namespace gfcapps::files
