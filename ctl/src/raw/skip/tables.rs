//! The unwind tables of the executable or library that this crate is linked into.

use std::ffi::{c_int, c_void};
use std::hint::black_box;
use std::num::NonZeroU32;
use std::ops::Range;
use std::sync::LazyLock;
use std::{ptr, slice};

use gimli::{
    BaseAddresses, CfaRule, EhFrame, EhFrameHdr, EndianSlice, FrameDescriptionEntry, LittleEndian,
    ParsedEhFrameHdr, Pointer, Register, RegisterRule, UnwindContext, UnwindContextStorage,
    UnwindSection, UnwindTableRow, X86_64,
};

use super::{Step, WORD};
use crate::raw::pads::{self, Pad};

type Bytes = EndianSlice<'static, LittleEndian>;

pub(super) struct Object {
    code: Range<usize>,
    /// What is mapped and never written.
    constants: Segments,
    bases: BaseAddresses,
    index: ParsedEhFrameHdr<Bytes>,
    frames: EhFrame<Bytes>,
    /// The routine that reads the landing pads of Rust code.
    personality: Option<Pointer>,
}

/// A few ranges of addresses, of which some may be empty.
#[derive(Default)]
struct Segments([Range<usize>; 8]);

/// What the loader knows of an object.
struct Mapped {
    code: Range<usize>,
    constants: Segments,
    index: usize,
}

impl Object {
    #[inline]
    pub(super) fn ours() -> Option<&'static Self> {
        static OURS: LazyLock<Option<Object>> = LazyLock::new(|| Object::read(Mapped::ours()?));
        OURS.as_ref()
    }

    fn read(mapped: Mapped) -> Option<Self> {
        let bases = BaseAddresses::default().set_eh_frame_hdr(mapped.index as u64);
        let index = EhFrameHdr::from(mapped.constants.bytes_from(mapped.index as u64)?);
        let index = index.parse(&bases, WORD as u8).ok()?;
        let frames = index.eh_frame_ptr().direct().ok()?;
        let mut object = Self {
            bases: bases.set_eh_frame(frames),
            frames: EhFrame::from(mapped.constants.bytes_from(frames)?),
            index,
            code: mapped.code,
            constants: mapped.constants,
            personality: None,
        };
        object.personality = object.function(landmark() as u64)?.personality();
        Some(object)
    }

    /// How far into our code a return address lies, if it does.
    #[inline]
    pub(super) fn offset(&self, return_address: usize) -> Option<NonZeroU32> {
        let offset = return_address.wrapping_sub(self.code.start);
        NonZeroU32::new(u32::try_from(offset).ok()?).filter(|_| offset <= self.code.len())
    }

    /// The way past the frame that `return_address` returns to, unless it needs the unwinder.
    #[cold]
    pub(super) fn step(&self, return_address: usize) -> Option<Step> {
        // A call that never returns may be the last instruction of its function.
        let call = return_address as u64 - 1;
        let function = self.function(call)?;
        if function.is_signal_trampoline() || !self.lets_pass(&function, call)? {
            return None;
        }
        let mut context = UnwindContext::<usize, OnStack>::new_in();
        let row = function.unwind_info_for_address(&self.frames, &self.bases, &mut context, call);
        step_of(row.ok()?)
    }

    fn function(&self, address: u64) -> Option<FrameDescriptionEntry<Bytes>> {
        let (table, find_cie) = (self.index.table()?, EhFrame::cie_from_offset);
        (table.fde_for_address(&self.frames, &self.bases, address, find_cie)).ok()
    }

    fn lets_pass(&self, function: &FrameDescriptionEntry<Bytes>, call: u64) -> Option<bool> {
        match (function.personality(), function.lsda()) {
            (None, None) => Some(true),
            (personality, Some(Pointer::Direct(table))) if personality == self.personality => {
                let table = self.constants.bytes_from(table)?;
                let offset = call - function.initial_address();
                Some(pads::at(table.iter().copied(), offset)? == Pad::None)
            }
            _ => None,
        }
    }
}

