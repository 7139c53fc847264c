//! Every recipe of the cookbook, as it is written there. Other programs are stand-ins that print what the real ones do.

use serde_json::json;

use crate::documentation::{anchor, end_script, newcomers_machine, start_script};
use crate::panel::start_panel;
use crate::support::*;
use crate::terminal::Terminal;

const COOKBOOK: &str = include_str!("../../docs/cookbook.md");

/// The first block in this `language` of the recipe with this `heading`.
fn block(heading: &str, language: &str) -> String {
    let recipe = COOKBOOK.split("\n### ").find(|recipe| recipe.lines().next() == Some(heading)).unwrap();
    recipe.split_once(&format!("```{language}\n")).unwrap().1.split_once("```").unwrap().0.to_owned()
}

/// Waits until the display shows the picture in the recipe with this `heading`.
fn await_picture(lcd: &Lcd, heading: &str) {
    let picture = block(heading, "text");
    eventually(&picture, || lcd.rows().join("\n").trim_end() == picture.trim_end());
}

fn machine() -> Lcd {
    let lcd = newcomers_machine();
    lcd.write(".door-pin", "4711\n");
    for (name, script) in [
        (
            "mpc",
            r#"case $1$2 in volume) echo 'volume: 40%' ;; -qvolume) echo "$3" >>volumes ;; -qplay) echo "$3" >playing ;;
            playlist) printf 'Jazz\nNews\n' ;; *) echo "Station $(cat playing) is on the air" ;; esac"#,
        ),
        ("irw", r"printf '1f 00 KEY_DOWN tv\n1f 01 KEY_DOWN tv\n2f 00 KEY_OK tv\n2f 01 KEY_OK tv\n'"),
        ("buzzer", "echo \"$1\" | tee -a buzzed"),
        ("open-door", "echo opened >>door"),
        ("systemctl", "echo \"$*\" >>asked"),
    ] {
        lcd.install(name, script);
    }
    lcd
}

/// `text` with its files in `/run`, `/sys` and `/var/lib` moved to the machine's own folder.
fn localised(lcd: &Lcd, text: &str) -> String {
    let here = lcd.path("").display().to_string();
    ["/var/lib/", "/run/", "/sys/"].iter().fold(text.to_owned(), |text, folder| text.replace(folder, &here))
}

/// A machine whose configuration ends in the settings of the recipe with this `heading`.
fn machine_for(heading: &str) -> Lcd {
    let lcd = machine();
    lcd.configure(lcd.text_of("lcd.toml") + &localised(&lcd, &block(heading, "toml")));
    lcd
}

/// Runs `script` to its end, which must be a success.
fn run_script(lcd: &Lcd, script: &str) {
    assert_eq!(start_script(lcd, script).code(), Some(0), "{script}\n{}", lcd.text_of("log"));
}

/// Starts `status` with these options, where it finds the stand-ins.
fn start_status(lcd: &Lcd, options: &str) -> Running {
    start_script(lcd, &format!("exec lcdctl status {options}"))
}

fn await_a_listener(lcd: &Lcd) {
    eventually("it listens", || !lcd.listeners().is_empty());
}

#[test]
fn every_recipe_is_in_the_index_and_has_a_test() {
    // The recipes that need systemd are tried in a whole boot.
    let tests = [include_str!("cookbook.rs"), include_str!("../kernel/boot.sh")].concat();
    for heading in COOKBOOK.lines().filter_map(|line| line.strip_prefix("### ")) {
        assert_mentions(COOKBOOK, &[&format!("- [{heading}](#{})", anchor(heading))]);
        assert!(tests.contains(&format!("\"{heading}\"")), "no test has {heading:?}");
    }
}

