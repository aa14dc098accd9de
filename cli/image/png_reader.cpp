#include <png.h>

#include <csetjmp>
#include <exception>

#include "base/failure.h"
#include "base/limits.h"
#include "image/png_chunks.h"
#include "image/png_file.h"

namespace cli {
namespace {

// Owns libpng's state, and turns its long jumps into exceptions.
class PngSession {
 public:
  explicit PngSession(Input& input)
      : png(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, on_error, [](png_structp, png_const_charp) {})),
        info(png_create_info_struct(png)),
        stream_(input) {
    if (!info) {
      png_destroy_read_struct(&png, nullptr, nullptr);
      throw std::bad_alloc();
    }
    png_set_read_fn(png, this, on_read);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);  // check_size has the real limits.
  }

  ~PngSession() { png_destroy_read_struct(&png, &info, nullptr); }
  PngSession(const PngSession&) = delete;
  PngSession& operator=(const PngSession&) = delete;

  // `calls` must own nothing that has a destructor.
  template <class Calls>
  void run(const Calls& calls) {
    if (setjmp(png_jmpbuf(png))) std::rethrow_exception(failure_);
    calls();
  }

  png_structp png;
  png_infop info;

 private:
  static void on_error(png_structp state, png_const_charp message) {
    auto* self = static_cast<PngSession*>(png_get_error_ptr(state));
    self->failure_ = std::make_exception_ptr(Failure(self->stream_.name(), "bad PNG: ", message));
    png_longjmp(state, 1);
  }

  static void on_read(png_structp state, png_bytep data, size_t size) {
    auto* self = static_cast<PngSession*>(png_get_io_ptr(state));
    try {
      if (self->stream_.read({data, size})) return;
      throw truncation(self->stream_.name(), "PNG");
    } catch (...) {
      self->failure_ = std::current_exception();
    }
    png_longjmp(state, 1);
  }

  InputStream stream_;
  std::exception_ptr failure_;
};

class PngReader : public ImageReader {
 public:
  explicit PngReader(Input& input) : input_(input), session_(input) {
    // A false size is refused before anything else is looked at.
    const Blob start = input.signature();
    if (text_of(after(start, 12)).starts_with("IHDR"))
      check_size(input.name(), number_at(start, 16, 4, std::endian::big), number_at(start, 20, 4, std::endian::big));
    png_structp png = session_.png;
    png_infop info = session_.info;
    session_.run([&] {
      png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, nullptr, -1);  // All that is not needed for the samples.
      png_set_crc_action(png, PNG_CRC_ERROR_QUIT, PNG_CRC_ERROR_QUIT);
      png_read_info(png, info);
    });
    const int type = png_get_color_type(png, info);
    const int depth = png_get_bit_depth(png, info);
    const bool has_transparent_colour = png_get_valid(png, info, PNG_INFO_tRNS) != 0;
    expands_ = type == PNG_COLOR_TYPE_PALETTE || has_transparent_colour;
    format_ = {.width = static_cast<int>(png_get_image_width(png, info)),
               .height = static_cast<int>(png_get_image_height(png, info)),
               .colours = (type & PNG_COLOR_MASK_COLOR) != 0 ? 3 : 1,
               .has_alpha = (type & PNG_COLOR_MASK_ALPHA) != 0 || has_transparent_colour,
               .max_value = expands_ && depth < 8 ? 255 : (1 << depth) - 1};
    check_size(input.name(), format_.width, format_.height);
    metadata_ = read_png_metadata(input, format_);
  }

  Raster read() override {
    png_structp png = session_.png;
    constexpr size_t kBestDeflateRatio = 1032;
    if (!input_.holds(0, png_get_rowbytes(png, session_.info) * format_.height / kBestDeflateRatio))
      throw truncation(input_.name(), "PNG");
    Raster raster(format_);
    session_.run([&] {
      expands_ ? png_set_expand(png) : png_set_packing(png);
      if (std::endian::native == std::endian::little) png_set_swap(png);
      const int passes = png_set_interlace_handling(png);
      png_read_update_info(png, session_.info);
      for (int pass = 0; pass < passes; ++pass) {
        for (int y = 0; y < format_.height; ++y) png_read_row(png, raster.row_bytes(y), nullptr);
      }
      png_read_end(png, nullptr);
    });
    return raster;
  }

 private:
  Input& input_;
  PngSession session_;
  bool expands_ = false;
};

}  // namespace

std::unique_ptr<ImageReader> open_png(Input& input) { return std::make_unique<PngReader>(input); }

}  // namespace cli
