fn main() {
    ctl::reset(|p| {
        ctl::grow(|| ctl::abort(p, ()))
    });
}
