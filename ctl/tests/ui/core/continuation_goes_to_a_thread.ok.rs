fn main() {
    ctl::reset(|p| {
        ctl::shift(p, |k| {
            let k = k.detach();
            ctl::grow(move || k.resume(()));
        })
    });
}
