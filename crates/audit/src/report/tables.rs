//! The tables of the report, as cells of text.

use crate::digest::{Digest, Part};
use crate::finding::Finding;
use crate::key::Key;
use crate::number::number_showing;
use crate::statement::Statement;

pub(super) struct Table {
    pub(super) header: Vec<String>,
    pub(super) rows: Vec<Vec<String>>,
    /// The leading columns that hold parameters.
    keys: usize,
}

impl Digest<'_> {
    /// The table of a statement, if it has one, with the measurements filled in.
    pub(super) fn table_of(&self, statement: &Statement) -> Option<Table> {
        let mut rows =
            (statement.table.iter()).map(|row| row.iter().map(|cell| self.fill(cell)).collect());
        Some(Table { header: rows.next()?, rows: rows.collect(), keys: 0 })
    }
}

impl Part<'_> {
    /// A row for each finding, if it has any.
    pub(super) fn table_of_findings(&self) -> Option<Table> {
        let header = ["Finding", "Refined", "Values", "Order", "Limit"].map(String::from).to_vec();
        let row =
            |finding: &Finding| finding_row(finding, &self.section.findings[&finding.key.quantity]);
        let rows: Vec<_> = self.findings.iter().map(row).collect();
        (!rows.is_empty()).then_some(Table { header, rows, keys: 0 })
    }

    /// The measurements that decide no claim, in one table for each set of parameters.
    pub(super) fn tables(&self) -> Vec<Table> {
        let decides =
            |key: &Key| self.rows.iter().any(|row| row.claim.key == key.clone().on_variant(false));
        let mut tables: Vec<Table> = Vec::new();
        for (key, entry) in
            self.golden.readings().filter(|(key, _)| !key.is_of_a_panel() && !decides(key))
        {
            let (quantity, (keys, cells)): (&str, (Vec<String>, Vec<String>)) =
                match &key.parameters[..] {
                    [] => ("value", (vec!["quantity".into()], vec![key.quantity.clone()])),
                    parameters => (&key.quantity, parameters.iter().cloned().unzip()),
                };
            let index = place(
                &mut tables,
                |table| table.header[..table.keys] == keys,
                || Table { header: keys.clone(), rows: Vec::new(), keys: keys.len() },
            );
            let table = &mut tables[index];
            let column = place(&mut table.header, |known| known == quantity, || quantity.into());
            let row = place(&mut table.rows, |row| row.starts_with(&cells), || cells.clone());
            table.rows.iter_mut().for_each(|row| row.resize(table.header.len(), String::new()));
            table.rows[row][column] = entry.shown(4);
        }
        tables
    }
}

fn finding_row(finding: &Finding, description: &str) -> Vec<String> {
    let Finding { key, refinement, levels, limit } = finding;
    let symbol = |name: &str| match name {
        "dx" => "Δx".to_owned(),
        "mu" => "μ".to_owned(),
        _ => name.to_owned(),
    };
    let parameters =
        key.parameters.iter().map(|(name, value)| format!(", {} = {value}", symbol(name)));
    let numbers: Vec<f64> = levels.iter().filter_map(|(_, entry)| entry.value()).collect();
    let last_change = numbers.last_chunk().map_or(0.0, |[before, last]| (last - before).abs());
    let change = last_change.max(limit.map_or(0.0, |limit| limit.error));
    let values = levels.iter().map(|(_, entry)| {
        entry.value().map_or(entry.to_string(), |value| number_showing(value, change))
    });
    let order =
        limit.map(|limit| limit.order.map_or("settled".into(), |order| format!("{order:.1}")));
    let (coarsest, finest) = (levels[0].0, levels[levels.len() - 1].0);
    vec![
        format!("{description}{}", parameters.collect::<String>()),
        format!("{} = {coarsest} to {finest}", symbol(&refinement.parameter)),
        values.collect::<Vec<_>>().join(", "),
        order.unwrap_or_default(),
        finding.shown(),
    ]
}

/// The index of the item that `matches`, which is made if there is none.
fn place<T>(items: &mut Vec<T>, matches: impl Fn(&T) -> bool, make: impl FnOnce() -> T) -> usize {
    items.iter().position(matches).unwrap_or_else(|| {
        items.push(make());
        items.len() - 1
    })
}
