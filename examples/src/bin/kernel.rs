//! Generates a kernel for a formula, compiles it, and checks it against the interpreter.

use ctl::stage::CompileError;
use ctl_examples::kernel::Formula;

fn main() -> Result<(), CompileError> {
    let formula = Formula::ripples();
    let code = formula.generate();
    println!("{}", code.to_fn("ripples"));

    let kernel = code.compile()?;
    for (width, height, t) in [(1, 1, 0.0), (64, 48, 0.5), (3, 1000, -2.0)] {
        let mut generated = vec![f64::NAN; width * height];
        let mut interpreted = generated.clone();
        kernel(&mut generated, width, t);
        formula.interpret(&mut interpreted, width, t);
        let agrees = |(a, b): (&f64, &f64)| (a - b).abs() < 1e-12;
        assert!(generated.iter().zip(&interpreted).all(agrees));
        println!("ok  {width} by {height} cells at t = {t} agree with the interpreter");
    }
    Ok(())
}
