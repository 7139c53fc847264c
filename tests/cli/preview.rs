//! Designing pages away from the machine that they are for: `status --set` and `status --all`.

use rustix::process::Signal;

use crate::support::*;

const PAGES: &str = r#"
[status.values]
room = { command = "echo >>fetches; exit 1", pattern = 't=(\d+)', scale = 0.001 }
buses = { command = "echo >>fetches; exit 1", parse = "json" }
door = { command = "echo >>fetches; exit 1", stream = true, pattern = 'door (\w+)' }
minutes = { expression = "item.seconds // 60" }
unused = { command = "echo >>fetches" }

[[status.page]]
rows = ["{room}C {temp} {door}"]

[[status.page]]
each = "buses"
rows = ["{index}/{count} {item.to} {minutes}m"]

[[status.page]]
when = ["unit('backup.service') == 'failed'", "disk > 90"]
urgent = true
rows = ["Backup {unit:backup.service}"]
"#;

/// `status` with these options, and a text for every value that the pages use.
fn status<'a>(options: &[&'a str]) -> Vec<&'a str> {
    let given = [
        "room=crc=ok t=21500",
        "temp=48.6",
        "door=door open\nnoise\n",
        r#"buses=[{"to": "Zoo", "seconds": 150}, {"to": "Central Station", "seconds": 600}, {}, {}]"#,
        "unit:backup.service=inactive",
        "disk:/=12",
    ];
    ["status"]
        .into_iter()
        .chain(given.into_iter().flat_map(|set| ["--set", set]))
        .chain(options.to_vec())
        .collect()
}

#[test]
fn all_draws_every_page_from_the_given_texts_and_needs_no_display() {
    let lcd = Lcd::with_config(format!(
        "[display]\ncolumns = 16\nrows = 1\n{}{PAGES}",
        GPIO.replace("[gpio]", "[gpio]\nchip = 'absent/gpiochip9'")
    ));
    let output = lcd.command(&status(&["--all"])).env_remove("LCDCTL_SIM").collected();
    assert_eq!((output.status.code(), output.stderr.as_slice()), (Some(0), &b""[..]));
    let report = String::from_utf8(output.stdout).unwrap();
    let lines: Vec<&str> = report.lines().filter(|line| !line.is_empty() && !line.contains('─')).collect();
    assert_eq!(
        lines,
        [
            "page 1",
            "│21.5C 49 open   │",
            "page 2, item 1 of 4",
            "│1/4 Zoo 2m      │",
            "page 2, item 2 of 4, scrolls",
            "│2/4 Central Stat│",
            "page 2, item 3 of 4",
            "│3/4 -- --m      │",
            "  {item.to}: -- (there is no key `to`; the table is empty)",
            "  {minutes}: -- (there is no key `seconds`; the table is empty)",
            "page 3, urgent, does not apply",
            "│Backup inactive │",
            "  `unit('backup.service') == 'failed'`: false",
            "  `disk > 90`: false",
        ]
    );
    assert!(!lcd.path("fetches").exists() && !lcd.path("state").exists());
}

#[test]
fn the_service_once_list_and_all_agree_on_a_given_alarm() {
    let lcd = Lcd::sized(16, 1, PAGES);
    let with_alarm =
        |option: &[&'static str]| status(&[&["--set", "unit:backup.service=failed"], option].concat());
    assert_mentions(&lcd.call(&with_alarm(&["--all"])), &["page 3, urgent\n", "│Backup failed   │"]);
    assert_mentions(
        &lcd.call(&with_alarm(&["--list"])),
        &["page 3, urgent: its `when` holds", "minutes: 2\n"],
    );
    lcd.call(&with_alarm(&["--once"]));
    assert_eq!(lcd.glass(), ["Backup failed"]);

    lcd.run("clear");
    let service = lcd.start(&with_alarm(&[]));
    lcd.await_glass(&["Backup failed"]);
    lcd.configure(format!("[display]\ncolumns = 16\nrows = 1\n{}", PAGES.replace("Backup", "Still")));
    service.signal(Signal::HUP);
    lcd.await_glass(&["Still failed"]);
}

#[test]
fn a_name_that_no_page_uses_is_refused_with_the_nearest() {
    let lcd = Lcd::sized(16, 1, PAGES);
    for (given, cure) in [
        ("rom=1", "did you mean `room`?"),
        ("unit:backup=failed", "`unit:backup.service`"),
        ("unused=1", "nothing here uses a value `unused`"),
        ("load=1", "nothing here uses a value `load`"),
        ("item=1", "nothing here uses a value `item`"),
        ("room", "as in temp=80"),
    ] {
        assert_mentions(&lcd.stderr(&["status", "--once", "--set", given], 2), &[cure]);
    }
    assert!(!lcd.path("fetches").exists());
    assert_mentions(&lcd.stderr(&["status", "--all", "--once"], 2), &["cannot be used with"]);
}

#[test]
fn a_given_text_is_never_a_template_and_a_clock_can_be_given_too() {
    let pages = "[[status.page]]\nrows = ['{v}', '{due|until} {due|since}']\n[status.values]\nv.file = 'v'\ndue.file = 'due'";
    let lcd = Lcd::sized(20, 2, pages);
    // The clock stands at 06:00 UTC, which is 07:00 in this zone.
    let mut once = lcd.command(&["status", "--once", "--set", "v={temp} $(id)", "--set", "due=07:30"]);
    assert!(once.args(["--set", "time:%s=1798092000"]).env("TZ", "CET-1").collected().status.success());
    assert_eq!(lcd.glass(), ["{temp} $(id)", "30:00 23:30:00"]);
}

#[test]
fn every_ready_page_says_so_when_its_source_is_dead() {
    for (name, wanted) in [
        ("mpd", "No answer"),
        ("ups", "No answer"),
        ("mqtt", "No message"),
        ("nas", "No answer"),
        ("printer", "No answer"),
        ("home-assistant", "No answer"),
    ] {
        let lcd = Lcd::sized(16, 2, &Lcd::unconfigured().run(&format!("config example --pages {name}")));
        for program in ["mpc", "upsc", "mosquitto_sub", "systemctl", "curl"] {
            lcd.install(program, "echo 'Connection refused' >&2; exit 1");
        }
        lcd.install("df", "echo 1000 10%");
        assert!(
            lcd.command(&["status", "--once"]).env("PATH", lcd.search_path()).collected().status.success()
        );
        assert_eq!(lcd.glass()[1], wanted, "{name}");
    }
}
