//! Checks that each variable is bound, and that each form stands at a stage that allows it.

use super::error::{Error, Fault, Result};
use super::library::{Library, primitive};
use super::syntax::{Binding, Env, Kind, Name, Part, Term};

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

#[derive(Clone, Copy, Debug, PartialEq)]
enum Binder {
    Now,
    Later,
    Shift0,
}

/// The variables that the phrases so far have defined.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    definitions: Env<Binder>,
    library: Library,
}

impl Scope {
    /// Checks the next phrase, and marks each [`Kind::Lift`] and each [`Kind::Library`] in it.
    ///
    /// Evaluation and typing take their phrases from here.
    pub fn resolve(&mut self, binding: &Binding) -> Result<Binding> {
        let term = self.check(&binding.term, &self.definitions, Stage::Now)?;
        for name in binding.pattern.variables() {
            self.definitions.insert_mut(name, Binder::Now);
        }
        let pattern = binding.pattern.clone();
        Ok(Binding { pattern, term })
    }

    fn check(&self, term: &Term, env: &Env<Binder>, stage: Stage) -> Result<Term> {
        if let Some(resolved) = self.check_form(term, env, stage)? {
            return Ok(resolved);
        }
        let binder = match (term.kind(), stage) {
            (Kind::Shift0(_), _) => Binder::Shift0,
            (_, Stage::Now) => Binder::Now,
            (_, Stage::Later) => Binder::Later,
        };
        term.try_map(|part| {
            let env =
                (part.binders().into_iter()).fold(env.clone(), |env, x| env.insert(x, binder));
            let body = self.check(&part.body, &env, stage.inside(term))?;
            Ok(Part { body, ..part })
        })
    }

    /// Checks the outermost form of `term`, and gives the result if there is no more to do.
    #[inline(never)] // Its frame is large, and terms are deep.
    fn check_form(&self, term: &Term, env: &Env<Binder>, stage: Stage) -> Result<Option<Term>> {
        let refuse = |message: &str| Err(Error::new(Fault::Scope, term.span(), message));
        let resolved = match (term.kind(), stage) {
            (Kind::Var(name), _) => match (env.get(name), stage) {
                (None, _) => self.library_function(name, term),
                (Some(Binder::Later), Stage::Now) => refuse(&format!(
                    "`{name}` belongs to the generated code, so outside a quote it is written `.<{name}>.`"
                )),
                (Some(Binder::Later), _) | (_, Stage::Now) => Ok(term.clone()),
                (Some(_), Stage::Later) => Ok(term.with(Kind::Lift(term.clone()))),
            },
            (Kind::App(f, operand), _)
                if let Some(name) = f.name().filter(|name| !env.contains_key(name))
                    && let Some(call) = primitive(name, operand) =>
            {
                self.check(&term.with(call), env, stage)
            }
            (Kind::Splice(_), Stage::Now) => refuse("a splice needs a quote around it"),
            (Kind::Quote(_), Stage::Later) => refuse("quotes do not nest: there are two stages"),
            (
                Kind::Shift(_)
                | Kind::Reset(..)
                | Kind::Shift0(_)
                | Kind::Reset0(_)
                | Kind::Throw(..),
                Stage::Later,
            ) => refuse("generated code has no control operators: put this one in a splice"),
            (Kind::Throw(k, _), _)
                if k.name().and_then(|k| env.get(k)) != Some(&Binder::Shift0) =>
            {
                refuse(&format!(
                    "`throw` needs the variable of a `shift0`, and `{k}` is not one"
                ))
            }
            _ => return Ok(None),
        };
        resolved.map(Some)
    }

    /// What `name`, which the program does not bind, stands for at the place of `term`.
    fn library_function(&self, name: &Name, term: &Term) -> Result<Term> {
        let Some(definition) = self.library.definition(term)? else {
            return Err(Error::new(
                Fault::Scope,
                term.span(),
                format!("`{name}` is not bound"),
            ));
        };
        let definition = self.check(&definition, &Env::default(), Stage::Now)?;
        Ok(term.with(Kind::Library(name.clone(), definition)))
    }
}