fn await_typing(lcd: &Lcd) {
    eventually("it takes the keys", || lcd.listeners().iter().any(|name| name.ends_with("-typing")));
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn the_home_server_shows_each_state_as_it_changes() {
    let lcd = machine_for("Switch a service from the menu");
    lcd.install(
        "systemctl",
        "case $1 in start) touch on ;; stop) rm on ;; -q) [ -e on ] ;; *) [ -e on ] && echo active || ! echo inactive ;; esac",
    );
    let _panel = start_panel(&lcd);
    lcd.press("select");
    await_picture(&lcd, "Switch a service from the menu");
    lcd.press("select");
    lcd.await_row(1, ">Samba    active");
    lcd.press("down select");
    lcd.await_row(1, "Fan           60");
    lcd.press("up select");
    lcd.await_glass(&[" Samba    active", ">Fan above    61"]);
    lcd.press("select");
    lcd.await_row(1, "Fan           61");
    lcd.press("up left");
    lcd.await_glass(&[" Samba    active", ">Fan above    61"]);
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn one_button_switches_the_light_or_shuts_down_and_never_both() {
    let lcd = machine_for("Do everything with one button");
    lcd.install("systemctl", "echo \"$*\" >>asked");
    let _panel = start_panel(&lcd);
    lcd.press("select");
    eventually("it is dark", || lcd.run("backlight") == "off\n");
    lcd.run("press select --for 1200ms");
    eventually("it powers off", || !lcd.text_of("asked").is_empty());
    assert_eq!(lcd.run("backlight"), "off\n");
    lcd.press("select");
    eventually("it is lit", || lcd.run("backlight") == "on\n");
    assert_eq!(lcd.text_of("asked"), "poweroff\n");
}

#[test]
fn the_door_opens_only_for_its_pin_with_or_without_a_further_key() {
    let (lcd, script) = (machine(), block("Open a door with a PIN", "sh"));
    let door = start_script(&lcd, &script);
    await_typing(&lcd);
    for (keys, answer, opened) in
        [("4 7 1 2 select", "Wrong PIN: wait", ""), ("4 7 1 1", "Welcome", "opened\n")]
    {
        lcd.press(keys);
        lcd.await_row(1, answer);
        assert_eq!(lcd.text_of("door"), opened);
        // The script throws away what comes within 3 s of a try.
        std::thread::sleep(std::time::Duration::from_millis(if opened.is_empty() { 4500 } else { 0 }));
    }
    end_script(door);
    lcd.write(".door-pin", "\n");
    assert_eq!(start_script(&lcd, &script).code(), Some(1));
}

#[test]
fn the_scanner_gives_two_hundred_whole_codes() {
    let lcd = machine();
    let scanner = start_script(&lcd, &block("Read a barcode scanner", "sh"));
    await_typing(&lcd);
    lcd.press("1 2 3 select");
    let codes = Vec::from_iter((0..200_u64).map(|number| (4_006_381_333_931 + number * 7919).to_string()));
    // A call of `press` for each key would take too long, so the keys go straight into the pipe.
    let pipe = lcd.path("state").join(&lcd.listeners()[0]);
    for code in &codes {
        let keys = code.chars().map(String::from).chain(["select".to_owned()]);
        std::fs::write(&pipe, keys.map(|key| piped_event(&key, "Press".into())).collect::<String>()).unwrap();
    }
    lcd.await_row(1, &codes[199]);
    assert_eq!(lcd.text_of("scans.txt"), codes.join("\n") + "\n");
    end_script(scanner);
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn the_kitchen_timer_counts_down_flashes_and_buzzes() {
    let lcd = machine_for("Set a kitchen timer");
    let buzzer = start_script(&lcd, &block("Set a kitchen timer", "sh"));
    let (_status, _panel) = (lcd.start(&["status"]), start_panel(&lcd));
    eventually("it is silent", || lcd.text_of("buzzed") == "off\n");
    lcd.press("select");
    lcd.await_row(1, ">Set timer");
    lcd.press("select");
    lcd.await_row(1, "Minutes        1");
    lcd.press("up select");
    eventually("it counts down", || lcd.rows()[0].starts_with("Timer 1:"));
    lcd.write("kitchen-timer", "1000000000");
    lcd.await_row(1, "Time is up!");
    eventually("it buzzes", || lcd.text_of("buzzed") == "off\non\n");
    eventually("it flashes", || lcd.json()["backlight"] == 0);
    lcd.press("select");
    lcd.await_row(1, ">Set timer");
    lcd.press("down select");
    lcd.await_row(1, "Timer off");
    eventually("it is silent again", || lcd.text_of("buzzed") == "off\non\noff\n");
    end_script(buzzer);
}

#[test]
fn the_radio_plays_the_chosen_station_and_shows_its_title() {
    let lcd = machine();
    let radio = start_script(&lcd, &block("Choose a radio station", "sh"));
    await_a_listener(&lcd);
    lcd.press("down");
    lcd.await_row(1, "Radio");
    lcd.press("down select");
    lcd.await_row(2, "Station 2 is on");
    lcd.await_row(2, " 2 is on the air");
    end_script(radio);
    assert_eq!(lcd.text_of("log"), "");
}

#[test]
fn the_radio_ends_if_there_is_no_display() {
    let lcd = machine();
    lcd.configure(format!("[display]\ncolumns = 16\nrows = 2\n{GPIO}chip = 'absent/gpiochip9'"));
    start_script(&lcd, &format!("set +e; unset LCDCTL_SIM\n{}", block("Choose a radio station", "sh")))
        .code();
    assert_eq!(lcd.text_of("log").matches("error:").count(), 1);
}

#[test]
fn the_settings_menu_sets_the_volume_live_and_puts_it_back() {
    let lcd = machine();
    let mut settings = start_script(&lcd, &block("Offer a menu of settings", "sh"));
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
    let lcd = machine();
    lcd.install("mpc", "echo 'volume: n/a'");
    let mut settings = start_script(&lcd, &block("Offer a menu of settings", "sh"));
    lcd.await_row(1, ">Sound >");
    lcd.press("select select");
    lcd.await_row(1, "No volume here");
    assert_eq!(settings.code(), Some(0));
}

#[test]
fn the_remote_control_works_a_menu_and_a_held_ok_answers_nothing_else() {
    let lcd = machine();
    let _below = lcd.listen(&["menu", "below"], b"", "below");
    let mut menu = lcd.listen(&["menu", "a", "b", "c", "d"], b"", "out");
    assert_eq!(start_script(&lcd, &block("Use a LIRC remote control", "sh")).code(), Some(0));
    assert_eq!((menu.code(), lcd.text_of("out").as_str()), (Some(0), "c\n"));
    lcd.await_row(1, ">below");
}

#[test]
fn the_shutdown_question_powers_off_only_after_a_yes() {
    for (presses, asked) in [("select", ""), ("down select", "poweroff\n")] {
        let lcd = machine();
        let mut question = start_script(&lcd, &block("Ask before shutting down", "sh"));
        lcd.await_row(1, "Shut down?");
        lcd.press(presses);
        assert_eq!((question.code(), lcd.text_of("asked").as_str()), (Some(0), asked));
    }
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn the_appliance_has_its_pages_its_alarm_its_knob_and_its_shutdown() {
    let lcd = machine_for("Build a music player with one knob");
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

    lcd.press("select");
    lcd.await_rows(&[">Play or pause", " Shut down"]);
    lcd.press("down select");
    lcd.await_row(1, "Shut down?");
    lcd.press("down select");
    eventually("it powers off", || lcd.text_of("asked") == "poweroff\n");
    assert_eq!(lcd.text_of("volume"), "50\n");
    end_script(status);
}

#[test]
fn cron_has_its_row_beside_the_pages() {
    let heading = "Update a row from cron";
    let lcd = machine_for(heading);
    let _status = start_status(&lcd, "--set hostname=pi");
    lcd.await_row(1, "pi");
    // Cron ends a command at its first bare `%`.
    let command = block(heading, "crontab").rsplit("* ").next().unwrap().replace("\\%", "\0");
    let command = command.split('%').next().unwrap().trim().replace('\0', "%");
    let mut terminal = Terminal::run(&lcd, &format!("{command}; lcdctl clear --row 1"));
    assert!(terminal.status().success() && !terminal.has_shown("warning"));
    assert_eq!(lcd.rows()[1].len(), "12:34".len());
    // In a row that the pages have, a person is told what will happen.
    lcd.await_row(1, "pi");
    Terminal::run(&lcd, "lcdctl print --row 1 mine")
        .expect("the status pages will replace this text after 10s");
}

#[test]
fn the_urgent_message_is_in_front_until_a_press() {
    let (lcd, heading) = (machine(), "Leave a message among the pages");
    run_script(&lcd, &block(heading, "sh"));
    await_picture(&lcd, heading);
    lcd.backdate_the_post();
    lcd.press("select");
    lcd.await_rows(&["The washing is", "done"]);
}

#[test]
fn the_log_shows_its_last_line() {
    let lcd = machine();
    run_script(&lcd, &block("Show a log", "sh"));
    assert_eq!(lcd.rows(), ["Journal", "OK Started"]);
}

#[test]
fn the_backup_counts_files_and_leaves_its_result() {
    for (status, result) in [(0, "Backup done"), (1, "Backup failed")] {
        let lcd = machine();
        let line = r"  1,024   4%%  1.2MB/s    0:00:00 (xfr#1, to-chk=25/100)\r";
        lcd.install(
            "rsync",
            &format!("printf '{line}'; until [ -e go ]; do sleep 0.01; done; exit {status}"),
        );
        let mut backup = start_script(&lcd, &block("Show a backup's progress", "sh"));
        lcd.await_rows(&["Backup 75%", "████████████"]);
        lcd.write("go", "");
        assert_eq!((backup.code(), lcd.rows()[0].as_str()), (Some(status), result));
    }
}

#[test]
fn the_countdown_is_big_and_ends() {
    let (lcd, script) = (machine(), block("Count down in big digits", "sh"));
    let long = start_script(&lcd, &script);
    eventually("it has two rows of blocks", || lcd.rows().iter().all(|row| row.contains('█')));
    end_script(long);
    run_script(&lcd, &format!("set -- 1\n{script}"));
    assert_eq!(lcd.rows(), ["Time is up!", ""]);
}

#[test]
fn a_long_text_can_be_read_to_its_end() {
    let (lcd, heading) = (machine(), "Page through a long text");
    lcd.write("notes.txt", "Water the plants on Monday, and feed the cat.\n");
    let mut pager = start_script(&lcd, &block(heading, "sh"));
    await_picture(&lcd, heading);
    lcd.press("down down down");
    lcd.await_row(2, ">feed the cat.");
    lcd.press("select");
    assert_eq!(pager.code(), Some(0));
}

fn start_python(lcd: &Lcd, heading: &str) -> Running {
    lcd.write("example.py", block(heading, "python"));
    start_script(lcd, &format!("PYTHONPATH={} python3 -B example.py", repository("python").display()))
}

#[test]
#[ignore = "needs python3"]
fn the_python_examples_work_in_the_cookbook_too() {
    let (lcd, heading) = (machine(), "Print from a web server");
    assert_eq!(start_python(&lcd, heading).code(), Some(0));
    await_picture(&lcd, heading);
    let counter = start_python(&lcd, "Read buttons in Python");
    await_a_listener(&lcd);
    lcd.press("up up select up down");
    lcd.await_row(1, "Count 2");
    end_script(counter);
}

#[test]
fn the_thermometer_shows_both_scales() {
    let heading = "Show a thermometer";
    let lcd = machine_for(heading);
    let bytes = "58 01 4b 46 7f ff 08 10 f9";
    lcd.write("bus/w1/devices/28-01/w1_slave", format!("{bytes} : crc=f9 YES\n{bytes} t=21500\n"));
    lcd.run("status --once");
    await_picture(&lcd, heading);
}

#[test]
fn a_web_servers_json_and_its_lists_are_shown() {
    let heading = "Show JSON from a web server";
    let lcd = machine_for(heading);
    lcd.install("curl", r#"echo '{"solar": {"watts": 1250, "today": 7.43}}'"#);
    run_script(&lcd, "lcdctl status --once");
    await_picture(&lcd, heading);

    let lcd = machine_for("Show a page for each item of a list");
    let bus = |minute| json!({"line": "42", "to": format!("Stop {minute}"), "due": format!("1970-01-01T00:{minute}:00Z")});
    lcd.install("curl", &format!("echo '{}'", json!({"data": ([40, 15, 30, 20].map(bus))})));
    run_script(&lcd, "lcdctl status --once --set time:%s=600");
    assert_eq!(lcd.rows(), ["42 Stop 15", "1/3 in 5:00"]);
}

#[test]
fn the_days_are_counted_until_the_date() {
    let lcd = machine_for("Count the days to a date");
    let new_year = 2_208_985_200_u64;
    for (now, rows) in [(new_year - 93_600, ["New Year in", "1d 2h"]), (new_year, ["", ""])] {
        lcd.run(&format!("status --once --set time:%s={now}"));
        assert_eq!(lcd.rows(), rows);
    }
}

#[test]
fn a_host_or_a_service_that_is_down_is_an_alarm() {
    let lcd = machine_for("Raise an alarm when a host or a service is down");
    for (ping, unit, rows) in [
        (1, "active", ["Router is down", ""]),
        (0, "inactive", ["Cron is", "inactive"]),
        (0, "active", ["", ""]),
    ] {
        lcd.install("ping", &format!("echo PING; exit {ping}"));
        run_script(&lcd, &format!("lcdctl status --once --set unit:cron.service={unit}"));
        assert_eq!(lcd.rows(), rows);
    }
}

#[test]
fn a_sensor_that_is_hot_or_silent_is_an_alarm() {
    let heading = "Raise an alarm when a sensor is too hot or silent";
    let lcd = machine();
    lcd.configure(
        lcd.text_of("lcd.toml") + &block(heading, "toml").replace("max_age = \"70s", "max_age = \"1s"),
    );
    lcd.install("mosquitto_sub", "until [ -e silent ]; do echo 80; sleep 0.1; done; sleep 99");
    let _status = start_status(&lcd, "");
    lcd.await_rows(&["Check boiler", "80°C"]);
    lcd.write("silent", "");
    lcd.await_rows(&["Check boiler", "--°C"]);
}

#[test]
fn the_night_is_dark_until_a_press() {
    let lcd = machine_for("Turn the light off at night");
    let _status = start_status(&lcd, "--set time=23:30");
    eventually("it is dark", || lcd.json()["backlight"] == 0);
    lcd.press("up");
    eventually("it is lit", || lcd.json()["backlight"] == 100);
}

#[test]
fn the_setpoint_outlasts_its_script() {
    let heading = "Keep a setpoint through a reboot";
    let lcd = machine_for(heading);
    std::fs::create_dir(lcd.path("thermostat")).unwrap();
    let _status = start_status(&lcd, "");
    lcd.await_row(1, "Heat to 20°C");
    for (presses, shown) in [("up up", "Heat to 22°C"), ("down", "Heat to 21°C")] {
        let before = lcd.listeners();
        let script = start_script(&lcd, &localised(&lcd, &block(heading, "sh")));
        eventually("it listens", || lcd.listeners().iter().any(|pipe| !before.contains(pipe)));
        lcd.press(presses);
        lcd.await_row(1, shown);
        end_script(script);
    }
}

#[test]
fn the_light_times_out_and_a_press_brings_it_back() {
    let lcd = machine();
    let configure = |time| {
        lcd.configure(
            lcd.text_of("lcd.toml") + &block("Light the display at a press", "toml").replace("30s", time),
        )
    };
    configure("100ms");
    let mut hold = lcd.start(&["hold"]);
    eventually("it is dark", || lcd.json()["backlight"] == 0);
    hold.stop(rustix::process::Signal::TERM);
    configure("30s");
    lcd.press("up");
    assert_eq!(lcd.json()["backlight"], 100);
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn the_keypad_takes_only_a_decimal_number() {
    let heading = "Take a decimal number from a keypad";
    let lcd = machine_for(heading);
    let mut script = start_script(&lcd, &block(heading, "sh"));
    lcd.await_row(1, "Litres");
    lcd.press("1 . . 5 select");
    eventually("it is refused", || lcd.rows().concat().contains("Invalid"));
    lcd.press("left left 5 select");
    assert_eq!(script.code(), Some(0));
    assert!(lcd.text_of("litres.txt").ends_with(" 1.5\n"));
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn the_wifi_password_reaches_nmcli_on_standard_input() {
    let lcd = machine_for("Join a Wi-Fi network");
    let connect = r#"echo "$* <$(cat)" >joined; until [ -e go ]; do sleep 0.01; done"#;
    lcd.install(
        "nmcli",
        &format!(
            r"case $* in *list) printf 'Home\nCafe\nHome\n' ;; *' up '*) exit 10 ;; *) {connect} ;; esac"
        ),
    );
    let _panel = start_panel(&lcd);
    lcd.press("select");
    lcd.await_row(1, ">Wi-Fi");
    lcd.press("select");
    lcd.await_row(2, ">Cafe          ↓");
    lcd.press("2 select");
    lcd.await_row(1, "Password");
    lcd.press("% s space \\ $ select");
    lcd.await_row(1, "Connecting");
    lcd.write("go", "");
    lcd.await_top_rows(&["Connected"]);
    assert_eq!(lcd.text_of("joined"), "--ask --wait 30 device wifi connect Home <\x15%s \\$\n");
    assert_eq!(lcd.run("post --list"), "");
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn the_upgrade_warns_while_it_runs() {
    let lcd = machine_for("Upgrade the system from the menu");
    lcd.install("apt-get", r#"echo "$DEBIAN_FRONTEND $1 $2" >>asked; until [ -e go ]; do sleep 0.01; done"#);
    let _panel = start_panel(&lcd);
    lcd.press("select");
    lcd.await_row(1, ">Upgrade");
    lcd.press("select");
    lcd.await_row(1, "Upgrade now?");
    lcd.press("down select");
    lcd.await_rows(&["Upgrading: do", "not unplug"]);
    lcd.write("go", "");
    lcd.await_top_rows(&["Upgraded"]);
    assert_eq!(lcd.text_of("asked"), "noninteractive -qq update\nnoninteractive -qq upgrade\n");
    assert_eq!(lcd.run("post --list"), "");
}

#[test]
fn the_udev_rule_names_the_disk() {
    let (lcd, rule) = (machine(), block("Say when a disk is plugged in", "udev"));
    let command = rule.split_once("systemd-run --no-block ").unwrap().1.trim_end().trim_end_matches('"');
    let _notice = start_script(&lcd, &command.replace("%k", "sda"));
    lcd.await_row(1, "Disk sda");
}

#[test]
#[cfg_attr(feature = "emulated", ignore = "an emulated binary cannot start a helper")]
fn a_whole_appliance_runs_on_a_laptop_and_does_not_power_it_off() {
    let lcd = machine_for("Build a music player with one knob");
    lcd.write("lcd.toml", lcd.text_of(".config/lcdctl/config.toml"));
    lcd.write("playing", "1");
    let mut terminal =
        Terminal::run(&lcd, &format!("trap : INT\n{}", block("Try a whole appliance on a laptop", "sh")));
    eventually("both listen", || lcd.listeners().len() == 2);
    terminal.expect("Station").send("\r").expect(">Play or pause").send("\x1b[B\r").expect("Shut down?");
    terminal.send("\x1b[B\r").expect("poweroff").send("\x03");
    terminal.status();
    eventually("both have ended", || lcd.listeners().is_empty());
    assert_eq!(lcd.text_of("asked"), "");
}

#[test]
fn the_readmes_picture_is_what_its_recipe_makes() {
    let (lcd, heading) = (machine(), "Take a picture of the display");
    lcd.write("radio.toml", block(heading, "toml"));
    run_script(&lcd, &block(heading, "sh"));
    let [made, kept] =
        [lcd.path("glass.png"), repository("docs/glass.png")].map(|path| std::fs::read(path).unwrap());
    assert!(made == kept, "docs/glass.png is out of date");
}
