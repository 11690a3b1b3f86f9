// The caller could keep an item beyond the frame that it borrows.
fn main() {
    let _ = ctl::Coroutine::new(|out, ()| {
        let word = String::from("a");
        out.yield_(&word);
    });
}
