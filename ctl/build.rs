//! Decides whether the target is supported, prepares the manual for `cargo doc`, and records which
//! compiler builds this crate, since `Code::compile` must use the same one.

#[path = "build/manual.rs"]
mod manual;

use std::env;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(supported)");
    if is_supported() {
        println!("cargo::rustc-cfg=supported");
    }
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

/// Whether the target is Unix or Windows, and corosensei can switch stacks there. `Cargo.toml` has
/// the same list.
fn is_supported() -> bool {
    let cfg = |name: &str| env::var(format!("CARGO_CFG_{name}"));
    let is = |name: &str, value: &str| cfg(name).is_ok_and(|it| it == value);
    let is_windows = cfg("WINDOWS").is_ok();
    let is_unix = cfg("UNIX").is_ok() && !is("TARGET_OS", "cygwin");
    let is_elf = is_unix && !is("TARGET_VENDOR", "apple");
    match cfg("TARGET_ARCH").as_deref() {
        Ok("x86_64") => is_unix || is_windows,
        Ok("x86") => is_elf || is_windows,
        Ok("aarch64") => is_unix,
        Ok("arm" | "riscv32" | "riscv64" | "loongarch64") => is_elf,
        Ok("powerpc64") => is_elf && is("TARGET_ABI", "elfv2"),
        _ => false,
    }
}
