//! A lifted value comes back bit for bit.

use std::fmt::Debug;
use std::ops::Range;

use ctl::stage::{Code, Lift, code};

use crate::batch::{Batch, flat};

impl Batch {
    #[track_caller]
    fn round_trip<T: Lift + Debug>(&mut self, value: T) {
        self.expect(
            code!((#value, size_of_val(&#value))),
            (value, size_of::<T>()),
        );
    }
}

#[test]
fn integers_lift_at_their_limits() {
    let mut batch = Batch::default();
    macro_rules! limits {
        ($($integer:ty)*) => { $(batch.round_trip([<$integer>::MIN, 0, <$integer>::MAX]);)* };
    }
    limits!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
    let (minus_two, least) = (-2_i32, i32::MIN);
    batch.expect(code!(#minus_two.pow(2)), 4);
    batch.expect(code!(1 - -#minus_two), -1);
    batch.expect(code!(#least.wrapping_abs() as u32), 1 << 31);
    batch.run();
}

#[test]
fn floats_keep_their_bits() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut doubles = vec![
        0.0,
        -0.0,
        0.1,
        -1e300,
        1e16,
        5e-324,
        f64::MAX,
        f64::NAN,
        -f64::NAN,
    ];
    doubles.extend([
        f64::INFINITY,
        f64::NEG_INFINITY,
        f64::from_bits(0x7ff0_0000_0000_0001),
    ]);
    let mut singles: Vec<f32> = doubles.iter().map(|&x| x as f32).collect();
    doubles.extend((0..200).map(|_| f64::from_bits(random.u64(..))));
    singles.extend((0..200).map(|_| f32::from_bits(random.u32(..))));

    let mut batch = Batch::default();
    let bits: Vec<u64> = doubles.iter().map(|x| x.to_bits()).collect();
    batch.expect(
        code!(#doubles.into_iter().map(f64::to_bits).collect()),
        bits,
    );
    let bits: Vec<u32> = singles.iter().map(|x| x.to_bits()).collect();
    batch.expect(
        code!(#singles.into_iter().map(f32::to_bits).collect()),
        bits,
    );
    batch.expect(code!(#(-0.0_f64).is_sign_negative()), true);
    batch.run();
}

#[test]
fn text_stays_text() {
    let every_kind: String = ('\0'..'\u{370}')
        .chain("\u{202e}\u{2028}\u{feff}🦀".chars())
        .collect();
    let mut batch = Batch::default();
    for text in [
        "",
        "\"); panic!(\"",
        "{x} {{",
        "a\r\n  \\\n b",
        "__ctl_h0 #x */ //",
        "-1",
        &every_kind,
    ] {
        batch.round_trip(text);
        batch.round_trip(vec![text.to_owned()]);
    }
    batch.round_trip(['\'', '"', '\\', '\n', '\u{301}', char::MAX]);
    batch.run();
}

#[test]
fn containers_keep_their_types_even_when_empty() {
    let mut batch = Batch::default();
    batch.round_trip(((), (true,), (1_u8, 'a', "b", 2.5_f32)));
    batch.round_trip((1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12));
    batch.round_trip(vec![Some(vec![1_u16]), Some(vec![]), None]);
    batch.round_trip((
        None::<(u64, String)>,
        Vec::<Option<&str>>::new(),
        [0_u64; 0],
    ));
    batch.round_trip([Ok(1_u8), Err(Ok::<_, u64>("a".to_owned()))]);
    batch.round_trip((&[1_u8, 2][..], &[0_u8; 0][..], &&7_u8));
    batch.run();
}

#[test]
fn users_lift_their_own_types() {
    struct Span(Range<u8>);
    impl Lift for Span {
        fn lift(&self) -> Code<'static, Self> {
            code!(Span(#(self.0.start)..#(self.0.end)))
        }
    }
    let all = vec![Span(1..2)];
    assert_eq!(
        flat(code!(all[0].0.len())),
        "(&[Span(1u8..2u8)][..])[0usize].0.len()"
    );
    let spans = vec![Some(Span(1..2)), None];
    assert_eq!(
        spans.lift().to_string(),
        "vec![Some(Span(1u8..2u8)), None::<_>]"
    );
}

#[test]
fn a_table_that_is_indexed_is_built_once() {
    let mut batch = Batch::default();
    // Only what lies in static memory can be borrowed for good.
    macro_rules! each_lasts {
        ($($table:ident $({ $($before:tt)* })? [$($index:tt)*] $({ $($after:tt)* })?;)*) => {$(
            let element = code!(&$table $($($before)*)? [$($index)*] $($($after)*)?);
            let kept = code!(let kept: &'static _ = (|| element)(); kept);
            batch.expect(kept, &$table $($($before)*)? [$($index)*] $($($after)*)?);
        )*};
    }
    let (array, vec, floats) = ([1_u8, 2], vec![1_u8, 2], vec![f64::NAN, 1.0]);
    let (rows, grid) = (vec![vec![1_u8], vec![]], [[Some("a"), None]]);
    let words = vec!["a".to_owned(), "b".to_owned()];
    let (borrowed, twice, slice, strings) = (&vec, &&array, &vec[..], &words[..]);
    let (pair, plain_pair) = ((0, vec.clone()), (0, array));
    each_lasts! {
        array[1]; vec[1]; floats[1]; words[1]; borrowed[1]; twice[1]; slice[1]; strings[1];
        rows[0]; rows[0] { [0] }; rows[1..] { [0] }; grid[0] { [1] }; vec[1..] { [0] };
        pair { .1 } [1]; plain_pair { .1 } [1];
    }
    let slices = &[slice, slice][..];
    batch.expect(code!((|| -> &'static [&[u8]] { slices })().len()), 2);
    let (jagged, borrowed_rows) = ([vec![1_u8], vec![]], &rows[..]);
    let (cube, pairs) = (vec![rows.clone()], vec![(0, vec.clone())]);
    each_lasts! {
        jagged[0] { [0] }; jagged[1]; borrowed_rows[0] { [0] }; cube[0] { [0][0] }; cube[0] { [1] };
        cube[0] { [..1][0] }; pairs[0] { .1[1] };
    }
    let quoted = code!(vec);
    batch.expect(code!((|| -> &'static u8 { &quoted[1] })()), &2);
    batch.expect(code!(slice[1].pow(2) + vec[1].pow(2)), 8);
    batch.expect(code!(rows[0].clone()), vec![1]);
    batch.expect(code!(#(vec![&words[1]])[0].len()), 1);
    batch.run();
    assert_eq!(flat(code!(vec[1])), "(&[1u8, 2u8] as &[u8])[1usize]");
    assert!(!flat(code!(rows[0][0])).contains("vec!"));
}

#[test]
fn a_table_is_not_built_for_its_length() {
    let mut batch = Batch::default();
    let (vec, words) = (vec![1_u8, 2, 3], vec!["a".to_owned(), "b".to_owned()]);
    let (empty, no_words) = (Vec::<u8>::new(), Vec::<String>::new());
    let (rows, borrowed, slice) = ([vec.clone(), vec![]], &vec, &words[..]);
    macro_rules! each_is_measured {
        ($($table:ident)*) => {$(
            let sizes = code!(($table.len(), $table.is_empty()));
            batch.expect(sizes, ($table.len(), $table.is_empty()));
        )*};
    }
    each_is_measured!(vec words empty no_words rows borrowed slice);
    batch.expect(code!(vec[4 % vec.len()]), 2);
    batch.run();
    assert_eq!(flat(code!(vec.len())), "(&[1u8, 2u8, 3u8] as &[u8]).len()");
    assert!(flat(code!(words.len())).contains("static TABLE"));
}

#[test]
fn a_table_with_an_index_of_its_own_keeps_its_type() {
    struct First;
    impl std::ops::Index<First> for Vec<u8> {
        type Output = u8;
        fn index(&self, _: First) -> &u8 {
            self.first().unwrap()
        }
    }
    let table = vec![1_u8];
    assert!(flat(code!(table[First])).contains("LazyLock<Vec<u8>>"));
}
