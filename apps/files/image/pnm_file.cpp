#include "image/formats.h"

#include <algorithm>
#include <cctype>

#include "common/failure.h"

namespace gfcapps::files {
namespace {

// By the number of channels.
constexpr std::string_view kTupleTypes[] = {"GRAYSCALE", "GRAYSCALE_ALPHA", "RGB", "RGB_ALPHA"};

// The digit after the P.
enum class Kind { kPlainBitmap = 1, kPlainGrey, kPlainRgb, kBitmap, kGrey, kRgb, kArbitrary };

class PnmReader : public ImageReader {
 public:
  explicit PnmReader(Input& input) : ImageReader(input), stream_(input) {
    stream_.get();
    kind_ = static_cast<Kind>(stream_.get() - '0');
    kind_ == Kind::kArbitrary ? read_pam_header() : read_pnm_header();
    input.check_size(format_.width, format_.height);
    if (format_.max_value < 1 || format_.max_value > 65535) fail("the maximum value is not 1 to 65535");
  }

  Raster read_samples() override {
    if (kind_ >= Kind::kBitmap) skip_end_of_header();
    if (!stream_.holds(format_.pixels() / 8)) fail_truncated();
    Raster raster(format_);
    kind_ < Kind::kBitmap ? read_text(raster) : kind_ == Kind::kBitmap ? read_bits(raster) : read_bytes(raster);
    skip_space();
    if (stream_.peek() == 'P') throw Failure(stream_.name(), "a PNM file of several images is not supported");
    leftovers_.add_bytes(stream_.rest(), "after the samples");
    return raster;
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const { throw Failure(stream_.name(), "bad PNM: ", cause); }
  [[noreturn]] void fail_truncated() const { throw truncation(stream_.name(), "PNM"); }

  void skip_comment() {
    if (stream_.peek() != '#') return;
    leftovers_.add("a comment");
    while (stream_.peek() != '\n' && stream_.peek() != '\r' && stream_.peek() != InputStream::kEnd) stream_.get();
  }

  void skip_space() {
    for (skip_comment(); std::isspace(stream_.peek()); skip_comment())
      uses_crlf_ |= stream_.get() == '\r' && stream_.peek() == '\n';
  }

  // One white-space character ends the header. A line feed after a carriage return is a sample, unless the other lines
  // end in CRLF too, or the file would be a byte too long. Some writers take the end of a last comment for that
  // character, and some add one, which the file's length tells too.
  void skip_end_of_header() {
    const bool has_comment = stream_.peek() == '#';
    skip_comment();
    const size_t size = (kind_ == Kind::kBitmap ? packed_row_size(format_, 1) : format_.row_size()) * format_.height;
    if (stream_.get() == '\r' && stream_.peek() == '\n' && (uses_crlf_ || stream_.holds(size + 1))) stream_.get();
    if (!has_comment) return;
    while (stream_.peek() == '#' && stream_.holds(size + 2)) {
      skip_comment();
      stream_.get();
    }
    if (std::isspace(stream_.peek()) && stream_.holds(size + 1)) stream_.get();
  }

  void find_token() {
    skip_space();
    if (stream_.peek() == InputStream::kEnd) fail_truncated();
  }

  int number() {
    find_token();
    if (!std::isdigit(stream_.peek())) fail("a number is missing");
    int value = 0;
    while (std::isdigit(stream_.peek())) {
      if (value >= 100'000'000) fail("a number is too large");
      value = value * 10 + (stream_.get() - '0');
    }
    return value;
  }

  std::string word() {
    find_token();
    std::string text(1, static_cast<char>(stream_.get()));
    while (std::isgraph(stream_.peek()) && text.size() < 32) text += static_cast<char>(stream_.get());
    return text;
  }

  // In a bitmap, 1 is black.
  int plain_bit() {
    find_token();
    const int digit = stream_.get();
    if (digit != '0' && digit != '1') fail("a pixel is neither 0 nor 1");
    return '1' - digit;
  }

  int checked(int sample) const {
    if (sample > format_.max_value) fail(concat("a sample of ", sample, " exceeds the maximum of ", format_.max_value));
    return sample;
  }

  void read_pnm_header() {
    format_.width = number();
    format_.height = number();
    format_.colours = kind_ == Kind::kPlainRgb || kind_ == Kind::kRgb ? 3 : 1;
    format_.max_value = kind_ == Kind::kPlainBitmap || kind_ == Kind::kBitmap ? 1 : number();
  }

  void read_pam_header() {
    int channels = 0;
    std::string tuple_type;
    format_.max_value = 0;
    for (std::string field = word(); field != "ENDHDR"; field = word()) {
      if (field == "WIDTH") {
        format_.width = number();
      } else if (field == "HEIGHT") {
        format_.height = number();
      } else if (field == "DEPTH") {
        channels = number();
      } else if (field == "MAXVAL") {
        format_.max_value = number();
      } else if (field == "TUPLTYPE") {
        tuple_type = word();
      } else {
        fail("unknown header field " + field);
      }
    }
    if (channels < 1 || channels > 4) fail("the depth is not 1 to 4");
    const bool is_bilevel = channels <= 2 && tuple_type.starts_with("BLACKANDWHITE");
    if (!tuple_type.empty() && !is_bilevel && tuple_type != kTupleTypes[channels - 1]) {
      throw Failure(stream_.name(), "PAM of type ", tuple_type, " and depth ", channels, " is not supported");
    }
    format_.colours = channels >= 3 ? 3 : 1;
    format_.has_alpha = channels % 2 == 0;
  }

  void read_text(Raster& raster) {
    std::vector<uint16_t> row(format_.row_samples());
    for (int y = 0; y < format_.height; ++y) {
      for (uint16_t& sample : row) sample = kind_ == Kind::kPlainBitmap ? plain_bit() : checked(number());
      raster.set_row(y, row.data());
    }
  }

  void read_bits(Raster& raster) {
    Blob row(packed_row_size(format_, 1));
    for (int y = 0; y < format_.height; ++y) {
      if (!stream_.read(row)) fail_truncated();
      for (int x = 0; x < format_.width; ++x) raster.row_bytes(y)[x] = 1 - packed_sample(row.data(), x, 1);
    }
  }

  void read_bytes(Raster& raster) {
    const std::span bytes(raster.row_bytes(0), format_.size());
    if (!stream_.read(bytes)) fail_truncated();
    reorder_samples(bytes, format_.sample_size(), std::endian::big);
    if (format_.max_value == UINT8_MAX || format_.max_value == UINT16_MAX) return;
    raster.with_row(0, [&](const auto* samples) {
      checked(std::ranges::max(std::span(samples, format_.row_samples() * format_.height)));
    });
  }

  InputStream stream_;
  Kind kind_ = Kind::kRgb;
  bool uses_crlf_ = false;
};

void write_samples(const std::string& header, const Rows& rows, Writer& writer) {
  const PictureFormat& format = rows.format();
  write_rows(bytes_of(header), format.height, format.row_size(), writer, [&](int y, uint8_t* bytes) {
    rows.pack(y, format.max_value, 8 * format.sample_size(), std::endian::big, bytes);
  });
}

}  // namespace

bool is_pnm(Bytes signature) {
  return signature.size() >= 3 && signature[0] == 'P' && signature[1] >= '1' && signature[1] <= '7' &&
         (std::isspace(signature[2]) || signature[2] == '#');
}

std::unique_ptr<ImageReader> open_pnm(Input& input) { return std::make_unique<PnmReader>(input); }

void write_pnm(const Rows& rows, Writer& writer) {
  const PictureFormat& format = rows.format();
  if (format.has_alpha) {
    write_pam(rows, writer);
    return;
  }
  const char* magic = format.colours == 1 ? "P5\n" : "P6\n";
  write_samples(concat(magic, format.width, ' ', format.height, '\n', format.max_value, '\n'), rows, writer);
}

void write_pam(const Rows& rows, Writer& writer) {
  const PictureFormat& format = rows.format();
  write_samples(concat("P7\nWIDTH ", format.width, "\nHEIGHT ", format.height, "\nDEPTH ", format.channels(),
                       "\nMAXVAL ", format.max_value, "\nTUPLTYPE ", kTupleTypes[format.channels() - 1], "\nENDHDR\n"),
                rows, writer);
}

void write_pbm(const Rows& rows, Writer& writer) {
  const PictureFormat& format = rows.format();
  if (format.channels() > 1 || format.max_value > 1) {
    write_pnm(rows, writer);
    return;
  }
  const std::string header = concat("P4\n", format.width, ' ', format.height, '\n');
  write_rows(bytes_of(header), format.height, packed_row_size(format, 1), writer, [&](int y, uint8_t* bytes) {
    const std::vector<uint16_t> samples = rows.samples(y, 1);
    for (int x = 0; x < format.width; ++x) bytes[x / 8] |= (1 - samples[x]) << (7 - x % 8);
  });
}

}  // namespace gfcapps::files
