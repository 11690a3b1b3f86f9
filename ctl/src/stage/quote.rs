//! What the expansion of `code!` calls. None of it is for use by hand.

#![allow(missing_debug_implementations, reason = "users never hold these types")]

use std::any::type_name;
use std::marker::PhantomData;
use std::rc::Rc;

pub use ctl_macros::code;

use super::lift::lifted;
pub use super::node::{Binder, Step, Template, Usage, Value};
use super::node::{Id, Kind, Node, Quoted};
use super::{Code, Lift, Mut, Param};

type Invariant<T> = PhantomData<fn(T) -> T>;

/// A quote that is being filled in, and that will be code at `'g`.
#[derive(Clone, Copy)]
pub struct Quote<'g> {
    template: &'static Template,
    first_binder: Id,
    scope: Invariant<&'g ()>,
}

/// The quote as one splice sees it, from the scope `'b` of some of its binders.
///
/// The splice is checked for every `'b`, so nothing that has that lifetime can leave it. It knows
/// only that the scope `'g` around the quote outlives `'b`.
#[derive(Clone, Copy)]
pub struct Scope<'b, 'g: 'b>(Quote<'b>, Invariant<&'g ()>);

/// The code for one hole, its type and scope already checked.
pub struct Filled(Rc<Node>);

/// A quoted label, as a splice sees it. `T` is the type of its breaks.
pub struct Label<'g, T>(Code<'g, T>);

impl<'g> Quote<'g> {
    /// Starts a quote, with binders that are distinct from all others.
    ///
    /// # Safety
    ///
    /// `compile` runs the template's text. So any `unsafe` in it stands in the caller's source too,
    /// where the caller answers for it.
    pub unsafe fn new(template: &'static Template) -> Self {
        Self {
            template,
            first_binder: Id::fresh(template.binders.len()),
            scope: PhantomData,
        }
    }

    /// Runs a splice that mentions binders of this quote.
    pub fn enter(self, splice: impl for<'b> FnOnce(Scope<'b, 'g>) -> Filled) -> Filled {
        splice(Scope(self, PhantomData))
    }

    /// The variable with this index.
    pub fn variable<T>(self, index: usize, _: Ty<T>) -> Code<'g, T> {
        let name = self.template.binders[index].name;
        Code::of(Kind::Use(self.first_binder.plus(index), name), [])
    }

    /// The `mut` variable with this index.
    pub fn mutable_variable<T>(self, index: usize, ty: Ty<T>) -> Mut<'g, T> {
        Mut(self.variable(index, ty))
    }

    /// The label with this index.
    pub fn bound_label<T>(self, index: usize, ty: Ty<T>) -> Label<'g, T> {
        Label(self.variable(index, ty))
    }

    /// Fills a hole that is read.
    #[track_caller]
    pub fn splice<T>(self, _: Ty<T>, value: &impl Splice<'g, T>) -> Filled {
        Filled(value.node())
    }

    /// Fills a hole that is assigned to.
    #[track_caller]
    pub fn place<T>(self, _: Ty<T>, variable: &impl Assignable<'g, T>) -> Filled {
        Filled(variable.node())
    }

    /// Fills the hole of a `break` or `continue`.
    #[track_caller]
    pub fn label<T>(self, _: Ty<T>, label: &Label<'g, T>) -> Filled {
        Filled(label.0.node())
    }

    /// Ends the quote.
    pub fn finish<T, End, const N: usize>(
        self,
        _: Ty<T>,
        ending: Ty<End>,
        holes: [Filled; N],
        types: &[&'static str],
    ) -> Code<'g, T> {
        let quoted = Quoted {
            template: self.template,
            first_binder: self.first_binder,
            types: types.into(),
            diverges: ending.name() != "()",
        };
        Code::of(Kind::Quote(quoted), holes.map(|hole| hole.0))
    }
}

impl<'b> std::ops::Deref for Scope<'b, '_> {
    type Target = Quote<'b>;

    fn deref(&self) -> &Quote<'b> {
        &self.0
    }
}

