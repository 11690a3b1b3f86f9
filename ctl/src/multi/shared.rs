//! An `Rc` whose small allocations are recycled, so that a search in its steady state makes none.
//!
//! # Invariants
//!
//! 1. A block's count is the number of `Shared` that point to it. Its value is alive until that
//!    reaches zero, and has the type that each of them says.
//! 2. A block with the layout of a [`Class`] is allocated with exactly that layout. A spare one holds
//!    the address of the next, and nothing else points to it.

use std::alloc::{self, Layout};
use std::any::{self, TypeId};
use std::cell::Cell;
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::process;
use std::ptr::NonNull;

use crate::raw::{Lasting, Tenant};

/// Blocks are recycled in sizes of one to this many lines.
const CLASSES: usize = 4;
const LINE: usize = 64;
const ALIGN: usize = 16;

/// How many blocks of each size a thread keeps.
const MOST_SPARES: usize = 2048;

pub(super) struct Shared<T: ?Sized>(NonNull<Block<T>>, PhantomData<T>);

/// A shared value of any type.
#[derive(Clone)]
pub(super) struct Erased(Shared<Tagged<dyn Value>>);

/// A value with its type, so that a replay can check that without a call.
#[repr(C)]
struct Tagged<T: ?Sized> {
    type_id: TypeId,
    value: T,
}

trait Value {
    fn type_name(&self) -> &'static str {
        any::type_name::<Self>()
    }
}

impl<T> Value for T {}

#[repr(C)]
struct Block<T: ?Sized> {
    count: Cell<usize>,
    value: T,
}

impl<T> Shared<T> {
    #[inline]
    pub(super) fn new(value: T) -> Self {
        let block = allocate(Layout::new::<Block<T>>()).cast::<Block<T>>();
        let count = Cell::new(1);
        // SAFETY: the memory is ours, and fits a block.
        unsafe { block.write(Block { count, value }) };
        Self(block, PhantomData)
    }

    /// The value, if this was the last pointer to it.
    #[inline]
    pub(super) fn into_inner(self) -> Option<T> {
        let this = ManuallyDrop::new(self);
        this.release().then(|| {
            let _memory = Memory(this.0.cast(), Layout::new::<Block<T>>());
            // SAFETY: the count is zero, so the value is ours to move (invariant 1).
            unsafe { this.0.read() }.value
        })
    }
}

impl<'a, R> Shared<dyn Fn() -> R + 'a> {
    /// Stable Rust makes trait objects by itself only behind std's pointers.
    #[inline]
    pub(super) fn new_fn(f: impl Fn() -> R + 'a) -> Self {
        Self(ManuallyDrop::new(Shared::new(f)).0, PhantomData)
    }
}

impl Erased {
    #[inline]
    pub(super) fn new<T: 'static>(value: T) -> Self {
        let type_id = TypeId::of::<T>();
        let tagged = ManuallyDrop::new(Shared::new(Tagged { type_id, value }));
        Self(Shared(tagged.0, PhantomData))
    }

    pub(super) fn type_name(&self) -> &'static str {
        self.0.value.type_name()
    }

    /// The value, if it is a `T`.
    #[inline(always)]
    pub(super) fn get<T: 'static>(&self) -> Option<&T> {
        let block = self.0.0.cast::<Block<Tagged<T>>>();
        if self.0.type_id != TypeId::of::<T>() {
            return None;
        }
        // SAFETY: the block is that of a `T`, and `self` keeps it.
        Some(&unsafe { block.as_ref() }.value.value)
    }
}

impl<T: ?Sized> Shared<T> {
    #[inline]
    pub(super) fn is_unique(&self) -> bool {
        self.block().count.get() == 1
    }

    #[inline]
    fn block(&self) -> &Block<T> {
        // SAFETY: invariant 1.
        unsafe { self.0.as_ref() }
    }

    /// Gives up this pointer's count, and says whether it was the last.
    #[inline]
    fn release(&self) -> bool {
        let count = &self.block().count;
        count.set(count.get() - 1);
        count.get() == 0
    }
}

