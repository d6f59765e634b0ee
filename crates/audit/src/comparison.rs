//! Pictures that set the published cells of a table beside ours. The harness draws them, since no
//! experiment may see a published value.

use anyhow::{Result, ensure};
use kovaton_plot::{Figure, Panel, Series};

use crate::claims::{Comparison, Section};
use crate::key::Key;

/// Round-off can be exactly zero, which is drawn at this height.
const FLOOR: f64 = 1e-16;
/// The index of black in the palette.
const BLACK: usize = 6;

/// A value at each `x`, or `None` for a breakdown.
type Curve = Vec<(f64, Option<f64>)>;

/// The picture of a table's section, from all that has been `measured`.
pub(crate) fn figure(section: &Section, measured: &[(&Key, Option<f64>)]) -> Result<Figure> {
    let ids: Vec<Key> = section.claims.iter().map(|claim| Key::read(&claim.id)).collect();
    let published: Vec<(&Key, Option<f64>)> =
        ids.iter().zip(section.claims.iter().map(|claim| claim.published.parse().ok())).collect();
    let mut labels: Vec<&str> = Vec::new();
    let mut panels = Vec::new();
    for comparison in &section.panels {
        let mut curves = Vec::new();
        for [label, pattern] in &comparison.curves {
            labels.extend((!labels.contains(&label.as_str())).then_some(label.as_str()));
            let color = labels.iter().position(|known| known == label).unwrap_or(0);
            curves.push((label.as_str(), color, curve(pattern, measured)?));
        }
        panels.push(panel(comparison, &curve(&comparison.published, &published)?, &curves));
    }
    Ok(Figure::grid(2, 215, panels))
}

fn curve(pattern: &str, values: &[(&Key, Option<f64>)]) -> Result<Curve> {
    let pattern = Key::read(pattern);
    let mut curve = Curve::new();
    for (key, value) in values {
        if let Some(x) = pattern.free_value(key) {
            curve.push((x.parse()?, value.map(|value| value.max(FLOOR))));
        }
    }
    ensure!(!curve.is_empty(), "there is nothing to draw for `{pattern}`");
    curve.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(curve)
}

fn panel(comparison: &Comparison, published: &Curve, curves: &[(&str, usize, Curve)]) -> Panel {
    let points = || curves.iter().flat_map(|curve| &curve.2).chain(published);
    let numbers = || points().filter_map(|point| point.1);
    let (low, high) = (numbers().fold(f64::MAX, f64::min), numbers().fold(FLOOR, f64::max));
    let [x, y] = &comparison.axes;
    let rings = published.iter().map(|&(x, value)| (x, value.unwrap_or(f64::INFINITY)));
    let mut panel = Panel::new(x, y)
        .title(&comparison.title)
        .log(true, true)
        .y_range(low / 4.0, 4.0 * high)
        .series(Series::rings(rings).color(BLACK).label("published"));
    for (label, color, curve) in curves {
        let line = curve.iter().filter_map(|&(x, value)| Some((x, value?)));
        let broken = curve.iter().filter(|point| point.1.is_none());
        panel = panel
            .series(Series::line(line).with_dots().color(*color).label(*label))
            .series(Series::crosses(broken.map(|point| (point.0, f64::INFINITY))).color(*color));
    }
    if points().any(|point| point.1.is_none()) {
        panel.off_scale("blow-up: no value")
    } else {
        panel
    }
}
