/*
 * Between a series of frames and the grid of a GFC light field
 * SPDX-License-Identifier: BSD-2-Clause
 */

#include <stdlib.h>
#include <string.h>

#include "libavutil/common.h"
#include "libavutil/dict.h"
#include "libavutil/imgutils.h"
#include "libavutil/mem.h"
#include "libavutil/stereo3d.h"

#include "encode.h"
#include "libgfc_extras.h"
#include "libgfc_grid.h"
#include "libgfc_unit.h"
#include "libgfc_version.h"

static int mark_eye(AVFrame *frame, uint32_t position)
{
    AVStereo3D *stereo;

    av_frame_remove_side_data(frame, AV_FRAME_DATA_STEREO3D);
    stereo = av_stereo3d_create_side_data(frame);
    if (!stereo)
        return AVERROR(ENOMEM);
    stereo->type = AV_STEREO3D_FRAMESEQUENCE;
    stereo->view = position ? AV_STEREO3D_VIEW_RIGHT : AV_STEREO3D_VIEW_LEFT;
    return 0;
}

int ff_gfc_position_to_frame(const gfc_description *description, uint32_t position, int with_others, AVFrame *frame)
{
    const int nb_positions = ff_gfc_count_positions(description);
    const int64_t rows = gfc_description_get(description, GFC_ROWS);
    const int64_t columns = gfc_description_get(description, GFC_COLUMNS);
    int ret;

    if (nb_positions == 1)
        return 0;
    ret = av_dict_set_int(&frame->metadata, "view_slab", position / columns / rows, 0);
    if (ret >= 0)
        ret = av_dict_set_int(&frame->metadata, "view_row", position / columns % rows, 0);
    if (ret >= 0)
        ret = av_dict_set_int(&frame->metadata, "view_col", position % columns, 0);
    if (ret >= 0 && with_others)
        ret = ff_gfc_tag_grid(description, &frame->metadata);
    if (ret >= 0 && with_others && nb_positions == 2 && columns == 2)
        ret = mark_eye(frame, position);
#if GFC_SINCE_7_1
    if (ret >= 0) {
        AVFrameSideData *id = av_frame_new_side_data(frame, AV_FRAME_DATA_VIEW_ID, sizeof(int));

        if (!id)
            return AVERROR(ENOMEM);
        *(int *)id->data = (int)position;
    }
#endif
    return ret;
}

/* Returns -1 unless the tag holds a number within the widest grid. */
static int read_tag(const AVFrame *frame, const char *key)
{
    const AVDictionaryEntry *tag = av_dict_get(frame->metadata, key, NULL, 0);
    const long value = tag ? strtol(tag->value, NULL, 10) : -1;

    return value >= 0 && value <= GFC_MAX_GRID_SIDE ? (int)value : -1;
}

/* Returns the position that the frame names for itself, in the grid that it names. */
static int position_from_frame(const AVFrame *frame, GFCGrid *grid)
{
    const AVFrameSideData *side_data = av_frame_get_side_data(frame, AV_FRAME_DATA_STEREO3D);
    const AVStereo3D *stereo = side_data ? (const AVStereo3D *)side_data->data : NULL;
    const int slabs = read_tag(frame, "grid_slabs");
    const int slab = read_tag(frame, "view_slab");
    const int row = read_tag(frame, "view_row");
    const int col = read_tag(frame, "view_col");

    *grid = (GFCGrid){ FFMAX(slabs, 1), read_tag(frame, "grid_rows"), read_tag(frame, "grid_cols") };
    if (FFMIN3(slab, row, col) >= 0 && slab < grid->slabs && row < grid->rows && col < grid->cols)
        return (slab * grid->rows + row) * grid->cols + col;
    *grid = (GFCGrid){ 1, 1, 1 };
    if (!stereo || stereo->type != AV_STEREO3D_FRAMESEQUENCE ||
        (stereo->view != AV_STEREO3D_VIEW_LEFT && stereo->view != AV_STEREO3D_VIEW_RIGHT))
        return 0;
    grid->cols = 2;
    return stereo->view == AV_STEREO3D_VIEW_RIGHT;
}

static int count_positions(GFCGrid grid)
{
    return grid.slabs * grid.rows * grid.cols;
}

