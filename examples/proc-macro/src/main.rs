//! Checks the closures that `polynomial!` generates.

#![forbid(unsafe_code)]

use polynomial::polynomial;

fn main() {
    let chebyshev = polynomial!(0.0, -7.0, 0.0, 56.0, 0.0, -112.0, 0.0, 64.0);
    for angle in [0.0, 0.3, 1.0, 2.5_f64] {
        assert!((chebyshev(angle.cos()) - (7.0 * angle).cos()).abs() < 1e-12);
    }
    println!("ok  the seventh Chebyshev polynomial takes cos a to cos 7a");

    assert_eq!(polynomial!()(2.0), 0.0);
    assert_eq!(polynomial!(-1.5)(2.0), -1.5);
    assert_eq!(polynomial!(1.0, 1.0, 1.0)(2.0), 7.0);
    println!("ok  polynomials of no, one and three terms");
}

#[test]
fn the_polynomials_are_right() {
    main();
}
