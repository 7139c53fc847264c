"""RPLCD's interface to a character LCD, on top of the `lcdctl` command.

A program that was written for RPLCD 1.4 moves over by changing its import to `from lcdctl import CharLCD`. Each
`CharLCD` talks to one `lcdctl pipe`, which shares the display with other programs and mends it between calls.
"""

from __future__ import annotations

import json
import operator
import os
import re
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
# RPLCD has a module for each kind of wiring. Both names lead here, so that `lcdctl` can replace `RPLCD` in any import.
gpio = i2c = sys.modules[f"{__name__}.gpio"] = sys.modules[f"{__name__}.i2c"] = sys.modules[__name__]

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
        self.command = ["lcdctl", "pipe", "--display", description]
        self.idle: list[subprocess.Popen[bytes]] = []
        self.lock = threading.RLock()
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
        try:
            # In a session of its own, it is spared the Ctrl-C after which a program often clears the display.
            return subprocess.Popen(self.command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True)
        except FileNotFoundError:
            cure = "install it, or add its folder to PATH; under cron, that is often /usr/local/bin"
            raise FileNotFoundError(f"the command `lcdctl` is not on the path\nhelp: {cure}") from None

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
        raise ValueError("a display on GPIO needs numbering_mode (BOARD or BCM), pin_rs, pin_e and pins_data")
    numbering = "board" if numbering_mode == BOARD else "gpio"
    light = {"backlight": pin_backlight, "backlight_active_low": backlight_mode == "active_low"}
    lines = {"rs": pin_rs, "rw": pin_rw, "e": pin_e, "data": list(pins_data)}
    return _table("gpio", numbering=numbering, **lines, **({} if pin_backlight is None else light))


