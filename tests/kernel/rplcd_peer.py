"""rplcd_peer.py gpio|pcf8574 repaint|row: does the benchmark's work with RPLCD."""

import fcntl
import os
import struct
import sys
import types

GET_LINE_HANDLE, SET_LINE_VALUES, OUTPUT = 0xC16CB403, 0xC040B409, 2


def stand_in_for_rpi_gpio():
    """RPi.GPIO needs a Pi's registers. This makes one ioctl for each of its calls instead."""
    chip, handles = os.open("/dev/gpiochip0", os.O_RDWR), {}

    def setup(pin, _direction):
        request = bytearray(struct.pack("64II64s32sIi", pin, *[0] * 63, OUTPUT, b"", b"rplcd", 1, 0))
        fcntl.ioctl(chip, GET_LINE_HANDLE, request)
        handles[pin] = struct.unpack_from("i", request, len(request) - 4)[0]

    levels = [bytes([level]).ljust(64, b"\0") for level in (0, 1)]
    gpio = types.SimpleNamespace(BCM=11, BOARD=10, OUT=0, setmode=lambda _: None, setup=setup)
    gpio.output = lambda pin, level: fcntl.ioctl(handles[pin], SET_LINE_VALUES, levels[level])
    sys.modules.update({"RPi": types.SimpleNamespace(GPIO=gpio), "RPi.GPIO": gpio})
    return gpio


def open_display(bus):
    if bus == "pcf8574":
        from RPLCD.i2c import CharLCD

        return CharLCD("PCF8574", 0x27, cols=16, rows=4)
    numbering = stand_in_for_rpi_gpio().BCM
    from RPLCD.gpio import CharLCD

    return CharLCD(numbering, pin_rs=7, pin_e=8, pins_data=[25, 24, 23, 18], cols=16, rows=4)


def main(bus, work):
    display = open_display(bus)
    if work == "row":
        display.cursor_pos = (2, 0)
        display.write_string("a" * 16)
        return
    display.write_string("a" * 64)
    with open("/proc/lcdtap", "w") as tap:
        tap.write("mark")
    display.cursor_pos = (0, 0)
    display.write_string("b" * 64)


main(*sys.argv[1:])
