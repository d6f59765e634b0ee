//! The waves of a result in words, with no more digits than their errors allow.

use kovaton_scenario::{Summary, TrackedWave, WaveKind};

use crate::report::short;

/// The waves that are listed; `waves.csv` has more.
pub(crate) const LISTED_WAVES: usize = 12;
const HEADER: [&str; 8] = [
    "number",
    "kind",
    "position",
    "amplitude",
    "level",
    "speed",
    "phase shift",
    "amplitude change",
];

/// A `value` with its `error`, as [`rounded_to_error`] gives them.
#[doc(hidden)]
pub fn with_error(value: f64, error: f64) -> String {
    rounded_to_error(value, error).join(" ± ")
}

/// A `value`, and its `error` rounded up to one digit. The value ends at that digit.
#[doc(hidden)]
pub fn rounded_to_error(value: f64, error: f64) -> [String; 2] {
    let error = error.max(1e-15 * value.abs());
    if !(error.is_normal() && value.is_finite()) {
        return [short(value), error.to_string()];
    }
    let power_of = |number: f64| libm::log10(number.abs() * (1.0 + 1e-12)).floor() as i32;
    let unit = libm::exp10(power_of(error).into());
    let error = (error / unit * (1.0 - 1e-12)).ceil() * unit;
    let (last, unit) = (power_of(error), libm::exp10(power_of(error).into()));
    let text = match (value / unit).round() * unit {
        0.0 => "0".into(),
        rounded if (1e-4..1e7).contains(&rounded.abs()) => {
            format!("{rounded:.*}", (-last).max(0) as usize)
        }
        rounded => format!("{rounded:.*e}", (power_of(rounded) - last).max(0) as usize),
    };
    [text, short(error)]
}

/// The lines of a closing summary for its waves: a sentence for one, and a table for more.
pub(crate) fn lines(summary: &Summary) -> Vec<(&'static str, String)> {
    let size = |wave: &TrackedWave| wave.height.unwrap_or(wave.amplitude).abs();
    let mut listed: Vec<&TrackedWave> = summary.waves.iter().collect();
    listed.sort_by(|a, b| size(b).total_cmp(&size(a)));
    listed.truncate(LISTED_WAVES);
    listed.sort_by(|a, b| a.position.total_cmp(&b.position));
    // Results of earlier releases have a measured error, and none for their waves.
    let is_measured = listed.iter().any(|wave| wave.position_error.is_some());
    let rows = Vec::from_iter(listed.iter().map(|wave| cells(wave, is_measured)));
    let mut lines =
        if let [row] = &rows[..] { vec![("wave", sentence(row))] } else { table(&rows) };
    let more = summary.waves.len() + summary.waves_left_out - listed.len();
    lines.extend((more > 0).then(|| ("wave", format!("and {more} smaller ones"))));
    lines
}

/// The cells of a `wave` under the [`HEADER`]. If the run `is_measured`, a number without an error is marked.
fn cells(wave: &TrackedWave, is_measured: bool) -> [String; HEADER.len()] {
    let cell =
        |value: Option<f64>, error: Option<f64>, plain: fn(f64) -> String| match (value, error) {
            (None, _) => String::new(),
            (Some(value), Some(error)) => with_error(value, error),
            (Some(value), None) if is_measured => {
                format!("{} ± ?", short(format!("{value:.1e}").parse().unwrap_or(value)))
            }
            (Some(value), None) => plain(value),
        };
    let kind = match wave.kind {
        Some(WaveKind::Trough) => "trough",
        Some(WaveKind::Kink) => "kink",
        Some(WaveKind::Antikink) => "antikink",
        _ => "crest",
    };
    let height = wave.height.filter(|height| (wave.amplitude - height).abs() > 1e-3 * height.abs());
    let level = height.map(|height| wave.amplitude - height);
    [
        wave.wave.map_or(String::new(), |number| number.to_string()),
        kind.into(),
        cell(Some(wave.position), wave.position_error, |position| format!("{position:.3}")),
        cell(Some(wave.amplitude), wave.amplitude_error, short),
        level.map_or(String::new(), |level| match wave.amplitude_error {
            Some(error) if error > 1e-4 => with_error(level, error),
            _ => format!("{level:.4}"),
        }),
        cell(wave.speed, wave.speed_error, |speed| format!("{speed:.4}")),
        cell(wave.phase_shift, wave.phase_shift_error, |shift| format!("{shift:+.3}")),
        cell(wave.amplitude_change, wave.amplitude_change_error, |change| format!("{change:+.1e}")),
    ]
}

fn sentence(
    [number, kind, position, amplitude, level, speed, shift, _]: &[String; HEADER.len()],
) -> String {
    let part = |words: &str, cell: &str| {
        if cell.is_empty() { String::new() } else { format!("{words} {cell}") }
    };
    let rest = [part(" on the level", level), part(", speed", speed), part(", phase shift", shift)]
        .concat();
    let number = if shift.is_empty() { String::new() } else { format!(" (wave {number})") };
    format!("{kind} at x = {position}, amplitude {amplitude}{rest}{number}")
}

/// The `rows` in aligned columns, without those that are empty.
fn table(rows: &[[String; HEADER.len()]]) -> Vec<(&'static str, String)> {
    let widths = std::array::from_fn::<_, { HEADER.len() }, _>(|column| {
        let widest = rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
        if widest == 0 { 0 } else { widest.max(HEADER[column].len()) }
    });
    let line = |cells: [&str; HEADER.len()]| {
        let shown = cells.into_iter().zip(widths).filter(|cell| cell.1 > 0);
        String::from_iter(shown.map(|(cell, width)| format!("{cell:width$}  ")))
            .trim_end()
            .to_owned()
    };
    let header = rows.first().map(|_| ("waves", line(HEADER)));
    header
        .into_iter()
        .chain(rows.iter().map(|row| ("wave", line(row.each_ref().map(String::as_str)))))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::with_error;

    #[test]
    fn a_value_ends_at_the_digit_of_its_error() {
        for (value, error, text) in [
            (4.0031, 7e-6, "4.003100 ± 7e-6"),
            (1.098_612_3, 0.0021, "1.099 ± 0.003"),
            (-2.197_224, 9.5e-5, "-2.1972 ± 1e-4"),
            (-3e-9, 4e-8, "0 ± 4e-8"),
            (1234.5, 26.0, "1230 ± 30"),
            (1.234_56e-7, 2e-10, "1.235e-7 ± 2e-10"),
        ] {
            assert_eq!(with_error(value, error), text);
        }
    }
}
