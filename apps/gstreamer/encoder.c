/* gfcenc: raw video to packets, or to the bytes of a file. */
#include <gfc/packets.h>

#include "caps.h"
#include "elements.h"
#include "video.h"

/* As gfc_encoder_push_frame says. */
#define MOST_HELD_FRAMES 26

/* Each stands for an option of the library, which keeps its own default unless the property has another value. */
static const struct {
  const char* name;
  const char* blurb;
  gfc_encoder_option option;
  GType type;
  double initial;
  double most;
} settings[] = {
    {"qp", "Quantiser; lower is finer", GFC_ENCODER_QP, G_TYPE_DOUBLE, GFC_DEFAULT_QP, 63},
    {"target-psnr", "PSNR to reach in dB, in place of qp", GFC_ENCODER_PSNR, G_TYPE_DOUBLE, 0, 100},
    {"bpp", "Most bits per pixel, in place of qp", GFC_ENCODER_BPP, G_TYPE_DOUBLE, 0, 128},
    {"max-error", "Most that any sample may change, in place of qp", GFC_ENCODER_MAX_ERROR, G_TYPE_INT, 0, 65535},
    {"lossless", "Return every sample as it was", GFC_ENCODER_MAX_ERROR, G_TYPE_BOOLEAN, 0, 1},
    {"effort", "1 (fast) to 9 (small); 0 is the default", GFC_ENCODER_EFFORT, G_TYPE_INT, 0, 9},
    {"threads", "0 is one for each processor", GFC_ENCODER_THREADS, G_TYPE_INT, 0, 1024},
    {"key-int-max", "Most pictures or light fields in a group", GFC_ENCODER_GROUP_FRAMES, G_TYPE_INT,
     GFC_DEFAULT_GROUP_FRAMES, G_MAXINT},
    {"low-delay", "Never look ahead", GFC_ENCODER_LOW_DELAY, G_TYPE_BOOLEAN, 0, 1},
    {"fast-decode", "Write larger files that decode sooner", GFC_ENCODER_FAST_DECODE, G_TYPE_BOOLEAN, 0, 1},
};

/* The properties before these are the settings, counted from 1. */
enum { PROP_GRID_ROWS = G_N_ELEMENTS(settings) + 1, PROP_GRID_COLUMNS, PROP_DEPTH, PROP_END };

struct _GstGfcEnc {
  GstVideoEncoder parent;
  double values[PROP_END]; /* By property. */

  gfc_encoder* encoder;
  gfc_splitter* splitter;
  gfc_description* description;
  GstVideoInfo info;
  gboolean writes_file;
  gboolean is_low_delay;
  GPtrArray* views;  /* The frames of the picture or light field in hand. */
  GQueue held_views; /* For each that the library holds, its count of views. */
};

G_DEFINE_TYPE(GstGfcEnc, gst_gfc_enc, GST_TYPE_VIDEO_ENCODER)

static guint grid_size(const GstGfcEnc* self) {
  return (guint)(gfc_description_get(self->description, GFC_ROWS) *
                 gfc_description_get(self->description, GFC_COLUMNS));
}

static GstFlowReturn fail(GstGfcEnc* self, gfc_result result, const char* detail) {
  GST_ELEMENT_ERROR(self, STREAM, ENCODE, ("%s: %s", gfc_result_name(result), detail), (NULL));
  return GST_FLOW_ERROR;
}

static gboolean flush(GstVideoEncoder* base) {
  GstGfcEnc* self = GST_GFC_ENC(base);
  gfc_encoder_reset(self->encoder);
  gfc_splitter_reset(self->splitter);
  g_ptr_array_set_size(self->views, 0);
  g_queue_clear(&self->held_views);
  return TRUE;
}

static gboolean stop(GstVideoEncoder* base) {
  GstGfcEnc* self = GST_GFC_ENC(base);
  flush(base);
  g_clear_pointer(&self->encoder, gfc_encoder_destroy);
  g_clear_pointer(&self->splitter, gfc_splitter_destroy);
  g_clear_pointer(&self->description, gfc_description_destroy);
  return TRUE;
}

