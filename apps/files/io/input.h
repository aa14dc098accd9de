#pragma once

#include <string>

#include "common/bytes.h"
#include "io/context.h"

namespace gfcapps::files {

// A file, or standard input for "-", read by position. What a pipe gives is kept, so that it can be read again.
class Input {
 public:
  Input(Context& context, const std::string& path);
  // Bytes in memory, with no file behind them.
  Input(Context& context, std::string name, Blob bytes)
      : context_(context), name_(std::move(name)), piped_(std::move(bytes)), pipe_ended_(true) {}
  ~Input();
  Input(const Input&) = delete;
  Input& operator=(const Input&) = delete;

  // For messages.
  const std::string& name() const { return name_; }
  Context& context() const { return context_; }
  // As the context's, about this file.
  void check_size(int64_t width, int64_t height) const { context_.check_size(name_, width, height); }
  void check_metadata_size(uint64_t size) const { context_.check_metadata_size(name_, size); }
  void note(const std::string& remark) const { context_.note_about(name_, remark); }

  // Returns how many bytes it read, fewer than asked for only at the end.
  size_t read(uint64_t offset, std::span<uint8_t> data);
  // Enough of the first bytes to tell the format.
  Blob signature();
  // Whether the input has all these bytes.
  bool holds(uint64_t offset, uint64_t size);
  // Empty unless it has them all.
  Blob bytes_at(uint64_t offset, uint64_t size);
  uint64_t size();

 private:
  size_t read_file(uint64_t offset, std::span<uint8_t> data) const;
  size_t read_pipe(uint64_t offset, std::span<uint8_t> data);

  Context& context_;
  std::string name_;
  int descriptor_ = -1;
  int64_t start_ = -1;  // Where the data starts in a file; negative for a pipe.
  Blob piped_;
  bool pipe_ended_ = false;
};

// Reads an input in order.
class InputStream {
 public:
  static constexpr int kEnd = -1;

  explicit InputStream(Input& input, uint64_t offset = 0) : input_(input), offset_(offset) {}

  const std::string& name() const { return input_.name(); }
  uint64_t position() const { return offset_ - buffered_.size(); }
  // The count of bytes from here to the end.
  uint64_t rest() { return std::max(input_.size(), position()) - position(); }
  int peek();
  int get();
  // Whether this many bytes are left.
  bool holds(uint64_t size) { return input_.holds(position(), size); }
  // Returns false if the input ends first.
  bool read(std::span<uint8_t> data);

 private:
  Input& input_;
  uint64_t offset_;  // Of the byte after the buffer.
  uint8_t buffer_[4096] = {};
  std::span<const uint8_t> buffered_;
};

}  // namespace gfcapps::files
