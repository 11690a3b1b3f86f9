//! What a word means at some point of a program: a keyword, a constructor, a type or a variable.

use std::collections::HashSet;
use std::rc::Rc;

use super::{Abbreviation, Builtin, Constructor, Declaration, Env, Head, Name, Phrase, Type};
use crate::calculus::error::{Error, Fault, Result, Span};

/// The keywords that version 1 of the language lacks. Each is a plain name wherever the program
/// binds a variable of that name.
#[rustfmt::skip]
const KEYWORDS: [&str; 15] = [
    "and", "as", "begin", "do", "done", "downto", "end", "exception", "for", "of", "to", "try",
    "type", "when", "while",
];

/// A set of [`KEYWORDS`].
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Keywords(u16);

impl Keywords {
    const ALL: Self = Self(u16::MAX);

    fn bit(name: &Name) -> u16 {
        let index = KEYWORDS.iter().position(|word| *word == name.text());
        index.map_or(0, |index| 1 << index)
    }

    pub fn contains(self, name: &Name) -> bool {
        self.0 & Self::bit(name) != 0
    }

    pub fn remove(&mut self, name: &Name) {
        self.0 &= !Self::bit(name);
    }
}

/// The words that mean something other than a variable.
#[derive(Clone, Debug)]
pub(in crate::calculus) struct Vocabulary {
    pub(super) keywords: Keywords,
    pub(super) constructors: Env<Rc<Constructor>>,
    /// Each type, and how many arguments it takes.
    types: Env<(Head, usize)>,
}

/// One type of a `type` phrase, before the names in it are looked up.
pub(super) struct Draft {
    pub name: Name,
    pub parameters: Vec<Rc<str>>,
    pub body: Body,
    pub span: Span,
}

/// What follows the `=` of a [`Draft`].
pub(super) enum Body {
    Variants(Vec<Variant>),
    Abbreviation(Type),
}

/// `Name of argument`, before the names in it are looked up.
pub(super) struct Variant {
    pub name: Name,
    pub argument: Option<Type>,
    pub span: Span,
}

impl Default for Vocabulary {
    fn default() -> Self {
        let constructors = Builtin::ALL.map(Builtin::constructor).into_iter();
        Self {
            keywords: Keywords::ALL,
            constructors: constructors.map(|c| (c.name.clone(), c)).collect(),
            ..Self::of_version_1()
        }
    }
}

impl Vocabulary {
    /// The vocabulary with no constructors and none of the [`KEYWORDS`].
    pub(super) fn of_version_1() -> Self {
        use Head::{Array, Bool, Code, Data, Exception, Int, List, Ref, String, Unit};
        let plain = [Unit, Bool, Int, String, Exception].map(|head| (head, 0));
        let containers = [List, Ref, Array, Code, Data("option".into())].map(|head| (head, 1));
        let named = |ty: (Head, usize)| Some((ty.0.name()?.into(), ty));
        let types = plain.into_iter().chain(containers).filter_map(named);
        Self {
            keywords: Keywords::default(),
            constructors: Env::default(),
            types: types.chain([("vect".into(), (Array, 1))]).collect(),
        }
    }

    /// Whether `name` can stand for a variable here.
    pub(super) fn is_variable(&self, name: &Name) -> bool {
        !self.keywords.contains(name) && !self.constructors.contains_key(name)
    }

    /// Takes in what `phrase` defines, for the phrases after it.
    pub fn learn(&mut self, phrase: &Phrase) {
        for name in phrase
            .binding()
            .into_iter()
            .flat_map(|it| it.pattern.variables())
        {
            self.keywords.remove(&name);
        }
        if let Phrase::Types(declarations) = phrase {
            declarations.iter().for_each(|it| self.learn_type(&it.ty));
        }
        for constructor in phrase.constructors() {
            (self.constructors).insert_mut(constructor.name.clone(), constructor.clone());
        }
    }

    fn learn_type(&mut self, ty: &Type) {
        if let Type::Con(head, parameters) = ty
            && let Some(name) = head.name()
        {
            (self.types).insert_mut(name.into(), (head.clone(), parameters.len()));
        }
    }

