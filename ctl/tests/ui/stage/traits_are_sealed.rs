//! A user's `Point` could claim any scope, and a user's `Data` any layout.

use ctl::stage::{Data, Point};

#[derive(Clone, Copy)]
struct Anywhere;

impl<'p> Point<'p> for Anywhere {}

impl Data for Anywhere {}

fn main() {}
