//! A page for each item of a list, and fields that count the time.

use std::time::SystemTime;

use crate::support::*;

fn with_pages(pages: &str) -> Lcd {
    let values = "[status.values]\nj = { command = 'echo >>fetches; cat j', parse = 'json', every = '20ms' }\ncount = { expression = '99' }";
    Lcd::sized(
        16,
        1,
        &format!("[status]\ninterval = '20ms'\ndwell = '30ms'\nscroll = '10ms'\n{pages}\n{values}"),
    )
}

#[test]
fn each_item_has_its_turn_and_scrolls_to_its_end() {
    let buses = "[[status.page]]\neach = \"(j|sort(attribute='due'))[:2]\"\nrows = ['{index}/{count} {item.to|width=8|scroll}']";
    let lcd = with_pages(&format!("{buses}\n[[status.page]]\nrows = ['own {{count}}']"));
    lcd.write(
        "j",
        r#"[{"due": 9, "to": "Zoo"}, {"due": 20, "to": "Late"}, {"due": 1, "to": "Central Station"}]"#,
    );
    lcd.run("status --once");
    assert_eq!(lcd.glass(), ["1/2 Central"]);
    assert_mentions(&lcd.run("status --list"), &["page 1: 2 items\npage 2: always applies"]);
    let _status = lcd.record(&["status"]);
    lcd.await_top_rows(&["1/2 Central", "1/2  Station", "2/2 Zoo", "own 99", "1/2 Central"]);
    assert!(!lcd.top_rows().iter().any(|row| row.contains("Late") || row.contains("--")));
}

#[test]
fn a_list_is_fetched_only_while_its_pages_condition_holds() {
    let lcd = with_pages(
        "[[status.page]]\nwhen = 'count < 5'\neach = 'j'\nrows = ['{item}']\n[[status.page]]\nrows = ['other']",
    );
    lcd.write("j", "[1]");
    lcd.run("status --once");
    assert_eq!((lcd.glass(), lcd.path("fetches").exists()), (vec!["other".to_owned()], false));
    assert_mentions(&lcd.run("status --list"), &["page 1: 1 item, and its `when` does not hold"]);
}

#[test]
fn a_list_that_is_none_gives_no_page_and_says_why() {
    for (document, logged) in
        [("[]", ""), ("{\"a\": 1}", "`|items`"), ("7", "needs a list"), ("oops", "JSON")]
    {
        let lcd =
            with_pages("[[status.page]]\neach = 'j'\nrows = ['{item}']\n[[status.page]]\nrows = ['other']");
        lcd.write("j", document);
        assert_mentions(&lcd.stderr(&["status", "--once"], 0), &[logged]);
        assert_eq!(lcd.glass(), ["other"]);
        assert_mentions(&lcd.run("status --list"), &["page 1: 0 items", logged]);
    }
}

#[test]
fn an_item_is_only_for_the_fields_of_its_page() {
    for (keys, cure) in [
        ("each = 'j'\nwhen = 'item.due < 5'\nrows = ['x']", "`selectattr` in `each`"),
        ("each = 'j'\nrows = ['x']\n[[status.page]]\nrows = ['{index}']", "a page with `each`"),
        ("each = 'j'\nrows = ['{item.price|round(2)}']", "{item.price|decimals=2}"),
        ("each = 'j'\nrows = ['{item|upper}']", "expression = \"item|upper\""),
        ("each = 'j'\nrows = ['{count + 1}']", "change the list in `each`"),
    ] {
        assert_mentions(
            &with_pages(&format!("[[status.page]]\n{keys}")).stderr(&["config", "check"], 2),
            &[cure],
        );
    }
}

#[test]
fn since_and_until_keep_ticking_with_no_new_reading() {
    let pages = "[[status.page]]\nrows = ['{j[0]|since} {j[1]|until} {j[2]|since}']";
    let lcd = Lcd::sized(
        20,
        1,
        &format!("[status]\ninterval = '1h'\n{pages}\n[status.values]\nj = {{ file = 'j', parse = 'json' }}"),
    );
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs();
    lcd.write("j", format!("[{now}, {}, \"soon\"]", now + 600));
    let _status = lcd.record(&["status"]);
    eventually("it has ticked twice", || lcd.top_rows().len() >= 3);
    let rows = lcd.top_rows();
    let clock = |seconds: u64| format!("{}:{:02}", seconds / 60, seconds % 60);
    let is_right =
        |row: &String| (0..99).any(|past| *row == format!("{} {} --", clock(past), clock(600 - past)));
    assert!(rows.iter().filter(|row| *row != "-- -- --").all(is_right), "{rows:?}");
}

#[test]
fn a_value_computes_with_the_item_unless_the_user_has_one_of_that_name() {
    let values =
        "[status.values]\nminutes.expression = 'item // 60'\nlabel.expression = \"index ~ ':' ~ minutes\"\n";
    let page = "[[status.page]]\neach = '[180, 600]'\nrows = ['{label} {item}']\n";
    for (own, glass) in [("", "1:3 180"), ("item.expression = '120'", "1:2 180")] {
        let lcd = Lcd::sized(16, 1, &format!("{page}{values}{own}"));
        lcd.run("status --once");
        assert_eq!(lcd.glass(), [glass]);
    }
    for keys in
        ["rows = ['{label}']", "each = '[1]'\nwhen = 'label'\nrows = ['x']", "each = '[label]'\nrows = ['x']"]
    {
        let lcd = Lcd::sized(16, 1, &format!("[[status.page]]\n{keys}\n{values}"));
        assert_mentions(&lcd.stderr(&["config", "check"], 2), &["`label` is computed from an item"]);
    }
}
