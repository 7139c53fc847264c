//! The examples in the README, the docs and `--help` are run, on the simulator.
//!
//! In Markdown, a block marked `sh` is run and must succeed, as is one marked `crontab` or `python`. A `text` block
//! straight after it is what `lcdctl show` must then print, and a `toml` block must be a valid configuration.
//! Commands that need a real machine, or are the build itself, are in `bash` blocks. The display is the README's 16x2,
//! unless the text before the block ends by saying that it is a 16x4.

use std::os::unix::process::CommandExt;

use rustix::process::{Pid, Signal, kill_process_group};

use crate::support::*;
use crate::terminal::Terminal;

/// The README's 16x2, and stand-ins for the other programs that the examples call.
pub fn newcomers_machine() -> Lcd {
    let lcd = Lcd::with_config(Lcd::unconfigured().run("config example"));
    lcd.write("lcd.toml", lcd.run("config example"));
    lcd.write(".door-pin", "4711\n");
    lcd.write("stations.txt", "Jazz\nNews\n");
    for (name, script) in [
        // `cargo run -q -- ...`
        ("cargo", "shift 3; exec lcdctl \"$@\""),
        ("journalctl", r"printf 'Starting backup\n\033[32mOK\033[0m Started\n'"),
        ("rsync", r"printf '  1,024   7%%  1.2MB/s\r  9,999  64%%  1.3MB/s\r 20,480 100%%  1.3MB/s\n'"),
        (
            "mpc",
            "case $1 in volume) echo 'volume: 40%' ;; -q) echo \"$3\" >>volumes ;; play) echo \"$2\" >playing ;; playlist) cat stations.txt ;; *) echo \"Station $(cat playing) is on the air\" ;; esac",
        ),
        ("irw", r"printf '1f 00 KEY_DOWN tv\n1f 01 KEY_DOWN tv\n2f 00 KEY_OK tv\n2f 01 KEY_OK tv\n'"),
        (
            "nmcli",
            "case $* in *list) printf 'Home\\nCafe\\nHome\\n' ;; *) echo \"$* <$(cat)\" >joined ;; esac",
        ),
        ("buzzer", "echo \"$1\" | tee -a buzzed"),
        ("open-door", "echo opened >>door"),
        ("sudo", "echo \"$*\" >>asked-of-sudo"),
    ] {
        lcd.install(name, script);
    }
    std::fs::create_dir(lcd.path("docs")).unwrap();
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
        lcd.configure(lcd.text_of("lcd.toml") + "[status.values]\nis_up = { expression = 'false' }");
        let running = start_script(&lcd, &format!("exec >out\n{script}"));
        eventually(&format!("it has printed:\n{script}"), || !lcd.text_of("out").is_empty());
        return end_script(running);
    }
    let is_endless = script.contains("while lcdctl")
        || script.contains("input --follow")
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

/// The first block in this `language` under a heading of the manual.
pub fn block_under(heading: &str, language: &str) -> String {
    let manual: String = pages().into_iter().map(|(_, page)| page).collect();
    let (_, block) = manual.split_once(heading).unwrap().1.split_once(&format!("```{language}\n")).unwrap();
    block.split_once("```").unwrap().0.to_owned()
}

fn recipe(heading: &str) -> String {
    block_under(heading, "sh")
}

#[test]
fn the_radio_plays_the_chosen_station_and_shows_its_title() {
    let lcd = newcomers_machine();
    let radio = start_script(&lcd, &recipe("### A radio"));
    eventually("it listens", || !lcd.listeners().is_empty());
    lcd.press("select");
    lcd.await_row(1, "Radio");
    lcd.press("down select");
    lcd.await_row(2, "Station 2 is on");
    lcd.await_row(2, " 2 is on the air");
    end_script(radio);
    assert_eq!(lcd.text_of("log"), "");
}

