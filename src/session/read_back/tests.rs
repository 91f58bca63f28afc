//! Whatever can be told or asserted comes back the same from `.pon`, `.pl` and `.ron`, or the save says so.

use std::path::Path;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::host::SystemFiles;
use crate::logic::{Term, Terms, View};
use crate::outcome::{Host, Outcome};
use crate::session::Session;
use crate::session::disk::Disk;
use crate::syntax::Source;

#[derive(Default)]
struct Messages {
    errors: Vec<String>,
    others: Vec<String>,
}

impl Host for Messages {
    fn show(&mut self, outcome: &Outcome) {
        match outcome {
            Outcome::Error(error) => self.errors.push(error.message.clone()),
            Outcome::Warning(other) | Outcome::Notice(other) => self.others.push(other.message.clone()),
            _ => {}
        }
    }
}

fn run(session: &mut Session, text: &str) -> Messages {
    let mut messages = Messages::default();
    session.enter(&mut messages, Source::new("test", text));
    messages
}

fn new_session() -> Session {
    Session::new(Session::default().language, Disk(&SystemFiles))
}

/// Written apart from the writer that is under test.
fn structure(terms: &Terms, term: Term) -> String {
    match terms.view(term) {
        View::Variable(variable) => format!("_{}", variable.0),
        View::Number(number) => format!("{number:?}"),
        View::Text(text) => format!("string {text:?}"),
        View::Name(name) => format!("{:?}", terms.text(name)),
        View::Compound(name, parts) => {
            let parts: Vec<String> = parts.iter().map(|&part| structure(terms, part)).collect();
            format!("{:?}({})", terms.text(name), parts.join(", "))
        }
    }
}

/// By predicate, since a program for Prolog keeps each predicate's clauses together.
fn clauses(Session { kb, terms, .. }: &Session) -> Vec<Vec<String>> {
    let mut ids: Vec<_> = kb.clauses().collect();
    ids.sort_by_key(|&id| terms.functor(kb.clause(id).head).map(|own| (terms.text(own.name), own.arity)));
    ids.iter().map(|&id| kb.clause(id).atoms().iter().map(|&atom| structure(terms, atom)).collect()).collect()
}

fn declarations(session: &Session) -> Vec<String> {
    let spelled = session.wording().spell_all(session.kb.declarations().map(|(_, made)| made));
    let mut spelled: Vec<String> = spelled.into_iter().map(|code| code.0).collect();
    spelled.sort();
    spelled
}

fn check(statements: &[String], folder: &Path) -> Result<(), TestCaseError> {
    let mut session = new_session();
    statements.iter().for_each(|statement| _ = run(&mut session, statement));
    for extension in ["ron", "pl", "pon"] {
        let path = folder.join(format!("saved.{extension}"));
        let saving = run(&mut session, &format!(":save {}", path.display()));
        let text = std::fs::read_to_string(&path).unwrap_or_default();
        if extension == "pl" && saving.errors.iter().any(|error| error.starts_with("cannot carry")) {
            continue;
        }
        prop_assert!(saving.errors.is_empty(), "{:?}", saving.errors);
        let mut copy = new_session();
        let loading = run(&mut copy, &format!(":load {}", path.display()));
        let has_said =
            |words: &str| extension == "pl" && saving.others.iter().any(|said| said.contains(words));
        prop_assert!(
            loading.errors.is_empty() || has_said("will leave a clause out"),
            "{:?} in {text}",
            loading.errors
        );
        let (saved, loaded) = (clauses(&session), clauses(&copy));
        if extension == "pl" {
            prop_assert!(
                has_said("in the same form") || saved.iter().all(|one| loaded.contains(one)),
                "{text}"
            );
            prop_assert!(
                !loading.others.iter().any(|said| said.contains("is built in")),
                "{:?} in {text}",
                loading.others
            );
        } else {
            prop_assert_eq!(saved, loaded, "{}", text);
            prop_assert_eq!(declarations(&session), declarations(&copy), "{}", text);
        }
        std::fs::remove_file(path)?;
    }
    Ok(())
}

fn name() -> impl Strategy<Value = String> {
    let odd = r"| ~ not dynamic table $ & <- :- ?- --> => := - + \\+ ^ , ; -> *-> ! [] {} [|] . = is mod : <= ← ∧ ¬ tell ask
        askable prob ? # // -- \\ end_of_file create_nogoods true false call $VAR as xor % /* quit é ﬁ \n / < _ A likes neg";
    let odd = select(odd.split_whitespace().chain([""]).collect::<Vec<_>>());
    prop_oneof![select(vec!["a", "p", "q"]), odd.clone(), odd].prop_map(|name| format!("'{name}'"))
}

