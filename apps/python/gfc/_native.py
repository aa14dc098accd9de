"""The C API as ctypes sees it. A test holds these values and signatures to the headers.

ctypes releases the GIL around every call, and one build serves all versions of Python.
"""

import ctypes
import functools
import weakref
from collections.abc import Callable
from ctypes import CFUNCTYPE, c_char_p, c_double, c_int, c_int64, c_size_t, c_ssize_t, c_uint32, c_uint64, c_void_p
from enum import IntEnum
from pathlib import Path
from typing import Any


class Result(IntEnum):
    OK = 0
    END = 1
    ERROR_ARGUMENT = 2
    ERROR_NOT_GFC = 3
    ERROR_TRUNCATED = 4
    ERROR_DAMAGED = 5
    ERROR_UNSUPPORTED = 6
    ERROR_LIMIT = 7
    ERROR_MEMORY = 8
    ERROR_FILE = 13


class ColourModel(IntEnum):
    GREY = 0
    RGB = 1
    YUV = 2


class Sample(IntEnum):
    UNSIGNED = 0
    INT8 = 1
    INT16 = 2
    UINT32 = 3
    INT32 = 4
    FLOAT16 = 5
    FLOAT32 = 6


class Depth(IntEnum):
    NONE = 0
    ONLY = 1
    ATTACHED = 2


class Property(IntEnum):
    WIDTH = 0
    HEIGHT = 1
    COLOUR_MODEL = 2
    HAS_ALPHA = 3
    MAX_VALUE = 4
    ROWS = 7
    COLUMNS = 8
    SLABS = 9
    DEPTH = 15
    ATTACHED_MAX_VALUE = 16
    SAMPLE_TYPE = 17
    ATTACHED_SAMPLE_TYPE = 18
    ATTACHED_WIDTH = 19
    ATTACHED_HEIGHT = 20


class RealProperty(IntEnum):
    DEPTH_UNIT = 0
    DEPTH_FLOAT_STEP = 1
    DISPARITY_SCALE = 2


class EncoderOption(IntEnum):
    QP = 0
    PSNR = 1
    BPP = 2
    EFFORT = 3
    THREADS = 4
    TOOLSET = 5
    GRAPHS = 6
    ACCESS_BOUND = 7
    EVEN_QUALITY = 8
    MAX_ERROR = 9
    MODE = 11
    DONT_CARE_THRESHOLD = 12
    MOS = 13
    DICTIONARIES = 14
    BACKGROUND = 15
    PROFILE = 16
    TUNE = 17
    EXACT_ALPHA = 18
    GROUP_FRAMES = 19
    LOW_DELAY = 20
    TOLERANCE = 21
    ATTACHED_TOLERANCE = 22
    ATTACHED_QP = 23
    FAST_DECODE = 24
    REGIONS = 25
    MAX_TOTAL_MEMORY = 26


class DecoderOption(IntEnum):
    THREADS = 0
    MAX_PIXELS = 1
    MAX_VIEWS = 2
    MAX_METADATA = 3
    SALVAGE = 5
    MAX_TOTAL_PIXELS = 6
    MAX_MEMORY = 7
    MAX_WORK = 8
    SOURCE_SEEKS = 9
    ANY_SAMPLES = 10
    MAX_TOTAL_MEMORY = 11


class Coding(IntEnum):
    MODE = 0
    STARTS_GROUP = 9


class Detail(IntEnum):
    ALL = 3


VIEW_CALLBACK = CFUNCTYPE(c_int, c_void_p, c_uint32, c_void_p)
WRITE_CALLBACK = CFUNCTYPE(c_int, c_void_p, c_void_p, c_size_t)
READ_CALLBACK = CFUNCTYPE(c_int64, c_void_p, c_uint64, c_void_p, c_size_t)
PROGRESS_CALLBACK = CFUNCTYPE(c_int, c_void_p, c_double)
NAME_CALLBACK = CFUNCTYPE(c_int, c_void_p, c_char_p)
NOTE_CALLBACK = CFUNCTYPE(None, c_void_p, c_char_p)

# In a signature, the first letter is the result and the others are the arguments.
C_TYPES: dict[str, Any] = {"-": None, "p": c_void_p, "s": c_char_p, "i": c_int, "u": c_uint32, "l": c_int64,
                           "L": c_uint64, "z": c_size_t, "t": c_ssize_t, "d": c_double}

