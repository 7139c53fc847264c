//! Chooses how the binary is linked. Loading it is a large part of a short call; docs/performance.md has the figures.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let has = |variable: &str, part: &str| std::env::var(variable).is_ok_and(|value| value.contains(part));
    // A static build loads no library, and has its own rules for addresses.
    if !has("CARGO_CFG_TARGET_ENV", "gnu") || has("CARGO_CFG_TARGET_FEATURE", "crt-static") {
        return;
    }
    // GCC's unwinder is linked in, which leaves one shared library fewer to load.
    println!("cargo::rustc-link-lib=static:+whole-archive,-bundle=gcc_eh");
    // The binary has a fixed address, so that no call has to copy and relocate its tables. The kernel still
    // randomises the stack, the heap and the libraries.
    println!("cargo::rerun-if-env-changed=LCDCTL_BUILD_PIE");
    if !has("LCDCTL_BUILD_PIE", "1") {
        println!("cargo::rustc-link-arg-bins=-no-pie");
    }
}
