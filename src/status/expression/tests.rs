//! What expressions give. `tests/jinja` compares many more with Jinja2.

use super::*;
use crate::config::status::DocumentKind;
use crate::status::data::{Missing, PerValue};

/// Gives each use of a name a value of its own.
#[derive(Default)]
struct UsedNames(PerValue<String>);

impl Names for UsedNames {
    fn find(&mut self, used: NameUse) -> Result<ValueId> {
        Ok(self.0.push(used.name.to_owned()))
    }

    fn clock(&mut self) -> ValueId {
        self.0.push("now".to_owned())
    }
}

/// Compiles `source`, and returns a function that evaluates it, given a lookup of the answer for each name.
pub fn compiled(source: &str) -> impl Fn(&dyn Fn(&str) -> Answer) -> Answer + use<> {
    let mut names = UsedNames::default();
    let expression =
        Expression::compile(source, &mut names).unwrap_or_else(|fault| panic!("{source}: {fault}"));
    move |answer| expression.evaluate(&|input| answer(&names.0[input]))
}

/// Evaluates `source` with the keys of a JSON document as its names. Any other name is missing.
fn evaluate(source: &str, document: &Reading) -> Reading {
    let Reading::Table(table) = document else { panic!("the document is no table") };
    let gone = Reading::Missing(Missing::because("gone"));
    compiled(source)(&|name| Ok(table.get(name).unwrap_or(&gone).clone())).unwrap()
}

pub fn json(text: &str) -> Reading {
    DocumentKind::Json.parse(text).unwrap().whole
}

