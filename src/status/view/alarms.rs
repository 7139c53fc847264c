//! The alarms that stand, and the two queues in which they wait for a turn: one of the new, and one of the seen.
//!
//! An alarm is known by what it is, and not by its index. So it keeps its place in the queue and its acknowledgement when
//! a reload moves its page, or when its item moves in a list.

use std::collections::{HashMap, HashSet, VecDeque};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::{Duration, Instant};

use super::{PageId, PageItem};
use crate::content::screen::Stamp;
use crate::content::text::number::without_numbers;
use crate::status::data::Reading;

/// An alarm that begins is new unless it has shown within this time. So one that keeps coming and going has to queue.
const NEW_AGAIN_AFTER: Duration = Duration::from_secs(60);

/// What takes one turn among the alarms: an urgent page, an item of one, or an urgent post.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct AlarmId(u64);

/// An urgent page or post that applies, or that may turn out to.
#[derive(Clone, PartialEq)]
pub struct UrgentPage {
    pub page: PageId,
    /// What tells it from all others, also after a reload.
    pub identity: u64,
    pub is_ready: bool,
    /// Its `when` holds, or it has none. Otherwise it applies only by `when_unknown`, or is undecided.
    pub holds: bool,
    /// The list of its `each`.
    pub list: Option<Reading>,
}

/// What is remembered of an urgent page or post from its beginning to its end.
#[derive(Default)]
struct StandingAlarm {
    items: Vec<AlarmId>,
    /// This is `None` until the next draw, since only the screen has stamps.
    began: Option<Stamp>,
    is_acknowledged: bool,
    has_held: bool,
}

#[derive(Default)]
pub struct Alarms {
    urgent: Vec<UrgentPage>,
    /// The state of each urgent page, by its identity.
    standing: HashMap<u64, StandingAlarm>,
    /// Where each alarm is that takes turns.
    page_items: HashMap<AlarmId, PageItem>,
    /// The alarm that has its turn. It is in neither queue.
    current: Option<AlarmId>,
    new: VecDeque<AlarmId>,
    /// All the others, each with the time since which it has waited.
    seen: VecDeque<(AlarmId, Instant)>,
    last_shown: HashMap<AlarmId, Instant>,
}

impl Alarms {
    /// Takes in which pages are `urgent` now. A page begins again when it gains an item. So does one that began with a dead
    /// sensor, when its `when` first holds: whoever acknowledged the first has not heard of the second.
    pub fn update(&mut self, urgent: Vec<UrgentPage>, now: Instant) {
        if urgent == self.urgent {
            return;
        }
        let mut former = std::mem::take(&mut self.standing);
        for page in &urgent {
            let mut alarm = former.remove(&page.identity).unwrap_or_default();
            if page.is_ready {
                let (items, known) = (item_ids(page), HashSet::<&AlarmId>::from_iter(&alarm.items));
                if items.iter().any(|item| !known.contains(item)) || page.holds && !alarm.has_held {
                    alarm = StandingAlarm::default();
                }
                alarm.items = items;
                alarm.has_held |= page.holds;
            }
            self.standing.insert(page.identity, alarm);
        }
        self.urgent = urgent;
        self.requeue(now);
    }

    /// Takes the alarms that have ended out of the queues, and adds those that have begun.
    fn requeue(&mut self, now: Instant) {
        self.last_shown.retain(|_, shown_at| now < *shown_at + NEW_AGAIN_AFTER);
        let former = std::mem::take(&mut self.page_items);
        for page in self.urgent.iter().filter(|page| page.is_ready) {
            let StandingAlarm { items, is_acknowledged: false, .. } = &self.standing[&page.identity] else {
                continue;
            };
            // Only one of a page's items jumps the queue. The others follow in their order, each for a whole turn.
            let mut has_news = false;
            for (item, &id) in items.iter().enumerate() {
                self.page_items.insert(id, PageItem { page: page.page, item });
                if former.contains_key(&id) || self.current == Some(id) {
                    continue;
                }
                if has_news || self.last_shown.contains_key(&id) {
                    self.seen.push_back((id, now));
                } else {
                    self.new.push_back(id);
                    has_news = true;
                }
            }
        }
        self.new.retain(|id| self.page_items.contains_key(id));
        self.seen.retain(|(id, _)| self.page_items.contains_key(id));
    }

