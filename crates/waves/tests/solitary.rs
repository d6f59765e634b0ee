//! Waves by their velocity, against closed forms and the values of a separate code.

use std::f64::consts::PI;

use kovaton_equation::kernel::Evolution;
use kovaton_equation::{Equation, Formula};
use kovaton_waves::{Polarity, Solitary, Wave};

fn formula(text: &str) -> Formula {
    Formula::parse(text, "u").unwrap()
}

fn custom(f: &str, g: &str) -> Equation {
    Equation::custom(formula(f), formula(g))
}

fn bbm() -> Equation {
    custom("u^2/2", "0").with_frame(1.0).unwrap().with_inertia(1.0).unwrap()
}

fn general(pde: &str) -> Equation {
    Equation::general(Evolution::parse(pde, &Default::default()).unwrap())
}

fn find(equation: &Equation, velocity: f64) -> Result<Wave, String> {
    Solitary::new(equation)
        .and_then(|waves| waves.with_velocity(velocity, None))
        .map_err(|why| why.to_string())
}

const KAWAHARA: &str = "u_t + u u_x + u_xxx - u_5x = 0";

#[test]
fn profiles_are_the_closed_forms_within_their_measured_errors() {
    for (equation, velocity, exact) in [
        (custom("3*u^2", "u"), 4.0, "2*sech(x)^2"),
        (custom("3*u^2", "u"), 4e-6, "2e-6*sech(x/1000)^2"),
        (custom("-3*u^2", "u"), 4.0, "-2*sech(x)^2"),
        (custom("-3*u^2", "-u"), -4.0, "2*sech(x)^2"),
        (custom("3*u^2+u+7", "u").with_frame(2.0).unwrap(), 7.0, "2*sech(x)^2"),
        (custom("u^5.5", "u"), 1.0, "(3.25*sech(2.25*x)^2)^(1/4.5)"),
        (custom("3*u^2-2*u^3", "u"), 0.99, "0.99/(1+0.1*cosh(sqrt(0.99)*x))"),
        (
            custom("3*u^2-2*u^3", "u"),
            1.0 - 2f64.powi(-20),
            "(1-2^-20)/(1+2^-10*cosh(sqrt(1-2^-20)*x))",
        ),
        (bbm(), 2.0, "3*sech(x/sqrt(8))^2"),
        (bbm(), -1.0, "-6*sech(x/sqrt(2))^2"),
        (custom("u^2", "u^2"), -1.5, "-2*cos(x/4)^2*(abs(x)<2*pi)"),
        (general(KAWAHARA), 36.0 / 169.0, "105/169*sech(x/(2*sqrt(13)))^4"),
        (general("u_t + (u^5.5)_x + u_xxx = 0"), 1.0, "(3.25*sech(2.25*x)^2)^(1/4.5)"),
        (general("u_t + u_x + u u_x - u_xxt = 0"), -1.0, "-6*sech(x/sqrt(2))^2"),
        (general("2 u_t + 12 u (u_x + u_xx) + 2 u_xxx = sin(x) u_x^2 + t"), 4.0, "2*sech(x)^2"),
        // Volterra's lattice, whose soliton is a ratio of Hirota's functions.
        (
            Equation::lattice(formula("exp(u)")),
            -2.0 * 1f64.sinh(),
            "ln(cosh((x-1.5)/2)*cosh((x+1.5)/2)/(cosh((x-0.5)/2)*cosh((x+0.5)/2)))",
        ),
    ] {
        let (wave, curve) =
            (find(&equation, velocity).unwrap(), Formula::parse(exact, "x").unwrap());
        let points = (-300..=300).map(|k| f64::from(k) * 0.0137 * wave.width());
        let error = points
            .map(|x| (wave.profile(x) - curve.at_point(&[x])).abs() / wave.amplitude())
            .fold(0.0, f64::max);
        let stated = wave.measured_error();
        assert!(error <= stated + 2e-15 && stated < 1e-9, "{exact}: {error:e} against {stated:e}");
        assert!((wave.velocity() + equation.c0() - velocity).abs() < 1e-15);
    }
}

