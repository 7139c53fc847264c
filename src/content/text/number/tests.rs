use super::*;

fn value_of(text: &str) -> Result<f64, NoValue> {
    Ok(SoleNumber::of(text)?.value()?.value)
}

#[test]
fn a_number_is_found_among_words() {
    #[rustfmt::skip]
    let cases = [
        ("21.5", 21.5), ("21,57", 21.57), ("0,125", 0.125), ("1013,250 hPa", 1013.25), ("temp=48.3'C", 48.3),
        ("CO2: 415ppm.", 415.0), ("CO2 415", 415.0), ("temp1:21.5", 21.5), ("signal: -67 dBm", -67.0),
        ("−3,5 °C", -3.5), ("‑5.5", -5.5), ("－５．５", -5.5), ("٢١٫٥", 21.5), ("+.5", 0.5), ("1.5e3", 1500.0),
        ("2E-3", 0.002), ("12 m²", 12.0), ("12m²", 12.0), ("1,234.5", 1234.5), ("1.234,5", 1234.5),
        ("1,234,567", 1234567.0), ("12,34,567", 1234567.0), ("1'234.5", 1234.5), ("1\u{202f}234,5", 1234.5),
        ("0xFF", 255.0), ("-0b101", -5.0), ("512MB", 512.0), ("12kW", 12.0), ("300K", 300.0), ("1-Wire 21.5", 21.5),
    ];
    for (text, value) in cases {
        assert_eq!(value_of(text), Ok(value), "{text}");
    }
}

#[test]
fn a_part_of_a_number_is_never_its_value() {
    #[rustfmt::skip]
    let cases = [
        "", "nan", "1,234", "1 234", "3 of 4", "12:30", "10-20", "1.2.3", "1h30", "1H30", "temp1=N/A", "- 5", "-$5",
        "5-", "1½", "1 ½", "1e999", "10^6", "10⁶", "1.5 × 10³", "1-Wire error", "0x1g", "192.168.100.200", "fe80::1",
        "1.2G", "900 M", "1.2Gi", "1.2M/s", "3万", "5 million", ",5", "1,23,4", "5'11\"",
    ];
    for text in cases {
        assert!(value_of(text).is_err(), "{text}");
    }
}

#[test]
fn any_text_is_scanned_without_a_panic() {
    let alphabet: Vec<char> = "0019 .,:-+eExob^/kGiB%‰½²٣５'_\u{a0}f".chars().collect();
    let mut random = fastrand::Rng::with_seed(16);
    for _ in 0..50_000 {
        let text: Vec<char> =
            (0..random.usize(..12)).map(|_| alphabet[random.usize(..alphabet.len())]).collect();
        for number in scan(&text) {
            assert!(number.span.end + number.suffix.scaling_length() <= text.len(), "{text:?}");
            assert!(!number.value.is_ok_and(|decimal| !decimal.value.is_finite()), "{text:?}");
        }
    }
}
