#include "views/view_cache.h"

#include "base/background.h"

namespace cli {
namespace {

constexpr size_t kBytesInEachList = 16 << 20;

}  // namespace

ViewCache::ViewCache(const ImageSet& views, int threads)
    : views_(views),
      helpers_(thread_count(threads) - 1),
      capacity_(kBytesInEachList / (views.format().row_size() * views.format().height)),
      unread_(views.layout().present.begin(), views.layout().present.end()) {
  const std::vector<uint32_t>& present = views.layout().present;
  ahead_.push_back(start(present[present.size() / 2], std::launch::deferred));
  ahead_.back().view.get();
}

ViewCache::Entry ViewCache::start(uint32_t position, std::launch when) {
  unread_.erase(position);
  return {position,
          std::async(when, [this, position] { return std::make_shared<const Raster>(views_.load(position)); })};
}

void ViewCache::read_ahead(uint32_t position) {
  const Grid& grid = views_.layout().grid;
  const auto distance = [&, from = grid.place_of(position)](uint32_t other) {
    const Place to = grid.place_of(other);
    return std::pair(std::abs(to.slab - from.slab), std::abs(to.row - from.row) + std::abs(to.column - from.column));
  };
  size_t running = std::ranges::count_if(ahead_, [](const Entry& entry) {
    return entry.view.wait_for(std::chrono::seconds(0)) == std::future_status::timeout;
  });
  for (; running < helpers_ && ahead_.size() < std::max(capacity_, helpers_) && !unread_.empty(); ++running)
    ahead_.push_back(start(std::ranges::min(unread_, {}, distance), std::launch::async));
}

std::shared_ptr<const Raster> ViewCache::get(uint32_t position) {
  for (std::list<Entry>* list : {&ahead_, &used_}) {
    const auto found = std::ranges::find(*list, position, &Entry::position);
    if (found != list->end()) used_.splice(used_.begin(), *list, found);
  }
  if (used_.empty() || used_.front().position != position) used_.push_front(start(position, std::launch::deferred));
  read_ahead(position);
  std::shared_ptr<const Raster> view = used_.front().view.get();
  if (used_.size() > capacity_) used_.pop_back();
  return view;
}

}  // namespace cli
