//! What a body has been told so far, kept so that it can be told again.
//!
//! A log is a persistent list that points backwards. The logs of one body form a tree, in which
//! each resume starts a branch:
//!
//! ```text
//!   (1) <-- (3) <-- (0)
//!       \
//!        `- (4) <-- (2) <-- (0)
//! ```
//!
//! A replay reads forwards, so it first threads its branch with pointers in that direction.
//!
//! # Invariants
//!
//! 1. A record's `type_id` is that of its value.
//! 2. If a link was last threaded towards a link that has been alive since, `later` is the next one
//!    on the way there.

use std::any::{self, TypeId};
use std::cell::Cell;
use std::panic::Location;
use std::ptr;

use super::shared::Shared;

/// A place in the user's source.
pub(super) type Site = &'static Location<'static>;

/// The result of one operation. Every log that the operation crossed shares it.
#[derive(Clone)]
pub(super) struct Entry(Shared<Record<dyn Value>>);

struct Record<V: ?Sized> {
    site: Site,
    type_id: TypeId,
    value: V,
}

trait Value {
    fn type_name(&self) -> &'static str {
        any::type_name::<Self>()
    }
}

impl<T> Value for T {}

impl Entry {
    #[inline]
    pub(super) fn new<T: 'static>(site: Site, value: T) -> Self {
        let type_id = TypeId::of::<T>();
        let record = Shared::new(Record {
            site,
            type_id,
            value,
        });
        // SAFETY: the closure only coerces.
        Self(unsafe { record.unsize::<Record<dyn Value>>(|block| block) })
    }

    #[inline]
    pub(super) fn site(&self) -> Site {
        self.0.site
    }

    pub(super) fn type_name(&self) -> &'static str {
        self.0.value.type_name()
    }

    /// The result, if it is a `T` from `site`.
    #[inline]
    pub(super) fn get<T: 'static>(&self, site: Site) -> Option<&T> {
        // One site may have several addresses, one for each copy of the code around it.
        let is_same_site = ptr::eq(self.0.site, site) || is_same_place(self.0.site, site);
        // SAFETY: invariant 1.
        (is_same_site && self.0.type_id == TypeId::of::<T>())
            .then(|| unsafe { &*ptr::from_ref(&self.0.value).cast::<T>() })
    }
}

#[cold]
fn is_same_place(one: Site, other: Site) -> bool {
    one == other
}

#[derive(Clone, Default)]
pub(super) struct Log(Option<Shared<Link>>);

struct Link {
    entry: Entry,
    earlier: Log,
    later: Cell<*const Link>,
    towards: Cell<*const Link>,
}

impl Log {
    #[inline]
    pub(super) fn then(self, entry: Entry) -> Self {
        Self(Some(Shared::new(Link {
            entry,
            earlier: self,
            later: Cell::new(ptr::null()),
            towards: Cell::new(ptr::null()),
        })))
    }

    #[inline]
    pub(super) fn last(&self) -> Option<&Entry> {
        self.0.as_ref().map(|link| &link.entry)
    }

    #[inline]
    pub(super) fn replay(&self) -> Replay<'_> {
        let last = self.0.as_deref();
        Replay {
            next: Cell::new(last.map(Link::thread)),
            last,
        }
    }
}

// By a loop, since a recursion would be as deep as the log is long.
impl Drop for Log {
    #[inline]
    fn drop(&mut self) {
        while let Some(mut link) = self.0.take().and_then(Shared::into_inner) {
            let mut earlier = Self(link.earlier.0.take());
            // If the value's destructor panics, `earlier` goes on with the rest.
            drop(link.entry);
            self.0 = earlier.0.take();
        }
    }
}

impl Link {
    /// Threads the branch that ends here, and returns its first link.
    #[inline]
    fn thread(&self) -> &Self {
        let mut link = self;
        self.later.set(ptr::null());
        self.towards.set(self);
        while let Some(earlier) = link.earlier.0.as_deref() {
            earlier.later.set(link);
            earlier.towards.set(self);
            link = earlier;
        }
        link
    }
}

/// What is left to read of a log.
#[derive(Default)]
pub(super) struct Replay<'a> {
    next: Cell<Option<&'a Link>>,
    last: Option<&'a Link>,
}

impl<'a> Replay<'a> {
    #[inline]
    pub(super) fn peek(&self) -> Option<&'a Entry> {
        self.next.get().map(|link| &link.entry)
    }

    #[inline]
    pub(super) fn advance(&self) {
        let Some(link) = self.next.get() else { return };
        if link.towards.get() != self.last.map_or(ptr::null(), ptr::from_ref) {
            self.thread_again();
        }
        // SAFETY: invariant 2, and `last` keeps the links on the way to it alive.
        self.next.set(unsafe { link.later.get().as_ref() });
    }

    /// Takes the forward pointers back from the replay of another branch.
    #[cold]
    fn thread_again(&self) {
        self.last.map(Link::thread);
    }

    pub(super) fn give_up(&self) {
        self.next.set(None);
    }
}
