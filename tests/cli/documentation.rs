//! The examples in the README, the docs and `--help` are run, on the simulator.
//!
//! In Markdown, a block marked `sh` is run and must succeed, as is one marked `python`. A `text` block
//! straight after it is what `lcdctl show` must then print, and a `toml` block must be a valid configuration.
//! Commands that need a real machine, or are the build itself, are in `bash` blocks. The display is the README's 16x2.
//! The tutorial and the cookbook have tests of their own.

use std::os::unix::process::CommandExt;

use rustix::process::{Pid, Signal, kill_process_group};

use crate::support::*;
use crate::terminal::Terminal;

/// The README's 16x2, and stand-ins for the other programs that the examples call.
pub fn newcomers_machine() -> Lcd {
    let lcd = Lcd::with_config(Lcd::unconfigured().run("config example"));
    lcd.write("lcd.toml", lcd.run("config example"));
    for (name, script) in [
        // `cargo run -q -- ...`
        ("cargo", "shift 3; exec lcdctl \"$@\""),
        ("journalctl", r"printf 'Starting backup\n\033[32mOK\033[0m Started\n'"),
    ] {
        lcd.install(name, script);
    }
    lcd
}

pub fn start_script(lcd: &Lcd, script: &str) -> Running {
    let mut shell = lcd.program("bash");
    shell.args(["-e", "-o", "pipefail", "-c", script]).process_group(0).env("PATH", lcd.search_path());
    lcd.launch(shell)
}

pub fn end_script(mut running: Running) {
    assert_eq!(running.0.try_wait().unwrap(), None);
    kill_process_group(Pid::from_child(&running.0), Signal::KILL).unwrap();
}

/// Runs it to its end, pressing `select` for whatever asks; or if it has none, until it has drawn.
fn run_script(lcd: &Lcd, script: &str) {
    if script.trim() == "lcdctl setup" {
        // The usual answer to every question but the first, which is about replacing the file.
        let script = "lcdctl setup && mv .config/lcdctl/config.toml.bak .config/lcdctl/config.toml";
        return assert!(Terminal::run(lcd, script).send("y\n").send(&"\n".repeat(20)).status().success());
    }
    // This has no end, and draws nothing.
    if script.contains("status --watch") {
        let lcd = newcomers_machine();
        let running = start_script(&lcd, &format!("exec >out\n{script}"));
        eventually(&format!("it has printed:\n{script}"), || !lcd.text_of("out").is_empty());
        return end_script(running);
    }
    let is_endless = script.contains("input --follow")
        || script.contains("lcdctl buttons") && !script.contains("--count")
        || script.lines().any(|line| {
            ["lcdctl hold", "lcdctl status", "lcdctl panel"].contains(&line.trim())
                || line.contains("marquee") && !line.contains("--once")
        });
    if is_endless {
        lcd.run("init");
        std::fs::remove_file(lcd.state_file("json")).unwrap();
    }
    let mut running = start_script(lcd, script);
    if is_endless {
        eventually(&format!("it has drawn:\n{script}"), || lcd.path("state/sim-e8.json").exists());
        return end_script(running);
    }
    eventually(&format!("it has ended:\n{script}"), || {
        if !lcd.listeners().is_empty() {
            // In `input`, a `down` picks one more character instead of ending it.
            lcd.press(if script.contains("lcdctl input") { "select" } else { "down select" });
        }
        running.0.try_wait().unwrap().is_some()
    });
    assert_eq!(running.code(), Some(0), "{script}\n{}", lcd.text_of("log"));
}

fn pages() -> Vec<(std::path::PathBuf, String)> {
    let docs = std::fs::read_dir(repository("docs")).unwrap().map(|entry| entry.unwrap().path());
    let paths = docs
        .filter(|path| path.extension().is_some_and(|kind| kind == "md"))
        .chain(["README.md", "CHANGELOG.md", "CONTRIBUTING.md"].map(repository));
    paths.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

/// A fenced block of one of the pages.
struct Example {
    page: std::path::PathBuf,
    body: String,
    /// The `text` block that follows it, if there is one.
    screen: Option<String>,
}

/// The blocks that are marked as `language`. There must be some, or a test of them would check nothing.
fn examples(language: &str) -> Vec<Example> {
    let mut examples = Vec::new();
    for (path, page) in pages() {
        let blocks: Vec<(&str, &str)> =
            page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()).collect();
        for (index, &(kind, body)) in blocks.iter().enumerate() {
            let has_its_own_test = path.ends_with("tutorial.md") || path.ends_with("cookbook.md");
            if kind == language && (kind == "toml" || !has_its_own_test) {
                let screen = blocks.get(index + 1).filter(|(kind, _)| *kind == "text");
                examples.push(Example {
                    page: path.clone(),
                    body: body.to_owned(),
                    screen: screen.map(|(_, text)| text.to_string()),
                });
            }
        }
    }
    assert!(!examples.is_empty(), "no `{language}` block was found");
    examples
}

/// Runs `script` for `example`, whose text is in the file `example.py`, and compares the display with the page.
fn check_example(example: &Example, script: &str) {
    let Example { page, body, screen } = example;
    let lcd = newcomers_machine();
    lcd.write("example.py", body);
    run_script(&lcd, script);
    if let Some(screen) = screen {
        assert_eq!(lcd.rows().join("\n").trim_end(), screen.trim_end(), "{}:\n{body}", page.display());
    }
}

