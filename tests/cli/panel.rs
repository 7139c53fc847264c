//! `panel`: its menu, its questions and its actions.

use rustix::process::{Pid, Signal, kill_process, test_kill_process};

use crate::support::*;

pub const POWER: &str = "
[[panel.item]]
label = 'Hello'
run = 'echo hello >>ran'
[[panel.item]]
label = 'Power/Shut down'
confirm = 'Shut down?'
button = 'left'
run = 'echo off >>ran'
[[panel.item]]
button = 'm'
run = 'echo marker >>ran'
";

/// A command that notes its start in the file `ran`, and then polls until the file `go` is there or the test has ended.
pub const SLOW: &str = "echo started >>ran; while [ -e ran ] && [ ! -e go ]; do sleep 0.05; done";

fn configure(lcd: &Lcd, panel: &str) {
    lcd.configure(format!("[display]\ncolumns = 16\nrows = 2\nrefresh = 'never'\n{panel}"));
}

/// A display that shows `Page`, and the panel with these tables, whose pictures are recorded.
pub fn start(panel: &str) -> (Lcd, Running) {
    let lcd = Lcd::unconfigured();
    configure(&lcd, panel);
    lcd.run("print --row 1 Page");
    let running = start_panel(&lcd);
    (lcd, running)
}

/// Starts the panel, and waits until it listens.
pub fn start_panel(lcd: &Lcd) -> Running {
    let mut command = lcd.command(&["panel"]);
    command.env("PATH", lcd.search_path());
    let before = lcd.listeners();
    let running = lcd.record_command(command);
    eventually("the panel listens", || {
        lcd.listeners().iter().any(|pipe| pipe.ends_with("-naming") && !before.contains(pipe))
            && !lcd.top_rows().is_empty()
    });
    running
}

/// An item on the key `key`.
pub fn on_key(key: &str, command: &str) -> String {
    format!("[[panel.item]]\nbutton = '{key}'\nrun = '''{command}'''\n")
}

pub fn await_ran(lcd: &Lcd, ran: &str) {
    eventually(&format!("{ran:?} has run"), || lcd.text_of("ran") == ran);
}

/// Asserts that just `ran` has run. An action that was started before the marker's would be noted by then.
pub fn assert_ran(lcd: &Lcd, ran: &str) {
    lcd.await_row(1, "Page");
    eventually("no dialog listens", || lcd.listeners().iter().all(|pipe| !pipe.ends_with("-dialog")));
    lcd.press("m");
    eventually("the marker has run", || lcd.text_of("ran").contains("marker"));
    eventually("no action runs", || lcd.state_files().iter().all(|name| !name.contains(".action-")));
    assert_eq!(lcd.text_of("ran").replace("marker\n", ""), ran);
}

fn open_the_submenu(lcd: &Lcd) {
    lcd.press("select");
    lcd.await_rows(&[">Hello", " Power >"]);
    lcd.press("down select");
    lcd.await_rows(&[">Shut down", ""]);
}

