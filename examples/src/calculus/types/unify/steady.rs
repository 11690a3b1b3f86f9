//! What makes `try` sound where answer types change.
//!
//! A handler's result goes to whoever waits for the answer at the time of the `raise`. In
//!
//! ```text
//! let f () = shift (fun k -> string_length (k ())); raise Exit; shift (fun _ -> "s")
//! reset (fun () -> try f (); 0 with Exit -> 1)
//! ```
//!
//! that is `string_length`, and it gets 1. Yet `f` has the type `unit / 'a -> 'b / int`: the
//! `string` in the middle does not show. So the body of a `try` must be *steady*: every `shift` that
//! it reaches leaves the answer type as it is.
//!
//! Each function type has a last argument that is never printed, its *flag*. That is a variable with
//! the conditions under which the function is steady, until a call under `try` unifies it with
//! [`Head::Steady`] and so imposes them. A program with no `try` never meets one.

use std::collections::HashSet;

use super::{Clash, GENERIC, Store, Ty};
use crate::calculus::error::{Error, Fault, Result, Span};
use crate::calculus::syntax::Head;

/// Something that must hold for a function to be steady.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::calculus::types) enum Condition {
    /// It calls a function with this flag, which must be steady too.
    Calls(Ty),
    /// It has a `shift` with these two answer types, which must be equal.
    Keeps(Ty, Ty),
    /// It had too many conditions to keep, so it does not count as steady.
    Never,
}

/// The conditions that one type scheme may keep. Without a bound they could double at each `let`.
const KEPT: usize = 256;

pub(super) fn unsteady(span: Span) -> Error {
    let message = "this may change the answer type as it runs, which is not safe under a `try`";
    Error::new(Fault::Type, span, message)
}

impl Store {
    /// Adds a condition to `flag`, and blames `span` if the flag is steady and the condition fails.
    pub fn require(&mut self, flag: Ty, condition: Condition, span: Span) -> Result<()> {
        self.impose(flag, vec![condition])
            .map_err(|clash| match clash {
                Clash::Exhausted => self.budget.exhausted(span),
                _ => unsteady(span),
            })
    }

    pub(super) fn impose(
        &mut self,
        flag: Ty,
        mut conditions: Vec<Condition>,
    ) -> std::result::Result<(), Clash> {
        let flag = self.find(flag);
        if let Some(depth) = self.depth_of(flag) {
            self.budget.spend(conditions.len());
            self.lower(callees(&conditions), depth);
            self.conditions
                .entry(flag)
                .or_default()
                .append(&mut conditions);
            return Ok(());
        }
        conditions.into_iter().try_for_each(|condition| {
            let (a, b) = match condition {
                Condition::Calls(callee) => (callee, self.con(Head::Steady, [])),
                Condition::Keeps(a, b) if self.find(a) == self.find(b) => return Ok(()),
                // A `let` may have generalised these since, and its uses would not follow a change.
                Condition::Keeps(a, b) if !self.is_general(a) && !self.is_general(b) => (a, b),
                _ => return Err(Clash::Unsteady),
            };
            ctl::grow(|| self.merge(a, b)).map_err(|clash| match clash {
                Clash::Exhausted => clash,
                _ => Clash::Unsteady,
            })
        })
    }

    fn is_general(&mut self, ty: Ty) -> bool {
        (self.variables(ty).into_iter()).any(|var| self.depth_of(var) == Some(GENERIC))
    }

    /// Quantifies the variables of `ty` that are deeper than the present depth, and those in the
    /// conditions of its flags.
    pub fn generalise(&mut self, ty: Ty) {
        let mut pending = self.variables(ty);
        let (visible, mut room) = (HashSet::from_iter(pending.clone()), KEPT);
        while let Some(var) = pending.pop() {
            if !self.quantify(var) || !self.conditions.contains_key(&var) {
                continue;
            }
            let mut conditions = self.flatten(var, &visible);
            match room.checked_sub(conditions.len()) {
                Some(left) => room = left,
                None => conditions = vec![Condition::Never],
            }
            for condition in &conditions {
                if let Condition::Keeps(a, b) = *condition {
                    pending.extend([a, b].into_iter().flat_map(|ty| self.variables(ty)));
                }
            }
            self.conditions.insert(var, conditions);
        }
    }

    /// The conditions of `flag` that are still open. In place of a call whose flag nothing can reach
    /// any more stand the conditions of that flag.
    fn flatten(&mut self, flag: Ty, visible: &HashSet<Ty>) -> Vec<Condition> {
        let (mut open, mut seen) = (Vec::new(), HashSet::from([Condition::Calls(flag)]));
        let mut pending = self.conditions[&flag].clone();
        while let Some(condition) = pending.pop() {
            self.budget.spend(1);
            match condition.map(|ty| self.find(ty)) {
                condition if !seen.insert(condition) => {}
                Condition::Keeps(a, b) if a == b => {}
                Condition::Calls(callee) if self.depth_of(callee).is_none() => {}
                Condition::Calls(callee)
                    if self.depth_of(callee) > Some(self.depth) && !visible.contains(&callee) =>
                {
                    pending.extend(self.conditions.get(&callee).into_iter().flatten());
                }
                condition => open.push(condition),
            }
        }
        open
    }
}

impl Condition {
    pub(super) fn map(self, mut f: impl FnMut(Ty) -> Ty) -> Self {
        match self {
            Self::Calls(flag) => Self::Calls(f(flag)),
            Self::Keeps(a, b) => Self::Keeps(f(a), f(b)),
            Self::Never => self,
        }
    }
}

/// The flags that `conditions` depend on. They are never deeper than the flag that has them.
pub(super) fn callees(conditions: &[Condition]) -> Vec<Ty> {
    let callee = |condition: &Condition| match condition {
        Condition::Calls(flag) => Some(*flag),
        _ => None,
    };
    conditions.iter().filter_map(callee).collect()
}
