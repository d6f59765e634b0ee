//! Puts a file's values on the scenario's grid.

use std::ops::Range;

use kovaton_stencil::{Ends, Grid};

use crate::last_value::{may_include_the_end, reach, require_the_end, why_left_out};

/// The numbers of a data file.
#[derive(Debug)]
pub struct Profile {
    /// The places, if the file gives them.
    pub x: Option<Vec<f64>>,
    /// The values. Without `x` they are evenly spaced, and stop one cell short of the grid's end unless that is a wall.
    pub u: Vec<f64>,
}

/// A printed `x` may miss its node by this share of the spacing.
const PRINTED_X: f64 = 0.05;
/// The ends of data that are shorter than the ring count as at rest within this share of its range.
const AT_REST: f64 = 1e-3;
/// A slope beside the seam is measured over one cell, or over this share of the gap if that is more.
/// Over much less, noise would pass for a slope, and over much more, so would a front further in.
const SLOPE_SPAN: f64 = 0.25;

type Fitted = Result<(Vec<f64>, Option<String>), String>;

impl Profile {
    /// How many nodes on the interval of `grid` hold all of it. A last `x` at its end is no node, unless that is a wall. To
    /// `resample` it, its finest spacing is needed everywhere.
    pub fn nodes_to_hold(&self, grid: Grid, resample: bool) -> usize {
        const MOST_RESAMPLED: f64 = 4e6;
        let count = self.u.len();
        let gaps = || self.x.iter().flat_map(|x| x.windows(2)).map(|pair| pair[1] - pair[0]);
        let reaches_the_end = gaps().sum::<f64>() > grid.length() * (1.0 - 0.5 / count as f64);
        let densest =
            (grid.length() / gaps().fold(f64::INFINITY, f64::min)).round().min(MOST_RESAMPLED);
        let densest = if resample { grid.ends().nodes(densest as usize) } else { 0 };
        count.saturating_sub((reaches_the_end && !grid.has_walls()).into()).max(densest)
    }

    /// How much the steepest slope beside the ends of a profile with `x` would change `u` over the
    /// gap between them, on a ring of this `length`.
    pub fn rise_over_the_gap(&self, length: f64) -> Option<f64> {
        let x @ &[first, second, .., before, last] = self.x.as_deref()? else { return None };
        let gap = first + length - last;
        let linear = |at: f64| {
            let next = x.partition_point(|&x| x <= at).clamp(1, x.len() - 1);
            let share = ((at - x[next - 1]) / (x[next] - x[next - 1])).clamp(0.0, 1.0);
            self.u[next - 1] + share * (self.u[next] - self.u[next - 1])
        };
        let rise_from = |end: f64, cell: f64| {
            let step = cell.abs().max(SLOPE_SPAN * gap).copysign(cell);
            let [outer, middle, inner] = [0.0, 1.0, 2.0].map(|steps| linear(end + steps * step));
            (middle - outer).abs().max((inner - middle).abs()) * (gap / step.abs()).max(1.0)
        };
        Some(rise_from(first, second - first).max(rise_from(last, before - last)))
    }

    /// The places of the values. Without `x` they are spread evenly over `grid`.
    pub fn places(&self, grid: Grid) -> Vec<f64> {
        let place =
            |j| grid.start() + j as f64 * grid.length() / grid.ends().cells(self.u.len()) as f64;
        self.x.clone().unwrap_or_else(|| (0..self.u.len()).map(place).collect())
    }

    /// The values at the nodes, and a note if they are not simply the file's.
    pub fn fit(&self, grid: Grid, resample: bool) -> Fitted {
        self.fit_through(2, grid, resample)
    }

    /// The values at the nodes by a rival of the cubic, whose difference from it shows the cubic's error.
    pub fn rival(&self, grid: Grid) -> Fitted {
        self.fit_through(if self.u.len() > 6 { 3 } else { 1 }, grid, true)
    }

