//! Lines on several GPIO chips, and a coloured light on three lines.

use serde_json::json;

use crate::support::*;

const BANKS: &str = "[gpio]\nrs = 'gpiochip2:3'\ne = 'P8_11'\ndata = ['gpiochip3:3', '/dev/gpiochip1:3', 'gpiochip1:14', 'gpiochip3:15']\n";

#[test]
fn a_wiring_across_chips_is_whole_and_nothing_speaks_of_a_pi() {
    let lcd = Lcd::sized(16, 2, BANKS);
    lcd.run("print --row 1 żółw");
    lcd.garble();
    lcd.run("refresh; print --row 2 two");
    assert_eq!(lcd.glass(), ["żółw", "two"]);
    let said = lcd.run("doctor") + &lcd.run("config check") + &lcd.stderr(&["config", "check"], 0);
    assert_mentions(&said, &["gpiochip1", "gpiochip2", "gpiochip3", "P8_11", "is valid"]);
    assert!(!said.contains("header") && !said.contains("raspi"), "{said}");
    lcd.run("setup --yes --gpio");
    assert_mentions(&lcd.text_of(".config/lcdctl/config.toml"), &[BANKS]);
    let said = lcd.run("setup --yes --gpio --size 20x4") + &lcd.text_of(".config/lcdctl/config.toml");
    assert!(said.contains(BANKS) && !said.contains("header"), "{said}");
}

#[test]
fn one_line_that_is_written_in_two_ways_is_used_twice() {
    for (more, phrase) in [
        ("rw = 'gpiochip1:3'", "used twice"),
        ("[buttons]\nup = '1:14'", "used twice"),
        ("[buttons]\nup = '/dev/gpiochip2:3'", "used twice"),
        ("[buttons]\nup = 'gpiochip4:3'\ndown = '/dev/gpiochip4:3'", "used twice"),
        ("rw = 'gpiochip1:70000'", "no line"),
        ("red = 1\ngreen = 2", "`blue`"),
    ] {
        assert_mentions(
            &Lcd::sized(16, 2, &format!("{BANKS}{more}")).stderr(&["config", "check"], 2),
            &[phrase],
        );
    }
}

#[test]
fn a_wiring_on_one_chip_has_the_same_screen_however_it_is_written() {
    let lcd = Lcd::sized(16, 2, GPIO);
    lcd.run("print kept");
    let clears = lcd.count("clears");
    lcd.configure(format!(
        "[display]\ncolumns = 16\nrows = 2\n{}",
        GPIO.replace("e = 8", "e = 'pinctrl-bcm2711:8'")
    ));
    lcd.run("print !");
    assert_eq!((lcd.glass(), lcd.count("clears")), (vec!["kept!".to_owned(), String::new()], clears));
}

#[test]
fn three_lines_make_the_plates_seven_colours() {
    for polarity in ["", "backlight_active_low = true"] {
        let lcd =
            Lcd::sized(16, 2, &format!("{BANKS}red = 21\ngreen = 'gpiochip1:0'\nblue = 20\n{polarity}"));
        for (setting, rgb, warning) in [
            ("cyan", [0, 255, 255], ""),
            ("off", [0, 0, 0], ""),
            ("30%", [0, 255, 255], "cannot dim"),
            ("#400010", [255, 0, 0], "cannot make #400010"),
        ] {
            let message = lcd.stderr(&["backlight", setting], 0);
            assert!(message.contains(warning) && message.is_empty() == warning.is_empty(), "{message}");
            lcd.run("refresh");
            assert_eq!(lcd.board()["rgb"], json!(rgb));
        }
        assert_eq!(lcd.json()["color"], "#ff0000");
        let _hold = lcd.start(&["hold"]);
        eventually("it holds the light", || lcd.run("doctor").contains("keeps the backlight"));
        lcd.run("backlight green");
        eventually("it is green", || lcd.board()["rgb"] == json!([0, 255, 0]));
    }
}
