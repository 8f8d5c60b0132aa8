//! Cells in aligned columns, for a terminal.

pub use comfy_table::CellAlignment as Align;
use comfy_table::{Table, presets};
use mombo_model::printable;

/// A line for each row, with two spaces between its cells. The last of `alignments` holds for any further columns.
///
/// Cells come from users' files, so each is made harmless to a terminal.
pub fn text_table<Row>(rows: impl IntoIterator<Item = Row>, alignments: &[Align]) -> String
where
    Row: IntoIterator<Item: AsRef<str>>,
{
    let mut table = Table::new();
    table.load_preset(presets::NOTHING);
    for row in rows {
        table.add_row(row.into_iter().map(|cell| printable(cell.as_ref())));
    }
    for (place, column) in table.column_iter_mut().enumerate() {
        column.set_padding((0, 2));
        column.set_cell_alignment(alignments.get(place).or(alignments.last()).copied().unwrap_or(Align::Left));
    }
    table.lines().map(|line| format!("{}\n", line.trim_end())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_line_up_by_their_width_on_screen_and_hold_no_control_character() {
        let table =
            text_table([["job", "a", "b"], ["面包", "10", "2"], ["x\ny", "3", "40"]], &[Align::Left, Align::Right]);
        assert_eq!(table, "job    a   b\n面包  10   2\nx\\ny   3  40\n");
    }
}
