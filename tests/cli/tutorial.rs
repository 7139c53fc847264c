//! The tutorial, pasted block by block into one terminal, on the simulator.

use crate::support::*;
use crate::terminal::Terminal;

const TUTORIAL: &str = include_str!("../../docs/tutorial.md");

/// The keys that the tutorial has its reader press before the picture with this text.
const KEYS: [(&str, &str); 4] =
    [("That was", "\x1b[B"), (">Date", "\r"), ("Really?", "\x1b[B\r"), ("Good day", "\x1b[B\r")];

/// The rows of a `picture` without their padding, and with `0` for each number, since the time and the memory differ.
fn without_numbers(picture: &str) -> String {
    let rows = picture.lines().flat_map(|row| row.trim_end_matches([' ', '│']).chars());
    let mut characters = Vec::from_iter(rows.map(|c| if c.is_ascii_digit() { '0' } else { c }));
    characters.dedup_by(|next, last| [*next, *last] == ['0', '0']);
    characters.into_iter().collect()
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn each_step_shows_its_picture() {
    let lcd = Lcd::unconfigured();
    lcd.install("cargo", "");
    let mut terminal = Terminal::run(&lcd, "unset LCDCTL_SIM; TERM=xterm PS1='ready$ ' exec bash --norc");
    let on_the_simulator = TUTORIAL.split_once("\n## 6.").unwrap().0;
    let blocks =
        on_the_simulator.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap());
    let (mut pictures, mut runs_on) = (0, false);
    for (language, body) in blocks {
        if language == "sh" {
            terminal.send(if runs_on { "\x03" } else { "" });
            runs_on = body.contains("lcdctl status") || body.contains("lcdctl panel");
            // The block is marked as pasted, as a terminal marks it.
            terminal.expect("ready$ ").send(&format!("\x1b[200~{body}\x1b[201~\r"));
            continue;
        }
        if language != "text" {
            continue;
        }
        if let Some((_, keys)) = KEYS.iter().find(|(text, _)| body.contains(text)) {
            eventually("it listens", || !lcd.listeners().is_empty());
            terminal.send(keys);
        }
        eventually(body, || {
            terminal.read();
            let shown = lcd.output(&["-c", "lcd.toml", "show", "--format", "box"], b"").stdout;
            without_numbers(&String::from_utf8_lossy(&shown)) == without_numbers(body)
        });
        pictures += 1;
    }
    assert_eq!(pictures, 9);
    terminal.send("\x03").expect("ready$ ").send("exit\r");
    assert!(terminal.status().success() && !terminal.has_shown("error") && !terminal.has_shown("warning"));
}
