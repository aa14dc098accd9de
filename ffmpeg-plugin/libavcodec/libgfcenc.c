/*
 * GFC encoder, through libgfc
 * SPDX-License-Identifier: BSD-2-Clause
 */

#include <string.h>

#include <gfc/gfc.h>

#include "libavutil/internal.h"
#include "libavutil/mem.h"
#include "libavutil/opt.h"

#include "avcodec.h"
#include "codec_internal.h"
#include "encode.h"
#include "libgfc_picture.h"
#include "libgfc_unit.h"

#define UNSET (-1)

typedef struct GFCEncoderContext {
    const AVClass *class;
    double qp;
    double target_psnr;
    double bpp;
    int lossless;
    int max_error;
    int depth;
    int effort;
    int toolset;
    int graphs;
    int access_bound;
    int even_quality;
    int grid_rows;
    int grid_cols;

    gfc_encoder *encoder;
    AVFrame **views; ///< of the unit in hand, in row-major order
    int nb_views;
    int nb_received; ///< views of this unit that have arrived
    int nb_sent;     ///< packets of this unit that have left
    GFCBuffer unit;  ///< empty until all views have arrived
} GFCEncoderContext;

static av_cold int set_options(AVCodecContext *avctx)
{
    const GFCEncoderContext *ctx = avctx->priv_data;
    const double qscale = avctx->flags & AV_CODEC_FLAG_QSCALE ? (double)avctx->global_quality / FF_QP2LAMBDA : UNSET;
    const struct {
        gfc_encoder_option option;
        double value;
    } settings[] = {
        { GFC_ENCODER_QP, qscale },
        { GFC_ENCODER_QP, ctx->qp },
        { GFC_ENCODER_PSNR, ctx->target_psnr },
        { GFC_ENCODER_BPP, ctx->bpp },
        { GFC_ENCODER_MAX_ERROR, ctx->lossless ? 0 : ctx->max_error },
        { GFC_ENCODER_EFFORT, avctx->compression_level },
        { GFC_ENCODER_EFFORT, ctx->effort },
        { GFC_ENCODER_THREADS, avctx->thread_count },
        { GFC_ENCODER_TOOLSET, ctx->toolset },
        { GFC_ENCODER_GRAPHS, ctx->graphs },
        { GFC_ENCODER_ACCESS_BOUND, ctx->access_bound },
        { GFC_ENCODER_EVEN_QUALITY, ctx->even_quality },
    };

    if ((qscale != UNSET) + (ctx->qp != UNSET) + (ctx->target_psnr != UNSET) + (ctx->bpp != UNSET) + ctx->lossless +
            (ctx->max_error != UNSET) >
        1) {
        av_log(avctx, AV_LOG_ERROR, "Give only one of qp, q, target_psnr, bpp, lossless and max_error\n");
        return AVERROR(EINVAL);
    }
    for (size_t i = 0; i < FF_ARRAY_ELEMS(settings); i++) {
        gfc_result result;

        if (settings[i].value == UNSET)
            continue;
        result = gfc_encoder_set(ctx->encoder, settings[i].option, settings[i].value);
        if (result != GFC_OK)
            return ff_gfc_report(avctx, result, gfc_encoder_error(ctx->encoder));
    }
    return 0;
}

static av_cold int libgfc_encode_init(AVCodecContext *avctx)
{
    GFCEncoderContext *ctx = avctx->priv_data;
    const int nb_views = ctx->grid_rows * ctx->grid_cols;

    ctx->encoder = gfc_encoder_create();
    ctx->views = av_calloc(nb_views, sizeof(AVFrame *));
    if (!ctx->encoder || !ctx->views)
        return AVERROR(ENOMEM);
    for (; ctx->nb_views < nb_views; ctx->nb_views++) {
        ctx->views[ctx->nb_views] = av_frame_alloc();
        if (!ctx->views[ctx->nb_views])
            return AVERROR(ENOMEM);
    }
    return set_options(avctx);
}

static void drop_unit(GFCEncoderContext *ctx)
{
    for (int i = 0; i < ctx->nb_views; i++)
        av_frame_unref(ctx->views[i]);
    ctx->nb_received = 0;
    ctx->nb_sent = 0;
    ctx->unit.size = 0;
}

