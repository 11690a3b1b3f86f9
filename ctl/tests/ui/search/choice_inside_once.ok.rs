fn main() {
    let all = ctl::search::solutions(|s| s.call(|s| s.choose(0..2)));
    assert_eq!(all.count(), 2);
}
