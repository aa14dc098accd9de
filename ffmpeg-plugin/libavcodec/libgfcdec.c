/*
 * GFC decoder, through libgfc
 * SPDX-License-Identifier: BSD-2-Clause
 */

#include <string.h>

#include <gfc/gfc.h>

#include "libavutil/common.h"
#include "libavutil/dict.h"
#include "libavutil/internal.h"
#include "libavutil/mem.h"
#include "libavutil/opt.h"

#include "avcodec.h"
#include "codec_internal.h"
#include "decode.h"
#include "internal.h"
#include "libgfc_display.h"
#include "libgfc_samples.h"
#include "libgfc_unit.h"

#define EVERY_VIEW (-1)

#if LIBAVCODEC_VERSION_MAJOR < 61
#define FF_CODEC_CAP_ICC_PROFILES 0
#endif

typedef struct GFCDecoderContext {
    const AVClass *class;
    int view;
    int attached_depth;
    int max_views;
    int64_t max_total_pixels;
    int64_t max_memory;
    int64_t max_work;

    AVPacket *pkt;
    GFCGatherer gatherer;
    gfc_decoder *decoder; ///< reads the units of a group as one source, which grows by each that is gathered
    uint64_t unit_offset; ///< of the gathered unit in that source; 0 if it is to be opened anew
    int nb_decoded;       ///< frames of the gathered unit
    int nb_given;         ///< views of those
    int unit_error;       ///< is returned after the unit's other frames
    GFCLayout layout;
    int64_t spread_end; ///< when the last unit ends whose frames had no packets of their own
    /* Views are decoded in another order than they are shown in, so a whole light field waits here. */
    AVFrame **frames; ///< by position; NULL in a gap, or once sent
    int nb_positions;
    int next_position;
    int push_error;
} GFCDecoderContext;

static av_cold int create_decoder(AVCodecContext *avctx, gfc_decoder **created)
{
    const GFCDecoderContext *ctx = avctx->priv_data;
    gfc_decoder *decoder = *created = gfc_decoder_create();
    gfc_result result;

    if (!decoder)
        return AVERROR(ENOMEM);
    result = gfc_decoder_set(decoder, GFC_DECODER_THREADS, avctx->thread_count);
    if (result == GFC_OK)
        result = gfc_decoder_set(decoder, GFC_DECODER_ANY_SAMPLES, 1);
    if (result == GFC_OK)
        result = gfc_decoder_set(decoder, GFC_DECODER_MAX_PIXELS, avctx->max_pixels);
    if (result == GFC_OK)
        result = gfc_decoder_set(decoder, GFC_DECODER_MAX_VIEWS, ctx->max_views);
    if (result == GFC_OK)
        result = gfc_decoder_set(decoder, GFC_DECODER_MAX_TOTAL_PIXELS, ctx->max_total_pixels);
    if (result == GFC_OK)
        result = gfc_decoder_set(decoder, GFC_DECODER_MAX_MEMORY, ctx->max_memory);
    if (result == GFC_OK)
        result = gfc_decoder_set(decoder, GFC_DECODER_MAX_WORK, ctx->max_work);
    return result == GFC_OK ? 0 : ff_gfc_report(avctx, result, gfc_decoder_error(decoder));
}

static av_cold int libgfc_decode_init(AVCodecContext *avctx)
{
    GFCDecoderContext *ctx = avctx->priv_data;
    const int ret = create_decoder(avctx, &ctx->gatherer.decoder);

    if (ret < 0)
        return ret;
    ctx->spread_end = INT64_MIN;
    ctx->pkt = av_packet_alloc();
    return ctx->pkt ? create_decoder(avctx, &ctx->decoder) : AVERROR(ENOMEM);
}

static void drop_frames(GFCDecoderContext *ctx)
{
    while (ctx->nb_positions)
        av_frame_free(&ctx->frames[--ctx->nb_positions]);
    av_freep(&ctx->frames);
    ctx->next_position = 0;
}

