//! The products with a board of their own, light chips, kernel PWM and the Cyrillic ROM.

use serde_json::{Value, json};

use crate::support::*;

fn model(name: &str, more: &str) -> Lcd {
    Lcd::with_config(format!("[display]\nmodel = '{name}'\nrefresh = 'never'\n{more}"))
}

#[test]
fn a_model_alone_is_a_whole_file_and_the_doctor_knows_it() {
    for name in ["adafruit-plate", "grove-lcd", "waveshare-lcd1602", "dfrobot-lcd1602", "aqm0802", "aqm1602"]
    {
        let lcd = Lcd::with_config(Lcd::unconfigured().run(&format!("config example --model {name}")));
        assert_eq!(lcd.stderr(&["print", "--row", "2", "żółw 5°"], 0), "");
        assert_eq!(lcd.glass(), ["", "żółw 5°"]);
        assert_mentions(&lcd.run("doctor"), &[name, "answers"]);
        let checked = lcd.command(&["config", "check"]).env("LCDCTL_SIM", "0").collected();
        assert_mentions(&String::from_utf8_lossy(&checked.stdout), &["is valid", "I2C at"]);
    }
    assert_mentions(
        &model("adafruit-plate", "columns = 20\nrows = 4\n[i2c]\naddress = 0x21").run("config check"),
        &["20x4", "0x21"],
    );
}

#[test]
fn every_light_chip_keeps_colour_and_level_and_never_blinks() {
    for driver in ["pca9633", "sgm31323", "sn3193", "dfrobot-v2"] {
        let lcd = model("dfrobot-lcd1602", &format!("[backlight]\ndriver = '{driver}'"));
        for (setting, rgb) in [
            ("#ff0055", [255, 0, 85]),
            ("off", [0, 0, 0]),
            ("on", [255, 0, 85]),
            ("blue; backlight 50%", [0, 0, 128]),
        ] {
            lcd.run(&format!("backlight {setting}"));
            let edges = lcd.count("light_edges");
            lcd.run("print --clear x; refresh");
            let shown: [u8; 3] = serde_json::from_value(lcd.board()["rgb"].take()).unwrap();
            // The SGM31323 has only 192 steps.
            assert!(
                shown.iter().zip(rgb).all(|(shown, wanted)| shown.abs_diff(wanted) <= wanted.min(1)),
                "{driver}: {shown:?}"
            );
            assert_eq!(lcd.count("light_edges"), edges, "{driver}");
        }
        assert_eq!(
            (lcd.json()["color"].take(), lcd.run("backlight")),
            (json!("#0000ff"), "50%\n".to_owned())
        );
        assert_mentions(&lcd.run("show --format box"), &["colour blue"]);
    }
}

#[test]
fn the_plate_makes_seven_colours_and_the_nearest_to_others() {
    let lcd = model("adafruit-plate", "");
    for (name, rgb) in [("red", [255, 0, 0]), ("cyan", [0, 255, 255]), ("white", [255, 255, 255])] {
        assert_eq!(lcd.stderr(&["backlight", name], 0), "");
        assert_eq!(
            (lcd.board()["rgb"].take(), lcd.module()["levels"]["lit"].take()),
            (json!(rgb), json!(true))
        );
    }
    assert_mentions(&lcd.stderr(&["backlight", "#400010"], 0), &["cannot make #400010", "red"]);
    assert_eq!(
        (lcd.board()["rgb"].take(), lcd.json()["color"].take()),
        (json!([255, 0, 0]), json!("#ff0000"))
    );

    lcd.run("show --png glass.png");
    let reader = png::Decoder::new(std::io::Cursor::new(std::fs::read(lcd.path("glass.png")).unwrap()))
        .read_info()
        .unwrap();
    assert_eq!(reader.info().palette.as_ref().unwrap()[..3], [255, 0, 0]);
}

#[test]
fn the_plate_is_taken_over_from_any_bank_and_leaves_spare_pins_alone() {
    for iocon in [0x00, 0x20, 0x80, 0xa0] {
        let lcd = model("adafruit-plate", "");
        lcd.run("print kept");
        lcd.garble();
        lcd.edit_state("module", |state| {
            let registers = &mut state["registers"];
            // Inverted keys, a relay on A0, and a data line that is an input.
            registers["mcp23008"] = json!([0x1e, 0x3f, 0, 0, 0, iocon, 0x1f, 0, 0, 0, 0x01]);
            (registers["port_b"][0], registers["port_b"][5]) = (0x02.into(), iocon.into());
        });
        lcd.run("shift left 0");
        assert_eq!(lcd.glass(), ["kept", ""], "IOCON {iocon:#x}");
        assert_eq!(lcd.board()["registers"]["mcp23008"][10], 0x01);
    }
}

