//! Writes an inferred type into generated code, as far as it can be named there.

use quote::{ToTokens, quote};
use syn::visit_mut::{self, VisitMut};
use syn::{Expr, ExprClosure, Path, PathSegment, ReturnType, Type, TypeParamBound, parse_quote};

use super::room::{count_brackets, parse_with_room};
use super::syntax::{array, enclose, plain_block, surround};

const PRIMITIVES: &str =
    "bool char f32 f64 i8 i16 i32 i64 i128 isize str u8 u16 u32 u64 u128 usize";

/// Not `Result`, since many modules have their own.
const PRELUDE: &str = "Box Option String Vec";

/// The modules of std that export their stable types themselves, wherever those are defined.
const FLAT_MODULES: &str = "alloc any array borrow cell char cmp convert env error ffi fmt fs future \
                            hash io iter marker mem net num ops option panic path pin process ptr \
                            rc result slice str string sync task thread time vec";

const COLLECTIONS: &str =
    "BTreeMap BTreeSet BinaryHeap HashMap HashSet LinkedList TryReserveError VecDeque";

/// The variants and structs of std that take the same arguments as their types.
const CONSTRUCTORS: &str =
    "Borrowed Break Continue Err None Ok Owned Pending PhantomData Some Unbounded";

fn is_among(name: &str, names: &str) -> bool {
    names.split_whitespace().any(|known| name == known)
}

/// The type that `std::any::type_name` described, unless nothing of it can be named.
///
/// That function gives the path where a type is defined, which may be private, or unknown where
/// the code lands. So std's types get their public paths, and all others become `_`.
pub(super) fn nameable(description: &str) -> Option<Type> {
    let parse = || Ok(syn::parse_str(description).ok());
    let mut ty = parse_with_room(count_brackets(description), parse)?;
    Nameable.visit_type_mut(&mut ty);
    (!matches!(ty, Type::Infer(_))).then_some(ty)
}

/// The same, unless any part of it cannot be named.
pub(super) fn fully_nameable(description: &str) -> Option<Type> {
    nameable(description).filter(is_full)
}

pub(super) fn is_full(ty: &Type) -> bool {
    !words(ty).iter().any(|word| word == "_")
}

/// The names and signs in `ty`, in order.
pub(super) fn words(ty: &Type) -> Vec<String> {
    let source = ty.to_token_stream().to_string();
    let words = source.split([' ', '(', ')', '[', ']']);
    Vec::from_iter(words.filter(|word| !word.is_empty()).map(str::to_owned))
}

pub(super) fn is_primitive(description: &str) -> bool {
    is_among(description, PRIMITIVES)
}

