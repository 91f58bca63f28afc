//! The layouts in which work is written, each rewritten to plain lines before any step is read.
//!
//! A new notation is one more function in [`RULES`].

use super::answer_clauses::find_head;
use super::sets::begins_set;
use super::words::{Words, tokens};
use crate::syntax::is_line_end;
use crate::syntax::lexer::{self, Kind, Token};

/// A line of plain text, with the number of the line that it came from.
#[derive(Clone)]
pub struct Line {
    pub number: usize,
    pub text: String,
}

/// Each is applied to every line, in this order. It gives `None` for a line that is not in its notation.
const RULES: &[fn(&str) -> Option<String>] = &[recorded_output, markdown, latex, table_row];

pub fn numbered(text: &str) -> Vec<Line> {
    let text = text.replace("\r\n", "\n");
    (1..).zip(text.split(is_line_end)).map(|(number, text)| Line { number, text: text.to_owned() }).collect()
}

pub fn plain(lines: &[Line]) -> Vec<Line> {
    let (mut plain, is_table) = (Vec::new(), lines.iter().any(|line| is_open_row(&line.text)));
    for line in lines {
        let text = match line.text.trim() {
            row if is_table && !bars(row).1.is_empty() => format!("|{}|", row.trim_matches('|')),
            _ => line.text.clone(),
        };
        let text = RULES.iter().fold(text, |text, rule| rule(&text).unwrap_or(text));
        plain.extend(text.split('\n').map(|text| Line { number: line.number, text: text.to_owned() }));
    }
    plain
}

/// A script holds its recorded output in comments.
fn recorded_output(line: &str) -> Option<String> {
    line.strip_prefix("%| ").map(str::to_owned)
}

pub fn is_fence(line: &str) -> bool {
    let line = line.trim_start();
    ["```", "~~~", "\\begin{", "\\end{", "\\vspace{"].iter().any(|fence| line.starts_with(fence))
        && !line.contains("arrow")
}

/// Fences, code spans and bold type.
fn markdown(line: &str) -> Option<String> {
    if is_fence(line) {
        return Some(String::new());
    }
    let bold = line.trim().strip_prefix("**").filter(|rest| rest.contains("**"));
    let text = bold.map(|rest| rest.replacen("**", "", 1));
    if line.contains('`') && !line.contains('\'') {
        Some(text.as_deref().unwrap_or(line).replace('`', ""))
    } else {
        text
    }
}

/// The text of a line of a sheet in LaTeX, where each special character is a `\symbol`.
pub fn typeset(line: &str) -> Option<String> {
    const SIGNS: [(&str, &str); 5] =
        [("$\\leftarrow$", "←"), ("$\\wedge$", "∧"), ("$\\cup$", "∪"), ("$\\gamma$", "γ"), ("\\ ", " ")];
    let text = line.trim_end().strip_suffix("\\par")?;
    let text = SIGNS.iter().fold(text.to_owned(), |text, (from, to)| text.replace(from, to));
    let mut parts = text.split("\\texttt{\\symbol{");
    let mut plain = parts.next()?.to_owned();
    for part in parts {
        let (code, rest) = part.split_once("}}")?;
        plain.push(char::from_u32(code.parse().ok()?)?);
        plain.push_str(rest);
    }
    Some(plain)
}

/// What each macro stands for. One that only sets a font or a space stands for nothing.
const MACROS: &[(&str, &str)] = &[
    ("leftarrow gets Leftarrow longleftarrow impliedby", " <- "),
    ("rightarrow to Rightarrow longrightarrow leadsto mapsto", " -> "),
    ("leftrightarrow Leftrightarrow iff", " ↔ "),
    ("exists", "∃"),
    ("land wedge", " ∧ "),
    ("lor vee", " ; "),
    ("neg lnot sim", "~"),
    ("neq ne", " \\= "),
    ("leq le", " =< "),
    ("geq ge", " >= "),
    ("gamma", "γ"),
    ("theta", "θ"),
    ("sigma", "σ"),
    ("cup", " ∪ "),
    ("emptyset varnothing", "∅"),
    ("square Box", "□"),
    ("dots ldots cdots", "…"),
    ("quad qquad hfill", "    "),
    ("lbrace", "{"),
    ("rbrace", "}"),
    ("mid", "|"),
    ("text textit texttt textbf textrm textsf emph mathit mathrm mathtt mathsf mathbf mbox operatorname", ""),
    ("left right item hline noindent nonumber section subsection paragraph", ""),
];