impl<T: ?Sized> Clone for Shared<T> {
    #[inline]
    fn clone(&self) -> Self {
        let count = &self.block().count;
        count.set(
            count
                .get()
                .checked_add(1)
                .unwrap_or_else(|| process::abort()),
        );
        Self(self.0, PhantomData)
    }
}

impl<T: ?Sized> Deref for Shared<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.block().value
    }
}

impl<T: ?Sized> Drop for Shared<T> {
    #[inline]
    fn drop(&mut self) {
        #[inline(never)]
        unsafe fn destroy<T: ?Sized>(block: NonNull<Block<T>>) {
            // SAFETY: the count is zero, so the value is ours to drop (invariant 1).
            unsafe {
                let _memory = Memory(block.cast(), Layout::for_value(block.as_ref()));
                block.drop_in_place();
            }
        }
        if self.release() {
            // SAFETY: this was the last pointer.
            unsafe { destroy(self.0) }
        }
    }
}

/// A block that is going. It is recycled even if its value's destructor panics.
struct Memory(NonNull<u8>, Layout);

impl Drop for Memory {
    #[inline]
    fn drop(&mut self) {
        let class = Class::of(self.1);
        // SAFETY: the value is gone, and `allocate` chose the layout in the same way.
        unsafe {
            if !class.is_some_and(|class| class.push(self.0)) {
                alloc::dealloc(self.0.as_ptr(), class.map_or(self.1, Class::layout));
            }
        }
    }
}

#[inline]
fn allocate(layout: Layout) -> NonNull<u8> {
    #[cold]
    fn allocate_anew(layout: Layout) -> NonNull<u8> {
        // SAFETY: a block holds a count, so its size is not zero.
        NonNull::new(unsafe { alloc::alloc(layout) })
            .unwrap_or_else(|| alloc::handle_alloc_error(layout))
    }
    match Class::of(layout) {
        Some(class) => class.pop().unwrap_or_else(|| allocate_anew(class.layout())),
        None => allocate_anew(layout),
    }
}

/// A size in which blocks are recycled: the number of lines, less one.
#[derive(Clone, Copy)]
struct Class(usize);

/// The thread's spare blocks of each class.
#[derive(Default)]
struct Spares([Pile; CLASSES]);

#[derive(Default)]
struct Pile {
    top: Cell<Option<NonNull<u8>>>,
    height: Cell<usize>,
}

thread_local!(static SPARES: Lasting<Spares> = const { Lasting::new() });

impl Class {
    #[inline]
    fn of(layout: Layout) -> Option<Self> {
        let index = (layout.size() - 1) / LINE;
        (index < CLASSES && layout.align() <= ALIGN).then_some(Self(index))
    }

    #[inline]
    fn layout(self) -> Layout {
        Layout::from_size_align((self.0 + 1) * LINE, ALIGN).expect("a few lines are a valid size")
    }

    #[inline]
    fn pop(self) -> Option<NonNull<u8>> {
        Lasting::with(&SPARES, move |spares| spares.0[self.0].pop())
    }

    /// Keeps `block` if there is room for it, and says whether there was.
    ///
    /// # Safety
    ///
    /// The block is of this class, and the caller gives it up.
    #[inline]
    unsafe fn push(self, block: NonNull<u8>) -> bool {
        Lasting::with(&SPARES, move |spares| {
            let Pile { top, height } = &spares.0[self.0];
            let has_room = height.get() < MOST_SPARES;
            if has_room {
                height.set(height.get() + 1);
                // SAFETY: the caller's promise.
                unsafe { block.cast().write(top.replace(Some(block))) };
            }
            has_room
        })
    }
}

impl Pile {
    #[inline]
    fn pop(&self) -> Option<NonNull<u8>> {
        let block = self.top.get()?;
        // SAFETY: invariant 2.
        self.top.set(unsafe { block.cast().read() });
        self.height.set(self.height.get() - 1);
        Some(block)
    }
}

impl Tenant for Spares {
    fn vacate(&self) -> bool {
        for (class, pile) in self.0.iter().enumerate() {
            while let Some(block) = pile.pop() {
                // SAFETY: invariant 2.
                unsafe { alloc::dealloc(block.as_ptr(), Class(class).layout()) };
            }
        }
        true
    }
}
