//! Waves against high-precision quadrature and closed forms.
//!
//! `data/waves.csv` comes from a separate 60-digit quadrature, and `data/extreme_waves.csv` from a
//! 70-digit one with mpmath, at exactly the doubles listed.

use std::f64::consts::{FRAC_2_PI, PI};

use kovaton_equation::{Equation, Formula};
use kovaton_waves::Polarity::{Negative, Positive};
use kovaton_waves::{Branch, Wave};

fn kcos() -> Branch {
    Branch::new(&Equation::kcos(), Positive).unwrap()
}

fn custom(f: &str, g: &str) -> Equation {
    Equation::custom(Formula::parse(f, "u").unwrap(), Formula::parse(g, "u").unwrap())
}

fn rows(text: &str) -> impl Iterator<Item = Vec<f64>> {
    text.lines()
        .skip(1)
        .map(|line| line.split(',').map(|cell| Formula::constant(cell).unwrap()).collect())
}

fn assert_matches(wave: &Wave, row: &[f64], tolerance: f64) {
    let mut errors = vec![
        wave.speed() / row[0] - 1.0,
        wave.amplitude() / row[1] - 1.0,
        wave.width() / row[2] - 1.0,
    ];
    errors.extend([1.0, -3.0, 6.0].iter().zip(&row[3..]).map(|(&x, u)| wave.profile(x) - u));
    assert!(errors.iter().all(|error| error.abs() < tolerance), "speed {}: {errors:?}", row[0]);
}

#[test]
fn kcos_matches_the_reference_by_speed_and_by_amplitude() {
    for row in rows(include_str!("data/waves.csv")) {
        assert_matches(&kcos().with_speed(row[0]).unwrap(), &row, 1e-13);
        assert_matches(&kcos().with_amplitude(row[1]).unwrap(), &row, 1e-13);
    }
}

#[test]
fn kcos_is_accurate_at_both_ends_of_the_range() {
    for row in rows(include_str!("data/extreme_waves.csv")) {
        assert_matches(&kcos().with_speed(row[0]).unwrap(), &row, 1e-13);
    }
    for speed in [FRAC_2_PI.next_down().next_down(), FRAC_2_PI.next_up().next_up()] {
        assert_eq!(kcos().with_speed(speed).unwrap().amplitude(), PI);
    }
}

#[test]
fn the_cosine_as_a_formula_matches_the_reference() {
    let branch = Branch::new(&custom("cos(u)", "cos(u)"), Positive).unwrap();
    for row in rows(include_str!("data/waves.csv")) {
        assert_matches(&branch.with_speed(row[0]).unwrap(), &row, 1e-12);
    }
}

#[test]
fn slopes_obey_the_first_integral() {
    for speed in [0.3, 0.6, FRAC_2_PI] {
        let wave = kcos().with_speed(speed).unwrap();
        for x in [-5.0, -0.5, 2.0, 4.0] {
            let u = wave.profile(x);
            let r = 2.0 * speed * (u.sin() - u * u.cos()) - (1.0 - u.cos()).powi(2);
            assert!(
                (wave.slope(x) + x.signum() * r.sqrt() / u.sin()).abs() < 1e-10,
                "{speed} at {x}"
            );
        }
    }
}

#[test]
fn kovatons_kinks_and_mirror_images_share_a_flank() {
    let (limit, kink) = (kcos().with_speed(FRAC_2_PI).unwrap(), kcos().kink().unwrap());
    let anti = Branch::new(&Equation::kcos(), Negative).unwrap().kovaton(40.0).unwrap();
    assert_eq!((anti.velocity(), anti.width()), (FRAC_2_PI, limit.width() + 40.0));
    assert_eq!([19.0, -23.0, 30.0].map(|x| anti.profile(x)), [-PI, -limit.profile(3.0), 0.0]);
    assert_eq!([-5.0, 5.0].map(|x| kink.profile(x)), [0.0, PI]);
    assert!((kink.profile(1.0) + kink.profile(-1.0) - PI).abs() < 1e-13);
    assert!((kink.slope(0.0) - (4.0 / PI - 1.0).sqrt()).abs() < 1e-13);
}

#[test]
fn kpp_matches_its_closed_form() {
    for (p, speed) in
        [(1.25, 1.0), (1.5, 1.25), (2.0, 1.0), (2.0, 30.0), (2.5, 0.1), (3.0, 1.0), (4.0, 2.0)]
    {
        let wave = Branch::new(&Equation::kmn(p, p, true).unwrap(), Negative)
            .unwrap()
            .with_speed(speed)
            .unwrap();
        let width = 2.0 * PI * p / (p - 1.0);
        assert!((wave.width() / width - 1.0).abs() < 1e-12 && wave.velocity() == speed, "p = {p}");
        for x in (0..50).map(|k| f64::from(k) * width / 100.0) {
            let exact = (2.0 * p * speed / (p + 1.0) * (PI * x / width).cos().powi(2))
                .powf(1.0 / (p - 1.0));
            assert!((wave.profile(x) + exact).abs() < 1e-12 * wave.amplitude(), "p = {p} at {x}");
        }
    }
}

#[test]
fn limits_are_found_and_classified() {
    let lattice = Equation::lattice(Formula::parse("-cos(u)", "u").unwrap());
    let kovaton = Branch::new(&lattice, Positive).unwrap().kovaton(0.0).unwrap();
    assert!((kovaton.velocity() + 4.0 / PI).abs() < 1e-13);
    assert!((kovaton.width() * 6_f64.sqrt() - 17.991_730_541_185_15).abs() < 1e-11);

    // V(A) = 3A/4 - 3A^2/5 is largest at A = 5/8, where g' is not zero.
    let branch = Branch::new(&custom("u^2 - u^3", "u^2"), Positive).unwrap();
    let limit = branch.limit().unwrap();
    assert!((limit.amplitude - 0.625).abs() < 1e-13 && (limit.speed - 0.234375).abs() < 1e-14);
    assert!(branch.kovaton(1.0).unwrap_err().to_string().contains("do not both vanish"));
    assert!((branch.with_speed(0.225).unwrap().amplitude() - 0.5).abs() < 1e-13);
}

#[test]
fn missing_waves_come_with_a_reason() {
    for speed in [0.0, -0.5, 0.64, f64::NAN, f64::INFINITY] {
        assert!(kcos().with_speed(speed).unwrap_err().to_string().contains("(0, 2/pi]"));
    }
    assert!(kcos().with_amplitude(3.2).unwrap_err().to_string().contains("(0, pi]"));
    assert!(kcos().with_speed(1e-300).is_err() && kcos().kovaton(-1.0).is_err());
    let reason =
        |equation: Equation, polarity| Branch::new(&equation, polarity).unwrap_err().to_string();
    assert!(reason(custom("3*u^2", "u"), Positive).contains("tails"));
    assert!(reason(custom("-u^2", "u^2"), Positive).contains("negative"));
    assert!(reason(custom("u", "u^2"), Positive).contains("linear"));
    assert!(reason(custom("u^2", "0"), Positive).contains("no dispersion"));
    assert!(reason(Equation::kmn(1.5, 1.5, false).unwrap(), Negative).contains("odd"));
    assert!(
        reason(Equation::kmn(100.0, 100.0, false).unwrap(), Positive).contains("double precision")
    );
    let k22 = Branch::new(&Equation::kmn(2.0, 2.0, false).unwrap(), Negative).unwrap();
    assert_eq!(k22.with_speed(1.0).unwrap().velocity(), -1.0);
    assert!(k22.kovaton(1.0).unwrap_err().to_string().contains("without a limiting speed"));
}
