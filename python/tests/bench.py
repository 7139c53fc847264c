"""bench.py RPLCD|lcdctl gpio|pcf8574 repaint|row|frames: does the benchmark's work with either module."""

import importlib
import itertools
import sys
import time

import stand_ins


def open_display(module, bus):
    if bus == "pcf8574":
        return importlib.import_module(f"{module}.i2c").CharLCD("PCF8574", 0x27, cols=16, rows=4)
    stand_ins.rpi_gpio()
    pins = {"pin_rs": 7, "pin_e": 8, "pins_data": [25, 24, 23, 18]}
    return importlib.import_module(f"{module}.gpio").CharLCD(11, **pins, cols=16, rows=4)


def send_frames(display):
    """Four rows ten times a second for ever, of which two stay and two count."""
    began = time.monotonic()
    for frame in itertools.count():
        rows = ["Now playing", "Some title", f"{frame // 10:>12}.{frame % 10} s", "=" * (frame % 17)]
        for number, row in enumerate(rows):
            display.cursor_pos = (number, 0)
            display.write_string(row.ljust(16))
        time.sleep(max(0, began + (frame + 1) / 10 - time.monotonic()))


def main(module, bus, work):
    display = open_display(module, bus)
    if work == "frames":
        send_frames(display)
    elif work == "row":
        display.cursor_pos = (2, 0)
        display.write_string("a" * 16)
    else:
        display.write_string("a" * 64)
        with open("/proc/lcdtap", "w") as tap:
            tap.write("mark")
        display.cursor_pos = (0, 0)
        display.write_string("b" * 64)


main(*sys.argv[1:])
