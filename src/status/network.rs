//! Addresses and traffic. Nothing is kept, so an interface that comes up late is found.

use std::fs::read_to_string;

/// The address of `interface`; or else of the default route's, or of any that is not the loopback.
pub fn address(interface: Option<&str>) -> Option<String> {
    let preferred = interface.map(str::to_owned).or_else(default_interface);
    (if_addrs::get_if_addrs().ok()?.into_iter())
        .filter(|found| interface.map_or(!found.is_loopback(), |name| found.name == name))
        .min_by_key(|found| {
            (Some(&found.name) != preferred.as_ref(), found.is_link_local(), found.ip().is_ipv6())
        })
        .map(|found| found.ip().to_string())
}

/// Bytes that `interface`, or the default route's, has sent or received.
pub fn bytes(interface: Option<&str>, sent: bool) -> Option<f64> {
    let name = interface.map(str::to_owned).or_else(default_interface)?;
    parse_bytes(&read_to_string("/proc/net/dev").ok()?, &name, sent)
}

fn parse_bytes(table: &str, interface: &str, sent: bool) -> Option<f64> {
    let (_, counters) =
        table.lines().filter_map(|line| line.split_once(':')).find(|(name, _)| name.trim() == interface)?;
    counters.split_whitespace().nth(if sent { 8 } else { 0 })?.parse().ok()
}

fn default_interface() -> Option<String> {
    parse_default_interface(&read_to_string("/proc/net/route").ok()?)
}

fn parse_default_interface(routes: &str) -> Option<String> {
    let defaults = routes.lines().filter_map(|line| match *line.split_whitespace().collect::<Vec<_>>() {
        [name, "00000000", _, _, _, _, metric, "00000000", ..] => Some((metric.parse::<u32>().ok()?, name)),
        _ => None,
    });
    defaults.min().map(|(_, name)| name.to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_route_with_the_lowest_metric_wins() {
        let routes = "Iface Destination Gateway Flags RefCnt Use Metric Mask\n\
            wlan0 00000000 0101A8C0 0003 0 0 600 00000000\n\
            tun0 00000000 00000000 0001 0 0 0 00000080\n\
            eth0 00000000 0101A8C0 0003 0 0 100 00000000";
        assert_eq!(parse_default_interface(routes).as_deref(), Some("eth0"));
    }

    #[test]
    fn counters_are_found_by_the_whole_name() {
        let table = " veth0: 9 9 9 9 9 9 9 9 9\n  eth0: 1200 1 0 0 0 0 0 0 3400 2";
        assert_eq!([false, true].map(|sent| parse_bytes(table, "eth0", sent)), [Some(1200.0), Some(3400.0)]);
    }
}
