//! Which of a Pi's pins its other interfaces use. The GPIO uAPI shows such a pin as free, and
//! claiming it takes it from its owner until a reboot.

use std::collections::{BTreeMap, HashMap};
use std::fs;
use std::path::{Path, PathBuf};

use super::owner::PinOwner;

/// The kinds of pin controller that serve the header. A Pi 5 has others too, whose `gpio14` is another pin.
const HEADER_CONTROLLERS: [&str; 4] =
    ["brcm,bcm2835-gpio", "brcm,bcm2711-gpio", "brcm,bcm7211-gpio", PI_5_CONTROLLER];
const PI_5_CONTROLLER: &str = "raspberrypi,rp1-gpio";
const DEEPEST: usize = 16;

/// The owner of each GPIO number that has one. What cannot be read has none.
pub fn owners(root: &Path) -> BTreeMap<u32, PinOwner> {
    let mut search = TreeSearch::default();
    search.visit(root, 0);
    let mut owners = BTreeMap::new();
    for (name, handle) in search.claims {
        let Some(group) = search.nodes.get(&handle) else { continue };
        let controller = controller_of(group, root);
        if is_header_controller(&controller) || !is_pin_controller(&controller) {
            let is_pi_5 = controller.iter().any(|kind| kind == PI_5_CONTROLLER);
            owners.extend(pins_of(group).into_iter().map(|pin| (pin, PinOwner::of_node(&name, is_pi_5))));
        }
    }
    owners
}

#[derive(Default)]
struct TreeSearch {
    /// Enabled nodes, by phandle.
    nodes: HashMap<u32, PathBuf>,
    /// An enabled node's name, and the phandle of a group of its pins.
    claims: Vec<(String, u32)>,
}

impl TreeSearch {
    fn visit(&mut self, node: &Path, depth: usize) {
        let is_enabled = strings(node, "status").first().is_none_or(|status| status.starts_with("ok"));
        if !is_enabled || depth > DEEPEST {
            return;
        }
        if let Some(&handle) = cells(node, "phandle").first() {
            self.nodes.insert(handle, node.to_owned());
        }
        // The pin controller's own groups are only defaults, and own nothing.
        let name = node.file_name().unwrap_or_default().to_string_lossy();
        let groups = cells(node, "pinctrl-0");
        if !groups.is_empty()
            && !is_header_controller(&strings(node, "compatible"))
            && !name.starts_with("gpio@")
        {
            self.claims.extend(groups.into_iter().map(|handle| (name.to_string(), handle)));
        }
        for child in children(node) {
            self.visit(&child, depth + 1);
        }
    }
}

/// The `compatible` list of the nearest node around `group` that has one.
fn controller_of(group: &Path, root: &Path) -> Vec<String> {
    let mut lists =
        group.ancestors().take_while(|&node| node != root).map(|node| strings(node, "compatible"));
    lists.find(|kinds| !kinds.is_empty()).unwrap_or_default()
}

fn is_pin_controller(kinds: &[String]) -> bool {
    kinds.iter().any(|kind| kind.contains("pinctrl") || kind.contains("gpio"))
}

fn is_header_controller(kinds: &[String]) -> bool {
    kinds.iter().any(|kind| HEADER_CONTROLLERS.contains(&kind.as_str()))
}

/// The GPIO numbers in a group of pins. Older Pis list numbers. A Pi 5 lists names, in the group or in its
/// children.
fn pins_of(group: &Path) -> Vec<u32> {
    let mut pins = Vec::new();
    for node in children(group).chain([group.to_owned()]) {
        pins.extend(cells(&node, "brcm,pins"));
        pins.extend(
            strings(&node, "pins").iter().filter_map(|name| name.strip_prefix("gpio")?.parse::<u32>().ok()),
        );
    }
    pins
}

fn children(node: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = fs::read_dir(node).into_iter().flatten().flatten();
    entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir())).map(|entry| entry.path())
}

fn cells(node: &Path, property: &str) -> Vec<u32> {
    let bytes = fs::read(node.join(property)).unwrap_or_default();
    bytes.chunks_exact(4).filter_map(|cell| cell.try_into().ok()).map(u32::from_be_bytes).collect()
}

fn strings(node: &Path, property: &str) -> Vec<String> {
    let bytes = fs::read(node.join(property)).unwrap_or_default();
    String::from_utf8_lossy(&bytes).split_terminator('\0').map(str::to_owned).collect()
}
