#include "image/formats.h"

#include <bit>
#include <cctype>
#include <charconv>
#include <cmath>

#include "common/failure.h"

namespace gfcapps::files {
namespace {

class PfmReader : public ImageReader {
 public:
  explicit PfmReader(Input& input) : ImageReader(input), stream_(input) {
    const int colours = word() == "Pf" ? 1 : 3;
    const int width = number<int>();
    const int height = number<int>();
    const auto scale = number<double>();
    if (scale == 0 || !std::isfinite(scale)) throw Failure(stream_.name(), "bad PFM: the scale gives no byte order");
    if (std::abs(scale) != 1) leftovers_.add("its scale of " + shortest(std::abs(scale)));
    order_ = scale < 0 ? std::endian::little : std::endian::big;
    input.check_size(width, height);
    format_ = PictureFormat{width, height, colours}.with_type(GFC_SAMPLE_FLOAT32);
  }

  // The rows run from the bottom up.
  Raster read_samples() override {
    if (!stream_.holds(format_.size())) throw truncation(stream_.name(), "PFM");
    Raster raster(format_);
    for (int y = format_.height - 1; y >= 0; --y) {
      const std::span row(raster.row_bytes(y), format_.row_size());
      if (!stream_.read(row)) throw truncation(stream_.name(), "PFM");
      reorder_samples(row, sizeof(float), order_);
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
        read_number(text.data() + (text.starts_with('+') ? 1 : 0), text.data() + text.size(), value);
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

std::unique_ptr<ImageReader> open_pfm(Input& input) { return std::make_unique<PfmReader>(input); }

void write_pfm(const Rows& rows, Writer& writer) {
  const PictureFormat& format = rows.format();
  const std::string header =
      concat(format.colours == 1 ? "Pf\n" : "PF\n", format.width, ' ', format.height, "\n-1.0\n");
  write_rows(bytes_of(header), format.height, format.row_size(), writer,
             [&](int row, uint8_t* bytes) { rows.pack(format.height - 1 - row, 0, 32, std::endian::little, bytes); });
}

}  // namespace gfcapps::files
