/* Between GStreamer's raw video and libgfc's descriptions and views. */
#pragma once

#include <gfc/gfc.h>
#include <gst/video/video.h>

/* The formats that are coded as they come. */
GstCaps* gst_gfc_raw_caps(void);

gfc_result gst_gfc_describe_video(const GstVideoInfo* info, gfc_description* description);

/* The format that the views came in, or else the plainest that holds them, or GST_VIDEO_FORMAT_UNKNOWN. */
GstVideoFormat gst_gfc_choose_format(const gfc_description* description);
/* Sets the colour and the pixels' shape, as far as the description states them. */
void gst_gfc_apply_display(const gfc_description* description, GstVideoInfo* info);

gboolean gst_gfc_buffer_to_view(const GstVideoInfo* info, GstBuffer* buffer, gfc_view* view);
gboolean gst_gfc_view_to_buffer(const gfc_description* description, const gfc_view* view, const GstVideoInfo* info,
                                GstBuffer* buffer);
