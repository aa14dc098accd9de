#include "video.h"

#include <string.h>

#if G_BYTE_ORDER == G_LITTLE_ENDIAN
#define NATIVE(format) GST_VIDEO_FORMAT_##format##LE
#else
#define NATIVE(format) GST_VIDEO_FORMAT_##format##BE
#endif

/* A format that is not the plainest for its samples is noted under FFmpeg's name for it, in the chunk ffpx. */
static const struct {
  GstVideoFormat format;
  const char* noted_as;
} formats[] = {
    {GST_VIDEO_FORMAT_I420, NULL},
    {GST_VIDEO_FORMAT_Y42B, NULL},
    {GST_VIDEO_FORMAT_Y444, NULL},
    {GST_VIDEO_FORMAT_A420, NULL},
    {GST_VIDEO_FORMAT_AYUV, NULL},
    {GST_VIDEO_FORMAT_RGB, NULL},
    {GST_VIDEO_FORMAT_RGBA, NULL},
    {GST_VIDEO_FORMAT_GRAY8, NULL},
    {NATIVE(GRAY16_), NULL},
    {NATIVE(I420_10), NULL},
    {NATIVE(I420_12), NULL},
    {NATIVE(I422_10), NULL},
    {NATIVE(I422_12), NULL},
    {NATIVE(Y444_10), NULL},
    {NATIVE(Y444_12), NULL},
    {NATIVE(Y444_16), NULL},
    {NATIVE(A420_10), NULL},
    {NATIVE(A422_10), NULL},
    {NATIVE(A444_10), NULL},
    {NATIVE(GBR_10), NULL},
    {NATIVE(GBR_12), NULL},
    {NATIVE(GBRA_10), NULL},
    {NATIVE(GBRA_12), NULL},
    {NATIVE(RGBA64_), NULL},
    {GST_VIDEO_FORMAT_NV12, "nv12"},
    {GST_VIDEO_FORMAT_NV21, "nv21"},
    {GST_VIDEO_FORMAT_YUY2, "yuyv422"},
    {GST_VIDEO_FORMAT_UYVY, "uyvy422"},
    {GST_VIDEO_FORMAT_BGR, "bgr24"},
    {GST_VIDEO_FORMAT_BGRA, "bgra"},
    {GST_VIDEO_FORMAT_ARGB, "argb"},
    {GST_VIDEO_FORMAT_ABGR, "abgr"},
    {GST_VIDEO_FORMAT_GBR, "gbrp"},
    {GST_VIDEO_FORMAT_GBRA, "gbrap"},
};

/* By GFC_CHROMA_POSITION. */
static const GstVideoChromaSite chroma_sites[] = {GST_VIDEO_CHROMA_SITE_UNKNOWN, GST_VIDEO_CHROMA_SITE_MPEG2,
                                                  GST_VIDEO_CHROMA_SITE_JPEG, GST_VIDEO_CHROMA_SITE_COSITED,
                                                  GST_VIDEO_CHROMA_SITE_V_COSITED};

static const gfc_property sample_properties[] = {GFC_COLOUR_MODEL,   GFC_HAS_ALPHA,      GFC_MAX_VALUE,
                                                 GFC_CHROMA_SHIFT_X, GFC_CHROMA_SHIFT_Y, GFC_SAMPLE_TYPE};

static int64_t property_of(GstVideoFormat format, gfc_property property) {
  const GstVideoFormatInfo* info = gst_video_format_get_info(format);
  switch (property) {
    case GFC_COLOUR_MODEL:
      return GST_VIDEO_FORMAT_INFO_IS_GRAY(info) ? GFC_GREY : GST_VIDEO_FORMAT_INFO_IS_RGB(info) ? GFC_RGB : GFC_YUV;
    case GFC_HAS_ALPHA:
      return GST_VIDEO_FORMAT_INFO_HAS_ALPHA(info);
    case GFC_MAX_VALUE:
      return (1 << info->depth[0]) - 1;
    case GFC_CHROMA_SHIFT_X:
      return info->w_sub[1];
    case GFC_CHROMA_SHIFT_Y:
      return info->h_sub[1];
    default:
      return GFC_SAMPLE_UNSIGNED;
  }
}