static int start_field(AVCodecContext *avctx, GFCField *field, GFCGrid grid)
{
    if (count_positions(grid) > GFC_MAX_PACKET_VIEWS) {
        av_log(avctx, AV_LOG_ERROR, "A grid may have at most %d positions\n", GFC_MAX_PACKET_VIEWS);
        return AVERROR(EINVAL);
    }
    field->grid = grid;
    field->views = av_calloc(count_positions(grid), sizeof(AVFrame *));
    field->by_position = av_calloc(count_positions(grid), sizeof(AVFrame *));
    return field->views && field->by_position ? 0 : AVERROR(ENOMEM);
}

static int add_view(AVCodecContext *avctx, GFCField *field, int position)
{
    AVFrame *view = field->next;
    int ret;

    field->next = NULL;
    field->views[field->nb_views++] = field->by_position[position] = view;
    field->last_position = position;
    if (view->format != avctx->pix_fmt || view->width != field->views[0]->width ||
        view->height != field->views[0]->height) {
        av_log(avctx, AV_LOG_ERROR, "The pixel format changed, or the size within a light field\n");
        return AVERROR(EINVAL);
    }
    /* libavcodec checks only the size that the stream began with. */
    if (av_image_check_size2(view->width, view->height, avctx->max_pixels, AV_PIX_FMT_NONE, 0, avctx) < 0)
        return AVERROR(EINVAL);
    ret = ff_gfc_check_extras(view);
    if (ret > 0 && !field->has_warned) {
        av_log(avctx, AV_LOG_WARNING, "The frames were changed after decoding, so their attached depth is left out\n");
        field->has_warned = 1;
    }
    return FFMIN(ret, 0);
}

static int receive_next(AVCodecContext *avctx, GFCField *field)
{
    int ret;

    if (field->next)
        return 0;
    field->next = av_frame_alloc();
    ret = field->next ? ff_encode_get_frame(avctx, field->next) : AVERROR(ENOMEM);
    if (ret < 0)
        av_frame_free(&field->next);
    return ret;
}

/* An error here would make ffmpeg 5.1 exit before the muxer has written what came before. */
static int end_early(AVCodecContext *avctx, const GFCField *field)
{
    const int is_error = avctx->err_recognition & AV_EF_EXPLODE;

    if (field->is_inherited)
        return 0;
    av_log(avctx, is_error ? AV_LOG_ERROR : AV_LOG_WARNING, "The last light field has only %d of its %d views\n",
           field->nb_views, count_positions(field->grid));
    return is_error ? AVERROR(EINVAL) : 0;
}

int ff_gfc_field_receive(AVCodecContext *avctx, GFCGrid given, GFCField *field)
{
    field->is_inherited = !given.slabs && !given.rows && !given.cols;
    do {
        GFCGrid grid = { FFMAX(given.slabs, 1), FFMAX(given.rows, 1), FFMAX(given.cols, 1) };
        int ret = receive_next(avctx, field);
        int position;

        if (ret < 0)
            return ret == AVERROR_EOF && field->nb_views ? end_early(avctx, field) : ret;
        position = field->is_inherited ? position_from_frame(field->next, &grid) : field->nb_views;
        if (!field->nb_views)
            ret = start_field(avctx, field, grid);
        else if (position <= field->last_position || memcmp(&grid, &field->grid, sizeof(grid)) != 0)
            return 0;
        if (ret >= 0)
            ret = add_view(avctx, field, position);
        if (ret < 0)
            return ret;
    } while (field->last_position + 1 < count_positions(field->grid));
    return 0;
}

int ff_gfc_field_keeps_grid(const GFCField *field)
{
    GFCGrid named;

    position_from_frame(field->views[0], &named);
    return memcmp(&named, &field->grid, sizeof(named)) == 0;
}

gfc_result ff_gfc_field_describe(const GFCField *field, gfc_description *description)
{
    const GFCSetting sides[] = {
        { GFC_SLABS, field->grid.slabs },
        { GFC_ROWS, field->grid.rows },
        { GFC_COLUMNS, field->grid.cols },
    };
    gfc_result result;

    /* One view that was picked out of a light field is a picture. */
    if (field->is_inherited && field->nb_views == 1)
        return GFC_OK;
    result = ff_gfc_describe(description, sides, FF_ARRAY_ELEMS(sides));
    for (int position = 0; position < count_positions(field->grid) && result == GFC_OK; position++)
        result = gfc_description_set_present(description, position, field->by_position[position] != NULL);
    return result;
}

void ff_gfc_field_clear(GFCField *field)
{
    while (field->nb_views)
        av_frame_free(&field->views[--field->nb_views]);
    av_freep(&field->views);
    av_freep(&field->by_position);
}
