//! Records which compiler builds this crate, since `Code::compile` must use the same one, and
//! prepares the manual for `cargo doc`.

#[path = "build/manual.rs"]
mod manual;

use std::env;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    manual::write_modules().expect("the manual can be read");
    if env::var_os("CARGO_FEATURE_COMPILE").is_none() {
        return;
    }
    let rustc = env::var_os("RUSTC").expect("cargo sets RUSTC");
    let target = env::var("TARGET").expect("cargo sets TARGET");
    let output = Command::new(rustc).arg("--version").output();
    let version = output.expect("the compiler runs").stdout;
    let version = String::from_utf8_lossy(&version);
    println!("cargo::rustc-env=CTL_RUSTC_VERSION={}", version.trim());
    println!("cargo::rustc-env=CTL_TARGET={target}");
}
