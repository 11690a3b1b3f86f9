fn main() {
    let _ = ctl::generator! { [1, 2].into_iter().for_each(|n| yield n); };
    let _ = ctl::generator! { drop(async { yield 1 }); };
    let _ = ctl::generator! { assert!([1].iter().all(|&n| { yield n; true })); };
}
