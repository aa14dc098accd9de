#include "base/files.h"

#include <mutex>

#include "base/console.h"
#include "base/process.h"

namespace gfcapps::cli {
namespace {

std::mutex interrupt_mutex;  // Held from an interrupt to the end of the process.

}  // namespace

gfcpp::Files& files() {
  // Never destroyed: an interrupt may come while the process exits.
  static gfcpp::Files* const instance = [] {
    auto* created = new gfcpp::Files;
    created->set_note([](void*, const char* sentence) { tell(sentence); }, nullptr);
    return created;
  }();
  return *instance;
}

void clean_up_on_interrupt() {
  on_interrupt([] {
    interrupt_mutex.lock();
    files().abandon_outputs();
  });
}

void yield_to_interrupt() { const std::lock_guard lock(interrupt_mutex); }

Picture picture_of(const gfcpp::Image& image) {
  Picture picture(format_of(image.describe()));
  picture.format.type = GFC_SAMPLE_UNSIGNED;
  for (int y = 0; y < picture.format.height; ++y) image.get_row(y, picture.format.max_value, picture.row(y));
  return picture;
}

gfcpp::Image image_of(const Picture& picture) {
  gfcpp::Image image(files(), make_description(picture.format));
  for (int y = 0; y < picture.format.height; ++y) image.set_row(y, picture.row(y));
  return image;
}

Picture read_picture(const gfcpp::Input& input, double float_step) {
  gfcpp::Importer importer(files());
  importer.set_float_step(float_step);
  importer.open_input(input);
  return picture_of(importer.read(0));
}

void write_picture(const Picture& picture, const std::string& path, gfc_file_type type) {
  gfcpp::Output output(files(), path);
  image_of(picture).write(output, type);
  output.commit();
}

}  // namespace gfcapps::cli
