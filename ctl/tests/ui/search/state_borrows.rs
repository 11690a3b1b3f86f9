// The log outlives each run, and so each run's locals.
fn main() {
    let _ = ctl::search::solutions(|s| {
        let word = String::from("a");
        Some(s.once(|| word.as_str()).len())
    });
}
