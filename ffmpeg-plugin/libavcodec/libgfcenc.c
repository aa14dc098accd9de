/*
 * GFC encoder, through libgfc
 * SPDX-License-Identifier: BSD-2-Clause
 */

#include <string.h>

#include <gfc/packets.h>

#include "libavutil/fifo.h"
#include "libavutil/internal.h"
#include "libavutil/mem.h"

#include "avcodec.h"
#include "codec_internal.h"
#include "encode.h"
#include "libgfc_display.h"
#include "libgfc_extras.h"
#include "libgfc_grid.h"
#include "libgfc_samples.h"
#include "libgfc_unit.h"
#include "libgfc_version.h"
#include "libgfcenc_options.h"

typedef struct GFCEncoderContext {
    GFCEncoderOptions options;

    gfc_encoder *encoder;
    gfc_splitter *splitter;
    AVFrame *opening;             ///< the properties of the first frame, without its samples
    GFCField field;               ///< the picture or light field in hand
    gfc_description *description; ///< of that
    int callback_error;
    AVFifo *waiting; ///< for each view that the library has, a frame with its properties
    int end;         ///< what to return once all packets have left, if the sequence has ended
} GFCEncoderContext;

static av_cold int write_configuration(AVCodecContext *avctx)
{
    const GFCEncoderContext *ctx = avctx->priv_data;
    gfc_result result;

    avctx->extradata = av_mallocz(GFC_CONFIGURATION_SIZE + AV_INPUT_BUFFER_PADDING_SIZE);
    if (!avctx->extradata)
        return AVERROR(ENOMEM);
    avctx->extradata_size = GFC_CONFIGURATION_SIZE;
    result = ff_gfc_describe_format(avctx->pix_fmt, ctx->description);
    if (result == GFC_OK)
        result = gfc_configuration_write(ctx->description, ctx->options.profile, avctx->extradata);
    return result == GFC_OK ? 0 : ff_gfc_report(avctx, result, "GFC cannot describe this pixel format");
}

static av_cold int libgfc_encode_init(AVCodecContext *avctx)
{
    GFCEncoderContext *ctx = avctx->priv_data;
    int ret;

    ctx->encoder = gfc_encoder_create();
    ctx->splitter = gfc_splitter_create();
    ctx->description = gfc_description_create();
    ctx->waiting = av_fifo_alloc2(1, sizeof(AVFrame *), 0);
    if (!ctx->encoder || !ctx->splitter || !ctx->description || !ctx->waiting)
        return AVERROR(ENOMEM);
    ret = ff_gfc_apply_options(avctx, ctx->encoder);
    return ret < 0 ? ret : write_configuration(avctx);
}

static int pull_view(void *opaque, uint32_t position, gfc_view *view)
{
    GFCEncoderContext *ctx = opaque;
    const AVFrame *frame = ctx->field.nb_views == 1 ? ctx->field.views[0] : ctx->field.by_position[position];

    ctx->callback_error = ff_gfc_frame_to_view(ctx->description, frame, view);
    if (ctx->callback_error >= 0)
        ctx->callback_error = ff_gfc_depth_from_extras(ctx->description, position, frame, view);
    return ctx->callback_error < 0;
}

/* The frame gets no timing here: the packets carry it, and the muxer stores it. */
static int describe_frame(AVCodecContext *avctx, gfc_description *description)
{
    const GFCEncoderContext *ctx = avctx->priv_data;
    const GFCField *field = &ctx->field;
    gfc_result result = ff_gfc_describe_samples(field->views, field->nb_views, description);

    if (result == GFC_OK)
        result = ff_gfc_field_describe(field, description);
    if (result == GFC_OK)
        result = ff_gfc_describe_extras(field->views, ff_gfc_field_keeps_grid(field), description);
    if (result == GFC_OK && ctx->options.depth)
        result = gfc_description_set(description, GFC_DEPTH, GFC_DEPTH_ONLY);
    if (result == GFC_OK && ctx->options.depth_unit)
        result = gfc_description_set_real(description, GFC_DEPTH_UNIT, ctx->options.depth_unit);
    if (result != GFC_OK)
        return ff_gfc_report(avctx, result, "GFC cannot describe frames of this size");
    return ff_gfc_describe_display(avctx, ctx->opening, field->views, field->nb_views, description);
}

