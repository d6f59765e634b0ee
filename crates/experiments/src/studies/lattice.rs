//! How well K(cos) stands for the oscillator lattice, with `x = sqrt(6) k` and `t = 2 sqrt(6) tau`.

use std::f64::consts::PI;

use anyhow::Result;
use kovaton_audit::{Analysis, Lab, Measurements, Trial, key};
use kovaton_plot::{Figure, Panel, Series};
use kovaton_scenario::Frame;

use crate::analysis::{Point, coarsened, extent, height, peak, plateau_dip};
use crate::paper::CAPTURE;
use crate::tolerances::{COUNT, FAINT, SENSITIVE, SMOOTH};

const SITES: usize = 120;
/// Nodes of the continuum for each site, which makes dx about 0.05.
const REFINEMENT: usize = 49;
/// By the end, the waves that travel left have all passed this site.
const WAKE: f64 = 60.0;

/// A wave's kind, its speed in K(cos) or its plateau in sites, and its centre in sites.
type Wave = (&'static str, f64, f64);

/// A name, the waves, and the end in the time of the lattice.
const CASES: [(&str, &[Wave], f64); 5] = [
    ("compacton", &[("compacton", 0.5, 90.0)], 50.0),
    ("kovaton", &[("kovaton", 10.0, 95.0)], 50.0),
    ("collision", &[("compacton", 0.5, 90.0), ("kovaton", 0.0, 98.0)], 50.0),
    ("inversion", &[("compacton", 0.5, 83.0), ("kovaton", 20.0, 101.0)], 50.0),
    ("head-on", &[("anticompacton", 0.5, 54.0), ("compacton", 0.5, 66.0)], 30.0),
];

/// The panels: a case, what is added to its title, and the sites shown.
const VIEWS: [(&str, &str, f64, f64); 6] = [
    ("compacton", "", 30.0, 50.0),
    ("collision", "", 22.0, 52.0),
    ("inversion", "", 15.0, 55.0),
    ("collision", ", residue", 75.0, 115.0),
    ("head-on", ", left part", 15.0, 55.0),
    ("head-on", ", middle", 52.0, 68.0),
];

struct Case {
    name: &'static str,
    lattice: Trial,
    continuum: Trial,
}

fn overrides(waves: &[Wave], speed_factor: f64, unit: &str) -> String {
    let wave = |(index, &(kind, size, center)): (usize, &Wave)| {
        let n = index + 1;
        let size = match kind {
            "kovaton" => format!("plateau={size}{unit}"),
            _ => format!("plateau= wave.{n}.speed={}", speed_factor * size),
        };
        format!("wave.{n}.kind={kind} wave.{n}.{size} wave.{n}.center={center}{unit} ")
    };
    waves.iter().enumerate().map(wave).collect()
}

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let mut cases = Vec::new();
    for (name, waves, end) in CASES {
        let lattice = format!(
            "grid.nodes={SITES} time.end={end} output.every=10 {}",
            overrides(waves, 2.0, "")
        );
        let continuum = format!(
            "grid.length={SITES}*sqrt(6) grid.nodes={} time.end={end}*2*sqrt(6) output.every=20*sqrt(6) {} {}",
            SITES * REFINEMENT,
            overrides(waves, 1.0, "*sqrt(6)"),
            if name == "head-on" {
                format!("{CAPTURE} equation.mu=0 time.dt=0.025")
            } else {
                String::new()
            }
        );
        cases.push(Case {
            name,
            lattice: lab.run_named(&format!("lattice-{name}"), "lattice", &lattice)?,
            continuum: lab.run_named(&format!("continuum-{name}"), "kovaton", &continuum)?,
        });
    }
    Ok(Box::new(move |out| {
        cases.iter().for_each(|case| case.measure(out));
        let panels = VIEWS.iter().flat_map(|&(name, part, from, to)| {
            cases
                .iter()
                .filter(move |case| case.name == name)
                .map(move |case| case.panel(part, from, to))
        });
        out.draw(Figure::grid(3, 180, panels), 1e-3, &[]);
        Ok(())
    }))
}

impl Case {
    /// Each model's name, its run, and the length of a site in it.
    fn models(&self) -> [(&str, &Trial, f64); 2] {
        [("lattice", &self.lattice, 1.0), ("K(cos)", &self.continuum, 6_f64.sqrt())]
    }

    fn measure(&self, out: &mut Measurements) {
        out.using([&self.lattice, &self.continuum]);
        for (model, run, site) in self.models() {
            let at = |quantity: &str| key(quantity).at("case", self.name).at("model", model);
            if self.name == "head-on" {
                for (time, frame) in [10, 20, 30].into_iter().zip(&run.frames()[1..]) {
                    out.measure(
                        key(format!("largest |u| at τ = {time}")).at("model", model),
                        peak(frame),
                        FAINT,
                    );
                }
                let leaving = height(&run.window(&run.last().u, 0.0, 45.0 * site));
                out.measure(key("height of what leaves").at("model", model), leaving, FAINT);
                continue;
            }
            let wake: Vec<Point> = in_sites(run, run.last(), site)
                .into_iter()
                .filter(|point| point.0 > WAKE)
                .collect();
            let (from, to) = extent(&wake, 0.1 * height(&wake));
            out.measure(at("height of the residue"), height(&wake), SENSITIVE);
            if model == "lattice" {
                out.measure(at("sites over a tenth of that"), to - from + 1.0, COUNT);
            }
            if self.name == "inversion" {
                out.measure(
                    at("depth of the dip over π/2"),
                    plateau_dip(run.last()) / (0.5 * PI),
                    FAINT,
                );
                continue;
            }
            let [earlier, last] =
                [2, 1].map(|back| &run.frames()[run.frames().len().saturating_sub(back)]);
            for (index, (before, now)) in
                run.pulses(earlier, 0.5).into_iter().zip(run.pulses(last, 0.5)).enumerate()
            {
                let of = |quantity: &str| at(quantity).at("wave from the left", index + 1);
                out.measure(
                    of("sites per unit time"),
                    (now.position - before.position) / site / 10.0,
                    SMOOTH,
                );
                out.measure(of("amplitude"), now.amplitude, SMOOTH).measure(
                    of("site at the end"),
                    now.position / site,
                    SMOOTH,
                );
            }
        }
        let difference = self.lattice.last().distance(&coarsened(self.continuum.last(), SITES));
        out.measure(key("largest difference at the end").at("case", self.name), difference, FAINT);
    }

    /// Both models at the end, between two sites.
    fn panel(&self, part: &str, from: f64, to: f64) -> Panel {
        let [discrete, smooth] = self.models().map(|(_, run, site)| {
            let points = in_sites(run, run.last(), site).into_iter();
            points.filter(move |point| (from..=to).contains(&point.0))
        });
        Panel::new("site k", "u")
            .title(format!("{}{part}", self.name))
            .x_range(from, to)
            .series(Series::dots(discrete).label("lattice").color(1))
            .series(Series::line(smooth).label("K(cos)").color(0))
    }
}

fn in_sites(run: &Trial, frame: &Frame, site: f64) -> Vec<Point> {
    run.grid().points().map(|x| x / site).zip(frame.u.iter().copied()).collect()
}
