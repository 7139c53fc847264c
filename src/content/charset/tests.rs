use std::collections::HashMap;
use std::time::Duration;

use anyhow::Result;
use fastrand::Rng;
use unicode_normalization::UnicodeNormalization;

use super::*;
use crate::content::screen::{Cell, Screen, UserGlyph};
use crate::hardware::bus::{Clock, Pins, gpio};
use crate::hardware::sim::{Simulator, Speed};
use crate::hd44780::controller::HD44780;
use crate::hd44780::{
    Bus, Controller, Controllers, Direction, Driver, Frame, Geometry, Glyph, Plan, Position, Realignment,
    Register, Timing, Width, paint,
};

const GLASS: Geometry = Geometry::plain(8, 2);

fn promised() -> impl Iterator<Item = char> {
    let letters = ('\u{a0}'..='\u{17f}').chain('Ά'..='ώ').chain('А'..='я').filter(|c| c.is_alphabetic());
    letters.chain("ЁёЄєІіЇїҐґ\\~€£°±²³←↑→↓↔↕↖↗↘↙✓✗♥♪●▁▂▃▄▅▆▇█".chars())
}

#[test]
fn every_promised_character_shows_on_every_rom_and_has_a_fallback() {
    for c in promised() {
        for (name, rom) in Rom::NAMED {
            assert_ne!(source(c, rom), DotSource::Missing, "{c} on {name}");
        }
        assert!(!c.is_alphabetic() || substitute::one_cell(c, [false; 2]) != '?', "{c}");
    }
}

/// Each language's letters beyond those that every ROM has.
const ALPHABETS: [&str; 16] = [
    "àâæçéèêëîïôœùûüÿ",
    "áéíóúñüãõâêôàç",
    "äöüßåæøéðþýáíóú",
    "àèéìòù",
    "ąćęłńóśźż",
    "áčďéěíňóřšťúůýž",
    "áäčďéíĺľňóôŕšťúýž",
    "áéíóöőúüű",
    "ăâîșț",
    "çğıöşü",
    "čćđšž",
    "āčēģīķļņšūž",
    "ąčęėįšųūžõäöü",
    "ĉĝĥĵŝŭŵŷċġħż",
    "абвгдеёжзийклмнопрстуфхцчшщъыьэюяєіїґ",
    "αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋ",
];

fn letters_of(alphabet: &str) -> Vec<char> {
    let is_latin = alphabet.starts_with(|c| c < '\u{250}');
    let plain = if is_latin { Vec::from_iter('a'..='z') } else { Vec::new() };
    let mut letters: Vec<char> =
        alphabet.chars().chain(plain).flat_map(|c| c.to_uppercase().take(1).chain([c])).collect();
    letters.sort_unstable();
    letters.dedup();
    letters
}

#[test]
fn the_letters_of_one_alphabet_differ_by_several_dots() {
    let mut alike = std::collections::BTreeSet::new();
    for letters in ALPHABETS.map(letters_of) {
        for (&a, &b) in
            letters.iter().flat_map(|a| letters.iter().map(move |b| (a, b))).filter(|(a, b)| a < b)
        {
            let (first, second) = (font::drawn(a).unwrap().0, font::drawn(b).unwrap().0);
            let apart: u32 = first.iter().zip(second).map(|(x, y)| (x ^ y).count_ones()).sum();
            // Two dots in the blank around a letter are as plain as an umlaut is.
            let is_marked_form = [(a, b), (b, a)]
                .iter()
                .any(|&(marked, plain)| marked.nfd().next() == Some(plain) || (marked, plain) == ('ł', 'l'));
            let are_the_roms = substitute::twin(a).is_ascii() && substitute::twin(b).is_ascii();
            if apart < if is_marked_form { 2 } else { 3 } && !are_the_roms {
                alike.insert(format!("{a}{b}"));
            }
        }
    }
    assert!(alike.is_empty(), "{alike:?}");
}

#[test]
fn no_two_latin_letters_have_the_same_dots() {
    let mut seen = HashMap::new();
    for c in ('A'..='\u{17f}').filter(|&c| c.is_alphabetic() && substitute::twin(c) == c) {
        let twin = seen.insert(font::drawn(c).unwrap().0, c);
        assert_eq!(twin, None, "{c}");
    }
}

