"""An encoder of seeded random choices: the specification's decoder, with dice in place of its readers."""
import random
import zlib
from dataclasses import dataclass, field
from typing import Any, Callable, Sequence

from dice import Blank, Dice, DiceFields
from framing import chunk, deflated, sized, unit_of
from spec_decoder import extract

Context = tuple[Any, ...]
# The chance of a 1, for the bins whose first context starts like the key. The longest key holds.
Odds = dict[Context, float]
# An element takes the value, or one of the list at random, or the next of the tuple. `None` is any.
Values = dict[str, int | list[int | None] | tuple[int | None, ...]]
LOWEST, HIGHEST = -2**65, 2**65

BUSY: Odds = {
    (): 0.5, ("plane_flat",): 0, ("plane_step_offsets",): 0.7, ("plane_tools_change",): 0.2, ("coded_size",): 0.7,
    ("plane_step", 0): 1, ("plane_step", 0, 17): 0, ("last_size",): 0.75, ("loop_filter_count",): 0.8,
    ("plan_reference_count",): 0.9, ("view_sends_graphs",): 0.7, ("view_filter_sent",): 0.8, ("pose_change",): 0.7,
    ("filter_count",): 0.7, ("map_value",): 0.7, ("shared_weight",): 0.3, ("shared_path_sent",): 0.7,
    ("loop_coefficient",): 0.3, ("view_coefficient",): 0.3, ("map_split",): 0.65, ("map_source",): 0.4,
    **{("mode_size", kind, 1): 0.75 for kind in range(4)},
    **{("split_shape", kind, 0): 0.7 for kind in range(4)},
    **{("split_shape", kind, 0, 4, 4): 1 for kind in range(4)},
    ("label",): 0.7, ("label_cell",): 0.15, ("ray_disparity",): 0.6, ("level",): 0.6, ("joint",): 0.7,
    ("mark_size", 0): 0.8, ("mark_size", 1): 0.2, ("half_size", 0): 0.85, ("half_size", 1): 0.97,
    ("pair_index",): 0.8, ("half_index",): 0.8, ("field_split",): 0.65, ("field_change",): 0.75, ("field_slope",): 0.75,
    ("size",): 0.4,
}
# A view keeps near the step of its parent.
WITH_PARENT: Odds = {("plane_step", 0): 0.7}
# Any other field takes any value of its range.
PLAIN: Values = {
    "tool_flags": 0, "width": 8, "height": 8, "colour_model": 0, "has_alpha": 0, "max_value": 65535, "slabs": 1,
    "rows": 1, "columns": 1, "presence_run": HIGHEST, "mode": 0, "baseline": [*range(-80, 81)], "graph_work": 2**32,
    "part_side": 16, "exact_tolerance": [1, 2, 7, None], "depth_mode": 1, "entry_count": [1, 2, 3, 40, 300],
    "cell_side": 4, "disparity_step": 23, "fine_step": 5, "strip_rows": 2, "run_width": 3, "layer_step": 300,
    "mask_run": [1, 1, 2, 3, 9, None], "first_frame": 0, "frames": 3, "frames_taken": 0, "frames_kept": 0,
}


@dataclass
class Recipe:
    name: str
    purpose: str
    values: Values = field(default_factory=dict)
    odds: Odds = field(default_factory=dict)
    # By a function of the specification: the first throws of each call, as far as there are strings.
    scripts: dict[str, Sequence[str]] = field(default_factory=dict)
    surprise: float = 0.1
    attaches_depth: bool = False
    sequels: Sequence[Values] = ()  # What differs in each further unit of the group.
    breaks: str | None = None  # The one element that may leave its range.


