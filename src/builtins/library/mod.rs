//! The built-ins that are written as clauses, in the files of this folder.
//!
//! Two comment lines make a predicate public, and are its row of the table: `%! name/arity  example`, then its help.
//! One that calls an argument has each argument's [role](super::Role) in place of its arity: `%! findall(?,0,?)  example`.
//!
//! The other predicates are private. Where there is a `prolog_name/arity`, the engine `prolog` runs that in place of
//! `name/arity`, which can then be pure and leave errors and speed to the other. Where there is a
//! `generating_name/arity`, it is pure and means the same, and compiled logic runs it if the last argument is unbound.

use std::sync::{LazyLock, Mutex};

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::table::{Row, Text};
use super::{BUILTINS, Kind};
use crate::kb::Library;
use crate::logic::{BuiltinEntry, Clause, Connective, Functor, Term, Terms, symbol};
use crate::syntax::{Dialect, Parser};

/// Each file, under the heading of its rows.
const FILES: &[(Text, Text)] = &[
    ("Control", include_str!("control.pl")),
    ("Control", include_str!("modules.pl")),
    ("Database", include_str!("database.pl")),
    ("Terms", include_str!("terms.pl")),
    ("All solutions", include_str!("solutions.pl")),
    ("Lists", include_str!("lists.pl")),
    ("Goals over lists", include_str!("apply.pl")),
    ("Pairs", include_str!("pairs.pl")),
    ("Sets", include_str!("sets.pl")),
    ("Search trees", include_str!("assoc.pl")),
    ("Priority queues", include_str!("heaps.pl")),
    ("Graphs", include_str!("graphs.pl")),
    ("Numbers", include_str!("numbers.pl")),
    ("Text", include_str!("text.pl")),
    ("Grammars", include_str!("basics.pl")),
    ("Higher-order grammars", include_str!("high_order.pl")),
    ("Dates", include_str!("dates.pl")),
    ("Options", include_str!("options.pl")),
    ("Older names", include_str!("older.pl")),
    ("Errors", include_str!("errors.pl")),
    ("Unit tests", include_str!("unit_tests.pl")),
    ("Global state", include_str!("state.pl")),
    ("Input and output", include_str!("io.pl")),
];

pub(super) fn rows() -> impl Iterator<Item = Row> {
    FILES.iter().flat_map(|&(group, text)| {
        // Every start pays for this, and one rare character is much quicker to search for than a string.
        text.match_indices('!').filter(|&(at, _)| text[..at].ends_with('%')).filter_map(move |(at, _)| {
            let (first, rest) = text[at + 1..].split_once('\n')?;
            let (second, (indicator, example)) = (rest.lines().next()?, first.trim().split_once(' ')?);
            let with_roles = indicator.strip_suffix(')').and_then(|head| head.split_once('('));
            let (name, roles) = with_roles.or_else(|| Some((indicator.rsplit_once('/')?.0, "")))?;
            let arity =
                indicator[name.len() + 1..].parse().unwrap_or_else(|_| roles.split(',').count() as u32);
            let help = second.trim_start_matches(['%', ' ']);
            Some(Row { group, roles, ..Row::new(name, arity, Kind::Clauses, example.trim_start(), help) })
        })
    })
}

/// The library, as it is once read.
struct Loaded {
    library: Library,
    generating: Versions,
    /// The store that its terms are in, until the first session takes that.
    terms: Mutex<Option<Terms>>,
}

static LOADED: LazyLock<Loaded> = LazyLock::new(|| {
    let (terms, library, generating) = read();
    Loaded { library, generating, terms: Mutex::new(Some(terms)) }
});

impl Default for &'static Library {
    fn default() -> &'static Library {
        &LOADED.library
    }
}

impl Default for Terms {
    /// Every store begins as the library's own, so its clauses are valid in all. Most processes need only one, which is
    /// therefore not copied. The others are copies from a second reading, which gives the same handles.
    fn default() -> Terms {
        static SECOND: LazyLock<Terms> = LazyLock::new(|| read().0);
        LOADED.terms.lock().ok().and_then(|mut first| first.take()).unwrap_or_else(|| SECOND.clone())
    }
}

type Arguments = SmallVec<[Term; 8]>;

type Versions = FxHashMap<Functor, Functor>;

