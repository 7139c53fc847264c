//! Cures that must not lead to harm, or to a setting that cannot work.

use crate::support::*;

#[test]
fn every_way_to_reading_warns_of_five_volts() {
    let wiring = "[gpio]\nrs = 7\ne = 8\ndata = [25, 24, 23, 18]\n";
    for more in ["reed = 21", "reads = true", "read = true", "[timing]\nbusy_flag = true", ""] {
        assert_mentions(&Lcd::sized(16, 2, &format!("{wiring}{more}")).stderr(&["read"], 2), &["5 V"]);
    }
}

#[test]
fn an_unknown_key_that_is_not_like_read_says_nothing_of_five_volts() {
    for (keys, cure) in [
        ("xyzzy = 1", "use one of"),
        ("en = 8", "`e`"),
        ("clock = 27\nlatch = 22", "shift registers are not supported"),
    ] {
        let message = Lcd::sized(16, 2, &format!("[gpio]\n{keys}")).stderr(&["clear"], 2);
        assert!(message.contains(cure) && !message.contains("5 V"), "{message}");
    }
}

#[test]
fn a_pin_map_of_masks_gets_one_error_with_the_whole_map() {
    let map = "rs = 0x01\nrw = 0x02\ne = 0x04\nbacklight = 0x08\ndata = [0x10, 0x20, 0x40, 0x80]";
    for chip in ["pcf8574", "mcp23017"] {
        let lcd =
            Lcd::sized(16, 2, &format!("[i2c]\naddress = 0x27\n[i2c.backpack]\nchip = '{chip}'\n{map}"));
        let message = lcd.stderr(&["clear"], 2);
        assert_mentions(&message, &["rs = 0, rw = 1, e = 2, backlight = 3, data = [4, 5, 6, 7]"]);
        assert_eq!(message.matches("help:").count(), 1);
    }
}

#[test]
fn the_address_of_a_serlcd_is_called_so() {
    for address in ["0x72", "114", "'0x72'"] {
        let output =
            Lcd::sized(16, 2, &format!("[i2c]\naddress = {address}")).output(&["config", "check"], b"");
        assert_mentions(&String::from_utf8_lossy(&output.stderr), &["0x39", "SerLCD", "not supported"]);
    }
    assert_mentions(&Lcd::unconfigured().stderr(&["setup", "--yes", "--address", "0x72"], 2), &["SerLCD"]);
}

#[test]
fn in_a_container_a_missing_node_is_to_be_passed_in() {
    let lcd = Lcd::sized(16, 2, "[i2c]\nbus = 977\naddress = 0x27");
    let output = lcd.command(&["clear"]).env("LCDCTL_SIM", "0").env("container", "podman").collected();
    let message = String::from_utf8_lossy(&output.stderr);
    assert_mentions(&message, &["--device /dev/i2c-977", "/run/lcdctl"]);
    assert!(!message.contains("raspi-config"));
}

#[test]
fn a_button_on_the_displays_own_bus_is_refused_however_its_chip_is_named() {
    for keys in
        ["up = 2", "up = 2\nchip = 'gpiochip0'", "up = 'GPIO2'\nchip = 0", "up = 2\nchip = 'pinctrl-bcm2711'"]
    {
        let lcd = Lcd::sized(16, 2, &format!("[i2c]\naddress = 0x27\n[buttons]\n{keys}"));
        assert_mentions(&lcd.stderr(&["config", "check"], 2), &["SDA"]);
    }
}

#[test]
fn a_capital_m_is_months_and_gets_a_warning() {
    assert_mentions(
        &Lcd::sized(16, 2, "[backlight]\ntimeout = '5M'").stderr(&["config", "check"], 0),
        &["months", "`m`"],
    );
    assert_mentions(&Lcd::new().stderr(&["print", "--row", "9", "--for", "1M", "x"], 2), &["months", "`m`"]);
    assert!(!Lcd::new().stderr(&["print", "--row", "9", "--for", "1m", "x"], 2).contains("months"));
}

#[test]
fn an_argument_is_quoted_as_it_was_typed() {
    assert_mentions(&Lcd::new().stderr(&["man", "-5"], 2), &["`-5`"]);
}

#[test]
fn a_bus_that_lcdctl_cannot_drive_is_called_so() {
    for (table, cause) in [
        ("[spi]\nbus = 0", "SPI displays are not supported"),
        ("[i2c]\naddress = 0x20\nbackpack = 'MCP23S17'", "SPI displays are not supported"),
        ("[serial]\nport = '/dev/ttyS0'", "serial displays are not supported"),
    ] {
        assert_mentions(&Lcd::sized(16, 2, table).stderr(&["config", "check"], 2), &[cause]);
    }
}

#[test]
fn a_glyph_in_an_unknown_form_is_given_no_count_of_rows_that_it_does_not_have() {
    let forms =
        ["row# '..*..'", "#: ..*..", "# 0x04", ". . * . .", "0 0 1 0 0", "{0, 0, 1, 0, 0},", "line # = 4"];
    for form in forms {
        let lcd = Lcd::new();
        lcd.write("glyph", (1..=8).map(|row| form.replace('#', &row.to_string()) + "\n").collect::<String>());
        let message = lcd.stderr(&["define-char", "0", "--file", "glyph"], 2);
        assert!(
            message.contains("no form that lcdctl reads") && message.contains(".#.#."),
            "{form}: {message}"
        );
    }
}

#[test]
fn a_value_in_the_form_for_the_other_place_gets_the_right_form_as_its_cure() {
    for (page, wrong, right) in [
        ("rows = ['x']\nwhen = \"@ > 90\"", "disk:/home", "disk('/home')"),
        ("rows = ['x']\nwhen = \"@ > 2\"", "load:5", "load('5')"),
        ("rows = ['x']\nwhen = \"temp > 1 and (@ == 'failed')\"", "unit:ssh.service", "unit('ssh.service')"),
        ("rows = [\"@%\"]", "{disk('/home')}", "{disk:/home}"),
        ("rows = [\"@\"]", "{time('%H:%M')|width=6}", "{time:%H:%M|width=6}"),
    ] {
        let with = |form| Lcd::sized(16, 2, &format!("[[status.page]]\n{}", page.replace('@', form)));
        assert_mentions(
            with(wrong).stderr(&["config", "check"], 2).split_once("help: ").unwrap().1,
            &[right],
        );
        with(right).run("config check");
    }
}
