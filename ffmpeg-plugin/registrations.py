"""The lines that make FFmpeg's configure script, makefiles and tables know GFC."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Insertion:
    """`text` goes in front of the one line of `path` at which the regular expression `anchor` matches."""

    path: str
    anchor: str
    text: str


@dataclass(frozen=True)
class Release:
    name: str
    demuxer_type: str
    muxer_type: str
    image_extension: str
    track_extradata: tuple[str, str]  # In movenc.c: the data, and its size.
    own_insertions: tuple[Insertion, ...] = ()


# ffmpeg 5.1 leaves the display matrix on a frame that it has turned, and off a frame that only its stream says to turn.
PENDING_ROTATION = """\
                /* GFC stores a frame's display matrix, which must say what is still to be done. */
                for (int j = 0; enc->codec_id == AV_CODEC_ID_GFC && j < ost->filter->graph->nb_inputs; j++) {
                    const InputStream *ist = ost->filter->graph->inputs[j]->ist;
                    const uint8_t *matrix = av_stream_get_side_data(ist->st, AV_PKT_DATA_DISPLAYMATRIX, NULL);
                    AVFrameSideData *sd = av_frame_get_side_data(filtered_frame, AV_FRAME_DATA_DISPLAYMATRIX);

                    if (ist->autorotate && ist->st->codecpar->codec_type == AVMEDIA_TYPE_VIDEO) {
                        av_frame_remove_side_data(filtered_frame, AV_FRAME_DATA_DISPLAYMATRIX);
                    } else if (matrix && !sd) {
                        sd = av_frame_new_side_data(filtered_frame, AV_FRAME_DATA_DISPLAYMATRIX, 9 * sizeof(int32_t));
                        if (!sd)
                            return AVERROR(ENOMEM);
                        memcpy(sd->data, matrix, sd->size);
                    }
                }
"""

SIDE_DATA_NAME = '"GFC depth and metadata"'
IMAGE_ROW = '    { AV_CODEC_ID_GFC,        "gfc"      },\n'
IMAGE_TAG = "    TAG(GFC,             gfc      ) \\\n"
ONE_EXTRADATA = ("track->vos_data", "track->vos_len")
LAST_EXTRADATA = ("track->extradata[track->last_stsd_index]", "track->extradata_size[track->last_stsd_index]")


def side_data_row(path: str) -> Insertion:
    return Insertion(path, r" +\[AV_FRAME_DATA_SEI_UNREGISTERED\]",
                     f"    [AV_FRAME_DATA_GFC_EXTRAS]                  = {{ {SIDE_DATA_NAME} }},\n")


# By libavcodec's major version.
RELEASES = {
    59: Release("5.1", "AVInputFormat ", "AVOutputFormat", IMAGE_ROW, ONE_EXTRADATA, (
        Insertion("fftools/ffmpeg.c", r" +do_video_out\(of, ost, filtered_frame\);", PENDING_ROTATION),
        Insertion("libavformat/img2enc.c", r'#include "img2.h"', '#include "mux.h" /* for gfc_merge */\n'),
        Insertion("libavutil/frame.c", r" +case AV_FRAME_DATA_SEI_UNREGISTERED:",
                  f"    case AV_FRAME_DATA_GFC_EXTRAS:                  return {SIDE_DATA_NAME};\n"),
    )),
    61: Release("7.1", "FFInputFormat ", "FFOutputFormat", IMAGE_TAG, ONE_EXTRADATA,
                (side_data_row("libavutil/frame.c"),)),
    62: Release("8.1", "FFInputFormat ", "FFOutputFormat", IMAGE_TAG, LAST_EXTRADATA,
                (side_data_row("libavutil/side_data.c"),)),
    63: Release("9.0", "FFInputFormat ", "FFOutputFormat", IMAGE_TAG, LAST_EXTRADATA,
                (side_data_row("libavutil/side_data.c"),)),
}

SIDE_DATA_TYPE = """\

    /**
     * What a decoded GFC view has beyond the frame's other fields, such as
     * attached depth and file names. It is opaque, and for the GFC encoder.
     */
    AV_FRAME_DATA_GFC_EXTRAS,
"""

CODEC_DESCRIPTOR = """\
    {
        .id        = AV_CODEC_ID_GFC,
        .type      = AVMEDIA_TYPE_VIDEO,
        .name      = "gfc",
        .long_name = NULL_IF_CONFIG_SMALL("GFC (Graph Fourier Codec)"),
        .props     = AV_CODEC_PROP_LOSSY | AV_CODEC_PROP_LOSSLESS,
    },
