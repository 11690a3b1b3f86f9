fn main() {
    let items = ctl::generator! {
        let word = String::from("a");
        yield word;
    };
    assert_eq!(items.count(), 1);
}
