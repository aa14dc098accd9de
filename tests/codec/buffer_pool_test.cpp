#include "base/buffer_pool.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>

namespace gfc {
namespace {

constexpr size_t kPlaneSize = 400000;

TEST(BufferPool, UsesABufferAgainForALikeSize) {
  BufferPool pool;
  BufferPool::Buffer returned = BufferPool::take(&pool, kPlaneSize);
  const void* first = returned.get();
  returned.reset();
  EXPECT_EQ(BufferPool::take(&pool, kPlaneSize - 5000).get(), first);
  EXPECT_NE(BufferPool::take(&pool, kPlaneSize + 5000).get(), first);
  EXPECT_NE(BufferPool::take(&pool, kPlaneSize / 2).get(), first);
  pool.trim();
  const BufferPool::Buffer larger = BufferPool::take(&pool, kPlaneSize + 5000);
  EXPECT_EQ(BufferPool::take(&pool, kPlaneSize).get(), first);
}

TEST(BufferPool, BuffersThatAreOutNeverOverlap) {
  BufferPool pool;
  std::mt19937 random(1);
  for (int unit = 0; unit < 2; ++unit, pool.trim()) {
    std::vector<std::pair<BufferPool::Buffer, size_t>> held(40);
    for (int turn = 0; turn < 200; ++turn) {
      const size_t slot = random() % held.size();
      auto& [buffer, size] = held[slot];
      const auto* bytes = static_cast<const uint8_t*>(buffer.get());
      ASSERT_EQ(std::count(bytes, bytes + size, slot), size);
      size = random() % (5 << 20) >> random() % 6;
      buffer = BufferPool::take(&pool, size);
      std::fill_n(static_cast<uint8_t*>(buffer.get()), size, slot);
    }
  }
}

}  // namespace
}  // namespace gfc
