//! What to tell someone whose equation is not one of the family.

const POSSIBLE: &str = "Its terms are constants times u_t, u_xxt, u_xx, u_xxx and u_xxxx; (F)_x and (G)_xxx for formulas in u; p(u) u_x; and a source in x, t and u";

pub(super) fn refusal(term: &str, trouble: &str) -> String {
    format!("`{term}` {trouble}, which is not possible with the five-point scheme. {POSSIBLE}")
}
