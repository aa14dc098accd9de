/* gfcdec: packets to raw video, with a frame for each view. */
#include <gfc/packets.h>
#include <string.h>

#include "caps.h"
#include "elements.h"
#include "video.h"

enum { PROP_THREADS = 1 };

struct _GstGfcDec {
  GstVideoDecoder parent;
  gint threads;

  GstVideoCodecState* input;
  GstVideoInfo info; /* Of the output. */
  gfc_joiner* joiner;
  GQueue frames; /* Those whose packets the joiner has. */

  gfc_decoder* decoder; /* Reads the units as one source, which grows by each that is joined. */
  const uint8_t* unit;
  size_t unit_size;
  uint64_t unit_offset; /* In that source; 0 if it is to be opened anew. */
  GstVideoCodecFrame** by_position;
};

G_DEFINE_TYPE(GstGfcDec, gst_gfc_dec, GST_TYPE_VIDEO_DECODER)

static gboolean start(GstVideoDecoder* base) {
  GstGfcDec* self = GST_GFC_DEC(base);
  self->joiner = gfc_joiner_create();
  self->decoder = gfc_decoder_create();
  gst_video_info_init(&self->info);
  return self->joiner != NULL && gfc_decoder_set(self->decoder, GFC_DECODER_THREADS, self->threads) == GFC_OK &&
         gfc_decoder_set(self->decoder, GFC_DECODER_ANY_SAMPLES, 1) == GFC_OK;
}

static gboolean flush(GstVideoDecoder* base) {
  GstGfcDec* self = GST_GFC_DEC(base);
  gfc_joiner_reset(self->joiner);
  g_queue_clear_full(&self->frames, (GDestroyNotify)gst_video_codec_frame_unref);
  self->unit_offset = 0;
  return TRUE;
}

static gboolean stop(GstVideoDecoder* base) {
  GstGfcDec* self = GST_GFC_DEC(base);
  flush(base);
  g_clear_pointer(&self->input, gst_video_codec_state_unref);
  g_clear_pointer(&self->joiner, gfc_joiner_destroy);
  g_clear_pointer(&self->decoder, gfc_decoder_destroy);
  return TRUE;
}

/* Damage is a warning, up to the count of errors that the property max-errors allows. */
static GstFlowReturn lose_frames(GstGfcDec* self, guint count, gfc_result result, const char* detail) {
  GstFlowReturn flow = GST_FLOW_OK;
  if (result == GFC_ERROR_DAMAGED || result == GFC_ERROR_TRUNCATED) {
    GST_ELEMENT_WARNING(self, STREAM, DECODE, ("%s: %s", gfc_result_name(result), detail), (NULL));
    GST_VIDEO_DECODER_ERROR(self, 1, STREAM, DECODE, ("%s: %s", gfc_result_name(result), detail), (NULL), flow);
  } else {
    GST_ELEMENT_ERROR(self, STREAM, DECODE, ("%s: %s", gfc_result_name(result), detail), (NULL));
    flow = GST_FLOW_ERROR;
  }
  for (guint i = 0; i < count; ++i) gst_video_decoder_drop_frame(&self->parent, g_queue_pop_head(&self->frames));
  return flow;
}

static GstFlowReturn negotiate(GstGfcDec* self, const gfc_description* description) {
  const GstVideoFormat format = gst_gfc_choose_format(description);
  GstVideoInfo info;
  if (format == GST_VIDEO_FORMAT_UNKNOWN ||
      !gst_video_info_set_format(&info, format, gfc_description_get(description, GFC_WIDTH),
                                 gfc_description_get(description, GFC_HEIGHT)))
    return lose_frames(self, 0, GFC_ERROR_UNSUPPORTED, "GStreamer has no format for such pictures");
  gst_gfc_apply_display(description, &info);
  if (self->info.width > 0 && gst_video_info_is_equal(&info, &self->info)) return GST_FLOW_OK;

  self->info = info;
  GstVideoCodecState* state =
      gst_video_decoder_set_output_state(&self->parent, format, info.width, info.height, self->input);
  state->info.colorimetry = info.colorimetry;
  state->info.chroma_site = info.chroma_site;
  gst_gfc_apply_display(description, &state->info);
  gst_video_codec_state_unref(state);
  if (gst_video_decoder_negotiate(&self->parent)) return GST_FLOW_OK;
  return GST_PAD_IS_FLUSHING(self->parent.srcpad) ? GST_FLOW_FLUSHING : GST_FLOW_NOT_NEGOTIATED;
}