fn latex(line: &str) -> Option<String> {
    let meaning = |name: &str| MACROS.iter().find(|(names, _)| names.split(' ').any(|known| known == name));
    let name = |rest: &str| rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len());
    let is_macro = |rest: &str| rest.starts_with('{') || meaning(&rest[..name(rest)]).is_some();
    let is_formula = line.trim().len() > 2 && line.trim().starts_with('$') && line.trim().ends_with('$');
    if !is_formula && !line.split('\\').skip(1).any(is_macro) {
        return None;
    }
    let (mut text, mut rest) = (String::new(), line.trim());
    while let Some(c) = rest.chars().next() {
        rest = &rest[c.len_utf8()..];
        match c {
            '\\' if name(rest) > 0 => {
                let (word, after) = rest.split_at(name(rest));
                let is_environment = matches!(word, "begin" | "end");
                text.push_str(meaning(word).map_or(if is_environment { "" } else { word }, |found| found.1));
                rest = after.split_once('}').filter(|_| is_environment).map_or(after, |parts| parts.1);
            }
            '\\' => {
                let escaped = rest.chars().next().unwrap_or(' ');
                rest = rest.get(escaped.len_utf8()..).unwrap_or_default();
                match escaped {
                    '\\' => text.push('\n'),
                    '{' | '}' | '_' | '&' | '#' => text.push(escaped),
                    '+' | '=' => text.extend(['\\', escaped]),
                    _ => text.push(' '),
                }
            }
            // A second alignment mark begins the column of remarks.
            '&' if let Some(after) = rest.strip_prefix('&') => {
                text.push('\t');
                rest = after;
            }
            '&' if !line.contains('$') => text.push(' '),
            '$' | '{' | '}' => {}
            ' ' if text.ends_with(' ') => {}
            _ => text.push(c),
        }
    }
    let tidy = |part: &str| {
        part.replace("    ", "\t").split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
    };
    Some(text.split('\n').map(tidy).collect::<Vec<_>>().join("\n"))
}

/// The tokens of a line, and the places of the bars among them that stand outside any bracket.
fn bars(line: &str) -> (Vec<Token>, Vec<usize>) {
    let tokens: Vec<Token> = if line.contains('|') { lexer::tokens(line).collect() } else { Vec::new() };
    let words = Words { text: line, tokens: &tokens };
    let places = words.outside_brackets(0).filter(|&place| words.is(place, &["|"])).collect();
    (tokens, places)
}

/// Whether it is a step in a table that lacks outer bars: one of its bars cannot be the `|` of a disjunction.
fn is_open_row(line: &str) -> bool {
    let (tokens, places) = bars(line);
    let words = Words { text: line, tokens: &tokens };
    let is_border = |&bar: &usize| {
        let cell = words.from(bar + 1);
        find_head(words).is_none_or(|(head, arrow)| bar < head || bar == arrow + 1)
            || cell.len() == 0
            || cell.kind(0) == Kind::Number && cell.kind(1) != Kind::Symbolic
            || cell.is(0, &["("]) && cell.kind(1) == Kind::Number && cell.is(2, &[")"])
            || cell.is(0, &["{", "-", "by", "clause", "rule", "fact", "query"])
            || cell.mentions(&["<-", ":-"])
    };
    let has_step = || find_head(words).is_some() || (0..words.len()).any(|place| begins_set(words, place));
    places.iter().any(is_border) && has_step()
}

