//! Written work, line by line: which lines are steps, and which are remarks around them.
//!
//! `notation.rs` first rewrites tables, columns and LaTeX to plain lines. Then:
//!
//! ```text
//! line   = [ label ] step { separator step } [ remark ] | query | heading | formula | remark
//! label  = "γ1:" | "g1 =" | "1." | "(1)" | "Step 1:" | a bullet | …
//! step   = answer clause | set | atom { "," atom }       atoms only in work that has no other step
//! query  = ("?-" | "Query:" | "ask") body
//! remark = [ citation ] any words, among which a retreat or a denial counts
//! ```
//!
//! `answer_clauses.rs`, `sets.rs`, `citations.rs` and `remarks.rs` read the parts. A line that begins like a step and
//! cannot be read is set aside for a person.

use super::answer_clauses::{self, Written};
use super::citations::Citation;
use super::notation::{self, Line};
use super::prose::Prose;
use super::remarks::{self, Conclusion};
use super::sets::{self, WrittenSet};
use super::words::{Words, tokens};
use crate::analysis::Dependencies;
use crate::kb::KnowledgeBase;
use crate::logic::{Clause, Term, Terms};
use crate::outcome::{Grade, GradeStatus};
use crate::syntax::abbreviate;
use crate::syntax::lexer::{self, Kind, Token};

pub struct Work {
    pub entries: Vec<Entry>,
    /// The numbers of the lines that were taken for remarks, but for those that a trace has.
    pub passed_over: Vec<usize>,
}

#[derive(Clone, Default)]
pub struct Entry {
    pub line: usize,
    pub indent: usize,
    pub text: String,
    /// The N of γN.
    pub label: Option<usize>,
    /// It may be a remark that only looks like a step, as the verdict `yes` does.
    pub may_be_remark: bool,
    pub content: Content,
    pub citation: Citation,
    /// Its remark says that a goal was passed over, as a trace does with one that it cannot decide.
    pub leaves_undecided: bool,
}

impl Entry {
    /// An entry whose place in the text is still to be filled in.
    pub fn of(content: Content) -> Entry {
        Entry { content, ..Entry::default() }
    }

    /// A query as the step that it is in Prolog books.
    pub fn as_step(&self) -> Entry {
        let Content::Query(clause) = &self.content else { return self.clone() };
        let written = Written { clause: clause.clone(), headless: true, may_be_remark: false };
        Entry { content: Content::AnswerClause(Ok(written)), ..self.clone() }
    }

    /// A grade that points to this entry.
    pub fn blamed(&self, status: GradeStatus, reason: String) -> Grade {
        Grade { line: Some(self.line), written: Some(self.text.clone()), ..Grade::of(status, reason) }
    }

    pub fn is_step(&self) -> bool {
        matches!(self.content, Content::AnswerClause(_) | Content::Set(_))
    }

    pub fn is_surely_step(&self) -> bool {
        self.is_step() && !self.may_be_remark
    }
}

#[derive(Clone, Default)]
pub enum Content {
    AnswerClause(Result<Written, String>),
    Set(Result<WrittenSet, String>),
    /// `?- a`, or the command that made a trace.
    Query(Clause),
    /// "dead end", "back to γ1": the next step may continue an earlier one.
    Retreat,
    /// `(b) A failing derivation`: another derivation may begin.
    Heading,
    /// Words that may say that the query has no proof: "so a does not follow".
    Denial(Prose),
    Conclusion(Conclusion),
    /// "then add b", among sets.
    Addition(Vec<Term>),
    /// A rule or a conjunction that is not written as a step.
    Formula(Clause),
    /// A step with a part left out, which can be neither accepted nor refused.
    Elided,
    /// `note: …`, after which a trace may have been cut.
    #[default]
    Note,
}

const RETURNS: &[&str] = &["back", "backtrack", "backtracks", "backtracking", "retry", "instead"];
const FAILURES: &[&str] = &["dead", "deadend", "fail", "fails", "failed", "failure", "stuck", "loop", "✗"];
const JOINERS: &[&str] = &["&", "^", ",", ";"];

