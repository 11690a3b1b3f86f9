//! What every system types alike: constants, operators, patterns and annotations.

use std::collections::HashMap;
use std::mem;
use std::rc::Rc;

use super::unify::{Store, Ty};
use crate::calculus::error::{Error, Fault, Result, Span};
use crate::calculus::scope::Stage;
use crate::calculus::syntax::{
    Binary, Constructor, Effect, Head, Kind, Literal, Name, Term, Type, Unary,
};

impl Store {
    pub fn literal(&mut self, literal: &Literal) -> Ty {
        match literal {
            Literal::Unit => self.con(Head::Unit, []),
            Literal::Bool(_) => self.con(Head::Bool, []),
            Literal::Int(_) => self.con(Head::Int, []),
            Literal::String(_) => self.con(Head::String, []),
            Literal::Nil => self.list().1,
        }
    }

    /// A new element type, and the type of its lists.
    fn list(&mut self) -> (Ty, Ty) {
        let item = self.var();
        (item, self.con(Head::List, [item]))
    }

    /// The types of the operand and of the result.
    pub fn unary(&mut self, op: Unary) -> [Ty; 2] {
        let heads = match op {
            Unary::Negate => [Head::Int, Head::Int],
            Unary::Not => [Head::Bool, Head::Bool],
            Unary::StringOfInt => [Head::Int, Head::String],
            Unary::IntOfString | Unary::StringLength => [Head::String, Head::Int],
        };
        heads.map(|head| self.con(head, []))
    }

    /// The types of the operands and of the result.
    pub fn binary(&mut self, op: Binary) -> [Ty; 3] {
        use Binary::{Add, Append, Concat, Cons, Divide, Modulo, Multiply, Subtract};
        match op {
            Add | Subtract | Multiply | Divide | Modulo => [self.con(Head::Int, []); 3],
            Concat => [self.con(Head::String, []); 3],
            Append => [self.list().1; 3],
            Cons => {
                let (item, list) = self.list();
                [item, list, list]
            }
            _ => {
                let operand = self.var();
                [operand, operand, self.con(Head::Bool, [])]
            }
        }
    }

    /// The types of the `count` operands and of the result.
    pub fn effect(&mut self, effect: Effect, count: usize) -> (Vec<Ty>, Ty) {
        let item = self.var();
        let [cell, array] = [Head::Ref, Head::Array].map(|head| self.con(head, [item]));
        let [unit, int] = [Head::Unit, Head::Int].map(|head| self.con(head, []));
        match effect {
            Effect::Ref => (vec![item], cell),
            Effect::Get => (vec![cell], item),
            Effect::Set => (vec![cell, item], unit),
            Effect::Array => (vec![item; count], array),
            Effect::MakeArray => (vec![int, item], array),
            Effect::Length => (vec![array], int),
            Effect::GetItem => (vec![array, int], item),
            Effect::SetItem => (vec![array, int, item], unit),
            Effect::Print => (vec![self.con(Head::String, [])], unit),
            Effect::Raise => (vec![self.con(Head::Exception, [])], item),
        }
    }

    /// New types for the `count` items of a tuple, and its type.
    pub fn tuple(&mut self, count: usize) -> (Vec<Ty>, Ty) {
        let items: Vec<Ty> = (0..count).map(|_| self.var()).collect();
        (items.clone(), self.con(Head::Tuple, items))
    }
}

/// The type variables that annotations have named, and the depth at which they live.
#[derive(Clone, Default)]
pub(super) struct Named {
    pub depth: usize,
    pub variables: HashMap<Rc<str>, Ty>,
    /// In the type of a constructor, the one flag that all the functions in it share.
    pub declared: Option<Ty>,
}

/// A system that reads annotations and patterns.
pub(super) trait Annotations {
    fn store(&mut self) -> &mut Store;

    fn named(&mut self) -> &mut Named;

    /// This system's reading of a function type, a code type or a declared type, if it has one.
    fn construct(&mut self, head: &Head, arguments: &[Ty], stage: Stage) -> Option<Ty>;

    /// The types of the operands and of the result of `term`, which has a constructor at its head.
    fn constructor(&mut self, constructor: &Constructor, term: &Term) -> Result<(Vec<Ty>, Ty)>;

