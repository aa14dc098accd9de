/*
 * Between FFmpeg's pixel formats and GFC's sample formats
 * SPDX-License-Identifier: BSD-2-Clause
 */

#include <limits.h>
#include <string.h>

#include "libavutil/common.h"

#include "libgfc_pixfmt.h"
#include "libgfc_unit.h"
#include "libgfc_version.h"

#define MAX_NAME_SIZE 32

/* clang-format off */
#define BYTES(name) AV_PIX_FMT_##name
#define WORDS(name) AV_PIX_FMT_##name##LE, AV_PIX_FMT_##name##BE

/* Among equals, the decoder takes the first. */
const enum AVPixelFormat ff_gfc_pix_fmts[] = {
    BYTES(RGB24),    WORDS(RGB48),     BYTES(RGBA),       WORDS(RGBA64),
    BYTES(GBRP),     WORDS(GBRP9),     WORDS(GBRP10),     WORDS(GBRP12),     WORDS(GBRP14),    WORDS(GBRP16),
    BYTES(GBRAP),                      WORDS(GBRAP10),    WORDS(GBRAP12),                      WORDS(GBRAP16),
    BYTES(GRAY8),    WORDS(GRAY9),     WORDS(GRAY10),     WORDS(GRAY12),     WORDS(GRAY14),    WORDS(GRAY16),
    BYTES(YA8),                                                                                WORDS(YA16),
    BYTES(YUV420P),  WORDS(YUV420P9),  WORDS(YUV420P10),  WORDS(YUV420P12),  WORDS(YUV420P14), WORDS(YUV420P16),
    BYTES(YUV422P),  WORDS(YUV422P9),  WORDS(YUV422P10),  WORDS(YUV422P12),  WORDS(YUV422P14), WORDS(YUV422P16),
    BYTES(YUV444P),  WORDS(YUV444P9),  WORDS(YUV444P10),  WORDS(YUV444P12),  WORDS(YUV444P14), WORDS(YUV444P16),
    BYTES(YUV440P),                    WORDS(YUV440P10),  WORDS(YUV440P12),
    BYTES(YUVA420P), WORDS(YUVA420P9), WORDS(YUVA420P10),                                      WORDS(YUVA420P16),
    BYTES(YUVA422P), WORDS(YUVA422P9), WORDS(YUVA422P10), WORDS(YUVA422P12),                   WORDS(YUVA422P16),
    BYTES(YUVA444P), WORDS(YUVA444P9), WORDS(YUVA444P10), WORDS(YUVA444P12),                   WORDS(YUVA444P16),
    BYTES(YUVJ420P), BYTES(YUVJ422P),  BYTES(YUVJ444P),   BYTES(YUVJ440P),
    BYTES(BGR24),    BYTES(BGRA),      BYTES(ARGB),       BYTES(ABGR),       WORDS(BGR48),     WORDS(BGRA64),
    BYTES(RGB0),     BYTES(BGR0),      BYTES(0RGB),       BYTES(0BGR),       BYTES(X2RGB10LE), BYTES(X2BGR10LE),
    BYTES(NV12),     BYTES(NV21),      BYTES(NV16),       WORDS(NV20),       BYTES(NV24),      BYTES(NV42),
    WORDS(P010),     WORDS(P016),      WORDS(P210),       WORDS(P216),       WORDS(P410),      WORDS(P416),
    BYTES(YUYV422),  BYTES(YVYU422),   BYTES(UYVY422),    WORDS(Y210),       WORDS(AYUV64),
#if GFC_SINCE_7_1
    WORDS(GBRAP14),  WORDS(P012),      WORDS(P212),       WORDS(P412),       WORDS(Y212),
    BYTES(VUYA),     BYTES(VUYX),      BYTES(XV30LE),     BYTES(XV36LE),
#endif
    /* Left to itself, FFmpeg would drop a palette's alpha on the way to RGB. */
    BYTES(PAL8),
    AV_PIX_FMT_GRAYF32, AV_PIX_FMT_GBRPF32, AV_PIX_FMT_GBRAPF32,
    AV_PIX_FMT_NONE,
};
/* clang-format on */

