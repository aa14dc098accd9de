// A thin C++20 wrapper of files.h, which documents every call. Handles free themselves. A failure throws
// gfcpp::FileError, or std::bad_alloc when memory has run out.
#pragma once

#include "gfc/files.h"
#include "gfc/gfc.hpp"

namespace gfcpp {

// Apart from Error, because its sentence names the file already.
class FileError : public std::runtime_error {
 public:
  FileError(gfc_result code, const char* sentence) : std::runtime_error(sentence), code_(code) {}
  gfc_result code() const { return code_; }

 private:
  gfc_result code_;
};

namespace detail {

inline void check(int result, const gfc_files* files) {
  if (result == GFC_ERROR_MEMORY) throw std::bad_alloc();
  if (result != GFC_OK) throw FileError(static_cast<gfc_result>(result), gfc_files_error(files));
}

inline std::vector<const char*> pointers_to(const std::vector<std::string>& texts) {
  std::vector<const char*> pointers;
  pointers.reserve(texts.size());
  for (const std::string& text : texts) pointers.push_back(text.c_str());
  return pointers;
}

// A handle that is made from a gfc_files.
template <class T, void (*Destroy)(T*)>
class FilesHandle {
 public:
  T* handle() const { return handle_.get(); }

 protected:
  template <class Create, class... Arguments>
  FilesHandle(gfc_files* files, Create create, Arguments... arguments) : files_(files) {
    T* created = nullptr;
    check(create(arguments..., &created));
    handle_.reset(created);
  }

  void check(int result) const { detail::check(result, files_); }

  gfc_files* files_;

 private:
  std::unique_ptr<T, void (*)(T*)> handle_{nullptr, Destroy};
};

}  // namespace detail

class Files {
 public:
  gfc_files* handle() const { return handle_.get(); }

  void set(gfc_decoder_option option, int64_t value) { check(gfc_files_set(handle(), option, value)); }
  int64_t get(gfc_decoder_option option) const { return gfc_files_get(handle(), option); }
  void set_note(gfc_note note, void* user) { gfc_files_set_note(handle(), note, user); }
  void abandon_outputs() { gfc_files_abandon_outputs(handle()); }

  void check_output(const std::string& input, const std::string& output) const {
    check(gfc_files_check_output(handle(), input.c_str(), output.c_str()));
  }
  void check_limits(const std::string& source, const DescriptionRef& unit) const {
    check(gfc_files_check_limits(handle(), source.c_str(), unit.handle()));
  }
  void check_colours(const std::string& source, const DescriptionRef& unit) const {
    check(gfc_files_check_colours(handle(), source.c_str(), unit.handle()));
  }

  gfc_file_type output_type(const std::string& path, gfc_file_type wanted) const {
    check(gfc_files_output_type(handle(), path.c_str(), wanted, &wanted));
    return wanted;
  }

  bool is_image_name(const std::string& path) const {
    int is_image = 0;
    check(gfc_files_is_image_name(handle(), path.c_str(), &is_image));
    return is_image != 0;
  }

  // Rows and columns.
  std::optional<std::pair<int, int>> quilt_tiles(const std::string& path) const {
    std::pair<int, int> tiles;
    check(gfc_files_quilt_tiles(handle(), path.c_str(), &tiles.first, &tiles.second));
    return tiles.first > 0 ? std::optional(tiles) : std::nullopt;
  }

  int fact(const DescriptionRef& unit, gfc_file_fact wanted) const {
    int value = 0;
    check(gfc_files_fact(handle(), unit.handle(), wanted, &value));
    return value;
  }

  std::vector<std::string> view_names(const std::string& source, const DescriptionRef& unit) const {
    return names_from(gfc_files_view_names, source.c_str(), unit.handle());
  }
  std::vector<std::string> stored_names(const DescriptionRef& unit) const {
    return names_from(gfc_files_stored_names, unit.handle());
  }

 private:
  template <class List, class... Arguments>
  std::vector<std::string> names_from(List list, Arguments... arguments) const {
    const gfc_take_name take = [](void* user, const char* name) {
      return detail::Relay().run([&] { static_cast<std::vector<std::string>*>(user)->emplace_back(name); });
    };
    std::vector<std::string> names;
    const gfc_result result = list(handle(), arguments..., take, &names);
    check(result == GFC_ERROR_CALLBACK ? GFC_ERROR_MEMORY : result);  // Nothing else can fail in `take`.
    return names;
  }

