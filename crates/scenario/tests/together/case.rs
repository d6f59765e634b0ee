//! A random scenario that draws on all the keys at once.
//!
//! Most have a source that makes `level + size sin(k (x - start) - omega t)`, and perhaps a sudden
//! rise of the level, their exact solution. With open ends the wave is a front, and not a sine.

use std::f64::consts::{PI, TAU};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::Path;

use kovaton_scenario::{Compute, Draft};
use proptest::prelude::*;
use proptest::test_runner::TestRng;

/// The keys of a family, then f', g', g'' and g''' in `u`.
const FAMILIES: [(&str, [&str; 4]); 7] = [
    ("kind=kcos", ["-sin(u)", "-sin(u)", "-cos(u)", "sin(u)"]),
    ("kind=kmn m=2 n=2", ["2*u", "2*u", "2", "0"]),
    ("kind=kmn m=3 n=2 odd=true", ["3*u^2", "2*u", "2", "0"]),
    ("kind=custom f=u^2/2 g=u", ["u", "1", "0", "0"]),
    ("kind=custom f=u^2/2 g=0", ["u", "0", "0", "0"]),
    ("kind=custom f=0 g=ln(u)", ["0", "1/u", "-1/u^2", "2/u^3"]),
    ("kind=lattice q=cos(u)", ["0"; 4]),
];

/// A wave in `z`, and its first four derivatives.
const SINE: [&str; 5] = ["sin(z)", "cos(z)", "-sin(z)", "-cos(z)", "sin(z)"];
const FRONT: [&str; 5] =
    ["T", "1-T^2", "-2*T*(1-T^2)", "(6*T^2-2)*(1-T^2)", "8*T*(2-3*T^2)*(1-T^2)"];
/// `T` is tanh(z), in a form that runs across the vector lanes.
const TANH: &str = "(1-2/(1+exp(2*(z))))";

const REQUESTS: [&str; 3] =
    ["verify=true", "accuracy=1e-2 max_work=8e8", "accuracy=1e-4 max_work=8e8"];

#[derive(Clone, Debug)]
pub struct Case {
    pub overrides: Vec<String>,
    pub end: f64,
    pub threads: usize,
    /// Whether its exact solution is known, but for erasures.
    pub is_manufactured: bool,
    pub erases: bool,
    /// Shares of the end: another output time, and a stop.
    pub shares: [f64; 2],
    /// Whether the stop is an earlier end, and not an interruption.
    pub ends_early: bool,
    /// Overrides that ask for a measured error.
    pub request: Option<&'static str>,
    /// Whether the equation is given as a `pde`.
    is_typed: bool,
    /// A term that takes the equation out of the five-point family.
    pub general_term: Option<String>,
    /// The text of the data file `u.csv`, if there is one.
    file: Option<String>,
}

struct Dice(TestRng);

impl Dice {
    fn share(&mut self) -> f64 {
        f64::from(self.0.next_u32() % 999 + 1) / 1000.0
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.0.next_u32() as usize % choices.len()]
    }

    fn one_in(&mut self, count: u32) -> bool {
        self.0.next_u32().is_multiple_of(count)
    }
}

pub fn cases() -> impl Strategy<Value = Case> {
    Just(()).prop_perturb(|(), rng| Case::draw(&mut Dice(rng)))
}