impl Work {
    pub fn read(kb: &KnowledgeBase, terms: &mut Terms, lines: &[Line]) -> Work {
        let mut work = Work { entries: Vec::new(), passed_over: Vec::new() };
        let plain = notation::down_columns(notation::plain(lines).into_iter().map(with_primes).collect());
        let lines = plain.iter().map(|line| (line.number, line.text.as_str()));
        let mut lines = lines.filter(|(_, line)| lexer::token_at(line, 0).kind != Kind::End).peekable();
        let mut note_indent = None;
        while let Some((number, line)) = lines.next() {
            let blanks = line.chars().take_while(|&c| lexer::is_blank(c)).filter(|c| c.is_whitespace());
            let indent: usize = blanks.map(|c| if c == '\t' { 8 } else { 1 }).sum();
            if note_indent.is_some_and(|note| indent >= note + "note: ".len()) {
                continue;
            }
            let (mut whole, mut ending) = (String::new(), LineEnding::default());
            whole.push_str(ending.extend(line));
            while let Some((_, next)) = lines.next_if(|(_, next)| ending.is_continued_by(next)) {
                whole.extend([" ", ending.extend(next)]);
            }
            let words = Words { text: &whole, tokens: &tokens(&whole) };
            let found = contents(terms, words);
            note_indent = matches!(found[..], [Entry { content: Content::Note, .. }]).then_some(indent);
            let is_remark = |entry: &Entry| match &entry.content {
                Content::Denial(prose) => prose.denial(&[], &Default::default()).is_none(),
                content => matches!(content, Content::Heading | Content::Formula(_)),
            };
            if found.iter().all(is_remark) && indent == 0 && !is_trace_line(words) {
                work.passed_over.push(number);
            }
            let text = abbreviate(whole.trim_matches(lexer::is_blank), 200);
            let placed = |entry| Entry { line: number, indent, text: text.to_string(), ..entry };
            work.entries.extend(found.into_iter().map(placed));
        }
        if !work.entries.iter().any(Entry::is_step) {
            work.take_atoms_for_steps(kb, terms, &plain);
        }
        work.take_queries_for_steps();
        work.settle_ambiguous_sets();
        work
    }

    /// Work with no other step may be the atoms of C, in the order added.
    fn take_atoms_for_steps(&mut self, kb: &KnowledgeBase, terms: &mut Terms, lines: &[Line]) {
        self.entries.retain(|entry| !matches!(entry.content, Content::Addition(_)));
        let (graph, mut listed) = (Dependencies::of_all(kb, terms), rustc_hash::FxHashSet::default());
        for line in lines {
            let words = Words { text: &line.text, tokens: &tokens(&line.text) };
            let Some((atoms, citation)) = remarks::added_atoms(terms, words) else { continue };
            let is_known = |atom: &Term| terms.functor(*atom).is_some_and(|own| graph.node(own).is_some());
            let text = abbreviate(line.text.trim(), 200).into_owned();
            let place = |entry| Entry { line: line.number, text: text.clone(), ..entry };
            if atoms.iter().any(is_known) {
                let citation = if atoms.len() == 1 { citation } else { Citation::default() };
                // A line may list all of C again.
                let new = atoms.into_iter().filter(|&atom| listed.insert(atom));
                self.entries.extend(new.map(|atom| place(remarks::addition(atom, citation.clone()))));
                self.passed_over.retain(|&number| number != line.number);
            } else if let ([atom], false) =
                (&atoms[..], listed.is_empty() || words.is(0, &["done", "end", "yes"]))
                && terms.name_of(*atom).starts_with(char::is_alphabetic)
            {
                self.entries.push(place(Entry::of(Content::Formula(Clause::new(*atom, &[], &[])))));
            }
        }
        self.entries.sort_by_key(|entry| entry.line);
    }

    /// Tells states of C from other things in braces, by what stands around them.
    fn settle_ambiguous_sets(&mut self) {
        let is_set = |entry: &Entry| matches!(entry.content, Content::Set(_));
        for place in 1..self.entries.len() {
            let is_empty =
                matches!(&self.entries[place - 1].content, Content::Set(Ok(set)) if set.atoms.is_empty());
            if is_empty && is_set(&self.entries[place]) {
                self.entries[place - 1].may_be_remark = false;
            }
        }
        if self.entries.iter().any(Entry::is_surely_step) {
            let mut among_sets = false;
            self.entries.retain(|entry| {
                among_sets = if entry.is_surely_step() { is_set(entry) } else { among_sets };
                among_sets || !is_set(entry)
            });
        }
    }

    /// Prolog books write each step as a query, so in work that has only queries, those are the steps.
    fn take_queries_for_steps(&mut self) {
        if self.entries.iter().any(Entry::is_surely_step) {
            return;
        }
        self.entries.iter_mut().for_each(|entry| *entry = entry.as_step());
    }
}

