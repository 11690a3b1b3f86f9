fn main() {
    ctl::reset(|outer| {
        ctl::reset(|p| ctl::shift::<(), ()>(p, move |_| ctl::abort(outer, ())));
    });
}
