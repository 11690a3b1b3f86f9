//! Reads a function's table of landing pads, in the format that Rust shares with GCC and LLVM.

/// What an unwind meets in a frame.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Pad {
    /// Nothing runs.
    None,
    /// Destructors run, and the unwind goes on.
    Cleanup,
    Catch,
    /// The call must not unwind, and the process ends.
    Abort,
}

/// The codes for a field that is left out, and for the two forms of number that compilers use.
const OMITTED: u8 = 0xFF;
const LEB128: u8 = 0x01;
const FOUR_BYTES: u8 = 0x03;

/// What `table` has for the call at `offset` in its function, if the table can be understood.
pub(super) fn at(mut table: impl Iterator<Item = u8> + Clone, offset: u64) -> Option<Pad> {
    let pads_base = table.next()?;
    if pads_base != OMITTED {
        return None;
    }
    if table.next()? != OMITTED {
        let _types = leb128(&mut table)?;
    }
    let encoding = table.next()?;
    let length: usize = leb128(&mut table)?.0.try_into().ok()?;
    let mut calls = table.clone().take(length).peekable();
    while calls.peek().is_some() {
        let mut field = || match encoding {
            LEB128 => Some(leb128(&mut calls)?.0),
            FOUR_BYTES => {
                let bytes = [calls.next()?, calls.next()?, calls.next()?, calls.next()?];
                Some(u32::from_ne_bytes(bytes).into())
            }
            _ => None,
        };
        let (start, size, pad) = (field()?, field()?, field()?);
        let action: usize = leb128(&mut calls)?.0.try_into().ok()?;
        if offset < start {
            break;
        }
        if offset - start < size {
            return match (pad, action) {
                (0, 0) => Some(Pad::None),
                (0, _) => None,
                (_, 0) => Some(Pad::Cleanup),
                // The actions follow the calls. One starts with a type's index, whose sign tells.
                _ => Some(
                    match leb128(&mut table.skip(length.checked_add(action - 1)?))? {
                        (0, _) => Pad::Cleanup,
                        (_, true) => Pad::Abort,
                        (_, false) => Pad::Catch,
                    },
                ),
            };
        }
    }
    // A call that the table leaves out must not unwind.
    Some(Pad::Abort)
}

/// A number of seven bits to the byte, and whether it would be negative if it had a sign.
fn leb128(bytes: &mut impl Iterator<Item = u8>) -> Option<(u64, bool)> {
    let mut value: u64 = 0;
    for shift in (0..u64::BITS).step_by(7) {
        let byte = bytes.next()?;
        value |= u64::from(byte & 0x7F) << shift;
        if byte & 0x80 == 0 {
            return Some((value, byte & 0x40 != 0));
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_call_has_its_own_pad_and_one_left_out_must_not_unwind() {
        let calls = [0, 2, 0, 0, 2, 2, 9, 0, 4, 2, 9, 1, 6, 2, 9, 3, 9, 1, 9, 5];
        let actions = [1, 0, 0x7F, 0, 0, 0];
        let table = [&[OMITTED, 0x9B, 30, LEB128, 20][..], &calls, &actions].concat();
        let pads = [1, 2, 5, 6, 8, 9, 10].map(|offset| at(table.iter().copied(), offset).unwrap());
        use Pad::*;
        assert_eq!(pads, [None, Cleanup, Catch, Abort, Abort, Cleanup, Abort]);
    }

    #[test]
    fn only_a_whole_table_of_a_known_form_is_understood() {
        let call = [0_u32, 200, 0].map(u32::to_ne_bytes).concat();
        let table = [&[OMITTED, OMITTED, FOUR_BYTES, 13][..], &call, &[0]].concat();
        let read = |table: &[u8]| at(table.iter().copied(), 199);
        assert_eq!(read(&table), Some(Pad::None));
        for cut in [0, 1, 2, 3, 5, table.len() - 1] {
            assert_eq!(read(&table[..cut]), None, "{cut}");
        }
        for changed in [0, 2] {
            let mut table = table.clone();
            table[changed] = 0x04;
            assert_eq!(read(&table), None);
        }
    }
}
