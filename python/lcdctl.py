"""RPLCD's interface to a character LCD, on top of the `lcdctl` command.

A program that was written for RPLCD 1.4 moves over by changing its import to `from lcdctl import CharLCD`. Each
`CharLCD` talks to one `lcdctl pipe`, which shares the display with other programs and mends it between calls.
"""

from __future__ import annotations

import json
import operator
import os
import re
import shutil
import subprocess
import sys
import threading
import unicodedata
import weakref
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

# These are RPi.GPIO's values. That module is not imported, since it fails on a Pi 5.
BOARD, BCM = 10, 11
# RPLCD's submodules all lead here, so that `lcdctl` can replace `RPLCD` in an import.
gpio = i2c = contextmanagers = sys.modules[__name__]
sys.modules.update({f"{__name__}.{name}": gpio for name in ("gpio", "i2c", "contextmanagers")})

# Within this module, ROM code N is the character _CODE + N. Those are surrogates, which no real text holds.
_CODE = 0xD800
_ESCAPES = {ord("\\"): "\\\\", **{_CODE + code: f"\\x{code:02x}" for code in range(256)}}
# Under every charmap, the first eight characters are glyphs, and other controls are blanks or line breaks.
_BLANKS = dict.fromkeys([8, 9, 11, 12, *range(14, 32), *range(127, 160), 0x2028, 0x2029], ord(" "))
_CONTROLS = {**_BLANKS, **{slot: _CODE + slot for slot in range(8)}, **dict.fromkeys(range(_CODE, 0xE000), ord("?"))}
# The charmap A02 sends these as their own numbers. Programs rely on that to reach any ROM's codes, as with chr(223).
_A02_LATIN = {code: _CODE + code for code in [92, 126, *range(161, 256)] if chr(code) not in "¨¬\xad¯°´µ¸"}
_A02_RUNS = {0x10: "▶◀“”⏫⏬●↲↑↓→←≤≥▲▼", 0x7F: "⌂БДЖЗИЙЛПУЦЧШЩЪЫЭα♪ΓπΣσ♬τ🔔θΩδ∞♥ε∩‖", 0xAC: "ЮЯ", 0xB5: "μ", 0xB8: "ω"}
_A02_OTHERS = {ord(c): _CODE + code for first, run in _A02_RUNS.items() for code, c in enumerate(run, first)}
# A02 is the default, and is often copied from examples, so it is no evidence of the module's ROM.
_ROMS = {None: None, "A02": None, "A00": "a00", "ST0B": "st7066-0b"}
_CURSORS = {"hide": "off", "line": "underline", "blink": "blink"}
_I2C_ARGUMENTS = "i2c_expander address expander_params port cols rows dotsize charmap auto_linebreaks backlight_enabled"
_GPIO_ARGUMENTS = """numbering_mode pin_rs pin_rw pin_e pins_data pin_backlight backlight_mode backlight_enabled
    cols rows dotsize charmap auto_linebreaks compat_mode"""
# What to use in place of each instruction, by the number of its highest bit.
_INSTEAD = ["clear()", "home()", "text_align_mode or write_shift_mode", "display_enabled or cursor_mode"]
_INSTEAD += ["shift_display() or cursor_pos", "the arguments of CharLCD()", "create_char()", "cursor_pos"]

LCDConfig = NamedTuple("LCDConfig", [("rows", int), ("cols", int), ("dotsize", int)])


