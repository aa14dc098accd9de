// Room for large local variables, which cannot lie on the stack: musl gives a thread 128 kB.
#pragma once

#include <cstddef>
#include <memory>
#include <new>
#include <utility>

namespace gfc {

// While it lives, its thread's Scratch objects take turns in one block, at the price of moving a pointer. Without it,
// or if the block is full, each comes from the heap.
class ScratchSpace {
 public:
  ScratchSpace();
  ~ScratchSpace();
  ScratchSpace(const ScratchSpace&) = delete;
  ScratchSpace& operator=(const ScratchSpace&) = delete;

  class Room {
   public:
    static constexpr size_t kAlignment = 64;

    explicit Room(size_t size);
    ~Room();
    Room(const Room&) = delete;
    Room& operator=(const Room&) = delete;

    void* data() const { return data_; }

   private:
    ScratchSpace* space_;  // Null if the room is from the heap.
    std::byte* data_;
  };

 private:
  ScratchSpace* outer_;
  std::byte* block_ = nullptr;  // Once it is needed.
  size_t used_ = 0;
};

// Only for local variables and their members, since the last to be made must be the first to go. With no arguments, the
// value is left as uninitialised as a local one.
template <class T>
class Scratch {
 public:
  Scratch() : room_(sizeof(T)), value_(new (room_.data()) T) {}
  template <class... Arguments>
  explicit Scratch(Arguments&&... arguments)
      : room_(sizeof(T)), value_(new (room_.data()) T(std::forward<Arguments>(arguments)...)) {}
  ~Scratch() { std::destroy_at(value_); }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  T& operator*() const { return *value_; }
  T* operator->() const { return value_; }

 private:
  static_assert(alignof(T) <= ScratchSpace::Room::kAlignment);

  ScratchSpace::Room room_;
  T* value_;
};

}  // namespace gfc
