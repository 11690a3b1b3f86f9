//! A thread's stacks: how one is acquired and released, and how all go when the thread ends.

use std::cell::{RefCell, RefMut};
use std::io;

use super::hot::Hot;
use super::reserve::Reserve;
use super::slab::{OVERHEAD, SIZE, Stack};
use crate::raw::local::{Lasting, Tenant};

#[derive(Default)]
pub(super) struct Pool {
    hot: Hot,
    /// Never borrowed during a panic, whose hook may want a stack too.
    pub(super) reserve: RefCell<Reserve>,
    #[cfg(all(unix, feature = "overflow-message"))]
    watch: RefCell<Option<super::overflow::Watch>>,
    /// While the reserve is being changed: the lowest address of the running stack, if it is pooled.
    #[cfg(all(unix, feature = "overflow-message"))]
    floor: std::cell::Cell<usize>,
}

thread_local!(pub(super) static POOL: Lasting<Pool> = const { Lasting::new() });

impl Stack {
    /// Takes a stack with at least `bytes` of room, and no less than a pooled one has.
    ///
    /// # Panics
    ///
    /// If the system has none to give.
    #[inline]
    pub(in crate::raw) fn acquire(bytes: usize) -> Self {
        #[cold]
        fn acquire_slowly(bytes: usize) -> Stack {
            let (stack, held) = Lasting::with(&POOL, |pool| {
                (pool.take(bytes), pool.reserve.borrow().busy())
            });
            stack.unwrap_or_else(|error| {
                panic!(
                    "ctl: cannot map a stack beside the {held} that this thread holds: {error}. Ask \
                     for fewer or smaller stacks, or raise the limit on mappings (vm.max_map_count \
                     on Linux) or on address space (ulimit -v)"
                )
            })
        }
        if bytes > SIZE - OVERHEAD {
            return acquire_slowly(bytes);
        }
        Lasting::with(&POOL, |pool| pool.hot.pop()).unwrap_or_else(|| acquire_slowly(0))
    }

    /// Whether a stack of the pooled size can be had just now.
    pub(in crate::raw) fn is_available() -> bool {
        Lasting::with(&POOL, |pool| {
            let stack = pool.hot.pop().or_else(|| pool.take(0).ok());
            // SAFETY: the stack is ours, and empty.
            stack.inspect(|&stack| unsafe { pool.put(stack) }).is_some()
        })
    }

    /// Gives the stack back.
    ///
    /// # Safety
    ///
    /// The caller owns the stack, nothing lives on it, and it is not used again.
    #[inline]
    pub(in crate::raw) unsafe fn release(self) {
        // SAFETY: the caller's promise, and a stack stays in its thread.
        Lasting::with(&POOL, move |pool| unsafe { pool.put(self) });
    }
}

impl Pool {
    /// The signal handler cannot read the reserve meanwhile, and this may be the very call that
    /// overflows. So it is left the one guard that matters.
    fn reserve_mut(&self) -> RefMut<'_, Reserve> {
        #[cfg(all(unix, feature = "overflow-message"))]
        {
            let reserve = self.reserve.borrow();
            let here = (&raw const reserve).addr();
            let floor = match super::recent::get(here) {
                known if known.contains(here) => known.stack.map(|_| known.low),
                _ => reserve.stack_around(here).map(|(_, usable)| usable.start),
            };
            self.floor.set(floor.unwrap_or(0));
        }
        self.reserve.borrow_mut()
    }

    /// Takes a stack that is not hot. If the system has none, it first gets back all that it can.
    fn take(&self, bytes: usize) -> io::Result<Stack> {
        #[cfg(all(unix, feature = "overflow-message"))]
        (self.watch.borrow_mut())
            .get_or_insert_with(|| super::overflow::Watch::new(Self::is_guard));
        let take = || self.reserve_mut().take(bytes);
        take().or_else(|_| {
            self.shed();
            take()
        })
    }

    /// # Safety
    ///
    /// As for [`Stack::release`], and the stack is from this pool.
    #[inline(always)]
    unsafe fn put(&self, stack: Stack) {
        // SAFETY: the caller gives the stack up, and only one of the two accepts it.
        unsafe {
            if !self.hot.push(stack) {
                self.put_slowly(stack);
            }
        }
    }

    /// # Safety
    ///
    /// As for `put`.
    #[cold]
    unsafe fn put_slowly(&self, stack: Stack) {
        // SAFETY: the caller's promise. After a sweep, there is room among the hot.
        unsafe {
            if stack.slot().is_reusable {
                self.sweep();
                self.hot.push(stack);
            } else {
                self.reserve_mut().give_back(stack);
            }
        }
    }

    fn sweep(&self) {
        let mut reserve = self.reserve_mut();
        reserve.take_stock();
        // In order, so that neighbours stay together. Scattered stacks are slower to switch between.
        for stack in self.hot.drain() {
            // SAFETY: the pool owns its hot stacks, and nothing lives on them.
            unsafe { reserve.give_back(stack) };
        }
    }

    /// Unmaps every slab that has no stack in use.
    fn shed(&self) {
        self.sweep();
        self.reserve_mut().unmap_idle();
    }

    /// Whether `address` lies in a guard of this thread's. A signal handler may call this.
    #[cfg(all(unix, feature = "overflow-message"))]
    fn is_guard(address: usize) -> bool {
        let is_guard = |pool: &Self| match pool.reserve.try_borrow() {
            Ok(reserve) => (reserve.stack_around(address)).is_some_and(|it| address < it.1.start),
            Err(_) => {
                (1..=super::memory::GUARD).contains(&pool.floor.get().saturating_sub(address))
            }
        };
        Lasting::peek(is_guard) == Some(true)
    }
}

impl Tenant for Pool {
    /// A slab with a leaked stack stays mapped, since a scoped thread may still borrow from it.
    fn vacate(&self) -> bool {
        #[cfg(all(unix, feature = "overflow-message"))]
        self.watch.take();
        self.shed();
        self.reserve.borrow().busy() == 0
    }
}
