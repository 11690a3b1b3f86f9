//! `ctl` in a shared library, which a host loads and closes.

use std::process::Command;

use crate::{Ending, build};

const PLUGIN: &str = r#"
fn overflow(depth: u64) -> u64 {
    match std::hint::black_box([depth; 100]) {
        [u64::MAX, ..] => 0,
        frame => overflow(depth + 1) + std::hint::black_box(frame)[1],
    }
}

#[unsafe(no_mangle)]
extern "C" fn work(overflows: bool) -> u64 {
    ctl::reset(|_| if overflows { overflow(0) } else { 1 })
}
"#;

/// It counts its calls of `malloc`, which a thread's first use of a plugin's thread-local makes.
const HOST: &str = r#"
use std::ffi::{CString, c_void};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::{mem, ptr, thread};

static MALLOCS: AtomicUsize = AtomicUsize::new(0);

#[unsafe(no_mangle)]
extern "C" fn malloc(size: usize) -> *mut c_void {
    unsafe extern "C" { safe fn __libc_malloc(size: usize) -> *mut c_void; }
    MALLOCS.fetch_add(1, Relaxed);
    __libc_malloc(size)
}

unsafe extern "C" fn page_in(_: i32, info: *mut libc::siginfo_t, _: *mut c_void) {
    unsafe { libc::mprotect((*info).si_addr(), 1, libc::PROT_READ | libc::PROT_WRITE) };
}

fn fault() {
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
    unsafe { libc::mmap(ptr::null_mut(), 1, libc::PROT_NONE, flags, -1, 0).cast::<u8>().write_volatile(1) }
}

fn main() {
    let path = std::env::current_exe().unwrap().with_file_name("libplugin.so");
    let path = CString::new(path.to_str().unwrap()).unwrap();
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        (action.sa_sigaction, action.sa_flags) = (page_in as *const () as usize, libc::SA_SIGINFO | libc::SA_ONSTACK);
        libc::sigaction(libc::SIGSEGV, &action, ptr::null_mut());
        let plugin = libc::dlopen(path.as_ptr(), libc::RTLD_NOW);
        let work: extern "C" fn(bool) -> u64 = mem::transmute(libc::dlsym(plugin, c"work".as_ptr()));
        let before = MALLOCS.load(Relaxed);
        assert_eq!(thread::spawn(move || work(false)).join().unwrap(), 1);
        assert!(MALLOCS.load(Relaxed) > before);
        match std::env::args().nth(1).unwrap().as_str() {
            "bystander" => {
                let before = MALLOCS.load(Relaxed);
                fault();
                assert_eq!(MALLOCS.load(Relaxed), before);
            }
            "closed" => {
                libc::dlclose(plugin);
                fault();
            }
            _ => _ = work(true),
        }
    }
}
"#;

#[test]
#[cfg_attr(emulator = "qemu", ignore = "cargo cannot run under qemu")]
fn the_handler_works_in_a_plugin_allocates_nothing_and_survives_dlclose() {
    let settings = r#"
        lib.crate-type = ["cdylib"]
        dependencies.libc = "0.2"
    "#;
    let files = [("lib.rs", PLUGIN), ("bin/host.rs", HOST)];
    let folder = build("plugin", "overflow-message", settings, &files, &["build"]);
    let run = |case| {
        Ending::of(
            Command::new(folder.join("host"))
                .arg(case)
                .output()
                .unwrap(),
        )
    };
    run("bystander").is_quiet_success();
    run("closed").is_quiet_success();
    run("overflow").is_signal(libc::SIGABRT, &["overflowed its stack"]);
}
