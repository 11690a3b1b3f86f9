//! Runs many pieces of generated code with one call of rustc, and other aids to the tests.

use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, Location, catch_unwind};

use ctl::stage::{Code, Mut, code};

#[derive(Default)]
pub struct Batch(Vec<Case>);

struct Case {
    shown: Code<'static, String>,
    expected: String,
    place: &'static Location<'static>,
}

impl Batch {
    /// Expects `code` to give a value that prints as `expected` does.
    #[track_caller]
    pub fn expect<T: Debug>(&mut self, code: Code<'static, T>, expected: T) {
        self.0.push(Case {
            shown: code!(format!("{:?}", #code)),
            expected: format!("{expected:?}"),
            place: Location::caller(),
        });
    }

    pub fn run(self) {
        let all = code!(|| {
            let mut results = Vec::<String>::new();
            #(self.push_each(results));
            results
        });
        let results = all.compile().unwrap()();
        assert_eq!(results.len(), self.0.len());
        for (result, case) in results.iter().zip(&self.0) {
            assert_eq!(*result, case.expected, "{}\n{}", case.place, case.shown);
        }
    }

    /// A closure for each case keeps the optimiser's work linear.
    fn push_each<'g>(&self, results: Mut<'g, Vec<String>>) -> Code<'g, ()> {
        self.0.iter().fold(code!(), |earlier, case| {
            code!(
                #earlier;
                results.push(std::hint::black_box::<&dyn Fn() -> String>(&|| #(case.shown))());
            )
        })
    }
}

/// Gives a quote its type from outside.
pub fn typed<T>(code: Code<'_, T>) -> Code<'_, T> {
    code
}

/// Source on one line, for comparing where layout is not the point.
pub fn flat(source: impl ToString) -> String {
    let source = source.to_string();
    source.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The message of the panic that `f` must raise.
#[track_caller]
pub fn panic_message<T>(f: impl FnOnce() -> T) -> String {
    let Err(payload) = catch_unwind(AssertUnwindSafe(f)) else {
        panic!("there was no panic")
    };
    match payload.downcast::<String>() {
        Ok(message) => *message,
        Err(other) => other.downcast::<&str>().unwrap().to_string(),
    }
}
