//! Turns a graph of code into source or tokens, in four passes.
//!
//! 1. [`resolve`] unfolds the graph into a tree, places the hoisted lets, and tells [`names`] where
//!    a variable would be captured.
//! 2. [`build`] makes syn's syntax tree, by filling the holes of each quote. It leaves [`notes`] on
//!    the splices whose text alone might mean something else.
//! 3. [`settle`] sees what is done with each of those, and makes it mean what was quoted.
//! 4. [`layout`] has prettyplease or syn print the result. They add the parentheses that precedence
//!    needs.
//!
//! Each takes time nearly linear in the size of the output. Code can be far deeper than a stack, so
//! our own recursion calls [`grow`](crate::grow) at each level, and that of others gets [`room`].

mod build;
mod function;
mod layout;
mod macros;
mod names;
mod notes;
mod resolve;
mod room;
mod settle;
mod syntax;
mod types;

use proc_macro2::TokenStream;
use syn::{Expr, Visibility};

use super::node::{Node, Prototype};
use build::Builder;
use settle::{Role, Settler};

/// One formatted expression.
pub(super) fn source(node: &Node) -> String {
    crate::grow(|| layout::expression(expression(node, Role::Whole)))
}

/// One expression that keeps its meaning beside any other tokens.
pub(super) fn tokens(node: &Node) -> TokenStream {
    crate::grow(|| layout::tokens(expression(node, Role::Operand)))
}

/// A formatted `pub fn`, from code whose value is a function of the given types.
pub(super) fn function(node: &Node, name: &str, prototype: &Prototype) -> String {
    crate::grow(|| {
        let mut builder = Builder::new(resolve::resolve(node));
        let name = syn::parse_str(name).expect("the name has been checked");
        let mut item = builder.whole_function(name, prototype);
        item.vis = Visibility::Public(Default::default());
        Settler::new(builder.names, builder.notes).block(&mut item.block);
        layout::function(item)
    })
}

fn expression(node: &Node, role: Role) -> Expr {
    let mut builder = Builder::new(resolve::resolve(node));
    let mut value = builder.whole_expression();
    Settler::new(builder.names, builder.notes).value(&mut value, role);
    value
}
