"""Valid streams of random choices, which reach what the encoder seldom or never chooses."""
import random

from roller import HIGHEST, LOWEST, Odds, Recipe, Values

GREY, RGB, YUV = range(3)
PREDICTIVE, EXACT, MASKED, SUPER_RAY, JOINT, VQ = range(6)
GEOMETRY, TIME, TILES = 1 << 1, 1 << 5, 1 << 7

LARGE_BLOCKS: Odds = {("split_shape", kind, 0): 0.45 for kind in range(4)}
LARGE_BLOCKS |= {("split_shape", 0, 0, 4, 4): 0.6, ("last_size",): 0.85}
NO_LOOP_FILTER: Odds = {("loop_filter_count",): 0}
EXTREME: Odds = {
    ("plane_step", 0): 1, ("plane_step", 0, 17): 1, ("level_close",): 0.9, ("level_first",): 0.97,
    ("guide_gain",): 0.95, ("loop_coefficient",): 0.93, ("view_coefficient",): 0.97, ("filter_precision",): 0,
}
FAR: Odds = {("map_value", 0): 0.9, ("pose_change",): 0.92}
SOME_FLAT: Odds = {("plane_flat",): 0.4}
LARGE_RAY_LEVELS: Odds = {("level",): 0.97, ("escape",): 0.95, ("ray_gain",): 0.9}
ENDS: list[int | None] = [LOWEST, HIGHEST]

# The first level of a block: the unary part, 17 doublings of the escape, and the rest.
LARGEST_LEVEL = "1" * 13 + "1" * 17 + "0" + f"{2**18 - 12:018b}"


def moved_square(size: int, is_negative: bool) -> str:
    """The first square of an exact view moves by `size` along both axes, each sent on its own."""
    change = "1" * size.bit_length() + "0" + f"{size:b}"[1:] + str(int(is_negative))
    return f"0 {change} 00 {change}"


def unit(width: int, height: int, model: int = GREY, rows: int = 1, columns: int = 1, mode: int = PREDICTIVE,
         shifts: tuple[int, int] = (0, 0), **others: int | list[int | None] | tuple[int | None, ...]) -> Values:
    return {"width": width, "height": height, "colour_model": model, "rows": rows, "columns": columns, "mode": mode,
            "chroma_shift_x": shifts[0], "chroma_shift_y": shifts[1], **others}


PICTURES = [
    Recipe("random-grey", "every split, mode and graph; step offsets", unit(136, 72), NO_LOOP_FILTER),
    Recipe("random-large", "large and thin blocks", unit(192, 128), LARGE_BLOCKS | NO_LOOP_FILTER),
    Recipe("random-rgb", "guidance, a chroma axis, many loop filters", unit(40, 32, RGB, has_alpha=1)),
    Recipe("random-yuv420", "subsampled guides and hints", unit(66, 34, YUV, shifts=(1, 1))),
    Recipe("random-extreme", "large steps, levels and coefficients: sums that wrap around", unit(32, 16, RGB), EXTREME),
    Recipe("limits-picture", "the largest step, level, gain and loop filter; the ends of the chroma axis",
           unit(12, 8, RGB, chroma_axis_cb=HIGHEST, chroma_axis_cr=LOWEST, step_code=(1023, 0, 0), guide_gain=ENDS,
                loop_filter_count=HIGHEST, loop_coefficient=ENDS, last_diagonal=ENDS, last_offset=ENDS),
           {("plane_step_offsets",): 0}, {"read_magnitude": [LARGEST_LEVEL]}),
    Recipe("limits-steps", "the largest changes of the step between superblocks; the other ends of the chroma axis",
           unit(132, 4, RGB, chroma_axis_cb=LOWEST, chroma_axis_cr=HIGHEST, step_change=ENDS),
           NO_LOOP_FILTER | {("plane_step_offsets",): 1}),
    Recipe("limits-flat", "flat planes of black and of white", unit(5, 3, has_alpha=1),
           scripts={"read_plane_header": [f"1 {0:014b}", f"1 {16320:014b}"]}),
]

