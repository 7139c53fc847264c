//! The values that a file's text becomes, and where its errors point.

use super::*;
use crate::error;

const SIZE: &str = "[display]\ncolumns = 16\nrows = 2\n";

fn parse(text: &str) -> Config {
    Config::parse("lcd.toml", text, false).unwrap_or_else(|fault| panic!("{fault}"))
}

fn gpio_numbers(config: &Config) -> Vec<Option<u32>> {
    config.line_names().iter().map(|(chip, line)| line.pi_gpio(*chip)).collect()
}

#[test]
fn every_way_to_write_a_pin_gives_its_gpio() {
    for keys in [
        "rs = 7\ne = 'GPIO8'\ndata = ['25', 'gpiochip0:24', '0:23', 18]\n[buttons]\nselect = 5",
        "numbering = 'board'\nrs = 26\ne = 24\ndata = [22, 18, 16, 'GPIO18']\n[buttons]\nselect = 29",
        "numbering = 'wiringPi'\nrs = 11\ne = 10\ndata = [6, 5, 4, 1]\n[buttons]\nselect = 21",
    ] {
        assert_eq!(
            gpio_numbers(&parse(&format!("{SIZE}[gpio]\n{keys}"))),
            [7, 8, 25, 24, 23, 18, 5].map(Some)
        );
    }
}

#[test]
fn a_model_brings_its_size_wiring_and_timing_and_a_key_overrides_each() {
    let config = parse("[display]\nmodel = 'aqm0802'");
    assert_eq!(config.summary(), "8x2, aqm0802, st7032, ROM ascii, on I2C at 0x3E");
    assert_eq!((config.timing, config.refresh), (Timing::micros(55, 2200), Some(Duration::from_secs(5))));
    let config =
        parse("[display]\nmodel = 'aqm0802'\ncolumns = 16\nrefresh = 'never'\n[timing]\nclear_us = 3000");
    assert_eq!(
        (config.geometry.columns, config.timing, config.refresh),
        (16, Timing::micros(55, 3000), None)
    );
}

#[test]
fn a_pin_map_is_the_backpack_that_it_spells_out() {
    let pins =
        |backpack: &str| match parse(&format!("{SIZE}[i2c]\naddress = 0x27\nbackpack = {backpack}")).link {
            LinkConfig::I2c(i2c) => i2c.backpack.unwrap().pins,
            LinkConfig::Gpio(_) => unreachable!(),
        };
    assert_eq!(pins("{ rs = 0, rw = 1, e = 2, backlight = 3, data = [4, 5, 6, 7] }"), pins("'PCF8574AT'"));
}

#[test]
fn a_command_is_fetched_more_seldom_than_a_file_and_values_keep_their_order() {
    let values = "[status]\ninterval = '2s'\n[status.values]\nz = { command = 'x' }\na = { file = 'x' }";
    let status = parse(&format!("[display]\nmodel = 'grove-lcd'\n{values}")).status;
    let periods: Vec<_> = status
        .values
        .iter()
        .map(|each| (each.value.name.as_str(), each.value.timing.every.as_secs()))
        .collect();
    assert_eq!(periods, [("z", 5), ("a", 2)]);
}

#[test]
fn an_error_gives_its_line_and_its_cure() {
    for (more, line, cure) in [
        ("[i2c]\naddress = 3f", 5, "write `address = 0x3f`"),
        ("[i2c]\naddress = 0x27\nadress = 1", 6, "did you mean `address`?"),
        ("[gpio]\nrs = 7\ne = 7\ndata = [1, 2, 3, 4]", 6, "give each of the module's pins a line of its own"),
        ("[i2c]\naddress = 0x27\n[announce]\nboot = 1", 7, "put it in double quotes"),
    ] {
        let fault = Config::parse("lcd.toml", &format!("{SIZE}{more}"), false).map(drop).unwrap_err();
        assert!(fault.to_string().starts_with(&format!("lcd.toml:{line}: ")), "{fault}");
        assert_eq!(error::cure(&fault), Some(cure));
    }
}
