#include "picture/search_settings.h"

#include "base/tune.h"

namespace gfc {

SearchSettings SearchSettings::for_effort(int /*effort*/, gfc_toolset toolset, bool graphs) {
  return {toolset,
          graphs,
          TUNEI(DEPTH, 2),
          TUNEI(THIRDS, 0) != 0,
          (float)TUNE(MARGIN, 14),
          TUNEI(STRIDE, 4),
          TUNEI(PREDS, 2),
          TUNEI(FINAL, 2),
          TUNEI(PASSES, 1),
          TUNEI(LPP, 32),
          TUNEI(REFS, 8),
          (float)TUNE(DN_MIN, 2),
          TUNEI(ROUNDS, 2)};
}

}  // namespace gfc
