//! `:import`: one fact for each row of a table.

use std::path::Path;

use crate::commands::table::{Action, action};
use crate::kb::ClauseId;
use crate::logic::{Clause, Functor, Symbol, Term};
use crate::outcome::{Cited, Done, Host, Outcome, Problem, counted};
use crate::session::load::stopped;
use crate::session::{Session, disk};
use crate::syntax::table::{self, ColumnKind, Delimiter, Table};
use crate::syntax::{Parsed, Parser, Source, Span, SyntaxError, abbreviate};

/// The arguments of `:import`.
pub struct Request<'a> {
    pub file: String,
    predicate: &'a str,
    header: Option<bool>,
}

impl Request<'_> {
    pub fn read(arguments: &str) -> Option<Request<'_>> {
        let (file, rest) = arguments.rsplit_once(" as ")?;
        let (predicate, header) = match rest.trim().rsplit_once(' ') {
            Some((predicate, "header")) => (predicate, Some(true)),
            Some((predicate, "noheader")) => (predicate, Some(false)),
            _ => (rest, None),
        };
        let file = Parser::new(file, &mut Default::default()).file_name().ok()?;
        Some(Request { file, predicate, header })
    }
}

pub fn import(parser: &mut Parser) -> Parsed<Action> {
    let (arguments, span) = parser.rest_of_line();
    let Request { file, predicate, header } = Request::read(arguments)
        .ok_or_else(|| SyntaxError::new(span, "expected a file, the word as, and a predicate"))?;
    let mut inner = Parser::new(predicate, parser.terms);
    let Some(name) = inner.term().ok().filter(|_| inner.at_end()).and_then(Term::as_name) else {
        let message = format!("`{}` cannot be the name of a predicate", abbreviate(predicate.trim(), 40));
        return Err(SyntaxError::new(span, message)
            .hint("it is one word that begins with a lower-case letter, such as person"));
    };
    action(move |session, host| import_table(session, host, &session.files.locate(file), name, header))
}

fn import_table(
    session: &mut Session,
    host: &mut dyn Host,
    path: &Path,
    name: Symbol,
    header: Option<bool>,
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
    let table = table::read(&mut session.terms, &text, header).map_err(|error| {
        let problem = Problem::syntax(error, source);
        Problem { message: format!("{}, so nothing was imported", problem.message), ..problem }
    })?;
    check()?;
    if session.terms.is_reserved(Functor::new(name, table.columns))
        || session.terms.is_well_known(name) && !session.terms.text(name).starts_with(char::is_alphabetic)
    {
        return Err(Problem::new(format!(
            "`{}` is built in, so it cannot have facts",
            session.terms.text(name)
        ))
        .hint("choose another name"));
    }
    let origin = session.files.register(path, false);
    let has_name = |&id: &ClauseId| {
        session.terms.functor(session.kb.clause(id).head).is_some_and(|functor| functor.name == name)
    };
    let earlier = session.kb.clauses_from(origin).filter(has_name).collect();
    session.retract_for_replacement(earlier);
    session.kb.reserve(table.cells.len() / table.columns);
    let mut first = None;
    for row in table.cells.chunks(table.columns) {
        let fact = Clause::new(session.terms.compound(name, row), &[], &[]);
        first = first.or(Some(session.kb.tell(&session.terms, fact, origin)));
    }
    session.commit(host, || format!(":import {}", disk::short(path)))?;
    let notice = Problem::new(decisions(&table, &shown));
    let notice = first.into_iter().fold(notice, |notice, id| {
        notice.detail(format!("{}.", Cited::new(&session.kb, &session.terms, id)))
    });
    host.show(&Outcome::Notice(match (header, &table.header) {
        (Some(_), _) => notice,
        (None, Some(_)) => notice.hint("if the first row is data, import again with noheader at the end"),
        (None, None) => {
            notice.hint("if the first row names the columns, import again with header at the end")
        }
    }));
    let total = table.total.map(|at| {
        Problem::new("the last row looks like a total, and is a fact like the others")
            .at(source.place(Span::new(at, at)))
    });
    for warning in (0..table.columns).filter_map(|column| cause(&table, column, source)).take(3).chain(total)
    {
        host.show(&Outcome::Warning(warning));
    }
    Ok(())
}

fn decisions(table: &Table, file: &str) -> String {
    let separator = match table.delimiter {
        _ if table.columns == 1 => "",
        Delimiter::Comma => ", separated by commas",
        Delimiter::Semicolon => ", separated by semicolons",
        Delimiter::Tab => ", separated by tabs",
    };
    let facts = counted(table.cells.len() / table.columns, "fact");
    let mut parts =
        vec![format!("imported {facts} from {file}: {}{separator}", counted(table.columns, "column"))];
    if table.title_rows > 0 {
        parts.push(format!("skipped {} of title", counted(table.title_rows, "row")));
    }
    parts.push(match &table.header {
        Some(names) => format!("the first row is the header ({})", abbreviate(&names.join(", "), 100)),
        None => "the first row is data, not a header".to_owned(),
    });
    if table.kinds.contains(&ColumnKind::DecimalCommas) {
        parts.push("numbers have decimal commas".to_owned());
    }
    parts.join("; ")
}

/// A warning for a column that was read as names, and may have been meant as numbers.
fn cause(table: &Table, column: usize, source: Source) -> Option<Problem> {
    let name =
        table.header.as_ref().map_or(String::new(), |names| format!(" ({})", abbreviate(&names[column], 40)));
    let warning =
        |cause| Problem::new(format!("column {}{name} was read as names, not numbers: {cause}", column + 1));
    match table.kinds[column] {
        ColumnKind::NearlyNumbers(at) => {
            Some(warning("in this row it has no plain number").at(source.place(Span::new(at, at))))
        }
        ColumnKind::AmbiguousPoints => Some(
            Problem::new(format!("in column {}{name}, a point was read as a decimal point", column + 1))
                .hint("if it marks thousands, save the table with no thousands separator"),
        ),
        ColumnKind::AmbiguousCommas => Some(
            warning("its commas could mark thousands or decimals")
                .hint("save it with no thousands separator, and a decimal point"),
        ),
        _ => None,
    }
}