impl Case {
    fn draw(dice: &mut Dice) -> Self {
        let (family, slopes) = dice.pick(&FAMILIES);
        let (lattice, long) = (family.contains("lattice"), dice.one_in(60));
        let end = if long { 0.125 } else { dice.pick(&[0.5, 1.0, 2.125]) };
        let mut keys: Vec<String> =
            family.split(' ').map(|key| format!("equation.{key}")).collect();
        let mut set = |assignments: &str| keys.extend(assignments.split(' ').map(String::from));

        // Threads need a long ring, which is many periods of the same solution.
        let cells: usize = dice.pick(&[8, 16, 32, 64]);
        let nodes = if long { 33_000_usize.div_ceil(cells) * cells } else { cells };
        match (lattice, dice.pick(&["length", "dx"])) {
            (true, _) => set(&format!("parameters.k=2*pi/{cells} grid.nodes={nodes}")),
            (_, "length") => set(&format!(
                "parameters.k=1 parameters.L={}*pi grid.length=L grid.nodes={nodes}",
                2 * nodes / cells
            )),
            _ => set(&format!(
                "parameters.k=1 parameters.h=2*pi/{cells} grid.dx=h grid.nodes={nodes}"
            )),
        }
        let start = dice.pick(&["0", "-0.0", "-3", "41.5"]);
        set(&format!("parameters.s={start} grid.start=s"));
        if !lattice {
            let stencil = dice.pick(&["ismail-taha", "de-frutos", "pade-6", "pade-8"]);
            set(&format!("grid.stencil={stencil} grid.capture_shocks={}", dice.one_in(3)));
        }
        let is_open = dice.one_in(3);
        if is_open {
            let margin = dice.pick(&["", "", "", "4/k"]);
            set(&format!("grid.ends=open grid.margin={margin}"));
        }
        let terms = ["c0", "mu", "nu", "alpha"].map(|name| {
            let value = if lattice || dice.one_in(2) { 0.0 } else { dice.pick(&[0.01, 0.1, 0.5]) };
            set(&format!("equation.{name}={value}"));
            value
        });

        let method = dice.pick(&["midpoint", "tr-bdf2", "sdirk4", "esdirk6", "auto"]);
        set(&format!("time.end={end} time.method={method}"));
        if method != "auto" {
            set(&format!("time.dt={}", dice.pick(&[0.4, 0.125, 0.03, 1.0 / 128.0])));
        }
        if method == "auto" || dice.one_in(3) {
            set(&format!("time.tolerance={}", dice.pick(&[1e-3, 1e-5, 1e-7])));
            set(&format!("time.max_dt={}", dice.pick(&["", "", "0.05"])));
        }
        set(&format!("output.every={}", dice.pick(&["", "0.1", "0.37"])));
        // The logarithm has no value where u is erased.
        let erases = dice.one_in(4) && !family.contains("ln");
        if erases {
            let time = (dice.share() * end * 64.0).ceil() / 64.0;
            set(&format!("erase.time={time} erase.from=s+1/k erase.to=s+5/k"));
        }

        let (size, omega) = (dice.pick(&[0.1, 0.3]), dice.pick(&[0.0, 1.0, -3.0]));
        let (rise, when, width) =
            (dice.pick(&[0.0, 0.0, 0.2]), dice.share() * end, dice.pick(&[0.2, 0.003]));
        let is_manufactured = !dice.one_in(5);
        // An unusual space must survive being saved.
        let shape = if is_open { FRONT } else { SINE }.map(|formula| formula.replace('T', TANH));
        let centre = if is_open { "pi" } else { "0" };
        let wave = |order: usize, shift: f64| {
            let phase = format!("k*(x-s+{shift})\u{a0}-{centre}-({omega})*t");
            format!("({size}*({}))", shape[order].replace('z', &phase))
        };
        let u = |shift: f64| format!("(1.3+{}+{rise}*tanh((t-{when})/{width}))", wave(0, shift));
        if is_manufactured {
            let [c0, mu, nu, alpha] = terms;
            let [f1, g1, g2, g3] = slopes.map(|slope| format!("({})", slope.replace('u', &u(0.0))));
            let [d1, d2, d3, d4] = [1, 2, 3, 4].map(|order| wave(order, 0.0));
            let flux = match lattice {
                true => format!("cos({})-cos({})", u(-1.0), u(1.0)),
                false => format!("{f1}*{d1}+{g1}*{d3}+{g3}*{d1}^3+3*{g2}*{d1}*{d2}"),
            };
            let linear =
                format!("({c0}-({omega}))*{d1}+{alpha}*({omega})*{d3}+{mu}*{d4}-{nu}*{d2}");
            let step = format!("{rise}/{width}*sech((t-{when})/{width})^2");
            let feedback = dice.pick(&["0", "U-u", "U^3-u^3"]).replace('U', &u(0.0));
            set(&format!(
                "equation.source={flux}+{linear}+{step}+{feedback} exact.formula={}",
                u(0.0)
            ));
        } else {
            let wave = shape[0].replace('z', &format!("k*(x-s)-{centre}"));
            set(&format!("initial.formula=1.3+{size}*{wave}"));
        }
        let file = (dice.one_in(3) && !long).then(|| {
            let (count, start) = (dice.pick(&[cells, 200]), start.parse::<f64>().unwrap());
            let length = if lattice { cells as f64 } else { TAU };
            let level = 1.3 + if is_manufactured { rise * (-when / width).tanh() } else { 0.0 };
            let row = |j: usize| {
                let share = j as f64 / count as f64;
                let u = if is_open { (TAU * share - PI).tanh() } else { (TAU * share).sin() };
                format!("{},{}\n", start + length * share, level + size * u)
            };
            // A parameter that nothing uses would be refused.
            set("initial.file=u.csv initial.resample=true grid.start=s+0*k");
            (0..count).map(row).collect()
        });
        // Few draws would otherwise be accurate enough to be held to a small error.
        if !lattice && !long && dice.one_in(6) {
            set(
                "parameters.L= parameters.h= grid.length=2*pi grid.nodes=64 grid.stencil=de-frutos",
            );
            set("grid.capture_shocks=false time.method=auto time.dt= time.tolerance=1e-7");
        }
        let has_waves =
            ["kind=kcos", "kind=kmn m=2 n=2"].contains(&family) && !long && dice.one_in(2);
        if has_waves {
            // A compacton is about 4 pi wide, and its own exact solution if the equation has no other term.
            let nodes = dice.pick(&[64, 256]);
            set(&format!(
                "parameters.k= parameters.L= parameters.h= grid.length=20 grid.nodes={nodes}"
            ));
            set("equation.source= exact.formula= initial.formula= initial.file= initial.resample=");
            set("grid.start=s grid.margin= erase= equation.mu=0 equation.nu=0 equation.alpha=0");
            // The draws of the other keys must not depend on this one.
            set(if cells > 16 {
                "wave.velocity=-0.4 equation.c0=0 output.prominence=0.2"
            } else {
                "wave.speed=0.4"
            });
            set("wave.center=s+10");
        }
        let (is_manufactured, erases) = (is_manufactured || has_waves, erases && !has_waves);
        let (shares, ends_early) = ([dice.share(), dice.share()], dice.one_in(2));
        let mut case = Self {
            overrides: keys,
            file,
            general_term: None,
            is_typed: !lattice && dice.one_in(3),
            end,
            threads: dice.pick(&[1, 2, 3]),
            is_manufactured,
            erases,
            shares,
            ends_early,
            request: Some(dice.pick(&REQUESTS)).filter(|_| !long && dice.one_in(2)),
        };
        let is_stiffly_linear = family.ends_with("g=u") || family.ends_with("g=0");
        if is_stiffly_linear && !is_open && !erases {
            case.draw_a_scheme(dice);
        }
        if !(lattice || is_open || erases || long || family.contains("odd")) && dice.one_in(2) {
            let order = match terms {
                [_, mu, ..] if mu > 0.0 && !has_waves => 4,
                _ if !family.ends_with("g=0") => 3,
                [.., nu, alpha] => 1 + usize::from(nu + alpha > 0.0),
            };
            // With u near 1.3, short waves come in from the left for these.
            let is_from_left = order == 1 || family == "kind=kcos";
            let has_walls = is_manufactured && !has_waves && dice.one_in(2);
            let counts = has_walls.then(|| {
                [is_from_left, !is_from_left].map(|more| order / 2 + order % 2 * usize::from(more))
            });
            case.draw_splines(dice, counts, !has_waves);
        }
        case
    }

