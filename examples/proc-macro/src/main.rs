//! Checks the closures that `polynomial!` and `glob!` generate.

#![forbid(unsafe_code)]

#[path = "../../src/cli.rs"]
mod cli;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;
use polynomial::{glob, polynomial};

/// Checks the closures that two procedural macros have generated.
#[derive(Parser)]
#[command(name = "polynomial")]
struct Options {}

fn demonstrate(_: Options, out: &mut dyn Write) -> cli::Outcome {
    let chebyshev = polynomial!(0.0, -7.0, 0.0, 56.0, 0.0, -112.0, 0.0, 64.0);
    for angle in [0.0, 0.3, 1.0, 2.5_f64] {
        assert!((chebyshev(angle.cos()) - (7.0 * angle).cos()).abs() < 1e-12);
    }
    writeln!(
        out,
        "ok  the seventh Chebyshev polynomial takes cos a to cos 7a"
    )?;

    assert_eq!(polynomial!()(2.0), 0.0);
    assert_eq!(polynomial!(-1.5)(2.0), -1.5);
    assert_eq!(polynomial!(1.0, 1.0, 1.0)(2.0), 7.0);
    writeln!(out, "ok  polynomials of no, one and three terms")?;

    let classify = glob!("*.rs", "l?b*", "");
    assert_eq!(classify("lib.rs"), Ok(vec![0, 1]));
    assert_eq!(classify(""), Ok(vec![2]));
    assert_eq!(classify("lb").unwrap_err(), "lb is not *.rs or l?b* or ");
    assert!(glob!()("a").is_err());
    writeln!(out, "ok  names are matched against three patterns")?;
    Ok(())
}

fn main() -> ExitCode {
    cli::run(demonstrate)
}

#[test]
fn the_generated_closures_are_right() {
    demonstrate(Options {}, &mut std::io::sink()).unwrap();
}
