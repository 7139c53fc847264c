//! A fault at every step: each file operation of a call fails in turn, by `strace -e inject`.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;
use std::process::Output;

use serde_json::{Value, json};

use crate::support::*;

const ERRORS: [&str; 4] = ["EIO", "ENFILE", "EACCES", "ENOSPC"];
const CONFIG: &str = ".config/lcdctl/config.toml";
/// The system calls that take a name or a descriptor, but for those that touch no file's contents or name.
const TRACED: &str = "trace=%file,%desc";
const NOT_FAILED: [&str; 6] = ["close", "fcntl", "ioctl", "mmap", "mmap2", "poll"];

/// One file operation of a call.
struct Step {
    system_call: String,
    /// Which call of that name it is, from 1.
    number: usize,
    line: String,
}

/// A display with something of every kind to lose.
fn furnished() -> Lcd {
    let more = "[i2c]\naddress = 0x27\n# Mine\n[[status.page]]\nrows = ['{hostname}']\n";
    let lcd = Lcd::sized(16, 2, more);
    lcd.run("define-char 0 heart; print -e --row 1 kept\\0; backlight off; post disk Full --urgent; post job Done");
    lcd
}

/// The files in the state folder and beside the configuration.
fn files(lcd: &Lcd) -> BTreeMap<PathBuf, Vec<u8>> {
    let entries = ["state", ".config/lcdctl"].into_iter().flat_map(|name| lcd.path(name).read_dir().unwrap());
    let paths = entries.map(|entry| entry.unwrap().path());
    paths.map(|path| (path.clone(), std::fs::read(path).unwrap())).collect()
}

fn restore(lcd: &Lcd, saved: &BTreeMap<PathBuf, Vec<u8>>) {
    files(lcd).keys().for_each(|path| std::fs::remove_file(path).unwrap());
    saved.iter().for_each(|(path, bytes)| std::fs::write(path, bytes).unwrap());
}

/// Makes one more call, which must work and leave the glass right. Returns all that is stored then, without the times.
fn outcome(lcd: &Lcd, context: &str) -> String {
    let next = lcd.output(&["print", "--row", "2", "next"], b"");
    assert_eq!(
        (next.status.code(), String::from_utf8_lossy(&next.stderr)),
        (Some(0), "".into()),
        "{context}"
    );
    let shown = lcd.json();
    let lines = Vec::from_iter(
        shown["lines"].as_array().unwrap().iter().map(|line| line.as_str().unwrap().trim_end()),
    );
    assert_eq!(crate::glass::rows(&lcd.module(), &shown), lines, "{context}");
    let stored = |extension| {
        serde_json::from_slice::<Value>(&std::fs::read(lcd.state_file(extension)).unwrap()).unwrap()
    };
    let (screen, posts) = (&stored("json")["screen"], stored("posts"));
    let posts = Vec::from_iter(
        posts["posts"].as_array().unwrap().iter().map(|post| [&post["name"], &post["message"]]),
    );
    let names = Vec::from_iter(files(lcd).into_keys());
    json!([screen["cells"], screen["glyphs"], stored("backlight"), posts, lcd.text_of(CONFIG), names])
        .to_string()
        .replace("\" \",", "")
}

fn traced(lcd: &Lcd, options: &[&str], arguments: &[&str]) -> Output {
    let mut strace = lcd.program("strace");
    strace
        .args(["--follow-forks", "--seccomp-bpf", "--output=trace"])
        .args(options)
        .arg(binary())
        .args(arguments);
    strace.collected()
}

/// Runs the call without a fault, and lists its file operations.
fn steps(lcd: &Lcd, arguments: &[&str]) -> Vec<Step> {
    assert!(traced(lcd, &["-e", TRACED], arguments).status.success());
    let mut counts = HashMap::<String, usize>::new();
    let mut steps = Vec::new();
    for line in lcd.text_of("trace").lines() {
        let line = line.trim_start_matches(|c: char| c.is_ascii_digit() || c == ' ');
        let Some((name, rest)) = line.split_once('(') else { continue };
        let number = counts.entry(name.to_owned()).or_default();
        *number += 1;
        let is_on_a_standard_stream = ["0,", "1,", "2,"].iter().any(|stream| rest.starts_with(stream));
        if !NOT_FAILED.contains(&name) && !is_on_a_standard_stream {
            steps.push(Step { system_call: name.to_owned(), number: *number, line: line.to_owned() });
        }
    }
    // What comes before the first look for a configuration is the loader's work, and Rust's.
    steps.split_off(steps.iter().position(|step| step.line.contains("config.toml")).unwrap())
}

fn fail_every_step_of(call: &str) {
    let (lcd, arguments) = (furnished(), Vec::from_iter(call.split(' ')));
    let saved = files(&lcd);
    let unchanged = outcome(&lcd, "without the call");
    restore(&lcd, &saved);
    let steps = steps(&lcd, &arguments);
    let done = outcome(&lcd, "without a fault");
    assert!(done != unchanged && steps.len() > 30);

    let mut refused = 0;
    for (Step { system_call, number, line }, error) in
        steps.iter().flat_map(|step| ERRORS.map(|error| (step, error)))
    {
        restore(&lcd, &saved);
        let (trace, inject) =
            (format!("trace={system_call}"), format!("inject={system_call}:error={error}:when={number}"));
        let output = traced(&lcd, &["-e", &trace, "-e", &inject], &arguments);
        let message = String::from_utf8_lossy(&output.stderr);
        let context = format!("{call} with {error} at {line}: {}\n{message}", output.status);
        assert!(lcd.text_of("trace").contains("(INJECTED)"), "{context}");
        if output.status.success() {
            assert_eq!(outcome(&lcd, &context), done, "{context}");
        } else {
            refused += 1;
            assert!(matches!(output.status.code(), Some(1 | 2)), "{context}");
            let names_the_file =
                message.contains(lcd.path("").to_str().unwrap()) || message.contains("/etc/lcdctl");
            assert!(
                names_the_file && message.contains("os error") && message.lines().count() >= 2,
                "{context}"
            );
            assert_eq!(outcome(&lcd, &context), unchanged, "{context}");
        }
    }
    let runs = steps.len() * ERRORS.len();
    println!("{call}: {} steps, {runs} faults, {refused} refused, {} got over", steps.len(), runs - refused);
}

macro_rules! fail_every_step {
    ($($name:ident: $call:literal,)*) => {$(
        #[test]
        #[ignore = "needs strace"]
        fn $name() {
            fail_every_step_of($call);
        }
    )*};
}

fail_every_step! {
    print: "print --row 1 new",
    post: "post fan Stopped --urgent",
    post_remove: "post disk --remove",
    define_char: "define-char 1 bell",
    backlight: "backlight on",
    setup: "setup --yes --size 20x4",
}
