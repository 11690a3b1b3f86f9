//! Writes `sort`, a function without branches or loops that sorts eight numbers.

#![forbid(unsafe_code)]

use std::path::Path;
use std::{env, fs, io};

use staging::stage::{Code, Point, code, genlet, reset0};

const LENGTH: usize = 8;

type Wire<'p> = Code<'p, u32>;

/// Batcher's bitonic sort, of a power of two of wires.
fn sort<'p>(at: impl Point<'p>, wires: &mut [Wire<'p>]) {
    if wires.len() > 1 {
        let (left, right) = wires.split_at_mut(wires.len() / 2);
        sort(at, left);
        sort(at, right);
        right.reverse();
        merge(at, wires);
    }
}

/// Sorts wires that rise and then fall, or are a rotation of such.
fn merge<'p>(at: impl Point<'p>, wires: &mut [Wire<'p>]) {
    if wires.len() > 1 {
        let (left, right) = wires.split_at_mut(wires.len() / 2);
        for (low, high) in left.iter_mut().zip(right.iter_mut()) {
            let (a, b) = (*low, *high);
            (*low, *high) = (genlet(at, code!(a.min(b))), genlet(at, code!(a.max(b))));
        }
        merge(at, left);
        merge(at, right);
    }
}

fn main() -> io::Result<()> {
    let network = code!(|xs: &mut [u32; LENGTH]| #(reset0(|p| {
        let mut wires: Vec<Wire<'_>> = (0..LENGTH).map(|i| genlet(p, code!(xs[i]))).collect();
        sort(p, &mut wires);
        (0..LENGTH).zip(wires).map(|(i, wire)| code!(xs[i] = wire)).collect::<Code<()>>()
    })));
    println!("cargo::rerun-if-changed=build.rs");
    let folder = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    fs::write(Path::new(&folder).join("sort.rs"), network.to_fn("sort"))
}
