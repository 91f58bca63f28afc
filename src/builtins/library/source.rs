//! Reads the library's files, and what is known of SWI-Prolog, into an [`Image`].

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Documentation, Image};
use crate::builtins::Kind;
use crate::builtins::prolog::{Predicates, indicators};
use crate::builtins::table::{Row, Text, rows_in_rust};
use crate::kb::Versions;
use crate::logic::{BuiltinEntry, Clause, Connective, Functor, StoreImage, Term, Terms, symbol};
use crate::syntax::{Dialect, Parser};

/// Each file, under the heading of its rows.
pub const FILES: &[(Text, Text)] = &[
    ("Control", include_str!("control.pl")),
    ("Control", include_str!("bounded.pl")),
    ("Control", include_str!("modules.pl")),
    ("Database", include_str!("database.pl")),
    ("Terms", include_str!("terms.pl")),
    ("All solutions", include_str!("solutions.pl")),
    ("Lists", include_str!("lists.pl")),
    ("Goals over lists", include_str!("apply.pl")),
    ("Pairs", include_str!("pairs.pl")),
    ("Sets", include_str!("sets.pl")),
    ("Search trees", include_str!("assoc.pl")),
    ("Search trees", include_str!("rbtrees.pl")),
    ("Priority queues", include_str!("heaps.pl")),
    ("Graphs", include_str!("graphs.pl")),
    ("Numbers", include_str!("numbers.pl")),
    ("Text", include_str!("text.pl")),
    ("Text", include_str!("words.pl")),
    ("Regular expressions", include_str!("regex.pl")),
    ("Grammars", include_str!("basics.pl")),
    ("Higher-order grammars", include_str!("high_order.pl")),
    ("Dates", include_str!("dates.pl")),
    ("Options", include_str!("options.pl")),
    ("Older names", include_str!("older.pl")),
    ("Errors", include_str!("errors.pl")),
    ("Messages", include_str!("messages.pl")),
    (crate::builtins::debugging::GROUP, include_str!("debugger.pl")),
    ("Unit tests", include_str!("unit_tests.pl")),
    ("Global state", include_str!("state.pl")),
    ("Input and output", include_str!("io.pl")),
    ("Files and streams", include_str!("files.pl")),
    (crate::builtins::clpfd::GROUP, include_str!("clpfd.pl")),
    ("GNU Prolog's constraints", include_str!("gnu_fd.pl")),
];

/// Names that programs use with no import, though the list does not have them: those of the graphical tools, of later
/// releases, and the constraints that other systems have built in.
const UNLISTED: &str = "gtrace/0 guitracer/0 subseq/3 #</2 #=/2 #=</2 #>/2 #>=/2 #\\=/2 all_different/1 all_distinct/1 \
    ins/2 labeling/2";

type Arguments = SmallVec<[Term; 8]>;
type Definitions = BTreeMap<Functor, (Versions, Vec<Clause>)>;

/// With the store and the clauses that it is made from.
pub fn image() -> (Image, Terms, Definitions) {
    let rows = Vec::from_iter(rows_in_rust().chain(documentation().map(Row::from)));
    let (terms, definitions) = read(&rows);
    let encoded = definitions.iter().map(|(&functor, (versions, clauses))| {
        (functor, (*versions, &*postcard::to_allocvec(clauses).unwrap().leak()))
    });
    let (always, libraries) = include_str!("../swi-prolog.txt").split_once("\n% libraries\n").unwrap();
    let always = always.lines().filter(|line| !line.starts_with('%')).chain([UNLISTED]);
    let libraries = libraries.lines().filter_map(|line| line.split_once(':'));
    let image = Image {
        store: StoreImage::of(&terms),
        definitions: encoded.collect(),
        rows: documentation().collect(),
        lacking: without_rows(&rows, always),
        lacking_exports: libraries
            .map(|(name, exports)| (name, without_rows(&rows, exports.lines())))
            .collect(),
    };
    (image, terms, definitions)
}

fn documentation() -> impl Iterator<Item = Documentation> {
    FILES.iter().flat_map(|&(group, text)| {
        text.split("%!").skip(1).filter_map(move |comment| {
            let (first, rest) = comment.split_once('\n')?;
            let (second, (indicator, example)) = (rest.lines().next()?, first.trim().split_once(' ')?);
            let with_roles = indicator.strip_suffix(')').and_then(|head| head.split_once('('));
            let (name, roles) = with_roles.or_else(|| Some((indicator.rsplit_once('/')?.0, "")))?;
            let arity =
                indicator[name.len() + 1..].parse().unwrap_or_else(|_| roles.split(',').count() as u32);
            let (example, help) = (example.trim_start(), second.trim_start_matches(['%', ' ']));
            Some(Documentation { name, arity, roles, example, help, group })
        })
    })
}

