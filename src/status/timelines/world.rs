//! Sources that obey the service's orders, and go wrong in every way that real ones do.

use fastrand::Rng;

use super::Ticks;
use super::model_of_values::{Fact, Item, Output};
use super::plan::{LIST, NAMES, RandomConfig, SourceKind, ValuePlan};
use crate::status::sources::{Order, SourceId};

/// How an ordinary file is.
#[derive(Clone)]
enum FakeFile {
    Absent,
    /// It has this time stamp. `None` is an empty file.
    Written(Ticks, Option<Result<Output, &'static str>>),
}

/// One value's command, stream or file.
pub struct FakeSource {
    pub id: Option<SourceId>,
    pub is_wanted: bool,
    /// When its next fetch begins. It is `None` while it is set aside.
    due: Option<Ticks>,
    /// When the fetch under way began, and when it ends. A stream's never does.
    under_way: Option<(Ticks, Ticks)>,
    /// It must say that its read is late, again.
    is_hurried: bool,
    file: FakeFile,
    /// Its output changes once in so many ticks, on average.
    steadiness: u32,
    output: Output,
    has_spoken: bool,
}

impl FakeSource {
    /// Whether something is about to come of it.
    pub fn is_busy(&self, now: Ticks) -> bool {
        self.under_way.is_some() || self.due.is_some_and(|due| due <= now)
    }

    fn change(&mut self, is_list: bool, wall_clock: Ticks, random: &mut Rng) {
        let items = [Item::Number(90), Item::Number(80), Item::Number(90), Item::Number(20), Item::Number(0)];
        let odd_one = if is_list { Item::Null } else { Item::Blank };
        let count = if is_list { random.usize(..4) } else { 1 };
        let item =
            |_| if random.u8(..6) == 0 { random.choice([Item::Word, odd_one]) } else { random.choice(items) };
        self.output = (0..count).map(item).map(Option::unwrap).collect();
        self.file = match random.u8(..10) {
            0 => FakeFile::Absent,
            1 | 2 => FakeFile::Written(wall_clock, None),
            3 if is_list => FakeFile::Written(wall_clock, Some(Err("unparsed"))),
            _ => FakeFile::Written(wall_clock, Some(Ok(self.output.clone()))),
        };
    }

    /// What comes of it at `now`, if anything.
    fn step(
        &mut self,
        plan: &ValuePlan,
        is_list: bool,
        wall_clock: Ticks,
        now: Ticks,
        random: &mut Rng,
    ) -> Option<Fact> {
        let failure = Fact::Failed(random.choice(["refused", "denied"]).unwrap());
        let Some((began, ends)) = self.under_way else {
            self.due.take_if(|due| *due <= now)?;
            if !self.is_wanted {
                return Some(Fact::Skipped);
            }
            let lasts = random.choice([1, 1, 1, 1, 1, 1, 2, 4, 12]).unwrap();
            self.under_way = Some((now, now + lasts));
            return None;
        };
        let is_late =
            now == began + plan.timeout || now > began + plan.timeout && std::mem::take(&mut self.is_hurried);
        let fact = match (plan.kind, &self.file) {
            (SourceKind::Stream, _) => {
                let fact = match random.u8(..40) {
                    0 => Some(failure),
                    1 => Some(Fact::BadLine),
                    2..12 => Some(Fact::Gave(self.output.clone())),
                    _ => (is_late && !self.has_spoken).then_some(Fact::Failed("late")),
                };
                self.has_spoken |= fact.is_some();
                return fact;
            }
            // A command is killed when it is late, and a read goes on.
            (SourceKind::Command, _) if now < ends && is_late => Fact::Failed("late"),
            _ if now < ends => return is_late.then_some(Fact::Failed("late")),
            (SourceKind::Command, _) if random.u8(..4) > 0 => Fact::Gave(self.output.clone()),
            (SourceKind::Command, _) | (SourceKind::File, FakeFile::Absent) => failure,
            (SourceKind::File, FakeFile::Written(stamp, contents)) => {
                let of_nothing = if is_list { Err("unparsed") } else { Ok(vec![Item::Blank]) };
                let (is_empty, output) = (contents.is_none(), contents.clone().unwrap_or(of_nothing));
                Fact::Read { stamp: *stamp, age: (wall_clock - stamp).max(0), is_empty, output }
            }
        };
        self.under_way = None;
        self.is_hurried = false;
        self.due = Some(now.max(began + plan.every));
        Some(fact)
    }
}

pub struct World {
    pub sources: [FakeSource; 4],
    /// How far the wall clock is ahead of the steady one.
    clock_offset: Ticks,
}

impl World {
    pub fn new(random: &mut Rng) -> Self {
        let sources = std::array::from_fn(|value| {
            let mut source = FakeSource {
                id: None,
                is_wanted: false,
                due: None,
                under_way: None,
                is_hurried: false,
                file: FakeFile::Absent,
                steadiness: random.choice([2, 6, 30]).unwrap(),
                output: Vec::new(),
                has_spoken: false,
            };
            source.change(value == LIST, -random.i64(0..8), random);
            source
        });
        Self { sources, clock_offset: 0 }
    }

    pub fn obey(&mut self, order: Order, now: Ticks) {
        for (source, name) in self.sources.iter_mut().zip(NAMES) {
            match &order {
                Order::Use { sources, .. } => {
                    let id = sources.iter().find(|(_, used)| used.name() == name).map(|(id, _)| *id);
                    if std::mem::replace(&mut source.id, id) != id {
                        (source.due, source.under_way, source.has_spoken) = (None, None, false);
                    }
                }
                Order::Want(wanted) => {
                    source.is_wanted = wanted.contains(&source.id.unwrap());
                    if source.is_wanted && source.under_way.is_none() {
                        source.due.get_or_insert(now);
                    }
                }
                Order::ReadNow(id) if source.id != Some(*id) => {}
                Order::ReadNow(_) if source.under_way.is_some() => source.is_hurried = true,
                Order::ReadNow(_) => source.due = Some(now),
            }
        }
    }

    /// Lets one tick go by, and returns what has come of each source.
    pub fn step(&mut self, plan: &RandomConfig, now: Ticks, random: &mut Rng) -> Vec<(usize, Fact)> {
        if random.u8(..30) == 0 {
            self.clock_offset += random.choice([-7200, -5, 5, 7200]).unwrap();
        }
        let wall_clock = now + self.clock_offset;
        let mut facts = Vec::new();
        for (value, source) in self.sources.iter_mut().enumerate() {
            if random.u32(..source.steadiness) == 0 {
                source.change(value == LIST, wall_clock, random);
            }
            facts.extend(
                source
                    .step(&plan.values[value], value == LIST, wall_clock, now, random)
                    .map(|fact| (value, fact)),
            );
        }
        facts
    }
}
