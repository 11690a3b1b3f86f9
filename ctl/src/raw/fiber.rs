//! A closure on a stack of its own, and the switches into and out of it.
//!
//! ```text
//!             resume                 returns or panics
//!   Parked  --------->  Running  ------------------------>  Ended
//!      |    <---------                                        ^
//!      |      suspend                                         |
//!      +--------------->  Discarding  ------------------------+
//! ```
//!
//! One word crosses a switch: the address of a message in the suspended frame, or nothing when the
//! fiber has ended. Its answer then lies below its header.

use std::any::Any;
use std::cell::{Cell, UnsafeCell};
use std::hint::cold_path;
use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::panic::{self, AssertUnwindSafe};
use std::ptr::NonNull;

use corosensei::CoroutineResult;
use corosensei::stack::StackPointer;

use super::answer;
use super::keeper::Link;
use super::stack::{self, RED_ZONE, Stack};

pub(super) type Message = NonNull<()>;
pub(super) type Panic = Box<dyn Any + Send>;

type Coroutine = corosensei::Coroutine<(), Option<Message>, (), Bounds>;
type Yielder = corosensei::Yielder<(), Option<Message>>;

/// The largest closure that corosensei takes, less the word that we add.
const LARGEST_INLINE_BODY: usize = 1024 - 16;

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
    yielder: Cell<*const Yielder>,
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

/// A header as a public type holds it. The cell hides the fields from rustc, which would otherwise
/// report each one to a user who shares a prompt with another thread.
#[repr(transparent)]
pub(super) struct Opaque(UnsafeCell<Header>);

impl Deref for Opaque {
    type Target = Header;

    #[inline(always)]
    fn deref(&self) -> &Header {
        // SAFETY: an `Opaque` is only ever a view of a `&Header`.
        unsafe { &*self.0.get() }
    }
}

/// The owner of a fiber. Dropping it discards the fiber.
pub(super) struct Fiber(pub(super) NonNull<Header>);

impl Fiber {
    /// Parks `body` on a stack with at least `room` bytes.
    ///
    /// # Safety
    ///
    /// The fiber ends before anything that `body` borrows does.
    #[inline(always)]
    pub(super) unsafe fn new<F: FnOnce(&Header) -> R, R>(room: usize, body: F) -> Self {
        let room = room.saturating_add(const { room_for(size_of::<F>() + size_of::<R>()) });
        // SAFETY: the caller's promise.
        unsafe {
            if const { size_of::<F>() <= LARGEST_INLINE_BODY && align_of::<F>() <= 16 } {
                Self::park(Stack::acquire(room), body)
            } else {
                let body = Box::new(body);
                Self::park(Stack::acquire(room), body)
            }
        }
    }

