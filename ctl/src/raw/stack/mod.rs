//! Where stacks come from, and which one an address belongs to.
//!
//! Each thread has its own `pool`. A stack that is not in use is in one of three places:
//!
//! ```text
//!                 release          a sweep, when 16 are hot         when 2,048 are warm
//!     in use   ------------>  hot  ------------------------>  warm  ------------------>  cold
//!        ^---------------------'-------------------------------'--------------------------'
//!                                          acquire
//! ```
//!
//! | Place | Its pages | Kept in |
//! | --- | --- | --- |
//! | hot | are as its last fiber left them | `hot`, at the cost of a few instructions |
//! | warm | are the top one, and a share of 16 MiB for the others | `reserve` |
//! | cold | are all given back | its `slab` |
//!
//! A slab is one mapping, of up to 64 stacks. It is *idle* while none of them is in use or hot, and
//! idle slabs beyond 2,048 stacks are unmapped. That bounds address space and page tables, in
//! whatever order the stacks have ended.
//!
//! # Invariants
//!
//! 1. A stack's `Slot` is valid unless the stack is cold, and so is the slab that it points to.
//! 2. A slab is unmapped only while it is idle.

mod hot;
mod locate;
#[cfg_attr(windows, path = "windows.rs")]
#[cfg_attr(not(windows), path = "unix.rs")]
mod memory;
#[cfg(all(unix, feature = "overflow-message"))]
mod overflow;
mod own;
mod pool;
mod recent;
mod reserve;
mod slab;
#[cfg(test)]
mod tests;
mod valgrind;

pub(super) use locate::{RED_ZONE, has_room, locate, pointer};
pub(super) use slab::Stack;
