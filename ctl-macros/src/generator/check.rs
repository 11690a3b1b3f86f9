//! Finds the mistakes that rustc would explain in terms of the expansion, which the user cannot see.
//!
//! This reads the rewritten body as a syntax tree, and so skips the arguments of other macros. A
//! body that does not parse is left to rustc.

use proc_macro2::{Span, TokenStream};
use syn::parse::Parser;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Error, Expr, Item, Result};

use super::rewrite::{Kind, YIELDER};
use super::tokens::{any_token, is_word};

struct Checker {
    kind: Kind,
    allows_question_marks: bool,
    /// What the visit is inside, if not the body itself.
    nested: Option<&'static str>,
    first_error: Option<Error>,
}

pub(super) fn check(body: &TokenStream, kind: Kind, is_try: bool) -> Result<()> {
    let Ok(mut statements) = Block::parse_within.parse2(body.clone()) else {
        return Ok(());
    };
    // A `?` that `cfg` removes is no mistake.
    let has_cfg = any_token(&Vec::from_iter(body.clone()), |token| is_word(token, "cfg"));
    let mut checker = Checker {
        kind,
        allows_question_marks: is_try || has_cfg,
        nested: None,
        first_error: None,
    };
    statements
        .iter_mut()
        .for_each(|it| checker.visit_stmt_mut(it));
    checker.first_error.map_or(Ok(()), Err)
}

impl Checker {
    fn reject(&mut self, at: Span, message: &str) {
        (self.first_error).get_or_insert_with(|| Error::new(at, message));
    }
}

impl VisitMut for Checker {
    fn visit_item_mut(&mut self, item: &mut Item) {
        // An attribute may rewrite the item, so rustc has the last word on a generator's.
        if self.kind == Kind::Stackless {
            let outer = self.nested.replace("a function");
            visit_mut::visit_item_mut(self, item);
            self.nested = outer;
        }
    }

    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        let outer = self.nested;
        match (&*expr, outer) {
            (Expr::Closure(_), _) => self.nested = Some("a closure"),
            (Expr::Async(_), _) => self.nested = Some("an `async` block"),
            (Expr::TryBlock(block), None) if !self.allows_question_marks => {
                let message = "`try { .. }` must be the whole body: move the rest inside it";
                self.reject(block.try_token.span, message);
            }
            (Expr::Try(question), None) if !self.allows_question_marks => self.reject(
                question.question_token.span,
                "to use `?`, write the whole body as `try { .. }`, and each item as `yield Ok(..)`. \
                 An error then becomes the last item",
            ),
            (Expr::Await(wait), nested) => match (is_yield(&wait.base), nested) {
                (true, Some(what)) => self.reject(
                    wait.await_token.span,
                    &format!(
                        "`iter!` cannot `yield` from inside {what}: use a `for` loop directly in \
                         the body, or `ctl::generator!`, which has a stack of its own"
                    ),
                ),
                (false, None) => self.reject(
                    wait.await_token.span,
                    "an iterator cannot `.await`: use `ctl::AsyncGenerator`",
                ),
                _ => {}
            },
            _ => {}
        }
        visit_mut::visit_expr_mut(self, expr);
        self.nested = outer;
    }
}

fn is_yield(expr: &Expr) -> bool {
    matches!(expr, Expr::MethodCall(call)
        if call.turbofish.is_some() && matches!(&*call.receiver, Expr::Path(name) if name.path.is_ident(YIELDER)))
}
