//! A person who watches the display, and judges the five promises of `docs/sharing.md`.
//!
//! The observer is told what was put in, and sees the glass and the light. It knows no rule of layers or queues, and
//! imports nothing of lcdctl. Each page, item and post starts with a capital letter of its own, by which it is known.

use std::collections::BTreeMap;

/// A time in milliseconds.
pub type Ms = i64;

/// The time between two looks.
pub const LOOK: Ms = 100;
/// The time for one step of a row that scrolls.
pub const STEP: Ms = 200;
/// All the numbers that are ever put in. No part of one, and no two together, make another.
pub const NUMBERS: [&str; 6] = ["-15.25", "7036", "8.314", "620", "91", "45"];
/// The letter in every cover's text, and the one in every `print`'s.
pub const COVER: char = 'x';
pub const PRINTED: char = 'v';
/// The letters of the alarms that flash.
pub const FLASHING: &str = "FGOP";
const LONG_AGO: Ms = -1_000_000;

/// What the module shows.
#[derive(Clone, Debug, PartialEq)]
pub struct Sight {
    /// The rows, even while the display is off.
    pub rows: Vec<String>,
    pub is_on: bool,
    pub is_shifted: bool,
    pub is_lit: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sort {
    Page,
    Post,
    Alarm,
}

/// A page, an item or a post that could show.
struct Subject {
    sort: Sort,
    /// When it began, for the light. The items of one page begin together.
    began: Ms,
    flashes: bool,
    /// It is new and has not been read yet, so it may delay other new ones.
    is_new: bool,
    /// The time by which it must first show, if it was promised that.
    due_by: Option<Ms>,
    /// Since when it has waited for a turn, and the most subjects of its sort at any time since.
    waiting: (Ms, Ms),
}

/// What the configuration says.
pub struct Settings {
    /// `None` is `never`.
    pub dwell: Option<Ms>,
    pub light_timeout: Option<Ms>,
}

/// What has been put in, apart from the subjects.
#[derive(Default)]
pub struct Inputs {
    pub has_status: bool,
    /// A `status` was killed, perhaps in the middle of a scroll, and its page is still there.
    pub has_stale_page: bool,
    pub has_dialog: bool,
    pub is_night: bool,
    /// The last `backlight` and `display` calls: whether each said `on`, and when.
    pub light_call: Option<(bool, Ms)>,
    pub display_call: Option<(bool, Ms)>,
    /// The start and the end of a `backlight off --for`.
    pub dark_for: Option<(Ms, Ms)>,
    /// When anything was last put in.
    pub active_at: Ms,
}

pub struct Observer {
    settings: Settings,
    pub inputs: Inputs,
    pub now: Ms,
    subjects: BTreeMap<char, Subject>,
    /// When each letter last showed as an alarm: at all, and with no cover.
    last_seen: BTreeMap<char, [Ms; 2]>,
    /// The letter at the start of the glass, and since when.
    in_sight: (char, Ms),
    pressed_at: Ms,
    /// When the last cover ends.
    pub covered_until: Ms,
    /// When there was last a cover or a dialog, or no `status`.
    obstructed_at: Ms,
    /// The rows, and since when each has been as it is.
    rows: Vec<(String, Ms)>,
    /// The light, and since when.
    light: (bool, Ms),
    /// Since when the light has had to blink. Its rhythm may start again as an alarm begins or ends.
    blinks_since: Ms,
    /// Since the allowance last began: for how long covers have been up during an alarm, and have been seen to hide one.
    covered: (Ms, Ms),
    /// Since when an alarm has shown with no cover.
    uncovered_since: Ms,
    /// Each broken promise, and when it was first broken.
    pub faults: BTreeMap<&'static str, (Ms, char)>,
}

impl Observer {
    pub fn new(settings: Settings) -> Self {
        Self {
            settings,
            inputs: Inputs::default(),
            now: 0,
            subjects: BTreeMap::new(),
            last_seen: BTreeMap::new(),
            in_sight: (' ', 0),
            pressed_at: LONG_AGO,
            covered_until: LONG_AGO,
            obstructed_at: 0,
            rows: Vec::new(),
            light: (true, 0),
            blinks_since: 0,
            covered: (0, 0),
            uncovered_since: 0,
            faults: BTreeMap::new(),
        }
    }

    pub fn sort_of(&self, letter: char) -> Option<Sort> {
        self.subjects.get(&letter).map(|subject| subject.sort)
    }

    /// For how long `letter` has been at the start of the glass.
    fn time_in_sight(&self, letter: char) -> Option<Ms> {
        (self.in_sight.0 == letter).then_some(self.now - self.in_sight.1)
    }

