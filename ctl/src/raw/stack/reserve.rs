//! The slabs that a thread has mapped, and the warm stacks in them.
//!
//! # How warm stacks stay small
//!
//! To ask the system how deep a stack has run costs more than a whole generator does. But a stack
//! grows only by page faults, and one call counts those for the whole thread. So time is cut into
//! *epochs*, each of which ends once the thread has faulted in [`ALLOWANCE`]. A warm stack is
//! trimmed to its top page unless it was taken, and has been warm, only within the present epoch. In
//! a steady state nothing faults, and nothing is trimmed.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::ops::Range;
use std::rc::Rc;
use std::time::{Duration, Instant};

use super::slab::{OVERHEAD, SIZE, Slab, Stack};
use super::{memory, recent, valgrind};

/// The most stacks that are warm, and the most that lie in idle slabs.
const MOST_KEPT: usize = if usize::BITS >= 64 { 2048 } else { 64 };

/// Slabs start small, for threads that use few stacks, and double up to the larger bound.
const FEWEST_PER_SLAB: usize = 8;
const MOST_PER_SLAB: usize = if usize::BITS >= 64 { 64 } else { 8 };

/// The most bytes that warm stacks hold between them, below their top pages.
const ALLOWANCE: usize = 16 << 20;

/// Even one call for each sweep would double the cost of a generator. A fault takes a few tenths of a
/// microsecond at the least, so in this time a thread can overspend by a MiB or two.
const RECOUNT: Duration = Duration::from_micros(100);

#[derive(Default)]
pub(super) struct Reserve {
    /// By their lowest address.
    slabs: BTreeMap<usize, Rc<Slab>>,
    /// Those with a cold stack.
    open: BTreeSet<usize>,
    /// How many stacks are in use or hot.
    busy: usize,
    /// How many stacks lie in idle slabs, and how many may.
    idle: usize,
    most_idle: usize,
    /// With the latest last.
    warm: Vec<Stack>,
    /// How many of the oldest warm stacks have not been used since they were trimmed.
    trimmed: usize,
    epoch: u64,
    /// How much the thread had faulted in when the epoch began.
    faulted: u64,
    /// When that count was last read.
    counted: Option<Instant>,
}

impl Reserve {
    pub(super) fn busy(&self) -> usize {
        self.busy
    }

    /// The stack around `address`, and the range that its frames may use.
    pub(super) fn stack_around(&self, address: usize) -> Option<(Stack, Range<usize>)> {
        self.slabs
            .range(..=address)
            .next_back()?
            .1
            .stack_around(address)
    }

    /// Takes a stack with at least `bytes` of room. A large one gets a slab of its own.
    pub(super) fn take(&mut self, bytes: usize) -> io::Result<Stack> {
        let stack = if bytes > SIZE - OVERHEAD {
            let start = self.insert(Slab::new(bytes.saturating_add(OVERHEAD), 1)?);
            self.take_cold(start)?
        } else if let Some(stack) = self.warm.pop() {
            self.trimmed = self.trimmed.min(self.warm.len());
            stack
        } else {
            let start = match self.open.first() {
                Some(&start) => start,
                None => self.map_slab()?,
            };
            self.take_cold(start)?
        };
        // SAFETY: the stack is ours, and not cold.
        let slot = unsafe { stack.slot() };
        slot.epoch.set(self.epoch);
        if slot.slab().enter() {
            self.idle -= slot.slab().capacity();
        }
        self.busy += 1;
        Ok(stack)
    }

    /// # Safety
    ///
    /// As for [`Stack::release`], and the stack is from this reserve.
    pub(super) unsafe fn give_back(&mut self, stack: Stack) {
        // SAFETY: the caller owns the stack. The slot is not used once it is cold or unmapped.
        let slot = unsafe { stack.slot() };
        let (slab, is_reusable) = (slot.slab(), slot.is_reusable);
        self.busy -= 1;
        if slab.leave() {
            self.idle += slab.capacity();
            if !is_reusable || self.idle > self.most_idle || !slab.may_idle() {
                return self.unmap(slab.start());
            }
        }
        // SAFETY: nothing lives on the stack.
        unsafe {
            if is_reusable && self.warm.len() < MOST_KEPT {
                if slot.epoch.get() != self.epoch {
                    slab.trim(stack);
                }
                self.warm.push(stack);
            } else {
                self.open.insert(slab.start());
                slab.clear(stack);
            }
        }
    }

    /// Begins a new epoch, if the present one has spent its allowance or the system cannot tell.
    pub(super) fn take_stock(&mut self) {
        let now = Instant::now();
        if self.counted.is_some_and(|counted| now - counted < RECOUNT) {
            return;
        }
        self.counted = Some(now);
        let faulted = memory::bytes_faulted_in();
        if faulted.is_some_and(|bytes| bytes.wrapping_sub(self.faulted) <= ALLOWANCE as u64) {
            return;
        }
        (self.epoch, self.faulted) = (self.epoch + 1, faulted.unwrap_or(0));
        for &stack in &self.warm[self.trimmed..] {
            // SAFETY: the stack is warm.
            unsafe { stack.slot().slab().trim(stack) };
        }
        self.trimmed = self.warm.len();
    }

    pub(super) fn unmap_idle(&mut self) {
        let mut from: usize = 0;
        while let Some((&start, _)) = self.slabs.range(from..).find(|(_, slab)| slab.is_idle()) {
            self.unmap(start);
            from = start;
        }
    }

    fn map_slab(&mut self) -> io::Result<usize> {
        // Under a limit on address space, the rest of the program needs most of it.
        self.most_idle = MOST_KEPT.min(memory::address_limit() / 16 / SIZE);
        let stacks = self.busy.clamp(FEWEST_PER_SLAB, MOST_PER_SLAB);
        // In full now, so that giving a stack back cannot fail for want of memory.
        self.warm.try_reserve(MOST_KEPT.min(self.busy + stacks))?;
        Ok(self.insert(Slab::new(SIZE, stacks).or_else(|_| Slab::new(SIZE, 1))?))
    }

    fn insert(&mut self, slab: Slab) -> usize {
        recent::forget();
        let start = slab.start();
        self.idle += slab.capacity();
        self.slabs.insert(start, Rc::new(slab));
        self.open.insert(start);
        start
    }

    fn take_cold(&mut self, start: usize) -> io::Result<Stack> {
        let slab = &self.slabs[&start];
        let stack = slab.take(!valgrind::is_running());
        if stack.is_err() && slab.is_idle() {
            self.unmap(start);
        } else if !slab.has_cold() {
            self.open.remove(&start);
        }
        stack
    }

    /// Unmaps an idle slab.
    fn unmap(&mut self, start: usize) {
        recent::forget();
        self.open.remove(&start);
        let slab = self.slabs.remove(&start).expect("the slab is mapped");
        self.idle -= slab.capacity();
        if slab.has_warm() {
            self.warm.retain(|stack| !slab.contains(stack.top()));
            self.trimmed = 0;
        }
    }
}
