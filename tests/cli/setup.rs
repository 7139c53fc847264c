//! `setup`.

use crate::support::*;
use crate::terminal::Terminal;

const FILE: &str = ".config/lcdctl/config.toml";

/// Waits for each question, and gives its answer.
fn answer(terminal: &mut Terminal, dialogue: &[(&str, &str)]) {
    for (question, answer) in dialogue {
        terminal.expect(question).send(&format!("{answer}\n"));
    }
}

#[test]
fn the_answers_settle_the_backpack_the_size_and_the_rom() {
    let lcd = Lcd::unconfigured();
    let mut terminal = Terminal::run(&lcd, "lcdctl setup");
    terminal.expect("Look for a display on /dev/i2c-1?").send("\n").expect("0x27 on /dev/i2c-1 answers");
    assert!(!lcd.path("state").exists(), "something was sent before the yes");
    answer(
        &mut terminal,
        &[
            ("test pattern?", "maybe"),
            ("yes or no", "y"),
            ("What does the glass show?", "2"),
            ("small screw", "2"),
            ("`mjkdz`", "1"),
            ("How many rows", "2"),
            ("How long", "1"),
            ("Does each row", "n"),
            ("How many rows", "2"),
            ("How long", "2"),
            ("Does each row", ""),
            ("follow the A?", "2"),
        ],
    );
    assert!(terminal.expect("Wrote").status().success());
    assert_mentions(&lcd.text_of(FILE), &["# Written by", "backpack = \"mjkdz\""]);
    assert_mentions(&lcd.run("config check"), &["20x4, ROM a02, on I2C at 0x27"]);
    assert_eq!(lcd.glass(), ["Hello", "", "", ""]);
}

#[test]
fn gpio_pins_that_the_system_has_must_be_changed() {
    let lcd = crate::system_pins::with_older_pi_tree(Lcd::unconfigured());
    assert_mentions(&lcd.stderr(&["setup", "--gpio", "--yes"], 2), &["GPIO8 (E) belongs to the SPI bus"]);
    assert!(!lcd.path("state").exists() && !lcd.path(FILE).exists());
    let mut terminal = Terminal::run(&lcd, "lcdctl setup --gpio --size 16x2");
    terminal.expect("GPIO7, header pin 26").expect("belongs to the SPI bus");
    answer(
        &mut terminal,
        &[
            ("Which numbers", ""),
            ("for RS?", ""),
            ("for E?", "GPIO22"),
            ("DB4?", ""),
            ("DB5?", ""),
            ("DB6?", ""),
            ("DB7?", "17"),
        ],
    );
    answer(&mut terminal, &[("wired like this?", ""), ("glass show?", ""), ("follow the A?", "")]);
    assert!(terminal.status().success());
    assert_mentions(&lcd.text_of(FILE), &["rs = 7", "e = 22  # header pin 15", "data = [25, 24, 23, 17]"]);
}

#[test]
fn a_no_ctrl_c_and_the_end_of_input_leave_the_file_and_the_screen_as_they_were() {
    for (keys, status) in
        [("\n", Some(4)), ("y\n\nn\n", Some(4)), ("y\n\n\n\x04", Some(4)), ("y\n\n\n", None)]
    {
        let lcd = Lcd::sized(16, 2, "[i2c]\naddress = 0x27");
        let before = lcd.text_of(FILE);
        lcd.run("print kept");
        let mut terminal = Terminal::run(&lcd, "exec lcdctl setup");
        terminal.send(keys);
        if status.is_none() {
            terminal.expect("glass show?").expect("Which?").send("\x03");
        }
        assert_eq!(terminal.expect("Nothing was written").status().code(), status, "{keys:?}");
        assert_eq!((lcd.text_of(FILE), lcd.codes(0, 5)), (before, b"kept ".to_vec()));
        assert_eq!(std::fs::read_dir(lcd.path(".config/lcdctl")).unwrap().count(), 1);
    }
}

