//! An event as it goes through a listener's pipe.
//!
//! It is a run of eight-byte packets, written at once, so that a pipe takes all of it or none. The last has the key,
//! the press's ID and the milliseconds held. Those before it spell the key's name, unless that is one of the five, and
//! after a line break its origin. Earlier releases know only the last kind, and skip a packet whose key they do not know.

use std::io::Read;
use std::time::Duration;

use crate::key::{Button, Key, KeyEvent, Motion};

type Packet = [u8; 8];

/// The first byte of a packet whose other bytes are text, filled up with zeros.
const TEXT: u8 = 0xfe;
/// The first byte of the last packet, for a key that the text names. One of the five has its index there instead.
const NAMED_IN_TEXT: u8 = 0xff;

/// A random number that ties the events of a held key to the press that began them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PressId([u8; 3]);

impl PressId {
    /// The ID of every click of the knob. It needs none of its own, as it is never held.
    const CLICK: Self = Self([0xff; 3]);

    pub fn random() -> Self {
        Self(std::array::from_fn(|_| fastrand::u8(..0xff)))
    }
}

/// The bytes of `event`. Its origin is left out unless it is asked for, so that a pipe holds more.
pub fn encode(event: &KeyEvent, id: PressId, with_origin: bool) -> Vec<u8> {
    let (kind, mut text) = match event.key.button() {
        Some(button) => (button as u8, String::new()),
        None => (NAMED_IN_TEXT, event.key.to_string()),
    };
    if with_origin {
        text += &format!("\n{}", event.origin);
    }
    let mut bytes = Vec::new();
    for part in text.as_bytes().chunks(size_of::<Packet>() - 1) {
        bytes.push(TEXT);
        bytes.extend(part);
    }
    bytes.resize(bytes.len().next_multiple_of(size_of::<Packet>()), 0);
    let PressId(id) = if event.motion == Motion::Click { PressId::CLICK } else { id };
    bytes.push(kind);
    bytes.extend(id);
    bytes.extend(u32::try_from(event.held().as_millis()).unwrap_or(u32::MAX).to_le_bytes());
    bytes
}

/// Reads the next event from `pipe`. It is `None` if there is none, or it makes no sense.
pub fn decode(pipe: &mut impl Read) -> Option<(KeyEvent, PressId)> {
    let mut packet = Packet::default();
    let mut text = Vec::new();
    loop {
        pipe.read_exact(&mut packet).ok()?;
        if packet[0] != TEXT || text.len() > rustix::pipe::PIPE_BUF {
            break;
        }
        text.extend(&packet[1..]);
    }
    let text = std::str::from_utf8(&text).ok()?.trim_end_matches('\0');
    let (name, origin) = text.split_once('\n').unwrap_or((text, ""));
    let [kind, a, b, c, held @ ..] = packet;
    let key = match Button::NAMED.get(usize::from(kind)) {
        Some(&(_, button)) => button.into(),
        None => Key::parse(name).ok()?,
    };
    let id = PressId([a, b, c]);
    let motion = match u32::from_le_bytes(held) {
        0 if id == PressId::CLICK => Motion::Click,
        0 => Motion::Press,
        ms => Motion::Held(Duration::from_millis(ms.into())),
    };
    Some((KeyEvent::new(key, motion, origin), id))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_key_comes_through_and_an_earlier_release_sees_only_the_five() {
        let id = PressId::random();
        for name in ["up", "select", "0", "space", "ż", "volumeup", "7letter", &"€".repeat(32)] {
            let event =
                KeyEvent::new(Key::parse(name).unwrap(), Motion::Held(Duration::from_secs(1)), "row 1\n");
            for with_origin in [false, true] {
                let bytes = encode(&event, id, with_origin);
                let origin = if with_origin { event.origin.clone() } else { String::new() };
                assert_eq!(decode(&mut &bytes[..]), Some((KeyEvent { origin, ..event.clone() }, id)));
                let known_before = bytes.chunks(8).filter(|packet| packet[0] < 5).count();
                assert_eq!(known_before, usize::from(event.key.button().is_some()), "{name}");
            }
        }
    }
}
