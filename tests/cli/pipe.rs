//! `pipe`. The Python module on top of it has its own tests, in python/tests.

use std::io::{BufRead, BufReader};
use std::process::{ChildStdout, Stdio};

use serde_json::{Value, json};

use crate::support::*;

/// A running `pipe`, which is asked one line at a time.
struct Pipe {
    process: Running,
    answers: Option<BufReader<ChildStdout>>,
}

impl Pipe {
    fn start(lcd: &Lcd, options: &[&str]) -> Self {
        let mut command = lcd.command(&[&["pipe"], options].concat());
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        Self { answers: child.stdout.take().map(BufReader::new), process: Running(child) }
    }

    fn ask(&mut self, arguments: Value) -> Value {
        self.process.feed(format!("{arguments}\n"));
        self.answer()
    }

    fn answer(&mut self) -> Value {
        let mut answers = self.answers.take().unwrap();
        let (line, answers) = within_the_limit("an answer", move || ((&mut answers).lines().next(), answers));
        self.answers = Some(answers);
        serde_json::from_str(&line.unwrap().unwrap()).unwrap()
    }
}

fn answers(lcd: &Lcd, input: impl AsRef<[u8]>) -> Vec<Value> {
    lcd.pipe(&["pipe"], input).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn each_line_has_the_status_the_output_and_the_effect_of_a_call_of_its_own() {
    let [alone, piped] = [(); 2].map(|()| Lcd::sized(16, 4, &format!("{GPIO}read = true")));
    let mut pipe = Pipe::start(&piped, &[]);
    let script = "print --row 1 Zażółć;print --row 9 x;print -5°C;position 2 3;define-char 0 heart;print -e \\0;\
        define-char --list;backlight off;backlight;backlight red;bar 42% --row 3;big 12 --row 3;post a text;post --list;\
        post a --remove;home;display off;display on;cursor blink;shift left 2;entry left;show;show --format box;\
        show --format json;read;refresh;clear --row 2;print --spell 1½;print --colour x;print --row;print --help;\
        announce boot;init;clear";
    for line in script.split(';') {
        let arguments = Vec::from_iter(line.split(' '));
        let call = alone.output(&[&["-q"], &arguments[..]].concat(), b"");
        let answer = pipe.ask(json!(arguments));
        assert_eq!(answer["status"], call.status.code().unwrap(), "{line}");
        assert_eq!(answer["output"].as_str().unwrap_or_default().as_bytes(), call.stdout, "{line}");
        assert_eq!(answer["error"].is_string(), !call.status.success(), "{line}");
        let said = ["error", "help"].map(|key| answer[key].as_str().unwrap_or_default());
        assert_mentions(&String::from_utf8_lossy(&call.stderr), &said);
        assert_eq!((piped.json(), piped.glass()), (alone.json(), alone.glass()), "{line}");
    }
}

#[test]
fn a_line_that_cannot_be_run_changes_nothing_and_the_next_one_works() {
    let lcd = Lcd::new();
    lcd.run("print --row 1 Before");
    assert!(lcd.program("mkfifo").arg("fifo").collected().status.success());
    let long = format!(r#"["print", "{}"]"#, "x".repeat(1 << 20));
    for (line, cause) in [
        ("", "no JSON array"),
        ("print x", "no JSON array"),
        (r#"["print", "--row", 1, "x"]"#, "no JSON array"),
        (r#"["print", "x""#, "no JSON array"),
        (&"[".repeat(100_000), "no JSON array"),
        ("[]", "no command"),
        (&long, "1 MiB"),
        (r#"["print"]"#, "standard input"),
        (r#"["post", "a"]"#, "standard input"),
        (r#"["big"]"#, "standard input"),
        (r#"["bar", "--row", "1"]"#, "standard input"),
        (r#"["define-char", "0", "-"]"#, "standard input"),
        (r#"["define-char", "0", "--file", "/dev/stdin"]"#, "ordinary file"),
        (r#"["define-char", "0", "--file", "fifo"]"#, "ordinary file"),
        (r#"["show", "--png", "-"]"#, "ordinary file"),
        (r#"["show", "--png", "/dev/stdout"]"#, "ordinary file"),
        (r#"["print", "--for", "1h", "x"]"#, "waits"),
        (r#"["backlight", "off", "--for", "1h"]"#, "waits"),
        (r#"["post", "a", "x", "--wait"]"#, "waits"),
        (r#"["bar", "--row", "1", "--follow"]"#, "waits"),
        (r#"["announce", "boot", "--wait", "1h"]"#, "waits"),
        (r#"["-c", "other.toml", "clear"]"#, "another configuration"),
        (r#"["menu", "a"]"#, "cannot run `menu`"),
        (r#"["marquee", "--row", "1", "x"]"#, "cannot run `marquee`"),
        (r#"["setup", "--yes"]"#, "cannot run `setup`"),
        (r#"["pipe"]"#, "cannot run `pipe`"),
    ] {
        let answers = answers(&lcd, format!("{line}\n[\"show\"]"));
        assert_eq!((answers.len(), &answers[0]["status"]), (2, &json!(2)), "{cause}");
        assert_mentions(answers[0]["error"].as_str().unwrap(), &[cause]);
        assert!(answers[0]["help"].is_string());
        assert_eq!(answers[1]["output"].as_str().unwrap().trim_end(), "Before");
    }
    assert_eq!((lcd.run("backlight"), lcd.run("post --list")), ("on\n".into(), String::new()));
}

#[test]
fn a_line_that_is_too_long_is_refused_before_its_end() {
    let lcd = Lcd::new();
    let mut pipe = Pipe::start(&lcd, &[]);
    pipe.process.feed(vec![b'x'; (1 << 20) + 1]);
    assert_eq!(pipe.answer()["status"], 2);
    pipe.process.feed("xxx\n");
    assert_eq!(pipe.ask(json!(["clear"])), json!({"status": 0}));
}

#[test]
fn lines_work_in_any_encoding_and_with_any_ending() {
    let text = "\u{feff}[\"print\", \"--row\", \"1\", \"café\"]\r\n";
    let utf16 = Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let latin1 = Vec::from_iter(text.chars().skip(1).map(|c| c as u8));
    for input in [text.as_bytes(), &utf16, &latin1] {
        let lcd = Lcd::new();
        assert_eq!(answers(&lcd, input), [json!({"status": 0})]);
        assert_eq!(lcd.rows()[0], "café");
    }
}

#[test]
fn between_lines_it_mends_and_scrolls_and_its_end_leaves_nothing_behind() {
    let lcd =
        Lcd::with_config("[display]\ncolumns = 16\nrows = 2\nrefresh = '100ms'\n[status]\nscroll = '50ms'");
    let mut pipe = Pipe::start(&lcd, &[]);
    pipe.ask(json!(["print", "--row", "1", "Hello"]));
    let lock = lcd.lock();
    lcd.garble();
    drop(lock);
    lcd.await_glass(&["Hello", ""]);
    lcd.run("print --row 2 --scroll 0123456789-abcdefghij");
    eventually("it scrolls", || lcd.rows()[1].ends_with('j'));
    drop(pipe.process.0.stdin.take());
    assert_eq!((pipe.process.code(), lcd.transient_files()), (Some(0), vec![]));
}

#[test]
fn a_line_restarts_the_backlights_timeout() {
    let lcd = Lcd::sized(16, 2, "[backlight]\ntimeout = '1h'");
    let mut pipe = Pipe::start(&lcd, &[]);
    let activity =
        || serde_json::from_slice::<Value>(&std::fs::read(lcd.state_file("json")).unwrap()).unwrap();
    pipe.ask(json!(["print", "--row", "1", "a"]));
    let before = activity();
    eventually("the same text restarts the timeout", || {
        pipe.ask(json!(["print", "--row", "1", "a"]));
        activity()["screen"] != before["screen"]
    });
}

#[test]
fn with_keep_text_a_number_never_shows_without_its_label() {
    let pages = ["page one", "page two", "page three"];
    for (options, top_row) in [(&["--keep-text"][..], "Label"), (&[], "page one")] {
        let lcd = Lcd::sized(16, 3, &format!("[status]\ngive_way = '1h'\n[[status.page]]\nrows = {pages:?}"));
        let mut pipe = Pipe::start(&lcd, options);
        pipe.ask(json!(["print", "--clear", "Label"]));
        for _ in 0..2 {
            // A `status` that starts takes its rows at once.
            let _status = lcd.start(&["status"]);
            lcd.await_rows(&pages);
            pipe.ask(json!(["print", "--row", "2", "--col", "6", "21"]));
            let rows = lcd.rows();
            assert_eq!((rows[0].as_str(), rows[2].as_str()), (top_row, "page three"));
            assert_eq!(rows[1] == "     21", !options.is_empty());
        }
        lcd.run("announce stopping");
        pipe.ask(json!(["print", "--row", "1", "--col", "7", "22"]));
        assert_eq!(lcd.rows()[0], if options.is_empty() { "Shutti22 down" } else { "Label 22" });
        lcd.run("print --row 1 another");
        pipe.ask(json!(["home"]));
        assert_eq!(lcd.rows()[0], "another");
    }
}

#[test]
fn a_failing_display_fails_only_its_lines() {
    let lcd = Lcd::sized(16, 2, "[i2c]\naddress = 0x27");
    lcd.run("init");
    let plug = |is_in: bool| {
        let _lock = lcd.lock();
        lcd.edit_state("module", |board| board["faults"]["unplugged"] = (!is_in).into());
    };
    plug(false);
    let mut pipe = Pipe::start(&lcd, &[]);
    for _ in 0..10 {
        assert_eq!(pipe.ask(json!(["print", "--row", "1", "lost"]))["status"], 1);
    }
    plug(true);
    assert_eq!(pipe.ask(json!(["print", "--row", "2", "back"])), json!({"status": 0}));
    assert_eq!(lcd.glass(), ["", "back"]);
}

#[test]
fn a_mistake_in_the_configuration_is_the_one_answer() {
    for (config, description) in [("[display]\ncolumns = 0", ""), ("", "[panel]"), ("", "[i2c]\naddress = 0")]
    {
        let output = Lcd::with_config(config).output(&["pipe", "--display", description], b"[\"clear\"]\n");
        let answer: Value = serde_json::from_slice(&output.stdout).unwrap();
        assert_eq!((output.status.code(), &answer["status"]), (Some(2), &json!(2)));
    }
}

#[test]
fn a_descriptions_layout_wins_with_a_warning() {
    let lcd = Lcd::sized(16, 1, "");
    let output =
        lcd.output(&["pipe", "--display", "display.layout = 'linear'"], br#"["print", "0123456789"]"#);
    assert_mentions(&String::from_utf8_lossy(&output.stderr), &["another size, layout or font"]);
    assert_eq!(lcd.codes(0, 10), b"0123456789");
}

#[test]
fn a_description_takes_the_rest_from_the_file_only_if_that_has_the_same_device() {
    let board = "[gpio]\nnumbering = 'board'\nrs = 26\ne = 24\ndata = [22, 18, 16, 12]";
    for (wiring, description, size, degree) in [
        ("[i2c]\naddress = 0x27", "[i2c]\naddress = 0x27", (16, 2), 0xdf),
        ("[i2c]\naddress = 0x27", "[i2c]\naddress = 0x3f", (20, 4), 7),
        (
            "[i2c]\naddress = 0x27",
            "[i2c]\naddress = 0x27\n[display]\ncolumns = 40\nrom = 'a02'",
            (40, 2),
            0xb0,
        ),
        ("[i2c]\naddress = 0x27", "[display]\nrows = 4", (16, 4), 0xdf),
        ("[i2c]\naddress = 'wrong'", "[i2c]\naddress = 0x27", (20, 4), 7),
        (GPIO, board, (16, 2), 0xdf),
    ] {
        let lcd = Lcd::sized(16, 2, &format!("{wiring}\n[timing]\ninstruction_us = 120"));
        let mut pipe = Pipe::start(&lcd, &["--display", description, "-q"]);
        let shown = pipe.ask(json!(["show", "--format", "json"]));
        let shown: Value = serde_json::from_str(shown["output"].as_str().unwrap()).unwrap();
        assert_eq!(json!([shown["columns"], shown["rows"]]), json!(size));
        // Each ROM has its own code for this, and with none it is drawn into the last slot.
        pipe.ask(json!(["print", "°"]));
        assert_eq!(lcd.codes(0, 1), [degree]);
        if size == (16, 2) {
            // The two agree about the whole set-up, so neither sets the module up again after the other.
            pipe.ask(json!(["print", "--row", "1", "shared"]));
            assert_mentions(&lcd.stderr(&["-v", "print", "--row", "2", "too"], 0), &["Difference"]);
            assert_eq!(lcd.glass(), ["shared", "too"]);
        }
    }
}
