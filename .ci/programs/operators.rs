//! The three modules that need no feature.

#![deny(clippy::pedantic)]

use ctl::{Generator, atm, multi, reset, shift};

fn main() {
    assert_eq!(1 + reset(|p| 2 * shift(p, |k| 3 + k.resume(4))), 12);

    let twice = multi::reset(|p| 2 * multi::shift(p, |k| k.resume(3) + k.resume(4)));
    assert_eq!(twice, 14);

    let describe = atm::reset(|t| {
        let (n, t): (i32, _) = atm::shift(t, |k| k);
        (format!("{n} items"), t)
    });
    assert_eq!(describe.resume(3), "3 items");

    let naturals = Generator::new(|y| (0..u32::MAX).for_each(|n| y.yield_(n)));
    assert!(naturals.take(3).eq([0, 1, 2]));
}
