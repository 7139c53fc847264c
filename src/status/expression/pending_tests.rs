//! No result depends on the order in which the inputs arrive.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::function::{ExtraInput, Function};
use super::tests::{compiled, json};
use super::{arithmetic, list_filters, predicates, text_filters};
use crate::status::data::{Answer, Missing, Pending, Reading};

const NAMES: [&str; 4] = ["a", "b", "c", "now"];
/// What a name may stand for.
const READINGS: &str = r#"[0, 1, 2, 70, -1.5, "0", "3", "007", true, false, "", "sunny", "unavailable", "a b", "on",
    "%s", "1.2G", "06:30", 1798020000, null, null, [], [70, "unavailable", null], [3, 1, 3], ["b", "a"],
    [{"x": 70}, {"x": 2}, {}], {"x": 1, "y": "up"}]"#;
const CONSTANTS: [&str; 9] = ["0", "1", "60", "true", "false", "''", "'none'", "'x'", "[1, 2]"];
/// Every form that is not a function. Each `#` is an operand.
const FORMS: [&str; 17] = [
    "# or #",
    "# or #",
    "# or #",
    "# and #",
    "# and #",
    "# and #",
    "not #",
    "-#",
    "# if # else #",
    "# if #",
    "# < # < #",
    "# == # not in #",
    "[#, #]",
    "{'x': #, #: #}",
    "#[#]",
    "#.x",
    "#[#:#:#]",
];

fn filters() -> impl Iterator<Item = &'static Function> {
    [arithmetic::FILTERS, text_filters::FILTERS, list_filters::FILTERS].into_iter().flatten()
}

/// A form for each operator, filter and test. They come from the tables, so that a new one is covered too.
fn function_forms(random: &mut Rng) -> Vec<String> {
    let operators = arithmetic::OPERATORS.iter().chain(predicates::TESTS).flat_map(|function| function.names);
    let signs = operators.filter(|name| !name.starts_with(char::is_alphabetic) || name.ends_with("in"));
    let mut forms: Vec<String> = signs.map(|sign| format!("# {sign} #")).collect();
    forms.extend(filters().map(|filter| format!("#|{}({})", filter.names[0], arguments(filter, random))));
    forms.extend(
        predicates::TESTS.iter().map(|test| format!("# is {}({})", test.names[0], arguments(test, random))),
    );
    forms
}

/// The required arguments of `function`, and at random its optional ones.
fn arguments(function: &Function, random: &mut Rng) -> String {
    let inner = match function.extra {
        ExtraInput::Filter => {
            filters().filter(|filter| filter.extra != ExtraInput::Filter).nth(random.usize(..20))
        }
        ExtraInput::Test => random.choice(predicates::TESTS),
        _ => None,
    };
    let has_optional_ones = inner.is_none() && random.u8(..3) == 0;
    let own = function.parameters.iter().filter(|name| has_optional_ones || !name.ends_with('?'));
    let mut parts: Vec<String> =
        own.map(|&name| if name == "attribute" { "'x'" } else { "#" }.into()).collect();
    parts.extend(inner.map(|inner| format!("'{}', {}", inner.names[0], arguments(inner, random))));
    if function.extra == ExtraInput::AnyArguments {
        parts.push("#".to_owned());
    }
    parts.join(", ")
}

/// `form` with random operands, up to `depth` levels deep.
fn filled(form: &str, depth: usize, functions: &[String], random: &mut Rng) -> String {
    let mut parts = form.split('#');
    let mut source = parts.next().unwrap().to_owned();
    for part in parts {
        let operand = match random.usize(..if depth == 0 { 3 } else { 6 }) {
            0 => random.choice(CONSTANTS).unwrap().to_owned(),
            1 | 2 => random.choice(&NAMES[..3]).unwrap().to_string(),
            3 => filled(random.choice(functions).unwrap(), depth - 1, functions, random),
            _ => filled(random.choice(FORMS).unwrap(), depth - 1, functions, random),
        };
        source += &format!("({operand}){part}");
    }
    source
}