static gboolean start(GstVideoEncoder* base) {
  GstGfcEnc* self = GST_GFC_ENC(base);
  self->encoder = gfc_encoder_create();
  self->splitter = gfc_splitter_create();
  gfc_result result = self->encoder != NULL && self->splitter != NULL ? GFC_OK : GFC_ERROR_MEMORY;
  for (size_t i = 0; i < G_N_ELEMENTS(settings) && result == GFC_OK; ++i) {
    const double value = self->values[i + 1];
    const gboolean is_lossless = settings[i].option == GFC_ENCODER_MAX_ERROR && settings[i].type == G_TYPE_BOOLEAN;
    if (settings[i].option == GFC_ENCODER_LOW_DELAY) self->is_low_delay = value != 0;
    if (value != settings[i].initial)
      result = gfc_encoder_set(self->encoder, settings[i].option, is_lossless ? 0 : value);
  }
  if (result == GFC_OK) result = gfc_encoder_check(self->encoder, NULL, NULL);
  if (result == GFC_OK) return TRUE;
  fail(self, result, gfc_encoder_error(self->encoder));
  stop(base);
  return FALSE;
}

static GstFlowReturn finish_oldest(GstGfcEnc* self, const void* data, size_t size, gboolean is_key) {
  GstVideoCodecFrame* frame = gst_video_encoder_get_oldest_frame(&self->parent);
  frame->output_buffer = size > 0 ? gst_buffer_new_memdup(data, size) : gst_buffer_new();
  frame->dts = frame->pts;
  if (is_key) GST_VIDEO_CODEC_FRAME_SET_SYNC_POINT(frame);
  const GstFlowReturn flow = gst_video_encoder_finish_frame(&self->parent, frame);
  return flow == GST_FLOW_CUSTOM_SUCCESS ? GST_FLOW_OK : flow;
}

/* In a file, many views add no bytes. A parser would take an empty buffer's time for that of the next bytes. */
static GstFlowReturn pre_push(G_GNUC_UNUSED GstVideoEncoder* base, GstVideoCodecFrame* frame) {
  return gst_buffer_get_size(frame->output_buffer) > 0 ? GST_FLOW_OK : GST_FLOW_CUSTOM_SUCCESS;
}

static GstFlowReturn send_packets(GstGfcEnc* self, const void* data, size_t size) {
  GstFlowReturn flow = GST_FLOW_OK;
  int is_key = 0;
  gfc_result result = gfc_splitter_add(self->splitter, data, size);
  while (flow == GST_FLOW_OK && result == GFC_OK) {
    result = gfc_splitter_next(self->splitter, &data, &size, &is_key);
    if (result == GFC_OK) flow = finish_oldest(self, data, size, is_key);
  }
  return result == GFC_OK || result == GFC_END ? flow : fail(self, result, gfc_splitter_error(self->splitter));
}

static GstFlowReturn send_what_is_coded(GstGfcEnc* self) {
  GstFlowReturn flow = GST_FLOW_OK;
  const void* data = NULL;
  size_t size = 0;
  int is_key = 0;
  while (flow == GST_FLOW_OK && gfc_encoder_pull_packet(self->encoder, &data, &size, &is_key) == GFC_OK) {
    const guint views = GPOINTER_TO_UINT(g_queue_pop_head(&self->held_views));
    if (!self->writes_file) flow = send_packets(self, data, size);
    for (guint i = 0; self->writes_file && i < views && flow == GST_FLOW_OK; ++i)
      flow = finish_oldest(self, data, i == 0 ? size : 0, i == 0 && is_key);
  }
  return flow;
}

static int pull_view(void* user, uint32_t position, gfc_view* view) {
  const GstGfcEnc* self = user;
  const GstVideoCodecFrame* frame = self->views->pdata[position];
  return !gst_gfc_buffer_to_view(&self->info, frame->input_buffer, view);
}

