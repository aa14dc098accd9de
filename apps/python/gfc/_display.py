"""How an array shows itself in a notebook."""

import base64
import html
import struct
import zlib
from collections.abc import Sequence

import numpy as np

from ._axes import Samples

_LONGEST_SIDE = 400

# The pointer chooses a view, with no script, since notebooks do not trust those. A page that strips styles shows the
# middle view.
_STYLE = ("<style>.gfc-views{position:relative;display:inline-grid;line-height:0}"
          ".gfc-views>img{grid-area:1/1}.gfc-views>span{position:absolute;z-index:1}"
          ".gfc-views>span:hover+img{display:block!important;visibility:visible}"
          ".gfc-views:hover>img:first-child{visibility:hidden}</style>")


def reduced(view: Samples) -> Samples:
    """Small enough for a notebook, as floats."""
    factor = -(-max(view.shape[:2]) // _LONGEST_SIDE)
    down, across = (min(factor, side) for side in view.shape[:2])
    height, width = view.shape[0] // down, view.shape[1] // across
    blocks = view[:height * down, :width * across].reshape(height, down, width, across, -1)
    with np.errstate(invalid="ignore"):
        means: Samples = blocks.mean(axis=(1, 3), dtype=np.float64)
    return means


def as_bytes(pictures: Samples, max_value: int | None) -> Samples:
    """Samples that have no maximum are spread over their range."""
    finite = pictures[np.isfinite(pictures)]
    low, high = (0, max_value) if max_value else (finite.min(), finite.max()) if finite.size else (0, 1)
    levels: Samples = np.nan_to_num((pictures - low) * (255 / (high - low or 1))).clip(0, 255)
    return levels.round().astype(np.uint8)


def png(picture: Samples) -> bytes:
    def chunk(content: bytes) -> bytes:
        return struct.pack(">I", len(content) - 4) + content + struct.pack(">I", zlib.crc32(content))

    height, width, channels = picture.shape
    # PNG's filter 1 takes each pixel from the one on its left.
    rows = np.diff(picture, axis=1, prepend=np.zeros_like(picture[:, :1])).reshape(height, -1)
    header = struct.pack(">IIBBBBB", width, height, 8, (0, 4, 2, 6)[channels - 1], 0, 0, 0)
    samples = zlib.compress(np.insert(rows, 0, 1, axis=1).tobytes())
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR" + header) + chunk(b"IDAT" + samples) + chunk(b"IEND")


def page(views: Sequence[Sequence[Samples]], caption: str) -> str:
    def image(picture: Samples, attributes: str = "") -> str:
        return f'<img {attributes}alt="a view" src="data:image/png;base64,{base64.b64encode(png(picture)).decode()}">'

    rows, columns = len(views), len(views[0])
    content = image(views[(rows - 1) // 2][(columns - 1) // 2])
    if rows * columns > 1:
        for row, column in np.ndindex(rows, columns):
            content += (f'<span style="top:{row / rows:.2%};left:{column / columns:.2%};height:{1 / rows:.2%};'
                        f'width:{1 / columns:.2%}"></span>' + image(views[row][column], 'style="display:none" hidden '))
        content = f'{_STYLE}<div class="gfc-views">{content}</div>'
    return f"<div>{content}<br><code>{html.escape(caption)}</code></div>"
