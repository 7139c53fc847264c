//! `define-char`.

use crate::support::*;

const HEART: [u8; 8] = [0, 10, 31, 31, 14, 4, 0, 0];

const SKETCH: &str = "#include <LiquidCrystal.h>
LiquidCrystal lcd(12, 11, 5, 4, 3, 2); // RS, E, D4, D5, D6, D7
int pins = 3;
byte heart[8] = { /* top, 1 */
  B00000,
  B01010, // the lobes {
  0b11111,
  0B11111,
  B01110,
  B00100,
  B00000,
  B00000,
};
void setup() { lcd.createChar(0, heart); }";

#[test]
fn patterns_are_taken_as_people_have_them() {
    let lcd = Lcd::new();
    for pattern in [
        "0x00 0x0A 0x1f 0x1F 0x0e 0x04 0x00 0x00",
        "0,10,31,31,14,4,0,0",
        "0, 10, 31, 31, 14, 4, 0",
        "00 0a 1f 1f 0e 04 00 00",
        "00000 01010 11111 11111 01110 00100 00000 00000",
        "00000000 00001010 00011111 00011111 00001110 00000100 0 0",
        "{0x0,0xa,0x1f,0x1f,0xe,0x4,0x0}",
        "heart = bytearray([0x00, 0x0A, 0x1F, 0x1F, 0x0E, 0x04, 0x00, 0x00])  # a heart, 5x8",
        "heart = (\n0b00000, #top\n0b01010,\n0b11111,\n0b11111,\n0b01110,\n0b00100,\n0b00000,\n0b00000,\n)",
        "# a heart\n.....\n.#.#.\n#####\n#####\n.###.\n..#..\n.....\n",
        "\u{feff}.....\r\n.#.#.\r\n#####\r\n#####\r\n.###.\r\n..#..\r\n.....\r\n.....\r\n",
        "----- -#-#- ##### ##### -###- --#-- -----",
        SKETCH,
        "heart",
    ] {
        lcd.write("glyph.txt", pattern);
        lcd.call(&["define-char", "0", pattern]);
        lcd.pipe(&["define-char", "1"], pattern);
        lcd.run("define-char 2 --file glyph.txt");
        assert_eq!([0, 1, 2].map(|slot| lcd.dots(slot)), [HEART; 3], "{pattern}");
        lcd.run("define-char 0 bell; define-char 1 bell; define-char 2 bell");
    }
    lcd.run("define-char 7 0 10 31 31 14 4 0");
    assert_eq!(lcd.dots(7), HEART);
}

#[test]
fn a_bad_pattern_is_named_and_changes_nothing() {
    let lcd = Lcd::new();
    lcd.run("define-char 0 heart");
    for (pattern, phrases) in [
        ("0 0 32 0 0 0 0 0", &["row 3", "`32`", "wider than five dots"][..]),
        ("0 0 0 0 0 0 0 0x1ff", &["row 8", "wider than five dots"]),
        ("..... ###### ..... ..... ..... ..... .....", &["row 2", "wider than five dots"]),
        ("..... ..... .#. ..... ..... ..... .....", &["row 3", "narrower"]),
        ("0 0 0 -1 0 0 0 0", &["row 4", "neither a number"]),
        ("1 2 3", &["3 rows", "seven or eight"]),
        ("0 0 0 0 0 0 0 0 0", &["9 rows"]),
        ("00 04 11 11 04 00 00 00", &["hexadecimal or decimal"]),
        ("a = {1,1,1,1,1,1,1}; b = {2,2,2,2,2,2,2};", &["more than one array"]),
        ("hart", &["no icon", "did you mean `heart`"]),
    ] {
        assert_mentions(&lcd.stderr(&["define-char", "0", pattern], 2), phrases);
    }
    assert_mentions(&lcd.stderr(&["define-char", "0", "--file", "/dev/zero"], 2), &["1 MiB"]);
    assert_mentions(&lcd.stderr(&["define-char", "0", "bell", "--as", "ab"], 2), &["one visible character"]);
    assert_eq!(lcd.dots(0), HEART);
}

#[test]
fn the_users_glyph_comes_before_the_rom_until_it_is_removed() {
    let lcd = Lcd::new();
    lcd.run(
        "define-char 1 heart --as a; define-char 2 bell --as 🇵🇱; define-char 3 lock --as ❤️; print a🇵🇱❤b",
    );
    assert_eq!(lcd.codes(0, 4), [1, 2, 3, b'b']);
    assert_eq!(lcd.rows()[0], "a🇵🇱❤b");
    assert_mentions(
        &lcd.run("define-char --list"),
        &["slot 0: free", "slot 1: 0x00 0x0a 0x1f 0x1f 0x0e 0x04 0x00 0x00 as a", "wifi", "battery-50"],
    );
    lcd.run("define-char 1 --remove");
    assert_eq!(lcd.codes(0, 1), b"a");
}

#[test]
fn a_drawn_letter_moves_when_the_user_takes_its_slot() {
    let lcd = Lcd::new();
    lcd.run("print ł");
    let slot = lcd.codes(0, 1)[0];
    let dots = lcd.dots(slot);
    lcd.run(&format!("define-char {slot} heart"));
    assert_eq!((lcd.dots(slot), lcd.dots(lcd.codes(0, 1)[0])), (HEART.to_vec(), dots));
}

#[test]
fn glyphs_outlive_clear_but_not_init_and_are_drawn_in_the_terminal() {
    let lcd = Lcd::new();
    assert_mentions(&lcd.run(r"define-char 0 heart; clear; print -e \0"), &["│⓪ ", "  ▄ ▄\n █████\n  ▀█▀\n"]);
    lcd.run("init");
    assert_eq!(lcd.json()["glyphs"], serde_json::json!([]));
}

#[test]
fn the_tall_font_has_four_slots_of_eleven_rows() {
    let lcd = Lcd::sized(16, 1, "font = '5x10'");
    lcd.run(r"define-char 3 1 2 3 4 5 6 7 8 9 10 11; print -e \3");
    assert_eq!((lcd.codes(0, 1), lcd.memory(0, "cgram", 48, 11)), (vec![6], (1..=11).collect()));
    assert_mentions(&lcd.stderr(&["define-char", "4", "heart"], 2), &["0 to 3"]);
    assert_mentions(&lcd.stderr(&["print", "-e", r"\4"], 2), &["0 to 3"]);
}