/// `| 1 | yes <- a | (2) |`. The cells after the step are its remark.
fn table_row(line: &str) -> Option<String> {
    let inner = line.trim().strip_prefix('|')?.strip_suffix('|')?;
    if inner.chars().all(|c| "-:| ".contains(c)) {
        return Some(String::new());
    }
    let (mut text, mut has_step, mut cell, mut depth) = (String::new(), false, String::new(), 0);
    for c in inner.replace("\\|", "|").chars().chain(['|']) {
        depth += isize::from(c == '[') - isize::from(c == ']');
        if c != '|' || depth > 0 {
            cell.push(c);
            continue;
        }
        if !cell.trim().is_empty() {
            text.extend([
                if has_step {
                    "\t# "
                } else if text.is_empty() {
                    ""
                } else {
                    "\t"
                },
                cell.trim(),
            ]);
            let words = Words { text: &cell, tokens: &tokens(&cell) };
            has_step |= find_head(words).is_some() || begins_set(words, words.label_length());
        }
        cell.clear();
    }
    Some(text + &cell)
}

/// A step that stands beside others on its line.
struct Cell {
    column: usize,
    label: Option<usize>,
    line: Line,
}

/// The parts of a line that each begin with a step, after a gap. A line that is no step has none.
fn cells(line: &Line) -> Vec<Cell> {
    let tokens: Vec<Token> = lexer::tokens(&line.text).take(400).collect();
    let words = Words { text: &line.text, tokens: &tokens };
    let (mut starts, mut place) = (Vec::new(), 0);
    while place < words.len() {
        let rest = words.from(place);
        let length = rest.before(5).label_length();
        let is_step = find_head(rest.before(60)).is_some_and(|(head, _)| head == length)
            || begins_set(rest, length) && (place == 0 || length > 0);
        // A number in brackets cites a clause.
        if is_step && (place == 0 || words.is_set_off(place) && !rest.is(0, &["(", "[", "#"])) {
            starts.push((tokens[place].span.start, rest.before(length).label_number()));
            place += length;
        } else if place == 0 {
            break;
        }
        place += 1;
    }
    let cell = |(at, &(start, label)): (usize, &(usize, Option<usize>))| {
        let end = starts.get(at + 1).map_or(line.text.len(), |next| next.0);
        let text = line.text[start..end].to_owned();
        Cell { column: line.text[..start].chars().count(), label, line: Line { number: line.number, text } }
    };
    starts.iter().enumerate().map(cell).collect()
}

/// Puts steps that stand in columns into the order in which they are read: down each column in turn.
pub fn down_columns(lines: Vec<Line>) -> Vec<Line> {
    let mut ordered = Vec::new();
    let rows: Vec<(Vec<Cell>, Line)> = lines.into_iter().map(|line| (cells(&line), line)).collect();
    for block in rows.chunk_by(|a, b| !a.0.is_empty() && !b.0.is_empty()) {
        let top = &block[0].0;
        let is_in_columns = match (&top[..], block.get(1).map(|row| &row.0[..])) {
            ([Cell { label: Some(left), .. }, Cell { label: Some(right), .. }, ..], _) => {
                left.checked_add(1) != Some(*right)
            }
            ([_, right, ..], Some([_, below, ..])) => right.column == below.column,
            _ => false,
        };
        if !is_in_columns {
            ordered.extend(block.iter().map(|row| row.1.clone()));
            continue;
        }
        let mut columns = vec![Vec::new(); top.len()];
        for (row, _) in block {
            let first = (0..top.len()).min_by_key(|&at| top[at].column.abs_diff(row[0].column)).unwrap_or(0);
            for (at, cell) in (first..).zip(row) {
                columns[at.min(top.len() - 1)].push(cell.line.clone());
            }
        }
        ordered.extend(columns.concat());
    }
    ordered
}
