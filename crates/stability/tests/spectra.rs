//! Spectra against the rates of a separate code, and against known thresholds.

use kovaton_equation::kernel::Evolution;
use kovaton_equation::{Equation, Formula};
use kovaton_stability::{Spectrum, StabilityError};
use kovaton_waves::Solitary;

fn formula(text: &str) -> Formula {
    Formula::parse(text, "u").unwrap()
}

/// `u_t + (u^p)_x + u_xxx = 0`.
fn kdv(p: f64) -> Equation {
    Equation::custom(formula(&format!("u^{p}")), formula("u"))
}

fn general(pde: &str) -> Equation {
    Equation::general(Evolution::parse(pde, &Default::default()).unwrap())
}

fn spectrum(equation: &Equation, velocity: f64) -> Result<Spectrum, StabilityError> {
    let waves = Solitary::new(equation).unwrap();
    Spectrum::new(&waves, &waves.with_velocity(velocity, None).unwrap())
}

#[test]
fn growth_rates_are_those_of_a_separate_code() {
    for (equation, velocity, expected) in [
        (kdv(5.5), 1.0, 0.271_082_01),
        (kdv(6.0), 1.0, 0.634_507_64),
        // Rates go as the velocity less c0, to the power 3/2.
        (kdv(6.0).with_frame(3.0).unwrap(), 3.25, 0.634_507_64 / 8.0),
        // The mirror image, whose radiation is left on the other side.
        (general("u_t - (u^6)_x - u_xxx = u_xxxx"), -1.0, 0.634_507_64),
    ] {
        let spectrum = spectrum(&equation, velocity).unwrap();
        let (rate, error) =
            (spectrum.growth_rate().unwrap(), spectrum.growth_rate_error().unwrap());
        assert!((rate - expected).abs() < error + 5e-9 && error < 1e-6, "{rate} ± {error}");
        assert!(matches!(spectrum.unstable(), [only] if only.im == 0.0));
    }
}

#[test]
fn a_scan_over_the_power_finds_the_threshold_at_five() {
    let verdicts = [2.0, 3.0, 4.0, 4.95, 5.0, 5.05].map(|p| spectrum(&kdv(p), 1.0).unwrap());
    assert_eq!(
        verdicts.each_ref().map(Spectrum::verdict),
        ["stable", "stable", "stable", "stable", "undecided", "unstable"]
    );
    assert!(
        verdicts[4].growth_rate().is_none() && verdicts[4].doubt().unwrap().contains("threshold")
    );
}

#[test]
fn the_threshold_of_bbm_is_that_of_its_momentum() {
    // Souganidis and Strauss: with u^6 the wave is stable above the velocity 5 (1 + sqrt 4.5)/14 = 1.115.
    let bbm = Equation::custom(formula("u+u^6"), formula("0")).with_inertia(1.0).unwrap();
    assert_eq!(
        [1.1, 1.13].map(|velocity| spectrum(&bbm, velocity).unwrap().verdict()),
        ["unstable", "stable"]
    );
}

#[test]
fn waves_of_fifth_order_and_of_lattices_are_judged() {
    for (equation, velocity) in [
        (general("u_t + u u_x + u_xxx - u_5x = 0"), 1.0),
        (Equation::lattice(formula("exp(u)")), -3.0),
        (Equation::lattice(formula("u^1.5")), -3.0),
    ] {
        assert_eq!(spectrum(&equation, velocity).unwrap().growth_rate(), Some(0.0));
    }
    // By scaling, a pure fifth derivative has its threshold at u^9.
    let verdict = |pde| spectrum(&general(pde), 1.0).unwrap().verdict();
    assert_eq!(
        ["u_t + (u^8)_x = u_5x", "u_t + (u^10)_x = u_5x"].map(verdict),
        ["stable", "unstable"]
    );
    // Near the speed of sound a lattice is KdV, here with the same power 6.
    let sonic = spectrum(&Equation::lattice(formula("u+u^6")), -2.0002).unwrap();
    let expected = 0.634_507_64 * 0.0002f64.powf(1.5) * 3f64.sqrt();
    assert!((sonic.growth_rate().unwrap() / expected - 1.0).abs() < 0.01);
}

#[test]
fn the_leading_mode_solves_the_linearised_equation() {
    let waves = Solitary::new(&kdv(6.0)).unwrap();
    let wave = waves.with_velocity(1.0, None).unwrap();
    let spectrum = Spectrum::new(&waves, &wave).unwrap();
    let (mode, rate) = (spectrum.leading_mode(), spectrum.growth_rate().unwrap());
    // Integrated once: rate * integral of v = v - 6 u^5 v - v_xx.
    let (dx, mut integral, mut worst) = (mode[1][0] - mode[0][0], 0.0, 0.0_f64);
    for near in mode.windows(5).rev() {
        let ([a, b, v, c, d], x) = ([0, 1, 2, 3, 4].map(|k| near[k][1]), near[2][0]);
        integral -= dx * (13.0 * (v + c) - b - d) / 24.0;
        let bend = (16.0 * (b + c) - a - d - 30.0 * v) / (12.0 * dx * dx);
        worst = worst.max((rate * integral - v + 6.0 * wave.profile(x).powi(5) * v + bend).abs());
    }
    // Its terms reach 20, and the mode of a mere shift would miss by 0.6.
    assert!(worst < 0.02 && mode.iter().any(|row| row[1] == 1.0), "{worst}");
}

#[test]
fn a_compacton_is_refused_by_name() {
    let why = spectrum(&Equation::kcos(), -0.5).unwrap_err().to_string();
    assert!(why.contains("this compacton") && why.contains("singular at its edges"));
}
