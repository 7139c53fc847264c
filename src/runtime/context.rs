//! What every command that uses the display needs.

use std::io::IsTerminal;

use anyhow::Result;

use super::sim_view::SimView;
use super::{OverlayEdit, OverlayOwner};
use crate::cli::Options;
use crate::config::Config;
use crate::content::charset::Rom;
use crate::content::screen::Screen;
use crate::display::{Display, Repair, Updated};
use crate::error::{self, Kind};
use crate::hardware::light::START_HOLD;
use crate::hd44780::Geometry;
use crate::ipc::wake_all;

/// The variable in which a panel's action finds the name of its item.
pub const ACTION_VARIABLE: &str = "LCDCTL_ACTION";

/// The display, the global options, and the place where the simulated module is drawn.
pub struct Context {
    pub display: Display,
    pub options: Options,
    pub sim_view: SimView,
}

impl Context {
    /// Reads the configuration that the options name, or the usual one.
    pub fn load(options: &Options) -> Result<Self> {
        // `-r` is the row, so `-c 5` is often meant as the column.
        let missing = options.config.as_deref().filter(|path| !path.exists());
        if let Some(number) = missing.and_then(|path| path.to_str()?.parse::<u8>().ok()) {
            let cause = format!("`-c` names the configuration file, and there is no file `{number}`");
            return Err(error::usage(cause, format!("for a column, write `--col {number}`")));
        }
        Ok(Self::of(Config::load(options.config.as_deref(), options.sim)?, options))
    }

    pub fn of(config: Config, options: &Options) -> Self {
        Self { display: Display::new(config), options: options.clone(), sim_view: SimView::default() }
    }

    /// Reads the configuration again, and takes it only if it is sound and `check` accepts it.
    pub fn reload<T>(&mut self, check: impl FnOnce(&Config) -> Result<T>) -> Result<T> {
        let fresh = Self::load(&self.options)?;
        let checked = check(&fresh.display.config)?;
        fresh.check_wiring()?;
        self.display.reconfigure(fresh.display.config);
        tracing::info!("reloaded {}", self.display.config.file);
        Ok(checked)
    }

    /// Fails on a mistake in the file, such as a line that the chip lacks. A device that cannot be
    /// opened is no such mistake, and its error is returned instead.
    pub fn check_wiring(&self) -> Result<Option<anyhow::Error>> {
        let mut faults = Vec::from_iter(self.display.device().err());
        for source in self.display.config.keys.sources() {
            faults.extend(self.display.key_lines(source).err());
        }
        match faults.iter().position(|fault| error::kind(fault) == Kind::Usage) {
            Some(mistake) => Err(faults.remove(mistake)),
            None => Ok(faults.into_iter().next()),
        }
    }

    pub fn geometry(&self) -> Geometry {
        self.display.config.geometry
    }

    pub fn rom(&self) -> Rom {
        self.display.config.rom
    }

    /// Checks the user's row number, and returns it counted from 0.
    pub fn row(&self, number: usize) -> Result<usize> {
        index("row", number, self.geometry().rows)
    }

    /// Checks the user's column number, and returns it counted from 0.
    pub fn column(&self, number: usize) -> Result<usize> {
        index("column", number, self.geometry().columns)
    }

    /// Runs one transaction, with a refresh if one is due. A one-off call also starts the backlight's
    /// time-out afresh.
    pub fn edit(&mut self, edit: impl FnOnce(&mut Screen)) -> Result<()> {
        let is_one_off = self.display.is_one_off();
        let updated = self.display.update(Repair::WhenDue, |screen| {
            edit(screen);
            if is_one_off {
                screen.note_activity();
            }
        })?;
        // Only a person is told this, since a script's log would fill up with it.
        if let (Some(post), true) = (updated.screen.post_without_status(), is_one_off) {
            if std::io::stderr().is_terminal() {
                let name = error::excerpt(&post.name);
                tracing::warn!(
                    "the post `{name}` lies over the screen\nhelp: `lcdctl post NAME --remove` takes it away"
                );
            }
        }
        self.report(updated)
    }

    /// Runs one transaction with this much repair, and reports it.
    pub fn update(&mut self, repair: Repair, edit: impl FnOnce(&mut Screen)) -> Result<()> {
        let updated = self.display.update(repair, edit)?;
        self.report(updated)
    }

    /// Runs one transaction that shows `owner`'s overlay as `edit` leaves it, and reports it.
    pub fn show_overlay(
        &mut self,
        owner: &mut OverlayOwner,
        repair: Repair,
        edit: &mut OverlayEdit,
    ) -> Result<()> {
        let session = self.display.session()?;
        let updated = owner.show(&mut self.display, &session, repair, edit)?;
        drop(session);
        self.report(updated)
    }

    /// Warns if some text should scroll, and no process is there to move it.
    pub fn warn_if_scrolls_stand_still(&self) {
        let has_scrolls = self.display.remembered().is_ok_and(|screen| screen.has_scrolls());
        if has_scrolls && !self.display.has_long_running_process().unwrap_or(true) {
            tracing::warn!("{}", nothing_is_running("scroll the text, so only its start shows"));
        }
    }

    /// Logs an update's warning, and draws the simulated module. Call it without the lock, since output can block.
    pub fn report(&mut self, updated: Updated) -> Result<()> {
        if let Some(fault) = &updated.light_warning {
            tracing::warn!("{}", error::describe(fault));
        }
        match &updated.glass {
            // The panel would take a picture for what its action has printed, so it is woken to draw that itself.
            Some(glass) if std::env::var_os(ACTION_VARIABLE).is_some() => {
                if self.sim_view.note(glass) {
                    wake_all(&self.display.router()?.folder)
                } else {
                    Ok(())
                }
            }
            Some(glass) if !self.options.quiet => self.sim_view.draw(glass),
            _ => Ok(()),
        }
    }
}

/// The warning for a call that wants something to `happen` after it has ended.
pub fn nothing_is_running(happen: &str) -> String {
    format!("nothing is running to {happen}\nhelp: {START_HOLD}")
}

fn index(what: &str, number: usize, count: usize) -> Result<usize> {
    if (1..=count).contains(&number) {
        return Ok(number - 1);
    }
    let cure = format!("use a {what} from 1 to {count}, or correct `display.{what}s` in the configuration");
    Err(error::usage(format!("the display has no {what} {number}"), cure))
}
