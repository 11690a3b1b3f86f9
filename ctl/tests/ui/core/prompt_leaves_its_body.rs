// The delimiter ends with the body.
fn main() {
    let mut saved = None;
    ctl::reset(|p| saved = Some(p));
    drop(saved);
}