#[test]
fn with_no_terminal_it_needs_a_yes_and_then_keeps_every_old_file() {
    let lcd = Lcd::unconfigured();
    assert_mentions(&lcd.stderr(&["setup"], 2), &["--yes"]);
    assert!(!lcd.path("state").exists() && !lcd.path(".config").exists());
    for (options, summary) in [
        ("", "16x2, ROM a00, on I2C at 0x27"),
        ("--address 3f --backpack PCF8574A --size 20x4", "20x4, ROM a00, on I2C at 0x3F"),
        ("--model aqm0802", "8x2, aqm0802, st7032, ROM ascii, on I2C at 0x3E"),
        ("--gpio --size 40x4", "40x4, ROM a00, on GPIO"),
    ] {
        assert_mentions(&lcd.run(&format!("setup --yes {options}; config check")), &[summary]);
    }
    assert_mentions(&lcd.text_of(&format!("{FILE}.bak")), &["0x27"]);
    assert_mentions(&lcd.text_of(&format!("{FILE}.bak2")), &["aqm0802"]);
    lcd.write("plain", "");
    assert_mentions(
        &lcd.stderr(&["setup", "--yes", "--out", "plain/lcd.toml"], 2),
        &["cannot write", "sudo lcdctl setup"],
    );
}

#[test]
fn a_guessed_backpack_is_called_a_guess() {
    let lcd = Lcd::unconfigured();
    assert_mentions(&lcd.run("setup --yes"), &["guessed to be pcf8574", "--backpack"]);
    assert!(!lcd.run("setup --yes --backpack mjkdz").contains("guess"));
}

#[test]
fn the_error_for_no_configuration_leads_to_setup() {
    // With that file there would be no error, and the call below would write to a real display.
    let has_a_display = std::path::Path::new("/etc/lcdctl/config.toml").exists();
    assert!(!has_a_display, "this test needs a machine that has no /etc/lcdctl/config.toml");
    let output = Lcd::unconfigured().command(&["print", "x"]).env("LCDCTL_SIM", "0").collected();
    let message = String::from_utf8_lossy(&output.stderr);
    assert_mentions(
        &message,
        &["`lcdctl setup`", "for the user `", "copy that file to /etc/lcdctl/config.toml"],
    );
    assert!(!message.contains('~'), "{message}");
}

#[test]
fn a_second_run_keeps_a_file_that_works_on_any_board() {
    for first in [
        "--backpack mcp23008",
        "--backpack mjkdz --size 20x4",
        "--model adafruit-plate",
        "--model aqm0802",
        "--model grove-lcd",
    ] {
        let lcd = Lcd::unconfigured();
        lcd.run(&format!("setup --yes {first}"));
        let text = lcd.text_of(FILE) + "[status]\ndwell = '9s'\n";
        lcd.configure(&text);
        lcd.run("setup --yes");
        assert_eq!(lcd.text_of(FILE), text, "{first}");
    }
}

#[test]
fn the_light_chip_that_was_found_is_recorded() {
    let lcd = Lcd::unconfigured();
    lcd.run("setup --yes --model grove-lcd");
    assert_mentions(&lcd.text_of(FILE), &["[backlight]", "address = 0x62"]);
}

#[test]
fn the_file_keeps_its_owner_and_mode_and_a_link_stays_one() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
    let lcd = Lcd::unconfigured();
    symlink("real.toml", lcd.path("link.toml")).unwrap();
    lcd.run("setup --yes --out link.toml");
    // Only root can give a file away. For other users it is the mode that is put to the test.
    let _ = chown(lcd.path("real.toml"), Some(1234), Some(4321));
    std::fs::set_permissions(lcd.path("real.toml"), PermissionsExt::from_mode(0o640)).unwrap();
    let access =
        |name: &str| lcd.path(name).metadata().map(|file| (file.uid(), file.gid(), file.mode())).unwrap();
    let before = access("real.toml");
    lcd.run("setup --yes --size 20x4 --out link.toml");
    assert_eq!([access("real.toml"), access("real.toml.bak")], [before; 2]);
    assert!(lcd.path("link.toml").is_symlink() && lcd.text_of("real.toml").contains("columns = 20"));
}

