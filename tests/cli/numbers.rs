//! No number on the glass is another than the one that was given.

use crate::sensors::shown;
use crate::support::*;

const SENSOR: &str = "file = 'w1/28-0b/reading'";

#[test]
fn a_rows_end_inside_a_number_is_marked_by_every_command() {
    for (text, shown) in [
        ("IP: 192.168.1.123", "IP: 192.168.1.1→"),
        ("IP: 192.168.1.12", "IP: 192.168.1.12"),
        ("Temperature:  21.5", "Temperature:  2→"),
        ("Temperature: 21.5", "Temperature: 21→"),
        ("Cups of flour: 1½", "Cups of flour: →"),
        ("Free on disk: 12G", "Free on disk: 1→"),
        ("Free on disk: 12MiB", "Free on disk: 1→"),
        ("Leak in amps: 15e-9", "Leak in amps: 1→"),
        ("Leak in amps: 10⁻⁹", "Leak in amps: 1→"),
        ("2001:db8::12:abcd", "2001:db8::12:ab→"),
        ("IP:2001:db8::abc:1.", "IP:2001:db8::ab→"),
        ("b8:27:eb:12:34:5f", "b8:27:eb:12:34:→"),
        ("Register is 0x1f2e", "Register is 0x1→"),
        ("Alarm set for 12:45", "Alarm set for 1→"),
        ("Time to go: 1:23:45", "Time to go: 1:2→"),
        ("2026-12-20 12:34:56", "2026-12-20 12:34"),
        ("at 192.168.10.12:80", "at 192.168.10.12"),
        ("Unwinding std::abc", "Unwinding std::a"),
        ("Chapter number 2: Rain", "Chapter number 2"),
        ("Room number is 1, east", "Room number is 1"),
        ("Done: 2026-12-20T10:00", "Done: 2026-12-20"),
        ("Balance:   1 234 567", "Balance:   1 23→"),
        ("Balance:   1’234’567", "Balance:   1'23→"),
        ("Balance:   1\u{202f}234\u{202f}567", "Balance:   1 23→"),
        ("Power used: 1234kW", "Power used: 123→"),
        ("Power used: 1234 mA", "Power used: 123→"),
        ("Inhabitants: 1.5 million", "Inhabitants: 1.→"),
        ("Mask of pins: 0b1010", "Mask of pins: 0→"),
        ("Outside it is  -5", "Outside it is  →"),
        ("Salt in sea:  35‰", "Salt in sea:  3→"),
        ("Open from day 10-20", "Open from day 1→"),
        ("Temperature 21.5°C", "Temperature 21.5"),
        ("Waiting for:  12 more", "Waiting for:  12"),
    ] {
        let lcd = Lcd::sized(16, 1, &format!("[[status.page]]\nrows = ['{text}']"));
        for command in ["print --row 1", "print --clear", "print --col 1", "follow", "status --once"] {
            lcd.run("clear");
            lcd.pipe(&command.split(' ').collect::<Vec<_>>(), text);
            assert_eq!(lcd.rows(), [shown], "{command}");
        }
    }
}

#[test]
fn a_width_that_was_asked_for_cuts_with_a_warning() {
    let lcd = Lcd::new();
    assert_mentions(
        &lcd.stderr(&["print", "--row", "1", "--width", "3", "12345"], 0),
        &["--width cut a number"],
    );
    assert_eq!(lcd.stderr(&["print", "--row", "2", "--width", "3", "words"], 0), "");
    lcd.run("print --row 3 --col 14 --width 9 12345; print --row 4 --wrap 12345678901234567890");
    assert_eq!(lcd.rows(), ["123", "wor", "             12→", "123456789012345→"]);
}

#[test]
fn big_shows_all_of_a_number() {
    let lcd = Lcd::sized(20, 4, "");
    lcd.run("big 88:88; big 12:34:56; big 21.5°C --row 3");
    assert_eq!(lcd.glass(), ["12:34:56", "", "🮀🮀█ ▔█  █🮀🮀", "█▂▂ ▂█▂.▂▂█°C"]);
}

#[test]
fn bar_reads_standard_input() {
    let lcd = Lcd::sized(4, 1, "");
    for (input, shown) in [("50\n", "██"), ("75%\r\n", "███"), ("25,0", "█")] {
        lcd.pipe(&["bar", "--row", "1"], input);
        assert_eq!(lcd.rows(), [shown]);
    }
    assert_mentions(&lcd.stderr(&["bar", "--row", "1"], 2), &["no value"]);
}

#[test]
fn the_backlight_steps_from_where_it_is() {
    let lcd = Lcd::new();
    for (script, level) in
        [("50%; backlight +10%", "60%"), ("-20%", "40%"), ("-90%", "off"), ("+5%", "5%"), ("+100%", "on")]
    {
        assert_eq!(lcd.run(&format!("backlight {script}; backlight")).trim(), level);
    }
}

