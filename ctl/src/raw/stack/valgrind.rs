//! Tells valgrind when a stack changes hands.
//!
//! valgrind forbids the memory that a stack pointer has climbed out of, and a stack's next fiber may
//! start down there. So under valgrind no stack is hot or warm, and each is declared afresh as it leaves
//! its slab. That also lets valgrind see any use of a stack that was given back.

use std::ops::Range;

const RUNNING_ON_VALGRIND: usize = 0x1001;
const MAKE_MEM_NOACCESS: usize = 0x4D43_0000;
const MAKE_MEM_UNDEFINED: usize = 0x4D43_0001;

pub(super) fn is_running() -> bool {
    request(RUNNING_ON_VALGRIND, 0..0) != 0
}

pub(super) fn note_taken(stack: Range<usize>) {
    request(MAKE_MEM_UNDEFINED, stack);
}

pub(super) fn note_given_back(stack: Range<usize>) {
    request(MAKE_MEM_NOACCESS, stack);
}

#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
fn request(code: usize, range: Range<usize>) -> usize {
    let arguments = [code, range.start, range.len(), 0, 0, 0];
    let mut answer: usize = 0;
    // SAFETY: the rotations add up to two whole turns. Only valgrind takes them for a request.
    unsafe {
        std::arch::asm!(
            "rol rdi, 3; rol rdi, 13; rol rdi, 61; rol rdi, 51; xchg rbx, rbx",
            in("rax") arguments.as_ptr(),
            inout("rdx") answer,
            options(nostack),
        );
    }
    answer
}

#[cfg(not(all(target_os = "linux", target_arch = "x86_64")))]
fn request(_code: usize, _range: Range<usize>) -> usize {
    0
}
