#pragma once

#include "api/handles.h"
#include "views/frame_list.h"

struct gfc_frame_list {  // NOLINT(readability-identifier-naming): the C API names it.
  const gfcapps::files::FrameList& opened() const {
    gfcapps::files::require(frames.has_value(), "the list is not open");
    return *frames;
  }

  gfc_files* files;
  gfcapps::files::FrameList::Settings settings = {};
  std::optional<gfcapps::files::FrameList> frames = {};
};

namespace gfcapps::files {

// Of the arguments that importers and lists share.

inline Grid checked_grid(int rows, int columns) {
  if (std::min(rows, columns) < 1 || std::max(rows, columns) > kMaxGridSide)
    throw UsageError("a grid has from 1 to ", kMaxGridSide, " rows and columns");
  return {rows, columns};
}

inline GridHints checked_hints(int rows, int columns, gfc_name_order order) {
  require(order >= GFC_ORDER_AUTO && order <= GFC_ORDER_COLUMN_FIRST, "the order of the numbers is unknown");
  GridHints hints;
  if (rows != 0 || columns != 0) hints.size = checked_grid(rows, columns);
  if (order != GFC_ORDER_AUTO) hints.column_first = order == GFC_ORDER_COLUMN_FIRST;
  return hints;
}

inline Names checked_paths(const char* const* paths, size_t count) {
  require(count > 0, "there is no path to open");
  Names inputs;
  for (const char* path : std::span(given(paths), count)) inputs.emplace_back(given(path));
  return inputs;
}

}  // namespace gfcapps::files
