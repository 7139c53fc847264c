//! The rules of style that a program can check.

use std::collections::HashMap;

use crate::support::*;

/// Each source file's path and its text, without its unit tests.
fn sources() -> Vec<(String, String)> {
    let paths = glob::glob(&repository("src/**/*.rs").to_string_lossy()).unwrap().flatten();
    let read = |path: std::path::PathBuf| {
        let text = std::fs::read_to_string(&path).unwrap();
        (path.display().to_string(), text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned())
    };
    let sources: Vec<_> = paths.filter(|path| !path.ends_with("tests.rs")).map(read).collect();
    assert!(sources.len() > 100);
    sources
}

#[test]
fn every_file_and_every_public_item_has_a_comment() {
    let mut bare = Vec::new();
    for (path, text) in sources() {
        assert!(text.starts_with("//! "), "{path}");
        let mut has_a_comment = false;
        let mut is_in_an_attribute = false;
        for line in text.lines().map(str::trim) {
            let kind = line
                .strip_prefix("pub ")
                .or(line.strip_prefix("pub(super) "))
                .and_then(|rest| rest.split(' ').next());
            if kind.is_some_and(|kind| {
                ["fn", "struct", "enum", "trait", "type", "const", "static"].contains(&kind)
            }) && !has_a_comment
            {
                bare.push(format!("{path}: {line}"));
            }
            is_in_an_attribute |= line.starts_with("#[");
            has_a_comment = line.starts_with("///") || has_a_comment && is_in_an_attribute;
            is_in_an_attribute &= !line.ends_with(")]") && !line.ends_with("skip]");
        }
    }
    assert_eq!(bare, [""; 0]);
}

#[test]
fn no_two_types_share_a_name() {
    let mut homes = HashMap::new();
    for (path, text) in sources() {
        for line in text.lines() {
            let line = line.strip_prefix("pub ").or(line.strip_prefix("pub(super) ")).unwrap_or(line);
            let Some(rest) =
                ["struct ", "enum ", "trait ", "type "].iter().find_map(|kind| line.strip_prefix(kind))
            else {
                continue;
            };
            let name: String = rest.chars().take_while(char::is_ascii_alphanumeric).collect();
            assert_eq!(homes.insert(name.clone(), path.clone()), None, "`{name}` is also in {path}");
        }
    }
}