/// Whether the `early` answer agrees with the `last` result. Only the reason for a missing result may differ.
fn stands(early: &Answer, last: &Reading) -> bool {
    match early {
        Ok(early) => {
            early.is_missing() && last.is_missing() || without_reasons(early) == without_reasons(last)
        }
        Err(Pending { truth }) => truth.is_none_or(|truth| last.is_true() == Ok(truth)),
    }
}

fn without_reasons(reading: &Reading) -> String {
    match reading {
        Reading::Missing(_) => "missing".to_owned(),
        Reading::List(list) => format!("{:?}", Vec::from_iter(list.items.iter().map(without_reasons))),
        Reading::Table(table) => {
            format!("{:?} {:?}", table.keys(), Vec::from_iter(table.values().iter().map(without_reasons)))
        }
        other => format!("{other:?}"),
    }
}

#[test]
fn a_result_that_is_given_while_inputs_are_pending_is_the_result_once_all_have_come() {
    let mut random = Rng::with_seed(2);
    let Reading::List(readings) = json(READINGS) else { panic!("the readings are no list") };
    // For each form, how often it gave a reading; and how often a result came although an input was pending.
    let mut successes: BTreeMap<usize, usize> = BTreeMap::new();
    let mut early_results = 0;
    let mut form_count = 0;
    for round in 0..90 {
        let functions = function_forms(&mut random);
        form_count = functions.len() + FORMS.len();
        for (index, form) in functions.iter().map(String::as_str).chain(FORMS).enumerate() {
            let source = filled(form, round % 3, &functions, &mut random);
            let evaluate = compiled(&source);
            for _ in 0..4 {
                let inputs = NAMES.map(|name| match name {
                    "now" => Reading::of_text("1798020000"),
                    _ => random.choice(&readings.items).unwrap().clone(),
                });
                // Each low bit of `pending` makes one name pending. The next bit makes those names reveal their truth,
                // as a value that is computed from a pending one can.
                let with = |pending: usize| {
                    evaluate(&|name| {
                        let index = NAMES.iter().position(|known| *known == name).unwrap();
                        let is_truth_known = pending >> NAMES.len() == 1;
                        let truth = if is_truth_known { inputs[index].is_true().ok() } else { None };
                        if pending >> index & 1 == 1 {
                            Err(Pending { truth })
                        } else {
                            Ok(inputs[index].clone())
                        }
                    })
                };
                let last = with(0).unwrap();
                *successes.entry(index).or_default() += usize::from(!last.is_missing());
                for pending in (1..=8).chain(17..24) {
                    let early = with(pending);
                    assert!(stands(&early, &last), "{source} on {inputs:?} gives {early:?}, then {last:?}");
                    early_results += usize::from(pending == 7 && early != Err(Pending::UNKNOWN));
                }
            }
        }
    }
    assert_eq!(successes.values().filter(|&&count| count > 0).count(), form_count, "{successes:?}");
    assert!(early_results > 2000, "only {early_results} results came early");
}

#[test]
fn a_certain_truth_does_not_wait_and_a_value_does() {
    let pending = |truth| Err(Pending { truth });
    for (source, wanted) in [
        ("w or 'none'", pending(Some(true))),
        ("(w or 'down') == 'down'", pending(None)),
        ("w and 0", pending(Some(false))),
        ("w|default('x')", pending(None)),
        ("w is not defined", pending(None)),
        ("[w, hot]|max", pending(None)),
        ("gone or w", pending(None)),
        ("w > 70 or hot < 70", pending(None)),
        ("w > 70 or hot > 70", Ok(Reading::Truth(true))),
        ("w not in [1] and hot < 70", Ok(Reading::Truth(false))),
        ("not (w or hot)", Ok(Reading::Truth(false))),
        ("w < hot < 70", Ok(Reading::Truth(false))),
        ("hot if w or hot else w", Ok(Reading::of_count(90))),
        ("(w and 0) or hot", Ok(Reading::of_count(90))),
        ("hot or w", Ok(Reading::of_count(90))),
    ] {
        let answer = compiled(source)(&|name| match name {
            "hot" => Ok(Reading::of_count(90)),
            "gone" => Ok(Reading::Missing(Missing::Null)),
            _ => Err(Pending::UNKNOWN),
        });
        assert_eq!(answer, wanted, "{source}");
    }
}