    /// `ty` as the parser gives it, with each name replaced by the type that it stands for here.
    /// In a declaration, its variables must be among the `parameters`.
    pub(super) fn resolve(
        &self,
        ty: &Type,
        parameters: Option<&[Rc<str>]>,
        span: Span,
    ) -> Result<Type> {
        let head = match ty {
            Type::Var(name) if parameters.is_some_and(|known| !known.contains(name)) => {
                return Err(misnamed(
                    format!("the type variable `{name}` is not bound"),
                    span,
                ));
            }
            Type::Var(_) => return Ok(ty.clone()),
            Type::Con(Head::Data(name), arguments) => match self.types.get(name) {
                None => return Err(misnamed(format!("the type `{name}` is not declared"), span)),
                Some((head, arity)) if *arity == arguments.len() => head,
                Some((_, arity)) => {
                    let (given, s) = (arguments.len(), if *arity == 1 { "" } else { "s" });
                    let message =
                        format!("the type `{name}` takes {arity} argument{s}, not {given}");
                    return Err(misnamed(message, span));
                }
            },
            Type::Con(head, _) => head,
        };
        let arguments = (ty.arguments().iter()).map(|ty| self.resolve(ty, parameters, span));
        Ok(Type::Con(
            head.clone(),
            ctl::grow(|| arguments.collect::<Result<_>>())?,
        ))
    }

    /// The types of one phrase. Their constructors may mention any of them. An abbreviation may
    /// not mention itself or a later abbreviation, so that it stands for a finite type.
    pub(super) fn declare(&self, drafts: &[Draft]) -> Result<Vec<Declaration>> {
        distinct(drafts.iter().map(|draft| (draft.name.text(), draft.span)))?;
        let variants = drafts.iter().flat_map(Draft::variants);
        distinct(variants.map(|variant| (variant.name.text(), variant.span)))?;

        let mut inner = self.clone();
        let mut types = Vec::new();
        for draft in drafts {
            distinct(draft.parameters.iter().map(|name| (&**name, draft.span)))?;
            types.push(draft.applied(Head::Data(draft.name.stamped(1 + draft.span.start))));
            match draft.body {
                Body::Variants(_) => inner.learn_type(&types[types.len() - 1]),
                Body::Abbreviation(_) => _ = inner.types.remove_mut(&draft.name),
            }
        }
        for (draft, ty) in drafts.iter().zip(&mut types) {
            if let Body::Abbreviation(body) = &draft.body {
                *ty = draft.applied(Head::Abbreviation(Rc::new(Abbreviation {
                    name: draft.name.clone(),
                    parameters: draft.parameters.clone(),
                    body: inner.resolve(body, Some(&draft.parameters), draft.span)?,
                })));
                inner.learn_type(ty);
            }
        }
        let declaration = |(draft, ty): (&Draft, Type)| {
            let constructor = |variant| inner.constructor(variant, &draft.parameters, &ty);
            let constructors = draft.variants().iter().map(constructor);
            Ok(Declaration {
                constructors: constructors.collect::<Result<_>>()?,
                span: draft.span,
                ty,
            })
        };
        drafts.iter().zip(types).map(declaration).collect()
    }

    /// The constructor of `result` that `variant` declares.
    pub(super) fn constructor(
        &self,
        variant: &Variant,
        parameters: &[Rc<str>],
        result: &Type,
    ) -> Result<Rc<Constructor>> {
        let Variant { name, span, .. } = variant;
        let resolve = |ty: &Type| self.resolve(ty, Some(parameters), *span);
        let argument = variant.argument.as_ref().map(resolve).transpose()?;
        let constructor = Constructor::declared(name.clone(), argument, result.clone(), *span);
        Ok(Rc::new(constructor))
    }
}

impl Draft {
    fn variants(&self) -> &[Variant] {
        match &self.body {
            Body::Variants(variants) => variants,
            Body::Abbreviation(_) => &[],
        }
    }

    /// `head`, applied to the parameters.
    fn applied(&self, head: Head) -> Type {
        Type::Con(
            head,
            self.parameters.iter().cloned().map(Type::Var).collect(),
        )
    }
}

fn distinct<'a>(mut names: impl Iterator<Item = (&'a str, Span)>) -> Result<()> {
    let mut seen = HashSet::new();
    match names.find(|(name, _)| !seen.insert(*name)) {
        Some((name, span)) => Err(misnamed(
            format!("this phrase declares `{name}` twice"),
            span,
        )),
        None => Ok(()),
    }
}

fn misnamed(message: String, span: Span) -> Error {
    Error::new(Fault::Scope, span, message)
}
