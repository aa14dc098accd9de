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
#include "image/xmp.h"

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

  bool ran_out() const { return ran_out_; }
  // Of the next byte that libjpeg will take.
  uint64_t position() const { return offset_ - (ran_out_ ? 0 : source_.bytes_in_buffer); }

  // Nothing else shows that arithmetic codes are whole.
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
    if (code == JWRN_BOGUS_ICC) return;  // Its segments are then named as left out.
    constexpr int kHarmless[] = {JWRN_JFIF_MAJOR, JWRN_NOT_SEQUENTIAL, JWRN_ADOBE_XFORM, JWRN_BOGUS_PROGRESSION,
                                 JWRN_EXTRANEOUS_DATA};
    if (std::ranges::count(kHarmless, code) == 0) fail();
    if (warnings_.insert(code).second) input_.note("may be damaged: " + message());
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
  std::set<int> warnings_;
  bool ran_out_ = false;
  bool needs_end_marker_ = false;
  std::jmp_buf jump_ = {};
  std::exception_ptr failure_;
};

class JpegReader : public ImageReader {
 public:
  explicit JpegReader(Input& input) : ImageReader(input), session_(input) {
    jpeg_decompress_struct& state = session_.state;
    session_.run([&] {
      // Of the segments that are only named, the start is enough.
      constexpr unsigned kStart = 64;
      for (int app = 0; app < 16; ++app)
        jpeg_save_markers(&state, JPEG_APP0 + app, app == 1 || app == 2 ? UINT16_MAX : kStart);
      jpeg_save_markers(&state, JPEG_COM, 1);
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
    take_profile();
    for (jpeg_saved_marker_ptr marker = state.marker_list; marker != nullptr; marker = marker->next) {
      if (!take_marker(*marker)) list_marker(*marker);
      last_listed_ = marker;
    }
  }

  Raster read_samples() override {
    jpeg_decompress_struct& state = session_.state;
    // With Huffman's code every block takes a bit at least.
    constexpr size_t kMostPixelsInAByte = 8 * DCTSIZE2;
    if (!state.arith_code && !input_.holds(0, format_.pixels() / kMostPixelsInAByte / MAX_SAMP_FACTOR))
      throw truncation(input_.name(), "JPEG");
    if (state.arith_code) session_.require_end_marker();
    Raster raster(format_);
    session_.run([&] {
      jpeg_start_decompress(&state);
      while (state.output_scanline < state.output_height) {
        JSAMPROW row = raster.row_bytes(static_cast<int>(state.output_scanline));
        jpeg_read_scanlines(&state, &row, 1);
      }
      while (!jpeg_input_complete(&state)) jpeg_consume_input(&state);
    });
    if (session_.ran_out()) check_scans();
    for (auto* marker = last_listed_ ? last_listed_->next : state.marker_list; marker != nullptr; marker = marker->next)
      list_marker(*marker);
    list_trailer();
    return raster;
  }

 private:
  // Returns whether all that it says is used.
  bool take_marker(const jpeg_marker_struct& marker) {
    constexpr auto kXmpPrefix = "http://ns.adobe.com/xap/1.0/\0"sv;
    constexpr auto kMultiPicturePrefix = "MPF\0"sv;
    constexpr size_t kJfifSize = 14;  // Without a thumbnail.
    const Bytes data(marker.data, marker.data_length);
    const std::string_view text = text_of(data);
    if (text.starts_with(kExifPrefix)) return set_exif(input_.context(), metadata_, data);
    if (text.starts_with(kXmpPrefix) && !metadata_.contains(kXmpTag) && marker.data_length == marker.original_length) {
      const std::string_view packet = text.substr(kXmpPrefix.size());
      const std::string kept = without_pointers(packet);
      if (kept != packet) leftovers_.add("what its XMP says of a video, a gain map or more XMP in the file");
      set_block(metadata_, kXmpTag, bytes_of(kept));
      return true;
    }
    if (text.starts_with(kMultiPicturePrefix)) check_other_pictures(data.subspan(kMultiPicturePrefix.size()));
    return (text.starts_with("ICC_PROFILE") && metadata_.contains(kProfileTag)) ||
           (marker.marker == JPEG_APP0 && text.starts_with("JFIF") && text.size() <= kJfifSize) ||
           (marker.marker == JPEG_APP0 + 14 && text.starts_with("Adobe"));
  }

  void list_marker(const jpeg_marker_struct& marker) {
    leftovers_.add(marker.marker == JPEG_COM ? "a comment"
                                             : concat("an APP", marker.marker - JPEG_APP0, " segment",
                                                      label_of({marker.data, marker.data_length})));
  }

  void list_trailer() {
    const uint64_t end = std::min(session_.position(), input_.size());
    const Blob start = input_.bytes_at(end, std::min<uint64_t>(input_.size() - end, 64));
    const bool is_video = text_of(start).find("ftyp") != std::string_view::npos;
    leftovers_.add_bytes(input_.size() - end, is_video ? "of video after the end marker" : "after the end marker");
  }

  // Without its end marker, a file may have been cut between two scans.
  void check_scans() const {
    const jpeg_decompress_struct& state = session_.state;
    bool is_whole = true;
    for (int c = 0; c < state.num_components; ++c) {
      if (state.comp_info[c].quant_table == nullptr) throw truncation(input_.name(), "JPEG");
      if (state.progressive_mode) is_whole &= std::ranges::count(state.coef_bits[c], 0) == DCTSIZE2;
    }
    input_.note(is_whole ? "the end marker is missing, after a whole scan"
                         : "the file ends after a whole scan, and lacks the later ones that would refine the picture");
  }

  void take_profile() {
    JOCTET* profile = nullptr;
    unsigned size = 0;
    session_.run([&] { jpeg_read_icc_profile(&session_.state, &profile, &size); });
    const std::unique_ptr<JOCTET, decltype(&std::free)> owner(profile, std::free);
    set_block(metadata_, kProfileTag, {profile, size});
  }

  // CIPA's Multi-Picture Format serves for previews and gain maps, but also for stereo pairs.
  void check_other_pictures(Bytes index) {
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
      if (kind != kPreview) leftovers_.add("a second image that it holds, such as a gain map");
    }
  }

  JpegSession session_;
  jpeg_saved_marker_ptr last_listed_ = nullptr;
};

}  // namespace

std::unique_ptr<ImageReader> open_jpeg(Input& input) { return std::make_unique<JpegReader>(input); }

}  // namespace gfcapps::files
