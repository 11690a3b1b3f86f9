//! Checks that each variable is bound, and that each form stands at a stage that allows it.

use super::error::{Error, Fault, Result};
use super::syntax::{Env, Kind, Part, Phrase, Term};

/// When something is computed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stage {
    /// As the program runs.
    Now,
    /// As the generated code runs.
    Later,
}

impl Stage {
    /// The stage of the parts of `term`.
    pub fn inside(self, term: &Term) -> Self {
        match term.kind() {
            Kind::Quote(_) => Self::Later,
            Kind::Splice(_) | Kind::Lift(_) => Self::Now,
            _ => self,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Binder {
    Ordinary(Stage),
    Shift0,
}

/// Checks a program, and marks each variable of the generator inside a quote as a [`Kind::Lift`].
///
/// Evaluation and typing take their programs from here.
pub fn resolve(program: &[Phrase]) -> Result<Vec<Phrase>> {
    let mut env = Env::default();
    let phrase = |Phrase { name, term }: &Phrase| {
        let term = check(term, &env, Stage::Now)?;
        if let Some(name) = name {
            env.insert_mut(name.clone(), Binder::Ordinary(Stage::Now));
        }
        let name = name.clone();
        Ok(Phrase { name, term })
    };
    program.iter().map(phrase).collect()
}

fn check(term: &Term, env: &Env<Binder>, stage: Stage) -> Result<Term> {
    let refuse = |message: &str| Err(Error::new(Fault::Scope, term.span(), message));
    match (term.kind(), stage) {
        (Kind::Var(name), _) => match (env.get(name), stage) {
            (None, _) => refuse(&format!("`{name}` is not bound")),
            (Some(Binder::Ordinary(Stage::Later)), Stage::Now) => refuse(&format!(
                "`{name}` belongs to the generated code, so outside a quote it is written `.<{name}>.`"
            )),
            (Some(Binder::Ordinary(Stage::Later)), _) | (_, Stage::Now) => Ok(term.clone()),
            (Some(_), Stage::Later) => Ok(term.with(Kind::Lift(term.clone()))),
        },
        (Kind::Splice(_), Stage::Now) => refuse("a splice needs a quote around it"),
        (Kind::Quote(_), Stage::Later) => refuse("quotes do not nest: there are two stages"),
        (
            Kind::Shift(_) | Kind::Reset(..) | Kind::Shift0(_) | Kind::Reset0(_) | Kind::Throw(..),
            Stage::Later,
        ) => refuse("generated code has no control operators: put this one in a splice"),
        (Kind::Throw(k, _), _) if k.name().and_then(|k| env.get(k)) != Some(&Binder::Shift0) => {
            refuse(&format!(
                "`throw` needs the variable of a `shift0`, and `{k}` is not one"
            ))
        }
        (kind, _) => term.try_map(|part| {
            let binder = match kind {
                Kind::Shift0(_) => Binder::Shift0,
                _ => Binder::Ordinary(stage),
            };
            let env =
                (part.binders().into_iter()).fold(env.clone(), |env, x| env.insert(x, binder));
            let body = check(&part.body, &env, stage.inside(term))?;
            Ok(Part { body, ..part })
        }),
    }
}
