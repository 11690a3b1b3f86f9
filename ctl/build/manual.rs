//! Turns each page in `docs` into a module of `ctl::manual`, so that `cargo doc` shows the manual.
//!
//! The pages link to each other as files, which a repository's viewer can follow. Here those links
//! become paths that rustdoc can follow.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

pub fn write_modules() -> io::Result<()> {
    // In a package `docs` is a folder. In a checkout it is a link, which Windows may not have made.
    let folder = Path::new(if Path::new("docs").is_dir() {
        "docs"
    } else {
        "../docs"
    });
    let mut modules = String::new();
    if folder.is_dir() {
        println!("cargo::rerun-if-changed={}", folder.display());
        for entry in fs::read_dir(folder)? {
            let file = entry?.file_name();
            if let Some(name) = file.to_str().and_then(|file| file.strip_suffix(".md")) {
                let page = relink(&fs::read_to_string(folder.join(&file))?, folder)?;
                modules += &format!("#[doc = {page:?}]\npub mod {name} {{}}\n");
            }
        }
    }
    let output = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    fs::write(output.join("manual.rs"), modules)
}

fn relink(mut page: &str, folder: &Path) -> io::Result<String> {
    let mut done = String::new();
    while let Some((before, rest)) = page.split_once("](") {
        done += before;
        let target = rest.split_once(')').map_or("", |(target, _)| target);
        let (file, section) = target.split_at(target.find('#').unwrap_or(target.len()));
        let label = done.rfind('[').unwrap_or(done.len());
        page = &rest[target.len()..];
        if file.starts_with("../") {
            // The rest of the repository is not in the documentation, so only the words stay.
            done.remove(label);
            page = &page[1..];
        } else if file.ends_with(".svg") {
            done.truncate(label - "!".len());
            done += &format!(
                "<div>{}</div>",
                fs::read_to_string(folder.join(file))?.trim()
            );
            page = &page[1..];
        } else if let Some(name) = file.strip_suffix(".md").filter(|name| !name.contains('/')) {
            done += &format!("](crate::manual::{name}{section}");
        } else {
            done += &format!("]({target}");
        }
    }
    Ok(done + page)
}