#[test]
fn the_radio_ends_if_there_is_no_display() {
    let lcd = newcomers_machine();
    lcd.configure(format!("[display]\ncolumns = 16\nrows = 2\n{GPIO}chip = 'absent/gpiochip9'"));
    start_script(&lcd, &format!("set +e; unset LCDCTL_SIM\n{}", recipe("### A radio"))).code();
    assert_eq!(lcd.text_of("log").matches("error:").count(), 1);
}

#[test]
fn the_settings_menu_sets_the_volume_live_and_puts_it_back() {
    let lcd = newcomers_machine();
    let mut settings = start_script(&lcd, &recipe("### A settings menu"));
    lcd.await_row(1, ">Sound >");
    lcd.press("select select");
    lcd.await_row(1, "Volume       40%");
    lcd.press("up up");
    eventually("the volume has followed", || lcd.text_of("volumes") == "45\n50\n");
    lcd.press("left");
    settings.code();
    assert_eq!(lcd.text_of("volumes"), "45\n50\n40\n");
}

#[test]
fn the_settings_menu_says_so_if_there_is_no_volume() {
    let lcd = newcomers_machine();
    lcd.install("mpc", "echo 'volume: n/a'");
    let mut settings = start_script(&lcd, &recipe("### A settings menu"));
    lcd.await_row(1, ">Sound >");
    lcd.press("select select");
    lcd.await_row(1, "No volume here");
    assert_eq!(settings.code(), Some(0));
}

#[test]
fn the_remote_control_works_a_menu_and_a_held_ok_answers_nothing_else() {
    let lcd = newcomers_machine();
    let _below = lcd.listen(&["menu", "below"], b"", "below");
    let mut menu = lcd.listen(&["menu", "a", "b", "c", "d"], b"", "out");
    assert_eq!(start_script(&lcd, &recipe("### A remote control")).code(), Some(0));
    assert_eq!((menu.code(), lcd.text_of("out").as_str()), (Some(0), "c\n"));
    lcd.await_row(1, ">below");
}

#[test]
fn the_shutdown_question_powers_off_only_after_a_yes() {
    for (presses, asked) in [("select", ""), ("down select", "poweroff\n")] {
        let lcd = newcomers_machine();
        let mut question = start_script(&lcd, &recipe("### A shutdown question"));
        lcd.await_row(1, "Shut down?");
        lcd.press(presses);
        assert_eq!((question.code(), lcd.text_of("asked-of-sudo").as_str()), (Some(0), asked));
    }
}

#[test]
fn the_night_light_is_dark_but_for_a_while_after_a_press() {
    let lcd = newcomers_machine();
    let light = start_script(&lcd, &recipe("### A night light"));
    eventually("it listens", || !lcd.listeners().is_empty());
    assert_eq!(lcd.run("backlight"), "off\n");
    lcd.press("up");
    eventually("it is lit", || lcd.run("backlight") == "on\n");
    end_script(light);
    eventually("it is dark", || lcd.run("backlight") == "off\n");
}

