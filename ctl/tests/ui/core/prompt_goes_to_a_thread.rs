// Only code that runs inside a delimiter can capture up to it.
fn main() {
    ctl::reset(|p| {
        std::thread::scope(|s| drop(s.spawn(|| ctl::abort(p, ()))));
    });
}