#[test]
fn a_stand_in_keeps_numbers_and_meanings() {
    let lcd = Lcd::sized(24, 2, "");
    for (input, shown) in [
        ("1½ cups, ①② 2.½", "1 1/2 cups, 1 2 2. 1/2"),
        ("10⁶ 10⁻³ 10³ C₁₂ 1₂", "10^6 10^-3 10³ C12 1 2"),
        ("PM₂.₅ 14", "PM2.5 14"),
        ("٢١ ５．５ 5‰", "21 5.5 5o/oo"),
        ("a≮b x∉S ∅", "a!<b x!?S ?"),
        ("21˚C Don´t", "21˚C Don't"),
        ("नमस्ते Azərbaycan", "nmste Azerbaycan"),
        ("東京の空", "??ﾉ?"),
        ("☀️ 🌧 ❄️ ★★☆", "☀ 🌧 ❄ ★★☆"),
    ] {
        lcd.pipe(&["print", "--clear"], input);
        assert_eq!(lcd.rows()[0], shown);
    }
    (0..8).for_each(|slot| _ = lcd.run(&format!("define-char {slot} heart")));
    lcd.run("print --clear a≠b 5±1 ~5 10² m² 3≤4");
    assert_eq!(lcd.rows()[0], "a?b 5?1 ?5 10? m2 3?4");
}

#[test]
fn a_cut_number_is_marked_in_a_menu() {
    let lcd = Lcd::sized(16, 2, "[status]\nscroll = '1h'");
    let _menu = lcd.listen(&["menu", "Balance:  1 234 567", "Power use: 1234kW"], b"", "out");
    lcd.await_glass(&[">Balance:  1 23→", " Power use: 123→"]);
}

/// Each text has one true value, or none.
#[test]
fn cuts_fields_bar_and_big_agree_on_what_a_number_is() {
    #[rustfmt::skip]
    let cases = [
        ("1,234.5", Some(1234.5)), ("1.234,5", Some(1234.5)), ("1’234", Some(1234.0)), ("1\u{a0}234", Some(1234.0)),
        ("1_234", Some(1234.0)), ("‑5.5", Some(-5.5)), ("1.5e+3", Some(1500.0)), ("0x4d2", Some(1234.0)),
        ("١٢٣٤", Some(1234.0)), ("1 234", None), ("1,234", None), ("1.2G", None), ("12:30", None), ("1/2", None),
        ("10^3", None), ("10-20", None),
    ];
    for (text, value) in cases {
        let (field, _) = shown("{v|decimals=1}", SENSOR, text);
        assert_eq!(field, value.map_or("--".to_owned(), |value| format!("{value:.1}")), "{text}");

        let lcd = Lcd::sized(40, 2, "");
        let status = lcd.output(&["bar", "--row", "1", "--max", "2000", text], b"").status.code();
        assert_eq!(status, Some(if value.is_some() { 0 } else { 2 }), "{text}");
        if value.is_some() {
            assert_eq!(lcd.glass()[0], shown("{v|bar=40|max=2000}", SENSOR, text).0, "{text}");
        }

        for kept in 1..text.chars().count() {
            let column = (41 - kept).to_string();
            for command in ["print", "big"] {
                lcd.call(&[command, "--row", "1", "--col", &column, "--", text]);
                assert!(lcd.rows()[0].ends_with('→'), "{command} {text} cut to {kept}");
            }
        }
    }
}

#[test]
fn a_value_is_the_true_one_or_a_placeholder_with_its_reason() {
    for (template, keys, contents, wanted, logged) in [
        ("{v|bar=4}", "", "1.2G", "--", "`bytes`"),
        ("{v|decimals=1}", "", "900 M", "--", "`bytes`"),
        ("{v}", "scale = 2", "12k", "--", "`bytes`"),
        ("{v|decimals=2}", "", "1-Wire error", "--", "`pattern`"),
        ("{v|bar=4}", "", "50‰", "--", "percent"),
        ("{v|bytes}", "", "12kW", "--", "not a size"),
        ("{v|decimals=0}", "", "512MB", "512", ""),
        ("{v}", "scale = 0.92", "0.0412", "0.04", ""),
        ("{v}", "offset = 0", "2e-3", "0.002", ""),
        ("{v}", "scale = 0.1\noffset = -0.3", "3", "0.0", ""),
        ("{v|decimals=0}", "", "123456789012345678901234", "1.234568e23", ""),
        ("{v|bytes} {v|bytes|bar=4|max=2T}", "", "1.0T", "1.0T ██", ""),
        ("{v|bytes}", "", "512MiB", "512M", ""),
        ("{v|bytes}", "scale = 1024", "1536", "1.5M", ""),
    ] {
        let (row, log) = shown(template, &format!("{SENSOR}\n{keys}"), contents);
        assert_eq!((row.as_str(), log.is_empty()), (wanted, logged.is_empty()), "{contents}: {log}");
        assert_mentions(&log, &[logged]);
    }
    assert_mentions(&Lcd::new().stderr(&["bar", "--row", "1", "50‰"], 2), &["42%"]);
}

#[test]
fn big_keeps_two_numbers_apart() {
    let lcd = Lcd::sized(16, 4, "");
    lcd.run("big 56; big 5 6 --row 3");
    assert_eq!(lcd.glass(), ["█🮀🮀 █🮀🮀", "▂▂█ █▂█", "█🮀🮀  █🮀🮀", "▂▂█  █▂█"]);
}
