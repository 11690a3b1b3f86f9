//! Keeps a place a place, when lets have been inserted around it.
//!
//! `{ let t1 = i + 1; grid[t1] }` is a copy of the row, and a write into it is lost. There are two
//! ways to use the row itself:
//!
//! ```text
//! { let t1 = i + 1; grid[t1][0] = 7 }                 enclose its use
//! *{ let t1 = i + 1; &mut grid[t1][0] } = next()      borrow it
//! ```
//!
//! The first needs no knowledge of what a method does with its receiver. But it would run the lets
//! before `next()`, which Rust evaluates first. It also drops their variables late, and the
//! temporaries of the use early. So it is chosen where none of that can be noticed. The second is
//! right wherever it compiles.
//!
//! That leaves a method that may write to a place whose lets have destructors. Those are dropped
//! after the call, as the manual says.

use std::mem;

use proc_macro2::Ident;
use quote::quote;
use syn::{Expr, Local, Pat, PatIdent, Stmt};

use super::inspect::{
    for_each_variable, has_only_fields, indices_make_temporaries, is_place, is_upper_case,
    makes_temporaries, mentions, rename_apart,
};
use super::{Role, Settler, tables};
use crate::stage::node::Type;
use crate::stage::print::notes::Note;
use crate::stage::print::syntax::{self, base, lone_name, plain_block, pop_value, surround};
use crate::stage::print::{macros, types};

/// What is done with a place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Access {
    /// Only its value matters.
    Read,
    /// It matters which place it is. It is borrowed, or is the receiver of a method, a callee, or an
    /// argument of an unknown macro, any of which may also write to it.
    Use,
    Write,
}

impl Access {
    /// What `pattern` does with what it matches, unless it just takes the value.
    pub(super) fn by(pattern: &mut Pat) -> Option<Self> {
        let lone = match &*pattern {
            Pat::Type(typed) => &typed.pat,
            untyped => untyped,
        };
        if matches!(lone, Pat::Ident(PatIdent { by_ref: None, subpat: None, ident, .. }) if !is_upper_case(ident))
        {
            return None;
        }
        let mut access = Self::Read;
        for_each_variable(pattern, |variable| {
            if variable.by_ref.is_some() {
                access = access.max(variable.mutability.map_or(Self::Use, |_| Self::Write));
            }
        });
        Some(access)
    }
}

/// The way from a place to what is done with it.
#[derive(Clone, Copy)]
pub(super) struct Route {
    pub(super) access: Access,
    /// If it is indexed, in how many of its outer levels a slice would do as well as a `Vec`.
    pub(super) indexed_levels: Option<usize>,
    pub(super) is_dereferenced: bool,
}

/// The other operands of the expression that uses a place, and the role of that expression.
pub(super) struct Neighbours<'e> {
    earlier: Option<&'e mut Expr>,
    later: Vec<&'e mut Expr>,
    role: Role,
}

impl<'e> Neighbours<'e> {
    pub(super) fn none(role: Role) -> Self {
        Self::before([], role)
    }

    pub(super) fn before(later: impl IntoIterator<Item = &'e mut Expr>, role: Role) -> Self {
        let (earlier, later) = (None, Vec::from_iter(later));
        Self {
            earlier,
            later,
            role,
        }
    }

    pub(super) fn after(earlier: &'e mut Expr, role: Role) -> Self {
        let (earlier, later) = (Some(earlier), Vec::new());
        Self {
            earlier,
            later,
            role,
        }
    }

    /// Whether nothing would show that `lets` stood around the whole expression.
    fn can_follow(self, lets: &mut [Stmt], place_has_temporaries: bool) -> bool {
        let is_inert = |earlier: &mut Expr| match (lone_name(earlier), &*earlier) {
            (Some(name), _) => !is_upper_case(name) && !mentions(lets, name),
            (_, Expr::Unary(signed)) => matches!(*signed.expr, Expr::Lit(_)),
            (_, other) => matches!(other, Expr::Lit(_)),
        };
        let mut later = self.later.into_iter();
        self.earlier.is_none_or(is_inert)
            && (self.role == Role::Whole
                || !(place_has_temporaries || later.any(makes_temporaries)))
    }
}

