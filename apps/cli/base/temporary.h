#pragma once

#include <filesystem>
#include <mutex>
#include <string>
#include <vector>

namespace cli {

// Makes SIGINT, SIGTERM and SIGHUP remove every TemporaryFolder before they end the process.
// Must be called before any other thread starts.
void clean_up_on_interrupt();

// While the lock is held, an interrupt waits. Hold it to add to a temporary folder or to move things out of one.
[[nodiscard]] std::unique_lock<std::mutex> defer_interrupts();

// A hidden folder inside `parent`, removed with all that is still in it.
class TemporaryFolder {
 public:
  // `purpose` is the file that a failure names.
  TemporaryFolder(const std::filesystem::path& parent, const std::string& purpose);
  ~TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;

  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
  std::vector<char> reserve_;  // Given back for the removal, which needs memory when there may be none left.
};

}  // namespace cli
