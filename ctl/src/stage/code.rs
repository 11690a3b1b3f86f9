//! The typed handles that staged programs pass around.

use std::fmt::{self, Debug, Display};
use std::marker::PhantomData;
use std::rc::Rc;

use proc_macro2::TokenStream;
use quote::ToTokens;

use super::arena::Handle;
use super::node::{Id, Kind, List, Node};
use super::print;

/// An expression of type `T`, whose variables are all in scope at `'g`.
///
/// [`code!`](macro@super::code) makes one, and splices it into others. An inner scope has a shorter
/// lifetime, so code can go under more binders but never out of its own. `Code<'static, T>` is
/// closed, and only closed code can be printed, turned into tokens or compiled.
///
/// ```
/// use ctl::stage::{Code, code};
///
/// fn square<'g>(x: Code<'g, i32>) -> Code<'g, i32> {
///     code!(#x * #x)
/// }
///
/// let closed: Code<'static, i32> = square(code!(1 + 2));
/// assert_eq!(closed.to_string(), "(1i32 + 2i32) * (1i32 + 2i32)");
/// ```
///
/// A `Code` is a handle, cheap to copy, into its thread's [`arena`](super::arena()).
#[doc(alias = "Expr", alias = "Rep")]
#[must_use = "code does nothing until it is spliced, printed or compiled"]
pub struct Code<'g, T> {
    handle: Handle,
    /// Covariant, so that code from an outer scope serves in an inner one.
    scope: PhantomData<&'g ()>,
    ty: PhantomData<*mut T>,
}

impl<T> Code<'_, T> {
    /// The caller vouches for the scope and the type.
    pub(super) fn new(node: Rc<Node>) -> Self {
        Self {
            handle: Handle::new(node),
            scope: PhantomData,
            ty: PhantomData,
        }
    }

    pub(super) fn of(kind: Kind, children: impl Into<Box<[Rc<Node>]>>) -> Self {
        Self::new(Node::new::<T>(kind, children))
    }

    #[track_caller]
    pub(super) fn node(self) -> Rc<Node> {
        self.handle.get().expect(
            "this `Code` has been freed: it was made in a `ctl::stage::arena` that has ended, \
             or its thread is exiting",
        )
    }
}

impl<T> Clone for Code<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Code<'_, T> {}

/// Prints the code as one formatted expression.
impl<T> Display for Code<'static, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&print::source(&self.node()))
    }
}

/// Gives the code as one expression, in parentheses wherever its neighbours could split it.
impl<T> ToTokens for Code<'static, T> {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(print::tokens(&self.node()));
    }
}

/// Shows open code too. Free variables keep the names that they were written with.
impl<T> Debug for Code<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.handle.get() {
            Some(node) => write!(f, "code!({})", print::source(&node)),
            None => f.write_str("<freed code>"),
        }
    }
}

/// Runs the pieces one after another. Each is a statement, whose variables end with it.
///
/// ```
/// use ctl::stage::{Code, code};
///
/// let countdown: Code<()> = (1..=2_u8).rev().map(|n| code!(println!("{n}"))).collect();
/// assert_eq!(countdown.to_string().matches("println!").count(), 2);
/// ```
impl<'g> FromIterator<Code<'g, ()>> for Code<'g, ()> {
    #[track_caller]
    fn from_iter<I: IntoIterator<Item = Self>>(statements: I) -> Self {
        Self::of(Kind::Sequence, nodes(statements))
    }
}

/// Makes a `vec![..]` of the pieces.
///
/// ```
/// use ctl::stage::{Code, code};
///
/// let multiples = code!(|x: u8| #((2..4_u8).map(|n| code!(n * x)).collect::<Code<Vec<u8>>>()));
/// assert_eq!(multiples.to_string(), "|x: u8| vec![2u8 * x, 3u8 * x]");
/// ```
impl<'g, T> FromIterator<Code<'g, T>> for Code<'g, Vec<T>> {
    #[track_caller]
    fn from_iter<I: IntoIterator<Item = Code<'g, T>>>(elements: I) -> Self {
        Self::of(Kind::List(List::Vec), nodes(elements))
    }
}

/// Makes a borrowed array of the pieces, which needs no allocation.
///
/// ```
/// use ctl::stage::{Code, code};
///
/// let limits: Code<&[u8]> = [code!(u8::MIN), code!(u8::MAX)].into_iter().collect();
/// assert_eq!(limits.to_string(), "&[u8::MIN, u8::MAX] as &[u8]");
/// ```
impl<'g, T> FromIterator<Code<'g, T>> for Code<'g, &[T]> {
    #[track_caller]
    fn from_iter<I: IntoIterator<Item = Code<'g, T>>>(elements: I) -> Self {
        Self::of(Kind::List(List::Slice), nodes(elements))
    }
}

