//! Timelines in which other processes share the display with `status`, and any of them may be killed.

use std::ops::Range;

use fastrand::Rng;

use super::machine::Machine;
use super::model_of_layers::{ALARM, Act, COLUMNS, DWELL, LayersModel, Note, PAGES, ROWS, Stretch};
use super::{Ticks, duration, glass};
use crate::config::Config;
use crate::content::screen::{Cell, Message, OverlayKind, Placement};
use crate::key::Button;
use crate::status::data::Reading;

const TIMELINES: u64 = 2000;
const TICKS: Ticks = 60;

fn config(rows: &Range<usize>, give_way: Ticks) -> Config {
    let page = |letter: char, keys: &str| {
        let row = format!("'{}',", letter.to_string().repeat(COLUMNS));
        format!("{{ first_row = {}, rows = [{}]{keys} }},", rows.start + 1, row.repeat(rows.len()))
    };
    let text = format!(
        "display = {{ columns = {COLUMNS}, rows = {ROWS} }}\n[status]\ninterval = '1h'\ndwell = '{:?}'\n\
         give_way = '{}ms'\nvalues.v.command = 'v'\npage = [{}{}{}]",
        duration(DWELL),
        duration(give_way).as_millis(),
        page(PAGES[0], ""),
        page(PAGES[1], ""),
        page(ALARM, ", when = 'v', urgent = true"),
    );
    Config::parse("test", &text, true).unwrap_or_else(|fault| panic!("{fault}"))
}

fn ms(ticks: Ticks) -> u64 {
    Machine::ms(duration(ticks))
}

/// Does `act` as its command does. Returns whether it is a press that has gone to the listeners.
fn apply(machine: &mut Machine, act: &Act) -> bool {
    let place = |Stretch { row, columns, letter }: &Stretch| {
        let placement = Placement { row: Some(*row), column: Some(columns.start), ..Placement::default() };
        ([vec![Cell::Char(*letter); columns.len()]], placement)
    };
    match act {
        Act::Write(stretch) => {
            let (lines, placement) = place(stretch);
            machine.call(|screen| _ = screen.print(&lines, &placement));
        }
        Act::Clear => machine.call(|screen| screen.clear(None)),
        Act::Cover(id, stretch, until) => machine.open(*id, OverlayKind::Cover, |screen, overlay| {
            let (lines, placement) = place(stretch);
            screen.print_into(overlay, &lines, &placement);
            overlay.until_ms = Some(ms(*until));
        }),
        Act::Dialog(id) => machine.open(*id, OverlayKind::Dialog { light: None }, |screen, overlay| {
            overlay.cells = screen.text.whole_glass(&vec![vec![Cell::Char('D'); COLUMNS]; ROWS]);
        }),
        Act::Kill(id) => machine.kill(*id),
        Act::Post(Note { letter, is_urgent, until_pressed, until }) => {
            let mut message = Message::new(&[vec![Cell::Char(*letter)]], None);
            (message.is_urgent, message.until_pressed, message.until_ms) =
                (*is_urgent, *until_pressed, until.map(ms));
            machine.call(|screen| _ = screen.post(&letter.to_string(), message).unwrap());
        }
        Act::Remove(letter) => {
            machine.call(|screen| screen.layers.posts.retain(|post| post.name != letter.to_string()))
        }
        Act::Announce(until) => machine.call(|screen| {
            let placement = Placement { row: Some(0), clear: true, ..Placement::default() };
            screen.print(&[vec![Cell::Char('S')]], &placement);
            screen.announce(until.map(ms));
        }),
        Act::Alarm(holds) => machine.set("v", Reading::Truth(*holds)),
        Act::Start(rows, give_way) => machine.start_status(&config(rows, *give_way)),
        Act::KillStatus => machine.end_status(false),
        Act::Press(is_down) => return machine.press(if *is_down { Button::Down } else { Button::Right }),
    }
    false
}

fn random_act(machine: &mut Machine, now: Ticks, written_at: Ticks, random: &mut Rng) -> Option<Act> {
    let mut stretch = |letters: &str| {
        let (row, start) = (random.usize(..ROWS), random.choice([0, 0, 3]).unwrap());
        let columns = start..random.choice([4, COLUMNS]).unwrap();
        Stretch { row, columns, letter: random.choice(Vec::from_iter(letters.chars())).unwrap() }
    };
    let (written, covered) = (stretch("wx"), stretch("cd"));
    let letter = random.choice(['p', 'q', 'r']).unwrap();
    let later = now + random.choice([3, 8, 30]).unwrap();
    Some(match random.u8(..100) {
        0..15 if !machine.has_status() => {
            Act::Start(random.choice([0..ROWS, 0..2, 1..3]).unwrap(), random.choice([0, 6, 6, 6]).unwrap())
        }
        0 => Act::KillStatus,
        15..23 => Act::Write(written),
        23 => Act::Clear,
        24..29 => Act::Cover(machine.new_id(), covered, later),
        29 => Act::Dialog(machine.new_id()),
        30..40 => {
            let others = machine.screen.layers.overlays.iter().filter(|overlay| overlay.status().is_none());
            Act::Kill(random.choice(Vec::from_iter(others))?.id)
        }
        40..49 => {
            let until = random.bool().then_some(later);
            Act::Post(Note { letter, is_urgent: random.bool(), until_pressed: random.bool(), until })
        }
        49..54 => Act::Remove(letter),
        54 => Act::Announce(random.bool().then_some(later)),
        55..64 => Act::Alarm(random.bool()),
        // A write can hide a post for an instant, which the model does not see. So only `down` follows one closely.
        64..71 => Act::Press(random.u8(..3) == 0 || now < written_at + 2),
        _ => return None,
    })
}

#[test]
fn the_glass_and_each_press_go_to_whom_the_model_says() {
    let config = config(&(0..ROWS), 0);
    for seed in (0..TIMELINES).step_by(crate::seeds::stride()) {
        let mut random = Rng::with_seed(seed);
        let mut machine = Machine::new(config.clone());
        machine.set("v", Reading::Truth(false));
        let mut model = LayersModel::new();
        let mut record = Vec::new();
        let mut check = |machine: &mut Machine, model: &mut LayersModel, act: Option<Act>| {
            let is_press_right = act.as_ref().is_none_or(|act| apply(machine, act) == model.apply(act));
            machine.step_if_due();
            let glass = glass(&machine.screen);
            let names = machine.screen.layers.posts.iter().map(|post| post.name.clone()).collect();
            let result = model.check(&glass);
            record.push((machine.now, act, glass));
            assert!(
                is_press_right && model.names() == names && result.is_ok(),
                "seed {seed}: {result:?}\n{record:?}"
            );
        };
        let mut written_at = 0;
        for now in 0..TICKS {
            if let Some(act) = random_act(&mut machine, now, written_at, &mut random) {
                if matches!(act, Act::Write(_)) {
                    written_at = now;
                }
                check(&mut machine, &mut model, Some(act));
            }
            if random.u8(..20) == 0 {
                machine.store_and_load();
            }
            machine.now = duration(now + 1);
            model.pass_a_tick();
            check(&mut machine, &mut model, None);
        }
    }
}
