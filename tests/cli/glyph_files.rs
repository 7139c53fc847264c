//! Glyphs in other people's programs.

use crate::support::*;

const UP: [u8; 8] = [4, 14, 31, 4, 4, 4, 4, 0];
const DOWN: [u8; 8] = [4, 4, 4, 4, 31, 14, 4, 0];

/// `UP` and `DOWN` in a source become their rows.
fn file(source: &str) -> String {
    let block = |rows: [u8; 8]| rows.map(|row| format!("      - {row:#07b}  # a row")).join("\n");
    let flow = |rows: [u8; 8]| rows.map(|row| row.to_string()).join(", ");
    let source = source.replace("UP_BLOCK", &block(UP)).replace("DOWN_BLOCK", &block(DOWN));
    source.replace("UP", &flow(UP)).replace("DOWN", &flow(DOWN))
}

fn define(source: &str, options: &[&str], status: i32) -> (Lcd, String) {
    let lcd = Lcd::new();
    lcd.write("glyphs", file(source));
    let message = lcd.stderr(&[&["define-char", "1", "--file", "glyphs"], options].concat(), status);
    (lcd, message)
}

#[test]
fn one_list_of_rows_is_found_among_other_numbers() {
    for source in [
        "screen.create_char(1, [UP])",
        "lcd = CharLCD('PCF8574', 0x27, cols=16)\nlcd.create_char(0, (UP))\nprint(x[0], y[1][2])",
        "lcd.custom_char(0, bytearray([UP]))",
        "up: list[int] = [\n  UP,\n]\nsize = (16, 2)",
        r"up = bytearray(b'\x04\x0e\x1f\x04\x04\x04\x04\x00')",
        "up = [4, 14, 31] + [0x04] * 4 + [0]\nlcd.move(row[1] * 8)",
        "lcd.create_char(location=0, bitmap=[UP])",
        "LiquidCrystal lcd(12, 10, 11, 5, 4, 3, 2);\nint pins[] = {2, 3, 4, 5, 6, 7, 8, 9};\nconst byte up[8] PROGMEM =\n{UP};",
        "uint8_t up[8]{UP};\nconst int notes[] = {262, 294, 330, 349, 392, 440, 494, 523};",
        "uint8_t up[8] = {0x04U, 0x0EU, 0x1FU, 4u, 4u, 4u, 4u};",
        "uint8_t up[8] = {004, 016, 31, 04, 4, 4, 4, 000};",
        "#if 0\n#ifdef A\n#endif\nbyte old[8] = {DOWN};\n#else\nbyte up[8] = {UP};\n#endif",
        "auto page = R\"x(<a href=\"y\">)\"\n{DOWN} /* it's\n)x\";\nbyte up[8] = {UP};",
        "// in C:\\\nbyte old[8] = {DOWN};\nbyte up[8] = {UP};",
        r"char up[8] = {'\x04', '\016', 31, '\4', 4, 4, 4, '\0'};",
        "char keys[8] = {'1', '2', '3', '4', '5', '6', '7', '8'};\nbyte up[8] = {UP};",
        "char *slots[8] = {\"\\x01\", \"\\x02\", \"\\x03\"};\nbyte up[8] = {UP};",
        r"up = bytes(b'\4\x0e\37\4\4\4\4\0'); print('\n\n\n\n\n\n\n\n')",
        "up = (0o4, 0o16, 0o37, 4, 4, 4, 4, 0)",
        "004 014 031 004 004 004 004 000",
        "display:\n  - platform: lcd_gpio\n    data_pins:\n      - 12\n      - 13\n    user_characters:\n    - position: 0\n      data:\nUP_BLOCK\n    lambda: |-\n      it.print(0, 1, \"\\x08\");",
        "user_characters:\n  - position: 7\n    data: [UP]",
        "user_characters: [{position: 7, data: [UP]}]",
    ] {
        let (lcd, message) = define(source, &[], 0);
        assert_eq!((lcd.dots(1), message.as_str()), (UP.to_vec(), ""), "{source}");
    }
}

