// Times the renderer on a file of the vq mode, and on the same views held raw. One thread, in CPU time.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <fstream>
#include <iterator>
#include <random>

#include "render/camera.h"
#include "render/rays.h"

namespace {

using gfc::render::LightField;
using File = std::vector<uint8_t>;

constexpr int kRaysAcross = 512;

LightField load(const File& file) {
  const std::unique_ptr<gfc_decoder, decltype(&gfc_decoder_destroy)> decoder(gfc_decoder_create(), gfc_decoder_destroy);
  gfc_light_field* field = nullptr;
  if (gfc_decoder_open_memory(decoder.get(), file.data(), file.size()) != GFC_OK ||
      gfc_decoder_next_unit(decoder.get()) != GFC_OK || gfc_decoder_load_light_field(decoder.get(), &field) != GFC_OK)
    throw std::invalid_argument(gfc_decoder_error(decoder.get()));
  const std::unique_ptr<gfc_light_field> owner(field);
  if (field->packed.empty() || field->view_counts[0] == 0)
    throw std::invalid_argument("the file must be of the vq mode, with views in its first slab");
  return *field;
}

// As a file of another mode would be held.
LightField unpacked(LightField field) {
  for (const gfc::packed::View& view : std::exchange(field.packed, {}))
    field.raw.emplace_back(gfc::packed::unpack(view, field.description.format));
  std::ranges::fill(field.backgrounds, std::nullopt);
  return field;
}

// `draw` gets a light field and a viewpoint. The two take turns at each of several, and the best time of each counts.
template <class Draw>
void compare(const char* name, const LightField& packed, const LightField& raw, Draw draw) {
  constexpr int kTurns = 7;
  constexpr int kFrames = 4;
  const gfc::Grid& grid = packed.description.grid;
  double packed_time = 0;
  double raw_time = 0;
  for (int frame = 0; frame < kFrames; ++frame) {
    const auto time = [&](const LightField& field) {
      const std::clock_t start = std::clock();
      draw(field, (grid.columns - 1) * (frame + 0.4) / kFrames,
           (grid.rows - 1) * (3 * frame % kFrames + 0.6) / kFrames);
      return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
    };
    std::array<double, 2> best{INFINITY, INFINITY};
    for (int turn = 0; turn < kTurns; ++turn) best = {std::min(best[0], time(packed)), std::min(best[1], time(raw))};
    packed_time += best[0] / kFrames;
    raw_time += best[1] / kFrames;
  }
  std::printf("%-18s packed %7.1f fps, raw %7.1f fps, %.2f times the time\n", name, 1 / packed_time, 1 / raw_time,
              packed_time / raw_time);
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 2) throw std::invalid_argument("usage: time_rendering FILE.gfc");
  std::ifstream input(argv[1], std::ios::binary);
  if (!input) throw std::invalid_argument(std::string(argv[1]) + " cannot be read");
  const LightField packed = load(File(std::istreambuf_iterator(input), {}));
  const LightField raw = unpacked(packed);

  const gfc::ImageFormat& format = packed.description.format;
  const int width = format.width;
  const int height = format.height;
  std::vector<uint16_t> picture(static_cast<size_t>(width) * height * format.channels());
  for (const auto& [name, aperture] : {std::pair("pinhole", 0.0), {"aperture 2", 2.0}}) {
    compare(name, packed, raw, [&, radius = aperture](const LightField& field, double u, double v) {
      render_rows(field, {0, u, v, 0.7, radius}, {0, height}, picture.data());
    });
  }

  // A camera behind the plane of the grid, whose rays cross it over one step.
  std::vector<float> rays(4 * kRaysAcross);
  std::vector<float> samples(4 * kRaysAcross);
  compare("512x512 rays", packed, raw, [&](const LightField& field, double u, double v) {
    for (int y = 0; y < kRaysAcross; ++y) {
      for (int x = 0; x < kRaysAcross; ++x) {
        const double across = (x + 0.5) / kRaysAcross;
        const double down = (y + 0.5) / kRaysAcross;
        std::ranges::copy(std::array{u + across - 0.5, v + down - 0.5, across * width, down * height}, &rays[4 * x]);
      }
      sample_rays(field, 0, rays, samples.data());
    }
  });

  // As many, from anywhere to anywhere, as the later bounces of a path tracer are.
  const gfc::Grid& grid = packed.description.grid;
  const std::array<int, 4> sizes{grid.columns, grid.rows, width, height};
  std::minstd_rand random;  // NOLINT(bugprone-random-generator-seed): every run has the same rays.
  rays.resize(rays.size() * kRaysAcross);
  samples.resize(rays.size());
  for (size_t i = 0; i < rays.size(); ++i)
    rays[i] = std::uniform_real_distribution<float>(0, static_cast<float>(sizes[i % 4] - 1))(random);
  compare("scattered rays", packed, raw,
          [&](const LightField& field, double, double) { sample_rays(field, 0, rays, samples.data()); });
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