#[test]
fn the_shell_examples_work() {
    let examples = examples("sh");
    assert!(examples.len() >= 10, "only {} examples were found", examples.len());
    for example in examples {
        check_example(&example, &example.body);
    }
}

#[test]
#[ignore = "needs python3"]
fn the_python_examples_work() {
    for example in examples("python") {
        check_example(
            &example,
            &format!("PYTHONPATH={} python3 -B example.py", repository("python").display()),
        );
    }
}

#[test]
fn the_configuration_examples_are_valid() {
    for Example { body, .. } in examples("toml") {
        let size = if body.contains("[display]") { "" } else { "[display]\ncolumns = 16\nrows = 2\n" };
        Lcd::with_config(format!("{size}{body}")).run("config check");
    }
}

/// What a link to this heading ends in.
pub fn anchor(heading: &str) -> String {
    let kept =
        heading.trim_start_matches(['#', ' ']).chars().filter(|&c| c.is_alphanumeric() || " -_".contains(c));
    kept.collect::<String>().to_lowercase().replace(' ', "-")
}

#[test]
fn links_lead_to_a_file_and_to_a_heading_in_it() {
    for (path, page) in pages() {
        let targets = page.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for target in targets.filter(|target| !target.starts_with("https://")) {
            let (name, heading) = target.split_once('#').unwrap_or((target, ""));
            let file = if name.is_empty() { path.clone() } else { path.parent().unwrap().join(name) };
            let has_heading = || {
                let text = std::fs::read_to_string(&file).unwrap();
                text.lines().any(|line| line.starts_with('#') && anchor(line) == heading)
            };
            assert!(file.exists() && (heading.is_empty() || has_heading()), "{target} in {}", path.display());
        }
    }
}

#[test]
fn the_references_index_has_every_other_page() {
    let index = std::fs::read_to_string(repository("docs/reference.md")).unwrap();
    for (path, _) in pages().iter().filter(|(path, _)| path.starts_with(repository("docs"))) {
        let name = path.file_name().unwrap().to_str().unwrap();
        assert!(name == "reference.md" || index.contains(&format!("]({name})")), "{name}");
    }
}

#[test]
fn every_help_ends_in_examples_that_work_and_every_command_is_documented() {
    let lcd = newcomers_machine();
    let overview = lcd.run("--help");
    let listing = overview.split_once("\nOptions:").unwrap().0.lines();
    let listed: Vec<&str> = listing.filter_map(|line| line.strip_prefix("  ")?.split(' ').next()).collect();
    assert_eq!(listed[..6], ["print", "position", "define-char", "clear", "backlight", "setup"]);
    assert!(listed.len() > 25 && !overview.contains("helper"));
    let commands = listed.into_iter().chain(["", "config example", "config check"]);
    let reference = std::fs::read_to_string(repository("docs/commands.md")).unwrap();
    for command in commands {
        assert_mentions(&reference, &[&format!("`{command}")]);
        let help = lcd.run(&format!("{command} --help"));
        let needs = if help.contains("needs `read = true`") { "read = true" } else { "" };
        let item = "[[panel.item]]\nlabel = 'Date'\nrun = 'date'";
        lcd.configure(format!("[display]\ncolumns = 16\nrows = 2\n{GPIO}{needs}\n{item}"));
        for example in help.split_once("\nExamples:\n").unwrap_or_else(|| panic!("{help}")).1.lines() {
            assert!(example.starts_with("  ") && example.contains("lcdctl "), "{help}");
            run_script(&lcd, example);
        }
    }
}

#[test]
fn the_configurations_page_has_every_key_that_a_file_may_have() {
    let page = Lcd::unconfigured().run("man lcdctl.toml").replace("\\-", "-");
    // A key counts only as a word in code type, in its own table's section.
    let is_documented = |section: &str, key: &str| {
        let text = page.split("\n.SH ").find(|text| text.starts_with(&format!("{section}\n"))).unwrap();
        let mut code = text.split("\\fB").skip(1).filter_map(|rest| rest.split("\\fR").next());
        code.any(|word| word == key)
    };
    assert!(!is_documented("[timing]", "e") && !is_documented("[gpio]", "khz"));
    for (table, sections) in [
        ("", &["[display]"][..]),
        ("[gpio]", &["[gpio]"]),
        ("[i2c]", &["[i2c]"]),
        ("[i2c]\naddress = 0x20\n[i2c.backpack]", &["[i2c]", "[gpio]"]),
        ("[backlight]", &["[backlight]"]),
        ("[buttons]", &["[buttons]"]),
        ("[keypad]", &["[keypad]"]),
        ("[[input]]", &["[[input]]"]),
        ("[timing]", &["[timing]"]),
        ("[announce]", &["[announce]"]),
        ("[panel]", &["[panel]"]),
        ("[[panel.item]]", &["[panel]"]),
        ("[status]", &["[status]"]),
        ("[[status.page]]", &["[status]"]),
        ("[status.values.v]", &["[status.values]"]),
    ] {
        // A key that is like no other is answered with the list of all.
        let message = Lcd::sized(16, 2, &format!("{table}\nqqqqqq = 1")).stderr(&["config", "check"], 2);
        for key in message.split_once("use one of: ").unwrap().1.lines().next().unwrap().split(", ") {
            assert!(sections.iter().any(|section| is_documented(section, key)), "{key} of {table}");
        }
    }
    assert_mentions(&page, &[".TH lcdctl.toml 5", "TEMPLATES", "{ip:wlan0}", "decimals=N", ".SS Numbers"]);
}
