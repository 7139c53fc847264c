//! Which page shows when. The tests say what time it is, and what the value `v` is.

use super::*;
use crate::os::WakeReceiver;

/// A rotation of one-row pages with a dwell of 5 s.
struct Bench {
    pages: String,
    config: Config,
    rotation: Rotation,
    readings: Readings,
    now: Instant,
}

fn config(pages: &str, v: &str) -> Config {
    let text =
        format!("display = {{ columns = 16, rows = 1 }}\n[status]\nvalues.v.expression = \"{v}\"\n{pages}");
    Config::parse("test", &text, true).unwrap_or_else(|fault| panic!("{fault}"))
}

impl Bench {
    fn new(pages: &str, v: &str) -> Self {
        let config = config(pages, v);
        let (compiled, values) = Pages::compile(&config).unwrap();
        let mut readings =
            Readings::new(values, config.status.interval, WakeReceiver::new().unwrap().waker()).unwrap();
        let rotation = Rotation::new(compiled, &config, &mut readings);
        Self { pages: pages.to_owned(), config, rotation, readings, now: Instant::now() }
    }

    /// Gives `v` another value, and returns the row. The pages are the same, so their values keep their indices.
    fn set(&mut self, v: &str) -> String {
        let (_, values) = Pages::compile(&config(&self.pages, v)).unwrap();
        self.readings.reload(values, self.config.status.interval).unwrap();
        self.readings.want(self.rotation.wanted(), self.now);
        self.after(0)
    }

    /// The row, so many seconds later.
    fn after(&mut self, seconds: u64) -> String {
        self.now += Duration::from_secs(seconds);
        self.rotation.advance(&mut self.readings, self.now);
        let mut screen = Screen::new(self.config.geometry);
        self.rotation.draw(&mut screen, &mut self.readings);
        screen.shown().iter().map(|cell| cell.as_char()).collect::<String>().trim_end().to_owned()
    }

    fn turn(&mut self, turn: Turn) -> String {
        self.rotation.turn(turn, self.now);
        self.after(0)
    }
}

#[test]
fn each_page_has_its_dwell_and_one_that_does_not_apply_is_passed_over() {
    let mut bench = Bench::new(
        "page = [{ rows = ['a'] }, { rows = ['b'], when = 'v' }, { rows = ['c'], dwell = '2s' }]",
        "0",
    );
    assert_eq!([0, 4, 1, 1, 1].map(|seconds| bench.after(seconds)), ["a", "a", "c", "c", "a"]);
    assert_eq!([bench.set("1"), bench.after(5), bench.set("0")], ["a", "b", "c"]);
}

#[test]
fn urgent_pages_take_over_at_once_and_then_the_rotation_goes_on_where_it_was() {
    let urgent = "{ rows = ['one'], when = 'v > 0', urgent = true }, { rows = ['two'], when = 'v > 1', urgent = true }";
    let mut bench = Bench::new(&format!("page = [{{ rows = ['a'] }}, {{ rows = ['b'] }}, {urgent}]"), "0");
    assert_eq!([bench.after(0), bench.after(5), bench.set("1"), bench.after(99)], ["a", "b", "one", "one"]);
    assert_eq!([bench.set("2"), bench.after(5), bench.after(5)], ["two", "one", "two"]);
    assert_eq!([bench.turn(Turn::Forwards), bench.after(4), bench.after(1)], ["a", "a", "one"]);
    assert_eq!(bench.set("0"), "a");
}

const WITH_A_LIST: &str = "page = [{ rows = ['{index}/{count} {item}'], each = 'v' }, { rows = ['end'] }]";

#[test]
fn a_page_shows_once_for_each_item_and_a_button_turns_by_one() {
    let mut bench = Bench::new(WITH_A_LIST, "['x', '007']");
    assert_eq!(
        [0, 4, 1, 5, 5].map(|seconds| bench.after(seconds)),
        ["1/2 x", "1/2 x", "2/2 007", "end", "1/2 x"]
    );
    let turns = [Turn::Back, Turn::Back, Turn::Back, Turn::Forwards];
    assert_eq!(turns.map(|turn| bench.turn(turn)), ["end", "2/2 007", "1/2 x", "2/2 007"]);
}

#[test]
fn a_list_that_changes_keeps_the_place_and_its_dwell() {
    let mut bench = Bench::new(WITH_A_LIST, "[1, 2, 3]");
    assert_eq!([0, 5, 3].map(|seconds| bench.after(seconds)), ["1/3 1", "2/3 2", "2/3 2"]);
    assert_eq!([bench.set("[7, 8, 9, 10]"), bench.after(2), bench.set("[7, 8]")], ["2/4 8", "3/4 9", "end"]);
    for no_list in ["[]", "1 / 0", "'text'", "{'a': 1}"] {
        assert_eq!([bench.set(no_list), bench.after(5), bench.after(5)], ["end"; 3], "{no_list}");
    }
}

#[test]
fn an_urgent_list_is_an_alarm_while_it_has_items_and_lights_a_dark_display() {
    let hot = "{ rows = ['hot {item}'], each = \"v|select('gt', 60)\", urgent = true }";
    let mut bench = Bench::new(
        &format!("dark_when = 'true'\npage = [{{ rows = ['{{item}}'], each = 'v' }}, {hot}]"),
        "[1, 2, 3]",
    );
    let is_dark = |bench: &Bench| bench.rotation.light(&bench.readings).is_dark;
    assert_eq!([bench.after(0), bench.after(5)], ["1", "2"]);
    assert!(is_dark(&bench));
    assert_eq!([bench.set("[70, 2, 80]"), bench.after(5), bench.after(5)], ["hot 70", "hot 80", "hot 70"]);
    assert!(!is_dark(&bench));
    assert_eq!(bench.set("[4, 5, 6]"), "5");
    assert!(is_dark(&bench));
}
