//! A random configuration, as plain data and as TOML.

use fastrand::Rng;

use super::Ticks;

/// The values' names. The last is a list, and the others are single texts.
pub const NAMES: [&str; 4] = ["a", "b", "c", "l"];
pub const LIST: usize = 3;
/// The second row of a page that scrolls. It is two cells too long.
pub const LONG_ROW: &str = "abcdefghijklmnopqr";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SourceKind {
    Command,
    Stream,
    File,
}

#[derive(Clone, Copy, Debug)]
pub struct ValuePlan {
    pub kind: SourceKind,
    /// It is part of the command or the path.
    pub version: u32,
    pub every: Ticks,
    pub timeout: Ticks,
    pub max_age: Option<Ticks>,
}

impl ValuePlan {
    fn random(random: &mut Rng) -> Self {
        let kind = random.choice([SourceKind::Command, SourceKind::Stream, SourceKind::File]).unwrap();
        Self { kind, version: 0, every: 0, timeout: 0, max_age: None }.with_other_times(random)
    }

    pub fn with_other_times(self, random: &mut Rng) -> Self {
        Self {
            every: random.choice([2, 2, 8, 120]).unwrap(),
            timeout: random.choice([2, 6]).unwrap(),
            max_age: random.choice([None, None, Some(4), Some(6), Some(14)]).unwrap(),
            ..self
        }
    }

    fn toml(&self, name: &str) -> String {
        let Self { version, every, timeout, .. } = *self;
        let source = match self.kind {
            SourceKind::Command => format!("command = 'v{version}', every = {}", time(every)),
            SourceKind::Stream => format!("command = 'v{version}', stream = true"),
            SourceKind::File => format!("file = 'v{version}', every = {}", time(every)),
        };
        let max_age = self.max_age.map_or(String::new(), |ticks| format!(", max_age = {}", time(ticks)));
        let parse = if name == NAMES[LIST] { ", parse = 'json'" } else { "" };
        format!("{name} = {{ {source}, timeout = {}{max_age}{parse} }}\n", time(timeout))
    }
}

/// A form of `when`, on the values `X` and `Y`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Hot,
    Unknown,
    EitherHot,
    HotOrUnknown,
    HottestHot,
    MeanHot,
    Down,
    ColdByDefault,
}

const FORMS: [(Form, &str); 10] = [
    (Form::Hot, r#""X > 70""#),
    (Form::Hot, r#""X_is_hot""#),
    (Form::Unknown, r#""X is not defined""#),
    (Form::EitherHot, r#""X > 70 or Y > 70""#),
    (Form::EitherHot, r#""X_is_hot or Y_is_hot""#),
    (Form::HotOrUnknown, r#"["X > 70", "Y is not defined"]"#),
    (Form::HottestHot, r#""[X, Y]|max > 70""#),
    (Form::MeanHot, r#""[X, Y]|sum / 2 > 40""#),
    (Form::Down, r#""(X or 'down') == 'down'""#),
    (Form::ColdByDefault, r#""X|default(0) < 10""#),
];

#[derive(Clone, Copy, Debug)]
pub struct Condition {
    pub form: Form,
    pub x: usize,
    pub y: usize,
    source: &'static str,
}

impl Condition {
    fn random(random: &mut Rng) -> Self {
        let (form, source) = random.choice(FORMS).unwrap();
        let x = random.usize(..LIST);
        Self { form, x, y: if source.contains('Y') { random.usize(..LIST) } else { x }, source }
    }

    fn toml(&self) -> String {
        self.source.replace('X', NAMES[self.x]).replace('Y', NAMES[self.y])
    }
}

/// What a page's `each` takes of the list.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Each {
    All,
    HotOnes,
}

#[derive(Clone, Debug)]
pub struct PagePlan {
    pub when: Option<Condition>,
    pub each: Option<Each>,
    pub is_urgent: bool,
    /// `None` is `never`.
    pub dwell: Option<Ticks>,
    pub scrolls: bool,
    /// The value that it shows, and whether that field has a `default`.
    pub shows: (usize, bool),
}

impl PagePlan {
    fn random(random: &mut Rng) -> Self {
        let is_urgent = random.bool();
        let each = random.choice([None, None, None, None, Some(Each::All), Some(Each::HotOnes)]).unwrap();
        let has_a_condition = if is_urgent && each.is_none() { random.u8(..20) > 0 } else { random.bool() };
        Self {
            when: has_a_condition.then(|| Condition::random(random)),
            each,
            is_urgent,
            dwell: random.choice([Some(2), Some(4), Some(4), Some(6), None]).unwrap(),
            scrolls: random.u8(..5) == 0,
            shows: (random.usize(..LIST), random.bool()),
        }
    }

    /// Its top row is its number, its item's number, its value, and twice its item.
    fn toml(&self, number: usize) -> String {
        let field = format!("{{{}{}}}", NAMES[self.shows.0], if self.shows.1 { "|default=D" } else { "" });
        let top = match self.each {
            Some(_) => format!("{number} {{index}} {field} {{twice}}"),
            None => format!("{number} 1 {field}"),
        };
        let each = match self.each {
            Some(Each::All) => "each = 'l'\n",
            Some(Each::HotOnes) => "each = \"l|select('gt', 70)\"\n",
            None => "",
        };
        format!(
            "[[status.page]]\n{}{each}urgent = {}\ndwell = {}\nrows = ['{top}', '{}']\n",
            self.when.map_or(String::new(), |when| format!("when = {}\n", when.toml())),
            self.is_urgent,
            self.dwell.map_or("'never'".to_owned(), time),
            if self.scrolls { LONG_ROW } else { "" },
        )
    }
}

#[derive(Clone, Debug)]
pub struct RandomConfig {
    pub values: [ValuePlan; 4],
    pub pages: Vec<PagePlan>,
    pub dark_when: Condition,
}

impl RandomConfig {
    pub fn random(random: &mut Rng) -> Self {
        Self {
            values: NAMES.map(|_| ValuePlan::random(random)),
            pages: (0..random.usize(2..=6)).map(|_| PagePlan::random(random)).collect(),
            dark_when: Condition::random(random),
        }
    }

    pub fn toml(&self) -> String {
        let mut text = "display = { columns = 16, rows = 2 }\n[status]\nscroll = '500ms'\n".to_owned();
        text += &format!(
            "dark_when = {}\n[status.values]\ntwice.expression = 'item * 2'\n",
            self.dark_when.toml()
        );
        text.extend(NAMES[..LIST].iter().map(|name| format!("{name}_is_hot.expression = '{name} > 70'\n")));
        text.extend(self.values.iter().zip(NAMES).map(|(value, name)| value.toml(name)));
        text.extend(self.pages.iter().enumerate().map(|(number, page)| page.toml(number)));
        text
    }
}

fn time(ticks: Ticks) -> String {
    format!("'{}ms'", ticks * 500)
}
