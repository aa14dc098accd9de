#include <cmath>

#include "api/frame_list.h"
#include "common/paths.h"
#include "views/transfer.h"
#include "views/view_cache.h"

using namespace gfcapps;
using namespace gfcapps::files;

struct gfc_importer {  // NOLINT(readability-identifier-naming): the C API names it.
  Context& context() const { return files->context; }

  const ImageSet& opened() const {
    require(views.has_value(), "the importer is not open");
    return *views;
  }

  void check_unopened() const { require(!views, "the importer is open already"); }

  void check_present(uint32_t position) const {
    if (!std::ranges::binary_search(opened().layout().present, position))
      throw UsageError(name, " has no view at position ", position);
  }

  void open(const std::string& path, ViewFiles found) {
    name = path;
    views.emplace(context(), std::move(found), float_step);
    if (!holds_others) report_others(context(), views->files().inventory, nullptr);
  }

  void open(std::shared_ptr<Input> image) {
    name = image->name();
    views.emplace(std::move(image), float_step);
  }

  const Inventory* inventory_of_maps() const { return maps == nullptr ? nullptr : &maps->opened().files().inventory; }

  void prepare() {
    opened();
    if (!cache) cache.emplace(*views, context());
    if (maps != nullptr) maps->prepare();
  }

  gfc_files* files;
  GridHints hints = {};
  double float_step = 0;
  bool holds_others = false;
  std::string name = {};  // For messages.
  std::optional<ImageSet> views = {};
  std::optional<ViewCache> cache = {};
  std::shared_ptr<const Raster> banded = {};
  gfc_importer* maps = nullptr;
  std::map<uint32_t, uint32_t> map_of_view = {};
};

gfc_result gfc_importer_create(gfc_files* files, gfc_importer** importer) {
  return create(files, importer, [&] { return new gfc_importer{files}; });
}

void gfc_importer_destroy(gfc_importer* importer) { delete importer; }

gfc_result gfc_importer_set_grid(gfc_importer* importer, int rows, int columns, gfc_name_order order) {
  return guarded(importer, [&] {
    importer->check_unopened();
    importer->hints = checked_hints(rows, columns, order);
  });
}

gfc_result gfc_importer_copy_grid(gfc_importer* importer, const gfc_importer* other) {
  return guarded(importer, [&] {
    importer->check_unopened();
    importer->hints = given(other)->opened().files().settled;
  });
}

gfc_result gfc_importer_set_float_step(gfc_importer* importer, double step) {
  return guarded(importer, [&] {
    importer->check_unopened();
    require(std::isfinite(step) && step >= 0, "the step must be a finite number of 0 or more");
    importer->float_step = step;
  });
}

gfc_result gfc_importer_hold_others(gfc_importer* importer) {
  return guarded(importer, [&] {
    importer->check_unopened();
    importer->holds_others = true;
  });
}

gfc_result gfc_importer_open(gfc_importer* importer, const char* const* paths, size_t count) {
  return guarded(importer, [&] {
    importer->check_unopened();
    const Names inputs = checked_paths(paths, count);
    const auto file = std::ranges::find_if_not(inputs, is_folder);
    const bool has_files = file != inputs.end();
    if (has_files && count == 1) return importer->open(std::make_shared<Input>(importer->context(), *file));
    if (has_files && std::ranges::any_of(inputs, is_folder))
      throw UsageError(*file, " is no folder; give one image, or folders of views");
    importer->open(inputs[0], (has_files ? arrange_views : find_views)(importer->context(), inputs, importer->hints,
                                                                       importer->float_step));
  });
}

gfc_result gfc_importer_open_input(gfc_importer* importer, gfc_input* input) {
  return guarded(importer, [&] {
    importer->check_unopened();
    importer->open(given(input)->source);
  });
}

gfc_result gfc_importer_open_frame(gfc_importer* importer, const gfc_frame_list* list, size_t frame) {
  return guarded(importer, [&] {
    importer->check_unopened();
    const FrameList& frames = given(list)->opened();
    require(frames.has(frame), "the list has no such frame");
    importer->open(input_name(spelled(frames.root()), static_cast<int>(frame)), frames.files_of(frame));
  });
}

gfc_result gfc_importer_open_like(gfc_importer* importer, const char* folder, const gfc_importer* other) {
  return guarded(importer, [&] {
    importer->check_unopened();
    const ViewFiles& theirs = given(other)->opened().files();
    const std::string path = given(folder);
    const bool is_alike =
        importer->hints.is_empty() && !theirs.names.empty() && find_views_named(path, theirs.layout, theirs.names);
    importer->open(path, find_views(importer->context(), {path}, is_alike ? theirs.settled : importer->hints,
                                    importer->float_step));
  });
}