static int describe_attached_depth(AVCodecContext *avctx, const gfc_description *description)
{
    const gfc_sample_type type = gfc_description_get(description, GFC_ATTACHED_SAMPLE_TYPE);

    if (gfc_description_get(description, GFC_DEPTH) != GFC_DEPTH_ATTACHED) {
        av_log(avctx, AV_LOG_ERROR, "No depth is attached to the views\n");
        return AVERROR(EINVAL);
    }
    if (type != GFC_SAMPLE_UNSIGNED && !ff_gfc_fits_floats(type)) {
        av_log(avctx, AV_LOG_ERROR, "FFmpeg has no pixel format for 32-bit integers\n");
        return AVERROR_PATCHWELCOME;
    }
    avctx->pix_fmt = type == GFC_SAMPLE_UNSIGNED ? AV_PIX_FMT_GRAY16 : AV_PIX_FMT_GRAYF32;
    avctx->color_primaries = AVCOL_PRI_UNSPECIFIED;
    avctx->color_trc = AVCOL_TRC_UNSPECIFIED;
    avctx->colorspace = AVCOL_SPC_UNSPECIFIED;
    avctx->color_range = AVCOL_RANGE_JPEG;
    avctx->chroma_sample_location = AVCHROMA_LOC_UNSPECIFIED;
    return 0;
}

static int apply_description(AVCodecContext *avctx, const gfc_decoder *decoder)
{
    GFCDecoderContext *ctx = avctx->priv_data;
    const gfc_description *description = gfc_decoder_description(decoder);
    const gfc_coding_fact bound = ctx->attached_depth ? GFC_CODING_ATTACHED_MAX_ERROR : GFC_CODING_MAX_ERROR;
    const int has_own_size = ctx->attached_depth && gfc_description_get(description, GFC_ATTACHED_WIDTH);
    const int ret =
        ff_set_dimensions(avctx, (int)gfc_description_get(description, has_own_size ? GFC_ATTACHED_WIDTH : GFC_WIDTH),
                          (int)gfc_description_get(description, has_own_size ? GFC_ATTACHED_HEIGHT : GFC_HEIGHT));

    if (ret < 0)
        return ret;
    avctx->properties &= ~FF_CODEC_PROPERTY_LOSSLESS;
    if (gfc_decoder_coding(decoder, bound) == 0)
        avctx->properties |= FF_CODEC_PROPERTY_LOSSLESS;
    ff_gfc_display_to_context(description, avctx);
    if (ctx->attached_depth)
        return describe_attached_depth(avctx, description);

    ctx->layout = ff_gfc_choose_layout(description);
    if (ctx->layout.pix_fmt == AV_PIX_FMT_NONE) {
        av_log(avctx, AV_LOG_ERROR, "FFmpeg has no pixel format for %s\n",
               gfc_description_get(description, GFC_SAMPLE_TYPE) == GFC_SAMPLE_UNSIGNED
                   ? "4:4:0 with alpha or more than 12 bits"
                   : "32-bit integers, or for signed or float grey with alpha");
        return AVERROR_PATCHWELCOME;
    }
    avctx->pix_fmt = ctx->layout.pix_fmt;
    return 0;
}

static int name_view(AVFrame *frame, const gfc_description *description, uint32_t position)
{
    const int64_t rows = gfc_description_get(description, GFC_ROWS);
    const int64_t columns = gfc_description_get(description, GFC_COLUMNS);
    int ret = av_dict_set_int(&frame->metadata, "view_slab", position / columns / rows, 0);

    if (ret >= 0)
        ret = av_dict_set_int(&frame->metadata, "view_row", position / columns % rows, 0);
    if (ret >= 0)
        ret = av_dict_set_int(&frame->metadata, "view_col", position % columns, 0);
    return ret;
}

static int keep_view(AVCodecContext *avctx, uint32_t position, const gfc_view *view)
{
    GFCDecoderContext *ctx = avctx->priv_data;
    const gfc_description *description = gfc_decoder_description(ctx->decoder);
    AVFrame *frame = av_frame_alloc();
    int ret;

    if (!frame)
        return AVERROR(ENOMEM);
    ctx->frames[position] = frame;
    ret = ff_get_buffer(avctx, frame, 0);
    if (ret >= 0 && ctx->attached_depth)
        ret = ff_gfc_attached_depth_to_frame(description, view, frame);
    else if (ret >= 0)
        ret = ff_gfc_view_to_frame(description, &ctx->layout, view, frame);
    if (ret >= 0 && ctx->nb_positions > 1)
        ret = name_view(frame, description, position);
    return ret;
}

