//! A fiber's bookkeeping, and the switch into it.
//!
//! ```text
//!             resume                 returns or panics
//!   Parked  --------->  Running  ------------------------>  Ended
//!      |    <---------                                        ^
//!      |      suspend                                         |
//!      +--------------->  Discarding  ------------------------+
//! ```

use std::any::Any;
use std::cell::{Cell, UnsafeCell};
use std::ptr::NonNull;

use corosensei::CoroutineResult;
use corosensei::stack::StackPointer;

use super::keeper::Link;
use super::stack::{self, Stack};

pub(super) type Message = NonNull<()>;
pub(super) type Panic = Box<dyn Any + Send>;

type Coroutine = corosensei::Coroutine<(), Option<Message>, (), Bounds>;
pub(super) type Yielder = corosensei::Yielder<(), Option<Message>>;

const WATCHED: usize = 1;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    /// Suspended, or not yet started.
    Parked,
    /// Resumed. It may be suspended all the same, as part of a fiber around it.
    Running,
    /// Resumed in order to drop its frames.
    Discarding,
    Ended,
}

/// A fiber's bookkeeping, directly below the slot of its stack.
#[repr(C, align(16))]
pub(crate) struct Header {
    /// Its place in a keeper. First, so that the address of the link is that of the header.
    pub(super) link: Link,
    /// Touched only by the fiber's owner.
    coroutine: UnsafeCell<Coroutine>,
    /// Set before the body starts.
    pub(super) yielder: Cell<*const Yielder>,
    /// The stack pointer of the latest resumer, with [`WATCHED`] in its spare bit.
    resumer: Cell<usize>,
    /// Where the value awaited by a parked fiber goes. Null until its first capture.
    pub(super) mailbox: Cell<*mut ()>,
    /// The stack pointer of the root frame, while it calls the body.
    pub(super) root: Cell<usize>,
    /// The panic that ended the body.
    pub(super) panic: Cell<Option<Panic>>,
    /// For `multi`: the record of the delimiter that this fiber is, or null.
    pub(crate) mark: Cell<*const ()>,
    /// For `multi`: whether the code on this stack is now inside `once`.
    pub(crate) barrier: Cell<bool>,
    pub(super) state: Cell<State>,
    /// Whether it borrows nothing, and so may be leaked where it cannot be unwound.
    pub(super) leakable: Cell<bool>,
    /// How often it has tried to suspend while being discarded.
    pub(super) refusals: Cell<u16>,
}

impl Header {
    #[inline(always)]
    pub(super) fn of(stack: Stack) -> NonNull<Self> {
        // SAFETY: a stack is far larger than a header.
        unsafe { stack.0.cast::<Self>().sub(1) }
    }

    /// Parks `root` on the stack below `base`.
    ///
    /// # Safety
    ///
    /// The caller owns the stack, and the fiber ends before anything that `root` borrows does.
    #[inline(always)]
    pub(super) unsafe fn init(
        this: NonNull<Self>,
        base: StackPointer,
        root: impl FnOnce(&Yielder, ()),
    ) {
        // SAFETY: the caller's promise covers the lifetimes that corosensei skips.
        unsafe {
            this.write(Self {
                link: Link::new(),
                coroutine: UnsafeCell::new(Coroutine::with_stack_unchecked(
                    Bounds { header: this, base },
                    root,
                )),
                yielder: Cell::new(std::ptr::null()),
                resumer: Cell::new(0),
                mailbox: Cell::new(std::ptr::null_mut()),
                root: Cell::new(0),
                panic: Cell::new(None),
                mark: Cell::new(std::ptr::null()),
                barrier: Cell::new(false),
                state: Cell::new(State::Parked),
                leakable: Cell::new(false),
                refusals: Cell::new(0),
            });
        }
    }

    #[inline(always)]
    fn stack(this: NonNull<Self>) -> Stack {
        // SAFETY: the slot lies directly above the header.
        Stack(unsafe { this.add(1) }.cast())
    }