  void check(gfc_result result) const { detail::check(result, handle()); }

  detail::Handle<gfc_files, gfc_files_destroy> handle_{gfc_files_create()};
};

class Input : public detail::FilesHandle<gfc_input, gfc_input_destroy> {
 public:
  Input(const Files& files, const std::string& path)
      : FilesHandle(files.handle(), gfc_input_open, files.handle(), path.c_str()) {}

  size_t read(uint64_t offset, std::span<uint8_t> data) {
    size_t count = 0;
    check(gfc_input_read(handle(), offset, data.data(), data.size(), &count));
    return count;
  }
};

class Output : public detail::FilesHandle<gfc_output, gfc_output_destroy> {
 public:
  Output(const Files& files, const std::string& path)
      : FilesHandle(files.handle(), gfc_output_open, files.handle(), path.c_str()) {}

  void write(Bytes data) { check(gfc_output_write(handle(), data.data(), data.size())); }
  void commit() { check(gfc_output_commit(handle())); }
  bool is_staged() const { return gfc_output_is_staged(handle()) != 0; }
  const char* name() const { return gfc_output_name(handle()); }
};

class Image : public detail::FilesHandle<gfc_image, gfc_image_destroy> {
 public:
  Image(const Files& files, const DescriptionRef& format)
      : FilesHandle(files.handle(), gfc_image_create, files.handle(), format.handle()) {}
  Image(const Files& files, const DescriptionRef& unit, PushedView view)
      : FilesHandle(files.handle(), gfc_image_from_view, files.handle(), unit.handle(), view.handle()) {}

  Description describe() const {
    Description description;
    check(gfc_image_describe(handle(), description.handle()));
    return description;
  }

  void* samples() { return gfc_image_samples(handle()); }
  void get_row(int row, int max_value, uint16_t* into) const {
    check(gfc_image_get_row(handle(), row, max_value, into));
  }
  void set_row(int row, const uint16_t* from) { check(gfc_image_set_row(handle(), row, from)); }
  void to_view(PulledView view) const { check(gfc_image_to_view(handle(), view.handle())); }

  void turn_upright(int orientation) { check(gfc_image_turn_upright(handle(), orientation)); }
  void unmultiply() { gfc_image_unmultiply(handle()); }
  void convert_rendered(const DescriptionRef& unit) { check(gfc_image_convert_rendered(handle(), unit.handle())); }

  void write(Output& output, gfc_file_type type = GFC_FILE_AUTO,
             const DescriptionRef& metadata = DescriptionRef(nullptr)) const {
    check(gfc_image_write(handle(), output.handle(), type, metadata.handle()));
  }

 private:
  friend class Importer;
  Image(gfc_files* files, const gfc_importer* importer, uint32_t position)
      : FilesHandle(files, gfc_importer_read, importer, position) {}
};

class FrameList : public detail::FilesHandle<gfc_frame_list, gfc_frame_list_destroy> {
 public:
  explicit FrameList(const Files& files) : FilesHandle(files.handle(), gfc_frame_list_create, files.handle()) {}

  void set_grid(int rows, int columns, gfc_name_order order) {
    check(gfc_frame_list_set_grid(handle(), rows, columns, order));
  }
  void set_rate(uint32_t numerator, uint32_t denominator) {
    check(gfc_frame_list_set_rate(handle(), numerator, denominator));
  }

  void open(const std::vector<std::string>& paths) {
    check(gfc_frame_list_open(handle(), detail::pointers_to(paths).data(), paths.size()));
  }
  void open_depth(const std::vector<std::string>& paths, const FrameList* colour = nullptr) {
    check(gfc_frame_list_open_depth(handle(), detail::pointers_to(paths).data(), paths.size(),
                                    colour ? colour->handle() : nullptr));
  }
  void report(const FrameList* depth = nullptr) const {
    check(gfc_frame_list_report(handle(), depth ? depth->handle() : nullptr));
  }

