//! Makes each splice mean, where it has landed, what it meant where it was quoted.
//!
//! The same text can be a value here and a place there, and can have its type in one position but
//! not in another. So this pass walks the whole tree, knowing what is done with each expression, and
//! acts on the [notes](super::notes) that it finds. It leaves none.

mod inspect;
mod places;
mod tables;

use std::mem;

use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, ExprCall, Local, Pat, PointerMutability, ReturnType, Stmt, UnOp};

use super::names::Names;
use super::notes::{Note, Notes};
use super::syntax::{self, Operator, base, plain_block};
use super::{function, macros, types};
use places::{Access, Neighbours};

/// What is done with a value.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// A statement, a condition, a branch or a body. Its temporaries end with it, and its type may
    /// be any that coerces.
    Whole,
    Operand,
    /// An operand that is stored, beside which another value of its type may stand.
    Element,
}

pub(super) struct Settler<'n> {
    names: Names,
    notes: Notes<'n>,
}

impl<'n> Settler<'n> {
    pub(super) fn new(names: Names, notes: Notes<'n>) -> Self {
        Self { names, notes }
    }

    pub(super) fn block(&mut self, block: &mut Block) {
        self.statements(&mut block.stmts);
        // Its value may have become a block, or have been kept one to bear a note.
        if let Some(Stmt::Expr(value, None)) = block.stmts.last_mut()
            && let Some(inner) = plain_block(value).map(mem::take)
        {
            block.stmts.pop();
            block.stmts.extend(inner);
        }
    }

    fn statements(&mut self, body: &mut Vec<Stmt>) {
        for mut statement in mem::replace(body, Vec::with_capacity(body.len())) {
            match &mut statement {
                Stmt::Local(local) => body.extend(self.local(local)),
                Stmt::Expr(expr, _) => self.value(expr, Role::Whole),
                other => self.visit_stmt_mut(other),
            }
            body.push(statement);
        }
    }

    /// Settles a `let`, and gives the statements that must come before it.
    fn local(&mut self, local: &mut Local) -> Vec<Stmt> {
        let Some(init) = &mut local.init else {
            return Vec::new();
        };
        let lets = match Access::by(&mut local.pat) {
            Some(access) => {
                self.operand(&mut init.expr, access, Some(Neighbours::none(Role::Whole)))
            }
            None => {
                self.initializer(&mut local.pat, &mut init.expr);
                Vec::new()
            }
        };
        if let Some((_, otherwise)) = &mut init.diverge {
            self.value(otherwise, Role::Whole);
            // The printers know every other rule of precedence, but not this one.
            if matches!(&*init.expr, Expr::Binary(binary) if Operator::of(binary) == Operator::Lazy)
            {
                syntax::parenthesize(&mut init.expr);
            }
        }
        lets
    }

    /// Settles the value of a lone variable, whose pattern is the best place for a missing type.
    fn initializer(&mut self, pattern: &mut Pat, value: &mut Expr) {
        let Pat::Ident(variable) = pattern else {
            return self.value_with_type(value, Role::Operand, Role::Whole);
        };
        let role = variable.mutability.map_or(Role::Operand, |_| Role::Element);
        let missing = self.missing_type(value, role);
        self.value_as_it_is(value, Role::Whole);
        if let Some(ty) = missing.filter(|&ty| ty != "()").and_then(types::nameable) {
            *pattern = Pat::Type(syn::PatType {
                attrs: Vec::new(),
                pat: Box::new(pattern.clone()),
                colon_token: Default::default(),
                ty: Box::new(ty),
            });
        } else if let Some(ty) = missing {
            types::ascribe(value, ty);
        }
    }

    pub(super) fn value(&mut self, expr: &mut Expr, role: Role) {
        self.value_with_type(expr, role, role);
    }

    /// Settles a value that has one role for its type, and another for its temporaries.
    fn value_with_type(&mut self, expr: &mut Expr, for_type: Role, role: Role) {
        let missing = self.missing_type(expr, for_type);
        self.value_as_it_is(expr, role);
        if let Some(ty) = missing {
            types::ascribe(expr, ty);
        }
    }