pub fn reload(lcd: &Lcd, panel: &Running, logged: &str) {
    let before = lcd.text_of("log").matches(logged).count();
    panel.signal(Signal::HUP);
    eventually("it has reloaded", || lcd.text_of("log").matches(logged).count() > before);
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn the_menu_leads_to_its_question_with_nothing_between_and_yes_runs_the_item_once() {
    let (lcd, mut panel) = start(POWER);
    open_the_submenu(&lcd);
    lcd.press("select");
    lcd.await_glass(&["Shut down?", ">No  Yes"]);
    lcd.press("down select");
    assert_ran(&lcd, "off\n");
    let mut shown = lcd.top_rows();
    shown.dedup();
    shown.retain(|row| row != " Hello");
    assert_eq!(shown, ["Page", ">Hello", ">Shut down", "Shut down?", "Page"]);
    assert_eq!(panel.stop(Signal::TERM).code(), Some(0));
    assert_eq!((lcd.text_of("log"), lcd.transient_files()), (String::new(), Vec::new()));
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn no_and_leaving_and_a_time_out_run_nothing() {
    for (timeout, presses) in
        [("1m", "select"), ("1m", "down left"), ("1m", "down up select"), ("1s", "down")]
    {
        let (lcd, _panel) = start(&format!("[panel]\ntimeout = '{timeout}'\n{POWER}"));
        lcd.press("left");
        lcd.await_top_rows(&["Shut down?"]);
        lcd.press(presses);
        assert_ran(&lcd, "");
    }
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn no_press_from_before_the_question_answers_it() {
    let (lcd, panel) = start(POWER);
    open_the_submenu(&lcd);
    lcd.freeze(&panel);
    // These are more than the panel reads at once, so some are still in the menu's pipe when the question shows.
    lcd.press("select");
    let pipe = lcd.listeners().into_iter().find(|name| name.ends_with("-dialog")).unwrap();
    let mut pipe =
        std::fs::File::options().read(true).write(true).open(lcd.path("state").join(pipe)).unwrap();
    lcd.press("down select");
    let mut presses = [0; 256];
    within_the_limit("the copying of the presses", move || {
        let length = std::io::Read::read(&mut pipe, &mut presses)?;
        std::io::Write::write_all(&mut pipe, &presses[..length].repeat(500))
    })
    .unwrap();
    panel.signal(Signal::CONT);
    lcd.await_glass(&["Shut down?", ">No  Yes"]);
    lcd.press("select");
    lcd.await_row(1, "Page");

    // The same holds when the item's own button has chosen it.
    lcd.freeze(&panel);
    lcd.press("left down select");
    panel.signal(Signal::CONT);
    lcd.await_glass(&["Shut down?", ">No  Yes"]);
    lcd.press("select");
    assert_ran(&lcd, "");
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn a_held_button_chooses_once_and_does_not_move_to_yes() {
    let (lcd, _panel) = start(&POWER.replace("'left'", "'down'"));
    lcd.run("press down --for 700ms");
    lcd.await_glass(&["Shut down?", ">No  Yes"]);
    lcd.press("select");
    assert_ran(&lcd, "");
    let (lcd, _panel) = start(&(on_key("h", "echo held >>ran") + POWER));
    lcd.run("press h --for 700ms");
    assert_ran(&lcd, "held\n");
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn a_dialog_over_the_question_takes_the_presses_and_a_killed_panel_leaves_no_question() {
    let (lcd, mut panel) = start(POWER);
    lcd.press("left");
    lcd.await_glass(&["Shut down?", ">No  Yes"]);
    let mut other = lcd.listen(&["confirm", "Other?"], b"", "out");
    lcd.press("down select");
    assert_eq!(other.code(), Some(0));
    lcd.await_rows(&["Shut down?", ">No  Yes"]);
    lcd.press("down");
    lcd.await_row(2, " No >Yes");
    panel.stop(Signal::KILL);
    lcd.await_glass(&["Page", ""]);
    let _panel = start_panel(&lcd);
    lcd.press("select");
    lcd.await_row(1, ">Hello");
    lcd.press("left");
    assert_ran(&lcd, "");
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn what_runs_is_what_the_person_saw_whatever_a_reload_has_changed() {
    let (lcd, panel) = start(POWER);
    open_the_submenu(&lcd);
    let other = "[[panel.item]]\nlabel = 'Wipe'\nrun = 'echo wiped >>ran'\n";
    configure(&lcd, &format!("{other}{other}{}", on_key("m", "echo marker >>ran")));
    reload(&lcd, &panel, "reloaded");
    lcd.press("select");
    lcd.await_row(1, "Shut down?");
    reload(&lcd, &panel, "reloaded");
    lcd.press("down select");
    assert_ran(&lcd, "off\n");
    lcd.press("select");
    lcd.await_row(1, ">Wipe");
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn the_panel_takes_only_its_own_keys_and_a_reload_changes_them() {
    let (lcd, panel) = start(&on_key("up", "echo up >>ran"));
    let _others = lcd.listen(&["buttons"], b"", "out");
    lcd.press("up select down");
    await_ran(&lcd, "up\n");
    configure(&lcd, &on_key("down", "echo down >>ran"));
    reload(&lcd, &panel, "reloaded");
    lcd.press("down up");
    await_ran(&lcd, "up\ndown\n");
    eventually("the others have theirs", || lcd.text_of("out") == "select\ndown\nup\n");
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn the_glass_shows_the_last_line_as_text_and_a_failure_with_its_label() {
    let cases: [(&str, &[&str]); 8] = [
        (r"printf 'one\n\033[31m{x} $(id) \\1\033[0m\n\n'; echo noise >&2", &["{x} $(id) \\1", ""]),
        (r"printf '10%%\r99%% of the work is done'", &["99% of the work", "is done"]),
        (r"yes | head -c 3000000; head -c 300000 /dev/urandom; printf '\nend\n'", &["end", ""]),
        ("echo out; echo first >&2; echo 'no disk' >&2; exit 3", &["Job failed", "no disk"]),
        ("echo only output; false", &["Job failed", "only output"]),
        ("exit 7", &["Job failed", "exit status: 7"]),
        ("echo gone >&2; exit 4", &["Job failed", "gone"]),
        ("echo bye >&2; kill 0", &["Job failed", "bye"]),
    ];
    for (command, rows) in cases {
        let (lcd, _panel) = start(&(on_key("j", command) + "label = 'Job'"));
        lcd.press("j");
        lcd.await_top_rows(&rows[..1]);
        assert_mentions(&lcd.text_of("pictures"), &[&format!("│{:16}│\n│{:16}│", rows[0], rows[1])]);
        let log = lcd.text_of("log");
        if rows[0] == "Job failed" {
            assert_mentions(&log, &["error: `Job` failed with ", rows[1]]);
        } else {
            assert_eq!(log, "");
        }
    }
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn output_waits_for_a_dialog_and_goes_by_itself() {
    let slow = on_key("s", &format!("{SLOW}; echo finished"));
    let (lcd, _panel) = start(&(slow + POWER));
    lcd.press("s");
    await_ran(&lcd, "started\n");
    lcd.press("select");
    lcd.await_row(1, ">Hello");
    lcd.write("go", "");
    eventually("the action has ended", || lcd.state_files().iter().all(|name| !name.contains(".action-")));
    // Output shows for 3 s by the panel's own clock. This sleep keeps the menu open for longer than that, to show that
    // the output's time does not run out under a dialog.
    std::thread::sleep(std::time::Duration::from_secs(4));
    lcd.press("left");
    lcd.await_top_rows(&[">Hello", "finished", "Page"]);
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn output_hides_no_failure_which_goes_by_itself() {
    let (lcd, _panel) = start(&(on_key("s", &format!("{SLOW}; echo finished")) + &on_key("f", "false")));
    lcd.press("s f");
    lcd.await_top_rows(&["f failed"]);
    lcd.write("go", "");
    // A failure shows for 8 s by the panel's own clock, and the output must stay away for all of that time.
    lcd.await_top_rows(&["f failed", "Page"]);
    let shown = lcd.top_rows();
    assert_eq!(shown[shown.len() - 2..], ["f failed", "Page"]);
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn choices_of_one_item_run_in_turn_and_hold_up_no_other() {
    let (lcd, _panel) =
        start(&(on_key("s", &format!("{SLOW}; echo ended >>ran")) + &on_key("o", "echo other >>ran")));
    lcd.press("s s s");
    await_ran(&lcd, "started\n");
    lcd.press("o");
    await_ran(&lcd, "started\nother\n");
    lcd.write("go", "");
    await_ran(&lcd, "started\nother\nended\nstarted\nended\nstarted\nended\n");
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn a_choice_that_has_waited_too_long_is_dropped_and_the_glass_says_so() {
    // This takes 10 s, since the subject is the panel's fixed limit, which it measures by its own clock.
    let (lcd, _panel) = start(&(on_key("s", SLOW) + POWER));
    lcd.press("s s");
    lcd.await_top_rows(&["s dropped"]);
    assert_mentions(&lcd.text_of("log"), &["`s` is still running"]);
    lcd.write("go", "");
    lcd.press("m");
    assert_ran(&lcd, "started\n");
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn an_action_outlives_a_reload_and_the_panel_and_a_new_panel_waits_its_turn() {
    for signal in [Signal::TERM, Signal::KILL] {
        let command = format!("{SLOW}; seq 100000 && seq 100000 >&2 && echo ended >>ran; false");
        let (lcd, mut panel) = start(&(on_key("s", &command) + &on_key("o", "echo other >>ran")));
        lcd.press("s");
        await_ran(&lcd, "started\n");
        reload(&lcd, &panel, "reloaded");
        panel.stop(signal);
        let _panel = start_panel(&lcd);
        lcd.press("s o");
        await_ran(&lcd, "started\nother\n");
        lcd.write("go", "");
        await_ran(&lcd, "started\nother\nended\nstarted\nended\n");
        eventually("both are logged", || lcd.text_of("log").matches("`s` failed").count() == 2);
    }
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn a_child_that_is_left_behind_runs_on_and_holds_nothing_up() {
    let child = format!("({SLOW}; seq 100000 && echo alive >>ran) & echo playing");
    let (lcd, _panel) = start(&on_key("p", &child));
    lcd.press("p");
    lcd.await_top_rows(&["playing"]);
    lcd.press("p");
    await_ran(&lcd, "started\nstarted\n");
    lcd.write("go", "");
    await_ran(&lcd, "started\nstarted\nalive\nalive\n");
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn an_endless_flood_holds_up_neither_the_menu_nor_another_item() {
    let (lcd, _panel) = start(&(on_key("y", "echo $$ >pid; exec timeout 60 yes") + POWER));
    lcd.press("y");
    eventually("it floods", || lcd.text_of("pid").ends_with('\n'));
    lcd.press("select");
    lcd.await_row(1, ">Hello");
    lcd.press("select");
    await_ran(&lcd, "hello\n");
    let flood = Pid::from_raw(lcd.text_of("pid").trim().parse().unwrap()).unwrap();
    assert!(test_kill_process(flood).is_ok());
    kill_process(flood, Signal::TERM).unwrap();
    lcd.await_top_rows(&["y failed"]);
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn an_actions_own_calls_reach_the_same_display_and_leaving_its_dialog_is_no_failure() {
    let lcd = Lcd::unconfigured();
    let ask =
        "cd /; n=$(lcdctl number --title \"$LCDCTL_ACTION\" --default 5) && lcdctl print --row 2 \"Set $n\"";
    let items = on_key("n", ask) + "label = 'Level'\n" + &on_key("m", "echo marker >>ran");
    lcd.write("own.toml", format!("[display]\ncolumns = 12\nrows = 2\n{items}"));
    let mut command = lcd.command(&["--sim", "--config", "own.toml", "panel"]);
    command.env("PATH", lcd.search_path()).env_remove("LCDCTL_SIM");
    let _panel = lcd.record_command(command);
    lcd.await_top_rows(&[""]);
    lcd.configure("[display]\ncolumns = 12\nrows = 2");
    for (presses, rows) in [("left", ["", ""]), ("select", ["", "Set 6"])] {
        lcd.press("n");
        lcd.await_row(1, "Level      5");
        lcd.press("up");
        eventually("the panel draws it", || lcd.top_rows().last().is_some_and(|row| row == "Level      6"));
        lcd.press(presses);
        lcd.await_rows(&rows);
    }
    eventually("no action runs", || lcd.state_files().iter().all(|name| !name.contains(".action-")));
    lcd.press("m");
    await_ran(&lcd, "marker\n");
    assert_eq!((lcd.rows(), lcd.text_of("log")), (vec![String::new(), "Set 6".to_owned()], String::new()));
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn a_second_panel_is_refused_so_that_no_press_acts_twice() {
    let (lcd, _panel) = start(POWER);
    assert_mentions(&lcd.stderr(&["panel"], 2), &["another `lcdctl panel` is running"]);
    assert_ran(&lcd, "");
}
