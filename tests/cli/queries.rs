//! `status --get` and `status --watch`.

use rustix::process::Signal;

use crate::support::*;

fn boiler() -> Lcd {
    let lcd = Lcd::unconfigured();
    let file = lcd.path("boiler").display().to_string();
    lcd.configure(format!(
        "[display]\ncolumns = 16\nrows = 2\n[[status.page]]\nrows = ['{{other}}']\n[status.values]
        boiler = {{ file = '{file}', every = '100ms' }}
        hot = {{ expression = 'boiler > 80' }}
        other = {{ command = 'touch fetched; echo 1' }}
        loud = {{ command = \"printf '\\\\033[2J{{x}}'\" }}
        feed = {{ command = 'echo $$ >pid; echo 7; exec sleep 600', stream = true }}"
    ));
    lcd
}

#[test]
fn get_prints_a_result_or_says_why_there_is_none_and_fetches_nothing_else() {
    let lcd = boiler();
    assert_mentions(&lcd.stderr(&["status", "--get", "hot"], 4), &["`hot` has no value", "boiler"]);
    assert_eq!(lcd.run("status --get hot --set boiler=81"), "true\n");
    lcd.write("boiler", "71.5\n");
    for (expression, result) in [
        ("hot", "false"),
        ("boiler", "71.5"),
        ("-boiler * 2", "-143"),
        ("loud", "{x}"),
        ("feed + 1", "8"),
        ("''", ""),
    ] {
        assert_eq!(lcd.call(&["status", "--get", expression]), format!("{result}\n"));
    }
    assert_mentions(&lcd.stderr(&["status", "--get", "[1, 2]"], 4), &["list"]);
    assert_mentions(&lcd.stderr(&["status", "--get", "boilr"], 2), &["did you mean `boiler`"]);
    lcd.stderr(&["status", "--get", "1 +"], 2);
    assert!(!lcd.path("fetched").exists() && !lcd.path("state").exists());
}

#[test]
fn watch_prints_each_change_once_and_leaves_no_stream_behind() {
    let lcd = boiler();
    lcd.write("boiler", "70");
    let mut command = lcd.command(&["status", "--watch", "feed and hot"]);
    command.stdout(std::fs::File::create(lcd.path("out")).unwrap()).stderr(std::process::Stdio::null());
    let mut watch = Running(command.spawn().unwrap());
    eventually("it has a result", || lcd.text_of("out") == "false\n");
    for (reading, printed) in
        [("71", ""), ("90", "true\n"), ("dead", "true\n--\n"), ("60", "true\n--\nfalse\n")]
    {
        lcd.write("boiler", reading);
        eventually(printed, || lcd.text_of("out") == format!("false\n{printed}"));
    }
    watch.stop(Signal::TERM);
    lcd.await_the_end_of("pid");
    assert!(!lcd.path("fetched").exists() && !lcd.path("state").exists());
}

#[test]
fn watch_ends_when_its_reader_has() {
    let lcd = boiler();
    let output = lcd
        .program("sh")
        .env("PATH", lcd.search_path())
        .args(["-c", "lcdctl status --watch 6*7 | head -1"])
        .collected();
    assert_eq!(output.stdout, b"42\n");
}
