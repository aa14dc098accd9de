// Through the C library of OpenEXR. Loading its C++ library would double the time that a program takes to start.
#include "image/exr.h"

#include "common/failure.h"

#ifdef GFC_HAS_OPENEXR
#include <openexr.h>

#include <cerrno>
#include <cstring>

namespace gfcapps::files {
namespace {

class ExrReader : public ImageReader {
 public:
  explicit ExrReader(Input& input) : ImageReader(input), size_(input.size()) {
    exr_context_initializer_t settings{};
    settings.size = sizeof settings;
    settings.user_data = this;
    settings.read_fn = read_bytes;
    settings.size_fn = [](exr_const_context_t, void* user) {
      return static_cast<int64_t>(static_cast<ExrReader*>(user)->size_);
    };
    settings.error_handler_fn = [](exr_const_context_t, exr_result_t, const char*) {};
    exr_context_t file = nullptr;
    check(exr_start_read(&file, "input", &settings));
    file_.reset(file);
    check(exr_get_data_window(file, 0, &window_));
    const int64_t width = int64_t{window_.max.x} - window_.min.x + 1;
    const int64_t height = int64_t{window_.max.y} - window_.min.y + 1;
    input.check_size(width, height);
    format_ = {.width = static_cast<int>(width), .height = static_cast<int>(height), .max_value = UINT16_MAX};
    read_storage();
    choose_channels();
    list_leftovers();
  }

  Raster read_samples() override {
    find_piece(0, 0);  // So that a file without data is not refused for lack of memory.
    Raster raster(format_);
    for (int64_t y = 0; y < format_.height; y += piece_height_) {
      for (int64_t x = 0; x < format_.width; x += piece_width_)
        read_piece(static_cast<int>(x), static_cast<int>(y), raster);
    }
    return raster;
  }

 private:
  struct Channel {
    std::string name;
    gfc_sample_type type;
  };

  struct Finish {
    void operator()(exr_context_t file) const { exr_finish(&file); }
  };

  static int64_t read_bytes(exr_const_context_t, void* user, void* data, uint64_t size, uint64_t offset,
                            exr_stream_error_func_ptr_t) {
    ExrReader& reader = *static_cast<ExrReader*>(user);
    try {
      return offset > reader.size_
                 ? 0
                 : static_cast<int64_t>(reader.input_.read(offset, {static_cast<uint8_t*>(data), size}));
    } catch (...) {
      return -1;
    }
  }

  void check(exr_result_t result) const {
    // The library also gives this code for data that ends early.
    if (result == EXR_ERR_OUT_OF_MEMORY && errno == ENOMEM) throw std::bad_alloc();
    if (result == EXR_ERR_OUT_OF_MEMORY) result = EXR_ERR_CORRUPT_CHUNK;
    if (result == EXR_ERR_FEATURE_NOT_IMPLEMENTED) refuse("this compression");
    if (result != EXR_ERR_SUCCESS)
      throw Failure(input_.name(), "bad or truncated OpenEXR: ", exr_get_default_error_message(result));
  }

  [[noreturn]] void refuse(const char* what) const {
    throw Failure(GFC_ERROR_UNSUPPORTED, input_.name(), "OpenEXR with ", what, " is not supported");
  }

  void read_storage() {
    exr_storage_t storage{};
    exr_compression_t compression{};
    check(exr_get_storage(file_.get(), 0, &storage));
    check(exr_get_compression(file_.get(), 0, &compression));
    if (storage != EXR_STORAGE_SCANLINE && storage != EXR_STORAGE_TILED) refuse("deep samples");
    if (compression >= EXR_COMPRESSION_DWAA) refuse("DWA compression");
    is_tiled_ = storage == EXR_STORAGE_TILED;
    piece_width_ = format_.width;
    check(is_tiled_ ? exr_get_tile_sizes(file_.get(), 0, 0, 0, &piece_width_, &piece_height_)
                    : exr_get_scanlines_per_chunk(file_.get(), 0, &piece_height_));
    input_.check_size(piece_width_, std::min(piece_height_, format_.height));
  }

