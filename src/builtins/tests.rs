//! What must hold of every row of the table.

mod limits;

use std::fs;

use rustc_hash::FxHashSet;

use super::table::Row;
use super::{BUILTINS, Role};
use crate::logic::Terms;
use crate::syntax::{Dialect, Parser};
use crate::{Reasoner, Verdict};

fn public_rows() -> impl Iterator<Item = &'static Row> {
    BUILTINS.iter().filter(|row| !row.is_private)
}

#[test]
fn each_row_has_help_and_an_example_that_succeeds() {
    let is_sound = |row: &Row| {
        let mut reasoner = Reasoner::new();
        if row.needs_import() {
            reasoner.ask("use_module(library(clpfd))").unwrap();
        }
        let verdict = reasoner.ask(row.example).map(|answers| answers.verdict());
        row.help.ends_with('.')
            && row.example.contains(row.name)
            && verdict.is_ok_and(|one| one == Verdict::Yes)
    };
    assert_eq!(
        public_rows().filter(|row| !is_sound(row)).map(|row| row.example).collect::<Vec<_>>(),
        [""; 0]
    );
}

#[test]
fn a_row_that_has_roles_has_one_for_each_argument() {
    for row in BUILTINS.iter().filter(|row| !row.roles.is_empty()) {
        assert_eq!(row.roles.split(',').map_while(Role::named).count(), row.arity as usize, "{}", row.name);
    }
}

#[test]
fn no_two_rows_have_the_same_name_and_arity() {
    let mut seen = FxHashSet::default();
    assert_eq!(BUILTINS.iter().find(|row| !seen.insert((row.name, row.arity))).map(|row| row.name), None);
}

#[test]
fn each_row_has_a_goal_that_is_compared_with_swi_prolog() {
    let (mut terms, mut used) = (Terms::default(), FxHashSet::default());
    terms.operators.add_constraints();
    for file in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/prolog/goals")).unwrap() {
        let text = fs::read_to_string(file.unwrap().path()).unwrap();
        let lines =
            text.lines().filter_map(|line| line.strip_suffix('.')).filter(|line| !line.starts_with('%'));
        for goal in lines.flat_map(|line| line.split(".  ")) {
            let parsed = Parser::new(goal, &mut terms).in_dialect(Dialect::Prolog).term().expect(goal);
            terms.walk(&[parsed], |part| {
                used.extend(
                    terms.functor(part).map(|functor| (terms.text(functor.name).to_owned(), functor.arity)),
                );
                true
            });
        }
    }
    // These would end the comparison, and print the program that makes it.
    used.extend([("halt".to_owned(), 0), ("listing".to_owned(), 0)]);
    // These print SWI-Prolog's own manual.
    used.extend([("help".to_owned(), 0), ("help".to_owned(), 1), ("apropos".to_owned(), 1)]);
    // These are directives in SWI-Prolog, and no goals.
    used.extend([("module".to_owned(), 2), ("encoding".to_owned(), 1), ("include".to_owned(), 1)]);
    // These are compared as directives of the programs in `tests/prolog/modules.rs`.
    used.extend(
        [("reexport", 1), ("reexport", 2), ("export", 1), ("import", 1)]
            .map(|(name, arity)| (name.to_owned(), arity)),
    );
    // These are compared as directives of `programs.pl`.
    used.extend([("begin_tests".to_owned(), 1), ("begin_tests".to_owned(), 2), ("end_tests".to_owned(), 1)]);
    // These are compared as closures of `call/N`.
    used.extend((3..=7).map(|arity| (":".to_owned(), arity)));
    // SWI-Prolog does not have these, which `tests/prolog/constraints.rs` compares with what they stand for.
    let others =
        "#=>/2 #<=/2 #<=>/2 domain/3 count/4 minimum/2 maximum/2 minimize/2 maximize/2 contracting/1";
    let is_foreign = |row: &&Row| {
        row.group.starts_with("GNU")
            || others.split(' ').any(|own| own == format!("{}/{}", row.name, row.arity))
    };
    used.extend(public_rows().filter(is_foreign).map(|row| (row.name.to_owned(), row.arity)));
    let untried = public_rows().filter(|row| !used.contains(&(row.name.to_owned(), row.arity)));
    assert_eq!(untried.map(|row| (row.name, row.arity)).collect::<Vec<_>>(), []);
}
