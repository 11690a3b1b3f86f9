fn main() {
    let items = ctl::generator! {
        let emit = |n: i32| yield n;
        emit(1);
    };
    assert_eq!(items.collect::<Vec<i32>>(), [1]);
}