/// Checks each result. An expected text that starts with `--` means missing, with the rest of the text in the reason.
#[track_caller]
fn check(document: &str, cases: &[(&str, &str)]) {
    let document = json(document);
    let wrong = cases.iter().filter_map(|&(source, wanted)| {
        let found = evaluate(source, &document).shown();
        let is_right = match (&found, wanted.strip_prefix("--")) {
            (Ok(text), None) => text == wanted,
            (Err(reason), Some(part)) => reason.to_string().contains(part.trim()),
            _ => false,
        };
        (!is_right).then(|| format!("{source} gives {found:?}, not {wanted}"))
    });
    assert_eq!(wrong.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn text_keeps_its_characters_where_it_is_only_passed_on() {
    check(
        r#"{"id": "007", "ids": ["007", "1.10"], "new": "2026.10", "old": "2026.1", "small": 0.00001234}"#,
        &[
            ("id or 'none'", "007"),
            ("true and id", "007"),
            ("id if id else ''", "007"),
            ("id|default(1)", "007"),
            ("'%s'|format(id)", "007"),
            ("ids|reverse|join(',')", "1.10,007"),
            ("ids|sort|first", "1.10"),
            ("ids|max", "007"),
            ("ids|unique|last", "1.10"),
            ("{'a': id}.a", "007"),
            ("id|length", "3"),
            ("id + 0", "7"),
            ("new == old", "true"),
            ("new|string != old|string", "true"),
            ("small", "0.00001234"),
        ],
    );
}

#[test]
fn words_beside_a_number_are_missing_with_the_reason() {
    check(
        r#"{"n": 21.5, "v": "unavailable", "unit": "0 Seconds", "on": "on", "off": "off", "size": "1.2G"}"#,
        &[
            ("not (v == 100)", "-- `unavailable` is not a number"),
            ("v not in [1, 2]", "-- `unavailable` is not a number"),
            ("v is not odd", "-- `unavailable` is not a number"),
            ("[v, 3]|select('number')|max", "3"),
            ("[{'temp': 90}]|selectattr('tmep', 'gt', 60)|length", "-- did you mean `temp`"),
            ("[{'temp': 90}, {}]|rejectattr('temp', 'lt', 60)|length", "1"),
            ("unit == 0", "-- `|float` leaves out its unit"),
            ("unit|float == 0", "true"),
            ("size > 1", "-- `|bytes` reads a size"),
            ("on == 1 or on == 'on'", "true"),
            ("n != 'unavailable' and n != '' and n not in ['unknown', 'off']", "true"),
            ("n != v", "-- `unavailable` is not a number"),
            ("on + '06:30'", "on06:30"),
            ("v + unit", "-- `unavailable` is not a number"),
            ("[on|bool, off|bool, 'no'|bool, '0'|bool]|join(' ')", "true false false false"),
            ("v|bool", "-- neither true nor false"),
            ("v|bool(false)", "false"),
            ("v|int(default=3)", "3"),
            ("'%d'|format(3.7)", "3"),
            ("(1234567 / 100000000)|round(6)", "0.012346"),
        ],
    );
}

#[test]
fn one_item_never_decides_for_another() {
    check(
        r#"{"hot": 70, "v": "unavailable", "temps": [70, "unavailable", null, 20], "sound": [1, null, 2],
            "disks": [{"name": "a", "temp": "unavailable"}, {"name": "b", "temp": "70"}, {"name": "c"}]}"#,
        &[
            ("[gone, hot]|max > 60", "true"),
            ("[gone + 1, 1 / 0, hot]|min", "70"),
            ("[gone, hot]|sort|last", "70"),
            ("[gone, hot]|join(' ')", "70"),
            ("[gone, hot]|length", "2"),
            ("[gone, hot][0]", "-- gone"),
            ("{'a': gone, 'b': hot}.b", "70"),
            ("70 in [gone, hot]", "true"),
            ("70 in [gone]", "-- gone"),
            ("[gone, gone]|max", "-- gone"),
            ("[v, hot]|max", "-- `unavailable` is not a number"),
            ("disks|selectattr('temp', '>', 50)|map(attribute='name')|join", "b"),
            ("disks|rejectattr('temp', '<', '50')|map(attribute='name')|join", "b"),
            ("temps|reject('in', [20])|join", "70"),
            ("temps|select('even')|join(' ')", "70 20"),
            ("temps|map('float')|max", "70"),
            ("[v, gone]|select('gt', 60)|length", "-- `unavailable` is not a number"),
            ("[v]|map('float')|length", "-- `unavailable` is not a number"),
            ("[]|select('gt', 60)|length", "0"),
            // A test that needs no number treats words like any other item.
            ("temps|reject('eq', 'unavailable')|length", "3"),
            ("temps|select('string')|first", "unavailable"),
        ],
    );
}

#[test]
fn the_sum_of_a_written_list_needs_every_item() {
    let filters = ["", "|list", "|reverse", "|sort", "|unique", "|map('abs')", "[:2]", " + []"];
    let sums = filters.map(|filter| format!("([gone, b]{filter})|sum / 2"));
    check(r#"{"b": 70}"#, &sums.each_ref().map(|sum| (sum.as_str(), "--")));
    check(
        r#"{"b": 70, "sound": [1, null, 2], "words": [1, "unavailable"]}"#,
        &[
            ("[b, 10]|sort|sum / 2", "40"),
            ("[{'w': gone}, {'w': b}]|sum(attribute='w')", "-- gone"),
            ("{'a': gone, 'b': b}|items|sum(attribute='1')", "-- gone"),
            ("words|map('float')|sum", "-- `unavailable` is not a number"),
            ("sound|sum", "3"),
            ("sound|map('float')|sum", "3"),
            ("[gone, b]|select('defined')|sum", "70"),
        ],
    );
}

#[test]
fn and_and_or_follow_sql() {
    check(
        "{}",
        &[
            ("gone > 1 or true", "true"),
            ("true or gone > 1", "true"),
            ("gone > 1 and false", "false"),
            ("false and gone > 1", "false"),
            ("gone > 1 or false", "-- gone"),
            ("true and gone > 1", "-- gone"),
            ("not (gone > 1 and true)", "-- gone"),
            ("gone < 5 < 3", "false"),
        ],
    );
}

#[test]
fn texts_are_put_in_order_only_where_that_means_something() {
    check(
        "{}",
        &[
            ("'23.12.2026' < '01.01.2027'", "-- have no order"),
            ("'12/23/2026' < '01/01/2027'", "-- have no order"),
            ("'11:00 AM' < '01:00 PM'", "-- have no order"),
            ("'2026-12-23' < '2027-01-01'", "true"),
            ("'2026-12-23T10:00:00+05:00' < '2026-12-23T06:00:00Z'", "true"),
            ("['1.2G', '900M']|sort|last", "-- map('bytes')"),
            ("['1.2G', '900M']|map('bytes')|sort|last", "1.2G"),
            ("['b', 'A', 'c']|sort|join", "Abc"),
            ("['10', '9']|sort|join(' ')", "9 10"),
            ("['10', '9']|map('string')|sort|join(' ')", "10 9"),
        ],
    );
}

#[test]
fn a_list_as_long_as_a_document_may_be_is_sorted_and_each_limit_is_named() {
    let numbers: Vec<String> = (0..599_000).rev().map(|number| (number % 99_991).to_string()).collect();
    check(
        &format!(r#"{{"all": [{}], "text": "{}"}}"#, numbers.join(","), "x".repeat(3000)),
        &[
            ("all|sort|last", "99990"),
            ("all|unique|length", "99991"),
            ("all + all", "-- 600000 items"),
            ("text|replace('', text)", "-- 4 MiB"),
            (&format!("all{}", "|reverse".repeat(9)), "-- 16 million steps"),
        ],
    );
}

/// A random expression for a number that cannot be known without `v`.
fn number_from_v(random: &mut fastrand::Rng, depth: usize) -> String {
    const FORMS: [&str; 27] = [
        "(# + 2)",
        "(2 + #)",
        "(# - 2)",
        "(2 - #)",
        "(# * 2)",
        "(2 * #)",
        "(# / 2)",
        "(200 / #)",
        "(# // 2)",
        "(# % 7)",
        "(# ** 2)",
        "(-#)",
        "(#|abs)",
        "(#|round)",
        "(#|round(1))",
        "(1.234|round(#))",
        "([#]|max + 0)",
        "([#]|min + 0)",
        "([#, 3]|sum)",
        "([#, 3]|sort|sum)",
        "([#, 3]|unique|sum)",
        "([#]|first)",
        "({'a': #}.a)",
        "('%d'|format(#))",
        "([#]|select('gt', 5)|length)",
        "([#]|reject('lt', 5)|length)",
        "([#]|map('abs')|last)",
    ];
    match (depth, random.u8(..5)) {
        (0, _) => "v".to_owned(),
        (_, 0) => format!("(1 if {} else 2)", condition_on_v(random, depth - 1)),
        _ => random.choice(FORMS).unwrap().replace('#', &number_from_v(random, depth - 1)),
    }
}

/// A random condition that cannot be known to hold without `v`.
fn condition_on_v(random: &mut fastrand::Rng, depth: usize) -> String {
    const ON_A_NUMBER: [&str; 19] = [
        "# > 70",
        "# >= 70",
        "# < 70",
        "# <= 70",
        "# == 70",
        "# != 70",
        "70 < #",
        "70 != #",
        "# > '70'",
        "1 < # < 99",
        "# in [1, 2]",
        "# not in [1, 2]",
        "70 not in [#]",
        "# is odd",
        "# is not even",
        "# is divisibleby(3)",
        "# is ne(70)",
        "# is not gt(70)",
        "[#] != [70]",
    ];
    const ON_A_CONDITION: [&str; 6] =
        ["not #", "# and true", "true and #", "# or false", "false or #", "# == false"];
    let condition = if depth > 0 && random.bool() {
        random.choice(ON_A_CONDITION).unwrap().replace('#', &condition_on_v(random, depth - 1))
    } else {
        random.choice(ON_A_NUMBER).unwrap().replace('#', &number_from_v(random, depth))
    };
    format!("({condition})")
}

#[test]
fn no_condition_holds_with_words_a_unit_or_nothing_instead_of_its_number() {
    let mut random = fastrand::Rng::with_seed(24);
    let unfit =
        ["\"unavailable\"", "\"N/A\"", "\"\"", "\"85 Percent\"", "\"1.2G\"", "\"nan\"", "\"inf\"", "null"];
    let documents: Vec<Reading> =
        unfit.iter().map(|value| json(&format!("{{\"v\": {value}}}"))).chain([json("{}")]).collect();
    let (sound, mut held) = (json(r#"{"v": "3"}"#), 0);
    for round in 0..4000 {
        let source = condition_on_v(&mut random, round % 4);
        held += usize::from(evaluate(&source, &sound).is_true() == Ok(true));
        for document in &documents {
            let result = evaluate(&source, document);
            assert!(result.is_missing(), "{source} gives {result:?} on {document:?}");
        }
    }
    assert!(held > 1000, "only {held} of the conditions hold on a number");
}

#[test]
fn since_and_until_give_whole_seconds_for_a_time_and_nothing_for_anything_else() {
    check(
        r#"{"now": "1798020000", "iso": "2026-12-23T10:50:00.75+01:00", "due": [1798020090, 1798019000]}"#,
        &[
            ("iso|since", "600"),
            ("iso|until", "-600"),
            ("due|map('until')|select('gt', 0)|first", "90"),
            ("(due[0] * 1000)|until", "-- time"),
            ("'2026-12-23T10:00:00'|since", "-- add `Z`"),
            ("('2026-12-23T09:00:00' ~ 'Z')|since", "3600"),
            ("'unavailable'|since > 600", "-- time"),
        ],
    );
}

#[test]
fn a_power_of_ten_is_the_number_that_its_digits_are() {
    for exponent in -30..0 {
        check("{}", &[(&format!("10 ** ({exponent}) == 1e{exponent}"), "true")]);
    }
}
