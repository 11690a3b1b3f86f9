//! What every system types alike: constants, operators, patterns and annotations.

use std::collections::HashMap;
use std::rc::Rc;

use super::unify::{Store, Ty};
use crate::calculus::error::{Error, Fault, Result, Span};
use crate::calculus::scope::Stage;
use crate::calculus::syntax::{Binary, Head, Kind, Literal, Name, Term, Type, Unary};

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
}

/// The type variables that annotations have named, and the depth at which they live.
#[derive(Default)]
pub(super) struct Named {
    pub depth: usize,
    pub variables: HashMap<Rc<str>, Ty>,
}

/// A system that reads annotations and patterns.
pub(super) trait Annotations {
    fn store(&mut self) -> &mut Store;

    fn named(&mut self) -> &mut Named;

    /// This system's reading of a function type or a code type, if it has one.
    fn construct(&mut self, head: Head, arguments: &[Ty], stage: Stage) -> Option<Ty>;

    fn annotation(&mut self, ty: &Type, stage: Stage, span: Span) -> Result<Ty> {
        let head = match ty {
            Type::Con(head, _) => *head,
            Type::Var(name) => {
                let depth = self.named().depth;
                let fresh = self.store().var_at(depth, "'t");
                return Ok(*self.named().variables.entry(name.clone()).or_insert(fresh));
            }
        };
        let inner = if head == Head::Code {
            Stage::Later
        } else {
            stage
        };
        let arguments = ty
            .arguments()
            .iter()
            .map(|ty| self.annotation(ty, inner, span));
        let arguments = ctl::grow(|| arguments.collect::<Result<Vec<_>>>())?;
        match (head, &arguments[..]) {
            (_, []) => Ok(self.store().con(head, [])),
            (Head::List, &[item]) => Ok(self.store().con(head, [item])),
            _ => self.construct(head, &arguments, stage).ok_or_else(|| {
                let message = format!("the type {ty} is not part of this system");
                Error::new(Fault::Unsupported, span, message)
            }),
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
        let (found, parts) = match pattern.kind() {
            Kind::Literal(literal) => (self.store().literal(literal), Vec::new()),
            Kind::Binary(op, head, tail) => {
                let [item, _, list] = self.store().binary(*op);
                (list, vec![(head, item), (tail, list)])
            }
            Kind::Annotated(inner, given) => (
                self.annotation(given, stage, pattern.span())?,
                vec![(inner, ty)],
            ),
            _ => {
                bound.extend(pattern.name().map(|name| (name.clone(), ty)));
                return Ok(());
            }
        };
        self.store().unify(found, ty, pattern.span())?;
        ctl::grow(|| {
            (parts.into_iter()).try_for_each(|(part, ty)| self.pattern(part, ty, stage, bound))
        })
    }
}

/// The error for an operator that only other systems type.
pub(super) fn foreign(term: &Term, system: &str) -> Error {
    let message = match term.level() {
        Some(1) => format!("the system `{system}` has no `shift` and no `reset`"),
        Some(level) => format!("the system `{system}` has no operators of level {level}"),
        None => format!("the system `{system}` has no quotes, `shift0`, `reset0` or `throw`"),
    };
    Error::new(Fault::Unsupported, term.span(), message)
}
