//! What each kind of expression binds, uses or jumps to.

use proc_macro2::{Ident, Span};
use quote::ToTokens;
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, ExprClosure, Lifetime, Lit, Stmt, Type, UnOp, parse_quote};

use super::inference::count_blanks;
use super::places::is_compound_assignment;
use super::{Checker, Targets, is_upper_case, spelling};
use crate::code::marker::{Marker, lone_name};
use crate::code::quotation::{Assignment, BinderKind, Inferred, Source};

const VALUE_LABEL: BinderKind = BinderKind::ValueLabel { has_break: false };

impl Checker {
    pub(super) fn expr(&mut self, expr: &mut Expr) {
        if let Some(name) = lone_name(expr).cloned() {
            if let Expr::Path(path) = expr {
                self.attributes(&mut path.attrs);
            }
            return self.name(name, expr);
        }
        if let Some(kind) = bare_number(expr) {
            let index = self.infer(kind);
            return Marker::Number.wrap(index, expr.span(), expr);
        }
        if let Some((_, Expr::Closure(closure))) = Marker::Function.wrapped(expr) {
            return self.closure(closure, true);
        }
        if let Some((_, value)) = Marker::Ascribe.wrapped(expr) {
            return self.visit_expr_mut(value);
        }
        self.refuse_stray_jump(expr);
        match expr {
            Expr::Assign(assignment) => {
                visit_mut::visit_expr_assign_mut(self, assignment);
                self.note_assignment(&assignment.left, Assignment::Plain);
            }
            Expr::Binary(binary) if is_compound_assignment(binary.op) => {
                visit_mut::visit_expr_binary_mut(self, binary);
                self.note_assignment(&binary.left, Assignment::Compound);
            }
            Expr::Index(index) => {
                visit_mut::visit_expr_index_mut(self, index);
                self.note_index(index);
            }
            Expr::Reference(borrow) if borrow.mutability.is_some() => {
                visit_mut::visit_expr_reference_mut(self, borrow);
                self.note_scratch(&mut borrow.expr);
            }
            Expr::Call(call) => {
                self.attributes(&mut call.attrs);
                self.callee(&mut call.func);
                (call.args.iter_mut()).for_each(|argument| self.visit_expr_mut(argument));
            }
            Expr::Cast(cast) => {
                self.attributes(&mut cast.attrs);
                match *cast.ty {
                    // A blank tells a number nothing, but the type that is printed for it would.
                    Type::Infer(_) => self.visit_expr_mut(&mut cast.expr),
                    _ => self.cast_operand(&mut cast.expr),
                }
                if count_blanks(cast.ty.to_token_stream()) > 0 {
                    self.ascribe(expr);
                }
            }
            Expr::Const(constant) => {
                self.attributes(&mut constant.attrs);
                self.reserve_names(expr);
                self.ascribe(expr);
            }
            Expr::Path(path) => {
                self.attributes(&mut path.attrs);
                self.reserve_names(expr);
            }
            Expr::Repeat(array) => {
                self.attributes(&mut array.attrs);
                self.visit_expr_mut(&mut array.expr);
                self.reserve_names(&mut array.len);
            }
            Expr::Break(syn::ExprBreak { label, .. })
            | Expr::Continue(syn::ExprContinue { label, .. }) => {
                let label = label.as_mut().map(|label| self.jump_to(label));
                if let (Some(hole), Expr::Break(_)) = (label, &expr) {
                    for binder in self.found.holes[hole].binders.clone() {
                        self.note_break(binder);
                    }
                }
                if let Expr::Break(syn::ExprBreak {
                    expr: Some(value), ..
                }) = expr
                {
                    self.close(value);
                }
                visit_mut::visit_expr_mut(self, expr);
            }
            Expr::Verbatim(_) | Expr::Yield(_) | Expr::TryBlock(_) => self.refuse(
                expr.span(),
                "this is not an expression of stable Rust, so it cannot be quoted",
            ),
            _ => self.binding_form(expr),
        }
    }

    /// `300 as u16` tells the number its type, which a marker around the number would prevent. So
    /// the number is set aside while the rest of `operand` is checked.
    fn cast_operand(&mut self, operand: &mut Expr) {
        let end = end_of(operand);
        if !is_cast_number(end) {
            return self.visit_expr_mut(operand);
        }
        let mut number = std::mem::replace(end, parse_quote!(()));
        if let Expr::Const(constant) = &mut number {
            self.attributes(&mut constant.attrs);
            self.reserve_names(&mut number);
        }
        self.visit_expr_mut(operand);
        *end_of(operand) = number;
    }

