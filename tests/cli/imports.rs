//! Imports point one way: down the architecture's table between modules, and in no circle between files.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::support::*;

/// A module's path below the crate, such as `bus::gpio`.
type Module = Vec<String>;
type Sources = BTreeMap<Module, String>;

/// Every file's code, without comments and tests.
fn sources(folder: &Path, module: &Module, found: &mut Sources) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        let inner = [module.clone(), vec![name.clone()]].concat();
        if path.is_dir() {
            sources(&path, &inner, found);
        } else if path.extension().is_some_and(|kind| kind == "rs")
            && !["main", "tests", "sweep"].contains(&name.as_str())
        {
            let text = std::fs::read_to_string(&path).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
            let code: Vec<&str> = code.filter(|line| !line.trim_start().starts_with("//")).collect();
            found.insert(if name == "mod" { module.clone() } else { inner }, code.join("\n"));
        }
    }
}

/// Each path in `code`, with braces multiplied out.
fn paths(code: &str) -> Vec<Module> {
    let (mut found, mut prefixes, mut path) = (Vec::new(), Vec::<Option<Module>>::new(), Module::new());
    let mut is_open = false;
    for part in code.replace("::", "§").split_inclusive(|c: char| !c.is_alphanumeric() && c != '_') {
        let word = part.trim_end_matches(|c: char| !c.is_alphanumeric() && c != '_');
        if !word.is_empty() {
            if !is_open {
                path = prefixes.last().cloned().flatten().unwrap_or_default();
            }
            path.push(word.to_owned());
        }
        match &part[word.len()..] {
            "§" => {}
            "{" => prefixes.push((is_open && word.is_empty()).then(|| path.clone())),
            end => {
                found.extend((!word.is_empty() && path.len() > 1).then(|| path.clone()));
                if end == "}" {
                    prefixes.pop();
                }
            }
        }
        is_open = part.ends_with('§');
    }
    found
}

/// The file that defines what `path` names in `from`, through any number of re-exports.
fn definer(sources: &Sources, from: &Module, path: &[String]) -> Option<Module> {
    let (first, rest) = path.split_first()?;
    let child = [from.clone(), vec![first.clone()]].concat();
    let next = match first.as_str() {
        "crate" => Vec::new(),
        "self" => from.clone(),
        "super" => from[..from.len() - 1].to_vec(),
        _ if sources.contains_key(&child) => child,
        _ => return None,
    };
    definer(sources, &next, rest).or_else(|| {
        let imports = sources
            .get(&next)?
            .split(';')
            .filter(|statement| statement.trim_start().trim_start_matches("pub ").starts_with("use "));
        let reexport = imports.flat_map(paths).find(|import| import.last() == rest.first());
        reexport.map_or(Some(next.clone()), |import| definer(sources, &next, &import))
    })
}

/// The files that each file uses. A re-export counts only if the file also uses the name itself.
fn imports(sources: &Sources) -> BTreeMap<Module, BTreeSet<Module>> {
    let of = |(module, code): (&Module, &String)| {
        let (passed_on, own): (Vec<&str>, Vec<&str>) =
            code.split(';').partition(|statement| statement.trim_start().starts_with("pub use "));
        let own = own.join(";");
        let words: BTreeSet<&str> = own
            .split(';')
            .filter(|statement| !statement.contains("mod "))
            .flat_map(|statement| statement.split(|c: char| !c.is_alphanumeric() && c != '_'))
            .collect();
        let used_too = passed_on
            .into_iter()
            .flat_map(paths)
            .filter(|path| words.contains(path.last().unwrap().as_str()));
        let files =
            paths(&own).into_iter().chain(used_too).filter_map(|path| definer(sources, module, &path));
        (module.clone(), files.filter(|file| file != module).collect())
    };
    sources.iter().map(of).collect()
}

/// The files that lie on a circle, or between two.
fn tangled(mut imports: BTreeMap<Module, BTreeSet<Module>>) -> Vec<String> {
    loop {
        let left = imports.clone();
        imports.retain(|file, used| {
            used.iter().any(|used| left.contains_key(used))
                && left.values().any(|others| others.contains(file))
        });
        if imports.len() == left.len() {
            return imports.keys().map(|file| file.join("::")).collect();
        }
    }
}

fn product() -> Sources {
    let mut found = Sources::new();
    sources(&repository("src"), &Module::new(), &mut found);
    found
}

#[test]
fn imports_point_down_the_architectures_table() {
    let page = std::fs::read_to_string(repository("docs/architecture.md")).unwrap();
    let table = page.split("## Modules").nth(1).unwrap().split("\n## ").next().unwrap();
    let order: Vec<&str> =
        table.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next()).collect();
    let rank = |file: &Module| {
        order
            .iter()
            .position(|listed| *listed == file[0])
            .unwrap_or_else(|| panic!("`{}` is not listed", file[0]))
    };
    for (file, used) in imports(&product()) {
        used.iter().for_each(|used| assert!(rank(used) >= rank(&file), "{file:?} imports {used:?}"));
    }
}

#[test]
fn no_files_import_each_other() {
    assert_eq!(tangled(imports(&product())), [""; 0]);

    let files = [
        ("a", "mod b;\nmod c;\nmod d;\npub use b::B;\npub use c::C;"),
        ("a b", "use super::{C, d};"),
        ("a c", "fn f() { crate::a::B::new() }"),
        ("a d", "use std::io;"),
    ];
    let circle = files.map(|(name, code)| (name.split(' ').map(str::to_owned).collect(), code.to_owned()));
    assert_eq!(tangled(imports(&circle.into())), ["a::b", "a::c"]);
}
