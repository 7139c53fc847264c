"""Programs for RPLCD's interface. Each is given the class `CharLCD`, and calls `look` wherever the glass is to count."""

import contextlib
import importlib
import io
import random
import sys
import types
from unittest import mock

ASCII = "".join(map(chr, range(32, 126))).replace("\\", "").replace("`", "")
GLYPHS = "".join(map(chr, range(8)))
# For each charmap, characters that RPLCD has a code for.
LETTERS = {"A00": "°äöüñπΩ→←█ｱ円", "A02": "\xdf\xff\xe4éÀ~\\→Ж♥Ω", "ST0B": "°äöÜéçΩ→√┌"}


def random_steps(seed, cols, rows, charmap, auto_linebreaks):
    """Yields lines of Python that use `lcd`. They avoid only the faults of RPLCD that the manual lists."""
    rng = random.Random(seed)
    # The program follows the object, as `lcd.cursor_pos` in a condition would.
    lcd = yield
    for slot in range(8):
        yield f"lcd.create_char({slot}, {[rng.randrange(256) for _ in range(8)]})"
    while True:
        alphabet = rng.choice([ASCII, "ab ", ASCII + (LETTERS[charmap] + GLYPHS + "\t") * 4, "ab\r\n"])
        length = rng.choice([0, 1, 3, 7, cols - 1, cols, cols - lcd.cursor_pos[1], 2 * cols + 3])
        text = "".join(rng.choices(alphabet, k=max(0, length))) + rng.choice(["", "", "\r\n", "\n\r", "\n", "\r"])
        row, col = rng.randrange(rows), rng.choice([0, cols - 1, rng.randrange(cols)])
        is_leftwards = lcd.text_align_mode == "right"
        if not auto_linebreaks and not is_leftwards and rng.random() < 0.05:
            # RPLCD does not note what has run on into another row, so only a `clear` gives it a true picture again.
            yield f"lcd.write_string({'#' * rng.randrange(60)!r})"
            yield "lcd.clear()"
            continue
        if not auto_linebreaks:
            # Other text may run on only into hidden memory.
            room = lcd.cursor_pos[1] if is_leftwards else (39 if rows == 2 else cols - 1) - lcd.cursor_pos[1]
            text = text[:room]
        has_room = auto_linebreaks or bool(text)
        steps = [
            *[f"lcd.write_string({text!r})"] * 8,
            *[f"lcd.cursor_pos = {row, col}"] * 4,
            *[f"lcd.write({rng.choice([*range(16), 32, 65, 92, 126, 0xA5, 0xDF, 0xFF])})"] * has_room,
            f"lcd.{rng.choice(['cr', 'lf', 'crlf', 'home'])}()",
            f"lcd.shift_display({rng.randint(-45, 45) if rng.random() < 0.2 else rng.randint(-2, 2)})",
            f"lcd.cursor_mode = {rng.choice(['hide', 'line', 'blink', 'wrong'])!r}",
            f"lcd.text_align_mode = {rng.choice(['left', 'left', 'right', 'wrong'])!r}",
            f"lcd.write_shift_mode = {rng.choice(['cursor', 'cursor', 'display', 'wrong'])!r}",
            f"lcd.display_enabled = {rng.random() < 0.8}",
            f"lcd.backlight_enabled = {rng.random() < 0.5}",
            f"with module.cursor(lcd, {row}, {col}): pass",
            rng.choice(["lcd.clear()", "with module.cleared(lcd): pass"]) + "\nlcd.text_align_mode += ''",
            *[f"lcd.create_char({rng.randrange(9)}, {[rng.randrange(32) for _ in range(8)]})"] * (not is_leftwards),
            *[f"lcd.cursor_pos = {rng.choice([(rows, 0), (0, cols), (0, -1), (0,)])}"] * auto_linebreaks,
        ]
        yield rng.choice(steps)


def random_program(seed, cols, rows, length=60):
    rng = random.Random(seed)
    charmap, auto_linebreaks = rng.choice(list(LETTERS)), rng.random() < 0.7
    options = {"auto_linebreaks": auto_linebreaks, "backlight_enabled": rng.random() < 0.8}
    if charmap != "A02" or rng.random() < 0.5:
        options["charmap"] = charmap

    def program(module, open_lcd, look):
        lcd = open_lcd(cols=cols, rows=rows, **options)
        look(f"opened with {options}")
        steps = random_steps(seed, cols, rows, charmap, auto_linebreaks)
        next(steps)
        for _ in range(length):
            step, error = steps.send(lcd), None
            try:
                exec(step, {"lcd": lcd, "module": module})
            except (ValueError, AssertionError) as raised:
                error = type(raised).__name__
            modes = lcd.cursor_mode, lcd.text_align_mode, lcd.write_shift_mode
            look(step, error, lcd.cursor_pos, modes, lcd.display_enabled, lcd.backlight_enabled)
        lcd.close(clear=seed % 2 == 0)
        look("closed")

    return program


def interactive_suite(name, cols, rows, charmap):
    """`rplcd-tests`, as its own command runs it, with a look at each of its prompts."""

    def program(module, open_lcd, look):
        def opened(*_args, **kwargs):
            lcd = open_lcd(**{key: kwargs[key] for key in ("cols", "rows", "charmap")})
            # Until they are defined, RPLCD's glyphs are whatever the module's memory held at power-on.
            for slot in range(8):
                lcd.create_char(slot, [slot] * 8)
            return lcd

        options = ["expander=PCF8574", "addr=0x27", "port=1", f"cols={cols}", f"rows={rows}", f"charmap={charmap}"]
        for loaded in [each for each in sys.modules if each.startswith("RPLCD_Tests")]:
            del sys.modules[loaded]
        with contextlib.ExitStack() as stack:
            stack.enter_context(mock.patch("RPLCD.i2c", types.SimpleNamespace(CharLCD=opened)))
            stack.enter_context(mock.patch("builtins.input", look))
            stack.enter_context(mock.patch("sys.argv", ["rplcd-tests", "i2c", name, *options]))
            stack.enter_context(contextlib.redirect_stdout(io.StringIO()))
            stack.enter_context(contextlib.suppress(SystemExit))
            importlib.import_module("RPLCD_Tests.entrypoint").run()
        look("ended")

    return program
