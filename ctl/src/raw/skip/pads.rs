//! Reads a function's table of landing pads, in the format that Rust shares with GCC and LLVM.

use gimli::{DW_EH_PE_omit, DW_EH_PE_udata4, DW_EH_PE_uleb128, DwEhPe, Reader};

/// Whether the table lets an unwind pass the call at `offset` in its function, and run nothing.
///
/// A call that the table leaves out must not unwind at all, so it does not count as passing.
pub(super) fn lets_pass(mut table: impl Reader<Offset = usize>, offset: u64) -> Option<bool> {
    let pads_base = DwEhPe(table.read_u8().ok()?);
    if pads_base != DW_EH_PE_omit {
        return None;
    }
    if DwEhPe(table.read_u8().ok()?) != DW_EH_PE_omit {
        let _types = table.read_uleb128().ok()?;
    }
    let encoding = DwEhPe(table.read_u8().ok()?);
    let length = table.read_uleb128().ok()?;
    let mut calls = table.split(length.try_into().ok()?).ok()?;
    loop {
        let mut field = || {
            if encoding == DW_EH_PE_uleb128 {
                calls.read_uleb128().ok()
            } else if encoding == DW_EH_PE_udata4 {
                calls.read_u32().ok().map(u64::from)
            } else {
                None
            }
        };
        let (start, length, pad) = (field()?, field()?, field()?);
        let action = calls.read_uleb128().ok()?;
        if offset.checked_sub(start)? < length {
            return Some(pad == 0 && action == 0);
        }
    }
}
