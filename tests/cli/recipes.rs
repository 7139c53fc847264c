//! The manual's appliances that have controls, as they are written there.

use crate::documentation::{block_under, end_script, newcomers_machine, start_script};
use crate::panel::start_panel;
use crate::support::*;

/// The block under `heading`, which may have this many lines that are not blank.
fn recipe(heading: &str, language: &str, most_lines: usize) -> String {
    let block = block_under(heading, language);
    assert!(block.lines().filter(|line| !line.is_empty()).count() <= most_lines, "{block}");
    block
}

/// A machine with these further `tables`, whose files in `/run` and `/var/lib` are in its own folder instead.
fn machine_with(tables: &str) -> Lcd {
    let lcd = newcomers_machine();
    let here = lcd.path("").display().to_string();
    lcd.configure(lcd.text_of("lcd.toml") + &tables.replace("/var/lib/", &here).replace("/run/", &here));
    lcd
}

fn await_typing(lcd: &Lcd) {
    eventually("it takes the keys", || lcd.listeners().iter().any(|name| name.ends_with("-typing")));
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn the_home_server_shows_each_state_as_it_changes() {
    let lcd = machine_with(&recipe("### A home server", "toml", 15));
    lcd.install(
        "systemctl",
        "case $1 in start) touch on ;; stop) rm on ;; -q) [ -e on ] ;; *) [ -e on ] && echo active || ! echo inactive ;; esac",
    );
    let _panel = start_panel(&lcd);
    lcd.press("select");
    lcd.await_rows(&[">Samba  inactive", " Heat to      20"]);
    lcd.press("select");
    lcd.await_row(1, ">Samba    active");
    lcd.press("down select");
    lcd.await_row(1, "Heating       20");
    lcd.press("up select");
    lcd.await_glass(&[" Samba    active", ">Heat to      21"]);
    lcd.press("select");
    lcd.await_row(1, "Heating       21");
    lcd.press("up left");
    lcd.await_glass(&[" Samba    active", ">Heat to      21"]);
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn one_button_switches_the_light_or_shuts_down_and_never_both() {
    let lcd = machine_with(&recipe("### One button", "toml", 8));
    lcd.install("systemctl", "echo \"$*\" >>asked");
    let _panel = start_panel(&lcd);
    lcd.press("select");
    eventually("it is dark", || lcd.run("backlight") == "off\n");
    lcd.run("press select --for 1200ms");
    eventually("it powers off", || !lcd.text_of("asked").is_empty());
    assert_eq!(lcd.run("backlight"), "off\n");
    lcd.press("select");
    eventually("it is lit", || lcd.run("backlight") == "on\n");
    assert_eq!(lcd.text_of("asked"), "poweroff\n");
}

#[test]
fn the_door_opens_only_for_its_pin_with_or_without_a_further_key() {
    let (lcd, script) = (newcomers_machine(), recipe("### A door's PIN", "sh", 6));
    let door = start_script(&lcd, &script);
    await_typing(&lcd);
    for (keys, answer, opened) in
        [("4 7 1 2 select", "Wrong PIN: wait", ""), ("4 7 1 1", "Welcome", "opened\n")]
    {
        lcd.press(keys);
        lcd.await_row(1, answer);
        assert_eq!(lcd.text_of("door"), opened);
        // The script throws away what comes within 3 s of a try.
        std::thread::sleep(std::time::Duration::from_millis(if opened.is_empty() { 4500 } else { 0 }));
    }
    end_script(door);
    lcd.write(".door-pin", "\n");
    assert_eq!(start_script(&lcd, &script).code(), Some(1));
}

#[test]
fn the_scanner_gives_two_hundred_whole_codes() {
    let lcd = newcomers_machine();
    let scanner = start_script(&lcd, &recipe("### A barcode scanner", "sh", 3));
    await_typing(&lcd);
    lcd.press("1 2 3 select");
    let codes = Vec::from_iter((0..200_u64).map(|number| (4_006_381_333_931 + number * 7919).to_string()));
    // A call of `press` for each key would take too long, so the keys go straight into the pipe.
    let pipe = lcd.path("state").join(&lcd.listeners()[0]);
    for code in &codes {
        let keys = code.chars().map(String::from).chain(["select".to_owned()]);
        std::fs::write(&pipe, keys.map(|key| piped_event(&key, "Press".into())).collect::<String>()).unwrap();
    }
    lcd.await_row(1, &codes[199]);
    assert_eq!(lcd.text_of("scans.txt"), codes.join("\n") + "\n");
    end_script(scanner);
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn the_kitchen_timer_counts_down_flashes_and_buzzes() {
    let lcd = machine_with(&recipe("### A kitchen timer", "toml", 17));
    let buzzer = start_script(&lcd, &recipe("### A kitchen timer", "sh", 3));
    let (_status, _panel) = (lcd.start(&["status"]), start_panel(&lcd));
    lcd.await_row(1, "Timer --");
    eventually("it is silent", || lcd.text_of("buzzed") == "off\n");
    lcd.press("select");
    lcd.await_row(1, "Minutes        1");
    lcd.press("up select");
    eventually("it counts down", || lcd.rows()[0].starts_with("Timer 1:"));
    lcd.write("kitchen-timer", "1000000000");
    lcd.await_row(1, "Time is up!");
    eventually("it buzzes", || lcd.text_of("buzzed") == "off\non\n");
    eventually("it flashes", || lcd.json()["backlight"] == 0);
    lcd.press("left");
    lcd.await_row(1, "Timer --");
    eventually("it is silent again", || lcd.text_of("buzzed") == "off\non\noff\n");
    end_script(buzzer);
}
