#include <gfc/gfc.h>

#include "caps.h"
#include "elements.h"

static GstStaticCaps file_caps = GST_STATIC_CAPS(GST_GFC_FILE_CAPS);

static void find_type(GstTypeFind* find, G_GNUC_UNUSED gpointer user) {
  const guint8* start = gst_type_find_peek(find, 0, GST_GFC_SIGNATURE_SIZE);
  if (start == NULL || !gfc_has_signature(start, GST_GFC_SIGNATURE_SIZE)) return;
  g_autoptr(GstCaps) caps = gst_static_caps_get(&file_caps);
  gst_type_find_suggest(find, GST_TYPE_FIND_MAXIMUM, caps);
}

static gboolean init_plugin(GstPlugin* plugin) {
  g_autoptr(GstCaps) caps = gst_static_caps_get(&file_caps);
  /* The ranks are low where an element's caps also stand for other codecs: see caps.h. */
  return gst_type_find_register(plugin, "video/x-gfc", GST_RANK_PRIMARY, find_type, "gfc", caps, NULL, NULL) &&
         gst_element_register(plugin, "gfcenc", GST_RANK_NONE, gst_gfc_enc_get_type()) &&
         gst_element_register(plugin, "gfcdec", GST_RANK_MARGINAL, gst_gfc_dec_get_type()) &&
         gst_element_register(plugin, "gfcparse", GST_RANK_PRIMARY, gst_gfc_parse_get_type());
}

GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, gfc, "The Graph Fourier Codec", init_plugin, GFC_VERSION, "BSD",
                  "GFC", "The GFC project")