#[test]
fn bytes_are_read_as_python_prints_them() {
    let (lcd, _) = define(r"heart = bytes(b'\x00\n\x1f\x1f\x0e\t\r\x00')", &[], 0);
    assert_eq!(lcd.dots(1), [0, 10, 31, 31, 14, 9, 13, 0]);
}

#[test]
fn a_row_that_has_to_be_worked_out_is_refused_and_not_taken_for_two() {
    for row in ["1|2", "8/2", "1 + 2", "2*2", "1<<2", "'1'"] {
        define(&format!("byte a[] = {{{row}, 2, 2, 2, 2, 2, 2}};"), &[], 2);
    }
}

#[test]
fn a_table_gives_its_first_glyph_with_a_warning_or_any_by_name_or_all() {
    for (source, second) in [
        ("byte arrows[2][8] = {\n  {UP},\n  {DOWN},\n};", "arrows[1]"),
        ("byte arrows[] = {UP, DOWN};", "arrows[1]"),
        ("byte arrows[][8] = {[0] = {UP}, [DN] = {DOWN}};", "DN"),
        ("byte arrows[] __attribute__((progmem)) = {(byte)UP, DOWN};", "arrows[1]"),
        ("arrows = [bytearray([UP]), bytearray([DOWN])]", "arrows[1]"),
        ("arrows = {'up': (UP), 'down': (DOWN)}", "down"),
        ("arrows = {'up': [UP], 'down': [DOWN]}", "down"),
        ("arrows = [[UP], [4]*4 + [31, 14, 4, 0]]", "arrows[1]"),
        (
            "user_characters:\n  - position: 0\n    data:\nUP_BLOCK\n  - position: 7\n    data:\nDOWN_BLOCK",
            "7",
        ),
        ("user_characters: [{position: 0, data: [UP]}, {position: 7, data: [DOWN]}]", "7"),
        ("user_characters:\n  - data: [UP]\n    position: 3\n  - data:\nDOWN_BLOCK\n    position: 5", "5"),
        ("UP\n\nDOWN", "1"),
    ] {
        let (lcd, message) = define(source, &[], 0);
        assert_eq!(lcd.dots(1), UP, "{source}");
        assert_mentions(&message, &["warning: ", "--all", second]);
        assert_eq!(define(source, &["--name", second], 0).0.dots(1), DOWN, "{source}");
        let (lcd, message) = define(source, &["--all"], 0);
        assert_eq!(
            ([lcd.dots(1), lcd.dots(2)], message.as_str()),
            ([UP.to_vec(), DOWN.to_vec()], ""),
            "{source}"
        );
    }
}

#[test]
fn separate_arrays_are_refused_until_one_or_all_are_chosen() {
    for (source, second) in [
        ("byte up[8] = {UP};\nbyte down[8] = {DOWN};\nvoid setup() { panel.createChar(0, up); }", "down"),
        ("up = bytearray([UP])\ndown = (\nDOWN)", "down"),
        ("void setup() {\n  byte up[] = {UP};\n  byte down[] = {DOWN};\n}", "down"),
        ("lcd.create_char(4, [UP])\nlcd.create_char(5, [DOWN])", "5"),
    ] {
        assert_mentions(&define(source, &[], 2).1, &[&format!("`{second}`"), "--name", "--all"]);
        assert_mentions(&define(source, &["--name", "left"], 2).1, &["no glyph named `left`", second]);
        assert_eq!(define(source, &["--name", second], 0).0.dots(1), DOWN, "{source}");
        assert_eq!(define(source, &["--all"], 0).0.dots(2), DOWN, "{source}");
    }
    let (lcd, message) = define(&format!("[{}]", "[UP],".repeat(8)), &["--all"], 2);
    assert_mentions(&message, &["8 glyphs", "room for 7"]);
    assert!(!lcd.path("state").exists());
}

