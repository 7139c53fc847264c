//! No number on the glass is another than the one that was given.

use crate::support::*;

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
