//! The five promises of `docs/sharing.md`, and an alarm's flashing and acknowledgement, through the binary.
//!
//! Their times are judged by the observer in `src/status/timelines`.

use rustix::process::Signal;

use crate::support::*;

const VALUES: &str = "[status]\ninterval = '20ms'\ndwell = '1h'\nvalues.v = { file = 'v', parse = 'json' }\n";

/// A 16x2 whose light the simulator can tell, with these `pages`.
fn display(pages: &str) -> Lcd {
    let lcd = Lcd::with_config(format!("[display]\nmodel = 'grove-lcd'\n{VALUES}page = [{pages}]"));
    lcd.write("v", "0");
    lcd
}

fn is_lit(lcd: &Lcd) -> bool {
    let _lock = lcd.lock();
    lcd.board()["rgb"] != serde_json::json!([0, 0, 0])
}

fn await_blinks(lcd: &Lcd) {
    for wanted in [false, true, false] {
        eventually("the light blinks", || is_lit(lcd) == wanted);
    }
}

/// Whether the remembered screen still has a flashing light, which a look at the light could tell only by waiting.
fn flashes(lcd: &Lcd) -> bool {
    let state: serde_json::Value =
        serde_json::from_slice(&std::fs::read(lcd.state_file("json")).unwrap()).unwrap();
    let began = state["screen"]["covers"][0]["page_light"]["alarms"]["flash_began"].as_u64();
    began > state["screen"]["annunciator"]["press"].as_u64()
}

#[test]
fn an_alarm_overrides_earlier_calls_and_obeys_later_ones() {
    let lcd = display("");
    let state = || (is_lit(&lcd), lcd.json()["display"] == true, lcd.json()["shift"] == 0);
    lcd.run("backlight off; display off; shift left 3; post leak Leak --urgent");
    assert_eq!((state(), lcd.glass()[0].as_str()), ((true, true, true), "Leak"));
    assert_eq!(lcd.run("backlight"), "off\n");
    lcd.run("backlight toggle; backlight toggle; display off; post leak Leak again --urgent");
    assert_eq!(state(), (false, false, true));
    lcd.run("post fire Fire --urgent");
    assert_eq!(state(), (true, true, true));
    lcd.run("post fire --remove; post leak --remove");
    assert_eq!(state(), (false, false, false));
}

#[test]
fn an_alarm_from_once_is_lit_and_above_posts_until_its_text_is_replaced() {
    let lcd = display("{ rows = ['calm'] }, { when = 'v > 5', urgent = true, rows = ['Hot {v}', 'Boiler'] }");
    lcd.write("v", "9");
    lcd.run("backlight off; post mail Mail; status --once");
    assert_eq!((is_lit(&lcd), lcd.glass()), (true, vec!["Hot 9".to_owned(), "Boiler".to_owned()]));
    lcd.write("v", "10");
    lcd.run("backlight off; status --once");
    assert!(!is_lit(&lcd));
    for (replacement, value) in
        [("status --once", "1"), ("print --row 1 Hot; print --row 2 Boiler", "9"), ("clear", "9")]
    {
        lcd.write("v", "9");
        lcd.run("clear; status --once; print --row 2 x");
        assert!(is_lit(&lcd));
        lcd.write("v", value);
        lcd.run(replacement);
        assert_eq!((is_lit(&lcd), lcd.glass()[0].as_str()), (false, "Mail"), "{replacement}");
    }
}