#[test]
fn what_is_changed_or_left_out_is_said() {
    let (lcd, message) = define("uint8_t up[8] = {132, 142, 159, 132, 132, 132, 132, 128};", &[], 0);
    assert_eq!(lcd.dots(1), UP);
    assert_mentions(&message, &["warning: ", "0x80"]);
    assert_mentions(&define("a = {132, 14, 31, 4, 4, 4, 4, 0}", &[], 2).1, &["row 1", "wider"]);
    assert_eq!(
        define("byte wedge[8] = {B00100, B01110, B11111, B00100,};", &[], 0).0.dots(1),
        [4, 14, 31, 4, 0, 0, 0, 0]
    );
    assert_mentions(
        &define("up = [UP]\nshort = [0x04, 0x0e, 0x1f, 0x04, 0x04]", &[], 0).1,
        &["`short` has 5 rows"],
    );
    assert_mentions(&define("byte up[8] = {UP};\nchar text[8] = {0};", &[], 0).1, &["`text`"]);
    assert_mentions(&define("t = [[UP], [1, 2, 3], [DOWN]]", &["--all"], 2).1, &["`t[1]`", "3 rows"]);
}

#[test]
fn an_empty_file_is_called_so_whatever_name_is_asked_for() {
    assert_eq!(define("", &["--name", "up"], 2).1, define("", &[], 2).1);
}

#[test]
fn strings_and_comments_are_not_code() {
    for source in [
        "up = [UP]\nfiles = glob(\"/sys/*\")\ndown = [DOWN]\nmore = glob('*/x')",
        "import os\nup = [UP]\nurl = 'http://a/#b'; down = [DOWN]",
        "up = [UP]\nhalf = f(width // 2)\n'''\nold = [1, 2, 3, 4, 5, 6, 7, 8]\n'''\ndown = [DOWN]#[1,2,3,4,5,6,7,8]",
        "##### it's (all\nup = [UP]  #####\nprint(\"(1, 2, 3, 4, 5, 6, 7, 8) \\\" [\")\ndown = [DOWN]",
        "#define URL \"http://x/*\"\nbyte up[] = {UP}; char q = '\"', b = '{'; puts(\"/* {1,2,3,4,5,6,7,8}\"); byte down[] = {DOWN};",
        "name: Ana's /* desk\nuser_characters:\n  - position: 0 # first\n    data: [UP]\n  # - position: 5\n  - position: 1\n    data:\nDOWN_BLOCK",
    ] {
        let (lcd, message) = define(source, &["--all"], 0);
        assert_eq!(
            ([lcd.dots(1), lcd.dots(2)], message.as_str()),
            ([UP.to_vec(), DOWN.to_vec()], ""),
            "{source}"
        );
        assert_eq!(lcd.json()["glyphs"].as_array().unwrap().len(), 2, "{source}");
    }
}

#[test]
fn a_number_is_read_by_its_languages_rules() {
    for source in [
        "byte up[] = {004U, 016U, 037UL, 0004, 4L, 0x4ul, 0b0'0100, 0};",
        "byte up[] = {00004, 00016, 00037, 4, 4, 4, 4, 00000};",
        "byte up[] = {00100, 01110, 11111, 00100, 00100, 00100, 00100, 00000};",
        "up = [0b0_0100, 1_4, 0x_1f, 4, 4, 4, 4, 0]",
        "user_characters:\n  - position: 0\n    data: [004, 016, 037, 4, 4, 4, 4, 0]",
        "up = ['..#..', '.###.', '#####', '..#..', '..#..', '..#..', '..#..', '.....']",
        "up = [..#.., .###., #####, ..#.., ..#.., ..#.., ..#.., .....]",
    ] {
        assert_eq!(define(source, &[], 0).0.dots(1), UP, "{source}");
    }
}

#[test]
fn glyphs_that_the_file_puts_in_another_order_get_a_warning() {
    for source in [
        "lcd.create_char(1, [UP])\nlcd.create_char(0, [DOWN])",
        "lcd.create_char(location=1, bitmap=[UP])\nlcd.create_char(location=0, bitmap=[DOWN])",
        "byte up[] = {UP};\nbyte down[] = {DOWN};\nvoid setup() { lcd.createChar(0, down); lcd.createChar(1, up); }",
    ] {
        let (lcd, message) = define(source, &["--all"], 0);
        assert_eq!([lcd.dots(1), lcd.dots(2)], [UP, DOWN]);
        assert_mentions(&message, &["warning: ", "slots 1, 0"]);
    }
}
