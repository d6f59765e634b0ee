//! The plot of a sweep.

use kovaton_equation::Formula;
use kovaton_plot::{Figure, Map, Panel, Series};

use super::axis::Axis;
use super::plan::Plan;
use crate::report::short;

/// Magnitudes that span more than this ratio get a logarithmic scale.
const WIDE: f64 = 50.0;
const BROKEN: &str = "broke down";

/// A line over one axis, or a heat map over the first two. `values` and their `errors` have one entry for each case.
/// Cases that are `broken` are marked as that. There is no figure if it would be empty.
pub(super) fn figure(
    plan: &Plan,
    name: &str,
    [values, errors]: [&[f64]; 2],
    broken: &[usize],
) -> Option<Figure> {
    // The sign of a drift or an error matters less than its size.
    let is_size = name == "error" || name.ends_with("drift");
    let sizes: Vec<f64> =
        values.iter().map(|value| value.abs()).filter(|&size| size > 0.0).collect();
    let one_sign = values.iter().all(|value| value.is_nan() || *value > 0.0)
        || values.iter().all(|value| value.is_nan() || *value < 0.0);
    let log = is_wide(&sizes) && (is_size || one_sign);
    let name =
        if log && values.iter().any(|&value| value < 0.0) { &format!("|{name}|") } else { name };
    let zeros = values.iter().filter(|&&value| log && value == 0.0).count();
    let values: Vec<f64> =
        values.iter().map(|&value| if log { value.abs() } else { value }).collect();
    let varied: Vec<usize> =
        (0..plan.axes.len()).filter(|&axis| plan.axes[axis].rows.len() > 1).collect();
    // Further axes are held at their first value.
    let mut held: Vec<String> = varied
        .iter()
        .skip(2)
        .map(|&axis| format!("{} = {}", title(&plan.axes[axis]), names(&plan.axes[axis])[0]))
        .collect();
    held.extend((zeros > 0).then(|| format!("{zeros} exact zeros are not shown")));
    let cases = (0..values.len())
        .map(|case| (plan.position(case), values[case]))
        .filter(|(position, _)| varied.iter().skip(2).all(|&axis| position[axis] == 0));

    let broken: Vec<Vec<usize>> = broken.iter().map(|&case| plan.position(case)).collect();
    let broken = Vec::from_iter(
        broken.iter().filter(|position| varied.iter().skip(2).all(|&axis| position[axis] == 0)),
    );
    if broken.is_empty() {
        cases.clone().find(|case| case.1.is_finite())?;
    }

    if let [across, up, ..] = varied[..] {
        let (x, y) = (&plan.axes[across], &plan.axes[up]);
        let mut rows = vec![vec![f64::NAN; x.rows.len()]; y.rows.len()];
        cases.for_each(|(position, value)| rows[position[up]][position[across]] = value);
        let range = |axis: &Axis| (-0.5, axis.rows.len() as f64 - 0.5);
        let map = Map::new(name, range(x), range(y), rows).log(log);
        let panel = Panel::new(title(x), title(y))
            .title(held.join(", "))
            .categories(names(x), names(y))
            .map(map);
        let mark = |panel: Panel, position: &&Vec<usize>| {
            panel.note(BROKEN, position[across] as f64, position[up] as f64)
        };
        return Some(Figure::single(broken.iter().fold(panel, mark)));
    }
    let across = varied.first().copied().unwrap_or(0);
    let axis = &plan.axes[across];
    let panel = Panel::new(title(axis), name).title(held.join(", "));
    let numbers = axis.rows.iter().map(|row| number(row)).collect::<Option<Vec<f64>>>();
    let x = |row: usize| numbers.as_ref().map_or(row as f64, |numbers| numbers[row]);
    let mut rows = Vec::from_iter(0..values.len());
    rows.sort_by(|&a, &b| x(a).total_cmp(&x(b)));
    let points = rows.iter().map(|&row| (x(row), values[row]));
    let errors = rows
        .iter()
        .map(|&row| errors[row])
        .filter(|_| errors.iter().any(|error| error.is_finite()));
    let panel = match &numbers {
        Some(numbers) => panel
            .log(is_wide(numbers), log)
            .series(Series::line(points).with_dots().with_errors(errors)),
        None => panel
            .categories(names(axis), Vec::new())
            .log(false, log)
            .series(Series::dots(points).with_errors(errors)),
    };
    let marks = Series::crosses(broken.iter().map(|position| (x(position[across]), f64::INFINITY)));
    Some(Figure::single(if broken.is_empty() {
        panel
    } else {
        panel.series(marks).off_scale(BROKEN)
    }))
}

fn number(row: &[String]) -> Option<f64> {
    if let [value] = row { Formula::constant(value).ok() } else { None }
}

fn title(axis: &Axis) -> &str {
    if let [key] = &axis.keys[..] { key } else { "row of the cases file" }
}

fn names(axis: &Axis) -> Vec<String> {
    let rounded = |value: f64| short(format!("{value:.2e}").parse().unwrap_or(value));
    let name = |(index, row): (usize, &Vec<String>)| match &row[..] {
        [value] if value.len() <= 8 => value.clone(),
        [value] => number(row).map_or_else(|| value.clone(), rounded),
        _ => (index + 1).to_string(),
    };
    axis.rows.iter().enumerate().map(name).collect()
}

fn is_wide(values: &[f64]) -> bool {
    let (low, high) = values
        .iter()
        .fold((f64::INFINITY, 0.0_f64), |(low, high), &value| (low.min(value), high.max(value)));
    low > 0.0 && high > WIDE * low
}
