//! The result of one operation, whatever its type. Every log that the operation crossed shares it.

#![forbid(unsafe_code)]

use std::panic::Location;
use std::ptr;

use super::shared::{Erased, Shared};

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
    #[inline(always)]
    pub(super) fn get<T: 'static>(&self, site: Site) -> Option<Shared<T>> {
        /// Equal places may have several addresses, one for each copy of the code around them.
        #[cold]
        fn is_equal(a: Site, b: Site) -> bool {
            a == b
        }
        let is_here = ptr::eq(self.site, site) || is_equal(self.site, site);
        is_here.then(|| self.value.get())?
    }
}
