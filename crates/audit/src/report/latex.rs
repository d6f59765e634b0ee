//! The four tables as LaTeX, for `\input`. They need no package.

use crate::digest::Part;
use crate::measurements::Measurement;
use crate::number::number;
use crate::outcome::Outcome;

pub(super) fn table(outcome: &Outcome, part: &Part) -> String {
    let cells = || part.rows.iter().filter(|judged| !judged.claim.cell.is_empty());
    let has_variant = cells().any(|judged| judged.variant.is_some());
    let names = outcome
        .section
        .columns
        .iter()
        .map(String::as_str)
        .chain(["published", "measured"])
        .chain(has_variant.then_some("variant"))
        .chain(["verdict"]);
    let header: Vec<String> = names.map(cell).collect();
    let value =
        |measurement: &Measurement| cell(&measurement.value.map_or("breakdown".into(), number));
    let rows: String = cells()
        .map(|judged| {
            let mut row: Vec<String> = judged
                .claim
                .cell
                .iter()
                .chain([&judged.claim.published])
                .map(|text| cell(text))
                .collect();
            let values =
                outcome.measured(judged.claim).map(|found| found.map_or(String::new(), value));
            row.extend(values.into_iter().take(1 + usize::from(has_variant)));
            row.push(judged.class().name().into());
            row.join(" & ") + " \\\\\n"
        })
        .collect();
    format!(
        "\\begin{{tabular}}{{{}}}\n\\hline\n{} \\\\\n\\hline\n{rows}\\hline\n\\end{{tabular}}\n",
        "l".repeat(header.len()),
        header.join(" & ")
    )
}

fn cell(text: &str) -> String {
    match (text, text.parse::<f64>().ok().and(text.split_once('e'))) {
        (_, Some((mantissa, exponent))) => format!("${mantissa}\\times 10^{{{exponent}}}$"),
        ("speed", _) => "$c$".into(),
        ("plateau", _) => "$m$".into(),
        ("dx", _) => "$\\Delta x$".into(),
        ("dt", _) => "$\\Delta t$".into(),
        ("dx_over_dt", _) => "$\\Delta x/\\Delta t$".into(),
        ("2/pi", _) => "$2/\\pi$".into(),
        ("I2", _) => "$I_2$".into(),
        _ => text.into(),
    }
}
