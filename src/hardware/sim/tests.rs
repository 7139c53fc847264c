//! The simulator is the other tests' oracle, so here it is held to the datasheets by hand-driven pins.

use super::module::{Levels, Module, Nanos, Speed, Violation};
use super::*;
use crate::hardware::bus::gpio::{Mode, Request};
use crate::hardware::bus::{Clock, Pins};

const SPEED: Speed = Speed { instruction_us: 40, clear_us: 1640 };

struct Bench {
    module: Module,
    now: Nanos,
    four_bit: bool,
}

impl Bench {
    fn new() -> Self {
        Self {
            module: Module::powered_on(Default::default(), Levels::default(), SPEED, 0),
            now: 40_000_000,
            four_bit: false,
        }
    }

    fn after(&mut self, elapsed: Nanos, change: impl FnOnce(&mut Levels)) -> &mut Self {
        let mut levels = self.module.levels;
        change(&mut levels);
        self.now += elapsed;
        self.module.drive(levels, self.now);
        self
    }

    fn e(&mut self, elapsed: Nanos, high: bool) -> &mut Self {
        self.after(elapsed, |pins| pins.e[0] = high)
    }

    /// A legal pulse, `wait` after the last one.
    fn pulse(&mut self, wait: Nanos, rs: bool, data: u8) -> &mut Self {
        self.after(wait, |pins| (pins.rs, pins.rw, pins.data) = (rs, false, data))
            .e(1000, true)
            .e(1000, false)
    }

    fn send(&mut self, rs: bool, bytes: &[u8]) -> &mut Self {
        for &byte in bytes {
            self.pulse(2_000_000, rs, byte);
            if self.four_bit {
                self.pulse(1000, rs, byte << 4);
            }
        }
        self
    }

    fn instructions(&mut self, codes: &[u8]) -> &mut Self {
        self.send(false, codes)
    }

    fn text(&mut self, text: &str) -> &mut Self {
        self.send(true, text.as_bytes())
    }

    fn begin_read(&mut self, wait: Nanos, rs: bool) -> &mut Self {
        self.after(wait, |pins| (pins.rs, pins.rw) = (rs, true)).e(1000, true)
    }

    fn glass(&self, columns: usize, rows: usize) -> Vec<String> {
        assert_eq!(self.module.violations, []);
        let character = |row, column| match self.module.cell((columns, rows, false), row, column) {
            Some((controller, address)) => char::from(controller.ddram[usize::from(address)]),
            None => ' ',
        };
        (0..rows).map(|row| (0..columns).map(|column| character(row, column)).collect()).collect()
    }
}

#[test]
fn each_rule_is_kept_at_its_limit_and_broken_a_nanosecond_short() {
    type Case = (Violation, Nanos, fn(&mut Bench, Nanos) -> &mut Bench);
    let cases: [Case; 10] = [
        (Violation::EnablePulse, 450, |b, t| b.e(0, true).e(t, false)),
        (Violation::EnableCycle, 1200, |b, t| b.e(0, true).e(500, false).e(t - 500, true)),
        (Violation::AddressSetup, 100, |b, t| b.after(0, |p| p.rs = true).e(t, true)),
        (Violation::AddressHold, 20, |b, t| b.pulse(0, false, 6).after(t, |p| p.rs = true)),
        (Violation::DataSetup, 195, |b, t| b.e(0, true).after(500, |p| p.data = 6).e(t, false)),
        (Violation::DataHold, 20, |b, t| b.pulse(0, false, 6).after(t, |p| p.data = 0)),
        (Violation::Busy, 40_000, |b, t| b.pulse(0, true, b'a').pulse(t - 2000, true, b'b')),
        (Violation::Busy, 1_640_000, |b, t| b.pulse(0, false, 1).pulse(t - 2000, true, b'b')),
        (Violation::PoweringOn, 40_000_000, |b, t| {
            b.now = 0;
            b.pulse(t - 2000, false, 0x30)
        }),
        (Violation::ReadDelay, 360, |b, t| {
            let rose_at = b.begin_read(0, false).now;
            b.module.sample(rose_at + t);
            b
        }),
    ];
    for (rule, limit, steps) in cases {
        assert_eq!(steps(&mut Bench::new(), limit).module.violations, [], "{rule:?}");
        assert_eq!(steps(&mut Bench::new(), limit - 1).module.violations, [rule]);
    }
}

