//! Turning the generator's values into code.

use std::any::type_name;

use super::node::{Kind, Node};
use super::{Code, code, print};

/// A value that can be written into generated code.
///
/// A quote lifts such a value when it is spliced. The generated expression gives the same value
/// bit for bit: a NaN keeps its payload, and a string stays text whatever it holds.
///
/// ```
/// use ctl::stage::{Code, Lift, code};
///
/// struct Point {
///     x: i32,
///     y: i32,
/// }
///
/// impl Lift for Point {
///     fn lift(&self) -> Code<'static, Self> {
///         code!(Point { x: #(self.x), y: #(self.y) })
///     }
/// }
///
/// let corner = Some(Point { x: 1, y: -2 });
/// assert_eq!(code!(#corner).to_string(), "Some(Point { x: 1i32, y: -2i32 })");
/// ```
pub trait Lift: Sized {
    /// An expression that evaluates to this value.
    fn lift(&self) -> Code<'static, Self>;
}

fn text<T>(source: String) -> Code<'static, T> {
    Code::new(Node::new(Kind::Text(source.into()), []))
}

fn list<T: Lift, List>(kind: Kind, elements: &[T]) -> Code<'static, List> {
    let elements: Box<[_]> = elements.iter().map(|each| each.lift().node()).collect();
    Code::new(Node::new(kind, elements))
}

/// An empty container has no element to show its type.
fn element_type<T>() -> String {
    print::type_source(type_name::<T>())
}

macro_rules! lift_integers {
    ($($integer:ident)*) => {$(
        impl Lift for $integer {
            fn lift(&self) -> Code<'static, Self> {
                text(format!("{self}{}", stringify!($integer)))
            }
        }
    )*};
}

lift_integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

macro_rules! lift_floats {
    ($($float:ident)*) => {$(
        impl Lift for $float {
            fn lift(&self) -> Code<'static, Self> {
                let float = stringify!($float);
                text(match *self {
                    Self::INFINITY => format!("{float}::INFINITY"),
                    Self::NEG_INFINITY => format!("{float}::NEG_INFINITY"),
                    nan if nan.is_nan() => format!("{float}::from_bits({:#x})", nan.to_bits()),
                    // `Debug` prints the shortest digits that read back as the same number.
                    finite => format!("{finite:?}{float}"),
                })
            }
        }
    )*};
}

lift_floats!(f32 f64);

macro_rules! lift_as_debug {
    ($($literal:ty),*) => {$(
        impl Lift for $literal {
            fn lift(&self) -> Code<'static, Self> {
                text(format!("{self:?}"))
            }
        }
    )*};
}

lift_as_debug!((), bool, char, &str);

impl Lift for String {
    fn lift(&self) -> Code<'static, Self> {
        text(format!("String::from({self:?})"))
    }
}

impl<T: Lift> Lift for Option<T> {
    fn lift(&self) -> Code<'static, Self> {
        match self {
            Some(value) => code!(Some(#(*value))),
            None => text(format!("None::<{}>", element_type::<T>())),
        }
    }
}

impl<T: Lift, const N: usize> Lift for [T; N] {
    fn lift(&self) -> Code<'static, Self> {
        match N {
            0 => text(format!("[] as [{}; 0]", element_type::<T>())),
            _ => list(Kind::Array, self),
        }
    }
}

impl<T: Lift> Lift for Vec<T> {
    fn lift(&self) -> Code<'static, Self> {
        match self.len() {
            0 => text(format!("Vec::<{}>::new()", element_type::<T>())),
            _ => list(Kind::Vec, self),
        }
    }
}

/// A slice of an array. Where the elements are plain numbers or strings, it is a table in static
/// memory, and costs nothing to build.
impl<T: Lift> Lift for &[T] {
    fn lift(&self) -> Code<'static, Self> {
        // The length of the array is no part of the slice's type.
        let array: Code<'static, [T; 0]> = match self.len() {
            0 => Lift::lift(&[]),
            _ => list(Kind::Array, self),
        };
        code!(&#array as &[_])
    }
}

impl<T: Lift> Lift for &T {
    fn lift(&self) -> Code<'static, Self> {
        code!(&#(**self))
    }
}

macro_rules! lift_tuples {
    () => {};
    ($first:ident $First:ident $($rest:ident $Rest:ident)*) => {
        impl<$First: Lift, $($Rest: Lift),*> Lift for ($First, $($Rest),*) {
            fn lift(&self) -> Code<'static, Self> {
                let ($first, $($rest),*) = self;
                code!((#(*$first), $(#(*$rest)),*))
            }
        }

        lift_tuples!($($rest $Rest)*);
    };
}

lift_tuples!(a A b B c C d D e E f F g G h H i I j J k K l L);
