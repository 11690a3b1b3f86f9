//! The slabs that a thread has mapped. A slab is unmapped as soon as all its stacks are back.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::mem::ManuallyDrop;

use super::slab::Slab;
use super::{OVERHEAD, SIZE, Stack, cache, locate, valgrind};

/// Slabs start small, for threads that use few stacks, and double up to the larger bound.
const FEWEST_PER_SLAB: usize = 8;
const MOST_PER_SLAB: usize = 512;

struct Pool {
    /// By their lowest address.
    slabs: BTreeMap<usize, Slab>,
    /// Those with a stack to spare.
    open: BTreeSet<usize>,
    /// How many stacks are in use or in the cache.
    taken: usize,
}

/// Gives the cached stacks back when the thread ends.
struct Janitor {
    #[cfg(all(unix, feature = "overflow-message"))]
    _watch: super::overflow::Watch,
}

thread_local! {
    // Never dropped: other thread-locals may use stacks in their destructors, and a slab with a
    // leaked stack must stay mapped. An empty pool owns no memory.
    static POOL: ManuallyDrop<RefCell<Pool>> = const { ManuallyDrop::new(RefCell::new(Pool::new())) };
    static JANITOR: Janitor = Janitor::new();
}

/// Takes a stack of the pooled size.
#[cold]
pub(super) fn take() -> Stack {
    take_with(Pool::take)
}

/// Takes a stack with `bytes` of room, in a slab of its own.
#[cold]
pub(super) fn take_large(bytes: usize) -> Stack {
    take_with(|pool| {
        let slab = Slab::new(bytes.saturating_add(OVERHEAD), 1)?;
        let start = pool.insert(slab);
        pool.take_from(start, cache::LARGE)
    })
}

fn take_with(take: impl FnOnce(&mut Pool) -> io::Result<Stack>) -> Stack {
    // This fails only once the janitor has gone, and then the cache stays closed.
    let _ = JANITOR.try_with(|_| ());
    // The borrow ends before the panic, since a panic hook may want a stack too.
    let (stack, taken) = POOL.with(|pool| {
        let mut pool = pool.borrow_mut();
        (take(&mut pool), pool.taken)
    });
    stack.unwrap_or_else(|error| {
        panic!(
            "ctl: cannot map a stack beside the {taken} that this thread holds: {error}. Ask for \
             fewer or smaller stacks, or raise the limit on mappings (vm.max_map_count on Linux) \
             or on address space (ulimit -v)"
        )
    })
}

/// Returns a stack to its slab, and its memory to the system.
///
/// # Safety
///
/// As for [`Stack::release`].
#[cold]
pub(super) unsafe fn give_back(stack: Stack) {
    POOL.with(|pool| {
        let pool = &mut *pool.borrow_mut();
        let (&start, slab) =
            (pool.slabs.range_mut(..stack.top()).next_back()).expect("a stack lies in a slab");
        pool.taken -= 1;
        if slab.taken() == 1 {
            pool.remove(start);
        } else {
            // SAFETY: the caller's promise, and this is the stack's slab.
            unsafe { slab.give_back(stack) };
            pool.open.insert(start);
        }
    });
}

/// Runs `f` on the slab around `address`, if there is one. A signal handler may call this.
pub(super) fn with_slab<T>(address: usize, f: impl FnOnce(&mut Slab) -> T) -> Option<T> {
    POOL.with(|pool| {
        let mut pool = pool.try_borrow_mut().ok()?;
        let (_, slab) = pool.slabs.range_mut(..=address).next_back()?;
        slab.contains(address).then(|| f(slab))
    })
}

#[cfg(test)]
pub(super) fn slab_count() -> usize {
    POOL.with(|pool| pool.borrow().slabs.len())
}

impl Pool {
    const fn new() -> Self {
        Self {
            slabs: BTreeMap::new(),
            open: BTreeSet::new(),
            taken: 0,
        }
    }

    fn take(&mut self) -> io::Result<Stack> {
        let start = match self.open.first() {
            Some(&start) => start,
            None => {
                let stacks = self.taken.clamp(FEWEST_PER_SLAB, MOST_PER_SLAB);
                self.insert(Slab::new(SIZE, stacks).or_else(|_| Slab::new(SIZE, 1))?)
            }
        };
        self.take_from(start, cache::SHALLOW)
    }

    fn take_from(&mut self, start: usize, weight: usize) -> io::Result<Stack> {
        let slab = self.slabs.get_mut(&start).expect("an open slab is mapped");
        let stack = slab.take(weight);
        if slab.taken() == 0 {
            self.remove(start);
        } else if slab.is_full() {
            self.open.remove(&start);
        }
        self.taken += usize::from(stack.is_ok());
        stack
    }

    fn insert(&mut self, slab: Slab) -> usize {
        let start = slab.start();
        self.slabs.insert(start, slab);
        self.open.insert(start);
        start
    }

    /// Unmaps a slab on which nothing lives.
    fn remove(&mut self, start: usize) {
        locate::forget();
        self.slabs.remove(&start);
        self.open.remove(&start);
        if self.slabs.is_empty() {
            // An emptied tree keeps its root, and nothing would free that.
            *self = Self::new();
        }
    }
}

impl Janitor {
    fn new() -> Self {
        if !valgrind::is_running() {
            cache::open();
        }
        Self {
            #[cfg(all(unix, feature = "overflow-message"))]
            _watch: super::overflow::Watch::new(),
        }
    }
}

impl Drop for Janitor {
    fn drop(&mut self) {
        // SAFETY: the cache owned the stack, and nothing lives on a cached stack.
        cache::close(|stack| unsafe { give_back(stack) });
    }
}
