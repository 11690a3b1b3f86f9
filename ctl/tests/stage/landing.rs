//! Source and tokens compile without a warning in somebody else's crate, and do what `compile` does.

use std::fmt::{Debug, Write};
use std::process::Command;
use std::{env, fs};

use ctl::stage::{Code, Param, Signature, code, genlet, genlet_mut, letrec, reset0};
use quote::ToTokens;

use crate::batch::Batch;
use crate::functions::ackermann;

/// The start of a strict crate, which has a `Result` and some functions of its own.
const HEADER: &str = r#"
    #![deny(warnings)]
    #[allow(dead_code)]
    type Result<T> = std::io::Result<T>;
    fn fail(why: &str) -> ! { panic!("{why}") }
    fn main() {
"#;

fn fail(why: &str) -> ! {
    panic!("{why}")
}

#[derive(Default)]
struct Crate {
    main: String,
    compiled: Batch,
}

impl Crate {
    /// Expects `function` to take 3 to `expected`, as a `fn`, as an expression, and as tokens.
    fn lands<R: Debug>(&mut self, function: Code<'static, fn(u32) -> R>, expected: &R)
    where
        fn(u32) -> R: Signature,
    {
        let (item, tokens) = (function.to_fn("f"), function.to_token_stream());
        let expected = format!("{expected:?}");
        let check =
            |callee: &str| format!("assert_eq!(format!(\"{{:?}}\", {callee}(3)), {expected:?});");
        let [f, g, h] = ["f", "g", "h"].map(check);
        // rustc does not lint the parentheses that a macro gives.
        let (source, allow) = (function.to_string(), "#[allow(unused_parens)]");
        let block = format!("{item} {f} let g = {source}; {g} {allow} let h = {tokens}; {h}");
        writeln!(self.main, "{{ {block} }}").unwrap();
    }

    /// The same, and under `compile` too.
    #[track_caller]
    fn expect<R: Debug>(&mut self, function: Code<'static, fn(u32) -> R>, expected: R)
    where
        fn(u32) -> R: Signature,
    {
        self.lands(function, &expected);
        self.compiled.expect(code!(#function(3)), expected);
    }

    fn run(self) {
        let folder = tempfile::tempdir().unwrap();
        let (source, program) = (
            folder.path().join("main.rs"),
            folder.path().join("main.exe"),
        );
        fs::write(&source, format!("{HEADER}{} }}", self.main)).unwrap();
        let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()));
        rustc
            .arg("--edition=2024")
            .arg(source)
            .arg("-o")
            .arg(&program);
        for mut command in [rustc, Command::new(program)] {
            let output = command.output().unwrap();
            let said = String::from_utf8_lossy(&output.stderr);
            assert!(output.status.success(), "{said}");
        }
        self.compiled.run();
    }
}

fn repeat<'g>(
    n: Code<'g, u32>,
    body: impl for<'b> FnOnce(Param<'b, 'g, u32>) -> Code<'b, ()>,
) -> Code<'g, ()> {
    code!(for i in 0..n { #(body(i.into())) })
}

#[test]
fn every_form_lands_without_a_warning() {
    let mut krate = Crate::default();

    let triangle = code!(|n: u32| {
        let mut sum: u32 = 0;
        #(repeat(n, |i| repeat(code!(i), |j| code!(sum += n * i + j))));
        #(repeat(n, |_| code!(sum += 100)));
        sum
    });
    krate.expect(triangle, 316);

    let variables = code!(|n: u32| #(reset0(|p| {
        let [updated, overwritten, only_read, only_updated, _unused] =
            [(); 5].map(|()| genlet_mut(p, code!(1_u32)));
        let pushed = genlet_mut::<Vec<u32>>(p, code!(Vec::new()));
        code!(
            updated += n;
            overwritten = n;
            only_updated += 1;
            pushed.push(updated + overwritten + only_read);
            pushed
        )
    })));
    krate.expect(variables, vec![8]);

    krate.expect(code!(|n: u32| #(ackermann(2))(n.into())), 9);
    let countdown = letrec(2_u32, |rec, key| match key {
        0 => code!(|n: u32| #({ let _ = n; code!(Err(String::from("gone"))) })),
        _ => code!(|n: u32| if n < key { Ok(n) } else { #(rec.function(key - 1))(n) }),
    });
    krate.expect::<Result<u32, String>>(countdown, Err("gone".to_owned()));

    let collected = code!(|n: u32| {
        let mut all: Vec<u32> = #((1..3_u32).map(|k| code!(k * n)).collect::<Code<Vec<u32>>>());
        let some: &[u32] = #([n, n].into_iter().collect::<Code<&[u32]>>());
        #((0..2_usize).map(|k| code!(let n = some[k]; all.push(n))).collect::<Code<()>>());
        #(std::iter::empty::<Code<()>>().collect::<Code<()>>());
        let no_bytes = #(std::iter::empty::<Code<u8>>().collect::<Code<Vec<u8>>>());
        let no_words = #(std::iter::empty::<Code<u16>>().collect::<Code<&[u16]>>());
        (all, no_bytes.iter().map(|it| it.count_ones()).count() + no_words.len())
    });
    krate.expect(collected, (vec![3, 6, 3, 3], 0));

    type Nested = Result<Option<u8>, (String, Result<(), char>)>;
    let results: [Nested; 2] = [Ok(None), Err(("no".to_owned(), Err('e')))];
    krate.expect(
        code!(|n: u32| results[n as usize - 2].clone()),
        results[1].clone(),
    );

    let width = 4_usize;
    krate.expect(code!(|n: u32| format!("{n:width$}")), "   3".to_owned());

    let written = code!(|n: u32| {
        let mut grid: [[u32; 1]; 2] = [[0]; 2];
        #({
            let row = reset0(|p| code!(grid[#(genlet(p, code!(n as usize - 2)))]));
            code!(row[0] = 1; row[0] += n.pow(2); row.reverse())
        });
        grid
    });
    krate.expect(written, [[0], [10]]);

    let deep = code!(|n: u32| #((0..200).fold(n, |rest, k: u32| match k % 3 {
        0 => code!(n ^ rest),
        1 => code!(u32::max(k, rest)),
        _ => code!(match n { 0 => 0, _ => rest }),
    })));
    let step = |rest: u32, k| [3 ^ rest, rest.max(k), rest][k as usize % 3];
    krate.expect(deep, (0..200).fold(3, step));

    let error: Code<u32> = code!(fail("unbound"));
    krate.lands(code!(|n: u32| if n == 0 { error } else { n }), &3);
    krate.run();
}

#[test]
fn a_function_of_the_user_that_diverges_keeps_the_type_of_its_quote() {
    let error: Code<u32> = code!(fail("unbound"));
    assert_eq!(
        code!(error + 1).to_string(),
        r#"core::convert::identity::<u32>(fail("unbound")) + 1u32"#
    );
}
