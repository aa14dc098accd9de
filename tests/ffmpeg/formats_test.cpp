// Runs the table of pixel formats against modes in docs/ffmpeg.md, cell by cell.
#include <cmath>
#include <fstream>
#include <map>
#include <set>
#include <sstream>

#include "ffmpeg_test.h"

namespace {

Names split(const std::string& text, char separator) {
  Names parts;
  std::istringstream stream(text);
  for (std::string part; std::getline(stream, part, separator);) {
    const size_t start = part.find_first_not_of(" `");
    if (start != std::string::npos) parts.push_back(part.substr(start, part.find_last_not_of(" `") + 1 - start));
  }
  return parts;
}

struct Row {
  Names formats;
  std::map<std::string, bool> is_taken_by;
};

void PrintTo(const Row& row, std::ostream* stream) { *stream << row.formats.at(0); }

std::vector<Row> documented_rows() {
  std::ifstream page(GFC_PLUGIN_FOLDER "/../docs/ffmpeg.md");
  std::string line;
  while (std::getline(page, line) && !line.starts_with("| samples | pixel formats |")) {
  }
  const Names heading = split(line, '|');
  std::getline(page, line);
  std::vector<Row> rows;
  while (std::getline(page, line) && line.starts_with('|')) {
    const Names cells = split(line, '|');
    Row& row = rows.emplace_back(Row{split(cells.at(1), ' '), {}});
    for (size_t i = 2; i < heading.size(); ++i) {
      for (const std::string& mode : split(heading[i], ',')) row.is_taken_by[mode] = cells.at(i) == "yes";
    }
  }
  return rows;
}

std::string without_byte_order(const std::string& format) {
  return format.ends_with("le") || format.ends_with("be") ? format.substr(0, format.size() - 2) : format;
}

class FfmpegFormats : public FfmpegTest {
 protected:
  // What `ffmpeg -h encoder=gfc` lists after the label.
  std::string help_after(const std::string& label) const {
    const std::string help = succeed("ffmpeg -h encoder=gfc");
    return help.substr(help.find(label) + label.size());
  }
  Names supported() const { return split(split(help_after("pixel formats:"), '\n').at(0), ' '); }
};

TEST_F(FfmpegFormats, TableHasEveryFormatAndMode) {
  std::set<std::string> formats = {"grayf32", "gbrpf32", "gbrapf32"};
  for (const Row& row : documented_rows()) formats.insert(row.formats.begin(), row.formats.end());
  for (const std::string& format : supported()) EXPECT_THAT(formats, testing::Contains(without_byte_order(format)));

  const Names lines = split(help_after("  -mode "), '\n');
  const Row first = documented_rows().at(0);
  for (size_t i = 1; !lines.at(i).starts_with('-'); ++i) {
    const std::string mode = split(lines[i], ' ').at(0);
    EXPECT_TRUE(mode == "auto" || first.is_taken_by.contains(mode)) << mode;
  }
}

TEST_F(FfmpegFormats, FloatsReturnToTheBit) {
  std::string bytes;
  for (int i = 0; i < 8 * 6 * 16; ++i) bytes += static_cast<char>(i * i % 251);
  write("in.raw", bytes);
  for (const std::string format : {"grayf32", "gbrpf32", "gbrapf32"}) {
    succeed("ffmpeg -f rawvideo -s 8x2 -pix_fmt " + format + " -i in.raw a.gfc");
    succeed("ffmpeg -i a.gfc -f rawvideo out.raw");
    EXPECT_EQ(read("out.raw"), bytes) << format;
  }
}

class FfmpegFormatRow : public FfmpegFormats, public testing::WithParamInterface<Row> {
 protected:
  static constexpr gfcapps::PictureFormat kFormat = {23, 17, 3, true, 65535};
  static constexpr int kViews = 2;

  // FFmpeg cannot convert to these, so they get the bytes of a format that has as many, with the same bits in use.
  static std::string stand_in(const std::string& format) {
    static const std::map<std::string, std::string> kStandIns = {
        {"nv16", "yuv422p"},  {"nv20le", "yuv422p10le"}, {"nv20be", "yuv422p10be"}, {"y210le", "p210le"},
        {"y210be", "p210be"}, {"y212be", "p212be"},      {"ayuv64be", "rgba64be"}};
    const auto found = kStandIns.find(format);
    return found == kStandIns.end() ? format : found->second;
  }

  // Writes two views in that format, and returns the input options for them.
  std::string convert_views(const std::string& format) const {
    // An odd size tries the rounding of chroma planes, but packed 4:2:2 has no odd width.
    const int width = format.starts_with("y21") || format.ends_with("422") ? 22 : 23;
    // FFmpeg would copy alpha into the unused byte of rgb0.
    const char* alpha =
        format.starts_with('0') || format.ends_with("b0") || format.ends_with("r0") ? ",format=rgb24" : "";
    succeed(gfcapps::concat("ffmpeg -i %d.pam -vf crop=", width, ":17:0:0", alpha, " -pix_fmt ", stand_in(format),
                            " -f rawvideo in.raw"));
    return gfcapps::concat("-f rawvideo -s ", width, "x17 -pix_fmt ", format, " -i in.raw ");
  }

