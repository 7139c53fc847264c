//! The source keeps to the architecture: its imports point down the table of folders, and no two types share a name.

use std::collections::BTreeMap;

use crate::support::*;

/// The path and the text of each file in `src/FOLDER`, without its tests.
fn sources(folder: &str) -> Vec<(String, String)> {
    let files =
        glob::glob(&repository(&format!("src/{folder}/**/*.rs")).to_string_lossy()).unwrap().flatten();
    let code = |path: String| {
        let text = std::fs::read_to_string(&path).unwrap();
        (path, text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned())
    };
    let paths = files.map(|file| file.display().to_string());
    paths.filter(|path| !path.ends_with("tests.rs")).map(code).collect()
}

#[test]
fn imports_point_down_the_architectures_table() {
    let page = std::fs::read_to_string(repository("docs/architecture.md")).unwrap();
    let table = page.split("## Folders").nth(1).unwrap().split("\n## ").next().unwrap();
    let layers: Vec<&str> =
        table.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next()).collect();
    assert!(layers.len() >= 9);
    for entry in std::fs::read_dir(repository("src")).unwrap().flatten().filter(|entry| entry.path().is_dir())
    {
        assert!(layers.contains(&entry.file_name().to_str().unwrap()), "the table lacks {entry:?}");
    }
    for (index, layer) in layers.iter().enumerate() {
        assert!(!sources(layer).is_empty(), "there is no folder {layer}");
        for (file, code) in sources(layer) {
            assert!(*layer == "cli" || !code.contains("clap::"), "{file} uses clap");
            for path in code.split("crate::").skip(1) {
                let group = path.strip_prefix('{').and_then(|group| group.split(';').next());
                let count = if group.is_some() { usize::MAX } else { 1 };
                let mut names = group.unwrap_or(path).split(is_between_names).take(count);
                assert_eq!(names.find(|name| layers[..index].contains(name)), None, "in {file}");
            }
        }
    }
}

#[test]
fn no_two_types_have_the_same_name() {
    let mut homes = BTreeMap::new();
    for (file, code) in sources("").into_iter().filter(|(file, _)| !file.contains("/timelines/")) {
        for line in code.lines().filter(|line| !line.starts_with([' ', '/'])) {
            let mut words = line.split(is_between_names);
            if words.any(|word| ["struct", "enum", "trait", "type"].contains(&word)) {
                let name = words.next().unwrap().to_owned();
                assert_eq!(homes.insert(name.clone(), file.clone()), None, "`{name}` is also in {file}");
            }
        }
    }
    assert!(homes.contains_key("Screen"));
}

fn is_between_names(c: char) -> bool {
    !c.is_alphanumeric() && c != '_'
}
