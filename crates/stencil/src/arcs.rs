//! The memory layout of the lane solver.
//!
//! The ring is cut into panels, and each panel into eight arcs. Row `i` of a panel holds node `i`
//! of each of its arcs, so a stencil is a shift of rows. [`HALO`] rows at each end repeat the
//! neighbouring arcs. An arc that is one node short starts one row late, behind a third halo
//! entry. The layout depends on the node count alone, never on the CPU or the thread count.

use kovaton_lanes::{LANES, Row};

use crate::panel::{HALO, Panel, Scratch};

/// A panel is what one thread works on, and its factors fit in the second-level cache.
const MIN_PANEL_NODES: usize = 16_384;
const MAX_PANELS: usize = 4096;

/// Where each node is stored.
#[derive(Clone, Debug)]
pub struct Arcs {
    nodes: usize,
    /// Fewer than eight only on tiny grids, where the spare lanes repeat the first arc.
    count: usize,
    rows: usize,
    /// The first `long` arcs fill all rows.
    long: usize,
    /// Each halo entry and its source, as indices of numbers.
    halo: Vec<(usize, usize)>,
}

impl Arcs {
    /// The layout of `nodes` nodes, of which there must be at least two.
    pub fn new(nodes: usize) -> Self {
        let panels = 1 << (nodes / MIN_PANEL_NODES).clamp(1, MAX_PANELS).ilog2();
        let count = (panels * LANES).min(nodes / HALO);
        let rows = nodes.div_ceil(count);
        let mut arcs =
            Self { nodes, count, rows, long: nodes - (rows - 1) * count, halo: Vec::new() };
        for slot in 0..panels * LANES {
            for row in (0..HALO + arcs.delay(slot)).chain(rows + HALO..arcs.stride()) {
                let source = arcs.index_of(arcs.node_at(slot, row));
                arcs.halo.push((arcs.index(slot, row), source));
            }
        }
        arcs
    }

    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.nodes
    }

    /// The number of panels.
    pub fn panel_count(&self) -> usize {
        self.count.div_ceil(LANES)
    }

    /// The rows of one panel, halos included.
    pub fn stride(&self) -> usize {
        self.rows + 2 * HALO
    }

    /// Work space for the sweeps of each panel.
    pub fn panels(&self) -> Vec<Panel> {
        let late = |panel| Row(std::array::from_fn(|lane| self.delay(panel * LANES + lane) as f64));
        (0..self.panel_count())
            .map(|panel| Panel::new(self.rows, self.count.min(LANES), late(panel)))
            .collect()
    }

    /// Work space for one thread.
    pub fn scratch(&self) -> Scratch {
        Scratch(vec![[Row::ZERO; 3]; if self.panel_count() > 1 { self.rows } else { 0 }])
    }

    /// A field of zeros.
    pub fn field(&self) -> Vec<Row> {
        vec![Row::ZERO; self.panel_count() * self.stride()]
    }

    /// Fills a field, halos included, with `value(node)`.
    pub fn scatter(&self, field: &mut [Row], value: impl Fn(usize) -> f64) {
        for (panel, rows) in field.chunks_exact_mut(self.stride()).enumerate() {
            let mut nodes: [usize; LANES] =
                std::array::from_fn(|lane| self.node_at(panel * LANES + lane, 0));
            for row in rows {
                *row = Row(nodes.map(&value));
                nodes = nodes.map(|node| if node + 1 == self.nodes { 0 } else { node + 1 });
            }
        }
    }

    /// The values of a field in the order of the nodes.
    pub fn gather(&self, field: &[Row]) -> Vec<f64> {
        let mut values = Vec::with_capacity(self.nodes);
        for arc in 0..self.count {
            let first = arc / LANES * self.stride() + HALO;
            let rows = &field[first + self.delay(arc)..first + self.rows];
            values.extend(rows.iter().map(|row| row.0[arc % LANES]));
        }
        values
    }

    /// The value of a field at one node.
    pub fn value(&self, field: &[Row], node: usize) -> f64 {
        let index = self.index_of(node);
        field[index / LANES].0[index % LANES]
    }

    /// Brings the halos of a field up to date.
    pub fn exchange(&self, field: &mut [Row]) {
        for &(to, from) in &self.halo {
            field[to / LANES].0[to % LANES] = field[from / LANES].0[from % LANES];
        }
    }

    fn arc_in(&self, slot: usize) -> usize {
        if slot < self.count { slot } else { 0 }
    }

    fn delay(&self, slot: usize) -> usize {
        usize::from(self.arc_in(slot) >= self.long)
    }

    fn start(&self, arc: usize) -> usize {
        arc * (self.rows - 1) + arc.min(self.long)
    }

    fn node_at(&self, slot: usize, row: usize) -> usize {
        (self.start(self.arc_in(slot)) + row + 2 * self.nodes - HALO - self.delay(slot))
            % self.nodes
    }

    fn index(&self, slot: usize, row: usize) -> usize {
        (slot / LANES * self.stride() + row) * LANES + slot % LANES
    }

    fn index_of(&self, node: usize) -> usize {
        let arc = match node.checked_sub(self.long * self.rows) {
            None => node / self.rows,
            Some(rest) => self.long + rest / (self.rows - 1),
        };
        self.index(arc, node - self.start(arc) + HALO + self.delay(arc))
    }
}
