//! The two ways in which a body learns that nobody will resume it.

use std::error::Error;
use std::{fmt, io};

/// The error of [`try_yield`](crate::Yielder::try_yield) and
/// [`try_await`](crate::Awaiter::try_await): nobody will resume this body, so it should return.
///
/// It converts into an [`io::Error`], so `?` carries it out through a reader or a writer:
///
/// ```
/// use std::io::{self, Write};
///
/// struct Chunks<'a>(&'a ctl::Yielder<Vec<u8>>);
///
/// impl Write for Chunks<'_> {
///     fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
///         self.0.try_yield(bytes.to_vec())?;
///         Ok(bytes.len())
///     }
///     fn flush(&mut self) -> io::Result<()> { Ok(()) }
/// }
///
/// let mut chunks = ctl::Generator::new(|out| {
///     let error = io::copy(&mut io::repeat(7), &mut Chunks(out)).unwrap_err();
///     assert!(error.downcast::<ctl::Cancelled>().is_ok());
/// });
/// assert_eq!(chunks.next().unwrap()[0], 7);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Cancelled;

impl fmt::Display for Cancelled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("cancelled: nobody will resume this body")
    }
}

impl Error for Cancelled {}

/// The error is of the kind [`Other`](io::ErrorKind::Other). After `Interrupted`, `write_all` and
/// its like would try again.
impl From<Cancelled> for io::Error {
    fn from(cancelled: Cancelled) -> Self {
        Self::other(cancelled)
    }
}

/// The payload with which a discarded continuation unwinds.
///
/// Dropping a continuation, or calling [`abort`](crate::abort), unwinds its frames to run their
/// destructors. Nothing is printed, and the panic hook does not run. Code that catches panics
/// should let this payload go on:
///
/// ```
/// use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
///
/// let answer = ctl::reset(|p| match catch_unwind(AssertUnwindSafe(|| ctl::abort(p, "aborted"))) {
///     Err(payload) if payload.is::<ctl::Discarded>() => resume_unwind(payload),
///     _ => "recovered from a panic",
/// });
/// assert_eq!(answer, "aborted");
/// ```
///
/// A body that swallows the payload runs on, but its answer is dropped, and its next suspension
/// throws `Discarded` again. After a thousand such rounds the process ends with a message.
pub struct Discarded {
    /// The address of the fiber's header: a discard must not stop at the root of an inner fiber.
    pub(super) fiber: usize,
}

impl fmt::Debug for Discarded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Discarded")
    }
}
