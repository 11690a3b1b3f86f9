//! Insertion points, and the operators that put code at one.
//!
//! # Why the types are sound
//!
//! `'p` is fresh for each [`reset0`], and stands for the scope just inside the point: the scope
//! `'g` around it, and whatever has been inserted there so far. `'h` is fresh for each handler,
//! and stands for the same scope at the time of the shift. All that either closure knows is that
//! `'g` outlives its lifetime, so only code from `'g` can enter, and none of its own can leave.
//!
//! A closure may assume whatever its argument's type implies. If [`Prompt`] implied `'e: 'p`, a
//! caller could pick the scope of any variable as `'e`, and so bring that variable into `'p`. A
//! field of type `&'p ctl::Prompt<'e, _>` would imply just that, so the delimiter's type does not
//! mention `'e`, and a function stands for the fact instead.

use std::cell::{Cell, RefCell};
use std::fmt::{self, Debug};
use std::marker::PhantomData;
use std::ptr;
use std::rc::Rc;

use super::arena::Shortcut;
use super::node::{Id, Kind, Node, Variable};
use super::{Code, Mut};
use crate::raw::Invariant;

/// The rest of a `reset0`, without its types.
type Rest<'a> = Box<dyn FnOnce(Rc<Node>) -> Rc<Node> + 'a>;
type Handler<'a> = Box<dyn FnOnce(Rest<'_>) -> Rc<Node> + 'a>;

/// The insertion point of one running [`reset0`].
///
/// `'p` is the scope at this point, `'g` the scope around it, `'e` what the handlers of its shifts
/// may borrow, and `R` the type of the code that it encloses. A helper that only calls [`genlet`]
/// can take an `impl` [`Point`] instead.
///
/// ```
/// use ctl::stage::{Code, Prompt, code, reset0, shift0_with};
///
/// /// Makes the whole of the code at `p` give `None` if `divisor` is zero.
/// fn nonzero<'p>(p: Prompt<'p, '_, '_, Option<u32>>, divisor: Code<'p, u32>) -> Code<'p, u32> {
///     shift0_with(p, divisor, |k, d| code!(if d == 0 { None } else { #(k.throw(d)) }))
/// }
///
/// let share = code!(|n: u32| #(reset0(|p| code!(Some(60 / #(nonzero(p, n)))))));
/// assert_eq!(share.to_string(), "|n: u32| if n == 0u32 { None } else { Some(60u32 / n) }");
/// ```
pub struct Prompt<'p, 'g: 'p, 'e, R> {
    lets: &'p Lets,
    shortcut: &'p Shortcut,
    delimiter: &'p crate::Prompt<'p, Rc<Node>>,
    /// The identity function: a proof of `'e: 'p` that the body of the `reset0` cannot assume.
    shorten: fn(Handler<'e>) -> Handler<'p>,
    invariant: Invariant<(&'p (), &'g (), &'e (), R)>,
}

/// What [`genlet`] needs of a [`Prompt`]: the scope `'p` of its insertion point.
///
/// This trait is sealed.
///
/// ```
/// use ctl::stage::{Code, Point, code, genlet, reset0};
///
/// fn square<'p>(at: impl Point<'p>, x: Code<'p, f64>) -> Code<'p, f64> {
///     let x = genlet(at, x);
///     code!(x * x)
/// }
///
/// let area = code!(|r: f64| #(reset0(|p| square(p, code!(2.0 * r)))));
/// assert!(area.to_string().contains("let t1 = 2.0f64 * r;"));
/// ```
pub trait Point<'p>: Copy + sealed::Point<'p> {}

impl<'p, R> Point<'p> for Prompt<'p, '_, '_, R> {}

impl<'p, R> sealed::Point<'p> for Prompt<'p, '_, '_, R> {
    fn lets(self) -> &'p Lets {
        self.lets
    }
}

mod sealed {
    pub trait Point<'p> {
        fn lets(self) -> &'p super::Lets;
    }
}

/// The lets that have been inserted at a point since it was set, or last shifted to.
#[derive(Debug, Default)]
pub struct Lets(RefCell<(Vec<Variable>, Vec<Rc<Node>>)>);

