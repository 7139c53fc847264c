//! A membrane keypad with no diodes, as its wires see it.
//!
//! A closed key joins two wires, and all that are joined have one level. Ghosts and shorts follow from that alone.

use std::collections::BTreeMap;

use super::line::LineState;
use super::module::Nanos;

/// The longest that a contact bounces.
const BOUNCE: Nanos = 3_000_000;
/// How long a wire on a long cable takes to rise through a pull-up.
const RISE: Nanos = 50_000;

/// The keys, and the wires that they have touched.
pub(super) struct KeyMatrix {
    /// For the two wires of each key, the times at which its contact changes. It is open before the first.
    contacts: BTreeMap<[u32; 2], Vec<Nanos>>,
    /// When each wire was last seen to be held low.
    low_at: BTreeMap<u32, Nanos>,
    random: fastrand::Rng,
}

impl Default for KeyMatrix {
    fn default() -> Self {
        Self { contacts: BTreeMap::new(), low_at: BTreeMap::new(), random: fastrand::Rng::with_seed(44780) }
    }
}

impl KeyMatrix {
    /// Presses or lets go of the key between two wires at `at`, with some bounces after it.
    pub fn move_key(&mut self, wires: [u32; 2], is_down: bool, at: Nanos) {
        let changes = self.contacts.entry(wires).or_default();
        if (changes.len() % 2 == 1) != is_down {
            let bounces = 2 * self.random.usize(1..5);
            changes.push(at);
            changes.extend((0..bounces).map(|_| at + self.random.u64(1..BOUNCE)));
            changes.sort_unstable();
        }
    }

    /// Whether some contact has a change still to come after `now`.
    pub fn is_bouncing(&self, now: Nanos) -> bool {
        self.contacts.values().flatten().any(|&at| at > now)
    }

    /// These `wires`, and all that closed keys join to them at `now`.
    fn joined(&self, mut wires: Vec<u32>, now: Nanos) -> Vec<u32> {
        let is_closed = |changes: &[Nanos]| changes.partition_point(|&at| at <= now) % 2 == 1;
        loop {
            let leading_out = self.contacts.iter().find(|([first, second], changes)| {
                wires.contains(first) != wires.contains(second) && is_closed(changes)
            });
            let Some((&[first, second], _)) = leading_out else { return wires };
            wires.push(if wires.contains(&first) { second } else { first });
        }
    }

    /// The wires that keys have touched.
    pub fn wires(&self) -> impl Iterator<Item = u32> {
        self.contacts.keys().flatten().copied()
    }

    /// Notes that the wires which are `driven_low` hold those that are joined to them low too. Returns them all.
    pub fn hold_low(&mut self, driven_low: Vec<u32>, now: Nanos) -> Vec<u32> {
        let wires = self.joined(driven_low, now);
        self.low_at.extend(wires.iter().map(|&wire| (wire, now)));
        wires
    }

    /// The level that the host reads on `wire`, given its `line` on each wire. A pull-up against a pull-down reads low.
    pub fn level(&self, wire: u32, now: Nanos, line: impl Fn(u32) -> LineState) -> bool {
        let joined = self.joined(vec![wire], now);
        if let Some(driven) = joined.iter().filter_map(|&wire| line(wire).output).min() {
            return driven;
        }
        let has_risen = self.low_at.get(&wire).is_none_or(|&at| now >= at + RISE);
        has_risen && joined.iter().all(|&wire| line(wire).pulled_up)
    }
}
