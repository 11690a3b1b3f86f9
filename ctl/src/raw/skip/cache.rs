//! What the tables have said about each return address, shared by all threads.
//!
//! An entry is one word, with the address's offset in its upper half, so it is never seen torn.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::Step;
use super::tables::Object;

const SETS: usize = 512;
const WAYS: usize = 4;

static ENTRIES: [[AtomicU64; WAYS]; SETS] = [const { [const { AtomicU64::new(0) }; WAYS] }; SETS];

/// The way past the frame that `return_address` returns to, unless it needs the unwinder.
#[inline]
pub(super) fn step(object: &Object, return_address: usize) -> Option<Step> {
    let key = object.offset(return_address)?.get();
    let set = &ENTRIES[(key.wrapping_mul(0x9E37_79B9) >> (u32::BITS - SETS.ilog2())) as usize];
    let mut entries = set.iter().map(|entry| entry.load(Relaxed));
    match entries.find(|entry| (entry >> u32::BITS) as u32 == key) {
        Some(entry) => unpack(entry as u32),
        None => learn(set, key, object.step(return_address)),
    }
}

#[cold]
fn learn(set: &[AtomicU64; WAYS], key: u32, step: Option<Step>) -> Option<Step> {
    let vacant = set.iter().find(|entry| entry.load(Relaxed) == 0);
    let entry = vacant.unwrap_or(&set[key as usize % WAYS]);
    entry.store(u64::from(key) << u32::BITS | u64::from(pack(step)), Relaxed);
    step
}

fn pack(step: Option<Step>) -> u32 {
    step.map_or(0, |step| {
        let [low, high] = step.size.to_le_bytes();
        u32::from_le_bytes([low, high, step.is_based_on_bp.into(), step.saved_bp])
    })
}

#[inline]
fn unpack(bits: u32) -> Option<Step> {
    let [low, high, is_based_on_bp, saved_bp] = bits.to_le_bytes();
    (bits != 0).then_some(Step {
        size: u16::from_le_bytes([low, high]),
        is_based_on_bp: is_based_on_bp != 0,
        saved_bp,
    })
}