impl Lets {
    /// Adds a `let`, and gives its variable.
    #[track_caller]
    fn insert<'p, T>(&self, value: Code<'p, T>, is_mutable: bool) -> Code<'p, T> {
        let (id, value) = (Id::fresh(1), value.node());
        let (variables, values) = &mut *self.0.borrow_mut();
        variables.push(Variable { id, is_mutable });
        values.push(value);
        Code::of(Kind::Use(id, "t"), [])
    }

    /// Empties the list, into a function that puts those lets around a body.
    fn take(&self) -> impl FnOnce(Rc<Node>) -> Rc<Node> + use<> {
        let (variables, mut values) = self.0.take();
        move |body| {
            if variables.is_empty() {
                return body;
            }
            let ty = body.ty;
            values.push(body);
            Node::of_type(ty, Kind::Lets(variables.into()), values.into())
        }
    }
}

/// The rest of a [`reset0`], as the handler of a [`shift0`] gets it: code of type `R` with a hole
/// of type `A`.
///
/// `'h` is the scope of the handler, and `'g` the scope around the `reset0`. To drop it without a
/// [`throw`](Cont::throw) discards the rest of the `reset0`'s body.
///
/// ```
/// use ctl::stage::{Code, code, reset0, shift0};
///
/// let never_added: Code<i32> = reset0(|p| {
///     let term: Code<i32> = shift0(p, |_k| code!(0));
///     code!(1 + term)
/// });
/// assert_eq!(never_added.to_string(), "0i32");
/// ```
#[must_use = "dropping a continuation discards the rest of its `reset0`"]
pub struct Cont<'h, 'g: 'h, A, R> {
    rest: Rest<'h>,
    invariant: Invariant<(&'h (), &'g (), A, R)>,
}

impl<'h, A, R> Cont<'h, '_, A, R> {
    /// Generates the rest of the `reset0`, with `value` in the place of the shift.
    ///
    /// `value` may use variables that the handler has bound, and the result then does too.
    ///
    /// ```
    /// use ctl::stage::{code, reset0, shift0};
    ///
    /// let printed = reset0(|p| {
    ///     let n = shift0(p, |k| code!(for n in 0..3_u8 { #(k.throw(n)) }));
    ///     code!(println!("{}", n))
    /// });
    /// assert_eq!(printed.to_string(), "for n in 0u8..3_u8 {\n    println!(\"{}\", n)\n}");
    /// ```
    #[doc(alias = "resume")]
    #[track_caller]
    pub fn throw<'x>(self, value: Code<'x, A>) -> Code<'x, R>
    where
        'h: 'x,
    {
        Code::new((self.rest)(value.node()))
    }
}

/// Sets an insertion point, and gives the code of `body` inside whatever was inserted there.
///
/// ```
/// use ctl::stage::{code, genlet, reset0};
///
/// let fill = code!(|a: &mut [usize], n: usize| #(reset0(|top| code!(for i in 0..n {
///     a[i] = #(genlet(top, code!(n * n))) + i;
/// }))));
/// assert_eq!(
///     fill.to_fn("fill"),
///     "\
/// pub fn fill(a: &mut [usize], n: usize) {
///     let t1 = n * n;
///     for i in 0usize..n {
///         a[i] = t1 + i;
///     }
/// }
/// "
/// );
/// ```
///
/// `genlet(top, code!(i * n))` would not compile there, since `i` is bound inside the point.
///
/// The body must keep [the rule on thread-locals](crate::manual::safety#thread-locals).
#[doc(alias = "with_locus", alias = "let_locus")]
#[track_caller]
pub fn reset0<'g, 'e, R>(
    body: impl for<'p> FnOnce(Prompt<'p, 'g, 'e, R>) -> Code<'p, R>,
) -> Code<'g, R> {
    let lets = &Lets::default();
    Code::new(crate::reset(move |delimiter| {
        // SAFETY: this is the first frame on the stack of this `reset0`.
        let shortcut = unsafe { Shortcut::open() };
        let prompt = Prompt {
            lets,
            // SAFETY: as for the delimiter.
            shortcut: unsafe { &*ptr::from_ref(&shortcut) },
            // SAFETY: this lengthens the borrow to `'p`. `body` works for any `'p`, however short,
            // so it cannot keep the prompt. Nor can it give it to a handler of this delimiter,
            // which must outlive `'e`. So the prompt is used only while `body` runs.
            delimiter: unsafe { &*ptr::from_ref(delimiter) },
            shorten: |handler| handler,
            invariant: PhantomData,
        };
        let inside = body(prompt).node();
        lets.take()(inside)
    }))
}

