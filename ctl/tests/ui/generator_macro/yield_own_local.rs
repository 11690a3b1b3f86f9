// An item cannot borrow from the body.

fn main() {
    let items = ctl::generator! {
        let word = String::from("a");
        yield &word;
    };
    assert_eq!(items.count(), 1);
}
