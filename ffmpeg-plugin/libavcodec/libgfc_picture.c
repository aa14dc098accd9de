/*
 * Between FFmpeg's frames and libgfc's descriptions and views
 * SPDX-License-Identifier: BSD-2-Clause
 */

#include "libavutil/common.h"
#include "libavutil/intreadwrite.h"
#include "libavutil/mem.h"
#include "libavutil/pixdesc.h"

#include "decode.h"
#include "internal.h"
#include "libgfc_picture.h"

/* clang-format off */
const enum AVPixelFormat ff_gfc_pix_fmts[] = {
    AV_PIX_FMT_RGB24,      AV_PIX_FMT_RGB48,      AV_PIX_FMT_RGBA,       AV_PIX_FMT_RGBA64,
    AV_PIX_FMT_BGR24,      AV_PIX_FMT_BGRA,       AV_PIX_FMT_ARGB,       AV_PIX_FMT_ABGR,
    AV_PIX_FMT_GBRP,       AV_PIX_FMT_GBRP9,      AV_PIX_FMT_GBRP10,
    AV_PIX_FMT_GBRP12,     AV_PIX_FMT_GBRP14,     AV_PIX_FMT_GBRP16,
    AV_PIX_FMT_GBRAP,      AV_PIX_FMT_GBRAP10,    AV_PIX_FMT_GBRAP12,    AV_PIX_FMT_GBRAP16,
    AV_PIX_FMT_GRAY8,      AV_PIX_FMT_GRAY9,      AV_PIX_FMT_GRAY10,
    AV_PIX_FMT_GRAY12,     AV_PIX_FMT_GRAY14,     AV_PIX_FMT_GRAY16,
    AV_PIX_FMT_YA8,        AV_PIX_FMT_YA16,
    AV_PIX_FMT_YUV420P,    AV_PIX_FMT_YUV422P,    AV_PIX_FMT_YUV444P,    AV_PIX_FMT_YUV440P,
    AV_PIX_FMT_YUV420P9,   AV_PIX_FMT_YUV422P9,   AV_PIX_FMT_YUV444P9,
    AV_PIX_FMT_YUV420P10,  AV_PIX_FMT_YUV422P10,  AV_PIX_FMT_YUV444P10,  AV_PIX_FMT_YUV440P10,
    AV_PIX_FMT_YUV420P12,  AV_PIX_FMT_YUV422P12,  AV_PIX_FMT_YUV444P12,  AV_PIX_FMT_YUV440P12,
    AV_PIX_FMT_YUV420P14,  AV_PIX_FMT_YUV422P14,  AV_PIX_FMT_YUV444P14,
    AV_PIX_FMT_YUV420P16,  AV_PIX_FMT_YUV422P16,  AV_PIX_FMT_YUV444P16,
    AV_PIX_FMT_YUVA420P,   AV_PIX_FMT_YUVA422P,   AV_PIX_FMT_YUVA444P,
    AV_PIX_FMT_YUVA420P9,  AV_PIX_FMT_YUVA422P9,  AV_PIX_FMT_YUVA444P9,
    AV_PIX_FMT_YUVA420P10, AV_PIX_FMT_YUVA422P10, AV_PIX_FMT_YUVA444P10,
                           AV_PIX_FMT_YUVA422P12, AV_PIX_FMT_YUVA444P12,
    AV_PIX_FMT_YUVA420P16, AV_PIX_FMT_YUVA422P16, AV_PIX_FMT_YUVA444P16,
    AV_PIX_FMT_YUVJ420P,   AV_PIX_FMT_YUVJ422P,   AV_PIX_FMT_YUVJ444P,   AV_PIX_FMT_YUVJ440P,
    AV_PIX_FMT_NV12,       AV_PIX_FMT_NV21,
    AV_PIX_FMT_NONE,
};
/* clang-format on */

static gfc_colour_model colour_model(const AVPixFmtDescriptor *format)
{
    if (format->flags & AV_PIX_FMT_FLAG_RGB)
        return GFC_RGB;
    return format->nb_components < 3 ? GFC_GREY : GFC_YUV;
}

static int has_alpha(const AVPixFmtDescriptor *format)
{
    return !!(format->flags & AV_PIX_FMT_FLAG_ALPHA);
}

static int max_value(const AVPixFmtDescriptor *format)
{
    return (1 << format->comp[0].depth) - 1;
}

static int sample_size(const AVPixFmtDescriptor *format)
{
    return format->comp[0].depth > 8 ? 2 : 1;
}

static uint8_t *first_sample(const AVFrame *frame, const AVComponentDescriptor *component)
{
    return frame->data[component->plane] + component->offset;
}

static int implies_full_range(enum AVPixelFormat pix_fmt)
{
    return pix_fmt == AV_PIX_FMT_YUVJ420P || pix_fmt == AV_PIX_FMT_YUVJ422P || pix_fmt == AV_PIX_FMT_YUVJ444P ||
           pix_fmt == AV_PIX_FMT_YUVJ440P;
}