  void list_channels() {
    const exr_attr_chlist_t* list = nullptr;
    check(exr_get_channels(file_.get(), 0, &list));
    for (const exr_attr_chlist_entry_t& entry : std::span(list->entries, list->num_channels)) {
      if (entry.x_sampling != 1 || entry.y_sampling != 1) refuse("subsampled channels");
      if (static_cast<size_t>(entry.pixel_type) >= std::size(kExrTypes)) refuse("an unknown type");
      channels_.push_back({entry.name.str, kExrTypes[entry.pixel_type]});
    }
    if (channels_.empty()) refuse("no channels");
    // All channels of a piece are unpacked, so each four count as a picture.
    input_.check_size(piece_width_, std::min(piece_height_, format_.height) * ((std::ssize(channels_) + 3) / 4));
  }

  // Colour, in any one layer; else grey; else the first four.
  void choose_channels() {
    list_channels();
    const auto find = [&](const std::string& name) { return std::ranges::find(channels_, name, &Channel::name); };
    const auto has = [&](const std::string& name) { return find(name) != channels_.end(); };
    for (const Channel& channel : channels_) {
      const std::string layer = channel.name.substr(0, channel.name.rfind('.') + 1);
      if (channel.name == layer + 'R' && (names_.empty() || layer.empty()) && has(layer + 'G') && has(layer + 'B'))
        names_ = {layer + 'R', layer + 'G', layer + 'B', layer + 'A'};
    }
    if (names_.empty() && has("Y") && !has("X")) names_ = usual_exr_names(2);
    if (names_.empty()) {
      for (const Channel& channel : std::span(channels_).first(std::min<size_t>(channels_.size(), 4)))
        names_.push_back(channel.name);
    }
    format_.type = find(names_[0])->type;
    std::erase_if(names_, [&](const std::string& name) {
      return !has(name) || (find(name)->type != GFC_SAMPLE_UINT32) != format_.is_float();
    });
    for (const Channel& channel : channels_) {
      if (std::ranges::count(names_, channel.name) == 0) {
        leftovers_.add("the channel " + escaped(channel.name));
      } else if (channel.type == GFC_SAMPLE_FLOAT32) {
        format_.type = channel.type;
      }
    }
    format_.colours = names_.size() < 3 ? 1 : 3;
    format_.has_alpha = names_.size() % 2 == 0;
    if (format_.has_alpha && names_.back().ends_with('A')) metadata_[kPremultipliedTag] = {1};
    if (names_ != usual_exr_names(names_.size()))
      set_block(metadata_, kChannelNamesTag, bytes_of(joined(names_, {"\0", 1})));
  }

  bool is_consumed(const exr_attribute_t& attribute) const {
    constexpr std::string_view kStructure[] = {"channels", "compression", "lineOrder", "type", "chunkCount", "version"};
    const std::string_view name = attribute.name;
    if (attribute.type == EXR_ATTR_BOX2I && (name == "dataWindow" || name == "displayWindow")) {
      const exr_attr_box2i_t& box = *attribute.box2i;
      return box.min.x == 0 && box.min.y == 0 && box.max.x == format_.width - 1 && box.max.y == format_.height - 1;
    }
    if (attribute.type == EXR_ATTR_FLOAT)
      return (name == "pixelAspectRatio" || name == "screenWindowWidth") && attribute.f == 1;
    if (attribute.type == EXR_ATTR_V2F)
      return name == "screenWindowCenter" && attribute.v2f->x == 0 && attribute.v2f->y == 0;
    if (attribute.type == EXR_ATTR_TILEDESC) return attribute.tiledesc->level_and_round % 16 == EXR_TILE_ONE_LEVEL;
    return std::ranges::count(kStructure, name) > 0;
  }

  void list_leftovers() {
    int32_t count = 0;
    check(exr_get_attribute_count(file_.get(), 0, &count));
    for (int i = 0; i < count; ++i) {
      const exr_attribute_t* attribute = nullptr;
      check(exr_get_attribute_by_index(file_.get(), 0, EXR_ATTR_LIST_FILE_ORDER, i, &attribute));
      if (!is_consumed(*attribute)) leftovers_.add("the attribute " + escaped(attribute->name));
    }
    check(exr_get_count(file_.get(), &count));
    for (int part = 1; part < count; ++part) leftovers_.add("a further part");
  }

