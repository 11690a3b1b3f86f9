//! What it costs to generate code, and how fast generated code runs.

use std::cell::LazyCell;
use std::hint::black_box;

use ctl::stage::{Code, arena, code, genlet, hoist, letrec, reset0};
use ctl_benches::harness::{Measure, Table};
use ctl_examples::fusion::pipelines::{self, NESTED, Pipeline, ZIPPED};
use ctl_examples::kernel::{Formula, Kernel};
use ctl_examples::mini::{self, Arguments, Compiled, Program, sample};

use crate::scaling::tenfold;

const LETS: usize = 100_000;
const STEPS: usize = 10_000;

/// The side of the square grids.
const SIDE: usize = 128;

pub fn rows(table: &mut Table) {
    table.section("Staging");
    growth(table);
    arithmetic(table);
    look_ups(table);
    small_language(table);
    fusion(table);
}

fn growth(table: &mut Table) {
    let title = |how: &str| format!("100,000 lets by `{how}`, printed");
    tenfold(table, &title("genlet"), "stage/genlet", LETS, by_genlet);
    tenfold(table, &title("hoist"), "stage/hoist", LETS, by_hoist);
    let mut steps = |title: &str, id: &str, work: fn(usize)| {
        tenfold(table, &format!("10,000 {title}"), id, STEPS, work);
    };
    steps("arms of `if` and `else`, printed", "stage/arms", arms);
    steps("nested branches, printed", "stage/branches", branches);
    steps("steps of a fold, each with a `let`", "stage/fold", fold);
    steps("functions by `letrec`, printed", "stage/letrec", functions);
    let title = "100,000 nested `reset0`s, in an `arena` on a fiber";
    tenfold(table, title, "stage/points", LETS, points);
}

fn arithmetic(table: &mut Table) {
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

/// The rival of a lifted table is the same code with a slice lifted in its place.
fn look_ups(table: &mut Table) {
    macro_rules! look_up {
        ($id:literal, $table:ident = $value:expr, |$i:ident| $($element:tt)*) => {
            time_look_ups($id, || {
                let $table = $value;
                code!(|bytes: &[u8]| bytes.iter().map(|byte: &u8| {
                    let $i: usize = usize::from(*byte);
                    $($element)*
                }).sum::<usize>())
            })
        };
    }
    fn squares() -> [usize; 256] {
        std::array::from_fn(|n| n * n)
    }
    fn rows() -> Vec<Vec<usize>> {
        squares().chunks(16).map(Vec::from).collect()
    }
    fn words() -> Vec<String> {
        squares().iter().map(usize::to_string).collect()
    }

    let slice = look_up!("table/slice", all = &*squares().to_vec().leak(), |i| all[i]);
    let array = look_up!("table/array", all = squares(), |i| all[i]);
    let vec = look_up!("table/vec", all = squares().to_vec(), |i| all[i]);
    let slices = look_up!(
        "table/slices",
        all = &*Vec::from_iter(rows().leak().iter().map(Vec::as_slice)).leak(),
        |i| all[i / 16][i % 16]
    );
    let vecs = look_up!("table/vecs", all = rows(), |i| all[i / 16][i % 16]);
    let strs = look_up!(
        "table/strs",
        all = &*Vec::from_iter(words().leak().iter().map(String::as_str)).leak(),
        |i| all[i].len()
    );
    let strings = look_up!("table/strings", all = words(), |i| all[i].len());
    for (lifted, measure, rival) in [
        ("array", &array, &slice),
        ("`Vec`", &vec, &slice),
        ("`Vec` of `Vec`s", &vecs, &slices),
        ("`Vec` of `String`s", &strings, &strs),
    ] {
        let row = table.row(&format!("a look-up in a lifted {lifted}"), measure);
        row.beside("a lifted slice", rival).at_most(1.5);
    }
}

fn small_language(table: &mut Table) {
    let functions: [(&str, Arguments, Compiled); 3] = [
        ("female", [50, 0, 0], |n, _, _| sample::female(n)),
        ("tak", [18, 12, 6], sample::tak),
        ("longest_collatz", [1000, 0, 0], |n, _, _| {
            sample::longest_collatz(n)
        }),
    ];
    for (name, arguments, in_rust) in functions {
        let program = || mini::SAMPLE.parse::<Program>().unwrap();
        let time = |how: &str, run: Box<dyn Fn(Arguments) -> i64>| {
            Measure::time(&format!("{name}/{how}"), move |timer| {
                let [a, b, c] = arguments;
                assert_eq!(run(arguments), in_rust(a, b, c));
                timer.iter(|| run(black_box(arguments)));
            })
        };
        let function = LazyCell::new(move || program().generate(name).unwrap().compile().unwrap());
        let compiled = time("compiled", Box::new(move |[a, b, c]| function(a, b, c)));
        let by_hand = time("by_hand", Box::new(move |[a, b, c]| in_rust(a, b, c)));
        let program = LazyCell::new(program);
        let interpreted = time(
            "interpreted",
            Box::new(move |it| program.interpret(name, it).unwrap()),
        );

        let title = format!("`{name}` in a small language, compiled by staging");
        let row = table.row(&title, &compiled);
        row.beside("the same functions in Rust", &by_hand)
            .at_most(1.1);
        table
            .row(&title, &compiled)
            .beside("its interpreter", &interpreted);
    }
}

fn fusion(table: &mut Table) {
    for (pipeline, title) in [
        (
            &NESTED,
            "fused `map`, `flat_map`, `filter` and `take`, for each item",
        ),
        (&ZIPPED, "a fused `zip` of two `flat_map`s, for each item"),
    ] {
        let fused = time_pipeline(pipeline, "fused", |it| (it.fused)().compile().unwrap());
        let by_hand = time_pipeline(pipeline, "by_hand", |it| it.by_hand);
        let iterators = time_pipeline(pipeline, "iterators", |it| it.with_iterators);
        let row = table.row(title, &fused);
        row.beside("written by hand", &by_hand).at_most(1.1);
        table
            .row(title, &fused)
            .beside("std's iterators", &iterators);
    }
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

fn arms(count: usize) {
    let chain =
        code!(|x: usize| #((0..count).fold(x, |rest, k| code!(if x == k { k } else { rest }))));
    assert_eq!(chain.to_fn("chain").matches("if ").count(), count);
}

fn branches(count: usize) {
    let nest = code!(|x: usize| #((0..count).fold(x, |rest, k| {
        code!(let y = x ^ k; if y > 9 { rest } else { y })
    })));
    assert_eq!(nest.to_fn("nest").matches("if ").count(), count);
}

