//! Timelines of everything that can touch the glass, for the [`Observer`] to judge.

use std::collections::BTreeMap;
use std::time::Duration;

use fastrand::Rng;

use super::machine::Machine;
use super::observer::{COVER, FLASHING, LOOK, Ms, NUMBERS, Observer, PRINTED, STEP, Settings, Sight, Sort};
use crate::config::Config;
use crate::content::charset;
use crate::content::screen::{Backlight, Cell, Message, OverlayKind, Placement, Screen};
use crate::hd44780::{Direction, Frame, Position};
use crate::key::Button;
use crate::status::data::Reading;

const TIMELINES: u64 = 400;
const LENGTH: Ms = 120_000;
const SIZES: [(usize, usize); 4] = [(8, 2), (16, 1), (16, 2), (20, 4)];
/// The letters of the ordinary pages, of which the last two are the items of an `each`.
const PAGES: &str = "ABCDE";
/// The letters of the urgent pages, which are also the names of their conditions.
const URGENT_PAGES: &str = "FGH";
/// The items that the urgent `each` can have.
const ITEMS: &str = "IJKLMN";
const POSTS: &str = "OPQRSTUVWXYZ";
/// The letters of the alarms that a press ends.
const UNTIL_PRESSED: &str = "GHPQR";

/// How often each kind of thing is put in. A timeline leaves some kinds out, so that the others get their chance.
const WEIGHTS: [(Input, usize); 15] = [
    (Input::UrgentPage, 6),
    (Input::UrgentItems, 3),
    (Input::UrgentPost, 8),
    (Input::Post, 12),
    (Input::Print, 6),
    (Input::Cover, 5),
    (Input::Dialog, 1),
    (Input::Backlight, 4),
    (Input::Display, 2),
    (Input::Shift, 2),
    (Input::Night, 2),
    (Input::Press, 4),
    (Input::Reload, 2),
    (Input::StartOrStop, 1),
    (Input::Once, 6),
];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Input {
    UrgentPage,
    UrgentItems,
    UrgentPost,
    Post,
    Print,
    Cover,
    Dialog,
    Backlight,
    Display,
    Shift,
    Night,
    Press,
    Reload,
    StartOrStop,
    Once,
}

/// A row that starts with `letter`, and has numbers until it is at least `length` long.
fn row_of_numbers(letter: &str, length: usize, random: &mut Rng) -> String {
    let mut row = letter.to_owned();
    while row.len() < length {
        row += &format!(" {}c", random.choice(&NUMBERS[..4]).unwrap());
    }
    row
}

/// The configuration, as the lines before its pages and a line for each page.
struct Plan {
    head: String,
    pages: Vec<String>,
}