    /// The fiber on whose stack the caller runs, if that is one of ours.
    ///
    /// # Safety
    ///
    /// The reference does not outlive the calling frame.
    #[inline(always)]
    pub(crate) unsafe fn current<'a>() -> Option<&'a Self> {
        // SAFETY: a stack with a frame on it holds a fiber that has not ended.
        stack::locate(stack::pointer()).map(|stack| unsafe { Self::of(stack).as_ref() })
    }

    /// The next fiber on the chain.
    ///
    /// # Safety
    ///
    /// This fiber is on the chain. The reference is not used after a switch that unhooks the two.
    #[inline]
    pub(crate) unsafe fn parent<'a>(&self) -> Option<&'a Self> {
        // SAFETY: the resumer of a fiber on the chain is still waiting for it, in a live frame.
        stack::locate(self.resumer.get()).map(|stack| unsafe { Self::of(stack).as_ref() })
    }

    /// Starts to watch for the fiber's next resume, at no cost to a switch.
    #[inline]
    pub(crate) fn watch(&self) {
        self.resumer.set(self.resumer.get() | WATCHED);
    }

    /// Whether the fiber has been resumed since `watch`.
    #[inline]
    pub(crate) fn has_switched(&self) -> bool {
        self.resumer.get() & WATCHED == 0
    }

    /// The lowest address of the fiber's stack.
    #[inline(always)]
    pub(super) fn limit(&self) -> usize {
        // SAFETY: a header lies on a stack that is in use.
        unsafe { Self::stack(self.into()).limit() }
    }

    #[inline(always)]
    pub(crate) fn is_discarding(&self) -> bool {
        self.state.get() == State::Discarding
    }

    /// # Safety
    ///
    /// The caller owns the fiber, which is parked.
    #[inline(always)]
    pub(super) unsafe fn switch(&self, state: State) -> Option<Message> {
        self.state.set(state);
        self.resumer.set(stack::pointer());
        // SAFETY: only the owner touches the coroutine.
        unsafe {
            match (*self.coroutine.get()).resume(()) {
                CoroutineResult::Yield(message) => message,
                CoroutineResult::Return(()) => None,
            }
        }
    }

    /// # Safety
    ///
    /// The caller owns the fiber, which is parked.
    pub(super) unsafe fn has_started(&self) -> bool {
        // SAFETY: only the owner touches the coroutine.
        unsafe { (*self.coroutine.get()).started() }
    }

    /// Gives the stack back.
    ///
    /// # Safety
    ///
    /// The caller owns the fiber, which has ended, and has taken its panic. Nobody uses it again.
    #[inline(always)]
    pub(super) unsafe fn free(this: NonNull<Self>) {
        // SAFETY: the caller's promise. The frames that `force_reset` abandons own nothing.
        unsafe {
            this.as_ref().link.remove();
            let mut coroutine = this.as_ref().coroutine.get().read();
            coroutine.force_reset();
            // On Windows this writes back what the system has learnt of the stack.
            coroutine.into_stack();
            Self::stack(this).release();
        }
    }
}

/// A stack as corosensei sees it: everything below the answer.
struct Bounds {
    header: NonNull<Header>,
    base: StackPointer,
}

// SAFETY: the range is an aligned stack with a guard, which is the fiber's until it is freed.
unsafe impl corosensei::stack::Stack for Bounds {
    #[inline(always)]
    fn base(&self) -> StackPointer {
        self.base
    }

    #[inline(always)]
    fn limit(&self) -> StackPointer {
        // SAFETY: the stack is in use, and nothing is mapped at address zero.
        unsafe { StackPointer::new_unchecked(Header::stack(self.header).limit()) }
    }

    #[cfg(windows)]
    fn teb_fields(&self) -> corosensei::stack::StackTebFields {
        Header::stack(self.header).with_native(|native| native.teb_fields())
    }

    #[cfg(windows)]
    fn update_teb_fields(&mut self, stack_limit: usize, guaranteed_stack_bytes: usize) {
        Header::stack(self.header)
            .with_native(|native| native.update_teb_fields(stack_limit, guaranteed_stack_bytes));
    }
}