fn fold(steps: usize) {
    let sum = code!(|mut total: usize| {
        #((0..steps).fold(code!(), |earlier, k| code!(#earlier; let y = k * k; total += y;)));
        total
    });
    assert_eq!(sum.to_fn("sum").matches("let ").count(), steps);
}

fn functions(count: usize) {
    let chain = letrec::<_, fn(u64) -> u64>(count, |rec, key| match key {
        0 => code!(|x: u64| x),
        _ => code!(|x: u64| #(rec.function(key - 1))(x + 1)),
    });
    assert_eq!(chain.to_fn("chain").matches(" fn f").count(), count + 1);
}

fn points(depth: usize) {
    fn nest<'g>(depth: usize) -> Code<'g, u64> {
        match depth {
            0 => code!(0),
            _ => reset0(|p| code!(#(genlet(p, code!(1_u64))) + #(nest(depth - 1)))),
        }
    }
    ctl::reset(|_| arena(|| _ = black_box(nest(depth))));
}

type SumOfLookUps = fn(&[u8]) -> usize;

fn time_look_ups(id: &str, make: fn() -> Code<'static, SumOfLookUps>) -> Measure {
    let sum = LazyCell::new(move || make().compile().unwrap());
    let bytes: Vec<u8> = (0..1000_u32).map(|n| (n * n / 7) as u8).collect();
    let all = Measure::time(id, move |timer| {
        let sum = black_box(*sum);
        assert_eq!(sum(&[0, 1]), sum(&[0]) + 1);
        timer.iter(|| sum(black_box(&bytes)));
    });
    all.per(1000)
}

fn time_pipeline(
    pipeline: &'static Pipeline,
    form: &str,
    make: fn(&Pipeline) -> pipelines::Function,
) -> Measure {
    const ITEMS: i64 = 20_000;
    let function = LazyCell::new(move || make(pipeline));
    let (xs, ys) = (Vec::from_iter(0..1000), Vec::from_iter(0..100));
    let all = Measure::time(&format!("{}/{form}", pipeline.name), move |timer| {
        let function = black_box(*function);
        assert_eq!(
            function(&xs, &ys, ITEMS),
            (pipeline.with_iterators)(&xs, &ys, ITEMS)
        );
        timer.iter(|| function(black_box(&xs), black_box(&ys), black_box(ITEMS)));
    });
    all.per(ITEMS as u64)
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
