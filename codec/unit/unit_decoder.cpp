#include "unit/unit_decoder.h"

#include "unit/view_loop.h"

namespace gfc {
namespace {

struct Slot {
  Bytes data;
  Image image;
  Statistics statistics;
};

// Returns if the error is one that salvage passes over.
void rethrow_unless_lost(const std::exception_ptr& error, bool salvage) {
  try {
    std::rethrow_exception(error);
  } catch (const Error& known) {
    if (!salvage || (known.code() != GFC_ERROR_TRUNCATED && known.code() != GFC_ERROR_DAMAGED)) throw;
  }
}

// Bytes that the range decoders read beyond their data are zeros, and not in the file.
void balance_bytes(Statistics& statistics, size_t size) {
  double counted = 0;
  for (const auto& [name, value] : statistics) counted += name.starts_with("bytes/") ? value : 0;
  for (auto& [name, value] : statistics)
    value *= name.starts_with("bytes/") && counted > 0 ? static_cast<double>(size) / counted : 1;
}

Focus focus_of(const ViewPlan& plan, const ReferenceStore& store, const DecodeRun& run, const Rect& window) {
  Focus focus{window, run.indices, std::vector(plan.size(), Focus::Need::kAsReference)};
  for (size_t i = run.indices.size(); i-- > 0;) {
    const int index = run.indices[i];
    Focus::Need& need = focus.needs[index];
    if (store.is_pinned(index) || need == Focus::Need::kWhole) {
      need = Focus::Need::kWhole;
      for (const int reference : plan[index].references) focus.needs[reference] = need;
    } else if (run.is_wanted(index)) {
      need = Focus::Need::kWindow;
    }
  }
  return focus;
}

}  // namespace

Image requested_image(const ModeDecoder& decoder, int index, const DecodeRequest& request) {
  return request.region ? decoder.window(index, *request.region) : decoder.image(index);
}

void decode_views(const UnitHeader& header, ModeDecoder& decoder, ReferenceStore& store, const DecodeRun& run,
                  const DecodeRequest& request, ThreadPool& pool) {
  const ViewPlan& plan = header.plan;
  std::vector<Slot> slots(plan.size());
  const bool stays_packed = !header.backgrounds.empty() && request.push_packed;
  const auto is_wanted = [&](int index) { return !stays_packed && run.is_wanted(index); };
  std::optional<Focus> focus;
  if (request.region) decoder.focus(focus.emplace(focus_of(plan, store, run, *request.region)));
  double delivered = 0;
  ViewSteps steps;
  steps.prepare = [&](int index) { slots[index].data = run.read(index); };
  steps.work = [&](int index) {
    Slot& slot = slots[index];
    try {
      decoder.decode(index, slot.data, request.statistics != nullptr ? &slot.statistics : nullptr);
    } catch (const Error& error) {
      throw Error(error.code(), "in " + header.name_of(index) + ", " + error.what());
    }
    if (request.push_windows) return;
    if (is_wanted(index)) slot.image = requested_image(decoder, index, request);
    // A picture may be huge, and the caller is about to copy it.
    if (plan.size() == 1 && !stays_packed) store.release(index);
  };
  steps.deliver = [&](int index, const std::exception_ptr& error) {
    Slot slot = std::move(slots[index]);
    if (run.settle) run.settle(index, error);
    if (error) rethrow_unless_lost(error, request.salvage || (run.settle && !is_wanted(index)));
    if (!error && request.push_windows) {
      request.push_windows([&](const Rect& window) { return decoder.window(index, window); });
    } else if (!error && is_wanted(index)) {
      request.push(header.place_of(index), slot.image);
    }
    if (!error && stays_packed && run.is_wanted(index))
      request.push_packed(plan[index].position, *decoder.packed(index));
    balance_bytes(slot.statistics, slot.data.size());
    if (request.statistics != nullptr) merge(*request.statistics, slot.statistics);
    request.progress(++delivered / static_cast<double>(run.indices.size()));
  };
  run_views(plan, run.indices, steps, store, pool);
}

}  // namespace gfc