class _Pipe:
    """One `lcdctl pipe`, which is started whenever it is needed. It ends when its input closes."""

    def __init__(self, description: str) -> None:
        self.lock = threading.RLock()
        self.idle: list[subprocess.Popen[bytes]] = []
        # The path is searched only now, since a child may have to be started while Python is shutting down.
        if not (program := shutil.which("lcdctl")):
            raise FileNotFoundError("`lcdctl` is not on the path\nhelp: install it, or add its folder to PATH")
        self.command = [program, "pipe", "--keep-text", "--display", description]
        _PIPES.add(self)

    def run(self, *arguments: object) -> str:
        """Runs one command, and returns its output."""
        line = json.dumps([str(argument) for argument in arguments]).encode() + b"\n"
        with self.lock:
            # A second try is for a child that has been killed, as by the signal that the program is now handling.
            answer = self.exchange(line) or self.exchange(line)
        if not answer:
            raise OSError("`lcdctl pipe` ended without an answer; it needs lcdctl 0.6.0 or later")
        result = json.loads(answer)
        if result["status"] != 0:
            message = "\nhelp: ".join(result[key] for key in ("error", "help") if key in result)
            raise ValueError(message) if result["status"] == 2 else OSError(message)
        return str(result.get("output", ""))

    def exchange(self, line: bytes) -> bytes:
        # The child is off the list while it owes an answer. So neither a signal's handler, nor the call after a
        # KeyboardInterrupt, can mistake that answer for its own: each starts another child.
        child, answer = self.idle.pop() if self.idle else self.start(), b""
        assert child.stdin and child.stdout
        try:
            with suppress(BrokenPipeError):
                child.stdin.write(line)
                child.stdin.flush()
            answer = child.stdout.readline()
        finally:
            if answer:
                self.idle.append(child)
            else:
                self.stop(child)
        return answer

    def start(self) -> subprocess.Popen[bytes]:
        # In a session of its own, it is spared the Ctrl-C after which a program often clears the display.
        return subprocess.Popen(self.command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True)

    def stop(self, child: subprocess.Popen[bytes]) -> None:
        with suppress(BrokenPipeError), child:
            child.terminate()

    def close(self) -> None:
        with self.lock:
            while self.idle:
                self.stop(self.idle.pop())

    __del__ = close


def _after_fork() -> None:
    """Lets go of the parent's children, so that a forked process starts its own and keeps no other alive."""
    for pipe in _PIPES:
        pipe.lock, pipe.idle = threading.RLock(), []


_PIPES: weakref.WeakSet[_Pipe] = weakref.WeakSet()
os.register_at_fork(after_in_child=_after_fork)


def _table(name: str, **keys: object) -> str:
    """A table of lcdctl's configuration, without the keys that are None."""
    return f"[{name}]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items() if value is not None)


def _one_of(name: str, value: Any, choices: Iterable[Any]) -> Any:
    if value not in list(choices):
        raise ValueError(f"{name} must be one of {', '.join(repr(each) for each in choices if each)}, not {value!r}")
    return value


def _i2c_wiring(i2c_expander: str, address: int, expander_params: dict[str, str] | None = None, port: int = 1) -> str:
    if _one_of("i2c_expander", i2c_expander, ["PCF8574", "MCP23008", "MCP23017"]) != "MCP23017":
        return _table("i2c", bus=port, address=address, backpack=i2c_expander)
    bank = _one_of("expander_params['gpio_bank']", (expander_params or {}).get("gpio_bank"), ["A", "B"])
    rs, e, *data, light = range(1, 8) if bank == "A" else range(9, 16)
    pin_map = _table("i2c.backpack", chip="mcp23017", rs=rs, e=e, data=data, backlight=light)
    return _table("i2c", bus=port, address=address) + pin_map


def _gpio_wiring(
    numbering_mode: int | None = None, pin_rs: int | None = None, pin_rw: int | None = None, pin_e: int | None = None,
    pins_data: Sequence[int] | None = None, pin_backlight: int | None = None, backlight_mode: str = "active_low",
) -> str:  # fmt: skip
    if all(each is None for each in (numbering_mode, pin_rs, pin_rw, pin_e, pins_data, pin_backlight)):
        return ""
    if numbering_mode not in (BOARD, BCM) or pin_rs is None or pin_e is None or pins_data is None:
        raise ValueError("give numbering_mode (BOARD or BCM), pin_rs, pin_e and pins_data; or 'PCF8574' and an address")
    numbering = "board" if numbering_mode == BOARD else "gpio"
    light = {"backlight": pin_backlight, "backlight_active_low": backlight_mode == "active_low"}
    lines = {"rs": pin_rs, "rw": pin_rw, "e": pin_e, "data": list(pins_data)}
    return _table("gpio", numbering=numbering, **lines, **({} if pin_backlight is None else light))