/* The context holds what the user asked for, so it comes before the frame. */
static int stated(int in_context, int in_frame, int unspecified)
{
    return in_context != unspecified ? in_context : in_frame;
}

static int range_to_store(const AVCodecContext *avctx, const AVFrame *frame, gfc_colour_model model)
{
    const int range = stated(avctx->color_range, frame->color_range, AVCOL_RANGE_UNSPECIFIED);

    if (implies_full_range(frame->format))
        return AVCOL_RANGE_JPEG;
    /* What goes without saying is left out, which spares most RGB pictures the colour chunk. */
    return model == GFC_RGB && range == AVCOL_RANGE_JPEG ? AVCOL_RANGE_UNSPECIFIED : range;
}

int ff_gfc_describe_frame(AVCodecContext *avctx, const AVFrame *frame, gfc_description *description)
{
    const AVPixFmtDescriptor *format = av_pix_fmt_desc_get(frame->format);
    const gfc_colour_model model = colour_model(format);
    const int matrix = stated(avctx->colorspace, frame->colorspace, AVCOL_SPC_UNSPECIFIED);
    const int chroma = stated(avctx->chroma_sample_location, frame->chroma_location, AVCHROMA_LOC_UNSPECIFIED);
    /* FFmpeg and GFC number all five colour properties alike. */
    const struct {
        gfc_property property;
        int value;
        const char *name;
    } settings[] = {
        { GFC_WIDTH, frame->width, "width" },
        { GFC_HEIGHT, frame->height, "height" },
        { GFC_COLOUR_MODEL, model, "colour model" },
        { GFC_HAS_ALPHA, has_alpha(format), "alpha" },
        { GFC_MAX_VALUE, max_value(format), "maximum" },
        { GFC_CHROMA_SHIFT_X, format->log2_chroma_w, "horizontal subsampling" },
        { GFC_CHROMA_SHIFT_Y, format->log2_chroma_h, "vertical subsampling" },
        { GFC_PRIMARIES, stated(avctx->color_primaries, frame->color_primaries, AVCOL_PRI_UNSPECIFIED), "primaries" },
        { GFC_TRANSFER, stated(avctx->color_trc, frame->color_trc, AVCOL_TRC_UNSPECIFIED), "transfer" },
        { GFC_MATRIX, model == GFC_RGB ? AVCOL_SPC_UNSPECIFIED : matrix, "matrix" },
        { GFC_RANGE, range_to_store(avctx, frame, model), "range" },
        { GFC_CHROMA_POSITION, model == GFC_YUV ? chroma : AVCHROMA_LOC_UNSPECIFIED, "chroma position" },
    };

    for (size_t i = 0; i < FF_ARRAY_ELEMS(settings); i++) {
        if (gfc_description_set(description, settings[i].property, settings[i].value) != GFC_OK) {
            av_log(avctx, AV_LOG_ERROR, "GFC cannot store %d as the %s\n", settings[i].value, settings[i].name);
            return AVERROR(EINVAL);
        }
    }
    return 0;
}

static int get(const gfc_description *description, gfc_property property)
{
    return (int)gfc_description_get(description, property);
}

static int can_hold(const AVPixFmtDescriptor *format, const gfc_description *description)
{
    return (int)colour_model(format) == get(description, GFC_COLOUR_MODEL) &&
           has_alpha(format) == get(description, GFC_HAS_ALPHA) &&
           format->log2_chroma_w == get(description, GFC_CHROMA_SHIFT_X) &&
           format->log2_chroma_h == get(description, GFC_CHROMA_SHIFT_Y) &&
           max_value(format) >= get(description, GFC_MAX_VALUE);
}

static enum AVPixelFormat shallowest_format(const gfc_description *description)
{
    enum AVPixelFormat best = AV_PIX_FMT_NONE;
    int best_max = INT_MAX;

    for (const enum AVPixelFormat *pix_fmt = ff_gfc_pix_fmts; *pix_fmt != AV_PIX_FMT_NONE; pix_fmt++) {
        const AVPixFmtDescriptor *format = av_pix_fmt_desc_get(*pix_fmt);

        if (can_hold(format, description) && max_value(format) < best_max) {
            best = *pix_fmt;
            best_max = max_value(format);
        }
    }
    return best;
}

