"""compare.py sim|kernel SEEDS: runs programs with RPLCD and with lcdctl, and fails if the glass ever differs.

With `kernel`, in the guest of tests/kernel, both drive a real kernel's devices. With `sim`, lcdctl drives its simulator,
and RPLCD a stand-in for the bus. Either way `replay` turns a record of the pins into the module's state.
"""

import contextlib
import json
import os
import subprocess
import sys
import tempfile
import time
import types
from pathlib import Path
from unittest import mock

import lcdctl
import programs
import stand_ins


def replay(bus, record):
    replayed = subprocess.run(["replay", bus, "0", "0", "marks"], input=record, capture_output=True, check=True)
    return [json.loads(line) for line in replayed.stdout.splitlines()]


def tap(command):
    Path("/proc/lcdtap").write_text(command)


@contextlib.contextmanager
def on_the_kernel(bus, states):
    """Yields a function that notes the module's state. The states are in `states` afterwards."""
    subprocess.run(["sh", "-c", "rm -rf /run/lock/* /run/lcdctl"], check=True)
    tap("power")
    time.sleep(0.05)
    yield lambda: tap("mark")
    states += replay(bus, Path("/proc/lcdtap").read_bytes())


@contextlib.contextmanager
def on_the_simulator(_bus, states):
    with tempfile.TemporaryDirectory() as folder:
        variables = {"LCDCTL_SIM": "1", "LCDCTL_STATE_DIR": folder, "HOME": folder}
        with mock.patch.dict(os.environ, variables):
            yield lambda: states.append(json.loads(next(Path(folder).glob("*.module")).read_text())["module"])


@contextlib.contextmanager
def on_a_recorded_bus(bus, states):
    record = ["0 p ff"]

    def note(letter, bits):
        record.append(f"{(len(record) + 500) * 100_000} {letter} {bits:x}")

    smbus = types.SimpleNamespace(write_byte=lambda _address, bits: note("p", bits))
    with mock.patch("RPLCD.i2c.SMBus", lambda _port: smbus), mock.patch("time.sleep"):
        yield lambda: note("m", 0)
    states += replay(bus, "\n".join(record).encode())


def view(module, cols, rows):
    """What a person sees of a simulated module. A glyph counts by its dots, whichever slot it is in."""
    chip = module["units"][0]["controller"]
    shift = chip["shift"] % 40

    def address(row, col):
        return row % 2 * 0x40 + (row // 2 * cols + col + shift) % 40

    def cell(code):
        return str([dots & 0x1F for dots in chip["cgram"][code % 8 * 8 :][:8]]) if code < 16 else chr(code)

    glass = ["".join(cell(chip["ddram"][address(row, col)]) for col in range(cols)) for row in range(rows)]
    cursor = (chip["address"], chip["underline"], chip["blink"]) if chip["underline"] or chip["blink"] else None
    return {"glass": glass, "shift": shift, "on": chip["on"], "cursor": cursor, "lit": module["levels"]["lit"]}


def run(program, module, bus, place, cols, rows):
    """Returns, for each look, what the program said and what was to be seen."""

    def open_lcd(**options):
        if bus == "pcf8574":
            return classes[0]("PCF8574", 0x27, **options)
        return classes[1](11, 7, 11, 8, [25, 24, 23, 18], 15, "active_high", **options)

    classes = module.i2c.CharLCD, module.gpio.CharLCD
    notes, states = [], []
    with place(bus, states) as note_state:
        program(module, open_lcd, lambda *said: (notes.append(said), note_state()) and "")
    assert len(notes) == len(states) > 1
    return [(said, view(state, cols, rows)) for said, state in zip(notes, states)]


def main(where, seeds):
    stand_ins.rpi_gpio()
    import RPLCD.gpio
    import RPLCD.i2c

    places = (on_the_kernel, on_the_kernel) if where == "kernel" else (on_a_recorded_bus, on_the_simulator)
    buses = ["pcf8574", "gpio"] if where == "kernel" else ["pcf8574"]
    runs = looks = failures = 0
    for cols, rows in (16, 2), (20, 4):
        cases = {f"seed {seed}": programs.random_program(seed, cols, rows) for seed in range(int(seeds))}
        for name, charmap in ("testsuite", "A00"), ("show_charmap", "A00"), ("show_charmap", "A02"):
            cases[f"{name} for {charmap}"] = programs.interactive_suite(name, cols, rows, charmap)
        for number, (name, program) in enumerate(cases.items()):
            bus = buses[number // 2 % len(buses)]
            theirs = run(program, RPLCD, bus, places[0], cols, rows)
            ours = run(program, lcdctl, bus, places[1], cols, rows)
            runs, looks = runs + 1, looks + len(theirs)
            if ours != theirs:
                failures += 1
                at = next((n for n, pair in enumerate(zip(theirs, ours)) if pair[0] != pair[1]), len(ours) - 1)
                earlier = "\n".join(f"  {said[:1]}" for said, _ in theirs[max(0, at - 4) : at])
                print(f"FAILED: {name}, {cols}x{rows} on {bus}, after\n{earlier}")
                print(f"RPLCD:  {theirs[at]}\nlcdctl: {ours[at]}")
    print(f"{runs} programs with {looks} looks at the glass, of which {failures} programs differed")
    return failures > 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
