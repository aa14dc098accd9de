/*
 * Between FFmpeg's pixel formats and GFC's sample formats
 * SPDX-License-Identifier: BSD-2-Clause
 */

#ifndef AVCODEC_LIBGFC_PIXFMT_H
#define AVCODEC_LIBGFC_PIXFMT_H

#include <stdint.h>

#include <gfc/gfc.h>

#include "libavutil/frame.h"
#include "libavutil/pixdesc.h"

/** The formats that are coded as they come. */
extern const enum AVPixelFormat ff_gfc_pix_fmts[];

/* The chunk holds the name of the source's pixel format, a zero byte, and GFCLayout.padding unless that is all 0. */
#define GFC_LAYOUT_TAG "ffpx"
#define GFC_MAX_PIXEL_SIZE 8

/** How decoded samples are to lie in memory. */
typedef struct GFCLayout {
    enum AVPixelFormat pix_fmt;
    uint8_t padding[GFC_MAX_PIXEL_SIZE]; ///< a pixel of the first plane, with all its samples 0
} GFCLayout;

gfc_colour_model ff_gfc_colour_model(const AVPixFmtDescriptor *format);

/** Whether each sample is a whole byte or native word, so that libgfc can reach it with strides. */
int ff_gfc_is_addressable(const AVPixFmtDescriptor *format);

/** Whether samples of the type are decoded as 32-bit floats, which hold all their values. */
int ff_gfc_fits_floats(gfc_sample_type type);

gfc_result ff_gfc_describe_format(enum AVPixelFormat pix_fmt, gfc_description *description);

/** Describe the size and samples of views that are to be encoded, and note their pixel format for the decoder. */
gfc_result ff_gfc_describe_samples(AVFrame *const *views, int nb_views, gfc_description *description);

/** The layout that the encoder noted, or else the plainest that holds the samples. May be AV_PIX_FMT_NONE. */
GFCLayout ff_gfc_choose_layout(const gfc_description *description);

#endif /* AVCODEC_LIBGFC_PIXFMT_H */
