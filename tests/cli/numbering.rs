//! Wirings in the numbers that tutorials use.

use crate::support::*;
use crate::terminal::Terminal;

const IN_GPIO: &str = "rs = 7\ne = 8\ndata = [25, 24, 23, 18]";
const IN_BOARD: &str = "rs = 26\ne = '24'\ndata = [22, 18, 'GPIO23', 12]";
const IN_WIRING_PI: &str = "rs = 11\ne = 10\ndata = [6, 5, 4, 1]";

fn wired(keys: &str) -> Lcd {
    Lcd::sized(16, 2, &format!("[gpio]\n{keys}"))
}

#[test]
fn the_screen_is_the_same_one_however_its_pins_are_written() {
    let lcd = wired(IN_GPIO);
    lcd.run("print kept");
    let strobes = lcd.count("strobes");
    for (numbering, pins) in [("BCM", IN_GPIO), ("board", IN_BOARD), ("wiringpi", IN_WIRING_PI)] {
        lcd.configure(format!(
            "[display]\ncolumns = 16\nrows = 2\nrefresh = 'never'\n[gpio]\nnumbering = '{numbering}'\n{pins}"
        ));
        assert_eq!(
            lcd.stderr(&["config", "check"], 0) + &lcd.stderr(&["print", "--row", "1", "kept"], 0),
            ""
        );
        assert_eq!((lcd.glass()[0].as_str(), lcd.count("strobes")), ("kept", strobes));
    }
}

#[test]
fn a_number_that_is_no_gpio_is_called_what_it_is() {
    for (numbering, number, what) in [
        ("board", 6, "header pin 6 is ground"),
        ("board", 2, "5 V power"),
        ("board", 17, "3.3 V power"),
        ("board", 41, "1 to 40"),
        ("wiringpi", 18, "wiringPi 18 is not on the header"),
    ] {
        let lcd = wired(&format!("numbering = '{numbering}'\nrs = {number}\ne = 10\ndata = [7, 11, 13, 15]"));
        assert_mentions(&lcd.stderr(&["clear"], 2), &[what, ":7:"]);
    }
    let lcd = wired(&format!("chip = 'other'\nnumbering = 'wiringpi'\n{IN_WIRING_PI}"));
    assert_mentions(&lcd.stderr(&["clear"], 2), &["is for a Raspberry Pi's header"]);
}

#[test]
fn buttons_follow_the_display_unless_they_say_otherwise() {
    let with_buttons = |keys: &str| wired(&format!("numbering = 'board'\n{IN_BOARD}\n[buttons]\n{keys}"));
    assert_mentions(&with_buttons("select = 29").run("doctor"), &["select on header pin 29, GPIO5"]);
    assert_mentions(&with_buttons("select = 26").stderr(&["clear"], 2), &["26 (GPIO7) is used twice"]);
    assert_mentions(&with_buttons("select = 26\nnumbering = 'gpio'").run("doctor"), &["select on line 26"]);
}

#[test]
fn a_cure_gives_its_pin_in_the_files_numbers() {
    let lcd = crate::system_pins::with_older_pi_tree(wired(&format!("numbering = 'board'\n{IN_BOARD}")));
    let warning = lcd.stderr(&["config", "check"], 0);
    assert_mentions(&warning, &["header pin 24, GPIO8 (E) belongs", "wire E to header pin 32, GPIO12"]);
}

#[test]
fn numbers_that_look_like_another_numbering_get_one_warning_that_names_it() {
    for (pins, name) in [("rs = 37\ne = 35\ndata = [33, 31, 29, 23]", "board"), (IN_WIRING_PI, "wiringpi")] {
        let cure = format!("`numbering = \"{name}\"`");
        let lcd = wired(pins);
        for message in [lcd.stderr(&["config", "check"], 0), lcd.stderr(&["clear"], 0), lcd.run("doctor")] {
            assert_eq!(message.matches(&cure).count(), 1, "{message}");
        }
        assert_eq!(wired(&format!("numbering = 'gpio'\n{pins}")).stderr(&["clear"], 0), "");
    }
    assert_mentions(&wired(IN_GPIO).run("doctor"), &["skip  numbering"]);
}

