//! Mistakes that people make, and the cure that each gets.

use crate::support::*;

#[test]
fn a_wrong_word_is_answered_by_its_usual_meaning_and_never_by_something_destructive() {
    let lcd = Lcd::new();
    for (arguments, phrase) in [
        ("print --line 2 x", "'--row'"),
        ("print --center x", "'--align'"),
        ("print --claer x", "'--clear'"),
        ("print --cle x", "lists the options"),
        ("info", "`doctor`"),
        ("ini", "lists the commands"),
        ("write x", "`print`"),
        ("print -r 1 -c 5 Hi", "`--col 5`"),
    ] {
        let message = lcd.stderr(&arguments.split(' ').collect::<Vec<_>>(), 2);
        assert_mentions(&message, &[phrase]);
        assert_eq!(message.lines().count(), 2, "{message}");
    }
    assert_mentions(&Lcd::sized(16, 2, "[buttons]\nok = 5").stderr(&["buttons"], 2), &["mean `select`"]);
    for (key, meant) in [("cols", "`columns`"), ("lines", "`rows`"), ("colour", "`color`")] {
        assert_mentions(&Lcd::sized(16, 2, &format!("{key} = 2")).stderr(&["show"], 2), &[meant]);
    }
}

#[test]
fn an_address_in_another_notation_is_translated() {
    for (written, status, meant) in [
        ("27", 0, "0x27"),
        ("0x4E", 0, "0x27"),
        ("78", 0, "0x27"),
        ("0x7E", 2, "0x3f"),
        ("3f", 2, "0x3f"),
        ("'3f'", 2, "0x3f"),
        ("'0x27'", 2, "0x27"),
        ("0X27", 2, "0x27"),
    ] {
        let lcd = Lcd::sized(16, 2, &format!("[i2c]\naddress = {written}"));
        assert_mentions(&lcd.stderr(&["config", "check"], status), &[&format!("`address = {meant}`")]);
    }
    for sound in
        ["address = 39", "address = 0x3f\nbackpack = 'PCF8574AT'", "address = 0x27\nbackpack = 'pcf8574t'"]
    {
        assert_eq!(Lcd::sized(16, 2, &format!("[i2c]\n{sound}")).stderr(&["config", "check"], 0), "");
    }
}

#[test]
fn what_is_allowed_but_hardly_meant_is_a_warning() {
    let lcd = Lcd::sized(8, 1, "");
    assert_mentions(&lcd.stderr(&["print", "-e", "--row", "1", r"21\337C"], 0), &[r"`\xDF`"]);
    assert_eq!(lcd.rows(), ["21③37C"]);
    assert_mentions(&lcd.stderr(&["print", "-e", "--row", "1", r"21\xc2\xb0C"], 0), &["ROM codes", "`°`"]);
    lcd.run("define-char 3 heart");
    assert_eq!(lcd.stderr(&["print", "-e", "--row", "1", r"\337 \xdf"], 0), "");

    assert_eq!(lcd.stderr(&["print", "first"], 0), "");
    assert_mentions(&lcd.stderr(&["print", "second"], 0), &["--row", "--clear"]);

    let _marquee = lcd.start(&["marquee", "--row", "1", "--step", "200", "x"]);
    eventually("the warning is logged", || lcd.text_of("log").contains("`200ms`"));
}

#[test]
fn the_picture_has_a_key_for_a_glyph_that_it_cannot_show() {
    assert_mentions(&Lcd::new().run("print ✅"), &["│⑦ ", "⑦ ✅"]);
}

#[test]
fn one_address_on_two_simulated_buses_is_two_displays() {
    let lcd = Lcd::sized(8, 1, "[i2c]\naddress = 0x27");
    lcd.write("other.toml", "[display]\ncolumns = 8\nrows = 1\n[i2c]\naddress = 0x27\nbus = 3");
    lcd.run("print one; -c other.toml print three");
    assert_eq!([lcd.run("show"), lcd.run("-c other.toml show")], ["one     \n", "three   \n"]);

    // 0.1.0 kept the screen of any bus under the plain name.
    let lcd = Lcd::sized(8, 1, "[i2c]\naddress = 0x27");
    lcd.run("print stored");
    lcd.edit_state("json", |memory| _ = memory.as_object_mut().unwrap().remove("revision"));
    lcd.configure("[display]\ncolumns = 8\nrows = 1\n[i2c]\naddress = 0x27\nbus = 3");
    assert_mentions(&lcd.run("shift left 0"), &["│stored  │"]);
}
