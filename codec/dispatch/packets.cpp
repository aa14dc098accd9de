#include "dispatch/packets.h"

#include "gfc/packets.h"
#include "unit/cut.h"

namespace gfc {
namespace {

// FFmpeg refuses a Matroska block of twice this size.
constexpr uint64_t kLargePacket = uint64_t{128} << 20;

// Nothing if the bytes end within the head. Whoever decodes the unit has limits of their own.
std::optional<Unit> read_unit(ByteSpan bytes) {
  constexpr Limits kLimits{.pixels = INT64_MAX, .views = GFC_MAX_PACKET_VIEWS, .metadata = INT32_MAX};
  Source source(reader_of(bytes));
  try {
    return Unit(read_unit_head(source, 0, 2 * GFC_DEFAULT_MAX_METADATA), kLimits);
  } catch (const Error& error) {
    if (error.code() != GFC_ERROR_TRUNCATED) throw;
    return std::nullopt;
  }
}

// A view's references come before it, so this is all that it needs of the unit.
uint64_t bytes_for(const Unit& unit, int index) {
  return unit.segment(index).offset + unit.segment(index).size - unit.head.offset;
}

uint32_t views_of_whole_units(ByteSpan bytes) {
  size_t views = 0;
  while (!bytes.empty()) {
    const std::optional<Unit> unit = read_unit(bytes);
    if (!unit || unit->head.size > bytes.size()) throw Error(GFC_ERROR_TRUNCATED, "a packet ends inside a unit");
    views += unit->shown_views().size();
    bytes = bytes.subspan(unit->head.size);
  }
  return static_cast<uint32_t>(views);
}

}  // namespace

std::vector<uint64_t> packet_sizes(const Unit& unit) {
  std::vector<uint64_t> ends;
  for (const int index : unit.shown_views())
    ends.push_back(std::max(bytes_for(unit, index), ends.empty() ? 0 : ends.back()));
  for (size_t i = ends.size() - 1; i > 0; --i)
    ends[i - 1] = std::max(ends[i - 1], ends[i] - std::min(ends[i], kLargePacket));
  // A packet that ends with its unit would stand for all the views.
  if (ends.size() > 1 && ends[0] == unit.head.size) ++ends[0];

  std::vector<uint64_t> sizes;
  uint64_t sent = 0;
  for (const uint64_t end : ends) sent += sizes.emplace_back(end > sent ? end - sent : 1);
  return sizes;
}

void Splitter::add(ByteSpan bytes) {
  bytes_.erase(bytes_.begin(), bytes_.begin() + static_cast<ptrdiff_t>(std::exchange(sent_, 0)));
  append(bytes_, bytes);
}

bool Splitter::start_unit() {
  const std::optional<Unit> unit = sent_ < bytes_.size() ? read_unit(ByteSpan(bytes_).subspan(sent_)) : std::nullopt;
  if (!unit) return false;
  const std::vector<uint64_t> sizes = packet_sizes(*unit);
  sizes_.assign(sizes.begin(), sizes.end());
  unit_left_ = unit->head.size;
  is_key_ = unit->header.timeline.taken == 0;
  return true;
}

std::optional<Splitter::Packet> Splitter::next() {
  if (sizes_.empty() && !start_unit()) return std::nullopt;
  const uint64_t taken = std::min(sizes_.front(), unit_left_);
  if (taken > bytes_.size() - sent_) return std::nullopt;
  Packet packet{Bytes(sizes_.front()), std::exchange(is_key_, false)};
  std::ranges::copy(ByteSpan(bytes_).subspan(sent_, taken), packet.data.begin());
  sent_ += taken;
  unit_left_ -= taken;
  sizes_.pop_front();
  return packet;
}

void Joiner::add(ByteSpan packet, bool is_key) {
  // Any other packet may begin with those bytes too, as where depth maps are nested units.
  if (is_key && has_signature(packet)) finish();
  try {
    gather(packet);
  } catch (const Error&) {
    settle({.packets = packets_, .loss = std::current_exception()});
  }
}

void Joiner::gather(ByteSpan packet) {
  append(bytes_, packet);
  if (++packets_ == 1 && !has_signature(packet))
    throw Error(GFC_ERROR_DAMAGED, "a packet that should start a unit has no GFC signature");
  if (!unit_) {
    unit_ = read_unit(bytes_);
    if (!unit_) return;
    views_ = unit_->shown_views();
  }
  if (bytes_.size() >= unit_->head.size) {
    const ByteSpan rest = ByteSpan(bytes_).subspan(unit_->head.size);
    if (packets_ == 1 && (rest.empty() || has_signature(rest))) {
      const uint32_t views = views_of_whole_units(bytes_);
      return settle({1, views, std::move(bytes_)});
    }
    if (std::ranges::any_of(rest, [](uint8_t byte) { return byte != 0; }))
      throw Error(GFC_ERROR_DAMAGED, "a packet goes on past the end of its unit");
    bytes_.resize(unit_->head.size);
  }
  if (packets_ >= views_.size()) finish();
}

void Joiner::finish() {
  if (packets_ == 0) return;
  // No slice was shorter than the signature, so a tiny unit had fewer of them than views.
  if (unit_ && bytes_.size() == unit_->head.size && packets_ < views_.size() &&
      packets_ == bytes_.size() / std::size(kSignature))
    return settle({packets_, static_cast<uint32_t>(views_.size()), std::move(bytes_)});
  uint32_t shown = 0;
  while (unit_ && shown < std::min<size_t>(packets_, views_.size()) &&
         bytes_for(*unit_, views_[shown]) <= bytes_.size())
    ++shown;
  const uint32_t lost = packets_ - shown;
  const std::string shortage = "a unit is cut short after " + std::to_string(bytes_.size()) + " bytes";
  if (unit_ && shown > 0) {
    if (shown < views_.size()) {
      auto [cut, body_size] = cut_head(unit_->head, unit_->header, unit_->header.place_of(views_[shown - 1]));
      append(cut, ByteSpan(bytes_).subspan(unit_->head.head_size, body_size));
      bytes_ = std::move(cut);
    }
    settle({shown, shown, std::move(bytes_)});
  }
  if (lost > 0) settle({.packets = lost, .loss = std::make_exception_ptr(Error(GFC_ERROR_TRUNCATED, shortage))});
}

void Joiner::settle(Outcome outcome) {
  outcomes.push_back(std::move(outcome));
  bytes_ = Bytes();
  packets_ = 0;
  unit_.reset();
}

}  // namespace gfc
