//! The equation in words, as it was understood.

use kovaton_equation::{Equation, Family, Formula};

use super::model::DEFAULT_COUPLING;
use crate::spec::{Section, Value};

/// The equation of `section`, with the values of its parameters. But for a lattice, the part before
/// those reads back as `pde`.
pub(super) fn of(section: Section, equation: &Equation) -> String {
    let tidied = |text: String| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let text = |key: &str| section.text(key).ok().flatten().map(tidied);
    let mentioned = |parts: &[&String]| {
        let used = Vec::from_iter(parts.iter().flat_map(|part| Formula::names_in(part)));
        let mentioned = section.parameters.iter().filter(|(name, _)| used.contains(name));
        Vec::from_iter(mentioned.map(|(name, &value)| format!("{name} = {}", Value::Number(value))))
    };
    let with = |given: Vec<String>| {
        if given.is_empty() { String::new() } else { format!(", with {}", given.join(", ")) }
    };
    if let Some(pde) = text("pde") {
        let mu = section.number("mu").ok().flatten().filter(|&mu| mu != 0.0);
        let viscosity = mu.map(|mu| format!("{} u_xxxx added beside u_t", Value::Number(mu)));
        return format!("{pde}{}", with(mentioned(&[&pde]).into_iter().chain(viscosity).collect()));
    }
    let power = |key: &str| {
        let power = section.number(key).ok().flatten().unwrap_or(1.0);
        let is_odd = section.flag("odd").unwrap_or(false);
        Some(if is_odd { format!("abs(u)^{}*u", power - 1.0) } else { format!("u^{power}") })
    };
    let fluxes = match equation.family() {
        Family::KCos => ["cos(u)"; 2].map(|flux| Some(flux.into())),
        Family::Kmn => ["m", "n"].map(power),
        _ => ["f", "g"].map(text),
    };
    let flux = |(flux, subscript): (Option<String>, &str)| match flux.as_deref() {
        None | Some("0") => String::new(),
        Some("u") => format!(" + u_{subscript}"),
        Some(other) => format!(" + ({other})_{subscript}"),
    };
    let fluxes: String = fluxes.into_iter().zip(["x", "xxx"]).map(flux).collect();
    let (alpha, c0) = (term(-equation.alpha(), "u_xxt"), term(equation.c0(), "u_x"));
    let (mu, nu) = (term(equation.mu(), "u_xxxx"), term(-equation.nu(), "u_xx"));
    let (source, mut given) = (text("source"), Vec::new());
    let right = match equation.family() {
        Family::Lattice => {
            given.push(format!("q(u) = {}", text("q").unwrap_or(DEFAULT_COUPLING.into())));
            let source = source.map_or(String::new(), |source| format!(" + ({source})"));
            format!("q(u(x + 1)) - q(u(x - 1)){source}")
        }
        _ => source.unwrap_or("0".into()),
    };
    given.extend(mentioned(&[&fluxes, &right, &given.concat()]));
    format!("u_t{alpha}{c0}{fluxes}{nu}{mu} = {right}{}", with(given))
}

fn term(factor: f64, derivative: &str) -> String {
    let sign = if factor < 0.0 { '-' } else { '+' };
    match factor.abs() {
        0.0 => String::new(),
        1.0 => format!(" {sign} {derivative}"),
        size => format!(" {sign} {} {derivative}", Value::Number(size)),
    }
}