gfc_colour_model ff_gfc_colour_model(const AVPixFmtDescriptor *format)
{
    if (format->flags & (AV_PIX_FMT_FLAG_RGB | AV_PIX_FMT_FLAG_PAL))
        return GFC_RGB;
    return format->nb_components < 3 ? GFC_GREY : GFC_YUV;
}

int ff_gfc_is_addressable(const AVPixFmtDescriptor *format)
{
    for (int i = 0; i < format->nb_components; i++) {
        if (format->comp[i].shift)
            return 0;
    }
    if (format->comp[0].depth > 8)
        return !!(format->flags & AV_PIX_FMT_FLAG_BE) == AV_HAVE_BIGENDIAN;
    return !(format->flags & AV_PIX_FMT_FLAG_PAL);
}

static int max_value(const AVPixFmtDescriptor *format)
{
    return (1 << FFMIN(format->comp[0].depth, 16)) - 1;
}

int ff_gfc_fits_floats(gfc_sample_type type)
{
    return type != GFC_SAMPLE_UNSIGNED && type != GFC_SAMPLE_UINT32 && type != GFC_SAMPLE_INT32;
}

static int can_hold(enum AVPixelFormat pix_fmt, const gfc_description *description)
{
    const AVPixFmtDescriptor *format = av_pix_fmt_desc_get(pix_fmt);
    const gfc_sample_type type = gfc_description_get(description, GFC_SAMPLE_TYPE);

    return pix_fmt != AV_PIX_FMT_PAL8 &&
           (format->flags & AV_PIX_FMT_FLAG_FLOAT ? ff_gfc_fits_floats(type) : type == GFC_SAMPLE_UNSIGNED) &&
           ff_gfc_colour_model(format) == gfc_description_get(description, GFC_COLOUR_MODEL) &&
           !!(format->flags & AV_PIX_FMT_FLAG_ALPHA) == gfc_description_get(description, GFC_HAS_ALPHA) &&
           format->log2_chroma_w == gfc_description_get(description, GFC_CHROMA_SHIFT_X) &&
           format->log2_chroma_h == gfc_description_get(description, GFC_CHROMA_SHIFT_Y) &&
           max_value(format) >= gfc_description_get(description, GFC_MAX_VALUE);
}

static enum AVPixelFormat plainest_format(const gfc_description *description)
{
    enum AVPixelFormat best = AV_PIX_FMT_NONE;
    int best_max = INT_MAX;

    for (const enum AVPixelFormat *pix_fmt = ff_gfc_pix_fmts; *pix_fmt != AV_PIX_FMT_NONE; pix_fmt++) {
        const AVPixFmtDescriptor *format = av_pix_fmt_desc_get(*pix_fmt);

        if (can_hold(*pix_fmt, description) && ff_gfc_is_addressable(format) && max_value(format) < best_max) {
            best = *pix_fmt;
            best_max = max_value(format);
        }
    }
    return best;
}

/* Keeps of a packed pixel the bits that belong to no sample, such as the 0 of rgb0. Returns whether any is set. */
static int extract_padding(const AVPixFmtDescriptor *format, const uint8_t *pixel, uint8_t *padding)
{
    const uint16_t all_ones = max_value(format);
    uint8_t sample_bits[GFC_MAX_PIXEL_SIZE] = { 0 };
    uint8_t *planes[4] = { sample_bits };
    const int linesizes[4] = { 0 };
    int any = 0;

    if (format->flags & AV_PIX_FMT_FLAG_PLANAR || format->nb_components != 3 || format->log2_chroma_w)
        return 0;
    for (int channel = 0; channel < format->nb_components; channel++)
        av_write_image_line(&all_ones, planes, linesizes, format, 0, 0, channel, 1);
    for (int i = 0; i < format->comp[0].step; i++) {
        padding[i] = pixel[i] & ~sample_bits[i];
        any |= padding[i];
    }
    return any;
}

