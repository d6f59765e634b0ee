//! Lays out the measurements that decide no claim: controls, and the results of studies.

use crate::digest::Part;
use crate::key::Key;

pub(super) struct Table {
    pub(super) header: Vec<String>,
    pub(super) rows: Vec<Vec<String>>,
    /// The leading columns that hold parameters.
    keys: usize,
}

impl Part<'_> {
    /// One table for each set of parameters.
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

/// The index of the item that `matches`, which is made if there is none.
fn place<T>(items: &mut Vec<T>, matches: impl Fn(&T) -> bool, make: impl FnOnce() -> T) -> usize {
    items.iter().position(matches).unwrap_or_else(|| {
        items.push(make());
        items.len() - 1
    })
}
