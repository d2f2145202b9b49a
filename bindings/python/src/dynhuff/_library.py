"""The C library, with the declarations of dynhuff.h. Every call releases the GIL."""

import ctypes
from ctypes import c_char_p, c_int, c_size_t, c_uint, c_uint32, c_uint64, c_void_p
from pathlib import Path

OK, NEED_INPUT, NEED_OUTPUT, NEW_LETTER, END, STOPPED = range(6)

ERROR_OUT_OF_MEMORY = -2
ERROR_OUTPUT_LIMIT = -54
ERROR_UNKNOWN_FORMAT = -70
ERROR_TRUNCATED = -71
ERROR_TRAILING_DATA = -74

FORMAT_DH = 1
FORMAT_RAW = 2

RECEIVE_NONE = -1
RECEIVE_ERROR = -3
MAX_CODEWORD_DIGITS = 128

TransmitFunction = ctypes.CFUNCTYPE(c_int, c_void_p, c_uint)
ReceiveFunction = ctypes.CFUNCTYPE(c_int, c_void_p)


class Buffer(ctypes.Structure):
    """Both dynhuff_input and dynhuff_output."""

    _fields_ = (("data", c_void_p), ("size", c_size_t), ("position", c_size_t))


_P = c_void_p
_ARGUMENTS: dict[str, list[type]] = {
    "status_message": [c_int],
    "version_string": [],
    "options_new": [_P],
    "options_free": [_P],
    "options_set_algorithm": [_P, c_int],
    "options_set_escape": [_P, c_int],
    "options_set_format": [_P, c_int],
    "options_set_update_every": [_P, c_uint32],
    "options_set_arity": [_P, c_uint32],
    "options_set_halve_at": [_P, c_uint64],
    "options_set_best": [_P],
    "options_set_weights": [_P, _P, c_size_t],
    "options_set_threads": [_P, c_uint32],
    "options_set_max_output": [_P, c_uint64],
    "initialize": [c_uint32, _P, _P],
    "encode_and_transmit": [_P, c_uint32, TransmitFunction, _P],
    "transmit_zero_node": [_P, TransmitFunction, _P],
    "receive_and_decode": [_P, ReceiveFunction, _P, _P],
    "update": [_P, c_uint32],
    "free": [_P],
    "reset": [_P],
    "clone": [_P, _P],
    "encode_letters": [_P, _P, c_size_t, _P, c_size_t, _P, _P],
    "decode_letters": [_P, _P, c_uint64, _P, _P, c_size_t, _P],
    "codeword": [_P, c_uint32, _P, c_size_t, _P],
    "weight": [_P, c_uint32, _P],
    "weights": [_P, _P, c_size_t],
    "totals": [_P, _P, _P, _P],
    "compress_bound": [_P, c_size_t, _P],
    "compress": [_P, _P, c_size_t, _P, c_size_t, _P],
    "decompress": [_P, _P, c_size_t, _P, c_size_t, _P],
    "encoder_new": [_P, _P],
    "encoder_free": [_P],
    "encoder_set_length": [_P, c_uint64],
    "encoder_encode": [_P, _P, _P],
    "encoder_flush": [_P, _P],
    "encoder_finish": [_P, _P],
    "encoder_first_byte": [_P, _P],
    "encoder_clone": [_P, _P],
    "decoder_new": [_P, _P],
    "decoder_free": [_P],
    "decoder_set_input_size": [_P, c_uint64],
    "decoder_set_length": [_P, c_uint64],
    "decoder_decode": [_P, _P, _P],
    "decoder_finish": [_P, _P],
    "decoder_format": [_P, _P],
    "decoder_message": [_P, _P, c_size_t],
    "decoder_reset": [_P],
    "decoder_clone": [_P, _P],
}

library = ctypes.CDLL(str(Path(__file__).with_name("libdynhuff.so")))
for _name, _types in _ARGUMENTS.items():
    _function = getattr(library, f"dynhuff_{_name}")
    _function.argtypes = _types
    if _name.endswith("free"):
        _function.restype = None
library.dynhuff_status_message.restype = c_char_p
library.dynhuff_version_string.restype = c_char_p