class CharLCD:
    """A display. It takes the arguments of RPLCD's I2C or GPIO class, or none for lcdctl's usual configuration."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        order = _I2C_ARGUMENTS if args and isinstance(args[0], str) else _GPIO_ARGUMENTS
        self._open(**dict(zip(order.split(), args)), **kwargs)

    def _open(
        self, cols: int | None = None, rows: int | None = None, dotsize: int = 8, charmap: str | None = None,
        auto_linebreaks: bool = True, backlight_enabled: bool = True, compat_mode: bool = False, **pins: Any,
    ) -> None:  # fmt: skip
        wiring = _i2c_wiring(**pins) if "i2c_expander" in pins or "address" in pins else _gpio_wiring(**pins)
        rom = _ROMS[_one_of("charmap", charmap, _ROMS)]
        # A controller has the tall font only for one row. RPLCD never splits a row.
        font = "5x10" if _one_of("dotsize", dotsize, [8, 10]) == 10 and rows == 1 else None
        layout = "linear" if rows == 1 else None
        self._pipe = _Pipe(wiring + _table("display", columns=cols, rows=rows, rom=rom, font=font, layout=layout))
        shown = json.loads(self._pipe.run("show", "--format", "json"))
        self.lcd = LCDConfig(shown["rows"], shown["columns"], 10 if shown["font"] == "5x10" else 8)
        # RPLCD takes a program that gives no size for one of a 20x4, so all of that size's positions stay allowed.
        self._allowed = (rows or 4, cols or max(20, self.lcd.cols)) if wiring else self.lcd[:2]
        self._charmap = dict(_CONTROLS)
        if charmap == "A02" or wiring and charmap is None:
            self._charmap.update({**_A02_LATIN, **(_A02_OTHERS if charmap or shown["rom"] == "ascii" else {})})
        self._has_no_charmap = not wiring and charmap is None
        glass = [(row, col) for row in range(self.lcd.rows) for col in range(self.lcd.cols)]
        self._glass = {self._place(*position): position for position in glass}
        self._one_cell = set(map(chr, range(32, 127)))
        self.auto_linebreaks, self.recent_auto_linebreak = auto_linebreaks, False
        self._align, self._shift_mode, self._cursor_mode = "left", "cursor", "hide"
        self.clear()
        self._pipe.run("entry", "right")
        self.cursor_mode, self.display_enabled, self.backlight_enabled = "hide", True, backlight_enabled

    @property
    def cursor_pos(self) -> tuple[int, int]:
        return self._position

    @cursor_pos.setter
    def cursor_pos(self, value: Sequence[int]) -> None:
        if not hasattr(value, "__len__") or len(value) != 2:
            raise ValueError(f"cursor_pos must be a row and a column, not {value!r}")
        (row, col), (rows, cols) = value, self._allowed
        if not (row in range(rows) and col in range(cols) if self.auto_linebreaks else row in range(4)):
            raise ValueError(f"a display of {self.lcd.cols}x{self.lcd.rows} has no position {value!r}")
        self._move(operator.index(row), operator.index(col))

    @property
    def cursor_mode(self) -> str:
        return self._cursor_mode

    @cursor_mode.setter
    def cursor_mode(self, value: str) -> None:
        with self._pipe.lock:
            if _one_of("cursor_mode", value, _CURSORS) != "hide":
                self._put_cursor_at(self._place(*self._position))
            self._pipe.run("cursor", _CURSORS[value])
            self._cursor_mode = value

    @property
    def text_align_mode(self) -> str:
        return self._align

    @text_align_mode.setter
    def text_align_mode(self, value: str) -> None:
        self._align = _one_of("text_align_mode", value, ["left", "right"])

    @property
    def write_shift_mode(self) -> str:
        return self._shift_mode

    @write_shift_mode.setter
    def write_shift_mode(self, value: str) -> None:
        self._shift_mode = _one_of("write_shift_mode", value, ["cursor", "display"])

    @property
    def display_enabled(self) -> bool:
        return self._is_on

    @display_enabled.setter
    def display_enabled(self, value: bool) -> None:
        self._pipe.run("display", "on" if value else "off")
        self._is_on = bool(value)

    @property
    def backlight_enabled(self) -> bool:
        return self._is_lit

    @backlight_enabled.setter
    def backlight_enabled(self, value: bool) -> None:
        self._pipe.run("backlight", "--quiet", "on" if value else "off")
        self._is_lit = bool(value)

    def write_string(self, value: str) -> None:
        """Writes text at the cursor. A line feed moves one row down, and a carriage return to the row's start."""
        text = value.decode(errors="replace") if isinstance(value, bytes) else "".join(value)
        text = unicodedata.normalize("NFC", text).translate(self._charmap)
        if self._has_no_charmap:
            # No word starts with the letter chr(223), so there it is the usual ROM's degree sign.
            text = re.sub(r"(?<![^\W\d])\xdf", "°", text)
        with self._pipe.lock:
            for piece in re.findall(r"[^\r\n]+|[\r\n]+", text):
                if piece[0] not in "\r\n":
                    self._write(piece)
                    continue
                # A row that was filled has broken the line already.
                for character in re.sub(r"\r\n|\n\r", "", piece) if self.recent_auto_linebreak else piece:
                    row, col = self._position
                    if character == "\n":
                        self._move(row + 1 if row + 1 < self.lcd.rows else 0, col)
                    else:
                        self._move(row, 0 if self._align == "left" else self.lcd.cols - 1)

    def write(self, value: int) -> None:
        """Writes one code of the display's ROM. The codes 0 to 7 are the glyphs."""
        code = value & 0xFF
        with self._pipe.lock:
            self._write(chr(code) if code in range(32, 123) and code != ord("\\") else chr(_CODE + code))

    def cr(self) -> None:
        self.write_string("\r")

    def lf(self) -> None:
        self.write_string("\n")

    def crlf(self) -> None:
        self.write_string("\r\n")

    def clear(self) -> None:
        """Blanks the screen, and does as `home`."""
        with self._pipe.lock:
            # Status pages give way to printed blanks, but would come back at once after `lcdctl clear`.
            self._pipe.run("print", "--clear", "--", "")
            self._position = (0, 0)
            self._written: dict[tuple[int, int], str] = {}

    def home(self) -> None:
        """Moves the cursor to the first cell, and undoes any shift."""
        with self._pipe.lock:
            self._pipe.run("home")
            self._position = (0, 0)

    def shift_display(self, amount: int) -> None:
        """Slides every row to the right by so many cells, or to the left if the amount is negative."""
        self._pipe.run("shift", "right", operator.index(amount) % 80)

    def create_char(self, location: int, bitmap: Sequence[int]) -> None:
        """Defines the glyph 0 to 7 from eight rows of five dots, the top row first."""
        if location not in range(8) or len(bitmap) != 8:
            raise AssertionError("a glyph needs a location from 0 to 7, and a bitmap of eight rows")
        # With the tall font, two codes share each slot.
        slot = location // 2 if self.lcd.dotsize == 10 else location
        self._pipe.run("define-char", "--quiet", slot, *(f"{row & 0x1F:#04x}" for row in bitmap))

    def command(self, value: int) -> None:
        """Always fails, since lcdctl could not remember or mend what a raw instruction does."""
        raise NotImplementedError(f"lcdctl sends no raw command; use {_INSTEAD[(value & 0xFF | 1).bit_length() - 1]}")

    def close(self, clear: bool = False) -> None:
        """Ends the `lcdctl pipe`. The text stays, unless `clear` is true."""
        if clear:
            self.clear()
        self._pipe.close()

    def _write(self, text: str) -> None:
        """Writes text that has no line break. Rows break after as many characters as with RPLCD."""
        step, done = 1 if self._align == "left" else -1, 0
        while done < len(text):
            row, col = self._position
            rows, cols = self.lcd[:2] if row < self.lcd.rows and col < self.lcd.cols else self._allowed
            room = max(1, cols - col if step == 1 else col + 1) if self.auto_linebreaks else 80
            part = text[done : done + room]
            done += len(part)
            cells = re.sub(r"[^\ud800-\ud8ff]+", self._spell, part[::step]).ljust(len(part))
            count = min(len(cells), room)
            self._print(row, col if step == 1 else col - count + 1, cells if step == 1 else cells[-count:], count)
            written = dict(zip(((row, col + step * n) for n in range(count)), cells[::step]))
            if self._shift_mode == "display":
                # RPLCD does not send a character that is there already, so that one moves nothing.
                same = sum(self._written.get(at, " ") == c and at[1] in range(cols) for at, c in written.items())
                self.shift_display(-step * (count - same))
            self._written.update(item for item in written.items() if item[0][1] in range(cols))
            self.recent_auto_linebreak = self.auto_linebreaks and count == room
            if self.recent_auto_linebreak:
                self._move(row + 1 if row + 1 < rows else 0, 0 if step == 1 else self.lcd.cols - 1)
            else:
                self._move(row, col + step * count)

    def _spell(self, match: re.Match[str]) -> str:
        """The matched text as lcdctl spells it, with one character for each cell."""
        if self._one_cell.issuperset(match[0]):
            return match[0]
        spelt = self._pipe.run("print", "--spell", "--", match[0]).rstrip("\n")
        if spelt == match[0]:
            self._one_cell.update(spelt)
        return spelt

    def _print(self, row: int, col: int, cells: str, count: int) -> None:
        """Puts `count` cells in the controller's memory. lcdctl is given the others too, so that it marks a cut."""
        start = 0
        while start < count:
            place = self._place(row, col + start)
            position, end = self._glass.get(place), start + 1
            if position:
                end = min(count, start + self.lcd.cols - position[1])
            else:
                while end < count and self._place(row, col + end) not in self._glass:
                    end += 1
                self._put_cursor_at(place)
            field = ["--row", position[0] + 1, "--col", position[1] + 1] if position else []
            text = cells[start : end if end < count else None].translate(_ESCAPES)
            self._pipe.run("print", "--quiet", "--escapes", *field, "--", text)
            start = end

    def _place(self, row: int, col: int) -> int:
        """A position's cell in the memory of the controllers, which each have two lines of 40 cells."""
        if self.lcd.rows > 2 and self.lcd.cols > 20:
            return (row * 40 + col) % 160
        return (row % 2 * 40 + row // 2 * self.lcd.cols + col) % 80

    def _move(self, row: int, col: int) -> None:
        with self._pipe.lock:
            # A hidden cursor is this object's alone, which saves an update and leaves other programs' cursor be.
            if self._cursor_mode != "hide":
                self._put_cursor_at(self._place(row, col))
            self._position = (row, col)

    def _put_cursor_at(self, place: int) -> None:
        row, col = self._glass.get(place, (0, 0))
        self._pipe.run("position", row + 1, col + 1)
        if place not in self._glass:
            self._pipe.run("shift", "--cursor", "right", place)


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
