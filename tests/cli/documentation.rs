//! The examples in the README, the docs and `--help` are run, on the simulator.
//!
//! In Markdown, a block marked `sh` is run and must succeed. A `text` block straight after it is
//! what `lcdctl show` must then print, and a `toml` block must be a valid configuration. Commands
//! that need a real machine, or are the build itself, are in `bash` blocks.

use std::os::unix::process::CommandExt;

use rustix::process::{Pid, Signal, kill_process_group};

use crate::support::*;

/// A 16x4 display, and stand-ins for the other programs that the examples call.
fn newcomers_machine() -> Lcd {
    let lcd = Lcd::sized(16, 4, &format!("{GPIO}read = true"));
    lcd.write("lcd.toml", lcd.run("config example"));
    for (name, script) in [
        ("lcdctl", format!("exec '{}' \"$@\"", binary().display())),
        // `cargo run -q -- ...`
        ("cargo", "shift 3; exec lcdctl \"$@\"".to_owned()),
        ("journalctl", r"printf 'Starting backup\n\033[32mOK\033[0m Started\n'".to_owned()),
        (
            "rsync",
            r"printf '  1,024   7%%  1.2MB/s\r  9,999  64%%  1.3MB/s\r 20,480 100%%  1.3MB/s\n'".to_owned(),
        ),
    ] {
        lcd.write(&format!("{name}.sh"), format!("#!/bin/sh\n{script}\n"));
        // Copied by a child, since a file that this process had open for writing can be busy for exec.
        assert!(
            lcd.program("install")
                .args(["-D", &format!("{name}.sh"), &format!("bin/{name}")])
                .status()
                .unwrap()
                .success()
        );
    }
    std::fs::create_dir(lcd.path("docs")).unwrap();
    lcd
}

fn run_script(lcd: &Lcd, script: &str) {
    let mut shell = lcd.program("bash");
    shell.args(["-e", "-o", "pipefail", "-c", script]).process_group(0);
    shell.env("PATH", format!("{}:{}", lcd.path("bin").display(), std::env::var("PATH").unwrap()));
    let is_endless = script.contains("while :")
        || script.lines().any(|line| {
            ["lcdctl hold", "lcdctl status"].contains(&line.trim())
                || line.contains("marquee") && !line.contains("--once")
        });
    if is_endless {
        lcd.run("init");
        std::fs::remove_file(lcd.state_file("json")).unwrap();
    }
    let mut running = lcd.launch(shell);
    if is_endless {
        eventually(&format!("it has drawn:\n{script}"), || lcd.path("state/sim-e8.json").exists());
        assert_eq!(running.0.try_wait().unwrap(), None, "{script}\n{}", lcd.text_of("log"));
        return kill_process_group(Pid::from_child(&running.0), Signal::KILL).unwrap();
    }
    assert!(running.0.wait().unwrap().success(), "{script}\n{}", lcd.text_of("log"));
}

fn pages() -> Vec<(std::path::PathBuf, String)> {
    let docs = std::fs::read_dir(repository("docs")).unwrap().map(|entry| entry.unwrap().path());
    let paths = docs
        .filter(|path| path.extension().is_some_and(|kind| kind == "md"))
        .chain([repository("README.md")]);
    paths.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

#[test]
fn the_examples_in_the_readme_and_the_docs_work() {
    let mut scripts = 0;
    for (path, page) in pages() {
        let blocks: Vec<(&str, &str)> =
            page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()).collect();
        for (index, &(kind, body)) in blocks.iter().enumerate() {
            if kind == "toml" {
                let size =
                    if body.contains("[display]") { "" } else { "[display]\ncolumns = 16\nrows = 4\n" };
                Lcd::with_config(format!("{size}{body}")).run("config check");
            } else if kind == "sh" {
                let lcd = newcomers_machine();
                run_script(&lcd, body);
                scripts += 1;
                if let Some(&("text", screen)) = blocks.get(index + 1) {
                    assert_eq!(
                        lcd.rows().join("\n").trim_end(),
                        screen.trim_end(),
                        "{}:\n{body}",
                        path.display()
                    );
                }
                if body.contains("docs/glass.png") {
                    assert_eq!(
                        std::fs::read(lcd.path("docs/glass.png")).unwrap(),
                        std::fs::read(repository("docs/glass.png")).unwrap()
                    );
                }
            }
        }
    }
    assert!(scripts >= 10, "only {scripts} examples were found");
}

#[test]
fn links_lead_somewhere() {
    for (path, page) in pages() {
        for target in page.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap()) {
            assert!(path.parent().unwrap().join(target).exists(), "{target} in {}", path.display());
        }
    }
}

#[test]
fn every_help_ends_in_examples_that_work_and_every_command_is_documented() {
    let lcd = newcomers_machine();
    let overview = lcd.run("--help");
    let listed = overview
        .split("Commands:\n")
        .nth(1)
        .unwrap()
        .lines()
        .map_while(|line| line.split_whitespace().next());
    let commands: Vec<&str> =
        listed.filter(|&name| name != "help").chain(["", "config example", "config check"]).collect();
    assert!(commands.len() > 20);
    let reference = std::fs::read_to_string(repository("docs/commands.md")).unwrap();
    for command in commands {
        assert_mentions(&reference, &[&format!("`{command}")]);
        let help = lcd.run(&format!("{command} --help"));
        for example in help.split_once("\nExamples:\n").unwrap_or_else(|| panic!("{help}")).1.lines() {
            assert!(example.starts_with("  ") && example.contains("lcdctl "), "{help}");
            run_script(&lcd, example);
        }
    }
}
