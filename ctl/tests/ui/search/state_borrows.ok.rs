fn main() {
    let _ = ctl::search::solutions(|s| {
        let word = String::from("a");
        Some(s.once(|| word.clone()).len())
    });
}
