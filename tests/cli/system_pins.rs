//! Pins that the device tree gives to another interface.

use crate::support::*;

/// A property's path below the tree's root, and its bytes.
type Property = (&'static str, &'static [u8]);

const OLDER_PI: &[Property] = &[
    ("soc/gpio@7e200000/compatible", b"brcm,bcm2835-gpio\0"),
    ("soc/gpio@7e200000/uart0_pins/phandle", &[0, 0, 0, 1]),
    ("soc/gpio@7e200000/uart0_pins/brcm,pins", &[0, 0, 0, 14, 0, 0, 0, 15]),
    ("soc/gpio@7e200000/spi0_pins/phandle", &[0, 0, 0, 2]),
    ("soc/gpio@7e200000/spi0_pins/brcm,pins", &[0, 0, 0, 9, 0, 0, 0, 10, 0, 0, 0, 11]),
    ("soc/gpio@7e200000/spi0_cs_pins/phandle", &[0, 0, 0, 3]),
    ("soc/gpio@7e200000/spi0_cs_pins/brcm,pins", &[0, 0, 0, 8]),
    ("soc/gpio@7e200000/i2s/phandle", &[0, 0, 0, 4]),
    ("soc/gpio@7e200000/i2s/brcm,pins", &[0, 0, 0, 18]),
    ("soc/serial@7e201000/status", b"okay\0"),
    ("soc/serial@7e201000/pinctrl-0", &[0, 0, 0, 1]),
    ("soc/spi@7e204000/pinctrl-0", &[0, 0, 0, 2, 0, 0, 0, 3]),
    ("soc/i2s@7e203000/status", b"disabled\0"),
    ("soc/i2s@7e203000/pinctrl-0", &[0, 0, 0, 4]),
];

const PI_5: &[Property] = &[
    ("axi/rp1/gpio@d0000/compatible", b"raspberrypi,rp1-gpio\0"),
    ("axi/rp1/gpio@d0000/rp1_uart0_14_15/phandle", &[0, 0, 0, 1]),
    ("axi/rp1/gpio@d0000/rp1_uart0_14_15/pin_txd/pins", b"gpio14\0"),
    ("axi/rp1/gpio@d0000/rp1_uart0_14_15/pin_rxd/pins", b"gpio15\0"),
    ("axi/rp1/gpio@d0000/rp1_i2s0_18_21/phandle", &[0, 0, 0, 2]),
    ("axi/rp1/gpio@d0000/rp1_i2s0_18_21/pins", b"gpio19\0gpio18\0"),
    ("axi/rp1/serial@30000/pinctrl-0", &[0, 0, 0, 1]),
    ("axi/rp1/i2s@a0000/pinctrl-0", &[0, 0, 0, 2]),
    // Bluetooth's port, on a controller that is not the header's.
    ("soc/pinctrl@7d504100/compatible", b"brcm,bcm2712-pinctrl\0"),
    ("soc/pinctrl@7d504100/uarta_24_pins/phandle", &[0, 0, 0, 3]),
    ("soc/pinctrl@7d504100/uarta_24_pins/pin_rts/pins", b"gpio24\0"),
    ("soc/serial@7d50c000/pinctrl-0", &[0, 0, 0, 3]),
];

/// A Zero with `audremap`, whose pin controller also lists some pins as its own defaults.
const AUDIO_ON_THE_HEADER: &[Property] = &[
    ("soc/gpio@7e200000/compatible", b"brcm,bcm2835-gpio\0"),
    ("soc/gpio@7e200000/pinctrl-0", &[0, 0, 0, 3]),
    ("soc/gpio@7e200000/alt0/phandle", &[0, 0, 0, 3]),
    ("soc/gpio@7e200000/alt0/brcm,pins", &[0, 0, 0, 7, 0, 0, 0, 8]),
    ("soc/gpio@7e200000/audio_pins/phandle", &[0, 0, 0, 1]),
    ("soc/gpio@7e200000/audio_pins/brcm,pins", &[0, 0, 0, 18, 0, 0, 0, 12, 0, 0, 0, 13]),
    ("soc/mailbox@7e00b840/pinctrl-0", &[0, 0, 0, 1]),
];

