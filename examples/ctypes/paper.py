"""The paper's four operations and their callbacks, through the C library and Python's ctypes.

This shows how any language can call libdynhuff.so.1. For Python itself, use the dynhuff package.
"""

import sys
from collections import deque
from ctypes import CDLL, CFUNCTYPE, POINTER, byref, c_char_p, c_int, c_uint, c_uint32, c_void_p

END, RECEIVE_END = 4, -2

Transmit = CFUNCTYPE(c_int, c_void_p, c_uint)
Receive = CFUNCTYPE(c_int, c_void_p)

library = CDLL("libdynhuff.so.1")
library.dynhuff_initialize.argtypes = [c_uint32, c_void_p, POINTER(c_void_p)]
library.dynhuff_encode_and_transmit.argtypes = [c_void_p, c_uint32, Transmit, c_void_p]
library.dynhuff_receive_and_decode.argtypes = [c_void_p, Receive, c_void_p, POINTER(c_uint32)]
library.dynhuff_update.argtypes = [c_void_p, c_uint32]
library.dynhuff_free.argtypes = [c_void_p]
library.dynhuff_free.restype = None
library.dynhuff_status_message.restype = c_char_p

channel: deque[int] = deque()


# ctypes would only print an exception from a callback, so these two must not raise one.
def transmit(_user: int | None, bit: int) -> int:
    channel.append(bit)
    return 0


def receive(_user: int | None) -> int:
    return channel.popleft() if channel else RECEIVE_END


def check(status: int) -> int:
    if status < 0:
        sys.exit(f"paper: {library.dynhuff_status_message(status).decode()}")
    return status


def main(message: str) -> None:
    sender, receiver = c_void_p(), c_void_p()
    send, take = Transmit(transmit), Receive(receive)
    check(library.dynhuff_initialize(26, None, byref(sender)))
    for character in message:
        letter = c_uint32(ord(character) - ord("a"))
        check(library.dynhuff_encode_and_transmit(sender, letter, send, None))
        check(library.dynhuff_update(sender, letter))
    library.dynhuff_free(sender)
    print(*channel, sep="")

    letter = c_uint32()
    check(library.dynhuff_initialize(26, None, byref(receiver)))
    while check(library.dynhuff_receive_and_decode(receiver, take, None, byref(letter))) != END:
        print(chr(ord("a") + letter.value), end="")
        check(library.dynhuff_update(receiver, letter))
    library.dynhuff_free(receiver)
    print()


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "aardvark")