/* A file holds its own times. */
static gfc_result describe_times(GstGfcEnc* self) {
  g_autofree int64_t* timestamps = g_new(int64_t, self->views->len);
  size_t count = self->views->len;
  int64_t duration = 0;
  for (guint i = 0; i < self->views->len; ++i) {
    const GstVideoCodecFrame* frame = self->views->pdata[i];
    if (!GST_CLOCK_TIME_IS_VALID(frame->pts)) count = 0;
    timestamps[i] = (int64_t)frame->pts;
    duration = GST_CLOCK_TIME_IS_VALID(frame->duration) ? (int64_t)frame->duration : 0;
  }
  return gfc_description_set_timing(self->description, 1, GST_SECOND, timestamps, count, duration);
}

/* Views that did not come are gaps. */
static GstFlowReturn push_views(GstGfcEnc* self) {
  gfc_result result = GFC_OK;
  for (guint i = 0; i < grid_size(self); ++i) gfc_description_set_present(self->description, i, i < self->views->len);
  if (self->writes_file) result = describe_times(self);
  if (result == GFC_OK && GST_VIDEO_CODEC_FRAME_IS_FORCE_KEYFRAME((GstVideoCodecFrame*)self->views->pdata[0]))
    result = gfc_encoder_flush(self->encoder);
  if (result == GFC_OK) result = gfc_encoder_push_frame(self->encoder, self->description, pull_view, self);
  if (result == GFC_OK) g_queue_push_tail(&self->held_views, GUINT_TO_POINTER(self->views->len));
  /* The library has its own copy, and a camera has few buffers to lend. */
  for (guint i = 0; i < self->views->len; ++i)
    gst_clear_buffer(&((GstVideoCodecFrame*)self->views->pdata[i])->input_buffer);
  g_ptr_array_set_size(self->views, 0);
  return result == GFC_OK ? send_what_is_coded(self) : fail(self, result, gfc_encoder_error(self->encoder));
}

static GstFlowReturn handle_frame(GstVideoEncoder* base, GstVideoCodecFrame* frame) {
  GstGfcEnc* self = GST_GFC_ENC(base);
  g_ptr_array_add(self->views, frame);
  return self->views->len == grid_size(self) ? push_views(self) : GST_FLOW_OK;
}

static GstFlowReturn finish(GstVideoEncoder* base) {
  GstGfcEnc* self = GST_GFC_ENC(base);
  if (self->views->len > 0) {
    GST_ELEMENT_WARNING(self, STREAM, ENCODE,
                        ("The last light field has only %u of its %u views", self->views->len, grid_size(self)),
                        (NULL));
    const GstFlowReturn flow = push_views(self);
    if (flow != GST_FLOW_OK) return flow;
  }
  const gfc_result result = gfc_encoder_flush(self->encoder);
  return result == GFC_OK ? send_what_is_coded(self) : fail(self, result, gfc_encoder_error(self->encoder));
}

static gboolean set_format(GstVideoEncoder* base, GstVideoCodecState* state) {
  GstGfcEnc* self = GST_GFC_ENC(base);
  if (finish(base) != GST_FLOW_OK) return FALSE;
  self->info = state->info;
  gfc_description_destroy(self->description);
  self->description = gfc_description_create();
  if (gst_gfc_describe_video(&self->info, self->description) != GFC_OK) return FALSE;
  gfc_description_set(self->description, GFC_ROWS, (int64_t)self->values[PROP_GRID_ROWS]);
  gfc_description_set(self->description, GFC_COLUMNS, (int64_t)self->values[PROP_GRID_COLUMNS]);
  if (self->values[PROP_DEPTH] != 0) gfc_description_set(self->description, GFC_DEPTH, GFC_DEPTH_ONLY);

  GstCaps* caps = gst_gfc_choose_caps(base->srcpad, self->description);
  self->writes_file =
      g_strcmp0(gst_structure_get_string(gst_caps_get_structure(caps, 0), "stream-format"), "file") == 0;
  gst_video_codec_state_unref(gst_video_encoder_set_output_state(base, caps, state));
  if (self->info.fps_n > 0) {
    const guint64 views = (guint64)grid_size(self) * (self->is_low_delay ? 1 : MOST_HELD_FRAMES) - 1;
    const GstClockTime latency = gst_util_uint64_scale(views * GST_SECOND, self->info.fps_d, self->info.fps_n);
    gst_video_encoder_set_latency(base, latency, latency);
  }
  return TRUE;
}

