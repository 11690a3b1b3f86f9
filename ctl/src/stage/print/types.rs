//! Writes an inferred type into generated code, as far as it can be named there.

use quote::ToTokens;
use syn::visit_mut::{self, VisitMut};
use syn::{Path, Type, parse_quote};

const PRIMITIVES: &[&str] = &[
    "bool", "char", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "str", "u8", "u16",
    "u32", "u64", "u128", "usize",
];
const PRELUDE: &[&str] = &["Box", "Option", "Result", "String", "Vec"];
const COLLECTIONS: &[&str] = &[
    "BTreeMap",
    "BTreeSet",
    "BinaryHeap",
    "HashMap",
    "HashSet",
    "LinkedList",
    "VecDeque",
];

/// The type that `std::any::type_name` described, unless nothing of it can be named.
///
/// That function gives the path where a type is defined, which may be private, or unknown where
/// the code lands. So all but the common types of std become `_`.
pub(super) fn nameable(description: &str) -> Option<Type> {
    let parse = || Ok(syn::parse_str(description).ok());
    let mut ty = super::parse_with_room(super::count_brackets(description), parse)?;
    Nameable.visit_type_mut(&mut ty);
    (!matches!(ty, Type::Infer(_))).then_some(ty)
}

/// The same as source, where `_` stands for a type that cannot be named.
pub(in crate::stage) fn type_source(description: &str) -> String {
    let known = nameable(description);
    known.map_or_else(|| "_".to_owned(), |ty| ty.to_token_stream().to_string())
}

struct Nameable;

impl VisitMut for Nameable {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        match ty {
            Type::Array(_) | Type::Reference(_) | Type::Slice(_) | Type::Tuple(_) => {}
            Type::Path(named)
                if named.qself.is_none()
                    && let Some(public) = public_path(&named.path) =>
            {
                named.path = public;
            }
            _ => *ty = parse_quote!(_),
        }
        visit_mut::visit_type_mut(self, ty);
    }
}

fn public_path(path: &Path) -> Option<Path> {
    let (first, last) = (path.segments.first()?, path.segments.last()?);
    let is_among = |name: &syn::Ident, names: &[&str]| names.iter().any(|known| name == known);
    if path.segments.len() == 1 {
        is_among(&last.ident, PRIMITIVES).then(|| path.clone())
    } else if !is_among(&first.ident, &["alloc", "core", "std"]) {
        None
    } else if is_among(&last.ident, PRELUDE) {
        Some(parse_quote!(#last))
    } else {
        is_among(&last.ident, COLLECTIONS).then(|| parse_quote!(std::collections::#last))
    }
}