gfc_result gfc_importer_open_like_unit(gfc_importer* importer, const char* folder, const char* source,
                                       const gfc_description* unit) {
  return guarded(importer, [&] {
    importer->check_unopened();
    const std::string path = given(folder);
    const auto paths = packing_of(described(unit)) != GFC_PACKING_VIEWS
                           ? std::nullopt
                           : usable_paths(importer->context(), given(source), described(unit),
                                          layout_of(described(unit)), kPathsTag, 0);
    const ViewNames names =
        paths ? *paths : usable_names(importer->context(), given(source), described(unit), kNamesTag);
    std::optional<ViewFiles> found;
    if (importer->hints.is_empty()) found = find_views_named(path, layout_of(described(unit)), names);
    if (!found) found = find_views(importer->context(), {path}, importer->hints, importer->float_step);
    importer->open(path, std::move(*found));
  });
}

gfc_result gfc_importer_unpack(gfc_importer* importer, gfc_packing packing, int rows, int columns) {
  return guarded(importer, [&] {
    const ImageSet& views = importer->opened();
    require(packing >= GFC_PACKING_LENSLET && packing <= GFC_PACKING_QUILT,
            "only a lenslet image, a mosaic or a quilt can be unpacked");
    require((views.files().paths.empty() || views.files().frame) && !views.is_packed() && !importer->cache &&
                importer->maps == nullptr,
            "unpacking must follow the opening of one image");
    importer->views->unpack(packing, checked_grid(rows, columns));
  });
}

gfc_result gfc_importer_describe(const gfc_importer* importer, gfc_detail detail, gfc_description* description) {
  return guarded(importer, [&] {
    require(detail >= GFC_DETAIL_SHAPE && detail <= GFC_DETAIL_ALL, "the level of detail is unknown");
    importer->opened().write_description(detail, DescriptionEditor(given(description)));
  });
}

gfc_result gfc_importer_attach_depth(gfc_importer* importer, gfc_importer* maps, gfc_description* description) {
  return guarded(importer, [&] {
    require(given(maps) != importer && maps->maps == nullptr, "depth maps can have no depth attached to them");
    importer->map_of_view =
        maps->opened().attach_to(importer->opened(), maps->name, DescriptionEditor(given(description)));
    importer->maps = maps;
  });
}

gfc_result gfc_importer_report(const gfc_importer* importer) {
  return guarded(importer, [&] {
    report_others(importer->context(), importer->opened().files().inventory, importer->inventory_of_maps());
  });
}

gfc_result gfc_importer_add_side_files(const gfc_importer* importer, const char* output, gfc_description* description) {
  return guarded(importer, [&] {
    const DescriptionEditor editor(given(description));
    const Inventory& inventory = importer->opened().files().inventory;
    const Inventory* maps = importer->inventory_of_maps();
    importer->opened().store_whole_paths(editor);
    store_side_files(importer->context(), inventory, maps, given(output), editor);
    if (maps != nullptr)
      store_depth_folder(inventory.root, maps->root / importer->maps->opened().files().folder, editor);
  });
}

const char* gfc_importer_path(const gfc_importer* importer, uint32_t position) {
  if (!importer->views) return nullptr;
  const std::map<uint32_t, std::string>& paths = importer->views->files().paths;
  const auto found = paths.find(position);
  return found == paths.end() ? nullptr : found->second.c_str();
}

gfc_result gfc_importer_read(const gfc_importer* importer, uint32_t position, gfc_image** image) {
  return create(importer, image, [&] {
    importer->check_present(position);
    return new gfc_image{importer->files, importer->views->load(position)};
  });
}

int gfc_importer_pull(void* importer, uint32_t position, gfc_view* view) {
  auto* handle = static_cast<gfc_importer*>(importer);
  return guarded(handle, [&] {
    handle->check_present(position);
    handle->prepare();
    const gfcpp::PulledView pulled(given(view));
    // A picture that is taken in bands is asked for once for each.
    const bool is_band = std::cmp_less(gfcpp::PushedView(view).window().height, handle->views->format().height);
    const auto raster = handle->banded ? handle->banded : handle->cache->get(position);
    handle->banded = is_band ? raster : nullptr;
    fill_view(*raster, pulled);
    if (const auto map = handle->map_of_view.find(position); map != handle->map_of_view.end())
      fill_view(*handle->maps->cache->get(map->second), pulled, handle->views->format().channels());
  });
}

gfc_result gfc_importer_prepare(gfc_importer* importer) {
  return guarded(importer, [&] { importer->prepare(); });
}
