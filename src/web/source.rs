//! What the editor asks about a text: its colours, its mistakes and what kind of file it is. Each answer is JSON.
//!
//! Positions are counted in UTF-16 units, as JavaScript counts them.

use std::path::Path;

use serde::Serialize;
use wasm_bindgen::prelude::wasm_bindgen;

use crate::analysis::any_subterm;
use crate::analysis::lint::{self, Finding, Flaw, Occasion};
use crate::host::worker::json;
use crate::kb::{ClauseId, Declaration, Origin};
use crate::logic::{Term, Terms, symbol};
use crate::modules::Scope;
use crate::outcome::Problem;
use crate::render::{Style, highlight};
use crate::session::directives::{Directive, library_named};
use crate::session::script::{Script, lessons};
use crate::session::statement::{Meaning, Medium};
use crate::session::{Session, assignments, disk};
use crate::syntax::{Dialect, Ending, ErrorKind, Parser, Span, SyntaxError};

const MOST_MARKS: usize = 100;

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(super) struct Analysis {
    /// The style and the length of each piece of the text, in order.
    pieces: Vec<(Style, usize)>,
    marks: Vec<Underline>,
    purpose: Purpose,
    /// Whether it loads or imports another file.
    needs_others: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(super) enum Purpose {
    #[default]
    Clauses,
    /// A file with commands, which can be replayed.
    Script,
    Assignment,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Underline {
    from: usize,
    to: usize,
    severity: Severity,
    message: String,
    hint: Option<String>,
}

#[derive(Clone, Copy, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(super) enum Severity {
    Error,
    Warning,
}

fn units(text: &str) -> usize {
    text.encode_utf16().count()
}

pub(super) fn underlines(
    text: &str,
    faults: impl IntoIterator<Item = (Severity, SyntaxError)>,
) -> Vec<Underline> {
    let at = |byte| units(&text[..text.floor_char_boundary(byte)]);
    let mark = |(severity, SyntaxError { span, message, hint, .. })| Underline {
        from: at(span.start),
        to: at(span.end),
        severity,
        message,
        hint,
    };
    faults.into_iter().take(MOST_MARKS).map(mark).collect()
}

#[wasm_bindgen]
pub fn analyse(name: &str, text: &str) -> String {
    let mut session = Session::default();
    let reading = read(&mut session, text, disk::dialect(Path::new(name)));
    let mut faults = reading.faults;
    // A clause that could not be read would make others seem mistaken.
    if faults.is_empty() {
        faults = likely_mistakes(&mut session, reading.statements, reading.needs_others);
    }
    let marks = underlines(text, faults);
    let pieces = highlight(text).into_iter().map(|(style, piece)| (style, units(piece))).collect();
    json(&Analysis { pieces, marks, purpose: reading.purpose, needs_others: reading.needs_others })
}

#[derive(Default)]
struct Reading {
    statements: Vec<(Meaning, Span)>,
    faults: Vec<(Severity, SyntaxError)>,
    purpose: Purpose,
    /// Whether it loads or imports another file.
    needs_others: bool,
}

/// Reads every statement, and runs none.
fn read(session: &mut Session, text: &str, dialect: Dialect) -> Reading {
    let (mut parser, mut reading) =
        (Parser::new(text, &mut session.terms).in_dialect(dialect), Reading::default());
    while !parser.at_end() {
        let mut statement = match session.language.read(&mut parser, Medium::File) {
            Ok(statement) => statement,
            Err(error) => {
                let is_left_out = error.kind == ErrorKind::BuiltinHead && dialect == Dialect::Prolog;
                reading.faults.push((if is_left_out { Severity::Warning } else { Severity::Error }, error));
                continue;
            }
        };
        reading.faults.extend(statement.warnings.into_iter().map(|warning| (Severity::Warning, warning)));
        if matches!(statement.meaning, Meaning::Clause { bare: true, .. })
            && statement.ending == Ending::LineEnd
        {
            let end = Span::new(statement.span.end, statement.span.end);
            let warning = SyntaxError::new(end, "the end of the line is taken for its missing period");
            reading.faults.push((Severity::Warning, warning));
        }
        if let Meaning::Clause { clause, .. } = &mut statement.meaning {
            Scope::default().flatten(parser.terms, clause, dialect);
        }
        reading.needs_others |= match &statement.meaning {
            Meaning::Command(name, _) => matches!(*name, "load" | "import"),
            Meaning::Directive(Ok(Directive::Goal(query) | Directive::Initialization(query))) => {
                any_subterm(parser.terms, query.body(), |goal| loads_a_file(parser.terms, goal))
                    || query.body().iter().any(|&goal| parser.terms.as_pair(goal, symbol::CONS).is_some())
            }
            _ => false,
        };
        match statement.meaning {
            Meaning::Directive(Err(error)) => reading.faults.push((Severity::Warning, error)),
            Meaning::Command("load" | "import" | "set" | "number" | "constants" | "reply" | "section", _) => {
            }
            Meaning::Command(name, _) if assignments::COMMANDS.contains(&name) => {
                reading.purpose = Purpose::Assignment
            }
            Meaning::Command(..) if dialect == Dialect::Textbook => {
                reading.purpose = reading.purpose.max(Purpose::Script)
            }
            meaning => reading.statements.push((meaning, statement.span)),
        }
    }
    reading
}

fn loads_a_file(terms: &Terms, goal: Term) -> bool {
    let name = |term| terms.name_of(term);
    matches!(
        name(goal),
        "consult" | "reconsult" | "ensure_loaded" | "include" | "load_files" | "use_module" | "reexport"
    ) && terms.arguments(goal).first().is_some_and(|&file| name(file) != "library")
}

/// What loading the statements would warn of, each at its clause. Where the text `needs_others`, those may define
/// what it does not.
fn likely_mistakes(
    session: &mut Session,
    statements: Vec<(Meaning, Span)>,
    needs_others: bool,
) -> Vec<(Severity, SyntaxError)> {
    let mut told: Vec<(ClauseId, Span)> = Vec::new();
    for (meaning, span) in statements {
        for clause in meaning.clauses() {
            told.push((session.kb.tell(&session.terms, clause.clone(), Origin::TYPED), span));
        }
        match meaning {
            Meaning::Declare(kind, atoms) => _ = session.declare(kind, atoms),
            Meaning::Directive(Ok(Directive::Declarations(made))) => {
                session.make_declarations(made, Origin::TYPED)
            }
            Meaning::Directive(Ok(Directive::Goal(query))) => {
                let terms = &mut session.terms;
                let parts = terms.subterms(query.body()).into_iter();
                let imports =
                    parts.filter_map(|part| library_named(terms, part)).map(Declaration::Import).collect();
                session.make_declarations(imports, Origin::TYPED)
            }
            _ => {}
        }
    }
    let ids: Vec<ClauseId> = told.iter().map(|clause| clause.0).collect();
    let mut findings = lint::quick_check(&session.kb, &session.terms, &ids, Occasion::Load);
    let is_about_others =
        |flaw: &Flaw| matches!(flaw, Flaw::Undefined { .. } | Flaw::Lacking(_) | Flaw::NeverFires { .. });
    findings
        .retain(|finding| !matches!(finding, Finding::In(_, flaw) if needs_others && is_about_others(flaw)));
    let placed = findings.iter().take(MOST_MARKS).filter_map(|finding| {
        let span = told[ids.binary_search(&finding.clause()?).ok()?].1;
        let Problem { message, hint, .. } = session.wording().describe(finding);
        Some((Severity::Warning, SyntaxError { hint, ..SyntaxError::new(span, message) }))
    });
    placed.collect()
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub(super) enum Decoded {
    Text(String),
    Refusal(String),
}

/// The text of a file, just as loading it would read it.
#[wasm_bindgen]
pub fn decode(bytes: Vec<u8>) -> String {
    json(&match crate::syntax::decode::decode(bytes) {
        Ok(decoded) => Decoded::Text(decoded.text),
        Err(error) => Decoded::Refusal(error.to_string()),
    })
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(super) struct Course {
    /// The name and the title of each.
    lessons: Vec<(&'static str, &'static str)>,
    topics: Vec<&'static str>,
}

/// The lessons, and the topics that can be practised.
#[wasm_bindgen]
pub fn course() -> String {
    let lessons = lessons::all().map(|(name, text)| (name, Script::title(text))).collect();
    json(&Course { lessons, topics: crate::exercises::fresh::Topic::NAMED.map(|topic| topic.0).into() })
}
