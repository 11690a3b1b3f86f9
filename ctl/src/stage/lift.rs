//! Turning the program's values into code.

use std::rc::Rc;

use super::code::nodes;
use super::node::{Kind, List, Node};
use super::{Code, code};

/// A value that can be written into generated code.
///
/// A quote lifts such a value when it is spliced. The generated expression gives the same value
/// bit for bit: a NaN keeps its payload, and a string stays text whatever it holds.
///
/// That expression makes the value anew each time it runs, except that a table which is indexed is
/// kept in static memory. So a write into a lifted value would be lost, and the generated code
/// refuses to compile. It cannot see a write by a method, such as `push`: bind the value with
/// `let mut` first.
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
#[doc(alias = "ToExpr", alias = "Liftable")]
pub trait Lift: Sized {
    /// An expression that evaluates to this value.
    fn lift(&self) -> Code<'static, Self>;
}

/// Marks `value` as lifted, so that the printer can keep a table of it, and refuse a write into it.
pub(super) fn lifted(value: Rc<Node>) -> Rc<Node> {
    match value.kind {
        Kind::Text(_) | Kind::Lifted => value,
        _ => Node::of_type(value.ty, Kind::Lifted, [value].into()),
    }
}

fn text<T>(source: String) -> Code<'static, T> {
    Code::of(Kind::Text(source.into()), [])
}

fn compound<T>(value: Code<'static, T>) -> Code<'static, T> {
    Code::new(lifted(value.node()))
}

fn list<T: Lift, Whole>(list: List, elements: &[T]) -> Code<'static, Whole> {
    compound(Code::of(
        Kind::List(list),
        nodes(elements.iter().map(T::lift)),
    ))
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
                    // A plain call would keep a table that holds it out of static memory.
                    nan if nan.is_nan() => {
                        format!("const {{ {float}::from_bits({:#x}) }}", nan.to_bits())
                    }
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
        compound(match self {
            Some(value) => code!(Some(#(*value))),
            None => code!(None),
        })
    }
}

impl<T: Lift, E: Lift> Lift for Result<T, E> {
    fn lift(&self) -> Code<'static, Self> {
        compound(match self {
            Ok(value) => code!(Ok(#(*value))),
            Err(error) => code!(Err(#(*error))),
        })
    }
}

impl<T: Lift, const N: usize> Lift for [T; N] {
    fn lift(&self) -> Code<'static, Self> {
        list(List::Array, self)
    }
}

impl<T: Lift> Lift for Vec<T> {
    fn lift(&self) -> Code<'static, Self> {
        list(List::Vec, self)
    }
}

/// A slice of an array. Where the elements are plain numbers or strings, it is a table in static
/// memory, and costs nothing to build.
impl<T: Lift> Lift for &[T] {
    fn lift(&self) -> Code<'static, Self> {
        list(List::Slice, self)
    }
}

impl<T: Lift> Lift for &T {
    fn lift(&self) -> Code<'static, Self> {
        compound(code!(&#(**self)))
    }
}

macro_rules! lift_tuples {
    () => {};
    ($first:ident $First:ident $($rest:ident $Rest:ident)*) => {
        impl<$First: Lift, $($Rest: Lift),*> Lift for ($First, $($Rest),*) {
            fn lift(&self) -> Code<'static, Self> {
                let ($first, $($rest),*) = self;
                compound(code!((#(*$first), $(#(*$rest)),*)))
            }
        }

        lift_tuples!($($rest $Rest)*);
    };
}

lift_tuples!(a A b B c C d D e E f F g G h H i I j J k K l L);
