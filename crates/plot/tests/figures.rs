//! Awkward data and text.

use kovaton_plot::{Figure, Map, Panel, Series};

#[test]
fn any_data_can_be_drawn() {
    let awkward = [
        vec![],
        vec![f64::NAN],
        vec![1.0, 1.0],
        vec![1e-320, 2e-320],
        vec![-f64::MAX, f64::MAX, f64::INFINITY],
        vec![1.0, 1.0 + 1e-15],
    ];
    for (values, log) in awkward.iter().flat_map(|values| [(values, false), (values, true)]) {
        let panel = Panel::new("x", "y")
            .log(log, log)
            .off_scale("none")
            .series(Series::line(values.iter().map(|&v| (v, v))).with_dots().dashed())
            .series(Series::dots(values.iter().map(|&v| (v, v))).with_errors(values.clone()));
        let map = Panel::new("x", "y")
            .map(Map::new("u", (0.0, f64::NAN), (1.0, 1.0), vec![values.clone()]).log(log));
        let figure = Figure::grid(2, 100, [panel, map]);
        assert!(!figure.svg().unwrap().contains("NaN"));
        assert!(figure.png().unwrap().starts_with(b"\x89PNG"));
    }
}

#[test]
fn text_stays_text() {
    let svg = Figure::single(Panel::new("</text><script>", "a & b\u{7}")).svg().unwrap();
    assert!(
        svg.contains("&lt;/text&gt;&lt;script&gt;")
            && svg.contains("a &amp; b")
            && !svg.contains('\u{7}')
    );
}

#[test]
fn a_legend_that_panels_share_is_drawn_once() {
    let curve = |label: &str| Series::line([(0.0, 0.0), (1.0, 1.0)]).label(label);
    let panel = || Panel::new("x", "y").series(curve("everywhere"));
    let svg = Figure::grid(2, 200, [panel(), panel().series(curve("only here")), panel()]).svg();
    let svg = svg.unwrap();
    assert_eq!(svg.matches("everywhere").count(), 1);
    assert_eq!(svg.matches("only here").count(), 1);
}

#[test]
fn a_point_with_no_value_is_marked_only_in_the_strip() {
    let panel = Panel::new("x", "y").series(Series::dots([(0.0, 1.0), (1.0, f64::INFINITY)]));
    let dots = |panel: Panel| Figure::single(panel).svg().unwrap().matches("<circle").count();
    assert_eq!(dots(panel.clone()), 1);
    assert_eq!(dots(panel.off_scale("blow-up")), 2);
}

#[test]
fn the_axis_holds_the_error_bars() {
    let reaches_ten = |error: f64| {
        let dots = Series::dots([(0.0, 1.0), (1.0, 2.0)]).with_errors([0.0, error]);
        let svg = Figure::single(Panel::new("x", "y").series(dots)).svg().unwrap();
        svg.lines().any(|line| line.trim() == "10")
    };
    assert!(reaches_ten(9.0) && !reaches_ten(0.1));
}