#[test]
fn a_new_size_keeps_every_line_of_the_former_wiring() {
    let wiring =
        ["rw = 11", "backlight = 12", "backlight_active_low = true", "data = [4, 5, 6, 13, 25, 24, 23, 18]"];
    let lcd = Lcd::sized(16, 2, &format!("[gpio]\nrs = 7\ne = 8\n{}", wiring.join("\n")));
    assert_mentions(&lcd.run("setup --yes --gpio --size 20x4"), &["20x4"]);
    assert_mentions(&lcd.text_of(FILE), &wiring);
}

#[test]
fn a_light_chip_that_cannot_be_identified_needs_a_persons_word() {
    // The simulated machine has what the former file describes: here, something at a UPS HAT's address.
    let former = "[display]\nmodel = 'dfrobot-lcd1602'\n[backlight]\ndriver = 'dfrobot-v2'";
    let lcd = Lcd::with_config(former);
    assert_mentions(&lcd.run("setup --yes --model dfrobot-lcd1602"), &["answers at 0x2D", "left alone"]);
    assert_mentions(&lcd.text_of(FILE), &["driver = \"none\""]);

    for (reply, written) in [("", "driver = \"none\""), ("yes", "address = 0x2d")] {
        let lcd = Lcd::with_config(former);
        let mut terminal = Terminal::run(&lcd, "lcdctl setup --model dfrobot-lcd1602");
        answer(
            &mut terminal,
            &[
                ("Change its display", "y"),
                ("Look for", ""),
                ("test pattern?", ""),
                ("Is it the light?", reply),
                ("glass show?", ""),
            ],
        );
        assert!(terminal.status().success());
        assert_mentions(&lcd.text_of(FILE), &[written]);
    }
}

/// What a user adds to a file, in an uneven hand.
const ADDITIONS: &str = "
# My pages.  Keep them!
[status]
dwell='4s'   # slow

[[status.page]]
rows = [
  '{hostname}',   # who
  \"\\u00b0C\",
]
[[input]]
name = 'Remote'

[[ panel.item ]]   # with spaces
label = \"Off\"
run = '''
echo [i2c] # no heading
'''
# The end
";

#[test]
fn another_size_address_or_backpack_keeps_every_page_key_item_and_comment() {
    let examples = repository("config").read_dir().unwrap().flatten();
    let texts = examples.filter_map(|entry| std::fs::read_to_string(entry.path()).ok());
    let examples = Vec::from_iter(texts.filter(|text| text.contains("\n[display]")));
    assert!(examples.len() >= 12);
    for example in examples {
        for (options, summary) in
            [("--size 8x2", "8x2"), ("--address 0x26", "at 0x26"), ("--backpack mjkdz", "on I2C")]
        {
            let old = format!("{example}{ADDITIONS}");
            let lcd = Lcd::with_config(&old);
            lcd.run(&format!("setup --yes {options}"));
            let new = lcd.text_of(FILE);
            let comments = Vec::from_iter(old.lines().filter(|line| line.starts_with('#')));
            assert_mentions(&new, &[&[ADDITIONS][..], &comments].concat());
            assert_mentions(&lcd.run("config check"), &[summary]);
            if options.starts_with("--size") {
                // A module's `model` stands for its size.
                let sizes = ["columns", "rows = 2", "rows = 4", "model"];
                let is_kept = |line: &&str| !sizes.iter().any(|start| line.starts_with(start));
                assert!(old.lines().filter(is_kept).eq(new.lines().filter(is_kept)), "{new}");
            }
        }
    }
}

#[test]
fn a_new_kind_of_wiring_replaces_the_old_table_and_line_ends_stay() {
    let old =
        format!("\u{feff}[display]\ncolumns = 16 # wide\nrows = 2\n{GPIO}[buttons]\nup = 5\n{ADDITIONS}");
    let lcd = Lcd::with_config(old.replace('\n', "\r\n"));
    lcd.run("setup --yes --address 0x27");
    let wiring = "[i2c]\nbus = \"/dev/i2c-1\"\naddress = 0x27\nbackpack = \"pcf8574\"\n";
    assert_eq!(lcd.text_of(FILE), old.replace(GPIO, wiring).replace('\n', "\r\n"));
}