    /// Notes that a subject has begun. The promise for what is new covers it if it `is_news`.
    pub fn begin(&mut self, letter: char, sort: Sort, is_news: bool) {
        let flashes = FLASHING.contains(letter);
        let [unseen_for, unread_for] =
            self.last_seen.get(&letter).unwrap_or(&[LONG_AGO; 2]).map(|at| self.now - at);
        // Whether one that showed just 60 s ago, or beside a cover, is new is too close to call.
        let is_new = is_news && (sort == Sort::Post || unread_for > 59_000);
        let is_promised = is_news && (sort == Sort::Post || unseen_for > 61_000);
        let due_by = is_promised.then(|| self.time_for_a_new_one(letter));
        let waiting = (self.now, 0);
        self.blinks_since = self.now;
        self.subjects.insert(letter, Subject { sort, began: self.now, flashes, is_new, due_by, waiting });
    }

    /// Notes that an item has joined an urgent page. Returns whether it `may_be_news` and is new.
    pub fn begin_news(&mut self, letter: char, may_be_news: bool) -> bool {
        self.begin(letter, Sort::Alarm, may_be_news);
        self.subjects[&letter].is_new
    }

    /// Notes that the same alarm now shows another letter.
    pub fn rename(&mut self, former: char, letter: char) {
        let subject = self.subjects.remove(&former);
        self.subjects.extend(subject.map(|subject| (letter, subject)));
    }

    /// Notes that the page of an alarm that stands has gained an item.
    pub fn begin_again(&mut self, letter: char) {
        if let Some(subject) = self.subjects.get_mut(&letter) {
            subject.began = self.now;
        }
    }

    pub fn end(&mut self, letter: char) {
        self.subjects.remove(&letter);
        self.blinks_since = self.now;
    }

    /// Notes that a `status` starts, to which every alarm is new.
    pub fn start_status(&mut self) {
        self.inputs.has_status = true;
        self.last_seen.clear();
        for subject in self.subjects.values_mut() {
            subject.is_new = subject.sort == Sort::Alarm;
            subject.due_by = subject.is_new.then_some(self.now);
        }
    }

    /// Notes that all the new ones have come at once, so that any may be ahead of any other.
    pub fn tie(&mut self) {
        for letter in Vec::from_iter(self.subjects.keys().copied()) {
            let due_by = self.time_for_a_new_one(letter);
            self.subjects.get_mut(&letter).unwrap().due_by.iter_mut().for_each(|time| *time = due_by);
        }
    }

    pub fn cover(&mut self, end: Ms) {
        // The last cover may have ended at this very moment, between two looks.
        if !self.has_cover() && !self.has_alarm() {
            self.covered.1 = 0;
        }
        self.covered_until = self.covered_until.max(end);
    }

    /// The alarm that has been at the start of the glass for a second, if there is one.
    pub fn alarm_that_was_read(&self) -> Option<char> {
        let (letter, since) = self.in_sight;
        let alarm = self.subjects.get(&letter).filter(|subject| subject.sort == Sort::Alarm)?;
        (self.now - since.max(alarm.began) >= 1000).then_some(letter)
    }

    pub fn press(&mut self) {
        self.pressed_at = self.now;
        self.covered = (0, 0);
    }

    /// Notes a reload, after which the pages start from the first.
    pub fn reload(&mut self) {
        for subject in self.subjects.values_mut().filter(|subject| subject.sort != Sort::Alarm) {
            subject.waiting = (self.now, 0);
        }
    }

    fn time_for_a_new_one(&self, letter: char) -> Ms {
        let ahead = self.subjects.iter().filter(|&(&other, subject)| other != letter && subject.is_new);
        self.now + 2000 + 4000 * ahead.count() as Ms
    }

    fn alarms(&self) -> impl Iterator<Item = &Subject> {
        self.subjects.values().filter(|subject| subject.sort == Sort::Alarm)
    }

    fn has_alarm(&self) -> bool {
        self.alarms().next().is_some()
    }

    fn has_cover(&self) -> bool {
        self.covered_until > self.now
    }

    fn require(&mut self, holds: bool, promise: &'static str, letter: char) {
        if !holds {
            self.faults.entry(promise).or_insert((self.now, letter));
        }
    }

