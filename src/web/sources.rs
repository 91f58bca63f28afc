//! What the page is told of the sources in force: their sizes, their clauses, and the numbers of those.

use std::collections::VecDeque;
use std::path::Path;

use rustc_hash::FxHashMap;

use super::protocol::{ClauseSource, Loaded, Share};
use crate::kb::{ClauseId, ClauseNumber, KnowledgeBase, Origin};
use crate::modules::Scope;
use crate::outcome::{Cited, Code, Outcome};
use crate::session::directives::Directive;
use crate::session::statement::{Meaning, Medium};
use crate::session::{Session, disk};
use crate::syntax::{Parser, Printer};

/// How many clauses a listing has at most, and how many bytes of each.
const MOST_LISTED: usize = 500;
const LONGEST_LISTED: usize = 2000;

fn name(session: &Session, origin: Origin) -> String {
    session.files.known(origin).map(|file| file.path.to_string_lossy().into_owned()).unwrap_or_default()
}

pub fn origin(session: &Session, source: &ClauseSource) -> Option<Origin> {
    match source {
        ClauseSource::File { name } => session.files.origin_of(Path::new(name)),
        ClauseSource::Told => Some(Origin::TYPED),
        ClauseSource::Asserted => Some(Origin::ASSERTED),
    }
}

pub fn shares(session: &Session) -> Vec<Share> {
    let shares = session.sources().into_iter().map(|share| {
        let source = match share.origin {
            Origin::TYPED => ClauseSource::Told,
            Origin::ASSERTED => ClauseSource::Asserted,
            origin => ClauseSource::File { name: name(session, origin) },
        };
        Share { source, clauses: share.clauses, declarations: share.declarations }
    });
    shares.collect()
}

pub fn take_loaded(session: &mut Session) -> Vec<Loaded> {
    let loads = session.files.loads.as_mut().map(std::mem::take).unwrap_or_default().into_iter();
    loads
        .map(|load| Loaded { name: name(session, load.file), outermost: name(session, load.outermost) })
        .collect()
}

/// The first of the clauses `ids`.
pub fn brief_listing(
    kb: &KnowledgeBase,
    printer: Printer,
    mut ids: impl Iterator<Item = ClauseId>,
    declarations: Vec<Code>,
) -> Outcome {
    let cite = |id| Cited::printed(kb, printer.up_to(LONGEST_LISTED), id);
    let clauses: Vec<Cited> = ids.by_ref().take(MOST_LISTED).map(cite).collect();
    let note = match ids.count() {
        0 => (clauses.is_empty() && declarations.is_empty()).then(|| "no clauses".to_owned()),
        more => Some(format!("… and {more} more")),
    };
    Outcome::Listing { clauses, declarations, note }
}

pub fn listing(session: &Session, source: &ClauseSource) -> Outcome {
    let (kb, origin) = (&session.kb, origin(session, source));
    let declarations = kb.declarations().filter(|&(id, _)| Some(kb.declaration_origin(id)) == origin);
    let declarations = session.wording().spell_all(declarations.map(|(_, declaration)| declaration));
    let ids = kb.clauses().filter(|&id| Some(kb.origin(id)) == origin);
    brief_listing(kb, Printer::new(&session.terms), ids, declarations)
}

/// For each clause of `text` that is in force as part of the file at `path`, its first line and its number.
pub fn clause_numbers(session: &mut Session, path: &Path, text: &str) -> Vec<(usize, ClauseNumber)> {
    let Some(origin) = session.files.origin_of(path) else { return Vec::new() };
    let mut unseen: FxHashMap<_, VecDeque<ClauseNumber>> = FxHashMap::default();
    for id in session.kb.clauses_from(origin) {
        let clause = session.kb.written(id);
        unseen.entry((clause.head, clause.body().to_vec())).or_default().push_back(session.kb.number(id));
    }
    let mut parser = Parser::new(text, &mut session.terms).in_dialect(disk::dialect(path));
    let (mut numbers, mut line, mut counted, mut scope) = (Vec::new(), 1, 0, Scope::default());
    while !parser.at_end() {
        let Ok(statement) = session.language.read(&mut parser, Medium::File) else { continue };
        if let Meaning::Directive(Ok(Directive::Goal(query))) = &statement.meaning {
            scope.pass(parser.terms, query.body());
        }
        let mut clauses = statement.meaning.clauses().to_vec();
        clauses.iter_mut().for_each(|clause| _ = scope.qualify(parser.terms, clause, disk::dialect(path)));
        line += text.get(counted..statement.span.start).unwrap_or_default().matches('\n').count();
        counted = statement.span.start;
        let clauses = clauses.iter();
        let found =
            clauses.filter_map(|clause| unseen.get_mut(&(clause.head, clause.body().to_vec()))?.pop_front());
        numbers.extend(found.map(|number| (line, number)));
    }
    session.restore_notation();
    numbers
}
