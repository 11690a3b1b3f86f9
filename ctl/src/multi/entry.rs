//! The result of one operation, whatever its type. Every log that the operation crossed shares it.

#![forbid(unsafe_code)]

use std::panic::Location;
use std::ptr;

use super::shared::Erased;

/// A place in the user's source.
pub(super) type Site = &'static Location<'static>;

#[derive(Clone)]
pub(super) struct Entry {
    pub(super) site: Site,
    value: Erased,
}

impl Entry {
    #[inline]
    pub(super) fn new<T: 'static>(site: Site, value: T) -> Self {
        let value = Erased::new(value);
        Self { site, value }
    }

    pub(super) fn type_name(&self) -> &'static str {
        self.value.type_name()
    }

    /// The result, if it is a `T` from `site`.
    #[inline]
    pub(super) fn get<T: 'static>(&self, site: Site) -> Option<&T> {
        self.value
            .get()
            .filter(|_| ptr::eq(self.site, site) || self.site == site)
    }

    /// Like `get`, but it misses a result from another copy of the code around `site`.
    #[inline(always)]
    pub(super) fn get_quickly<T: 'static>(&self, site: Site) -> Option<&T> {
        self.value.get().filter(|_| ptr::eq(self.site, site))
    }
}
