//! Random stacks of frames, discarded both with the walk and without it.

use std::cell::{Cell, RefCell};
use std::ffi::{c_int, c_void};
use std::hint::black_box;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use crate::{Cont, abort, grow, multi, on_stack, reset, scope, shift};

thread_local! {
    static IS_ENABLED: Cell<bool> = const { Cell::new(true) };
    static SKIPS: Cell<usize> = const { Cell::new(0) };
    static EVENTS: RefCell<Vec<(Frame, usize)>> = const { RefCell::new(Vec::new()) };
}

pub(super) fn is_enabled() -> bool {
    IS_ENABLED.get()
}

pub(super) fn note_skip() {
    SKIPS.set(SKIPS.get() + 1);
}

#[derive(Clone, Copy, PartialEq, Debug)]
enum Frame {
    Plain,
    Inlined,
    Large,
    Aligned,
    Recursive,
    DroppedBefore,
    Owner,
    InlinedOwner,
    MaybeOwner,
    Catch,
    Reset,
    MultiReset,
    Generator,
    Grow,
    OnStack,
    Foreign,
    Compiled,
}

use Frame::*;

const BARE: &[Frame] = &[Plain, Inlined, Large, Aligned, Recursive, DroppedBefore];
const OTHERS: &[Frame] = &[
    Owner,
    InlinedOwner,
    MaybeOwner,
    Catch,
    Reset,
    MultiReset,
    Generator,
    Grow,
    OnStack,
    Foreign,
    Compiled,
];

struct Noisy(Frame, usize);

impl Drop for Noisy {
    fn drop(&mut self) {
        EVENTS.with_borrow_mut(|events| events.push((self.0, self.1)));
    }
}

type Leaf<'a> = &'a dyn Fn();

#[inline(never)]
fn descend(frames: &[Frame], leaf: Leaf) {
    let Some((&frame, rest)) = frames.split_first() else {
        return leaf();
    };
    let next = || descend(rest, leaf);
    let noisy = || Noisy(frame, rest.len());
    match frame {
        Plain => apart(&next),
        Inlined => next(),
        Large => apart(&|| holding([0_u8; 9000], &next)),
        Aligned => apart(&|| holding(CacheLine(0), &next)),
        Recursive => recurse(rest.len() * 7, &next),
        DroppedBefore => apart(&|| {
            drop(noisy());
            next();
        }),
        Owner => apart(&|| {
            let _owner = noisy();
            next();
        }),
        InlinedOwner => {
            let _owner = noisy();
            next();
        }
        MaybeOwner => apart(&|| {
            let _owner = rest.len().is_multiple_of(2).then(noisy);
            next();
        }),
        Catch => {
            let payload = catch_unwind(AssertUnwindSafe(next)).unwrap_err();
            drop(noisy());
            resume_unwind(payload);
        }
        Reset => reset(|_| next()),
        MultiReset => multi::reset(|_| next()),
        Generator => scope(|s| s.generator(|_| next()).for_each(|()| ())),
        Grow => grow(next),
        OnStack => on_stack(0, next),
        Foreign => through_libc(&next),
        Compiled => through_a_library(&next, &|| drop(noisy())),
    }
    black_box(frames);
}

#[inline(never)]
fn apart(f: Leaf) {
    black_box(f)();
    black_box(f);
}

#[derive(Clone, Copy)]
#[repr(align(64))]
struct CacheLine(#[expect(dead_code)] u8);

#[inline(always)]
fn holding<T: Copy>(value: T, next: Leaf) {
    black_box(&value);
    next();
    black_box(&value);
}

#[inline(never)]
fn recurse(depth: usize, next: Leaf) {
    match depth {
        0 => next(),
        _ => recurse(depth - 1, next),
    }
    black_box(depth);
}

fn through_libc(next: Leaf) {
    type Compare = extern "C-unwind" fn(&Leaf, *const c_void) -> c_int;
    #[expect(improper_ctypes, reason = "libc only passes the key on")]
    unsafe extern "C-unwind" {
        fn lfind(key: &Leaf, base: &u8, count: &usize, size: usize, f: Compare) -> *mut c_void;
    }
    extern "C-unwind" fn call(next: &Leaf, _: *const c_void) -> c_int {
        next();
        0
    }
    // SAFETY: the array has one element of one byte, and `call` takes the key.
    unsafe { lfind(&next, &0, &1, 1, call) };
}

/// Calls `next` from a library built at run time, in a frame whose destructor calls `on_drop`.
fn through_a_library(next: Leaf, on_drop: Leaf) {
    type Entry = extern "C-unwind" fn(extern "C-unwind" fn(&Leaf), &Leaf, &Leaf);
    const SOURCE: &str = r#"
        type Call = extern "C-unwind" fn(usize);
        struct Guard(Call, usize);
        impl Drop for Guard { fn drop(&mut self) { self.0(self.1) } }
        #[no_mangle]
        extern "C-unwind" fn entry(call: Call, next: usize, on_drop: usize) {
            let _guard = Guard(call, on_drop);
            call(next);
        }"#;
    static ENTRY: std::sync::LazyLock<Entry> = std::sync::LazyLock::new(|| {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("guest.rs"), SOURCE).unwrap();
        let mut rustc = std::process::Command::new("rustc");
        rustc.args(["-O", "--crate-type=cdylib", "--out-dir"]);
        rustc.arg(folder.path()).arg(folder.path().join("guest.rs"));
        assert!(rustc.status().unwrap().success());
        let path = format!("{}/libguest.so\0", folder.path().display());
        // SAFETY: the library is the one above, and its entry has that type.
        unsafe {
            let library = libc::dlopen(path.as_ptr().cast(), libc::RTLD_NOW);
            assert!(!library.is_null());
            std::mem::transmute::<*mut c_void, Entry>(libc::dlsym(library, c"entry".as_ptr()))
        }
    });
    extern "C-unwind" fn call(f: &Leaf) {
        f();
    }
    ENTRY(call, &next, &on_drop);
}

