/*
 * Between FFmpeg's frames and libgfc's descriptions and views
 * SPDX-License-Identifier: BSD-2-Clause
 */

#ifndef AVCODEC_LIBGFC_PICTURE_H
#define AVCODEC_LIBGFC_PICTURE_H

#include <gfc/gfc.h>

#include "libavutil/frame.h"
#include "libavutil/pixfmt.h"

#include "avcodec.h"

/** The formats that are coded as they come. Among equals, the decoder takes the first. */
extern const enum AVPixelFormat ff_gfc_pix_fmts[];

/** Describe the size, samples and colour of a frame that is to be encoded. */
int ff_gfc_describe_frame(AVCodecContext *avctx, const AVFrame *frame, gfc_description *description);

/** Set a decoder's size, pixel format and colour from a description. */
int ff_gfc_apply_description(AVCodecContext *avctx, const gfc_description *description);

gfc_result ff_gfc_frame_to_view(const AVFrame *frame, gfc_view *view);

/** Fill an allocated frame, and scale the samples if its format has another maximum than the description. */
int ff_gfc_view_to_frame(const gfc_description *description, const gfc_view *view, AVFrame *frame);

#endif /* AVCODEC_LIBGFC_PICTURE_H */
