//! What it costs to generate code, and how fast generated code runs.

use std::cell::LazyCell;
use std::hint::black_box;

use ctl::stage::{Code, code, genlet, hoist, reset0};
use ctl_benches::harness::{Measure, Table};
use ctl_examples::kernel::{Formula, Kernel};

use crate::scaling::tenfold;

const LETS: usize = 100_000;

/// The side of the square grids.
const SIDE: usize = 128;

pub fn rows(table: &mut Table) {
    table.section("Staging");
    let title = |how: &str| format!("100,000 lets by `{how}`, printed");
    tenfold(table, &title("genlet"), "stage/genlet", LETS, by_genlet);
    tenfold(table, &title("hoist"), "stage/hoist", LETS, by_hoist);

    let generated = time_power("power/generated", || {
        code!(|x: i64| #(power(7, x))).compile().unwrap()
    });
    let by_hand = time_power("power/by_hand", || seventh_by_hand);
    let row = table.row("one call of a generated `power`", &generated);
    row.beside("written by hand", &by_hand).at_most(1.1);

    let generated = time_powers("powers/generated", || {
        let each = code!(|xs: &mut [i64]| for x in xs { *x = #(power(7, code!(*x))) });
        each.compile().unwrap()
    });
    let by_hand = time_powers("powers/by_hand", || {
        |xs| xs.iter_mut().for_each(|x| *x = seventh_by_hand(*x))
    });
    let row = table.row("a generated loop of `power`, for each item", &generated);
    row.beside("written by hand", &by_hand).at_most(1.1);

    let generated = time_kernel("kernel/generated", || {
        Formula::ripples().generate().compile().unwrap()
    });
    let by_hand = time_kernel("kernel/by_hand", || ripples_by_hand as Kernel);
    let interpreted = time_kernel("kernel/interpreted", || {
        let formula = Formula::ripples();
        move |grid: &mut [f64], width, t| formula.interpret(grid, width, t)
    });
    let title = "a generated kernel, for each cell";
    let row = table.row(title, &generated);
    row.beside("written by hand", &by_hand).at_most(1.1);
    table
        .row(title, &generated)
        .beside("its interpreter", &interpreted);
}

fn by_genlet(lets: usize) {
    let chain = code!(|x: u64| #(reset0(|p| {
        (0..lets).fold(x, |y, _| genlet(p, code!(y * y + x)))
    })));
    assert_eq!(chain.to_fn("chain").lines().count(), lets + 3);
}

fn by_hoist(lets: usize) {
    let chain = code!(|x: u64| #((0..lets).fold(x, |y, _| hoist(code!(y * y + x)))));
    assert_eq!(chain.to_fn("chain").lines().count(), lets + 3);
}

fn power<'g>(n: u32, x: Code<'g, i64>) -> Code<'g, i64> {
    (0..n).fold(code!(1), |product, _| code!(x * product))
}

fn seventh_by_hand(x: i64) -> i64 {
    x * x * x * x * x * x * x
}

/// Both versions are called through a pointer that the optimiser cannot see through.
fn time_power(id: &str, make: fn() -> fn(i64) -> i64) -> Measure {
    let seventh = LazyCell::new(make);
    let sum = Measure::time(id, move |timer| {
        let seventh = black_box(*seventh);
        assert_eq!(seventh(3), 2187);
        timer.iter(|| (0..100).map(seventh).sum::<i64>());
    });
    sum.per(100)
}

fn time_powers(id: &str, make: fn() -> fn(&mut [i64])) -> Measure {
    let raise = LazyCell::new(make);
    let all = Measure::time(id, move |timer| {
        let (raise, mut signs) = (black_box(*raise), [-1; 1000]);
        let mut check = [2, 3];
        raise(&mut check);
        assert_eq!(check, [128, 2187]);
        timer.iter(|| raise(black_box(&mut signs)));
    });
    all.per(1000)
}

fn time_kernel<K: Fn(&mut [f64], usize, f64) + 'static>(id: &str, make: fn() -> K) -> Measure {
    let kernel = LazyCell::new(make);
    let fill = Measure::time(id, move |timer| {
        let (kernel, mut grid) = (black_box(&*kernel), vec![0.0; SIDE * SIDE]);
        timer.iter(|| kernel(black_box(&mut grid), black_box(SIDE), black_box(0.5)));
        let expected = Formula::ripples().evaluate(5.0, 3.0, 0.5);
        assert!((grid[3 * SIDE + 5] - expected).abs() < 1e-12);
    });
    fill.per((SIDE * SIDE) as u64)
}

/// `Formula::ripples`, with each part computed in the outermost loop where it can be.
fn ripples_by_hand(grid: &mut [f64], width: usize, t: f64) {
    let (pulse, damping) = (t.sin(), 2.0 + (-t).exp());
    for (y, row) in grid.chunks_mut(width).enumerate() {
        let swell = (y as f64 / 7.0).sin();
        let (height, level) = ((swell * pulse).exp(), swell / damping);
        for (x, cell) in row.iter_mut().enumerate() {
            *cell = (x as f64 / 9.0 + t).sin() * height + level;
        }
    }
}