    /// Judges what the module shows now.
    pub fn look(&mut self, sight: &Sight) {
        if self.has_cover() || self.inputs.has_dialog || !self.inputs.has_status {
            self.obstructed_at = self.now;
        }
        let letter = if sight.is_shifted { ' ' } else { sight.rows[0].chars().next().unwrap() };
        if letter != self.in_sight.0 {
            self.judge_the_last_turn(letter);
            self.in_sight = (letter, self.now);
        }
        if sight.is_lit != self.light.0 {
            self.light = (sight.is_lit, self.now);
        }
        if self.sort_of(letter) == Some(Sort::Alarm) {
            let has_cover = self.has_cover();
            let [at_all, uncovered] = self.last_seen.entry(letter).or_insert([LONG_AGO; 2]);
            (*at_all, *uncovered) = (self.now, if has_cover { *uncovered } else { self.now });
        }
        self.an_alarm_can_be_read(sight);
        self.what_is_new_is_seen_soon(sight);
        self.nothing_starves(sight);
        self.a_person_gets_an_answer(sight);
        self.a_number_at_rest_is_true(sight);
    }

    fn an_alarm_can_be_read(&mut self, sight: &Sight) {
        let began = self.alarms().map(|alarm| alarm.began).max();
        let is_obeyed = |at: Ms| began.is_none_or(|began| at > began);
        let is_off = |call: Option<(bool, Ms)>| call.is_some_and(|(is_on, at)| !is_on && is_obeyed(at));
        let Inputs { light_call, display_call, dark_for, is_night, has_status, active_at, .. } = self.inputs;
        let is_dark_by_a_call =
            is_off(light_call) || dark_for.is_some_and(|(start, end)| is_obeyed(start) && self.now < end);
        let has_timed_out = self.settings.light_timeout.is_some_and(|time| self.now > active_at + time);
        let is_night = is_night && has_status && self.now > self.pressed_at + 30_000;
        let flashes = self.alarms().any(|alarm| alarm.flashes && alarm.began > self.pressed_at);
        if !flashes || is_dark_by_a_call || self.inputs.has_dialog {
            self.blinks_since = self.now;
        }
        if self.inputs.has_dialog {
            return self.require(sight.is_lit, "a dialog is lit", ' ');
        }
        self.require(
            sight.is_on != is_off(display_call),
            "1: the display is on for an alarm, and goes back",
            ' ',
        );
        if began.is_none() {
            let is_dark = is_dark_by_a_call || has_timed_out || is_night;
            return self.require(!(is_dark && sight.is_lit), "1: the light goes back after an alarm", ' ');
        }
        self.require(!sight.is_shifted, "1: an alarm is never shifted", ' ');
        if is_dark_by_a_call {
            self.require(!sight.is_lit, "1: a later `backlight` is obeyed", ' ');
        } else if flashes {
            self.require(
                self.now - self.light.1.max(self.blinks_since) <= 500 + LOOK,
                "a flashing alarm blinks",
                ' ',
            );
        } else {
            self.require(sight.is_lit, "1: an alarm is lit", ' ');
        }
        if !has_status && !self.has_cover() {
            let shows = self.sort_of(self.in_sight.0) == Some(Sort::Alarm);
            self.require(shows || sight.is_shifted, "1: no ordinary post hides an alarm", self.in_sight.0);
        }
    }

    /// Whether something stands in the way that the second and the third promise allow for.
    fn is_excused(&self, sort: Sort, sight: &Sight) -> bool {
        let is_hidden = !self.inputs.has_status || self.inputs.has_dialog || self.has_cover();
        is_hidden || sight.is_shifted || sort != Sort::Alarm && self.has_alarm()
    }

    fn what_is_new_is_seen_soon(&mut self, sight: &Sight) {
        for letter in Vec::from_iter(self.subjects.keys().copied()) {
            let Subject { sort, due_by, .. } = self.subjects[&letter];
            let (time_in_sight, due_afresh) = (self.time_in_sight(letter), self.time_for_a_new_one(letter));
            let is_excused = self.is_excused(sort, sight);
            let was_passed_by = self.pressed_at == self.now || sight.is_shifted && !self.has_alarm();
            // Only time with nothing in the way counts as read, since a cover may leave just the letter in sight.
            let is_read = time_in_sight.is_some_and(|time| time.min(self.now - self.obstructed_at) >= 1500);
            let subject = self.subjects.get_mut(&letter).unwrap();
            subject.is_new &= is_excused || !is_read;
            if time_in_sight.is_some() || was_passed_by {
                subject.due_by = None;
            } else if let Some(due_by) = due_by {
                subject.due_by = Some(if is_excused { due_afresh } else { due_by });
                let promise =
                    if sort == Sort::Post { "2: a new post is seen" } else { "2: a new alarm is seen" };
                self.require(is_excused || self.now <= due_by, promise, letter);
            }
        }
    }

