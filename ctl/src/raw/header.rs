//! A fiber's bookkeeping, and the switch into it.
//!
//! ```text
//!             resume                 returns or panics
//!   parked  --------->  running  ------------------------>  ended
//!      |    <---------                                        ^
//!      |      suspend                                         |
//!      +--------------->  ending  ----------------------------+
//! ```
//!
//! A *running* fiber may be suspended all the same, as part of a fiber around it. An *ending* one
//! was resumed only so that it may drop its frames.

use std::any::Any;
use std::cell::{Cell, UnsafeCell};
use std::ptr::NonNull;

use corosensei::CoroutineResult;
use corosensei::stack::StackPointer;

use super::link::Link;
use super::stack::{self, Stack};

pub(super) type Message = NonNull<()>;
pub(super) type Panic = Box<dyn Any + Send>;

type Coroutine = corosensei::Coroutine<(), Option<Message>, (), Bounds>;
pub(super) type Yielder = corosensei::Yielder<(), Option<Message>>;

/// The status of a fiber that is suspended, or has not started. That of any other is the stack
/// pointer of its resumer, with the flags below in its spare bits, so that a resume is one store.
const PARKED: usize = 0;
/// The fiber has not been resumed since [`Header::watch`].
const WATCHED: usize = 1;
/// The fiber was resumed in order to end.
const ENDING: usize = 2;
/// The discard of a fiber further out is unwinding this one.
const OVERRUN: usize = 4;

/// A fiber's bookkeeping, directly below the slot of its stack.
#[repr(C, align(16))]
pub(crate) struct Header {
    /// Its place in a keeper. First, so that the address of the link is that of the header.
    pub(super) link: Link,
    /// Touched only by the fiber's owner.
    coroutine: UnsafeCell<Coroutine>,
    /// Set before the body starts.
    pub(super) yielder: Cell<*const Yielder>,
    /// See [`PARKED`].
    status: Cell<usize>,
    /// Where the value awaited by a capture goes. Null in a fiber that has yet to suspend.
    pub(super) mailbox: Cell<*mut ()>,
    /// The stack pointer of the root frame, while it calls the body.
    pub(super) root: Cell<usize>,
    /// The panic that ended the body.
    pub(super) panic: Cell<Option<Panic>>,
    /// For whoever has made the fiber, or runs on it. Null at first.
    pub(crate) client: Cell<*const ()>,
    /// Whether it only continues the stack of its resumer, which has run low.
    pub(super) is_extension: Cell<bool>,
    /// Whether it borrows nothing, and so may be leaked where it cannot be unwound.
    pub(super) leakable: Cell<bool>,
    /// How often its discard has been thrown.
    pub(super) throws: Cell<u16>,
    /// How often it has been told that it is cancelled.
    pub(super) refusals: Cell<u32>,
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
                status: Cell::new(PARKED),
                mailbox: Cell::new(std::ptr::null_mut()),
                root: Cell::new(0),
                panic: Cell::new(None),
                client: Cell::new(std::ptr::null()),
                is_extension: Cell::new(false),
                leakable: Cell::new(false),
                throws: Cell::new(0),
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
        stack::locate(self.status.get()).map(|stack| unsafe { Self::of(stack).as_ref() })
    }

    /// Starts to watch for the fiber's next resume, at no cost to a switch.
    #[inline]
    pub(crate) fn watch(&self) {
        self.status.set(self.status.get() | WATCHED);
    }

    /// Whether the fiber has been resumed since `watch`.
    #[inline]
    pub(crate) fn has_switched(&self) -> bool {
        self.status.get() & WATCHED == 0
    }

    /// The lowest address of the fiber's stack.
    #[inline(always)]
    pub(super) fn limit(&self) -> usize {
        // SAFETY: a header lies on a stack that is in use.
        unsafe { Self::stack(self.into()).limit() }
    }

    #[inline(always)]
    pub(crate) fn is_extension(&self) -> bool {
        self.is_extension.get()
    }

    #[inline(always)]
    pub(super) fn is_parked(&self) -> bool {
        self.status.get() == PARKED
    }

    #[inline(always)]
    pub(crate) fn is_ending(&self) -> bool {
        self.status.get() & ENDING != 0
    }

    /// Whether the fiber is ending, by its own discard or by that of a fiber around it.
    #[inline(always)]
    pub(super) fn is_cancelled(&self) -> bool {
        self.status.get() & (ENDING | OVERRUN) != 0
    }

    /// Notes that the discard of a fiber further out is about to unwind this running one.
    pub(super) fn overrun(&self) {
        self.status.set(self.status.get() | OVERRUN);
    }

    /// Runs the fiber until it suspends with a message, or ends. It counts as parked either way.
    ///
    /// # Safety
    ///
    /// The caller owns the fiber, which is parked, and has given it any value that it awaits.
    #[inline(always)]
    pub(super) unsafe fn resume(&self) -> Option<Message> {
        // SAFETY: the caller's promise.
        let message = unsafe { self.switch(0) };
        self.status.set(PARKED);
        message
    }

    /// Runs the fiber so that it ends, and says whether it did. It never counts as parked again.
    ///
    /// # Safety
    ///
    /// The caller owns the fiber, which is parked.
    #[inline(always)]
    pub(super) unsafe fn resume_to_end(&self) -> bool {
        // SAFETY: the caller's promise. A fiber that is ending awaits no value.
        unsafe { self.switch(ENDING) }.is_none()
    }

    /// # Safety
    ///
    /// The caller owns the fiber, which is parked.
    #[inline(always)]
    unsafe fn switch(&self, flags: usize) -> Option<Message> {
        // A stack pointer is aligned to a word, which leaves too few bits on 32-bit targets.
        let in_use = const { (WATCHED | ENDING | OVERRUN) & !(align_of::<usize>() - 1) };
        self.status.set(stack::pointer() & !in_use | flags);
        // SAFETY: only the owner touches the coroutine.
        unsafe {
            match (*self.coroutine.get()).resume(()) {
                CoroutineResult::Yield(message) => message,
                CoroutineResult::Return(()) => None,
            }
        }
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
        // SAFETY: the stack is in use.
        unsafe { Header::stack(self.header).native() }
            .borrow()
            .teb_fields()
    }

    #[cfg(windows)]
    fn update_teb_fields(&mut self, stack_limit: usize, guaranteed_stack_bytes: usize) {
        // SAFETY: the stack is in use.
        let native = unsafe { Header::stack(self.header).native() };
        (native.borrow_mut()).update_teb_fields(stack_limit, guaranteed_stack_bytes);
    }
}
