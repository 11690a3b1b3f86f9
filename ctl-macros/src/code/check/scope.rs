//! Binders, the scopes that they open, and the holes that can see them.

use proc_macro2::{Ident, Span};
use quote::{ToTokens, quote};
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Block, Expr, Label, Local, Pat, Stmt, parse_quote};

use super::{Checker, inference, is_upper_case, spelling};
use crate::code::marker::{Marker, take};
use crate::code::mentions::Mentions;
use crate::code::quotation::{Binder, BinderKind, Hole, Inferred, Source, Step};

impl Checker {
    /// Opens the scope of `binders`, and gives the index of its site.
    fn open(&mut self, binders: &[usize]) -> usize {
        self.found.steps.push(Step::Enter(binders.to_vec()));
        self.scope.extend(binders);
        self.sites += 1;
        self.sites - 1
    }

    /// Opens the scope of `binders`, and gives the statement that marks its start.
    pub(super) fn enter(&mut self, binders: &[usize]) -> Stmt {
        let site = Marker::Site.expr(self.open(binders), Span::call_site());
        Stmt::Expr(site, Some(Default::default()))
    }

    /// Closes the newest scope, which has `count` binders.
    pub(super) fn leave(&mut self, count: usize) {
        self.found.steps.push(Step::Leave);
        self.scope.truncate(self.scope.len() - count);
    }

    /// Checks `block` in the scope of `binders`.
    pub(super) fn block_under(&mut self, binders: &[usize], block: &mut Block) {
        if binders.is_empty() {
            return self.visit_block_mut(block);
        }
        let site = self.enter(binders);
        self.visit_block_mut(block);
        self.leave(binders.len());
        block.stmts.insert(0, site);
    }

    /// Checks `expr` in the scope of `binders`, and wraps it in a block that can take lets.
    pub(super) fn expr_under(&mut self, binders: &[usize], expr: &mut Expr) {
        if binders.is_empty() {
            return self.visit_expr_mut(expr);
        }
        let site = self.enter(binders);
        self.visit_expr_mut(expr);
        self.leave(binders.len());
        *expr = Expr::Block(syn::ExprBlock {
            attrs: Vec::new(),
            label: None,
            block: Block {
                brace_token: syn::token::Brace(Span::call_site()),
                stmts: vec![site, Stmt::Expr(take(expr), None)],
            },
        });
    }

    /// The same for what a `let` in a condition matches, which a block would copy.
    fn scrutinee_under(&mut self, binders: &[usize], expr: &mut Expr) {
        if binders.is_empty() {
            return self.visit_expr_mut(expr);
        }
        let site = self.open(binders);
        self.visit_expr_mut(expr);
        self.leave(binders.len());
        Marker::Site.wrap(site, Span::call_site(), expr);
    }

    /// Checks a chain of conditions in the scope of `binders`, and adds those that it binds.
    pub(super) fn condition(&mut self, binders: &mut Vec<usize>, condition: &mut Expr) {
        match condition {
            Expr::Binary(both) if matches!(both.op, BinOp::And(_)) => {
                self.condition(binders, &mut both.left);
                self.condition(binders, &mut both.right);
            }
            Expr::Let(test) => {
                self.close_scrutinee(&mut test.expr);
                self.scrutinee_under(binders, &mut test.expr);
                binders.extend(self.pattern(&mut test.pat));
            }
            _ => self.expr_under(binders, condition),
        }
    }

    /// Checks the pattern of a `match` arm with its guard, and gives the binders of both.
    pub(super) fn guarded_pattern(&mut self, pattern: &mut Pat) -> Vec<usize> {
        let Pat::Guard(guarded) = pattern else {
            return self.pattern(pattern);
        };
        let mut binders = self.pattern(&mut guarded.pat);
        self.condition(&mut binders, &mut guarded.guard);
        binders
    }

