#include "image/png_file.h"

#include <png.h>
#include <zlib.h>

#include <csetjmp>
#include <exception>

#include "base/failure.h"

namespace cli {
namespace {

// Owns libpng's state, and turns its long jumps into exceptions.
class PngSession {
 public:
  explicit PngSession(InputStream& stream)
      : png(png_create_read_struct(PNG_LIBPNG_VER_STRING, this, on_error, on_warning)), stream_(&stream) {
    png_set_read_fn(png, this, on_read);
    create_info();
  }

  explicit PngSession(Writer& writer)
      : png(png_create_write_struct(PNG_LIBPNG_VER_STRING, this, on_error, on_warning)), writer_(&writer) {
    png_set_write_fn(png, this, on_write, [](png_structp) {});
    create_info();
  }

  ~PngSession() { destroy(); }
  PngSession(const PngSession&) = delete;
  PngSession& operator=(const PngSession&) = delete;

  const std::string& name() const { return stream_ ? stream_->name() : writer_->name(); }

  // `calls` must own nothing that has a destructor.
  template <class Calls>
  void run(const Calls& calls) {
    if (setjmp(png_jmpbuf(png))) std::rethrow_exception(failure_);
    calls();
  }

  png_structp png;
  png_infop info = nullptr;

 private:
  void create_info() {
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);  // check_size has the real limits.
    info = png_create_info_struct(png);
    if (info) return;
    destroy();
    throw std::bad_alloc();
  }

  void destroy() {
    if (stream_) png_destroy_read_struct(&png, &info, nullptr);
    if (writer_) png_destroy_write_struct(&png, &info);
  }

  static void on_error(png_structp state, png_const_charp message) {
    auto* self = static_cast<PngSession*>(png_get_error_ptr(state));
    self->failure_ = std::make_exception_ptr(Failure(self->name(), "bad PNG: ", message));
    png_longjmp(state, 1);
  }

  static void on_warning(png_structp /*state*/, png_const_charp /*message*/) {}

  template <class Transfer>
  static void transfer(png_structp state, const Transfer& body) {
    auto* self = static_cast<PngSession*>(png_get_io_ptr(state));
    try {
      body(*self);
      return;
    } catch (...) {
      self->failure_ = std::current_exception();
    }
    png_longjmp(state, 1);
  }

  static void on_read(png_structp state, png_bytep data, size_t size) {
    transfer(state, [&](PngSession& self) {
      if (!self.stream_->read({data, size})) throw Failure(self.name(), "the PNG file is truncated");
    });
  }

  static void on_write(png_structp state, png_bytep data, size_t size) {
    transfer(state, [&](PngSession& self) { self.writer_->write({data, size}); });
  }

  InputStream* stream_ = nullptr;
  Writer* writer_ = nullptr;
  std::exception_ptr failure_;
};

PictureFormat read_header(PngSession& session) {
  png_structp png = session.png;
  png_infop info = session.info;
  session.run([&] {
    constexpr png_byte kAnimationChunk[] = "acTL";
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_ALWAYS, kAnimationChunk, 1);
    png_read_info(png, info);
  });
  png_unknown_chunkp kept = nullptr;
  if (png_get_unknown_chunks(png, info, &kept) > 0) throw Failure(session.name(), "animated PNG is not supported");
  check_size(session.name(), png_get_image_width(png, info), png_get_image_height(png, info));

  const int type = png_get_color_type(png, info);
  const int depth = png_get_bit_depth(png, info);
  const bool has_transparent_colour = png_get_valid(png, info, PNG_INFO_tRNS) != 0;
  const bool expand = type == PNG_COLOR_TYPE_PALETTE || has_transparent_colour;
  session.run([&] { expand ? png_set_expand(png) : png_set_packing(png); });
  return {.width = static_cast<int>(png_get_image_width(png, info)),
          .height = static_cast<int>(png_get_image_height(png, info)),
          .colours = (type & PNG_COLOR_MASK_COLOR) != 0 ? 3 : 1,
          .has_alpha = (type & PNG_COLOR_MASK_ALPHA) != 0 || has_transparent_colour,
          .max_value = expand && depth < 8 ? 255 : (1 << depth) - 1};
}

int png_depth_for(const PictureFormat& format) {
  const int maximum = format.max_value;
  if (format.channels() == 1 && (maximum == 1 || maximum == 3 || maximum == 15)) return format.bit_depth();
  return maximum <= 255 ? 8 : 16;
}

}  // namespace

bool is_png(std::span<const uint8_t> signature) {
  return signature.size() >= 8 && png_sig_cmp(signature.data(), 0, 8) == 0;
}

PictureFormat read_png_format(Input& input) {
  InputStream stream(input);
  PngSession session(stream);
  return read_header(session);
}

Picture read_png(Input& input) {
  InputStream stream(input);
  PngSession session(stream);
  Picture picture(read_header(session));
  std::vector<uint8_t> row(packed_row_size(picture.format));
  session.run([&] {
    const int passes = png_set_interlace_handling(session.png);
    png_read_update_info(session.png, session.info);
    for (int pass = 0; pass < passes; ++pass) {
      for (int y = 0; y < picture.format.height; ++y) {
        if (pass > 0) pack_row(picture, y, row.data());  // A pass adds its pixels to those of the earlier ones.
        png_read_row(session.png, row.data(), nullptr);
        unpack_row(row.data(), picture, y);
      }
    }
    png_read_end(session.png, nullptr);
  });
  return picture;
}

void write_png(Picture picture, Writer& writer) {
  const PictureFormat& format = picture.format;
  const int type = (format.colours == 3 ? PNG_COLOR_MASK_COLOR : 0) | (format.has_alpha ? PNG_COLOR_MASK_ALPHA : 0);
  const int depth = png_depth_for(format);
  const auto bits = static_cast<png_byte>(format.bit_depth());
  const png_color_8 significant = {bits, bits, bits, bits, bits};
  rescale(picture, (1 << depth) - 1);

  std::vector<uint8_t> row(packed_row_size(format));
  PngSession session(writer);
  session.run([&] {
    png_structp png = session.png;
    png_set_IHDR(png, session.info, format.width, format.height, depth, type, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    if (bits < depth) png_set_sBIT(png, session.info, &significant);
    // The defaults would take several times as long as decoding the picture.
    png_set_filter(png, PNG_FILTER_TYPE_DEFAULT, PNG_FILTER_UP);
    png_set_compression_strategy(png, Z_RLE);
    png_set_compression_buffer_size(png, 1 << 16);
    png_write_info(png, session.info);
    png_set_packing(png);
    for (int y = 0; y < format.height; ++y) {
      pack_row(picture, y, row.data());
      png_write_row(png, row.data());
    }
    png_write_end(png, nullptr);
  });
}

}  // namespace cli
