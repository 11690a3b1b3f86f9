//! A place stays a place under inserted lets, and a lifted value is never taken for one.

use ctl::stage::{Code, Lift, Mut, Prompt, code, genlet, genlet_mut, hoist, reset0, shift0_with};

use crate::batch::{Batch, flat, typed};

type Grid = [[u8; 2]; 2];
type Row<'g> = Code<'g, [u8; 2]>;

/// The second row, found in each way that can put a `let` around it.
fn second_row<'g>(way: u8, grid: Mut<'g, Grid>) -> Row<'g> {
    fn by_hand<'p, R>(p: Prompt<'p, '_, '_, R>, value: Code<'p, usize>) -> Code<'p, usize> {
        shift0_with(
            p,
            value,
            |k, e| code!(let i = e; assert!(i < 2); #(k.throw(i))),
        )
    }
    reset0(|p| match way {
        0 => code!(grid[#(genlet(p, code!(1)))]),
        1 => code!(grid[#(by_hand(p, genlet(p, code!(1))))]),
        2 => code!(*#(code!(&mut grid[#(genlet(p, code!(1)))]))),
        3 => code!(#(genlet(p, code!(&mut grid)))[#(genlet(p, code!(1)))]),
        4 => code!(grid.as_mut_slice()[#(by_hand(p, code!(1)))]),
        _ => {
            let whole = reset0(|q| {
                let _ = genlet(q, code!(0));
                code!(grid)
            });
            code!(whole[#(genlet(p, code!(1)))])
        }
    })
}

#[test]
fn a_write_reaches_the_place_wherever_one_is_expected() {
    let mut batch = Batch::default();
    macro_rules! each_sets_the_cell {
        ($row:ident, $i:ident; $({ $($body:tt)* })*) => {$(
            for way in 0..6 {
                let code = code!(
                    let (mut grid, $i): ([[u8; 2]; 2], usize) = ([[0; 2]; 2], 0);
                    #({ let $row = second_row(way, grid); code!($($body)*) });
                    grid
                );
                batch.expect(code, [[0, 0], [7, 0]]);
            }
        )*};
    }
    each_sets_the_cell! { row, i;
        { row[i] = 7; }
        { row[i] = u8::from(7_u8); }
        { row[i] += 7_u8.min(9); }
        { (row[i], _) = (7, 0); }
        { *(&mut row).first_mut().unwrap() = 7; }
        { let r = &mut row[i]; *r = 7; }
        { let p = &raw mut row; unsafe { (*p)[i] = 7 } }
        { row.copy_from_slice(&[7, 0]); }
        { drop(Some(row[..=i].fill(7))); }
        { assert!(!row.iter_mut().zip(&vec![7]).any(|(cell, new)| { *cell = *new; false })); }
        { if !row[..1].iter_mut().any(|cell| { *cell = 7; true }) { panic!() } }
        { let [ref mut cell, _] = row; *cell = 7 + i as u8; }
        { match row { [ref mut cell, _] => *cell = 7 } }
        { if matches!(row, [ref mut cell, _] if *cell == 0) { row[i] = 7 } }
        { if let [ref mut cell, 0] = row { *cell = 7 } }
        { if i == 0 && let [ref mut cell, 0] = row { *cell = 7 } }
        { while let [ref mut cell @ 0, _] = row { *cell = 7 } }
        { for cell in &mut row[..1] { *cell = 7 } }
    }
    batch.run();
}

#[test]
fn a_read_neither_moves_nor_copies_the_place() {
    fn word<'g>(words: Code<'g, [String; 2]>) -> Code<'g, String> {
        reset0(|p| code!(words[#(genlet(p, code!(1)))]))
    }
    fn after_a_let<'g, T>(place: Code<'g, T>) -> Code<'g, T> {
        reset0(|p| {
            let _ = genlet(p, code!(0));
            place
        })
    }
    let mut batch = Batch::default();
    macro_rules! each_holds {
        ($place:ident, $words:ident; $($test:expr;)*) => {$(
            let indexed = code!(let $words: [String; 2] = ["a", "b"].map(String::from);
                #({ let $place = word($words); code!($test) }));
            batch.expect(indexed, true);
            let whole = code!(let $words: [String; 2] = ["a", "b"].map(String::from);
                let second: String = $words[1].clone();
                #({ let $place = after_a_let(second); code!($test) }) && second == "b");
            batch.expect(whole, true);
        )*};
    }
    each_holds! { place, words;
        place == "b" && "b" == place && words[1].clone() == place;
        place.len() == 1 && place[..].len() == 1;
        Some(place.eq(&"b".to_owned())) == Some(true);
        format!("{place}{}", place) == "bb";
        matches!(place, ref text if text == "b");
        { assert_eq!(place, "b"); let _ = place; true };
        std::ptr::eq(&place, &place);
    }
    fn call<'g, F: FnMut() -> u8>(callee: Mut<'g, F>) -> Code<'g, u8> {
        let callee = after_a_let(code!(callee));
        code!(#callee())
    }
    let counter = code!(let mut n: u8 = 0; let mut next = move || { n += 1; n }; let _ = #(call(next)); next());
    batch.expect(counter, 2);
    let rest = code!(let r: std::ops::Range<u8> = 1..2; (std::ops::Range { end: 3, ..#(after_a_let(r)) }, r));
    batch.expect(rest, (1..3, 1..2));
    batch.run();
}

#[test]
fn a_pattern_leaves_in_the_place_what_it_does_not_take() {
    type Pair = (String, std::rc::Rc<()>);
    let mut batch = Batch::default();
    macro_rules! each_leaves_the_second {
        ($place:ident, $first:ident; $({ $($body:tt)* })*) => {$(
            let code = code!(
                let shared: std::rc::Rc<()> = std::rc::Rc::new(());
                let mut $first: String = String::new();
                let pair: (String, std::rc::Rc<()>) = (String::from("a"), shared.clone());
                #({
                    let $place: Code<Pair> = reset0(|p| { let _ = genlet(p, code!(0)); pair });
                    code!($($body)*)
                });
                ($first, std::rc::Rc::strong_count(&shared))
            );
            batch.expect(code, (String::from("a"), 2));
        )*};
    }
    each_leaves_the_second! { place, first;
        { _ = place; first = place.0; }
        { (first, _) = place; }
        { ((first, ..)) = place; }
        { drop(Some((first, _) = place)); }
        { let (taken, _) = place; first = taken; }
        { if matches!(place, (taken, _) if taken == "a") { first.push('a') } }
    }
    batch.run();
}

#[test]
fn the_lets_of_a_place_run_when_the_place_would() {
    fn next_row<'g>(rows: Mut<'g, [[usize; 1]; 3]>, n: Mut<'g, usize>) -> Code<'g, [usize; 1]> {
        reset0(|p| code!(rows[#(genlet(p, code!(n += 1; n)))]))
    }
    let mut batch = Batch::default();
    macro_rules! agree {
        ($n:ident; $({ $($before:tt)* } { $($after:tt)* })*) => {$(
            #[allow(warnings, clippy::all)]
            let expected = {
                let (mut rows, mut $n) = ([[0_usize]; 3], 0);
                let value = $($before)* rows[{ $n += 1; $n }] $($after)*;
                (rows, value)
            };
            let code = code!(
                let mut rows: [[usize; 1]; 3] = [[0]; 3];
                let mut $n: usize = 0;
                let value = $($before)* #(next_row(rows, $n)) $($after)*;
                (rows, value)
            );
            batch.expect(code, expected);
        )*};
    }
    agree! { n;
        {} { [0] = n }
        {} { [0] = { n += 1; n + 5 } }
        {} { [0] += n + 5 }
        {} { .fill(n + 5) }
        { n == } { [0] }
        {} { [0] == n - 1 }
    }
    batch.run();
}

#[test]
fn a_place_inside_a_guard_or_an_immutable_table_is_written() {
    let mut batch = Batch::default();
    let guarded = code!(
        let cell: std::cell::RefCell<[[u8; 2]; 2]> = Default::default();
        let seven: u8 = 7;
        #(reset0::<[u8; 2]>(|p| code!(cell.borrow_mut()[#(genlet(p, code!(1_usize)))])))[0] = seven;
        cell.take()
    );
    batch.expect(guarded, [[0, 0], [7, 0]]);
    let borrowed = code!(
        let mut row: [u8; 2] = [0; 2];
        let rows: [&mut [u8; 2]; 1] = [&mut row];
        #(reset0(|p| code!(rows[#(genlet(p, code!(0)))])))[0] = 7_u8.min(9);
        row
    );
    batch.expect(borrowed, [7, 0]);
    let hoisted = code!(
        let mut grid: [Option<u8>; 2] = [None, Some(0)];
        if let Some(i) = Some(0_usize)
            && let Some(ref mut cell) = #(code!(grid[#(hoist(code!(i + 1)))]))
        {
            *cell = 7;
        }
        grid
    );
    batch.expect(hoisted, [None, Some(7)]);
    batch.run();
}

#[test]
fn a_borrow_has_the_address_of_the_place() {
    let mut batch = Batch::default();
    let same = code!(let text: &str = "ab"; #({
        let byte = reset0::<u8>(|p| code!(text.as_bytes()[#(genlet(p, code!(0_usize)))]));
        code!(let ref bound = byte; [&byte as *const u8, &raw const byte, bound] == [text.as_ptr(); 3])
    }));
    batch.expect(same, true);
    batch.run();
}

#[test]
fn a_variable_of_a_handler_captures_nothing_when_its_scope_grows() {
    let mut batch = Batch::default();
    let code = code!(let mut grid: [[u8; 2]; 2] = [[0; 2]; 2]; let i: usize = 0; #({
        let row = second_row(1, grid);
        let cell = reset0(|p| {
            let _ = genlet(p, code!(String::new()));
            code!(row[i])
        });
        code!(let [_, ref mut last] = row; *last = 1 + i as u8; *&mut cell = 7)
    }); grid);
    batch.expect(code, [[0, 0], [7, 1]]);
    batch.run();
}

#[test]
fn a_method_that_writes_is_refused_where_a_temporary_would_end_early() {
    let insert = |is_alone: bool| {
        code!(let mut sets: [std::collections::BTreeSet<u8>; 1] = Default::default(); #({
            let set = reset0(|p| code!(sets[#(genlet(p, code!(0_usize)))]));
            let set = typed::<std::collections::BTreeSet<u8>>(set);
            // The `String` must outlive the pair, and the `let` must enclose the call.
            let insert = code!(set.insert(1.to_string().len() as u8));
            if is_alone { code!(if !insert { panic!() }) } else { code!(drop((insert, 0))) }
        }))
    };
    assert_eq!(refusals([insert(true), insert(false)], "cannot borrow"), 1);
}

#[test]
fn a_part_of_an_inserted_variable_is_a_value() {
    let owned = |field: bool| {
        reset0(|p| {
            let pair = genlet(p, code!((String::from("ab"), [String::from("c")])));
            if field {
                code!(pair.0)
            } else {
                code!(pair.1[0])
            }
        })
    };
    let mut batch = Batch::default();
    batch.expect(code!(#(owned(true)).as_str().len()), 2);
    batch.expect(code!(String::len(&#(owned(true)))), 2);
    batch.expect(code!(#(owned(false)).len()), 1);
    batch.run();
    let square = reset0(|p| genlet(p, code!(2_u8 * 2)));
    assert_eq!(
        flat(code!(square.pow(2))),
        "{ let t1 = 2_u8 * 2u8; t1 } .pow(2u32)"
    );
}

#[test]
fn a_block_that_the_quote_wrote_is_a_copy_as_by_hand() {
    let mut batch = Batch::default();
    let code = code!(
        let mut grid: [[u8; 2]; 2] = [[0; 2]; 2];
        #(reset0(|p| code!(let i = #(genlet(p, code!(1))); grid[i]))).fill(7);
        grid
    );
    batch.expect(code, [[0; 2]; 2]);
    batch.run();
}

/// How often rustc gives `message` for these statements.
fn refusals(statements: impl IntoIterator<Item = Code<'static, ()>>, message: &str) -> usize {
    let all: Code<()> = statements.into_iter().collect();
    let error = code!(|| all).compile().unwrap_err();
    let errors = error.message().lines().filter(|it| it.starts_with("error"));
    errors.filter(|error| error.contains(message)).count()
}

#[test]
fn a_write_into_a_place_that_a_handler_has_wrapped_is_refused() {
    let write = code!(
        let mut grid: [[u8; 2]; 2] = [[0; 2]; 2];
        #(reset0(|p| code!(grid[#(shift0_with(p, code!(1), |k, i| {
            code!(if i < 2 { #(k.throw(i)) } else { panic!() })
        }))])))[0] = 7;
    );
    assert_eq!(
        refusals([write], "set the `reset0` around the whole write"),
        1
    );
}

#[test]
fn a_write_into_a_lifted_value_is_refused() {
    struct Tally([u8; 2]);
    impl Lift for Tally {
        fn lift(&self) -> Code<'static, Self> {
            code!(Tally(#(self.0)))
        }
    }
    use std::fmt::Write;
    let (counts, pair, n) = ([0_u32; 2], (1_u8, vec![2_u8]), 3_u8);
    let (text, tally) = (String::new(), Tally([0; 2]));
    let (quoted, lifted) = (code!(counts), counts.lift());
    let writes = [
        code!(counts[1] += 5),
        code!(pair.0 = 1),
        code!((*pair.1)[0] = 1),
        code!((counts[0], _) = (1, 2)),
        code!(std::mem::swap(&mut n, &mut 0)),
        code!(for count in &mut counts {
            *count += 1
        }),
        code!(let [ref mut first, _] = counts; *first = 1),
        code!(match pair {
            (ref mut first, _) => *first = 1,
        }),
        code!(write!(text, "a").unwrap()),
        code!(tally.0[0] = 1),
        code!(#(pair.1)[0] = 1),
        code!(#(counts.map(|count| count + 1))[0] = 1),
        code!(quoted[0] = 1),
        code!(lifted[0] = 1),
        code!(#(reset0(|p| { let _ = genlet(p, code!(0)); quoted }))[0] = 1),
    ];
    assert_eq!(refusals(writes, "so the write would be lost"), writes.len());
}

#[test]
fn a_lifted_value_is_written_once_it_is_bound_or_has_no_name() {
    let counts = [0_u32; 2];
    let mut batch = Batch::default();
    batch.expect(code!(let mut own = counts; own[1] += 5; own), [0, 5]);
    let inserted = reset0(|p| {
        let own = genlet_mut(p, code!(counts));
        code!(own[1] += 5; own)
    });
    batch.expect(inserted, [0, 5]);
    batch.expect(
        code!(let scratch = &mut #(vec![1; 2]); scratch[0] += 1; scratch[0]),
        2,
    );
    batch.run();
}