static int push_view(void *opaque, uint32_t position, const gfc_view *view)
{
    AVCodecContext *avctx = opaque;
    GFCDecoderContext *ctx = avctx->priv_data;

    if (ctx->attached_depth && !gfc_description_has_depth(gfc_decoder_description(ctx->decoder), position))
        return 0;
    ctx->push_error = keep_view(avctx, position, view);
    return ctx->push_error < 0;
}

static int copy_packet_properties(const AVCodecContext *avctx, AVFrame *frame, const AVPacket *pkt, int key)
{
    frame->pict_type = key ? AV_PICTURE_TYPE_I : AV_PICTURE_TYPE_P;
    frame->pkt_dts = pkt->dts;
#if LIBAVCODEC_VERSION_MAJOR >= 61
    if (key)
        frame->flags |= AV_FRAME_FLAG_KEY;
    return ff_decode_frame_props_from_pkt(avctx, frame, pkt);
#else
    (void)avctx;
    frame->key_frame = key;
    frame->pts = pkt->pts;
    frame->pkt_duration = pkt->duration;
    frame->pkt_pos = pkt->pos;
    if (pkt->flags & AV_PKT_FLAG_DISCARD)
        frame->flags |= AV_FRAME_FLAG_DISCARD;
    return 0;
#endif
}

/* Has the first packet stand for one of count frames that share the unit's time. They take at least a tick each, and
 * put off the next such unit if need be: a numbered file gets one tick, however many views it has. */
static void spread_packet(GFCDecoderContext *ctx, AVPacket *pkt, int index, int count)
{
    /* A picked view lasts one frame: given the unit's time, ffmpeg would repeat it and so fail to write one image. */
    if (count == 1 || pkt->pts == AV_NOPTS_VALUE)
        return;
    if (!index)
        pkt->duration = FFMAX(ff_gfc_gatherer_duration(&ctx->gatherer) / count, 1);
    pkt->pts = pkt->dts = FFMAX(pkt->pts, ctx->spread_end);
    ctx->spread_end = av_sat_add64(pkt->pts, pkt->duration);
}

/* The frames take the packets' times in turn, if there is a packet for each. */
static int finish_frames(AVCodecContext *avctx)
{
    GFCDecoderContext *ctx = avctx->priv_data;
    const gfc_description *description = gfc_decoder_description(ctx->decoder);
    const int nb_views = (int)gfc_description_view_count(description);
    const int nb_wanted = ctx->view == EVERY_VIEW ? nb_views : 1;
    const int spreads = !ff_gfc_gatherer_has_all_times(&ctx->gatherer);
    const int starts_group = gfc_decoder_coding(ctx->decoder, GFC_CODING_STARTS_GROUP) == 1;
    int ret = 0;

    for (int position = 0, view = 0, i = 0; position < ctx->nb_positions && ret >= 0; position++) {
        AVFrame *frame = ctx->frames[position];

        if (frame) {
            AVPacket *pkt = ctx->gatherer.packets[spreads ? 0 : ctx->nb_decoded * nb_views + i];

            if (spreads)
                spread_packet(ctx, pkt, ctx->nb_given++, nb_wanted * ctx->gatherer.nb_frames);
            ret = copy_packet_properties(avctx, frame, pkt, i++ == 0 && starts_group);
            if (ret >= 0)
                ret = ff_gfc_display_to_frame(description, view, frame);
            if (ctx->attached_depth)
                av_frame_remove_side_data(frame, AV_FRAME_DATA_ICC_PROFILE);
        }
        view += gfc_description_is_present(description, position);
    }
    return ret;
}

