/*
 * Copying samples between FFmpeg's frames and libgfc's views
 * SPDX-License-Identifier: BSD-2-Clause
 */

#ifndef AVCODEC_LIBGFC_SAMPLES_H
#define AVCODEC_LIBGFC_SAMPLES_H

#include <gfc/gfc.h>

#include "libavutil/frame.h"

#include "libgfc_pixfmt.h"

/** Of colour and alpha. Attached depth follows them. */
int ff_gfc_count_channels(const gfc_description *description);

/** @return 0, AVERROR(ERANGE) if a sample is above the maximum of its format, or another error code */
int ff_gfc_frame_to_view(const gfc_description *description, const AVFrame *frame, gfc_view *view);

/** Fill an allocated frame, and scale the samples if its format has another maximum than the description. */
int ff_gfc_view_to_frame(const gfc_description *description, const GFCLayout *layout, const gfc_view *view,
                         AVFrame *frame);

/** Fill an allocated AV_PIX_FMT_GRAY16 or AV_PIX_FMT_GRAYF32 frame with the depth attached to the view, unscaled. */
int ff_gfc_attached_depth_to_frame(const gfc_description *description, const gfc_view *view, AVFrame *frame);

#endif /* AVCODEC_LIBGFC_SAMPLES_H */