LIGHT_FIELDS = [
    Recipe("random-flat", "flat planes as guides, hints and parents", unit(8, 8, RGB, 2, 2, has_alpha=1),
           SOME_FLAT),
    Recipe("random-field", "label maps, poses and shared graphs", unit(68, 36, GREY, 2, 2), NO_LOOP_FILTER),
    Recipe("random-field-yuv422", "view filters and loop filters on chroma", unit(22, 16, YUV, 1, 3, shifts=(1, 0))),
    Recipe("random-field-references", "a random plan with up to twelve references", unit(8, 8, GREY, 4, 4),
           {("plan_reference_count",): 0.98, ("filter_count",): 0.3} | NO_LOOP_FILTER),
    Recipe("random-field-extreme", "warps far beyond the edges, and view filters that wrap around",
           unit(16, 12, GREY, 2, 2), EXTREME | FAR),
    Recipe("random-field-parts", "views that take each part's model from their parent",
           unit(580, 4, GREY, 1, 2, part_side=4), NO_LOOP_FILTER | {("coded_size",): 0.3}),
    Recipe("random-field-candidates", "more earlier views than there are candidates", unit(2, 2, GREY, 6, 6),
           {("plan_reference_count",): 0.6, ("plan_reference",): 0.05, ("filter_count",): 0} | NO_LOOP_FILTER),
    Recipe("limits-field", "the ends of baselines, poses, disparities and view filters, 255 rows and columns apart",
           unit(12, 8, GREY, 256, 16, presence_run=(2, 13, 1, 4064, 1, 13, 2), baseline=(HIGHEST, LOWEST, 512, 512),
                pose_change=[0, 4095, 8190, 8190], disparity_change=[0, 1, 32767, 65534, 65534],
                view_coefficient=ENDS, disparity_shift=(0, 0, 0, 0, 7), filter_count=(11, 0, 0),
                filter_precision=(0, 4)),
           NO_LOOP_FILTER | {("plan_reference_count",): 1, ("pose_changes",): 1, ("map_split",): 1,
                             ("map_source",): 0.1}),
    Recipe("limits-disparity", "the ends of the disparity, and the change from one to the other",
           unit(16, 12, GREY, 1, 3, baseline=ENDS, disparity_shift=0, disparity_change=[32767, 65534]),
           NO_LOOP_FILTER | {("plan_reference_count",): 1, ("map_split",): 1, ("map_source",): 0}),
    Recipe("limits-one-view", "a grid with one view, and so with no baselines",
           unit(5, 4, GREY, 2, 2, presence_run=(0, 3, 1))),
    Recipe("limits-grid", "the largest grid, nearly empty, and so above all levels",
           unit(4, 4, GREY, 256, 256, slabs=256, presence_run=(1, 65534, 1, 2**24 - 65537, 1), baseline=HIGHEST),
           {("plan_reference_count",): 1} | FAR),
]

SCREEN_TOOL = 1 << 3

SCREENS = [
    Recipe("random-screen", "copies and ramps among other blocks; recent lists that overflow",
           unit(72, 68, tool_flags=SCREEN_TOOL),
           NO_LOOP_FILTER | {("split_shape", 0, 0): 0.9, ("pair_listed",): 0.3, ("pair_index",): 0.95}),
    Recipe("random-screen-yuv420", "offsets from a subsampled hint; alpha; a view with a parent, which has no marks",
           unit(30, 22, YUV, 1, 2, shifts=(1, 1), has_alpha=1, tool_flags=SCREEN_TOOL,
                mark_half=[0, 0, 5, 8, 9, 13]),
           {("plan_reference_count",): 1, ("mark_size", 0): 0.97, ("mark_size", 1): 0.03,
            ("split_shape", 0, 0): 0.95, ("split_shape", 1, 0): 0.95}),
    Recipe("limits-screen-ramps", "flat ramps, and those from black to white at the finest and the coarsest step",
           unit(16, 12, RGB, tool_flags=SCREEN_TOOL, step_code=(0, 1023, 500), mark_half=ENDS),
           NO_LOOP_FILTER | {("plane_step_offsets",): 0, ("mark_size",): 1, ("mark_size", 0): 1, ("mark_size", 1): 1}),
    Recipe("limits-screen-parts", "the largest parts, with copies from afar that stay within them",
           unit(2116, 4, tool_flags=SCREEN_TOOL, part_side=HIGHEST, mark_half=[0, 0, 0, 64, 700, 1023]),
           NO_LOOP_FILTER | LARGE_BLOCKS | {("coded_size",): 0.3, ("copy_coded",): 0.1}),
]

MILD_CAMERAS: list[int | None] = [*range(-6000, 6000, 97)]
LINKED: Odds = NO_LOOP_FILTER | {("plan_reference_count",): 1, ("filter_count",): 0.3}

