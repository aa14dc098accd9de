#include "base/buffer_pool.h"

#include <cstdint>
#include <new>

#if __has_include(<sys/mman.h>)
#include <sys/mman.h>
#endif
// Without the sanitizer, its macros do nothing.
#if __has_include(<sanitizer/asan_interface.h>)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, size)
#define ASAN_UNPOISON_MEMORY_REGION(start, size)
#endif

namespace gfc {
namespace {

constexpr size_t kHugePage = size_t{2} << 20;
constexpr size_t kChunk = 16 * kHugePage;
constexpr size_t kMostKeptChunks = 1;
// The heap reuses smaller buffers well, and larger ones would leave too much of a chunk unused.
constexpr size_t kSmallest = size_t{64} << 10;
constexpr size_t kLargest = kChunk / 8;
constexpr size_t kCacheLine = 64;

// Only advice, so a refusal does not matter.
void prefer_huge_pages([[maybe_unused]] void* start, [[maybe_unused]] size_t size) {
#ifdef MADV_HUGEPAGE
  if (std::align(kHugePage, kHugePage, start, size) != nullptr)
    madvise(start, size / kHugePage * kHugePage, MADV_HUGEPAGE);
#endif
}

}  // namespace

void BufferPool::Return::operator()(void* buffer) const noexcept {
  if (pool == nullptr) return operator delete(buffer);
  const std::lock_guard lock(pool->mutex_);
  ASAN_POISON_MEMORY_REGION(static_cast<Idle*>(buffer) + 1, size - sizeof(Idle));
  --pool->lent_;
  pool->idle_ = new (buffer) Idle{pool->idle_, size};
}

void BufferPool::FreeChunk::operator()(std::byte* chunk) const noexcept {
  operator delete (chunk, std::align_val_t{kHugePage});
}

BufferPool::Buffer BufferPool::take(BufferPool* pool, size_t size) {
  if (pool != nullptr && size >= kSmallest && size <= kLargest) {
    Buffer buffer = pool->reuse_or_cut((size / kCacheLine + 1) * kCacheLine);
    ASAN_UNPOISON_MEMORY_REGION(buffer.get(), size);
    return buffer;
  }
  Buffer buffer(operator new(size), {});
  if (size > kLargest) prefer_huge_pages(buffer.get(), size);
  return buffer;
}

BufferPool::Buffer BufferPool::reuse_or_cut(size_t size) {
  const std::lock_guard lock(mutex_);
  // The planes of one unit differ in their margins, and can take each other's place.
  for (Idle** link = &idle_; *link != nullptr; link = &(*link)->next) {
    Idle* const found = *link;
    if (found->size < size || found->size > size + size / 2) continue;
    *link = found->next;
    ++lent_;
    return {found, {this, found->size}};
  }
  if (room_ < size) {
    std::unique_ptr<std::byte, FreeChunk> chunk(
        static_cast<std::byte*>(operator new (kChunk, std::align_val_t{kHugePage})));
    prefer_huge_pages(chunk.get(), kChunk);
    ASAN_POISON_MEMORY_REGION(chunk.get(), kChunk);
    chunks_.push_back(std::move(chunk));
    room_ = kChunk;
  }
  std::byte* const start = chunks_.back().get() + (kChunk - room_);
  room_ -= size;
  ++lent_;
  return {start, {this, size}};
}

void BufferPool::trim() {
  if (lent_ > 0 || chunks_.size() <= kMostKeptChunks) return;
  chunks_.clear();
  idle_ = nullptr;
  room_ = 0;
}

}  // namespace gfc
