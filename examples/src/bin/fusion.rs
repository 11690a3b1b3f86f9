//! Fuses pipelines of streams into loops: `cargo run --bin fusion`.

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;
use ctl_examples::cli::{self, Outcome};
use ctl_examples::fusion::pipelines::{NESTED, ZIPPED};

/// Generates the loops of two pipelines, and checks each against std's iterators.
#[derive(Parser)]
#[command(name = "fusion")]
struct Options {}

fn demonstrate(_: Options, out: &mut dyn Write) -> Outcome {
    let (xs, ys) = ([3, -1, 4, 1, -5], [2, 7, -1]);
    for pipeline in [NESTED, ZIPPED] {
        let code = (pipeline.fused)();
        writeln!(out, "{}", code.to_fn(pipeline.name))?;
        let fused = code.compile()?;
        for count in 0..20 {
            let expected = (pipeline.with_iterators)(&xs, &ys, count);
            assert_eq!(fused(&xs, &ys, count), expected);
        }
        writeln!(out, "ok  {} agrees with std's iterators\n", pipeline.name)?;
    }
    Ok(())
}

fn main() -> ExitCode {
    cli::run(demonstrate)
}