    /// Interpolation is through so many points on each `side`.
    fn fit_through(&self, side: usize, grid: Grid, resample: bool) -> Fitted {
        let (x, mut u) = (&self.x, self.u.clone());
        let (count, nodes) = (u.len(), grid.nodes());
        if count < Grid::MIN_NODES {
            return Err(format!(
                "there are only {count} points, and the scenario's grid has {nodes} nodes"
            ));
        }
        let stray = x.as_ref().and_then(|x| {
            x.iter().enumerate().find(|&(j, x)| (x - grid.x(j)).abs() > PRINTED_X * grid.dx())
        });
        if stray.is_none() && count == nodes {
            return Ok((u, None));
        }
        if x.is_some() && stray.is_none() && count == nodes + 1 && !grid.has_walls() {
            require_the_end(&u, grid)?;
            u.pop();
            return Ok((u, Some(format!("the last point {}", why_left_out(grid)))));
        }
        if !resample {
            let span = x
                .as_ref()
                .map_or(String::new(), |x| format!(" from x = {} to {}", x[0], x[count - 1]));
            let first = stray.map_or(String::new(), |(j, x)| {
                format!(" (point {} is at {x}, not {})", j + 1, grid.x(j))
            });
            let wanted =
                format!("{nodes} nodes from x = {} to {}", grid.start(), grid.x(nodes - 1));
            let keys = x
                .as_ref()
                .and_then(|x| fitting_keys(x, may_include_the_end(&u, grid), grid))
                .map_or("Change [grid]".into(), |keys| {
                    format!("The file fits {keys} in [grid]. Use those")
                });
            return Err(format!(
                "the file's grid is not the scenario's: it has {count} points{span}, and [grid] has {wanted}{first}. {keys}, or set resample = true in [initial] to interpolate"
            ));
        }
        let spread =
            if x.is_some() { "" } else { ", taken as evenly spaced over the grid's length," };
        let x = self.places(grid);
        if let Some(j) = (1..count).find(|&j| x[j] <= x[j - 1]) {
            let (point, at, before) = (j + 1, x[j], x[j - 1]);
            return Err(format!("x must increase, but point {point} is at {at} after {before}"));
        }
        let outside = x[0] < grid.start() - grid.dx() || x[count - 1] > grid.end() + grid.dx();
        let wrapped = match (outside, grid.is_ring()) {
            (false, _) => String::new(),
            (_, false) => format!("; those outside the {} are left out", interval(grid)),
            _ => format!(
                "; those outside the grid wrap round the ring, unless you set start = {} in [grid]",
                x[0]
            ),
        };
        let (u, padded) = if grid.is_ring() { on_a_ring } else { on_the_line }(x, u, side, grid)?;
        let rest = interval(grid);
        let padded =
            if padded { format!(", and the rest of the {rest} is at rest") } else { "".into() };
        let note = format!("{count} points{spread} are resampled to {nodes} nodes");
        Ok((u, Some(format!("{note} by cubic interpolation{padded}{wrapped}"))))
    }
}

/// What messages call the interval of a `grid`.
fn interval(grid: Grid) -> &'static str {
    match grid.ends() {
        Ends::Periodic => "ring",
        Ends::Open => "window",
        _ => "interval",
    }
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
    let (length, nodes) = match repeats {
        _ if grid.has_walls() => (closed, count),
        true => (closed, count - 1),
        false => (open, count),
    };
    even.then(|| format!("start = {}, length = {length}, nodes = {nodes}", short(x[0])))
}

/// The polynomial through the `near` points, at `target`.
fn polynomial(near: Range<usize>, point: impl Fn(usize) -> (f64, f64), target: f64) -> f64 {
    let weight = |k: usize| {
        near.clone()
            .filter(|&other| other != k)
            .map(|other| (target - point(other).0) / (point(k).0 - point(other).0))
            .product::<f64>()
    };
    near.clone().map(|k| weight(k) * point(k).1).sum()
}

/// The values at the nodes, and whether the data were shorter than the grid.
type Resampled = Result<(Vec<f64>, bool), String>;

/// Interpolation through so many points on each `side`, with the end values held beyond the data. Data that all but
/// reach a wall are extrapolated to it.
fn on_the_line(x: Vec<f64>, u: Vec<f64>, side: usize, grid: Grid) -> Resampled {
    let last = x.len() - 1;
    let range = reach(&u, u[0]);
    let (mut is_short, mut limits) = (false, [x[0], x[last]]);
    let ends = [(x[0] - grid.start(), 0, 1), (grid.end() - x[last], last, last - 1)];
    for ((gap, end, next), (limit, wall)) in
        ends.into_iter().zip(limits.iter_mut().zip([grid.start(), grid.end()]))
    {
        let falls_short = gap > 2.0 * (x[end] - x[next]).abs();
        if falls_short && (u[end] - u[next]).abs() > AT_REST * range {
            let why = "they can be continued only from an end that is at rest";
            return Err(format!(
                "the data stop at x = {}, inside the {}: {why}",
                x[end],
                interval(grid)
            ));
        } else if !falls_short && grid.has_walls() {
            *limit = wall;
        }
        is_short |= falls_short;
    }
    let value = |node: f64| {
        let next = x.partition_point(|&x| x <= node).clamp(side, x.len() - side);
        polynomial(next - side..next + side, |k| (x[k], u[k]), node.max(limits[0]).min(limits[1]))
    };
    Ok((grid.points().map(value).collect(), is_short))
}

/// Periodic interpolation through so many points on each `side`.
fn on_a_ring(mut x: Vec<f64>, mut u: Vec<f64>, side: usize, grid: Grid) -> Resampled {
    let widest = x.windows(2).map(|pair| pair[1] - pair[0]).fold(0.0, f64::max);
    let gap = x[0] + grid.length() - x[x.len() - 1];
    let (last, short) = (x.len() - 1, gap > 2.0 * widest);
    let range = reach(&u, u[0]);
    let at_rest = [1, last - 1, last].iter().all(|&j| (u[j] - u[0]).abs() <= AT_REST * range);
    if gap.abs() <= PRINTED_X * (x[1] - x[0]) {
        x.pop();
        u.pop();
    } else if gap < 0.0 || (short && !at_rest) {
        let hint =
            "; shorter data can be placed on the ring only if both ends are at rest, on one level";
        let (from, to, length, hint) =
            (x[0], x[last], grid.length(), if short { hint } else { "" });
        let why = format!("x runs from {from} to {to}, which is not one period of length {length}");
        return Err(why + hint);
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
        let next = if short { next.clamp(count + side, 2 * count - side) } else { next };
        polynomial(next - side..next + side, point, target)
    };
    Ok((grid.points().map(value).collect(), short))
}
