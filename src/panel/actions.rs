//! The actions that are running, and the choices that are queued behind them.
//!
//! Unlike a status value's command, an action is never retried, timed out or killed. A helper runs it, so that it outlives
//! the panel. That helper also holds the item's lease, by which a restarted panel sees that the item is still busy.

use std::collections::VecDeque;
use std::os::fd::{AsFd, BorrowedFd};
use std::time::{Duration, Instant};

use tracing::{error, warn};

use super::action_helper::{ActionEnd, RunAction};
use super::leases;
use super::notice::News;
use crate::config::{ConfigText, PanelItem};
use crate::display::Display;
use crate::error::excerpt;
use crate::ipc::helper::Helper;
use crate::os;

/// For how long a choice waits, counted from its press. After that, nobody expects it any more.
const LONGEST_WAIT: Duration = Duration::from_secs(10);

/// The items that are running or waiting to.
#[derive(Default)]
pub struct Actions(Vec<BusyItem>);

struct BusyItem {
    item: PanelItem,
    /// The helper that runs its command. Dropping it leaves both running.
    helper: Option<Helper<RunAction>>,
    /// When each choice was made that has not started yet, the oldest first.
    waiting: VecDeque<Instant>,
}

impl Actions {
    /// Queues a choice of `item`, which [`Self::advance`] starts once the item is not busy.
    pub fn choose(&mut self, item: PanelItem, pressed_at: Instant) {
        match self.0.iter_mut().find(|busy| busy.item == item) {
            Some(busy) => busy.waiting.push_back(pressed_at),
            None => self.0.push(BusyItem { item, helper: None, waiting: [pressed_at].into() }),
        }
    }

    /// A test of whether a choice of an item would have to wait, also for a run that an earlier panel has started.
    pub fn busy_items(&self, display: &Display) -> impl Fn(&PanelItem) -> bool {
        let is_running = leases::running_actions(display);
        move |item| self.0.iter().any(|busy| busy.item == *item) || is_running(item)
    }

    pub fn is_busy(&self, item: &PanelItem, display: &Display) -> bool {
        self.busy_items(display)(item)
    }

    /// Drops every choice that has not started.
    pub fn drop_waiting(&mut self) {
        self.0.iter_mut().for_each(|busy| busy.waiting.clear());
    }

    /// Collects the actions that have ended, and adds what the glass should say of them to `news`. Returns whether there were any.
    pub fn collect(&mut self, news: &mut Vec<News>) -> bool {
        let running = |actions: &Self| actions.files().count();
        let before = running(self);
        news.extend(self.0.iter_mut().filter_map(BusyItem::take_end));
        self.0.retain(|busy| busy.helper.is_some() || !busy.waiting.is_empty());
        running(self) < before
    }

    /// Drops the choices that have waited too long, and starts those that can run. Returns what the glass should say of that.
    pub fn advance(&mut self, display: &Display, now: Instant) -> Vec<News> {
        let mut news = Vec::new();
        for busy in &mut self.0 {
            news.extend(busy.drop_overdue(display, now));
            news.extend(busy.start_next(display));
        }
        self.0.retain(|busy| busy.helper.is_some() || !busy.waiting.is_empty());
        news
    }

    /// The files that are readable when an action has ended.
    pub fn files(&self) -> impl Iterator<Item = BorrowedFd<'_>> {
        self.0.iter().filter_map(|busy| busy.helper.as_ref()).map(AsFd::as_fd)
    }

    /// When the next choice will have waited too long.
    pub fn next_drop(&self) -> Option<Instant> {
        self.0.iter().filter_map(|busy| busy.waiting.front()).min().map(|&chosen| chosen + LONGEST_WAIT)
    }
}

impl BusyItem {
    fn take_end(&mut self) -> Option<News> {
        let mut helper = self.helper.take_if(|helper| os::is_readable(helper.as_fd()))?;
        let reply = helper.next_reply();
        helper.kill();
        match reply {
            Some(ActionEnd::Quiet) => None,
            Some(ActionEnd::Printed(line)) => Some(News::Output(line)),
            Some(ActionEnd::Failed(reason)) => Some(self.failure(reason)),
            None => Some(self.own_failure("lcdctl lost track of it".to_owned())),
        }
    }

    fn drop_overdue(&mut self, display: &Display, now: Instant) -> Option<News> {
        let count = self.waiting.iter().filter(|&&chosen| now >= chosen + LONGEST_WAIT).count();
        if count == 0 {
            return None;
        }
        self.waiting.retain(|&chosen| now < chosen + LONGEST_WAIT);
        let (cause, reason) = if self.is_running(display) {
            ("is still running", "It is still busy")
        } else {
            ("was held up", "It was held up")
        };
        warn!("`{}` {cause}, so {count} of its choices were dropped", excerpt(&self.item.name));
        Some(News::Failure { heading: format!("{} dropped", self.item.name), reason: reason.to_owned() })
    }

    fn is_running(&self, display: &Display) -> bool {
        self.helper.is_some() || leases::running_actions(display)(&self.item)
    }

    fn start_next(&mut self, display: &Display) -> Option<News> {
        if self.waiting.is_empty() || self.is_running(display) {
            return None;
        }
        self.waiting.pop_front();
        let config = ConfigText::clone(&display.config.as_written);
        match Helper::start(&RunAction { config, item: self.item.clone() }) {
            Ok(helper) => self.helper = Some(helper),
            Err(fault) => return Some(self.own_failure(format!("{fault:#}"))),
        }
        None
    }

    fn failure(&self, reason: String) -> News {
        News::Failure { heading: format!("{} failed", self.item.name), reason }
    }

    /// Logs a failure that no helper has logged, and returns it.
    fn own_failure(&self, reason: String) -> News {
        error!("`{}` failed: {reason}", excerpt(&self.item.name));
        self.failure(reason)
    }
}