int ff_gfc_apply_description(AVCodecContext *avctx, const gfc_description *description)
{
    const enum AVPixelFormat pix_fmt = shallowest_format(description);
    const int primaries = get(description, GFC_PRIMARIES);
    const int transfer = get(description, GFC_TRANSFER);
    const int matrix = get(description, GFC_MATRIX);

    if (pix_fmt == AV_PIX_FMT_NONE) {
        av_log(avctx, AV_LOG_ERROR, "FFmpeg has no pixel format for 4:4:0 with alpha or more than 12 bits\n");
        return AVERROR_PATCHWELCOME;
    }
    avctx->pix_fmt = pix_fmt;
    avctx->color_primaries = av_color_primaries_name(primaries) ? primaries : AVCOL_PRI_UNSPECIFIED;
    avctx->color_trc = av_color_transfer_name(transfer) ? transfer : AVCOL_TRC_UNSPECIFIED;
    avctx->colorspace = av_color_space_name(matrix) ? matrix : AVCOL_SPC_UNSPECIFIED;
    avctx->color_range = get(description, GFC_RANGE);
    avctx->chroma_sample_location = get(description, GFC_CHROMA_POSITION);
    if (get(description, GFC_COLOUR_MODEL) == GFC_RGB) {
        avctx->colorspace = AVCOL_SPC_RGB;
        if (avctx->color_range == AVCOL_RANGE_UNSPECIFIED)
            avctx->color_range = AVCOL_RANGE_JPEG;
    }
    return ff_set_dimensions(avctx, get(description, GFC_WIDTH), get(description, GFC_HEIGHT));
}

gfc_result ff_gfc_frame_to_view(const AVFrame *frame, gfc_view *view)
{
    const AVPixFmtDescriptor *format = av_pix_fmt_desc_get(frame->format);
    gfc_result result = GFC_OK;

    /* A descriptor lists its components in GFC's order, however they lie in memory. */
    for (int channel = 0; channel < format->nb_components && result == GFC_OK; channel++) {
        const AVComponentDescriptor *component = &format->comp[channel];

        result = gfc_view_set_channel(view, channel, first_sample(frame, component), sample_size(format),
                                      component->step, frame->linesize[component->plane]);
    }
    return result;
}

static int is_chroma(const AVPixFmtDescriptor *format, int channel)
{
    return colour_model(format) == GFC_YUV && (channel == 1 || channel == 2);
}

static int is_limited(const AVFrame *frame, const AVPixFmtDescriptor *format, int channel)
{
    if (has_alpha(format) && channel == format->nb_components - 1)
        return 0;
    if (frame->color_range == AVCOL_RANGE_UNSPECIFIED)
        return colour_model(format) == GFC_YUV;
    return frame->color_range == AVCOL_RANGE_MPEG;
}

/* As in ITU-T H.273, limited range doubles with each bit, and full range stretches about black or neutral. */
static void fill_scale_table(uint16_t *table, int from_max, int to_max, int limited, int chroma)
{
    const int from_neutral = chroma ? (from_max + 1) / 2 : 0;
    const int to_neutral = chroma ? (to_max + 1) / 2 : 0;

    for (int value = 0; value <= from_max; value++) {
        const int64_t scaled = av_rescale(value - from_neutral, to_max + limited, from_max + limited);

        table[value] = (uint16_t)av_clip64(to_neutral + scaled, 0, to_max);
    }
}

static int scale_channel(AVFrame *frame, const AVPixFmtDescriptor *format, int channel, int from_max)
{
    const AVComponentDescriptor *component = &format->comp[channel];
    const int chroma = is_chroma(format, channel);
    const int width = AV_CEIL_RSHIFT(frame->width, chroma ? format->log2_chroma_w : 0);
    const int height = AV_CEIL_RSHIFT(frame->height, chroma ? format->log2_chroma_h : 0);
    const int wide = sample_size(format) == 2;
    uint16_t *table = av_malloc_array(from_max + 1, sizeof(*table));

    if (!table)
        return AVERROR(ENOMEM);
    fill_scale_table(table, from_max, max_value(format), is_limited(frame, format, channel), chroma);
    for (ptrdiff_t y = 0; y < height; y++) {
        uint8_t *sample = first_sample(frame, component) + y * frame->linesize[component->plane];

        for (int x = 0; x < width; x++, sample += component->step) {
            if (wide)
                AV_WN16(sample, table[AV_RN16(sample)]);
            else
                *sample = (uint8_t)table[*sample];
        }
    }
    av_free(table);
    return 0;
}

int ff_gfc_view_to_frame(const gfc_description *description, const gfc_view *view, AVFrame *frame)
{
    const AVPixFmtDescriptor *format = av_pix_fmt_desc_get(frame->format);
    const int coded_max = get(description, GFC_MAX_VALUE);
    int ret = 0;

    for (int channel = 0; channel < format->nb_components && ret >= 0; channel++) {
        const AVComponentDescriptor *component = &format->comp[channel];

        if (gfc_view_get_channel(view, channel, first_sample(frame, component), sample_size(format), component->step,
                                 frame->linesize[component->plane]) != GFC_OK)
            return AVERROR_EXTERNAL;
        if (coded_max != max_value(format))
            ret = scale_channel(frame, format, channel, coded_max);
    }
    return ret;
}
