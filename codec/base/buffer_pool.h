#pragma once

#include <cstddef>
#include <memory>
#include <mutex>
#include <vector>

namespace gfc {

// Memory for the planes that each view needs anew. Fresh memory costs a page fault for every 4 kB, which is a tenth of
// the time of decoding. So buffers are used again, and new ones are cut from huge pages where the system has them.
// Any thread may take and return buffers; the pool must outlast them.
class BufferPool {
 public:
  struct Return {
    void operator()(void* buffer) const noexcept;

    BufferPool* pool = nullptr;
    size_t size = 0;
  };
  using Buffer = std::unique_ptr<void, Return>;

  // The bytes are unset. With no pool they come from the heap.
  static Buffer take(BufferPool* pool, size_t size);

  // Unless a buffer is out, gives the memory back to the system if it is more than is worth keeping for the next unit.
  void trim();

 private:
  // Lies in the buffer itself, so that returning one allocates nothing.
  struct Idle {
    Idle* next;
    size_t size;
  };
  struct FreeChunk {
    void operator()(std::byte* chunk) const noexcept;
  };

  Buffer reuse_or_cut(size_t size);

  std::mutex mutex_;
  Idle* idle_ = nullptr;
  std::vector<std::unique_ptr<std::byte, FreeChunk>> chunks_;
  size_t lent_ = 0;
  size_t room_ = 0;  // At the end of the last chunk.
};

}  // namespace gfc
