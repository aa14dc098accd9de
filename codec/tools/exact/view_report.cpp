#include "tools/exact/view_report.h"

#include "tools/exact/view_header.h"

namespace gfc {
namespace {

std::string tool_names(const exact::ChannelHeader& channel, int max_value) {
  if (channel.max_symbol() == 0) return "constant";
  const exact::PlaneTools& tools = channel.tools;
  std::string names;
  for (const auto& [used, name] : {std::pair(tools.contours != exact::Contours::kNone, "contours"),
                                   {tools.holes, "holes"},
                                   {tools.palette, "palette"},
                                   {tools.quick, "quick"},
                                   {tools.repeats, "repeats"},
                                   {channel.max_symbol() < max_value, "table"},
                                   {tools.tolerance > 0, "tolerance"}}) {
    if (used) names.append(names.empty() ? "" : "+").append(name);
  }
  return names.empty() ? "prediction alone" : names;
}

}  // namespace

void report_exact_view(const std::string& name, ByteSpan bytes, const ImageFormat& format, Statistics& statistics) {
  FieldReader reader(bytes);
  const exact::ViewHeader header = exact::read_view_header(reader, format);
  const size_t coded = reader.rest().size();
  statistics["bytes/" + name] += static_cast<double>(coded);
  statistics["bytes/exact headers and tables"] += static_cast<double>(bytes.size() - coded);
  for (int c = 0; c < format.channels(); ++c) {
    statistics["exact tools for " + name + "/" + tool_names(header.channels[c], format.max_value)] +=
        static_cast<double>(format.channel_width(c)) * format.channel_height(c);
  }
}

}  // namespace gfc
