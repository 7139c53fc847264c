//! `input`: typing, picking with buttons or a knob, and keeping a secret.

use rustix::process::Signal;

use crate::support::*;
use crate::terminal::Terminal;

const PASSWORD: &str = "Tr0ub4dor&3x";

/// The status and the output of `input` with these options, after these presses.
fn entered(options: &str, presses: &str) -> (Option<i32>, String) {
    let lcd = Lcd::sized(16, 2, "");
    let mut input = lcd.listen(&Vec::from_iter(format!("input {options}").split_whitespace()), b"", "out");
    lcd.press(presses);
    (input.code(), lcd.text_of("out"))
}

#[test]
fn keys_type_erase_and_finish() {
    for (options, presses, printed) in [
        ("", "h i space ż - select", Some("hi ż-\n")),
        ("", "select", Some("\n")),
        ("--default ab", "left c select", Some("ac\n")),
        ("--digits --length 3", "1 a ٣ 2 3 4 select", Some("123\n")),
        ("--default a", "left left", None),
        ("--default a", "down left select", Some("a\n")),
        ("", "down x select", Some("x\n")),
        ("--digits", "down down select right up up up up select select", Some("19\n")),
        ("", "down up select", None),
        ("--length 1", "a down select", Some("a\n")),
        ("--length 1", "a down down select b select", Some("b\n")),
    ] {
        let wanted = (Some(if printed.is_some() { 0 } else { 4 }), printed.unwrap_or_default().to_owned());
        assert_eq!(entered(options, presses), wanted, "{options}: {presses}");
    }
}

#[test]
fn the_glass_shows_the_title_the_end_of_the_text_and_the_pick() {
    let lcd = Lcd::sized(8, 2, "");
    lcd.run("print --row 2 below");
    let mut input = lcd.listen(&["input", "--title", "Name", "--length", "9"], b"", "out");
    for (presses, row) in [
        ("a space", "a _"),
        ("down down", "a [b]"),
        ("right", "a [B]"),
        ("select 4 5 6 7 8", "←B45678_"),
        ("9", "←B456789"),
        ("up", "←789[OK]"),
    ] {
        lcd.press(presses);
        lcd.await_rows(&["Name", row]);
    }
    input.stop(Signal::TERM);
    lcd.await_glass(&["", "below"]);
    assert_eq!(lcd.stderr(&["input", "--default", "a", "--timeout", "20ms"], 4), "");

    let one_row = Lcd::sized(8, 1, "");
    let _input = one_row.listen(&["input", "--title", "PIN", "--mask", "--default", "12"], b"", "out");
    one_row.await_glass(&["**_"]);
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn a_killed_input_leaves_the_glass() {
    let lcd = Lcd::sized(8, 2, "");
    lcd.run("print --row 2 below");
    let mut input = lcd.listen(&["input", "--title", "Name"], b"", "out");
    lcd.press("a");
    lcd.await_rows(&["Name", "a_"]);
    input.stop(Signal::KILL);
    lcd.await_glass(&["", "below"]);
}

/// The presses of someone who goes to each character's group with `right`, and then straight to it.
fn presses_for(text: &str) -> Vec<&'static str> {
    let signs: String = (' '..='~').filter(|c| !c.is_ascii_alphanumeric()).collect();
    let groups = ["abcdefghijklmnopqrstuvwxyz", "ABCDEFGHIJKLMNOPQRSTUVWXYZ", "0123456789", &signs];
    let (mut presses, mut group, mut places) = (Vec::new(), 0, [0_usize; 3]);
    for character in text.chars() {
        let wanted = groups.iter().position(|group| group.contains(character)).unwrap();
        let jumps = (wanted + 4 - group) % 4;
        presses.extend(if jumps == 0 { vec!["down"] } else { vec!["right"; jumps] });
        let to = groups[wanted].find(character).unwrap();
        let from = std::mem::replace(&mut places[wanted.saturating_sub(1)], to);
        presses.extend(vec![if to > from { "down" } else { "up" }; to.abs_diff(from)]);
        presses.push("select");
        group = wanted;
    }
    presses.push("select");
    presses
}

#[test]
fn five_buttons_enter_a_masked_password_in_few_presses_and_leave_no_trace_of_it() {
    let presses = presses_for(PASSWORD);
    assert!(presses.len() <= 150, "{}", presses.len());
    let lcd = Lcd::sized(16, 2, "");
    let mut shell = lcd.program("sh");
    shell.args(["-c", "exec lcdctl -vvv input --mask >out"]).env("PATH", lcd.search_path());
    let mut input = lcd.launch(shell);
    eventually("it listens", || !lcd.listeners().is_empty());
    lcd.press(&presses[..presses.len() - 1].join(" "));
    lcd.await_glass(&["************_", ""]);
    assert!(!lcd.text_of("state/sim-e8.json").contains("Tr0"));
    lcd.press("select");
    assert_eq!((input.code(), lcd.text_of("out")), (Some(0), format!("{PASSWORD}\n")));
    assert_eq!(lcd.transient_files(), [""; 0]);
    assert!(lcd.codes(0, 128).iter().all(|&code| code == b' '));
    assert!(
        lcd.text_of("log").lines().all(|line| line.starts_with("debug: sim-e8: ")),
        "{}",
        lcd.text_of("log")
    );
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn a_knob_and_its_switch_reach_all_of_ascii_and_can_erase() {
    let lcd = Lcd::sized(16, 2, "[buttons]\nselect = 16\nencoder = [17, 27]");
    let mut input = lcd.listen(&["input"], b"", "out");
    // These are the events of the knob's clicks and of its switch, since a process for each would be slow.
    let events = [("up", "Click"), ("down", "Click"), ("select", "Press")]
        .map(|(key, motion)| piped_event(key, motion.into()));
    let [back, on, push] = events.each_ref().map(String::as_bytes);
    let each_character = [vec![on, push], [on, on, push].repeat(94)].concat();
    let erase_one_and_finish = [on, on, on, push, back, back, push];
    let pipe =
        std::fs::File::options().read(true).write(true).open(lcd.path("state").join(&lcd.listeners()[0]));
    write_to_pipe(pipe.unwrap(), &[each_character.concat(), erase_one_and_finish.concat()].concat());
    assert_eq!(input.code(), Some(0));
    let mut characters: Vec<char> = lcd.text_of("out").trim_end_matches('\n').chars().collect();
    characters.sort_unstable();
    assert_eq!(characters, Vec::from_iter(' '..'~'));
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "qemu-user lacks TCGETS2, which the keyboard needs")]
fn on_a_terminal_what_is_typed_is_keys() {
    let lcd = Lcd::sized(16, 2, "");
    let mut terminal = Terminal::run(&lcd, "echo \"<$(lcdctl input --title Name)>\"");
    assert!(terminal.expect("Name").send("Zo\te\x7fë ~\x1b[B\r\r").expect("<Zoë ~a>").is_cooked());
}

#[test]
fn a_bad_option_is_refused_without_quoting_the_text() {
    for (options, phrase) in [
        (&["--length", "0"][..], "from 1 to 256"),
        (&["--length", "257"], "from 1 to 256"),
        (&["--length", "3", "--default", "secret"], "has 6 characters"),
        (&["--digits", "--default", "secret"], "more than digits"),
        (&["--default", "secret\n"], "line break"),
    ] {
        let lcd = Lcd::new();
        let message = lcd.stderr(&[&["input", "--mask"], options].concat(), 2);
        assert!(message.contains(phrase) && !message.contains("secret"), "{message}");
        assert_eq!(lcd.state_files(), [""; 0]);
    }
}
