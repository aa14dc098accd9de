/*
 * The options of the GFC encoder
 * SPDX-License-Identifier: BSD-2-Clause
 */

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "libavutil/common.h"
#include "libavutil/opt.h"

#include "libgfc_unit.h"
#include "libgfcenc_options.h"

#define UNSET (-1)

static av_cold double bit_rate_as_bpp(const AVCodecContext *avctx)
{
    const AVRational frame_rate = avctx->framerate.num ? avctx->framerate : av_inv_q(avctx->time_base);

    return avctx->bit_rate ? (double)avctx->bit_rate / av_q2d(frame_rate) / avctx->width / avctx->height : UNSET;
}

/* NAN if the text is no background. */
static av_cold double parse_background(const char *text)
{
    long samples[3];
    int count = 0;
    char *end;

    if (strcmp(text, "auto") == 0)
        return GFC_BACKGROUND_AUTO;
    if (strcmp(text, "none") == 0)
        return GFC_BACKGROUND_NONE;
    do {
        samples[count] = strtol(text, &end, 10);
        if (end == text || samples[count] < 0 || samples[count] > UINT16_MAX)
            return NAN;
        text = end + 1;
    } while (++count < 3 && *end == ',');
    if (*end || count == 2)
        return NAN;
    return GFC_BACKGROUND_RGB(samples[0], samples[1 % count], samples[2 % count]);
}

static av_cold int is_target(gfc_encoder_option option)
{
    return option == GFC_ENCODER_QP || option == GFC_ENCODER_PSNR || option == GFC_ENCODER_BPP ||
           option == GFC_ENCODER_MOS || option == GFC_ENCODER_MAX_ERROR || option == GFC_ENCODER_TOLERANCE;
}

/*
 * A muxer that asks for a global header stores a stream. Any other may make a file of each packet, so frames must
 * stand alone unless the user says otherwise.
 */
static av_cold int group_frames(const AVCodecContext *avctx, int low_delay)
{
    if (avctx->gop_size >= 0)
        return FFMAX(avctx->gop_size, 1);
    return low_delay || avctx->flags & AV_CODEC_FLAG_GLOBAL_HEADER ? GFC_DEFAULT_GROUP_FRAMES : 1;
}

static av_cold int set_options(AVCodecContext *avctx, gfc_encoder *encoder)
{
    const GFCEncoderOptions *ctx = avctx->priv_data;
    const int has_qscale = avctx->flags & AV_CODEC_FLAG_QSCALE || avctx->global_quality > 0;
    const int low_delay = ctx->low_delay || avctx->flags & AV_CODEC_FLAG_LOW_DELAY;
    const struct {
        gfc_encoder_option option;
        double value;
    } settings[] = {
        { GFC_ENCODER_QP, has_qscale ? (double)avctx->global_quality / FF_QP2LAMBDA : UNSET },
        { GFC_ENCODER_QP, ctx->qp },
        { GFC_ENCODER_PSNR, ctx->target_psnr },
        { GFC_ENCODER_BPP, ctx->bpp },
        { GFC_ENCODER_BPP, bit_rate_as_bpp(avctx) },
        { GFC_ENCODER_MOS, ctx->mos },
        { GFC_ENCODER_MAX_ERROR, ctx->lossless ? 0 : UNSET },
        { GFC_ENCODER_TOLERANCE, ctx->max_error },
        { GFC_ENCODER_MODE, ctx->mode },
        { GFC_ENCODER_PROFILE, ctx->profile },
        { GFC_ENCODER_TUNE, ctx->tune },
        { GFC_ENCODER_EXACT_ALPHA, ctx->exact_alpha },
        { GFC_ENCODER_EFFORT, avctx->compression_level },
        { GFC_ENCODER_EFFORT, ctx->effort },
        { GFC_ENCODER_THREADS, avctx->thread_count },
        { GFC_ENCODER_TOOLSET, ctx->toolset },
        { GFC_ENCODER_GRAPHS, ctx->graphs },
        { GFC_ENCODER_ACCESS_BOUND, ctx->access_bound },
        { GFC_ENCODER_EVEN_QUALITY, ctx->even_quality },
        { GFC_ENCODER_GROUP_FRAMES, group_frames(avctx, low_delay) },
        { GFC_ENCODER_LOW_DELAY, low_delay },
        { GFC_ENCODER_FAST_DECODE, ctx->fast_decode ? 1 : UNSET },
        { GFC_ENCODER_REGIONS, ctx->regions ? 1 : UNSET },
        { GFC_ENCODER_MAX_TOTAL_MEMORY, ctx->max_total_memory ? (double)ctx->max_total_memory : UNSET },
        { GFC_ENCODER_DICTIONARIES, ctx->dictionaries },
        { GFC_ENCODER_BACKGROUND, ctx->background ? parse_background(ctx->background) : UNSET },
    };
    int nb_targets = 0;
    gfc_result result;

    for (size_t i = 0; i < FF_ARRAY_ELEMS(settings); i++) {
        if (settings[i].value == UNSET)
            continue;
        nb_targets += is_target(settings[i].option);
        if (nb_targets > 1) {
            av_log(avctx, AV_LOG_ERROR, "Give only one of qp, q, target_psnr, bpp, b, mos, lossless and max_error\n");
            return AVERROR(EINVAL);
        }
        result = gfc_encoder_set(encoder, settings[i].option, settings[i].value);
        if (result != GFC_OK)
            return ff_gfc_report(avctx, result, gfc_encoder_error(encoder));
    }
    result = gfc_encoder_check(encoder, NULL, NULL);
    return result == GFC_OK ? 0 : ff_gfc_report(avctx, result, gfc_encoder_error(encoder));
}

