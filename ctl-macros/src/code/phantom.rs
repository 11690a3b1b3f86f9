//! The copy of a quote that rustc type-checks.
//!
//! Each hole becomes a place of its token's type, and each binder tells its token its type. The
//! copy stands after a `loop {}`, as does the body of each closure in it. Types are checked there,
//! but borrows and moves are not: they would be those of the tokens, not of the generated code.

use std::collections::HashSet;

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::parse::Parser;
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Expr, ExprClosure, Lifetime, Macro, Pat, PathArguments, ReturnType, Stmt, Type};

use super::check::is_upper_case;
use super::emit::{binder_token, ending_token, here, hole_token, inferred_token, result_token};
use super::marker::{Marker, lone_name, take};
use super::quotation::{BinderKind, Quotation, Step};

const REPARSE: &str = "what has been checked parses again";

/// A closure, never called, that holds the copy. No jump hidden in a macro can get out of it.
pub fn phantom(runtime: &TokenStream, quotation: &Quotation) -> TokenStream {
    let sites = quotation.steps.iter().filter_map(|step| match step {
        Step::Enter(binders) => Some(&binders[..]),
        Step::Hole(_) | Step::Leave => None,
    });
    let mut phantom = Phantom {
        runtime,
        quotation,
        sites: sites.collect(),
        linked: HashSet::new(),
    };
    let mut body = quotation.body.clone();
    (body.iter_mut()).for_each(|statement| phantom.visit_stmt_mut(statement));
    let (result, ending) = (result_token(), ending_token());
    // Importing a name shows that it is no local around the quote. A constant block, as used for
    // callees, gives a better message, but cannot read every static.
    let constants = quotation.items.iter().filter(|name| is_constant(name));
    quote!(|| -> #runtime::NoReturn {
        #(use #constants as _;)*
        use #runtime::Ending as _;
        loop {}
        ({ #result.is({ #(#body)* }); }).__ctl_ending(#ending);
        loop {}
    })
}

struct Phantom<'a> {
    runtime: &'a TokenStream,
    quotation: &'a Quotation,
    sites: Vec<&'a [usize]>,
    /// The binders whose tokens know their types already.
    linked: HashSet<usize>,
}