/// Each way to discard a stack of `frames`.
const DISCARDS: [fn(&[Frame]); 5] = [
    |frames| reset(|p| descend(frames, &|| abort(p, ()))),
    |frames| reset(|p| descend(frames, &|| shift(p, |k: Cont<(), ()>| drop(k)))),
    |frames| {
        scope(|s| {
            s.generator(|out| descend(frames, &|| out.yield_(())))
                .next()
                .unwrap()
        })
    },
    |frames| multi::reset(|p| descend(frames, &|| multi::abort(p, ()))),
    |frames| multi::reset(|p| descend(frames, &|| multi::shift0(p, drop))),
];

/// The events of a discard, and whether it skipped its frames.
fn observe(is_enabled: bool, discard: impl FnOnce()) -> (Vec<(Frame, usize)>, bool) {
    super::note_unwound();
    IS_ENABLED.set(is_enabled);
    SKIPS.set(0);
    discard();
    (EVENTS.take(), SKIPS.get() > 0)
}

fn random_frames(random: &mut fastrand::Rng) -> Vec<Frame> {
    let others = random.choice([0.0, 0.1, 0.5]).unwrap();
    (0..random.usize(..10))
        .map(|_| {
            let kinds = if random.f32() < others { OTHERS } else { BARE };
            *random.choice(kinds).unwrap()
        })
        .collect()
}

#[test]
fn skipping_and_unwinding_drop_the_same() {
    let mut random = fastrand::Rng::with_seed(0x5C1F);
    let mut skipped = 0;
    for _ in 0..3000 {
        let (frames, discard) = (random_frames(&mut random), random.choice(DISCARDS).unwrap());
        let (events, has_skipped) = observe(true, || discard(&frames));
        assert_eq!(
            observe(false, || discard(&frames)),
            (events.clone(), false),
            "{frames:?}"
        );
        let owners = |frame: &&Frame| matches!(frame, Owner | InlinedOwner | Catch | Compiled);
        let dropped = events.iter().map(|(frame, _)| frame).filter(owners);
        assert!(dropped.eq(frames.iter().rev().filter(owners)), "{frames:?}");
        skipped += usize::from(has_skipped);
    }
    // Unoptimised, the generic frames at a fiber's root have idle landing pads, and none is skipped.
    assert!(
        cfg!(debug_assertions) || (1000..2500).contains(&skipped),
        "{skipped} skipped"
    );
}

#[test]
fn the_walk_passes_bare_frames_and_none_that_unwinding_would_run() {
    let mut random = fastrand::Rng::with_seed(0xF4A3);
    let (mut bare, mut with_events) = (0, 0);
    for _ in 0..3000 {
        let frames = random_frames(&mut random);
        let (root, is_clear) = (Cell::new(0), Cell::new(false));
        let leaf = || {
            // SAFETY: `root` is set by a frame of a fiber, whose stack is larger than this.
            is_clear.set(unsafe { super::is_clear_to(root.get(), root.get() - (512 << 10)) });
            EVENTS.with_borrow_mut(Vec::clear);
            resume_unwind(Box::new(()));
        };
        let start = || {
            root.set(crate::raw::stack::pointer());
            descend(&frames, &leaf);
            root.set(0);
        };
        let run = || drop(catch_unwind(AssertUnwindSafe(|| apart(&start))));
        let (events, _) = observe(true, || on_stack(0, run));
        if frames.iter().all(|frame| BARE.contains(frame)) {
            assert!(is_clear.get(), "{frames:?}");
            bare += 1;
        } else if !events.is_empty() {
            assert!(!is_clear.get(), "{frames:?}");
            with_events += 1;
        }
    }
    assert!(bare > 500 && with_events > 500, "{bare} and {with_events}");
}
