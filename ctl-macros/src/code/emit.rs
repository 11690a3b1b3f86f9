//! Writes the code that builds a quote at run time.
//!
//! `code!(for i in 0..n { #(body(i)) })` becomes, in outline:
//!
//! ```text
//! let quote = unsafe { Quote::new(&Template { text: "for __ctl_v0 in ..", .. }) };
//! let (type_of_i, type_0, type_1, result) = (Ty::new(), ..);   // one token for each unknown type
//! let hole_0 = quote.splice(type_0, &n);
//! let hole_1 = quote.enter(|scope_of_i| {                      // `for<'b>`: `i` cannot get out
//!     let i = scope_of_i.variable(0, type_of_i);
//!     scope_of_i.splice(type_1, &(body(i)))
//! });
//! let _ = || { loop {}; /* the phantom, which ties the tokens together */ };
//! quote.finish(result, ending, [hole_0, hole_1], [..])
//! ```
//!
//! Each splice is written once, so expansion is linear in the nesting of quotes.

use std::collections::BTreeSet;

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use syn::ext::IdentExt;

use super::marker::PREFIX;
use super::mentions::Mentions;
use super::phantom;
use super::quotation::{
    Assignment, Binder, BinderKind, Hole, Inferred, Quotation, Source, Step, Value,
};

pub fn emit(ctl: &TokenTree, quotation: &Quotation) -> TokenStream {
    let emitter = Emitter {
        runtime: quote!(#ctl::stage::__private),
        quotation,
    };
    let (runtime, template) = (&emitter.runtime, emitter.template());
    let (quote, result) = (hidden("quote", Span::call_site()), result_token());
    let ending = ending_token();
    let type_tokens = emitter.type_tokens();

    // rustc infers types in order. The phantom needs the types of the splices, and a quote inside
    // a splice needs those of the variables, so the phantom waits for as many splices as it can.
    // Plain names have no effects, and may go first; the other splices keep their order.
    let (names, mut expressions): (Vec<_>, Vec<_>) = (quotation.holes.iter().enumerate())
        .partition(|(_, hole)| !matches!(hole.source, Source::Expr(_)));
    let first_late = (expressions.iter()).position(|(_, hole)| emitter.needs_phantom(hole));
    let late = expressions.split_off(first_late.unwrap_or(expressions.len()));
    let fill = |(index, hole): (usize, &Hole)| emitter.fill(index, hole);
    let early = names.into_iter().chain(expressions).map(fill);
    let late = late.into_iter().map(fill);
    let (allow, phantom) = (allow_lints(), phantom::phantom(runtime, quotation));

    let holes = (0..quotation.holes.len()).map(filled_hole);
    let types = (0..quotation.types.len()).map(|index| inferred_token(quotation, index));
    // Through a variable, a wrong type is reported as a wrong `Code`, and not as a wrong token.
    let code = hidden("code", Span::call_site());
    quote!({
        let #quote = &#template;
        let #quote = unsafe { #runtime::Quote::new(#quote) };
        #type_tokens
        #(#early)*
        #allow
        let _ = #phantom;
        #(#late)*
        let #code = #quote.finish(#result, #ending, [#(#holes),*], &[#(#types.name()),*]);
        #code
    })
}

struct Emitter<'a> {
    runtime: TokenStream,
    quotation: &'a Quotation,
}

