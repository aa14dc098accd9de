#include "base/scratch.h"

namespace gfc {
namespace {

// The deepest search takes about half of it. Pages that are never touched cost nothing.
constexpr size_t kBlockSize = size_t{1} << 20;
constexpr std::align_val_t kAligned{ScratchSpace::Room::kAlignment};

// The sanitizer sees overflows only between the heap's own blocks.
#if defined(__SANITIZE_ADDRESS__)
constexpr bool kSharesBlock = false;
#elif defined(__has_feature)
constexpr bool kSharesBlock = !__has_feature(address_sanitizer);
#else
constexpr bool kSharesBlock = true;
#endif

// Null between calls of the library.
thread_local ScratchSpace* current = nullptr;

}  // namespace

ScratchSpace::ScratchSpace() : outer_(std::exchange(current, this)) {}

ScratchSpace::~ScratchSpace() {
  current = outer_;
  operator delete(block_, kAligned);
}

ScratchSpace::Room::Room(size_t size) : space_(current) {
  size = (size + kAlignment - 1) / kAlignment * kAlignment;
  if (!kSharesBlock || space_ == nullptr || size > kBlockSize - space_->used_) {
    space_ = nullptr;
    data_ = static_cast<std::byte*>(operator new(size, kAligned));
    return;
  }
  if (space_->block_ == nullptr) space_->block_ = static_cast<std::byte*>(operator new(kBlockSize, kAligned));
  data_ = space_->block_ + std::exchange(space_->used_, space_->used_ + size);
}

ScratchSpace::Room::~Room() {
  if (space_ != nullptr) {
    space_->used_ = static_cast<size_t>(data_ - space_->block_);
  } else {
    operator delete(data_, kAligned);
  }
}

}  // namespace gfc
