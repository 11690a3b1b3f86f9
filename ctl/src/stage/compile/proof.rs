// Both a module of `ctl` and, as text, one of every generated library.

use std::any::TypeId;
use std::hash::{DefaultHasher, Hash, Hasher};

/// A number on which two sides agree only if they mean the same `library`, the same type `F`, and
/// the same `std`.
///
/// The identity of a type that `std` defines covers the build of `std`, and the version of the one
/// compiler that can use it.
pub(super) fn proof<F: 'static>(library: &str) -> u64 {
    let mut hasher = DefaultHasher::new();
    (TypeId::of::<(F, std::io::Error)>(), library).hash(&mut hasher);
    hasher.finish()
}
