//! A rotary encoder. Its two contacts are open at each click, and close in turn between two.

use super::Button;

/// The decoder for one knob.
pub struct Encoder {
    closed: [bool; 2],
    /// Quarter turns since the last click. A bounce adds one and takes it away again.
    quarters: i8,
}

impl Encoder {
    /// A decoder for a knob whose two contacts are as `closed` says.
    pub fn new(closed: [bool; 2]) -> Self {
        Self { closed, quarters: 0 }
    }

    /// Takes in a change of one contact. Returns a button when the knob reaches its next click.
    pub fn observe(&mut self, contact: usize, is_closed: bool) -> Option<Button> {
        if std::mem::replace(&mut self.closed[contact], is_closed) == is_closed {
            return None;
        }
        let first_leads = (self.closed[0] != self.closed[1]) == (contact == 0);
        self.quarters += if first_leads { 1 } else { -1 };
        if self.closed != [false; 2] {
            return None;
        }
        match std::mem::take(&mut self.quarters) {
            2.. => Some(Button::Down),
            ..=-2 => Some(Button::Up),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_click_is_one_press_however_it_bounces() {
        // A capital closes a contact, and a small letter opens it.
        for (edges, wanted) in [
            ("ABab", &[Button::Down][..]),
            ("BAba", &[Button::Up]),
            ("AaABbBaAabBbABab", &[Button::Down, Button::Down]),
            ("ABba", &[]),
        ] {
            let mut encoder = Encoder::new([false; 2]);
            let observe = |edge: char| encoder.observe(usize::from("Bb".contains(edge)), edge.is_uppercase());
            assert_eq!(edges.chars().filter_map(observe).collect::<Vec<_>>(), wanted, "{edges}");
        }
    }
}
