//! A table in Markdown, in LaTeX and on a terminal.

use std::fmt::Write;

use mombo_notation::{Align, text_table};
use mombo_web::chart::SIGNATURE;
use mombo_web::study::{Cell, Table};

pub(super) fn markdown_table(table: &Table) -> String {
    let cell = |cell: &Cell| {
        let stars = if cell.bold { "**" } else { "" };
        let figure = format!("{stars}{}{stars} {}", markdown(&cell.text), cell.spread);
        format!("{} {}", figure.trim_end(), cell.mark).trim_end().to_owned()
    };
    let mut text = format!("{}\n\n", markdown(&table.caption));
    let rule = (0..table.header.len()).map(|column| if column == 0 { "---" } else { "---:" }.to_owned()).collect();
    let mut lines = lines(table, cell);
    lines.insert(1, rule);
    for line in lines {
        let _ = writeln!(text, "| {} |", line.join(" | "));
    }
    text
}

/// A float that needs `booktabs` and `graphicx`, and shrinks if it is wider than the text.
pub(super) fn latex_table(table: &Table) -> String {
    let cell = |cell: &Cell| {
        let text = if cell.bold { format!("\\textbf{{{}}}", latex(&cell.text)) } else { latex(&cell.text) };
        // The mark takes no width, so that the digits of a column line up.
        let marked = match cell.mark {
            "" => text,
            mark => format!("{text}\\rlap{{$^{{{}}}$}}", mark.replace('−', "-")),
        };
        if cell.spread.is_empty() {
            marked
        } else {
            format!("{marked}\\hspace{{1.3em}}{{\\scriptsize {}}}", latex(&cell.spread))
        }
    };
    let lines: Vec<String> = lines(table, cell).iter().map(|line| format!("{} \\\\\n", line.join(" & "))).collect();
    format!(
        "% {SIGNATURE} Needs \\usepackage{{booktabs,graphicx}}.\n\
         \\begin{{table}}\n\\centering\n\\caption{{{caption}}}\n\\label{{tab:{name}}}\n\\smallskip\n\
         \\resizebox{{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}}{{!}}{{%\n\
         \\begin{{tabular}}{{l*{{{columns}}}{{r@{{\\hspace{{1.5em}}}}}}}}\n\
         \\toprule\n{header}\\midrule\n{body}\\bottomrule\n\\end{{tabular}}}}\n\\end{{table}}\n",
        caption = latex(&table.caption),
        name = table.name,
        columns = table.header.len() - 1,
        header = lines[0],
        body = lines[1..].concat(),
    )
}

/// Aligned columns, without the caption.
pub(super) fn plain_table(table: &Table) -> String {
    text_table(lines(table, |cell| format!("{}{}", cell.text, cell.mark)), &[Align::Left, Align::Right])
}

/// The header and the rows, each cell as `show` has it.
fn lines(table: &Table, show: impl Fn(&Cell) -> String) -> Vec<Vec<String>> {
    let header: Vec<Cell> = table.header.iter().map(Cell::from).collect();
    [&header].into_iter().chain(&table.rows).map(|row| row.iter().map(&show).collect()).collect()
}

pub(super) fn markdown(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        if "\\`*_[]<>|&$~#".contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}

fn latex(text: &str) -> String {
    let mut escaped = String::new();
    for (at, c) in text.char_indices() {
        let starts_word = text[..at].chars().next_back().is_none_or(|before| before == ' ');
        match c {
            '-' if starts_word => escaped.push_str("$-$"),
            '±' => escaped.push_str("$\\pm$"),
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => escaped.extend(['\\', c]),
            '<' | '>' | '|' => escaped.extend(['$', c, '$']),
            '\\' => escaped.push_str("\\textbackslash{}"),
            '~' => escaped.push_str("\\textasciitilde{}"),
            '^' => escaped.push_str("\\textasciicircum{}"),
            '×' => escaped.push_str("$\\times$"),
            '−' => escaped.push_str("$-$"),
            'α' => escaped.push_str("$\\alpha$"),
            'λ' => escaped.push_str("$\\lambda$"),
            _ => escaped.push(c),
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_stay_text_in_latex_and_markdown() {
        let label = r"a_b|50% \input{x} <i>";
        let table = Table { name: "t".into(), caption: "c".into(), header: vec![label.into()], rows: Vec::new() };
        assert!(latex_table(&table).contains(r"a\_b$|$50\% \textbackslash{}input\{x\} $<$i$>$ \\"));
        assert!(markdown_table(&table).contains(r"| a\_b\|50% \\input{x} \<i\> |"));
    }
}