#[test]
fn the_wifi_password_reaches_its_command_on_standard_input() {
    let lcd = newcomers_machine();
    lcd.install("sudo", "exec \"$@\"");
    let mut script = start_script(&lcd, &recipe("### A Wi-Fi password"));
    lcd.await_row(2, ">Cafe          ↓");
    lcd.press("2 select");
    lcd.await_row(1, "Password");
    lcd.press("% s space \\ $ select");
    assert_eq!(script.code(), Some(0));
    assert_eq!(lcd.text_of("joined"), "--ask device wifi connect Home <%s \\$\n");
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn the_appliance_has_its_pages_its_alarm_its_post_its_knob_and_its_shutdown() {
    let page = std::fs::read_to_string(repository("docs/panel.md")).unwrap();
    let blocks: Vec<&str> = page.split_once("## A whole appliance").unwrap().1.split("```").collect();
    let [tables, script] = [1, 3].map(|index| blocks[index].split_once('\n').unwrap().1);
    let lcd = newcomers_machine();
    lcd.configure(lcd.text_of("lcd.toml") + tables);
    lcd.write("volume", "40");
    lcd.install("systemctl", "echo \"$*\" >asked");
    lcd.install(
        "mpc",
        "case $* in current) echo Jazz ;; '-q volume '*) echo $(($(cat volume) $3)) >volume ;;
         volume) echo \"volume: $(cat volume)%\" ;; *) echo \"$*\" >asked; exit 1 ;; esac",
    );
    let hot = start_script(&lcd, "lcdctl status --set temp=80");
    lcd.await_rows(&["Too hot!", "80°C"]);
    end_script(hot);
    let status = start_script(&lcd, "lcdctl status --set temp=50");
    let _panel = crate::panel::start_panel(&lcd);
    lcd.await_row(1, "Jazz");
    lcd.press("down down down");
    lcd.await_top_rows(&["volume: 55%"]);
    lcd.press("up");
    lcd.await_top_rows(&["volume: 55%", "volume: 50%"]);

    assert_eq!(start_script(&lcd, script).code(), Some(0));
    lcd.await_row(1, "Scan failed");
    // A press removes a post only once that has shown for a second.
    lcd.backdate_the_post();
    lcd.press("select");
    lcd.await_row(1, "Jazz");

    lcd.press("select");
    lcd.await_rows(&[">Play or pause", " Shut down"]);
    lcd.press("down select");
    lcd.await_row(1, "Shut down?");
    lcd.press("down select");
    eventually("it powers off", || lcd.text_of("asked") == "poweroff\n");
    assert_eq!(lcd.text_of("volume"), "50\n");
    end_script(status);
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
    /// The text before the block says that the display is a 16x4.
    has_four_rows: bool,
    /// The `text` block that follows it, if there is one.
    screen: Option<String>,
}

/// The blocks that are marked as `language`. There must be some, or a test of them would check nothing.
fn examples(language: &str) -> Vec<Example> {
    let mut examples = Vec::new();
    for (path, page) in pages() {
        let blocks: Vec<(&str, &str)> =
            page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap()).collect();
        let prose: Vec<&str> = page.split("```").step_by(2).collect();
        for (index, &(kind, body)) in blocks.iter().enumerate() {
            if kind == language {
                let screen = blocks.get(index + 1).filter(|(kind, _)| *kind == "text");
                examples.push(Example {
                    page: path.clone(),
                    body: body.to_owned(),
                    has_four_rows: prose[index].trim_end().ends_with("16x4:"),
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
    let Example { page, body, has_four_rows, screen } = example;
    let lcd = newcomers_machine();
    if *has_four_rows {
        lcd.configure("[display]\ncolumns = 16\nrows = 4");
    }
    lcd.write("example.py", body);
    run_script(&lcd, script);
    if let Some(screen) = screen {
        assert_eq!(lcd.rows().join("\n").trim_end(), screen.trim_end(), "{}:\n{body}", page.display());
    }
    if body.contains("docs/glass.png") {
        assert_eq!(
            std::fs::read(lcd.path("docs/glass.png")).unwrap(),
            std::fs::read(repository("docs/glass.png")).unwrap()
        );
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
fn the_crontab_examples_work() {
    for Example { body, .. } in examples("crontab") {
        let lcd = newcomers_machine();
        // Cron ends a command at its first bare `%`.
        let command = body.rsplit("* ").next().unwrap().replace("\\%", "\0");
        run_script(&lcd, &command.split('%').next().unwrap().replace('\0', "%"));
        assert_eq!(lcd.rows()[1].len(), "12:34".len());
    }
}

#[test]
fn the_configuration_examples_are_valid() {
    for Example { body, .. } in examples("toml") {
        let size = if body.contains("[display]") { "" } else { "[display]\ncolumns = 16\nrows = 2\n" };
        Lcd::with_config(format!("{size}{body}")).run("config check");
    }
}

#[test]
fn links_lead_somewhere() {
    for (path, page) in pages() {
        for target in page.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap()) {
            assert!(
                target.starts_with("https://") || path.parent().unwrap().join(target).exists(),
                "{target} in {}",
                path.display()
            );
        }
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