/// The predicates in these lines that a program cannot call in ponens.
fn without_rows(rows: &[Row], lines: impl Iterator<Item = Text>) -> Predicates {
    let mut listed = BTreeSet::from_iter(lines.flat_map(indicators));
    for row in rows.iter().filter(|row| !row.is_private && !row.needs_import()) {
        listed.remove(&(row.name, row.arity));
    }
    listed.into_iter().map(|predicate| (predicate, ())).collect()
}

fn read(rows: &[Row]) -> (Terms, Definitions) {
    let (mut terms, mut own) = (Terms::new(Box::leak(Box::default())), FxHashSet::default());
    let (mut definitions, mut builtins) = (Definitions::new(), Vec::new());
    for (row, &Row { name, arity, kind, is_reserved, is_private, .. }) in rows.iter().enumerate() {
        let needs_import = rows[row].needs_import();
        let (functor, entry) = (
            Functor { name: terms.symbol(name), arity },
            BuiltinEntry { arity, row, is_reserved, is_private, needs_import },
        );
        if !is_private {
            builtins.push((functor.name, entry));
        }
        if !is_reserved {
            own.insert(functor);
            let name = terms.private_twin(functor.name);
            builtins.push((name, BuiltinEntry { is_private: true, needs_import: false, ..entry }));
            if let Kind::Clauses = kind {
                definitions.insert(functor, (Versions { needs_import, ..Versions::default() }, Vec::new()));
                definitions.insert(Functor { name, arity }, Default::default());
            }
        }
    }
    terms.set_builtins(&builtins);
    terms.operators.add_constraints();
    let written: Vec<Clause> = FILES.iter().flat_map(|file| parse(&mut terms, file.1)).collect();
    own.extend(written.iter().filter_map(|clause| terms.functor(clause.head)));
    for clause in written {
        let body: Arguments =
            clause.body().iter().map(|&goal| make_private(&mut terms, &own, rows, goal, 0)).collect();
        let Some(public) = terms.functor(clause.head) else { continue };
        let private = Functor { name: terms.private_twin(public.name), ..public };
        let head = terms.compound(private.name, &Arguments::from_slice(terms.arguments(clause.head)));
        // A public predicate is kept twice: under its own name, and under the private one that bodies call.
        if let Some((_, clauses)) = definitions.get_mut(&public) {
            clauses.push(Clause::new(clause.head, &body, clause.names()));
        }
        definitions.entry(private).or_default().1.push(Clause::new(head, &body, clause.names()));
        if let Some((prefix @ ("prolog" | "generating"), plain)) =
            terms.text(public.name).to_owned().split_once('_')
        {
            for name in [terms.symbol(plain), terms.private_symbol(plain)] {
                let Some((versions, _)) = definitions.get_mut(&Functor { name, ..private }) else { continue };
                *(if prefix == "prolog" { &mut versions.for_prolog } else { &mut versions.generating }) =
                    Some(private);
            }
        }
    }
    (terms, definitions)
}

pub fn parse(terms: &mut Terms, text: &str) -> Vec<Clause> {
    let (mut parser, mut clauses) = (Parser::new(text, terms).in_dialect(Dialect::Prolog), Vec::new());
    while !parser.at_end() {
        match parser.opening().and_then(|_| parser.clause()).and_then(|read| Ok((read, parser.finish()?))) {
            Ok(((clause, _), _)) => clauses.push(clause),
            Err(error) => panic!("the library does not read: {error:?} in {}", parser.source()),
        }
    }
    clauses
}

/// `goal`, calling the library's `own` predicates by their private names. `call/N` will give it `extra` arguments.
fn make_private(terms: &mut Terms, own: &FxHashSet<Functor>, rows: &[Row], goal: Term, extra: u32) -> Term {
    let Some(functor) = terms.functor(goal) else { return goal };
    let predicate = Functor { arity: functor.arity + extra, ..functor };
    let is_connective = Connective::named(predicate).is_some();
    let row = terms.importable_entry(predicate).filter(|_| !is_connective).map(|entry| rows[entry.row]);
    let is_own = functor.name != symbol::SOFT_THEN && own.contains(&predicate);
    let name = if is_own { terms.private_twin(functor.name) } else { functor.name };
    let mut arguments = Arguments::from_slice(terms.arguments(goal));
    if is_connective || row.is_some_and(|row| !row.roles.is_empty()) {
        for (place, argument) in arguments.iter_mut().enumerate() {
            let passed = row.map_or(Some(0), |row| row.role(place).extra_arguments());
            *argument = passed.map_or(*argument, |passed| make_private(terms, own, rows, *argument, passed));
        }
    } else if !is_own {
        return goal;
    }
    terms.compound(name, &arguments)
}
