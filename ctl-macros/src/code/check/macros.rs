//! Macro calls in a quote, whose arguments are checked as expressions.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::ParseStream;
use syn::visit_mut::VisitMut;
use syn::{Expr, Ident, Lit, LitStr, Macro, Pat, Result, Token};

use super::expr::bare_number;
use super::{Checker, Ungroup, is_upper_case, spelling};
use crate::code::marker::{Marker, lone_name};

/// What is known of a macro, by its name.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// Its arguments never run, and are generated as written.
    Constant,
    Matches,
    /// It takes expressions, of which none is a format string.
    Plain,
    /// It takes expressions, with a format string at this position.
    Format(usize),
    /// It is taken to want expressions, and any string may be a format string.
    Unknown,
}

impl Kind {
    fn of(call: &Macro) -> Self {
        let name = call.path.segments.last().map(|last| spelling(&last.ident));
        match name.as_deref().unwrap_or_default() {
            "cfg" | "column" | "concat" | "env" | "file" | "include_bytes" | "include_str"
            | "line" | "module_path" | "offset_of" | "option_env" | "stringify" => Self::Constant,
            "matches" => Self::Matches,
            "dbg" | "pin" | "vec" => Self::Plain,
            "eprint" | "eprintln" | "format" | "format_args" | "panic" | "print" | "println"
            | "todo" | "unimplemented" | "unreachable" => Self::Format(0),
            "assert" | "debug_assert" | "write" | "writeln" => Self::Format(1),
            "assert_eq" | "assert_ne" | "debug_assert_eq" | "debug_assert_ne" => Self::Format(2),
            _ => Self::Unknown,
        }
    }
}

struct Argument {
    value: Expr,
    /// The `,`, `;` or `=>` after it, if any.
    separator: TokenStream,
}

impl Checker {
    pub(super) fn macro_call(&mut self, call: &mut Macro) {
        let checked = match Kind::of(call) {
            Kind::Constant => return,
            Kind::Matches => call.parse_body_with(|input: ParseStream| self.matches(input)),
            kind => (call.parse_body_with(arguments)).map(|list| self.arguments(kind, list)),
        };
        match checked {
            Ok(tokens) => call.tokens = tokens,
            Err(error) => self.refuse(
                error.span(),
                "a quoted macro takes only expressions, separated by `,`, `;` or `=>`: \
                 call this one from a function, and quote a call of that",
            ),
        }
    }

    fn matches(&mut self, input: ParseStream) -> Result<TokenStream> {
        let mut value = expression(input)?;
        input.parse::<Token![,]>()?;
        let mut pattern = Pat::parse_multi_with_leading_vert(input)?;
        let guard: Option<Expr> = match input.parse::<Option<Token![if]>>()? {
            Some(_) => Some(expression(input)?),
            None => None,
        };
        input.parse::<Option<Token![,]>>()?;

        self.visit_expr_mut(&mut value);
        // Without a guard nothing is in the scope of the pattern, which can stay as written.
        let guard = guard.map(|mut guard| {
            let binders = self.pattern(&mut pattern);
            self.expr_under(&binders, &mut guard);
            let guard = marked(Marker::Argument, &guard);
            quote!(if #guard)
        });
        let value = marked(Marker::Argument, &value);
        let pattern = marked(Marker::Pattern, &pattern);
        Ok(quote!(#value, #pattern #guard))
    }

    fn arguments(&mut self, kind: Kind, mut list: Vec<Argument>) -> TokenStream {
        let mut captures = Vec::new();
        let mut tokens = TokenStream::new();
        for (position, Argument { value, separator }) in list.iter_mut().enumerate() {
            if let Some(text) = string(value)
                && (kind == Kind::Format(position) || kind == Kind::Unknown)
            {
                let names = captured_names(&text.value());
                captures.extend(names.into_iter().map(|name| (name, text.span())));
            }
            let mut value = value;
            let is_formatted = matches!(kind, Kind::Format(first) if position > first);
            if let Some(name) = argument_name(value)
                && (is_formatted || captures.iter().any(|(used, _)| *used == spelling(&name)))
                && let Expr::Assign(named) = value
            {
                captures.retain(|(used, _)| *used != spelling(&name));
                tokens.extend(quote!(#name =));
                value = &mut named.right;
            }
            // An unknown macro may insist on a literal.
            if kind != Kind::Unknown || bare_number(value).is_none() {
                self.visit_expr_mut(value);
            }
            let marker = match kind {
                Kind::Unknown => Marker::UnknownArgument,
                _ => Marker::Argument,
            };
            tokens.extend([marked(marker, value), separator.clone()]);
        }
        if let Some((name, span)) = captures.first() {
            let advice = format!(
                "a quoted format string cannot capture `{name}`: \
                 pass it as an argument, by adding `, {name} = {name}`"
            );
            self.refuse(*span, &advice);
        }
        tokens
    }
}

fn marked(marker: Marker, inside: &impl ToTokens) -> TokenStream {
    let marker = marker.ident(0, Span::call_site());
    quote!(#marker(#inside))
}

fn expression(input: ParseStream) -> Result<Expr> {
    let mut value = input.parse()?;
    Ungroup.visit_expr_mut(&mut value);
    Ok(value)
}

fn arguments(input: ParseStream) -> Result<Vec<Argument>> {
    let mut list = Vec::new();
    while !input.is_empty() {
        let value = expression(input)?;
        let separator = if input.is_empty() {
            TokenStream::new()
        } else if input.peek(Token![,]) || input.peek(Token![;]) {
            input.parse::<TokenTree>()?.into()
        } else {
            input.parse::<Token![=>]>()?.into_token_stream()
        };
        list.push(Argument { value, separator });
    }
    Ok(list)
}

/// The name, if `argument` has the form `name = value`.
fn argument_name(argument: &Expr) -> Option<Ident> {
    let Expr::Assign(named) = argument else {
        return None;
    };
    let name = lone_name(&named.left)?;
    Marker::Splice.index(name).is_none().then(|| name.clone())
}

fn string(expr: &Expr) -> Option<&LitStr> {
    match expr {
        Expr::Lit(syn::ExprLit {
            lit: Lit::Str(text),
            ..
        }) => Some(text),
        _ => None,
    }
}

/// The variables that a format string names, as in `{x}` and `{:width$}`.
fn captured_names(format: &str) -> Vec<String> {
    let is_in_name = |c: char| c == '_' || c.is_alphanumeric();
    let unescaped = format.replace("{{", "");
    let mut names = Vec::new();
    for (field, _) in (unescaped.split('{').skip(1)).filter_map(|rest| rest.split_once('}')) {
        let (value, style) = field.split_once(':').unwrap_or((field, ""));
        names.push(value.trim_end());
        for (end, _) in style.match_indices('$') {
            let count = style[..end].rsplit(|c| !is_in_name(c)).next();
            names.extend(count.map(|count| count.trim_start_matches('0')));
        }
    }
    names.retain(|name| {
        name.starts_with(|c: char| !c.is_numeric())
            && name.chars().all(is_in_name)
            && !is_upper_case(name)
    });
    names.into_iter().map(str::to_owned).collect()
}
