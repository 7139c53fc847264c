//! Covers, flashes of light and dialogs, judged by the simulated glass.

use std::io::Read;
use std::os::unix::process::CommandExt;
use std::process::Stdio;

use fastrand::Rng;
use rustix::process::Signal;

use crate::support::*;
use crate::terminal::Terminal;

/// Removes all of lcdctl's own files, and leaves the simulated module.
fn empty_the_folder(lcd: &Lcd) {
    let _lock = lcd.lock();
    for name in lcd.state_files().iter().filter(|name| !name.ends_with(".module")) {
        let _ = std::fs::remove_file(lcd.path("state").join(name));
    }
}

#[test]
fn a_dialog_stays_above_a_later_cover() {
    let lcd = Lcd::sized(8, 2, "");
    let mut question = lcd.listen(&["confirm", "Wipe?"], b"", "out");
    let _bell = lcd.start(&["print", "--clear", "--for", "1h", "Bell"]);
    eventually("the cover is there", || {
        lcd.transient_files().iter().filter(|name| name.contains("cover")).count() == 2
    });
    lcd.press("down");
    lcd.await_glass(&["Wipe?", " No >Yes"]);
    lcd.press("select");
    assert_eq!((question.code(), lcd.glass()), (Some(0), vec!["Bell".to_owned(), String::new()]));
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn a_stopped_dialog_whose_time_is_up_leaves_the_glass_and_takes_no_presses() {
    let lcd = Lcd::sized(8, 2, "");
    lcd.run("print under");
    // On a busy machine it may end before it can be stopped, so each try gives it longer.
    let open_and_freeze = |seconds: &str| {
        let mut question = lcd.start(&["confirm", "--timeout", seconds, "Wipe?"]);
        let mut lock = None;
        eventually("it listens, or has ended", || {
            let taken = lcd.lock();
            if !lcd.listeners().is_empty() {
                lock = Some(taken);
            }
            lock.is_some() || question.0.try_wait().unwrap().is_some()
        });
        let _lock = lock?;
        question.signal(Signal::STOP);
        eventually("it has stopped", || question.is_stopped());
        Some(question)
    };
    let mut question = ["1", "4", "16"].into_iter().find_map(open_and_freeze).unwrap();
    lcd.press("down select");
    lcd.await_glass(&["under", ""]);
    let mut buttons = lcd.listen(&["buttons", "--count", "1"], b"", "buttons");
    lcd.press("up");
    assert_eq!(buttons.code(), Some(0));
    question.signal(Signal::CONT);
    assert_eq!(question.code(), Some(4));
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn a_killed_cover_leaves_the_glass_however_long_the_display_stays_locked() {
    let lcd = Lcd::sized(8, 1, "");
    lcd.run("print under");
    let mut cover = lcd.start(&["print", "--row", "1", "--for", "1h", "cover"]);
    lcd.await_glass(&["cover"]);
    let lock = lcd.lock();
    cover.stop(Signal::KILL);
    // The helper must outlast its own wait for the lock, which is a fixed 5 s of real time. Two calls give up in turn,
    // which takes twice as long as that.
    for _ in 0..2 {
        lcd.stderr(&["clear"], 3);
    }
    drop(lock);
    lcd.await_glass(&["under"]);
    eventually("its files have gone", || lcd.transient_files().is_empty());
}

#[test]
fn presses_that_came_while_a_dialog_was_off_the_glass_are_dropped() {
    let lcd = Lcd::sized(8, 2, "");
    let mut question = lcd.listen(&["confirm", "Wipe?"], b"", "out");
    lcd.freeze(&question);
    std::fs::remove_file(lcd.state_file("json")).unwrap();
    lcd.run("print other");
    lcd.press("down select");
    question.signal(Signal::CONT);
    lcd.await_glass(&["Wipe?", ">No  Yes"]);
    lcd.press("select");
    assert_eq!(question.code(), Some(4));
}

#[test]
fn a_menu_comes_back_after_its_folder_is_emptied_or_removed() {
    let removals: [fn(&Lcd); 2] = [empty_the_folder, |lcd| {
        let _lock = lcd.lock();
        std::fs::rename(lcd.path("state"), lcd.path("old")).unwrap();
        std::fs::remove_dir_all(lcd.path("old")).unwrap();
    }];
    for remove in removals {
        let lcd = Lcd::sized(8, 2, "");
        let mut menu = lcd.listen(&["menu", "a", "b"], b"", "out");
        remove(&lcd);
        lcd.run("print --row 1 other");
        lcd.await_glass(&[">a", " b"]);
        lcd.press("down select");
        assert_eq!((menu.code(), lcd.text_of("out").as_str()), (Some(0), "b\n"));
        assert_eq!(lcd.glass(), ["other", ""]);
    }
}

#[test]
fn no_long_running_command_ends_because_its_folder_is_removed_in_the_middle_of_an_update() {
    for (arguments, glass) in [
        ("menu a", ">a"),
        ("print --for 1h b", "b"),
        ("marquee --row 1 --step 1ms cccccccccccc", "c"),
        ("follow", "d"),
    ] {
        let lcd = Lcd::sized(2, 1, "");
        let mut running = lcd.start(&arguments.split(' ').collect::<Vec<_>>());
        for _ in 0..40 {
            eventually("it has its files", || {
                assert_eq!(running.0.try_wait().unwrap(), None, "{arguments}: {}", lcd.text_of("log"));
                lcd.transient_files().iter().any(|name| name.ends_with(".running"))
            });
            // That update is left to finish, since a command does end if every try fails.
            drop(lcd.lock());
            // As `rm` does, this takes no lock. It fails if a file is made meanwhile.
            let _ = std::fs::remove_dir_all(lcd.path("state"));
        }
        running.feed("d\n");
        eventually(&format!("`{arguments}` shows again"), || lcd.rows()[0].starts_with(glass));
    }
}

#[test]
fn a_command_ends_with_status_1_when_the_display_keeps_failing() {
    let lcd = Lcd::sized(8, 1, "");
    let mut menu = lcd.start(&["menu", "a", "b"]);
    eventually("it listens", || !lcd.listeners().is_empty());
    // A folder in the draft's place fails every update.
    eventually("the draft's name is free", || std::fs::create_dir(lcd.path("state/sim-e8.json.new")).is_ok());
    lcd.press("down");
    assert_eq!((menu.code(), lcd.text_of("log").matches("error: ").count()), (Some(1), 1));
}

#[test]
fn ctrl_z_in_the_middle_of_an_update_waits_until_the_lock_is_free() {
    for arguments in [&["-vv", "print", "--row", "1", "x"][..], &["-vv", "follow"]] {
        let lcd = Lcd::new();
        // A full standard error holds the call up under the lock, as it traces its first instruction.
        let (mut ours, its) = full_socket();
        let mut command = lcd.command(arguments);
        command.process_group(0).stdin(Stdio::piped()).stdout(Stdio::null()).stderr(its);
        let call = Running(command.spawn().unwrap());
        eventually("it has drafted the screen", || lcd.path("state/sim-e8.json.new").exists());
        call.signal(Signal::TSTP);
        ours.set_nonblocking(true).unwrap();
        eventually("it has stopped", || {
            let _ = ours.read_to_end(&mut Vec::new());
            call.is_stopped()
        });
        lcd.run("print --row 2 other");
    }
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "qemu-user lacks TCGETS2, which the keyboard needs")]
fn two_listeners_leave_their_terminal_as_it_was_in_either_order() {
    for (first_count, second_count) in [(1, 2), (2, 1)] {
        let lcd = Lcd::new();
        let script = format!(
            "lcdctl -q buttons --count {first_count} >/dev/null & read -r _ <go; \
             lcdctl -q buttons --count {second_count} >/dev/null; wait; echo ended; read -r _"
        );
        assert!(lcd.program("mkfifo").arg("go").collected().status.success());
        let mut terminal = Terminal::run(&lcd, &script);
        eventually("the first listens", || lcd.listeners().len() == 1);
        let go = lcd.path("go");
        within_the_limit("the wait for a reader", || std::fs::write(go, "\n")).unwrap();
        eventually("both listen", || lcd.listeners().len() == 2);
        lcd.press("up");
        eventually("the other has the keyboard", || lcd.listeners().len() == 1 && !terminal.is_cooked());
        assert!(terminal.send("\x1b[B").expect("ended").is_cooked());
    }
}

/// What one running overlay puts on the glass.
enum Shown {
    Cover { row: usize, text: String },
    DarkFlash,
    Menu(String),
}

/// A display, and what its glass must show.
struct Expected {
    lcd: Lcd,
    rows: [String; 2],
    overlays: Vec<(Running, Shown)>,
}

impl Expected {
    fn open(&mut self, arguments: &[&str], shown: Shown) {
        let leases = |lcd: &Lcd| lcd.transient_files().iter().filter(|name| name.contains(".cover-")).count();
        self.overlays.push((self.lcd.start(arguments), shown));
        eventually("it has its lease", || leases(&self.lcd) == self.overlays.len());
    }

    fn top_menu(&self) -> Option<usize> {
        self.overlays.iter().rposition(|(_, shown)| matches!(shown, Shown::Menu(_)))
    }

    /// Waits until the glass, the light and the folder are as they must be. It runs no transaction.
    fn settle(&self, history: &[String]) {
        let (mut rows, mut is_lit) = (self.rows.clone(), true);
        for (_, shown) in &self.overlays {
            match shown {
                Shown::Cover { row, text } => rows[*row] = text.clone(),
                Shown::DarkFlash => is_lit = false,
                Shown::Menu(_) => {}
            }
        }
        if let Some((_, Shown::Menu(item))) = self.top_menu().map(|index| &self.overlays[index]) {
            rows = [format!(">{item}"), String::new()];
            is_lit = true;
        }
        let menus = self.overlays.iter().filter(|(_, shown)| matches!(shown, Shown::Menu(_))).count();
        let files = self.overlays.len() + menus + usize::from(!self.overlays.is_empty());
        eventually(&format!("{rows:?} shows, lit {is_lit}, with {files} files, after {history:#?}"), || {
            self.lcd.transient_files().len() == files
                && self.lcd.glass() == rows
                && self.lcd.module()["levels"]["lit"] == is_lit
        });
    }
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn after_any_mix_of_overlays_writes_and_signals_the_glass_is_right_and_no_file_is_left() {
    for seed in 0..3 {
        let mut random = Rng::with_seed(seed);
        let mut expected =
            Expected { lcd: Lcd::sized(8, 2, ""), rows: Default::default(), overlays: Vec::new() };
        expected.lcd.run("init");
        let mut history = Vec::new();
        for step in 0..70 {
            let (row, text, action) = (random.usize(..2), format!("t{step}"), random.u8(..12));
            let row_number = (row + 1).to_string();
            history.push(format!("seed {seed}: action {action}, row {row}, {text}"));
            match action {
                0 | 1 => expected.open(
                    &["print", "--row", &row_number, "--for", "1h", &text],
                    Shown::Cover { row, text: text.clone() },
                ),
                2 => expected.open(&["backlight", "off", "--for", "1h"], Shown::DarkFlash),
                3 | 4 => expected.open(&["menu", &text], Shown::Menu(text.clone())),
                5 => _ = expected.lcd.run("print --clear --for 5ms brief"),
                6 => {
                    expected.lcd.run("init");
                    expected.rows = Default::default();
                }
                7 => {
                    expected.lcd.press("select");
                    if let Some(index) = expected.top_menu() {
                        assert_eq!(expected.overlays.remove(index).0.code(), Some(0), "{history:#?}");
                    }
                }
                8..=10 if !expected.overlays.is_empty() => {
                    let signal =
                        random.choice([Signal::TERM, Signal::INT, Signal::HUP, Signal::KILL]).unwrap();
                    expected.overlays.remove(random.usize(..expected.overlays.len())).0.stop(signal);
                }
                _ => {
                    expected.lcd.call(&["print", "--row", &row_number, &text]);
                    expected.rows[row] = text;
                }
            }
            expected.settle(&history);
        }
        expected.overlays.clear();
        expected.settle(&history);
    }
}