#[test]
fn protocol_mistakes_are_caught() {
    type Case = (Violation, fn(&mut Bench) -> &mut Bench);
    let cases: [Case; 6] = [
        (Violation::AddressHold, |b| b.e(0, true).after(500, |p| p.rs = true)),
        (Violation::ReadAfterWrite, |b| b.text("a").begin_read(50_000, true)),
        (Violation::Busy, |b| b.instructions(&[0x80]).begin_read(1000, true)),
        (Violation::NoSuchAddress, |b| b.instructions(&[0x38, 0xa8]).text("a")),
        (Violation::NoSuchAddress, |b| b.instructions(&[0x30, 0xd0]).text("a")),
        (Violation::Contention, |b| b.begin_read(0, false).after(500, |p| p.e[1] = true)),
    ];
    for (rule, steps) in cases {
        assert_eq!(steps(&mut Bench::new()).module.violations, [rule]);
    }
}

#[test]
fn reading_while_the_host_drives_the_data_lines_is_contention() {
    let simulator = Simulator::new(SPEED);
    let data = vec![20, 21, 22, 23];
    let pins = Pins {
        rs: 10,
        rw: Some(11),
        e: 12,
        e2: None,
        data,
        backlight: None,
        colours: None,
        backlight_active_low: false,
    };
    simulator.wire(&pins);
    let request = Request { offsets: &[11, 12, 20], mode: Mode::Output(0b001), pull: None, consumer: "test" };
    let mut lines =
        crate::hardware::bus::gpio::ChipSource::open(&super::SimulatedChips::new(simulator.clone()), None)
            .unwrap()
            .request(request)
            .unwrap();
    simulator.wait(std::time::Duration::from_millis(40));
    simulator.check().unwrap();
    lines.set(0b011).unwrap();
    assert!(simulator.check().unwrap_err().to_string().contains("both ends"));
}

#[test]
fn the_busy_flag_stands_for_the_instructions_time() {
    for (wait, status) in [(1000, 0x85), (40_000, 0x05)] {
        let mut bench = Bench::new();
        let rose_at = bench.instructions(&[0x85]).begin_read(wait, false).now;
        assert_eq!(bench.module.sample(rose_at + 400), Some(status));
    }
}

// The 8-bit examples print N = 0 beside the words "2-line"; the words are right.

#[test]
fn the_wintek_8_bit_example() {
    let mut bench = Bench::new();
    bench.instructions(&[0x38, 0x08, 0x0e, 0x06]).text("WINTEK").instructions(&[0xc0]).text("CR");
    bench.instructions(&[0x10]).text("ORPORAT").instructions(&[0x07]).text("I");
    assert_eq!(bench.glass(16, 2), ["INTEK           ", "ORPORATI        "]);
    bench.text("ON").instructions(&[0x02]);
    assert_eq!(bench.glass(16, 2), ["WINTEK          ", "CORPORATION     "]);
}

#[test]
fn the_eastertronic_8_bit_example() {
    let mut bench = Bench::new();
    bench.instructions(&[0x38, 0x08, 0x0e, 0x06]).text("ORIENT").instructions(&[0xc0]).text("DS");
    assert_eq!(bench.glass(8, 2), ["ORIENT  ", "DS      "]);
    bench.instructions(&[0x10]).text("ISPLAY");
    assert_eq!(bench.glass(8, 2), ["ORIENT  ", "DISPLAY "]);
}

#[test]
fn the_4_bit_examples() {
    for word in ["WINTEK", "ORIENT"] {
        let mut bench = Bench::new();
        bench.instructions(&[0x20]).four_bit = true;
        bench.instructions(&[0x20, 0x0e, 0x06]).text(word);
        assert_eq!(bench.glass(6, 2), [word, "      "]);
    }
}

#[test]
fn the_address_counter_wraps_as_the_datasheet_says() {
    for (set_up, from, to) in [
        ([0x38, 0x06], 0x27, 0x40),
        ([0x38, 0x06], 0x67, 0x00),
        ([0x38, 0x04], 0x40, 0x27),
        ([0x38, 0x04], 0x00, 0x67),
        ([0x30, 0x06], 0x4f, 0x00),
        ([0x30, 0x04], 0x00, 0x4f),
    ] {
        let mut bench = Bench::new();
        bench.instructions(&set_up).instructions(&[0x80 | from]).text("x");
        assert_eq!(bench.module.units[0].controller.address, to, "from {from:#x}");
    }
}
