fn main() {
    let mut saved = None;
    ctl::reset(|p| saved = Some(format!("{p:?}")));
    drop(saved);
}
