//! The command line itself.

use crate::support::*;

#[test]
fn bad_arguments_exit_2_before_a_pin_moves() {
    let lcd = Lcd::new();
    for (arguments, phrase) in [
        ("print --row 5 x", "no row 5"),
        ("print --row 0 x", "counting from 1"),
        ("print --row -1 x", "'-1'"),
        ("print --col 17 x", "no column 17"),
        ("print --width 0 x", "counting from 1"),
        ("print --align middle x", "center"),
        (r"print -e a\q", r"`\q`"),
        (r"print -e \x4", r"`\x4`"),
        (r"print -e \x+4", r"`\x+4`"),
        ("print --for soon x", "10s"),
        ("position 1", "COL"),
        ("position", "required"),
        ("position 1 17", "no column 17"),
        ("define-char 8 heart", "0 to 7"),
        ("define-char heart", "slot first"),
        ("clear --row 9", "no row 9"),
        ("backlight 101%", "0% to 100%"),
        ("backlight dim", "toggle"),
        ("bar NaN --row 1", "42.5"),
        ("bar 1 --row 1 --max 0", "above 0"),
        ("big abc", "no big 'a'"),
        ("big 1 --row 4", "two rows tall"),
        ("follow --rows 3-2", "2-4"),
        ("follow --rows 3-5", "no row 5"),
        ("marquee --row 1 --step 0s x", "1ms"),
        ("show --png absent/glass.png", "cannot write"),
        ("prnit x", "print"),
    ] {
        assert_mentions(&lcd.stderr(&arguments.split(' ').collect::<Vec<_>>(), 2), &[phrase]);
    }
    assert!(!lcd.path("state").exists());
}

#[test]
fn messages_never_pass_the_users_escapes_to_the_terminal() {
    let lcd = Lcd::new();
    lcd.write("bad.toml", "[display]\n'\x1b[2J' = 1");
    for arguments in [
        &["backlight", "\x1b[2J"][..],
        &["-c", "\x1b[2J", "show"],
        &["-c", "bad.toml", "show"],
        &["define-char", "0", "1 1 1 1 1 1 \x1b"],
    ] {
        assert!(!lcd.stderr(arguments, 2).contains('\x1b'), "{arguments:?}");
    }
}

#[test]
fn the_simulator_needs_no_configuration_and_quiet_draws_nothing() {
    let lcd = Lcd::unconfigured();
    let call = |arguments: &[&str]| {
        lcd.command(arguments).env_remove("LCDCTL_SIM").env("LCDCTL_CONFIG", "").collected()
    };
    assert_eq!(call(&["-q", "--sim", "print", "one"]).stdout, b"");
    let glass = "╭────────────────╮\n│one             │\n│                │\n│two             │\n│                │\n╰────────────────╯\n";
    assert_eq!(String::from_utf8_lossy(&call(&["print", "--row", "3", "two", "--sim"]).stdout), glass);
}

#[test]
fn a_full_or_closed_output_is_no_panic() {
    let lcd = Lcd::new();
    let full = || std::fs::File::create("/dev/full").unwrap();
    for arguments in [&["show"][..], &["completions", "bash"], &["-vv", "print", "x"], &["--help"]] {
        assert_eq!(
            lcd.command(arguments).stdout(full()).stderr(full()).exit_code(),
            Some(1),
            "{arguments:?}"
        );
    }
}

#[test]
fn completions_and_manual_pages_cover_the_commands() {
    let lcd = Lcd::new();
    for shell in ["bash", "zsh", "fish"] {
        assert_mentions(
            &lcd.run(&format!("completions {shell}")),
            &["define-char", "align", "thermometer", "magenta", "grove-lcd", "select"],
        );
    }
    assert_mentions(
        &lcd.run("man"),
        &[
            ".TH lcdctl 1",
            r"lcdctl\-print(1)",
            "FILES",
            "/etc/lcdctl/config.toml",
            "LCDCTL_SIM",
            "EXIT STATUS",
            "locked for 5 s",
        ],
    );
    lcd.run("man --out pages");
    assert_eq!(lcd.text_of("pages/lcdctl-print.1"), lcd.run("man print"));
    assert_mentions(&lcd.text_of("pages/lcdctl-config-check.1"), &[".SH EXAMPLES"]);
}