static int receive_views(AVCodecContext *avctx)
{
    GFCEncoderContext *ctx = avctx->priv_data;
    const AVFrame *first = ctx->views[0];

    for (; ctx->nb_received < ctx->nb_views; ctx->nb_received++) {
        AVFrame *view = ctx->views[ctx->nb_received];
        const int ret = ff_encode_get_frame(avctx, view);

        if (ret == AVERROR_EOF && ctx->nb_received) {
            av_log(avctx, AV_LOG_ERROR, "The last light field has only %d of its %d views\n", ctx->nb_received,
                   ctx->nb_views);
            return AVERROR(EINVAL);
        }
        if (ret < 0)
            return ret;
        if (view->format != avctx->pix_fmt || view->width != first->width || view->height != first->height) {
            av_log(avctx, AV_LOG_ERROR, "The pixel format changed, or the size within a light field\n");
            return AVERROR(EINVAL);
        }
    }
    return 0;
}

static int pull_view(void *opaque, uint32_t position, gfc_view *view)
{
    const AVCodecContext *avctx = opaque;
    const GFCEncoderContext *ctx = avctx->priv_data;

    if (ff_gfc_frame_to_view(ctx->views[position], view) == GFC_OK)
        return 0;
    av_log(opaque, AV_LOG_ERROR, "A frame has samples above the maximum of its pixel format\n");
    return 1;
}

static int append_to_unit(void *opaque, const void *data, size_t size)
{
    return ff_gfc_buffer_append(opaque, data, size);
}

/* The unit gets no timing here: the packets carry it, and the muxer stores it. */
static int encode_unit(AVCodecContext *avctx)
{
    GFCEncoderContext *ctx = avctx->priv_data;
    gfc_description *description = gfc_description_create();
    gfc_result result;
    int ret;

    if (!description)
        return AVERROR(ENOMEM);
    ret = ff_gfc_describe_frame(avctx, ctx->views[0], description);
    if (ret >= 0) {
        result = gfc_description_set(description, GFC_ROWS, ctx->grid_rows);
        if (result == GFC_OK)
            result = gfc_description_set(description, GFC_COLUMNS, ctx->grid_cols);
        if (result == GFC_OK && ctx->depth)
            result = gfc_description_set(description, GFC_DEPTH, GFC_DEPTH_ONLY);
        if (result == GFC_OK)
            result = gfc_encoder_encode(ctx->encoder, description, pull_view, avctx, append_to_unit, &ctx->unit);
        if (result != GFC_OK)
            ret = ff_gfc_report(avctx, result, gfc_encoder_error(ctx->encoder));
    }
    gfc_description_destroy(description);
    return ret;
}

static int send_slice(AVCodecContext *avctx, AVPacket *pkt)
{
    GFCEncoderContext *ctx = avctx->priv_data;
    const AVFrame *view = ctx->views[ctx->nb_sent];
    const uint64_t start = ff_gfc_slice_offset(ctx->unit.size, ctx->nb_views, ctx->nb_sent);
    const uint64_t end = ff_gfc_slice_offset(ctx->unit.size, ctx->nb_views, ctx->nb_sent + 1);
    const int ret = ff_get_encode_buffer(avctx, pkt, (int64_t)(end - start), 0);

    if (ret < 0)
        return ret;
    memcpy(pkt->data, ctx->unit.data + start, pkt->size);
    pkt->pts = pkt->dts = view->pts;
#if LIBAVCODEC_VERSION_MAJOR >= 61
    pkt->duration = view->duration;
#endif
    if (!ctx->nb_sent)
        pkt->flags |= AV_PKT_FLAG_KEY;
    ctx->nb_sent++;
    return 0;
}

static int libgfc_receive_packet(AVCodecContext *avctx, AVPacket *pkt)
{
    GFCEncoderContext *ctx = avctx->priv_data;
    int ret = receive_views(avctx);

    if (ret == AVERROR(EAGAIN))
        return ret;
    if (ret >= 0 && !ctx->unit.size)
        ret = encode_unit(avctx);
    if (ret >= 0)
        ret = send_slice(avctx, pkt);
    if (ret < 0 || ctx->nb_sent == ctx->nb_views)
        drop_unit(ctx);
    return ret;
}

static av_cold int libgfc_encode_close(AVCodecContext *avctx)
{
    GFCEncoderContext *ctx = avctx->priv_data;

    for (int i = 0; i < ctx->nb_views; i++)
        av_frame_free(&ctx->views[i]);
    av_freep(&ctx->views);
    av_freep(&ctx->unit.data);
    gfc_encoder_destroy(ctx->encoder);
    return 0;
}

