#pragma once

#include <memory>

#include "kernels/network_kernels.h"

namespace gfc {

// Rows of words that start as zeros, aligned for SIMD, with `margin` more before and after each.
class WordRows {
 public:
  WordRows(int count, int rows, int margin = kWordRun, BufferPool* pool = nullptr) {
    constexpr size_t kAlignment = sizeof(Word) * kWordRun;
    margin = round_up(margin, kWordRun);
    const ptrdiff_t stride = round_up(count, kWordRun) + margin;
    const size_t words = stride * rows + margin;
    size_t room = sizeof(Word) * words + kAlignment;
    storage_ = BufferPool::take(pool, room);
    void* start = storage_.get();
    auto* first = static_cast<Word*>(std::align(kAlignment, sizeof(Word) * words, start, room));
    std::fill_n(first, words, 0);
    rows_ = {first + margin, stride};
  }

  Window<Word> from(int row) const { return rows_.at(0, row); }

 private:
  BufferPool::Buffer storage_;
  Window<Word> rows_;
};

}  // namespace gfc