static int keep_opening(GFCEncoderContext *ctx)
{
    ctx->opening = av_frame_alloc();
    return ctx->opening ? av_frame_copy_props(ctx->opening, ctx->field.views[0]) : AVERROR(ENOMEM);
}

static int report_failure(AVCodecContext *avctx, gfc_result result)
{
    const GFCEncoderContext *ctx = avctx->priv_data;

    if (result == GFC_ERROR_CALLBACK)
        return ctx->callback_error;
    av_log(avctx, AV_LOG_ERROR, "Cannot encode %s frames with these options\n", av_get_pix_fmt_name(avctx->pix_fmt));
    return ff_gfc_report(avctx, result, gfc_encoder_error(ctx->encoder));
}

static int keep_properties(GFCEncoderContext *ctx, const AVFrame *view)
{
    AVFrame *properties = av_frame_alloc();
    int ret = properties ? av_frame_copy_props(properties, view) : AVERROR(ENOMEM);

    if (ret >= 0)
        av_frame_remove_side_data(properties, AV_FRAME_DATA_GFC_EXTRAS);
    if (ret >= 0 && !av_fifo_can_write(ctx->waiting))
        ret = av_fifo_grow2(ctx->waiting, av_fifo_can_read(ctx->waiting));
    if (ret >= 0)
        ret = av_fifo_write(ctx->waiting, (void *)&properties, 1);
    if (ret < 0)
        av_frame_free(&properties);
    return ret;
}

static int push_frame(AVCodecContext *avctx)
{
    GFCEncoderContext *ctx = avctx->priv_data;
    gfc_result result = GFC_OK;
    int ret = ctx->opening ? 0 : keep_opening(ctx);

    gfc_description_destroy(ctx->description);
    ctx->description = gfc_description_create();
    if (ret >= 0)
        ret = ctx->description ? describe_frame(avctx, ctx->description) : AVERROR(ENOMEM);
    for (int i = 0; i < ctx->field.nb_views && ret >= 0; i++)
        ret = keep_properties(ctx, ctx->field.views[i]);
    if (ret < 0)
        return ret;
    if (ctx->field.views[0]->pict_type == AV_PICTURE_TYPE_I)
        result = gfc_encoder_flush(ctx->encoder);
    if (result == GFC_OK)
        result = gfc_encoder_push_frame(ctx->encoder, ctx->description, pull_view, ctx);
    return result == GFC_OK ? 0 : report_failure(avctx, result);
}

/* Has the frames that came before the end, or before an error, leave first. */
static void end_sequence(AVCodecContext *avctx, int reason)
{
    GFCEncoderContext *ctx = avctx->priv_data;
    const gfc_result result = gfc_encoder_flush(ctx->encoder);

    ctx->end = result == GFC_OK || reason != AVERROR_EOF ? reason : report_failure(avctx, result);
    av_log(avctx, AV_LOG_VERBOSE, "Coded %.0f bytes, at a PSNR of %.2f dB\n",
           gfc_encoder_outcome(ctx->encoder, GFC_OUTCOME_BYTES), gfc_encoder_outcome(ctx->encoder, GFC_OUTCOME_PSNR));
}

static int send_packet(AVCodecContext *avctx, AVPacket *pkt, const void *data, size_t size, int is_key)
{
    GFCEncoderContext *ctx = avctx->priv_data;
    int ret = ff_get_encode_buffer(avctx, pkt, (int64_t)size, 0);
    AVFrame *view = NULL;

    if (ret >= 0)
        ret = av_fifo_read(ctx->waiting, (void *)&view, 1);
    if (ret < 0)
        return ret;
    memcpy(pkt->data, data, size);
    pkt->pts = pkt->dts = view->pts;
    if (is_key)
        pkt->flags |= AV_PKT_FLAG_KEY;
#if GFC_SINCE_7_1
    pkt->duration = view->duration;
    ret = ff_encode_reordered_opaque(avctx, pkt, view);
#endif
    av_frame_free(&view);
    return ret;
}

