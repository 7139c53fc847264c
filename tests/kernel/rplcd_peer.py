"""rplcd_peer.py gpio|pcf8574 repaint|row|frames: does the benchmark's work with RPLCD.

rplcd_peer.py lcdctl frames sends the same frames through a pipe to lcdctl instead.
"""

import fcntl
import itertools
import os
import struct
import sys
import time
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


def send_frames(show):
    """Ten screens a second for ever, of which two rows stay and two count."""
    began = time.monotonic()
    for frame in itertools.count():
        show(["Now playing", "Some title", f"{frame // 10:>12}.{frame % 10} s", "=" * (frame % 17)])
        time.sleep(max(0, began + (frame + 1) / 10 - time.monotonic()))


def main(bus, work):
    if bus == "lcdctl":
        # It is slow to import, which must not count against RPLCD.
        import subprocess

        lcd = subprocess.Popen(["lcdctl", "follow", "--screens"], stdin=subprocess.PIPE, encoding="utf-8")
        send_frames(lambda rows: print("\n".join(rows), end="\f", file=lcd.stdin, flush=True))
    display = open_display(bus)
    if work == "frames":

        def show(rows):
            display.cursor_pos = (0, 0)
            display.write_string("".join(row.ljust(16) for row in rows))

        send_frames(show)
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
