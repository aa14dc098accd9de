#include "api/handles.h"
#include "views/destination.h"

using namespace gfcapps;
using namespace gfcapps::files;

struct gfc_exporter {  // NOLINT(readability-identifier-naming): the C API names it.
  const Destination& started() const {
    require(destination.has_value(), "the exporter has had no unit");
    return *destination;
  }

  // Once a step has failed, the files may lack something, so no other may follow.
  template <class Step>
  void advance(bool is_in_unit, const Step& step) {
    if (has_ended) throw UsageError(path, ": the exporter has failed, or has been committed");
    require(started().is_in_unit() == is_in_unit,
            is_in_unit ? "no unit has been started" : "the last unit has not been ended");
    has_ended = true;
    step(*destination);
    has_ended = false;
  }

  gfc_files* files;
  std::string path;
  std::string source;
  Destination::Settings settings = {};
  std::optional<Destination> destination = {};
  bool has_ended = false;
};

gfc_result gfc_exporter_create(gfc_files* files, const char* path, const char* source, gfc_exporter** exporter) {
  return create(files, exporter, [&] {
    refuse_to_replace(given(source), given(path));
    return new gfc_exporter{files, path, source};
  });
}

void gfc_exporter_destroy(gfc_exporter* exporter) { delete exporter; }

gfc_result gfc_exporter_set(gfc_exporter* exporter, gfc_exporter_option option, int value) {
  return guarded(exporter, [&] {
    require(!exporter->destination, "options come before the first unit");
    Destination::Settings& settings = exporter->settings;
    const auto set_flag = [&](bool& flag) {
      require(value == 0 || value == 1, "the option takes 0 or 1");
      flag = value == 1;
    };
    switch (option) {
      case GFC_EXPORTER_TYPE:
        settings.type = wanted_type(value);
        return;
      case GFC_EXPORTER_PACKING:
        require(gfc_packing_name(static_cast<gfc_packing>(value)) != nullptr, "the packing is unknown");
        settings.packing = static_cast<gfc_packing>(value);
        return;
      case GFC_EXPORTER_ATTACHED_DEPTH:
        return set_flag(settings.is_attached_depth);
      case GFC_EXPORTER_ONE_SLAB:
        return set_flag(settings.is_one_slab);
      case GFC_EXPORTER_SEQUENCE:
        return set_flag(settings.is_sequence);
      case GFC_EXPORTER_STREAM:
        return set_flag(settings.may_stream);
      case GFC_EXPORTER_DEPTH_IN_PLACE:
        return set_flag(settings.is_in_place);
      case GFC_EXPORTER_SIDE_FILES:
        return set_flag(settings.writes_side_files);
    }
    throw UsageError("the option is unknown");
  });
}

gfc_result gfc_exporter_set_region(gfc_exporter* exporter, uint32_t x, uint32_t y, uint32_t width, uint32_t height) {
  return guarded(exporter, [&] {
    require(!exporter->destination, "options come before the first unit");
    require((width == 0) == (height == 0), "the region is empty");
    exporter->settings.region = width == 0 ? std::nullopt : std::optional(gfcpp::Region{x, y, width, height});
  });
}

gfc_result gfc_exporter_start_unit(gfc_exporter* exporter, const gfc_description* description, int frame,
                                   const uint32_t* positions, size_t count) {
  return guarded(exporter, [&] {
    const gfcpp::DescriptionRef unit = described(description);
    const std::vector<uint32_t> present = layout_of(unit).present;
    std::vector<uint32_t> chosen = count == 0 ? present : std::vector(given(positions), positions + count);
    require(!chosen.empty() && std::ranges::is_sorted(chosen) && std::ranges::includes(present, chosen),
            "the positions must rise, and be those of present views");
    require(frame >= 0, "frames are counted from 0");
    require(!exporter->destination || exporter->settings.is_sequence, "a second unit needs GFC_EXPORTER_SEQUENCE");
    if (!exporter->destination)
      exporter->destination.emplace(exporter->files->context, exporter->path, exporter->source, exporter->settings);
    exporter->advance(false, [&](Destination& files) { files.start_unit(unit, frame, std::move(chosen)); });
  });
}

int gfc_exporter_push(void* exporter, uint32_t position, const gfc_view* view) {
  auto* handle = static_cast<gfc_exporter*>(exporter);
  return guarded(handle, [&] {
    handle->advance(true, [&](Destination& files) { files.take(position, gfcpp::PushedView(given(view))); });
  });
}

gfc_result gfc_exporter_push_image(gfc_exporter* exporter, uint32_t position, const gfc_image* image) {
  return guarded(exporter, [&] {
    exporter->advance(true, [&](Destination& files) { files.take(position, Rows::borrowing(given(image)->raster)); });
  });
}

gfc_result gfc_exporter_end_unit(gfc_exporter* exporter) {
  return guarded(exporter, [&] { exporter->advance(true, [](Destination& files) { files.end_unit(); }); });
}

gfc_result gfc_exporter_finish(gfc_exporter* exporter) {
  return guarded(exporter, [&] { exporter->advance(false, [](Destination& files) { files.finish(); }); });
}

gfc_result gfc_exporter_commit(gfc_exporter* exporter) {
  return guarded(exporter, [&] {
    exporter->advance(false, [](Destination& files) { files.commit(); });
    exporter->has_ended = true;
  });
}

gfc_result gfc_exporters_collide(const gfc_exporter* exporter, const gfc_exporter* other, int* collide) {
  return guarded(exporter,
                 [&] { *given(collide) = exporter->started().shares_a_file_with(given(other)->started()) ? 1 : 0; });
}
