"""Streams that are put together byte by byte: the container's corners and faults, and heads without their bodies."""
import struct
import zlib

from framing import SIGNATURE, Stream, chunk, deflated, folded, head_of, index_of, sized, unit_of, varints, word


def header(width: int = 3, height: int = 2, *, model: int = 0, grid: tuple[int, ...] = (1, 1, 1), mode: int = 0,
           fields: tuple[int, ...] = ()) -> bytes:
    """`grid` goes on with its runs."""
    return varints(0, width, height, model, *([0, 0] if model == 2 else []), 0, 255, *grid, mode, *fields)


def reals(*values: float) -> bytes:
    return varints(*(int.from_bytes(struct.pack(">d", value), "little") for value in values))


def picture_with(*chunks: bytes) -> bytes:
    return unit_of(header(), [SEGMENT], *chunks)


def vq_picture(symbols: bytes, step_bits: bytes = b"", silhouette: bytes = b"", plan: tuple[int, ...] = (0,)) -> bytes:
    """One block, and a dictionary of one entry."""
    background = (1, 9) if silhouette else (0,)
    segment = varints(1) + sized(deflated(bytes(range(4)))) + silhouette + sized(deflated(symbols)) + step_bits
    return unit_of(header(2, 2, mode=5, fields=(*background, *plan)), [segment])


def head_alone(header_data: bytes, views: int = 1, segment_size: int = 1000) -> bytes:
    index = deflated((varints(segment_size) + word(0)) * views)
    return head_of([chunk("HEAD", header_data), chunk("INDX", index, True)], views * segment_size)


def frames_with(*chunks: bytes, timeline: tuple[int, ...] = (0, 2, 0, 1, 0), link: bytes = b"") -> bytes:
    """By default two frames, of which the last is kept."""
    fields = varints(1 << 5) + header()[1:-1] + varints(*timeline) + link + varints(0)
    return unit_of(fields, [SEGMENT] * timeline[1], *chunks)


def changes(*pairs: tuple[bytes, bytes]) -> bytes:
    return chunk("FRMS", varints(len(pairs)) + b"".join(tag + sized(data) for tag, data in pairs))


def flipped(data: bytes, offset: int) -> bytes:
    changed = bytearray(data)
    changed[offset] ^= 1
    return bytes(changed)


SEGMENT = b"\x31\x41\x59"
PICTURE = picture_with()
HEAD, INDEX = chunk("HEAD", header()), chunk("INDX", index_of([SEGMENT]))
TWO_VIEWS = header(grid=(1, 1, 2, 2), fields=(0, 0, 0, 0))
BOX = varints(2, 2, 0, 0)
EXACT_HEADER = header(mode=1, fields=(0,))
RAY_PANE = sized(b"") + varints(4, 1, 1, 1, 1, 1) + sized(b"") + sized(b"")
RAY_HEADER = header(1, 1, mode=3, fields=(2,))

