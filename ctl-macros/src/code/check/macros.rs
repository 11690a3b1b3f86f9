//! Macro calls in a quote, whose arguments are checked as expressions.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::ParseStream;
use syn::visit_mut::VisitMut;
use syn::{Expr, Ident, Lit, LitStr, Macro, Pat, Result, Token, parse_quote};

use super::expr::bare_number;
use super::{Checker, Normalize, is_upper_case, spelling};
use crate::code::format::{self, Uses};
use crate::code::marker::{Marker, PREFIX, lone_name};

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
    fn of(name: &str) -> Self {
        match name {
            "cfg" | "column" | "concat" | "env" | "file" | "include_bytes" | "include_str"
            | "line" | "module_path" | "offset_of" | "option_env" | "stringify" => Self::Constant,
            "matches" => Self::Matches,
            "addr_of" | "addr_of_mut" | "dbg" | "pin" | "vec" => Self::Plain,
            _ => format::position(name).map_or(Self::Unknown, Self::Format),
        }
    }
}

fn name_of(call: &Macro) -> String {
    let last = call.path.segments.last();
    last.map(|last| spelling(&last.ident)).unwrap_or_default()
}

pub fn is_unknown(call: &Macro) -> bool {
    Kind::of(&name_of(call)) == Kind::Unknown
}

/// What the macro called `name` does with its argument at `position`.
fn argument_marker(name: &str, position: usize) -> Marker {
    match (name, position) {
        ("addr_of_mut" | "write" | "writeln", 0) => Marker::Written,
        ("assert" | "debug_assert", 0) | ("dbg" | "pin" | "vec", _) => Marker::Moved,
        _ if name == "addr_of" || Kind::of(name) == Kind::Unknown => Marker::Unknown,
        _ => Marker::Read,
    }
}

struct Argument {
    value: Expr,
    /// The `,`, `;` or `=>` after it, if any.
    separator: TokenStream,
}

impl Checker {
    pub(super) fn macro_call(&mut self, call: &mut Macro) {
        let name = name_of(call);
        let checked = match Kind::of(&name) {
            Kind::Constant => return,
            Kind::Matches => call.parse_body_with(|input: ParseStream| self.matches(input)),
            _ => (call.parse_body_with(arguments)).map(|list| self.arguments(&name, list)),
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
            let guard = marked(Marker::Moved, &guard);
            quote!(if #guard)
        });
        let value = marked(Marker::Read, &value);
        let pattern = marked(Marker::Pattern, &pattern);
        Ok(quote!(#value, #pattern #guard))
    }

    fn arguments(&mut self, name: &str, mut list: Vec<Argument>) -> TokenStream {
        let kind = Kind::of(name);
        let written = list.len();
        let named = self.append_captures(kind, &mut list);
        let mut tokens = TokenStream::new();
        for (position, Argument { value, separator }) in list.iter_mut().enumerate() {
            let mut value = value;
            let is_formatted = matches!(kind, Kind::Format(first) if position > first);
            if let Some(name) = argument_name(value)
                && (is_formatted || named.contains(&spelling(&name)))
                && let Expr::Assign(named) = value
            {
                tokens.extend(quote!(#name =));
                value = &mut named.right;
            }
            // An unknown macro may insist on a literal.
            if kind != Kind::Unknown || bare_number(value).is_none() {
                self.visit_expr_mut(value);
            }
            if let Some(hole) = Marker::Hole.index_of(value).filter(|_| position >= written) {
                let hole = &mut self.found.holes[hole];
                hole.is_free_capture = hole.binders.is_empty();
            }
            tokens.extend(marked(argument_marker(name, position), value));
            tokens.extend(separator.clone());
        }
        tokens
    }

    /// Adds `x = x` for each variable that a format string captures, since `x` may be renamed or
    /// spliced. Gives all the names that the format strings use.
    fn append_captures(&mut self, kind: Kind, list: &mut Vec<Argument>) -> Vec<String> {
        let given = list.iter().filter_map(|it| argument_name(&it.value));
        let given: Vec<String> = given.map(|name| spelling(&name)).collect();
        let (mut named, written) = (Vec::new(), list.len());
        for position in 0..written {
            let is_format = kind == Kind::Format(position) || kind == Kind::Unknown;
            let Some(text) = string(&list[position].value).filter(|_| is_format) else {
                continue;
            };
            let (span, uses) = (text.span(), Uses::of(&text.value()));
            let captures = uses.names.iter().filter(|name| !given.contains(name));
            for name in captures.filter_map(|name| variable(name, span)) {
                let advice = if kind == Kind::Unknown {
                    format!(
                        "only std's macros can capture `{name}` in a quoted format string: \
                         pass it as an argument, by adding `, {name} = {name}`"
                    )
                } else if spelling(&name).starts_with(PREFIX) {
                    format!("names that start with `{PREFIX}` are reserved: pick another")
                } else if uses.positions > written - position - 1 {
                    "this format string takes more arguments than follow it".to_owned()
                } else {
                    list.last_mut().expect("it holds the string").separator = quote!(,);
                    let (value, separator) = (parse_quote!(#name = #name), TokenStream::new());
                    list.push(Argument { value, separator });
                    continue;
                };
                self.refuse(span, &advice);
                break;
            }
            named.extend(uses.names);
        }
        named
    }
}

/// The variable that a format string at `span` means by `name`. A constant needs no argument.
fn variable(name: &str, span: Span) -> Option<Ident> {
    let is_name = |source: &str| syn::parse_str::<Ident>(source).is_ok();
    if is_upper_case(name) {
        None
    // `gen` is a keyword only in the newest edition, and syn takes it for a name.
    } else if name == "self" || (is_name(name) && name != "gen") {
        Some(Ident::new(name, span))
    } else {
        is_name(&format!("r#{name}")).then(|| Ident::new_raw(name, span))
    }
}

fn marked(marker: Marker, inside: &impl ToTokens) -> TokenStream {
    let marker = marker.ident(0, Span::call_site());
    quote!(#marker(#inside))
}

fn expression(input: ParseStream) -> Result<Expr> {
    let mut value = input.parse()?;
    Normalize.visit_expr_mut(&mut value);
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