CAMERAS = [
    Recipe("random-cameras", "cameras, and vectors within rows and between them",
           unit(20, 12, GREY, 2, 4, tool_flags=GEOMETRY, camera_entry=MILD_CAMERAS),
           LINKED | {("vector_map_count",): 0.7}),
    Recipe("random-cameras-yuv420", "warps of subsampled cells, and a unit above 32 pixels",
           unit(70, 10, YUV, 1, 3, shifts=(1, 1), tool_flags=GEOMETRY, camera_entry=MILD_CAMERAS),
           LINKED | {("vector_map_count",): 0.8, ("map_split",): 0.5}),
    Recipe("limits-cameras", "the ends of the cameras' entries: no inverse, and points behind a camera",
           unit(12, 8, GREY, 1, 6, tool_flags=GEOMETRY, camera_entry=[LOWEST, HIGHEST, -65536, 0]), LINKED | FAR),
    Recipe("limits-vectors", "the ends of vectors and slopes, the largest changes, and vectors scaled past the ends",
           unit(16, 8, GREY, 1, 3, tool_flags=GEOMETRY, camera_entry=0, field_change=[0, 32767, 65534],
                slope_change=[0, 24, 25, 510]),
           LINKED | {("vector_map_count",): 1, ("vector_shift",): 0, ("field_split",): 1, ("field_changes",): 0.9}),
]

IN_TIME: Odds = LINKED | {("plan_reference_count",): 0.85, ("vector_map_count",): 0.7}

SEQUENCES = [
    Recipe("random-time", "one view: fields, projected vectors, and frames that are kept twice",
           unit(28, 20, tool_flags=TIME, frames=5, frames_kept=3), IN_TIME,
           sequels=[{"frames": 1}, {"frames": 2, "frames_kept": 0}]),
    Recipe("random-time-field", "disparities and vectors that follow each other, with and without fields",
           unit(14, 10, YUV, 1, 3, shifts=(1, 1), tool_flags=TIME, frames_kept=1, most_across=2),
           IN_TIME | {("plan_reference_count", 0): 1}, sequels=[{"frames": 2, "most_across": 1}]),
    Recipe("random-time-cameras", "the same cameras in each frame; exact alpha and attached depth across units",
           unit(10, 6, GREY, 1, 3, has_alpha=1, max_value=15, depth_max_value=9, frames=2, frames_kept=1,
                tool_flags=TIME | GEOMETRY | 1 << 4, camera_entry=MILD_CAMERAS, most_across=2, exact_level=1),
           LINKED, attaches_depth=True, sequels=[{"frames": 1}]),
    Recipe("random-time-exact", "both maps of squares",
           unit(18, 3, GREY, 1, 2, EXACT, max_value=63, tool_flags=TIME, frames_kept=2, most_across=1, exact_level=2,
                exact_uses_time=(1, 1, 0)),
           LINKED, sequels=[{"frames": 1}]),
    Recipe("random-time-masked", "masks in time, and a range of readings that changes",
           unit(8, 6, mode=MASKED, tool_flags=TIME, frames=2, frames_kept=1, exact_level=0), LINKED,
           sequels=[{"frames": 1}]),
]

ALL_TOOLS: tuple[int | None, ...] = tuple(flags for flags in range(0, 256, 5) if flags % 4 != 3)

EXACT_VIEWS = [
    Recipe("random-exact", "many sets of tools and levels, with up to eight references",
           unit(6, 5, RGB, 2, 5, EXACT, has_alpha=1, max_value=255, exact_tools=ALL_TOOLS),
           {("plan_reference_count",): 0.97}),
    Recipe("random-exact-16", "large errors in 16 bits, with subsampled guides and far disparities",
           unit(19, 18, YUV, 1, 2, EXACT, (1, 1), exact_tools=(30, 9, 128, 16, 66, 196), max_error=HIGHEST),
           {("plan_reference_count",): 1}, surprise=0.7),
    Recipe("random-exact-1", "a maximum of 1", unit(9, 7, GREY, 2, 2, EXACT, has_alpha=1, max_value=1), surprise=0.5),
    Recipe("random-exact-parts", "the smallest parts, with a reference",
           unit(260, 2, GREY, 1, 2, EXACT, max_value=63, exact_part_shift=8, exact_level=1),
           {("plan_reference_count",): 1}),
    Recipe("limits-exact", "the ends of disparities, tolerances and levels",
           unit(5, 4, GREY, 2, 2, EXACT, exact_tools=(64, 192, 0, 94), exact_tolerance=(HIGHEST, 1), exact_level=(0, 8),
                exact_part_shift=11, max_error=0),
           {("plan_reference_count",): 1},
           {"read_block_disparities": [moved_square(511, False), moved_square(511, True)]}),
    Recipe("random-masked", "the masked mode over all 16 bits, with attached depth of one bit",
           unit(12, 9, GREY, 1, 2, MASKED, depth_low=1, depth_high=HIGHEST, depth_max_value=1, depth_max_error=1),
           NO_LOOP_FILTER, attaches_depth=True),
    Recipe("limits-masked", "a range of one reading; attached depth of 16 bits",
           unit(5, 4, mode=MASKED, depth_low=HIGHEST, depth_max_value=HIGHEST, depth_max_error=0, exact_tools=4),
           attaches_depth=True),
]

