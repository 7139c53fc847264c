"""The Python module, on the simulator. compare.py holds it against RPLCD."""

import gc
import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
import unittest
from pathlib import Path
from unittest import mock

from lcdctl import BOARD, CharLCD

BACKPACK = "[display]\ncolumns = 16\nrows = 2\nrom = 'a00'\n[i2c]\naddress = 0x27\n"


class OnTheSimulator(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(gc.collect)
        self.folder = Path(folder.name)
        variables = {"LCDCTL_SIM": "1", "LCDCTL_STATE_DIR": f"{folder.name}/state", "LCDCTL_CONFIG": f"{folder.name}/c"}
        patch = mock.patch.dict(os.environ, variables)
        patch.start()
        self.addCleanup(patch.stop)
        self.configure(BACKPACK)

    def configure(self, text):
        (self.folder / "c").write_text(text)

    def call(self, *arguments):
        return subprocess.run(["lcdctl", "-q", *arguments], check=True, capture_output=True, text=True).stdout

    def rows(self):
        return [row.rstrip() for row in self.call("show").splitlines()]

    def codes(self, count):
        return json.loads(self.call("show", "--format", "json"))["codes"][0][:count]

    def pipes(self):
        """The IDs of this test's `lcdctl pipe` processes."""
        found = subprocess.run(["pgrep", "-f", "/lcdctl pipe"], capture_output=True, text=True).stdout.split()
        environ = lambda pid: subprocess.run(["cat", f"/proc/{pid}/environ"], capture_output=True).stdout  # noqa: E731
        return [int(pid) for pid in found if bytes(self.folder) in environ(pid)]

    def eventually(self, holds):
        deadline = time.monotonic() + 60
        while not holds():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.01)

    def start(self, program):
        """Starts a program that prints a line when it is ready, and waits for that."""
        code = f"import os, signal, time\nfrom lcdctl import CharLCD\nlcd = CharLCD()\n{program}"
        child = subprocess.Popen([sys.executable, "-uc", code], stdout=subprocess.PIPE, start_new_session=True)
        self.addCleanup(child.communicate)
        self.addCleanup(subprocess.run, ["pkill", "-KILL", "-g", str(child.pid)])
        child.stdout.readline()
        return child

    def test_every_import_of_rplcd_has_its_twin(self):
        from lcdctl import gpio, i2c
        from lcdctl.gpio import CharLCD as on_gpio
        from lcdctl.i2c import CharLCD as on_i2c

        self.assertEqual({on_gpio, on_i2c, gpio.CharLCD, i2c.CharLCD}, {CharLCD})

    def test_it_starts_blank_and_removes_no_post(self):
        for command in "print old", "shift left", "entry left --shift", "cursor blink", "backlight off", "post a note":
            self.call(*command.split())
        lcd = CharLCD()
        self.assertEqual(self.call("post", "--list"), "a\n")
        self.call("post", "a", "--remove")
        lcd.write_string("--new")
        self.assertEqual((self.rows(), self.call("backlight")), (["--new", ""], "on\n"))

    def test_with_no_size_the_file_gives_the_glass_and_what_rplcd_hides_stays_hidden(self):
        lcd = CharLCD("PCF8574", 0x27)
        lcd.write_string("Temperature: 21.5 C\r\nIP 192.168.100.123\r\nthird")
        for position in (2, 0), (3, 5), (0, 17):
            lcd.cursor_pos = position
            lcd.write_string("no")
        self.assertEqual((lcd.lcd, self.rows()), ((2, 16, 8), ["Temperature: 21.", "IP 192.168.100.1"]))
        lcd.clear()
        lcd.write_string("abcdefghijklmnopqrstuvwxyz" * 2)
        self.assertEqual(self.rows(), ["abcdefghijklmnop", "qrstuvwxyzabcdef"])
        lcd.home()
        lcd.write_string("padded".ljust(20) + "for a 20x4".ljust(20))
        self.assertEqual(self.rows(), ["padded", "for a 20x4"])
        self.assertEqual(CharLCD("PCF8574", 0x3F).lcd, (4, 20, 8))

    def test_a_subclass_has_its_own_names_and_may_clean_up_as_python_ends(self):
        program = """
class Mine(CharLCD):
    def _write(self, text):
        self._position = self._pipe = 0
        self.write_string(text)
    def __del__(self):
        self.clear(), self._write("Bye ½"), self.close()
mine = Mine()
mine._write("Hello")
mine.close()
print()"""
        self.assertEqual((self.start(program).wait(), self.rows()), (0, ["Bye 1/2", ""]))

    def test_chr_223_is_the_degree_sign_and_chr_255_a_block_whatever_the_file_says(self):
        for wiring in (), ("PCF8574", 0x27):
            for charmap in None, "A00", "A02":
                CharLCD(*wiring, charmap=charmap).write_string("1" + chr(223) + "°C" + chr(255) * 2)
                self.assertEqual(self.codes(6), [ord("1"), 0xDF, 0xDF, ord("C"), 0xFF, 0xFF])

    def test_text_is_drawn_or_transliterated_and_never_spills_into_another_row(self):
        lcd = CharLCD()
        lcd.write_string("Grüße Z\u0307\\x41\x1b\t")
        lcd.write_string("½")
        self.assertEqual((self.rows(), lcd.cursor_pos), (["Grüße Ż\\x41  1/2", ""], (1, 0)))
        lcd.write_string("½ cup".ljust(12) + "1234")
        self.assertEqual((self.rows(), lcd.cursor_pos), (["Grüße Ż\\x41  1/2", "1/2 cup       1→"], (0, 0)))

    def test_each_wiring_reaches_its_module(self):
        board = {"numbering_mode": BOARD, "pin_rs": 26, "pin_rw": None, "pin_e": 24, "pins_data": (22, 18, 16, 12)}
        map_b = "[i2c.backpack]\nchip = 'mcp23017'\nrs = 9\ne = 10\ndata = [11, 12, 13, 14]\nbacklight = 15"
        for wiring, arguments, options in [
            ("[gpio]\nrs = 7\ne = 8\ndata = [25, 24, 23, 18]", (), board),
            ("[i2c]\naddress = 0x20\nbackpack = 'mcp23008'", (), {"i2c_expander": "MCP23008", "address": 0x20}),
            (f"[i2c]\naddress = 0x21\n{map_b}", ("MCP23017", 0x21, {"gpio_bank": "B"}, 1, 16, 2), {}),
        ]:
            self.configure(f"[display]\ncolumns = 16\nrows = 2\n{wiring}")
            CharLCD(*arguments, **options).write_string("here")
            said = subprocess.run(["lcdctl", "-v", "home"], capture_output=True, text=True).stderr
            self.assertEqual((self.rows(), "Difference" in said), (["here", ""], True))

    def test_other_sizes(self):
        for display, options in ("columns = 40\nrows = 4", {}), ("columns = 16\nrows = 1", {}), (
            "columns = 16\nrows = 1\nfont = '5x10'",
            {"dotsize": 10},
        ):  # fmt: skip
            self.configure(f"[display]\n{display}")
            lcd = CharLCD(**options)
            lcd.create_char(2, [31] * 8)
            lcd.write_string("".join(str(row) * lcd.lcd.cols for row in range(lcd.lcd.rows)))
            self.assertEqual(self.rows(), [str(row) * lcd.lcd.cols for row in range(lcd.lcd.rows)])
            lcd.close()

    def test_mistakes_say_what_is_wrong(self):
        pins = {"pin_rs": 7, "pin_e": 8, "pins_data": [25, 24, 23, 18]}
        for cause, arguments, options in [
            ("i2c_expander", ("PCF8575", 0x27), {}),
            ("gpio_bank", ("MCP23017", 0x20), {}),
            ("address", ("PCF8574", 0x400), {}),
            ("two E pins", ("PCF8574", 0x26), {"cols": 40}),
            ("charmap", (), {"charmap": "B00"}),
            ("numbering_mode", (), pins),
            ("used twice", (11,), {**pins, "pin_rw": 7}),
            ("ground", (10,), {**pins, "pins_data": [25, 24, 23, 18]}),
        ]:
            with self.subTest(cause), self.assertRaisesRegex(ValueError, f"(?i){cause}"):
                CharLCD(*arguments, **options)
        with self.assertRaisesRegex(NotImplementedError, "shift_display"):
            CharLCD().command(0x18)
        with mock.patch.dict(os.environ, PATH="/nowhere"), self.assertRaisesRegex(OSError, "not on the path"):
            CharLCD()

    def test_a_failing_display_is_an_oserror_and_the_next_call_tries_again(self):
        lcd = CharLCD()
        lcd.close()
        file = next(self.folder.glob("state/*.module"))
        file.write_text(file.read_text().replace('"unplugged":false', '"unplugged":true'))
        with self.assertRaisesRegex(OSError, "0x27.*\nhelp: "):
            lcd.write_string("lost")
        file.write_text(file.read_text().replace('"unplugged":true', '"unplugged":false'))
        lcd.write_string("back")
        os.kill(self.pipes()[0], signal.SIGKILL)
        lcd.write_string(" again")
        self.assertEqual(self.rows(), ["back again", ""])

    def test_pages_give_way_to_a_cleared_screen(self):
        self.configure(BACKPACK + "[status]\ngive_way = '1h'\n[[status.page]]\nrows = ['page', '{time:%T}']")
        with subprocess.Popen(["lcdctl", "-q", "status"]) as status:
            self.eventually(lambda: self.rows()[0] == "page")
            CharLCD().write_string("mine")
            status.send_signal(signal.SIGHUP)
            time.sleep(1.1)
            rows = self.rows()
            status.terminate()
        self.assertEqual(rows, ["mine", ""])

    def test_threads_may_share_an_object(self):
        lcd = CharLCD()
        threads = [threading.Thread(target=lcd.write_string, args=[letter * 2]) for letter in "abcdefgh"]
        for action in threading.Thread.start, threading.Thread.join:
            for thread in threads:
                action(thread)
        row = self.rows()[0]
        self.assertEqual((sorted(row[::2]), row[::2]), (list("abcdefgh"), row[1::2]))

    def test_an_object_that_is_dropped_leaves_no_process(self):
        for _ in range(3):
            CharLCD().write_string("x")
        self.assertEqual(self.pipes(), [])

    def test_the_child_ends_with_a_killed_program_whose_fork_lives_on(self):
        program = self.start("if os.fork() == 0: print()\ntime.sleep(99)")
        self.assertEqual(len(self.pipes()), 1)
        program.kill()
        self.eventually(lambda: not self.pipes())

    def test_a_busy_program_can_say_goodbye_after_any_signal(self):
        loop = "print()\n    while True: lcd.write_string('busy')"
        goodbye = "lcd.clear(), lcd.write_string('Bye')"
        for stop, program in [
            (signal.SIGINT, f"signal.signal(2, signal.default_int_handler)\ntry:\n    {loop}\nexcept: {goodbye}"),
            (signal.SIGTERM, f"signal.signal(15, lambda *_: ({goodbye}, exit()))\nif 1:\n    {loop}"),
        ] * 3:
            running = self.start(program)
            self.eventually(lambda: "busy" in self.rows()[1])
            # systemd signals every process of a unit, and a terminal those of the program's group.
            for pid in [running.pid, *(self.pipes() if stop == signal.SIGTERM else [])]:
                subprocess.run(["kill", f"-{stop.value}", str(pid)], capture_output=True)
            self.assertEqual((running.wait(), self.rows()), (0, ["Bye", ""]))
