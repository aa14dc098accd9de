"""Streams of random choices, which reach what the encoder seldom or never chooses.

The specification's decoder runs with dice in place of its range decoders, and the throws are written down.
"""
import random
import zlib
from dataclasses import dataclass, field
from typing import Any

import extract

Context = tuple[Any, ...]
# The chance of a 1, for the bins whose first context starts like the key. The longest key holds.
Odds = dict[Context, float]

BUSY: Odds = {
    (): 0.5, ("plane_flat",): 0, ("plane_step_offsets",): 0.7, ("plane_tools_change",): 0.2, ("coded_size",): 0.7,
    ("plane_step", 0): 1, ("plane_step", 0, 17): 0, ("last_size",): 0.75, ("loop_filter_count",): 0.8,
    ("plan_reference_count",): 0.9, ("view_sends_graphs",): 0.7, ("view_filter_sent",): 0.8, ("pose_change",): 0.7,
    ("filter_count",): 0.7, ("map_value",): 0.7, ("shared_weight",): 0.3, ("shared_path_sent",): 0.7,
    ("loop_coefficient",): 0.3, ("view_coefficient",): 0.3, ("map_split",): 0.65, ("map_source",): 0.4,
    **{("mode_size", kind, 1): 0.75 for kind in range(4)},
    **{("split_shape", kind, 0): 0.7 for kind in range(4)},
    **{("split_shape", kind, 0, 4, 4): 1 for kind in range(4)},
}
# A view keeps near the step of its parent.
WITH_PARENT: Odds = {("plane_step", 0): 0.7}
LARGE_BLOCKS: Odds = {("split_shape", kind, 0): 0.45 for kind in range(4)}
LARGE_BLOCKS |= {("split_shape", 0, 0, 4, 4): 0.6, ("last_size",): 0.85}
NO_LOOP_FILTER: Odds = {("loop_filter_count",): 0}
EXTREME: Odds = {
    ("plane_step", 0): 1, ("plane_step", 0, 17): 1, ("level_close",): 0.9, ("level_first",): 0.97,
    ("guide_gain",): 0.95, ("loop_coefficient",): 0.93, ("view_coefficient",): 0.97, ("filter_precision",): 0,
}
FAR: Odds = {("map_value", 0): 0.9, ("pose_change",): 0.92}


@dataclass
class Recipe:
    name: str
    purpose: str
    format_fields: tuple[int, ...]  # From `width` to `max_value`.
    rows: int = 1
    columns: int = 1
    odds: Odds = field(default_factory=dict)
    part_side: int = 16


RECIPES = [
    Recipe("random-grey", "every split, mode and graph; step offsets", (136, 72, 0, 0, 65535), odds=NO_LOOP_FILTER),
    Recipe("random-large", "large and thin blocks", (192, 128, 0, 0, 65535), odds=LARGE_BLOCKS | NO_LOOP_FILTER),
    Recipe("random-rgb", "guidance, a chroma axis, many loop filters", (40, 32, 1, 1, 65535)),
    Recipe("random-yuv420", "subsampled guides and hints", (66, 34, 2, 1, 1, 0, 65535)),
    Recipe("random-extreme", "the largest steps, levels and coefficients: sums that wrap around",
           (32, 16, 1, 0, 65535), odds=EXTREME),
    Recipe("random-flat", "flat planes as guides, hints and parents", (8, 8, 1, 1, 65535), 2, 2,
           {("plane_flat",): 0.4}),
    Recipe("random-field", "label maps, poses and shared graphs", (68, 36, 0, 0, 65535), 2, 2, NO_LOOP_FILTER),
    Recipe("random-field-yuv422", "view filters and loop filters on chroma", (22, 16, 2, 1, 0, 0, 65535), 1, 3),
    Recipe("random-field-references", "a random plan with up to twelve references", (8, 8, 0, 0, 65535), 4, 4,
           {("plan_reference_count",): 0.98, ("filter_count",): 0.3} | NO_LOOP_FILTER),
    Recipe("random-field-extreme", "warps far beyond the edges, and view filters that wrap around",
           (16, 12, 0, 0, 65535), 2, 2, EXTREME | FAR),
    Recipe("random-field-parts", "views that take each part's model from their parent", (580, 4, 0, 0, 65535), 1, 2,
           NO_LOOP_FILTER | {("coded_size",): 0.3}, part_side=4),
]


