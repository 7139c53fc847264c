//! `bar`, `big` and `show --png`.

use crate::support::*;

/// Lit columns of dots in `cells` cells from `address`, read from the module.
fn lit_columns(lcd: &Lcd, address: usize, cells: usize) -> u32 {
    let top_row = |code: u8| match code {
        b' ' => 0,
        0xff => 0x1f,
        _ => lcd.dots(code)[0],
    };
    lcd.codes(address, cells).into_iter().map(|code| top_row(code).count_ones()).sum()
}

#[test]
fn a_bar_is_exact_to_a_column_of_dots_and_clamps() {
    let lcd = Lcd::new();
    for (arguments, columns) in [
        ("42", 34),
        ("42.5", 34),
        ("42%", 34),
        ("1.25", 1),
        ("0", 0),
        ("-5", 0),
        ("250", 80),
        ("inf", 80),
        ("3 --max 8", 30),
        ("50% --max 8", 40),
        ("0; bar 50 --row 1 --col 3 --width 5", 13),
    ] {
        let script = format!("bar --row 1 {arguments}");
        lcd.run(&script);
        assert_eq!(lit_columns(&lcd, 0, 16), columns, "{script}");
    }
}

#[test]
fn four_bars_fit_even_where_the_rom_has_no_solid_block() {
    let lcd = Lcd::sized(16, 4, "rom = 'a02'");
    lcd.run(
        "bar 11 --max 80 --row 1; bar 22 --max 80 --row 2; bar 33 --max 80 --row 3; bar 44 --max 80 --row 4",
    );
    assert_eq!([0, 0x40, 0x10, 0x50].map(|address| lit_columns(&lcd, address, 16)), [11, 22, 33, 44]);
    assert!(!lcd.codes(0, 32).contains(&0xff));
}

#[test]
fn big_digits_fit_a_clock_on_16_columns() {
    for rom in ["a00", "a02", "st7066-0b"] {
        let lcd = Lcd::sized(16, 4, &format!("rom = '{rom}'"));
        lcd.run("print --row 1 kept; print --row 2 xxxxxxxxxxxxxxxx; big 12:34 --row 2");
        assert_eq!(lcd.glass(), ["kept", "▔█  🮀🮀█·▔🮀█ █▂█", "▂█▂ █▂▂·▂▂█   █", ""], "{rom}");
    }
}

#[test]
fn the_png_has_the_dots_the_cursor_and_the_backlight() {
    let lcd = Lcd::sized(2, 1, "");
    let picture = || {
        assert_eq!(lcd.run("show --png glass.png"), "");
        let file = std::io::BufReader::new(std::fs::File::open(lcd.path("glass.png")).unwrap());
        let mut decoder = png::Decoder::new(file);
        decoder.set_transformations(png::Transformations::EXPAND);
        let mut reader = decoder.read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        let width = reader.next_frame(&mut pixels).unwrap().width as usize;
        // Dots are 6 pixels apart and start 5 dots in; red is the channel that tells them best.
        move |x: usize, y: usize| pixels[3 * ((y + 5) * 6 * width + (x + 5) * 6)]
    };
    lcd.run(r"define-char 0 16 8 4 2 1 0 0 0; cursor underline; print -e \0");
    let red = picture();
    let rows: Vec<String> =
        (0..8).map(|y| (0..11).map(|x| if red(x, y) > 128 { '#' } else { '.' }).collect()).collect();
    assert_eq!(
        rows,
        [
            "#..........",
            ".#.........",
            "..#........",
            "...#.......",
            "....#......",
            "...........",
            "...........",
            "......#####"
        ]
    );
    lcd.run("backlight off");
    assert!(picture()(0, 0) < red(0, 0) / 2);
}