    /// Checks the expressions that open scopes, and passes through all others.
    fn binding_form(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Closure(closure) => self.closure(closure, false),
            Expr::Async(future) => self.in_function(true, |checker| {
                visit_mut::visit_expr_async_mut(checker, future);
            }),
            Expr::Block(block) => {
                self.attributes(&mut block.attrs);
                let label = self.label(&mut block.label, VALUE_LABEL);
                self.block_under(&label, &mut block.block);
            }
            Expr::If(branch) => {
                self.attributes(&mut branch.attrs);
                let mut binders = Vec::new();
                self.condition(&mut binders, &mut branch.cond);
                self.block_under(&binders, &mut branch.then_branch);
                if let Some((_, otherwise)) = &mut branch.else_branch {
                    self.visit_expr_mut(otherwise);
                }
            }
            Expr::Match(choice) => {
                self.attributes(&mut choice.attrs);
                self.close_scrutinee(&mut choice.expr);
                self.visit_expr_mut(&mut choice.expr);
                for arm in &mut choice.arms {
                    self.attributes(&mut arm.attrs);
                    let binders = self.guarded_pattern(&mut arm.pat);
                    self.expr_under(&binders, &mut arm.body);
                }
            }
            Expr::ForLoop(each) => {
                self.attributes(&mut each.attrs);
                self.close_scrutinee(&mut each.expr);
                self.visit_expr_mut(&mut each.expr);
                let mut binders = self.label(&mut each.label, BinderKind::UnitLabel);
                binders.extend(self.pattern(&mut each.pat));
                self.loop_body(&binders, &mut each.body);
            }
            Expr::While(repeat) => {
                self.attributes(&mut repeat.attrs);
                // Unlike that of a `for`, this label is in scope in the loop's own header.
                let mut binders = self.label(&mut repeat.label, BinderKind::UnitLabel);
                self.condition(&mut binders, &mut repeat.cond);
                self.loop_body(&binders, &mut repeat.body);
            }
            Expr::Loop(forever) => {
                self.attributes(&mut forever.attrs);
                let label = self.label(&mut forever.label, VALUE_LABEL);
                self.loop_body(&label, &mut forever.body);
            }
            Expr::Let(test) => self.refuse(
                test.let_token.span,
                "a `let` is a statement, or a condition of `if`, `while` or a guard",
            ),
            _ => visit_mut::visit_expr_mut(self, expr),
        }
    }

    fn name(&mut self, name: Ident, expr: &mut Expr) {
        let span = name.span();
        let source = match Marker::Splice.index(&name) {
            Some(index) => self.splices[index].take().expect("a splice stands once"),
            None if name == "Self" => return,
            None if name == "self" => {
                let advice = "the generated code has no `self`: splice a value, as in `#(self.x)`";
                return self.refuse(span, advice);
            }
            None if is_upper_case(&spelling(&name)) => return self.found.items.push(name),
            None => Source::Name(name),
        };
        *expr = Marker::Hole.expr(self.hole(source), span);
    }

    fn callee(&mut self, callee: &mut Expr) {
        if let Expr::Path(path) = callee
            && path.path.segments.len() == 1
            && (path.qself.is_none() && path.path.leading_colon.is_none())
        {
            let name = path.path.segments[0].ident.clone();
            let is_variable = Marker::Splice.index(&name).is_some()
                || name == "self"
                || !self.binders_seen_by(&Source::Name(name.clone())).is_empty();
            if !is_variable {
                return self.found.items.push(name);
            }
        }
        self.visit_expr_mut(callee);
    }

    fn closure(&mut self, closure: &mut ExprClosure, is_value_of_quote: bool) {
        self.attributes(&mut closure.attrs);
        let mut binders = Vec::new();
        for parameter in &mut closure.inputs {
            binders.extend(self.pattern(parameter));
            if is_value_of_quote {
                self.annotate(parameter);
            }
        }
        for &binder in &binders {
            self.found.binders[binder].is_parameter = is_value_of_quote;
        }
        self.in_function(closure.asyncness.is_some(), |checker| {
            checker.expr_under(&binders, &mut closure.body);
        });
    }

    fn in_function(&mut self, is_async: bool, check: impl FnOnce(&mut Self)) {
        let inside = Targets {
            can_return: true,
            can_await: is_async,
            can_break: false,
            first_label: self.scope.len(),
        };
        let outside = std::mem::replace(&mut self.targets, inside);
        check(self);
        self.targets = outside;
    }

    fn loop_body(&mut self, binders: &[usize], body: &mut Block) {
        let could_break = std::mem::replace(&mut self.targets.can_break, true);
        self.block_under(binders, body);
        self.targets.can_break = could_break;
    }

    /// Makes `label` a hole, and gives its index.
    fn jump_to(&mut self, label: &mut Lifetime) -> usize {
        let hole = self.hole(Source::Label(label.ident.clone()));
        let is_outside_closure = self.scope[..self.targets.first_label].iter().any(|&index| {
            let binder = &self.found.binders[index];
            binder.is_label() && binder.name == label.ident
        });
        if is_outside_closure && self.found.holes[hole].binders.is_empty() {
            self.refuse(
                label.span(),
                "a jump cannot leave a closure or an `async` block: return a value from it instead",
            );
        }
        label.ident = Marker::Hole.ident(hole, label.ident.span());
        hole
    }

    /// A jump without a label would go to whatever the quote is later spliced into.
    fn refuse_stray_jump(&mut self, expr: &Expr) {
        let (span, advice): (Span, &str) = match expr {
            Expr::Return(jump) if !self.targets.can_return => (
                jump.return_token.span,
                "this `return` has no closure in its own quote: label a block around the splice, \
                 and write `break 'label value`",
            ),
            Expr::Try(jump) if !self.targets.can_return => (
                jump.question_token.span,
                "this `?` has no closure in its own quote: put it after the splice, as in `#x?`, \
                 or `match` and `break 'label` out of a labelled block",
            ),
            Expr::Await(jump) if !self.targets.can_await => (
                jump.await_token.span,
                "this `.await` has no `async` in its own quote: put it after the splice, \
                 as in `#x.await`",
            ),
            Expr::Break(jump) if jump.label.is_none() && !self.targets.can_break => (
                jump.break_token.span,
                "this `break` has no loop in its own quote: label the loop, \
                 and write `break 'label`",
            ),
            Expr::Continue(jump) if jump.label.is_none() && !self.targets.can_break => (
                jump.continue_token.span,
                "this `continue` has no loop in its own quote: label the loop, \
                 and write `continue 'label`",
            ),
            _ => return,
        };
        self.refuse(span, advice);
    }
}

