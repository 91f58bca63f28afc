//! Reading a search tree that is written as an indented outline, or as `:tree` prints it.
//!
//! ```text
//! line   = margin (answer clause [ ending ] | ending | remark)
//! margin = { space | "│" | "|" } [ "├─" | "└─" | "|-" | a bullet | … ]
//! ending = "success" | "✓" | "fail" | "dead end" | "✗" | "pruned" | …
//! ```

use crate::exercises::answer_clauses::{self, Written};
use crate::exercises::checker::Checker;
use crate::exercises::lines::{Content, with_primes};
use crate::exercises::notation::{self, Line};
use crate::exercises::remarks::{self, Conclusion};
use crate::exercises::top_down::ENDINGS;
use crate::exercises::words::{Words, tokens};
use crate::logic::{Connective, Term};
use crate::outcome::{LeafStatus, MarkStatus, QuestionMark};
use crate::syntax::lexer::{self, Kind};

const VERTICALS: &str = "│|┃";
const FORKS: &str = "├└┣┗╰─━`+-*•\\>";

pub struct Node {
    pub written: Written,
    pub line: Line,
    /// How the writer says that the branch ends here.
    pub ending: Option<LeafStatus>,
    /// The answer that is written beside it, or under it.
    pub conclusion: Option<Conclusion>,
    pub column: usize,
    /// Whether a bullet or a fork stands before it.
    is_forked: bool,
    /// The N of γN.
    label: Option<usize>,
}

pub struct Outline {
    /// In the order written. There is at least one.
    pub nodes: Vec<Node>,
    /// The first line that may be a node, and is not read as one.
    pub unread: Option<Line>,
}

/// A line without its margin.
struct Row {
    line: Line,
    column: usize,
    is_forked: bool,
}

fn row(line: &Line) -> Vec<Row> {
    let is_margin = |&(at, c): &(usize, char)| {
        lexer::is_blank(c)
            || VERTICALS.contains(c)
            || FORKS.contains(c)
                && !line.text[at..].starts_with("\\+")
                && !(c == '\\' && line.text[at + 1..].starts_with(char::is_alphabetic))
    };
    let margin: String = line.text.char_indices().take_while(is_margin).map(|own| own.1).collect();
    let column = margin.chars().fold(0, |column, c| if c == '\t' { (column | 7) + 1 } else { column + 1 });
    let is_forked = margin.contains(|c| FORKS.contains(c));
    let text = Line { number: line.number, text: line.text[margin.len()..].to_owned() };
    let row = |line| Row { line: with_primes(line), column, is_forked };
    notation::plain(&[text]).into_iter().map(row).collect()
}

fn ending(words: Words) -> Option<LeafStatus> {
    let endings: [(&[&str], LeafStatus); 4] = [
        (&["pruned", "prune", "prunes"], LeafStatus::Pruned),
        (&["loop", "loops", "infinite"], LeafStatus::Loop),
        (&["success", "succeeds", "✓", "✔"], LeafStatus::Success),
        (&["fail", "fails", "failure", "dead", "✗", "✘", "exception", "error"], LeafStatus::Failure),
    ];
    // After its colon, a remark may quote any goal.
    let said = words.until(0, |&place| words.is(place, &[":", "<-"]));
    if said.mentions(&["negation"]) {
        return None;
    }
    let cross = (said.len() == 1 && said.is(0, &["x"])).then_some(LeafStatus::Failure);
    endings.into_iter().find(|own| said.mentions(own.0)).map(|own| own.1).or(cross)
}