class Dice:
    """Stands in for a range decoder, and is the matching range encoder."""

    def __init__(self, generator: random.Random) -> None:
        self.generator = generator
        self.chance = 0.5
        self.low, self.range, self.size = 0, 2**64 - 1, 8

    def narrow(self, one_range: int, chance: float) -> bool:
        bit = self.generator.random() < chance
        self.low += self.range - one_range if bit else 0
        self.range = one_range if bit else self.range - one_range
        if self.range < 2**32:
            self.low, self.range, self.size = self.low << 32, self.range << 32, self.size + 4
        return bit

    def decode(self, probability: int) -> bool:
        return self.narrow((self.range >> 16) * probability, self.chance)

    def decode_even(self) -> bool:
        return self.narrow(self.range >> 1, 0.5)

    def data(self) -> bytes:
        return self.low.to_bytes(self.size, "big").rstrip(b"\0")


def varints(*values: int) -> bytes:
    data = bytearray()
    for value in values:
        while value >= 0x80:
            data.append(value & 0x7F | 0x80)
            value >>= 7
        data.append(value)
    return bytes(data)


def framed_unit(start: bytes, header: bytes, segments: list[bytes]) -> bytes:
    index = b"".join(varints(len(segment)) + zlib.crc32(segment).to_bytes(4, "little") for segment in segments)
    frames = [tag + varints(2 * len(data)) + data for tag, data in ((b"HEAD", header), (b"INDX", index))]
    body = b"".join(segments)
    head = start + varints(sum(len(frame) + 4 for frame in frames), len(body))
    checksum = zlib.crc32(head)
    for frame in frames:
        checksum = zlib.crc32(frame, checksum)
        head += frame + checksum.to_bytes(4, "little")
    return head + body


class Roller:
    def __init__(self, recipe: Recipe) -> None:
        self.recipe = recipe
        self.generator = random.Random(recipe.name)
        self.thrown: list[Dice] = []
        self.spec: Any = extract.load()
        self.spec.RangeDecoder = self.new_dice
        self.odds = BUSY | recipe.odds
        read_bin = self.spec.BinReader.bin

        def loaded_bin(reader: Any, *contexts: Context) -> Any:
            keys = (contexts[0][:length] for length in range(len(contexts[0]), -1, -1))
            reader.decoder.chance = next(self.odds[key] for key in keys if key in self.odds)
            return read_bin(reader, *contexts)

        self.spec.BinReader.bin = loaded_bin
        # These often throw an illegal value, and to start the whole view again would favour views with few of them.
        self.spec.BinReader.bucketed = self.with_undo(self.spec.BinReader.bucketed)
        self.spec.read_loop_filter = self.with_undo(self.spec.read_loop_filter)

    def with_undo(self, read: Any) -> Any:
        def read_until_valid(reader: Any, *arguments: Any) -> Any:
            dice, model = dict(vars(reader.decoder)), dict(reader.model)
            while True:
                try:
                    return read(reader, *arguments)
                except self.spec.InvalidData:
                    vars(reader.decoder).update(dice)
                    reader.model.update(model)

        return read_until_valid

    def new_dice(self, data: bytes) -> Dice:
        self.thrown.append(Dice(self.generator))
        return self.thrown[-1]

    def header_fields(self, mode: int) -> bytes:
        recipe, views = self.recipe, self.recipe.rows * self.recipe.columns
        presence = [views] if views > 1 else []
        chroma_axis_and_baselines = 2 * (recipe.format_fields[2] == self.spec.RGB) + 4 * (views > 1)
        return varints(0, *recipe.format_fields, 1, recipe.rows, recipe.columns, *presence, mode,
                       *(self.generator.randrange(160) for _ in range(chroma_axis_and_baselines)))

    def retried(self, read: Any, *arguments: Any) -> tuple[Any, bytes]:
        """Throws until `read` accepts. Returns its result and the data, as the sizes of parts and the parts."""
        while True:
            self.thrown.clear()
            try:
                result = read(*arguments)
            except self.spec.InvalidData:
                continue
            parts = [dice.data() for dice in self.thrown]
            return result, varints(*map(len, parts[:-1])) + b"".join(parts)

    def stream(self) -> bytes:
        fields = self.header_fields(self.spec.PREDICTIVE_MODE)
        header, plan = self.retried(lambda: self.spec.read_unit_header(self.spec.Fields(fields)))
        decode_view, segments = self.spec.decode_view, []

        def throw_view(empty: bytes, form: Any, references: Any, parent: Any) -> Any:
            self.odds = BUSY | self.recipe.odds | (WITH_PARENT if parent else {})
            sends_side = not parent and len(self.spec.part_rects(form, 4, 0)) > 1
            side = varints(self.recipe.part_side) if sends_side else b""
            view, segment = self.retried(decode_view, side + empty, form, references, parent)
            segments.append(side + segment)
            return view

        self.spec.decode_view = throw_view
        empty_parts = bytes(len(self.spec.part_rects(header.form, self.recipe.part_side, 0)))
        self.spec.decode_predictive_views(header, [empty_parts] * len(header.plan))
        return framed_unit(bytes([*self.spec.SIGNATURE, self.spec.FORMAT_VERSION]), fields + plan, segments)
