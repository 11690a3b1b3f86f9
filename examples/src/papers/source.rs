//! Cuts one program out of the file that defines it.

use std::collections::HashSet;
use std::ops::Range;

use proc_macro2::{TokenStream, TokenTree};
use syn::{Item, Type, UseTree};

/// The item called `name`, and every item of `file` that it needs, as and where they are written.
pub(super) fn excerpt(file: &str, name: &str) -> String {
    let mut rest = definitions(file);
    let mut needed = HashSet::from([name.to_owned()]);
    let mut chosen = Vec::new();
    while let Some(index) = rest.iter().position(|item| item.defines_any(&needed)) {
        let item = rest.remove(index);
        if !item.is_import {
            needed.extend(item.mentions);
        }
        chosen.push(item.range);
    }
    chosen.sort_by_key(|range| range.start);
    let text: String = chosen.into_iter().map(|range| &file[range]).collect();
    text.trim().to_owned()
}

/// A top-level item, with the comments and blank lines above it.
struct Definition {
    range: Range<usize>,
    names: Vec<String>,
    mentions: Vec<String>,
    is_import: bool,
}

impl Definition {
    fn defines_any(&self, names: &HashSet<String>) -> bool {
        self.names.iter().any(|name| names.contains(name))
    }
}

/// Splits a formatted file into its items: each is the shortest run of lines that parses as one.
fn definitions(file: &str) -> Vec<Definition> {
    let mut found = Vec::new();
    let (mut start, mut end) = (0, 0);
    for line in file.split_inclusive('\n') {
        end += line.len();
        if line.starts_with("//!") {
            start = end;
        } else if line.trim_end().ends_with(['}', ';'])
            && let Ok(tokens) = file[start..end].parse::<TokenStream>()
            && let Ok(item) = syn::parse2::<Item>(tokens.clone())
        {
            found.push(Definition {
                range: start..end,
                names: names(&item),
                mentions: mentions(tokens),
                is_import: matches!(item, Item::Use(_)),
            });
            start = end;
        }
    }
    found
}

/// The names that bring `item` into an excerpt. An `impl` goes with its type.
fn names(item: &Item) -> Vec<String> {
    let name = match item {
        Item::Const(item) => Some(&item.ident),
        Item::Enum(item) => Some(&item.ident),
        Item::Fn(item) => Some(&item.sig.ident),
        Item::Impl(item) => match &*item.self_ty {
            Type::Path(ty) => ty.path.segments.last().map(|segment| &segment.ident),
            _ => None,
        },
        Item::Macro(item) => item.ident.as_ref(),
        Item::Static(item) => Some(&item.ident),
        Item::Struct(item) => Some(&item.ident),
        Item::Trait(item) => Some(&item.ident),
        Item::Type(item) => Some(&item.ident),
        Item::Use(item) => return imported(&item.tree),
        _ => None,
    };
    name.iter().map(ToString::to_string).collect()
}

fn imported(tree: &UseTree) -> Vec<String> {
    match tree {
        UseTree::Glob(_) => Vec::new(),
        UseTree::Group(group) => group.items.iter().flat_map(imported).collect(),
        UseTree::Name(leaf) => vec![leaf.ident.to_string()],
        UseTree::Path(path) => imported(&path.tree)
            .into_iter()
            .map(|name| match &*name {
                "self" => path.ident.to_string(),
                _ => name,
            })
            .collect(),
        UseTree::Rename(leaf) => vec![leaf.rename.to_string()],
    }
}

fn mentions(tokens: TokenStream) -> Vec<String> {
    let in_token = |token: TokenTree| match token {
        TokenTree::Group(group) => mentions(group.stream()),
        TokenTree::Ident(name) => vec![name.to_string()],
        TokenTree::Literal(_) | TokenTree::Punct(_) => Vec::new(),
    };
    tokens.into_iter().flat_map(in_token).collect()
}

#[cfg(test)]
mod tests {
    use super::excerpt;

    const FILE: &str = r#"//! A module.

use std::fmt::{self, Debug};
use std::rc::Rc;

struct Unit;

impl Debug for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result { f.write_str("
}
") }
}

/// Mentions `main` only in a comment {}
fn other() -> Rc<()> {
    Rc::new(())
}

// Why.
fn main() {
    println!("{:?} other", Unit);
}
"#;

    #[test]
    fn takes_what_a_function_needs_and_no_more() {
        let start = FILE.find("/// Mentions").unwrap();
        let end = FILE.find("// Why.").unwrap();
        let other = &FILE[start..end];
        let rest = FILE.replace(other, "").replace("use std::rc::Rc;\n", "");
        assert_eq!(
            excerpt(FILE, "main"),
            rest.replace("//! A module.", "").trim()
        );
        assert_eq!(
            excerpt(FILE, "other"),
            format!("use std::rc::Rc;\n\n{}", other.trim())
        );
    }
}
