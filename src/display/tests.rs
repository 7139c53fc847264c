//! The transaction's guarantees, on every bus, with the faults that only the simulator can inflict.

use fastrand::Rng;
use tempfile::TempDir;

use super::*;
use crate::config::Config;
use crate::content::screen::{Cell, Message, Screen, UserGlyph};
use crate::hardware::sim::Simulator;
use crate::hardware::sim::faults::Faults;
use crate::hd44780::inspect::{MemoryTest, test_memory};
use crate::hd44780::{CursorStyle, Direction, Glyph, Position};

const GPIO: &str = "[gpio]\nrs = 7\nrw = 11\ne = 8\nbacklight = 15\ndata = [25, 24, 23, 18]\n";
const GPIO_8: &str = "[gpio]\nrs = 7\nrw = 11\ne = 8\ndata = [2, 3, 4, 17, 25, 24, 23, 18]\n";
const THREE_CHIPS: &str =
    "[gpio]\nrs = 'gpiochip2:3'\ne = 'gpiochip2:4'\ndata = [2, 'gpiochip1:14', 3, 'gpiochip1:15']\n";
const POLLING: &str = "read = true\n[timing]\nbusy_flag = true\n";

fn backpack(name: &str, khz: u32) -> String {
    format!("[i2c]\naddress = 0x27\nbackpack = {name}\nkhz = {khz}\n")
}

/// A `[display]` table's size, and a wiring.
fn set_ups() -> Vec<(&'static str, String)> {
    let own_map = "{ chip = 'mcp23008', rs = 7, rw = 6, e = 5, data = [3, 2, 1, 0], backlight = 4, backlight_active_low = true }";
    let both_ports =
        "{ chip = 'mcp23017', rs = 0, rw = 9, e = 8, data = [1, 2, 10, 11], red = 3, green = 4, blue = 12 }";
    vec![
        ("columns = 16\nrows = 4", GPIO.to_owned()),
        ("columns = 16\nrows = 1", GPIO.to_owned() + POLLING),
        ("columns = 8\nrows = 1\nfont = '5x10'", GPIO_8.to_owned()),
        ("columns = 21\nrows = 3", GPIO_8.to_owned() + "e2 = 5\n" + POLLING),
        ("columns = 40\nrows = 4", GPIO.to_owned() + "e2 = 5\n"),
        ("columns = 16\nrows = 2", THREE_CHIPS.to_owned() + "red = 20\ngreen = 'gpiochip1:0'\nblue = 21\n"),
        ("columns = 21\nrows = 3", THREE_CHIPS.to_owned() + "e2 = 5\nrw = 'gpiochip1:9'\n" + POLLING),
        ("columns = 20\nrows = 4", backpack("'pcf8574'", 100)),
        ("columns = 8\nrows = 2", backpack("'mjkdz'", 400) + POLLING),
        ("columns = 16\nrows = 2", backpack("'mcp23008'", 400)),
        ("columns = 8\nrows = 2", backpack(own_map, 100) + POLLING),
        ("columns = 16\nrows = 2", backpack("'adafruit-plate'", 400)),
        ("columns = 16\nrows = 2", backpack(both_ports, 400) + POLLING),
        ("columns = 16\nrows = 2", "model = 'grove-lcd'\n[i2c]\nkhz = 100".to_owned()),
        ("columns = 16\nrows = 2", "model = 'dfrobot-lcd1602'\n[backlight]\ndriver = 'sn3193'".to_owned()),
        ("columns = 8\nrows = 2", "model = 'aqm0802'\n[i2c]\nkhz = 1000".to_owned()),
        ("columns = 16\nrows = 2", format!("controller = 'ws0010'\n{GPIO}")),
        ("columns = 20\nrows = 4", format!("controller = 'ws0010'\n{GPIO_8}")),
        (
            "columns = 16\nrows = 2",
            format!("controller = 'ws0010'\nrom = 'cyrillic'\n{}", backpack("'pcf8574'", 100)),
        ),
    ]
}

struct Bench {
    display: Display,
    faults: Faults,
    folder: TempDir,
}

