//! Splits simple CSV lines into cells. This is the hot loop of the command's reader.

use pyo3::prelude::*;
use pyo3::types::PyList;

type Columns<'py> = Vec<Bound<'py, PyList>>;

/// The places of the blank lines, and the cells of the others in each of `columns`.
///
/// It gives `None` unless each line is blank or a full row, with nothing of a comment or a rule.
#[pyfunction]
pub fn split_simple_csv<'py>(
    py: Python<'py>,
    text: &str,
    delimiter: u8,
    width: usize,
    columns: Vec<usize>,
) -> PyResult<Option<(Vec<usize>, Columns<'py>)>> {
    let lists: Vec<_> = columns.iter().map(|_| PyList::empty(py)).collect();
    let (mut blanks, mut cells) = (Vec::new(), Vec::new());
    for (place, line) in text.split_terminator('\n').enumerate() {
        if is_marked(line) || split(line, delimiter, &mut cells).is_none() {
            return Ok(None);
        }
        let Some(last) = cells.iter().rposition(|cell| !cell.trim_start().is_empty()) else {
            blanks.push(place);
            continue;
        };
        if last >= width || cells.len() < width {
            return Ok(None);
        }
        for (list, &column) in lists.iter().zip(&columns) {
            list.append(cells.get(column).unwrap_or(&""))?;
        }
    }
    Ok(Some((blanks, lists)))
}

fn is_marked(line: &str) -> bool {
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