/// What a place is a part of.
#[derive(PartialEq)]
enum Root {
    Variable(Ident),
    /// Something from outside the inserted lets, which one of them borrows.
    Borrowed,
    /// A value that ends with the inserted lets, and that nothing else can reach.
    Owned,
    /// A value that may be either of those.
    Unknown,
}

impl Settler<'_> {
    /// Settles an operand that may be a place, and gives the lets that must enclose its user.
    /// Without `neighbours`, nothing can enclose that.
    pub(super) fn operand(
        &mut self,
        place: &mut Expr,
        access: Access,
        neighbours: Option<Neighbours<'_>>,
    ) -> Vec<Stmt> {
        let route = Route {
            access,
            indexed_levels: None,
            is_dereferenced: false,
        };
        self.place(place, route);
        let Some(depth) = self.depth_of_lets(place) else {
            return Vec::new();
        };
        let has_temporaries = indices_make_temporaries(place, depth);
        let inner = (0..depth).fold(&mut *place, |outer, _| base(outer).expect("it was walked"));
        let mut lets = self.take_lets(inner);
        if neighbours.is_some_and(|it| it.can_follow(&mut lets, has_temporaries)) {
            return lets;
        }
        // The less is borrowed, the more compiles.
        borrow_under(lets, if has_temporaries { inner } else { place }, access);
        Vec::new()
    }

    /// Settles all of `expr` but the lets around it or around its bases, which keep their notes.
    fn place(&mut self, expr: &mut Expr, mut route: Route) -> Root {
        match self.notes.peek(expr) {
            Some((Note::Inserted(ty), _)) => return crate::grow(|| self.inserted(expr, ty, route)),
            Some((Note::Lifted(ty), _)) => {
                self.value(expr, Role::Operand);
                tables::settle(expr, ty, route);
                return Root::Unknown;
            }
            // To give a macro its type would copy it.
            Some((Note::Macro(_), _)) if route.access != Access::Read => {
                self.notes.detach(expr);
            }
            Some(_) => {
                self.value(expr, Role::Operand);
                return Root::Unknown;
            }
            None => {}
        }
        match expr {
            Expr::Path(path) => {
                let name = path.path.segments.last().expect("a path has a segment");
                return Root::Variable(name.ident.clone());
            }
            Expr::Index(index) => {
                route.indexed_levels = Some(match self.notes.peek(&index.index) {
                    Some((Note::Index(ty), _)) => ty.starts_with("core::ops::range::").into(),
                    _ => 1 + route.indexed_levels.unwrap_or(0),
                });
                self.value(&mut index.index, Role::Operand);
            }
            Expr::Field(_) => route.indexed_levels = route.indexed_levels.map(|_| 0),
            Expr::Unary(_) => route.is_dereferenced = true,
            _ => {}
        }
        match base(expr) {
            Some(base) => crate::grow(|| self.place(base, route)),
            None => {
                self.value(expr, Role::Operand);
                Root::Unknown
            }
        }
    }

    /// Settles a place under inserted code. Its note stays on it if that must move.
    fn inserted(&mut self, expr: &mut Expr, ty: Type, route: Route) -> Root {
        self.notes.detach(expr);
        let mut lets = plain_block(expr).map(mem::take).unwrap_or_default();
        match pop_value(&mut lets) {
            Some(value) => *expr = value,
            None if lets.is_empty() => {}
            // A handler has used the place, and gives nothing.
            None => *expr = syntax::block(mem::take(&mut lets)),
        }
        let is_wrapped = matches!(expr, Expr::If(_) | Expr::Match(_));
        let mut root = self.place(expr, route);
        if is_wrapped && route.access == Access::Write && !ty.name.contains("mut ") {
            syntax::refuse(expr, WRAPPED);
        }
        if lets.is_empty() {
            return root;
        }
        if let Root::Variable(name) = &root
            && let Some(own) = self.root_among(&mut lets, name, base(expr).is_some())
        {
            root = own;
        }
        let has_destructors = lets.iter().any(|it| self.may_have_destructor(it));
        self.statements(&mut lets);
        lets.extend(self.take_lets(expr));
        let has_drops = has_destructors || indices_make_temporaries(expr, usize::MAX);

        let has_only_fields = has_only_fields(expr);
        // A part of what ends with the lets cannot outlast them as a place, but may as a value.
        let may_end_here =
            root == Root::Owned || (root == Root::Unknown && route.access == Access::Read);
        if !(is_place(expr) || macros::callee(expr).is_some())
            || (may_end_here && (has_only_fields || !ty.has_destructor))
        {
            syntax::enclose(lets, expr);
            return Root::Unknown;
        }
        if has_drops && has_only_fields && matches!(root, Root::Variable(_)) {
            // The place needs none of the lets, so they can end before it.
            lets = vec![Stmt::Expr(syntax::block(lets), Some(Default::default()))];
        } else if has_drops && (route.access != Access::Use || types::is_primitive(ty.name)) {
            borrow_under(lets, expr, route.access);
            return Root::Borrowed;
        }
        syntax::enclose(lets, expr);
        self.notes.attach(expr, Note::Inserted(ty));
        root
    }

    /// The type of an inserted `let`'s value, if it has a note. A handler's own `let` has none.
    fn bound_type(&self, local: &Local) -> Option<Type> {
        match self.notes.peek(&local.init.as_ref()?.expr)? {
            (Note::Bound(ty), _) => Some(ty),
            _ => None,
        }
    }

    /// The variable of `local`, if it is one that `genlet` or its like has made.
    fn inserted_variable<'l>(&self, local: &'l Local) -> Option<&'l PatIdent> {
        match &local.pat {
            Pat::Ident(lone) if self.names.is_inserted(&lone.ident) => Some(lone),
            _ => None,
        }
    }

    fn may_have_destructor(&self, statement: &Stmt) -> bool {
        matches!(statement, Stmt::Local(local) if self.inserted_variable(local).is_none()
            || self.bound_type(local).is_some_and(|ty| ty.has_destructor))
    }

    /// What the variable `name` is as a root, if one of `lets` binds it.
    fn root_among(&self, lets: &mut [Stmt], name: &Ident, is_projected: bool) -> Option<Root> {
        let local = lets.iter_mut().rev().find_map(|statement| {
            let Stmt::Local(local) = statement else {
                return None;
            };
            let mut binds = false;
            for_each_variable(&mut local.pat, |variable| binds |= variable.ident == *name);
            binds.then_some(local)
        })?;
        let ty = self.bound_type(local).map_or("", |ty| ty.name);
        let is_fixed = (self.inserted_variable(local)).is_some_and(|it| it.mutability.is_none());
        Some(if is_projected && ty.starts_with(['&', '*']) {
            Root::Borrowed
        } else if !is_projected || (is_fixed && !ty.contains("mut ")) {
            Root::Owned
        } else {
            Root::Unknown
        })
    }

    /// How many bases down the first lets of a settled place are, if it has any.
    fn depth_of_lets(&self, mut place: &mut Expr) -> Option<usize> {
        let mut depth = 0;
        while self.notes.peek(place).is_none() {
            (place, depth) = (base(place)?, depth + 1);
        }
        Some(depth)
    }

    /// Takes all the lets out of a settled place, in the order in which they run. Their scope may grow.
    fn take_lets(&mut self, mut place: &mut Expr) -> Vec<Stmt> {
        let mut lets = Vec::new();
        loop {
            if self.notes.detach(place).is_some() {
                let mut own = mem::take(plain_block(place).expect("lets stand in a block"));
                *place = pop_value(&mut own).expect("a place ends that block");
                rename_apart(&mut own, place, &mut self.names);
                lets.extend(own);
            } else if let Some(base) = base(place) {
                place = base;
            } else {
                return lets;
            }
        }
    }
}

const WRAPPED: &str = "a quote writes into a place that a handler of `shift0` has put inside an `if` \
                       or a `match`, which gives a copy: set the `reset0` around the whole write";

/// Replaces `place` by `*{ lets; &place }`, or the same with `&mut`.
fn borrow_under(lets: Vec<Stmt>, place: &mut Expr, access: Access) {
    match access {
        Access::Write => surround(place, quote!(&mut _)),
        Access::Read | Access::Use => surround(place, quote!(&_)),
    }
    syntax::enclose(lets, place);
    surround(place, quote!(*_));
}