    /// Leaves the scheme to an accuracy, or takes the Fourier scheme.
    fn draw_a_scheme(&mut self, dice: &mut Dice) {
        let mut keys = "grid.stencil= grid.capture_shocks=".to_owned();
        if dice.one_in(3) {
            self.request = self.request.or(Some(REQUESTS[2]).filter(|_| self.end > 0.125));
        } else {
            let (method, dt) = (dice.pick(&["", "adams"]), dice.pick(&[0.125, 0.03, 1.0 / 512.0]));
            keys += &format!(" grid.scheme=fourier output.nodes={}", dice.pick(&["", "", "192"]));
            keys += &format!(" time.method={method} time.dt={dt} time.tolerance= time.max_dt=");
        }
        self.overrides.extend(keys.split(' ').map(String::from));
    }

    /// Takes the spline scheme, between walls with any `counts` of conditions, and perhaps with a general term.
    fn draw_splines(&mut self, dice: &mut Dice, counts: Option<[usize; 2]>, may_be_general: bool) {
        let exact = self.value("exact.formula").map(String::from);
        let mut keys = "grid.stencil= grid.capture_shocks= grid.scheme=spline".to_owned();
        keys += &format!(" grid.degree={} output.nodes=", dice.pick(&["", "", "5"]));
        keys += &format!(
            " time.method={}",
            if self.value("time.dt").is_some() { "esdirk6" } else { "auto" }
        );
        if let Some((counts, exact)) = counts.zip(exact.as_ref()) {
            for (side, count) in ["left", "right"].into_iter().zip(counts) {
                let conditions = [format!("u={exact}"), format!("u_x=({exact})_x")];
                keys += &format!(" grid.{side}=\"{}\"", conditions[..count].join(","));
            }
            keys += &format!(
                " grid.nodes={}",
                self.value("grid.nodes").unwrap().parse::<usize>().unwrap() + 1
            );
        }
        // It is zero for the exact solution.
        let term = format!("0.3*(u_x^2-(({})_x)^2)", exact.as_deref().unwrap_or("0"));
        self.general_term = Some(term).filter(|_| may_be_general && dice.one_in(2));
        self.overrides.extend(keys.split(' ').map(String::from));
    }