class Roller:
    def __init__(self, recipe: Recipe, seed: int = 0) -> None:
        self.recipe = recipe
        self.generator = random.Random(f"{recipe.name} {seed}")
        self.values, self.odds = PLAIN | recipe.values, BUSY | recipe.odds
        self.turns: dict[str, int] = {}
        spec: Any = extract.load()
        self.spec = spec
        spec.Fields = lambda blank: DiceFields(blank, self.choose)
        spec.RangeDecoder = lambda blank: Dice(blank, self.generator, recipe.surprise, self.odds["size", ])
        spec.take_deflated = lambda fields, *_: fields.wrapped(lambda data: sized(deflated(data)))
        spec.read_indices = self.write_indices
        self.around(spec, "in_range", self.lax_range)
        self.around(spec.BinReader, "bin", self.loaded_bin)
        self.around(spec.CountingReader, "bin", self.loaded_bin)
        self.around(spec.BinReader, "bucketed", self.steered_number)
        self.around(spec, "decode_view", self.view_with_odds)
        for name, scripts in recipe.scripts.items():
            self.around(spec, name, self.scripted(list(scripts)))
        # These often throw an illegal value, and to start the whole view again would favour views with few of them.
        for owner, name in ((spec.BinReader, "bucketed"), (spec, "read_loop_filter"), (spec, "read_ray_labels"),
                            (spec, "read_rays"), (spec.RayStrip, "read_gain"), (spec, "read_block_disparities"),
                            (spec, "read_mark"), (spec.FieldMap, "read_changed"),
                            (spec.LabelMap, "read_label"), (spec, "read_view_header"), (spec, "read_plane_header")):
            self.around(owner, name, self.with_undo)
        for name in ("decode_view", "decode_exact_view"):
            self.around(spec, name, self.retried)

    @staticmethod
    def around(owner: Any, name: str, wrapper: Callable[..., Any]) -> None:
        inner = getattr(owner, name)
        setattr(owner, name, lambda *arguments: wrapper(inner, *arguments))

    def wanted(self, element: str) -> int | None:
        value = self.values.get(element)
        if isinstance(value, tuple):
            turn = self.turns[element] = self.turns.get(element, -1) + 1
            return value[turn % len(value)]
        return self.generator.choice(value) if isinstance(value, list) else value

    def choose(self, element: str, low: int, high: int) -> int:
        value = self.wanted(element)
        if value is None:
            return self.generator.randint(low, high)
        slack = element == self.recipe.breaks
        return max(low - slack, min(value, high + slack))

    def lax_range(self, in_range: Any, element: str, value: int, low: int, high: int) -> Any:
        """The rest of a broken stream is written as if the value were legal."""
        # A change that is too large takes its sum out of range too.
        is_lax = self.recipe.breaks in (element, f"{element}_change")
        return max(low, min(value, high)) if is_lax else in_range(element, value, low, high)

    def loaded_bin(self, read: Any, reader: Any, *contexts: Context) -> Any:
        keys = (contexts[0][:length] for length in range(len(contexts[0]), -1, -1))
        reader.decoder.chance = next(self.odds[key] for key in keys if key in self.odds)
        return read(reader, *contexts)

    def steered_number(self, read: Any, reader: Any, element: str, limit: int, contexts_at: Any) -> Any:
        if (value := self.wanted(element)) is not None:
            value, top = max(0, min(value, limit + (element == self.recipe.breaks))), self.spec.bucket_of(limit)
            bucket = min(self.spec.bucket_of(value), top)
            start = self.spec.bucket_start(bucket)
            bits = (min(self.spec.bucket_start(bucket + 1) - 1, limit) - start).bit_length()
            place = "".join(str(value - start >> bit & 1) for bit in reversed(range(bits)))
            reader.decoder.script = "1" * bucket + "0" * (bucket < top) + place
        return read(reader, element, limit, contexts_at)

    def view_with_odds(self, decode: Any, segment: Blank, form: Any, references: Any, parent: Any,
                       tool_flags: int) -> Any:
        self.odds = BUSY | self.recipe.odds | (WITH_PARENT if parent else {})
        return decode(segment, form, references, parent, tool_flags)

    def scripted(self, scripts: list[str]) -> Callable[..., Any]:
        def run(read: Any, reader: Any, *arguments: Any) -> Any:
            if scripts:
                getattr(reader, "decoder", reader).script = scripts.pop(0).replace(" ", "")
            return read(reader, *arguments)

        return run

    def retried(self, read: Any, *arguments: Any, undo: Callable[[], None] = lambda: None) -> Any:
        for _ in range(10000):
            try:
                return read(*arguments)
            except self.spec.InvalidData as error:
                last = error
                undo()
        raise RuntimeError(f"{self.recipe.name} never makes a legal choice: {last}")

    def with_undo(self, read: Any, owner: Any, *arguments: Any) -> Any:
        reader = getattr(owner, "reader", owner)
        states = [vars(getattr(reader, "decoder", reader)), getattr(reader, "model", {}),
                  getattr(reader, "counters", {}), getattr(owner, "trends", {})]
        saved = [dict(state) for state in states]

        def undo() -> None:
            for state, copy in zip(states, saved):
                state.clear()
                state.update(copy)

        return self.retried(read, owner, *arguments, undo=undo)

    def write_indices(self, fields: DiceFields, columns: list[int], successors: list[list[int]]) -> list[int]:
        """Takes the place of `read_indices`, whose symbols all come before the state that bounds them."""
        spec, symbols, bits = self.spec, bytearray(), ""
        indices: list[int] = []
        above: dict[int, int] = {}
        for column in columns:
            neighbours = (indices[-1] if indices else 0, above.get(column, 0))
            candidates = spec.index_candidates(neighbours, successors)
            index, which = self.choose("index", 0, len(successors) - 1), self.generator.randrange(2)
            if self.generator.random() < 0.3 and "index" not in self.values:
                index = self.generator.choice(candidates)
            step = index - neighbours[which]
            if step == 0 or index in candidates and self.generator.random() < 0.8:
                symbols.append(candidates.index(index))
            else:
                symbols.append(spec.VQ_MAX_CANDIDATES + 2 * spec.floor_log2(abs(step)) + which)
                bits += f"{abs(step):b}"[:0:-1] + str(int(step < 0))
            for neighbour in neighbours:
                others = [i for i in successors[neighbour] if i != index]
                successors[neighbour] = [index, *others][:spec.VQ_MAX_SUCCESSORS]
            indices.append(index)
            above[column] = index
        fields.put(sized(deflated(bytes(symbols))) if columns else b"")
        fields.put(int(bits[::-1] or "0", 2).to_bytes(spec.ceil_div(len(bits), 8), "little"))
        return indices

    def unit(self, before: Any) -> tuple[bytes, Any]:
        spec, fields, depth_fields = self.spec, Blank(), Blank()
        header = self.retried(lambda: spec.read_unit_header(spec.Fields(fields)))
        depth = spec.read_attached_depth(spec.Fields(depth_fields), header) if self.recipe.attaches_depth else None
        head, blanks = spec.UnitHead(header, [], 0, None, None, None, depth, {}), [Blank() for _ in header.own_views]
        if before:
            spec.take_frames(head, before)
        if before or not header.timeline.taken:
            spec.decode_views(head, blanks)
        segments = [blank.data() for blank in blanks]
        head.index = [(len(segment), zlib.crc32(segment)) for segment in segments]
        return unit_of(fields.data(), segments, *([chunk("DPTH", depth_fields.data())] if depth else [])), head

    def stream(self) -> bytes:
        data, head = self.unit(None)
        for values in self.recipe.sequels:
            self.values |= values | {"link": self.spec.identity_of(head), "frames_taken": head.header.timeline.kept}
            more, head = self.unit(head)
            data += more
        return data