#[test]
fn setup_asks_which_numbers_the_user_has_and_writes_those() {
    let lcd = Lcd::unconfigured();
    let mut terminal = Terminal::run(&lcd, "lcdctl setup --gpio --size 16x2");
    terminal.expect("wired like this?").send("n\n").expect("Which numbers").send("2\n");
    terminal
        .expect("Header pin for RS? [26]")
        .send("39\n")
        .expect("is ground")
        .send("37\n35\n33\n31\n29\n23\n");
    terminal.expect("GPIO26, header pin 37").send("\n\n\n");
    assert!(terminal.status().success());
    let file = lcd.text_of(".config/lcdctl/config.toml");
    assert_mentions(&file, &["numbering = \"board\"", "rs = 37", "data = [33, 31, 29, 23]"]);
    lcd.run("setup --yes --gpio --size 20x4");
    assert_mentions(
        &lcd.text_of(".config/lcdctl/config.toml"),
        &["numbering = \"board\"", "rs = 37", "columns = 20"],
    );
}

#[test]
fn placeholders_for_pins_that_are_not_wired_get_one_error_with_the_four_lines() {
    for (numbering, data, cure) in [
        ("wiringpi", "0, 0, 0, 0, 2, 3, 4, 5", "`data = [2, 3, 4, 5]`"),
        ("wiringpi", "0, 1, 2, 3, 0, 0, 0, 0", "`data = [0, 1, 2, 3]`"),
        ("board", "0, 0, 0, 0, 22, 18, 16, 12", "`data = [22, 18, 16, 12]`"),
        ("gpio", "-1, -1, -1, -1, 25, 24, 23, 'GPIO18'", "`data = [25, 24, 23, \"GPIO18\"]`"),
    ] {
        let lcd = wired(&format!("numbering = '{numbering}'\nrs = 11\ne = 10\ndata = [{data}]"));
        let message = lcd.stderr(&["config", "check"], 2);
        assert!(message.contains(cure) && message.matches("help:").count() == 1, "{message}");
    }
}

#[test]
fn a_number_that_its_numbering_lacks_is_not_cured_by_that_numbering() {
    for (numbering, number, what) in [("wiringpi", 17, "P5 header, GPIO28 to GPIO31"), ("board", 6, "ground")]
    {
        let lcd = wired(&format!("numbering = '{numbering}'\nrs = {number}\ne = 10\ndata = [7, 11, 13, 15]"));
        let message = lcd.stderr(&["clear"], 2);
        assert!(message.contains(what) && !message.contains(&format!("= \"{numbering}\"")), "{message}");
    }
}

#[test]
fn labels_of_header_pins_get_one_error_with_the_numbering_and_every_number() {
    let cure = "`numbering = \"board\"`, `rs = 40`, `e = 38`, `data = [37, 35, 33, 12]`";
    for label in ["P1-#", "p1_#", "J8-#", "BOARD#", "Pin #"] {
        let [rs, e, db4, db5, db6] = [40, 38, 37, 35, 33].map(|pin| label.replace('#', &pin.to_string()));
        let lcd = wired(&format!("rs = '{rs}'\ne = '{e}'\ndata = ['{db4}', '{db5}', '{db6}', 18]"));
        let message = lcd.stderr(&["config", "check"], 2);
        assert!(message.contains(cure) && message.matches("help:").count() == 1, "{message}");
    }
    let lcd = wired(&format!("{IN_GPIO}\n[buttons]\nup = 'WPI21'\ndown = 'BCM6'"));
    assert_mentions(
        &lcd.stderr(&["config", "check"], 2),
        &["`numbering = \"wiringpi\"`, `up = 21`, `down = 22`"],
    );
}

#[test]
fn a_check_doubts_numbers_that_are_all_positions_as_the_doctor_does() {
    let pins = "rs = 15\nrw = 18\ne = 16\ndata = [21, 22, 23, 24]";
    let lcd = wired(pins);
    for message in [lcd.stderr(&["config", "check"], 0), lcd.run("doctor")] {
        assert_mentions(&message, &["could also be a position on the header", "`numbering = \"board\"`"]);
    }
    assert_eq!(wired(&format!("numbering = 'gpio'\n{pins}")).stderr(&["config", "check"], 0), "");
}