#[test]
fn every_letter_stands_on_the_baseline() {
    let has_a_tail = |c: char| {
        "ДдЦцЩщфβγζημξρςφχψŊŋĳή".contains(c) || c.nfd().any(|mark| ('\u{323}'..='\u{328}').contains(&mark))
    };
    let astray: String = promised()
        .filter(|&c| c.is_alphabetic() && !"ªºµ".contains(c))
        .filter(|&c| font::drawn(c).is_some_and(|dots| dots.0[6] == 0 || dots.0[7] != 0 && !has_a_tail(c)))
        .collect();
    assert_eq!(astray, "");
}

#[test]
fn every_rom_character_can_be_pictured() {
    for (name, rom) in Rom::NAMED {
        for c in (0..=255).filter_map(|code| rom.character(code)).filter(|&c| c != ' ') {
            assert!(font::pictured(c).is_some(), "{c} of {name}");
        }
    }
}

#[test]
fn any_character_is_spelt_in_cells_that_can_be_shown() {
    let screen = Screen::new(GLASS);
    let speller = Speller::new(Rom::A00, &screen);
    for c in ('\0'..'\u{3400}').chain(('\u{3400}'..char::MAX).step_by(997)) {
        for cell in speller.text(&crate::content::text::clean(&c.to_string()), 100) {
            assert!(
                matches!(cell, Cell::Char(shown) if source(shown, Rom::A00) != DotSource::Missing),
                "{c:?} gave {cell:?}"
            );
        }
    }
}

/// What a cell of the glass looks like.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Look {
    Rom(u8),
    Dots(Glyph),
}

fn looks(frame: &Frame) -> Vec<Look> {
    let look = |&code: &u8| {
        GLASS.font.slot(code).map_or(Look::Rom(code), |slot| Look::Dots(frame.slots[slot].unwrap().dots))
    };
    GLASS.positions().map(|position| look(&frame.codes[GLASS.place(position, 0)])).collect()
}

/// Looks at the simulated glass after every byte.
struct Watched<'a> {
    bus: Box<dyn Bus + 'a>,
    simulator: &'a Simulator,
    seen: Vec<Vec<Look>>,
}

impl Bus for Watched<'_> {
    fn width(&self) -> Width {
        self.bus.width()
    }

    fn write(&mut self, to: Controllers, register: Register, data: u8) -> Result<()> {
        self.bus.write(to, register, data)?;
        self.seen.push(looks(&self.simulator.frame(&GLASS, &Frame::cleared(&GLASS))));
        Ok(())
    }

    fn read(&mut self, from: usize, register: Register) -> Result<u8> {
        self.bus.read(from, register)
    }

    fn realign(&mut self, to: Controllers, how: Realignment, timing: &Timing) -> Result<()> {
        self.bus.realign(to, how, timing)
    }

    fn pause(&mut self, time: Duration) {
        self.bus.pause(time);
    }

    fn finish(&mut self) -> Result<()> {
        self.bus.finish()
    }
}

const LETTERS: [char; 14] = ['a', ' ', 'é', 'ł', 'ą', 'ż', 'ś', 'Ж', 'ю', '€', '♪', '▅', 'Ä', 'ć'];

/// Writes some cells, or gives a free slot to the user, or takes one back.
fn edit(screen: &mut Screen, random: &mut Rng) {
    let slot = random.usize(..8);
    match random.u8(..12) {
        0 if screen.text.glyphs[slot].is_none() => screen
            .text
            .define(slot, UserGlyph { dots: Glyph::from_rows(&[random.u8(1..32); 8]), alias: None }),
        1 => screen.text.glyphs[slot] = None,
        2 => screen.text.set_row(random.usize(..2), &[]),
        _ => {
            let cells: Vec<Cell> =
                (0..random.usize(1..9)).map(|_| Cell::Char(LETTERS[random.usize(..LETTERS.len())])).collect();
            screen.text.put(Position { row: random.usize(..2), column: random.usize(..8) }, &cells);
        }
    }
}

