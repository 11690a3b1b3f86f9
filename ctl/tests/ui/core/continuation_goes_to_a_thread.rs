// Its frames may hold anything, and its stack belongs to this thread.
fn main() {
    ctl::reset(|p| {
        ctl::shift(p, |k| {
            let k = k.detach();
            std::thread::spawn(move || k.resume(()));
        })
    });
}
