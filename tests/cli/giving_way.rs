//! Writes, covers and announcements beside the status pages.
//!
//! The rules themselves are tested against a second model, in `src/status/timelines`.

use rustix::process::Signal;

use crate::support::*;

/// A page that shows `v` in both its rows, and an alarm from 9. `keys` go into `[status]`.
fn pages(keys: &str, first_row: usize) -> String {
    let page = |keys: &str, rows: &str| format!("{{ first_row = {first_row}, rows = [{rows}]{keys} }}");
    let (calm, alarm) =
        (page("", "'page {v}', 'more {v}'"), page(", when = 'v >= 9', urgent = true", "'ALARM'"));
    format!(
        "[status]\ninterval = '1h'\nvalues.v = {{ file = 'v', every = '10ms' }}\npage = [{calm}, {alarm}]\n{keys}"
    )
}

fn started(lcd: &Lcd, first_row: usize) -> Running {
    lcd.write("v", "1");
    let status = lcd.start(&["status"]);
    lcd.await_row(first_row, "page 1");
    status
}

#[test]
fn the_pages_give_way_cell_by_cell_until_a_clear_but_an_alarm_does_not() {
    let lcd = Lcd::sized(8, 2, &pages("give_way = '1h'", 1));
    lcd.run("print Loading");
    let _status = started(&lcd, 1);
    lcd.run("print --row 1 Hello; print --row 2 --col 1 MO");
    lcd.write("v", "2");
    lcd.await_glass(&["Hello", "MOre 2"]);
    lcd.write("v", "9");
    lcd.await_glass(&["ALARM", ""]);
    lcd.run("print --row 1 Again");
    assert_eq!(lcd.rows(), ["ALARM", ""]);
    lcd.write("v", "3");
    lcd.await_glass(&["Again", "MOre 3"]);
    lcd.run("clear --row 2");
    lcd.await_glass(&["Again", "more 3"]);
    for call in ["clear", "init"] {
        lcd.run(&format!("print --clear x; {call}"));
        lcd.await_glass(&["page 3", "more 3"]);
    }
}

#[test]
fn the_pages_come_back_by_themselves_but_not_before_a_text_has_scrolled_to_its_end() {
    for give_way in ["0s", "30ms"] {
        let lcd = Lcd::sized(8, 2, &pages(&format!("give_way = '{give_way}'"), 1));
        let _status = started(&lcd, 1);
        lcd.run("print --row 1 Hello");
        lcd.await_glass(&["page 1", "more 1"]);
    }
    let lcd = Lcd::sized(8, 2, &pages("give_way = '1ms'\nscroll = '20ms'", 1));
    lcd.write("v", "1");
    let _status = lcd.record(&["status"]);
    lcd.await_top_rows(&["page 1"]);
    lcd.run("print --row 1 --scroll abcdefghijklmnop");
    lcd.await_top_rows(&["page 1", "ijklmnop", "page 1"]);
}

#[test]
fn a_status_that_starts_blanks_what_an_announcement_or_an_ended_one_has_left() {
    let config = |first_row| format!("[display]\ncolumns = 12\nrows = 4\n{}", pages("", first_row));
    let lcd = Lcd::with_config(config(3));
    lcd.run("announce boot; print --row 2 mine");
    let mut lower = started(&lcd, 3);
    lcd.await_glass(&["", "mine", "page 1", "more 1"]);
    // Another that runs beside it has its own rows.
    lcd.configure(config(1));
    let mut upper = started(&lcd, 1);
    lcd.await_glass(&["page 1", "more 1", "page 1", "more 1"]);
    lower.stop(Signal::KILL);
    upper.stop(Signal::TERM);
    lcd.run("print --row 4 --col 8 kept");
    let _status = lcd.start(&["status"]);
    lcd.await_glass(&["page 1", "more 1", "", "       kept"]);
}

#[test]
fn an_alarm_shows_through_a_cover_and_a_shutdown_is_above_both() {
    let lcd = Lcd::sized(16, 2, &pages("", 1));
    let _status = started(&lcd, 1);
    let _cover = lcd.start(&["print", "--row", "1", "--for", "1h", "Cover"]);
    lcd.await_glass(&["Cover", "more 1"]);
    lcd.write("v", "9");
    lcd.await_glass(&["Cover", ""]);
    // A cover may hide an alarm for 5 s. Most of that is skipped, and the rest runs out by itself.
    let lock = lcd.lock();
    lcd.edit_state("json", |state| state["screen"]["layer_times"]["alarm_hidden_ms"] = 4500.into());
    drop(lock);
    // A change of the posts makes `status` read the state again.
    lcd.run("post wake Wake; post wake --remove");
    lcd.await_glass(&["ALARM", ""]);
    lcd.run("post note Note --urgent; announce stopping");
    assert_eq!(lcd.rows(), ["Shutting down", ""]);
    let _newer = lcd.start(&["print", "--row", "2", "--for", "1h", "Bye"]);
    lcd.await_glass(&["Shutting down", "Bye"]);
}
