//! Changes that kovaton itself makes to a scenario, or advises.

use kovaton_ends::Layer;
use kovaton_input::Error;
use kovaton_integrator::Method;

use super::draft::Draft;
use super::keys::PARAMETERS;
use super::parameters;
use super::scheme::Scheme;
use super::value::Value::{self, Flag, Number, Text};
use crate::warning::{Overrides, Warning};

/// One change, which leaves all else about the problem as it is.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub enum Edit<'a> {
    /// So many nodes on the same ring.
    Nodes(f64),
    /// So many nodes, with any data file interpolated.
    ResampledNodes(f64),
    Length(f64),
    Start(f64),
    OpenEnds,
    Margin(f64),
    MaxMargin(f64),
    Absorption(f64),
    /// All three keys of a layer.
    Layer(Layer),
    Capture(bool),
    Scheme(Scheme),
    Degree(usize),
    FrameNodes(usize),
    /// Steps of this method and size, without error control.
    Fixed(Method, f64),
    /// Error control, from its usual first step.
    Auto,
    Step(f64),
    MaxStep(f64),
    Tolerance(f64),
    Viscosity(f64),
    OddPowers,
    /// The centre of the wave of this number, from 1.
    Center(usize, f64),
    /// Keeps the first frame and the last alone.
    EndsOnly,
    /// A file with one value for each node, or none.
    DataFile(Option<&'a str>),
    Accuracy(f64),
    Verify,
    /// Neither `accuracy` nor `verify`.
    OneRun,
}

type Setting = (String, Option<Value>);

impl Draft {
    #[doc(hidden)]
    pub fn edit(&mut self, edit: Edit) -> Result<(), Error> {
        self.edit_all(&[edit])
    }

    /// Makes all the `edits`.
    pub(crate) fn edit_all(&mut self, edits: &[Edit]) -> Result<(), Error> {
        self.settings(edits).into_iter().try_for_each(|(path, value)| self.put(&path, value, &path))
    }

    /// The overrides by which a user would make the `edits`.
    pub(crate) fn overrides(&self, edits: &[Edit]) -> Overrides {
        let spelt =
            |(path, value): Setting| (path, value.map_or("".into(), |value| format!("{value:#}")));
        Overrides(edits.iter().flat_map(|&edit| self.settings(&[edit])).map(spelt).collect())
    }

    /// A warning that advises the `edits`, where its `template` has the mark for them.
    pub(crate) fn advise(&self, kind: &str, template: String, edits: &[Edit]) -> Warning {
        Warning::advising(kind, template, self.overrides(edits))
    }

    /// The keys of the `edits`, and then the removal of any parameter that they leave unused.
    fn settings(&self, edits: &[Edit]) -> Vec<Setting> {
        let mut settings = Vec::from_iter(edits.iter().flat_map(|&edit| self.keys_of(edit)));
        if self.parameters().next().is_none() {
            return settings;
        }
        let mut edited = self.clone();
        // The keys are known ones, so none is refused.
        settings.iter().for_each(|(path, value)| drop(edited.put(path, value.clone(), path)));
        let used = parameters::used_parameters(&edited);
        // An unused parameter may be defined by another, so they all go together.
        if used != parameters::used_parameters(self) {
            let unused = self.parameters().filter(|(name, _)| !used.contains(*name));
            settings.extend(unused.map(|(name, _)| (format!("parameters.{name}"), None)));
        }
        settings
    }

    fn keys_of(&self, edit: Edit) -> Vec<Setting> {
        let set = |path: &str, value| vec![(path.to_owned(), Some(value))];
        let remove = |path: &str| vec![(path.to_owned(), None)];
        // With a point before it, a key cannot be taken for a parameter of its name.
        let bare = |key| format!("{}{key}", if self.has(PARAMETERS, key) { "." } else { "" });
        match edit {
            Edit::Nodes(nodes) => {
                // Without a length, more nodes would lengthen the ring.
                let length = self.implied_length().map(|length| set("grid.length", Number(length)));
                [length.unwrap_or_default(), set("grid.nodes", Number(nodes))].concat()
            }
            Edit::ResampledNodes(nodes) => {
                let has_file = self.has("initial", "file") && self.data.is_none();
                let resample = if has_file { set("initial.resample", Flag(true)) } else { vec![] };
                [self.keys_of(Edit::Nodes(nodes)), resample].concat()
            }
            Edit::Length(length) => set("grid.length", Number(length)),
            Edit::Start(start) => set("grid.start", Number(start)),
            Edit::OpenEnds => set("grid.ends", Text("open".into())),
            Edit::Margin(length) => set("grid.margin", Number(length)),
            Edit::MaxMargin(length) => set("grid.max_margin", Number(length)),
            Edit::Absorption(rate) => set("grid.absorption", Number(rate)),
            Edit::Layer(Layer { length, reach, absorption }) => {
                let all =
                    [Edit::Margin(length), Edit::MaxMargin(reach), Edit::Absorption(absorption)];
                all.map(|edit| self.keys_of(edit)).concat()
            }
            Edit::Capture(true) => set("grid.capture_shocks", Flag(true)),
            Edit::Capture(false) => remove("grid.capture_shocks"),
            Edit::Scheme(scheme) => set("grid.scheme", Text(scheme.name().into())),
            Edit::Degree(degree) => set("grid.degree", Number(degree as f64)),
            Edit::FrameNodes(nodes) => set("output.nodes", Number(nodes as f64)),
            Edit::Fixed(method, dt) => {
                let keys =
                    [set("time.method", Text(method.name().into())), set("time.dt", Number(dt))];
                [keys, ["time.tolerance", "time.max_dt"].map(remove)].concat().concat()
            }
            Edit::Auto => [set("time.method", Text("auto".into())), remove("time.dt")].concat(),
            Edit::MaxStep(dt) => set("time.max_dt", Number(dt)),
            Edit::Verify => set(&bare("verify"), Flag(true)),
            Edit::OneRun => [".accuracy", ".max_work", ".verify"].map(remove).concat(),
            Edit::Step(dt) => set("time.dt", Number(dt)),
            Edit::Tolerance(tolerance) => set("time.tolerance", Number(tolerance)),
            Edit::Viscosity(mu) => set("equation.mu", Number(mu)),
            Edit::OddPowers => set("equation.odd", Flag(true)),
            Edit::Center(wave, center) => set(&format!("wave.{wave}.center"), Number(center)),
            Edit::EndsOnly => [remove("output.every"), remove("output.times")].concat(),
            Edit::DataFile(name) => {
                let file = name.map(|name| Text(name.into()));
                vec![("initial.file".into(), file), ("initial.resample".into(), None)]
            }
            Edit::Accuracy(accuracy) => set(&bare("accuracy"), Number(accuracy)),
        }
    }

    /// The length of a grid that is given by its nodes and their spacing.
    fn implied_length(&self) -> Option<f64> {
        let parameters = parameters::evaluate(self).ok().filter(|_| !self.has("grid", "length"))?;
        let number = |key| parameters::number(self, self.get("grid", 0, key)?, &parameters).ok();
        // A lattice has no dx.
        Some(number("dx").unwrap_or(1.0) * (number("nodes")? - f64::from(self.has_walls())))
    }
}