SUPER_RAYS = [
    Recipe("random-superray", "scattered labels, occlusions and holes, and several strips",
           unit(13, 10, GREY, 2, 3, SUPER_RAY, has_alpha=1), NO_LOOP_FILTER),
    Recipe("random-superray-joint", "joint blocks with bridges and displaced samples, in two layers",
           unit(11, 9, YUV, 2, 3, JOINT, (1, 1)), NO_LOOP_FILTER),
    Recipe("random-superray-large", "pieces that are cut, and all zones",
           unit(20, 14, GREY, 2, 3, SUPER_RAY, cell_side=64, disparity_step=1, run_width=16, strip_rows=HIGHEST),
           NO_LOOP_FILTER | {("label",): 0.995, ("plan_reference_count",): 1}),
    Recipe("random-superray-extreme", "the largest steps, levels and gains, and shifts beyond the views",
           unit(6, 5, RGB, 1, 3, JOINT, has_alpha=1, disparity_step=90, fine_step=9000, layer_step=HIGHEST),
           NO_LOOP_FILTER | LARGE_RAY_LEVELS),
    Recipe("random-superray-finest", "the smallest step: the largest sizes and scales",
           unit(7, 6, GREY, 2, 2, JOINT, has_alpha=1, layer_step=1, run_width=1), NO_LOOP_FILTER | LARGE_RAY_LEVELS),
    Recipe("limits-superray", "the ends of disparities, gains and levels, in the corners of the largest pane",
           unit(9, 6, YUV, 9, 9, JOINT, (1, 0), presence_run=(1, 7, 1, 63, 1, 7, 1), baseline=ENDS, strip_rows=1,
                disparity_step=(1, HIGHEST), fine_step=(HIGHEST, 1), ray_disparity=[0, 1, 32767, 65534, 65534],
                ray_gain=[0, 63, 126, 126], ray_level=ENDS),
           NO_LOOP_FILTER | LARGE_RAY_LEVELS | {("plan_reference_count",): 1}),
]

VQ_VIEWS = [
    Recipe("random-vq", "ragged silhouettes, and indices that are not coded the shortest way",
           unit(13, 11, RGB, 2, 2, VQ, slabs=2, has_alpha=1, has_background=(1, 0))),
    Recipe("limits-vq", "the largest dictionary, the longest steps, and the ends of the background and the box",
           unit(8, 6, GREY, 1, 3, VQ, slabs=2, max_value=255, entry_count=(HIGHEST, 1), dictionary_number=0,
                entry_change=(0, 255, 2, 0, 9), has_background=1, background=(0, 255), index=[0, HIGHEST, None],
                box_width=(HIGHEST, 1, 1), box_height=(HIGHEST, 1, 1), box_x=(0, 0, HIGHEST), box_y=(0, 0, HIGHEST))),
]

FINE_STEPS, EXACT_ALPHA = 1 << 2, 1 << 4

FINE_STEP_VIEWS = [
    Recipe("random-fine-steps", "band scales, and steps for squares that the edges cut",
           unit(100, 40, tool_flags=FINE_STEPS), NO_LOOP_FILTER | {("plane_step_offsets",): 1}),
    Recipe("random-fine-steps-field", "band scales that views inherit, from flat planes too",
           unit(36, 8, YUV, 1, 3, shifts=(1, 1), has_alpha=1, tool_flags=FINE_STEPS), NO_LOOP_FILTER | SOME_FLAT),
    Recipe("limits-fine-steps", "the ends of the band scales, on the largest coefficients",
           unit(16, 16, tool_flags=FINE_STEPS), EXTREME | NO_LOOP_FILTER,
           {"read_band_scales": [("1" * 8 + "0" * 8) * 3], "read_magnitude": [LARGEST_LEVEL]}),
]