av_cold int ff_gfc_apply_options(AVCodecContext *avctx, gfc_encoder *encoder)
{
    const GFCEncoderOptions *ctx = avctx->priv_data;

    if (ctx->depth_unit && !ctx->depth) {
        av_log(avctx, AV_LOG_ERROR, "depth_unit describes a depth map, so it needs depth\n");
        return AVERROR(EINVAL);
    }
    if (ctx->background && isnan(parse_background(ctx->background))) {
        av_log(avctx, AV_LOG_ERROR, "background takes auto, none, a grey sample or R,G,B, not '%s'\n", ctx->background);
        return AVERROR(EINVAL);
    }
    return set_options(avctx, encoder);
}

#define FLAGS (AV_OPT_FLAG_VIDEO_PARAM | AV_OPT_FLAG_ENCODING_PARAM)
/* clang-format off */
#define OPTION(field, kind, member, initial, low, high, text) \
    .name = #field, .help = (text), .offset = offsetof(GFCEncoderOptions, field), .type = AV_OPT_TYPE_##kind, \
    .default_val.member = (initial), .min = (low), .max = (high), .flags = FLAGS
#define GRID_OPTION(side, text) \
    .name = "grid_" #side, .help = (text), .offset = offsetof(GFCEncoderOptions, grid.side), \
    .type = AV_OPT_TYPE_INT, .max = GFC_MAX_GRID_SIDE, .flags = FLAGS
#define CHOICE(option, label, value, text) \
    .name = (label), .help = (text), .type = AV_OPT_TYPE_CONST, .default_val.i64 = (value), .flags = FLAGS, \
    .unit = #option

