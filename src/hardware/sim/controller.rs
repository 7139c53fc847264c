//! What an HD44780 does with whole bytes. It shares no encoding or address arithmetic with the driver.

use serde::{Deserialize, Serialize};

/// The instruction set that a controller has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Family {
    /// The HD44780, and the AiP31068, whose instructions are the same.
    #[default]
    Hd44780,
    St7032,
    Ws0010,
}

/// What only the ST7032 and the WS0010 have. All of it is 0 at power-on.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Extras {
    pub second_table: bool,
    pub contrast: u8,
    pub booster: bool,
    pub follower: bool,
    pub font_table: u8,
    pub graphics: bool,
    pub oled_power: bool,
}

/// One controller's memory and modes.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct ControllerModel {
    #[serde(default)]
    pub family: Family,
    #[serde(default)]
    pub extras: Extras,
    /// The display memory, indexed by address, and so with gaps in two-line mode.
    pub ddram: Vec<u8>,
    pub cgram: Vec<u8>,
    pub address: u8,
    pub in_cgram: bool,
    pub eight_bit: bool,
    pub two_lines: bool,
    pub tall: bool,
    pub increment: bool,
    pub shift_on_write: bool,
    pub on: bool,
    pub underline: bool,
    pub blink: bool,
    /// Steps to the left, of 80.
    pub shift: u8,
    /// A read would give valid data. After a write it does not, until an address is set or the cursor moved.
    pub readable: bool,
}

impl ControllerModel {
    /// The state after the internal reset. Glyph memory is noise, and all that is not named here is off or 0.
    pub fn powered_on(family: Family) -> Self {
        let mut noise = fastrand::Rng::with_seed(44780);
        Self {
            family,
            ddram: vec![0x20; 128],
            cgram: (0..64).map(|_| noise.u8(..)).collect(),
            eight_bit: true,
            increment: true,
            readable: true,
            ..Self::default()
        }
    }

    /// Whether a state from a file can be used without further checks.
    pub fn is_valid(&self) -> bool {
        (self.ddram.len(), self.cgram.len()) == (128, 64) && self.address < 128 && self.shift < 80
    }

    /// Carries out an instruction. The comments give the datasheets' names for the instructions and their bits.
    pub fn execute(&mut self, code: u8) {
        let bit = |n: u8| code >> n & 1 == 1;
        let extras = &mut self.extras;
        let has_second_table = self.family == Family::St7032 && extras.second_table;
        match code {
            // The ST7032's Internal OSC Frequency and Set ICON Address.
            0x10..=0x1f | 0x40..=0x4f if has_second_table => {}
            // Its Power/ICON/Contrast Control (Bon, C5, C4), Follower Control (Fon) and Contrast Set (C3 to C0).
            0x50..=0x5f if has_second_table => {
                extras.booster = bit(2);
                extras.contrast = extras.contrast & 0x0f | (code & 3) << 4;
            }
            0x60..=0x6f if has_second_table => extras.follower = bit(3),
            0x70..=0x7f if has_second_table => extras.contrast = extras.contrast & 0x30 | code & 0x0f,
            // The WS0010's Mode and Power (G/C, PWR).
            0x13 | 0x17 | 0x1b | 0x1f if self.family == Family::Ws0010 => {
                extras.graphics = bit(3);
                extras.oled_power = bit(2);
            }
            0x00 => {}
            // Clear Display, and Return Home.
            0x01..=0x03 => {
                if code == 0x01 {
                    self.ddram.fill(0x20);
                    self.increment = true;
                }
                self.address = 0;
                self.in_cgram = false;
                self.shift = 0;
            }
            // Entry Mode Set (I/D, S), and Display Control (D, C, B).
            0x04..=0x07 => (self.increment, self.shift_on_write) = (bit(1), bit(0)),
            0x08..=0x0f => (self.on, self.underline, self.blink) = (bit(2), bit(1), bit(0)),
            // Cursor Shift, and Display Shift (R/L).
            0x10..=0x17 => {
                self.step(bit(2));
                self.readable = true;
            }
            0x18..=0x1f => self.shift_display(!bit(2)),
            // Function Set (DL, N, F), with the ST7032's IS and the WS0010's FT1 and FT0.
            0x20..=0x3f => {
                self.eight_bit = bit(4);
                self.two_lines = bit(3);
                self.tall = bit(2);
                extras.second_table = self.family == Family::St7032 && bit(0);
                extras.font_table = if self.family == Family::Ws0010 { code & 3 } else { 0 };
            }
            // Set CGRAM Address, and Set DDRAM Address.
            0x40..=0x7f => (self.address, self.in_cgram, self.readable) = (code & 0x3f, true, true),
            0x80..=0xff => (self.address, self.in_cgram, self.readable) = (code & 0x7f, false, true),
        }
    }

    /// Writes a byte of data at the address counter, and moves on.
    pub fn store(&mut self, data: u8) {
        *self.addressed() = data;
        self.readable = false;
        self.step(self.increment);
        if self.shift_on_write && !self.in_cgram {
            self.shift_display(self.increment);
        }
    }

    /// The byte that the address counter points at.
    pub fn addressed(&mut self) -> &mut u8 {
        let address = usize::from(self.address);
        if self.in_cgram { &mut self.cgram[address & 0x3f] } else { &mut self.ddram[address] }
    }

    /// Whether the address counter points at memory that the controller has.
    pub fn address_exists(&self) -> bool {
        self.in_cgram || if self.two_lines { self.address & 0x3f < 0x28 } else { self.address < 0x50 }
    }

    /// Moves the address counter by one, across the gap between the lines.
    pub fn step(&mut self, up: bool) {
        let next = if up { self.address + 1 } else { self.address.wrapping_sub(1) };
        self.address = match (self.in_cgram, self.two_lines, next) {
            (true, _, _) => next & 0x3f,
            (_, true, 0x28) if up => 0x40,
            (_, true, 0x68) | (_, false, 0x50) if up => 0x00,
            (_, true, 0x3f) if !up => 0x27,
            (_, true, 0xff) => 0x67,
            (_, false, 0xff) => 0x4f,
            _ => next & 0x7f,
        };
    }

    fn shift_display(&mut self, left: bool) {
        self.shift = (self.shift + if left { 1 } else { 79 }) % 80;
    }

    /// Whether the glass shows anything.
    pub fn is_showing(&self) -> bool {
        self.on
            && match self.family {
                Family::Hd44780 => true,
                Family::St7032 => self.extras.follower,
                Family::Ws0010 => self.extras.oled_power && !self.extras.graphics,
            }
    }

    /// The address shown by segment column `x` of common line `line`, unless that cell is dark.
    pub fn shown_address(&self, line: usize, x: usize) -> Option<u8> {
        let length = if self.two_lines { 40 } else { 80 };
        (self.is_showing() && (self.two_lines || line == 0))
            .then(|| (line * 0x40 + (x + usize::from(self.shift)) % length) as u8)
    }
}