impl Bench {
    fn new(size: &str, wiring: &str, lines_float: bool) -> Self {
        let config =
            Config::parse("test", &format!("[display]\nrefresh = 'never'\n{size}\n{wiring}"), true).unwrap();
        let folder = tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir()).unwrap();
        let mut display = Display::new(config);
        display.state_folder = Some(folder.path().into());
        let mut bench = Self { display, faults: Faults { lines_float, ..Faults::default() }, folder };
        bench.inflict(|_| {});
        bench.display.update(Repair::Reset, |_| {}).unwrap();
        bench
    }

    /// Acts on the module between two calls.
    fn inflict<T>(&self, act: impl FnOnce(&Simulator) -> T) -> T {
        let session = self.display.session().unwrap();
        let simulator = session.device.kernel.simulator().unwrap();
        simulator.set_faults(self.faults.clone());
        session.finish(Ok(act(simulator))).unwrap()
    }

    /// Returns whether the update was cut short.
    fn killed_after(&mut self, strobes: u64, repair: Repair, edit: impl FnOnce(&mut Screen)) -> bool {
        self.faults.killed_at = Some(self.inflict(|module| module.state().module.counts.strobes) + strobes);
        self.inflict(|_| {});
        let result = self.display.update(repair, edit).map(drop);
        self.faults.killed_at = None;
        self.inflict(|_| {});
        result.inspect_err(|fault| assert!(fault.to_string().contains("killed"), "{fault}")).is_err()
    }

    /// Updates, and holds the module's own account of its glass against the screen.
    fn update_and_compare(&mut self, repair: Repair, edit: impl FnOnce(&mut Screen)) {
        let name = self.display.config.summary();
        let screen =
            self.display.update(repair, edit).unwrap_or_else(|fault| panic!("{name}: {fault}")).screen;
        let (_, wanted) = self.display.remembered_picture().unwrap();
        let module = self.inflict(|simulator| simulator.state().module);
        let geometry = screen.geometry();
        for position @ Position { row, column } in geometry.positions() {
            let shown = module.cell((geometry.columns, geometry.rows, geometry.split), row, column);
            assert_eq!(shown.is_some(), screen.text.on, "{name}");
            let Some((controller, address)) = shown else { continue };
            assert_eq!(
                controller.ddram[usize::from(address)],
                wanted.rows[row][column].code,
                "{name}: {position:?}"
            );
            let style = CursorStyle::new(controller.underline, controller.blink);
            let shown_cursor =
                if controller.address == address && !controller.in_cgram { style } else { CursorStyle::Off };
            assert_eq!(
                shown_cursor,
                if wanted.cursor == Some(position) { screen.text.cursor_style } else { CursorStyle::Off },
                "{name}"
            );
            assert_eq!(controller.tall, geometry.font.height() > 8, "{name}");
            for glyph in &wanted.glyphs {
                let start = glyph.slot * 64 / geometry.font.slots();
                assert!(
                    controller.cgram[start..].starts_with(glyph.dots.rows(geometry.font)),
                    "{name}: slot {}",
                    glyph.slot
                );
            }
        }
        let (tuning, extras) = (self.display.config.controller.tuning, module.units[0].controller.extras);
        assert!(
            !self.display.config.controller.kind.has_contrast
                || (extras.contrast, extras.booster) == (tuning.contrast, true)
        );
        let rgb = self.inflict(|simulator| simulator.state().rgb);
        assert!(
            !self.display.config.may_have_colours() || rgb == screen.lighting.backlight.output().levels(255),
            "{name}: {rgb:?}"
        );
        assert!(self.display.config.read || module.counts.rw_rises == 0, "{name}");
    }

    /// Clears, display-offs and changes of the backlight so far.
    fn flickers(&self) -> [u64; 3] {
        let counts = self.inflict(|simulator| simulator.state().module.counts);
        [counts.clears, counts.blanks, counts.light_edges]
    }
}

