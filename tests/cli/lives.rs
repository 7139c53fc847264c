//! A value's life, with real commands and files: pending, present, kept and failed.
//!
//! The rules themselves are tested against a second model, in `src/status/timelines`.

use std::time::{Duration, SystemTime};

use rustix::process::Signal;

use crate::support::*;

/// A calm page that shows `beat`, and an alarm on `v > 70` that does too.
fn config(value: &str) -> String {
    let pages = "[[status.page]]\nrows = ['calm {beat}']\n[[status.page]]\nwhen = 'v > 70'\nurgent = true\nrows = ['ALARM {v} {beat}']";
    let values = format!("[status.values]\nv = {{ {value} }}\nbeat = {{ file = 'beat', every = '10ms' }}");
    format!("[display]\ncolumns = 16\nrows = 1\n{pages}\n{values}")
}

/// Waits until `status` has drawn a row that starts with `start` after this call began.
fn await_next(lcd: &Lcd, start: &str) {
    for _ in 0..2 {
        let beat = lcd.top_rows().len();
        lcd.write("beat", beat.to_string());
        lcd.await_top_rows(&[&format!("{start} {beat}")]);
    }
}

fn has_calmed_down(lcd: &Lcd) -> bool {
    lcd.top_rows().iter().skip_while(|row| !row.starts_with("ALARM")).any(|row| row.starts_with("calm"))
}

#[test]
fn nothing_stands_in_for_a_value_during_its_first_fetch() {
    // The first fetch polls for the file `go`, so the test decides when it ends.
    let lcd = Lcd::sized(
        20,
        1,
        "[status.values]\nw = { command = 'until [ -e go ]; do sleep .01; done; echo up', timeout = '1m' }\n\
         shown.expression = \"w or 'none'\"\n[[status.page]]\nrows = ['{shown} {w|default=DOWN}']\n\
         [[status.page]]\nwhen = \"(w or 'down') == 'down'\"\nurgent = true\nrows = ['ALARM']",
    );
    let _status = lcd.record(&["status"]);
    lcd.await_top_rows(&["-- --"]);
    lcd.write("go", "");
    lcd.await_top_rows(&["up up"]);
    assert_eq!(Vec::from_iter(lcd.top_rows().into_iter().filter(|row| !row.is_empty())), ["-- --", "up up"]);
}

#[test]
fn an_emptied_file_keeps_its_reading_until_its_timeout() {
    for (timeout, afterwards) in [("1h", "ALARM 90"), ("100ms", "calm")] {
        let lcd = Lcd::with_config(config(&format!("file = 'v', every = '10ms', timeout = '{timeout}'")));
        lcd.write("v", "90");
        let _status = lcd.record(&["status"]);
        await_next(&lcd, "ALARM 90");
        std::fs::File::create(lcd.path("v")).unwrap();
        await_next(&lcd, afterwards);
        lcd.write("v", "91");
        await_next(&lcd, "ALARM 91");
        assert_eq!(has_calmed_down(&lcd), afterwards == "calm");
    }
}

#[test]
fn a_files_max_age_runs_out_between_its_reads_and_it_is_read_again_first() {
    let lcd = Lcd::with_config(config("file = 'v', every = '1h', max_age = '300ms'"));
    // A time in the future makes the file new when it is first read, however slowly `status` starts.
    let write = |text: &str, hours_ahead: u64| {
        lcd.write("next", text);
        let file = std::fs::File::options().write(true).open(lcd.path("next")).unwrap();
        file.set_modified(SystemTime::now() + Duration::from_secs(3600 * hours_ahead)).unwrap();
        std::fs::rename(lcd.path("next"), lcd.path("v")).unwrap();
    };
    write("90", 1);
    let _status = lcd.record(&["status"]);
    eventually("the alarm has shown", || lcd.top_rows().iter().any(|row| row.starts_with("ALARM 90")));
    write("91", 2);
    eventually("it has been read again", || lcd.top_rows().iter().any(|row| row.starts_with("ALARM 91")));
    await_next(&lcd, "calm");
    assert_mentions(&lcd.text_of("log"), &["{v} has no value: nothing new has come for 300ms"]);
}

#[test]
fn a_reload_that_changes_only_the_times_keeps_the_reading() {
    let value = |times: &str| config(&format!("command = 'echo >>runs; sh source', {times}"));
    let lcd = Lcd::with_config(value("every = '1h'"));
    lcd.write("source", "echo 90");
    let status = lcd.record(&["status"]);
    await_next(&lcd, "ALARM 90");
    // The next fetch hangs, so only a kept reading can hold the alarm.
    lcd.write("source", "sleep 999");
    lcd.configure(value("every = '2h', timeout = '1h', max_age = '1m'"));
    status.signal(Signal::HUP);
    eventually("it is being fetched again", || lcd.text_of("runs").len() == 2);
    await_next(&lcd, "ALARM 90");
    assert!(!has_calmed_down(&lcd));
    lcd.configure(value("every = '2h', timeout = '1h', scale = 2"));
    status.signal(Signal::HUP);
    await_next(&lcd, "calm");
}

#[test]
fn each_new_reason_is_logged_once() {
    let lcd = Lcd::with_config(config("file = 'v', every = '10ms'"));
    let _status = lcd.record(&["status"]);
    eventually("its absence is logged", || lcd.text_of("log").contains("v: No such file"));
    std::fs::create_dir(lcd.path("v")).unwrap();
    eventually("the new reason is logged", || lcd.text_of("log").contains("v: Is a directory"));
    await_next(&lcd, "calm");
    assert_eq!(lcd.text_of("log").matches("{v} has no value").count(), 2);
}

#[test]
fn named_groups_are_a_table() {
    let value = |keys: &str| format!("[status.values]\nv = {{ file = 'v', parse = 'groups'{keys} }}");
    let pattern = r", pattern = '(?s)<t>(?<temp>.*?)</t>.*<h>(?P<hum>\d+)(</h><w>(?<wind>\d+))?'";
    let lcd = Lcd::sized(
        16,
        1,
        &format!("[[status.page]]\nrows = ['{{v.temp}} {{v.hum}} {{v.wind}}']\n{}", value(pattern)),
    );
    lcd.write("v", "<t> 21.50 </t>\r\n<h>48</h>");
    assert_mentions(
        &lcd.stderr(&["status", "--once"], 0),
        &["{v.wind} has no value: its group took no part"],
    );
    assert_eq!(lcd.glass(), ["21.50 48 --"]);
    for keys in ["", r", pattern = '(\d+)'"] {
        let message = Lcd::sized(16, 1, &value(keys)).stderr(&["config", "check"], 2);
        assert_mentions(&message, &["needs a `pattern` with named groups", "(?<temp>"]);
    }
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "the emulator itself needs more address space")]
fn long_documents_show_in_500_mb_or_a_limit_is_named() {
    let value = |name: char| format!("{name} = {{ file = 'v', parse = 'json', timeout = '1m' }}\n");
    let lcd = Lcd::sized(16, 1, &format!("[status.values]\n{}", String::from_iter("abc".chars().map(value))));
    lcd.write("v", format!("[{}{{\"a\":7}}]", "{\"a\":1},".repeat(289_999)));
    let script = "ulimit -v 500000; exec \"$0\" status --list";
    let output = lcd.program("sh").args(["-c", script]).arg(binary()).collected();
    let report = String::from_utf8(output.stdout).unwrap();
    assert_eq!(
        (report.matches("[0].a: 1\n").count(), report.matches("limit of 1200000 items").count()),
        (2, 1)
    );
}
