//! Imports between the folders of `src/` point down the architecture's table.

use crate::support::*;

#[test]
fn imports_point_down_the_architectures_table() {
    let page = std::fs::read_to_string(repository("docs/architecture.md")).unwrap();
    let table = page.split("## Folders").nth(1).unwrap().split("\n## ").next().unwrap();
    let layers: Vec<&str> =
        table.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next()).collect();
    assert!(layers.len() >= 9);
    for (index, layer) in layers.iter().enumerate() {
        let files =
            glob::glob(&repository(&format!("src/{layer}/**/*.rs")).to_string_lossy()).unwrap().flatten();
        for file in files.filter(|file| !file.ends_with("tests.rs")) {
            let text = std::fs::read_to_string(&file).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            for path in code.split("crate::").skip(1) {
                let group = path.strip_prefix('{').and_then(|group| group.split(';').next());
                let is_word_part = |c: char| c.is_alphanumeric() || c == '_';
                let mut names = group.unwrap_or(path).split(|c| !is_word_part(c)).take(if group.is_some() {
                    99
                } else {
                    1
                });
                assert_eq!(names.find(|name| layers[..index].contains(name)), None, "in {}", file.display());
            }
        }
    }
}