fn step_of(row: &UnwindTableRow<usize, OnStack>) -> Option<Step> {
    let words = |bytes: i64| (bytes % WORD as i64 == 0 && bytes > 0).then_some(bytes / WORD as i64);
    let &CfaRule::RegisterAndOffset { register, offset } = row.cfa() else {
        return None;
    };
    let is_plain = [X86_64::RSP, X86_64::RBP].contains(&register)
        && row.register(X86_64::RA) == Some(RegisterRule::Offset(-(WORD as i64)))
        && row.register(X86_64::RSP).is_none();
    let saved_bp = match row.register(X86_64::RBP) {
        None | Some(RegisterRule::SameValue) => 0,
        Some(RegisterRule::Offset(offset)) => words(offset.checked_neg()?)?.try_into().ok()?,
        Some(_) => return None,
    };
    is_plain.then_some(Step {
        size: words(offset)?.try_into().ok()?,
        is_based_on_bp: register == X86_64::RBP,
        saved_bp,
    })
}

/// Room for gimli to work in, without allocating. A function that needs more is not understood.
struct OnStack;

impl UnwindContextStorage<usize> for OnStack {
    type Rules = [(Register, RegisterRule<usize>); 16];
    type Stack = [UnwindTableRow<usize, Self>; 4];
}

/// The address of a Rust function in our object that has a landing pad.
fn landmark() -> usize {
    struct Guard(fn());

    impl Drop for Guard {
        fn drop(&mut self) {
            self.0();
        }
    }

    #[inline(never)]
    fn with_a_pad(opaque: fn()) {
        let _guard = Guard(opaque);
        opaque();
    }

    black_box(with_a_pad as fn(fn())) as usize
}

impl Segments {
    /// The bytes from `address` to the end of its segment.
    fn bytes_from(&self, address: u64) -> Option<Bytes> {
        let start = address as usize;
        let segment = self.0.iter().find(|segment| segment.contains(&start))?;
        let first = ptr::with_exposed_provenance(start);
        // SAFETY: the segment is readable and never written, and is mapped for as long as this code.
        let bytes = unsafe { slice::from_raw_parts(first, segment.end - start) };
        Some(EndianSlice::new(bytes, LittleEndian))
    }
}

impl Mapped {
    fn ours() -> Option<Self> {
        unsafe extern "C" fn visit(
            object: *mut libc::dl_phdr_info,
            _: usize,
            found: *mut c_void,
        ) -> c_int {
            // SAFETY: the loader passes a valid record, and `found` is the variable below.
            let (object, found) = unsafe { (&*object, &mut *found.cast::<Option<Mapped>>()) };
            if !object.dlpi_phdr.is_null() {
                // SAFETY: the record lists that many headers.
                let headers =
                    unsafe { slice::from_raw_parts(object.dlpi_phdr, object.dlpi_phnum.into()) };
                *found = Mapped::around(landmark(), object.dlpi_addr, headers);
            }
            found.is_some().into()
        }

        let mut found: Option<Self> = None;
        // SAFETY: `visit` takes what it is given.
        unsafe { libc::dl_iterate_phdr(Some(visit), (&raw mut found).cast()) };
        found
    }

    /// The object with these headers, if its code holds `address`.
    fn around(address: usize, base: u64, headers: &[libc::Elf64_Phdr]) -> Option<Self> {
        let segments = |kind: u32, mask: u32, flags: u32| {
            let headers = headers.iter();
            let wanted = headers.filter(move |it| it.p_type == kind && it.p_flags & mask == flags);
            wanted.map(|header| {
                let start = base.wrapping_add(header.p_vaddr) as usize;
                start..start.wrapping_add(header.p_memsz as usize)
            })
        };
        let mut code = segments(libc::PT_LOAD, libc::PF_X, libc::PF_X);
        let code = code.find(|segment| segment.contains(&address))?;
        let index = segments(libc::PT_GNU_EH_FRAME, 0, 0).next()?.start;
        let mut constants = Segments::default();
        let read_only = segments(libc::PT_LOAD, libc::PF_R | libc::PF_W, libc::PF_R);
        for (place, segment) in constants.0.iter_mut().zip(read_only) {
            *place = segment;
        }
        Some(Self {
            code,
            constants,
            index,
        })
    }
}
