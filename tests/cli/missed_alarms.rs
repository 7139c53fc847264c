//! A value is past its limit while everything around it goes wrong, and its urgent page stays.
//!
//! The `interval` is an hour, so a page that shows at all has shown within one.

use rustix::process::Signal;

use crate::support::*;

/// The alarm shows `beat`, which a test changes to learn that `status` has caught up.
fn watching(value: &str) -> Lcd {
    let pages = "[[status.page]]\nrows = ['calm']\n[[status.page]]\nwhen = 'v > 70'\nurgent = true\nrows = ['ALARM {v} {beat}']";
    let values = format!("[status.values]\nv = {{ {value} }}\nbeat = {{ file = 'beat', every = '10ms' }}");
    let lcd = Lcd::sized(16, 1, &format!("[status]\ninterval = '1h'\n{pages}\n{values}"));
    lcd.write("beat", "0");
    lcd
}

fn await_alarm(lcd: &Lcd, value: usize, beat: usize) {
    lcd.write("beat", beat.to_string());
    lcd.await_top_rows(&[&format!("ALARM {value} {beat}")]);
}

#[track_caller]
fn assert_the_alarm_never_left(lcd: &Lcd) {
    let rows = lcd.top_rows();
    assert!(
        rows.iter().skip_while(|row| !row.starts_with("ALARM")).all(|row| row.starts_with("ALARM")),
        "{rows:?}"
    );
}

#[test]
fn an_alarm_from_a_stream_outlasts_stray_lines_bursts_restarts_and_reloads() {
    const STRAY: [&str; 5] =
        ["hum 40\n", "\n", "{\"t\": \n", "Reconnecting...\r\n", "\u{1b}[31mtemp?\u{1b}[0m\n"];
    for (seed, keys, prefix) in [(1, r"pattern = 'temp (\d+)'", "temp "), (2, "parse = 'json'", "")] {
        let mut random = fastrand::Rng::with_seed(seed);
        let lcd = watching(&format!("command = 'sh source', stream = true, max_age = '1h', {keys}"));
        // The stream polls for two files: it prints `out`, and ends at `end`.
        lcd.write(
            "source",
            "until rm end 2>/dev/null; do cat out 2>/dev/null && rm out; sleep .01; done; exit 1",
        );
        let send = |text: &str| {
            lcd.write("out", text);
            eventually("the stream has printed it", || !lcd.path("out").exists());
        };
        let status = lcd.record(&["status"]);
        let mut value = 90;
        send(&format!("{prefix}{value}\n{}", STRAY[0]));
        // A restart comes only twice, since each waits twice as long as the one before.
        let mut events = [&["stray", "burst", "reload"].repeat(4)[..], &["restart"; 2]].concat();
        random.shuffle(&mut events);
        for (beat, event) in (1..).zip(events) {
            match event {
                "stray" => send(random.choice(STRAY).unwrap()),
                "burst" => {
                    value += 1;
                    let stray: String = (0..3000).map(|_| random.choice(STRAY).unwrap()).collect();
                    send(&format!("{stray}{prefix}{value}\n{stray}"));
                }
                "reload" => status.signal(Signal::HUP),
                _ => {
                    lcd.write("end", "");
                    eventually("the stream has ended", || !lcd.path("end").exists());
                }
            }
            await_alarm(&lcd, value, beat);
        }
        assert_the_alarm_never_left(&lcd);
        send(&format!("{prefix}20\n{}", STRAY[0]));
        lcd.await_glass(&["calm"]);
    }
}

#[test]
fn an_alarm_outlasts_failed_and_hung_fetches_for_as_long_as_max_age_allows() {
    let mut random = fastrand::Rng::with_seed(3);
    let keys = r"command = 'echo >>runs; sh source', every = '10ms', timeout = '300ms', pattern = '(\d+)'";
    let lcd = watching(&format!("{keys}, max_age = '1h'"));
    lcd.write("source", "echo 90");
    let status = lcd.record(&["status"]);
    await_alarm(&lcd, 90, 0);
    // Each `sleep` in this test is a fetch that hangs until its `timeout` kills it.
    let mut scripts =
        ["exit 1", "echo 20; exit 1", "echo refused >&2", "sleep 999", "echo busy", "echo 90"].repeat(2);
    random.shuffle(&mut scripts);
    for (beat, script) in (1..).zip(scripts) {
        lcd.write("source", script);
        if random.bool() {
            status.signal(Signal::HUP);
        }
        let runs = lcd.text_of("runs").len();
        eventually("it has been fetched so", || lcd.text_of("runs").len() >= runs + 2);
        await_alarm(&lcd, 90, beat);
    }
    assert_the_alarm_never_left(&lcd);

    let lcd = watching(&format!("{keys}, max_age = '200ms'"));
    lcd.write("source", "echo 90");
    let _status = lcd.record(&["status"]);
    await_alarm(&lcd, 90, 0);
    lcd.write("source", "sleep 999");
    lcd.await_glass(&["calm"]);
}
