// The stack belongs to the caller of the handler.
fn main() {
    let mut saved = None;
    ctl::reset(|p| ctl::shift::<(), _>(p, |k| saved = Some(k)));
    drop(saved);
}
