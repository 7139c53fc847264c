//! Text as it comes, and what the glass makes of it.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use crate::support::*;

#[test]
fn every_way_of_saving_gives_the_same_screen() {
    let text = "café €5\nnaïve\n";
    let marked = format!("\u{feff}{text}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    for input in [
        text.into(),
        marked.clone().into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace('é', "e\u{301}").into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        b"caf\xe9 \x805\nna\xefve\n".to_vec(),
        b"caf\xc3\xa9 \x805\nna\xefve\n".to_vec(),
    ] {
        let lcd = Lcd::sized(8, 2, "");
        lcd.pipe(&["print"], &input);
        assert_eq!(lcd.glass(), ["café €5", "naïve"], "{input:x?}");
    }
}

#[test]
fn text_shows_as_it_reads() {
    let lcd = Lcd::sized(20, 2, "");
    for (input, shown) in [
        ("\x1b[0;1;32m●\x1b[0m ssh.service", "● ssh.service"),
        ("\x1b]8;;file:///é\x1b\\link\x1b]8;;\x07 \u{9b}1mx", "link x"),
        ("a\x07\x00\x7f\u{90}b", "ab"),
        ("a\tbc\td", "a   bc  d"),
        ("zero\u{200b}\u{200d}\u{feff}\u{ad}\u{202e}width", "zerowidth"),
        ("“It’s” – so…", "\"It's\" – so..."),
        ("I ❤️ 🎵 👨‍👩‍👧 🇵🇱 👍🏽!", "I ❤ 🎵 ? ? ?!"),
        ("1️⃣ ﬁ Ｗ ™ ½", "1 fi W TM 1/2"),
        ("Zażółć", "Zażółć"),
        ("Tiếng Việt", "Tieng Viet"),
        ("ガパン ひ", "ｶﾞﾊﾟﾝ ﾋ"),
        ("北京", "BeiJing"),
        ("q\u{301}\u{302}\u{303}", "q"),
        ("$(date) {ip} %s", "$(date) {ip} %s"),
    ] {
        lcd.pipe(&["print", "--clear"], input);
        assert_eq!(lcd.rows()[0], shown, "{input:?}");
    }
}

#[test]
fn each_rom_serves_what_it_has() {
    for (rom, text, codes) in [
        ("a00", "ガµΩ→¥", &[0xb6, 0xde, 0xe4, 0xf4, 0x7e, 0x5c][..]),
        ("a00", "ТОРСаеΑΒο", b"TOPCaeABo"),
        ("a02", "éЖ°♥Ё", &[0xe9, 0x82, 0xb0, 0x9d, 0xcb]),
        ("a02", "ガ", b"ga"),
        ("st7066-0b", "é°λ±Г", &[0x82, 0xb2, 0xe9, 0x10, 0xd4]),
    ] {
        let lcd = Lcd::sized(16, 2, &format!("rom = '{rom}'"));
        lcd.call(&["print", text]);
        assert_eq!(lcd.codes(0, codes.len()), codes, "{text} on {rom}");
    }
}

#[test]
fn arguments_are_read_alike_in_any_locale() {
    for (locale, argument) in [("C", "żé".as_bytes()), ("pl_PL.ISO-8859-2", b"\xc5\xbc\xe9")] {
        let lcd = Lcd::new();
        assert!(
            lcd.command(&["-q", "print"])
                .arg(OsStr::from_bytes(argument))
                .env("LC_ALL", locale)
                .collected()
                .status
                .success()
        );
        assert_eq!(lcd.rows()[0], "żé");
    }
}

#[test]
fn when_slots_run_out_letters_lose_their_accents_and_columns_line_up() {
    let lcd = Lcd::new();
    lcd.run("print --row 2 ąćęłńóśź|; print --row 1 éЖ€ą|");
    assert_eq!(lcd.glass()[..2], ["eЖ€ą|", "ąćęłńósz|"]);
    lcd.run("clear --row 2");
    assert_eq!(lcd.glass()[0], "éЖ€ą|");
}

#[test]
fn a_mebibyte_of_awkward_text_is_taken() {
    let lcd = Lcd::new();
    for (unit, first) in
        [("\u{301}\u{323}", ""), ("🇵", "?"), ("👨\u{200d}", "?"), ("\x1b[", ""), ("\n", ""), ("x ", "x")]
    {
        lcd.pipe(&["print", "--clear", "--wrap", "-e"], unit.repeat((1 << 20) / unit.len()));
        assert_eq!(lcd.rows()[0].chars().take(1).collect::<String>(), first, "{unit:?}");
    }
}

#[test]
fn slots_go_first_to_letters_with_no_look_alike() {
    let lcd = Lcd::new();
    lcd.run("print --wrap Сегодня днём; print --row 2 дождь и ветер");
    assert_eq!(lcd.glass()[..2], ["Сегодня днём", "дождb и BеTер"]);
}

#[test]
fn other_programs_output_reads_alike_everywhere() {
    let spinner = [b"busy ".as_slice(), &b"|\x08-\x08".repeat(3000), b"ok\n"].concat();
    let cases: [(&[u8], &str); 16] = [
        (b"10%\r50%\r100%\n", "100%"),
        (b" 5%\x08\x08\x0850%\n", "50%"),
        (b"10\r9\n", "9"),
        (b"[  ] disk\r[OK]\n", "[OK] disk"),
        (b"a long line\r\x1b[Ka\n", "a"),
        (b"a long line\x1b[2K\x1b[1Gb\n", "b"),
        (b"at 10%\x1b[3D99%\r\n", "at 99%"),
        (&spinner, "busy ok"),
        (b"\xd0\x9f\xd1\x80\xd0\n", "Пр"),
        (b"\x9f\xd1\x80\xd0\xb8\n", "ри"),
        (b"It\xe2\x80\n", "It"),
        (b"caf\xe9\n", "café"),
        (b"P\xc5\n", "PÅ"),
        ("Itâ€™s CafÃ©\n".as_bytes(), "It's Café"),
        ("Ð”Ð° Ã\u{85}\n".as_bytes(), "Да Å"),
        ("CAFÉ…\n".as_bytes(), "CAFÉ..."),
    ];
    for (bytes, shown) in cases {
        let lcd =
            Lcd::sized(12, 1, "[[status.page]]\nrows = ['{v}']\n[status.values]\nv = { file = 'output' }");
        lcd.write("output", bytes);
        for command in ["print --clear", "follow", "status --once", "marquee --row 1 --once --step 1ms"] {
            lcd.run("clear");
            let drawn = lcd.pipe(&command.split(' ').collect::<Vec<_>>(), bytes);
            assert_mentions(&drawn, &[&format!("│{shown:<12}│")]);
        }
    }
}

#[test]
fn a_carriage_return_in_an_argument_is_nothing() {
    let lcd = Lcd::new();
    lcd.run("print --row 2 kept");
    lcd.call(&["print", "--row", "1", "21.5\r C"]);
    assert_eq!(lcd.rows()[..2], ["21.5 C", "kept"]);
}
