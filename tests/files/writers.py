"""Files of the kinds that Pillow does not write."""
import struct
import sys
import zlib
from pathlib import Path

import numpy as np

sys.path.append(str(Path(__file__).resolve().parents[2] / "conformance" / "writers"))
from framing import SIGNATURE, chunk, head_of, unit_of, varints  # noqa: E402

PNG_SIGNATURE = b"\x89PNG\r\n\x1a\n"
GFC_SIGNATURE = SIGNATURE
ADAM7 = [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)]


def packed_rows(samples, depth, order=">"):
    rows = samples.reshape(len(samples), -1)
    if depth == 16:
        return np.ascontiguousarray(rows, order + "u2").view(np.uint8)
    bits = np.unpackbits(rows.astype(np.uint8)[..., None], axis=2)[..., 8 - depth:]
    return np.packbits(bits.reshape(len(rows), -1), axis=1)


def filtered(rows, pixel):
    """With a filter picked at random for each row."""
    padded = np.pad(rows.astype(int), ((1, 0), (pixel, 0)))
    left, up, corner = neighbours = np.stack([padded[1:, :-pixel], padded[:-1, pixel:], padded[:-1, :-pixel]])
    paeth = np.choose(abs(left + up - corner - neighbours).argmin(0), neighbours)
    kinds = np.random.default_rng(2).choice([0, 1, 2, 3, 4, 4], (len(rows), 1))
    predictions = np.choose(kinds, [0 * left, left, up, (left + up) // 2, paeth])
    return np.hstack([kinds, rows - predictions]).astype(np.uint8).tobytes()


def png_of(chunks):
    return PNG_SIGNATURE + b"".join(struct.pack(f">I4s{len(data)}sI", len(data), kind, data, zlib.crc32(kind + data))
                                    for kind, data in chunks)


def chunks_of(file):
    chunks, at = {}, len(PNG_SIGNATURE)
    while at < len(file):
        size, kind = struct.unpack_from(">I4s", file, at)
        chunks[kind] = chunks.get(kind, b"") + file[at + 8:at + 8 + size]
        at += size + 12
    return chunks


def png(samples, depth=8, chunks=(), interlaced=False, late_chunks=()):
    height, width, channels = samples.shape
    kind = 3 if b"PLTE" in dict(chunks) else [0, 4, 2, 6][channels - 1]
    passes = [samples[y::down, x::across] for x, y, across, down in ADAM7] if interlaced else [samples]
    data = zlib.compress(b"".join(filtered(packed_rows(part, depth), max(1, channels * depth // 8))
                                  for part in passes if part.size))
    header = struct.pack(">IIBBBBB", width, height, depth, kind, 0, 0, interlaced)
    pieces = [(b"IDAT", piece) for piece in (data[:1], b"", data[1:])]
    return png_of([(b"IHDR", header), *chunks, *pieces, *late_chunks, (b"IEND", b"")])


def pnm(samples, maximum, plain=False):
    height, width, channels = samples.shape
    header = f"P{(2 if plain else 5) + channels // 3}\r\n# 1 1\r\n{width} {height}\r\n{maximum}\r\n".encode()
    if plain:
        return header + " ".join(map(str, samples.flat)).encode()
    return header + packed_rows(samples, 16 if maximum > 255 else 8).tobytes()


def tiff(samples, depth=8, order="<", tile=0, planar=False, deflate=False, tags=None):
    height, width, channels = samples.shape
    planes = np.split(samples, channels, 2) if planar else [samples]
    if tile:
        planes = [np.pad(plane, ((0, -height % tile), (0, -width % tile), (0, 0))) for plane in planes]
    across, down = (tile, tile) if tile else (width, 5)
    pieces = [packed_rows(plane[y:y + down, x:x + across], depth, order).tobytes()
              for plane in planes for y in range(0, height, down) for x in range(0, width, across)]
    pieces = [zlib.compress(piece) if deflate else piece for piece in pieces]
    sizes = [len(piece) for piece in pieces]
    offsets = [8 + sum(sizes[:i]) for i in range(len(sizes))]
    layout = {322: [tile], 323: [tile], 324: offsets, 325: sizes} if tile else {273: offsets, 278: [down], 279: sizes}
    entries = {256: [width], 257: [height], 258: [depth] * channels, 259: [8 if deflate else 1],
               262: [2 if channels > 2 else 1], 277: [channels], 284: [1 + planar],
               **layout, **({338: [2]} if channels % 2 == 0 else {}), **(tags or {})}
    body, table = b"".join(pieces), b""
    for tag, values in sorted(entries.items()):
        field = struct.pack(f"{order}{len(values)}H", *values)
        if len(field) > 4:
            field, body = struct.pack(order + "I", 8 + len(body)), body + field
        table += struct.pack(order + "HHI4s", tag, 3, len(values), field)
    header = (b"II" if order == "<" else b"MM") + struct.pack(order + "HI", 42, 8 + len(body))
    return header + body + struct.pack(order + "H", len(entries)) + table + bytes(4)


def directory(tags, start, following=0):
    """One that lies at `start`, and then its values: whole numbers, ASCII, or lists of fractions."""
    table, values = struct.pack("<H", len(tags)), b""
    for tag, value in sorted(tags.items()):
        if isinstance(value, bytes):
            kind, count, data = 2, len(value) + 1, value + bytes(2 - len(value) % 2)
        elif isinstance(value, list):
            kind, count, data = 5, len(value), b"".join(struct.pack("<II", round(v * 10000), 10000) for v in value)
        else:
            kind = 4 if tag in (254, 273, 279) else 3
            count, data = np.size(value), np.array(value, "<u4" if kind == 4 else "<u2").tobytes()
        if len(data) > 4:
            data, values = struct.pack("<I", start + 6 + 12 * len(tags) + len(values)), values + data
        table += struct.pack("<HHI4s", tag, kind, count, data)
    return table + struct.pack("<I", following) + values


def tiff_pages(*pages):
    """Each page is its own tags and an array of any type, which becomes one uncompressed strip."""
    file = b"II*\0\x08\0\0\0"
    for number, (own, samples) in enumerate(pages, 1):
        height, width, channels = samples.shape
        tags = {256: width, 257: height, 258: (8 * samples.itemsize,) * channels, 259: 1, 262: 1 + (channels > 2),
                273: 0, 277: channels, 278: height, 279: samples.nbytes,
                339: 1 + "uif".index(samples.dtype.kind), **own}
        start = tags[273] = len(file) + len(directory(tags, 0))
        file += directory(tags, len(file), start + samples.nbytes if number < len(pages) else 0) + samples.tobytes()
    return file


def exr(channels, attributes=()):
    """Uncompressed. `channels` has a plane by each name, and an attribute is a name, a type and bytes."""
    names = sorted(channels)
    height, width = channels[names[0]].shape
    kinds = [["<u4", "<f2", "<f4"].index(channels[name].dtype.str) for name in names]
    listed = b"".join(name.encode() + struct.pack("<xi4xii", kind, 1, 1) for name, kind in zip(names, kinds))
    window, one = struct.pack("<4i", 0, 0, width - 1, height - 1), struct.pack("<f", 1)
    listing = [
        ("channels", "chlist", listed + b"\0"), ("compression", "compression", b"\0"), ("dataWindow", "box2i", window),
        ("displayWindow", "box2i", window), ("lineOrder", "lineOrder", b"\0"), ("pixelAspectRatio", "float", one),
        ("screenWindowCenter", "v2f", bytes(8)), ("screenWindowWidth", "float", one), *attributes]
    head = b"v/1\1\2\0\0\0" + b"".join(
        f"{name}\0{kind}\0".encode() + struct.pack("<i", len(data)) + data for name, kind, data in listing) + b"\0"
    rows = [b"".join(channels[name][y].tobytes() for name in names) for y in range(height)]
    offsets = [len(head) + 8 * height + y * (8 + len(rows[0])) for y in range(height)]
    return head + struct.pack(f"<{height}Q", *offsets) + b"".join(
        struct.pack("<ii", y, len(row)) + row for y, row in enumerate(rows))


def bmp(width, height, depth, data, compression=0, table=b""):
    """`table` is the palette or the masks."""
    info = struct.pack("<IiiHHI20x", 40, width, height, 1, depth, compression)
    start = 14 + len(info) + len(table)
    return struct.pack("<2sI4xI", b"BM", start + len(data), start) + info + table + data


def gfc_head(width, height, rows=1, columns=1, segment_size=0, inflated_size=0):
    """Of grey in the exact mode, with one segment. `inflated_size` is what a chunk of metadata claims."""
    note = [chunk("note", varints(inflated_size) + zlib.compress(b""), True)] if inflated_size else []
    return head_of([chunk("HEAD", varints(0, width, height, 0, 0, 255, 1, rows, columns, 1, 0)), *note,
                    chunk("INDX", varints(segment_size) + bytes(4))], segment_size)


def with_chunks(file, blocks):
    """Adds to a GFC picture that is so small that each of its sizes takes one byte."""
    start = file.index(b"HEAD") + 5
    header, segment = file[start:start + file[start - 1] // 2], file[-file[6]:]
    return unit_of(header, [segment], *(chunk(tag, data) for tag, data in blocks.items()))
