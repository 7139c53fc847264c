//! Finding, reading and refusing configuration files.

use crate::support::*;

const SIZE: &str = "[display]\ncolumns = 16\nrows = 2\n";

#[test]
fn the_shipped_files_are_valid_and_are_the_examples() {
    let lcd = Lcd::unconfigured();
    for (file, option, rows) in [
        ("example", "", 2),
        ("i2c-backpack", "--i2c", 2),
        ("ge-c1604a", "--model ge-c1604a", 4),
        ("wm-c1602m", "--model wm-c1602m", 2),
        ("cs1604a", "--model cs1604a", 4),
        ("agm1604a", "--model AGM1604A", 4),
    ] {
        let example = lcd.run(&format!("config example {option}"));
        assert_eq!(example, std::fs::read_to_string(repository(&format!("config/{file}.toml"))).unwrap());
        assert_mentions(
            &Lcd::with_config(example).run("print hi; config check"),
            &[&format!("valid: 16x{rows}")],
        );
    }
}

#[test]
fn a_file_works_however_it_was_saved() {
    let text = format!("# Küche, 20 °C\n{SIZE}{GPIO}");
    let marked = format!("\u{feff}{text}");
    for bytes in [
        marked.clone().into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().map(|c| c as u8).collect(),
    ] {
        assert_mentions(&Lcd::with_config(bytes).run("config check"), &["valid: 16x2"]);
    }
}

#[test]
fn a_mistake_is_shown_with_its_file_its_line_and_a_cure() {
    let gpio = |from: &str, to: &str| format!("{SIZE}{}", GPIO.replace(from, to));
    let status = |table: &str| format!("{SIZE}{table}");
    for (config, line, phrases) in [
        (SIZE.replace("columns", "colums"), 2, &["unknown key `colums`", "did you mean `columns`"][..]),
        (SIZE.replace("display", "dispaly"), 1, &["did you mean `display`"]),
        (SIZE.replace("16", "41"), 2, &["41x2"]),
        (SIZE.replace("rows = 2", "rows = 0"), 3, &["from 1 to 4"]),
        (SIZE.replace("rows = 2", ""), 1, &["no `rows`"]),
        (SIZE.replace("16", "“16”"), 2, &["straight quotes"]),
        (SIZE.replace("rows ", "rows\u{a0}"), 3, &["no-break space"]),
        (status("model = 'ge-c1604a'"), 3, &["that model has 4 rows"]),
        (status("model = 'wm-c1602m'").replace("= 16", "= '16'"), 2, &["without quotes"]),
        (status("rom = 'a01'"), 4, &["a00, a02, st7066-0b"]),
        (status("font = '5x10'"), 4, &["one line"]),
        (status("refresh = 5"), 4, &["\"5s\""]),
        (status("refresh = '9999999999y'"), 4, &["a year"]),
        (gpio("e = 8", "e = 7"), 7, &["used twice, for RS and for E"]),
        (gpio("e = 8", "e = 'GPIO7'"), 7, &["used twice"]),
        (gpio("25, ", ""), 8, &["3 lines", "DB4 to DB7"]),
        (gpio("rs = 7", "rs = 99"), 5, &["no line 99"]),
        (gpio("rs = 7", "rs = 'GPOI7'"), 5, &["no line \"GPOI7\""]),
        (gpio("rs = 7", "rs = -1"), 5, &["whole number"]),
        (gpio("rw = 11", "read = true"), 6, &["needs R/W"]),
        (gpio("rw = 11", "e2 = 9"), 6, &["no second E"]),
        (gpio("", "").replace("16\nrows = 2", "40\nrows = 4"), 4, &["two controllers"]),
        (gpio("", "") + "[timing]\nbusy_flag = true", 11, &["read = true"]),
        (gpio("", "") + "[i2c]\naddress = 0x27", 10, &["both"]),
        (status("[i2c]\naddress = 0x7f"), 5, &["0x08 to 0x77"]),
        (status("[i2c]\naddress = 0x27\nbackpack = 'pcf8547'"), 6, &["did you mean `pcf8574`"]),
        (status("[i2c]\naddress = 0x20\nbackpack = 'mcp23008'\nread = true"), 7, &["needs R/W"]),
        (status("[[status.page]]\nrows = ['a', 'b', 'c']"), 5, &["3 rows"]),
        (status("[[status.page]]\nrows = [\n'ok',\n'{hostnme}']"), 7, &["did you mean `hostname`"]),
        (status("[[status.page]]\nrows = ['{ip']"), 5, &["no partner"]),
        (status("[[status.page]]\nrows = ['{cpu|widht=3}']"), 5, &["did you mean `width=N`"]),
        (status("[[status.page]]\nrows = ['{ip|bar=3}']"), 5, &["not a number"]),
        (status("[[status.page]]\nrows = ['{time:%!}']"), 5, &["time format"]),
        (status("[status.values]\nx = { every = '1s' }"), 5, &["`command` or `file`"]),
    ] {
        let message = Lcd::with_config(&config).stderr(&["config", "check"], 2);
        assert_mentions(&message, &[&format!("config.toml:{line}: "), "\nhelp: "]);
        assert_mentions(&message, phrases);
    }
}

