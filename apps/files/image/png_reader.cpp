// libpng gives the samples as the file stores them. Palettes and transparent colours are expanded here, since libpng
// would paint an index that the palette lacks black, and would drop a tRNS chunk that is out of place.
#include <png.h>

#include <array>
#include <csetjmp>
#include <cstdio>
#include <exception>

#include "image/formats.h"
#include "image/png_chunks.h"

namespace gfcapps::files {
namespace {

constexpr auto kBig = std::endian::big;

// Owns libpng's state, feeds it, and turns its errors into exceptions.
class PngSession {
 public:
  explicit PngSession(Input& input) : stream_(input) {
    png = png_create_read_struct_2(PNG_LIBPNG_VER_STRING, this, stop, warn, this, allocate, nullptr);
    info = png_create_info_struct(png);
    if (info != nullptr) return;
    png_destroy_read_struct(&png, nullptr, nullptr);
    throw std::bad_alloc();
  }

  ~PngSession() { png_destroy_read_struct(&png, &info, nullptr); }
  PngSession(const PngSession&) = delete;
  PngSession& operator=(const PngSession&) = delete;

  void read_header() {
    run([&] {
      png_set_read_fn(png, this, fill);
      // The limits that count are the context's.
      png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
      png_set_chunk_malloc_max(png, 0);
      png_set_crc_action(png, PNG_CRC_ERROR_QUIT, PNG_CRC_ERROR_QUIT);
      png_set_option(png, PNG_MAXIMUM_INFLATE_WINDOW, PNG_OPTION_ON);  // Some writers state too small a window.
      png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);
      png_set_check_for_invalid_index(png, 0);
      png_read_info(png, info);
    });
  }

  void read_samples(Raster& raster) {
    run([&] {
      png_set_compression_buffer_size(png, 1 << 16);
      png_set_packing(png);
      if (std::endian::native != kBig) png_set_swap(png);
      for (int passes = png_set_interlace_handling(png); passes > 0; --passes) {
        for (int y = 0; y < raster.format().height; ++y) png_read_row(png, raster.row_bytes(y), nullptr);
      }
      png_read_end(png, info);
    });
  }

  png_structp png = nullptr;
  png_infop info = nullptr;

 private:
  // `calls` must own nothing that has a destructor.
  template <class Calls>
  void run(const Calls& calls) {
    if (setjmp(png_jmpbuf(png))) fail();
    calls();
  }

  [[noreturn]] void fail() const {
    if (failure_) std::rethrow_exception(failure_);
    if (lacked_memory_) throw std::bad_alloc();
    throw Failure(stream_.name(), "bad PNG: ", in_plain_words(error_));
  }

  std::string in_plain_words(std::string_view error) const {
    const std::string_view chunk = error.substr(0, 4);
    const std::pair<const char*, std::string> causes[] = {
        {"CRC error", concat("the checksum of its ", chunk, " chunk is wrong")},
        {"unhandled critical chunk", concat("the essential chunk ", chunk, " is unknown")},
        {"Invalid IHDR data", "its header is invalid"},
        {"Missing PLTE", "the palette is missing"},
        {"PLTE: invalid", "the palette has a wrong size"},
        {"Not enough image data", "it holds fewer samples than its header states"},
        {"Too much image data", "it holds more samples than its header states"},
        {"bad adaptive filter", "a row names an unknown filter"},
        {"IDAT: ", concat("the compressed samples are damaged (", error, ')')}};
    for (const auto& [phrase, cause] : causes) {
      if (error.find(phrase) != std::string_view::npos) return cause;
    }
    return std::string(error);
  }

  static PngSession& of(png_structp state) { return *static_cast<PngSession*>(png_get_error_ptr(state)); }

  static void stop(png_structp state, const char* message) {
    std::snprintf(of(state).error_, sizeof error_, "%s", message);
    png_longjmp(state, 1);
  }

  // libpng only warns of damage that it finds after the last row. Bytes beyond the end of the samples do no harm.
  static void warn(png_structp state, const char* message) {
    const std::string_view text = message;
    if (text.starts_with("IDAT: ") && !text.ends_with("Extra compressed data") && !text.ends_with("IDATs found"))
      stop(state, message);
  }

  static void* allocate(png_structp state, size_t size) {
    void* block = std::malloc(size);
    if (block == nullptr) static_cast<PngSession*>(png_get_mem_ptr(state))->lacked_memory_ = true;
    return block;
  }

  // No exception may pass through libpng.
  static void fill(png_structp state, uint8_t* data, size_t size) {
    PngSession& session = of(state);
    try {
      if (session.stream_.read({data, size})) return;
      throw truncation(session.stream_.name(), "PNG");
    } catch (...) {
      session.failure_ = std::current_exception();
    }
    png_longjmp(state, 1);
  }

