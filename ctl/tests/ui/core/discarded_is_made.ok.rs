fn main() {
    let _ = std::any::TypeId::of::<ctl::Discarded>();
}
