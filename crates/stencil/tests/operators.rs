//! Orders and group velocities of the stencils, against their Taylor expansions.

use std::f64::consts::PI;

use kovaton_stencil::Stencil;

/// The orders for the first and third derivative, and the speed of the forward front.
const EXPECTED: [(Stencil, f64, f64, f64); 4] = [
    (Stencil::IsmailTaha, 2.0, 2.0, 1.0),
    (Stencil::DeFrutos, 6.0, 4.0, 5.0),
    (Stencil::Pade6, 4.0, 6.0, 10.0),
    (Stencil::Pade8, 8.0, 2.0, 55.0 / 9.0),
];

#[test]
fn each_stencil_has_its_orders() {
    for (stencil, first, third, _) in EXPECTED {
        let mass = |dx| stencil.a().symbol(dx).0;
        let first_error = |dx| stencil.b(dx).symbol(dx).1 / mass(dx) - 1.0;
        let third_error = |dx| stencil.c(dx).symbol(dx).1 / mass(dx) + 1.0;
        assert!(((first_error(0.2) / first_error(0.1)).log2() - first).abs() < 0.05, "{stencil:?}");
        assert!(((third_error(0.2) / third_error(0.1)).log2() - third).abs() < 0.05, "{stencil:?}");
    }
}

#[test]
fn each_stencil_has_its_group_velocities() {
    for (stencil, _, _, front) in EXPECTED {
        assert!((stencil.group_velocity(0.0) - 1.0).abs() < 1e-14);
        assert!((stencil.group_velocity(PI) + front).abs() < 1e-12, "{stencil:?}");
        let frequency = |theta| stencil.b(1.0).symbol(theta).1 / stencil.a().symbol(theta).0;
        let difference = (frequency(2.00001) - frequency(1.99999)) / 2e-5;
        assert!((stencil.group_velocity(2.0) - difference).abs() < 1e-8);
    }
}
