//! A line of the benchmark's table.

pub(super) enum Target {
    AtLeast(f64),
    AtMost(f64),
    None,
}

pub(super) fn row(name: &str, measured: String, ratio: f64, meaning: &str, target: Target) {
    let verdict = |met: bool| if met { "met" } else { "MISSED" };
    let target = match target {
        Target::AtLeast(least) => format!("  [at least {least}: {}]", verdict(ratio >= least)),
        Target::AtMost(most) => format!("  [at most {most}: {}]", verdict(ratio <= most)),
        Target::None => String::new(),
    };
    println!("{name:<34}{measured:>11}{ratio:>9.2} x {meaning}{target}");
}
