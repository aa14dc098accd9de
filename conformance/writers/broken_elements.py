"""Streams of random choices in which one element leaves its range."""
from dataclasses import replace

from random_recipes import (EXACT, GEOMETRY, GREY, JOINT, LEARNED_TOOL, MASKED, NO_LOOP_FILTER, RGB, SCREEN_TOOL,
                            SUPER_RAY, TILES, TIME, VQ, YUV, unit)
from roller import HIGHEST, LOWEST, Odds, Recipe, Values

LINKED: Odds = NO_LOOP_FILTER | {("plan_reference_count",): 1, ("pose_changes",): 1}


def broken(base: Values, *elements: str, **values: int | tuple[int | None, ...]) -> list[Recipe]:
    """An element with no value is one above its range, if it is sent as it is, or else leaves it by chance."""
    wanted: Values = {**dict.fromkeys(elements, HIGHEST), **values}
    return [Recipe(f"invalid-{element.replace('_', '-')}", f"{element} is out of range", base | {element: value},
                   LINKED, breaks=element) for element, value in wanted.items()]


def scripted(base: Values, element: str, function: str, script: str) -> Recipe:
    return replace(broken(base, element)[0], scripts={function: [script]})


PICTURE, FIELD = unit(8, 8, RGB), unit(8, 8, GREY, 1, 3)
MOVING = FIELD | {"tool_flags": GEOMETRY}
EXACT_FIELD = unit(4, 4, GREY, 1, 2, EXACT, max_value=255, exact_tools=64)
RAYS = unit(6, 5, GREY, 1, 2, JOINT)
OBJECTS = unit(6, 4, GREY, 1, 2, VQ, max_value=255, has_background=1, box_width=3, entry_count=3)
ONLY_ONE = (HIGHEST, *[0] * 99)

BROKEN_RECIPES = [
    *broken(PICTURE, "has_alpha", "max_value", "chroma_axis_cb", "colour_model", width=0, height=0, slabs=0, rows=0,
            columns=0, chroma_axis_cr=LOWEST),
    *broken(unit(4, 4, YUV), "chroma_shift_x", "chroma_shift_y"),
    *broken(unit(260, 4), part_side=3),
    *broken(unit(4, 68, tool_flags=LEARNED_TOOL), "lanes"),
    *broken(unit(4, 4, tool_flags=TILES), tile_side=0),
    *broken(unit(8, 8, tool_flags=SCREEN_TOOL), "mark_half"),
    *broken(unit(64, 32, tool_flags=SCREEN_TOOL), "mark_index"),
    *broken(unit(4, 4), step_code=(1, 1)),
    *broken(unit(16, 16), "last_diagonal"),
    *(replace(recipe, odds=LINKED | {("split_shape", 0, 0): 0, ("split_shape", 0, 0, 4, 4): 0})
      for recipe in broken(unit(32, 32, last_diagonal=20), "last_offset")),
    scripted(PICTURE, "flat_value", "read_plane_header", f"1 {16321:014b}"),
    scripted(PICTURE, "level", "read_magnitude", "1" * 13 + "1" * 17 + "0" + f"{2**18 - 11:018b}"),
    *broken(unit(4, 4, loop_filter_count=3), "filter_of_class"),
    *broken(FIELD, "baseline", "presence_run", "view_rank", "pose_change", "disparity_change"),
    *broken(FIELD | {"pose_change": 4096}, "pose"),
    *broken(FIELD | {"disparity_change": 32768, "disparity_shift": 0}, "disparity"),
    *broken(MOVING, "camera_entry", "field_change", "slope_change"),
    *broken(unit(4, 4, tool_flags=TIME), "first_frame", "frames_taken", "frames_kept", "most_across", frames=0),
    *broken(unit(4, 4, mode=MASKED), "depth_high", depth_low=0),
    *broken(EXACT_FIELD, "max_error", "exact_level", exact_part_shift=7, exact_tolerance=0),
    *broken(EXACT_FIELD | {"tool_flags": TIME}, "exact_uses_time"),
    *broken(EXACT_FIELD | {"exact_tools": 255}, "exact_contours"),
    scripted(EXACT_FIELD, "exact_disparity_x", "read_block_disparities", "0 " + "1" * 10 + "0" * 9 + " 0 1"),
    scripted(EXACT_FIELD, "exact_disparity_y", "read_block_disparities", "0 0 00 " + "1" * 10 + "0" * 9 + " 1"),
    *(replace(recipe, attaches_depth=True)
      for recipe in broken(unit(4, 4, exact_tools=0), "depth_max_error", depth_max_value=0)),
    *broken(RAYS, "graph_work", "run_width", "layer_step", "label_cell", "ray_gain", "ray_disparity", cell_side=3,
            disparity_step=0, fine_step=0, strip_rows=0),
    *broken(RAYS | {"graph_work": 0}, "pane_graph_work"),
    *broken(unit(2, 2, GREY, 10, 1, SUPER_RAY, presence_run=(1, 8, 1)), "pane_row"),
    *broken(unit(2, 2, GREY, 1, 10, SUPER_RAY, presence_run=(1, 8, 1)), "pane_column"),
    *broken(OBJECTS, "has_background", "background", "box_width", "box_height", "box_x", "box_y", "mask_run",
            dictionary_number=ONLY_ONE, entry_count=0),
    *broken(OBJECTS | {"max_value": 200}, "entry_sample"),
]