#[test]
fn amplitudes_without_a_closed_form_are_those_of_a_separate_code() {
    let lattice = Equation::lattice(formula("-cos(u)"));
    for (equation, velocity, crest) in [
        (&general(KAWAHARA), 1.0, 2.832_670_743_886),
        (&lattice, -1.0, 1.615_586_683_378),
        (&lattice, -0.3, 0.416_453_379_485),
        (&lattice, 0.3, -0.416_453_379_485),
        // Camassa and Holm's smooth wave has the amplitude v - 2 kappa.
        (&general("u_t - u_xxt + 2 u_x + 3 u u_x = 2 u_x u_xx + u u_xxx"), 5.0, 3.0),
    ] {
        assert!((find(equation, velocity).unwrap().profile(0.0) - crest).abs() < 1e-11, "{crest}");
    }
    let kawahara = find(&general(KAWAHARA), 1.0).unwrap();
    let trough = (0..2000).map(|k| kawahara.profile(0.01 * f64::from(k))).fold(0.0, f64::min);
    assert!((trough + 0.0061).abs() < 5e-5);
    assert!(find(&lattice, -1.27).unwrap().amplitude() > 2.8);
}

#[test]
fn width_mass_and_momentum_are_the_integrals_of_the_closed_forms() {
    let half_height = 2.0 * 2f64.sqrt().acosh();
    // For 3 sech^2(k x), the integrals of u, u^2 and u_x^2 are 6/k, 12/k and 48 k/5.
    let k = 8f64.sqrt().recip();
    let of_bbm = [half_height / k, 6.0 / k, 6.0 / k + 4.8 * k];
    for (equation, velocity, expected) in [
        (custom("-3*u^2", "u"), 4.0, [half_height, -4.0, 8.0 / 3.0]),
        (bbm(), 2.0, of_bbm),
        (general("u_t + u_x + u u_x - u_xxt = 0"), 2.0, of_bbm),
        (custom("u^2", "u^2"), 1.5, [4.0 * PI, 4.0 * PI, 3.0 * PI]),
    ] {
        let wave = find(&equation, velocity).unwrap();
        let found = [wave.width(), wave.mass().unwrap(), wave.momentum().unwrap()];
        assert!(found.iter().zip(expected).all(|(a, b)| (a / b - 1.0).abs() < 1e-11), "{found:?}");
    }
}

#[test]
fn either_sign_can_be_asked_for() {
    let waves = Solitary::new(&custom("2*u^3", "u")).unwrap();
    let crest = |polarity| waves.with_velocity(1.0, polarity).unwrap().profile(0.0);
    assert!(
        (crest(None) - 1.0).abs() < 1e-14 && (crest(Some(Polarity::Negative)) + 1.0).abs() < 1e-14
    );
    let kdv = Solitary::new(&custom("3*u^2", "u")).unwrap();
    assert!(kdv.with_velocity(1.0, Some(Polarity::Negative)).is_err());
}

#[test]
fn what_is_left_out_is_named() {
    let left_out = |equation: &Equation| Solitary::new(equation).unwrap().left_out().join(", ");
    assert_eq!(
        left_out(&bbm().with_viscosity(0.1).unwrap().with_diffusion(0.1).unwrap()),
        "mu, nu"
    );
    assert_eq!(left_out(&general(KAWAHARA)), "");
    assert_eq!(left_out(&general("u_t + u_x^3/(1 + u_x^2) + sin(u_x) + u_5x = 0")), "");
    assert!(left_out(&general("u_t + u u_x - u_5x = u_6x")).contains("dissipation"));
}

#[test]
fn a_wave_that_does_not_exist_is_refused_with_the_velocities_that_have_one() {
    for (equation, velocity, words) in [
        (custom("3*u^2", "u"), -1.0, "velocities above 0"),
        (custom("3*u^2", "u"), 0.0, "velocities above 0"),
        (custom("3*u^2", "u"), f64::NAN, "not finite"),
        (custom("3*u^2-2*u^3", "u"), 1.5, "velocities from 0 to 1"),
        (custom("-2*u^3", "u"), 1.0, "No other velocity"),
        (custom("u*ln(u)", "u"), 1.0, "no finite slope"),
        (bbm(), 0.5, "below 0, and above 1"),
        (custom("u^2", "0"), 1.0, "no dispersion"),
        (Equation::kcos(), 1.0, "from 0 to 0.63662"),
        (general(KAWAHARA), -1.0, "Linear waves have velocities below 0"),
        (general("u_t + u u_x - u_xxx - u_5x = 0"), 0.2, "below 0.25"),
        (general("u_t + u_xxx - u_5x = 0"), 1.0, "does not converge"),
        (general("u_t + u u_x - (u_x^2)_x/2 + (u u_x)_xx = 0"), 1.0, "no dispersion at u = 0"),
        (general("u_t + (x > 50) u u_x - u_5x = 0"), 1.0, "depends on x or t"),
        (general("u_t + exp(u + u_x) - u_5x = 0"), 1.0, "odd and even"),
        (Equation::lattice(formula("-cos(u)")), -1.3, "does not converge"),
    ] {
        let why = find(&equation, velocity).unwrap_err();
        assert!(why.contains(words), "{why}");
    }
}
