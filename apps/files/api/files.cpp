// The gfc_files handle, inputs and outputs, and what a description says about its image files.
#include <new>

#include "api/handles.h"
#include "common/background.h"
#include "image/image_file.h"
#include "views/packing.h"
#include "views/quilt.h"
#include "views/side_files.h"
#include "views/transfer.h"
#include "views/view_metadata.h"
#include "views/view_paths.h"

using namespace gfcapps;
using namespace gfcapps::files;

gfc_result gfcapps::files::record_exception(gfc_files& files) noexcept {
  const auto keep = [&](gfc_result result, std::string sentence) {
    files.sentence = std::move(sentence);
    files.error = files.sentence.c_str();
    return result;
  };
  // The outer block also catches a sentence that finds no room.
  try {
    try {
      throw;
    } catch (const Failure& failure) {
      return keep(failure.code(), failure.what());
    } catch (const UsageError& error) {
      return keep(GFC_ERROR_ARGUMENT, error.what());
    } catch (const gfcpp::Error& error) {
      return keep(error.code(), error.what());
    } catch (const std::filesystem::filesystem_error& error) {
      return keep(GFC_ERROR_FILE, concat(error.path1().string(), ": ", error.code().message()));
    } catch (const std::bad_alloc&) {
      throw;
    } catch (const std::exception& error) {
      return keep(GFC_ERROR_INTERNAL, error.what());
    }
  } catch (...) {
    files.error = "out of memory";
    return GFC_ERROR_MEMORY;
  }
}

namespace {

void hand_over(const std::string& name, gfc_take_name take, void* user) {
  if (given(take)(user, name.c_str()) != 0) throw gfcpp::Error(GFC_ERROR_CALLBACK, "the callback stopped the names");
}

}  // namespace

gfc_files* gfc_files_create(void) {
  try {
    return new gfc_files;
  } catch (const std::bad_alloc&) {
    return nullptr;
  }
}

void gfc_files_destroy(gfc_files* files) { delete files; }

gfc_result gfc_files_set(gfc_files* files, gfc_decoder_option option, int64_t value) {
  return guarded(files, [&] {
    if (option == GFC_DECODER_THREADS) {
      require(value >= 0 && value <= kMaxThreads, "the number of threads is out of range");
      files->context.threads = static_cast<int>(value);
      return;
    }
    require(files->context.limits.contains(option), "the option is neither a limit nor the number of threads");
    require(value > 0 || (value == 0 && option == GFC_DECODER_MAX_TOTAL_MEMORY), "a limit must be above 0");
    files->context.limits[option] = value;
  });
}

int64_t gfc_files_get(const gfc_files* files, gfc_decoder_option option) {
  if (option == GFC_DECODER_THREADS) return files->context.threads;
  const auto limit = files->context.limits.find(option);
  return limit == files->context.limits.end() ? -1 : limit->second;
}

void gfc_files_set_note(gfc_files* files, gfc_note note, void* user) {
  files->context.on_note = note;
  files->context.note_user = user;
}

const char* gfc_files_error(const gfc_files* files) { return files->error; }

gfc_result gfc_input_open(gfc_files* files, const char* path, gfc_input** input) {
  return create(files, input, [&] {
    return new gfc_input{files, std::make_shared<Input>(files->context, given(path))};
  });
}

void gfc_input_destroy(gfc_input* input) { delete input; }

gfc_result gfc_input_read(gfc_input* input, uint64_t offset, void* data, size_t size, size_t* count) {
  return guarded(input, [&] {
    *given(count) = size == 0 ? 0 : input->source->read(offset, {static_cast<uint8_t*>(given(data)), size});
  });
}

gfc_result gfc_output_open(gfc_files* files, const char* path, gfc_output** output) {
  return create(files, output, [&] { return new gfc_output{files, {files->context, given(path)}}; });
}

void gfc_output_destroy(gfc_output* output) { delete output; }

int gfc_output_write(void* output, const void* data, size_t size) {
  auto* handle = static_cast<gfc_output*>(output);
  return guarded(handle, [&] {
    if (size > 0) handle->file.writer().write({static_cast<const uint8_t*>(given(data)), size});
  });
}

gfc_result gfc_output_commit(gfc_output* output) {
  return guarded(output, [&] { output->file.commit(); });
}

int gfc_output_is_staged(const gfc_output* output) { return output->file.is_staged() ? 1 : 0; }