  // Every channel of every view, from 0 to 1, as the library decodes them.
  std::vector<double> samples_of(const std::string& name) const {
    const std::string file = read(name);
    gfcpp::Decoder decoder;
    decoder.open({reinterpret_cast<const uint8_t*>(file.data()), file.size()});
    decoder.next_unit();
    const gfcpp::DescriptionRef unit = decoder.description();
    const int channels = (unit.get(GFC_COLOUR_MODEL) == GFC_GREY ? 1 : 3) + unit.get(GFC_HAS_ALPHA);
    constexpr int kArea = kFormat.width * kFormat.height;
    std::vector<uint16_t> samples(kViews * channels * kArea);
    decoder.decode([&](uint32_t position, gfcpp::PushedView view) {
      for (int c = 0; c < channels; ++c)
        view.get_channel(c, &samples[(position * channels + c) * kArea], 1, kFormat.width);
    });
    std::vector<double> scaled(samples.begin(), samples.end());
    for (double& sample : scaled) sample /= unit.get(GFC_MAX_VALUE);
    return scaled;
  }

  static double mean_error(const std::vector<double>& first, const std::vector<double>& second) {
    double sum = 0;
    for (size_t i = 0; i < first.size(); ++i) sum += std::abs(first[i] - second.at(i));
    return sum / static_cast<double>(first.size());
  }

  // The command knows nothing of layouts, so it shows whether each channel went to its place.
  void expect_right_colours(const std::string& format) const {
    if (stand_in(format) != format || format.starts_with("gray") || format.starts_with("ya")) return;
    must("gfc decode lossless.gfc --view 0,0 -o view.png");
    const auto colours_of = [](const gfcapps::Picture& picture) {
      std::vector<double> colours(3 * 22 * kFormat.height);
      for (int i = 0; i < std::ssize(colours); ++i) {
        const int sample = picture.row(i / 66)[i % 66 / 3 * picture.format.channels() + i % 3];
        colours[i] = static_cast<double>(sample) / picture.format.max_value;
      }
      return colours;
    };
    EXPECT_LT(mean_error(colours_of(load("view.png")), colours_of(pattern(kFormat))), 0.1);
  }

  // One run of ffmpeg encodes in all modes, and one decodes them.
  void check(const std::string& format) const {
    const std::string ffmpeg = "ffmpeg -noauto_conversion_filters " + convert_views(format);
    const std::string encoder = gfcapps::concat(" -threads 1 -effort 1 -grid_cols ", kViews, ' ');
    std::string encode = ffmpeg + "-f framemd5 source.md5" + encoder + "-lossless 1 lossless.gfc";
    std::string inputs = "ffmpeg -i lossless.gfc";
    std::string outputs = " -map 0 -f framemd5 lossless.md5";
    Names modes;
    for (const auto& [mode, is_taken] : GetParam().is_taken_by) {
      const bool is_bounded = mode == "exact" || mode == "fast";
      const char* quality = is_bounded ? " -max_error 1 " : mode == "vq" ? " -target_psnr 40 " : " -qp 10 ";
      const std::string output = gfcapps::concat(encoder, "-mode ", mode, quality, mode, ".gfc");
      if (!is_taken) {
        expect_failure(ffmpeg + output, " mode ");
        continue;
      }
      modes.push_back(mode);
      encode += output;
      inputs += gfcapps::concat(" -i ", mode, ".gfc");
      outputs += gfcapps::concat(" -map ", modes.size(), " -f rawvideo ", mode, ".raw");
    }
    succeed(encode + '\n' + inputs + outputs + " -map 0 -f rawvideo lossless.raw");
    if (format == "pal8") succeed("ffmpeg " + convert_views(format) + "-pix_fmt rgb24 -f framemd5 source.md5");

    EXPECT_EQ(read("lossless.md5"), read("source.md5"));
    expect_right_colours(format);
    const std::vector<double> original = samples_of("lossless.gfc");
    for (const std::string& mode : modes) {
      EXPECT_LT(mean_error(samples_of(mode + ".gfc"), original), 0.01) << mode;
      EXPECT_EQ(read(mode + ".raw").size(), read("lossless.raw").size()) << mode;
    }
  }
};

TEST_P(FfmpegFormatRow, IsCodedAsItComesOrRefused) {
  for (int view = 0; view < kViews; ++view) save(gfcapps::concat(view, ".pam"), pattern(kFormat, view));
  int tried = 0;
  for (const std::string& format : supported()) {
    if (std::ranges::count(GetParam().formats, without_byte_order(format)) == 0) continue;
    SCOPED_TRACE(format);
    EXPECT_NO_THROW(check(format));
    ++tried;
  }
  EXPECT_GT(tried, 0);
}

INSTANTIATE_TEST_SUITE_P(Documented, FfmpegFormatRow, testing::ValuesIn(documented_rows()));

}  // namespace
