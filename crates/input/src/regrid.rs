//! Puts a file's values on the scenario's grid.

use kovaton_stencil::Grid;

/// The numbers of a data file.
pub(crate) struct Profile {
    pub(crate) x: Option<Vec<f64>>,
    pub(crate) u: Vec<f64>,
}

/// A printed `x` may miss its node by this share of the spacing.
const PRINTED_X: f64 = 0.05;
/// A repeated end point may differ from the first by this share of the largest `|u|`.
const PRINTED_U: f64 = 1e-6;

/// The ends of data that are shorter than the ring count as at rest within this share of its range.
const AT_REST: f64 = 1e-3;

/// The values at the nodes, and a note if they are not simply the file's.
pub(crate) fn fit(
    Profile { x, mut u }: Profile,
    grid: Grid,
    resample: bool,
) -> Result<(Vec<f64>, Option<String>), String> {
    let (count, nodes) = (u.len(), grid.nodes());
    if count < Grid::MIN_NODES {
        return Err(format!(
            "there are only {count} points, and the scenario's grid has {nodes} nodes"
        ));
    }
    let closes = (u[count - 1] - u[0]).abs()
        <= PRINTED_U * u.iter().fold(0.0, |largest, u| u.abs().max(largest));
    let stray = x.as_ref().and_then(|x| {
        x.iter().enumerate().find(|&(j, x)| (x - grid.x(j)).abs() > PRINTED_X * grid.dx())
    });
    if stray.is_none() && count == nodes {
        return Ok((u, None));
    }
    if stray.is_none() && count == nodes + 1 {
        if !closes {
            return Err(format!(
                "there is one point more than the {nodes} nodes, but the last value, {}, does not repeat the first, {}: the data must be periodic",
                u[nodes], u[0]
            ));
        }
        u.pop();
        return Ok((u, Some("the last point repeats the first, and is left out".into())));
    }
    if !resample {
        let span =
            x.as_ref().map_or(String::new(), |x| format!(" from x = {} to {}", x[0], x[count - 1]));
        let first = stray.map_or(String::new(), |(j, x)| {
            format!(" (point {} is at {x}, not {})", j + 1, grid.x(j))
        });
        let wanted = format!("{nodes} nodes from x = {} to {}", grid.start(), grid.x(nodes - 1));
        let keys = x
            .as_ref()
            .and_then(|x| fitting_keys(x, closes, grid))
            .map_or("Change [grid]".into(), |keys| {
                format!("The file fits {keys} in [grid]. Use those")
            });
        return Err(format!(
            "the file's grid is not the scenario's: it has {count} points{span}, and [grid] has {wanted}{first}. {keys}, or set resample = true in [initial] to interpolate"
        ));
    }
    let spread = if x.is_some() { "" } else { ", taken as evenly spaced over one period," };
    let x = x.unwrap_or_else(|| {
        (0..count).map(|j| grid.start() + j as f64 * grid.length() / count as f64).collect()
    });
    let outside = x[0] < grid.start() - grid.dx() || x[count - 1] > grid.end() + grid.dx();
    let wrapped = if outside {
        format!(
            "; those outside the grid wrap round the ring, unless you set start = {} in [grid]",
            x[0]
        )
    } else {
        String::new()
    };
    let (u, padded) = interpolate(x, u, grid)?;
    let padded = if padded { ", and the rest of the ring is at rest" } else { "" };
    Ok((
        u,
        Some(format!(
            "{count} points{spread} are resampled to {nodes} nodes by cubic interpolation{padded}{wrapped}"
        )),
    ))
}

/// The keys of the grid whose nodes are `x`, if those are evenly spaced.
fn fitting_keys(x: &[f64], closes: bool, grid: Grid) -> Option<String> {
    let (count, span) = (x.len(), x[x.len() - 1] - x[0]);
    let dx = span / (count - 1) as f64;
    let even = dx > 0.0
        && x.iter().enumerate().all(|(j, at)| (at - x[0] - j as f64 * dx).abs() <= PRINTED_X * dx);
    // The shortest decimal that is as good as the printed positions.
    let short = |value: f64| {
        let rounded = (0..16).filter_map(|digits| format!("{value:.digits$e}").parse::<f64>().ok());
        rounded.into_iter().find(|rounded| (rounded - value).abs() <= 1e-4 * dx).unwrap_or(value)
    };
    // Data that are at rest at both ends look closed either way, so the length has to decide.
    let (open, closed) = (short(span + dx), short(span));
    let matches = |length: f64| (length - grid.length()).abs() <= PRINTED_X * dx;
    let repeats = closes
        && !matches(open)
        && (matches(closed) || closed.to_string().len() <= open.to_string().len());
    let (length, nodes) = if repeats { (closed, count - 1) } else { (open, count) };
    even.then(|| format!("start = {}, length = {length}, nodes = {nodes}", short(x[0])))
}

/// Periodic interpolation through the four nearest points. Also tells whether the data were
/// shorter than the ring.
fn interpolate(mut x: Vec<f64>, mut u: Vec<f64>, grid: Grid) -> Result<(Vec<f64>, bool), String> {
    if let Some(j) = (1..x.len()).find(|&j| x[j] <= x[j - 1]) {
        return Err(format!(
            "x must increase, but point {} is at {} after {}",
            j + 1,
            x[j],
            x[j - 1]
        ));
    }
    let widest = x.windows(2).map(|pair| pair[1] - pair[0]).fold(0.0, f64::max);
    let gap = x[0] + grid.length() - x[x.len() - 1];
    let (last, short) = (x.len() - 1, gap > 2.0 * widest);
    let range = u.iter().fold(0.0_f64, |range, value| range.max((value - u[0]).abs()));
    let at_rest = [1, last - 1, last].iter().all(|&j| (u[j] - u[0]).abs() <= AT_REST * range);
    if gap.abs() <= PRINTED_X * (x[1] - x[0]) {
        x.pop();
        u.pop();
    } else if gap < 0.0 || (short && !at_rest) {
        return Err(format!(
            "x runs from {} to {}, which is not one period of length {}{}",
            x[0],
            x[x.len() - 1],
            grid.length(),
            if short {
                "; shorter data can be placed on the ring only if both ends are at rest, on one level"
            } else {
                ""
            }
        ));
    }
    let count = x.len();
    // Indices are shifted by one period, so that the points before the first need no sign.
    let point =
        |k: usize| (x[k % count] + ((k / count) as f64 - 1.0) * grid.length(), u[k % count]);
    let value = |node: f64| {
        let target = x[0] + (node - x[0]).rem_euclid(grid.length());
        let next = count + x.partition_point(|&x| x <= target);
        if short && next == 2 * count {
            return u[last] + (u[0] - u[last]) * (target - x[last]) / gap;
        }
        // No point is taken from across the gap.
        let next = if short { next.clamp(count + 2, 2 * count - 2) } else { next };
        let near = next - 2..next + 2;
        let weight = |k: usize| {
            near.clone()
                .filter(|&other| other != k)
                .map(|other| (target - point(other).0) / (point(k).0 - point(other).0))
                .product::<f64>()
        };
        near.clone().map(|k| weight(k) * point(k).1).sum()
    };
    Ok((grid.points().map(value).collect(), short))
}