EXACT_ALPHA_VIEWS = [
    Recipe("random-exact-alpha", "exact alpha between attached depth and lossy colour, with references",
           unit(9, 6, YUV, 1, 2, shifts=(1, 0), has_alpha=1, max_value=1023, depth_max_value=9, tool_flags=EXACT_ALPHA),
           NO_LOOP_FILTER | {("plan_reference_count",): 1}, attaches_depth=True),
]

LEARNED_TOOL, LIGHT_TOOL = 1 << 0, 1 << 6

LEARNED = [
    Recipe("random-learned", "light levels and predicted signs; borders and diffusion across parts",
           unit(260, 8, tool_flags=LEARNED_TOOL, part_side=4), NO_LOOP_FILTER | {("coded_size",): 0.4}),
    Recipe("random-learned-large", "the longest diagonals", unit(64, 64, tool_flags=LEARNED_TOOL, last_diagonal=70),
           NO_LOOP_FILTER | {("split_shape", 0, 0, 4, 4): 0, ("coded_size",): 1, ("size",): 0.2}),
    Recipe("random-learned-rgb", "a blurred guide; diffusion of chroma and alpha, with an odd count of cells",
           unit(20, 12, RGB, has_alpha=1, tool_flags=LEARNED_TOOL)),
    Recipe("random-learned-yuv420", "with fine steps and the screen tools; the model that a parent hands on",
           unit(40, 14, YUV, 1, 3, shifts=(1, 1), tool_flags=LEARNED_TOOL | FINE_STEPS | SCREEN_TOOL,
                mark_half=[0, 0, 5, 8, 9, 13]),
           NO_LOOP_FILTER | {("plan_reference_count",): 1, ("mark_size", 0): 0.3}),
    Recipe("random-learned-flat", "flat planes as guides, and a blur that follows a flat plane",
           unit(8, 8, RGB, 1, 6, tool_flags=LEARNED_TOOL), SOME_FLAT | {("plan_reference_count",): 0}),
    Recipe("limits-learned", "the finest and the coarsest step, and large levels",
           unit(12, 8, RGB, 1, 2, tool_flags=LEARNED_TOOL, step_code=(1023, 0, 1023, 0, 1023, 0)),
           NO_LOOP_FILTER | {("plan_reference_count",): 0, ("plane_step_offsets",): 0, ("size",): 0.93},
           {"read_escape": ["1" * 11 + "0", "1" * 7 + "0"] * 20}),
    Recipe("random-lanes", "two lanes in each of two parts, with a step for each superblock",
           unit(8, 330, tool_flags=LEARNED_TOOL, part_side=4, lanes=2),
           NO_LOOP_FILTER | {("plane_step_offsets",): 1, ("coded_size",): 0.3}),
    Recipe("random-lanes-wide", "blocks that see the row above in another lane, and not the row below",
           unit(136, 68, tool_flags=LEARNED_TOOL, lanes=2), NO_LOOP_FILTER | {("coded_size",): 0.1}),
    Recipe("limits-lanes", "the most lanes, and a view whose parent has them",
           unit(4, 68, GREY, 1, 2, tool_flags=LEARNED_TOOL, lanes=8), {("plan_reference_count",): 1}),
    Recipe("limits-lanes-one", "the fewest lanes", unit(4, 68, tool_flags=LEARNED_TOOL, lanes=1)),
    Recipe("random-light", "light levels with the quantiser of 8 states, in a picture and in predicted views",
           unit(24, 20, RGB, 1, 3, tool_flags=LIGHT_TOOL), NO_LOOP_FILTER | {("plan_reference_count",): 1}),
    Recipe("limits-light", "scales from the lowest to the highest",
           unit(64, 64, tool_flags=LIGHT_TOOL, last_diagonal=40),
           NO_LOOP_FILTER | {("split_shape", 0, 0, 4, 4): 0, ("coded_size",): 1, ("size",): 0.98}),
]

SHORT_WARPS = 1 << 8

