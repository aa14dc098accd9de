"""Writes the container, faults and all."""
import zlib
from dataclasses import dataclass, field

SIGNATURE = b"\x89GFC"


def varints(*values: int) -> bytes:
    data = bytearray()
    for value in values:
        while value >= 0x80:
            data.append(value & 0x7F | 0x80)
            value >>= 7
        data.append(value)
    return bytes(data)


def folded(value: int) -> int:
    return 2 * value if value >= 0 else -2 * value - 1


def sized(data: bytes) -> bytes:
    return varints(len(data)) + data


def deflated(data: bytes) -> bytes:
    return varints(len(data)) + zlib.compress(data, 9)


def chunk(tag: str, data: bytes, is_deflated: bool = False) -> bytes:
    """Without its checksum."""
    return tag.encode("latin-1") + varints(2 * len(data) + is_deflated) + data


def word(value: int) -> bytes:
    return value.to_bytes(4, "little")


def head_of(chunks: list[bytes], body_size: int, version: int = 1) -> bytes:
    head = SIGNATURE + bytes([version]) + varints(sum(len(frame) + 4 for frame in chunks), body_size)
    checksum = zlib.crc32(head)
    for frame in chunks:
        checksum = zlib.crc32(frame, checksum)
        head += frame + word(checksum)
    return head


def index_of(segments: list[bytes]) -> bytes:
    return b"".join(varints(len(segment)) + word(zlib.crc32(segment)) for segment in segments)


def unit_of(header: bytes, segments: list[bytes], *chunks: bytes) -> bytes:
    body = b"".join(segments)
    return head_of([chunk("HEAD", header), *chunks, chunk("INDX", index_of(segments))], len(body)) + body


@dataclass
class Stream:
    name: str
    purpose: str
    data: bytes = field(repr=False)
    rule: str | None = None  # A part of the error that it must raise.
