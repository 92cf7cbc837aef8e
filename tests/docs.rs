//! Every block of the README and the manual is run, or says which outside tool it needs.
#![cfg(all(feature = "cli", unix))]

use std::{fs, path::Path, process::Command};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
/// The project's checks run these two: the first as the example's own test.
const FIRST_SCREEN: &str = "cargo run --release --example hamiltonian\ncargo test --all-features\n";

/// Each page's name from the root, and its text.
fn pages() -> Vec<(String, String)> {
    let files = fs::read_dir(Path::new(ROOT).join("docs")).unwrap().map(|file| file.unwrap().file_name());
    let names = files.map(|name| format!("docs/{}", name.to_str().unwrap())).filter(|name| name.ends_with(".md"));
    let read = |name: String| (name.clone(), fs::read_to_string(Path::new(ROOT).join(name)).unwrap());
    names.chain(["README.md".to_owned()]).map(read).collect()
}

/// Each fenced block's language and content.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
}

/// `...` stands for any lines.
fn matches(expected: &[&str], found: &[&str]) -> bool {
    match expected {
        [] => found.is_empty(),
        ["...", rest @ ..] => (0..=found.len()).any(|skipped| matches(rest, &found[skipped..])),
        [line, rest @ ..] => found.first().map(|l| l.trim_end()) == Some(line) && matches(rest, &found[1..]),
    }
}

#[test]
fn commands_print_what_the_manual_shows() {
    let binaries = Path::new(env!("CARGO_BIN_EXE_modsys")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let mut commands = 0;
    for (name, page) in pages() {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("manual").join(&name);
        let _ = fs::remove_dir_all(&folder);
        fs::create_dir_all(&folder).unwrap();
        std::os::unix::fs::symlink(Path::new(ROOT).join("examples"), folder.join("examples")).unwrap();
        for (_, block) in blocks(&page).filter(|&(language, _)| language == "console") {
            for step in format!("\n{block}").split("\n$ ").skip(1) {
                let lines: Vec<&str> = step.lines().collect();
                let done = Command::new("sh").args(["-c", lines[0]]).current_dir(&folder).env("PATH", &path).output();
                let done = done.unwrap();
                let (out, errors) = (String::from_utf8(done.stdout).unwrap(), String::from_utf8(done.stderr).unwrap());
                let is_right = errors.is_empty() && matches(&lines[1..], &out.lines().collect::<Vec<_>>());
                assert!(is_right, "{name}: `{}` printed\n{out}{errors}", lines[0]);
                commands += 1;
            }
        }
    }
    assert!(commands > 0);
}

#[test]
fn no_block_escapes_the_tests() {
    let doctested = fs::read_to_string(Path::new(ROOT).join("src/manual.rs")).unwrap();
    for (name, page) in pages() {
        for (language, block) in blocks(&page) {
            let is_covered = match language {
                "rust" => doctested.contains(&format!("\"{name}\"")),
                "sh" => block.starts_with("# Needs ") || block == FIRST_SCREEN,
                other => ["console", "text", "toml"].contains(&other),
            };
            assert!(is_covered, "{name} has a `{language}` block that nothing runs:\n{block}");
        }
    }
}

#[test]
fn links_lead_to_files_and_the_readme_lists_every_page() {
    let pages = pages();
    for (name, page) in &pages {
        let prose: String = page.split("```").step_by(2).flat_map(|text| text.split('`').step_by(2)).collect();
        for target in prose.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap()) {
            let file = Path::new(ROOT).join(name).parent().unwrap().join(target);
            assert!(target.starts_with("https:") || file.exists(), "{name} links to {target}");
        }
        assert!(name == "README.md" || pages.last().unwrap().1.contains(name), "the README does not list {name}");
    }
}