    /// Checks a `let` statement, and gives its binders.
    pub(super) fn local(&mut self, local: &mut Local) -> Vec<usize> {
        self.attributes(&mut local.attrs);
        let Some(init) = &mut local.init else {
            let binders = self.pattern(&mut local.pat);
            for &binder in &binders {
                self.found.binders[binder].kind = BinderKind::MutableVariable;
            }
            self.annotate(&mut local.pat);
            return binders;
        };
        let (is_lone, is_typed) = match &local.pat {
            Pat::Type(typed) => {
                let is_full = inference::count_blanks(typed.ty.to_token_stream()) == 0;
                (is_lone(&typed.pat), is_full)
            }
            untyped => (is_lone(untyped), false),
        };
        let needs_type = !is_typed && inference::lacks_type(&init.expr);
        if needs_type && !is_lone {
            self.close(&mut init.expr);
        }
        self.visit_local_init_mut(init);
        let binders = self.pattern(&mut local.pat);
        if needs_type {
            self.annotate(&mut local.pat);
        }
        binders
    }

    /// Gives a checked pattern its inferred type, if it is a lone variable without a full one.
    pub(super) fn annotate(&mut self, pattern: &mut Pat) {
        let (variable, written) = match &*pattern {
            Pat::Type(typed) if inference::count_blanks(typed.ty.to_token_stream()) == 0 => return,
            Pat::Type(syn::PatType { pat, ty, .. }) => (&**pat, Some(quote!(<#ty>))),
            untyped => (untyped, None),
        };
        if let Some(binder) = lone_binder(variable) {
            let ty = Marker::Type.ident(self.infer(Inferred::Binder(binder)), pattern.span());
            *pattern = Pat::Type(parse_quote!(#variable: #ty #written));
        }
    }

    /// Declares the variables of `pattern`, which are not yet in scope.
    pub(super) fn pattern(&mut self, pattern: &mut Pat) -> Vec<usize> {
        let first = self.found.binders.len();
        Patterns {
            checker: self,
            reusable: Vec::new(),
        }
        .visit_pat_mut(pattern);
        if let Pat::Type(typed) = pattern
            && let Some(binder) = lone_binder(&typed.pat)
        {
            self.found.binders[binder].annotation = Some((*typed.ty).clone());
        }
        (first..self.found.binders.len()).collect()
    }

    pub(super) fn label(&mut self, label: &mut Option<Label>, kind: BinderKind) -> Vec<usize> {
        let name = label.as_mut().map(|label| &mut label.name.ident);
        Vec::from_iter(name.map(|name| self.declare(name, kind)))
    }

    fn declare(&mut self, name: &mut Ident, kind: BinderKind) -> usize {
        let index = self.found.binders.len();
        self.found.binders.push(Binder {
            name: std::mem::replace(name, Marker::Binder.ident(index, name.span())),
            kind,
            annotation: None,
            is_parameter: false,
            is_handed_out: false,
        });
        index
    }

    /// The binders in scope that `source` may refer to.
    pub(super) fn binders_seen_by(&mut self, source: &Source) -> Vec<usize> {
        let mut mentions = Mentions::default();
        match source {
            Source::Name(name) => mentions.names.extend([spelling(name)]),
            Source::Label(name) => mentions.labels.extend([spelling(name)]),
            Source::Expr(splice) => mentions = Mentions::of(splice),
        }
        let mut seen = Vec::new();
        for (position, &index) in self.scope.iter().enumerate() {
            let binder = &self.found.binders[index];
            let name = spelling(&binder.name);
            let is_seen = match binder.is_label() {
                true => position >= self.targets.first_label && mentions.labels.contains(&name),
                false => mentions.names.contains(&name),
            };
            if is_seen {
                seen.push(index);
            }
        }
        for &index in &seen {
            let name = spelling(&self.found.binders[index].name);
            if mentions.broken_labels.contains(&name) {
                self.note_break(index);
            }
        }
        seen
    }

    pub(super) fn note_break(&mut self, label: usize) {
        if let BinderKind::ValueLabel { has_break } = &mut self.found.binders[label].kind {
            *has_break = true;
        }
    }

    /// Adds a hole here, and gives its index.
    pub(super) fn hole(&mut self, source: Source) -> usize {
        let (index, binders) = (self.found.holes.len(), self.binders_seen_by(&source));
        let mut withheld = Vec::new();
        if let Source::Expr(splice) = &source {
            let doubtful = Mentions::of(splice).doubtful_names;
            for &at in &self.scope {
                let binder = &mut self.found.binders[at];
                if binders.contains(&at) {
                    binder.is_handed_out = true;
                } else if !binder.is_label() && doubtful.contains(&spelling(&binder.name)) {
                    withheld.push(at);
                }
            }
        }
        self.found.steps.push(Step::Hole(index));
        self.found.holes.push(Hole {
            source,
            binders,
            withheld,
            is_free_capture: false,
            assignment: None,
        });
        index
    }
}

/// Whether `pattern` is nothing but a variable that takes the whole value.
fn is_lone(pattern: &Pat) -> bool {
    matches!(pattern, Pat::Ident(lone) if lone.by_ref.is_none() && lone.subpat.is_none())
}

/// The binder of a checked pattern that [`is_lone`].
fn lone_binder(pattern: &Pat) -> Option<usize> {
    match pattern {
        Pat::Ident(lone) if is_lone(pattern) => Marker::Binder.index(&lone.ident),
        _ => None,
    }
}

/// Declares the variables of one pattern.
struct Patterns<'a> {
    checker: &'a mut Checker,
    /// The variables of the first alternatives of the or-patterns that are being walked.
    reusable: Vec<usize>,
}

impl VisitMut for Patterns<'_> {
    fn visit_pat_mut(&mut self, pattern: &mut Pat) {
        match pattern {
            Pat::Macro(_) | Pat::Verbatim(_) | Pat::Guard(_) => self.checker.refuse(
                pattern.span(),
                "the variables of this pattern cannot be seen: write it out as a plain pattern",
            ),
            _ => visit_mut::visit_pat_mut(self, pattern),
        }
    }

    fn visit_pat_ident_mut(&mut self, pattern: &mut syn::PatIdent) {
        let name = spelling(&pattern.ident);
        if !is_upper_case(&name) && Marker::Splice.index(&pattern.ident).is_none() {
            let binders = &self.checker.found.binders;
            let mut earlier = self.reusable.iter();
            match earlier.find(|&&index| spelling(&binders[index].name) == name) {
                Some(&index) => pattern.ident = Marker::Binder.ident(index, pattern.ident.span()),
                None => {
                    let kind = match (pattern.by_ref, pattern.mutability) {
                        (None, Some(_)) => BinderKind::MutableVariable,
                        _ => BinderKind::Variable,
                    };
                    self.checker.declare(&mut pattern.ident, kind);
                }
            }
        }
        visit_mut::visit_pat_ident_mut(self, pattern);
    }

    fn visit_pat_or_mut(&mut self, pattern: &mut syn::PatOr) {
        let (outer, first) = (self.reusable.len(), self.checker.found.binders.len());
        for alternative in &mut pattern.cases {
            self.visit_pat_mut(alternative);
            self.reusable.truncate(outer);
            (self.reusable).extend(first..self.checker.found.binders.len());
        }
        self.reusable.truncate(outer);
    }

    fn visit_field_pat_mut(&mut self, field: &mut syn::FieldPat) {
        field.colon_token.get_or_insert_default();
        visit_mut::visit_field_pat_mut(self, field);
    }

    fn visit_attribute_mut(&mut self, attribute: &mut syn::Attribute) {
        self.checker.visit_attribute_mut(attribute);
    }

    // What is left in a pattern is constant, and is generated as written.
    fn visit_expr_mut(&mut self, _: &mut Expr) {}
    fn visit_block_mut(&mut self, _: &mut Block) {}
    fn visit_type_mut(&mut self, _: &mut syn::Type) {}
}
