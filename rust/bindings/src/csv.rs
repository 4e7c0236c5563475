//! Splits simple CSV lines into cells. This is the hot loop of the command's reader.

use std::collections::HashMap;

use pyo3::prelude::*;
use pyo3::types::PyList;

type Columns<'py> = Vec<Bound<'py, PyList>>;
/// The cells that may name a total, by column and text, each with the numbers of its lines.
type Candidates<'a> = HashMap<(usize, &'a str), Vec<usize>>;

/// Returns the numbers of the blank lines, the other lines' cells in each of `columns`, and the cells
/// of any column that may name a total.
///
/// Returns `None` unless each line is blank or a full row, and does not start like a comment or a rule.
#[pyfunction]
pub fn split_simple_csv<'py, 'a>(
    py: Python<'py>,
    text: &'a str,
    first_line: usize,
    delimiter: u8,
    width: usize,
    columns: Vec<usize>,
) -> PyResult<Option<(Vec<usize>, Columns<'py>, Candidates<'a>)>> {
    let lists: Vec<_> = columns.iter().map(|_| PyList::empty(py)).collect();
    let (mut blanks, mut cells, mut candidates) = (Vec::new(), Vec::new(), Candidates::new());
    // One search of the whole block is much faster than one of each cell, and usually finds nothing.
    let lower_case = text.to_ascii_lowercase();
    let may_have_totals = ["total", "sum", "all"].iter().any(|word| lower_case.contains(word));
    for (number, line) in (first_line..).zip(text.split_terminator('\n')) {
        if starts_like_comment_or_rule(line) || split(line, delimiter, &mut cells).is_none() {
            return Ok(None);
        }
        let Some(last) = cells.iter().rposition(|cell| !cell.trim_start().is_empty()) else {
            blanks.push(number);
            continue;
        };
        if last >= width || cells.len() < width {
            return Ok(None);
        }
        for (list, &column) in lists.iter().zip(&columns) {
            list.append(cells.get(column).unwrap_or(&""))?;
        }
        if may_have_totals {
            for (column, cell) in cells.iter().enumerate().filter(|(_, cell)| may_name_total(cell))
            {
                candidates.entry((column, cell)).or_default().push(number);
            }
        }
    }
    Ok(Some((blanks, lists, candidates)))
}

/// A quick filter. The reader's `kind_of_total` makes the decision.
fn may_name_total(cell: &str) -> bool {
    let bytes = cell.as_bytes();
    if bytes.len() < 3 || matches!(bytes, [b'0'..=b'9', .., b'0'..=b'9']) {
        return false;
    }
    let start = bytes.iter().position(u8::is_ascii_alphabetic).unwrap_or(bytes.len());
    let first_word =
        bytes[start..].split(|byte| !byte.is_ascii_alphabetic()).next().unwrap_or_default();
    [&b"sum"[..], b"all", b"overall"].iter().any(|word| first_word.eq_ignore_ascii_case(word))
        || bytes.windows(5).any(|window| window.eq_ignore_ascii_case(b"total"))
}

fn starts_like_comment_or_rule(line: &str) -> bool {
    matches!(
        line.trim_ascii_start().as_bytes(),
        [b'#' | b'|', ..] | [b'-' | b'=' | b'+' | b'_', b'-' | b'=' | b'+' | b'_', ..]
    )
}

/// As Python's `csv` does with `skipinitialspace`. `None` if a quoted cell holds a quote or runs on.
fn split<'a>(mut rest: &'a str, delimiter: u8, cells: &mut Vec<&'a str>) -> Option<()> {
    let find = |text: &str, wanted: u8| text.bytes().position(|byte| byte == wanted);
    cells.clear();
    loop {
        rest = rest.trim_start_matches(' ');
        let (cell, after) = match rest.strip_prefix('"') {
            Some(quoted) => {
                let (cell, after) = quoted.split_at(find(quoted, b'"')?);
                (cell, &after[1..])
            }
            None => rest.split_at_checked(find(rest, delimiter).unwrap_or(rest.len()))?,
        };
        cells.push(cell);
        match after.bytes().next() {
            None => return Some(()),
            Some(next) if next == delimiter => rest = after.get(1..)?,
            Some(_) => return None,
        }
    }
}
