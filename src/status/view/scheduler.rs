//! The second and third promises: what is new is seen soon, and nothing starves.
//!
//! While an alarm stands, only alarms take turns. Otherwise the ordinary pages and posts do, in their order. In both
//! cases a new one may cut the present turn short, and has the next. The turn after a new one's always goes to one that
//! was waiting in the usual way, so that no flood of new ones can hold those up.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::alarms::{AlarmId, Alarms};
use super::roster::Roster;
use super::{PageId, PageItem, Paging};
use crate::config::status::Dwell;
use crate::content::screen::Hidden;

/// For how long a turn must have been in sight before a new one may cut it.
const SHORTEST_TURN: Duration = Duration::from_millis(1500);
/// An alarm that has waited this long cuts a longer turn down to [`Dwell::USUAL`]. So neither a press nor a long `dwell`
/// hides it for more than half a minute.
const LONG_WAIT: Duration = Duration::from_secs(20);
/// For how long a new post lies above what calls have written, to which it would otherwise give way unseen.
const ABOVE_CALLS: Duration = Duration::from_secs(3);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Subject {
    /// The current one of the [`Alarms`].
    Alarm,
    Ordinary(PageItem),
}

/// Why something has its turn.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Cause {
    InOrder,
    New,
    Press,
}

#[derive(Clone, Copy)]
struct Turn {
    subject: Subject,
    cause: Cause,
    /// How much of its dwell is used up. An alarm uses none while it is hidden.
    used: Duration,
    /// For how long it has been in sight. This starts again if it is hidden before it could be read.
    in_sight: Duration,
    /// It shows a post that was new when the turn began.
    is_first_showing: bool,
}

pub struct Scheduler {
    pub alarms: Alarms,
    /// The ordinary posts that have not been in sight for long enough to be read, the oldest first.
    pub new_posts: VecDeque<PageId>,
    pub hidden: Hidden,
    turn: Option<Turn>,
    /// The ordinary page that last had a turn in order, or by a press.
    last_ordinary: PageItem,
    /// How much of its dwell that page has used, if it is to come back. Otherwise the next page follows it.
    resumes_at: Option<Duration>,
    /// The last page of this round. A later post waits for the next round, or a flood of posts would never let it end.
    last_of_round: Option<PageId>,
    /// How much the last alarm has left of its dwell. A new alarm may use that up without delaying the others.
    unused_dwell: Duration,
}

impl Scheduler {
    pub fn new() -> Self {
        Self {
            alarms: Alarms::default(),
            new_posts: VecDeque::new(),
            hidden: Hidden::default(),
            turn: None,
            last_ordinary: PageItem::FIRST,
            resumes_at: Some(Duration::ZERO),
            last_of_round: None,
            unused_dwell: Duration::MAX,
        }
    }

    /// Starts the ordinary pages from the first, for a reload. An alarm's turn goes on, so that reloads cannot starve one.
    pub fn restart(&mut self) {
        self.turn.take_if(|turn| turn.subject != Subject::Alarm);
        (self.last_ordinary, self.resumes_at, self.last_of_round) =
            (PageItem::FIRST, Some(Duration::ZERO), None);
    }

    /// What has its turn.
    pub fn current(&self) -> Option<PageItem> {
        match self.turn?.subject {
            Subject::Alarm => self.alarms.current(),
            Subject::Ordinary(page_item) => Some(page_item),
        }
    }

    pub fn shows_an_alarm(&self) -> bool {
        self.turn.is_some_and(|turn| turn.subject == Subject::Alarm)
    }

    /// For how much longer the post on show lies above what calls have written, if it still does.
    pub fn time_above_calls(&self) -> Option<Duration> {
        let turn = self.turn.filter(|turn| turn.is_first_showing && turn.in_sight < ABOVE_CALLS)?;
        Some(ABOVE_CALLS - turn.in_sight)
    }

    /// Credits `time` to the present turn.
    pub fn pass_time(&mut self, time: Duration, roster: &Roster, now: Instant) {
        let Some(turn) = &mut self.turn else { return };
        let is_alarm = turn.subject == Subject::Alarm;
        let is_hidden = if is_alarm { self.hidden.alarms } else { self.hidden.pages };
        if !is_hidden {
            turn.in_sight += time;
        } else if turn.in_sight < SHORTEST_TURN {
            turn.in_sight = Duration::ZERO;
        }
        if !(is_alarm && is_hidden) {
            turn.used += time;
        }
        if is_alarm && !is_hidden && !time.is_zero() {
            self.alarms.note_shown(now);
        }
        if let Subject::Ordinary(PageItem { page, .. }) = turn.subject {
            if turn.in_sight >= SHORTEST_TURN.min(roster.dwell(page).or_usual()) {
                self.new_posts.retain(|&post| post != page);
            }
        }
    }