fn write(screen: &mut Screen, row: usize, text: &str) {
    screen.text.set_row(row, &text.chars().map(Cell::Char).collect::<Vec<_>>());
}

fn random_edit(screen: &mut Screen, random: &mut Rng) {
    let direction = if random.bool() { Direction::Left } else { Direction::Right };
    let position = Position {
        row: random.usize(..screen.geometry().rows),
        column: random.usize(..screen.geometry().columns),
    };
    let text: Vec<Cell> = (0..random.usize(..30))
        .map(|_| {
            random
                .choice([
                    Cell::Slot(1),
                    Cell::Code(0xf4),
                    Cell::Char('ł'),
                    Cell::Char('€'),
                    Cell::BLANK,
                    Cell::Char('x'),
                ])
                .unwrap()
        })
        .collect();
    match random.u8(..13) {
        12 => {
            screen.lighting.backlight.set_colour(crate::content::screen::Colour::NAMED[random.usize(..7)].1)
        }
        0 => screen.clear(None),
        1 => screen.text.move_to(position),
        2 => screen.text.shift_display(direction, random.usize(..50)),
        3 => screen.text.shift_cursor(direction, random.usize(..50)),
        4 => screen.text.cursor_style = CursorStyle::new(random.bool(), random.bool()),
        5 => screen.text.on = random.u8(..4) > 0,
        6 => screen.text.entry = crate::content::screen::EntryMode { direction, shift: random.bool() },
        7 => screen.text.define(
            random.usize(..4),
            UserGlyph {
                dots: Glyph::from_rows(&[random.u8(..); 11]),
                alias: random.bool().then(|| "€".into()),
            },
        ),
        8 => _ = screen.text.put(position, &text),
        _ => {
            _ = screen.print(
                &[text.clone(), text],
                &crate::content::screen::Placement { wrap: random.bool(), ..Default::default() },
            )
        }
    }
}

#[test]
fn after_any_edits_kills_and_glitches_the_glass_equals_the_screen() {
    for (seed, (size, wiring)) in (0..).zip(set_ups()) {
        let mut bench = Bench::new(size, &wiring, seed % 2 == 0);
        let mut random = Rng::with_seed(seed);
        for _ in (0..80).step_by(crate::seeds::stride()) {
            let mut repair = Repair::Now;
            match random.u8(..8) {
                0 => bench.inflict(|module| module.glitch(&mut random)),
                1 => bench.inflict(|module| module.scramble(&mut random)),
                2 => bench.inflict(Simulator::cycle_power),
                3 => {
                    bench.killed_after(random.u64(1..60), Repair::WhenDue, |screen| {
                        random_edit(screen, &mut random)
                    });
                    repair = Repair::WhenDue;
                }
                _ => repair = Repair::WhenDue,
            }
            bench.update_and_compare(repair, |screen| random_edit(screen, &mut random));
        }
    }
}

#[test]
fn a_kill_at_any_strobe_is_mended_by_the_next_call_without_flicker() {
    for (number, (_, wiring)) in
        set_ups().into_iter().enumerate().filter(|(_, (_, wiring))| !wiring.contains("e2"))
    {
        let mut bench = Bench::new("columns = 2\nrows = 2", &wiring, number % 2 == 0);
        bench.update_and_compare(Repair::WhenDue, |screen| screen.text.cursor_style = CursorStyle::Underline);
        let flickers = bench.flickers();
        let mut strobes = 1;
        while strobes < 150 && bench.killed_after(strobes, Repair::Now, |screen| write(screen, 0, "ża")) {
            bench.update_and_compare(Repair::WhenDue, |screen| write(screen, 1, &strobes.to_string()));
            strobes += 1;
        }
        assert!(strobes > 12, "only {strobes} kills");
        assert_eq!(bench.flickers(), flickers, "{wiring}");
    }
}

