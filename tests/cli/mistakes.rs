//! Finding the mistake in a status page: what the log, `status --list` and `config check` say.

use crate::support::*;

fn with_row(row: &str, values: &str) -> Lcd {
    let values = format!(
        "[status.values]\np = {{ file = 'p', parse = 'json' }}\nbeat = {{ file = 'beat' }}\n{values}"
    );
    let lcd = Lcd::sized(
        20,
        1,
        &format!("[status]\ninterval = '10ms'\n[[status.page]]\nrows = [\"{row}\"]\n{values}"),
    );
    lcd.write("p", r#"{"blocked": 150, "name": "den", "share": 0.256}"#);
    lcd
}

#[test]
fn whatever_shows_as_missing_is_logged_once_with_its_reason_and_is_listed() {
    let ups =
        "v = { command = 'echo Init SSL >&2; echo Error: Driver not connected >&2; false', every = '10ms' }";
    for (field, values, phrases) in [
        ("{p.blokced}", "", &["no key `blokced`", "did you mean `blocked`"][..]),
        ("{p.queries}", "", &["no key `queries`", "`blocked`, `name`, `share`"]),
        ("{p.name|decimals=1}", "", &["`den`"]),
        ("{p}", "", &["a list or a table"]),
        ("{v}", "v = { expression = 'p.blokced + 1' }", &["did you mean `blocked`"]),
        ("{v}", "v = { expression = 'p.name > 1' }", &["`den` is not a number"]),
        ("{v}", ups, &["Init SSL", "Driver not connected"]),
        // The `sleep` is a command that hangs until its `timeout` kills it.
        ("{v}", "v = { command = 'sleep 99', timeout = '50ms' }", &["`timeout`"]),
    ] {
        let lcd = with_row(&format!("{field} {{beat|default=}}{{p.quiet|default=}}"), values);
        lcd.write("beat", "0");
        let _status = lcd.start(&["status"]);
        eventually(&format!("{field} is logged"), || lcd.text_of("log").contains("has no value"));
        for beat in ["1", "2"] {
            lcd.write("beat", beat);
            lcd.await_glass(&[&format!("-- {beat}")]);
        }
        let log = lcd.text_of("log");
        assert_eq!(log.matches("has no value").count(), 1, "{log}");
        assert_mentions(&log, phrases);
        assert_mentions(&lcd.run("status --list"), phrases);
    }
}

#[test]
fn a_key_that_comes_twice_is_warned_of_and_a_comment_after_quotes_is_left_out() {
    let lcd = with_row("{v.temp1} {v.NAME} {v.song}", "v = { file = 'v', parse = 'pairs' }");
    lcd.write("v", "temp1: 40\ntemp1: 50\nNAME=\"Den\"  # checked\nsong=Track #1\n");
    assert_mentions(&lcd.stderr(&["status", "--once"], 0), &["`temp1` more than once"]);
    assert_eq!(lcd.glass(), ["50 Den Track #1"]);
}

#[test]
fn a_field_that_computes_is_answered_with_lines_that_work() {
    for (field, glass) in [
        ("{p.blocked / 60}", "2.5"),
        ("{p.name|upper|width=5|right}", "  DEN"),
        ("{p.blocked|scale=0.001}", "0.15"),
        ("{p.share * 100|round(1)}", "25.6"),
        ("{'yes' if p.blocked > 1 else 'no'}", "yes"),
    ] {
        let message = with_row(field, "").stderr(&["config", "check"], 2);
        let (_, cure) = message.split_once("Write ").unwrap_or_else(|| panic!("{message}"));
        let (mended, lines) = cure.split_once(" there, and add these lines:").unwrap();
        let lcd = with_row(mended, lines);
        lcd.run("status --once");
        assert_eq!(lcd.glass(), [glass], "{message}");
    }
    for (field, cure) in [("{p.share|round(1)}", "{p.share|decimals=1}"), ("{% if p %}", "`expression = ")] {
        assert_mentions(&with_row(field, "").stderr(&["config", "check"], 2), &[cure]);
    }
    assert_mentions(
        &with_row("{{ hostname }}", "").stderr(&["config", "check"], 0),
        &["single braces", "{hostname}"],
    );
}

#[test]
fn a_name_inside_a_filter_is_checked_with_the_file() {
    for (source, phrase) in [
        ("p|selectattr('id', 'match', 'x')", "no test `match`"),
        ("p|map('uper')", "did you mean `upper`"),
        ("p|sort(key='id')", "sort(reverse, case_sensitive, attribute)"),
    ] {
        let lcd = with_row("x", &format!("v = {{ expression = \"{source}\" }}"));
        assert_mentions(&lcd.stderr(&["config", "check"], 2), &[phrase]);
    }
}

#[test]
fn a_services_log_has_the_number_of_a_wrong_line_and_not_its_text() {
    for mistake in ["evry = '1s' }", "every = 1s }"] {
        let lcd = with_row("x", &format!("v = {{ command = 'curl -u me:hunter2 x', {mistake}"));
        assert_mentions(&lcd.stderr(&["status"], 2), &["hunter2"]);
        let output = lcd.command(&["status"]).env("JOURNAL_STREAM", "8:1").collected();
        let log = String::from_utf8(output.stderr).unwrap();
        assert!(log.contains("config.toml:12:") && !log.contains("hunter2"), "{log}");
    }
}
