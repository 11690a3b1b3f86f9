// The inner scope would free a generator that the outer one still uses.
fn main() {
    ctl::scope(|outer| {
        let mut a = outer.generator(|out| out.yield_(1));
        ctl::scope(|inner| std::mem::swap(&mut a, &mut inner.generator(|out| out.yield_(2))));
    });
}