#[test]
fn every_mistake_in_a_pin_list_is_reported_at_once() {
    let lcd = Lcd::sized(16, 2, "[gpio]\nrs = 7\ne = 7\ndata = [1, 2, 3]\nbacklight = true");
    assert_mentions(&lcd.stderr(&["print", "x"], 2), &["used twice", "3 lines", "`gpio.backlight` must be"]);
}

#[test]
fn a_file_that_is_too_large_or_missing_is_refused() {
    let lcd = Lcd::with_config(format!("{SIZE}#{}", "x".repeat(1 << 20)));
    assert_mentions(&lcd.stderr(&["config", "check"], 2), &["config.toml is larger than 1 MiB"]);
    assert_mentions(&lcd.stderr(&["-c", "/dev/zero", "show"], 2), &["1 MiB"]);
    assert_mentions(&lcd.stderr(&["show", "-c", "absent.toml"], 2), &["cannot read absent.toml"]);
}

#[test]
fn the_option_beats_the_variable_which_beats_the_home_folder() {
    let lcd = Lcd::sized(1, 1, "");
    lcd.write("variable.toml", SIZE.replace("16", "2"));
    lcd.write("option.toml", SIZE.replace("16", "3"));
    let checked = |arguments: &[&str], variable: &str| {
        String::from_utf8(lcd.command(arguments).env("LCDCTL_CONFIG", variable).collected().stdout).unwrap()
    };
    assert_mentions(&checked(&["config", "check"], ""), &["1x1"]);
    assert_mentions(&checked(&["config", "check"], "variable.toml"), &["2x2"]);
    assert_mentions(&checked(&["config", "check", "-c", "option.toml"], "variable.toml"), &["3x2"]);
}

#[test]
fn without_the_simulator_pins_are_never_guessed_and_a_missing_device_is_named() {
    for (more, status, phrase) in [
        (String::new(), 2, "pins are never guessed"),
        (format!("{GPIO}chip = './no-such-chip'"), 1, "there is no GPIO chip \"./no-such-chip\""),
        (format!("{GPIO}chip = './draft.txt'"), 1, "not a GPIO chip"),
        ("[i2c]\naddress = 0x27\nbus = '/nonexistent/i2c-9'".to_owned(), 1, "there is no I2C bus"),
    ] {
        let lcd = Lcd::sized(16, 2, &more);
        lcd.write("draft.txt", "");
        let output = lcd.command(&["print", "x"]).env("LCDCTL_SIM", "0").collected();
        assert_eq!(output.status.code(), Some(status));
        assert_mentions(&String::from_utf8_lossy(&output.stderr), &[phrase, "help: "]);
    }
}
