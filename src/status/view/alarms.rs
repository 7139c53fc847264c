//! Which alarm shows, so that each gets its turn however the others come and go.
//!
//! All the urgent pages stand in one queue, whether they apply or not, and the first that applies shows. A page goes
//! to the back when it has had its turn, or ends in it. Nothing but a button moves a page forwards past one that
//! applies. So an alarm waits only for those in front of it, and for each of them for one turn at most.
//!
//! The pages that do not apply are left in front of the one that shows. That is why a new alarm comes at once, while
//! one that keeps coming and going has to queue like the others. Posts come and go under any names, so they have one
//! such place between them: [`NEXT_POST`].

use std::collections::BTreeMap;
use std::time::Duration;

use super::{PageId, PageItem};
use crate::content::screen::Stamp;

/// It never applies. A new post takes its place in the queue, and sends it to the back.
const NEXT_POST: PageId = PageId::Post(Stamp::UNUSED);

/// An urgent page in the queue.
struct Alarm {
    /// The page, and the item that has its turn or is to have the next.
    place: PageItem,
    /// How many items it has. It is 0 while the page does not apply.
    count: usize,
    dwell: Duration,
    /// For how long `place` has shown in this turn.
    used: Duration,
}

impl Alarm {
    fn idle(page: PageId, dwell: Duration) -> Self {
        Self { place: PageItem { page, item: 0 }, count: 0, dwell, used: Duration::ZERO }
    }

    fn applies(&self) -> bool {
        self.count > 0
    }
}

pub struct AlarmQueue(Vec<Alarm>);

impl AlarmQueue {
    pub fn new() -> Self {
        Self(vec![Alarm::idle(NEXT_POST, Duration::ZERO)])
    }

    /// Goes by these urgent pages from now on, each with its dwell. One that was urgent before keeps its place and its time.
    pub fn use_pages(&mut self, pages: &BTreeMap<PageId, Duration>) {
        let count_before = self.0.len();
        self.0.retain(|alarm| alarm.place.page == NEXT_POST || pages.contains_key(&alarm.place.page));
        // The next post may be one that has just gone, and has had its turn.
        if self.0.len() < count_before {
            self.send_back(NEXT_POST);
        }
        for (&page, &dwell) in pages {
            if let Some(position) = self.position_of(page) {
                self.0[position].dwell = dwell;
                continue;
            }
            self.0.insert(self.position_of(NEXT_POST).unwrap_or_default(), Alarm::idle(page, dwell));
            if let PageId::Post(_) = page {
                self.send_back(NEXT_POST);
            }
        }
    }

    fn position_of(&self, page: PageId) -> Option<usize> {
        self.0.iter().position(|alarm| alarm.place.page == page)
    }

    fn first_position(&self) -> Option<usize> {
        self.0.iter().position(Alarm::applies)
    }

    /// The alarm that has its turn.
    pub fn first(&self) -> Option<PageItem> {
        Some(self.0[self.first_position()?].place)
    }

    /// How long it is until that turn ends. It does not while no other alarm waits.
    pub fn time_left(&self) -> Option<Duration> {
        let first = &self.0[self.first_position()?];
        let count: usize = self.0.iter().map(|alarm| alarm.count).sum();
        (count > 1).then(|| first.dwell.saturating_sub(first.used))
    }

    /// Notes that the first alarm has shown for `time`.
    pub fn spend(&mut self, time: Duration) {
        if let Some(position) = self.first_position() {
            self.0[position].used += time;
        }
    }

    /// Takes in how many items each page has now, and passes the turn on if that is due. Returns whether some alarm
    /// has begun.
    pub fn update(&mut self, count_of: impl Fn(PageId) -> usize) -> bool {
        let former = self.first();
        let mut begun = Vec::new();
        let mut ended = Vec::new();
        for alarm in &mut self.0 {
            let count = count_of(alarm.place.page);
            if count > 0 && !alarm.applies() {
                begun.push(alarm.place.page);
            }
            let is_on_show = Some(alarm.place) == former;
            let was_overtaken = !alarm.used.is_zero() || alarm.place.item > 0;
            if is_on_show && alarm.place.item >= count || was_overtaken && count == 0 {
                ended.push(alarm.place.page);
            } else {
                // One that is waiting keeps its place even if it ends, or it might never get a turn.
                alarm.place.item = alarm.place.item.min(count.saturating_sub(1));
            }
            alarm.count = count;
        }
        for page in ended {
            self.send_back(page);
        }
        // An alarm that is overtaken has the rest of its turn later, unless that would be the smaller part.
        let overtaken = self.0.iter().find(|alarm| Some(alarm.place) == former && self.first() != former);
        if let Some(place) = overtaken.filter(|alarm| alarm.used >= alarm.dwell / 2).map(|alarm| alarm.place)
        {
            self.end_turn(place.page);
        }
        if let (Some(first), Some(Duration::ZERO)) = (self.first(), self.time_left()) {
            self.end_turn(first.page);
        }
        if self.first().is_some_and(|first| begun.contains(&first.page)) {
            for &page in begun.iter().rev() {
                self.let_idle_ones_pass(page);
            }
        }
        !begun.is_empty()
    }

    /// Gives the turn to the page's next item, or after its last to the next page.
    pub fn end_turn(&mut self, page: PageId) {
        let Some(position) = self.position_of(page) else { return };
        let alarm = &mut self.0[position];
        alarm.used = Duration::ZERO;
        alarm.place.item += 1;
        if alarm.place.item >= alarm.count {
            self.send_back(page);
        }
    }

    fn send_back(&mut self, page: PageId) {
        let Some(position) = self.position_of(page) else { return };
        let alarm = self.0.remove(position);
        self.0.push(Alarm { place: PageItem { page, item: 0 }, used: Duration::ZERO, ..alarm });
    }

    /// Moves `page` behind the pages after it that do not apply, so that each of those can come at once too.
    fn let_idle_ones_pass(&mut self, page: PageId) {
        let Some(position) = self.position_of(page) else { return };
        let idle = self.0[position + 1..].iter().take_while(|alarm| !alarm.applies()).count();
        self.0[position..=position + idle].rotate_left(1);
    }

    /// Gives `place` a whole turn now, for a button.
    pub fn bring_forward(&mut self, place: PageItem) {
        let (Some(first), Some(position)) = (self.first_position(), self.position_of(place.page)) else {
            return;
        };
        let alarm = self.0.remove(position);
        self.0.insert(first.min(position), Alarm { place, used: Duration::ZERO, ..alarm });
    }
}
