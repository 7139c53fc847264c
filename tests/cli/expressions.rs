//! Documents, expressions and the options of fields.

use crate::support::*;

const DOCUMENT: &str = r#"{"n": 9, "s": "9", "word": "unavailable", "nothing": null, "off": false, "zip": "007", "f": 21.5,
    "id": 18446744073709551615, "nan": NaN, "list": ["9", 10, "1.10"], "a b": {"c|d}": "x\ny"}, "size": "1.8T",
    "disks": [{"t": null}, {"t": "61"}], "code": "{{ 7 * 7 }} \u001b[31m$(id)"}"#;

fn with_values(page: &str, values: &str) -> Lcd {
    let values = format!(
        "[status.values]\nj = {{ file = 'j', parse = 'json', timeout = '1m' }}\ngone = {{ file = 'gone' }}\n{values}"
    );
    let lcd = Lcd::sized(40, 1, &format!("[[status.page]]\n{page}\n{values}"));
    lcd.write("j", format!("\u{feff}{}\r\n", DOCUMENT.replace('\n', "\r\n")));
    lcd
}

fn shown(lcd: &Lcd) -> String {
    assert!(lcd.command(&["-q", "status", "--once"]).env("TZ", "CET-1").collected().status.success());
    lcd.glass().remove(0)
}

#[test]
fn fields_find_their_parts_and_show_them_as_asked() {
    for (template, wanted) in [
        ("{j.n} {j.zip} {j.id} {j.off} {j.list[-1]}", "9 007 18446744073709551615 false 1.10"),
        (
            "{j['a b']['c|d}']} {j.nothing} {j.nan} {j.list} {j.list[3]|default=No more}",
            "x y -- -- -- No more",
        ),
        ("{j.code}", "{{ 7 * 7 }} $(id)"),
        ("{j.size|bytes} {j.size|bytes|bar=2|max=1.8T} {j.n|bar=2|min=-1|max=19}|", "1.8T ██ █ |"),
        ("{j.word|duration} {j.word|time=%H} {j.size|duration} {j.id|time=%Y}", "-- -- -- --"),
    ] {
        assert_eq!(shown(&with_values(&format!("rows = [\"{template}\"]"), "")), wanted);
    }
    for (value, options, wanted) in [
        ("185.9", "duration", "3:05"),
        ("5025", "duration", "1:23:45"),
        ("95025 s", "duration", "1d 2h"),
        ("-61", "duration", "-1:01"),
        ("5 min", "duration", "--"),
        ("5025", "duration|width=5", "#####"),
        ("1797840000", "time=%d %H:%M", "21 09:00"),
        ("2026-12-21T08:00:00.5-02:00", "time=%d %H:%M", "21 11:00"),
        ("2026-12-21T08:00:00", "time=%H:%M", "--"),
    ] {
        let lcd = with_values(
            &format!("rows = ['{{v|{options}}}']"),
            &format!("v = {{ command = 'echo {value}' }}"),
        );
        assert_eq!(shown(&lcd), wanted, "{value}");
    }
}

#[test]
fn pairs_and_lines_are_read_as_programs_write_them() {
    let template = "rows = [\"{p.A}|{p['b.c']}|{p.b.c.d}|{p.T}|{p.U}|{p.Q}|{l[1]}\"]";
    let lcd =
        with_values(template, "p = { file = 'p', parse = 'pairs' }\nl = { file = 'p', parse = 'lines' }");
    lcd.write("p", "\u{feff}A=\"x \\\"y\\\"\"\r\n\r\n b.c: 5\r\nb.c.d: 6\nT    : 12:30\nU=a: b=c\n# A=no\nexport Q='q'\n");
    assert_eq!(shown(&lcd), "x \"y\"|5|6|12:30|a: b=c|q|b.c: 5");
}