/// Makes an update of the text, the light and a scrolling row meet `fault`. Returns its result, and the screen
/// before it and after the next one.
fn update_with_fault(fault: impl Fn(&mut Bench, bool)) -> (anyhow::Result<()>, Screen, Screen) {
    let mut bench = Bench::new("columns = 4\nrows = 1", &(GPIO.to_owned() + POLLING), false);
    bench.update_and_compare(Repair::WhenDue, |screen| write(screen, 0, "old"));
    let before = bench.display.remembered().unwrap();
    bench.display.set_process_kind(ProcessKind::LongRunning);
    fault(&mut bench, true);
    let result = bench.display.update(Repair::WhenDue, |screen| {
        write(screen, 0, "new");
        screen.lighting.backlight.toggle();
        screen.post("note", Message::new(&[], Some(1.0))).unwrap();
    });
    fault(&mut bench, false);
    bench.update_and_compare(Repair::WhenDue, |_| {});
    let mut after = bench.display.remembered().unwrap();
    after.begin_update(before.now_ms(), |_| false);
    (result.map(drop), before, after)
}

#[test]
fn a_failure_at_any_step_leaves_the_remembered_screen_as_it_was() {
    // A folder in a file's place fails the step that writes it. The simulated module is saved as painting ends.
    for name in [
        "sim-e8.running",
        "wake",
        "sim-e8.json.new",
        "sim-line15.backlight.new",
        "sim-e8.posts.new",
        "sim-e8.module.new",
    ] {
        let (result, before, after) = update_with_fault(|bench, is_broken| {
            let path = bench.folder.path().join(name);
            match (is_broken, name.ends_with("running")) {
                // A lease is only opened, which a folder can be too, but not a socket.
                (true, true) => drop(std::os::unix::net::UnixListener::bind(path).unwrap()),
                (true, false) => std::fs::create_dir(path).unwrap(),
                (false, _) => std::fs::remove_dir(&path).or_else(|_| std::fs::remove_file(&path)).unwrap(),
            }
        });
        let (message, file) = (result.unwrap_err().to_string(), name.trim_end_matches(".new"));
        let failure = if name.ends_with("running") { "cannot read" } else { "cannot remember" };
        assert!(message.contains(failure) && message.contains(file), "{name}: {message}");
        assert_eq!(after, before, "{name}");
    }
    let (result, before, after) = update_with_fault(|bench, is_broken| {
        bench.faults.unplugged = is_broken;
        bench.inflict(|_| {});
    });
    assert!(result.unwrap_err().to_string().contains("does not answer"));
    assert_eq!(after, before);
}

#[test]
fn an_update_that_cannot_be_committed_fails_and_the_next_mends_the_glass() {
    let mut bench = Bench::new("columns = 4\nrows = 1", GPIO, false);
    bench.update_and_compare(Repair::WhenDue, |screen| write(screen, 0, "kept"));
    // A refresh replaces its draft after painting, by way of a file of this name.
    let obstacle = bench.folder.path().join("sim-e8.json.new.new");
    std::fs::create_dir(&obstacle).unwrap();
    let result = bench.display.update(Repair::Now, |screen| write(screen, 0, "lost"));
    assert!(result.map(drop).unwrap_err().to_string().contains("cannot remember"));
    std::fs::remove_dir(obstacle).unwrap();
    bench.inflict(|module| module.scramble(&mut Rng::with_seed(1)));
    bench.update_and_compare(Repair::WhenDue, |_| {});
    assert_eq!(bench.display.remembered_picture().unwrap().1.lines(), ["kept"]);
}

#[test]
fn the_digest_of_the_set_up_is_that_of_its_description() {
    let bench = Bench::new("columns = 16\nrows = 2", &backpack("'pcf8574'", 100), false);
    let description = r#"[[16,2,false,8],["hd44780","a00",32,true],[100,4100,false],"pcf8574 RS=0 R/W=1 E=2 DB4=4 DB5=5 DB6=6 DB7=7 backlight=3 active_low=false",null]"#;
    let digest = bench.display.device().unwrap().setup;
    assert_eq!(digest, u64::from(crc32fast::hash(description.as_bytes())));
}