static int push_view(void* user, uint32_t position, const gfc_view* view) {
  GstGfcDec* self = user;
  GstVideoCodecFrame* frame = self->by_position[position];
  /* A whole light field is decoded before any of it leaves, which a pool of few buffers could not bear. */
  frame->output_buffer = gst_buffer_new_allocate(NULL, self->info.size, NULL);
  return frame->output_buffer == NULL ||
         !gst_gfc_view_to_buffer(gfc_decoder_description(self->decoder), view, &self->info, frame->output_buffer);
}

static GstFlowReturn decode_frame(GstGfcDec* self) {
  const gfc_description* description = gfc_decoder_description(self->decoder);
  const guint views = gfc_description_view_count(description);
  GstFlowReturn flow = negotiate(self, description);
  if (flow != GST_FLOW_OK) return flow;

  g_autoptr(GPtrArray) by_position = g_ptr_array_new();
  GList* next = self->frames.head;
  for (guint placed = 0; placed < views;) {
    const gboolean is_present = gfc_description_is_present(description, by_position->len);
    g_ptr_array_add(by_position, is_present ? next->data : NULL);
    if (is_present) next = next->next, ++placed;
  }
  self->by_position = (GstVideoCodecFrame**)by_position->pdata;
  const gfc_result result = gfc_decoder_decode(self->decoder, push_view, self);
  if (result != GFC_OK) return lose_frames(self, views, result, gfc_decoder_error(self->decoder));
  for (guint i = 0; i < views; ++i) {
    const GstFlowReturn sent = gst_video_decoder_finish_frame(&self->parent, g_queue_pop_head(&self->frames));
    if (flow == GST_FLOW_OK) flow = sent;
  }
  return flow;
}

static int64_t read_unit(void* user, uint64_t offset, void* data, size_t size) {
  const GstGfcDec* self = user;
  if (offset < self->unit_offset || offset - self->unit_offset > self->unit_size) return -1;
  size = MIN(size, self->unit_size - (offset - self->unit_offset));
  memcpy(data, self->unit + (offset - self->unit_offset), size);
  return (int64_t)size;
}

static GstFlowReturn decode_unit(GstGfcDec* self, guint packets) {
  const guint later_frames = self->frames.length - packets;
  GstFlowReturn flow = GST_FLOW_OK;
  gfc_result result = self->unit_offset == 0 ? gfc_decoder_open(self->decoder, read_unit, self) : GFC_OK;
  while (flow == GST_FLOW_OK && result == GFC_OK) {
    result = gfc_decoder_next_unit(self->decoder);
    if (result == GFC_OK) flow = decode_frame(self);
  }
  self->unit_offset = result == GFC_END ? self->unit_offset + self->unit_size : 0;
  if (result != GFC_OK && result != GFC_END)
    return lose_frames(self, self->frames.length - later_frames, result, gfc_decoder_error(self->decoder));
  while (self->frames.length > later_frames)
    gst_video_decoder_release_frame(&self->parent, g_queue_pop_head(&self->frames));
  return flow;
}

static GstFlowReturn decode_what_is_joined(GstGfcDec* self) {
  GstFlowReturn flow = GST_FLOW_OK;
  while (flow == GST_FLOW_OK) {
    const void* data = NULL;
    uint32_t packets = 0;
    uint32_t views = 0;
    const gfc_result result = gfc_joiner_next(self->joiner, &data, &self->unit_size, &packets, &views);
    self->unit = data;
    if (result == GFC_END) break;
    if (result != GFC_OK) {
      flow = lose_frames(self, packets, result, gfc_joiner_error(self->joiner));
    } else if (views != packets) {
      flow = lose_frames(self, packets, GFC_ERROR_UNSUPPORTED, "a packet holds several views; gfcparse splits those");
    } else {
      flow = decode_unit(self, packets);
    }
  }
  return flow;
}