CODEC_SIGNATURES = {
    "gfc_version": "s",
    "gfc_mode_name": "si",
    "gfc_has_signature": "ipz",
    "gfc_description_create": "p",
    "gfc_description_destroy": "-p",
    "gfc_description_set": "ipil",
    "gfc_description_get": "lpi",
    "gfc_description_set_real": "ipid",
    "gfc_description_get_real": "dpi",
    "gfc_description_set_present": "ipui",
    "gfc_description_is_present": "ipu",
    "gfc_description_view_count": "up",
    "gfc_description_has_depth": "ipu",
    "gfc_description_set_no_reading": "ippz",
    "gfc_description_set_metadata": "ipspz",
    "gfc_description_metadata": "ppsp",
    "gfc_description_metadata_tag": "spz",
    "gfc_description_set_timing": "ipuupzl",
    "gfc_description_timing": "ppppp",
    "gfc_view_set_channel": "ipipitt",
    "gfc_view_get_channel": "ipipitt",
    "gfc_view_window": "ipipppp",
    "gfc_encoder_create": "p",
    "gfc_encoder_destroy": "-p",
    "gfc_encoder_set": "ipid",
    "gfc_encoder_check": "ippp",
    "gfc_encoder_set_progress": "-ppp",
    "gfc_encoder_cancel": "-p",
    "gfc_encoder_set_synthesis_views": "ipppp",
    "gfc_encoder_encode": "ipppppp",
    "gfc_encoder_push_frame": "ipppp",
    "gfc_encoder_flush": "ip",
    "gfc_encoder_pull_packet": "ipppp",
    "gfc_encoder_error": "sp",
    "gfc_decoder_create": "p",
    "gfc_decoder_destroy": "-p",
    "gfc_decoder_set": "ipil",
    "gfc_decoder_set_progress": "-ppp",
    "gfc_decoder_cancel": "-p",
    "gfc_decoder_open": "ippp",
    "gfc_decoder_next_unit": "ip",
    "gfc_decoder_description": "pp",
    "gfc_decoder_unit_offset": "Lp",
    "gfc_decoder_coding": "lpi",
    "gfc_decoder_error_bound": "dpi",
    "gfc_decoder_set_region": "ipuuuu",
    "gfc_decoder_decode": "ippp",
    "gfc_decoder_decode_view": "ipupp",
    "gfc_decoder_view_cost": "ipupp",
    "gfc_decoder_error": "sp",
    "gfc_decoder_exceeded_limit": "ipppp",
    "gfc_decoder_load_light_field": "ipp",
    "gfc_light_field_destroy": "-p",
    "gfc_light_field_description": "pp",
    "gfc_light_field_render": "ipudddduup",
}

FILES_SIGNATURES = {
    "gfc_files_create": "p",
    "gfc_files_destroy": "-p",
    "gfc_files_set": "ipil",
    "gfc_files_set_note": "-ppp",
    "gfc_files_error": "sp",
    "gfc_files_is_image_name": "ipsp",
    "gfc_files_view_names": "ipsppp",
    "gfc_files_stored_names": "ipppp",
    "gfc_image_create": "ippp",
    "gfc_image_from_view": "ipppp",
    "gfc_image_destroy": "-p",
    "gfc_image_samples": "pp",
    "gfc_image_convert_rendered": "ipp",
    "gfc_importer_create": "ipp",
    "gfc_importer_destroy": "-p",
    "gfc_importer_set_grid": "ipiii",
    "gfc_importer_open": "ippz",
    "gfc_importer_describe": "ipip",
    "gfc_importer_prepare": "ip",
    "gfc_importer_read": "ipup",
    "gfc_importer_pull": "ipup",
}


def _load(name: str, signatures: dict[str, str]) -> ctypes.CDLL:
    """A wheel and the build folder carry their libraries; the Debian package uses those of the system."""
    carried = Path(__file__).with_name("lib")
    try:
        library = ctypes.CDLL(str(carried / name) if carried.is_dir() else name)
        for function_name, letters in signatures.items():
            function = getattr(library, function_name)
            function.restype, *arguments = (C_TYPES[letter] for letter in letters)
            function.argtypes = arguments
    except (OSError, AttributeError) as error:
        raise ImportError(f"gfc cannot load {name}: {error}") from error
    return library


codec = _load("libgfc.so.1", CODEC_SIGNATURES)


@functools.cache
def files_library() -> ctypes.CDLL:
    """Loaded on first use, since it needs the system's image libraries and arrays do not."""
    return _load("libgfc_files.so.1", FILES_SIGNATURES)


def has_signature(start: bytes) -> bool:
    return bool(codec.gfc_has_signature(start, len(start)))


def own(owner: object, pointer: int | None, destroy: Callable[[int], object]) -> int:
    """Has the handle destroyed with its owner."""
    if pointer is None:
        raise MemoryError("out of memory")
    # At exit, a daemon thread may still be using it.
    weakref.finalize(owner, destroy, pointer).atexit = False
    return pointer


def bytes_at(address: int | None, size: int) -> memoryview:
    """The library's memory, with no copy."""
    return memoryview((ctypes.c_char * size).from_address(address) if address else b"").cast("B")
