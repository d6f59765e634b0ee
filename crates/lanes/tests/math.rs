//! The vector functions against libm, on every path of this CPU.

use kovaton_lanes::{Kernel, Lanes, Row, Simd, math};

struct All(f64);

impl Kernel for All {
    type Output = [f64; 9];
    #[inline(always)]
    fn run<V: Lanes>(self, zero: V) -> [f64; 9] {
        let x = zero.load(&Row([self.0; 8]));
        let [(value, slope)] = math::cos_minus_one_and_slope([x]);
        let [a, b, c] = [math::pow(x, 1.3), math::pow(x, -2.5), math::pow(x, 3.0)];
        [value, slope, math::sin(x), math::cos(x), math::exp(x), math::ln(x), a, b, c]
            .map(|v| v.row().0[5])
    }
}

fn arguments() -> impl Iterator<Item = f64> {
    let special = [0.0, 1e-9, -1e-30, 709.7, 720.0, -800.0, 1e9, f64::NAN];
    (-4000..4000).map(|k| f64::from(k) * 0.00731).chain(special)
}

#[test]
fn functions_match_libm() {
    for x in arguments() {
        // The expected value, with its relative and absolute tolerance.
        let expected = [
            (-2.0 * libm::sin(x / 2.0).powi(2), 1e-15, 0.0),
            (-libm::sin(x), 3e-11, 0.0),
            (libm::sin(x), 0.0, 4e-16),
            (libm::cos(x), 0.0, 4e-16),
            (libm::exp(x), 5e-16, 0.0),
            (libm::log(x), 7e-16, 0.0),
            (libm::pow(x, 1.3), 1e-14, 0.0),
            (libm::pow(x, -2.5), 1e-15, 0.0),
            (libm::pow(x, 3.0), 5e-16, 0.0),
        ];
        let results = Simd::default().run(All(x));
        for (k, (got, (want, relative, absolute))) in results.into_iter().zip(expected).enumerate()
        {
            let close = want.is_finite() && (got - want).abs() <= relative * want.abs() + absolute;
            let same = got == want || (got.is_nan() && want.is_nan());
            assert!(close || same, "function {k} at {x}: {got} for {want}");
        }
    }
}

#[test]
fn paths_give_equal_bits() {
    let bits = |simd: Simd, x| simd.run(All(x)).map(|v| (!v.is_nan()).then_some(v.to_bits()));
    for x in arguments() {
        for simd in Simd::available() {
            assert_eq!(bits(simd, x), bits(Simd::default(), x), "{simd} at {x}");
        }
    }
}