#[test]
fn a_new_post_and_a_new_alarm_cut_a_long_turn_short() {
    let lcd = display(
        "{ rows = ['one'] }, { rows = ['two'] }, { each = 'v or []', urgent = true, rows = ['{item}'] }",
    );
    let _status = lcd.record(&["status"]);
    lcd.await_top_rows(&["one"]);
    lcd.run("print --row 1 Mine; post washer Done");
    lcd.await_top_rows(&["one", "Done"]);
    lcd.run("post washer --remove; clear");
    lcd.await_glass(&["one", ""]);
    lcd.write("v", r#"["a", "b", "c", "d", "e", "f"]"#);
    lcd.await_glass(&["a", ""]);
    lcd.run("post leak Leak --urgent");
    lcd.await_top_rows(&["a", "Leak"]);
}

#[test]
fn each_press_lets_covers_hide_an_alarm_again() {
    let lcd = display("");
    lcd.run("post leak Leak --urgent");
    lcd.edit_state("json", |state| state["screen"]["layer_times"]["alarm_hidden_ms"] = 5000.into());
    lcd.edit_state("json", |state| state["screen"]["layer_times"]["uncovered_since_ms"] = ().into());
    let _cover = lcd.record(&["print", "--row", "1", "--for", "1h", "Wrong PIN"]);
    lcd.await_top_rows(&["Leak"]);
    lcd.press("select");
    lcd.await_top_rows(&["Leak", "Wrong PIN"]);
}

#[test]
fn a_scrolling_row_rests_on_no_part_of_a_number() {
    let lcd = Lcd::sized(16, 1, "[status]\nscroll = '20ms'\npage = [{ rows = ['-5.2°C Greenhouse'] }]");
    let mut status = lcd.record(&["status"]);
    lcd.await_top_rows(&["←.2°C Greenhouse"]);
    status.stop(Signal::TERM);
    assert_eq!(lcd.rows(), ["-5.2°C Greenhous"]);
    assert!(!lcd.top_rows().contains(&"5.2°C Greenhouse".to_owned()));
}

#[test]
fn a_pages_number_is_blanked_where_other_text_would_break_it() {
    for (page, column, text, wanted) in [
        ("Temp 21.5°C", "1", "Vol 45", "Vol 45"),
        ("Temp 21.5°C ok", "1", "Vol 4", "Vol 4       ok"),
        ("Temp 21.5°C ok", "8", "xx", "Temp   xx   ok"),
        ("Out -5.2°C", "1", "Hello", "Hello"),
        ("Temp 21.5°C", "1", "Vol -", "Vol -"),
        ("Temp --°C", "7", "5", "Temp  5"),
        ("Rate 12k up", "8", "|", "Rate   | up"),
        ("Temp 21.5°C", "1", "Vol", "Volp 21.5°C"),
    ] {
        let lcd = Lcd::sized(16, 1, &format!("[status]\ngive_way = '1h'\npage = [{{ rows = ['{page}'] }}]"));
        let print = ["print", "--row", "1", "--col", column, "--", text];
        lcd.run("status --once");
        let mut cover = lcd.start(&[&["print", "--for", "1h"], &print[1..]].concat());
        lcd.await_rows(&[wanted]);
        cover.stop(Signal::TERM);
        assert_eq!(lcd.rows(), [page]);
        lcd.call(&print);
        assert_eq!(lcd.rows(), [wanted]);

        let _status = lcd.start(&["status"]);
        lcd.await_rows(&[page]);
        lcd.call(&print);
        assert_eq!(lcd.rows(), [wanted]);
        // A post that comes and goes makes `status` draw its page again.
        lcd.run("post wake Wake --urgent");
        lcd.await_rows(&["Wake"]);
        lcd.run("post wake --remove");
        lcd.await_rows(&[wanted]);
    }
}

#[test]
fn a_value_or_a_post_that_is_cut_at_its_limit_ends_in_a_mark() {
    let words = "word ".repeat(60);
    let lcd = Lcd::sized(
        80,
        1,
        "[status]\nscroll = '1ms'\nvalues.v = { file = 'v', parse = 'json' }\npage = [{ rows = ['{v.text}'] }]",
    );
    lcd.write("v", format!(r#"{{"text": "{words}"}}"#));
    for arguments in [&["status"][..], &["post", "a", &words, "--wait"]] {
        let _running = lcd.record(arguments);
        eventually("the end has shown", || lcd.top_rows().iter().any(|row| row.ends_with("word →")));
    }
}

#[test]
fn a_pages_big_number_shows_whole_or_not_at_all() {
    for (big, row, column, wanted) in [
        ("18:48", "1", "1", ["Hi", ""]),
        ("-7.1", "2", "3", ["", "  Hi"]),
        ("-7.1", "1", "12", ["           Hi", ""]),
        ("0 7", "2", "10", ["    █▔█", "    █▂█  Hi"]),
        ("0", "1", "10", ["      █▔█Hi", "      █▂█"]),
    ] {
        let lcd = Lcd::sized(16, 2, &format!("[status]\ngive_way = '1h'\npage = [{{ big = '{big}' }}]"));
        let print = ["print", "--row", row, "--col", column, "Hi"];
        lcd.run("status --once");
        let page = lcd.rows();
        let mut cover = lcd.start(&[&print[..], &["--for", "1h"]].concat());
        lcd.await_rows(&wanted);
        cover.stop(Signal::TERM);
        assert_eq!(lcd.rows(), page);
        lcd.call(&print);
        assert_eq!(lcd.rows(), wanted);
    }
}

#[test]
fn a_flashing_post_blinks_only_while_a_process_runs_and_never_stays_dark() {
    let lcd = display("");
    assert_mentions(&lcd.stderr(&["post", "a", "A", "--flash"], 2), &["--urgent"]);
    lcd.run("backlight off");
    assert_mentions(
        &lcd.stderr(&["post", "a", "A", "--urgent", "--flash"], 0),
        &["nothing is running to blink"],
    );
    assert!(is_lit(&lcd));
    let mut hold = lcd.start(&["hold"]);
    await_blinks(&lcd);
    hold.stop(Signal::TERM);
    assert!(is_lit(&lcd));
}

#[test]
fn a_press_stops_the_flashing_and_another_acknowledges_the_page_until_it_gains_an_item() {
    let alarm = "{ each = 'v or []', urgent = true, flash = true, until_pressed = true, rows = ['{item}'] }";
    let lcd = display(&format!("{{ rows = ['calm'] }}, {alarm}"));
    lcd.run("backlight off");
    let _buttons = lcd.listen(&["buttons", "7"], b"", "out");
    let status = lcd.start(&["status"]);
    lcd.await_glass(&["calm", ""]);
    lcd.write("v", r#"["disk1 81°C"]"#);
    await_blinks(&lcd);
    assert!(flashes(&lcd));
    // `down` acknowledges nothing, and goes on to turn the page.
    lcd.press("down");
    lcd.await_glass(&["calm", ""]);
    assert!(is_lit(&lcd) && !flashes(&lcd));
    lcd.press("down");
    lcd.await_row(1, "disk1 81°C");
    lcd.backdate_the_post();
    lcd.press("7 7");
    lcd.await_row(1, "calm");
    eventually("only the second press has gone on", || lcd.text_of("out") == "7\n");
    assert!(!is_lit(&lcd));

    lcd.write("v", r#"["disk1 82°C"]"#);
    let config = lcd.text_of(".config/lcdctl/config.toml");
    lcd.configure(config.replace("{ rows = ['calm'] }", "{ rows = ['new'] }, { rows = ['calm'] }"));
    status.signal(Signal::HUP);
    lcd.await_row(1, "new");
    lcd.press("up");
    lcd.await_row(1, "disk1 82°C");
    assert!(!is_lit(&lcd));
    lcd.write("v", r#"["disk2 82°C"]"#);
    await_blinks(&lcd);
}

#[test]
fn acknowledging_a_dead_sensor_does_not_acknowledge_what_it_reads_later() {
    let keys = "when = 'v > 75', when_unknown = true, urgent = true, flash = true, until_pressed = true";
    let lcd = display(&format!("{{ rows = ['calm'] }}, {{ {keys}, rows = ['Boiler {{v}}'] }}"));
    lcd.write("v", "null");
    let _status = lcd.start(&["status"]);
    for (reading, shown) in [("null", "Boiler --"), ("110", "Boiler 110")] {
        lcd.write("v", reading);
        lcd.await_row(1, shown);
        assert!(flashes(&lcd));
        lcd.backdate_the_post();
        lcd.press("select");
        lcd.await_row(1, "calm");
    }
    // A sensor that comes and goes tells nothing new after that.
    lcd.press("down");
    for (reading, shown) in [("null", "Boiler --"), ("111", "Boiler 111")] {
        lcd.write("v", reading);
        lcd.await_row(1, shown);
        assert!(!flashes(&lcd));
    }
}

#[test]
fn the_press_that_ends_an_alarm_at_night_keeps_the_light_on() {
    let lcd = display("{ rows = ['calm'] }");
    lcd.configure(lcd.text_of(".config/lcdctl/config.toml") + "\ndark_when = 'true'");
    let _status = lcd.start(&["status"]);
    lcd.await_row(1, "calm");
    eventually("it is dark", || !is_lit(&lcd));
    lcd.run("post leak Leak --urgent --until-pressed");
    lcd.await_row(1, "Leak");
    lcd.backdate_the_post();
    lcd.press("select");
    lcd.await_row(1, "calm");
    assert!(is_lit(&lcd));
}

#[test]
fn a_key_that_needs_another_is_refused_without_it() {
    for (keys, phrase) in [
        ("flash = true", "`flash` needs `urgent = true`"),
        ("until_pressed = true", "`until_pressed` needs `urgent = true`"),
        ("urgent = true, when_unknown = true", "`when_unknown` needs a `when`"),
    ] {
        assert_mentions(
            &display(&format!("{{ rows = ['x'], {keys} }}")).stderr(&["config", "check"], 2),
            &[phrase],
        );
    }
}

#[test]
fn a_light_that_is_off_for_a_while_swallows_no_press() {
    let lcd = Lcd::sized(8, 1, "[backlight]\ntimeout = '1h'");
    let _buttons = lcd.listen(&["buttons"], b"", "out");
    let _dark = lcd.start(&["backlight", "off", "--for", "1h"]);
    eventually("it is dark", || lcd.json()["backlight"] == 0);
    lcd.press("select");
    eventually("the press has come", || lcd.text_of("out") == "select\n");
}
