//! Makes serde_json's parser pause at each item of an array.
//!
//! serde_json reads an array by calling a visitor, which must take every item before it returns. On
//! a generator's stack the visitor can yield each item instead.

use std::cell::Cell;
use std::fmt;
use std::io::{self, Read};

use ctl::{Cancelled, Yielder};
use serde::de::{DeserializeOwned, Deserializer, Error, SeqAccess, Visitor};

/// Yields each item of the array in `input`, and then the error, if there is one.
///
/// If nobody wants more, the parser gets an error of its own kind, and returns.
pub fn yield_items<T: DeserializeOwned>(input: impl Read, out: &Yielder<serde_json::Result<T>>) {
    let status = &Cell::new(Ok(()));
    let mut parser = serde_json::Deserializer::from_reader(Input { input, status });
    let parsed = parser.deserialize_seq(EachItem { out, status });
    if let Err(error) = parsed.and_then(|()| parser.end()) {
        let _ = out.try_yield(Err(error));
    }
}

/// After a visitor's error, the parser still looks for the array's end. That read might never
/// return, so once the body is cancelled it fails.
struct Input<'a, R> {
    input: R,
    status: &'a Cell<Result<(), Cancelled>>,
}

impl<R: Read> Read for Input<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.status.get()?;
        self.input.read(buffer)
    }
}

struct EachItem<'a, T> {
    out: &'a Yielder<serde_json::Result<T>>,
    status: &'a Cell<Result<(), Cancelled>>,
}

impl<'de, T: DeserializeOwned> Visitor<'de> for EachItem<'_, T> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an array")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> Result<(), A::Error> {
        while let Some(item) = array.next_element()? {
            self.status.set(self.out.try_yield(Ok(item)));
            self.status.get().map_err(A::Error::custom)?;
        }
        Ok(())
    }
}
