"""The lines that make FFmpeg's configure script, makefiles and tables know GFC."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Release:
    name: str
    demuxer_type: str
    muxer_type: str
    image_extension: str


# By libavcodec's major version.
RELEASES = {
    59: Release("5.1", "AVInputFormat ", "AVOutputFormat", '    { AV_CODEC_ID_GFC,        "gfc"      },\n'),
    61: Release("7.1", "FFInputFormat ", "FFOutputFormat", "    TAG(GFC,             gfc      ) \\\n"),
}


@dataclass(frozen=True)
class Insertion:
    """`text` goes in front of the one line of `path` at which the regular expression `anchor` matches."""

    path: str
    anchor: str
    text: str


CODEC_DESCRIPTOR = """\
    {
        .id        = AV_CODEC_ID_GFC,
        .type      = AVMEDIA_TYPE_VIDEO,
        .name      = "gfc",
        .long_name = NULL_IF_CONFIG_SMALL("GFC (Graph Fourier Codec)"),
        .props     = AV_CODEC_PROP_LOSSY,
    },
"""

DEPENDENCIES = """\
gfc_decoder_deps="libgfc"
gfc_demuxer_deps="libgfc"
gfc_encoder_deps="libgfc"
gfc_muxer_deps="libgfc"
"""

# FFmpeg's libraries share no private symbols, so a shared libavformat compiles its own libgfc_unit.o.
CODEC_OBJECTS = """\
OBJS-$(CONFIG_GFC_DECODER)                += libgfcdec.o libgfc_picture.o libgfc_unit.o
OBJS-$(CONFIG_GFC_ENCODER)                += libgfcenc.o libgfc_picture.o libgfc_unit.o
STLIBOBJS-$(CONFIG_GFC_DEMUXER)           += libgfc_unit.o
STLIBOBJS-$(CONFIG_GFC_MUXER)             += libgfc_unit.o
SKIPHEADERS-$(CONFIG_LIBGFC)              += libgfc_picture.h libgfc_unit.h
"""

FORMAT_OBJECTS = """\
OBJS-$(CONFIG_GFC_DEMUXER)               += gfcdec.o gfc_reader.o
OBJS-$(CONFIG_GFC_MUXER)                 += gfcenc.o
SHLIBOBJS-$(CONFIG_GFC_DEMUXER)          += libgfc_unit.o
SHLIBOBJS-$(CONFIG_GFC_MUXER)            += libgfc_unit.o
SKIPHEADERS-$(CONFIG_LIBGFC)             += gfc_reader.h
"""

END_OF_VIDEO_CODECS = r'\n    /\* various PCM "codecs" \*/'


def insertions(release: Release) -> list[Insertion]:
    return [
        Insertion("configure", r"  --enable-libglslang ",
                  "  --enable-libgfc          enable GFC de/encoding and de/muxing via libgfc [no]\n"),
        # libgfc is built with Highway, whose Apache licence does not mix with version 2 of the (L)GPL.
        Insertion("configure", r"    liblensfun$", "    libgfc\n"),
        Insertion("configure", r"libgme_demuxer_deps=", DEPENDENCIES),
        Insertion("configure", r"enabled libgme +&&",
                  "enabled libgfc            && require_pkg_config libgfc gfc gfc/gfc.h gfc_version\n"),
        Insertion("libavcodec/Makefile", r"OBJS-\$\(CONFIG_LIBGSM_DECODER\)", CODEC_OBJECTS),
        Insertion("libavcodec/allcodecs.c", r"extern const FFCodec ff_libgsm_encoder;",
                  "extern const FFCodec ff_gfc_encoder;\nextern const FFCodec ff_gfc_decoder;\n"),
        Insertion("libavcodec/codec_desc.c", END_OF_VIDEO_CODECS, CODEC_DESCRIPTOR),
        Insertion("libavcodec/codec_id.h", END_OF_VIDEO_CODECS, "    AV_CODEC_ID_GFC,\n"),
        Insertion("libavformat/Makefile", r"OBJS-\$\(CONFIG_GIF_MUXER\)", FORMAT_OBJECTS),
        Insertion("libavformat/allformats.c", r"extern const \w+ +ff_gif_demuxer;",
                  f"extern const {release.demuxer_type} ff_gfc_demuxer;\n"
                  f"extern const {release.muxer_type} ff_gfc_muxer;\n"),
        # For numbered files, as in out%03d.gfc.
        Insertion("libavformat/img2.c", r" +(\{ AV_CODEC_ID_|TAG\()NONE,", release.image_extension),
        # Matroska and NUT both fall back on this table of FourCCs.
        Insertion("libavformat/riff.c", r" +\{ AV_CODEC_ID_NOTCHLC,",
                  "    { AV_CODEC_ID_GFC,          MKTAG('G', 'F', 'C', '1') },\n"),
    ]