static GstFlowReturn handle_frame(GstVideoDecoder* base, GstVideoCodecFrame* frame) {
  GstGfcDec* self = GST_GFC_DEC(base);
  GstMapInfo packet;
  if (gst_buffer_get_size(frame->input_buffer) == 0 || !gst_buffer_map(frame->input_buffer, &packet, GST_MAP_READ))
    return gst_video_decoder_drop_frame(base, frame);
  const gfc_result result =
      gfc_joiner_add(self->joiner, packet.data, packet.size, GST_VIDEO_CODEC_FRAME_IS_SYNC_POINT(frame));
  gst_buffer_unmap(frame->input_buffer, &packet);
  g_queue_push_tail(&self->frames, frame);
  return result == GFC_OK ? decode_what_is_joined(self) : lose_frames(self, 0, result, gfc_joiner_error(self->joiner));
}

static GstFlowReturn drain(GstVideoDecoder* base) {
  GstGfcDec* self = GST_GFC_DEC(base);
  const gfc_result result = gfc_joiner_finish(self->joiner);
  return result == GFC_OK ? decode_what_is_joined(self) : lose_frames(self, 0, result, gfc_joiner_error(self->joiner));
}

static gboolean set_format(GstVideoDecoder* base, GstVideoCodecState* state) {
  GstGfcDec* self = GST_GFC_DEC(base);
  g_clear_pointer(&self->input, gst_video_codec_state_unref);
  self->input = gst_video_codec_state_ref(state);
  gst_video_info_init(&self->info);
  return TRUE;
}

static void set_property(GObject* object, G_GNUC_UNUSED guint id, const GValue* value, G_GNUC_UNUSED GParamSpec* spec) {
  GST_GFC_DEC(object)->threads = g_value_get_int(value);
}

static void get_property(GObject* object, G_GNUC_UNUSED guint id, GValue* value, G_GNUC_UNUSED GParamSpec* spec) {
  g_value_set_int(value, GST_GFC_DEC(object)->threads);
}

static void gst_gfc_dec_class_init(GstGfcDecClass* klass) {
  GObjectClass* object = G_OBJECT_CLASS(klass);
  object->set_property = set_property;
  object->get_property = get_property;
  g_object_class_install_property(
      object, PROP_THREADS,
      g_param_spec_int("threads", "threads", "0 is one for each processor", 0, 1024, 0,
                       G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY));

  GstElementClass* element = GST_ELEMENT_CLASS(klass);
  gst_element_class_set_static_metadata(element, "GFC decoder", "Codec/Decoder/Video",
                                        "Decodes video, depth maps and light fields", "The GFC project");
  gst_gfc_add_pad(element, GST_PAD_SINK, gst_caps_from_string(GST_GFC_PACKET_CAPS ";" GST_GFC_DEMUXED_CAPS));
  gst_gfc_add_pad(element, GST_PAD_SRC, gst_gfc_raw_caps());

  GstVideoDecoderClass* decoder = GST_VIDEO_DECODER_CLASS(klass);
  decoder->start = start;
  decoder->stop = stop;
  decoder->flush = flush;
  decoder->set_format = set_format;
  decoder->handle_frame = handle_frame;
  decoder->drain = drain;
  decoder->finish = drain;
}

static void gst_gfc_dec_init(GstGfcDec* self) {
  gst_video_decoder_set_needs_sync_point(&self->parent, TRUE);
  gst_video_decoder_set_use_default_pad_acceptcaps(&self->parent, TRUE);
  GST_PAD_SET_ACCEPT_TEMPLATE(self->parent.sinkpad);
}