impl Emitter<'_> {
    fn template(&self) -> TokenStream {
        let Self { runtime, quotation } = self;
        let (body, depth) = (&quotation.body, quotation.depth);
        let text = quote!(#(#body)*).to_string();
        let binders = quotation.binders.iter().map(|binder| {
            let tick = if binder.is_label() { "'" } else { "" };
            let name = format!("{tick}{}", binder.name.unraw());
            let (is_parameter, is_handed_out) = (binder.is_parameter, binder.is_handed_out);
            quote!(#runtime::Binder {
                name: #name,
                is_parameter: #is_parameter,
                is_handed_out: #is_handed_out,
            })
        });
        let steps = quotation.steps.iter().map(|step| match step {
            Step::Enter(binders) => quote!(#runtime::Step::Enter(&[#(#binders),*])),
            Step::Hole(index) => {
                let usage = match quotation.holes[*index].assignment {
                    None => quote!(Read),
                    Some(Assignment::Compound) => quote!(Update),
                    Some(Assignment::Plain) => quote!(Overwrite),
                };
                quote!(#runtime::Step::Hole(#index, #runtime::Usage::#usage))
            }
            Step::Leave => quote!(#runtime::Step::Leave),
        });
        let items = quotation.items.iter().chain(&quotation.unchecked_items);
        let items = items.map(|item| item.unraw().to_string());
        let value = match quotation.value {
            Value::Place => quote!(Place),
            Value::Hole(index) => quote!(Hole(#index)),
            Value::Other => quote!(Other),
        };
        quote!(#runtime::Template {
            text: #text,
            binders: &[#(#binders),*],
            steps: &[#(#steps),*],
            items: &[#(#items),*],
            value: #runtime::Value::#value,
            depth: #depth,
        })
    }

    fn type_tokens(&self) -> TokenStream {
        let Self { runtime, quotation } = self;
        let unknown = |span: Span| quote_spanned!(here(span)=> #runtime::Ty::new());
        let mut tokens = Vec::from(
            [result_token(), ending_token()].map(|name| (name, unknown(Span::call_site()))),
        );
        for (index, binder) in quotation.binders.iter().enumerate() {
            let token = match (&binder.annotation, binder.kind) {
                (Some(ty), _) => quote!(#runtime::Ty::<#ty>::new()),
                (_, BinderKind::UnitLabel | BinderKind::ValueLabel { has_break: false }) => {
                    quote!(#runtime::Ty::<()>::new())
                }
                _ => unknown(binder.name.span()),
            };
            tokens.push((binder_token(quotation, index), token));
        }
        for (index, hole) in quotation.holes.iter().enumerate() {
            tokens.push((hole_token(quotation, index), unknown(hole.source.span())));
        }
        for (index, inferred) in quotation.types.iter().enumerate() {
            let token = match inferred {
                Inferred::Integer => quote!(#runtime::Ty::of(&0)),
                Inferred::Float => quote!(#runtime::Ty::of(&0.0)),
                Inferred::Expression => unknown(Span::call_site()),
                Inferred::Binder(_) => continue,
            };
            tokens.push((inferred_token(quotation, index), token));
        }
        let allow = allow_lints();
        let declare = |(name, token)| quote!(#allow let #name = #token;);
        tokens.into_iter().map(declare).collect()
    }

    /// Whether `hole` may hold a quote that uses a variable whose type only the phantom knows.
    fn needs_phantom(&self, hole: &Hole) -> bool {
        let is_unknown = |binder: &Binder| !binder.is_label() && binder.annotation.is_none();
        matches!(&hole.source, Source::Expr(splice) if Mentions::of(splice).has_macro)
            && (hole.binders.iter()).any(|&index| is_unknown(&self.quotation.binders[index]))
    }

    /// The statement that evaluates one hole.
    fn fill(&self, index: usize, hole: &Hole) -> TokenStream {
        let span = hole.source.span();
        let quote = hidden("quote", span);
        let (filled, ty) = (filled_hole(index), hole_token(self.quotation, index));
        let (method, value) = match &hole.source {
            Source::Label(name) => ("label", TokenTree::from(label_local(name))),
            Source::Name(name) => ("splice", name.clone().into()),
            Source::Expr(splice) => {
                let mut value = Group::new(proc_macro2::Delimiter::Parenthesis, splice.stream());
                value.set_span(here(span));
                ("splice", value.into())
            }
        };
        let method = hidden(
            if hole.assignment.is_some() {
                "place"
            } else {
                method
            },
            span,
        );
        let withholding = self.withholding(hole);
        let fill_in = |scope: &Ident| {
            let locals = (hole.binders.iter()).map(|&binder| self.local(scope, binder));
            quote_spanned!(here(span)=> { #withholding #(#locals)* #scope.#method(#ty, &#value) })
        };
        if hole.binders.is_empty() || !matches!(hole.source, Source::Expr(_)) {
            let value = fill_in(&quote);
            return quote!(let #filled = #value;);
        }
        let scope = self.scope_name(hole);
        let body = fill_in(&scope);
        quote_spanned!(here(span)=> let #filled = #quote.enter(|#scope| #body);)
    }

    /// Makes it an error for a quote to capture a name, if the splice around it withholds the
    /// variable. Else it might take a local of that name from further out.
    ///
    /// The splice declares a constant, which turns the `let` of the capture into a mismatch.
    fn withholding(&self, hole: &Hole) -> TokenStream {
        let (runtime, allow) = (&self.runtime, allow_lints());
        let flag =
            |name: &Ident| hidden(&format!("{PREFIX}withheld_{}", name.unraw()), name.span());
        if let (Source::Name(name), true) = (&hole.source, hole.is_free_capture) {
            let flag = flag(name);
            return quote_spanned!(flag.span()=> #allow let #flag = (););
        }
        let binders = hole.withheld.iter().map(|&at| &self.quotation.binders[at]);
        let flags = BTreeSet::from_iter(binders.map(|binder| flag(&binder.name))).into_iter();
        let ty = quote!(#runtime::NameTheVariableOutsideTheString);
        quote!(#(#allow const #flags: #ty = #ty;)*)
    }

    /// This is the name that rustc shows when a variable escapes, so it names the variables.
    fn scope_name(&self, hole: &Hole) -> Ident {
        let mut binders = hole.binders.iter().map(|&at| &self.quotation.binders[at]);
        let mut names: Vec<String> = (binders.clone())
            .map(|binder| binder.name.unraw().to_string())
            .collect();
        names.dedup();
        let innermost = binders.next_back().map(|binder| binder.name.span());
        let name = format!("scope_of_{}", names.join("_and_"));
        hidden(&name, innermost.unwrap_or_else(Span::call_site))
    }

    /// The `let` that gives a splice one of the quote's binders as a local.
    fn local(&self, scope: &Ident, index: usize) -> TokenStream {
        let binder = &self.quotation.binders[index];
        let (name, method) = match binder.kind {
            BinderKind::Variable => (binder.name.clone(), quote!(variable)),
            BinderKind::MutableVariable => (binder.name.clone(), quote!(mutable_variable)),
            _ => (label_local(&binder.name), quote!(bound_label)),
        };
        let (allow, ty) = (allow_lints(), binder_token(self.quotation, index));
        let scope = hidden(&scope.to_string(), binder.name.span());
        quote_spanned!(here(name.span())=> #allow let #name = #scope.#method(#index, #ty);)
    }
}

/// The generated code is linted where it lands. Here, lints would speak of code that never runs.
fn allow_lints() -> TokenStream {
    quote!(#[allow(
        warnings,
        unused,
        nonstandard_style,
        clippy::all,
        clippy::pedantic,
        clippy::nursery,
        clippy::restriction
    )])
}

/// A span that shows at the user's token, but belongs to the macro for hygiene and for lints.
pub fn here(span: Span) -> Span {
    Span::mixed_site().located_at(span)
}

fn hidden(name: &str, span: Span) -> Ident {
    Ident::new(name, here(span))
}

/// The local that carries a label into a splice. It has the label's own hygiene.
fn label_local(label: &Ident) -> Ident {
    Ident::new(&format!("__label_{}", label.unraw()), label.span())
}

fn filled_hole(index: usize) -> Ident {
    hidden(&format!("hole_{index}"), Span::call_site())
}

pub fn result_token() -> Ident {
    hidden("type_of_quote", Span::call_site())
}

/// Its type is `!` if the quote diverges, and `()` otherwise.
pub fn ending_token() -> Ident {
    hidden("type_of_ending", Span::call_site())
}

pub fn binder_token(quotation: &Quotation, index: usize) -> Ident {
    let name = &quotation.binders[index].name;
    hidden(&format!("type_of_binder_{index}"), name.span())
}

pub fn hole_token(quotation: &Quotation, index: usize) -> Ident {
    let span = quotation.holes[index].source.span();
    hidden(&format!("type_of_splice_{index}"), span)
}

pub fn inferred_token(quotation: &Quotation, index: usize) -> Ident {
    match quotation.types[index] {
        Inferred::Binder(binder) => binder_token(quotation, binder),
        _ => hidden(&format!("type_of_part_{index}"), Span::call_site()),
    }
}