    /// Settles a value without telling it its type.
    fn value_as_it_is(&mut self, expr: &mut Expr, role: Role) {
        while let Some(note) = self.notes.detach(expr) {
            if let Note::Function(prototype) = note {
                return function::cast(expr, prototype);
            }
        }
        let lets = crate::grow(|| self.parts(expr, role));
        if !lets.is_empty() {
            syntax::enclose(lets, expr);
        }
    }

    /// The type that `expr` must be told in this role, if any.
    fn missing_type(&self, mut expr: &Expr, role: Role) -> Option<&'static str> {
        while let Some((note, inner)) = self.notes.peek(expr) {
            match note {
                Note::Open(ty) => return Some(ty),
                Note::Closure(ty) if role == Role::Element => return Some(ty),
                Note::Macro(ty) if role != Role::Whole => return Some(ty),
                Note::Integer if role == Role::Operand => return Some("i32"),
                Note::Diverging(_) => break,
                _ => expr = inner,
            }
        }
        (role != Role::Whole).then(|| self.vague_type(expr))?
    }

    /// The type of `expr`, if a note gives it and no branch shows it.
    fn vague_type(&self, expr: &Expr) -> Option<&'static str> {
        let (mut branches, mut found) = (vec![expr], None);
        while let Some(branch) = branches.pop() {
            match (self.notes.peek(branch), branch) {
                (Some((Note::Diverging(ty) | Note::Macro(ty), _)), _) => found = Some(ty),
                (Some((_, inner)), _) => branches.push(inner),
                (_, Expr::Block(inner)) => branches.push(last_of(&inner.block)?),
                (_, Expr::Unsafe(inner)) => branches.push(last_of(&inner.block)?),
                (_, Expr::Paren(inner)) => branches.push(&inner.expr),
                (_, Expr::If(choice)) => {
                    branches.push(&choice.else_branch.as_ref()?.1);
                    branches.push(last_of(&choice.then_branch)?);
                }
                (_, Expr::Match(choice)) => {
                    branches.extend(choice.arms.iter().map(|arm| &*arm.body))
                }
                (_, Expr::Break(_) | Expr::Continue(_) | Expr::Return(_)) => {}
                _ if shows_no_type(branch) => {}
                _ => return None,
            }
        }
        found
    }

    /// Settles the parts of `expr`, and gives the statements that must be put around it.
    fn parts(&mut self, expr: &mut Expr, role: Role) -> Vec<Stmt> {
        let alone = Some(Neighbours::none(role));
        match expr {
            // Like a `let` with a pattern, this leaves in its place whatever it does not take.
            Expr::Assign(assignment) if is_pattern(&assignment.left) => {
                self.assignee(&mut assignment.left);
                let neighbours = Neighbours::before([&mut *assignment.left], role);
                return self.operand(&mut assignment.right, Access::Read, Some(neighbours));
            }
            Expr::Assign(assignment) => {
                self.value(&mut assignment.right, Role::Element);
                let neighbours = Neighbours::after(&mut assignment.right, role);
                return self.operand(&mut assignment.left, Access::Write, Some(neighbours));
            }
            Expr::Binary(binary) => return self.binary(binary, role),
            Expr::Call(call) => return self.call(call, role),
            Expr::MethodCall(call) => {
                if let Some((Note::Lifted(ty), _)) = self.notes.peek(&call.receiver)
                    && tables::is_measured(ty, call)
                {
                    self.value(&mut call.receiver, Role::Operand);
                    tables::keep_to_measure(&mut call.receiver, ty);
                    return Vec::new();
                }
                (call.args.iter_mut()).for_each(|argument| self.value(argument, Role::Operand));
                let neighbours = Neighbours::before(&mut call.args, role);
                return self.operand(&mut call.receiver, Access::Use, Some(neighbours));
            }
            Expr::Reference(borrow) => {
                let access = borrow.mutability.map_or(Access::Use, |_| Access::Write);
                return self.operand(&mut borrow.expr, access, alone);
            }
            Expr::RawAddr(borrow) => {
                let access = match borrow.mutability {
                    PointerMutability::Const(_) => Access::Use,
                    PointerMutability::Mut(_) => Access::Write,
                };
                return self.operand(&mut borrow.expr, access, alone);
            }
            Expr::Match(choice) => {
                let mut access = Access::Read;
                for arm in &mut choice.arms {
                    access = access.max(Access::by(&mut arm.pat).unwrap_or(Access::Read));
                    self.visit_pat_mut(&mut arm.pat);
                    self.value(&mut arm.body, Role::Whole);
                }
                return self.operand(&mut choice.expr, access, alone);
            }
            Expr::If(choice) => {
                self.block(&mut choice.then_branch);
                if let Some((_, otherwise)) = &mut choice.else_branch {
                    self.value(otherwise, Role::Whole);
                }
                match &mut *choice.cond {
                    Expr::Let(test) => return self.test(test, Some(Neighbours::none(Role::Whole))),
                    other => self.value(other, Role::Whole),
                }
            }
            Expr::Let(test) => return self.test(test, None),
            Expr::While(repeat) => {
                self.value(&mut repeat.cond, Role::Whole);
                self.block(&mut repeat.body);
            }
            Expr::Closure(closure) => {
                let missing = self.vague_type(&closure.body);
                self.value(&mut closure.body, Role::Whole);
                if let (Some(ty), ReturnType::Default) = (missing, &closure.output) {
                    types::ascribe_result(closure, ty);
                }
            }
            Expr::Struct(record) => {
                for field in &mut record.fields {
                    self.value(&mut field.expr, Role::Element);
                }
                if let Some(rest) = &mut record.rest {
                    return self.operand(rest, Access::Read, None);
                }
            }
            Expr::Array(syn::ExprArray { elems, .. })
            | Expr::Tuple(syn::ExprTuple { elems, .. }) => {
                (elems.iter_mut()).for_each(|element| self.value(element, Role::Element));
            }
            Expr::Repeat(array) if matches!(self.notes.bare(&array.expr), Expr::Const(_)) => {
                self.value_as_it_is(&mut array.expr, Role::Element);
            }
            Expr::Paren(inner) => self.value_as_it_is(&mut inner.expr, role),
            // These do nothing after their operand that could notice the end of its temporaries.
            Expr::Cast(syn::ExprCast { expr: operand, .. })
            | Expr::Unary(syn::ExprUnary {
                op: UnOp::Neg(_) | UnOp::Not(_),
                expr: operand,
                ..
            }) => {
                self.value_with_type(operand, Role::Operand, role);
            }
            _ => match base(expr) {
                Some(_) => return self.operand(expr, Access::Read, alone),
                None => visit_mut::visit_expr_mut(self, expr),
            },
        }
        Vec::new()
    }

    fn test(&mut self, test: &mut syn::ExprLet, neighbours: Option<Neighbours<'_>>) -> Vec<Stmt> {
        match Access::by(&mut test.pat) {
            Some(access) => return self.operand(&mut test.expr, access, neighbours),
            None => self.value(&mut test.expr, Role::Operand),
        }
        Vec::new()
    }

    /// Settles a left side of `=` that [`is_pattern`], or a part of one.
    fn assignee(&mut self, target: &mut Expr) {
        if !is_pattern(target) {
            // With no neighbours, it gives no lets.
            return drop(self.operand(target, Access::Write, None));
        }
        let parts: Vec<&mut Expr> = match target {
            Expr::Array(array) => array.elems.iter_mut().collect(),
            Expr::Tuple(tuple) => tuple.elems.iter_mut().collect(),
            Expr::Call(tuple) => tuple.args.iter_mut().collect(),
            Expr::Struct(record) => record.fields.iter_mut().map(|it| &mut it.expr).collect(),
            Expr::Paren(inner) => vec![&mut inner.expr],
            _ => Vec::new(),
        };
        parts.into_iter().for_each(|part| self.assignee(part));
    }

    fn binary(&mut self, binary: &mut syn::ExprBinary, role: Role) -> Vec<Stmt> {
        let (operator, left, right) = (Operator::of(binary), &mut *binary.left, &mut *binary.right);
        let operands = match operator {
            Operator::Lazy => Role::Whole,
            Operator::Arithmetic => Role::Operand,
            Operator::Comparison => {
                let neighbours = Neighbours::after(left, role);
                let later = self.operand(right, Access::Read, Some(neighbours));
                let neighbours = Neighbours::before([right], role);
                let mut lets = self.operand(left, Access::Read, Some(neighbours));
                lets.extend(later);
                return lets;
            }
            // Which side of `+=` comes first depends on the types.
            Operator::Assignment => {
                self.value(right, Role::Operand);
                return self.operand(left, Access::Write, Some(Neighbours::after(right, role)));
            }
        };
        self.value(left, operands);
        self.value(right, operands);
        Vec::new()
    }

    /// Settles an opened `matches!` as the `match` that it is.
    fn matches(&mut self, call: &mut ExprCall, role: Role) -> Vec<Stmt> {
        let mut arguments = call.args.iter_mut();
        let (Some(value), Some(Expr::Let(arm))) = (arguments.next(), arguments.next()) else {
            unreachable!("`matches!` has a value and a pattern")
        };
        arguments.for_each(|guard| self.value(guard, Role::Whole));
        let access = Access::by(&mut arm.pat).unwrap_or(Access::Read);
        self.operand(value, access, Some(Neighbours::none(role)))
    }

    fn call(&mut self, call: &mut ExprCall, role: Role) -> Vec<Stmt> {
        if let Some(letters) = macros::letters(call) {
            if letters.contains(&'p') {
                return self.matches(call, role);
            }
            for (argument, letter) in call.args.iter_mut().zip(letters) {
                match letter {
                    'e' => self.value(argument, Role::Element),
                    'r' => drop(self.operand(argument, Access::Read, None)),
                    'w' => drop(self.operand(argument, Access::Write, None)),
                    _ => drop(self.operand(argument, Access::Use, None)),
                }
            }
            return Vec::new();
        }
        let is_stored = syntax::lone_name(&call.func).is_some_and(|name| name == "Some");
        let arguments = if is_stored {
            Role::Element
        } else {
            Role::Operand
        };
        (call.args.iter_mut()).for_each(|argument| self.value(argument, arguments));
        (self.notes).detach_if(&mut call.func, |note| matches!(note, Note::Function(_)));
        let neighbours = Neighbours::before(&mut call.args, role);
        self.operand(&mut call.func, Access::Use, Some(neighbours))
    }
}