QUICK_WARPS = [
    Recipe("random-light-cameras", "cells that do not overlap, and eight taps",
           unit(12, 8, GREY, 1, 2, tool_flags=GEOMETRY | LIGHT_TOOL, camera_entry=MILD_CAMERAS), LINKED),
    Recipe("random-short-warps", "four taps in the chroma alone",
           unit(36, 20, YUV, 2, 2, shifts=(1, 0), tool_flags=SHORT_WARPS), LINKED | {("map_split",): 0.9}),
    Recipe("random-short-warps-light", "four taps in all planes, along flows",
           unit(20, 12, RGB, 1, 3, has_alpha=1, tool_flags=SHORT_WARPS | GEOMETRY | LIGHT_TOOL,
                camera_entry=MILD_CAMERAS), LINKED),
]

TILED = [
    Recipe("random-tiles", "a last tile of half a side; warps that stop at a tile's edge; subsampled chroma",
           unit(96, 3, YUV, 1, 2, shifts=(1, 1), tool_flags=TILES, tile_side=LOWEST),
           LINKED | {("coded_size",): 0.3}),
    Recipe("random-tiles-rows", "a last tile that is longer than the others, with exact alpha",
           unit(3, 159, has_alpha=1, max_value=15, tool_flags=TILES | EXACT_ALPHA, tile_side=LOWEST, exact_level=0),
           {("coded_size",): 0.3}),
    Recipe("limits-tiles", "the largest side, and so one tile", unit(5, 4, tool_flags=TILES, tile_side=HIGHEST)),
]

RECIPES = SCREENS + PICTURES + LIGHT_FIELDS + CAMERAS + EXACT_VIEWS + SUPER_RAYS + VQ_VIEWS
RECIPES += LEARNED + FINE_STEP_VIEWS
RECIPES += EXACT_ALPHA_VIEWS
RECIPES += SEQUENCES + QUICK_WARPS + TILED


def any_recipe(seed: int) -> Recipe:
    """The mode goes round with the seed. Format, grid and odds are random, and values lean to the ends of ranges."""
    generator = random.Random(seed)
    mode = seed % 6
    model = GREY if mode == MASKED else generator.randrange(YUV if mode == VQ else YUV + 1)
    longest = 14 if mode in (EXACT, SUPER_RAY, JOINT) else 40
    values = unit(generator.randint(1, longest), generator.randint(1, longest), model, generator.randint(1, 2),
                  generator.randint(1, 3), mode, (generator.randrange(2), generator.randrange(2)),
                  has_alpha=0 if mode == MASKED else generator.randrange(2), presence_run=[HIGHEST, HIGHEST, None],
                  max_value=[255, 65535] if mode == VQ else [1, 2, 255, 1023, 65535, None],
                  depth_max_value=[1, 255, 999], cell_side=[4, 5, 9, 64], run_width=[None], strip_rows=[1, 2, HIGHEST],
                  layer_step=[1, 30, 300, 5000, HIGHEST], exact_tools=[flags for flags in range(256) if flags % 4 != 3])
    for element in ("baseline", "disparity_step", "fine_step", "chroma_axis_cb", "chroma_axis_cr", "guide_gain",
                    "loop_coefficient", "view_coefficient", "pose_change", "disparity_change", "ray_level"):
        if generator.random() < 0.2:
            values[element] = [LOWEST, HIGHEST, None]
    if mode == PREDICTIVE and generator.random() < 0.5:
        values |= {"tool_flags": GEOMETRY, "camera_entry": generator.choice([MILD_CAMERAS, [LOWEST, HIGHEST, None]])}
    if mode in (PREDICTIVE, EXACT, MASKED) and generator.random() < 0.5:
        values |= {"tool_flags": TIME | (GEOMETRY if "camera_entry" in values else 0), "frames": [2, 3]}
    if mode == PREDICTIVE and generator.random() < 0.5:
        flags = values.get("tool_flags", 0)
        assert isinstance(flags, int)
        values["tool_flags"] = flags | generator.choice([LEARNED_TOOL, LIGHT_TOOL, LEARNED_TOOL | LIGHT_TOOL])
    odds: Odds = {("label_cell",): 0.02}  # In so few cells, most moves are illegal.
    for more in (LARGE_BLOCKS, NO_LOOP_FILTER, EXTREME, FAR, LARGE_RAY_LEVELS, SOME_FLAT):
        odds |= more if generator.random() < 0.3 else {}
    return Recipe(f"seed-{seed}", "random choices", values, odds, surprise=generator.choice([0, 0.1, 0.5, 1]),
                  attaches_depth=generator.random() < 0.15)