/* Returns AVERROR(EAGAIN) if the library has coded no further view. */
static int take_packet(AVCodecContext *avctx, AVPacket *pkt)
{
    GFCEncoderContext *ctx = avctx->priv_data;
    gfc_result result;
    const void *data;
    size_t size;
    int is_key;

    while ((result = gfc_splitter_next(ctx->splitter, &data, &size, &is_key)) == GFC_END) {
        if (gfc_encoder_pull_packet(ctx->encoder, &data, &size, NULL) != GFC_OK)
            return AVERROR(EAGAIN);
        if (gfc_splitter_add(ctx->splitter, data, size) != GFC_OK)
            return AVERROR(ENOMEM);
    }
    if (result != GFC_OK)
        return ff_gfc_report(avctx, result, gfc_splitter_error(ctx->splitter));
    return send_packet(avctx, pkt, data, size, is_key);
}

static void libgfc_encode_flush(AVCodecContext *avctx)
{
    GFCEncoderContext *ctx = avctx->priv_data;
    AVFrame *view;

    ff_gfc_field_clear(&ctx->field);
    av_frame_free(&ctx->field.next);
    while (ctx->waiting && av_fifo_read(ctx->waiting, (void *)&view, 1) >= 0)
        av_frame_free(&view);
    gfc_encoder_reset(ctx->encoder);
    gfc_splitter_reset(ctx->splitter);
    ctx->end = 0;
}

static int libgfc_receive_packet(AVCodecContext *avctx, AVPacket *pkt)
{
    GFCEncoderContext *ctx = avctx->priv_data;
    int ret;

    while ((ret = take_packet(avctx, pkt)) == AVERROR(EAGAIN) && !ctx->end) {
        ret = ff_gfc_field_receive(avctx, ctx->options.grid, &ctx->field);
        if (ret == AVERROR(EAGAIN))
            return ret;
        if (ret >= 0)
            ret = push_frame(avctx);
        ff_gfc_field_clear(&ctx->field);
        if (ret < 0)
            end_sequence(avctx, ret);
    }
    if (ret == AVERROR(EAGAIN))
        ret = ctx->end;
    if (ret < 0)
        libgfc_encode_flush(avctx);
    return ret;
}

static av_cold int libgfc_encode_close(AVCodecContext *avctx)
{
    GFCEncoderContext *ctx = avctx->priv_data;

    libgfc_encode_flush(avctx);
    av_fifo_freep2(&ctx->waiting);
    av_frame_free(&ctx->opening);
    gfc_description_destroy(ctx->description);
    gfc_splitter_destroy(ctx->splitter);
    gfc_encoder_destroy(ctx->encoder);
    return 0;
}

/* The general default bit rate and length of a group must not pass for the user's. */
static const FFCodecDefault defaults[] = {
    { "b", "0" },
    { "g", "-1" },
    { 0 },
};

/* clang-format off */
#define GFC_ENCODER(label) \
const FFCodec ff_##label##_encoder = { \
    .p.name = #label, \
    .p.long_name = NULL_IF_CONFIG_SMALL("GFC (Graph Fourier Codec)"), \
    .p.type = AVMEDIA_TYPE_VIDEO, \
    .p.id = AV_CODEC_ID_GFC, \
    .p.capabilities = AV_CODEC_CAP_DR1 | AV_CODEC_CAP_DELAY | AV_CODEC_CAP_OTHER_THREADS | \
                      AV_CODEC_CAP_ENCODER_FLUSH | AV_CODEC_CAP_PARAM_CHANGE | GFC_CAP_OPAQUE, \
    CODEC_PIXFMTS_ARRAY(ff_gfc_pix_fmts), \
    .p.priv_class = &ff_gfc_encoder_class, \
    .p.wrapper_name = "libgfc", \
    .caps_internal = FF_CODEC_CAP_INIT_CLEANUP | FF_CODEC_CAP_AUTO_THREADS | FF_CODEC_CAP_ICC_PROFILES, \
    .priv_data_size = sizeof(GFCEncoderContext), \
    .defaults = defaults, \
    .init = libgfc_encode_init, \
    .flush = libgfc_encode_flush, \
    .close = libgfc_encode_close, \
    FF_CODEC_RECEIVE_PACKET_CB(libgfc_receive_packet), \
}
/* clang-format on */

GFC_ENCODER(gfc);
GFC_ENCODER(libgfc);