class CharLCD:
    """A display. It takes the arguments of RPLCD's I2C or GPIO class, or none for lcdctl's usual configuration."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        order = _I2C_ARGUMENTS if args and isinstance(args[0], str) else _GPIO_ARGUMENTS
        self.__open(**dict(zip(order.split(), args)), **kwargs)

    def __open(
        self, cols: int | None = None, rows: int | None = None, dotsize: int = 8, charmap: str | None = None,
        auto_linebreaks: bool = True, backlight_enabled: bool = True, compat_mode: bool = False, **pins: Any,
    ) -> None:  # fmt: skip
        wiring = _i2c_wiring(**pins) if "i2c_expander" in pins or "address" in pins else _gpio_wiring(**pins)
        rom = _ROMS[_one_of("charmap", charmap, _ROMS)]
        # A controller has the tall font only for one row. RPLCD never splits a row.
        font = "5x10" if _one_of("dotsize", dotsize, [8, 10]) == 10 and rows == 1 else None
        layout = "linear" if rows == 1 else None
        self.__pipe = _Pipe(wiring + _table("display", columns=cols, rows=rows, rom=rom, font=font, layout=layout))
        shown = json.loads(self.__pipe.run("show", "--format", "json"))
        self.lcd = LCDConfig(shown["rows"], shown["columns"], 10 if font else 8)
        # RPLCD lays text out for a 20x4 unless it is told the size, and programs for smaller displays rely on that.
        self.__rows, self.__cols = (rows or 4, cols or max(20, self.lcd.cols)) if wiring else self.lcd[:2]
        is_a02 = charmap == "A02" or (wiring and charmap is None)
        self.__charmap = {**_CONTROLS, **_A02_LATIN, **_A02_OTHERS} if is_a02 else _CONTROLS
        self.__knows_signs = charmap != "ST0B"
        glass = [(row, col) for row in range(self.lcd.rows) for col in range(self.lcd.cols)]
        self.__glass = {self.__place(*position): position for position in glass}
        self.__one_cell = set(map(chr, range(32, 127)))
        self.auto_linebreaks, self.recent_auto_linebreak = auto_linebreaks, False
        self.__align, self.__shift_mode, self.__cursor_mode = "left", "cursor", "hide"
        self.clear()
        self.__pipe.run("entry", "right")
        self.cursor_mode, self.display_enabled, self.backlight_enabled = "hide", True, backlight_enabled

    @property
    def cursor_pos(self) -> tuple[int, int]:
        return self.__position

    @cursor_pos.setter
    def cursor_pos(self, value: Sequence[int]) -> None:
        if not hasattr(value, "__len__") or len(value) != 2:
            raise ValueError(f"cursor_pos must be a row and a column, not {value!r}")
        row, col = operator.index(value[0]), operator.index(value[1])
        if not (row in range(self.__rows) and col in range(self.__cols) if self.auto_linebreaks else row in range(4)):
            raise ValueError(f"a display of {self.lcd.cols}x{self.lcd.rows} has no position {value!r}")
        self.__move(row, col)

    @property
    def cursor_mode(self) -> str:
        return self.__cursor_mode

    @cursor_mode.setter
    def cursor_mode(self, value: str) -> None:
        with self.__pipe.lock:
            if _one_of("cursor_mode", value, _CURSORS) != "hide":
                self.__put_cursor_at(self.__place(*self.__position))
            self.__pipe.run("cursor", _CURSORS[value])
            self.__cursor_mode = value

    @property
    def text_align_mode(self) -> str:
        return self.__align

    @text_align_mode.setter
    def text_align_mode(self, value: str) -> None:
        self.__align = _one_of("text_align_mode", value, ["left", "right"])

    @property
    def write_shift_mode(self) -> str:
        return self.__shift_mode

    @write_shift_mode.setter
    def write_shift_mode(self, value: str) -> None:
        self.__shift_mode = _one_of("write_shift_mode", value, ["cursor", "display"])

    @property
    def display_enabled(self) -> bool:
        return self.__is_on

    @display_enabled.setter
    def display_enabled(self, value: bool) -> None:
        self.__pipe.run("display", "on" if value else "off")
        self.__is_on = bool(value)

    @property
    def backlight_enabled(self) -> bool:
        return self.__is_lit

    @backlight_enabled.setter
    def backlight_enabled(self, value: bool) -> None:
        self.__pipe.run("backlight", "--quiet", "on" if value else "off")
        self.__is_lit = bool(value)

    def write_string(self, value: str) -> None:
        """Writes text at the cursor. A line feed moves one row down, and a carriage return to the row's start."""
        text = value.decode(errors="replace") if isinstance(value, bytes) else "".join(value)
        text = unicodedata.normalize("NFC", text).translate(self.__charmap)
        if self.__knows_signs:
            # Programs write these two for the usual ROM's degree sign and solid block. No word starts with the first.
            text = re.sub(r"(?<![^\W\d])\xdf", "°", text.replace("\xff", "█"))
        with self.__pipe.lock:
            for piece in re.findall(r"[^\r\n]+|[\r\n]+", text):
                if piece[0] not in "\r\n":
                    self.__write(piece)
                    continue
                # A row that was filled has broken the line already.
                for character in re.sub(r"\r\n|\n\r", "", piece) if self.recent_auto_linebreak else piece:
                    row, col = self.__position
                    if character == "\n":
                        self.__move(row + 1 if row + 1 < self.__rows else 0, col)
                    else:
                        self.__move(row, 0 if self.__align == "left" else self.__cols - 1)

    def write(self, value: int) -> None:
        """Writes one code of the display's ROM. The codes 0 to 7 are the glyphs."""
        with self.__pipe.lock:
            self.__write(chr(value if value in range(32, 123) and value != ord("\\") else _CODE + value % 256))

    def cr(self) -> None:
        self.write_string("\r")

    def lf(self) -> None:
        self.write_string("\n")

    def crlf(self) -> None:
        self.write_string("\r\n")

    def clear(self) -> None:
        """Blanks the screen, and does as `home`."""
        with self.__pipe.lock:
            # Status pages give way to printed blanks, but would come back at once after `lcdctl clear`.
            self.__pipe.run("print", "--clear", "--", "")
            self.__position = (0, 0)
            self.__written: dict[tuple[int, int], str] = {}

    def home(self) -> None:
        """Moves the cursor to the first cell, and undoes any shift."""
        with self.__pipe.lock:
            self.__pipe.run("home")
            self.__position = (0, 0)

    def shift_display(self, amount: int) -> None:
        """Slides every row to the right by so many cells, or to the left if the amount is negative."""
        self.__pipe.run("shift", "right", operator.index(amount) % 80)

    def create_char(self, location: int, bitmap: Sequence[int]) -> None:
        """Defines the glyph 0 to 7 from eight rows of five dots, the top row first."""
        if location not in range(8) or len(bitmap) != 8:
            raise AssertionError("a glyph needs a location from 0 to 7, and a bitmap of eight rows")
        # With the tall font, two codes share each slot.
        slot = location // 2 if self.lcd.dotsize == 10 else location
        self.__pipe.run("define-char", "--quiet", slot, *(f"{row & 0x1F:#04x}" for row in bitmap))

    def command(self, value: int) -> None:
        """Always fails, since lcdctl could not remember or mend what a raw instruction does."""
        raise NotImplementedError(f"lcdctl sends no raw command; use {_INSTEAD[(value & 0xFF | 1).bit_length() - 1]}")

    def close(self, clear: bool = False) -> None:
        if clear:
            self.clear()
        self.__pipe.close()

    def __write(self, text: str) -> None:
        """Writes text that has no line break. Rows break after as many characters as with RPLCD."""
        step, done, row_text = 1 if self.__align == "left" else -1, 0, " " * self.__position[1] + text
        # RPLCD's width may exceed the glass's. Text that must wrap anyway takes the latter, so that none is hidden.
        loses_text = len(row_text) > self.__cols and row_text[self.lcd.cols : self.__cols].strip()
        cols = self.lcd.cols if loses_text else self.__cols
        while done < len(text):
            row, col = self.__position
            room = max(1, cols - col if step == 1 else col + 1) if self.auto_linebreaks else 80
            part = text[done : done + room]
            done += len(part)
            cells = re.sub(r"[^\ud800-\ud8ff]+", self.__spell, part[::step]).ljust(len(part))
            count = min(len(cells), room)
            self.__print(row, col if step == 1 else col - count + 1, cells if step == 1 else cells[-count:], count)
            written = dict(zip(((row, col + step * n) for n in range(count)), cells[::step]))
            if self.__shift_mode == "display":
                # RPLCD does not send a character that is there already, so that one moves nothing.
                same = sum(self.__written.get(at, " ") == c and at[1] in range(cols) for at, c in written.items())
                self.shift_display(-step * (count - same))
            self.__written.update(item for item in written.items() if item[0][1] in range(cols))
            self.recent_auto_linebreak = self.auto_linebreaks and count == room
            if self.recent_auto_linebreak:
                self.__move(row + 1 if row + 1 < self.__rows else 0, 0 if step == 1 else cols - 1)
            else:
                self.__move(row, col + step * count)

    def __spell(self, match: re.Match[str]) -> str:
        """The matched text as lcdctl spells it, with one character for each cell."""
        if self.__one_cell.issuperset(match[0]):
            return match[0]
        spelt = self.__pipe.run("print", "--spell", "--", match[0]).rstrip("\n")
        if spelt == match[0]:
            self.__one_cell.update(spelt)
        return spelt

    def __print(self, row: int, col: int, cells: str, count: int) -> None:
        """Puts `count` cells in the controller's memory. lcdctl is given the others too, so that it marks a cut."""
        start = 0
        while start < count:
            place = self.__place(row, col + start)
            position, end = self.__glass.get(place), start + 1
            if position:
                end = min(count, start + self.lcd.cols - position[1])
            else:
                while end < count and self.__place(row, col + end) not in self.__glass:
                    end += 1
                self.__put_cursor_at(place)
            field = ["--row", position[0] + 1, "--col", position[1] + 1] if position else []
            text = cells[start : end if end < count else None].translate(_ESCAPES)
            self.__pipe.run("print", "--quiet", "--escapes", *field, "--", text)
            start = end

    def __place(self, row: int, col: int) -> int:
        """A position's cell in the memory of the controllers, which each have two lines of 40 cells."""
        if self.lcd.rows > 2 and self.lcd.cols > 20:
            return (row * 40 + col) % 160
        return (row % 2 * 40 + row // 2 * self.lcd.cols + col) % 80

    def __move(self, row: int, col: int) -> None:
        with self.__pipe.lock:
            # A hidden cursor is this object's alone, which saves an update and leaves other programs' cursor be.
            if self.__cursor_mode != "hide":
                self.__put_cursor_at(self.__place(row, col))
            self.__position = (row, col)

    def __put_cursor_at(self, place: int) -> None:
        row, col = self.__glass.get(place, (0, 0))
        self.__pipe.run("position", row + 1, col + 1)
        if place not in self.__glass:
            self.__pipe.run("shift", "--cursor", "right", place)


@contextmanager
def cursor(lcd: CharLCD, row: int, col: int) -> Iterator[None]:
    """Moves the cursor before a `with` block. It is not moved back."""
    lcd.cursor_pos = (row, col)
    yield


@contextmanager
def cleared(lcd: CharLCD) -> Iterator[None]:
    """Clears the screen before a `with` block."""
    lcd.clear()
    yield
