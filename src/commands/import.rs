//! `:import`: one fact for each row of a table.

use std::collections::BTreeMap;
use std::path::Path;

use crate::commands::table::{Action, action};
use crate::kb::ClauseId;
use crate::logic::{Clause, Symbol, Term, Terms, symbol};
use crate::outcome::{Cited, Done, Host, Outcome, Problem, counted};
use crate::session::load::stopped;
use crate::session::{Session, disk};
use crate::syntax::table::{self, ColumnType, Decimal, Options, Table};
use crate::syntax::{Parsed, Parser, Printer, Source, SyntaxError, abbreviate};

const MOST_WARNINGS: usize = 5;

/// The arguments of `:import`.
pub struct Request<'a> {
    pub file: String,
    /// The predicate and the options.
    rest: &'a str,
}

impl Request<'_> {
    pub fn read(arguments: &str) -> Option<Request<'_>> {
        let (file, rest) = arguments.rsplit_once(" as ")?;
        Some(Request { file: Parser::new(file, &mut Default::default()).file_name().ok()?, rest })
    }
}

pub fn import(parser: &mut Parser) -> Parsed<Action> {
    let (arguments, span) = parser.rest_of_line();
    let Request { file, rest } = Request::read(arguments)
        .ok_or_else(|| SyntaxError::new(span, "expected a file, the word as, and a predicate"))?;
    let (predicate, options) = Options::read(rest, span.start + arguments.len() - rest.len())?;
    let mut inner = Parser::new(predicate, parser.terms);
    let Some(name) = inner.term().ok().filter(|_| inner.at_end()).and_then(Term::as_name) else {
        let message = format!("`{}` cannot be the name of a predicate", abbreviate(predicate, 40));
        return Err(SyntaxError::new(span, message)
            .hint("it is one word that begins with a lower-case letter, such as person"));
    };
    action(move |session, host| import_table(session, host, &session.files.locate(file), name, options))
}

/// Whether a fact of this predicate can be told, and so read again from a session or a saved file.
fn can_have_facts(terms: &mut Terms, name: Symbol, arity: usize) -> bool {
    let head = terms.compound(name, &vec![Term::name(symbol::YES); arity]);
    let text = Printer::new(terms).clause(&Clause::new(head, &[], &[]));
    let is_operator = terms.is_well_known(name) && !terms.text(name).starts_with(char::is_alphabetic);
    !is_operator && Parser::new(&text, terms).whole_clause().is_ok_and(|clause| clause.head == head)
}

fn import_table(
    session: &mut Session,
    host: &mut dyn Host,
    path: &Path,
    name: Symbol,
    options: Options,
) -> Done {
    /// Roughly the memory that a byte of a table takes, once it is part of a fact.
    const GROWTH: usize = 8;
    let (text, shown) =
        (session.files.read_text(host, path, session.settings.limits.memory)?, disk::shown(path));
    let source = Source::new(&shown, &text);
    let budget = session.budget().untimed();
    let check =
        || budget.check(text.len() * GROWTH).map_err(|stop| stopped(stop, &shown, budget.limits.memory));
    check()?;
    let header = options.header;
    let mut table = table::read(&mut session.terms, &text, options).map_err(|error| {
        let problem = Problem::syntax(error, source);
        Problem { message: format!("{}, so nothing was imported", problem.message), ..problem }
    })?;
    check()?;
    let columns = table.types.len();
    if !can_have_facts(&mut session.terms, name, columns) {
        let message = format!("`{}` is built in, so it cannot have facts", session.terms.text(name));
        return Err(Problem::new(message).hint("choose another name"));
    }
    let origin = session.files.register(path, false);
    let has_name = |&id: &ClauseId| {
        session.terms.functor(session.kb.clause(id).head).is_some_and(|functor| functor.name == name)
    };
    let earlier = session.kb.clauses_from(origin).filter(has_name).collect();
    session.retract_for_replacement(earlier);
    session.kb.reserve(table.cells.len() / columns);
    let mut first = None;
    for row in table.cells.chunks(columns) {
        let fact = Clause::new(session.terms.compound(name, row), &[], &[]);
        first = first.or(Some(session.kb.tell(&session.terms, fact, origin)));
    }
    session.commit(host, || format!(":import {}", disk::short(path)))?;
    session.files.note_loaded(origin);
    let notice = Problem::new(decisions(&table, &shown));
    let notice = first.into_iter().fold(notice, |notice, id| {
        notice.detail(format!("{}.", Cited::new(&session.kb, &session.terms, id)))
    });
    host.show(&Outcome::Notice(match (header, &table.header) {
        (None, Some(_)) => notice.hint("if the first row is data, import again with noheader at the end"),
        (None, None) => {
            notice.hint("if the first row names the columns, import again with header at the end")
        }
        (Some(_), _) => notice,
    }));
    if first.is_some() {
        host.show(&Outcome::notice(types(&table)));
    }
    let unshown = table.warnings.len().saturating_sub(MOST_WARNINGS);
    for warning in table.warnings.drain(..).take(MOST_WARNINGS) {
        host.show(&Outcome::Warning(Problem::syntax(warning, source)));
    }
    if unshown > 0 {
        host.show(&Outcome::notice(format!("and {}", counted(unshown, "more warning"))));
    }
    Ok(())
}

fn decisions(table: &Table, file: &str) -> String {
    let columns = table.types.len();
    let separator = if columns == 1 { String::new() } else { format!(", separated by {}", table.separator) };
    let facts = counted(table.cells.len() / columns, "fact");
    let mut parts = vec![format!("imported {facts} from {file}: {}{separator}", counted(columns, "column"))];
    if table.title_rows > 0 {
        parts.push(format!("skipped {} of title", counted(table.title_rows, "row")));
    }
    parts.push(match &table.header {
        Some(names) => format!("the first row is the header ({})", abbreviate(&names.join(", "), 100)),
        None => "the first row is data, not a header".to_owned(),
    });
    if table
        .types
        .iter()
        .any(|found| matches!(found, ColumnType::Numbers(Decimal::Comma) | ColumnType::Mixed(Decimal::Comma)))
    {
        parts.push("numbers have decimal commas".to_owned());
    }
    parts.join("; ")
}

/// `columns read as names: Name, Room; as numbers: Height`.
fn types(table: &Table) -> String {
    let label = |column: usize| match table.header.as_ref().map(|names| &names[column]) {
        Some(name) if !name.is_empty() => abbreviate(name, 30).to_string(),
        _ => (column + 1).to_string(),
    };
    let mut groups: BTreeMap<&str, Vec<String>> = BTreeMap::new();
    for (column, found) in table.types.iter().enumerate() {
        let mut cells = table.cells.iter().skip(column).step_by(table.types.len());
        let kind = match found {
            ColumnType::Names => "names",
            ColumnType::Numbers(_) if cells.all(|cell| cell.as_name().is_none()) => "numbers",
            ColumnType::Numbers(_) => "numbers, with '' for an empty cell",
            ColumnType::Mixed(_) | ColumnType::Exported => "numbers and names",
        };
        groups.entry(kind).or_default().push(label(column));
    }
    let groups =
        groups.iter().map(|(kind, columns)| format!("as {kind}: {}", abbreviate(&columns.join(", "), 400)));
    format!("columns read {}", groups.collect::<Vec<_>>().join("; "))
}
