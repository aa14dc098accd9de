#pragma once

#include <deque>

#include "entropy/bin_writer.h"
#include "lightfield/scene_analysis.h"
#include "picture/search_settings.h"
#include "unit/unit_header.h"

namespace gfc {

struct EncoderSettings {
  // GFC_ENCODER_QP, GFC_ENCODER_PSNR or GFC_ENCODER_BPP.
  gfc_encoder_option target = GFC_ENCODER_QP;
  double target_value = GFC_DEFAULT_QP;
  int effort = 5;
  gfc_toolset toolset = GFC_TOOLSET_ALL;
  bool graphs = true;
  int access_bound = 0;
  bool even_quality = false;
};

struct EncodeRequest {
  std::function<Image(int position)> pull;
  std::function<void(double)> progress;  // Of one pass.
  std::vector<BinLog>* logs = nullptr;   // For training: receives one for each view, and one for the plan.
};

struct EncodedUnit {
  Bytes head;
  std::vector<Bytes> segments;
  double qp = 0;
  double psnr = 0;

  uint64_t size() const;
};

// Analyses a unit once, and codes it at any --qp.
class UnitEncoder {
 public:
  UnitEncoder(const Description& description, const EncoderSettings& settings, const EncodeRequest& request,
              ThreadPool& pool);

  EncodedUnit encode(double qp);

 private:
  const EncoderSettings& settings_;
  const EncodeRequest& request_;
  ThreadPool& pool_;
  SearchSettings search_;
  UnitHeader header_;
  std::optional<Scene> scene_;
};

}  // namespace gfc
