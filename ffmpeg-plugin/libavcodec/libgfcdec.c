/*
 * GFC decoder, through libgfc
 * SPDX-License-Identifier: BSD-2-Clause
 */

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
#include "libgfc_picture.h"
#include "libgfc_unit.h"

#define EVERY_VIEW (-1)

typedef struct GFCDecoderContext {
    const AVClass *class;
    int view;
    int max_views;

    AVPacket *pkt;
    GFCGatherer gatherer;
    /* Views are decoded in another order than they are shown in, so a whole unit waits here. */
    AVFrame **frames; ///< by position; NULL in a gap, or once sent
    int nb_positions;
    int next_position;
    int push_error;
} GFCDecoderContext;

static av_cold int libgfc_decode_init(AVCodecContext *avctx)
{
    GFCDecoderContext *ctx = avctx->priv_data;
    gfc_decoder *decoder = gfc_decoder_create();
    gfc_result result;

    ctx->gatherer.decoder = decoder;
    ctx->pkt = av_packet_alloc();
    if (!decoder || !ctx->pkt)
        return AVERROR(ENOMEM);
    result = gfc_decoder_set(decoder, GFC_DECODER_THREADS, avctx->thread_count);
    if (result == GFC_OK)
        result = gfc_decoder_set(decoder, GFC_DECODER_MAX_PIXELS, avctx->max_pixels);
    if (result == GFC_OK)
        result = gfc_decoder_set(decoder, GFC_DECODER_MAX_VIEWS, ctx->max_views);
    return result == GFC_OK ? 0 : ff_gfc_report(avctx, result, gfc_decoder_error(decoder));
}

static void drop_frames(GFCDecoderContext *ctx)
{
    while (ctx->nb_positions)
        av_frame_free(&ctx->frames[--ctx->nb_positions]);
    av_freep(&ctx->frames);
    ctx->next_position = 0;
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
    const gfc_description *description = gfc_decoder_description(ctx->gatherer.decoder);
    AVFrame *frame = av_frame_alloc();
    int ret;

    if (!frame)
        return AVERROR(ENOMEM);
    ctx->frames[position] = frame;
    ret = ff_get_buffer(avctx, frame, 0);
    if (ret >= 0)
        ret = ff_gfc_view_to_frame(description, view, frame);
    if (ret >= 0 && ctx->nb_positions > 1)
        ret = name_view(frame, description, position);
    return ret;
}

static int push_view(void *opaque, uint32_t position, const gfc_view *view)
{
    AVCodecContext *avctx = opaque;
    GFCDecoderContext *ctx = avctx->priv_data;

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
    return 0;
#endif
}

/* The frames take the packets' times in turn. If a unit came in fewer packets, the later frames have none. */
static int time_frames(AVCodecContext *avctx)
{
    const GFCDecoderContext *ctx = avctx->priv_data;
    AVPacket *const *packets = ctx->gatherer.packets;
    const int nb_packets = ctx->gatherer.nb_packets;
    int ret = 0;

    /* A single view stands for its whole unit. */
    for (int i = 1; ctx->view != EVERY_VIEW && i < nb_packets; i++)
        packets[0]->duration = av_sat_add64(packets[0]->duration, packets[i]->duration);

    for (int position = 0, i = 0; position < ctx->nb_positions && i < nb_packets && ret >= 0; position++) {
        if (ctx->frames[position]) {
            ret = copy_packet_properties(avctx, ctx->frames[position], packets[i], i == 0);
            i++;
        }
    }
    return ret;
}

static int decode_unit(AVCodecContext *avctx)
{
    GFCDecoderContext *ctx = avctx->priv_data;
    gfc_decoder *decoder = ctx->gatherer.decoder;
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
    return time_frames(avctx);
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
    ret = ff_gfc_apply_description(avctx, gfc_decoder_description(gatherer->decoder));
    if (ret >= 0 && whole && avctx->skip_frame < AVDISCARD_ALL)
        ret = decode_unit(avctx);
    if (ret < 0 || whole)
        ff_gfc_gatherer_reset(gatherer);
    if (ret < 0) {
        gatherer->skipping = !whole;
        drop_frames(ctx);
    }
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
        ret = decode_next_packet(avctx);
    }
    return ret;
}

static void libgfc_decode_flush(AVCodecContext *avctx)
{
    GFCDecoderContext *ctx = avctx->priv_data;

    drop_frames(ctx);
    ff_gfc_gatherer_reset(&ctx->gatherer);
}

static av_cold int libgfc_decode_close(AVCodecContext *avctx)
{
    GFCDecoderContext *ctx = avctx->priv_data;

    drop_frames(ctx);
    ff_gfc_gatherer_free(&ctx->gatherer);
    av_packet_free(&ctx->pkt);
    return 0;
}

#define OPTION(field, initial, low, text)                                                                              \
    .name = #field, .help = (text), .offset = offsetof(GFCDecoderContext, field), .type = AV_OPT_TYPE_INT,             \
    .default_val.i64 = (initial), .min = (low), .max = INT_MAX,                                                        \
    .flags = AV_OPT_FLAG_VIDEO_PARAM | AV_OPT_FLAG_DECODING_PARAM

static const AVOption options[] = {
    { OPTION(view, EVERY_VIEW, EVERY_VIEW, "decode only the view at (slab * rows + row) * columns + column") },
    { OPTION(max_views, 4096, 1, "refuse a grid with more positions") },
    { 0 },
};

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
                     FF_CODEC_CAP_SKIP_FRAME_FILL_PARAM,
    .priv_data_size = sizeof(GFCDecoderContext),
    .init = libgfc_decode_init,
    .flush = libgfc_decode_flush,
    .close = libgfc_decode_close,
    FF_CODEC_RECEIVE_FRAME_CB(libgfc_receive_frame),
};