impl Outline {
    /// An outline that cannot be read gives the mark that sets it aside.
    pub fn read(checker: &mut Checker, lines: &[Line]) -> Result<Outline, Box<QuestionMark>> {
        let rows: Vec<Row> =
            lines.iter().filter(|line| !notation::is_fence(&line.text)).flat_map(row).collect();
        let has_head = |row: &Row| {
            answer_clauses::find_head(Words { text: &row.line.text, tokens: &tokens(&row.line.text) })
                .is_some()
        };
        let (has_heads, mut subsidiary) = (rows.iter().any(has_head), None);
        let mut outline = Outline { nodes: Vec::new(), unread: None };
        for Row { line, column, is_forked } in rows {
            let words = Words { text: &line.text, tokens: &tokens(&line.text) };
            subsidiary = subsidiary
                .filter(|&start| column >= start)
                .or(words.is(0, &["subsidiary"]).then_some(column));
            if subsidiary.is_some() || words.len() == 0 || words.is(0, &["note", "ponens"]) {
                continue;
            }
            let is_after_answer = outline.nodes.last().is_some_and(|last| {
                last.written.clause.body().is_empty() && column >= last.column && !is_forked
            });
            let found = match answer_clauses::read(checker.cx.terms, words, true) {
                Some((entry, ..))
                    if entry.may_be_remark && is_after_answer && !words.is(0, &["□"]) && words.len() < 3 =>
                {
                    continue;
                }
                Some((entry, _, after)) => match entry.content {
                    Content::AnswerClause(Ok(written)) if is_answer(checker, &written) => {
                        Some((written.emptied(), entry.label, words.from(words.len() - after.len() - 1)))
                    }
                    Content::AnswerClause(Ok(written)) => Some((written, entry.label, after)),
                    Content::AnswerClause(Err(why)) => {
                        return Err(line.set_aside(format!("it cannot be read: {why}")).into());
                    }
                    _ => return Err(line.set_aside("a part of the node is left out (…)").into()),
                },
                None if has_heads => None,
                None => goals(checker, words).map(|(written, after)| (written, None, after)),
            };
            let is_drawing = words.is(0, &["/"])
                || found.as_ref().is_some_and(|own| answer_clauses::find_head(own.2).is_some());
            match (found, outline.nodes.last_mut()) {
                _ if is_drawing => {
                    return Err(line
                        .set_aside("its branches stand side by side, and not in an outline")
                        .into());
                }
                (Some((written, label, after)), _) => {
                    let ending =
                        ending(after).filter(|_| !after.is(0, &["("]) || after.kind(1) != Kind::Number);
                    let conclusion =
                        remarks::conclusion(checker.cx.terms, after).filter(|_| written.headless);
                    outline.nodes.push(Node { written, line, ending, conclusion, column, is_forked, label })
                }
                // That is the clause of the node above, which did not fit beside it.
                (None, _) if words.is(0, &["(", "{"]) && words.kind(1) != Kind::Word => {}
                (None, Some(last)) if let Some(status) = ending(words) => {
                    last.ending.get_or_insert(status);
                    if status == LeafStatus::Success {
                        last.conclusion =
                            remarks::conclusion(checker.cx.terms, words).or(last.conclusion.take());
                    }
                }
                (None, Some(_)) => {
                    let is_goal = |place| {
                        words.kind(place) == Kind::Word && checker.has_predicate_named(&words.word(place))
                    };
                    if words.mentions(&["…", "..."]) || (0..words.len()).any(is_goal) {
                        outline.unread.get_or_insert(line);
                    }
                }
                (None, None) => {}
            }
        }
        match outline.nodes.is_empty() {
            true => Err(MarkStatus::SetAside.because("it has no answer clause (yes ← a ∧ b)").into()),
            false => Ok(outline),
        }
    }

    /// The children of each node, in each way to read the layout: by indentation, and by labels that give the depth.
    pub fn structures(&self) -> Vec<Vec<Vec<usize>>> {
        let has_forks = self.nodes.iter().any(|node| node.is_forked);
        // `:tree` does not indent an only child. In an outline, the same column holds a sibling.
        let by_column = |node: &Node, above: &Node| {
            above.column < node.column || above.column == node.column && has_forks && !node.is_forked
        };
        let by_label = |node: &Node, above: &Node| above.label < node.label;
        let is_labelled = self.nodes.windows(2).all(|pair| {
            pair[0]
                .label
                .zip(pair[1].label)
                .is_some_and(|(above, own)| own <= above + 1 && Some(own) > self.nodes[0].label)
        });
        [Some(self.structure(by_column)), is_labelled.then(|| self.structure(by_label))]
            .into_iter()
            .flatten()
            .collect()
    }

    /// Puts each node under the nearest on its path that it `is_under`.
    fn structure(&self, is_under: impl Fn(&Node, &Node) -> bool) -> Vec<Vec<usize>> {
        let (mut children, mut path) = (vec![Vec::new(); self.nodes.len()], vec![0]);
        for (place, node) in self.nodes.iter().enumerate().skip(1) {
            let parent = path.iter().rposition(|&above| is_under(node, &self.nodes[above])).unwrap_or(0);
            children[path[parent]].push(place);
            path.truncate(parent + 1);
            path.push(place);
        }
        children
    }
}

fn is_goal(checker: &Checker, goal: Term) -> bool {
    let (kb, terms) = (checker.cx.kb, &*checker.cx.terms);
    checker.is_mentioned(goal)
        || terms
            .functor(goal)
            .is_some_and(|own| Connective::named(own).is_some() || kb.row(terms, own).is_some())
}

/// Whether its body is only a remark: `yes ← success`, or a word that stands far from the arrow.
fn is_answer(checker: &Checker, written: &Written) -> bool {
    let &[word] = written.clause.body() else { return false };
    let is_remark = |name| written.may_be_remark || ENDINGS.contains(&checker.cx.terms.text(name));
    word.as_name().is_some_and(is_remark) && !is_goal(checker, word)
}

/// `?- a, b.` or just `a, b`, as Prolog books write a node, and the words after it. A label such as `X = 1:` may stand
/// before it.
fn goals<'a>(checker: &mut Checker, words: Words<'a>) -> Option<(Written, Words<'a>)> {
    let is_labelled = words.is(0, &["{"]) || words.kind(0) == Kind::Variable && words.is(1, &["=", "/"]);
    let label = words.position(&[":"]).filter(|_| is_labelled).map_or(0, |colon| colon + 1);
    let words = words.from(label + usize::from(words.is(label, &["?-", "?"])));
    let (clause, length) = answer_clauses::longest_reading(checker.cx.terms, "", words, false);
    let clause = clause.ok()?;
    let is_node = clause.body().iter().all(|&goal| is_goal(checker, goal))
        && ending(words.before(length)).is_none_or(|_| length > 1);
    is_node.then_some((Written { clause, headless: true, may_be_remark: false }, words.from(length)))
}
