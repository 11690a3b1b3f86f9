//! Who owns generated code, and when it is freed.
//!
//! A [`Handle`] names an arena and a slot in it. Arenas never share an identity, so a handle that
//! outlives its arena finds nothing, rather than other code. Nodes own their children, so code
//! that was spliced into a survivor survives with it.
//!
//! Calls of [`arena`] need not end in order, since a generator or a continuation may be suspended
//! inside one. So each is filed under the stack that it runs on, and new code goes to the innermost
//! one on the chain of running stacks.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::mem::ManuallyDrop;
use std::rc::Rc;
use std::{iter, ptr};

use super::node::{Id, Node};
use crate::raw::Header;

/// The address of a fiber's header, or [`THREAD`].
type Stack = usize;

/// The stack at the end of every chain.
const THREAD: Stack = 0;

/// Of the arenas on one stack, the innermost sorts last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key(Stack, Id);

type Arenas = BTreeMap<Key, Vec<Rc<Node>>>;

thread_local! {
    /// Never dropped, so that the destructors of other thread-locals can still make code.
    static ARENAS: ManuallyDrop<RefCell<Arenas>> =
        const { ManuallyDrop::new(RefCell::new(BTreeMap::new())) };
    /// Holds the code that is made outside any call of `arena`.
    static OUTERMOST: Owner = Owner::open(THREAD);
}

#[derive(Clone, Copy)]
pub(super) struct Handle {
    arena: Key,
    slot: usize,
}

impl Handle {
    pub(super) fn new(node: Rc<Node>) -> Self {
        let arena = ARENAS.with(|arenas| innermost(&arenas.borrow()));
        // If the thread is past its destructors, nothing is left to free this code.
        let arena = arena.unwrap_or_else(|| {
            (OUTERMOST.try_with(|owner| owner.0)).unwrap_or(Key(THREAD, Id::fresh(1)))
        });
        ARENAS.with(|arenas| {
            let mut arenas = arenas.borrow_mut();
            let nodes = arenas.entry(arena).or_default();
            nodes.push(node);
            let slot = nodes.len() - 1;
            Self { arena, slot }
        })
    }

    pub(super) fn get(self) -> Option<Rc<Node>> {
        ARENAS.with(|arenas| Some(Rc::clone(&arenas.borrow().get(&self.arena)?[self.slot])))
    }
}

/// Runs `f`, and then frees the code that was made while it ran.
///
/// Other code lives until its thread ends, so a program that generates code again and again should
/// do each round in an arena. Text, tokens and compiled functions do not depend on it.
///
/// ```
/// use ctl::stage::{arena, code};
///
/// let sources: Vec<String> = (1..=2_u8).map(|n| arena(|| code!(n * n).to_string())).collect();
/// assert_eq!(sources, ["1u8 * 1u8", "2u8 * 2u8"]);
/// ```
///
/// `f` may use older code, and may shift or yield. What is made while `f` is suspended is not
/// freed with it.
///
/// # Panics
///
/// To splice, print or compile a [`Code`](super::Code) after its arena has ended is a panic.
pub fn arena<R>(f: impl FnOnce() -> R) -> R {
    let _owner = Owner::open(find_stack(Some).unwrap_or(THREAD));
    f()
}

/// Frees an arena when it is dropped.
struct Owner(Key);

impl Owner {
    fn open(stack: Stack) -> Self {
        let key = Key(stack, Id::fresh(1));
        ARENAS.with(|arenas| arenas.borrow_mut().insert(key, Vec::new()));
        Self(key)
    }
}

impl Drop for Owner {
    fn drop(&mut self) {
        ARENAS.with(|arenas| {
            let mut arenas = arenas.borrow_mut();
            arenas.remove(&self.0);
            // An emptied map keeps some memory, and nothing else would give it back.
            if arenas.is_empty() {
                *arenas = Arenas::new();
            }
        });
    }
}

/// The innermost arena around the caller.
fn innermost(arenas: &Arenas) -> Option<Key> {
    let last_on = |stack: Stack| {
        let (&key, _) = arenas.range(..=Key(stack, Id::LAST)).next_back()?;
        (key.0 == stack).then_some(key)
    };
    match *arenas.last_key_value()?.0 {
        only_candidate @ Key(THREAD, _) => Some(only_candidate),
        _ => find_stack(last_on).or_else(|| last_on(THREAD)),
    }
}

/// Searches the fibers around the caller, innermost first. `test` must not suspend.
fn find_stack<T>(test: impl FnMut(Stack) -> Option<T>) -> Option<T> {
    // SAFETY: each header is on the chain, and none is used after this call, which does not switch.
    let chain = unsafe { iter::successors(Header::current(), |fiber| fiber.parent()) };
    chain
        .map(|fiber| ptr::from_ref(fiber).addr())
        .find_map(test)
}