static gboolean propose_allocation(GstVideoEncoder* base, GstQuery* query) {
  gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, NULL);
  return GST_VIDEO_ENCODER_CLASS(gst_gfc_enc_parent_class)->propose_allocation(base, query);
}

static void set_property(GObject* object, guint id, const GValue* value, G_GNUC_UNUSED GParamSpec* spec) {
  GST_GFC_ENC(object)->values[id] = G_VALUE_HOLDS_DOUBLE(value) ? g_value_get_double(value)
                                    : G_VALUE_HOLDS_INT(value)  ? g_value_get_int(value)
                                                                : g_value_get_boolean(value);
}

static void get_property(GObject* object, guint id, GValue* value, G_GNUC_UNUSED GParamSpec* spec) {
  const double number = GST_GFC_ENC(object)->values[id];
  if (G_VALUE_HOLDS_DOUBLE(value)) g_value_set_double(value, number);
  if (G_VALUE_HOLDS_INT(value)) g_value_set_int(value, (gint)number);
  if (G_VALUE_HOLDS_BOOLEAN(value)) g_value_set_boolean(value, number != 0);
}

static void finalize(GObject* object) {
  g_ptr_array_unref(GST_GFC_ENC(object)->views);
  G_OBJECT_CLASS(gst_gfc_enc_parent_class)->finalize(object);
}

static void install_properties(GObjectClass* object) {
  const GParamFlags flags = G_PARAM_READWRITE | G_PARAM_CONSTRUCT | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_READY;
  for (guint i = 0; i < G_N_ELEMENTS(settings); ++i) {
    const char* name = settings[i].name;
    const char* blurb = settings[i].blurb;
    const double initial = settings[i].initial;
    const double most = settings[i].most;
    g_object_class_install_property(
        object, i + 1,
        settings[i].type == G_TYPE_DOUBLE ? g_param_spec_double(name, name, blurb, 0, most, initial, flags)
        : settings[i].type == G_TYPE_INT  ? g_param_spec_int(name, name, blurb, 0, (gint)most, (gint)initial, flags)
                                          : g_param_spec_boolean(name, name, blurb, FALSE, flags));
  }
  g_object_class_install_property(
      object, PROP_GRID_ROWS,
      g_param_spec_int("grid-rows", "grid-rows", "Rows of views in a light field", 1, 256, 1, flags));
  g_object_class_install_property(
      object, PROP_GRID_COLUMNS,
      g_param_spec_int("grid-cols", "grid-cols", "Columns of views in a light field", 1, 256, 1, flags));
  g_object_class_install_property(
      object, PROP_DEPTH,
      g_param_spec_boolean("depth", "depth", "Frames are depth maps, in which 0 is no reading", FALSE, flags));
}

static void gst_gfc_enc_class_init(GstGfcEncClass* klass) {
  GObjectClass* object = G_OBJECT_CLASS(klass);
  object->set_property = set_property;
  object->get_property = get_property;
  object->finalize = finalize;
  install_properties(object);

  GstElementClass* element = GST_ELEMENT_CLASS(klass);
  gst_element_class_set_static_metadata(element, "GFC encoder", "Codec/Encoder/Video",
                                        "Encodes video, depth maps and light fields", "The GFC project");
  gst_gfc_add_pad(element, GST_PAD_SINK, gst_gfc_raw_caps());
  /* An element that takes anything, as filesink does, gets a file. */
  gst_gfc_add_pad(element, GST_PAD_SRC,
                  gst_caps_from_string(GST_GFC_FILE_CAPS ";" GST_GFC_PACKET_CAPS ";" GST_GFC_FOURCC_CAPS));

  GstVideoEncoderClass* encoder = GST_VIDEO_ENCODER_CLASS(klass);
  encoder->start = start;
  encoder->stop = stop;
  encoder->flush = flush;
  encoder->set_format = set_format;
  encoder->handle_frame = handle_frame;
  encoder->finish = finish;
  encoder->pre_push = pre_push;
  encoder->propose_allocation = propose_allocation;
}

static void gst_gfc_enc_init(GstGfcEnc* self) {
  self->views = g_ptr_array_new_with_free_func((GDestroyNotify)gst_video_codec_frame_unref);
}
