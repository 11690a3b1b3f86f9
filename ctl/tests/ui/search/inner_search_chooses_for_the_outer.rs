// Each search has a log of its own.
use ctl::search::solutions;

fn main() {
    let all = solutions(|outer| solutions(|_inner| outer.choose(0..2)).last());
    assert_ne!(all.count(), 0);
}
