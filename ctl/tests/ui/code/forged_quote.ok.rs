use ctl::stage::__private::{Quote, Template};

fn main() {
    let _ = |template: &'static Template| unsafe { Quote::new(template) };
}