fn term() -> impl Strategy<Value = String> {
    let others =
        select(vec!["X", "Y", "_", "[]", "1", "-1", "2.5", "\"s\"", "99999999999999999999", "Infinity"]);
    prop_oneof![3 => name(), 1 => others.prop_map(str::to_owned)].prop_recursive(3, 6, 2, |inner| {
        (name(), vec(inner, 1..=2)).prop_map(|(name, parts)| format!("{name}({})", parts.join(", ")))
    })
}

fn statement() -> impl Strategy<Value = String> {
    let body = term().prop_recursive(2, 4, 2, |inner| {
        (select(vec!["','", "';'", "'->'", "'&'", "'\\\\+'"]), inner.clone(), inner).prop_map(
            |(name, a, b)| {
                if name.contains('+') { format!("{name}({a})") } else { format!("{name}({a}, {b})") }
            },
        )
    });
    let head = prop_oneof![term(), term().prop_map(|argument| format!("k({argument})"))].boxed();
    let clause =
        prop_oneof![head.clone(), (head, body).prop_map(|(head, body)| format!("':-'({head}, {body})"))]
            .boxed();
    let kind = select(vec![
        "200, xfy",
        "700, xfx",
        "1100, xfy",
        "200, fy",
        "900, fy",
        "1150, fx",
        "200, xf",
        "0, yfx",
        "0, fy",
    ]);
    let asserted = (select(vec!["a", "z"]), clause.clone());
    prop_oneof![
        8 => asserted.prop_map(|(end, clause)| format!("ask Infinity is inf, assert{end}({clause}).")),
        3 => clause.prop_map(|clause| format!("tell {clause}.")),
        2 => (kind, name()).prop_map(|(kind, name)| format!(":- op({kind}, {name}).")),
        1 => (select(vec!["dynamic", "table"]), name(), 0..3).prop_map(|(how, name, arity)| format!(":- {how}('/'({name}, {arity})).")),
        1 => (select(vec!["askable", "assumable", ":constants"]), term()).prop_map(|(how, term)| format!("{how} {term}.")),
        1 => select(vec![":- set_prolog_flag(double_quotes, codes).", "tell cut :- !."]).prop_map(str::to_owned),
    ]
}

proptest! {
    #![proptest_config(crate::seeded(400))]

    #[test]
    fn what_is_saved_comes_back(statements in vec(statement(), 1..6)) {
        check(&statements, tempfile::tempdir()?.path())?;
    }
}

#[test]
fn what_is_saved_does_not_need_the_operators_that_a_program_took_away() {
    let told = [":- dynamic d/1.", ":- table t/0, m(_, min).", "tell k :- (a -> b ; \\+ c), (a *-> b ; c)."];
    for name in ["/", "dynamic", "table", "->", "*->", ";", ":-", "\\\\+"] {
        let removals = ["xfx", "fy"].map(|kind| format!(":- op(0, {kind}, ['{name}', '<-', ~])."));
        let statements: Vec<String> = told.map(str::to_owned).into_iter().chain(removals).collect();
        check(&statements, tempfile::tempdir().unwrap().path()).unwrap();
    }
}

#[test]
fn shared_subterms_come_back_shared() {
    let (folder, mut session) = (tempfile::tempdir().unwrap(), new_session());
    run(&mut session, "tell twice(0, X, X) :- !. tell twice(N, X, T) :- M is N - 1, twice(M, f(X, X), T).");
    run(&mut session, "ask twice(40, _X, _T), assertz(big(_T)), assertz((odd(_X) :- -(_T))).");
    let saved: Vec<_> = session.kb.clauses().map(|id| session.kb.clause(id).clone()).collect();
    for name in ["k.pon", "k.ron"] {
        let path = folder.path().join(name).display().to_string();
        let said = run(&mut session, &format!(":save {path}\n:clear\n:load {path}"));
        assert!(said.errors.is_empty() && !said.others.concat().contains("same form"), "{:?}", said.others);
        assert_eq!(session.kb.len(), 4);
        assert!(session.kb.clauses().zip(&saved).all(|(id, old)| session.kb.clause(id).is_variant_of(old)));
    }
}

#[test]
fn a_program_for_prolog_says_what_it_changes_and_leaves_out() {
    let (folder, mut session) = (tempfile::tempdir().unwrap(), new_session());
    let save = format!(":save {}", folder.path().join("k.pl").display());
    run(&mut session, "tell p(a). tell q(X) <- p(X).");
    assert_eq!(run(&mut session, &save).others.len(), 1);
    run(&mut session, "tell p(a).\n:constants b");
    let said = run(&mut session, &save).others;
    assert!(
        said[0].contains("will not give back 1 clause") && said[1].starts_with("left 1 declaration out"),
        "{said:?}"
    );
}
