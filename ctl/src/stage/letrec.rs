//! Recursive functions, each named by a key, as in Yallop and Kiselyov's indexed `letrec`.
//!
//! # Why the types are sound
//!
//! The functions become `fn` items, which can capture nothing. `'r` is fresh for each call of
//! `define`, and nothing is known to outlive it. So the only code that can enter a function is
//! closed, or came from the same [`Rec`], and no call of a function can leave.
//!
//! A closure may assume whatever its argument's type implies. A `Rec` that borrowed its keys for
//! `'r` would imply `K: 'r`, and a key that mentions the scope of a variable would then bring that
//! variable in. So a `Rec` owns its keys, and is lent for a lifetime that has nothing to do with `'r`.

use std::cell::RefCell;
use std::collections::{HashMap, VecDeque};
use std::fmt::{self, Debug};
use std::hash::Hash;
use std::marker::PhantomData;

use super::node::{Functions, Id, Kind};
use super::{Code, Signature};
use crate::raw::Invariant;

/// The functions of one running [`letrec`], each of type `F`, and each named by a key of type `K`.
///
/// `'r` is the scope in which they can be called.
///
/// ```
/// use ctl::stage::{Code, Rec, code, letrec};
///
/// fn call<'r>(rec: &Rec<'r, u8, fn(u8) -> u8>, key: u8, x: Code<'r, u8>) -> Code<'r, u8> {
///     code!(#(rec.function(key))(x))
/// }
///
/// let add_two = letrec(2, |rec, key| match key {
///     0 => code!(|x: u8| x),
///     _ => code!(|x: u8| #(call(rec, key - 1, x)) + 1),
/// });
/// assert!(add_two.to_string().contains("f2(x) + 1u8"));
/// ```
pub struct Rec<'r, K, F> {
    requests: RefCell<Requests<K>>,
    /// Covariant, so that a helper can use one lifetime for this and for the code under a binder.
    scope: PhantomData<&'r ()>,
    ty: Invariant<F>,
}

struct Requests<K> {
    known: HashMap<K, Id>,
    /// The functions that have no body yet, oldest first.
    waiting: VecDeque<(K, Id)>,
}

impl<'r, K: Clone + Eq + Hash, F> Rec<'r, K, F> {
    /// The function for `key`. If it is new, it will be defined after those asked for before it.
    pub fn function(&self, key: K) -> Code<'r, F> {
        Code::of(Kind::Use(self.request(key), "f"), [])
    }

    fn request(&self, key: K) -> Id {
        let Requests { known, waiting } = &mut *self.requests.borrow_mut();
        *known.entry(key).or_insert_with_key(|key| {
            let id = Id::fresh(1);
            waiting.push_back((key.clone(), id));
            id
        })
    }

    fn next_waiting(&self) -> Option<(K, Id)> {
        self.requests.borrow_mut().waiting.pop_front()
    }
}

impl<K, F> Debug for Rec<'_, K, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rec").finish_non_exhaustive()
    }
}

/// Generates functions that may call each other, and gives the one for the key `first`.
///
/// `define` makes the function for a key, and names others by [`Rec::function`]. It runs once for
/// each key that is asked for, in that order, and never inside itself.
///
/// ```
/// use ctl::stage::{code, letrec};
///
/// let is_even = letrec::<_, fn(u32) -> bool>(true, |rec, of_zero| {
///     let other = rec.function(!of_zero);
///     code!(|n: u32| if n == 0 { of_zero } else { #other(n - 1) })
/// });
/// assert_eq!(
///     is_even.to_fn("is_even"),
///     "\
/// pub fn is_even(t1: u32) -> bool {
///     fn f1(n: u32) -> bool {
///         if n == 0u32 { true } else { f2(n - 1u32) }
///     }
///     fn f2(n: u32) -> bool {
///         if n == 0u32 { false } else { f1(n - 1u32) }
///     }
///     f1(t1)
/// }
/// "
/// );
/// ```
///
/// Each function is a `fn` item, first in the outermost block. It is printed once however often it
/// is spliced, and not at all if nothing uses it. It can use no variable from outside, and a closed
/// [`hoist`](super::hoist) lands first in each function that uses it. One `letrec` may stand inside
/// another, but cannot call the outer one's functions.
///
/// rustc must know `F` by the time it reaches a quote that calls a function, and the type of the
/// result comes too late for that. So name `F` as above, unless an earlier quote has shown it. Tail
/// calls take stack, as they may in any Rust.
#[doc(alias = "genletrec", alias = "fix")]
#[track_caller]
pub fn letrec<K: Clone + Eq + Hash, F: Signature>(
    first: K,
    mut define: impl for<'r> FnMut(&Rec<'r, K, F>, K) -> Code<'r, F>,
) -> Code<'static, F> {
    let rec = Rec {
        requests: RefCell::new(Requests {
            known: HashMap::new(),
            waiting: VecDeque::new(),
        }),
        scope: PhantomData,
        ty: PhantomData,
    };
    rec.request(first);
    let (mut ids, mut bodies) = (Vec::new(), Vec::new());
    while let Some((key, id)) = rec.next_waiting() {
        ids.push(id);
        bodies.push(define(&rec, key).node());
    }
    let prototype = F::prototype();
    Code::of(Kind::Letrec(Box::new(Functions { ids, prototype })), bodies)
}
