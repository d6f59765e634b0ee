//! The problems that kovaton is for, each with its truth.

use std::f64::consts::TAU;
use std::path::Path;

use kovaton_scenario::{Compute, Draft, Frame, Scenario};

/// Every run keeps so many frames after the first.
pub const FRAMES: usize = 6;

#[derive(Clone, Copy)]
pub enum Truth {
    /// The travelling wave.
    Wave,
    /// A formula, of which the run is not told.
    Formula(&'static str),
    /// A far finer run.
    Finer,
    /// Two finer runs, extrapolated, where round-off allows no fine enough grid.
    Extrapolated,
    /// A far finer run with captured shocks, against which errors are measured in L1.
    Shocks,
}

#[derive(Clone, Copy)]
pub struct Problem {
    pub family: &'static str,
    /// Overrides, in a size `s` near 1.
    keys: &'static str,
    pub length: f64,
    pub end: f64,
    pub truth: Truth,
}

const fn problem(
    family: &'static str,
    keys: &'static str,
    length: f64,
    end: f64,
    truth: Truth,
) -> Problem {
    Problem { family, keys, length, end, truth }
}

#[rustfmt::skip]
pub const PROBLEMS: [Problem; 18] = [
    problem("K(cos) waves", "e.c0=0.5*s 1.speed=0.5*s 1.center=0", 40.0, 24.0, Truth::Wave),
    problem("K(cos) waves", "1.speed=0.4*s 1.center=5", 40.0, 18.0, Truth::Wave),
    problem("K(cos) waves", "e.mu=1e-3 1.kind=kovaton 1.plateau=8*s 1.center=5", 50.0, 18.0, Truth::Finer),
    problem("Overtaking", "e.mu=1e-3 e.c0=0.15 1.speed=0.15 1.center=-8 2.speed=0.5*s 2.center=9", 50.0, 72.0, Truth::Finer),
    problem("Overtaking", "e.kind=kmn e.m=2 e.n=2 e.mu=1e-3 e.c0=-0.5 1.speed=1.5*s 1.center=-9 2.speed=0.5 2.center=5", 50.0, 24.0, Truth::Finer),
    problem("Head-on", "1.kind=anticompacton 1.speed=0.5*s 1.center=-9 2.speed=0.5*s 2.center=9", 50.0, 18.0, Truth::Shocks),
    problem("Head-on", "1.kind=anticompacton 1.speed=0.2 1.center=-8 2.speed=0.5*s 2.center=8", 50.0, 18.0, Truth::Shocks),
    problem("K(m,n) waves", "e.kind=kmn e.m=2 e.n=2 1.speed=s 1.center=-5", 40.0, 12.0, Truth::Wave),
    problem("K(m,n) waves", "e.kind=kmn e.m=3 e.n=3 e.c0=-s 1.speed=s 1.center=0", 30.0, 12.0, Truth::Wave),
    problem("K(m,n) waves", "e.kind=kmn e.m=3 e.n=3 e.mu=1e-3 1.speed=s 1.center=-5", 30.0, 12.0, Truth::Finer),
    problem("Burgers", "e.kind=custom e.f=u^2/2 e.g=0 e.nu=0.004*s initial.formula=sin(pi*x)+0.4*cos(2*pi*x)", 2.0, 1.5, Truth::Finer),
    problem("Burgers", "e.kind=custom e.f=u^2/2 e.g=0 initial.formula=s*exp(-x^2)", 12.0, 6.0, Truth::Shocks),
    problem("Sources", "e.kind=kmn e.m=2 e.n=2 e.source=-0.05*u", 40.0, 12.0,
        Truth::Formula("if(abs(x-20*s*(1-exp(-t/20)))<2*pi,4*s/3*exp(-t/20)*cos((x-20*s*(1-exp(-t/20)))/4)^2,0)")),
    problem("Sources", "e.kind=custom e.f=3*u^2 e.g=u e.source=0.3*s*cos(2*t)*sech(x)^2 initial.formula=0.5*sech((x+5)/2)^2", 60.0, 6.0, Truth::Finer),
    problem("KdV and BBM", "e.kind=custom e.f=u^2/2 e.g=(0.022*s)^2*u initial.formula=cos(pi*x)", 2.0, 1.5, Truth::Finer),
    problem("KdV and BBM", "e.kind=custom e.f=3*u^2 e.g=u", 40.0, 3.0, Truth::Formula("2*s^2*sech(s*(mod(x-4*s^2*t+20,40)-20))^2")),
    problem("KdV and BBM", "e.kind=custom e.f=u+u^2/2 e.g=0 e.alpha=1", 100.0, 18.0,
        Truth::Formula("3*s*sech(sqrt(s/(1+s))/2*(mod(x-(1+s)*t+50,100)-50))^2")),
    problem("Kuramoto-Sivashinsky", "e.kind=custom e.f=u^2/2 e.g=0 e.nu=-1 e.mu=1 initial.formula=s*cos(pi*x/25)*(1+sin(pi*x/25))", 50.0, 36.0, Truth::Extrapolated),
];

/// Problems that only the Fourier scheme takes, or that were made for it. Each has an exact solution.
#[rustfmt::skip]
pub const EXACT_PROBLEMS: [Problem; 6] = [
    problem("Kawahara", "e.pde=u_t+u*u_x+u_xxx-u_5x=0", 160.0, 30.0,
        Truth::Formula("s/10+105/169*sech((x-(36/169+s/10)*t)/(2*sqrt(13)))^4")),
    // The wave of Zuo, Appl. Math. Comput. 215 (2009).
    problem("Rosenau-KdV", "e.pde=u_t+u_xxxxt+u_xxx+u_x+u*u_x=0", 200.0, 18.0,
        Truth::Formula("35*(sqrt(313)/312-1/24)*sech(sqrt(2*sqrt(313)-26)/24*(x+10*s-(1/2+sqrt(313)/26)*t))^4")),
    problem("Two KdV solitons", "e.pde=u_t+6*u*u_x+u_xxx=0", 48.0, 0.3,
        Truth::Formula("12*(3+4*cosh(2*(x+s)-8*t)+cosh(4*(x+s)-64*t))/(3*cosh(x+s-28*t)+cosh(3*(x+s)-36*t))^2")),
    problem("Benney-Lin with a source in t",
        "e.pde=u_t+u*u_x+u_xxx+0.1*(u_xx+u_xxxx)+u_5x=s*(2+cos(2*t))*(cos(2*x-t)*(23+2*s*(2+cos(2*t))*sin(2*x-t))+1.2*sin(2*x-t))-2*s*sin(2*t)*sin(2*x-t)",
        TAU, 6.0, Truth::Formula("s*(2+cos(2*t))*sin(2*x-t)")),
    // Along characteristics, an angle with the cosine (0.6 + cos x)/(1 + 0.6 cos x) grows at the rate 0.8.
    problem("A coefficient in x", "e.pde=u_t+(1+0.6*cos(x))*u_x=0", TAU, 12.0,
        Truth::Formula("s*((0.6+cos(x))*cos(0.8*t)+0.8*sin(x)*sin(0.8*t))/(1+0.6*cos(x))")),
    // exp(u) obeys the heat equation, in a frame that accelerates.
    problem("A coefficient in t", "e.pde=u_t+cos(t)*u_x=0.1*(u_xx+u_x^2)", TAU, 6.0,
        Truth::Formula("ln(1.2*s+exp(-0.1*t)*cos(x-sin(1*t)))")),
];

impl Problem {
    /// The problem of this `size`, with `more` overrides, which are separated by spaces.
    pub fn scenario(&self, size: f64, more: &str) -> Scenario {
        let Self { keys, length, end, .. } = self;
        let (start, every) = (-0.5 * length, end / FRAMES as f64);
        let mut all = format!(
            "parameters.s={size} grid.start={start} grid.length={length} time.end={end} output.every={every} {keys} {more}"
        );
        if let Truth::Formula(formula) = self.truth {
            all += &format!(" initial.formula={}", formula.replace("*t", "*0").replace("-t", "-0"));
        }
        let spelt_out = |key: &str| match key.split_at(2) {
            ("e.", rest) => format!("equation.{rest}"),
            ("1." | "2.", _) => format!("wave.{key}"),
            _ => key.into(),
        };
        let overrides: Vec<String> = all.split_whitespace().map(spelt_out).collect();
        Draft::parse("", "the bank", Path::new(""))
            .unwrap()
            .with(&overrides)
            .unwrap()
            .check()
            .unwrap()
    }

