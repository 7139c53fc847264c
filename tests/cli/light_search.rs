//! The search for a product's light chip, on a bus that has other devices too.

use serde_json::json;

use crate::support::*;

/// A product whose light chip is `lamp`, beside devices at the addresses `others`. The simulator fails any
/// call that writes to one of those.
fn product(model: &str, lamp: Option<(&str, u8)>, others: &[u8]) -> Lcd {
    let lcd = Lcd::with_config(format!("[display]\nmodel = '{model}'\nrefresh = 'never'"));
    lcd.run("init");
    lcd.edit_state("module", |state| {
        state["faults"] = json!({ "other_devices": others, "lamp_is_missing": lamp.is_none() });
        if let Some((chip, address)) = lamp {
            (state["lamp"]["chip"], state["lamp"]["address"]) = (chip.into(), address.into());
        }
    });
    lcd
}

#[test]
fn the_real_light_is_set_and_another_device_at_a_candidates_address_is_left_alone() {
    for (model, lamp, other) in [
        ("grove-lcd", ("sgm31323", 0x30), 0x62),
        ("grove-lcd", ("pca9633", 0x62), 0x30),
        ("dfrobot-lcd1602", ("dfrobot-v2", 0x2d), 0x60),
        ("dfrobot-lcd1602", ("pca9633", 0x60), 0x6b),
    ] {
        let lcd = product(model, Some(lamp), &[other]);
        assert_eq!(lcd.stderr(&["init"], 0) + &lcd.stderr(&["backlight", "red"], 0), "");
        assert_eq!(lcd.board()["rgb"], json!([255, 0, 0]), "{model}");
    }
}

#[test]
fn in_doubt_nothing_is_written_and_one_warning_names_the_key() {
    for lcd in
        [product("grove-lcd", None, &[0x62]), product("dfrobot-lcd1602", Some(("sn3193", 0x6b)), &[0x30])]
    {
        let log = ["init", "refresh", "clear", "refresh"].map(|command| lcd.stderr(&[command], 0)).concat();
        assert_eq!(log.matches("backlight.address").count(), 1, "{log}");
    }
}

#[test]
fn an_address_counts_from_when_it_is_written_until_it_is_taken_out() {
    // This chip takes any write, and cannot be identified as a PCA9633.
    let lcd = product("grove-lcd", Some(("dfrobot-v2", 0x62)), &[]);
    for (key, is_written_to) in [("", false), ("address = 0x62", true), ("", false)] {
        lcd.configure(format!("[display]\nmodel = 'grove-lcd'\n[backlight]\ndriver = 'pca9633'\n{key}"));
        lcd.edit_state("module", |state| state["lamp"]["registers"][8] = 0.into());
        let log = lcd.stderr(&["refresh"], 0) + &lcd.stderr(&["backlight", "on"], 0);
        assert_eq!(lcd.board()["lamp"]["registers"][8] != 0, is_written_to, "{key}");
        assert_eq!(log.contains("backlight.address"), !is_written_to, "{log}");
    }
}

#[test]
fn the_chip_is_looked_for_once_a_boot() {
    let lcd = product("dfrobot-lcd1602", Some(("sn3193", 0x6b)), &[]);
    lcd.run("init");
    lcd.edit_state("module", |state| state["faults"]["other_devices"] = json!([0x30]));
    assert_eq!(lcd.stderr(&["backlight", "blue"], 0) + &lcd.stderr(&["refresh"], 0), "");
    assert_eq!(lcd.board()["rgb"], json!([0, 0, 255]));
}

#[test]
fn the_current_is_the_products() {
    for (model, current) in [("waveshare-lcd1602", 0x00), ("dfrobot-lcd1602", 0x04)] {
        let lcd = Lcd::with_config(format!("[display]\nmodel = '{model}'\n[backlight]\naddress = 0x6b"));
        lcd.run("init");
        lcd.edit_state("module", |state| state["lamp"]["registers"][3] = 0xff.into());
        lcd.run("refresh");
        assert_eq!(lcd.board()["lamp"]["registers"][3], current, "{model}");
    }
}