static int decode_views(AVCodecContext *avctx)
{
    GFCDecoderContext *ctx = avctx->priv_data;
    gfc_decoder *decoder = ctx->decoder;
    const gfc_description *description = gfc_decoder_description(decoder);
    const int64_t nb_positions = gfc_description_get(description, GFC_SLABS) *
                                 gfc_description_get(description, GFC_ROWS) *
                                 gfc_description_get(description, GFC_COLUMNS);
    gfc_result result;

    ctx->frames = av_calloc(nb_positions, sizeof(AVFrame *));
    if (!ctx->frames)
        return AVERROR(ENOMEM);
    ctx->nb_positions = (int)nb_positions;

    if (ctx->view == EVERY_VIEW)
        result = gfc_decoder_decode(decoder, push_view, avctx);
    else
        result = gfc_decoder_decode_view(decoder, ctx->view, push_view, avctx);
    if (result == GFC_ERROR_CALLBACK)
        return ctx->push_error;
    if (result != GFC_OK)
        return ff_gfc_report(avctx, result, gfc_decoder_error(decoder));
    return finish_frames(avctx);
}

static int64_t read_unit(void *opaque, uint64_t offset, void *data, size_t size)
{
    const GFCDecoderContext *ctx = opaque;
    const GFCBuffer *bytes = &ctx->gatherer.bytes;

    if (offset < ctx->unit_offset || offset - ctx->unit_offset > bytes->size)
        return -1;
    size = FFMIN(size, bytes->size - (offset - ctx->unit_offset));
    memcpy(data, bytes->data + (offset - ctx->unit_offset), size);
    return (int64_t)size;
}

static void forget_unit(GFCDecoderContext *ctx)
{
    ff_gfc_gatherer_reset(&ctx->gatherer);
    ctx->nb_decoded = 0;
    ctx->nb_given = 0;
}

/* Decodes the gathered unit's next frame, or ends the unit. */
static int decode_frame(AVCodecContext *avctx)
{
    GFCDecoderContext *ctx = avctx->priv_data;
    /* At the end, this has the decoder take what it may still need of the unit's bytes. */
    const gfc_result result = gfc_decoder_next_unit(ctx->decoder);
    int ret;

    if (result != GFC_OK) {
        ret = result == GFC_END ? ctx->unit_error : ff_gfc_report(avctx, result, gfc_decoder_error(ctx->decoder));
        ctx->unit_offset = result == GFC_END ? ctx->unit_offset + ctx->gatherer.bytes.size : 0;
        forget_unit(ctx);
        return ret;
    }
    ret = apply_description(avctx, ctx->decoder);
    if (ret >= 0 && avctx->skip_frame < AVDISCARD_ALL)
        ret = decode_views(avctx);
    if (ret < 0) {
        ctx->unit_error = ret;
        drop_frames(ctx);
    }
    ctx->nb_decoded++;
    return 0;
}

static int decode_packet(AVCodecContext *avctx, const AVPacket *pkt)
{
    GFCDecoderContext *ctx = avctx->priv_data;
    GFCGatherer *gatherer = &ctx->gatherer;
    const int whole = ff_gfc_gatherer_add(gatherer, avctx, pkt);
    int ret;

    if (whole < 0)
        return whole;
    if (!gatherer->unit_size)
        return 0;
    /* The head is enough for avformat_find_stream_info(), which then need not wait for a light field. */
    ret = apply_description(avctx, gatherer->decoder);
    if (ret < 0) {
        ff_gfc_gatherer_reset(gatherer);
        gatherer->skipping = !whole;
    } else if (whole && (!ctx->unit_offset || gfc_decoder_coding(gatherer->decoder, GFC_CODING_STARTS_GROUP))) {
        ctx->unit_offset = 0;
        ret = gfc_decoder_open(ctx->decoder, read_unit, ctx) == GFC_OK ? 0 : AVERROR(ENOMEM);
    }
    ctx->unit_error = 0;
    return ret;
}

static int decode_next_packet(AVCodecContext *avctx)
{
    GFCDecoderContext *ctx = avctx->priv_data;
    int ret = ff_decode_get_packet(avctx, ctx->pkt);
    int previous_unit = 0;

    if (ret == AVERROR_EOF || (ret >= 0 && ff_gfc_starts_unit(ctx->pkt)))
        previous_unit = ff_gfc_gatherer_finish(&ctx->gatherer, avctx);
    if (ret >= 0)
        ret = decode_packet(avctx, ctx->pkt);
    av_packet_unref(ctx->pkt);
    /* The error of a unit that was cut short comes first; this packet's frames wait for the next call. */
    return previous_unit < 0 ? previous_unit : ret;
}

