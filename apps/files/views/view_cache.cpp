#include "views/view_cache.h"

#include "common/background.h"

namespace gfcapps::files {
namespace {

constexpr size_t kBytesAhead = 16 << 20;
constexpr size_t kBytesForAllViews = 128 << 20;
// Where they do not all fit, the encoder itself needs much memory, and only recent views are likely to be of use.
constexpr size_t kBytesForRecentViews = 48 << 20;

size_t views_to_keep(const ImageSet& views) {
  if (views.is_packed()) return 0;
  const size_t count = views.layout().present.size();
  return count <= kBytesForAllViews / views.format().size() ? count : kBytesForRecentViews / views.format().size();
}

}  // namespace

ViewCache::ViewCache(ImageSet& views, const Context& context)
    : views_(views),
      helpers_(thread_count(context.threads_for_views()) - 1),
      most_ahead_(std::max(kBytesAhead / views.format().size(), helpers_)),
      most_used_(context.saves_memory() ? 0 : views_to_keep(views)),
      unread_(views.layout().present.begin(), views.layout().present.end()) {
  const std::vector<uint32_t>& present = views.layout().present;
  for (const uint32_t position : present) {
    if (auto view = views.release_decoded(position)) {
      unread_.erase(position);
      ahead_.push_back({position, std::async(std::launch::deferred, [view] { return view; })});
    }
  }
  most_ahead_ += ahead_.size();
  if (!ahead_.empty()) return;
  ahead_.push_back(start(present[present.size() / 2], std::launch::deferred));
  ahead_.back().view.get();
}

ViewCache::Entry ViewCache::start(uint32_t position, std::launch when) {
  unread_.erase(position);
  const auto load = [this, position] { return std::make_shared<const Raster>(views_.load(position)); };
  return {position, when == std::launch::async ? start_in_background(load) : std::async(when, load)};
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
  for (; running < helpers_ && ahead_.size() < most_ahead_ && !unread_.empty(); ++running)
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
  if (used_.size() > most_used_) used_.pop_back();
  return view;
}

}  // namespace gfcapps::files