static gfc_result note_layout(const AVFrame *frame, gfc_description *description)
{
    const AVPixFmtDescriptor *format = av_pix_fmt_desc_get(frame->format);
    uint8_t chunk[MAX_NAME_SIZE + GFC_MAX_PIXEL_SIZE] = { 0 };
    size_t size = strlen(format->name) + 1;

    if (frame->format == AV_PIX_FMT_PAL8 || frame->format == plainest_format(description))
        return GFC_OK;
    memcpy(chunk, format->name, size);
    if (extract_padding(format, frame->data[0], chunk + size))
        size += format->comp[0].step;
    return gfc_description_set_metadata(description, GFC_LAYOUT_TAG, chunk, size);
}

static int has_alpha(AVFrame *const *views, int nb_views)
{
    if (views[0]->format != AV_PIX_FMT_PAL8)
        return !!(av_pix_fmt_desc_get(views[0]->format)->flags & AV_PIX_FMT_FLAG_ALPHA);
    for (int i = 0; i < nb_views; i++) {
        const uint32_t *palette = (const uint32_t *)views[i]->data[1];

        for (int entry = 0; entry < AVPALETTE_COUNT; entry++) {
            if (palette[entry] >> 24 != UINT8_MAX)
                return 1;
        }
    }
    return 0;
}

gfc_result ff_gfc_describe_format(enum AVPixelFormat pix_fmt, gfc_description *description)
{
    const AVPixFmtDescriptor *format = av_pix_fmt_desc_get(pix_fmt);
    const GFCSetting settings[] = {
        { GFC_COLOUR_MODEL, ff_gfc_colour_model(format) },
        { GFC_HAS_ALPHA, !!(format->flags & AV_PIX_FMT_FLAG_ALPHA) },
        { GFC_MAX_VALUE, max_value(format) },
        { GFC_SAMPLE_TYPE, format->flags & AV_PIX_FMT_FLAG_FLOAT ? GFC_SAMPLE_FLOAT32 : GFC_SAMPLE_UNSIGNED },
        { GFC_CHROMA_SHIFT_X, format->log2_chroma_w },
        { GFC_CHROMA_SHIFT_Y, format->log2_chroma_h },
    };

    return ff_gfc_describe(description, settings, FF_ARRAY_ELEMS(settings));
}

gfc_result ff_gfc_describe_samples(AVFrame *const *views, int nb_views, gfc_description *description)
{
    const GFCSetting settings[] = {
        { GFC_WIDTH, views[0]->width },
        { GFC_HEIGHT, views[0]->height },
        { GFC_HAS_ALPHA, has_alpha(views, nb_views) },
    };
    gfc_result result = ff_gfc_describe_format(views[0]->format, description);

    if (result == GFC_OK)
        result = ff_gfc_describe(description, settings, FF_ARRAY_ELEMS(settings));
    return result == GFC_OK ? note_layout(views[0], description) : result;
}

GFCLayout ff_gfc_choose_layout(const gfc_description *description)
{
    GFCLayout layout = { .pix_fmt = plainest_format(description) };
    size_t size;
    const char *chunk = gfc_description_metadata(description, GFC_LAYOUT_TAG, &size);

    for (const enum AVPixelFormat *pix_fmt = ff_gfc_pix_fmts; chunk && *pix_fmt != AV_PIX_FMT_NONE; pix_fmt++) {
        const AVPixFmtDescriptor *format = av_pix_fmt_desc_get(*pix_fmt);
        const size_t name_size = strlen(format->name) + 1;
        uint8_t pixel[GFC_MAX_PIXEL_SIZE] = { 0 };

        if (size < name_size || memcmp(chunk, format->name, name_size) != 0 || !can_hold(*pix_fmt, description) ||
            max_value(format) != gfc_description_get(description, GFC_MAX_VALUE))
            continue;
        layout.pix_fmt = *pix_fmt;
        memcpy(pixel, chunk + name_size, FFMIN(size - name_size, sizeof(pixel)));
        extract_padding(format, pixel, layout.padding);
    }
    return layout;
}
