//! Checks the sorting network that `build.rs` generated.

#![forbid(unsafe_code)]

#[path = "../../src/cli.rs"]
mod cli;
mod generated {
    include!(concat!(env!("OUT_DIR"), "/sort.rs"));
}

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;

/// Shows the sorting network that a build script generated, and checks it.
#[derive(Parser)]
#[command(name = "sorting-network")]
struct Options {}

fn demonstrate(_: Options, out: &mut dyn Write) -> cli::Outcome {
    writeln!(
        out,
        "{}",
        include_str!(concat!(env!("OUT_DIR"), "/sort.rs"))
    )?;
    // A network that sorts every list of zeros and ones sorts every list.
    for bits in 0..=u8::MAX {
        let mut sorted = std::array::from_fn(|i| u32::from(bits >> i & 1));
        let mut expected = sorted;
        generated::sort(&mut sorted);
        expected.sort_unstable();
        assert_eq!(sorted, expected);
    }
    writeln!(out, "ok  all 256 lists of zeros and ones are sorted")?;
    Ok(())
}

fn main() -> ExitCode {
    cli::run(demonstrate)
}

#[test]
fn the_network_sorts() {
    demonstrate(Options {}, &mut std::io::sink()).unwrap();
}