impl Phantom<'_> {
    /// What replaces `expr`, whose parts have been replaced, if anything does.
    fn replacement(&mut self, expr: &mut Expr) -> Option<TokenStream> {
        if let Some(site) = Marker::Site.index_of(expr) {
            let links = self.links(site);
            return Some(quote!({ #links }));
        }
        if let Some(hole) = Marker::Hole.index_of(expr) {
            let ty = hole_token(self.quotation, hole);
            return Some(quote_spanned!(ty.span()=> (*#ty.place())));
        }
        for marker in [Marker::Number, Marker::Ascribe, Marker::Index] {
            if let Some((index, value)) = marker.wrapped(expr) {
                return Some(self.tie(index, "is", value));
            }
        }
        if let Some((_, Expr::Closure(closure))) = Marker::Function.wrapped(expr) {
            return Some(self.function(closure));
        }
        match expr {
            Expr::Break(jump) => {
                let ty = hole_token(self.quotation, label_hole(jump.label.as_ref())?);
                let value = jump.expr.as_ref().map(ToTokens::to_token_stream);
                let value = value.unwrap_or_else(|| quote_spanned!(ty.span()=> ()));
                Some(quote_spanned!(ty.span()=> #ty.jump(#value)))
            }
            Expr::Continue(jump) => label_hole(jump.label.as_ref()).map(|_| quote!((loop {}))),
            _ => None,
        }
    }

    /// Passes `value` through a method of the token for an inferred type.
    fn tie(&self, index: usize, method: &str, value: &Expr) -> TokenStream {
        let mut ty = inferred_token(self.quotation, index);
        ty.set_span(here(value.span()));
        let method = Ident::new(method, ty.span());
        quote_spanned!(ty.span()=> #ty.#method(#value))
    }

    fn links(&mut self, site: usize) -> TokenStream {
        let binders = self.sites[site].iter();
        binders.map(|&binder| self.link(binder)).collect()
    }

    /// Ties the token of a binder, which has just come into scope, to its type.
    fn link(&mut self, index: usize) -> TokenStream {
        let (runtime, binder) = (self.runtime, &self.quotation.binders[index]);
        let (name, ty) = (&binder.name, binder_token(self.quotation, index));
        match binder.kind {
            _ if !self.linked.insert(index) => TokenStream::new(),
            BinderKind::Variable | BinderKind::MutableVariable => {
                quote_spanned!(ty.span()=> #runtime::Ty::of(&#name).equals(#ty);)
            }
            BinderKind::ValueLabel { has_break: true } => {
                let (apostrophe, ident) = (name.span(), name.clone());
                let label = Lifetime { apostrophe, ident };
                quote_spanned!(ty.span()=> if false { break #label *#ty.place(); })
            }
            BinderKind::ValueLabel { has_break: false } | BinderKind::UnitLabel => {
                TokenStream::new()
            }
        }
    }

    /// Coerces the closures of `value` to the `fn` pointers that `ty` asks for. rustc would not,
    /// since here they capture type tokens.
    fn coerce(&self, ty: &Type, value: &mut Expr) {
        match (ty, &mut *value) {
            (_, Expr::Paren(inner)) => self.coerce(ty, &mut inner.expr),
            (Type::Array(ty), Expr::Array(array)) => {
                (array.elems.iter_mut()).for_each(|element| self.coerce(&ty.elem, element));
            }
            (Type::FnPtr(pointer), Expr::Closure(closure)) => {
                for (parameter, input) in closure.inputs.iter_mut().zip(&pointer.inputs) {
                    if !matches!(parameter, Pat::Type(_)) {
                        *parameter = Pat::Type(syn::PatType {
                            attrs: Vec::new(),
                            pat: Box::new(parameter.clone()),
                            colon_token: Default::default(),
                            ty: Box::new(input.ty.clone()),
                        });
                    }
                }
                closure.output = pointer.output.clone();
                *value = Expr::Verbatim(self.function(closure));
            }
            _ => {}
        }
    }

    /// Checks `closure`, and stands for it with a value of the matching `fn` type.
    fn function(&self, closure: &ExprClosure) -> TokenStream {
        let runtime = self.runtime;
        let parameters = closure.inputs.iter().map(|parameter| match parameter {
            Pat::Type(typed) => typed.ty.to_token_stream(),
            _ => quote!(_),
        });
        let result = match &closure.output {
            ReturnType::Type(_, ty) => ty.to_token_stream(),
            ReturnType::Default => quote!(_),
        };
        let arguments: Vec<Ident> = (0..closure.inputs.len())
            .map(|index| format_ident!("argument_{index}", span = Span::mixed_site()))
            .collect();
        quote_spanned!(Span::mixed_site()=> ({
            let closure = #closure;
            let function: fn(#(#parameters),*) -> #result = #runtime::any();
            #(let #arguments = #runtime::any();)*
            #runtime::Ty::of(&function(#(#arguments),*)).is(closure(#(#arguments),*));
            function
        }))
    }
}

fn is_constant(name: &Ident) -> bool {
    name != "Self" && is_upper_case(&name.unraw().to_string())
}

fn label_hole(label: Option<&Lifetime>) -> Option<usize> {
    Marker::Hole.index(&label?.ident)
}

impl VisitMut for Phantom<'_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        if let Some((_, hole)) = Marker::Scratch.wrapped(expr) {
            *expr = take(hole);
        }
        if let Expr::Let(test) = expr
            && let Some((site, scrutinee)) = Marker::Site.wrapped(&mut test.expr)
        {
            *test.expr = take(scrutinee);
            let links = self.links(site);
            visit_mut::visit_expr_mut(self, expr);
            // A label alone needs none, and before the 2024 edition there could be no chain.
            if !links.is_empty() {
                *expr = Expr::Verbatim(quote!(({ #links true }) && #expr));
            }
            return;
        }
        if let Expr::Repeat(array) = expr
            && let Some((index, constant @ Expr::Const(_))) =
                Marker::Ascribe.wrapped(&mut array.expr)
        {
            // It must stay a constant, since its type need not be `Copy`.
            *array.expr = take(constant);
            return *expr = Expr::Verbatim(self.tie(index, "is_each", expr));
        }
        if let Expr::Const(_) = expr {
            return;
        }
        visit_mut::visit_expr_mut(self, expr);
        if let Some(tokens) = self.replacement(expr) {
            *expr = Expr::Verbatim(tokens);
        }
    }

    fn visit_local_mut(&mut self, local: &mut syn::Local) {
        visit_mut::visit_local_mut(self, local);
        if let (Pat::Type(typed), Some(init)) = (&local.pat, &mut local.init) {
            self.coerce(&typed.ty, &mut init.expr);
        }
    }

    fn visit_expr_cast_mut(&mut self, cast: &mut syn::ExprCast) {
        visit_mut::visit_expr_cast_mut(self, cast);
        self.coerce(&cast.ty, &mut cast.expr);
    }

    fn visit_expr_call_mut(&mut self, call: &mut syn::ExprCall) {
        visit_mut::visit_expr_call_mut(self, call);
        // A callee that is generated as written must not be a local around the quote.
        if let Some(name) = lone_name(&call.func)
            && self.quotation.items.contains(name)
            && !is_upper_case(&name.unraw().to_string())
        {
            *call.func = Expr::Verbatim(quote_spanned!(here(name.span())=> (const { #name })));
        }
    }

    fn visit_expr_closure_mut(&mut self, closure: &mut ExprClosure) {
        visit_mut::visit_expr_closure_mut(self, closure);
        let body = &closure.body;
        *closure.body =
            Expr::Verbatim(quote_spanned!(closure.inputs_end.span=> { loop {}; #body }));
    }

    fn visit_expr_async_mut(&mut self, future: &mut syn::ExprAsync) {
        visit_mut::visit_expr_async_mut(self, future);
        let body: &Block = &future.block;
        future.block.stmts = vec![Stmt::Expr(Expr::Verbatim(quote!(loop {}; #body)), None)];
    }

    fn visit_pat_mut(&mut self, pattern: &mut Pat) {
        if let Pat::Type(typed) = pattern
            && let Type::Path(ty) = &*typed.ty
            && let Some(marker) = ty.path.segments.first()
            && Marker::Type.index(&marker.ident).is_some()
        {
            match &marker.arguments {
                PathArguments::AngleBracketed(written) => {
                    *typed.ty = syn::parse2(written.args.to_token_stream()).expect(REPARSE);
                }
                _ => *pattern = (*typed.pat).clone(),
            }
        }
        visit_mut::visit_pat_mut(self, pattern);
    }

    fn visit_ident_mut(&mut self, name: &mut Ident) {
        if let Some(binder) = Marker::Binder.index(name) {
            let span = name.span();
            *name = self.quotation.binders[binder].name.clone();
            name.set_span(span);
        }
    }

    fn visit_macro_mut(&mut self, call: &mut Macro) {
        let mut tokens = std::mem::take(&mut call.tokens).into_iter();
        while let Some(token) = tokens.next() {
            let is = |marker: Marker| match &token {
                TokenTree::Ident(name) => marker.index(name).is_some(),
                _ => false,
            };
            let mut inside = || match tokens.next() {
                Some(TokenTree::Group(group)) => Group::stream(&group),
                _ => unreachable!("a marker is called on its argument"),
            };
            if [
                Marker::Moved,
                Marker::Read,
                Marker::Written,
                Marker::Unknown,
            ]
            .into_iter()
            .any(is)
            {
                let mut value: Expr = syn::parse2(inside()).expect(REPARSE);
                self.visit_expr_mut(&mut value);
                value.to_tokens(&mut call.tokens);
            } else if is(Marker::Pattern) {
                let parsed = Pat::parse_multi_with_leading_vert.parse2(inside());
                let mut pattern = parsed.expect(REPARSE);
                self.visit_pat_mut(&mut pattern);
                pattern.to_tokens(&mut call.tokens);
            } else {
                call.tokens.extend([token]);
            }
        }
    }
}