impl VisitMut for Settler<'_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        self.value(expr, Role::Operand);
    }

    fn visit_block_mut(&mut self, block: &mut Block) {
        self.block(block);
    }

    fn visit_pat_guard_mut(&mut self, guarded: &mut syn::PatGuard) {
        self.value(&mut guarded.guard, Role::Whole);
    }

    fn visit_type_mut(&mut self, _: &mut syn::Type) {}
}

/// Whether the left side of `=` takes a value apart, or ignores it.
fn is_pattern(target: &Expr) -> bool {
    match target {
        Expr::Array(_) | Expr::Infer(_) | Expr::Struct(_) | Expr::Tuple(_) => true,
        Expr::Call(tuple) => macros::letters(tuple).is_none(),
        Expr::Paren(inner) => is_pattern(&inner.expr),
        _ => false,
    }
}

/// The last expression of `block`, be it the value or a statement.
fn last_of(block: &Block) -> Option<&Expr> {
    match block.stmts.last()? {
        Stmt::Expr(last, _) => Some(last),
        _ => None,
    }
}

/// Whether `branch` is one of the usual ones that take their type from the branches beside them.
fn shows_no_type(branch: &Expr) -> bool {
    let path = match (macros::callee(branch), branch) {
        (Some(call), _) => &call.path,
        (_, Expr::Call(call)) => return shows_no_type(&call.func),
        (_, Expr::Path(path)) => &path.path,
        _ => return false,
    };
    let mut names = "Err None Ok default new panic todo unimplemented unreachable vec".split(' ');
    (path.segments.last()).is_some_and(|last| names.any(|name| last.ident == name))
}
