//! `packaging/install`, into a folder. tests/kernel boots what it installs.

use crate::support::*;

fn files_after(lcd: &Lcd, prefix: &str, arguments: &[&str]) -> Vec<String> {
    let mut install = lcd.program(repository("packaging/install"));
    install.args(arguments).env("DESTDIR", "root").env("PREFIX", prefix).env("BINARY", binary());
    assert!(install.collected().status.success());
    let found = lcd.program("find").args(["root", "-type", "f"]).collected().stdout;
    String::from_utf8(found).unwrap().lines().map(str::to_owned).collect()
}

#[test]
fn the_units_and_the_hook_lie_where_systemd_looks_and_name_the_binary() {
    for (prefix, lib) in [("/usr", "usr/lib"), ("/usr/local", "usr/local/lib"), ("/opt/lcd", "usr/local/lib")]
    {
        let lcd = Lcd::unconfigured();
        let files = files_after(&lcd, prefix, &[]);
        for file in
            ["bin/lcdctl", "share/man/man5/lcdctl.toml.5.gz", "share/doc/lcdctl/examples/pages/ups.toml"]
        {
            assert!(files.contains(&format!("root{prefix}/{file}")), "{file} is not in {files:?}");
        }
        for file in [
            format!("{lib}/systemd/system/lcdctl-status.service"),
            format!("{lib}/systemd/system/lcdctl-panel.service"),
            format!("{lib}/systemd/system/lcdctl-announce-boot.service"),
            "usr/lib/systemd/system-shutdown/lcdctl".to_owned(),
        ] {
            assert_mentions(&lcd.text_of(&format!("root/{file}")), &[&format!("{prefix}/bin/lcdctl ")]);
        }
        assert!(files.iter().any(|file| file.ends_with("-packages/lcdctl.py")));
        let status = lcd.text_of(&format!("root/{lib}/systemd/system/lcdctl-status.service"));
        assert_mentions(&status, &[&format!("\nExecReload={prefix}/bin/lcdctl config check\n")]);
        let preset = lcd.text_of(&format!("root/{lib}/systemd/system-preset/80-lcdctl.preset"));
        assert_mentions(&preset, &["\ndisable lcdctl-*\n"]);
        assert_eq!(files_after(&lcd, prefix, &["--uninstall"]), [""; 0]);
    }
}

#[test]
fn only_the_units_that_run_users_commands_are_loosened() {
    for unit in glob::glob(&repository("systemd/*.service").to_string_lossy()).unwrap().flatten() {
        let text = std::fs::read_to_string(&unit).unwrap();
        if text.contains("lcdctl status") {
            assert_mentions(&text, &["\nCapabilityBoundingSet=CAP_NET_RAW\n", "NoNewPrivileges=yes"]);
        } else if text.contains(" panel\n") {
            assert_mentions(&text, &["--config /etc/lcdctl/config.toml", "\nKillMode=process\n"]);
        } else {
            assert_mentions(
                &text,
                &["\nCapabilityBoundingSet=\n", "ProtectProc=invisible", "PrivateNetwork=yes"],
            );
        }
    }
}

#[test]
fn a_further_displays_units_differ_from_the_main_ones_only_in_their_file() {
    for name in ["status", "hold"] {
        let read = |end| std::fs::read_to_string(repository(&format!("systemd/lcdctl-{name}{end}"))).unwrap();
        let template = read("@.service");
        let (before, after) = template.split_once("Environment=LCDCTL_CONFIG=/etc/lcdctl/%i.toml\n").unwrap();
        let plain = format!("{before}{after}").replace("@%i", "").replace(" %i", "");
        assert_eq!(plain.split_once("\n\n").unwrap().1, read(".service"));
    }
}

#[test]
fn the_python_package_has_the_commands_version() {
    let project = std::fs::read_to_string(repository("python/pyproject.toml")).unwrap();
    assert_mentions(&project, &[concat!("\nversion = \"", env!("CARGO_PKG_VERSION"), "\"\n")]);
}

#[test]
fn services_are_refused_before_anything_is_sent() {
    let lcd = Lcd::unconfigured();
    assert_mentions(&lcd.stderr(&["setup", "--yes", "--services", "--out", "lcd.toml"], 2), &["--services"]);
    assert!(!lcd.path("state").exists() && !lcd.path("lcd.toml").exists());
}