GstCaps* gst_gfc_raw_caps(void) {
  GstVideoFormat list[G_N_ELEMENTS(formats)];
  for (size_t i = 0; i < G_N_ELEMENTS(formats); ++i) list[i] = formats[i].format;
  return gst_video_make_raw_caps(list, G_N_ELEMENTS(list));
}

static gfc_result describe_display(const GstVideoInfo* info, gfc_description* description) {
  const GstVideoColorimetry* colour = &info->colorimetry;
  gfc_description_set(description, GFC_PRIMARIES, gst_video_color_primaries_to_iso(colour->primaries));
  gfc_description_set(description, GFC_TRANSFER, gst_video_transfer_function_to_iso(colour->transfer));
  if (colour->range != GST_VIDEO_COLOR_RANGE_UNKNOWN)
    gfc_description_set(description, GFC_RANGE, colour->range == GST_VIDEO_COLOR_RANGE_16_235 ? 1 : 2);
  if (GST_VIDEO_INFO_IS_YUV(info)) {
    gfc_description_set(description, GFC_MATRIX, gst_video_color_matrix_to_iso(colour->matrix));
    for (size_t i = 0; i < G_N_ELEMENTS(chroma_sites); ++i) {
      if (chroma_sites[i] == info->chroma_site) gfc_description_set(description, GFC_CHROMA_POSITION, (int64_t)i);
    }
  }
  const guint32 aspect[] = {GUINT32_TO_LE(info->par_n), GUINT32_TO_LE(info->par_d)};
  return gfc_description_set_metadata(description, "pasp", aspect, info->par_n != info->par_d ? sizeof aspect : 0);
}

gfc_result gst_gfc_describe_video(const GstVideoInfo* info, gfc_description* description) {
  const GstVideoFormat format = GST_VIDEO_INFO_FORMAT(info);
  gfc_result result = gfc_description_set(description, GFC_WIDTH, info->width);
  if (result == GFC_OK) result = gfc_description_set(description, GFC_HEIGHT, info->height);
  for (size_t i = 0; i < G_N_ELEMENTS(sample_properties) && result == GFC_OK; ++i)
    result = gfc_description_set(description, sample_properties[i], property_of(format, sample_properties[i]));
  for (size_t i = 0; i < G_N_ELEMENTS(formats) && result == GFC_OK; ++i) {
    const char* name = formats[i].noted_as;
    if (formats[i].format == format && name != NULL)
      result = gfc_description_set_metadata(description, "ffpx", name, strlen(name) + 1);
  }
  return result == GFC_OK ? describe_display(info, description) : result;
}

static gboolean holds(GstVideoFormat format, const gfc_description* description) {
  for (size_t i = 0; i < G_N_ELEMENTS(sample_properties); ++i) {
    const gfc_property property = sample_properties[i];
    /* GStreamer has RGB of 16 bits only with alpha. */
    if (property == GFC_HAS_ALPHA && format == NATIVE(RGBA64_)) continue;
    if (property_of(format, property) != gfc_description_get(description, property)) return FALSE;
  }
  return TRUE;
}

GstVideoFormat gst_gfc_choose_format(const gfc_description* description) {
  size_t size = 0;
  const char* noted = gfc_description_metadata(description, "ffpx", &size);
  GstVideoFormat best = GST_VIDEO_FORMAT_UNKNOWN;
  for (size_t i = 0; i < G_N_ELEMENTS(formats); ++i) {
    const char* name = formats[i].noted_as;
    const gboolean is_noted = name != NULL && size > strlen(name) && memcmp(noted, name, strlen(name) + 1) == 0;
    if (holds(formats[i].format, description) && (best == GST_VIDEO_FORMAT_UNKNOWN || is_noted))
      best = formats[i].format;
  }
  return best;
}

