//! Streams the items of a JSON array that is too large to hold.
//!
//! A generator turns serde_json's visitor into an iterator. `../json.rs` has the visitor.
//!
//! ```console
//! $ echo '[1, {"a": [2, 3]}, 4]' | cargo run -q --bin json_items -- --take 2
//! 1
//! {"a":[2,3]}
//! ```

use std::io::{self, BufWriter, Read, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use ctl::Generator;
use ctl_examples::cli::{self, Outcome};
use ctl_examples::input;
use ctl_examples::json::yield_items;
use serde::de::DeserializeOwned;
use serde_json::Result;
use serde_json::value::RawValue;

/// The items of the array in `input`, each parsed when it is asked for. An error is the last item.
fn items<T: DeserializeOwned + 'static>(
    input: impl Read + 'static,
) -> Generator<'static, Result<T>> {
    Generator::new(move |out| yield_items(input, out))
}

/// Drops the white space outside strings. Parsing to a `Value` would round long numbers.
fn one_line(item: &RawValue) -> String {
    let (mut in_string, mut escaped) = (false, false);
    let mut text = item.get().to_owned();
    text.retain(|c| {
        in_string ^= c == '"' && !escaped;
        escaped = c == '\\' && !escaped;
        in_string || !c.is_ascii_whitespace()
    });
    text
}

/// Prints the items of a JSON array, one to a line, holding one at a time in memory.
#[derive(Parser)]
#[command(name = "json_items")]
struct Options {
    /// The file to read; standard input if it is `-`
    #[arg(default_value = "-")]
    file: PathBuf,
    /// Stop after this many items, without reading the rest
    #[arg(long, value_name = "N")]
    take: Option<usize>,
    /// Read no input, and check the iterator on built-in arrays instead
    #[arg(long, conflicts_with_all = ["file", "take"])]
    check: bool,
}

fn print_items(options: &Options, out: &mut dyn Write) -> Outcome {
    let (name, input) = input::open(&options.file)?;
    let mut out = BufWriter::new(out);
    let wanted = items::<Box<RawValue>>(input).take(options.take.unwrap_or(usize::MAX));
    for (number, item) in (1_u64..).zip(wanted) {
        let item = item.map_err(|error| format!("{name}: item {number}: {error}"))?;
        writeln!(out, "{}", one_line(&item))?;
    }
    Ok(out.flush()?)
}

fn check(out: &mut dyn Write) -> Outcome {
    let endless = "[1, 2, 3,".as_bytes().chain(io::repeat(b' '));
    let first: Result<Vec<u32>> = items(endless).take(3).collect();
    assert_eq!(first.unwrap(), [1, 2, 3]);
    writeln!(out, "ok  the first three items of an endless array")?;

    let mut numbers = items::<u32>("[1,\n true, 3]".as_bytes());
    assert_eq!(numbers.next().unwrap().unwrap(), 1);
    let error = numbers.next().unwrap().unwrap_err();
    assert_eq!(error.line(), 2);
    assert!(numbers.next().is_none());
    writeln!(out, "ok  an item of the wrong type is reported: {error}")?;
    Ok(())
}

fn main() -> ExitCode {
    cli::run(|options: Options, out| match options.check {
        true => check(out),
        false => print_items(&options, out),
    })
}