#[test]
fn expressions_give_the_true_result_or_none() {
    let cases = [
        ("j.s > 70", "false"),
        ("j.s + 1", "10"),
        ("j.s == '9' and j.n == 9", "true"),
        ("1 < j.n < 10", "true"),
        ("j.n / 7", "1.29"),
        ("0.1 + 0.2", "0.3"),
        ("j.n / 3", "3"),
        ("1 / 3000", "0.0003"),
        ("j.id - 1", "18446744073709551614"),
        ("j.zip ~ '/' ~ j.n / 2 ~ (j.n > 1)", "007/4.5true"),
        ("j.list|max", "10"),
        ("j.list|join(' ')", "9 10 1.10"),
        ("'9,10'|split(',')|max", "10"),
        ("'on' if j.off else 'off'", "off"),
        ("'%.2f'|format(j.f)", "21.50"),
        ("j.size|bytes > '900G'|bytes", "true"),
        ("1536|bytes", "1.5K"),
        ("j.code|length", "22"),
        ("j.word[:2]|upper", "UN"),
        ("j.disks|selectattr('t', '>', 60)|list|length", "1"),
        ("j.word != 'on'", "true"),
        ("j.n in [8, 9]", "true"),
        ("gone is not defined", "true"),
        ("j.no.such|default(0)", "0"),
        ("j.nothing is none", "true"),
        ("j.word|float(1)", "1"),
        ("time('%Y') > 2000 and load(5) >= 0", "true"),
        ("'22:00' > '06:30'", "true"),
        ("'22:00:05' > '06:30' and '2026-12-21T08:00' > '2026-12-01' and '900M' > '100M'", "true"),
        ("'9:30' > '10:00'", "--"),
        ("['900M', j.size]|max", "--"),
        ("['900M', j.size]|map('bytes')|max|bytes", "1.8T"),
        ("[3, j.word, 90]|max", "--"),
        ("([{'t': '9'}, {'t': '10'}, j.disks[0]]|max(attribute='t')).t", "10"),
        ("j.list|max ~ ' ' ~ j.list|min ~ ' ' ~ j.disks|map(attribute='t')|min", "10 1.10 61"),
        ("j.size < '900M'", "--"),
        ("'9.9.1' > '10.0.0'", "--"),
        ("'-5 C' > '-3 C'", "--"),
        ("'temp 9' > 'temp 70'", "--"),
        ("j.word is startingwith('un')", "true"),
        ("uptime > 0 and uptime is number", "true"),
    ];
    let without_result = [
        "j.word > 70",
        "j.word < 70",
        "j.word > '70'",
        "j.word > j.code",
        "j.word != 100",
        "j.word is gt(70)",
        "j.word * 2",
        "j.word|int < 20",
        "j.nothing < 20",
        "j.no < 20",
        "gone < 20",
        "not gone",
        "gone != 'on'",
        "gone not in ['a']",
        "'a' not in gone",
        "gone ~ 'x'",
        "[gone]|max",
        "gone|length < 1",
        "gone is not number",
        "j.off < 1",
        "j.list > 1",
        "1 / 0 > 5",
        "j.n % 0",
        "9 ** 999999999",
        "'%999999999d'|format(1)",
        &format!("j.code{}", "|replace('', j.code)".repeat(9)),
    ];
    let cases: Vec<_> =
        cases.into_iter().chain(without_result.map(|expression| (expression, "--"))).collect();
    let values: String = cases
        .iter()
        .enumerate()
        .map(|(n, (source, _))| format!("v{n} = {{ expression = \"{source}\" }}\n"))
        .collect();
    let report = with_values("rows = ['x']", &values).run("status --list");
    for (n, (source, wanted)) in cases.iter().enumerate() {
        let line = report.lines().find_map(|line| line.strip_prefix(&format!("v{n}: "))).unwrap();
        assert_eq!(line.split(" (").next().unwrap(), *wanted, "{source}: {line}");
    }
}

#[test]
fn a_mistake_is_reported_with_its_line_and_a_cure() {
    let expression = |source: &str| format!("v = {{ expression = \"{source}\" }}");
    for (page, values, phrases) in [
        ("when = 'temp >'", String::new(), &[":6:", "cannot be read"][..]),
        ("when = ['cpu > 1',\n'tmep > 1']", String::new(), &[":7:", "did you mean `temp`"]),
        ("", expression("gone|uper"), &[":11:", "`upper`"]),
        ("", expression("gone.x"), &["`parse`"]),
        ("", expression("gone.upper()"), &["no methods"]),
        ("", expression("disk(gone)"), &["in quotes"]),
        ("", expression("w + 1") + "\nw = { expression = 'v' }", &[":11:", "v -> w -> v"]),
        ("", expression("a-b") + "\na-b = { file = 'x' }", &["`a-b`", "rename"]),
        ("", expression(&"(".repeat(3000)), &["cannot be read"]),
        ("", expression(&["1"; 2000].join("-")), &["nested too deeply"]),
        ("", "v = { file = 'x', stream = true }".to_owned(), &["tail -F"]),
        ("color = 'rde'", String::new(), &["red"]),
        ("big = '1'", String::new(), &["`big` takes two"]),
    ] {
        assert_mentions(
            &with_values(&format!("{page}\nrows = ['x']"), &values).stderr(&["config", "check"], 2),
            &[phrases, &["help: "]].concat(),
        );
    }
}

#[test]
fn a_long_chain_of_values_is_worked_out_and_one_that_doubles_is_stopped() {
    let chain = |count: usize, step: &str| -> String {
        let link = |n: usize| {
            format!("v{n} = {{ expression = \"{}\" }}\n", step.replace('v', &format!("v{}", n + 1)))
        };
        (0..count).map(link).collect::<String>() + &format!("v{count} = {{ expression = '1' }}")
    };
    assert_eq!(shown(&with_values("rows = ['{v0}']", &chain(3000, "v + 1"))), "3001");
    for step in ["v ~ 'a' ~ v", "[v, v]"] {
        assert_eq!(shown(&with_values("rows = ['{v0}']", &chain(40, step))), "--");
    }
}

#[test]
fn the_list_says_what_each_value_is_and_touches_no_display() {
    let lcd = with_values("when = ['gone > 1', 'j.n > 1']\nrows = ['x']", "");
    let phrases = [
        "j['a b']['c|d}']: x y",
        "j.list[1]: 10",
        "gone: -- (cannot read gone",
        "\nhostname: ",
        "page 1: its `when` holds",
        "`gone > 1`: --",
    ];
    assert_mentions(&lcd.run("status --list"), &phrases);
    assert!(!lcd.path("state").exists());
}

#[test]
fn a_large_document_is_ordinary_and_one_past_a_limit_is_refused() {
    let list = |item: &str, count: usize| format!("[{}]", vec![item; count].join(","));
    for (document, wanted, reason) in [
        (list("7", 524_000), "7", ""),
        (list("7", 700_000), "--", "items"),
        (list("\"0123456789\"", 400_000), "--", "4 MiB"),
        ("[".repeat(200), "--", "deep"),
        ("<html>".to_owned(), "--", "JSON"),
    ] {
        let lcd = with_values("rows = ['{j[0]}']", "");
        lcd.write("j", document);
        assert_mentions(&lcd.stderr(&["status", "--once"], 0), &[reason]);
        assert_eq!(lcd.glass(), [wanted]);
    }
}