#[test]
fn a_backpack_that_lost_power_is_noticed_without_waiting_for_a_refresh() {
    for name in ["'pcf8574'", "'mcp23008'"] {
        let mut bench = Bench::new("columns = 8\nrows = 2", &backpack(name, 100), false);
        bench.update_and_compare(Repair::WhenDue, |screen| write(screen, 0, "kept"));
        bench.inflict(Simulator::cycle_power);
        bench.update_and_compare(Repair::WhenDue, |_| {});
    }
}

#[test]
fn the_memory_test_names_each_open_data_line() {
    for (wiring, lines) in [(GPIO, 4..8), (GPIO_8, 0..8)] {
        for open in lines.map(Some).chain([None]) {
            let mut bench = Bench::new("columns = 16\nrows = 2", &format!("{wiring}read = true"), false);
            bench.faults.open_data.extend(open);
            bench.inflict(|_| {});
            let mut found = None;
            // A broken wire garbles instructions, so the simulator may complain as well.
            let _ = bench.display.inspect(Repair::Now, &mut |driver, _| {
                test_memory(driver, 0).map(|result| found = Some(result))
            });
            assert_eq!(
                found,
                Some(open.map_or(MemoryTest::Passed, |line| MemoryTest::StuckLines(vec![(line, true)])))
            );
        }
    }
}

#[test]
fn a_missing_backpack_is_looked_for_without_a_write() {
    let mut bench = Bench::new("columns = 8\nrows = 2", &backpack("'pcf8574'", 100), false);
    bench.update_and_compare(Repair::WhenDue, |_| {});
    let session = bench.display.session().unwrap();
    let (kernel, mut config) = (session.device.kernel.as_ref(), bench.display.config.clone());
    let crate::config::LinkConfig::I2c(i2c) = &mut config.link else { unreachable!() };
    i2c.address = 0x3f;
    let simulator = kernel.simulator().unwrap();
    let levels = simulator.state().module.levels;
    let link = crate::display::link::open(&config, kernel).unwrap();
    let light = crate::content::screen::Backlight::FULL.output();
    let fault = link.claim(simulator, light, Default::default()).map(drop).unwrap_err();
    assert!(crate::error::describe(&fault).contains("set `address = 0x27`"), "{fault}");
    assert_eq!(simulator.state().module.levels, levels);
}

#[test]
fn an_oled_that_was_plugged_in_late_is_set_up_within_a_dozen_refreshes() {
    let mut bench = Bench::new("columns = 8\nrows = 2", &format!("controller = 'ws0010'\n{GPIO}"), false);
    bench.display.config.refresh = Some(std::time::Duration::ZERO);
    bench.update_and_compare(Repair::WhenDue, |screen| write(screen, 1, "late"));
    bench.inflict(Simulator::cycle_power);
    // The partial ones reach a module that is out of step, and the simulator may object to them.
    (0..11).for_each(|_| _ = bench.display.update(Repair::WhenDue, |_| {}));
    bench.update_and_compare(Repair::WhenDue, |_| {});
}

#[test]
fn the_simulator_has_a_model_of_every_chip_in_the_tables() {
    use crate::hardware::bus::i2c::expander::EXPANDERS;
    use crate::hardware::light::chips::CHIPS;
    use crate::hd44780::controller::CONTROLLERS;

    let map = |chip: &str| format!("{{ chip = '{chip}', rs = 0, e = 1, data = [2, 3, 4, 5] }}");
    let controllers = CONTROLLERS.iter().map(|kind| format!("controller = '{}'", kind.name));
    let expanders = EXPANDERS.iter().map(|expander| backpack(&map(expander.name), 100));
    let lights = CHIPS.iter().map(|chip| format!("[backlight]\ndriver = '{}'\naddress = 0x62", chip.name));
    for wiring in controllers.chain(expanders).chain(lights) {
        let mut bench = Bench::new("columns = 8\nrows = 2", &wiring, false);
        bench.update_and_compare(Repair::WhenDue, |screen| write(screen, 0, "shown"));
    }
    assert!(
        Simulator::new(crate::hardware::sim::Speed { instruction_us: 1, clear_us: 1 })
            .fit_controller("us2066")
            .is_err()
    );
}