VALID = [
    Stream("container-empty-segments", "segments with no bytes, which read as zeros", unit_of(TWO_VIEWS, [b"", b""])),
    Stream("container-empty-part", "a part with no bytes", unit_of(header(1030, 1), [varints(16, 0)])),
    Stream("container-deflated", "a deflated header and index",
           head_of([chunk("HEAD", deflated(header()), True), chunk("INDX", deflated(index_of([SEGMENT])), True)], 3)
           + SEGMENT),
    Stream("container-tiny-views", "fewer bytes than views",
           head_of([chunk("HEAD", header(1, 1, grid=(1, 8, 8, 64), fields=(0, 0, 0, 0))),
                    chunk("INDX", deflated(index_of([b""] * 64)), True)], 0)),
    Stream("container-long-numbers", "a number that takes ten bytes and needs one",
           unit_of(b"\x80" * 9 + header(), [SEGMENT])),
    Stream("container-later-fields", "bytes after the fields of colr, time and dpth; empty and unknown chunks",
           picture_with(chunk("colr", varints(0, 0, 0, 0, 0, 77)), chunk("time", varints(1, 1, 0, folded(-2**63), 77)),
                        chunk("dpth", reals(0, 5e-324, 1.7976931348623157e308) + b"?"), chunk("a ~Z", b""),
                        chunk("zzzz", deflated(b"z"), True))),
    Stream("limits-metadata", "the largest code points and times, and timestamps that wrap around",
           unit_of(TWO_VIEWS, [SEGMENT, b""], chunk("colr", varints(255, 255, 255, 2, 6)),
                   chunk("time", varints(2**32 - 1, 2**32 - 1, 2**63 - 1, folded(2**63 - 1), folded(2))))),
    Stream("container-frame-changes", "chunks that a later frame removes, adds and changes",
           frames_with(chunk("time", varints(1, 1, 0, 0)),
                       changes((b"time", b""), (b"time", varints(1, 25, 1, 2)), *[(b"abcd", b"")] * 1022))
           + frames_with(changes())),
    Stream("container-cut-at-the-end", "a cut unit that shows all its views", picture_with(chunk("SHOW", varints(0)))),
    Stream("limits-time", "the most frames of each kind",
           frames_with(timeline=(2**62 - 1, 64, 0, 8, 0))
           + frames_with(timeline=(0, 1, 8, 0, 12), link=word(zlib.crc32(word(0) + word(zlib.crc32(SEGMENT)) * 64)))),
    Stream("limits-range-decoder", "data that starts at the top of the range, so that the offset wraps around",
           unit_of(header(9, 8, mode=1, fields=(0,)), [varints(0, 8, 0) + b"\xff" * 8 + bytes(range(7, 250, 3))])),
    Stream("limits-graph-work", "a pane that takes all of graph_work", unit_of(RAY_HEADER, [RAY_PANE])),
    Stream("limits-vq-runs", "a run for each pixel, after an empty one",
           vq_picture(b"\0", silhouette=BOX + sized(deflated(varints(0, 1, 1, 1, 1))))),
]

HEADS = [Stream(f"head-{name}", f"a valid head of {purpose}, without its body", data, "segment ends")
         for name, purpose, data in [
    ("level-1", "the largest picture of level 1", head_alone(header(2048, 2048))),
    ("level-2", "one more column", head_alone(header(2049, 2048))),
    ("level-3", "the largest picture of level 3", head_alone(header(16384, 16384, model=1, fields=(0, 0)))),
    ("17x17", "17x17 exact views of 3840x2160",
     head_alone(header(3840, 2160, model=1, grid=(1, 17, 17, 289), mode=1, fields=(0,)), 289)),
    ("33x33", "33x33 views of 1024x1024",
     head_alone(header(1024, 1024, model=2, grid=(1, 33, 33, 1089), fields=(0, 0, 0, 0)), 1089)),
    ("largest-sides", "the largest width and height", head_alone(header(2**24, 2**24))),
    ("largest-body", "the largest body", head_alone(header(), segment_size=2**62)),
    ("largest-work", "the largest graph_work", head_alone(header(mode=4, fields=(2**62,)))),
]]


def faults(kind: str, *rows: tuple[str, str, bytes, str]) -> list[Stream]:
    return [Stream(f"{kind}-{name}", purpose, data, rule) for name, purpose, data, rule in rows]


TRUNCATED = faults(
    "truncated",
    ("signature", "cut within the signature", PICTURE[:3], "signature ends"),
    ("preamble", "cut within the preamble", PICTURE[:6], "body_size ends"),
    ("head", "cut within the chunks", PICTURE[:20], "chunks ends"),
    ("body", "cut within a segment", PICTURE[:-1], "segment ends"),
    ("second-unit", "cut within the second unit", PICTURE + PICTURE[:-1], "segment ends"),
)

UNSUPPORTED = faults(
    "unsupported",
    ("version", "version 255", head_of([HEAD, INDEX], 3, version=255) + SEGMENT, "version"),
    ("chunk", "a required chunk that will never be defined", picture_with(chunk("~~~~", b"")), "a required chunk"),
    ("chunk-and-header", "such a chunk, and a header that is invalid without it",
     unit_of(header(0), [SEGMENT], chunk("~~~~", b"")), "a required chunk"),
    ("tool-flag", "the last tool flag", unit_of(varints(2**63) + header()[1:], [SEGMENT]), "tool_flags"),
    ("tool-for-mode", "the geometry tool in the exact mode", unit_of(varints(2) + EXACT_HEADER[1:], [SEGMENT]),
     "tool_flags"),
    ("frame-changes", "FRMS without the time tool", picture_with(changes()), "a required chunk"),
    ("mode", "the last mode", unit_of(header(mode=2**64 - 1), [SEGMENT]), "mode"),
    ("depth-mode", "the last mode of attached depth", picture_with(chunk("DPTH", varints(1, 2**64 - 1))), "depth_mode"),
)

