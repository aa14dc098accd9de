#include "modes/predictive/enc/view_coding.h"

#include "modes/predictive/enc/rehearsal.h"
#include "unit/enc/progress.h"
#include "unit/view_loop.h"

namespace gfc::predictive {
namespace {

// Of the time that coding the views takes.
constexpr double kRehearsalShare = 0.4;
constexpr double kDecibelsPerQp = 0.6;

int superblocks_in(const ImageFormat& format) {
  int count = 0;
  for (int c = 0; c < format.channels(); ++c)
    for_each_superblock(plane_bounds(format, c), [&](const Rect&) { ++count; });
  return count;
}

// Pulls a pass's originals. It keeps a dependant's until its own turn, while there is room.
class OriginalSource {
 public:
  // `first` may be null.
  OriginalSource(const UnitHeader& header, const EncodeRequest& request, SharedImage first)
      : header_(header), request_(request), kept_(header.plan.size()) {
    constexpr int64_t kMostKeptSamples = 16 << 20;
    const ImageFormat& format = header.description.format;
    room_ = kMostKeptSamples / (int64_t{format.width} * format.height * format.channels());
    kept_[0] = std::move(first);
    if (kept_[0]) --room_;
  }

  SharedImage take(int index) {
    if (!kept_[index]) return pull(index);
    ++room_;
    return std::move(kept_[index]);
  }

  SharedImage borrow(int index) {
    if (!kept_[index] && room_ > 0) {
      kept_[index] = pull(index);
      --room_;
    }
    return kept_[index] ? kept_[index] : pull(index);
  }

 private:
  SharedImage pull(int index) const { return std::make_shared<Image>(request_.pull(header_.place_of(index))); }

  const UnitHeader& header_;
  const EncodeRequest& request_;
  std::vector<SharedImage> kept_;
  int64_t room_;
};

}  // namespace

CodedViews code_views(const EncodeJob& job, UnitAnalysis& analysis, double qp, SharedImage first,
                      ReferenceStore& store) {
  const UnitHeader& header = analysis.header;
  const ViewPlan& plan = header.plan;
  const std::vector<int> indices = header.own_views();
  const auto log_of = [&](size_t index) { return job.request.logs != nullptr ? &(*job.request.logs)[index] : nullptr; };
  const int superblocks = superblocks_in(header.description.format);
  const double coding_work = static_cast<double>(superblocks) * static_cast<double>(indices.size());
  const double rehearsal_work = indices.size() > 1 && analysis.lifting_rounds > 0 ? kRehearsalShare * coding_work : 0;
  Progress progress(coding_work + rehearsal_work, job.request.progress);
  const std::function<void()> count_superblock = [&] { progress.advance(1); };
  const std::function<void()> check_progress = [&] { progress.advance(0); };
  ViewPass pass(analysis, qp, store, job.pool);
  OriginalSource source(header, job.request, std::move(first));
  if (indices.size() > 1) {
    pass.follow(rehearse(
        pass, analysis, [&](int index) { return index == 0 ? source.borrow(0) : source.take(index); },
        [&](double share) { progress.advance(share * rehearsal_work); }, job.pool));
  }
  std::optional<double> even_psnr;
  if (job.settings.even_quality && job.run.before != nullptr) {
    even_psnr = job.run.before->psnr + kDecibelsPerQp * (job.run.before->qp - qp);
  } else if (job.settings.even_quality && plan.size() > 1) {
    even_psnr = pass.encode_to_quality(0, *source.borrow(0), std::nullopt, check_progress)
                    .errors.psnr(header.description.format);
  }

  CodedViews coded{std::vector<Bytes>(indices.size()), std::vector<ErrorSums>(indices.size())};
  std::vector<Originals> originals(plan.size());
  std::vector<std::optional<AnalysedView>> analysed(plan.size());
  ViewSteps steps;
  steps.prepare = [&](int index) {
    originals[index].image = source.take(index);
    if (even_psnr) return;
    for (const int other : pass.dependants_of(index))
      originals[index].dependants.emplace_back(other, source.borrow(other));
  };
  steps.analyse = [&](int index) {
    if (!even_psnr)
      analysed[index].emplace(pass.analyse(index, std::move(originals[index]), count_superblock, log_of(index)));
  };
  steps.work = [&](int index) {
    EncodedView encoded = even_psnr ? pass.encode_to_quality(index, *originals[index].image, even_psnr, check_progress)
                                    : pass.encode(*analysed[index]);
    originals[index] = {};
    analysed[index].reset();
    coded.segments[index - indices[0]] = std::move(encoded.data);
    pass.views[index] = std::move(encoded.view);
    coded.errors[index - indices[0]] = encoded.errors;
  };
  steps.deliver = [&](int, const std::exception_ptr& error) {
    if (error) std::rethrow_exception(error);
    progress.advance(even_psnr ? superblocks : 0);
  };
  run_views(plan, indices, steps, store, job.pool);
  return coded;
}

}  // namespace gfc::predictive