    /// The scenario with `more` overrides, which are separated by spaces.
    pub fn draft(&self, more: &str) -> Draft {
        let more: Vec<&str> = more.split_whitespace().collect();
        let name = BuildHasherDefault::<DefaultHasher>::default().hash_one(&self.file);
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("together-{name:x}"));
        if let Some(text) = &self.file {
            std::fs::create_dir_all(&folder).unwrap();
            std::fs::write(folder.join("u.csv"), text).unwrap();
        }
        let mut draft =
            Draft::parse("", "the case", &folder).unwrap().with(&self.overrides).unwrap();
        if self.is_typed || self.general_term.is_some() {
            let statement = draft.check().unwrap().statement().to_owned();
            let (pde, term) =
                (statement.split(", with ").next().unwrap(), self.general_term.as_ref());
            draft
                .set(&format!(
                    "equation.pde={pde}{}",
                    term.map_or(String::new(), |term| format!("+{term}"))
                ))
                .unwrap();
        }
        draft.with(&more).unwrap()
    }

    pub fn compute(&self) -> Compute {
        Compute::new(Compute::default().simd, self.threads)
    }

    pub fn value(&self, key: &str) -> Option<&str> {
        let mut values = self
            .overrides
            .iter()
            .filter_map(|assignment| assignment.strip_prefix(key)?.strip_prefix('='));
        values.next_back().filter(|value| !value.is_empty())
    }
}