/// Its kind, if `expr` is a number without a suffix. A sign belongs to it, as `-128` is an `i8`.
pub(super) fn bare_number(expr: &Expr) -> Option<Inferred> {
    let unsigned = match expr {
        Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_)) => &unary.expr,
        other => other,
    };
    match unsigned {
        Expr::Lit(syn::ExprLit { lit, .. }) if lit.suffix().is_empty() => match lit {
            Lit::Int(_) => Some(Inferred::Integer),
            Lit::Float(_) => Some(Inferred::Float),
            _ => None,
        },
        _ => None,
    }
}

/// The part of a cast's `operand` that rustc tells the type, through signs and the ends of blocks.
fn end_of(operand: &mut Expr) -> &mut Expr {
    fn inside(expr: &mut Expr) -> Option<&mut Expr> {
        match expr {
            Expr::Paren(syn::ExprParen { expr, .. }) | Expr::Unary(syn::ExprUnary { expr, .. }) => {
                Some(expr)
            }
            Expr::Block(syn::ExprBlock { block, .. })
            | Expr::Unsafe(syn::ExprUnsafe { block, .. }) => last_value(block),
            _ => None,
        }
    }
    match inside(operand) {
        Some(_) => end_of(inside(operand).expect("it has just been found")),
        None => operand,
    }
}

/// Whether the [`end_of`] an operand is a number without a suffix, or a constant that ends in one.
fn is_cast_number(end: &mut Expr) -> bool {
    match end {
        Expr::Const(constant) => {
            last_value(&mut constant.block).is_some_and(|value| is_cast_number(end_of(value)))
        }
        other => bare_number(other).is_some(),
    }
}

fn last_value(block: &mut Block) -> Option<&mut Expr> {
    match block.stmts.last_mut()? {
        Stmt::Expr(value, None) => Some(value),
        _ => None,
    }
}
