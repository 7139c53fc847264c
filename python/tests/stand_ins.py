"""What RPLCD needs of a Raspberry Pi."""

import fcntl
import os
import struct
import sys
import types

GET_LINE_HANDLE, SET_LINE_VALUES, OUTPUT = 0xC16CB403, 0xC040B409, 2


def rpi_gpio():
    """Installs a stand-in for RPi.GPIO, which needs a Pi's registers. This makes one ioctl for each call instead."""
    handles = {}

    def setup(pin, _direction):
        if pin not in handles:
            request = bytearray(struct.pack("64II64s32sIi", pin, *[0] * 63, OUTPUT, b"", b"rplcd", 1, 0))
            with open("/dev/gpiochip0") as chip:
                fcntl.ioctl(chip, GET_LINE_HANDLE, request)
            handles[pin] = struct.unpack_from("i", request, len(request) - 4)[0]

    def cleanup(_pins):
        while handles:
            os.close(handles.popitem()[1])

    levels = [bytes([level]).ljust(64, b"\0") for level in (0, 1)]
    gpio = types.SimpleNamespace(BCM=11, BOARD=10, OUT=0, setmode=lambda _: None, setup=setup, cleanup=cleanup)
    gpio.output = lambda pin, level: fcntl.ioctl(handles[pin], SET_LINE_VALUES, levels[level])
    sys.modules.update({"RPi": types.SimpleNamespace(GPIO=gpio), "RPi.GPIO": gpio})
