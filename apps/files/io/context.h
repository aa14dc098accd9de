#pragma once

#include <filesystem>
#include <map>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "common/failure.h"
#include "gfc/files.h"

namespace gfcapps::files {

// The settings and the state behind one gfc_files handle, which its worker threads share.
class Context {
 public:
  // Each throws a Failure that names the limit and the option that raises it. An empty picture is refused too.
  void check_size(const std::string& file, int64_t width, int64_t height) const;
  void check_total_pixels(const std::string& file, uint64_t count) const;
  void check_view_count(const std::string& file, uint64_t count) const;
  void check_metadata_size(const std::string& file, uint64_t size) const;

  // Under a limit on all memory, images are read and written one at a time, and none is kept for later.
  bool saves_memory() const { return limits.at(GFC_DECODER_MAX_TOTAL_MEMORY) > 0; }
  int threads_for_views() const { return saves_memory() ? 1 : threads; }

  // Tells the caller, unless it has been said before.
  void note(const std::string& sentence);
  // Likewise of a file. Of many whose remarks differ only in their counts of bytes, it names two.
  void note_about(const std::string& file, const std::string& remark);

  // Those of libgfc's decoder, with its defaults.
  std::map<gfc_decoder_option, int64_t> limits = {{GFC_DECODER_MAX_PIXELS, GFC_DEFAULT_MAX_PIXELS},
                                                  {GFC_DECODER_MAX_TOTAL_PIXELS, GFC_DEFAULT_MAX_TOTAL_PIXELS},
                                                  {GFC_DECODER_MAX_VIEWS, GFC_DEFAULT_MAX_VIEWS},
                                                  {GFC_DECODER_MAX_METADATA, GFC_DEFAULT_MAX_METADATA},
                                                  {GFC_DECODER_MAX_MEMORY, GFC_DEFAULT_MAX_MEMORY},
                                                  {GFC_DECODER_MAX_WORK, GFC_DEFAULT_MAX_WORK},
                                                  {GFC_DECODER_MAX_TOTAL_MEMORY, 0}};
  int threads = 0;
  gfc_note on_note = nullptr;
  void* note_user = nullptr;

  // The hidden folders of unfinished outputs. Hold the mutex to add to one, or to move things out of one.
  struct Unfinished {
    std::mutex mutex;
    std::vector<std::filesystem::path> folders;
    bool are_abandoned = false;
  } unfinished;

 private:
  std::mutex notes_mutex_;
  std::set<std::string> notes_;
  std::map<std::string, std::set<std::string>> files_of_remark_;
};

// The failure that errno describes.
Failure system_failure(const std::string& file);
Failure truncation(const std::string& file, const char* type);

}  // namespace gfcapps::files
