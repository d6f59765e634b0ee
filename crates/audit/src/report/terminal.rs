//! The summary for a terminal.

use crate::digest::Digest;
use crate::standing::Class;

/// The verdicts on each table and figure, and the causes. It is empty if no claim was judged.
pub(crate) fn summary(digest: &Digest) -> String {
    if digest.judged().next().is_none() {
        return String::new();
    }
    let row = |name: &str, counts: [usize; 4]| {
        std::iter::once(name.to_owned()).chain(counts.map(|count| count.to_string())).collect()
    };
    let header = std::iter::once("").chain(Class::ALL.map(Class::name)).map(String::from);
    let mut verdicts = vec![header.collect()];
    verdicts.extend(digest.judged().map(|part| row(&part.section.name, part.counts())));
    verdicts.push(row("all", digest.counts()));
    let causes: Vec<Vec<String>> = (digest.causes().iter())
        .map(|caused| {
            let (cause, count) = (caused.cause, caused.count().to_string());
            vec![cause.id.clone(), count, cause.statement.title.clone()]
        })
        .collect();
    columns(&verdicts) + &columns(&causes)
}

/// Rows in columns that fit their cells, with a blank line below.
fn columns(rows: &[Vec<String>]) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let line = |row: &Vec<String>| {
        let cells = row.iter().enumerate();
        let padded =
            cells.map(|(column, cell)| format!("{cell:<0$}  ", width(column).unwrap_or(0)));
        padded.collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).chain(rows.first().map(|_| "\n".into())).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn columns_never_run_together() {
        let rows =
            [["too-little-viscosity", "7"], ["π", "18"]].map(|row| row.map(String::from).to_vec());
        assert_eq!(super::columns(&rows), "too-little-viscosity  7\nπ                     18\n\n");
    }
}
