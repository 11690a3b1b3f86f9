//! flate2's encoder as an iterator of chunks: `cargo run --bin gzip_chunks`.
//!
//! The encoder pushes its output into a `Write`, and an upload or an HTTP body wants to pull it. A
//! generator turns the one into the other. The encoder also writes in its destructor, where nothing
//! may unwind, so the writer stops it by an error: it calls `try_yield`, and not `yield_`.

use std::io::{self, Read, Write};
use std::process::ExitCode;

use clap::Parser;
use ctl::{Generator, Scope, Yielder, scope};
use ctl_examples::cli::{self, Outcome};
use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;

type Chunk = io::Result<Vec<u8>>;

/// Yields whatever is written to it, until it is closed.
struct Chunks<'a>(Option<&'a Yielder<Chunk>>);

impl Write for Chunks<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let out = self.0.ok_or(io::ErrorKind::NotConnected)?;
        out.try_yield(Ok(bytes.to_vec()))?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The compressed form of `input`, which is read only as far as the chunks taken need. An error is
/// the last item.
fn gzip<'s>(s: &'s Scope<'s, '_>, mut input: impl Read + 's) -> Generator<'s, Chunk> {
    s.generator(move |out| {
        let mut encoder = GzEncoder::new(Chunks(Some(out)), Compression::fast());
        let copied = io::copy(&mut input, &mut encoder);
        if let Err(error) = copied.and_then(|_| encoder.try_finish()) {
            // The encoder's destructor would add a trailer, and make a cut stream look whole.
            encoder.get_mut().0 = None;
            let _ = out.try_yield(Err(error));
        }
    })
}

/// Compresses a text chunk by chunk, to its end and then only in part.
#[derive(Parser)]
#[command(name = "gzip_chunks")]
struct Options {}

fn demonstrate(_: Options, out: &mut dyn Write) -> Outcome {
    let text: String = (0..100_000_u64).map(|n| format!("{}\n", n * n)).collect();

    let mut unread = text.as_bytes();
    let chunks: Vec<Vec<u8>> = scope(|s| gzip(s, &mut unread).collect::<io::Result<_>>())?;
    assert_eq!(
        io::read_to_string(GzDecoder::new(&chunks.concat()[..]))?,
        text
    );
    writeln!(
        out,
        "ok  {} chunks decompress to the {} bytes that went in",
        chunks.len(),
        text.len()
    )?;

    let mut unread = text.as_bytes();
    let first: Vec<Vec<u8>> = scope(|s| gzip(s, &mut unread).take(2).collect::<io::Result<_>>())?;
    assert!(first == chunks[..2] && unread.len() > text.len() / 2);
    writeln!(
        out,
        "ok  left after 2 chunks, with {} bytes never read",
        unread.len()
    )?;

    let broken = text.as_bytes().chain(GzDecoder::new(&b"not gzip"[..]));
    let last = scope(|s| gzip(s, broken).last()).expect("it has chunks");
    writeln!(
        out,
        "ok  an error in the input is the last item: {}",
        last.unwrap_err()
    )?;
    Ok(())
}

fn main() -> ExitCode {
    cli::run(demonstrate)
}