    /// How long it is until the present turn ends, if anything waits for that. An ordinary page stays until it
    /// `has_scrolled` to its end, unless something new or urgent waits.
    pub fn time_left(&self, roster: &Roster, has_scrolled: bool, now: Instant) -> Option<Duration> {
        let (turn, page_item) = (self.turn?, self.current()?);
        let dwell = roster.dwell(page_item.page);
        let rest_of = |length: Duration| length.saturating_sub(turn.used);
        let shortest = SHORTEST_TURN.min(dwell.or_usual());
        let until_read = shortest.saturating_sub(turn.in_sight);
        let has_new_alarm = self.alarms.first_new().is_some();
        let for_a_seen_alarm = self.alarms.first_seen().map(|(_, since)| {
            let until_long = (since + LONG_WAIT).saturating_duration_since(now);
            rest_of(dwell.or_usual()).min(until_long.max(rest_of(Dwell::USUAL)))
        });
        match turn.subject {
            Subject::Alarm if self.hidden.alarms => None,
            Subject::Alarm if has_new_alarm => Some(until_read),
            Subject::Alarm => Some(for_a_seen_alarm?.max(until_read)),
            _ if !self.alarms.is_empty() && turn.cause != Cause::Press => Some(Duration::ZERO),
            _ if has_new_alarm => Some(rest_of(shortest)),
            _ if !self.alarms.is_empty() => for_a_seen_alarm,
            // A new post that a cover hides stays new, and has its turn afterwards.
            _ if self.hidden.pages
                && turn.cause == Cause::New
                && self.new_posts.contains(&page_item.page) =>
            {
                Some(Duration::ZERO)
            }
            _ if !self.hidden.pages && self.new_posts.iter().any(|&post| post != page_item.page) => {
                Some(until_read)
            }
            _ if !has_scrolled || roster.neighbour(page_item, Paging::Forwards) == Some(page_item) => None,
            _ if dwell == Dwell::Never && turn.cause != Cause::New => None,
            _ => Some(rest_of(dwell.or_usual())),
        }
    }

    /// Passes the turn on if it is over. No ordinary page gets one unless the pages `may_start`.
    pub fn update(&mut self, roster: &Roster, has_scrolled: bool, may_start: bool, now: Instant) {
        self.new_posts.retain(|&post| roster.turns(post) > 0 && !roster.is_urgent(post));
        // A press holds off only the alarms that stood at the time.
        if let Some(turn) =
            self.turn.as_mut().filter(|turn| turn.cause == Cause::Press && self.alarms.is_empty())
        {
            turn.cause = Cause::InOrder;
        }
        let is_an_alarm_now = |page_item| !self.shows_an_alarm() && self.alarms.id_of(page_item).is_some();
        let has_gone =
            self.current().is_none_or(|page_item| !roster.may_show(page_item) || is_an_alarm_now(page_item));
        if !has_gone && self.time_left(roster, has_scrolled, now) != Some(Duration::ZERO) {
            return;
        }
        let former = self.turn;
        let follows_a_new = |is_alarm: bool| {
            former.filter(|turn| turn.cause == Cause::New && (turn.subject == Subject::Alarm) == is_alarm)
        };
        let seen_alarm = self.alarms.first_seen();
        // A new alarm's turn is paid for by the turns on both sides of it, so that a round takes only a little longer.
        let overrun = follows_a_new(true)
            .map(|new| new.used.saturating_sub(SHORTEST_TURN).saturating_sub(self.unused_dwell));
        self.end_turn(roster, now);
        match (self.alarms.first_new(), seen_alarm.zip(overrun), self.alarms.first_seen()) {
            (_, Some(((seen, _), overrun)), _) => self.begin_alarm(seen, Cause::InOrder, overrun),
            (Some(new), ..) => self.begin_alarm(new, Cause::New, Duration::ZERO),
            (.., Some((seen, _))) => self.begin_alarm(seen, Cause::InOrder, Duration::ZERO),
            _ if may_start => self.begin_next_ordinary(roster, follows_a_new(false).map(|turn| turn.subject)),
            _ => {}
        }
    }

