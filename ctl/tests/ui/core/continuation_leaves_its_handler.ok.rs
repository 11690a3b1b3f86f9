fn main() {
    let mut saved = None;
    ctl::reset(|p| ctl::shift::<(), _>(p, |k| saved = Some(format!("{k:?}"))));
    drop(saved);
}
