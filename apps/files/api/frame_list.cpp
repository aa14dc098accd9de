#include "api/frame_list.h"

using namespace gfcapps;
using namespace gfcapps::files;

namespace {

void check_unopened(const gfc_frame_list* list) { require(!list->frames, "the list is open already"); }

std::optional<Inventory> inventory_of(const gfc_frame_list* list) {
  return list == nullptr ? std::nullopt : std::optional(list->opened().inventory());
}

}  // namespace

gfc_result gfc_frame_list_create(gfc_files* files, gfc_frame_list** list) {
  return create(files, list, [&] { return new gfc_frame_list{files}; });
}

void gfc_frame_list_destroy(gfc_frame_list* list) { delete list; }

gfc_result gfc_frame_list_set_grid(gfc_frame_list* list, int rows, int columns, gfc_name_order order) {
  return guarded(list, [&] {
    check_unopened(list);
    list->settings.hints = checked_hints(rows, columns, order);
  });
}

gfc_result gfc_frame_list_set_rate(gfc_frame_list* list, uint32_t numerator, uint32_t denominator) {
  return guarded(list, [&] {
    check_unopened(list);
    require(numerator > 0 && denominator > 0, "a rate is above 0");
    list->settings.rate_numerator = numerator;
    list->settings.rate_denominator = denominator;
  });
}

gfc_result gfc_frame_list_open(gfc_frame_list* list, const char* const* paths, size_t count) {
  return guarded(list, [&] {
    check_unopened(list);
    list->frames.emplace(list->files->context, checked_paths(paths, count), list->settings);
  });
}

gfc_result gfc_frame_list_open_depth(gfc_frame_list* list, const char* const* paths, size_t count,
                                     const gfc_frame_list* colour) {
  return guarded(list, [&] {
    check_unopened(list);
    FrameList::Settings settings = list->settings;
    settings.wants_depth = true;
    if (colour != nullptr) settings.hints = colour->opened().settled();
    FrameList frames(list->files->context, checked_paths(paths, count), settings);
    if (colour != nullptr) frames.follow(colour->opened());
    list->frames.emplace(std::move(frames));
  });
}

size_t gfc_frame_list_count(const gfc_frame_list* list) { return list->frames ? list->frames->size() : 0; }

int gfc_frame_list_has(const gfc_frame_list* list, size_t frame) {
  return list->frames && list->frames->has(frame) ? 1 : 0;
}

int gfc_frame_list_holds_depth(const gfc_frame_list* list) {
  return list->frames && list->frames->holds_depth() ? 1 : 0;
}

gfc_result gfc_frame_list_report(const gfc_frame_list* list, const gfc_frame_list* depth) {
  return guarded(list, [&] {
    const std::optional<Inventory> maps = inventory_of(depth);
    report_others(list->files->context, list->opened().inventory(), maps ? &*maps : nullptr);
  });
}

gfc_result gfc_frame_list_add_side_files(const gfc_frame_list* list, const gfc_frame_list* depth, size_t frame,
                                         const char* output, gfc_description* description) {
  return guarded(list, [&] {
    const DescriptionEditor editor(given(description));
    if (depth != nullptr && depth->opened().has(frame))
      store_depth_folder(list->opened().root(), depth->opened().root(), editor);
    if (frame > 0) return;
    const std::optional<Inventory> maps = inventory_of(depth);
    store_side_files(list->files->context, list->opened().inventory(), maps ? &*maps : nullptr, given(output), editor);
  });
}
