//! Finds the binders of a quote and their scopes, and refuses what cannot be quoted.

mod expr;
mod inference;
mod macros;
mod places;
mod scope;

use proc_macro2::{Ident, Span};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{Attribute, Block, Error, Expr, FieldValue, Macro, Path, Result, ReturnType, Stmt, Type};

use super::marker::{Marker, take};
use super::parse::Parsed;
use super::quotation::{Inferred, Quotation, Source};

pub fn check(Parsed { mut body, splices }: Parsed) -> Result<Quotation> {
    (body.iter_mut()).for_each(|statement| Normalize.visit_stmt_mut(statement));
    let mut checker = Checker {
        splices: splices.into_iter().map(Some).collect(),
        ..Checker::default()
    };
    if let Some(value) = inference::value_of(&mut body) {
        match value {
            Expr::Closure(closure) if closure.asyncness.is_none() => {
                let needs_type = matches!(closure.output, ReturnType::Default)
                    && inference::lacks_type(&closure.body);
                Marker::Function.wrap(needs_type.into(), value.span(), value);
            }
            _ => checker.close(value),
        }
    }
    checker.statements(&mut body);

    if checker.error.is_none() {
        for stray in std::mem::take(&mut checker.splices).into_iter().flatten() {
            checker.refuse(
                stray.span(),
                "a splice stands for an expression that runs, so it cannot be a type, a pattern, \
                 a name or a constant: compare with it in a guard, or write `vec![x; #n]`",
            );
        }
    }
    match checker.error {
        Some(error) => Err(error),
        None => Ok(Quotation {
            value: places::value(&body),
            body,
            ..checker.found
        }),
    }
}

/// Opens the invisible groups around the fragments of a `macro_rules!` macro, which text cannot
/// hold. Printing puts parentheses wherever they mattered. Makes each macro call an expression, too.
struct Normalize;

impl VisitMut for Normalize {
    fn visit_stmt_mut(&mut self, statement: &mut Stmt) {
        if let Stmt::Macro(call) = statement {
            let (attrs, mac) = (call.attrs.clone(), call.mac.clone());
            *statement = Stmt::Expr(Expr::Macro(syn::ExprMacro { attrs, mac }), call.semi_token);
        }
        visit_mut::visit_stmt_mut(self, statement);
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        while let Expr::Group(group) = expr {
            *expr = take(&mut group.expr);
        }
        visit_mut::visit_expr_mut(self, expr);
    }
}

/// Walks a quote in the order in which it is written, and rewrites it into its template.
#[derive(Default)]
struct Checker {
    found: Quotation,
    /// Each is taken when the walk meets it in the place of an expression.
    splices: Vec<Option<Source>>,
    /// The binders in scope, outermost first.
    scope: Vec<usize>,
    sites: usize,
    targets: Targets,
    depth: usize,
    error: Option<Error>,
}

/// Where a jump can go from here without leaving the quote.
#[derive(Clone, Copy, Default)]
struct Targets {
    can_return: bool,
    can_await: bool,
    can_break: bool,
    /// The labels in `scope` before this position lie outside the nearest closure.
    first_label: usize,
}

impl Checker {
    fn refuse(&mut self, span: Span, advice: &str) {
        let error = Error::new(span, advice);
        match &mut self.error {
            Some(earlier) => earlier.combine(error),
            None => self.error = Some(error),
        }
    }

    fn infer(&mut self, what: Inferred) -> usize {
        self.found.types.push(what);
        self.found.types.len() - 1
    }

    /// Keeps variables from hiding the items that a constant `expr` names.
    fn reserve_names(&mut self, expr: &mut Expr) {
        struct Names<'a>(&'a mut Vec<Ident>);
        impl VisitMut for Names<'_> {
            fn visit_path_mut(&mut self, path: &mut Path) {
                if path.segments.len() == 1 {
                    self.0.push(path.segments[0].ident.clone());
                }
            }
        }
        Names(&mut self.found.unchecked_items).visit_expr_mut(expr);
    }

    fn attributes(&mut self, attributes: &mut [Attribute]) {
        for attribute in attributes {
            self.visit_attribute_mut(attribute);
        }
    }

    fn statements(&mut self, body: &mut Vec<Stmt>) {
        let mut open = Vec::new();
        for mut statement in std::mem::take(body) {
            let mut binders = Vec::new();
            match &mut statement {
                Stmt::Local(local) => binders = self.local(local),
                Stmt::Item(item) => self.refuse(
                    item.span(),
                    "an item cannot be quoted: define it where the generated code lands and name \
                     it here, or write a closure or a `let`",
                ),
                Stmt::Expr(Expr::Verbatim(nothing), _) if nothing.is_empty() => continue,
                other => self.visit_stmt_mut(other),
            }
            body.push(statement);
            if !binders.is_empty() {
                open.push(binders.len());
                body.push(self.enter(&binders));
            }
        }
        for count in open.into_iter().rev() {
            self.leave(count);
        }
    }
}

impl VisitMut for Checker {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        self.depth += 1;
        self.found.depth = self.found.depth.max(self.depth);
        self.expr(expr);
        self.depth -= 1;
    }

    fn visit_block_mut(&mut self, block: &mut Block) {
        self.statements(&mut block.stmts);
    }

    fn visit_macro_mut(&mut self, call: &mut Macro) {
        self.macro_call(call);
    }

    fn visit_field_value_mut(&mut self, field: &mut FieldValue) {
        self.attributes(&mut field.attrs);
        if let syn::Member::Named(name) = &field.member
            && Marker::Splice.index(name).is_some()
        {
            self.refuse(name.span(), "name the field, as in `x: #x`");
        }
        field.colon_token.get_or_insert_default();
        self.visit_expr_mut(&mut field.expr);
    }

    fn visit_attribute_mut(&mut self, attribute: &mut Attribute) {
        if attribute.path().is_ident("cfg") || attribute.path().is_ident("cfg_attr") {
            self.refuse(
                attribute.path().span(),
                "`cfg` cannot be quoted: choose between two whole quotes, \
                 or write `if cfg!(..)`",
            );
        }
    }

    // Types and paths hold only constants, which are generated as written.
    fn visit_type_mut(&mut self, _: &mut Type) {}
    fn visit_path_mut(&mut self, _: &mut Path) {}
    fn visit_generic_argument_mut(&mut self, _: &mut syn::GenericArgument) {}
}

/// Whether Rust's conventions make `name` a constant, a static, a variant or a struct.
pub fn is_upper_case(name: &str) -> bool {
    name.trim_start_matches('_').starts_with(char::is_uppercase)
}

/// A name without its `r#`.
fn spelling(name: &Ident) -> String {
    name.unraw().to_string()
}
