//! Thread-local state that lasts for as long as anything in its thread can use it.
//!
//! `thread_local!` alone does not. A value with a destructor is gone before the destructors of other
//! thread-locals have run, and they may still hold continuations. On Android, OpenBSD, illumos and
//! windows-gnu even a value without one is freed at that time, and made anew by its next use.
//!
//! So the state lives on the heap, in the thread's [`House`], which a key of the system's leads to.
//! A `thread_local!` is only a shortcut, which may be lost at any time:
//!
//! ```text
//!   system's key ---> House ---> the pool of stacks   <--- Lasting<Pool>
//!                          \--> `multi`'s spare blocks <--- Lasting<Spares>
//!                           `-> `stage`'s arenas       <--- Lasting<Registry>
//! ```
//!
//! When the thread ends, the shortcuts are cut, and each [`Tenant`] gives up what it can. One that
//! is still needed stays, and is asked again after each later use. The house goes with the last.
//!
//! # Invariants
//!
//! 1. A shortcut is null, or points to its tenant in the thread's house, which has not ended.
//! 2. Tenants and houses are freed only by `House::tidy`, once the house has ended and has no guest.

#[cfg_attr(windows, path = "windows.rs")]
#[cfg_attr(not(windows), path = "unix.rs")]
mod key;

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::ptr::{self, NonNull};
use std::rc::Rc;
use std::sync::{Mutex, PoisonError};
use std::thread::LocalKey;

/// State of which each thread has its own.
pub(crate) trait Tenant: Default + 'static {
    /// Learns that the thread is ending.
    fn end(&self) {}

    /// Frees what it keeps only for reuse, and says whether it can now be dropped.
    fn vacate(&self) -> bool;
}

/// The shortcut to a tenant. Declare one for each type, in a `const` `thread_local!`.
pub(crate) struct Lasting<T>(Cell<*const T>);

struct House {
    rooms: RefCell<Vec<Rc<dyn Room>>>,
    /// How many calls are using a tenant, other than through its shortcut.
    guests: Cell<usize>,
    /// How often the system has said that the thread is ending.
    endings: Cell<u32>,
}

/// A tenant of any type.
trait Room: Any {
    fn end(&self);
    fn vacate(&self) -> bool;
}

struct RoomOf<T: 'static> {
    tenant: T,
    shortcut: &'static LocalKey<Lasting<T>>,
}

/// Keeps the thread's house, and every tenant in it.
struct Guest(NonNull<House>);

impl<T: Tenant> Lasting<T> {
    pub(crate) const fn new() -> Self {
        Self(Cell::new(ptr::null()))
    }

    /// Lends `f` this thread's tenant. `f` runs no code of the user's.
    #[inline(always)]
    pub(crate) fn with<R>(shortcut: &'static LocalKey<Self>, f: impl FnOnce(&T) -> R) -> R {
        // SAFETY: invariant 1, and the thread does not end during `f`.
        match unsafe { shortcut.with(|it| it.0.get()).as_ref() } {
            Some(tenant) => f(tenant),
            None => Self::with_no_shortcut(shortcut, f),
        }
    }

    #[cold]
    #[inline(never)]
    fn with_no_shortcut<R>(shortcut: &'static LocalKey<Self>, f: impl FnOnce(&T) -> R) -> R {
        let guest = Guest::enter();
        // A temporary, so that the guest is the last to leave.
        f(&{ guest.room(shortcut) }.tenant)
    }

    /// Lends `f` this thread's tenant, if it has one. It neither allocates nor locks, and touches no
    /// `thread_local!`, whose first use in a shared library does both.
    #[cfg(all(unix, feature = "overflow-message"))]
    pub(crate) fn peek<R>(f: impl FnOnce(&T) -> R) -> Option<R> {
        // SAFETY: the key holds a live house, and a signal handler that calls this frees none.
        let rooms = unsafe { key::get()?.as_ref() }.rooms.try_borrow().ok()?;
        let room =
            (rooms.iter()).find_map(|room| (&**room as &dyn Any).downcast_ref::<RoomOf<T>>());
        Some(f(&room?.tenant))
    }
}

