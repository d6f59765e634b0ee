//! A temporary folder in which to run the command.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_kovaton-tests");

pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    /// With the built-in scenario `preset` as `s.toml`.
    pub fn new(preset: &str) -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        sandbox.run(0, &format!("init {preset} --out s.toml"));
        sandbox
    }

    /// With this text as `s.toml`.
    pub fn with(scenario: &str) -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        sandbox.write("s.toml", scenario);
        sandbox
    }

    /// Runs `s.toml` into `r` with `--strict`. Of the `words`, those with a `=` are overrides.
    pub fn strictly(&self, status: i32, words: &str) -> String {
        let option =
            |word: &str| format!(" {}{word}", if word.contains('=') { "--set " } else { "" });
        let options: String = words.split_whitespace().map(option).collect();
        self.run(status, &format!("run s.toml --out r --force --no-plots --strict{options}"))
    }

    /// Solves an equation from its initial data into `r`, with these further `options`.
    pub fn solve(&self, status: i32, [equation, initial]: [&str; 2], options: &str) -> String {
        let mut command = self.command(&format!("solve --out r --force --no-plots {options}"));
        finish(status, command.args([equation, "--initial", initial]))
    }

    /// The value of the last frame of `r` at the node nearest to `place`.
    pub fn value_at(&self, place: f64) -> f64 {
        let [x, u] = ["x", "u"].map(|name| self.numbers("r/final.csv", name));
        let distance = |j: &usize| (x[*j] - place).abs();
        u[(0..x.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap()]
    }

    /// The kinds of the warnings of a result.
    pub fn kinds(&self, folder: &str) -> Vec<String> {
        let warnings = self.summary(folder)["warnings"].as_array().unwrap().clone();
        warnings.iter().map(|warning| warning["kind"].as_str().unwrap().into()).collect()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
    }

    /// Runs to the end, insists on the exit status, and returns stdout followed by stderr.
    pub fn run(&self, status: i32, arguments: &str) -> String {
        finish(status, &mut self.command(arguments))
    }

    pub fn spawn(&self, arguments: &str) -> Child {
        self.command(arguments).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn summary(&self, folder: &str) -> Value {
        serde_json::from_str(&self.text(&format!("{folder}/summary.json"))).unwrap()
    }

    /// A column of a CSV file that has no quoted cells.
    pub fn column(&self, file: &str, name: &str) -> Vec<String> {
        let text = self.text(file);
        let index =
            text.lines().next().unwrap().split(',').position(|known| known == name).unwrap();
        text.lines().skip(1).map(|line| line.split(',').nth(index).unwrap().to_owned()).collect()
    }

    pub fn numbers(&self, file: &str, name: &str) -> Vec<f64> {
        self.column(file, name).iter().map(|cell| cell.parse().unwrap()).collect()
    }

    /// An array of `solution.npz`, flattened.
    pub fn array(&self, folder: &str, name: &str) -> Vec<f64> {
        let mut archive =
            zip::ZipArchive::new(File::open(self.path(folder).join("solution.npz")).unwrap())
                .unwrap();
        npyz::NpyFile::new(archive.by_name(&format!("{name}.npy")).unwrap())
            .unwrap()
            .into_vec()
            .unwrap()
    }

    /// The errors of the waves count only if both runs are measured.
    pub fn assert_same_results(&self, a: &str, b: &str) {
        let is_measured = |folder| !self.summary(folder)["runs"].is_null();
        let columns = if is_measured(a) && is_measured(b) { usize::MAX } else { 8 };
        let [of_a, of_b] = [a, b].map(|folder| self.text(&format!("{folder}/waves.csv")));
        let cells =
            |text| Vec::from_iter(str::lines(text).flat_map(|line| line.split(',').take(columns)));
        assert!(cells(&of_a) == cells(&of_b), "waves.csv differs between {a} and {b}");
        for file in ["solution.npz", "final.csv", "invariants.csv", "checkpoint.bin"] {
            assert!(
                self.bytes(&format!("{a}/{file}")) == self.bytes(&format!("{b}/{file}")),
                "{file} differs between {a} and {b}"
            );
        }
    }

    pub fn copy_in(&self, from: &Path, name: &str) {
        fs::create_dir_all(self.path(name)).unwrap();
        for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
            let to = format!("{name}/{}", entry.file_name().display());
            if entry.path().is_dir() {
                self.copy_in(&entry.path(), &to)
            } else {
                self.write(&to, fs::read(entry.path()).unwrap())
            }
        }
    }

    /// The cases of a sweep that have the file `name`.
    pub fn cases_with(&self, sweep: &str, name: &str) -> usize {
        fs::read_dir(self.path(sweep).join("cases"))
            .into_iter()
            .flatten()
            .flatten()
            .filter(|case| case.path().join(name).exists())
            .count()
    }
}

pub fn finish(status: i32, command: &mut Command) -> String {
    let output = command.output().unwrap();
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert_eq!(output.status.code(), Some(status), "{command:?}\n{text}");
    text
}

/// Waits for something that another process will bring about. The limit only ends a hung test.
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let started = Instant::now();
    while !condition() {
        assert!(started.elapsed() < Duration::from_secs(300), "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(2));
    }
}

#[track_caller]
pub fn assert_has(text: &str, words: &[&str]) {
    assert!(words.iter().all(|words| text.contains(words)), "expected {words:?} in:\n{text}");
}
