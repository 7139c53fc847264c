//! A display's wired buttons, opened, and what a press does.

use anyhow::Result;

use super::lock::lock;
use super::router::PressId;
use super::{Display, PressRouter, Repair, Wiring, button_lines};
use crate::buttons::{Button, ButtonSource, Event, LineButtons, PlateKeys};
use crate::screen::Screen;

impl Display {
    /// Only one process at a time may do this: see [`PressRouter::become_reader`].
    pub fn claim_buttons(&self) -> Result<Vec<Box<dyn ButtonSource>>> {
        let device = self.device()?;
        let mut sources: Vec<Box<dyn ButtonSource>> = Vec::new();
        if let Some((chip, lines)) = button_lines(&self.config, &device)? {
            sources.push(Box::new(LineButtons::claim(chip.as_ref(), &lines, &self.config.file)?));
        }
        if let (Wiring::I2c(chip, _), true) = (&device.wiring, self.config.has_plate_keys()) {
            let node = chip.path.clone();
            let exclusively = move |work: &dyn Fn() -> Result<()>| lock(&node).and_then(|_lock| work());
            sources.push(Box::new(PlateKeys::claim(chip.clone(), Box::new(exclusively))?));
        }
        Ok(sources)
    }

    /// Tells the listeners, unless the display has timed out: then it only lights it.
    pub fn press(&mut self, router: &PressRouter, button: Button, id: PressId) -> Result<()> {
        let has_timeout = self.config.light_timeout.is_some();
        if !has_timeout || !self.remembered()?.0.is_asleep() {
            router.send(Event::press(button), id);
        }
        if has_timeout {
            self.update(Repair::OnlyIfLost, Screen::note_activity)?;
        }
        Ok(())
    }
}

pub fn new_press_id() -> PressId {
    std::array::from_fn(|_| fastrand::u8(..))
}