impl<T: Tenant> Room for RoomOf<T> {
    fn end(&self) {
        self.shortcut.with(|it| it.0.set(ptr::null()));
        self.tenant.end();
    }

    fn vacate(&self) -> bool {
        self.tenant.vacate()
    }
}

impl Guest {
    fn enter() -> Self {
        let house = key::get().unwrap_or_else(|| {
            let house = NonNull::from(Box::leak(Box::new(House {
                rooms: RefCell::default(),
                guests: Cell::new(0),
                endings: Cell::new(u32::from(!key::will_see_the_end())),
            })));
            key::set(Some(house));
            house
        });
        let guest = Self(house);
        guest.house().guests.set(guest.house().guests.get() + 1);
        guest
    }

    fn house(&self) -> &House {
        // SAFETY: invariant 2.
        unsafe { self.0.as_ref() }
    }

    fn room<T: Tenant>(&self, shortcut: &'static LocalKey<Lasting<T>>) -> Rc<RoomOf<T>> {
        let House { rooms, endings, .. } = self.house();
        let downcast = |room: &Rc<dyn Room>| (Rc::clone(room) as Rc<dyn Any>).downcast().ok();
        let found: Option<Rc<RoomOf<T>>> = rooms.borrow().iter().find_map(downcast);
        let room = found.unwrap_or_else(|| {
            let tenant = T::default();
            let room = Rc::new(RoomOf { tenant, shortcut });
            rooms.borrow_mut().push(room.clone());
            room
        });
        if endings.get() == 0 {
            shortcut.with(|it| it.0.set(&room.tenant));
        }
        room
    }
}

impl Drop for Guest {
    fn drop(&mut self) {
        let house = self.house();
        let is_empty = house.guests.get() == 1 && house.endings.get() > 0 && house.tidy();
        house.guests.set(house.guests.get() - 1);
        if is_empty {
            key::set(None);
            // SAFETY: `enter` made the box, and neither the key nor a guest leads to it now.
            drop(unsafe { Box::from_raw(self.0.as_ptr()) });
        }
    }
}

impl House {
    /// Ends the thread's house, and returns how often that has now happened, if it still stands.
    fn end() -> Option<u32> {
        key::get()?;
        let guest = Guest::enter();
        let house = guest.house();
        let endings = house.endings.get() + 1;
        house.endings.set(endings);
        let rooms = house.rooms.borrow().clone();
        rooms.into_iter().for_each(|room| room.end());
        drop(guest);
        key::get().map(|_| endings)
    }

    /// Drops the tenants that can go, and says whether all have.
    fn tidy(&self) -> bool {
        let mut leaving = self.rooms.borrow().clone();
        leaving.retain(|room| room.vacate());
        let mut rooms = self.rooms.borrow_mut();
        rooms.retain(|room| !leaving.iter().any(|it| Rc::ptr_eq(it, room)));
        rooms.is_empty()
    }
}

/// The first of `count` numbers that no other call in the process gets. None of them is zero, and
/// on one thread, later ones are greater.
///
/// A thread claims them in blocks, so it loses nothing but a block with its thread-local.
#[inline]
pub(crate) fn fresh_ids(count: u64) -> u64 {
    thread_local!(static CLAIMED: Cell<(u64, u64)> = const { Cell::new((0, 0)) });

    #[cold]
    fn claim(count: u64) -> (u64, u64) {
        // Not every target has atomics of 64 bits.
        static UNCLAIMED: Mutex<u64> = Mutex::new(1);
        let mut unclaimed = UNCLAIMED.lock().unwrap_or_else(PoisonError::into_inner);
        let start = *unclaimed;
        *unclaimed += count.max(1 << 20);
        (start, *unclaimed)
    }

    let (next, end) = CLAIMED.get();
    let (next, end) = if end - next < count {
        claim(count)
    } else {
        (next, end)
    };
    CLAIMED.set((next + count, end));
    next
}
