//! `post`.

use rustix::process::Signal;

use crate::support::*;
use crate::terminal::Terminal;

#[test]
fn with_no_status_the_newest_post_lies_over_the_screen_an_urgent_one_first() {
    let lcd = Lcd::sized(12, 3, "");
    lcd.run("print --row 3 mine");
    lcd.pipe(&["post", "backup", "--bar", "50%"], "Backup of the photos\n");
    assert_eq!(lcd.rows(), ["Backup of", "the photos", "██████"]);
    for (call, top_row) in [
        ("post door Door --urgent", "Door"),
        ("post mail Mail", "Door"),
        ("post door --remove; post door --remove", "Mail"),
        ("post backup Done; clear --row 1; print --row 1 under", "Done"),
    ] {
        lcd.run(call);
        assert_eq!(lcd.glass(), [top_row, "", ""], "{call}");
    }
    Terminal::run(&lcd, "lcdctl print --row 1 under").expect("the post `backup` lies over the screen");
    assert_eq!(lcd.run("post --list"), "backup\nmail\n");
    lcd.run("post backup --remove; post mail --remove");
    assert_eq!(lcd.glass(), ["under", "", "mine"]);
    lcd.run("post a A; init");
    assert_eq!((lcd.run("post --list"), lcd.glass().concat()), (String::new(), String::new()));
}

#[test]
fn beside_status_a_post_is_one_more_page_which_keeps_its_place_and_outlasts_a_restart() {
    check_posts_beside_status(Signal::TERM);
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn a_post_outlasts_a_status_that_is_killed() {
    check_posts_beside_status(Signal::KILL);
}

/// Turns through the posts beside a `status`, which is then ended with `signal` and started again.
fn check_posts_beside_status(signal: Signal) {
    let lcd = Lcd::sized(8, 2, "[status]\ndwell = 'never'\n[[status.page]]\nfirst_row = 2\nrows = ['page']");
    lcd.run("print --row 1 mine; post a A; post b B");
    let mut status = lcd.listen(&["status"], b"", "out");
    lcd.await_glass(&["mine", "page"]);
    lcd.run("post a A2");
    for row in ["A2", "B", "page", "A2"] {
        lcd.press("right");
        lcd.await_glass(&["mine", row]);
    }
    lcd.run("post b Alarm --urgent");
    lcd.await_glass(&["mine", "Alarm"]);
    status.stop(signal);
    lcd.await_glass(&["Alarm", ""]);
    let mut status = lcd.start(&["status"]);
    lcd.await_glass(&["mine", "Alarm"]);
    status.stop(Signal::TERM);
    lcd.run("post a --remove; post b --remove");
    assert_eq!(lcd.glass(), ["mine", ""]);
}

#[test]
fn a_post_ends_at_its_time_and_what_does_not_fit_scrolls() {
    let lcd = Lcd::sized(8, 1, "[status]\nscroll = '10ms'");
    assert_mentions(
        &lcd.stderr(&["post", "a", "A", "--for", "1ms"], 0),
        &["nothing is running to end the post"],
    );
    eventually("a call has dropped it", || lcd.run("refresh; post --list").is_empty());
    assert_mentions(&lcd.stderr(&["post", "a", "one two three"], 0), &["nothing is running to scroll"]);
    for service in ["hold", "status"] {
        lcd.run("post a one two three --urgent");
        let _service = lcd.record(&[service]);
        lcd.await_top_rows(&["wo three"]);
        lcd.run("post a Soon --urgent --for 100ms");
        eventually("it has ended", || lcd.glass() != ["Soon"] && lcd.run("post --list").is_empty());
    }
}

#[test]
fn a_press_removes_a_post_that_has_been_seen_and_does_nothing_else() {
    let lcd = Lcd::sized(8, 1, "");
    let _buttons = lcd.listen(&["buttons"], b"", "out");
    lcd.run("post old Old --until-pressed; post new New --until-pressed");
    let mut passed_on = 0;
    eventually("a press has removed it", || {
        lcd.press("select");
        passed_on += 1;
        lcd.glass() == ["Old"]
    });
    lcd.backdate_the_post();
    lcd.press("up down");
    assert_eq!(lcd.run("post --list"), "old\n");
    lcd.press("left right");
    let wanted = "select\n".repeat(passed_on - 1) + "up\ndown\nright\n";
    eventually("each press has acted once", || lcd.text_of("out") == wanted);
    assert_eq!(lcd.run("post --list"), "");
}

#[test]
fn one_that_waits_ends_with_its_post_and_a_signal_removes_that() {
    let lcd = Lcd::sized(8, 1, "");
    assert_eq!(lcd.stderr(&["post", "a", "A", "--wait", "--for", "20ms"], 0), "");
    let mut waiting = lcd.start(&["post", "a", "A", "--wait"]);
    lcd.await_glass(&["A"]);
    lcd.run("post a --remove");
    assert_eq!(waiting.code(), Some(0));
    let mut waiting = lcd.start(&["post", "a", "A", "--wait"]);
    lcd.await_glass(&["A"]);
    waiting.stop(Signal::TERM);
    assert_eq!((lcd.glass().concat(), lcd.run("post --list")), (String::new(), String::new()));
}

#[test]
fn a_name_and_a_text_are_only_text_and_a_bad_post_changes_nothing() {
    let lcd = Lcd::sized(16, 1, "[[status.page]]\nrows = ['page']");
    let name = "../$(id) {time}";
    lcd.call(&["post", "--urgent", "--", name, "{time} \u{1b}[2J$(id)"]);
    assert_eq!(lcd.run("post --list"), format!("{name}\n"));
    let mut status = lcd.start(&["status"]);
    eventually("status runs", || !lcd.transient_files().is_empty());
    lcd.await_glass(&["{time} $(id)"]);
    status.stop(Signal::TERM);
    for number in 0..32 {
        lcd.run(&format!("post {number} x"));
    }
    let before = (lcd.text_of("state/sim-e8.posts"), lcd.count("strobes"));
    let too_long = "n".repeat(257);
    for (arguments, phrase) in [
        (&["", "x"][..], "give a name"),
        (&["two\nlines", "x"], "give a name"),
        (&["\u{1b}[2J", "x"], "give a name"),
        (&[&too_long, "x"], "256 characters"),
        (&["0"], "no text"),
        (&["0", "x", "--bar", "half"], "give a number"),
        (&["0", "x", "--remove"], "cannot be used with"),
        (&["0", "--list"], "cannot be used with"),
        (&["33", "x"], "there are 32 posts already"),
        (&[name, "no longer urgent"], "there are 32 posts already"),
    ] {
        assert_mentions(&lcd.stderr(&[&["post"], arguments].concat(), 2), &[phrase]);
    }
    assert_eq!((lcd.text_of("state/sim-e8.posts"), lcd.count("strobes")), before);
    lcd.run("post 0 replaced; post 33 x --urgent");
}

#[test]
fn posts_end_with_a_reboot_and_a_damaged_file_costs_only_them() {
    let lcd = Lcd::sized(8, 1, "");
    lcd.run("print mine; post a A");
    lcd.edit_state("posts", |posts| posts["boot"] = "another".into());
    assert_eq!(lcd.run("post --list; refresh; show"), "mine    \n");
    lcd.write("state/sim-e8.posts", "{\"version\": 1, \"bo");
    assert_mentions(&lcd.stderr(&["refresh"], 0), &["sim-e8.posts is damaged"]);
    assert_eq!((lcd.stderr(&["refresh"], 0), lcd.glass()), (String::new(), vec!["mine".to_owned()]));
}
