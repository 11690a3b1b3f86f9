//! Spliced code has the type that it was quoted with, wherever it lands.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::collections::{BTreeSet, HashMap, VecDeque, btree_map};
use std::marker::PhantomData;
use std::ops::{ControlFlow, Range};
use std::sync::{Arc, Mutex, atomic, mpsc};
use std::time::Duration;

use ctl::stage::{Code, code, genlet, genlet_mut, hoist, reset0};

use crate::batch::{Batch, flat, typed};

impl Batch {
    /// Expects the generated code to find the same type as the quote, with nothing to help it.
    #[track_caller]
    fn keeps_type<T>(&mut self, code: Code<'static, T>) {
        let name = code!(if false { std::any::type_name_of_val(&#code) } else {
            std::any::type_name_of_val(&Some(|| code).filter(|_| false).map(|make| make()))
        });
        self.expect(name, std::any::type_name::<Option<T>>());
    }
}

#[test]
fn diverging_code_keeps_its_type() {
    let failures: [Code<i64>; 9] = [
        code!(panic!("unbound")),
        code!(todo!();),
        code!(loop {}),
        code!(std::process::exit(1)),
        code!((|| -> ! { panic!() })()),
        code!(let why = "no"; unreachable!("{why}")),
        code!(if true { panic!() } else { unimplemented!() }),
        code!(match 1 {
            _ => std::process::abort(),
        }),
        reset0(|p| code!(panic!("{}", #(genlet(p, code!(1)))))),
    ];
    let mut batch = Batch::default();
    for bad in failures {
        batch.keeps_type(bad);
        for user in [
            code!(bad + 1),
            code!(1 - -bad),
            code!(bad.pow(2)),
            code!((bad == 1) as i64),
            code!([bad][0].abs()),
            code!(let x = bad; x.abs()),
            code!(({ bad }) * 2),
            code!((if true { bad } else { panic!() }) * 2),
            code!(#(code!(if true { bad } else { bad })).abs()),
            code!(#(code!(|| bad))().abs()),
            code!(#(hoist(code!(|| -> i64 { bad })))() + 1),
            reset0(|p| code!(#(genlet(p, bad)).abs())),
        ] {
            batch.expect(code!(if false { user } else { 2 }), 2);
        }
    }
    batch.expect(code!('a: { #(typed::<u8>(code!(break 'a 1))).pow(2) }), 1);
    batch.expect(
        code!('a: for _ in 0..2 { #(typed::<u8>(code!(continue 'a))).pow(2); }),
        (),
    );
    let never: Code<fn() -> u8> = code!(|| panic!());
    batch.expect(code!(if false { #never().pow(2) } else { 2 }), 2);
    batch.run();
}

#[test]
fn a_branch_that_diverges_is_left_as_it_is() {
    let bad: Code<u8> = code!(panic!());
    assert_eq!(
        flat(code!((if true { 1 } else { bad }) + 1)),
        "(if true { 1u8 } else { panic!() }) + 1u8"
    );
    assert_eq!(flat(code!(let x = bad; x)), "{ let x: u8 = panic!(); x }");
}

#[test]
fn a_cast_to_a_blank_keeps_its_type() {
    let (wide, pointer): (Code<u64>, Code<*const u8>) =
        (code!(-1_i8 as _), code!(&1_u8 as *const _));
    let mut batch = Batch::default();
    batch.expect(code!(wide as f64), u64::MAX as f64);
    batch.expect(
        code!(#(typed::<(u8, u8)>(code!((300_u16 as _, 1)))).0 as u32),
        44,
    );
    batch.expect(
        code!(let x = 300_u16 as _; #(typed::<u8>(code!(x))) as u32),
        44,
    );
    batch.keeps_type(pointer);
    batch.run();
    assert_eq!(flat(wide), "-1_i8 as u64");
}

#[test]
fn a_number_under_a_cast_has_the_type_that_it_has_by_hand() {
    let mut batch = Batch::default();
    macro_rules! agree {
        ($($ty:ty: { $($body:tt)* })*) => {$(
            #[allow(warnings, clippy::all)]
            let expected: $ty = { $($body)* };
            batch.expect::<$ty>(code!($($body)*), expected);
        )*};
    }
    agree! {
        u64: { ({ let n = 1; assert!(n > 0); 3_000_000_000 }) as u64 }
        u64: { (unsafe { std::hint::assert_unchecked(true); 3_000_000_000 }) as u64 }
        u64: { ('a: { if false { break 'a 1; } 3_000_000_000 }) as u64 }
        u64: { (const { 3_000_000_000 }) as u64 }
        u64: { (const { 1 << 31 }) as u64 }
        i64: { -{ let _ = 1; (3_000_000_000) } as i64 }
        f32: { ({ let _ = 1; 16_777_217.000_000_001 }) as f32 }
        char: { ({ let _ = 1; 65 }) as char }
        u64: { -1 as _ }
        f32: { 16_777_217.000_000_001 as _ }
    }
    batch.run();
}

#[test]
fn a_quoted_closure_is_a_closure_until_it_is_cast() {
    let same = code!(|x: u8| x);
    let mut batch = Batch::default();
    batch.expect(code!(std::mem::size_of_val(&same)), 0);
    let cast = code!(std::mem::size_of_val(&(same as fn(u8) -> u8)));
    batch.expect(cast, size_of::<usize>());
    batch.run();
}

#[test]
fn a_const_block_keeps_its_type() {
    let mut batch = Batch::default();
    batch.expect(
        code!(#(typed::<u64>(code!(const { 1 << 31 }))) as f64),
        2147483648.0,
    );
    batch.expect(code!(#(typed::<i32>(code!(const { -1 }))) as u64), u64::MAX);
    batch.expect(code!(#(typed::<i32>(code!(const { 3 }))).pow(2)), 9);
    batch.expect(code!(const { 0.1 }), 0.1_f32);
    batch.expect(code!((const { 1 << 31 }, 0)), (1_u32 << 31, 0));
    batch.expect(code!([const { Some(1 << 31) }; 2]), [Some(1_u32 << 31); 2]);
    batch.expect(code!(const { &[1 << 31] }), &[1_u32 << 31]);
    batch.keeps_type::<[Vec<&str>; 2]>(code!([const { Vec::new() }; 2]));
    let for_good: Code<&u64> = code!(&const { 1 << 40 });
    batch.expect(code!((|| -> &'static u64 { for_good })()), &(1 << 40));
    batch.run();
}

#[test]
fn a_default_keeps_any_type_of_std() {
    let mut batch = Batch::default();
    macro_rules! defaults {
        ($($ty:ty),* $(,)?) => { $(batch.keeps_type::<$ty>(code!(Default::default()));)* };
    }
    defaults!(
        (), Duration, Range<u8>, &str, &mut [u8], *const u8, [(f32, char); 2], Box<str>,
        Cell<u8>, RefCell<String>, std::rc::Rc<[u8]>, Arc<Mutex<u8>>, std::sync::Weak<u8>,
        atomic::AtomicU32, Cow<str>, PhantomData<u8>, std::path::PathBuf, std::ffi::CString,
        std::ffi::OsString, std::num::Wrapping<u8>, std::cmp::Reverse<u8>, std::iter::Empty<u8>,
        std::io::Cursor<Vec<u8>>, std::fmt::Error, std::hash::DefaultHasher, BTreeSet<u8>,
        VecDeque<u8>, HashMap<u8, Option<std::net::IpAddr>>, btree_map::IntoIter<u8, u8>,
        std::collections::vec_deque::Iter<u8>, std::vec::IntoIter<u8>, std::mem::ManuallyDrop<u8>,
        Option<mpsc::Sender<u8>>, Option<std::io::Result<std::num::NonZeroU8>>,
        Option<fn(u8) -> u8>, Vec<Box<dyn Iterator<Item = u8> + Send>>,
    );
    batch.run();
}

#[test]
fn an_open_part_of_an_expression_keeps_its_type() {
    let mut batch = Batch::default();
    batch.keeps_type::<u16>(code!(<_>::default()));
    batch.keeps_type::<u16>(code!(std::cmp::max(1_u8.into(), 2_u8.into())));
    batch.keeps_type::<u16>(code!(unsafe { std::mem::zeroed() }));
    batch.keeps_type::<u16>(code!(loop {
        break Default::default();
    }));
    batch.keeps_type::<u16>(code!(if true { panic!() } else { Default::default() }));
    batch.keeps_type::<u16>(code!(#(code!(|| Default::default()))()));
    batch.keeps_type::<u16>(code!(let (a, _) = (Default::default(), 0); a));
    batch.keeps_type::<u16>(code!(match "1".parse() {
        Ok(n) => n,
        Err(_) => panic!(),
    }));
    batch.keeps_type::<u16>(code!("1".parse::<_>().unwrap()));
    batch.keeps_type::<Option<u16>>(code!(Some("1").map(|text| text.parse().unwrap())));
    batch.keeps_type::<Option<u16>>(code!(Some(1_u8).map(Into::into)));
    batch.keeps_type::<u16>(code!(*Box::default()));
    batch.keeps_type::<u16>(code!((Default::default(), 1).0));
    batch.keeps_type::<u16>(code!((|| Default::default())()));
    batch.keeps_type::<u16>(code!(let x; x = Default::default(); x));
    let bad: Code<Option<u16>> = code!(todo!());
    batch.expect(
        code!((if false { bad } else { None }).map(|n| n.pow(2))),
        None,
    );
    batch.keeps_type::<Vec<u16>>(code!(let v: Vec<_> = Vec::new(); v));
    batch.keeps_type::<Vec<Option<u16>>>(code!(vec![None; 2]));
    batch.keeps_type::<Range<u16>>(code!(std::ops::Range {
        start: 1_u8.into(),
        end: 2_u8.into()
    }));
    batch.keeps_type::<Range<u16>>(code!(1_u8.into()..2_u8.into()));
    batch.keeps_type::<Result<u8, char>>(code!(Ok(1)));
    batch.keeps_type::<ControlFlow<u8, char>>(code!(std::ops::ControlFlow::Break(1)));
    batch.keeps_type::<Cell<Option<u8>>>(code!(std::cell::Cell::new(None)));
    batch.keeps_type::<[u16; 0]>(code!([]));
    batch.keeps_type::<*const u16>(code!(std::ptr::null()));
    batch.run();
}

#[test]
fn an_added_type_changes_the_life_of_no_temporary() {
    let mut batch = Batch::default();
    let empty: Code<&Vec<u8>> = code!(&Vec::new());
    batch.expect(code!(let r: &Vec<u8> = empty; r.len()), 0);
    batch.expect(code!(let (r, _) = (empty, 0); r.len()), 0);
    batch.expect(reset0(|p| code!(#(genlet(p, empty)).len())), 0);
    let pair: Code<(&String, Option<u8>)> = code!((&String::from("a"), None));
    batch.expect(code!(let pair = pair; pair.0.len()), 1);
    let chosen: Code<[&Vec<u8>; 1]> = code!(if true { [&vec![]] } else { [&Vec::new()] });
    batch.expect(code!(let [r] = chosen; r.len()), 0);
    let nothing: Code<Option<u8>> = code!(None);
    batch.expect(code!((|| -> &'static Option<u8> { &nothing })()), &None);
    let none: Code<&[u8; 0]> = code!(&[]);
    batch.expect(code!((|| -> &'static [u8] { none })()), &[]);
    // Nor is a call that the quote itself makes taken for an added one.
    let held = code!(
        let cell = std::cell::RefCell::new(0);
        let _ended = core::convert::identity::<&_>(&cell.borrow_mut());
        cell.try_borrow().is_ok()
    );
    batch.expect(held, true);
    batch.run();
}

#[test]
fn a_closure_that_is_stored_has_the_fn_type_of_its_quote() {
    let (double, square) = (code!(|x: u8| x * 2), code!(|x: u8| x * x));
    let mut batch = Batch::default();
    batch.expect(
        code!(let mut f = double; let one = f(3); f = square; one + f(3)),
        15,
    );
    batch.expect(
        code!(let mut all = vec![double]; all.push(square); all[1](3)),
        9,
    );
    batch.expect(code!(size_of_val(&Some(double))), size_of::<usize>());
    let counting = code!(let mut n: u8 = 0; #(reset0(|p| {
        let next = genlet_mut(p, code!(|| { n += 1; n }));
        code!(#next() + #next())
    })));
    batch.expect(counting, 3);
    batch.run();
}

#[test]
fn a_macro_that_gives_a_number_keeps_its_type() {
    macro_rules! bit {
        ($n:literal) => {
            1 << $n
        };
    }
    let top: Code<u64> = code!(bit!(31));
    assert_eq!(
        flat(code!(top as f64)),
        "core::convert::identity::<u64>(bit!(31)) as f64"
    );
    assert_eq!(flat(code!(drop(&mut top))), "drop(&mut bit!(31))");
}