const DAMAGED: &[Property] = &[("soc/serial@0/pinctrl-0", &[0, 0, 0, 9, 1]), ("soc/x/phandle", &[9])];

pub fn with_older_pi_tree(lcd: Lcd) -> Lcd {
    with_tree(lcd, OLDER_PI)
}

fn with_tree(lcd: Lcd, tree: &[Property]) -> Lcd {
    for (path, bytes) in tree {
        lcd.write(&format!("device-tree/{path}"), bytes);
    }
    lcd
}

fn warned_pins(message: &str) -> Vec<&str> {
    message.lines().filter_map(|line| line.strip_prefix("warning: ")?.split(", which").next()).collect()
}

#[test]
fn each_pin_that_an_enabled_interface_owns_is_named() {
    let console = "GPIO15 (backlight) belongs to the serial console";
    let cases: [(&[Property], &[&str]); 5] = [
        (AUDIO_ON_THE_HEADER, &["GPIO18 (DB7) belongs to the device `mailbox@7e00b840`"]),
        (OLDER_PI, &["GPIO11 (R/W) belongs to the SPI bus", "GPIO8 (E) belongs to the SPI bus", console]),
        (PI_5, &["GPIO18 (DB7) belongs to I2S audio", console]),
        (DAMAGED, &[]),
        (&[], &[]),
    ];
    for (tree, wanted) in cases {
        let lcd = with_tree(Lcd::sized(16, 2, GPIO), tree);
        assert_eq!(warned_pins(&lcd.stderr(&["config", "check"], 0)), wanted);
        assert_eq!(warned_pins(&lcd.stderr(&["print", "cold"], 0)), wanted);
        assert_eq!(lcd.stderr(&["print", "warm"], 0), "");
    }
}

#[test]
fn the_doctor_gives_both_cures_and_takes_no_pin() {
    let lcd = with_older_pi_tree(Lcd::sized(16, 2, GPIO));
    let report = lcd.run("doctor");
    assert_mentions(
        &report,
        &["warn  lines", "wire R/W to GPIO12", "dtparam=spi=off", "config.txt", "remove that key"],
    );
    assert!(!report.contains("all are free") && !lcd.path("state/sim-e8.module").exists(), "{report}");
}

#[test]
fn nothing_that_ships_suggests_the_serial_consoles_pins() {
    for folder in ["config", "docs"] {
        for file in std::fs::read_dir(repository(folder)).unwrap() {
            let text = std::fs::read_to_string(file.unwrap().path()).unwrap_or_default();
            assert!(!text.contains("= 14") && !text.contains("= 15"), "{text}");
        }
    }
}

#[test]
fn a_long_line_name_keeps_the_doctors_columns() {
    let wiring = GPIO.replace("rs = 7", "chip = 'other'\nrs = 'A_RATHER_LONG_LINE_NAME'");
    let report = Lcd::sized(16, 2, &wiring).run("doctor");
    let column = |start: &str, word: &str| report.lines().find(|line| line.starts_with(start))?.rfind(word);
    assert_eq!(column("4 ", "line"), Some(column("LCD pin", "GPIO").unwrap()));
    assert!(!report.contains("header"), "{report}");
}

#[test]
fn the_cure_fits_the_board_and_suggests_no_owned_pin() {
    let cure = |tree| with_tree(Lcd::sized(16, 2, GPIO), tree).stderr(&["config", "check"], 0);
    assert_mentions(&cure(AUDIO_ON_THE_HEADER), &["wire DB7 to GPIO16", "audremap"]);
    assert_mentions(&cure(PI_5), &["dtparam=uart0"]);
    assert!(!cure(PI_5).contains("enable_uart"));
}
