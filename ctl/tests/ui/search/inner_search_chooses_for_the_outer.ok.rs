use ctl::search::solutions;

fn main() {
    let all = solutions(|_outer| solutions(|_inner| _inner.choose(0..2)).last());
    assert_ne!(all.count(), 0);
}