FRAMING_FAULTS = faults(
    "invalid",
    ("empty", "no bytes at all", b"", "has a unit"),
    ("signature", "a wrong signature", flipped(PICTURE, 3), "signature"),
    ("trailing-bytes", "bytes after the last unit", PICTURE + b"junk", "signature"),
    ("chunks-size", "a number of more than 64 bits", SIGNATURE + b"\1" + varints(2**64, 0), "chunks_size"),
    ("long-number", "a number of eleven bytes", unit_of(b"\x80" * 10 + header(), [SEGMENT]), "ten bytes"),
    ("body-size", "too large a body", head_of([HEAD, INDEX], 2**62 + 1), "body_size"),
    ("chunk-size", "too large a chunk", picture_with(b"abcd" + varints(2**62 + 1)), "chunk_size"),
    ("chunk-data", "a chunk that ends after the head", picture_with(b"abcd" + varints(2**62)), "chunk_data"),
    ("chunk-crc", "a flipped bit in a chunk", flipped(PICTURE, 13), "chunk matches"),
    ("segment-crc", "a flipped bit in a segment", flipped(PICTURE, -1), "segment matches"),
    ("tag", "a tag that is not printable", picture_with(chunk("ab\x7fd", b"")), "printable"),
    ("tag-twice", "an optional chunk twice", picture_with(chunk("abcd", b"1"), chunk("abcd", b"2")), "once"),
    ("index-twice", "two indices", picture_with(INDEX), "once"),
    ("no-index", "no index", head_of([HEAD], 0), "last is INDX"),
    ("header-second", "a chunk before HEAD", head_of([chunk("abcd", b""), HEAD, INDEX], 3) + SEGMENT, "first chunk"),
    ("short-index", "an index that leaves a byte out", head_of([HEAD, INDEX], 4) + SEGMENT + b"?", "covers"),
    ("segment-size", "a segment larger than the body", head_of([HEAD, INDEX], 2) + SEGMENT[:2], "segment_size"),
    ("segment-count", "two segments for one view", unit_of(header(), [SEGMENT] * 2), "segment_count"),
    ("zlib", "a deflated chunk that is not", picture_with(chunk("abcd", b"\3abc", True)), "zlib stream"),
    ("inflated-size", "a deflated chunk of no bytes", picture_with(chunk("abcd", deflated(b""), True)),
     "inflated_size"),
    ("inflates-short", "a chunk that inflates to less",
     picture_with(chunk("abcd", varints(4) + zlib.compress(b"abc"), True)), "stated size"),
    ("after-zlib", "a byte after a zlib stream", picture_with(chunk("abcd", deflated(b"a") + b"?", True)),
     "stated size"),
)

