//! Numbers, sizes and times as they are written on the glass.

/// Formats `number` with `decimals` decimals. A result of zero has no minus sign.
pub fn rounded(number: f64, decimals: usize) -> String {
    // Past 2^53 an `f64` lacks the last digits, and writing them out would invent some.
    if number.abs() >= 2f64.powi(53) {
        return format!("{number:.6e}");
    }
    let text = format!("{number:.decimals$}");
    if text.trim_matches(['-', '0', '.']).is_empty() { text.replace('-', "") } else { text }
}

/// Bytes a second in powers of 1000, by default in at most four cells: `512`, `1.2k`, `34M`.
pub fn rate(mut amount: f64, decimals: Option<usize>) -> String {
    let mut prefix = "";
    for next in ["k", "M", "G", "T"] {
        if amount >= 999.5 {
            amount /= 1000.0;
            prefix = next;
        }
    }
    rounded(amount, decimals.unwrap_or(usize::from(amount < 9.95 && !prefix.is_empty()))) + prefix
}

/// Bytes as `df -h` prints them: in powers of 1024, rounded up, with one decimal below 10.
pub fn size(bytes: f64, decimals: Option<usize>) -> String {
    let mut amount = bytes.abs();
    let mut prefix = "";
    for next in ["K", "M", "G", "T", "P", "E"] {
        if amount > 1023.0 {
            amount /= 1024.0;
            prefix = next;
        }
    }
    let decimals = decimals.unwrap_or(usize::from(amount <= 9.9 && !prefix.is_empty()));
    // The margin keeps an error in the last bit from rounding 1.1 up to 1.2.
    let steps = 10f64.powi(decimals as i32);
    rounded(((amount * steps * (1.0 - 1e-14)).ceil() / steps).copysign(bytes), decimals) + prefix
}

/// Seconds as a player shows them: `3:05`, `1:23:45`, and from a day on `1d 2h`.
pub fn duration(seconds: f64) -> Option<String> {
    if seconds.abs() >= 2f64.powi(53) {
        return None;
    }
    let whole = seconds.abs() as u64;
    let sign = if seconds <= -1.0 { "-" } else { "" };
    Some(match (whole / 86_400, whole / 3600 % 24, whole / 60 % 60, whole % 60) {
        (0, 0, minutes, seconds) => format!("{sign}{minutes}:{seconds:02}"),
        (0, hours, minutes, seconds) => format!("{sign}{hours}:{minutes:02}:{seconds:02}"),
        (days, hours, ..) => format!("{sign}{days}d {hours}h"),
    })
}

/// Seconds in their two largest units, such as `3d 4h`.
pub fn uptime(seconds: u64) -> String {
    let minutes = seconds / 60;
    match (minutes / 1440, minutes / 60 % 24, minutes % 60) {
        (0, 0, minutes) => format!("{minutes}m"),
        (0, hours, minutes) => format!("{hours}h {minutes:02}m"),
        (days, hours, _) => format!("{days}d {hours}h"),
    }
}

/// `number` in its fewest digits, with at least one decimal. Only a very large or very small number gets an exponent.
pub fn as_in_json(number: f64) -> String {
    if (1e-12..1e-4).contains(&number.abs()) { number.to_string() } else { format!("{number:?}") }
}

/// The fewest decimals that identify `number` exactly.
pub fn decimals_needed(number: f64) -> usize {
    number.to_string().split_once('.').map_or(0, |(_, fraction)| fraction.len())
}

/// The decimals for a result of arithmetic: up to four if those show it exactly, and otherwise at least two.
pub fn decimals_of_result(number: f64) -> usize {
    let is_exact = |decimals: &usize| {
        let scaled = number * 10f64.powi(*decimals as i32);
        (scaled - scaled.round()).abs() <= scaled.abs() * 1e-14
    };
    (0..=4).find(is_exact).unwrap_or_else(|| decimals_to_show(number, 2))
}

/// The fewest decimals, but at least `least`, that keep a non-zero `number` from showing as zero.
pub fn decimals_to_show(number: f64, least: usize) -> usize {
    let shows = |decimals: &usize| {
        number == 0.0 || (number.abs() * 10f64.powi(*decimals as i32)).round_ties_even() != 0.0
    };
    (least..=330).find(shows).unwrap_or(least)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rates_take_at_most_four_cells() {
        for (bytes, text) in
            [(0.0, "0"), (999.4, "999"), (999.6, "1.0k"), (9_960.0, "10k"), (34e6, "34M"), (1.25e9, "1.2G")]
        {
            assert_eq!(rate(bytes, None), text);
        }
    }

    #[test]
    fn uptime_has_its_two_largest_units() {
        assert_eq!([59, 3900, 273_600].map(uptime), ["0m", "1h 05m", "3d 4h"]);
    }

    #[test]
    fn sizes_agree_with_numfmt_which_rounds_as_df_does() {
        let mut random = fastrand::Rng::with_seed(1024);
        let edges = [0, 1023, 1024, 1025, 10_137, 10_138, 10_240, 1_047_552, 1_047_553, 1 << 20];
        let counts: Vec<u64> =
            (0..500).map(|_| random.u64(..1 << 44) >> random.u8(..44)).chain(edges).collect();
        let mut numfmt = std::process::Command::new("numfmt");
        numfmt.env("LC_ALL", "C").arg("--to=iec").args(counts.iter().map(u64::to_string));
        let wanted = String::from_utf8(numfmt.output().unwrap().stdout).unwrap();
        let sizes: Vec<String> = counts.iter().map(|&count| size(count as f64, None)).collect();
        assert_eq!(sizes, wanted.lines().collect::<Vec<_>>());
    }
}