    /// The types of the operands and of the result, if `term` only combines its operands.
    fn signature(&mut self, term: &Term) -> Result<Option<(Vec<Ty>, Ty)>> {
        let store = self.store();
        Ok(Some(match term.kind() {
            Kind::Literal(literal) => (Vec::new(), store.literal(literal)),
            Kind::Unary(op, _) => {
                let [operand, result] = store.unary(*op);
                (vec![operand], result)
            }
            Kind::Binary(op, ..) => {
                let [left, right, result] = store.binary(*op);
                (vec![left, right], result)
            }
            Kind::Effect(effect, operands) => store.effect(*effect, operands.len()),
            Kind::Tuple(items) | Kind::Together(items) => store.tuple(items.len()),
            Kind::Construct(constructor, _) => self.constructor(constructor, term)?,
            _ => return Ok(None),
        }))
    }

    fn annotation(&mut self, ty: &Type, stage: Stage, span: Span) -> Result<Ty> {
        self.store().budget.charge(1, span)?;
        let head = match ty {
            Type::Con(head, _) => head,
            Type::Var(name) => {
                let depth = self.named().depth;
                let fresh = self.store().var_at(depth, "'t");
                return Ok(*self.named().variables.entry(name.clone()).or_insert(fresh));
            }
        };
        let inner = if *head == Head::Code {
            Stage::Later
        } else {
            stage
        };
        let arguments = ty
            .arguments()
            .iter()
            .map(|ty| self.annotation(ty, inner, span));
        let arguments = ctl::grow(|| arguments.collect::<Result<Vec<_>>>())?;
        match head {
            Head::Abbreviation(abbreviation) => {
                let given = abbreviation.parameters.iter().cloned().zip(arguments);
                let outer = mem::replace(&mut self.named().variables, given.collect());
                let expansion = ctl::grow(|| self.annotation(&abbreviation.body, stage, span));
                self.named().variables = outer;
                expansion
            }
            Head::Arrow if self.named().declared.is_some() => {
                let message = format!(
                    "in a declaration, the function type {ty} needs its answer types, as in `s / a -> t / b`"
                );
                Err(Error::new(Fault::Type, span, message))
            }
            Head::Arrow | Head::Modifier | Head::Code | Head::Data(_) => {
                self.construct(head, &arguments, stage).ok_or_else(|| {
                    let message = format!("the type {ty} is not part of this system");
                    Error::new(Fault::Unsupported, span, message)
                })
            }
            _ => Ok(self.store().con(head.clone(), arguments)),
        }
    }

    /// Checks that `pattern` fits values of type `ty`, and adds its variables to `bound`.
    fn pattern(
        &mut self,
        pattern: &Term,
        ty: Ty,
        stage: Stage,
        bound: &mut Vec<(Name, Ty)>,
    ) -> Result<()> {
        let (types, found) = match pattern.kind() {
            _ if let Some(signature) = self.signature(pattern)? => signature,
            Kind::Annotated(_, given) => (vec![ty], self.annotation(given, stage, pattern.span())?),
            Kind::As(..) => (vec![ty, ty], ty),
            Kind::Or(left, right) => {
                let (first, mut others) = (bound.len(), Vec::new());
                ctl::grow(|| self.pattern(left, ty, stage, bound))?;
                ctl::grow(|| self.pattern(right, ty, stage, &mut others))?;
                let others: HashMap<Name, Ty> = others.into_iter().collect();
                return (bound[first..].iter()).try_for_each(|(name, ty)| {
                    self.store().unify(others[name], *ty, right.span())
                });
            }
            _ => {
                bound.extend(pattern.name().map(|name| (name.clone(), ty)));
                return Ok(());
            }
        };
        self.store().unify(found, ty, pattern.span())?;
        let mut parts = pattern.parts().into_iter().zip(types);
        ctl::grow(|| parts.try_for_each(|(part, ty)| self.pattern(&part.body, ty, stage, bound)))
    }
}

/// The error for a form, at `span`, that only other systems type.
pub(super) fn foreign(form: &str, system: &str, span: Span) -> Error {
    Error::new(
        Fault::Unsupported,
        span,
        format!("the system `{system}` has no {form}"),
    )
}
