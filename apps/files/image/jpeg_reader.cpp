#include "image/formats.h"

// clang-format off
#include <cstdio>  // jpeglib.h needs it.
#include <jpeglib.h>
#include <jerror.h>
// clang-format on

#include <csetjmp>
#include <exception>

#include "common/failure.h"
#include "image/exif.h"

namespace gfcapps::files {
namespace {

using namespace std::string_view_literals;

// Owns libjpeg's state, feeds it, and turns its errors into exceptions.
class JpegSession {
 public:
  explicit JpegSession(Input& input) : input_(input) {
    state.err = jpeg_std_error(&errors_);
    errors_.error_exit = [](j_common_ptr common) { of(common).stop_on_failure(&JpegSession::fail); };
    errors_.emit_message = [](j_common_ptr common, int level) {
      if (level < 0) of(common).stop_on_failure(&JpegSession::warn);
    };
    state.client_data = this;
    run([&] { jpeg_create_decompress(&state); });
    source_.init_source = source_.term_source = [](j_decompress_ptr) {};
    source_.fill_input_buffer = [](j_decompress_ptr self) -> boolean {
      of(self).stop_on_failure(&JpegSession::fill);
      return TRUE;
    };
    source_.skip_input_data = [](j_decompress_ptr self, long count) { of(self).skip(std::max(count, 0L)); };
    source_.resync_to_restart = jpeg_resync_to_restart;
    state.src = &source_;
    progress_.progress_monitor = [](j_common_ptr common) { of(common).stop_on_failure(&JpegSession::check_progress); };
    state.progress = &progress_;
  }

  ~JpegSession() { jpeg_destroy_decompress(&state); }
  JpegSession(const JpegSession&) = delete;
  JpegSession& operator=(const JpegSession&) = delete;

  // `calls` must own nothing that has a destructor.
  template <class Calls>
  void run(const Calls& calls) {
    if (setjmp(jump_)) std::rethrow_exception(failure_);
    calls();
  }

  // Only its end marker shows that a file of several scans, or of arithmetic codes, is whole.
  void require_end_marker() {
    needs_end_marker_ = true;
    check_progress();
  }

  jpeg_decompress_struct state = {};

 private:
  template <class State>
  static JpegSession& of(State* common) {
    return *static_cast<JpegSession*>(common->client_data);
  }

  // No exception may pass through libjpeg.
  void stop_on_failure(void (JpegSession::*step)()) {
    try {
      (this->*step)();
      return;
    } catch (...) {
      failure_ = std::current_exception();
    }
    std::longjmp(jump_, 1);
  }

  std::string message() {
    char text[JMSG_LENGTH_MAX];
    errors_.format_message(reinterpret_cast<j_common_ptr>(&state), text);
    return text;
  }

  void fail() {
    if (errors_.msg_code == JERR_OUT_OF_MEMORY) throw std::bad_alloc();
    if (errors_.msg_code == JERR_IMAGE_TOO_BIG) input_.check_size(state.image_width, state.image_height);
    throw ran_out_ ? truncation(input_.name(), "JPEG") : Failure(input_.name(), "bad JPEG: ", message());
  }

  // libjpeg goes on after damage, and makes up the samples that it lacks.
  void warn() {
    const int code = errors_.msg_code;
    if (code == JWRN_JFIF_MAJOR || code == JWRN_NOT_SEQUENTIAL) return;
    if (code != JWRN_EXTRANEOUS_DATA) fail();
    input_.note("may be damaged: " + message());  // Some cameras pad their files.
  }

  void check_progress() {
    if (needs_end_marker_ && ran_out_) throw truncation(input_.name(), "JPEG");
    // A scan of a few bytes can cost a pass over the whole picture. Encoders write about ten.
    constexpr int kMostScans = 500;
    if (state.input_scan_number > kMostScans)
      throw Failure(GFC_ERROR_UNSUPPORTED, input_.name(), "JPEG with more than ", kMostScans,
                    " scans is not supported");
  }

  // Some files lack only their end marker, so one is made up.
  void fill() {
    size_t count = input_.read(offset_, buffer_);
    offset_ += count;
    if (count == 0) {
      ran_out_ = true;
      check_progress();
      buffer_[count++] = 0xff;
      buffer_[count++] = JPEG_EOI;
    }
    source_.next_input_byte = buffer_;
    source_.bytes_in_buffer = count;
  }

  void skip(size_t count) {
    const size_t buffered = std::min(count, source_.bytes_in_buffer);
    source_.next_input_byte += buffered;
    source_.bytes_in_buffer -= buffered;
    offset_ += count - buffered;
  }

