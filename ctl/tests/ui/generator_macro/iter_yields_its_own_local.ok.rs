fn main() {
    let items = ctl::iter! {
        let word = String::from("a");
        yield word;
    };
    assert_eq!(items.count(), 1);
}