    pub fn is_empty(&self) -> bool {
        self.page_items.is_empty()
    }

    /// The alarm that has its turn, unless that has ended.
    pub fn current(&self) -> Option<PageItem> {
        self.page_items.get(&self.current?).copied()
    }

    pub fn first_new(&self) -> Option<AlarmId> {
        self.new.front().copied()
    }

    /// The seen alarm that has waited longest, and since when.
    pub fn first_seen(&self) -> Option<(AlarmId, Instant)> {
        self.seen.front().copied()
    }

    /// The alarm that `page_item` is, if it is one.
    pub fn id_of(&self, page_item: PageItem) -> Option<AlarmId> {
        self.page_items.iter().find(|(_, other)| **other == page_item).map(|(&id, _)| id)
    }

    pub fn begin_turn(&mut self, id: AlarmId) {
        self.new.retain(|&other| other != id);
        self.seen.retain(|&(other, _)| other != id);
        self.current = Some(id);
    }

    /// Notes that the current alarm has been in sight until `now`.
    pub fn note_shown(&mut self, now: Instant) {
        self.last_shown.extend(self.current.map(|id| (id, now)));
    }

    /// Sends the current alarm to the back of the seen ones, unless it has ended.
    pub fn end_turn(&mut self, now: Instant) {
        let Some(id) = self.current.take() else { return };
        if self.page_items.contains_key(&id) {
            self.seen.push_back((id, now));
        }
    }

    /// Makes the page that `began` at this stamp an ordinary one.
    pub fn acknowledge(&mut self, began: Stamp, now: Instant) {
        let mut standing = self.standing.values_mut();
        if let Some(alarm) = standing.find(|alarm| alarm.began == Some(began) && !alarm.is_acknowledged) {
            alarm.is_acknowledged = true;
            self.requeue(now);
        }
    }

    /// The index and the start of each of the configuration's pages that is an alarm. `stamp` gives a new one its start.
    pub fn page_starts(&mut self, mut stamp: impl FnMut() -> Stamp) -> Vec<(usize, Stamp)> {
        let mut starts = Vec::new();
        for page in self.urgent.iter().filter(|page| page.is_ready) {
            let alarm = self.standing.get_mut(&page.identity).filter(|alarm| !alarm.is_acknowledged);
            if let (PageId::Configured(index), Some(alarm)) = (page.page, alarm) {
                starts.push((index, *alarm.began.get_or_insert_with(&mut stamp)));
            }
        }
        starts
    }
}

/// An ID for each of the page's items. Items are told apart by their words, and those with the same words by their order.
/// So an item whose temperature changes stays the same item.
fn item_ids(page: &UrgentPage) -> Vec<AlarmId> {
    let Some(Reading::List(list)) = &page.list else { return vec![AlarmId(page.identity)] };
    let mut counts: HashMap<u64, u64> = HashMap::new();
    let id = |item: &Reading| {
        let mut hasher = DefaultHasher::new();
        page.identity.hash(&mut hasher);
        hash_words(item, &mut hasher);
        let count = counts.entry(hasher.finish()).or_default();
        *count += 1;
        count.hash(&mut hasher);
        AlarmId(hasher.finish())
    };
    list.items.iter().map(id).collect()
}

fn hash_words(reading: &Reading, hasher: &mut DefaultHasher) {
    match reading {
        Reading::List(list) => list.items.iter().for_each(|item| hash_words(item, hasher)),
        Reading::Table(table) => table.values().iter().for_each(|value| hash_words(value, hasher)),
        Reading::Text(..) if reading.as_number().is_none() => {
            // Columns are often padded to fit their numbers.
            let words = without_numbers(&reading.shown().unwrap_or_default());
            words.split_whitespace().for_each(|word| word.hash(hasher));
        }
        _ => {}
    }
}
