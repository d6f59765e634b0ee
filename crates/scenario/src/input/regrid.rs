//! Puts a file's values on the scenario's grid.

use kovaton_stencil::Grid;

use super::Profile;

/// A printed `x` may miss its node by this share of the spacing.
const PRINTED_X: f64 = 0.05;
/// A repeated end point may differ from the first by this share of the largest `|u|`.
const PRINTED_U: f64 = 1e-6;

/// The values at the nodes, and a note if they are not simply the file's.
pub(super) fn fit(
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
        let wanted = format!("{nodes} nodes from x = 0 to {}", grid.x(nodes - 1));
        return Err(format!(
            "the file's grid is not the scenario's: it has {count} points{span}, and [grid] has {wanted}{first}. Change [grid], or set resample = true in [initial] to interpolate"
        ));
    }
    let spread = if x.is_some() { "" } else { ", taken as evenly spaced over one period," };
    let x =
        x.unwrap_or_else(|| (0..count).map(|j| j as f64 * grid.length() / count as f64).collect());
    Ok((
        interpolate(x, u, grid)?,
        Some(format!(
            "{count} points{spread} are resampled to {nodes} nodes by cubic interpolation"
        )),
    ))
}

/// Periodic interpolation through the four nearest points.
fn interpolate(mut x: Vec<f64>, mut u: Vec<f64>, grid: Grid) -> Result<Vec<f64>, String> {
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
    if gap.abs() <= PRINTED_X * (x[1] - x[0]) {
        x.pop();
        u.pop();
    } else if gap < 0.0 || gap > 2.0 * widest {
        return Err(format!(
            "x runs from {} to {}, which is not one period of length {}",
            x[0],
            x[x.len() - 1],
            grid.length()
        ));
    }
    let count = x.len();
    // Indices are shifted by one period, so that the points before the first need no sign.
    let point =
        |k: usize| (x[k % count] + ((k / count) as f64 - 1.0) * grid.length(), u[k % count]);
    let value = |node: f64| {
        let target = x[0] + (node - x[0]).rem_euclid(grid.length());
        let next = count + x.partition_point(|&x| x <= target);
        let near = next - 2..next + 2;
        let weight = |k: usize| {
            near.clone()
                .filter(|&other| other != k)
                .map(|other| (target - point(other).0) / (point(k).0 - point(other).0))
                .product::<f64>()
        };
        near.clone().map(|k| weight(k) * point(k).1).sum()
    };
    Ok(grid.points().map(value).collect())
}