  Input& input_;
  jpeg_error_mgr errors_ = {};
  jpeg_source_mgr source_ = {};
  jpeg_progress_mgr progress_ = {};
  uint64_t offset_ = 0;
  uint8_t buffer_[1 << 14] = {};
  bool ran_out_ = false;
  bool needs_end_marker_ = false;
  std::jmp_buf jump_ = {};
  std::exception_ptr failure_;
};

class JpegReader : public ImageReader {
 public:
  explicit JpegReader(Input& input) : input_(input), session_(input) {
    jpeg_decompress_struct& state = session_.state;
    session_.run([&] {
      for (const int marker : {JPEG_APP0 + 1, JPEG_APP0 + 2}) jpeg_save_markers(&state, marker, UINT16_MAX);
      jpeg_read_header(&state, TRUE);
    });
    input.check_size(state.image_width, state.image_height);
    if (state.out_color_space == JCS_CMYK)
      throw Failure(GFC_ERROR_UNSUPPORTED, input.name(), "JPEG with CMYK is not supported");
    if (state.out_color_space != JCS_RGB && state.out_color_space != JCS_GRAYSCALE)
      throw Failure(GFC_ERROR_UNSUPPORTED, input.name(), "JPEG with ", state.num_components,
                    " channels is not supported");
    format_ = {static_cast<int>(state.image_width), static_cast<int>(state.image_height), state.num_components};

    const double unit = state.density_unit == 1 ? kInchesToAMetre : state.density_unit == 2 ? 100 : 1;
    set_resolution(metadata_, {state.X_density * unit, state.Y_density * unit, unit != 1});
    for (jpeg_saved_marker_ptr marker = state.marker_list; marker != nullptr; marker = marker->next)
      take_marker({marker->data, marker->data_length});
    take_profile();
  }

  Raster read() override {
    jpeg_decompress_struct& state = session_.state;
    // With Huffman's code every block takes a bit at least.
    constexpr size_t kMostPixelsInAByte = 8 * DCTSIZE2;
    if (!state.arith_code && !input_.holds(0, format_.pixels() / kMostPixelsInAByte / MAX_SAMP_FACTOR))
      throw truncation(input_.name(), "JPEG");
    bool may_lack_data = false;
    session_.run([&] { may_lack_data = jpeg_has_multiple_scans(&state) || state.arith_code; });
    if (may_lack_data) session_.require_end_marker();
    Raster raster(format_);
    session_.run([&] {
      jpeg_start_decompress(&state);
      while (state.output_scanline < state.output_height) {
        JSAMPROW row = raster.row_bytes(static_cast<int>(state.output_scanline));
        jpeg_read_scanlines(&state, &row, 1);
      }
      jpeg_finish_decompress(&state);
    });
    return raster;
  }

 private:
  void take_marker(Bytes data) {
    constexpr auto kXmpPrefix = "http://ns.adobe.com/xap/1.0/\0"sv;
    constexpr auto kMultiPicturePrefix = "MPF\0"sv;
    const std::string_view text = text_of(data);
    if (text.starts_with(kExifPrefix)) set_exif(input_.context(), metadata_, data);
    if (text.starts_with(kXmpPrefix)) set_block(metadata_, kXmpTag, data.subspan(kXmpPrefix.size()));
    if (text.starts_with(kMultiPicturePrefix)) check_other_pictures(data.subspan(kMultiPicturePrefix.size()));
    if (text.starts_with("http://ns.adobe.com/xmp/extension/")) input_.note("left out the extension of its XMP block");
  }

  void take_profile() {
    JOCTET* profile = nullptr;
    unsigned size = 0;
    session_.run([&] { jpeg_read_icc_profile(&session_.state, &profile, &size); });
    const std::unique_ptr<JOCTET, decltype(&std::free)> owner(profile, std::free);
    set_block(metadata_, kProfileTag, {profile, size});
  }

  // CIPA's Multi-Picture Format serves for previews and gain maps, but also for stereo pairs.
  void check_other_pictures(Bytes index) const {
    constexpr uint16_t kEntriesTag = 0xb002;
    constexpr size_t kEntrySize = 16;
    constexpr uint8_t kPreview = 1;
    constexpr uint8_t kFrame = 2;
    Input block(input_.context(), input_.name(), blob_of(index));
    const TiffDirectory directory = TiffDirectoryReader(block).next([](uint16_t tag) { return tag == kEntriesTag; });
    const Bytes entries = directory.bytes(kEntriesTag);
    for (size_t at = kEntrySize; at + kEntrySize <= entries.size(); at += kEntrySize) {
      const uint8_t kind = entries[at + (index[0] == 'M' ? 1 : 2)];
      if (kind == kFrame)
        throw Failure(GFC_ERROR_UNSUPPORTED, input_.name(), "JPEG with several frames (MPO) is not supported");
      if (kind != kPreview) input_.note("left out a second image that it holds, such as a gain map");
    }
  }

  Input& input_;
  JpegSession session_;
};

}  // namespace

std::unique_ptr<ImageReader> open_jpeg(Input& input) { return std::make_unique<JpegReader>(input); }

}  // namespace gfcapps::files
