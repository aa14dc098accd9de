#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "common/bytes.h"
#include "io/context.h"

namespace gfcapps::files {

// Throws if writing `output` would replace `input`.
void refuse_to_replace(const std::string& input, const std::string& output);

// A hidden folder inside `parent`, removed with all that is still in it.
class StagingFolder {
 public:
  // `purpose` is the file that a failure names.
  StagingFolder(Context& context, const std::filesystem::path& parent, std::string purpose);
  ~StagingFolder();
  StagingFolder(const StagingFolder&) = delete;
  StagingFolder& operator=(const StagingFolder&) = delete;

  // Where the output lies until it is whole.
  std::filesystem::path output() const { return path_ / "output"; }
  // Keeps abandon_outputs waiting. Throws if that came first.
  [[nodiscard]] std::unique_lock<std::mutex> lock() const;

 private:
  Context::Unfinished& unfinished_;
  std::string purpose_;
  std::filesystem::path path_;
  std::vector<char> reserve_;  // Given back for the removal, which needs memory when there may be none left.
};

// Removes every staging folder of the context, and allows no new one.
void abandon_outputs(Context& context);

// Writes a file, or standard output for "-", with no buffer.
class Writer {
 public:
  // `name` is what messages call the file.
  Writer(const std::string& path, std::string name);
  ~Writer();
  Writer(const Writer&) = delete;
  Writer& operator=(const Writer&) = delete;

  const std::string& name() const { return name_; }
  void write(Bytes data);
  // Some file systems report a full disk only here.
  void close();

 private:
  std::string name_;
  int descriptor_;
};

// Gathers a header, and the rows of zeros that `fill` completes, into large writes.
void write_rows(Bytes header, int rows, size_t row_size, Writer& writer,
                const std::function<void(int row, uint8_t* bytes)>& fill);

// A file that appears, or replaces the one there, only at commit. Devices and pipes are written directly.
class OutputFile {
 public:
  OutputFile(Context& context, const std::string& path);

  Writer& writer() { return *writer_; }
  const std::string& name() const { return writer_->name(); }
  bool is_staged() const { return staging_.has_value(); }
  void commit();

 private:
  std::filesystem::path target_;
  std::optional<StagingFolder> staging_;
  std::optional<Writer> writer_;
};

// A folder whose files appear only at commit. If it exists, its other files stay.
class OutputFolder {
 public:
  // `makes_parents` lets it lie in folders that are yet to come.
  OutputFolder(Context& context, const std::string& path, bool makes_parents);

  // Creates a file at a relative path. May be called from any thread.
  Writer create(const std::string& name);
  void commit();

 private:
  std::filesystem::path target_;
  StagingFolder staging_;
  std::vector<std::string> names_;
};

}  // namespace gfcapps::files
