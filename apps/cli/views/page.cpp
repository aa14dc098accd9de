#include "views/page.h"

#include <page_template.h>
#include <zlib.h>

#include "base/files.h"
#include "common/text.h"

namespace gfcapps::cli {
namespace {

std::string as_html_text(std::string_view text) {
  std::string html;
  for (const char c : escaped(text))
    html += std::string_view("&<>\"'").find(c) == std::string_view::npos ? concat(c) : concat("&#", int{c}, ';');
  return html;
}

std::string base64(gfcpp::Bytes bytes) {
  constexpr char kDigits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (size_t i = 0; i < bytes.size(); i += 3) {
    const size_t count = std::min<size_t>(bytes.size() - i, 3);
    uint32_t group = 0;
    for (size_t j = 0; j < count; ++j) group |= uint32_t{bytes[i + j]} << (16 - 8 * j);
    for (size_t j = 0; j < 4; ++j) text += j <= count ? kDigits[group >> (18 - 6 * j) & 63] : '=';
  }
  return text;
}

std::string packed_text(const gfcpp::LightField& field) {
  std::vector<uint8_t> buffer;
  field.write_packed([&](gfcpp::Bytes data) { buffer.insert(buffer.end(), data.begin(), data.end()); });
  uLongf size = compressBound(buffer.size());
  std::vector<uint8_t> deflated(size);
  if (compress(deflated.data(), &size, buffer.data(), buffer.size()) != Z_OK) throw std::bad_alloc();
  return base64({deflated.data(), size});
}

// The Format of apps/web/light_field.js.
std::string format_as_json(const gfcpp::LightField& field) {
  const gfcpp::DescriptionRef description = field.description();
  const PictureFormat format = format_of(description);
  const bool premultiplied = files().fact(description, GFC_FILE_FACT_PREMULTIPLIED) != 0;
  const auto [column_x, column_y, row_x, row_y] = field.baselines();
  return concat(R"({"width": )", format.width, R"(, "height": )", format.height, R"(, "channels": )", format.channels(),
                R"(, "maxValue": )", format.max_value, R"(, "premultiplied": )", premultiplied ? "true" : "false",
                R"(, "rows": )", description.get(GFC_ROWS), R"(, "columns": )", description.get(GFC_COLUMNS),
                R"(, "baselines": [)",
                joined({shortest(column_x), shortest(column_y), shortest(row_x), shortest(row_y)}, ", "), "]}");
}

// In one pass, so that a value is never taken for a {{name}}.
std::string filled(std::string_view text, const std::map<std::string_view, std::string>& values) {
  std::string result;
  for (size_t open = text.find("{{"); open != std::string_view::npos; open = text.find("{{")) {
    const size_t close = text.find("}}", open);
    result += text.substr(0, open);
    result += values.at(text.substr(open + 2, close - open - 2));
    text.remove_prefix(close + 2);
  }
  return result += text;
}

}  // namespace

std::string make_page(const gfcpp::LightField& field, const std::string& title,
                      const std::map<int, std::string>& slabs) {
  std::string options;
  for (const auto& [slab, name] : slabs)
    options += concat("<option value=\"", slab, "\">", as_html_text(name), "</option>");
  return filled(kPageTemplate, {{"title", as_html_text(title)},
                                {"width", concat(field.description().get(GFC_WIDTH))},
                                {"height", concat(field.description().get(GFC_HEIGHT))},
                                {"slabs", options},
                                {"format", format_as_json(field)},
                                {"packed", packed_text(field)}});
}

}  // namespace gfcapps::cli