  InputStream stream_;
  char error_[256] = {};
  bool lacked_memory_ = false;
  std::exception_ptr failure_;
};

class PngReader : public ImageReader {
 public:
  explicit PngReader(Input& input) : input_(input), session_(input) {
    check_header();
    const std::vector<PngChunk> chunks = list_png_chunks(input);
    size_ = chunks.back().offset;
    session_.read_header();
    const int type = png_get_color_type(session_.png, session_.info);
    has_palette_ = type == PNG_COLOR_TYPE_PALETTE;
    stored_ = {.width = static_cast<int>(png_get_image_width(session_.png, session_.info)),
               .height = static_cast<int>(png_get_image_height(session_.png, session_.info)),
               .colours = (type & PNG_COLOR_MASK_COLOR) != 0 && !has_palette_ ? 3 : 1,
               .has_alpha = (type & PNG_COLOR_MASK_ALPHA) != 0,
               .max_value = (1 << png_get_bit_depth(session_.png, session_.info)) - 1};
    for (const auto& [name, offset, size] : chunks) {
      // As in browsers, one that does not fit the colour type is ignored.
      const bool fits =
          has_palette_ ? size <= PNG_MAX_PALETTE_LENGTH : !stored_.has_alpha && size == 2U * stored_.colours;
      if (name == "tRNS" && fits) transparency_ = input.bytes_at(offset, size);
    }
    format_ = stored_;
    if (has_palette_) format_.colours = 3;
    if (!transparency_.empty()) format_.has_alpha = true;
    if (format_ != stored_) format_.max_value = std::max(stored_.max_value, UINT8_MAX);
    metadata_ = read_png_metadata(input, chunks, format_);
  }

  Raster read() override {
    constexpr size_t kBestDeflateRatio = 1032;
    if (size_ < stored_.height * packed_row_size(stored_, stored_.bit_depth()) / kBestDeflateRatio)
      throw truncation(input_.name(), "PNG");
    Raster raster(format_);
    session_.read_samples(raster);
    for (int y = 0; y < format_.height && format_ != stored_; ++y)
      has_palette_ ? look_up_palette(raster.row_bytes(y)) : raster.with_row(y, [&](auto* row) { add_alpha(row); });
    return raster;
  }

 private:
  // Before libpng, whose refusal would not say which value is wrong.
  void check_header() const {
    const Blob header = input_.bytes_at(kPngSignature.size(), 8 + 13);
    if (header.empty()) throw truncation(input_.name(), "PNG");
    if (text_of(header).substr(4, 4) != "IHDR")
      throw Failure(input_.name(), "bad PNG: it does not start with an IHDR chunk");
    input_.check_size(number_at(header, 8, 4, kBig), number_at(header, 12, 4, kBig));
    constexpr int kDepthsOfType[] = {1 | 2 | 4 | 8 | 16, 0, 8 | 16, 1 | 2 | 4 | 8, 8 | 16, 0, 8 | 16};
    const auto [depth, type] = std::pair(header[16], header[17]);
    if (type >= std::size(kDepthsOfType) || !std::has_single_bit(depth) || (kDepthsOfType[type] & depth) == 0)
      throw Failure(input_.name(), "bad PNG: there is no colour type ", type, " of depth ", depth);
  }

  // These two widen a row in place, and so start at its end.
  void look_up_palette(uint8_t* row) const {
    png_colorp palette = nullptr;
    int entries = 0;
    png_get_PLTE(session_.png, session_.info, &palette, &entries);
    for (size_t x = format_.width; x-- > 0;) {
      const uint8_t index = row[x];
      if (index >= entries) throw Failure(input_.name(), "bad PNG: a pixel's colour is not in the palette");
      uint8_t* pixel = row + x * format_.channels();
      std::ranges::copy(std::array{palette[index].red, palette[index].green, palette[index].blue}, pixel);
      if (format_.has_alpha) pixel[3] = index < transparency_.size() ? transparency_[index] : UINT8_MAX;
    }
  }

  template <class Sample>
  void add_alpha(Sample* row) const {
    const int colours = format_.colours;
    for (size_t x = format_.width; x-- > 0;) {
      Sample* pixel = row + x * (colours + 1);
      bool is_transparent = true;
      for (int c = colours - 1; c >= 0; --c) {
        const Sample sample = row[x * colours + c];
        is_transparent = is_transparent && sample == (number_at(transparency_, 2 * c, 2, kBig) & stored_.max_value);
        pixel[c] = sample * (format_.max_value / stored_.max_value);
      }
      pixel[colours] = is_transparent ? 0 : format_.max_value;
    }
  }

  Input& input_;
  PngSession session_;
  uint64_t size_ = 0;  // Of the file.
  PictureFormat stored_;
  bool has_palette_ = false;
  Blob transparency_;
};

}  // namespace

std::unique_ptr<ImageReader> open_png(Input& input) { return std::make_unique<PngReader>(input); }

}  // namespace gfcapps::files
