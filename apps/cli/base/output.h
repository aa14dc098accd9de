#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "base/bytes.h"
#include "base/temporary.h"

namespace cli {

// Throws if writing `output` would replace `input`.
void refuse_to_replace(const std::string& input, const std::string& output);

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
  explicit OutputFile(const std::string& path);

  Writer& writer() { return *writer_; }
  bool is_staged() const { return staging_.has_value(); }
  void commit();

 private:
  std::filesystem::path target_;
  std::optional<TemporaryFolder> staging_;
  std::optional<Writer> writer_;
};

// A folder whose files appear only at commit. If it exists, its other files stay.
class OutputFolder {
 public:
  explicit OutputFolder(const std::string& path);

  // Creates a file at a relative path. May be called from any thread.
  Writer create(const std::string& name);
  void commit();

 private:
  std::filesystem::path target_;
  bool existed_;
  TemporaryFolder staging_;
  std::vector<std::string> names_;
};

}  // namespace cli
