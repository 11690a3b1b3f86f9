//! Who owns generated code, and when it is freed.
//!
//! A [`Handle`] names an arena and a slot in it. Arenas never share an identity, so a handle that
//! outlives its arena finds nothing, rather than other code. Nodes own their children, so code
//! that was spliced into a survivor survives with it.
//!
//! Calls of [`arena`] need not end in order, since a generator or a continuation may be suspended
//! inside one. So each is filed under the stack that it runs on, and new code goes to the innermost
//! one on the chain of running stacks.
//!
//! Each `reset0` adds a stack to that chain, and they may nest thousands deep. So each has a
//! [`Shortcut`] past the ones around it:
//!
//! ```text
//!   thread <- generator <- reset0 <- reset0 <- reset0
//!               arena ^-------'---------'---------'
//! ```

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ptr;
use std::rc::Rc;

use super::node::{Id, Node};
use crate::raw::{Header, Lasting, Tenant};

thread_local!(static REGISTRY: Lasting<RefCell<Registry>> = const { Lasting::new() });

#[derive(Default)]
struct Registry {
    arenas: BTreeMap<Key, Vec<Rc<Node>>>,
    /// The arena of the code that is made outside any call of `arena`. The thread owns it.
    outermost: Option<Key>,
    /// From the stack of a `reset0`, to the nearest around it that has an arena or is no `reset0`'s.
    shortcuts: BTreeMap<Stack, Stack>,
}

/// Of the arenas on one stack, the innermost sorts last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key(Stack, Id);

impl Registry {
    fn with<T>(f: impl FnOnce(&mut Self) -> T) -> T {
        Lasting::with(&REGISTRY, |registry| f(&mut registry.borrow_mut()))
    }

    /// The innermost arena around the caller.
    fn innermost(&self) -> Option<Key> {
        if let only_candidate @ Key(Stack::THREAD, _) = *self.arenas.last_key_value()?.0 {
            return Some(only_candidate);
        }
        let mut stack = Stack::current();
        while stack != Stack::THREAD && self.last_on(stack).is_none() {
            stack = match self.shortcuts.get(&stack) {
                Some(&further_out) => further_out,
                // SAFETY: the walk starts on the chain, and neither kind of step leaves it.
                None => unsafe { stack.parent() },
            };
        }
        self.last_on(stack)
    }

    fn last_on(&self, stack: Stack) -> Option<Key> {
        let (&key, _) = self.arenas.range(..=Key(stack, Id::LAST)).next_back()?;
        (key.0 == stack).then_some(key)
    }

    /// Where the shortcut of a `reset0` leads, if it runs directly inside `parent`.
    fn shortcut_through(&self, parent: Stack) -> Stack {
        match self.shortcuts.get(&parent) {
            Some(&further_out) if self.last_on(parent).is_none() => further_out,
            _ => parent,
        }
    }
}

impl Tenant for RefCell<Registry> {
    fn end(&self) {
        let mut registry = self.borrow_mut();
        if let Some(outermost) = registry.outermost.take() {
            registry.arenas.remove(&outermost);
        }
    }

    /// A later destructor may still resume a generator inside an arena, or use code that it has made.
    fn vacate(&self) -> bool {
        let registry = self.borrow();
        registry.arenas.is_empty() && registry.shortcuts.is_empty()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Handle {
    arena: Key,
    slot: usize,
}

impl Handle {
    pub(super) fn new(node: Rc<Node>) -> Self {
        Registry::with(|registry| {
            let arena = registry.innermost().unwrap_or_else(|| {
                let outermost = Key(Stack::THREAD, Id::fresh(1));
                *registry.outermost.insert(outermost)
            });
            let nodes = registry.arenas.entry(arena).or_default();
            nodes.push(node);
            let slot = nodes.len() - 1;
            Self { arena, slot }
        })
    }

    pub(super) fn get(self) -> Option<Rc<Node>> {
        Registry::with(|registry| Some(Rc::clone(&registry.arenas.get(&self.arena)?[self.slot])))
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
    let _owner = Owner::open();
    f()
}

/// Frees an arena when it is dropped.
struct Owner(Key);

impl Owner {
    fn open() -> Self {
        let key = Key(Stack::current(), Id::fresh(1));
        Registry::with(|registry| registry.arenas.insert(key, Vec::new()));
        Self(key)
    }
}

impl Drop for Owner {
    fn drop(&mut self) {
        Registry::with(|registry| registry.arenas.remove(&self.0));
    }
}

/// Lets the search for an arena jump outwards from the stack of one `reset0`.
///
/// Its end is on the chain whenever its start is. Only a `shift0` can part the stacks between the
/// two, and that continuation cannot leave its handler, which runs inside the end.
#[derive(Debug)]
pub(super) struct Shortcut(Stack);

impl Shortcut {
    /// # Safety
    ///
    /// The caller runs on a `reset0`'s own stack, and keeps the result in a frame there.
    pub(super) unsafe fn open() -> Self {
        let start = Stack::current();
        // SAFETY: the running stack is on the chain.
        let parent = unsafe { start.parent() };
        Registry::with(|registry| {
            let end = registry.shortcut_through(parent);
            registry.shortcuts.insert(start, end);
        });
        Self(start)
    }

    /// Follows a `throw`, which may have put an arena or another stack around the `reset0`.
    ///
    /// # Safety
    ///
    /// The caller runs inside that `reset0`.
    pub(super) unsafe fn reconnect(&self) {
        // SAFETY: the caller's promise.
        let parent = unsafe { self.0.parent() };
        Registry::with(|registry| {
            let new_end = registry.shortcut_through(parent);
            let old_end = registry.shortcuts.insert(self.0, new_end);
            let Some(old_end) = old_end.filter(|&old_end| old_end != new_end) else {
                return;
            };
            let mut inner = Stack::current();
            while inner != self.0 && inner != Stack::THREAD {
                if let Some(end) = registry.shortcuts.get_mut(&inner)
                    && *end == old_end
                {
                    *end = new_end;
                }
                // SAFETY: this walks the chain from the running stack.
                inner = unsafe { inner.parent() };
            }
        });
    }
}

impl Drop for Shortcut {
    fn drop(&mut self) {
        Registry::with(|registry| registry.shortcuts.remove(&self.0));
    }
}

/// A fiber's stack, by its header.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Stack(*const Header);

impl Stack {
    /// The stack at the end of every chain. It sorts first.
    const THREAD: Self = Self(ptr::null());

    fn current() -> Self {
        // SAFETY: the reference ends here.
        Self::of(unsafe { Header::current() })
    }

    /// # Safety
    ///
    /// This stack is on the chain.
    unsafe fn parent(self) -> Self {
        // SAFETY: the header of a fiber on the chain is live, and the references end here.
        Self::of(unsafe { self.0.as_ref().and_then(|header| header.parent()) })
    }

    fn of(header: Option<&Header>) -> Self {
        header.map_or(Self::THREAD, |header| Self(header))
    }
}
