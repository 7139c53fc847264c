//! Links GCC's unwinder into the binary. As a shared library it would take a twentieth of a short call to load.

fn main() {
    let has = |variable: &str, part: &str| std::env::var(variable).is_ok_and(|value| value.contains(part));
    // A static build has it already.
    if has("CARGO_CFG_TARGET_ENV", "gnu") && !has("CARGO_CFG_TARGET_FEATURE", "crt-static") {
        println!("cargo::rustc-link-lib=static:+whole-archive,-bundle=gcc_eh");
    }
    println!("cargo::rerun-if-changed=build.rs");
}