HEAD_FAULTS = faults(
    "invalid",
    ("short-header", "a header that ends early", unit_of(header()[:4], [SEGMENT]), "ends within"),
    ("view-count", "no view is present", unit_of(header(grid=(1, 1, 2, 0, 2)), []), "view_count"),
    ("masked-rgb", "the masked mode in colour", unit_of(header(model=1, mode=2, fields=(1, 1, 0, 0)), [b""]),
     "channel_count"),
    ("depth-rgb", "dpth in colour", unit_of(header(model=1, fields=(0, 0)), [b""], chunk("dpth", reals(0, 0, 0))),
     "channel_count"),
    ("depth-unit", "a negative unit", picture_with(chunk("dpth", reals(-1, 0, 0))), "depth_unit"),
    ("float-step", "an infinite step", picture_with(chunk("dpth", reals(0, float("inf"), 0))), "float_step"),
    *((element.replace("_", "-"), f"{element} is out of range", picture_with(chunk(tag, varints(*values))), element)
      for tag, element, values in [
          ("colr", "primaries", (256, 2, 2, 0, 0)), ("colr", "transfer", (2, 256, 2, 0, 0)),
          ("colr", "matrix", (2, 2, 256, 0, 0)), ("colr", "range", (2, 2, 2, 3, 0)),
          ("colr", "chroma_position", (2, 2, 2, 0, 7)), ("time", "numerator", (0, 1, 0, 0)),
          ("time", "denominator", (1, 2**32, 0, 0)), ("time", "last_duration", (1, 1, 2**63, 0))]),
    ("exact-alpha", "exact alpha in a format with none", unit_of(varints(16) + header()[1:], [SEGMENT]), "has_alpha"),
    ("tiles-and-cameras", "tiles with the geometry tool", unit_of(varints(130) + header()[1:], [SEGMENT]), "tiles go"),
    ("change-count", "too many changes in a frame", frames_with(chunk("FRMS", varints(1025))), "change_count"),
    ("change-tag", "a frame with a colour of its own", frames_with(changes((b"colr", b""))), "only optional"),
    ("no-unit-before", "a file that starts within a group",
     frames_with(timeline=(2, 1, 1, 0, 0), link=word(0)), "follows the one"),
    ("link", "a unit that takes from another than the one before it",
     frames_with() + frames_with(timeline=(2, 1, 1, 0, 0), link=word(0)), "follows the one"),
    ("last-place", "a cut after the last place", picture_with(chunk("SHOW", varints(1))), "last_place"),
    ("cut-in-gap", "a cut unit that ends in a gap",
     unit_of(header(grid=(1, 1, 2, 1, 1)), [SEGMENT], chunk("SHOW", varints(1))), "ends at a view"),
    ("cut-segment", "a cut unit with a segment that it does not hold",
     unit_of(TWO_VIEWS, [SEGMENT, SEGMENT], chunk("SHOW", varints(0))), "no segments after"),
    ("after-cut", "a unit that takes from a cut one",
     frames_with(chunk("SHOW", varints(1)))
     + frames_with(timeline=(2, 1, 1, 0, 0), link=word(zlib.crc32(word(0) + word(zlib.crc32(SEGMENT)) * 2))),
     "follows the one"),
    ("vq-yuv", "the vq mode in YUV", unit_of(header(model=2, mode=5, fields=(0, 0)), [b""]), "colour_model"),
    ("vq-header-end", "a byte after the plan", vq_picture(b"\0", plan=(0, 0)), "ends with the plan"),
)

SEGMENT_FAULTS = faults(
    "invalid",
    ("part-size", "a part larger than its segment", unit_of(header(1030, 1), [varints(16, 3)]), "part_size"),
    ("part", "a part that ends after its segment", unit_of(header(1030, 1), [varints(16, 2)]), "part ends"),
    ("copy", "a first block that is a copy", unit_of(varints(1 << 3) + header()[1:], [b"\x03\x09"]), "copy's source"),
    ("exact-tools", "a ninth flag", unit_of(EXACT_HEADER, [varints(0, 8, 256)]), "exact_tools"),
    ("exact-max-symbol", "a table with no value", unit_of(EXACT_HEADER, [varints(0, 8, 32, 0)]), "exact_max_symbol"),
    ("bytes-after-pane", "a byte after a pane", unit_of(RAY_HEADER, [RAY_PANE + b"?"]), "bytes_after_pane"),
    ("index-symbol", "a symbol above the last", vq_picture(bytes([66])), "index_symbol"),
    ("index-rank", "a rank with no candidate", vq_picture(bytes([1])), "index_symbol"),
    ("index", "a step out of the dictionary", vq_picture(bytes([34]), b"\0"), "index lies"),
    ("index-count", "two symbols for one block", vq_picture(bytes(2)), "inflated_size"),
    ("step-bits", "a step without its bits", vq_picture(bytes([34])), "step_bits"),
    ("after-indices", "a byte after the last index", vq_picture(b"\0", b"?"), "last index"),
    ("after-runs", "a run after the box is full", vq_picture(b"\0", silhouette=BOX + sized(deflated(varints(0, 4, 1)))),
     "fill the box"),
)

MADE_STREAMS = VALID + HEADS + TRUNCATED + UNSUPPORTED + FRAMING_FAULTS + HEAD_FAULTS + SEGMENT_FAULTS