  void add_side_files(const FrameList* depth, size_t frame, const std::string& output, Description& description) const {
    check(gfc_frame_list_add_side_files(handle(), depth ? depth->handle() : nullptr, frame, output.c_str(),
                                        description.handle()));
  }

  bool holds_depth() const { return gfc_frame_list_holds_depth(handle()) != 0; }
  size_t count() const { return gfc_frame_list_count(handle()); }
  bool has(size_t frame) const { return gfc_frame_list_has(handle(), frame) != 0; }
};

class Importer : public detail::FilesHandle<gfc_importer, gfc_importer_destroy> {
 public:
  explicit Importer(const Files& files) : FilesHandle(files.handle(), gfc_importer_create, files.handle()) {}

  void set_grid(int rows, int columns, gfc_name_order order) {
    check(gfc_importer_set_grid(handle(), rows, columns, order));
  }
  void copy_grid(const Importer& other) { check(gfc_importer_copy_grid(handle(), other.handle())); }
  void set_float_step(double step) { check(gfc_importer_set_float_step(handle(), step)); }
  void hold_others() { check(gfc_importer_hold_others(handle())); }

  void open(const std::vector<std::string>& paths) {
    check(gfc_importer_open(handle(), detail::pointers_to(paths).data(), paths.size()));
  }
  void open_frame(const FrameList& list, size_t frame) {
    check(gfc_importer_open_frame(handle(), list.handle(), frame));
  }
  void open_input(const Input& input) { check(gfc_importer_open_input(handle(), input.handle())); }
  void open_like(const std::string& folder, const Importer& other) {
    check(gfc_importer_open_like(handle(), folder.c_str(), other.handle()));
  }
  void open_like(const std::string& folder, const std::string& source, const DescriptionRef& unit) {
    check(gfc_importer_open_like_unit(handle(), folder.c_str(), source.c_str(), unit.handle()));
  }
  void unpack(gfc_packing packing, int rows, int columns) {
    check(gfc_importer_unpack(handle(), packing, rows, columns));
  }

  Description describe(gfc_detail level = GFC_DETAIL_ALL) const {
    Description description;
    check(gfc_importer_describe(handle(), level, description.handle()));
    return description;
  }
  void attach_depth(Importer& maps, Description& description) {
    check(gfc_importer_attach_depth(handle(), maps.handle(), description.handle()));
  }
  void report() const { check(gfc_importer_report(handle())); }
  void add_side_files(const std::string& output, Description& description) const {
    check(gfc_importer_add_side_files(handle(), output.c_str(), description.handle()));
  }
  const char* path(uint32_t position) const { return gfc_importer_path(handle(), position); }

  Image read(uint32_t position) const { return {files_, handle(), position}; }
  void pull(uint32_t position, PulledView view) { check(gfc_importer_pull(handle(), position, view.handle())); }
  void prepare() { check(gfc_importer_prepare(handle())); }
};

class Exporter : public detail::FilesHandle<gfc_exporter, gfc_exporter_destroy> {
 public:
  Exporter(const Files& files, const std::string& path, const std::string& source)
      : FilesHandle(files.handle(), gfc_exporter_create, files.handle(), path.c_str(), source.c_str()) {}

  void set(gfc_exporter_option option, int value) { check(gfc_exporter_set(handle(), option, value)); }
  void set_region(const Region& region) {
    check(gfc_exporter_set_region(handle(), region.x, region.y, region.width, region.height));
  }

  void start_unit(const DescriptionRef& unit, int frame = 0, std::span<const uint32_t> positions = {}) {
    check(gfc_exporter_start_unit(handle(), unit.handle(), frame, positions.data(), positions.size()));
  }
  void push(uint32_t position, PushedView view) { check(gfc_exporter_push(handle(), position, view.handle())); }
  void push(uint32_t position, const Image& image) {
    check(gfc_exporter_push_image(handle(), position, image.handle()));
  }
  void end_unit() { check(gfc_exporter_end_unit(handle())); }
  void finish() { check(gfc_exporter_finish(handle())); }
  void commit() { check(gfc_exporter_commit(handle())); }

  bool collides_with(const Exporter& other) const {
    int collide = 0;
    check(gfc_exporters_collide(handle(), other.handle(), &collide));
    return collide != 0;
  }
};

}  // namespace gfcpp
