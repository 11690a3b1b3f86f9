//! Turns a graph of code into source or tokens.
//!
//! [`resolve`] unfolds the graph into a tree, places the hoisted lets, and tells [`names`] where a
//! variable would be captured. [`build`] then makes syn's syntax tree, and prettyplease or syn
//! prints it, adding the parentheses that precedence needs.
//!
//! Code can be far deeper than a stack. Our own recursion calls [`grow`](crate::grow) at each
//! level. That of other crates cannot, and runs on a stack that is sized for it by [`with_room`].

mod build;
mod names;
mod resolve;
mod types;

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{Expr, Item, ItemFn, MacroDelimiter, Pat, ReturnType, Stmt, Type, parse_quote};

use super::node::Node;
use build::Builder;
pub(super) use types::type_source;

/// One formatted expression.
pub(super) fn source(node: &Node) -> String {
    const START: &str = "const _: _ = ";
    let mut builder = Builder::new(resolve::resolve(node));
    let value = builder.whole_expression();
    let text = with_room(builder.height(), || {
        // prettyplease prints only items. This one adds no indentation to take out again.
        let mut item: syn::ItemConst = parse_quote!(
            const _: _ = ();
        );
        *item.expr = value;
        unparse(Item::Const(item))
    });
    let inside = (text.strip_prefix(START)).and_then(|rest| rest.strip_suffix(";\n"));
    inside.expect("an item prints as it was made").to_owned()
}

/// One expression that stays whole beside any other tokens.
pub(super) fn tokens(node: &Node) -> TokenStream {
    let mut builder = Builder::new(resolve::resolve(node));
    let value = builder.whole_expression();
    // An invisible group would not do: rustc ignores those that a procedural macro makes.
    with_room(builder.height(), move || match is_atomic(&value) {
        true => value.into_token_stream(),
        false => quote!((#value)),
    })
}

fn is_atomic(expr: &Expr) -> bool {
    match expr {
        Expr::Array(_) | Expr::Paren(_) | Expr::Path(_) | Expr::Repeat(_) | Expr::Tuple(_) => true,
        Expr::Call(call) => is_atomic(&call.func),
        Expr::Index(index) => is_atomic(&index.expr),
        Expr::Lit(literal) => !literal.to_token_stream().to_string().starts_with('-'),
        Expr::Macro(call) => !matches!(call.mac.delimiter, MacroDelimiter::Brace(_)),
        Expr::MethodCall(call) => is_atomic(&call.receiver),
        _ => false,
    }
}

/// A formatted `pub fn`, from code whose value is a function of the given types.
pub(super) fn function(node: &Node, name: &str, parameters: &[String], result: &str) -> String {
    let parse = |source: &str| syn::parse_str::<Type>(source).expect("`Data` gives a type");
    let name: Ident = syn::parse_str(name).expect("the name has been checked");
    let mut builder = Builder::new(resolve::resolve(node));
    let mut body = builder.whole_body();
    with_room(builder.height(), || {
        let patterns = apply(&mut body, parameters.len(), || builder.new_name());
        let types = parameters.iter().map(|parameter| parse(parameter));
        let mut item: ItemFn = parse_quote!(pub fn #name(#(#patterns: #types),*) {});
        if result != "()" {
            item.sig.output = ReturnType::Type(Default::default(), Box::new(parse(result)));
        }
        item.block.stmts = body;
        unparse(Item::Fn(item))
    })
}

/// Changes `body` from making a function to running it, and gives the parameters that it needs.
fn apply(body: &mut Vec<Stmt>, arity: usize, mut new_name: impl FnMut() -> Ident) -> Vec<Pat> {
    let value = body.pop_if(|last| matches!(last, Stmt::Expr(_, None)));
    if let Some(Stmt::Expr(Expr::Closure(closure), _)) = value {
        match *closure.body {
            Expr::Block(inner) if build::is_plain(&inner) => body.extend(inner.block.stmts),
            other => build::push_value(other, body),
        }
        let untyped = |parameter| match parameter {
            Pat::Type(typed) => *typed.pat,
            other => other,
        };
        return closure.inputs.into_iter().map(untyped).collect();
    }
    let names: Vec<Ident> = (0..arity).map(|_| new_name()).collect();
    // Without a value the body diverges, and there is nothing to call.
    if let Some(Stmt::Expr(function, _)) = value {
        let mut call: syn::ExprCall = parse_quote!(f(#(#names),*));
        *call.func = function;
        body.push(Stmt::Expr(Expr::Call(call), None));
    }
    names.iter().map(|name| parse_quote!(#name)).collect()
}

fn unparse(item: Item) -> String {
    let mut file: syn::File = parse_quote!();
    file.items.push(item);
    prettyplease::unparse(&file)
}

/// Runs `work` with enough stack for syn or prettyplease to recurse through `levels` of syntax.
fn with_room<T>(levels: usize, work: impl FnOnce() -> T) -> T {
    // Unoptimised, syn's parser takes the most: about 16 KiB a level. This is only address space.
    const BYTES_PER_LEVEL: usize = 48 << 10;
    const BYTES_FOR_TYPES_AND_PATTERNS: usize = 4 << 20;
    crate::on_stack(
        BYTES_FOR_TYPES_AND_PATTERNS + levels * BYTES_PER_LEVEL,
        work,
    )
}

/// Runs `work`, which recurses through `levels` of syntax in small frames, and does so often.
fn with_little_room<T>(levels: usize, work: impl FnOnce() -> T) -> T {
    match levels {
        ..16 => crate::grow(work),
        _ => with_room(levels, work),
    }
}

/// Parses source that this crate wrote, and that nests `levels` deep.
fn parse_with_room<T>(levels: usize, parse: impl FnOnce() -> syn::Result<T>) -> T {
    let parsed = match levels {
        ..2 => crate::grow(parse),
        _ => with_room(levels, parse),
    };
    parsed.expect("the source of generated code parses")
}

/// A bound on the nesting of a type or a lifted value, which rustc keeps to a few hundred levels.
fn count_brackets(source: &str) -> usize {
    source.matches(['(', '[', '<']).take(512).count()
}

fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}
