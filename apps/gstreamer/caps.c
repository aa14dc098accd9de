#include "caps.h"

#include <gfc/packets.h>

GstCaps* gst_gfc_choose_caps(GstPad* source, const gfc_description* description) {
  g_autoptr(GstCaps) offered = gst_pad_get_pad_template_caps(source);
  g_autoptr(GstCaps) taken = gst_pad_peer_query_caps(source, NULL);
  guint index = 0;
  for (guint i = gst_caps_get_size(offered); i-- > 0;) {
    g_autoptr(GstCaps) offer = gst_caps_copy_nth(offered, i);
    if (gst_caps_can_intersect(offer, taken)) index = i;
  }

  uint8_t record[GFC_CONFIGURATION_SIZE];
  gfc_configuration_write(description, GFC_PROFILE_EXTENDED, record);
  g_autoptr(GstBuffer) codec_data = gst_buffer_new_memdup(record, sizeof record);
  GstCaps* caps = gst_caps_copy_nth(offered, index);
  gst_caps_set_simple(caps, "width", G_TYPE_INT, (int)gfc_description_get(description, GFC_WIDTH), "height", G_TYPE_INT,
                      (int)gfc_description_get(description, GFC_HEIGHT), "codec_data", GST_TYPE_BUFFER, codec_data,
                      NULL);
  return caps;
}

void gst_gfc_add_pad(GstElementClass* element, GstPadDirection direction, GstCaps* caps) {
  const char* name = direction == GST_PAD_SRC ? "src" : "sink";
  gst_element_class_add_pad_template(element, gst_pad_template_new(name, direction, GST_PAD_ALWAYS, caps));
  gst_caps_unref(caps);
}