    /// An alarm that gives way to another must have shown for long enough to be read.
    fn judge_the_last_turn(&mut self, next: char) {
        let (letter, since) = self.in_sight;
        let is_a_whole_turn = since > self.obstructed_at + LOOK && since > self.pressed_at;
        let are_alarms = [letter, next].iter().all(|&letter| self.sort_of(letter) == Some(Sort::Alarm));
        if are_alarms && is_a_whole_turn && self.subjects[&letter].began <= since {
            let shortest = self.settings.dwell.unwrap_or(1500).min(1500);
            self.require(self.now - since >= shortest, "2: no turn is cut before 1.5 s", letter);
        }
    }

    fn nothing_starves(&mut self, sight: &Sight) {
        let count = self.alarms().count() as Ms;
        for letter in Vec::from_iter(self.subjects.keys().copied()) {
            let Subject { sort, waiting: (since, most), .. } = self.subjects[&letter];
            let is_alarm = sort == Sort::Alarm;
            let most = most.max(if is_alarm { count } else { self.subjects.len() as Ms });
            // A page stays until it has scrolled to its end, and gives way to a `print`.
            let turn = self.settings.dwell.map(|dwell| if is_alarm { dwell } else { dwell.max(20 * STEP) });
            let is_excused = self.is_excused(sort, sight) || !is_alarm && sight.rows[0].starts_with(PRINTED);
            if self.time_in_sight(letter).is_some() || is_excused {
                self.subjects.get_mut(&letter).unwrap().waiting = (self.now, 0);
                continue;
            }
            self.subjects.get_mut(&letter).unwrap().waiting = (since, most);
            let waited = self.now - since.max(self.pressed_at);
            if is_alarm {
                // A page that a press has turned to takes one turn more.
                let turns = most + Ms::from(self.pressed_at >= since);
                self.require(
                    waited <= turns * (turn.unwrap_or(5000) + 2000),
                    "3: every alarm gets its turn",
                    letter,
                );
                let is_hidden_by_a_press = most <= 2 && self.pressed_at >= since;
                self.require(
                    !is_hidden_by_a_press || waited <= 30_000,
                    "3: a press hides for 30 s at most",
                    letter,
                );
            } else if let (Sort::Page, Some(turn)) = (sort, turn) {
                // Posts that have come and gone meanwhile have had their turns too.
                self.require(waited <= 2 * most * (turn + 2000), "3: every page gets its turn", letter);
            }
        }
    }

    fn a_person_gets_an_answer(&mut self, sight: &Sight) {
        let (has_alarm, has_cover) = (self.has_alarm(), self.has_cover());
        let shows_an_alarm = self.sort_of(self.in_sight.0) == Some(Sort::Alarm);
        if has_cover || !shows_an_alarm {
            self.uncovered_since = self.now;
        }
        let uncovered_for = self.now - self.uncovered_since;
        if !has_cover && (!has_alarm || uncovered_for > 5000) {
            self.covered.0 = 0;
        }
        if !has_cover && (!has_alarm || uncovered_for >= 5000 - 2 * LOOK) {
            self.covered.1 = 0;
        }
        if !has_alarm || !has_cover {
            return;
        }
        let is_cover_seen = sight.rows.iter().any(|row| row.contains(COVER));
        let must_be_seen = self.covered.0 < 5000 - LOOK && !self.inputs.has_dialog && !sight.is_shifted;
        self.require(is_cover_seen || !must_be_seen, "4: an answer shows during an alarm", ' ');
        self.require(self.covered.1 <= 5000 + LOOK, "4: covers hide an alarm for 5 s at most", ' ');
        self.covered.0 += LOOK;
        if is_cover_seen && self.inputs.has_status && self.now > self.pressed_at + 30_000 {
            self.covered.1 += LOOK;
        }
    }

    fn a_number_at_rest_is_true(&mut self, sight: &Sight) {
        self.rows.resize(sight.rows.len(), (String::new(), 0));
        for (index, row) in sight.rows.iter().enumerate() {
            if *row != self.rows[index].0 {
                self.rows[index] = (row.clone(), self.now);
            }
            if self.now - self.rows[index].1 < 2 * STEP || sight.is_shifted || self.inputs.has_stale_page {
                continue;
            }
            for word in row.split(|c: char| !c.is_ascii_digit() && !".-←→".contains(c)) {
                let is_a_number = word.contains(|c: char| c.is_ascii_digit()) && !word.contains(['←', '→']);
                let promise = if row.contains([COVER, PRINTED]) {
                    "5: a number beside a call's text is true"
                } else if self.inputs.has_status {
                    "5: a number at the end of a scroll is true"
                } else {
                    "5: a number that stays is true"
                };
                self.require(!is_a_number || NUMBERS.contains(&word), promise, ' ');
            }
        }
    }
}
