//! Addresses and traffic. Nothing is cached, so an interface that comes up late is found.

use std::fs::read_to_string;
use std::net::IpAddr;

use super::system::RateCounters;
use crate::os;

/// The column of /proc/net/dev that counts the bytes received.
pub const RECEIVED: usize = 0;
/// The column that counts the bytes sent.
pub const SENT: usize = 8;
/// The name prefixes of containers' interfaces. Their addresses are unreachable from other machines.
const CONTAINER_LINKS: [&str; 7] = ["docker", "br-", "veth", "virbr", "podman", "cni", "lxcbr"];

/// An address of an interface that is up.
struct InterfaceAddress {
    interface: String,
    ip: IpAddr,
    is_link_local: bool,
}

/// The address of `interface`. An empty name means the default route's interface, or failing that any interface that
/// other machines can reach.
pub fn address(interface: &str) -> Option<String> {
    let up = if_addrs::get_if_addrs().ok()?.into_iter().filter(if_addrs::Interface::is_oper_up);
    let addresses = up.map(|found| InterfaceAddress {
        ip: found.ip(),
        is_link_local: found.is_link_local(),
        interface: found.name,
    });
    let (named, routed) =
        if interface.is_empty() { (None, default_interfaces()) } else { (Some(interface), Vec::new()) };
    best_address(addresses, named, &routed).map(|ip| ip.to_string())
}

fn best_address(
    addresses: impl Iterator<Item = InterfaceAddress>,
    named: Option<&str>,
    routed: &[String],
) -> Option<IpAddr> {
    let rank = |address: &InterfaceAddress| routed.iter().position(|name| *name == address.interface);
    let leads_outside = |address: &InterfaceAddress| {
        let is_internal = address.ip.is_loopback()
            || CONTAINER_LINKS.iter().any(|prefix| address.interface.starts_with(prefix));
        rank(address).is_some() || !is_internal
    };
    let fitting = addresses
        .filter(|address| named.map_or_else(|| leads_outside(address), |name| address.interface == name));
    let best = fitting.min_by_key(|address| {
        (rank(address).unwrap_or(usize::MAX), address.is_link_local, address.ip.is_ipv6())
    });
    best.map(|address| address.ip)
}

/// The byte count in one `column` for `interface`, with the current time. An empty name means the default route's.
pub fn traffic(interface: &str, column: usize) -> Option<RateCounters> {
    let name =
        if interface.is_empty() { default_interfaces().into_iter().next()? } else { interface.to_owned() };
    let amount = parse_bytes(&read_to_string("/proc/net/dev").ok()?, &name, column)?;
    Some(RateCounters { owner: name, amount, time: os::since_boot().as_secs_f64() })
}

fn parse_bytes(table: &str, interface: &str, column: usize) -> Option<f64> {
    let (_, counters) =
        table.lines().filter_map(|line| line.split_once(':')).find(|(name, _)| name.trim() == interface)?;
    counters.split_whitespace().nth(column)?.parse().ok()
}

fn default_interfaces() -> Vec<String> {
    let table = |path| read_to_string(path).unwrap_or_default();
    parse_default_interfaces(&table("/proc/net/route"), &table("/proc/net/ipv6_route"))
}

/// The interfaces of the default routes, the best first: IPv4's by their metric, then IPv6's.
fn parse_default_interfaces(ipv4: &str, ipv6: &str) -> Vec<String> {
    let defaults = ipv4.lines().chain(ipv6.lines()).filter_map(|line| {
        match *line.split_whitespace().collect::<Vec<_>>() {
            [name, "00000000", _, _, _, _, metric, "00000000", ..] => {
                Some((false, metric.parse::<u32>().ok()?, name))
            }
            [_, "00", _, _, _, metric, _, _, _, name] if name != "lo" => {
                Some((true, u32::from_str_radix(metric, 16).ok()?, name))
            }
            _ => None,
        }
    });
    let mut defaults: Vec<_> = defaults.collect();
    defaults.sort_unstable();
    defaults.into_iter().map(|(_, _, name)| name.to_owned()).collect()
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
        let ipv6 = "0 00 0 00 fe80 00000400 1 0 00000003 usb0\n0 00 0 00 0 ffffffff 1 0 00200200 lo";
        assert_eq!(parse_default_interfaces(routes, ipv6), ["eth0", "wlan0", "usb0"]);
    }

    #[test]
    fn the_address_is_one_that_reaches_the_machine() {
        let best = |up: &[(&str, &str)], routed: &[&str]| {
            let addresses = up.iter().map(|(name, ip)| InterfaceAddress {
                interface: name.to_string(),
                ip: ip.parse().unwrap(),
                is_link_local: ip.starts_with("fe80"),
            });
            let routed: Vec<String> = routed.iter().map(|name| name.to_string()).collect();
            best_address(addresses, None, &routed).map(|ip| ip.to_string())
        };
        let loopback = ("lo", "127.0.0.1");
        let bridge = ("docker0", "172.17.0.1");
        assert_eq!(best(&[loopback, bridge], &["wlan0"]), None);
        assert_eq!(
            best(&[bridge, ("usb0", "10.0.0.1"), ("eth0", "fe80::1"), ("eth0", "2001:db8::1")], &["eth0"])
                .unwrap(),
            "2001:db8::1"
        );
        assert_eq!(best(&[loopback, bridge, ("wlan0", "10.0.0.2")], &["eth0", "wlan0"]).unwrap(), "10.0.0.2");
    }

    #[test]
    fn counters_are_found_by_the_whole_name() {
        let table = " veth0: 9 9 9 9 9 9 9 9 9\n  eth0: 1200 1 0 0 0 0 0 0 3400 2";
        assert_eq!(
            [RECEIVED, SENT].map(|column| parse_bytes(table, "eth0", column)),
            [Some(1200.0), Some(3400.0)]
        );
    }
}
