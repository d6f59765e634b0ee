//! The picture on the first page.

use anyhow::Result;
use kovaton_audit::{Analysis, Lab};
use kovaton_equation::Equation;
use kovaton_plot::{Figure, Panel, Series};
use kovaton_waves::{Branch, Polarity};

use crate::shocks::space_time;

pub(crate) fn plan(lab: &mut Lab) -> Result<Analysis> {
    let run = lab.run("head-on", "")?;
    Ok(Box::new(move |out| {
        let branch = Branch::new(&Equation::kcos(), Polarity::Positive)?;
        let (compacton, kovaton) = (branch.with_speed(0.5)?, branch.kovaton(15.0)?);
        let profile = (0..=650).map(|k| f64::from(k) / 10.0);
        let profile = profile.map(|x| (x, compacton.profile(x - 12.0) + kovaton.profile(x - 43.0)));
        let waves = Panel::new("x", "u")
            .title("Waves with compact support")
            .series(Series::line(profile))
            .note("compacton", 14.0, 1.85)
            .note("kovaton", 43.0, 3.4);
        let collision = space_time(&run, 32.0, 68.0).title("A head-on collision");
        out.draw(Figure::grid(2, 250, [waves, collision]), 1e-6, &[]);
        Ok(())
    }))
}