#[track_caller]
pub(super) fn nodes<'g, T>(pieces: impl IntoIterator<Item = Code<'g, T>>) -> Vec<Rc<Node>> {
    let mut nodes = Vec::new();
    // A closure would hide the caller from the panic for freed code.
    for piece in pieces {
        nodes.push(piece.node());
    }
    nodes
}

/// A variable that may be assigned to: a quoted `let mut` as a splice sees it, or the result of
/// [`genlet_mut`](super::genlet_mut).
///
/// It splices like a [`Code`], and can also be assigned to. `code!(total)` reads it.
///
/// ```
/// use ctl::stage::{Code, Mut, code};
///
/// fn add<'g>(total: Mut<'g, u32>, n: u32) -> Code<'g, ()> {
///     code!(total += n)
/// }
///
/// let sum = code!(let mut total = 0; #(add(total, 7)); total);
/// assert!(sum.to_string().contains("total += 7u32;"));
/// ```
#[doc(alias = "Var")]
#[must_use = "a variable does nothing until it is spliced"]
pub struct Mut<'g, T>(pub(super) Code<'g, T>);

impl<T> Clone for Mut<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Mut<'_, T> {}

impl<T> Debug for Mut<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Mut").field(&self.0).finish()
    }
}

/// A variable that a helper has bound, as the closure that writes its scope gets it.
///
/// The variable's scope `'b` lies inside the helper's own, `'g`. A plain `Code<'b, T>` would not
/// tell the closure so, and it could then use no code from outside. Make a `Param` with `into`. It
/// splices like a [`Code`], and `code!(x)` turns it back into one.
///
/// ```
/// use ctl::stage::{Code, Param, code};
///
/// fn repeat<'g>(
///     n: Code<'g, u32>,
///     body: impl for<'b> FnOnce(Param<'b, 'g, u32>) -> Code<'b, ()>,
/// ) -> Code<'g, ()> {
///     code!(for i in 0..n { #(body(i.into())) })
/// }
///
/// let sum = code!(|n: u32| {
///     let mut sum: u32 = 0;
///     #(repeat(n, |i| code!(sum += i * n)));
///     sum
/// });
/// assert!(sum.to_string().contains("for i in 0u32..n {\n        sum += i * n;"));
/// ```
#[must_use = "a variable does nothing until it is spliced"]
pub struct Param<'b, 'g: 'b, T> {
    pub(super) code: Code<'b, T>,
    /// A closure that takes this type may assume that `'g` outlives `'b`.
    witness: PhantomData<&'b &'g ()>,
}

impl<'b, T> From<Code<'b, T>> for Param<'b, '_, T> {
    fn from(code: Code<'b, T>) -> Self {
        let witness = PhantomData;
        Self { code, witness }
    }
}

impl<T> Clone for Param<'_, '_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Param<'_, '_, T> {}

impl<T> Debug for Param<'_, '_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Param").field(&self.code).finish()
    }
}

/// Binds `value` to a variable as far out as it can go, and gives that variable.
///
/// The `let` lands just under the innermost binder that `value` depends on, and serves every use
/// of the result in that scope. If `value` is closed it comes first of all, which for
/// [`to_fn`](Code::to_fn) and `compile` is first in the function's body. A result that is never
/// spliced binds nothing.
///
/// ```
/// use ctl::stage::{code, hoist};
///
/// let scale = code!(|xs: &mut [f64], by: f64| for x in xs {
///     *x *= #(hoist(code!(by.sqrt())));
/// });
/// assert_eq!(
///     scale.to_fn("scale"),
///     "\
/// pub fn scale(xs: &mut [f64], by: f64) {
///     let t1 = by.sqrt();
///     for x in xs {
///         *x *= t1;
///     }
/// }
/// "
/// );
/// ```
///
/// The effects of `value` move with it: out of an `if` that guards a division, say, or above an
/// assignment to a variable that it reads. [`genlet`](super::genlet) lets you choose the place.
#[track_caller]
pub fn hoist<'g, T>(value: Code<'g, T>) -> Code<'g, T> {
    Code::of(Kind::Hoist(Id::fresh(1)), [value.node()])
}