/// Makes the prime of `X'`, which would open a quote, a letter of the variable's name.
pub fn with_primes(Line { number, text: line }: Line) -> Line {
    const PRIMES: [char; 3] = ['\'', '’', '′'];
    if !line.contains(PRIMES) {
        return Line { number, text: line };
    }
    let (mut text, mut at) = (String::new(), 0);
    while at < line.len() {
        let token = lexer::token_at(&line, at);
        let rest = &line[token.span.end..];
        let after = if token.kind == Kind::Variable { rest.trim_start_matches(PRIMES) } else { rest };
        text.push_str(&line[at..token.span.end]);
        text.extend(rest[..rest.len() - after.len()].chars().map(|_| 'ʹ'));
        at = line.len() - after.len();
    }
    Line { number, text }
}

/// How the lines so far end, which tells whether the next goes on with them.
#[derive(Default)]
struct LineEnding {
    open_braces: usize,
    joins: bool,
}

impl LineEnding {
    /// Takes in a line, and gives it without any comment at its end.
    fn extend<'a>(&mut self, line: &'a str) -> &'a str {
        let tokens: Vec<Token> = lexer::tokens(line).collect();
        for token in &tokens {
            self.open_braces += usize::from(token.kind == Kind::Punctuation('{'));
            self.open_braces =
                self.open_braces.saturating_sub(usize::from(token.kind == Kind::Punctuation('}')));
        }
        self.joins = Words { text: line, tokens: &tokens }.is(tokens.len().saturating_sub(1), JOINERS);
        &line[..tokens.last().map_or(0, |token| token.span.end)]
    }

    fn is_continued_by(&self, line: &str) -> bool {
        let tokens: Vec<Token> = lexer::tokens(line).take(40).collect();
        let words = Words { text: line, tokens: &tokens };
        let is_step = || answer_clauses::find_head(words).is_some() || words.mentions(&["{"]);
        (self.open_braces > 0 || self.joins || words.is(0, JOINERS)) && !is_step()
    }
}

fn contents(terms: &mut Terms, words: Words) -> Vec<Entry> {
    let retreat = |found: bool| found.then(|| Entry::of(Content::Retreat));
    let denial = |words: Words| Some(words.prose()).filter(Prose::denies).map(Content::Denial).map(Entry::of);
    if words.is(0, &["note", "warning", "hint"]) && words.is(1, &[":"]) {
        return vec![Entry::of(Content::Note)];
    }
    if words.is(0, &["back"]) && words.is(1, &["to"]) || words.is(0, &["dead"]) && words.is(1, &["end"]) {
        return [Entry::of(Content::Retreat)].into_iter().chain(denial(words)).collect();
    }
    let (mut found, mut rest) = (Vec::new(), words);
    while let Some((entry, before, after)) = answer_clauses::read(terms, rest, found.is_empty()) {
        found.extend(retreat(before.mentions(RETURNS) || after.before(8).mentions(RETURNS)));
        found.push(entry);
        rest = after.from(usize::from(after.is(0, &[","])));
    }
    if let Some(last) = found.last_mut() {
        (last.citation, last.leaves_undecided) = (Citation::read(terms, rest), rest.mentions(&["undecided"]));
    }
    if found.is_empty() {
        found.extend(answer_clauses::read_query(terms, words).map(|query| Entry::of(Content::Query(query))));
    }
    if found.is_empty() {
        found = sets::read(terms, words);
    }
    if found.is_empty() {
        found.extend(remarks::formula(terms, words).map(|clause| Entry::of(Content::Formula(clause))));
    }
    // Beside an answer, bindings that are no citation say what the answer is.
    let is_answer = |last: &Entry| {
        matches!(&last.content, Content::AnswerClause(Ok(written)) if written.clause.body().is_empty())
            && last.citation.bindings.is_empty()
    };
    if found.last().is_none_or(is_answer) {
        found.extend(remarks::conclusion(terms, rest).map(Content::Conclusion).map(Entry::of));
    }
    if found.is_empty() && remarks::adding_words(words.from(remarks::numbering(words))) > 0 {
        found
            .extend(remarks::added_atoms(terms, words).map(|(atoms, _)| Entry::of(Content::Addition(atoms))));
    }
    if found.is_empty() && remarks::is_heading(words) {
        found.push(Entry::of(Content::Heading));
    }
    found.extend(retreat(rest.mentions(FAILURES) || rest.mentions(RETURNS)));
    found.extend(denial(rest));
    found
}

/// Whether it is one of the lines that a trace has around its steps.
fn is_trace_line(words: Words) -> bool {
    words.is(0, &["yes", "no", "unknown", "fixed", "never", "derivations", "assuming", "ponens"])
        || words.kind(0) == Kind::Variable && words.is(1, &["="])
}