#[test]
fn a_missing_light_chip_is_one_warning_unless_the_product_comes_without() {
    for (name, warnings) in [("waveshare-lcd1602", 1), ("grove-lcd", 0)] {
        let lcd = model(name, "");
        lcd.run("init");
        lcd.edit_state("module", |state| state["faults"]["lamp_is_missing"] = true.into());
        let log: String = ["refresh", "clear", "refresh"].map(|command| lcd.stderr(&[command], 0)).concat();
        assert_eq!(log.matches("no light chip answers").count(), warnings, "{log}");
        assert_mentions(&lcd.stderr(&["backlight", "off"], 0), &["no light chip answers"]);
        assert_eq!(lcd.run("print text; show").trim(), "text");
    }
}

#[test]
fn what_a_board_cannot_do_is_refused_before_a_pin_moves() {
    let one_colour = "[backlight]\naddress = 0x6b";
    for (lcd, arguments, phrase) in [
        (Lcd::new(), "backlight red", "only one colour"),
        (model("waveshare-lcd1602", one_colour), "backlight red", "only one colour"),
        (model("grove-lcd", ""), "read", "write-only"),
        (model("aqm0802", "[i2c]\nread = true"), "print x", "write-only"),
        (Lcd::sized(16, 2, "contrast = 20"), "print x", "contrast screw"),
        (Lcd::sized(16, 2, "controller = 'ws0010'\nrom = 'a02'"), "print x", "a00, cyrillic"),
        (model("grove-lcd", GPIO), "print x", "only I2C"),
        (Lcd::sized(16, 2, "[backlight]\ndriver = 'pca9633'"), "print x", "`address`"),
        (
            Lcd::sized(16, 2, &format!("{GPIO}[backlight]\ndriver = 'pwm'")),
            "print x",
            "both a driver and a line",
        ),
    ] {
        assert_mentions(&lcd.stderr(&arguments.split(' ').collect::<Vec<_>>(), 2), &[phrase]);
        assert!(std::fs::read_dir(lcd.path("state")).into_iter().flatten().next().is_none(), "{arguments}");
    }
}

#[test]
fn a_controllers_own_settings_follow_the_file() {
    let extras = |lcd: Lcd| -> Value {
        lcd.run("print x");
        lcd.module()["units"][0]["controller"]["extras"].take()
    };
    let st7032 = extras(model("aqm1602", "contrast = 41\nvolts = 5"));
    assert_eq!(
        [&st7032["contrast"], &st7032["booster"], &st7032["second_table"]],
        [&json!(41), &json!(false), &json!(false)]
    );
    assert_eq!(extras(Lcd::sized(16, 2, "controller = 'ws0010'\nrom = 'cyrillic'"))["font_table"], 2);
}

#[test]
fn kernel_pwm_dims_with_nothing_running() {
    for (keys, duty) in [("", 300_000), ("active_low = true", 700_000)] {
        let lcd = Lcd::sized(16, 2, &format!("[backlight]\ndriver = 'pwm'\nchannel = 1\n{keys}"));
        assert_eq!(lcd.stderr(&["backlight", "30%"], 0) + &lcd.stderr(&["refresh"], 0), "");
        assert_eq!(lcd.board()["pwm"]["1"], json!({ "period": 1_000_000, "duty": duty, "is_enabled": true }));
    }
    let lcd = Lcd::sized(16, 2, "[backlight]\ndriver = 'pwm'\nchip = 3");
    assert_mentions(&lcd.stderr(&["print", "text"], 0), &["warning: ", "pwmchip0"]);
    assert_mentions(&lcd.stderr(&["backlight", "off"], 1), &["`backlight.chip`"]);
}

#[test]
fn the_cyrillic_rom_has_russian_and_leaves_the_slots_for_what_it_lacks() {
    let lcd = Lcd::sized(40, 2, "rom = 'cyrillic'");
    lcd.run("print --row 1 абвгдеёжзийклмнопрстуфхцчшщъыьэюя; print --row 2 ЖЬЯ {є|5°}");
    assert_eq!(lcd.codes(0, 4), [b'a', 0xb2, 0xb3, 0xb4]);
    assert_eq!(lcd.glass()[1], "ЖЬЯ {є|5°}");
    assert_eq!(lcd.json()["glyphs"].as_array().unwrap().len(), 5);
}
