#include "base/files.h"

#include <csignal>
#include <mutex>
#include <system_error>
#include <thread>

#include "base/console.h"

namespace gfcapps::cli {
namespace {

std::mutex interrupt_mutex;  // Held from an interrupt to the end of the process.

// A thread rather than a handler, because walking a folder is not safe in a handler.
void await_interrupt(sigset_t signals) {
  int caught = 0;
  sigwait(&signals, &caught);
  const std::lock_guard lock(interrupt_mutex);
  files().abandon_outputs();
  pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
  std::raise(caught);
}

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
  sigset_t signals;
  sigemptyset(&signals);
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction current = {};
    sigaction(number, nullptr, &current);
    if (current.sa_handler != SIG_IGN) sigaddset(&signals, number);  // nohup keeps its effect.
  }
  sigset_t before;
  pthread_sigmask(SIG_BLOCK, &signals, &before);
  try {
    std::thread(await_interrupt, signals).detach();
  } catch (const std::system_error&) {
    // The work can do without the thread, but must stay open to interrupts.
    pthread_sigmask(SIG_SETMASK, &before, nullptr);
  }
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