  exr_chunk_info_t find_piece(int left, int top) const {
    exr_chunk_info_t chunk{};
    check(is_tiled_ ? exr_read_tile_chunk_info(file_.get(), 0, left / piece_width_, top / piece_height_, 0, 0, &chunk)
                    : exr_read_scanline_chunk_info(file_.get(), 0, window_.min.y + top, &chunk));
    const size_t width = std::min(piece_width_, format_.width - left);
    const int height = std::min(piece_height_, format_.height - top);
    uint64_t size = 0;
    for (const Channel& channel : channels_) size += width * height * gfc_sample_size(channel.type);
    if (chunk.unpacked_size != size || chunk.packed_size == 0 || chunk.packed_size > size ||
        (chunk.compression == EXR_COMPRESSION_NONE && chunk.packed_size != size))
      check(EXR_ERR_CORRUPT_CHUNK);
    if (!input_.holds(chunk.data_offset, chunk.packed_size)) throw truncation(input_.name(), "OpenEXR");
    return chunk;
  }

  Blob unpack(const exr_chunk_info_t& chunk) const {
    // A piece that compression would not shorten is stored as it is.
    if (chunk.packed_size == chunk.unpacked_size) return input_.bytes_at(chunk.data_offset, chunk.packed_size);
    exr_decode_pipeline_t pipeline{};
    const auto destroy = [&](exr_decode_pipeline_t* used) { exr_decoding_destroy(file_.get(), used); };
    const std::unique_ptr<exr_decode_pipeline_t, decltype(destroy)> guard(&pipeline, destroy);
    check(exr_decoding_initialize(file_.get(), 0, &chunk, &pipeline));
    check(exr_decoding_choose_default_routines(file_.get(), 0, &pipeline));
    pipeline.unpack_and_convert_fn = [](exr_decode_pipeline_t*) -> exr_result_t { return EXR_ERR_SUCCESS; };
    check(exr_decoding_run(file_.get(), 0, &pipeline));
    return blob_of({static_cast<const uint8_t*>(pipeline.unpacked_buffer), chunk.unpacked_size});
  }

  // Unpacked, a piece is rows, and each row is one channel after another.
  void read_piece(int left, int top, Raster& raster) const {
    Blob piece = unpack(find_piece(left, top));
    if (piece.empty()) throw truncation(input_.name(), "OpenEXR");
    const size_t width = std::min(piece_width_, format_.width - left);
    const int height = std::min(piece_height_, format_.height - top);
    uint8_t* bytes = piece.data();
    for (int y = top; y < top + height; ++y) {
      for (const Channel& channel : channels_) {
        const std::span row(bytes, width * gfc_sample_size(channel.type));
        store(channel, row, raster.row_bytes(y) + left * format_.pixel_size());
        bytes += row.size();
      }
    }
  }

  void store(const Channel& channel, std::span<uint8_t> row, uint8_t* place) const {
    const size_t index = std::ranges::find(names_, channel.name) - names_.begin();
    if (index == names_.size()) return;
    const int size = gfc_sample_size(channel.type);
    place += index * format_.sample_size();
    for (size_t at = 0; at < row.size(); at += size, place += format_.pixel_size()) {
      auto word = static_cast<uint32_t>(number_at(row, at, size, std::endian::little));
      const auto half = static_cast<uint16_t>(word);
      if (channel.type != format_.type)
        word = std::bit_cast<uint32_t>(static_cast<float>(gfc_sample_value(channel.type, word)));
      format_.sample_size() == 2 ? std::memcpy(place, &half, sizeof half) : std::memcpy(place, &word, sizeof word);
    }
  }

  uint64_t size_;
  std::unique_ptr<std::remove_pointer_t<exr_context_t>, Finish> file_;
  exr_attr_box2i_t window_{};
  bool is_tiled_ = false;
  int32_t piece_width_ = 0;
  int32_t piece_height_ = 0;
  std::vector<Channel> channels_;
  std::vector<std::string> names_;  // Of those that are taken.
};

}  // namespace

std::unique_ptr<ImageReader> open_exr(Input& input) { return std::make_unique<ExrReader>(input); }

}  // namespace gfcapps::files

#else

std::unique_ptr<gfcapps::files::ImageReader> gfcapps::files::open_exr(Input& input) {
  throw Failure(GFC_ERROR_UNSUPPORTED, input.name(), "this build has no OpenEXR; TIFF and .npy hold the same samples");
}

#endif
