//! The user's own status values.

use crate::support::*;

const W1_SLAVE: &str = "58 01 4b 46 7f ff 08 10 f9 : crc=f9 YES\n58 01 4b 46 7f ff 08 10 f9 t=21500\n";

/// The row and the log, for a value `v` with these keys whose file holds `contents`.
pub fn shown(template: &str, keys: &str, contents: &str) -> (String, String) {
    let lcd =
        Lcd::sized(40, 1, &format!("[[status.page]]\nrows = ['{template}']\n[status.values.v]\n{keys}"));
    lcd.write("w1/28-0b/reading", contents);
    lcd.write("w1/28-0c/reading", "second");
    let log = lcd.stderr(&["status", "--once"], 0);
    (lcd.rows().remove(0), log)
}

#[test]
fn a_sensors_number_is_found_and_shaped() {
    for (template, keys, contents, wanted) in [
        ("{v}", "scale = 0.001", W1_SLAVE, "21.5"),
        ("{v|fahrenheit}", "scale = 0.001\noffset = -1.5", W1_SLAVE, "68.0"),
        ("{v} {v|decimals=0}", "scale = 0.001", "-20", "-0.02 0"),
        ("{v|decimals=1} {v}", "", "21,57", "21.6 21,57"),
        ("{v|decimals=0|width=4}|{v|fahrenheit}", "", "temp=48.3'C", "  48|118.9"),
        ("{v}", "offset = 1", "21.25 C", "22.25"),
        ("{v} dBm", r"pattern = 'signal: (-?\d+)'", "SSID: 5G\n\tsignal: -67 dBm\n", "-67 dBm"),
        ("{v}", r"pattern = '^\d+$'", "a1\r\n22\r\n", "22"),
        ("{v|width=5}", "", "up 1234", "up 1→"),
        ("{ip:lo | width=10}|{ip:lo|width=8}", "", "", "127.0.0.1 |########"),
        ("{glyph:0} {glyph:bell} {glyph:wifi}", "", "", "⓪ 🔔 🛜"),
    ] {
        assert_eq!(
            shown(template, &format!("file = '~/w1/28-*/reading'\n{keys}"), contents),
            (wanted.to_owned(), String::new())
        );
    }
}

#[test]
fn a_doubtful_value_is_a_placeholder_and_the_log_says_why() {
    let file = "file = 'w1/28-0b/reading'";
    for (keys, contents, phrase) in [
        (file.to_owned(), W1_SLAVE.replace("YES", "NO").as_str(), "checksum"),
        (
            file.to_owned(),
            "50 05 4b 46 7f ff 0c 10 1c : crc=1c YES\n50 05 4b 46 7f ff 0c 10 1c t=85000",
            "not measured",
        ),
        (file.to_owned(), "1,234", "`pattern`"),
        (format!("{file}\nscale = 2"), "3 of 4", "`pattern`"),
        (format!("{file}\npattern = 'x'"), "1", "matches nothing"),
        ("command = 'grep -c x /dev/null'".to_owned(), "", "`|| true`"),
        ("command = 'no-such-program'".to_owned(), "", "not found"),
    ] {
        let (row, log) = shown("{v|decimals=1}", &keys, contents);
        assert_eq!(row, "--");
        assert_mentions(&log, &[phrase]);
    }
}

/// A page that shows `count` values, one cell each.
fn many(count: usize, value: impl Fn(usize) -> String) -> Lcd {
    let fields = |row: usize| {
        (row * 40..count.min(row * 40 + 40)).map(|n| format!("{{v{n}|width=1}}")).collect::<String>()
    };
    let rows: Vec<String> = (0..4).map(fields).collect();
    let values: String = (0..count).map(|n| format!("v{n} = {{ {} }}\n", value(n))).collect();
    Lcd::sized(40, 4, &format!("[[status.page]]\nrows = {rows:?}\n[status.values]\n{values}"))
}

#[test]
fn a_hundred_commands_all_show_while_one_hangs() {
    check_a_hundred_commands("");
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "the emulator itself needs more address space")]
fn a_hundred_commands_all_show_in_little_address_space_while_one_hangs() {
    check_a_hundred_commands("ulimit -v 500000; ");
}

/// Shows a hundred commands beside one that hangs. The shell runs `prelude` before it starts `status`.
fn check_a_hundred_commands(prelude: &str) {
    // The `sleep` is the command that hangs, and it is killed when `status` ends.
    let lcd = many(101, |n| {
        if n == 0 { "command = 'sleep 1000', timeout = '1h'" } else { "command = 'echo x'" }.to_owned()
    });
    let mut shell = lcd.program("sh");
    shell.args(["-c", &format!("{prelude}exec \"$0\" status")]).arg(binary());
    let mut status = lcd.launch(shell);
    eventually("all show", || lcd.rows().concat() == format!("-{}", "x".repeat(100)));
    assert_eq!(status.stop(rustix::process::Signal::TERM).code(), Some(0));
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn files_that_hang_do_not_keep_the_others_from_showing() {
    let lcd = many(12, |n| format!("file = '{}', timeout = '1h'", if n < 8 { "fifo" } else { "plain" }));
    lcd.write("plain", "x");
    assert!(lcd.program("mkfifo").arg("fifo").collected().status.success());
    let mut status = lcd.start(&["status"]);
    lcd.await_row(1, "--------xxxx");
    assert_eq!(status.stop(rustix::process::Signal::TERM).code(), Some(0));
}

#[test]
fn a_pattern_knows_the_letters_of_every_language() {
    for (pattern, shown) in [
        (r"(\w+)", "Zürich"),
        (r"(?i)\bZÜ\w*\b", "Zürich"),
        (r"\W+(.*)", "21"),
        (r"(?i:z[Ä-Ü])r[^I]*", "Zürich 21"),
        (r"(?i)z[^Ü]|(?-i)R|(i.)", "ic"),
    ] {
        let lcd = Lcd::sized(
            16,
            1,
            &format!(
                "[[status.page]]\nrows = ['{{v}}']\n[status.values]\nv = {{ command = 'echo Zürich 21', pattern = '{pattern}' }}"
            ),
        );
        lcd.run("status --once");
        assert_eq!(lcd.glass(), [shown]);
    }
}