const WIRED: &str = "[display]\ncolumns = 16\nrows = 2\n[i2c]\nbus = 3\naddress = 0x3f\nkhz = 100\n";

#[test]
fn it_says_what_it_replaces_of_a_file_that_it_cannot_parse() {
    let wired = WIRED.replace("16\nrows = 2", "20\nrows = 4\nrom = 'a02'");
    for (display, replaced, summary) in [
        ("not\na\nfile\nof\nours".to_owned(), "all but its pages", "20x4"),
        (format!("{wired}[backlight]\ntimeout = 30"), "all but its pages", "20x4"),
        (wired.replace("rom", "rum"), "[display] and the wiring.", "20x4"),
        (wired.replace("khz", "kzh"), "the wiring.", "20x4, ROM a02"),
        (wired.replace("100", "fast"), "line 8 with a comment.", "20x4, ROM a02"),
        (
            wired.replace("i2c]", "gpio]\nnumbering = board"),
            "line 6 with a comment, and the wiring.",
            "20x4, ROM a02",
        ),
    ] {
        let old = display + ADDITIONS;
        let lcd = Lcd::with_config(&old);
        let said = lcd.run("setup --yes --address 0x27 --size 20x4");
        assert_mentions(&said, &[&format!("cannot be parsed, so this replaces {replaced}")]);
        assert_mentions(&lcd.run("config check"), &[summary]);
        assert_mentions(&lcd.text_of(FILE), &[&ADDITIONS[ADDITIONS.find("[status]").unwrap()..]]);
        assert_eq!(lcd.text_of(&format!("{FILE}.bak")), old);
    }
}

#[test]
fn a_slip_costs_neither_its_table_nor_the_wiring() {
    for slip in ["[announce]\nboot = 'x\n", "[[panel.item]]\nlabel=B\n", "[[status.page]]\nurgnet = true\n"] {
        let old = format!("{WIRED}{slip}{ADDITIONS}");
        let lcd = Lcd::with_config(&old);
        assert_mentions(&lcd.stderr(&["setup", "--yes", "--size", "20x2"], 0), &["warning"]);
        assert_eq!(lcd.text_of(FILE), old.replace("= 16", "= 20"));
    }
    let lcd = Lcd::with_config(WIRED.replace("16", "99"));
    lcd.run("setup --yes --size 16x2");
    assert_eq!(lcd.text_of(FILE), WIRED);
    for old in [WIRED.replace("columns", "colums"), format!("{WIRED}[backlight]\ntimeout = 30")] {
        let lcd = Lcd::with_config(&old);
        for option in ["--size=20x4", "--address=0x27"] {
            assert_mentions(&lcd.stderr(&["setup", "--yes", option], 2), &["config.toml:"]);
        }
        assert_eq!(lcd.text_of(FILE), old);
    }
    let lcd = Lcd::with_config(WIRED.replace("16", "8").replace("khz", "kzh"));
    assert_mentions(&lcd.run("setup --yes --address 0x27"), &["replaces the wiring.", "8x2"]);
}

#[test]
fn another_address_or_model_keeps_the_settings_that_still_fit() {
    for (old, options, kept) in [
        (WIRED, "--address 0x27", "bus = 3\naddress = 0x27\nkhz = 100"),
        (WIRED, "--backpack mjkdz", "bus = 3\naddress = 0x3f\nkhz = 100"),
        (WIRED, "--model grove-lcd", "khz = 100"),
        ("[display]\nmodel = 'adafruit-plate'", "--address 0x21", "model = 'adafruit-plate'"),
        ("[display]\nmodel = 'aqm1602'\nvolts = 5", "--model aqm0802", "volts = 5"),
        (&WIRED.replace("rows", "rom = 'a02'\nrows"), "--model cs1604a", "rom = 'a02'"),
    ] {
        let lcd = Lcd::with_config(old);
        lcd.run(&format!("setup --yes {options}"));
        assert_mentions(&lcd.text_of(FILE), &[kept]);
        assert_ne!(lcd.text_of(FILE), old);
    }
}