const char* gfc_output_name(const gfc_output* output) { return output->file.name().c_str(); }

gfc_result gfc_files_check_output(gfc_files* files, const char* input, const char* output) {
  return guarded(files, [&] { refuse_to_replace(given(input), given(output)); });
}

void gfc_files_abandon_outputs(gfc_files* files) { abandon_outputs(files->context); }

gfc_result gfc_files_output_type(gfc_files* files, const char* path, gfc_file_type wanted, gfc_file_type* type) {
  return guarded(files, [&] { *given(type) = output_type(given(path), wanted_type(wanted), GFC_FILE_PNG); });
}

gfc_result gfc_files_is_image_name(gfc_files* files, const char* path, int* is_image) {
  return guarded(files, [&] { *given(is_image) = file_type_of(given(path)) || is_read_only_type(path) ? 1 : 0; });
}

const char* gfc_packing_name(gfc_packing packing) {
  constexpr const char* kNames[] = {"views", "lenslet", "mosaic", "quilt"};
  return static_cast<size_t>(packing) < std::size(kNames) ? kNames[packing] : nullptr;
}

gfc_result gfc_files_quilt_tiles(gfc_files* files, const char* path, int* rows, int* columns) {
  return guarded(files, [&] {
    const Grid tiles = quilt_tiles_of(given(path)).value_or(Grid{0, 0});
    *given(rows) = tiles.rows;
    *given(columns) = tiles.columns;
  });
}

gfc_result gfc_files_fact(gfc_files* files, const gfc_description* description, gfc_file_fact fact, int* value) {
  return guarded(files, [&] {
    const gfcpp::DescriptionRef unit = described(description);
    const auto block = [&](const char* tag) { return Metadata{{tag, blob_of(unit.metadata(tag))}}; };
    const int facts[] = {packing_of(unit), orientation_of(block(kOrientationTag)),
                         is_premultiplied(block(kPremultipliedTag)) ? 1 : 0,
                         unit.metadata(kDepthFolderTag).empty() ? 0 : 1, sheet_of(unit).tiles.rows};
    require(static_cast<size_t>(fact) < std::size(facts), "the fact is unknown");
    *given(value) = facts[fact];
  });
}

const char* gfc_files_tag_meaning(const char* tag) {
  if (tag == nullptr) return nullptr;
  if (std::string_view(tag) == kFrameNumberTag) return "frame's number";
  if (std::string_view(tag) == kDepthNamesTag || std::string_view(tag) == kDepthPathsTag) return "depth maps' names";
  if (std::string_view(tag) == "nord") return "values for no reading";
  if (std::string_view(tag) == kSideFilesTag) return "side files";
  if (std::string_view(tag) == kDepthFolderTag) return "depth maps' folder";
  return describe_tag(tag);
}

gfc_result gfc_files_view_names(gfc_files* files, const char* source, const gfc_description* description,
                                gfc_take_name take, void* user) {
  return guarded(files, [&] {
    for (const auto& entry : usable_names(files->context, given(source), described(description), kNamesTag))
      hand_over(entry.second, take, user);
  });
}

gfc_result gfc_files_stored_names(gfc_files* files, const gfc_description* description, gfc_take_name take,
                                  void* user) {
  return guarded(files, [&] {
    const gfcpp::DescriptionRef unit = described(description);
    std::vector<std::string> names = unpack_paths(unit, layout_of(unit), kPathsTag, std::nullopt);
    if (names.empty()) names = unpack_names(unit.metadata(kNamesTag), layout_of(unit));
    for (const std::string& name : names) hand_over(name, take, user);
  });
}

gfc_result gfc_files_check_limits(gfc_files* files, const char* source, const gfc_description* description) {
  return guarded(files, [&] {
    const gfcpp::DescriptionRef unit = described(description);
    const PictureFormat format = format_of(unit);
    uint64_t metadata = 0;
    for (const std::string& tag : unit.metadata_tags()) metadata += unit.metadata(tag.c_str()).size();
    files->context.check_size(given(source), format.width, format.height);
    files->context.check_metadata_size(source, metadata);
    files->context.check_total_pixels(source, format.pixels() * unit.view_count());
  });
}

gfc_result gfc_files_check_colours(gfc_files* files, const char* source, const gfc_description* description) {
  return guarded(files, [&] { check_colours(given(source), described(description)); });
}