    /// The true frames on so many `nodes`. A finer run takes steps of this `tolerance`.
    pub fn solution(&self, size: f64, nodes: usize, tolerance: f64) -> Vec<Frame> {
        let more = match self.truth {
            Truth::Wave | Truth::Finer => format!("time.tolerance={tolerance}"),
            Truth::Extrapolated => {
                let plain = Self { truth: Truth::Finer, ..*self };
                let [mut coarse, fine] =
                    [1024, 2048].map(|nodes| plain.solution(size, nodes, 1e-9));
                for (coarse, fine) in coarse.iter_mut().zip(fine) {
                    let pairs = coarse.u.iter_mut().zip(fine.u.into_iter().step_by(2));
                    pairs.for_each(|(coarse, fine)| *coarse = (4.0 * fine - *coarse) / 3.0);
                }
                return coarse;
            }
            Truth::Formula(formula) => format!("exact.formula={formula}"),
            Truth::Shocks => format!(
                "grid.capture_shocks=true time.method=midpoint time.dt={}",
                0.25 * self.length / nodes as f64
            ),
        };
        let steps =
            if matches!(self.truth, Truth::Formula(_)) { "time.dt=1" } else { "time.method=auto" };
        let scenario = self.scenario(size, &format!("grid.nodes={nodes} {steps} {more}"));
        let frames = |time: f64| {
            let u = scenario.exact(time).unwrap();
            // A scenario that only the Fourier scheme takes has finer frames than nodes.
            Frame::new(time, u.iter().copied().step_by(u.len() / nodes).collect())
        };
        if matches!(self.truth, Truth::Wave | Truth::Formula(_)) {
            let times = (0..=FRAMES).map(|k| self.end * k as f64 / FRAMES as f64);
            return times.map(frames).collect();
        }
        let recording = scenario.record_unjudged(Compute::default(), |_| ()).unwrap();
        assert!(recording.breakdown().is_none(), "{}", self.keys);
        recording.frames().to_vec()
    }
}

/// The worst error of `frames`: the largest over the range, or else in L1 over that of the distance
/// from the median. The truth is on a finer grid, and is interpolated from its six nearest nodes.
pub fn worst_error(frames: &[Frame], truth: &[Frame], in_l1: bool) -> f64 {
    let of_frame = |(frame, truth): (&Frame, &Frame)| {
        assert!((frame.time - truth.time).abs() < 1e-9);
        let (count, mut sorted) = (truth.u.len(), truth.u.clone());
        sorted.sort_by(f64::total_cmp);
        let errors = frame.u.iter().enumerate().map(|(j, u)| {
            let place = (j * count) as f64 / frame.u.len() as f64;
            let near = || (-2..4).map(|k| place.floor() + f64::from(k));
            let weight = |node: f64| -> f64 {
                near().filter(|&k| k != node).map(|k| (place - k) / (node - k)).product()
            };
            (u - near()
                .map(|k| weight(k) * truth.u[(k + count as f64) as usize % count])
                .sum::<f64>())
            .abs()
        });
        if in_l1 {
            let spread =
                truth.u.iter().map(|u| (u - sorted[count / 2]).abs()).sum::<f64>() / count as f64;
            errors.sum::<f64>() / frame.u.len() as f64 / spread
        } else {
            errors.fold(0.0, f64::max) / (sorted[count - 1] - sorted[0])
        }
    };
    frames.iter().zip(truth).map(of_frame).fold(0.0, f64::max)
}
