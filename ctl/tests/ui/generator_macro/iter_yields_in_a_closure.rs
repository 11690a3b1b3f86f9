// `iter!` has no stack to suspend.
fn main() {
    let _ = ctl::iter! { [1, 2].into_iter().for_each(|n| yield n); };
    let _ = ctl::iter! { drop(async { yield 1 }); };
    let _ = ctl::iter! { assert!([1].iter().all(|&n| { yield n; true })); };
}