/// The predicate that finds the last argument of this one with less work, where that is unbound.
pub fn generating_version(functor: Functor) -> Option<Functor> {
    LOADED.generating.get(&functor).copied()
}

fn read() -> (Terms, Library, Versions) {
    let mut generating = Versions::default();
    let (mut terms, mut library, mut own) = (Terms::empty(), Library::default(), FxHashSet::default());
    for (row, &Row { name, arity, kind, is_reserved, is_private, .. }) in BUILTINS.iter().enumerate() {
        let (functor, entry) = (
            Functor { name: terms.symbol(name), arity },
            BuiltinEntry { arity, row, is_reserved, is_private },
        );
        if !is_private {
            terms.add_builtin(functor.name, entry);
        }
        if !is_reserved {
            own.insert(functor);
            let name = terms.private_twin(functor.name);
            terms.add_builtin(name, BuiltinEntry { is_private: true, ..entry });
            if let Kind::Clauses = kind {
                [functor, Functor { name, arity }].into_iter().for_each(|functor| library.add(functor, None));
            }
        }
    }
    let written: Vec<Clause> = FILES.iter().flat_map(|file| parse(&mut terms, file.1)).collect();
    own.extend(written.iter().filter_map(|clause| terms.functor(clause.head)));
    for clause in written {
        let body: Arguments =
            clause.body().iter().map(|&goal| make_private(&mut terms, &own, goal, 0)).collect();
        let Some(public) = terms.functor(clause.head) else { continue };
        let private = Functor { name: terms.private_twin(public.name), ..public };
        let head = terms.compound(private.name, &Arguments::from_slice(terms.arguments(clause.head)));
        // A public predicate is kept twice: under its own name, and under the private one that bodies call.
        if library.definition(public).is_some() {
            library.add(public, Some(Clause::new(clause.head, &body, clause.names())));
        }
        library.add(private, Some(Clause::new(head, &body, clause.names())));
        for (prefix, versions) in [("prolog_", &mut library.for_prolog), ("generating_", &mut generating)] {
            if let Some(plain) = terms.text(public.name).strip_prefix(prefix).map(str::to_owned) {
                let names = [terms.symbol(&plain), terms.private_symbol(&plain)];
                versions.extend(names.map(|name| (Functor { name, ..private }, private)));
            }
        }
    }
    (terms, library, generating)
}

fn parse(terms: &mut Terms, text: &str) -> Vec<Clause> {
    // Every start pays for this, and whole lines of comment are dropped faster here than by the lexer.
    let lines = text.split_inclusive('\n').filter(|line| !line.starts_with('%'));
    let text: String = lines.map(str::trim_start).collect();
    let (mut parser, mut clauses) = (Parser::new(&text, terms).in_dialect(Dialect::Prolog), Vec::new());
    while !parser.at_end() {
        match parser.opening().and_then(|_| parser.clause()).and_then(|read| Ok((read, parser.finish()?))) {
            Ok(((clause, _), _)) => clauses.push(clause),
            // The text is part of the program, so every test would show this.
            Err(error) => unreachable!("the library does not read: {error:?} in {}", parser.source()),
        }
    }
    clauses
}

/// `goal`, calling the library's `own` predicates by their private names. `call/N` will give it `extra` arguments.
fn make_private(terms: &mut Terms, own: &FxHashSet<Functor>, goal: Term, extra: u32) -> Term {
    let Some(functor) = terms.functor(goal) else { return goal };
    let predicate = Functor { arity: functor.arity + extra, ..functor };
    let is_connective = Connective::named(predicate).is_some();
    let row = if is_connective { None } else { Row::of(terms, predicate) };
    let is_own = functor.name != symbol::SOFT_THEN && own.contains(&predicate);
    let name = if is_own { terms.private_twin(functor.name) } else { functor.name };
    let mut arguments = Arguments::from_slice(terms.arguments(goal));
    if is_connective || row.is_some_and(|row| !row.roles.is_empty()) {
        for (place, argument) in arguments.iter_mut().enumerate() {
            let passed = row.map_or(Some(0), |row| row.role(place).extra_arguments());
            *argument = passed.map_or(*argument, |passed| make_private(terms, own, *argument, passed));
        }
    } else if !is_own {
        return goal;
    }
    terms.compound(name, &arguments)
}