/// Carries a type between a quote's splices and the phantom copy that rustc type-checks.
pub struct Ty<T>(Invariant<T>);

impl<T> Ty<T> {
    /// A token for a type that is yet to be inferred.
    #[allow(clippy::new_without_default)]
    pub fn new() -> Self {
        Self(PhantomData)
    }

    /// The token for the type of a value.
    pub fn of(_: &T) -> Self {
        Self::new()
    }

    /// Makes two types one, without coercion.
    pub fn equals(self, _: Self) {}

    /// Gives a value this type.
    pub fn is(self, value: T) -> T {
        value
    }

    /// Gives the elements of an array this type.
    pub fn is_each<const N: usize>(self, array: [T; N]) -> [T; N] {
        array
    }

    /// Stands for a hole in the phantom.
    pub fn place<'a>(self) -> &'a mut T {
        any()
    }

    /// Stands for a labelled `break` in the phantom.
    pub fn jump(self, _: T) -> ! {
        never_runs()
    }

    /// The name of the type.
    pub fn name(self) -> &'static str {
        type_name::<T>()
    }
}

impl<T> Clone for Ty<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Ty<T> {}

/// Stands for a value of any type in the phantom.
pub fn any<T>() -> T {
    never_runs()
}

fn never_runs() -> ! {
    unreachable!("the phantom of a quote never runs")
}

/// The result of the phantom. It has no value, so a `return` hidden in a macro is a type error.
pub enum NoReturn {}

/// Finds out whether a quote diverges. The block `{ quote; }` then has the type `!` and not `()`,
/// and the receiver of a method is the one place where `!` is not coerced away.
pub trait Ending: Sized {
    /// Gives the token the type of the receiver.
    fn __ctl_ending(self, _: Ty<Self>) {}
}

impl<T> Ending for T {}

/// Shows in the error for a format string that captures a quoted variable, where a macro hides that
/// from the quote that binds it.
#[derive(PartialEq, Eq)]
pub struct NameTheVariableOutsideTheString;

mod sealed {
    pub trait Source {
        #[track_caller]
        fn node(&self) -> std::rc::Rc<super::Node>;
    }
}

/// What can fill a hole of type `T` at `'g`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be spliced here",
    label = "expected a `Code`, a `Mut` or a `Param` of `{T}`, or such a value that implements `Lift`",
    note = "a lower-case name that the quote does not bind is a splice; \
            to pass a function `f`, write `|x| f(x)` or a path such as `self::f`"
)]
pub trait Splice<'g, T>: sealed::Source {}

/// What can fill a hole that is assigned to.
#[diagnostic::on_unimplemented(
    message = "a quote cannot assign to `{Self}`",
    label = "expected a `Mut`",
    note = "only a quoted variable that is declared `mut`, or one from `genlet_mut`, can be assigned to"
)]
pub trait Assignable<'g, T>: sealed::Source {}

impl<T: Lift> sealed::Source for T {
    fn node(&self) -> Rc<Node> {
        lifted(self.lift().node())
    }
}

#[diagnostic::do_not_recommend]
impl<T: Lift> Splice<'_, T> for T {}

macro_rules! handles {
    ($($handle:ty, $code:expr;)*) => {$(
        impl<'g, T> sealed::Source for $handle {
            fn node(&self) -> Rc<Node> {
                let code: fn(&Self) -> Code<'g, T> = $code;
                code(self).node()
            }
        }

        impl<'g, T> Splice<'g, T> for $handle {}
    )*};
}

// References to handles are what iterating over a collection of them gives.
handles! {
    Code<'g, T>, |code| *code;
    &Code<'g, T>, |code| **code;
    Mut<'g, T>, |variable| variable.0;
    &Mut<'g, T>, |variable| variable.0;
    Param<'g, '_, T>, |variable| variable.code;
    &Param<'g, '_, T>, |variable| variable.code;
}

impl<'g, T> Assignable<'g, T> for Mut<'g, T> {}
impl<'g, T> Assignable<'g, T> for &Mut<'g, T> {}