fn assert_slots_are_shared_fairly(screen: &Screen, before: &Frame, after: &Frame) {
    let cells: Vec<Cell> =
        GLASS.positions().map(|position| screen.shown()[GLASS.place(position, 0)]).collect();
    for slot in 0..8 {
        let holder = |frame: &Frame| frame.slots[slot].and_then(|glyph| glyph.stands_for);
        match &screen.text.glyphs[slot] {
            Some(users) => assert_eq!(after.slots[slot].unwrap().dots, users.dots, "a user's slot was taken"),
            None if holder(before).is_some_and(|c| cells.contains(&Cell::Char(c))) => {
                let need = |frame| holder(frame).map(substitute::slot_priority);
                let is_full = after.slots.iter().all(Option::is_some);
                let went_to_the_needier = is_full
                    && after
                        .slots
                        .iter()
                        .flatten()
                        .all(|glyph| glyph.stands_for.map(substitute::slot_priority) <= need(before));
                assert!(holder(after) == holder(before) || went_to_the_needier, "slot {slot} was taken away");
            }
            None => {
                assert!(holder(after).is_none_or(|c| cells.contains(&Cell::Char(c))), "a slot was not freed")
            }
        }
    }
    for (cell, look) in cells.into_iter().zip(looks(after)) {
        let Cell::Char(c) = cell else { unreachable!() };
        match source(c, Rom::A00) {
            DotSource::Drawn(_, dots) if look != Look::Dots(dots) => {
                assert_eq!(look, Look::Rom(substitute::one_cell(c, [false; 2]) as u8));
                assert!(after.slots.iter().all(Option::is_some), "{c} fell back with a slot free");
            }
            DotSource::Rom(code) => assert_eq!(look, Look::Rom(code)),
            _ => {}
        }
    }
}

#[test]
fn slots_change_hands_fairly_and_no_cell_flashes_a_wrong_glyph() {
    let simulator = Simulator::new(Speed { instruction_us: 100, clear_us: 4100 });
    let pins = Pins {
        colours: None,
        rs: 10,
        rw: None,
        e: 11,
        e2: None,
        data: vec![12, 13, 14, 15],
        backlight: None,
        backlight_active_low: false,
    };
    simulator.wire(&pins);
    simulator.wait(Duration::from_millis(40));
    let header =
        gpio::ChipSource::open(&crate::hardware::sim::SimulatedChips::new(simulator.clone()), None).unwrap();
    let wiring = gpio::GpioWiring {
        numbering: Default::default(),
        chips: gpio::ChipSet { chips: vec![header.into()] },
        pins,
        file: String::new(),
    };
    let mut bus = Watched {
        bus: gpio::claim(&wiring, &simulator).unwrap().bus,
        simulator: &simulator,
        seen: Vec::new(),
    };

    let mut random = Rng::with_seed(4);
    let mut screen = Screen::new(GLASS);
    let mut before = frame(&screen, Rom::A00, &Frame::cleared(&GLASS));
    let controller = Controller { kind: &HD44780, tuning: Default::default() };
    paint::paint(
        &mut Driver::new(&mut bus, GLASS, HD44780.timing),
        &controller,
        Plan::ColdStart,
        &before,
        &before,
    )
    .unwrap();
    let mut handovers = 0;
    for step in 0..1000 {
        edit(&mut screen, &mut random);
        let after = frame(&screen, Rom::A00, &before);
        assert_slots_are_shared_fairly(&screen, &before, &after);
        handovers += before
            .slots
            .iter()
            .zip(&after.slots)
            .filter(|(old, new)| old.is_some() && new.is_some() && old != new)
            .count();

        bus.seen.clear();
        let mut driver = Driver::new(&mut bus, GLASS, HD44780.timing);
        match step % 10 {
            0 => paint::paint(&mut driver, &controller, Plan::Refresh, &before, &after).unwrap(),
            _ => paint::paint(&mut driver, &controller, Plan::Difference, &before, &after).unwrap(),
        }
        let (old, new) = (looks(&before), looks(&after));
        for (cell, &look) in bus.seen.iter().flat_map(|glass| glass.iter().enumerate()) {
            let is_blank_between = look == Look::Rom(b' ') && old[cell] != new[cell];
            let moved_slot =
                look == Look::Rom(b' ') && before.codes != after.codes && matches!(old[cell], Look::Dots(_));
            assert!(
                look == old[cell] || look == new[cell] || is_blank_between || moved_slot,
                "step {step}, cell {cell}"
            );
        }
        assert_eq!(bus.seen.last().unwrap_or(&old), &new, "step {step}");
        before = after;
    }
    simulator.check().unwrap();
    assert!(handovers > 100, "only {handovers} slots changed hands");
}

#[test]
fn only_characters_on_the_glass_take_slots() {
    let mut screen = Screen::new(GLASS);
    screen.text.set_row(0, &[Cell::Char('é')]);
    screen.text.shift_display(Direction::Left, 1);
    assert_eq!(frame(&screen, Rom::A00, &Frame::cleared(&GLASS)).slots, [None; 8]);
}