"""

DEPENDENCIES = """\
gfc_decoder_deps="libgfc"
gfc_demuxer_deps="libgfc"
gfc_encoder_deps="libgfc"
gfc_encoder_select="gfc_merge_bsf"
gfc_merge_bsf_deps="libgfc"
gfc_muxer_deps="libgfc"
libgfc_decoder_select="gfc_decoder"
libgfc_encoder_select="gfc_encoder"
"""

# A decoder-only libgfc turns the encoder off.
LIBRARY_CHECK = """\
enabled libgfc            && require_pkg_config libgfc gfc gfc/packets.h gfc_joiner_create &&
                             enabled gfc_encoder && check_pkg_config gfc_encoder gfc gfc/gfc.h gfc_encoder_create
"""

WHOLE_FILES = """\
    if (st->codecpar->codec_id == AV_CODEC_ID_GFC) {
        int ret = ff_stream_add_bitstream_filter(st, "gfc_merge", NULL);
        if (ret < 0)
            return ret;
    }
"""

# FFmpeg's libraries share no private symbols, so a shared libavformat compiles its own libgfc_unit.o.
CODEC_OBJECTS = """\
GFC_OBJS = libgfc_blocks.o libgfc_display.o libgfc_extras.o libgfc_grid.o libgfc_pixfmt.o \\
           libgfc_samples.o libgfc_unit.o
OBJS-$(CONFIG_GFC_DECODER)                += libgfcdec.o $(GFC_OBJS)
OBJS-$(CONFIG_GFC_ENCODER)                += libgfcenc.o libgfcenc_options.o $(GFC_OBJS)
OBJS-$(CONFIG_GFC_MERGE_BSF)              += libgfc_merge_bsf.o libgfc_unit.o
STLIBOBJS-$(CONFIG_GFC_DEMUXER)           += libgfc_unit.o
STLIBOBJS-$(CONFIG_GFC_MUXER)             += libgfc_unit.o
SKIPHEADERS-$(CONFIG_LIBGFC)              += $(GFC_OBJS:.o=.h) libgfc_version.h libgfcenc_options.h
"""

FORMAT_OBJECTS = """\
OBJS-$(CONFIG_GFC_DEMUXER)               += gfcdec.o gfc_reader.o gfc_tags.o
OBJS-$(CONFIG_GFC_MUXER)                 += gfcenc.o
SHLIBOBJS-$(CONFIG_GFC_DEMUXER)          += libgfc_unit.o
SHLIBOBJS-$(CONFIG_GFC_MUXER)            += libgfc_unit.o
SKIPHEADERS-$(CONFIG_LIBGFC)             += gfc_reader.h
"""

STREAM_TAGS = """\
#if CONFIG_GFC_DEMUXER
        if (st->codecpar->codec_id == AV_CODEC_ID_GFC && !sti->codec_info_nb_frames)
            ff_gfc_tag_stream_from_packet(st, pkt);
#endif