void gst_gfc_apply_display(const gfc_description* description, GstVideoInfo* info) {
  GstVideoColorimetry* colour = &info->colorimetry;
  const GstVideoColorPrimaries primaries =
      gst_video_color_primaries_from_iso(gfc_description_get(description, GFC_PRIMARIES));
  const GstVideoTransferFunction transfer =
      gst_video_transfer_function_from_iso(gfc_description_get(description, GFC_TRANSFER));
  const GstVideoColorMatrix matrix = gst_video_color_matrix_from_iso(gfc_description_get(description, GFC_MATRIX));
  const int64_t range = gfc_description_get(description, GFC_RANGE);
  const size_t site = gfc_description_get(description, GFC_CHROMA_POSITION);
  if (primaries != GST_VIDEO_COLOR_PRIMARIES_UNKNOWN) colour->primaries = primaries;
  if (transfer != GST_VIDEO_TRANSFER_UNKNOWN) colour->transfer = transfer;
  if (matrix != GST_VIDEO_COLOR_MATRIX_UNKNOWN && GST_VIDEO_INFO_IS_YUV(info)) colour->matrix = matrix;
  if (range > 0) colour->range = range == 1 ? GST_VIDEO_COLOR_RANGE_16_235 : GST_VIDEO_COLOR_RANGE_0_255;
  if (site > 0 && site < G_N_ELEMENTS(chroma_sites)) info->chroma_site = chroma_sites[site];

  size_t size = 0;
  const guint8* aspect = gfc_description_metadata(description, "pasp", &size);
  if (size >= 8 && (gint32)GST_READ_UINT32_LE(aspect) > 0 && (gint32)GST_READ_UINT32_LE(aspect + 4) > 0) {
    info->par_n = (gint)GST_READ_UINT32_LE(aspect);
    info->par_d = (gint)GST_READ_UINT32_LE(aspect + 4);
  }
}

static int sample_size(const GstVideoInfo* info) { return GST_VIDEO_INFO_COMP_DEPTH(info, 0) > 8 ? 2 : 1; }

/* GStreamer numbers components as libgfc does channels. */
gboolean gst_gfc_buffer_to_view(const GstVideoInfo* info, GstBuffer* buffer, gfc_view* view) {
  GstVideoFrame frame;
  if (!gst_video_frame_map(&frame, info, buffer, GST_MAP_READ)) return FALSE;
  gfc_result result = GFC_OK;
  for (int i = 0; i < (int)GST_VIDEO_FRAME_N_COMPONENTS(&frame) && result == GFC_OK; ++i) {
    result = gfc_view_set_channel(view, i, GST_VIDEO_FRAME_COMP_DATA(&frame, i), sample_size(info),
                                  GST_VIDEO_FRAME_COMP_PSTRIDE(&frame, i), GST_VIDEO_FRAME_COMP_STRIDE(&frame, i));
  }
  gst_video_frame_unmap(&frame);
  return result == GFC_OK;
}

gboolean gst_gfc_view_to_buffer(const gfc_description* description, const gfc_view* view, const GstVideoInfo* info,
                                GstBuffer* buffer) {
  GstVideoFrame frame;
  if (!gst_video_frame_map(&frame, info, buffer, GST_MAP_WRITE)) return FALSE;
  int channels = (int)GST_VIDEO_FRAME_N_COMPONENTS(&frame);
  if (GST_VIDEO_INFO_HAS_ALPHA(info) && gfc_description_get(description, GFC_HAS_ALPHA) == 0) {
    memset(frame.data[0], 0xFF, (size_t)GST_VIDEO_FRAME_PLANE_STRIDE(&frame, 0) * info->height);
    --channels;
  }
  gfc_result result = GFC_OK;
  for (int i = 0; i < channels && result == GFC_OK; ++i) {
    result = gfc_view_get_channel(view, i, GST_VIDEO_FRAME_COMP_DATA(&frame, i), sample_size(info),
                                  GST_VIDEO_FRAME_COMP_PSTRIDE(&frame, i), GST_VIDEO_FRAME_COMP_STRIDE(&frame, i));
  }
  gst_video_frame_unmap(&frame);
  return result == GFC_OK;
}