impl Plan {
    fn random((columns, rows): (usize, usize), settings: &Settings, random: &mut Rng) -> Self {
        let time = |ms: Option<Ms>| ms.map_or("'never'".to_owned(), |ms| format!("'{ms}ms'"));
        let values = URGENT_PAGES.chars().map(String::from).chain(["items".into(), "night".into()]);
        let head = format!(
            "display = {{ columns = {columns}, rows = {rows} }}\nbacklight.timeout = {}\n[status]\ninterval = '1h'\n\
             scroll = '{STEP}ms'\ndwell = {}\ndark_when = 'night'\n{}",
            time(settings.light_timeout),
            time(settings.dwell),
            String::from_iter(values.map(|name| format!("values.{name}.command = 'x'\n"))),
        );
        let mut page = |keys: &str, letter: &str, is_urgent: bool| {
            let mut row = |letter| row_of_numbers(letter, random.choice([3, columns + 1]).unwrap(), random);
            // An alarm's first row never scrolls, so that its letter stays in sight.
            let first = if is_urgent { format!("{letter} 91c") } else { row(letter) };
            let all = [first].into_iter().chain((1..rows).map(|_| row("r")));
            format!("{{ {keys} urgent = {is_urgent}, rows = {:?} }},", Vec::from_iter(all))
        };
        let mut pages = Vec::from_iter(["A", "B", "C"].map(|letter| page("", letter, false)));
        pages.push(page(r#"each = "['D', 'E']","#, "{item}", false));
        pages.extend(["F", "G", "H"].map(|letter| {
            let (flashes, until_pressed) = (FLASHING.contains(letter), UNTIL_PRESSED.contains(letter));
            page(
                &format!("when = '{letter}', flash = {flashes}, until_pressed = {until_pressed},"),
                letter,
                true,
            )
        }));
        pages.push(page("each = 'items',", "{item}", true));
        Self { head, pages }
    }

    fn config(&self) -> Config {
        let text = format!("{}page = [{}]", self.head, self.pages.concat());
        Config::parse("test", &text, true).unwrap_or_else(|fault| panic!("{fault}\n{text}"))
    }
}

/// A machine, what has been put into it, and the observer who is told of that.
struct Scene {
    plan: Plan,
    machine: Machine,
    observer: Observer,
    random: Rng,
    /// Where every `print` and every small cover goes, so that no call's text lies over a part of another's.
    field: Placement,
    /// The urgent pages whose conditions hold, and the items of the urgent `each`.
    raised: String,
    items: String,
    /// The alarm that `status --once` has left.
    once: Option<char>,
    /// Each post's end, if it has one.
    posts: BTreeMap<char, Option<Ms>>,
    dialog: Option<(u32, Ms)>,
    is_shifted: bool,
}

impl Scene {
    fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let (columns, rows) = random.choice(SIZES).unwrap();
        let dwells = [Some(1000), Some(2000), Some(5000), Some(5000), Some(3_600_000), None];
        let light_timeout = random.bool().then_some(4000);
        let settings = Settings { dwell: random.choice(dwells).unwrap(), light_timeout };
        let plan = Plan::random((columns, rows), &settings, &mut random);
        let (row, column) = (random.choice([0, rows - 1]), random.choice([0, 0, 2, 4]));
        let mut machine = Machine::new(plan.config());
        for name in ["F", "G", "H", "night"] {
            machine.set(name, Reading::Truth(false));
        }
        machine.set("items", Reading::of_list(Vec::new()));
        Self {
            plan,
            machine,
            observer: Observer::new(settings),
            random,
            field: Placement { row, column, ..Placement::default() },
            raised: String::new(),
            items: String::new(),
            once: None,
            posts: BTreeMap::new(),
            dialog: None,
            is_shifted: false,
        }
    }

    fn letter(&mut self, letters: &str) -> char {
        self.random.choice(Vec::from_iter(letters.chars())).unwrap()
    }

    /// One of `seconds` from now, by the observer's clock and by the screen's.
    fn later(&mut self, seconds: &[Ms]) -> (Ms, u64) {
        let time = self.observer.now + 1000 * self.random.choice(seconds).unwrap();
        (time, Machine::ms(Duration::from_millis(time as u64)))
    }

    fn put_in(&mut self, input: Input) {
        let (now, has_status) = (self.observer.now, self.machine.has_status());
        self.observer.inputs.active_at = now;
        match input {
            Input::UrgentPage => self.toggle_a_page(),
            Input::UrgentItems => self.change_the_items(),
            Input::UrgentPost | Input::Post => self.post(input == Input::UrgentPost),
            Input::Print if self.once.is_some() => {
                self.machine.call(|screen| screen.clear(None));
                self.is_shifted = false;
                self.end_the_once_alarm();
            }
            Input::Print => {
                let (text, field) = (Cell::from_text(&format!("{PRINTED} 45")), self.field);
                self.machine.call(|screen| _ = screen.print(&[text], &field));
            }
            Input::Cover => self.cover(),
            Input::Dialog if self.dialog.is_none() => {
                let id = self.machine.new_id();
                self.dialog = Some((id, self.later(&[1, 4, 12]).0));
                self.machine.open(id, OverlayKind::Dialog { light: None }, |screen, overlay| {
                    overlay.cells = screen.text.whole_glass(&[Cell::from_text("sure?")]);
                });
            }
            Input::Backlight => self.switch_the_light(),
            Input::Display => {
                let is_on = self.random.bool();
                self.machine.call(|screen| screen.set_display(is_on));
                self.observer.inputs.display_call = Some((is_on, now));
            }
            Input::Shift => {
                let direction = if self.is_shifted { Direction::Right } else { Direction::Left };
                self.is_shifted = !self.is_shifted;
                self.machine.call(|screen| screen.text.shift_display(direction, 3));
            }
            Input::Night => {
                self.observer.inputs.is_night = self.random.bool();
                self.machine.set("night", Reading::Truth(self.observer.inputs.is_night));
            }
            Input::Press => self.press(),
            Input::Reload if has_status => {
                // The ordinary pages move among the urgent ones, whose own order stays.
                let page = self.plan.pages.iter().position(|page| page.contains("urgent = false")).unwrap();
                let page = self.plan.pages.remove(page);
                self.plan.pages.insert(self.random.usize(..=self.plan.pages.len()), page);
                self.machine.reload(&self.plan.config());
                self.observer.reload();
            }
            Input::StartOrStop if has_status => self.end_status(),
            Input::StartOrStop => self.start_status(),
            Input::Once if !has_status => self.status_once(),
            Input::Dialog | Input::Reload | Input::Once => {}
        }
    }

    fn toggle_a_page(&mut self) {
        let letter = self.letter(URGENT_PAGES);
        let holds = !self.raised.contains(letter);
        self.raised =
            if holds { format!("{}{letter}", self.raised) } else { self.raised.replace(letter, "") };
        self.machine.set(&letter.to_string(), Reading::Truth(holds));
        match (self.machine.has_status(), holds) {
            (true, true) => self.observer.begin(letter, Sort::Alarm, true),
            (true, false) => self.observer.end(letter),
            (false, _) => {}
        }
    }

    fn change_the_items(&mut self) {
        let mut items = Vec::from_iter(self.items.chars());
        let letter = self.letter(ITEMS);
        match self.random.u8(..6) {
            0 => items = if items.is_empty() { ITEMS.chars().collect() } else { Vec::new() },
            1 => self.random.shuffle(&mut items),
            _ if items.contains(&letter) => items.retain(|&item| item != letter),
            _ => items.insert(self.random.usize(..=items.len()), letter),
        }
        let former = std::mem::replace(&mut self.items, String::from_iter(&items));
        let list = items.iter().map(|item| Reading::of_text(item.to_string()));
        self.machine.set("items", Reading::of_list(list.collect()));
        if self.machine.has_status() {
            self.tell_of_the_items(&former);
        }
    }

    fn tell_of_the_items(&mut self, former: &str) {
        for item in former.chars().filter(|&item| !self.items.contains(item)) {
            self.observer.end(item);
        }
        let gained = Vec::from_iter(self.items.chars().filter(|&item| !former.contains(item)));
        // The promise for what is new is about a page, so one of the items that come together keeps it.
        let mut has_news = false;
        for &item in &gained {
            has_news |= self.observer.begin_news(item, !has_news);
        }
        if !gained.is_empty() {
            self.items.chars().for_each(|item| self.observer.begin_again(item));
        }
    }

    fn post(&mut self, is_urgent: bool) {
        let letter = self.letter(POSTS);
        let (name, former) = (letter.to_string(), self.observer.sort_of(letter));
        if former.is_some() && self.random.bool() {
            self.machine.call(|screen| screen.layers.posts.retain(|post| post.name != name));
            self.posts.remove(&letter);
            return self.observer.end(letter);
        }
        let length = if is_urgent { 0 } else { self.random.choice([0, 12]).unwrap() };
        let mut message =
            Message::new(&[Cell::from_text(&row_of_numbers(&name, length, &mut self.random))], None);
        let end = (self.random.u8(..8) > 0).then(|| self.later(&[3, 5, 10, 15]));
        (message.is_urgent, message.until_ms) = (is_urgent, end.map(|(_, until_ms)| until_ms));
        message.flashes = is_urgent && FLASHING.contains(letter);
        message.until_pressed = is_urgent && UNTIL_PRESSED.contains(letter);
        self.posts.insert(letter, end.map(|(end, _)| end));
        self.machine.call(|screen| _ = screen.post(&name, message).unwrap());
        let sort = if is_urgent { Sort::Alarm } else { Sort::Post };
        if former != Some(sort) {
            self.observer.begin(letter, sort, is_urgent || former.is_none());
        }
    }

    /// Shows a `print --for`, or a notice over the whole glass.
    fn cover(&mut self) {
        let (id, (end, until_ms)) = (self.machine.new_id(), self.later(&[1, 3, 3, 8]));
        let (text, field, is_a_notice) =
            ([Cell::from_text(&format!("{COVER} 45"))], self.field, self.random.bool());
        self.observer.cover(end);
        self.machine.open(id, OverlayKind::Cover, |screen, overlay| {
            overlay.until_ms = Some(until_ms);
            screen.print_into(overlay, &text, &field);
            if is_a_notice {
                overlay.cells = screen.text.whole_glass(&text);
            }
        });
    }

    fn switch_the_light(&mut self) {
        let now = self.observer.now;
        if self.random.u8(..3) > 0 {
            let is_on = self.random.bool();
            self.machine.call(|screen| {
                screen.set_backlight(if is_on { Backlight::FULL } else { Backlight::FULL.darkened() })
            });
            self.observer.inputs.light_call = Some((is_on, now));
        } else if self.observer.inputs.dark_for.is_none_or(|(_, end)| end < now) {
            let (id, (end, until_ms)) = (self.machine.new_id(), self.later(&[1, 10]));
            self.observer.inputs.dark_for = Some((now, end));
            self.machine.open(id, OverlayKind::Cover, |screen, overlay| {
                overlay.until_ms = Some(until_ms);
                overlay.kind = OverlayKind::Light(Backlight::FULL.darkened(), screen.stamp());
            });
        }
    }

    fn press(&mut self) {
        let (now, inputs) = (self.observer.now, &self.observer.inputs);
        // What `select` is for depends on what was in sight, which is plain only with nothing in the way.
        let is_plain = self.observer.covered_until + 1000 < now
            && inputs.display_call.is_none()
            && self.dialog.is_none();
        let buttons = [Button::Down, Button::Up, if is_plain { Button::Select } else { Button::Down }];
        let button = self.random.choice(buttons).unwrap();
        let read = self.observer.alarm_that_was_read().filter(|&letter| Some(letter) != self.once);
        self.machine.press(button);
        self.observer.press();
        match read.filter(|&letter| button == Button::Select && UNTIL_PRESSED.contains(letter)) {
            Some(page) if URGENT_PAGES.contains(page) => self.observer.begin(page, Sort::Page, false),
            Some(post) => {
                self.posts.remove(&post);
                self.observer.end(post);
            }
            None => {}
        }
    }

    fn start_status(&mut self) {
        self.end_the_once_alarm();
        self.machine.start_status(&self.plan.config());
        self.observer.inputs.has_stale_page = false;
        self.observer.start_status();
        PAGES.chars().for_each(|letter| self.observer.begin(letter, Sort::Page, false));
        self.raised.chars().for_each(|letter| self.observer.begin(letter, Sort::Alarm, true));
        self.tell_of_the_items("");
        self.observer.tie();
    }

    fn end_status(&mut self) {
        let may_finish = self.random.bool();
        self.machine.end_status(may_finish);
        (self.observer.inputs.has_status, self.observer.inputs.has_stale_page) = (false, !may_finish);
        [PAGES, URGENT_PAGES, ITEMS].concat().chars().for_each(|letter| self.observer.end(letter));
    }

    fn status_once(&mut self) {
        self.machine.status_once();
        self.observer.inputs.has_stale_page = false;
        let alarm = self.raised.chars().min().or(self.items.chars().next());
        let is_an_item = |letter: Option<char>| letter.is_some_and(|letter| ITEMS.contains(letter));
        if is_an_item(alarm) && is_an_item(self.once) {
            self.observer.rename(self.once.unwrap(), alarm.unwrap());
        } else if alarm != self.once {
            self.end_the_once_alarm();
            alarm.into_iter().for_each(|letter| self.observer.begin(letter, Sort::Alarm, false));
        }
        self.once = alarm;
    }

    fn end_the_once_alarm(&mut self) {
        self.once.take().into_iter().for_each(|letter| self.observer.end(letter));
    }

    /// Moves the clock to `now`, and ends what has had its time.
    fn pass_time(&mut self, now: Ms) {
        (self.observer.now, self.machine.now) = (now, Duration::from_millis(now as u64));
        self.posts.retain(|&letter, end| {
            let has_ended = end.is_some_and(|end| end <= now);
            if has_ended {
                self.observer.end(letter);
            }
            !has_ended
        });
        if let Some((id, _)) = self.dialog.take_if(|(_, end)| *end <= now) {
            self.machine.kill(id);
        }
        self.machine.step_if_due();
    }
}

/// What the module would show for `screen`: nothing but its frame and its light.
fn sight(screen: &Screen, config: &Config) -> Sight {
    let geometry = config.geometry;
    let frame = charset::frame(screen, config.rom, &Frame::cleared(&geometry));
    let character = |row, column| {
        config.rom.character(frame.codes[geometry.place(Position { row, column }, frame.shift)]).unwrap()
    };
    let rows =
        (0..geometry.rows).map(|row| (0..geometry.columns).map(|column| character(row, column)).collect());
    Sight {
        rows: rows.collect(),
        is_on: frame.on,
        is_shifted: frame.shift != 0,
        is_lit: screen.light().output().is_lit(),
    }
}

/// Runs one timeline. Returns each promise that it has broken, with the last things that happened before that.
fn broken_promises(seed: u64) -> Vec<(&'static str, String)> {
    let mut scene = Scene::new(seed);
    let inputs =
        WEIGHTS.map(|(input, weight)| vec![input; if scene.random.bool() { weight } else { 0 }]).concat();
    let looks_per_input = scene.random.choice([8, 25, 80]).unwrap();
    // For a while nothing is put in, so that a long wait shows.
    let quiet_from = scene.random.i64(0..LENGTH);
    if scene.random.u8(..5) > 0 {
        scene.start_status();
    }
    let mut record: Vec<(Ms, Option<Input>, Sight)> = Vec::new();
    let mut updates = 0;
    for now in (LOOK..LENGTH).step_by(LOOK as usize) {
        scene.pass_time(now);
        let is_due =
            scene.random.u32(..looks_per_input) == 0 && !(quiet_from..quiet_from + 45_000).contains(&now);
        let input = if is_due { scene.random.choice(&inputs) } else { None };
        if let Some(&input) = input {
            scene.put_in(input);
            if scene.random.u8(..5) == 0 {
                scene.machine.store_and_load();
            }
            scene.machine.step_if_due();
        }
        if std::mem::replace(&mut updates, scene.machine.updates) != scene.machine.updates {
            record.push((now, input.copied(), sight(&scene.machine.screen, &scene.machine.config)));
        }
        scene.observer.inputs.has_dialog = scene.dialog.is_some();
        scene.observer.look(&record.last().unwrap().2);
    }
    let describe = |(promise, (at, letter)): (&'static str, (Ms, char))| {
        let before = record.iter().filter(|(time, ..)| (at - 30_000..=at).contains(time));
        let lines = String::from_iter(before.map(|line| format!("{line:?}\n")));
        (promise, format!("seed {seed}, at {at} ms, for {letter:?}:\n{}{lines}", scene.plan.head))
    };
    std::mem::take(&mut scene.observer.faults).into_iter().map(describe).collect()
}

#[test]
fn an_observer_finds_every_promise_kept() {
    let mut faults: BTreeMap<&str, Vec<String>> = BTreeMap::new();
    for seed in (0..TIMELINES).step_by(crate::seeds::stride()) {
        for (promise, story) in broken_promises(seed) {
            faults.entry(promise).or_default().push(story);
        }
    }
    let report = faults.iter().map(|(promise, stories)| {
        format!("BROKEN on {} timelines: {promise}; first with {}\n", stories.len(), stories[0])
    });
    assert!(faults.is_empty(), "{}", String::from_iter(report));
}

#[test]
fn a_new_post_has_one_turn_before_the_only_page_is_back() {
    let text = "display = { columns = 8, rows = 1 }\nstatus.page = [{ rows = ['Clock'] }]";
    let config = Config::parse("test", text, true).unwrap();
    let mut machine = Machine::new(config.clone());
    machine.start_status(&config);
    let mut letters = String::new();
    for second in 1..=17 {
        machine.now = Duration::from_secs(second);
        machine.step_if_due();
        if second == 3 {
            machine
                .call(|screen| _ = screen.post("a", Message::new(&[Cell::from_text("Done")], None)).unwrap());
            machine.step_if_due();
        }
        letters.extend(sight(&machine.screen, &config).rows[0].chars().next());
    }
    assert_eq!(letters, "CCDDDDDCCCCCDDDDD");
}