/// Binds `value` to a variable at the point `at`, and gives that variable.
///
/// Lets stand in the order in which they were inserted, whether or not their variables are used.
/// `value` is then evaluated once, at the point, and its effects happen there.
///
/// The meaning is `shift0_with(at, value, |k, e| code!(let t = #e; #(k.throw(t))))`, but nothing
/// needs to be captured.
///
/// ```
/// use ctl::stage::{code, genlet, reset0};
///
/// let fourth_power = code!(|x: u64| #(reset0(|p| {
///     let square = genlet(p, code!(x * x));
///     code!(square * square)
/// })));
/// assert_eq!(fourth_power.to_string(), "|x: u64| {\n    let t1 = x * x;\n    t1 * t1\n}");
/// ```
#[doc(alias = "let_insertion")]
#[track_caller]
pub fn genlet<'p, T>(at: impl Point<'p>, value: Code<'p, T>) -> Code<'p, T> {
    at.lets().insert(value, false)
}

/// [`genlet`], for a variable that may be assigned to.
///
/// ```
/// use ctl::stage::{code, genlet_mut, reset0};
///
/// let count = code!(|text: &str| #(reset0(|p| {
///     let words = genlet_mut(p, code!(0_u32));
///     code!(for _ in text.split(' ') { words += 1 } words)
/// })));
/// assert!(count.to_string().contains("let mut t1 = 0_u32;"));
/// ```
#[doc(alias = "var_new")]
#[track_caller]
pub fn genlet_mut<'p, T>(at: impl Point<'p>, value: Code<'p, T>) -> Mut<'p, T> {
    Mut(at.lets().insert(value, true))
}

/// Lets `handler` generate the code at `p`, and hands it the rest of that `reset0`.
///
/// `reset0(|p| E[shift0(p, h)])` becomes `h(k)`, where `k.throw(v)` is `reset0(|p| E[v])`. So the
/// handler can put any code around `E`: a `let`, a test, a loop.
///
/// ```
/// use ctl::stage::{code, reset0, shift0};
///
/// let sum = reset0(|p| code!(3 + #(shift0(p, |k| code!(let x = 5; #(k.throw(x)))))));
/// assert_eq!(sum.to_string(), "{\n    let x = 5i32;\n    3i32 + x\n}");
/// ```
///
/// The handler can capture code from outside the `reset0`. To give it code from inside, such as
/// the result of a [`genlet`] at `p`, use [`shift0_with`].
#[track_caller]
pub fn shift0<'p, 'g, 'e, A, R>(
    p: Prompt<'p, 'g, 'e, R>,
    handler: impl for<'h> FnOnce(Cont<'h, 'g, A, R>) -> Code<'h, R> + 'e,
) -> Code<'p, A> {
    let handler = (p.shorten)(Box::new(move |rest| {
        let invariant = PhantomData;
        handler(Cont { rest, invariant }).node()
    }));
    // What was inserted earlier stays outside the handler's code, which may use it.
    let under_earlier_lets = p.lets.take();
    let thrown = crate::shift(p.delimiter, move |k| {
        let is_place = Cell::new(false);
        let mut code = handler(Box::new(|value| {
            let rest = k.resume(value);
            is_place.set(rest.is_place);
            rest
        }));
        if is_place.get() {
            code = Node::of_type(code.ty, Kind::AroundPlace, [code].into());
        }
        under_earlier_lets(code)
    });
    // SAFETY: a shift returns inside its delimiter.
    unsafe { p.shortcut.reconnect() };
    Code::new(thrown)
}

/// [`shift0`], with a piece of code for the handler that may use what is inserted at `p`.
///
/// ```
/// use ctl::stage::{code, genlet, reset0, shift0_with};
///
/// let mean = code!(|xs: &[usize]| #(reset0(|p| {
///     let count = genlet(p, code!(xs.len()));
///     let count = shift0_with(p, count, |k, n| code!(if n == 0 { 0 } else { #(k.throw(n)) }));
///     code!(xs.iter().sum::<usize>() / count)
/// })));
/// assert!(mean.to_string().contains("let t1 = xs.len();\n    if t1 == 0usize {"));
/// ```
#[track_caller]
pub fn shift0_with<'p, 'g, 'e, X, A, R>(
    p: Prompt<'p, 'g, 'e, R>,
    x: Code<'p, X>,
    handler: impl for<'h> FnOnce(Cont<'h, 'g, A, R>, Code<'h, X>) -> Code<'h, R> + 'e,
) -> Code<'p, A> {
    let x = x.node();
    shift0(p, move |k| handler(k, Code::new(x)))
}

impl<R> Clone for Prompt<'_, '_, '_, R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R> Copy for Prompt<'_, '_, '_, R> {}

impl<R> Debug for Prompt<'_, '_, '_, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Prompt").finish_non_exhaustive()
    }
}

impl<A, R> Debug for Cont<'_, '_, A, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cont").finish_non_exhaustive()
    }
}
