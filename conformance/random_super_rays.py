"""Streams of random choices in the super-ray modes: ragged shapes, every kind of block, and the largest values."""
from dataclasses import dataclass, field
from typing import Any

from random_streams import NO_LOOP_FILTER, Context, Odds, Recipe, Roller, framed_unit, varints

RAGGED: Odds = NO_LOOP_FILTER | {
    ("label",): 0.7, ("label_cell",): 0.15, ("ray_disparity",): 0.6, ("level",): 0.6, ("joint",): 0.7,
}
LAYER_FIELDS = {"cell_side": 4, "disparity_step": 23, "fine_step": 5, "strip_rows": 2, "run_width": 3,
                "layer_step": 300}


@dataclass
class RayRecipe(Recipe):
    mode: int = 4
    layer_fields: dict[str, int] = field(default_factory=dict)


RAY_RECIPES = [
    RayRecipe("random-superray", "scattered labels, occlusions and holes, and several strips", (13, 10, 0, 1, 65535),
              2, 3, mode=3),
    RayRecipe("random-superray-joint", "joint blocks with bridges and displaced samples, in two layers",
              (11, 9, 2, 1, 1, 0, 65535), 2, 3),
    RayRecipe("random-superray-large", "pieces that are cut, and all zones", (20, 14, 0, 0, 65535), 2, 3,
              {("label",): 0.995, ("plan_reference_count",): 1}, mode=3,
              layer_fields={"cell_side": 64, "disparity_step": 1, "run_width": 16}),
    RayRecipe("random-superray-extreme", "the largest steps, levels and gains, and shifts beyond the views",
              (6, 5, 1, 1, 65535), 1, 3, {("level",): 0.97, ("escape",): 0.95, ("ray_gain",): 0.9},
              layer_fields={"disparity_step": 90, "fine_step": 9000, "layer_step": 1 << 22}),
    RayRecipe("random-superray-finest", "the smallest step: the largest sizes and scales", (7, 6, 0, 1, 65535), 2, 2,
              {("level",): 0.97, ("escape",): 0.9}, layer_fields={"layer_step": 1, "run_width": 1}),
]


class RayRoller(Roller):
    """Also stands in for the fields of a layer."""

    def __init__(self, recipe: RayRecipe) -> None:
        super().__init__(recipe)
        self.mode, self.layer_fields = recipe.mode, LAYER_FIELDS | recipe.layer_fields
        self.odds |= RAGGED | recipe.odds
        self.written: list[int | None] = []  # None stands for the data of the next dice.
        read_bin = self.spec.CountingReader.bin

        def loaded_bin(reader: Any, context: Context) -> Any:
            reader.decoder.chance = self.odds.get(context[:1], 0.5)
            return read_bin(reader, context)

        self.spec.CountingReader.bin = loaded_bin
        self.spec.read_ray_labels = self.with_undo(self.spec.read_ray_labels)
        self.spec.read_rays = self.with_undo(self.spec.read_rays)
        self.spec.RayStrip.read_gain = self.with_undo(self.spec.RayStrip.read_gain)

    def with_undo(self, read: Any) -> Any:
        def read_until_valid(owner: Any, *arguments: Any) -> Any:
            reader = getattr(owner, "reader", owner)
            states = [vars(reader.decoder), getattr(reader, "counters", reader.model), getattr(owner, "trends", {})]
            saved = [dict(state) for state in states]
            while True:
                try:
                    return read(owner, *arguments)
                except self.spec.InvalidData:
                    for state, copy in zip(states, saved):
                        state.clear()
                        state.update(copy)

        return read_until_valid

    def number(self, element: str, low: int, high: int) -> int:
        self.written.append(self.layer_fields[element])
        return self.layer_fields[element]

    def sized(self, element: str) -> bytes:
        self.written.append(None)
        return b""

    def pane_segment(self, header: Any, pane: Any) -> bytes:
        reference, picture = self.retried(self.spec.decode_view, b"", header.form, [], None)
        image = [plane.samples for plane in reference.picture.planes]
        views = {place: [[list(row) for row in plane] for plane in image] for place in pane.values()}
        self.thrown.clear()
        self.written.clear()
        for layer in self.spec.ray_layers(header, pane):
            self.spec.decode_ray_layer(self, layer, self.mode == self.spec.SUPER_RAY_JOINT_MODE, image, views)
        blobs = (varints(len(data)) + data for data in (picture, *(dice.data() for dice in self.thrown)))
        return b"".join(next(blobs) if value is None else varints(value) for value in (None, *self.written))

    def stream(self) -> bytes:
        fields = self.header_fields(self.mode)
        header, plan = self.retried(lambda: self.spec.read_unit_header(self.spec.Fields(fields)))
        segments = [b""] * len(header.plan)
        for pane in self.spec.panes_of(header):
            segments[min(pane)] = self.pane_segment(header, pane)
        return framed_unit(bytes([*self.spec.SIGNATURE, self.spec.FORMAT_VERSION]), fields + plan, segments)
