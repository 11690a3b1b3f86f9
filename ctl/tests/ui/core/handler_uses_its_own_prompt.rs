// A handler runs outside its delimiter.
fn main() {
    ctl::reset(|_outer| {
        ctl::reset(|p| ctl::shift::<(), ()>(p, move |_| ctl::abort(p, ())));
    });
}