/// A borrowed array of `elements`, as a slice of type `ty`.
pub(super) fn slice(elements: impl IntoIterator<Item = Expr>, ty: &Type) -> Expr {
    let mut elements = elements.into_iter().peekable();
    let form = match elements.peek().is_none() || is_full(ty) {
        // This is a constant, and so may itself be part of a table in static memory.
        true => quote!(&_ as #ty),
        // After `as &[_]`, rustc would learn the element type too late for a method call.
        false => quote!(&_[..]),
    };
    let mut slice = array(elements);
    surround(&mut slice, form);
    slice
}

/// Tells `expr` the type that `description` describes, as far as that can be named.
pub(super) fn ascribe(expr: &mut Expr, description: &str) {
    let Some(ty) = nameable(description) else {
        return;
    };
    let head = match &mut *expr {
        Expr::Call(call) => &mut *call.func,
        other => other,
    };
    let name = match &*head {
        Expr::Path(path) => path.path.segments.last().map(|last| last.ident.to_string()),
        Expr::MethodCall(call) => Some(call.method.to_string()),
        _ => None,
    };
    let name = name.unwrap_or_default();
    match (head, &ty) {
        // Most calls that give `()` are statements, which need no type.
        _ if description == "()" && !is_among(&name, "collect default") => {}
        // A call around a constructor would end the life of a temporary in it, or keep a borrow of
        // it from being `'static`.
        (Expr::Path(constructor), Type::Path(whole)) if is_among(&name, CONSTRUCTORS) => {
            let segments = &mut constructor.path.segments;
            if segments.iter().all(|it| it.arguments.is_none())
                && let (Some(last), Some(ty)) = (segments.last_mut(), whole.path.segments.last())
            {
                last.arguments = ty.arguments.clone();
            }
        }
        (Expr::Array(array), _) if array.elems.is_empty() => surround(expr, quote!(_ as #ty)),
        (Expr::Closure(_), _) => surround(expr, quote!(_ as #ty)),
        // rustc checks a cast too late for it to choose an impl, or the type of a number.
        _ => surround(expr, quote!(core::convert::identity::<#ty>(_))),
    }
}

/// Tells `closure` the type of its result, as far as that can be named.
pub(super) fn ascribe_result(closure: &mut ExprClosure, description: &str) {
    if let Some(ty) = nameable(description).filter(|_| description != "()") {
        closure.output = ReturnType::Type(Default::default(), Box::new(ty));
        if plain_block(&mut closure.body).is_none() {
            enclose(Vec::new(), &mut closure.body);
        }
    }
}

/// The description of the result, from that of a `fn` type.
pub(super) fn result_of(function: &str) -> &str {
    let mut depth = 0;
    let after_parameters = function.split_once(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ')' && depth == 0
    });
    let result = after_parameters.and_then(|(_, rest)| rest.strip_prefix(" -> "));
    result.unwrap_or("()")
}

struct Nameable;

impl VisitMut for Nameable {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        // The description of a function does not tell a lifetime of its own from one outside it.
        let borrows = |ty: &Type| words(ty).iter().any(|word| word == "&" || word == "'_");
        let is_kept = match ty {
            Type::Array(_) | Type::Ptr(_) | Type::Reference(_) => true,
            Type::Paren(_) | Type::Slice(_) | Type::Tuple(_) => true,
            Type::FnPtr(_) | Type::TraitObject(_) if borrows(ty) => false,
            Type::FnPtr(_) => true,
            Type::Path(named) => named.qself.is_none() && publish(&mut named.path),
            Type::TraitObject(object) => object.bounds.iter_mut().all(|bound| match bound {
                TypeParamBound::Trait(bound) => publish(&mut bound.path),
                _ => false,
            }),
            _ => false,
        };
        match is_kept {
            true => visit_mut::visit_type_mut(self, ty),
            false => *ty = parse_quote!(_),
        }
    }
}

/// Replaces the path where an item is defined by its public one, and says whether it knows one.
fn publish(path: &mut Path) -> bool {
    let names: Vec<String> = (path.segments.iter().map(|it| it.ident.to_string())).collect();
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    let root = if names[0] == "core" { "core" } else { "std" };
    let module = match names[..] {
        [primitive] => return is_among(primitive, PRIMITIVES),
        [krate, ..] if !is_among(krate, "alloc core std") => return false,
        [.., name] if is_among(name, PRELUDE) => String::new(),
        [_, "collections", .., name] if is_among(name, COLLECTIONS) => "std collections".to_owned(),
        [_, "collections", family @ ("btree" | "hash"), kind, ..] => {
            format!("std collections {family}_{kind}")
        }
        [_, outer @ "collections", inner, _, ..]
        | [_, outer @ "sync", inner @ ("atomic" | "mpsc"), _, ..] => {
            format!("{root} {outer} {inner}")
        }
        [_, module, _, ..] if is_among(module, FLAT_MODULES) => format!("{root} {module}"),
        _ => return false,
    };
    let last = path.segments.last().cloned();
    let segment = |name: &str| PathSegment::from(quote::format_ident!("{name}"));
    path.segments = module.split_whitespace().map(segment).chain(last).collect();
    true
}