    /// # Safety
    ///
    /// As for `new`. The caller gives up the stack, and `body` is small enough for corosensei.
    #[inline(always)]
    unsafe fn park<F: FnOnce(&Header) -> R, R>(stack: Stack, body: F) -> Self {
        let this = Header::of(stack);
        let base = answer::base::<R>(this);
        let mut body = ManuallyDrop::new(body);
        let root = move |yielder: &Yielder, (): ()| {
            // SAFETY: the header is written below, and lasts as long as the fiber (invariant 2).
            let header = unsafe { this.as_ref() };
            header.yielder.set(yielder);
            let outcome = panic::catch_unwind(AssertUnwindSafe(|| {
                header.root.set(stack::pointer());
                // SAFETY: this is the only use of the body.
                unsafe { enter::<F, R>(this, &mut body) };
                // This also rules out a tail call, which would put the body's frame above `root`.
                header.root.set(0);
            }));
            if let Err(panic) = outcome {
                header.panic.set(Some(panic));
            }
        };
        // SAFETY: the stack is ours. The caller answers for the lifetimes that corosensei skips.
        unsafe {
            this.write(Header {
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
        Self(this)
    }

    #[inline(always)]
    pub(super) fn header(&self) -> &Header {
        // SAFETY: a header outlasts every use of its handle, even one that a keeper has made inert.
        unsafe { self.0.as_ref() }
    }

    /// Runs the fiber until it suspends with a message, or ends.
    ///
    /// # Safety
    ///
    /// The fiber is parked, and any value that it awaits is in its mailbox. Before it uses or drops
    /// the fiber again, the caller moves the message out; or, if there is none, calls `finish`, since
    /// the state says `Parked` either way.
    #[inline(always)]
    pub(super) unsafe fn resume(&mut self) -> Option<Message> {
        let header = self.header();
        // SAFETY: the caller's promise, and we own the fiber.
        let message = unsafe { header.switch(State::Running) };
        header.state.set(State::Parked);
        message
    }

    /// Frees a fiber that has ended, and returns its answer or raises its panic.
    ///
    /// # Safety
    ///
    /// `resume` has returned `None`, and the body's answer has type `R`.
    #[inline(always)]
    pub(super) unsafe fn finish<R>(self) -> R {
        let this = ManuallyDrop::new(self);
        let header = this.header();
        // SAFETY: the fiber has ended, and a body that did not panic has left its answer.
        unsafe {
            if let Some(panic) = header.panic.take() {
                Header::free(this.0);
                panic::resume_unwind(panic);
            }
            let answer = answer::take::<R>(this.0);
            Header::free(this.0);
            answer
        }
    }
}

/// Runs the body, in a frame of its own where a discard must tell its landing pads from the root's.
///
/// # Safety
///
/// The caller is the root of this fiber, and does not use `body` again.
#[cfg_attr(feature = "fast-discard", inline(never))]
#[cfg_attr(not(feature = "fast-discard"), inline(always))]
unsafe fn enter<F: FnOnce(&Header) -> R, R>(this: NonNull<Header>, body: &mut ManuallyDrop<F>) {
    // SAFETY: the caller's promise.
    unsafe {
        let header = this.as_ref();
        if header.is_discarding() {
            cold_path();
            return ManuallyDrop::drop(body);
        }
        let answer = ManuallyDrop::take(body)(header);
        if header.is_discarding() {
            // The body has swallowed its discard, and nobody awaits the answer.
            cold_path();
            return;
        }
        answer::put(this, answer);
        if !header.mailbox.get().is_null() {
            // A capture has cost the processor its record of the calls that led here, so it would
            // mispredict each return to the root. The way straight out is predicted.
            (*header.yielder.get()).suspend(None);
        }
    }
}

/// The room to ask for when a fiber handles values of `size` bytes, which unoptimised code copies
/// from frame to frame. A pooled stack does for all but the huge.
pub(super) const fn room_for(size: usize) -> usize {
    const COPIES: usize = 16;
    match size.saturating_mul(COPIES) {
        ..RED_ZONE => 0,
        copies => copies.saturating_add(4 * RED_ZONE),
    }
}

impl Header {
    #[inline(always)]
    fn of(stack: Stack) -> NonNull<Self> {
        // SAFETY: a stack is far larger than a header.
        unsafe { stack.0.cast::<Self>().sub(1) }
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

    /// Moves `message` to the resumer, and returns when resumed. Unwinds if discarded instead.
    ///
    /// The switch out is a `ret`. It is predicted only if no call lies between it and the code that
    /// the resumer switched to, hence the inlining all the way up.
    ///
    /// # Safety
    ///
    /// The caller runs inside this fiber (invariant 3), whose resumer expects a `T`.
    #[inline(always)]
    pub(super) unsafe fn suspend<T>(&self, message: T) {
        if self.is_discarding() {
            drop(message);
            self.refuse_to_suspend();
        }
        let mut message = ManuallyDrop::new(message);
        // SAFETY: the yielder lies at the root of a fiber that has started and not ended.
        unsafe { &*self.yielder.get() }.suspend(Some(NonNull::from(&mut message).cast()));
        if self.is_discarding() {
            // SAFETY: the caller's promise, and the fiber is being discarded.
            unsafe { self.drop_frames() };
        }
    }

    /// Leaves the fiber for good, without returning through its frames.
    ///
    /// # Safety
    ///
    /// The caller runs on this fiber's own stack, and no frame there has anything to drop.
    #[inline(always)]
    pub(super) unsafe fn end(&self) -> ! {
        // SAFETY: as in `suspend`; and a fiber that has ended is never resumed.
        unsafe {
            (*self.yielder.get()).suspend(None);
            std::hint::unreachable_unchecked()
        }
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