static const AVOption options[] = {
    { OPTION(qp,           DOUBLE, dbl, UNSET, UNSET, 63,
             "quantiser, as in HEVC; " AV_STRINGIFY(GFC_DEFAULT_QP) " if no quality or size is given") },
    { OPTION(target_psnr,  DOUBLE, dbl, UNSET, UNSET, 100,   "PSNR to reach, in dB") },
    { OPTION(bpp,          DOUBLE, dbl, UNSET, UNSET, 128,   "most bits per pixel") },
    { OPTION(mos,          DOUBLE, dbl, UNSET, UNSET, 1,     "use the vq mode, and reach this opinion score") },
    { OPTION(lossless,     BOOL,   i64, 0, 0, 1,             "return every sample as it was") },
    { OPTION(max_error,    DOUBLE, dbl, UNSET, UNSET, 65535, "most that any sample may change") },
    { OPTION(mode,         INT,    i64, GFC_MODE_AUTO, GFC_MODE_AUTO, GFC_MODE_FAST, "how views are coded"),
      .unit = "mode" },
    { CHOICE(mode, "auto",           GFC_MODE_AUTO,           "what suits the content") },
    { CHOICE(mode, "predictive",     GFC_MODE_PREDICTIVE,     "blocks and graph transforms") },
    { CHOICE(mode, "exact",          GFC_MODE_EXACT,          "sample by sample, lossless or within max_error") },
    { CHOICE(mode, "superray",       GFC_MODE_SUPERRAY,       "views transformed together, for high quality") },
    { CHOICE(mode, "superray-joint", GFC_MODE_SUPERRAY_JOINT, "the same, with non-separable bases; slower") },
    { CHOICE(mode, "vq",             GFC_MODE_VQ,             "vector quantisation of grey or RGB, for renderers") },
    { CHOICE(mode, "fast",           GFC_MODE_FAST,           "as exact, but larger and many times faster") },
    { OPTION(profile,      INT,    i64, GFC_PROFILE_EXTENDED, GFC_PROFILE_CORE, GFC_PROFILE_EXTENDED,
             "the tools that a decoder may need"), .unit = "profile" },
    { CHOICE(profile, "core",        GFC_PROFILE_CORE,        "the predictive mode of format 1") },
    { CHOICE(profile, "full",        GFC_PROFILE_FULL,        "all of format 1") },
    { CHOICE(profile, "extended",    GFC_PROFILE_EXTENDED,    "later tools too") },
    { OPTION(tune,         INT,    i64, GFC_TUNE_PSNR, GFC_TUNE_PSNR, GFC_TUNE_PERCEPTUAL,
             "what lossy coding spends its bits on"), .unit = "tune" },
    { CHOICE(tune, "psnr",           GFC_TUNE_PSNR,           "the least squared error") },
    { CHOICE(tune, "perceptual",     GFC_TUNE_PERCEPTUAL,     "what the eye sees") },
    { OPTION(exact_alpha,  BOOL,   i64, 0, 0, 1,             "keep all alpha exact beside lossy colour") },
    { OPTION(depth,        BOOL,   i64, 0, 0, 1,             "frames are depth maps, in which 0 is no reading") },
    { OPTION(depth_unit,   DOUBLE, dbl, 0, 0, FLT_MAX,       "metres per step of depth, to store; 0 is unknown") },
    { OPTION(effort,       INT,    i64, UNSET, UNSET, 9,     "1 (fast) to 9 (small); overrides compression_level") },
    { GRID_OPTION(rows,  "rows of views in each light field; by default as the frames say") },
    { GRID_OPTION(cols,  "columns of views in each light field; by default as the frames say") },
    { GRID_OPTION(slabs, "grids in each light field; by default as the frames say") },
    { OPTION(access_bound, INT,    i64, 0, 0, INT_MAX, "most views that decoding one view may need; 0 for all") },
    { OPTION(even_quality, BOOL,   i64, 0, 0, 1,       "give all views the same PSNR") },
    { OPTION(low_delay,    BOOL,   i64, 0, 0, 1,       "never look ahead, and give each frame's packets at once") },
    { OPTION(fast_decode,  BOOL,   i64, 0, 0, 1,       "write larger files that decode sooner") },
    { OPTION(regions,      BOOL,   i64, 0, 0, 1,       "make it cheap to decode a window of the views") },
    { OPTION(max_total_memory, INT64, i64, 0, 0, 1LL << 62, "most bytes for libgfc to hold; 0 for no limit") },
    { OPTION(dictionaries, INT,    i64, UNSET, UNSET, 65536, "dictionaries for each slab in the vq mode") },
    { OPTION(background,   STRING, str, NULL, 0, 0,    "what the vq mode masks out: auto, none, a grey sample or R,G,B") },
    { OPTION(graphs,       BOOL,   i64, 1, 0, 1,       "use predicted and shared graphs") },
    { OPTION(toolset,      INT,    i64, GFC_TOOLSET_ALL, GFC_TOOLSET_ALL, GFC_TOOLSET_IP_GWP_GGFT,
             "restrict the tools to a set-up of Verdoja and Grangetto"), .unit = "toolset" },
    { CHOICE(toolset, "all",         GFC_TOOLSET_ALL,         "no restriction") },
    { CHOICE(toolset, "dct8",        GFC_TOOLSET_DCT8,        "8x8 DCT") },
    { CHOICE(toolset, "ip-adst",     GFC_TOOLSET_IP_ADST,     "intra prediction and ADST") },
    { CHOICE(toolset, "gwp-gft",     GFC_TOOLSET_GWP_GFT,     "predicted graph weights") },
    { CHOICE(toolset, "ip-gwp-ggft", GFC_TOOLSET_IP_GWP_GGFT, "intra prediction and predicted graph weights") },
    { 0 },
};
/* clang-format on */

const AVClass ff_gfc_encoder_class = {
    .class_name = "gfc encoder",
    .item_name = av_default_item_name,
    .option = options,
    .version = LIBAVUTIL_VERSION_INT,
};
