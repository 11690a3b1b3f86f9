fn main() {
    let _ = ctl::Coroutine::new(|out, ()| {
        let word = String::from("a");
        out.yield_(word);
    });
}
