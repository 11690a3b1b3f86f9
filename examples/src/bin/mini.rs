//! Compiles a small language by staging its interpreter: `cargo run --bin mini`.

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;
use ctl_examples::cli::{self, Outcome};
use ctl_examples::mini::{Program, SAMPLE, sample};

/// Compiles three functions of a small language, and checks each against its interpreter and Rust.
#[derive(Parser)]
#[command(name = "mini")]
struct Options {}

fn demonstrate(_: Options, out: &mut dyn Write) -> Outcome {
    let program: Program = SAMPLE.parse()?;
    for (name, arguments @ [a, b, c], by_rust) in [
        ("female", [30, 0, 0], sample::female(30)),
        ("tak", [18, 12, 6], sample::tak(18, 12, 6)),
        ("longest_collatz", [30, 0, 0], sample::longest_collatz(30)),
    ] {
        let code = program.generate(name).ok_or("a function is missing")?;
        writeln!(out, "{}", code.to_fn(name))?;
        let compiled = code.compile()?(a, b, c);
        assert_eq!(Some(compiled), program.interpret(name, arguments));
        assert_eq!(compiled, by_rust);
        writeln!(
            out,
            "ok  {name}{arguments:?} is {compiled}, compiled, interpreted and in Rust\n"
        )?;
    }
    Ok(())
}

fn main() -> ExitCode {
    cli::run(demonstrate)
}
