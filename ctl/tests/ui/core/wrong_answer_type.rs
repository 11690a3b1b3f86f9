// A handler answers in place of the body.
fn main() {
    let _: i32 = ctl::reset(|p| ctl::shift::<i32, i32>(p, |_| "text"));
}
