//! The simulated keypad against the facts, and then the real scanner against the simulated keypad.

use std::rc::Rc;
use std::time::Duration;

use super::{Nanos, SimulatedChips, Simulator, Speed};
use crate::hardware::bus::Clock;
use crate::hardware::bus::gpio::{Chip, ChipSet, ChipSource, Mode, Numbering, Pull, Request};
use crate::hardware::buttons::{KeyLine, KeyLines, Keypad};
use crate::key::{Key, KeyEvent};

const ROWS: [u32; 4] = [5, 6, 13, 19];
const COLUMNS: [u32; 4] = [12, 16, 20, 21];
const MS: Nanos = 1_000_000;

/// A keypad whose keys are numbered from 0, row by row.
struct Bench {
    simulator: Simulator,
    chip: Rc<dyn Chip>,
}

impl Bench {
    fn new() -> Self {
        let simulator = Simulator::new(Speed { instruction_us: 40, clear_us: 1640 });
        Self { chip: SimulatedChips::new(simulator.clone()).open(None).unwrap().into(), simulator }
    }

    /// Plans that `key` goes down or up, so long from now.
    fn plan(&self, key: usize, is_down: bool, after: Nanos) {
        let mut board = self.simulator.board();
        let at = board.state.now + after;
        board.matrix.move_key([ROWS[key / 4], COLUMNS[key % 4]], is_down, at);
    }

    fn hold(&self, keys: &[usize]) {
        for &key in keys {
            self.plan(key, true, 0);
        }
        self.simulator.wait(Duration::from_millis(10));
    }

    fn claim(&self) -> Keypad {
        let line =
            |&line: &u32| KeyLine { line, label: String::new(), role: String::new(), setting: String::new() };
        let lines = KeyLines {
            chips: ChipSet { chips: vec![Rc::clone(&self.chip)] },
            numbering: Numbering::Gpio,
            lines: ROWS.iter().chain(&COLUMNS).map(line).collect(),
            file: String::new(),
        };
        let row = |row: usize| (0..4).map(|column| Key::Word((4 * row + column).to_string())).collect();
        let layout = (0..4).map(row).collect();
        Keypad::claim(&lines, &layout, Rc::new(self.simulator.clone()), self.simulator.now()).unwrap()
    }

    /// The keys that `keypad` takes for pressed in the next `ms`, by the end of which it must have stopped scanning.
    fn presses(&self, keypad: &mut Keypad, ms: u64) -> Vec<usize> {
        let end = self.simulator.now() + Duration::from_millis(ms);
        let (mut events, mut due) = (Vec::new(), None);
        while self.simulator.now() < end {
            due = keypad.read_at(self.simulator.now(), &mut events).unwrap();
            self.simulator.wait_until(due.unwrap_or(self.simulator.now() + Duration::from_micros(700)));
        }
        assert_eq!(due, None, "it still scans");
        self.simulator.check().unwrap();
        events
            .into_iter()
            .filter(KeyEvent::is_press)
            .map(|event| event.key.to_string().parse().unwrap())
            .collect()
    }
}

#[test]
fn the_model_has_ghosts_shorts_slow_wires_and_pulls_that_fight() {
    // The columns that read low with only the second row low, after this wait and with this pull on the rows.
    let low_columns = |keys: &[usize], wait_us: u64, pull: Pull| {
        let bench = Bench::new();
        let request = Request { offsets: &ROWS, mode: Mode::OpenDrain, pull: Some(pull), consumer: "test" };
        let mut rows = bench.chip.request(request).unwrap();
        let mut columns = bench.chip.watch(&COLUMNS, Pull::Up, "test").unwrap();
        rows.set(0).unwrap();
        bench.hold(keys);
        rows.set(0b1101).unwrap();
        bench.simulator.wait(Duration::from_micros(wait_us));
        !columns.levels().unwrap() & 0xf
    };
    assert_eq!(low_columns(&[1, 4], 100, Pull::Up), 0b01);
    assert_eq!(low_columns(&[1, 4, 0], 100, Pull::Up), 0b11);
    assert_eq!(low_columns(&[1, 4], 10, Pull::Up), 0b11);
    assert_eq!(low_columns(&[1, 4], 100, Pull::Down), 0b11);

    let bench = Bench::new();
    bench.hold(&[0, 4]);
    let request = Request { offsets: &ROWS, mode: Mode::Output(0b1110), pull: None, consumer: "test" };
    let _rows = bench.chip.request(request).unwrap();
    assert!(bench.simulator.check().unwrap_err().to_string().contains("driven high"));
}

#[test]
fn each_bouncing_key_is_one_press_at_ten_a_second() {
    let mut random = fastrand::Rng::with_seed(30);
    for key in 0..16 {
        let bench = Bench::new();
        let mut keypad = bench.claim();
        let keys = [key, key, random.usize(..16), random.usize(..16), key];
        for (tap, &key) in (0..).zip(&keys) {
            let pressed_at = 10 * MS + tap * 100 * MS + random.u64(..5 * MS);
            bench.plan(key, true, pressed_at);
            bench.plan(key, false, pressed_at + random.u64(20 * MS..55 * MS));
        }
        assert_eq!(bench.presses(&mut keypad, 560), keys);
    }
}

#[test]
fn a_contact_that_only_one_scan_can_see_is_no_press() {
    let bench = Bench::new();
    let mut keypad = bench.claim();
    // The last key is held, so that the scans go on throughout.
    bench.plan(15, true, MS);
    bench.plan(15, false, 750 * MS);
    for touch in 1..=30 {
        bench.plan(touch as usize % 15, true, touch * 23 * MS);
        bench.plan(touch as usize % 15, false, touch * 23 * MS + MS);
    }
    assert_eq!(bench.presses(&mut keypad, 800), [15]);
}

#[test]
fn no_two_or_three_keys_give_one_that_is_not_down_or_the_same_twice() {
    let mut random = fastrand::Rng::with_seed(31);
    for set in (0..=u16::MAX).filter(|set| matches!(set.count_ones(), 2 | 3)) {
        let keys: Vec<usize> = (0..16).filter(|key| set >> key & 1 == 1).collect();
        let bench = Bench::new();
        let mut keypad = bench.claim();
        for &key in &keys {
            bench.plan(key, true, random.u64(MS..20 * MS));
            bench.plan(key, false, random.u64(45 * MS..65 * MS));
        }
        let mut pressed = bench.presses(&mut keypad, 110);
        pressed.sort_unstable();
        let shares = |key: usize, line: fn(usize) -> usize| {
            keys.iter().any(|&other| other != key && line(other) == line(key))
        };
        if keys.iter().any(|&key| shares(key, |key| key / 4) && shares(key, |key| key % 4)) {
            assert!(
                pressed.is_sorted_by(|a, b| a < b) && pressed.iter().all(|key| keys.contains(key)),
                "{keys:?}: {pressed:?}"
            );
        } else {
            assert_eq!(pressed, keys);
        }
    }
}

#[test]
fn keys_that_are_down_at_the_start_are_no_press_and_short_no_row_that_was_left_high() {
    let bench = Bench::new();
    drop(bench.chip.request(Request {
        offsets: &ROWS,
        mode: Mode::Output(0xf),
        pull: None,
        consumer: "test",
    }));
    bench.hold(&[0, 4]);
    let mut keypad = bench.claim();
    for (key, is_down, ms) in [(0, false, 50), (4, false, 50), (4, true, 100), (4, false, 150)] {
        bench.plan(key, is_down, ms * MS);
    }
    assert_eq!(bench.presses(&mut keypad, 200), [4]);
}
