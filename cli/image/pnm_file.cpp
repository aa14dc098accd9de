#include "image/pnm_file.h"

#include <algorithm>
#include <cctype>

#include "base/failure.h"

namespace cli {
namespace {

// By the number of channels.
constexpr std::string_view kTupleTypes[] = {"GRAYSCALE", "GRAYSCALE_ALPHA", "RGB", "RGB_ALPHA"};

// The digit after the P.
enum class Kind { kPlainBitmap = 1, kPlainGrey, kPlainRgb, kBitmap, kGrey, kRgb, kArbitrary };

class PnmReader {
 public:
  explicit PnmReader(Input& input) : stream_(input) {
    stream_.get();
    kind_ = static_cast<Kind>(stream_.get() - '0');
    uses_crlf_ = stream_.peek() == '\r';
    kind_ == Kind::kArbitrary ? read_pam_header() : read_pnm_header();
    check_size(stream_.name(), format_.width, format_.height);
    if (format_.max_value < 1 || format_.max_value > 65535) fail("the maximum value is not 1 to 65535");
  }

  const PictureFormat& format() const { return format_; }

  Picture read_picture() {
    Picture picture(format_);
    if (kind_ < Kind::kBitmap) {
      for (uint16_t& sample : picture.samples) sample = kind_ == Kind::kPlainBitmap ? plain_bit() : checked(number());
    } else {
      skip_end_of_header();
      read_rows(picture);
      checked(*std::max_element(picture.samples.begin(), picture.samples.end()));
    }
    skip_space();
    if (stream_.peek() == 'P') throw Failure(stream_.name(), "a PNM file of several images is not supported");
    return picture;
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const { throw Failure(stream_.name(), "bad PNM: ", cause); }
  [[noreturn]] void fail_truncated() const { throw Failure(stream_.name(), "the PNM file is truncated"); }

  void skip_comment() {
    if (stream_.peek() != '#') return;
    while (stream_.peek() != '\n' && stream_.peek() != '\r' && stream_.peek() != InputStream::kEnd) stream_.get();
  }

  void skip_space() {
    for (skip_comment(); std::isspace(stream_.peek()); skip_comment()) stream_.get();
  }

  // One white-space character ends the header. A line feed after it is a sample, unless lines end in CRLF.
  void skip_end_of_header() {
    skip_comment();
    if (stream_.get() == '\r' && uses_crlf_ && stream_.peek() == '\n') stream_.get();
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

  void read_rows(Picture& picture) {
    std::vector<uint8_t> row(kind_ == Kind::kBitmap ? (format_.width + 7) / 8 : packed_row_size(format_));
    for (int y = 0; y < format_.height; ++y) {
      if (!stream_.read(row)) fail_truncated();
      if (kind_ == Kind::kBitmap) {
        for (int x = 0; x < format_.width; ++x) picture.row(y)[x] = ~row[x / 8] >> (7 - x % 8) & 1;
      } else {
        unpack_row(row.data(), picture, y);
      }
    }
  }

  InputStream stream_;
  Kind kind_ = Kind::kRgb;
  bool uses_crlf_ = false;
  PictureFormat format_;
};

// Gathers the header and the rows that `pack` fills into large writes.
template <class Pack>
void write_rows(const std::string& header, int height, size_t row_size, Writer& writer, const Pack& pack) {
  std::vector<uint8_t> block(header.begin(), header.end());
  for (int y = 0; y < height; ++y) {
    block.resize(block.size() + row_size);
    pack(y, &block[block.size() - row_size]);
    if (block.size() < (1 << 16) && y + 1 < height) continue;
    writer.write(block);
    block.clear();
  }
}

void write_samples(const std::string& header, const Picture& picture, Writer& writer) {
  write_rows(header, picture.format.height, packed_row_size(picture.format), writer,
             [&](int y, uint8_t* bytes) { pack_row(picture, y, bytes); });
}

}  // namespace

bool is_pnm(std::span<const uint8_t> signature) {
  return signature.size() >= 3 && signature[0] == 'P' && signature[1] >= '1' && signature[1] <= '7' &&
         (std::isspace(signature[2]) || signature[2] == '#');
}

PictureFormat read_pnm_format(Input& input) { return PnmReader(input).format(); }

Picture read_pnm(Input& input) { return PnmReader(input).read_picture(); }

void write_pnm(const Picture& picture, Writer& writer) {
  const PictureFormat& format = picture.format;
  if (format.has_alpha) {
    write_pam(picture, writer);
    return;
  }
  const char* magic = format.colours == 1 ? "P5\n" : "P6\n";
  write_samples(concat(magic, format.width, ' ', format.height, '\n', format.max_value, '\n'), picture, writer);
}

void write_pam(const Picture& picture, Writer& writer) {
  const PictureFormat& format = picture.format;
  write_samples(concat("P7\nWIDTH ", format.width, "\nHEIGHT ", format.height, "\nDEPTH ", format.channels(),
                       "\nMAXVAL ", format.max_value, "\nTUPLTYPE ", kTupleTypes[format.channels() - 1], "\nENDHDR\n"),
                picture, writer);
}

void write_pbm(const Picture& picture, Writer& writer) {
  const PictureFormat& format = picture.format;
  if (format.channels() > 1 || format.max_value > 1) {
    write_pnm(picture, writer);
    return;
  }
  write_rows(concat("P4\n", format.width, ' ', format.height, '\n'), format.height, (format.width + 7) / 8, writer,
             [&](int y, uint8_t* bytes) {
               for (int x = 0; x < format.width; ++x) bytes[x / 8] |= (1 - picture.row(y)[x]) << (7 - x % 8);
             });
}

}  // namespace cli