static int libgfc_receive_frame(AVCodecContext *avctx, AVFrame *frame)
{
    GFCDecoderContext *ctx = avctx->priv_data;
    int ret = 0;

    while (ret >= 0) {
        while (ctx->next_position < ctx->nb_positions) {
            AVFrame **next = &ctx->frames[ctx->next_position++];

            if (*next) {
                av_frame_move_ref(frame, *next);
                av_frame_free(next);
                return 0;
            }
        }
        drop_frames(ctx);
        ret = ctx->gatherer.nb_frames ? decode_frame(avctx) : decode_next_packet(avctx);
    }
    return ret;
}

static void libgfc_decode_flush(AVCodecContext *avctx)
{
    GFCDecoderContext *ctx = avctx->priv_data;

    drop_frames(ctx);
    forget_unit(ctx);
    ctx->unit_offset = 0;
    ctx->spread_end = INT64_MIN;
}

static av_cold int libgfc_decode_close(AVCodecContext *avctx)
{
    GFCDecoderContext *ctx = avctx->priv_data;

    drop_frames(ctx);
    ff_gfc_gatherer_free(&ctx->gatherer);
    gfc_decoder_destroy(ctx->decoder);
    av_packet_free(&ctx->pkt);
    return 0;
}

/* clang-format off */
#define OPTION(field, kind, initial, low, high, text) \
    .name = #field, .help = (text), .offset = offsetof(GFCDecoderContext, field), .type = AV_OPT_TYPE_##kind, \
    .default_val.i64 = (initial), .min = (low), .max = (high), \
    .flags = AV_OPT_FLAG_VIDEO_PARAM | AV_OPT_FLAG_DECODING_PARAM

static const AVOption options[] = {
    { OPTION(view,             INT,   EVERY_VIEW, EVERY_VIEW, INT_MAX,
             "decode only the view at (slab * rows + row) * columns + column") },
    { OPTION(attached_depth,   BOOL,  0,         0, 1,         "give the depth that is kept beside the colour") },
    { OPTION(max_views,        INT,   GFC_DEFAULT_MAX_VIEWS, 1, GFC_MAX_VIEWS, "refuse a grid with more positions") },
    { OPTION(max_total_pixels, INT64, 1LL << 32, 1, 1LL << 62, "refuse a light field with more pixels in all") },
    { OPTION(max_memory,       INT64, GFC_DEFAULT_MAX_MEMORY, 1, 1LL << 62, "refuse a light field with more bytes of views to hold") },
    { OPTION(max_work,         INT64, GFC_DEFAULT_MAX_WORK, 1, 1LL << 62, "refuse a light field with more decoding work") },
    { 0 },
};
/* clang-format on */

static const AVClass decoder_class = {
    .class_name = "gfc decoder",
    .item_name = av_default_item_name,
    .option = options,
    .version = LIBAVUTIL_VERSION_INT,
};

const FFCodec ff_gfc_decoder = {
    .p.name = "gfc",
    .p.long_name = NULL_IF_CONFIG_SMALL("GFC (Graph Fourier Codec)"),
    .p.type = AVMEDIA_TYPE_VIDEO,
    .p.id = AV_CODEC_ID_GFC,
    .p.capabilities = AV_CODEC_CAP_DR1 | AV_CODEC_CAP_DELAY | AV_CODEC_CAP_OTHER_THREADS,
    .p.priv_class = &decoder_class,
    .p.wrapper_name = "libgfc",
    .caps_internal = FF_CODEC_CAP_INIT_CLEANUP | FF_CODEC_CAP_AUTO_THREADS | FF_CODEC_CAP_SETS_FRAME_PROPS |
                     FF_CODEC_CAP_SKIP_FRAME_FILL_PARAM | FF_CODEC_CAP_ICC_PROFILES,
    .priv_data_size = sizeof(GFCDecoderContext),
    .init = libgfc_decode_init,
    .flush = libgfc_decode_flush,
    .close = libgfc_decode_close,
    FF_CODEC_RECEIVE_FRAME_CB(libgfc_receive_frame),
};
