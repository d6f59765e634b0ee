//! The pictures of a run.

mod album;
mod paths;
mod view;

use std::io::{self, Write};

use kovaton_plot::{Animation, Figure};
use kovaton_scenario::{Error, Folder, Frame, Frames, Scenario};

pub use album::Album;
#[doc(hidden)]
pub use paths::{Paths, paths};
pub use view::View;

const GIF_FRAMES: usize = 150;

/// Writes a figure as `NAME.svg` and `NAME.png`.
pub fn save(folder: &mut Folder, name: &str, figure: &Figure) -> Result<(), Error> {
    folder.write(&format!("{name}.svg"), |out| {
        out.write_all(figure.svg().map_err(io::Error::other)?.as_bytes())
    })?;
    folder.write(&format!("{name}.png"), |out| {
        out.write_all(&figure.png().map_err(io::Error::other)?)
    })
}

/// Draws the usual pictures of the whole run in `folder`, and with `gif` an animation too.
pub fn draw(folder: &mut Folder, scenario: &Scenario, gif: bool) -> Result<(), Error> {
    draw_view(folder, scenario, &View { gif, ..View::default() })
}

/// Draws the pictures of a `view` of the run in `folder`.
pub fn draw_view(folder: &mut Folder, scenario: &Scenario, view: &View) -> Result<(), Error> {
    let (path, nodes) = (folder.path().to_owned(), scenario.grid().nodes());
    let frames = || Frames::open(&path, nodes);
    let selection = match view {
        View { x: None, t: None, u: None, times, .. } if times.is_empty() => {
            view::Selection::whole(frames()?.len(), nodes)
        }
        _ => view.select(
            scenario,
            &frames()?.map(|frame| Ok(frame?.time)).collect::<Result<Vec<_>, Error>>()?,
        )?,
    };
    let album = Album::of_view(scenario, frames()?, view, &selection)?;
    Album::NAMES.into_iter().try_for_each(|name| save(folder, name, &album.figure(name)?))?;
    if view.waterfall {
        save(folder, "waterfall", &album.waterfall())?;
    }
    if view.paths {
        let paths = paths(scenario, frames()?.take(selection.frames.end))?;
        save(folder, "paths", &paths::figure(paths, [album.x_range, album.t_range()]))?;
    }
    if !view.gif {
        return Ok(());
    }
    let (frames, picture) =
        (frames()?, |frame: &Frame| Figure::grid(1, 300, [album.profile(frame)]));
    folder.write("animation.gif", |out| {
        let mut animation =
            Animation::new(out, &picture(&album.snapshots[0])).map_err(io::Error::other)?;
        for (_, frame) in
            frames.enumerate().filter(|(index, _)| selection.is_among(GIF_FRAMES, *index))
        {
            animation
                .push(&picture(&frame.map_err(io::Error::other)?))
                .map_err(io::Error::other)?;
        }
        animation.finish().map(drop).map_err(io::Error::other)
    })
}
