//! The function types that can be printed as a `fn` item, or loaded.

use super::node::Prototype;
use super::{Code, print};

/// The type of a quoted closure that can become a function: `fn(A, B) -> R`.
///
/// It has up to five arguments. Each is `D`, `&D` or `&mut D`, and the result is `D`, where `D` is
/// [`Data`]. This trait is sealed.
///
/// ```
/// use ctl::stage::{Code, Signature, code};
///
/// fn module<F: Signature>(function: Code<'static, F>) -> String {
///     format!("mod generated {{ {} }}", function.to_fn("run"))
/// }
///
/// let source = module(code!(|text: &str, n: usize| text.repeat(n)));
/// assert!(source.contains("pub fn run(text: &str, n: usize) -> String"));
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a signature that generated functions can have",
    note = "expected a quoted closure of up to five arguments, each `D`, `&D` or `&mut D`, \
            with a result `D`, where `D` is `ctl::stage::Data`"
)]
pub trait Signature: sealed::Signature {}

// One impl, since rustc takes seconds to check hundreds against each other.
#[diagnostic::do_not_recommend]
impl<F: sealed::Signature> Signature for F {}

/// A type that generated functions can take and return.
///
/// These are the numbers, `bool`, `char`, `String` and `()`; tuples, arrays, `Vec`, `Option` and
/// `Result` of such types; and, behind a reference, `str` and slices. None of them holds a borrow,
/// and each is the same type in the program and in a compiled library. This trait is sealed.
///
/// ```
/// fn is_data<D: ctl::stage::Data + ?Sized>() {}
///
/// is_data::<Vec<(String, Option<[u8; 4]>)>>();
/// is_data::<[f64]>();
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be passed to or from a generated function",
    note = "only std's numbers, strings and containers can, and a result cannot be a borrow"
)]
pub trait Data: sealed::Data {}

impl<F: Signature> Code<'static, F> {
    /// The source of a `pub fn` called `name`, which does what the quoted closure does.
    ///
    /// Whatever is bound around the closure moves to the start of the function's body, and so
    /// runs on each call.
    ///
    /// ```
    /// let double = ctl::stage::code!(|x: u8| x * 2);
    /// assert_eq!(double.to_fn("double"), "pub fn double(x: u8) -> u8 {\n    x * 2u8\n}\n");
    /// ```
    ///
    /// # Panics
    ///
    /// Unless `name` is an identifier. A keyword needs its `r#`.
    #[must_use]
    #[track_caller]
    pub fn to_fn(&self, name: &str) -> String {
        let is_identifier = syn::parse_str::<syn::Ident>(name).is_ok_and(|parsed| parsed == name);
        assert!(
            is_identifier && name != "gen",
            "`to_fn` needs an identifier as the function's name, and {name:?} is not one"
        );
        print::function(&self.node(), name, &F::prototype())
    }
}

/// These give the source of exactly the types that they are implemented for.
pub(super) mod sealed {
    pub trait Signature: Copy + Send + 'static {
        fn prototype() -> super::Prototype;
    }

    pub trait Data: 'static {
        fn source() -> String;
    }
}

macro_rules! data {
    ($([$($generics:tt)*] $data:ty => $source:expr;)*) => {$(
        impl<$($generics)*> Data for $data {}

        impl<$($generics)*> sealed::Data for $data {
            fn source() -> String {
                $source
            }
        }
    )*};
    ($($data:ty),*) => {
        data!($([] $data => stringify!($data).to_owned();)*);
    };
}

data! {
    [D: Data] [D] => format!("[{}]", D::source());
    [D: Data, const N: usize] [D; N] => format!("[{}; {N}]", D::source());
    [D: Data] Option<D> => format!("Option<{}>", D::source());
    // Many modules have a `Result` of their own.
    [D: Data, E: Data] Result<D, E> => format!("core::result::Result<{}, {}>", D::source(), E::source());
    [D: Data] Vec<D> => format!("Vec<{}>", D::source());
}
data!(i8, i16, i32, i64, i128, isize, f32, f64, bool, char);
data!(u8, u16, u32, u64, u128, usize, str, String, ());

macro_rules! tuples {
    () => {};
    ($First:ident $($Rest:ident)*) => {
        data!([$First: Data, $($Rest: Data),*] ($First, $($Rest),*) => {
            let rest: &[String] = &[$($Rest::source()),*];
            format!("({}, {})", $First::source(), rest.join(", "))
        };);
        tuples!($($Rest)*);
    };
}

tuples!(A B C D E F G H I J K L);

/// Implements `sealed::Signature` for each way of passing each of the named arguments, and of fewer.
///
/// `fn(&D)` takes a borrow of any lifetime, so it is no instance of `fn(A)`, and needs an impl of
/// its own. rustc accepts the pair, and warns that only the lifetimes tell them apart.
macro_rules! signatures {
    ([$(($D:ident [$($maybe:tt)*] $prefix:literal $passed:ty))*]) => {
        #[allow(coherence_leak_check)]
        impl<$($D: Data $($maybe)*,)* R: Data> sealed::Signature for fn($($passed),*) -> R {
            fn prototype() -> Prototype {
                Prototype {
                    parameters: vec![$($prefix.to_owned() + &$D::source()),*],
                    result: R::source(),
                }
            }
        }
    };
    ([$($done:tt)*] $D:ident $($Rest:ident)*) => {
        signatures!([$($done)*]);
        signatures!([$($done)* ($D [] "" $D)] $($Rest)*);
        signatures!([$($done)* ($D [+ ?Sized] "&" &$D)] $($Rest)*);
        signatures!([$($done)* ($D [+ ?Sized] "&mut " &mut $D)] $($Rest)*);
    };
}

signatures!([] A B C D E);