    /// Turns to the next page or item, or to the one before, for a button.
    pub fn step(&mut self, paging: Paging, roster: &Roster, now: Instant) {
        let Some(former) = self.current() else { return };
        let Some(page_item) = roster.neighbour(former, paging) else { return };
        self.new_posts.retain(|&post| post != former.page);
        self.end_turn(roster, now);
        match self.alarms.id_of(page_item) {
            Some(alarm) => self.begin_alarm(alarm, Cause::Press, Duration::ZERO),
            None if self.alarms.is_empty() => self.begin_ordinary(page_item, Cause::InOrder, Duration::ZERO),
            None => self.begin_ordinary(page_item, Cause::Press, Duration::ZERO),
        }
    }

    fn end_turn(&mut self, roster: &Roster, now: Instant) {
        let dwell = self.current().map(|page_item| roster.dwell(page_item.page));
        let Some(turn) = self.turn.take() else { return };
        let unused = dwell.map_or(Duration::ZERO, |dwell| dwell.or_usual().saturating_sub(turn.used));
        let has_kept_alarms_waiting = turn.cause != Cause::New && self.alarms.first_seen().is_some();
        self.unused_dwell = if has_kept_alarms_waiting { unused } else { Duration::MAX };
        match turn.subject {
            Subject::Alarm => self.alarms.end_turn(now),
            Subject::Ordinary(_) if turn.cause == Cause::New => {}
            // A page that an alarm has displaced, or that has gone, has a whole turn if it can be the next to show.
            Subject::Ordinary(page_item) if !self.alarms.is_empty() || !roster.may_show(page_item) => {
                self.resumes_at = Some(Duration::ZERO)
            }
            // A page that a post has cut short comes back only if it was meant to stay for much longer.
            Subject::Ordinary(_) => {
                self.resumes_at = (dwell == Some(Dwell::Never) || unused > LONG_WAIT).then_some(turn.used);
            }
        }
    }

    fn begin_alarm(&mut self, alarm: AlarmId, cause: Cause, used: Duration) {
        self.alarms.begin_turn(alarm);
        self.turn = Some(Turn {
            subject: Subject::Alarm,
            cause,
            used,
            in_sight: Duration::ZERO,
            is_first_showing: false,
        });
    }

    /// `new_post` is the one whose first turn has just ended, if there is one.
    fn begin_next_ordinary(&mut self, roster: &Roster, new_post: Option<Subject>) {
        match (self.new_posts.front(), self.resumes_at) {
            (Some(&page), _) if new_post.is_none() && !self.hidden.pages => {
                self.begin_ordinary(PageItem { page, item: 0 }, Cause::New, Duration::ZERO);
            }
            (_, Some(used)) if roster.may_show(self.last_ordinary) => {
                self.begin_ordinary(self.last_ordinary, Cause::InOrder, used);
            }
            _ => {
                let mut next = self.next_in_order(roster);
                // That post does not follow itself.
                if let Some(post) = next.filter(|&next| new_post == Some(Subject::Ordinary(next))) {
                    self.last_ordinary = post;
                    next = self.next_in_order(roster);
                }
                if let Some(page_item) = next {
                    self.begin_ordinary(page_item, Cause::InOrder, Duration::ZERO);
                }
            }
        }
    }

    fn next_in_order(&mut self, roster: &Roster) -> Option<PageItem> {
        let next = roster.neighbour(self.last_ordinary, Paging::Forwards)?;
        let last_page = roster.last_page()?;
        let is_in_this_round = next.page <= *self.last_of_round.get_or_insert(last_page);
        if is_in_this_round && next > self.last_ordinary {
            return Some(next);
        }
        self.last_of_round = Some(last_page);
        roster.first()
    }

    fn begin_ordinary(&mut self, page_item: PageItem, cause: Cause, used: Duration) {
        if cause != Cause::New {
            self.last_ordinary = page_item;
        }
        let (subject, is_first_showing) =
            (Subject::Ordinary(page_item), self.new_posts.contains(&page_item.page));
        self.turn = Some(Turn { subject, cause, used, in_sight: Duration::ZERO, is_first_showing });
    }
}
