//! The result of one operation, whatever its type. Every log that the operation crossed shares it.

use std::any::{self, TypeId};
use std::panic::Location;
use std::ptr;

use super::shared::Shared;

/// A place in the user's source.
pub(super) type Site = &'static Location<'static>;

#[derive(Clone)]
pub(super) struct Entry {
    pub(super) site: Site,
    /// That of `value`. It is kept here so that a replay can check it without a call.
    type_id: &'static TypeId,
    value: Shared<dyn Value>,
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
        Self {
            site,
            type_id: const { &TypeId::of::<T>() },
            // SAFETY: the closure only coerces.
            value: unsafe { Shared::new(value).unsize::<dyn Value>(|block| block) },
        }
    }

    pub(super) fn type_name(&self) -> &'static str {
        (*self.value).type_name()
    }

    /// The result, if it is a `T` from `site`.
    #[inline(always)]
    pub(super) fn get<T: 'static>(&self, site: Site) -> Option<Shared<T>> {
        let type_id = const { &TypeId::of::<T>() };
        let is_same = ptr::eq(self.site, site) && ptr::eq(self.type_id, type_id);
        // SAFETY: the value is a `T`.
        (is_same || self.is_equal(site, type_id)).then(|| unsafe { self.value.clone_as::<T>() })
    }

    /// Equal constants may have several addresses, one for each copy of the code around them.
    #[cold]
    fn is_equal(&self, site: Site, type_id: &TypeId) -> bool {
        self.type_id == type_id && (ptr::eq(self.site, site) || self.site == site)
    }
}
