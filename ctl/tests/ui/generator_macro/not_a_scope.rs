// What stands before the arrow is a scope.

fn main() {
    let total: i32 = ctl::scope(|s| ctl::generator!("s" => { yield 1; }).sum());
    assert_eq!(total, 1);
}
