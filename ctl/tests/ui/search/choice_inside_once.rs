// A replay skips the effect, so it cannot hold a choice.
fn main() {
    let all = ctl::search::solutions(|s| s.once(|| s.choose(0..2)));
    assert_eq!(all.count(), 2);
}
