//! Takes the controller from one frame to the next with few writes and no wrong picture in between.

use anyhow::Result;

use super::{
    BLANK, Controller, Controllers, CursorStyle, Direction, Driver, Frame, Instruction, MEMORY_CELLS, Place,
    Plan,
};

/// Makes the module show `after`, sending as much as `plan` says.
///
/// `before` is the last frame. Only [`Plan::Difference`] trusts the module to hold it; the
/// refreshes use it to order their writes, so that no cell shows a wrong glyph on the way.
pub fn paint(
    driver: &mut Driver,
    controller: &Controller,
    plan: Plan,
    before: &Frame,
    after: &Frame,
) -> Result<()> {
    if plan >= Plan::Recover {
        driver.wait_for_unknown_instruction();
    }
    if plan != Plan::Difference {
        controller.start(driver, plan)?;
    }
    let (before, rewrite, counter) = match plan {
        Plan::Difference => (before, false, Counter::Untouched),
        Plan::ColdStart => (&Frame::cleared(&driver.geometry), false, Counter::Untouched),
        Plan::Routine | Plan::Refresh | Plan::Recover => (before, true, Counter::Elsewhere),
    };
    let shows_cursor = before.on && before.cursor_style != CursorStyle::Off;
    let cursor = if shows_cursor { LastCursor::Showing } else { LastCursor::Absent };
    Painter { driver, before, after, rewrite, cursor, counters: [counter; 2] }.paint()
}

/// What is known of a controller's address counter.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Counter {
    Untouched,
    At(Place),
    Elsewhere,
}

/// What has become of the last frame's cursor.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LastCursor {
    Absent,
    Showing,
    /// It is off while the address counter moves, so that it does not sweep the glass.
    Hidden,
}

struct Painter<'a, 'bus> {
    driver: &'a mut Driver<'bus>,
    before: &'a Frame,
    after: &'a Frame,
    rewrite: bool,
    cursor: LastCursor,
    counters: [Counter; 2],
}

impl Painter<'_, '_> {
    fn paint(mut self) -> Result<()> {
        let (before, after, font) = (self.before, self.after, self.driver.geometry.font);
        // A slot is contested if cells still show it under its old meaning. It is loaded only once none
        // does.
        let contested: Vec<bool> = (0..font.slots()).map(|slot| self.is_contested(slot)).collect();
        let waits = |code: u8| font.slot(code).is_some_and(|slot| contested[slot]);

        if self.rewrite {
            // Only Home undoes a stray shift. The right one follows at once, so that the text does not jump.
            self.hide_cursor()?;
            self.driver.send_to_all(Instruction::Home)?;
            self.shift(0, before.shift)?;
        }
        self.load_glyphs(|slot| !contested[slot])?;
        for (place, stale) in self.stale_places().into_iter().enumerate() {
            match (waits(before.codes[place]), waits(after.codes[place])) {
                (true, true) => self.write(place, BLANK)?,
                (_, false) if stale => self.write(place, after.codes[place])?,
                _ => {}
            }
        }
        self.load_glyphs(|slot| contested[slot])?;
        for (place, &code) in after.codes.iter().enumerate().filter(|&(_, &code)| waits(code)) {
            self.write(place, code)?;
        }
        self.shift(before.shift, after.shift)?;
        self.park_cursor()?;
        self.control_display()
    }

    fn hide_cursor(&mut self) -> Result<()> {
        if self.cursor != LastCursor::Showing {
            return Ok(());
        }
        self.cursor = LastCursor::Hidden;
        self.driver.send_to_all(Instruction::DisplayControl { on: true, cursor: CursorStyle::Off })
    }

    fn is_contested(&self, slot: usize) -> bool {
        let font = self.driver.geometry.font;
        match (self.before.slots[slot], self.after.slots[slot]) {
            (Some(old), Some(new)) if old.stands_for != new.stands_for => {
                self.before.codes.iter().any(|&code| font.slot(code) == Some(slot))
            }
            _ => false,
        }
    }

    /// For each place, whether it must be written. A refresh skips blanks that are off the glass, so those
    /// are written when a shift reveals them.
    fn stale_places(&self) -> Vec<bool> {
        let codes = self.before.codes.iter().zip(&self.after.codes);
        if !self.rewrite && self.before.shift == self.after.shift {
            return codes.map(|(old, new)| old != new).collect();
        }
        let was_visible = self.driver.geometry.visible(self.before.shift);
        let is_visible = self.driver.geometry.visible(self.after.shift);
        (codes.enumerate())
            .map(|(place, (&old, &new))| {
                old != new
                    || self.rewrite && (is_visible[place] || new != BLANK)
                    || is_visible[place] && !was_visible[place] && new == BLANK
            })
            .collect()
    }

    fn load_glyphs(&mut self, chosen: impl Fn(usize) -> bool) -> Result<()> {
        let font = self.driver.geometry.font;
        let all = self.driver.all();
        let mut next_address = None;
        for slot in (0..font.slots()).filter(|&slot| chosen(slot)) {
            let Some(new) = self.after.slots[slot] else { continue };
            if !self.rewrite && self.before.slots[slot].is_some_and(|old| old.dots == new.dots) {
                continue;
            }
            self.hide_cursor()?;
            if next_address != Some(font.address(slot)) {
                self.driver.send(all, Instruction::SetGlyphAddress(font.address(slot)))?;
            }
            for &row in new.dots.rows(font) {
                self.driver.write(all, row)?;
            }
            next_address = Some(font.address(slot) + font.height() as u8);
            self.counters = [Counter::Elsewhere; 2];
        }
        Ok(())
    }

    fn seek(&mut self, place: Place) -> Result<()> {
        let controller = place / MEMORY_CELLS;
        if self.counters[controller] != Counter::At(place) {
            let address = self.driver.geometry.address(place);
            self.driver.send(Controllers::only(controller), Instruction::SetDisplayAddress(address))?;
            self.counters[controller] = Counter::At(place);
        }
        Ok(())
    }

    fn write(&mut self, place: Place, code: u8) -> Result<()> {
        self.hide_cursor()?;
        self.seek(place)?;
        let controller = place / MEMORY_CELLS;
        self.counters[controller] = Counter::At(self.driver.geometry.step(place, Direction::Right));
        self.driver.write(Controllers::only(controller), code)
    }

    fn shift(&mut self, from: usize, to: usize) -> Result<()> {
        let length = self.driver.geometry.line_length();
        let leftwards = (to + length - from) % length;
        let (direction, steps) = if leftwards <= length / 2 {
            (Direction::Left, leftwards)
        } else {
            (Direction::Right, length - leftwards)
        };
        (0..steps).try_for_each(|_| self.driver.send_to_all(Instruction::ShiftDisplay(direction)))
    }

    fn park_cursor(&mut self) -> Result<()> {
        let cursor = self.after.cursor;
        if cursor == self.before.cursor && self.counters[cursor / MEMORY_CELLS] == Counter::Untouched {
            return Ok(());
        }
        self.seek(cursor)
    }

    fn control_display(&mut self) -> Result<()> {
        for controller in 0..self.driver.geometry.controllers() {
            let control = |frame: &Frame| {
                let has_cursor = frame.cursor / MEMORY_CELLS == controller;
                let cursor = if has_cursor { frame.cursor_style } else { CursorStyle::Off };
                Instruction::DisplayControl { on: frame.on, cursor }
            };
            if self.rewrite
                || self.cursor == LastCursor::Hidden
                || control(self.before) != control(self.after)
            {
                self.driver.send(Controllers::only(controller), control(self.after))?;
            }
        }
        Ok(())
    }
}
