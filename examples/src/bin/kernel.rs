//! Compiles a formula into loops over a grid: `cargo run --bin kernel`.

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;
use ctl_examples::cli::{self, Outcome};
use ctl_examples::kernel::Formula;

/// Generates a kernel for a formula, compiles it, and checks it against the interpreter.
#[derive(Parser)]
#[command(name = "kernel")]
struct Options {}

fn demonstrate(_: Options, out: &mut dyn Write) -> Outcome {
    let formula = Formula::ripples();
    let code = formula.generate();
    writeln!(out, "{}", code.to_fn("ripples"))?;

    let kernel = code.compile()?;
    for (width, height, t) in [(1, 1, 0.0), (64, 48, 0.5), (3, 1000, -2.0)] {
        let mut generated = vec![f64::NAN; width * height];
        let mut interpreted = generated.clone();
        kernel(&mut generated, width, t);
        formula.interpret(&mut interpreted, width, t);
        let agrees = |(a, b): (&f64, &f64)| (a - b).abs() < 1e-12;
        assert!(generated.iter().zip(&interpreted).all(agrees));
        writeln!(
            out,
            "ok  {width} by {height} cells at t = {t} agree with the interpreter"
        )?;
    }
    Ok(())
}

fn main() -> ExitCode {
    cli::run(demonstrate)
}
