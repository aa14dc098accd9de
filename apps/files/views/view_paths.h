// The paths of views in folders of any shape, as those of a sequence are: see "Paths" in spec/metadata.md.
#pragma once

#include "views/view_names.h"

namespace gfcapps::files {

constexpr char kPathsTag[] = "path";
constexpr char kDepthPathsTag[] = "dpat";
constexpr char kFrameNumberTag[] = "fnum";
// In a stored path, a run of these stands for the frame's number.
constexpr char kNumberMark = '\n';

// A frame's place in its sequence.
struct FrameLabel {
  int index = 0;
  std::string number;  // As its paths have it, without the zeros in front.
};

// The path that a frame's view has if none is stored. `name` is empty if the frame is one image.
std::string default_path(int frame, const std::string& name);

// Whether it is printable and stays inside an output folder.
bool is_safe_path(std::string_view path);

// Stores nothing for the default paths. `layout` is that of the files: one view for a packed image.
void store_paths(Context& context, const ViewNames& paths, const Layout& layout, const FrameLabel& frame,
                 const char* tag, DescriptionEditor description);

// As they are stored, which may be too few, too many or unsafe. Without a `frame`, its number may show as "#".
std::vector<std::string> unpack_paths(const gfcpp::DescriptionRef& description, const Layout& layout, const char* tag,
                                      std::optional<int> frame);
// Nothing if none are stored, or if they are not safe to create, which a note about `file` then says.
std::optional<ViewNames> usable_paths(Context& context, const std::string& file,
                                      const gfcpp::DescriptionRef& description, const Layout& layout, const char* tag,
                                      int frame);

}  // namespace gfcapps::files