#define FLAGS (AV_OPT_FLAG_VIDEO_PARAM | AV_OPT_FLAG_ENCODING_PARAM)
/* clang-format off */
#define OPTION(field, kind, member, initial, low, high, text) \
    .name = #field, .help = (text), .offset = offsetof(GFCEncoderContext, field), .type = AV_OPT_TYPE_##kind, \
    .default_val.member = (initial), .min = (low), .max = (high), .flags = FLAGS
#define TOOLSET(label, value, text) \
    .name = (label), .help = (text), .type = AV_OPT_TYPE_CONST, .default_val.i64 = (value), .flags = FLAGS, \
    .unit = "toolset"

static const AVOption options[] = {
    { OPTION(qp,           DOUBLE, dbl, UNSET, UNSET, 63,
             "quantiser, as in HEVC; " AV_STRINGIFY(GFC_DEFAULT_QP) " if no quality or size is given") },
    { OPTION(target_psnr,  DOUBLE, dbl, UNSET, UNSET, 100,   "PSNR to reach, in dB") },
    { OPTION(bpp,          DOUBLE, dbl, UNSET, UNSET, 128,   "most bits per pixel") },
    { OPTION(lossless,     BOOL,   i64, 0, 0, 1,             "return every sample as it was") },
    { OPTION(max_error,    INT,    i64, UNSET, UNSET, 65535, "most that any sample may change") },
    { OPTION(depth,        BOOL,   i64, 0, 0, 1,             "frames are depth maps, in which 0 is no reading") },
    { OPTION(effort,       INT,    i64, UNSET, UNSET, 9,     "1 (fast) to 9 (small); overrides compression_level") },
    { OPTION(grid_rows,    INT,    i64, 1, 1, GFC_MAX_GRID_SIDE, "rows of views in each light field") },
    { OPTION(grid_cols,    INT,    i64, 1, 1, GFC_MAX_GRID_SIDE, "columns of views in each light field") },
    { OPTION(access_bound, INT,    i64, 0, 0, INT_MAX, "most views that decoding one view may need; 0 chooses") },
    { OPTION(even_quality, BOOL,   i64, 0, 0, 1,       "give all views the same PSNR") },
    { OPTION(graphs,       BOOL,   i64, 1, 0, 1,       "use predicted and shared graphs") },
    { OPTION(toolset,      INT,    i64, GFC_TOOLSET_ALL, GFC_TOOLSET_ALL, GFC_TOOLSET_IP_GWP_GGFT,
             "restrict the tools to a set-up of Verdoja and Grangetto"), .unit = "toolset" },
    { TOOLSET("all",         GFC_TOOLSET_ALL,         "no restriction") },
    { TOOLSET("dct8",        GFC_TOOLSET_DCT8,        "8x8 DCT") },
    { TOOLSET("ip-adst",     GFC_TOOLSET_IP_ADST,     "intra prediction and ADST") },
    { TOOLSET("gwp-gft",     GFC_TOOLSET_GWP_GFT,     "predicted graph weights") },
    { TOOLSET("ip-gwp-ggft", GFC_TOOLSET_IP_GWP_GGFT, "intra prediction and predicted graph weights") },
    { 0 },
};
/* clang-format on */

/* Without this, ffmpeg would print the general default bit rate, which means nothing here. */
static const FFCodecDefault defaults[] = {
    { "b", "0" },
    { 0 },
};

static const AVClass encoder_class = {
    .class_name = "gfc encoder",
    .item_name = av_default_item_name,
    .option = options,
    .version = LIBAVUTIL_VERSION_INT,
};

const FFCodec ff_gfc_encoder = {
    .p.name = "gfc",
    .p.long_name = NULL_IF_CONFIG_SMALL("GFC (Graph Fourier Codec)"),
    .p.type = AVMEDIA_TYPE_VIDEO,
    .p.id = AV_CODEC_ID_GFC,
    .p.capabilities = AV_CODEC_CAP_DR1 | AV_CODEC_CAP_DELAY | AV_CODEC_CAP_OTHER_THREADS,
    .p.pix_fmts = ff_gfc_pix_fmts,
    .p.priv_class = &encoder_class,
    .p.wrapper_name = "libgfc",
    .caps_internal = FF_CODEC_CAP_INIT_CLEANUP | FF_CODEC_CAP_AUTO_THREADS,
    .priv_data_size = sizeof(GFCEncoderContext),
    .defaults = defaults,
    .init = libgfc_encode_init,
    .close = libgfc_encode_close,
    FF_CODEC_RECEIVE_PACKET_CB(libgfc_receive_packet),
};