"""

CONFIGURATION_BOX = """\
    }} else if (track->par->codec_id == AV_CODEC_ID_GFC) {{
        if ({1} > 0) {{
            avio_wb32(pb, {1} + 8);
            ffio_wfourcc(pb, "gfcC");
            avio_write(pb, {0},
                       {1});
        }}
"""

FOURCC = "    { AV_CODEC_ID_GFC,          MKTAG('G', 'F', 'C', '1') },\n"
END_OF_VIDEO_CODECS = r'\n    /\* various PCM "codecs" \*/'


DOCUMENTATION = (
    Insertion("doc/bitstream_filters.texi", r"@section hapqa_extract$", "@include gfc_bsf.texi\n\n"),
    Insertion("doc/decoders.texi", r"@section libdav1d$", "@include gfc_decoder.texi\n\n"),
    Insertion("doc/demuxers.texi", r"@section gif$", "@include gfc_demuxer.texi\n\n"),
    Insertion("doc/encoders.texi", r"@section GIF$", "@include gfc_encoder.texi\n\n"),
    Insertion("doc/muxers.texi", r"@anchor\{gif\}$", "@include gfc_muxer.texi\n\n"),
    Insertion("doc/general_contents.texi", r"@section libjxl$",
              "@section libgfc\n\nFFmpeg can use libgfc for the Graph Fourier Codec.\n"
              "Pass @code{--enable-version3 --enable-libgfc} to configure to enable it.\n\n"),
    Insertion("doc/general_contents.texi", r"@item GIF Animation ",
              "@item GFC                       @tab E @tab E\n"),
    Insertion("doc/general_contents.texi", r"@item Go2Meeting ",
              "@item GFC                    @tab  E  @tab  E\n    @tab Graph Fourier Codec, through libgfc\n"),
)


def insertions(release: Release) -> list[Insertion]:
    return [
        *release.own_insertions,
        *DOCUMENTATION,
        Insertion("configure", r"  --enable-libgme ",
                  "  --enable-libgfc          enable GFC de/encoding and de/muxing via libgfc [no]\n"),
        # libgfc is built with Highway, whose Apache licence does not mix with version 2 of the (L)GPL.
        Insertion("configure", r"    liblensfun$", "    libgfc\n"),
        Insertion("configure", r"libgme_demuxer_deps=", DEPENDENCIES),
        Insertion("configure", r"enabled libgme +&&", LIBRARY_CHECK),
        Insertion("libavutil/frame.h", r"\};\n\nenum AVActiveFormatDescription", SIDE_DATA_TYPE),
        Insertion("libavcodec/Makefile", r"OBJS-\$\(CONFIG_LIBGSM_DECODER\)", CODEC_OBJECTS),
        Insertion("libavcodec/allcodecs.c", r"extern const FFCodec ff_libgsm_encoder;",
                  "".join(f"extern const FFCodec ff_{name}_{kind};\n"
                          for name in ("gfc", "libgfc") for kind in ("encoder", "decoder"))),
        Insertion("libavcodec/bitstream_filters.c", r"extern const FFBitStreamFilter ff_h264_metadata_bsf;",
                  "extern const FFBitStreamFilter ff_gfc_merge_bsf;\n"),
        Insertion("libavcodec/codec_desc.c", END_OF_VIDEO_CODECS, CODEC_DESCRIPTOR),
        Insertion("libavcodec/codec_id.h", END_OF_VIDEO_CODECS, "    AV_CODEC_ID_GFC,\n"),
        Insertion("libavformat/Makefile", r"OBJS-\$\(CONFIG_GIF_MUXER\)", FORMAT_OBJECTS),
        Insertion("libavformat/allformats.c", r"extern const \w+ +ff_gif_demuxer;",
                  f"extern const {release.demuxer_type} ff_gfc_demuxer;\n"
                  f"extern const {release.muxer_type} ff_gfc_muxer;\n"),
        # For numbered files, as in out%03d.gfc.
        Insertion("libavformat/img2.c", r" +(\{ AV_CODEC_ID_|TAG\()NONE,", release.image_extension),
        Insertion("libavformat/img2enc.c", r" +img->img_number = img->start_img_number;", WHOLE_FILES),
        Insertion("libavformat/demux.c", r'#include "id3v2.h"', '#include "gfc_tags.h"\n'),
        Insertion("libavformat/demux.c", r" +/\* If still no information, we try to open the codec", STREAM_TAGS),
        # For NUT and AVI, and for Matroska's V_MS/VFW/FOURCC.
        Insertion("libavformat/riff.c", r" +\{ AV_CODEC_ID_NOTCHLC,", FOURCC),
        Insertion("libavformat/matroska.c", r' +\{"V_MJPEG" ', '    {"V_GFC"            , AV_CODEC_ID_GFC},\n'),
        Insertion("libavformat/isom_tags.c", r" +\{ AV_CODEC_ID_DIRAC,", FOURCC),
        Insertion("libavformat/movenc.c", r" +\{ AV_CODEC_ID_DIRAC,", FOURCC),
        Insertion("libavformat/movenc.c", r"    \} else if \(track->par->codec_id == AV_CODEC_ID_VP9\) \{",
                  CONFIGURATION_BOX.format(*release.track_extradata)),
        Insertion("libavformat/mov.c", r"\{ MKTAG\('g','l','b','l'\),",
                  "{ MKTAG('g','f','c','C'), mov_read_glbl }, /* GFC's configuration record */\n"),
        Insertion("tests/Makefile", r"include \$\(SRC_PATH\)/tests/fate/libswresample.mak",
                  "include $(SRC_PATH)/tests/fate/libgfc.mak\n"),
    ]
