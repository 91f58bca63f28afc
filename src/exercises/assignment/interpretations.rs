//! The questions `model`, `nonmodel`, `minimal` and `countermodel`.
//!
//! ```text
//! answer = set | atom { "," atom } | atom "=" ("true" | "false") { "," … } | "none" | truth values
//! ```

use rustc_hash::FxHashSet;

use super::short_answer::{Item, Reader, around, has_formula, tokenised};
use super::{Wanted, truth_values};
use crate::exercises::checker::{Checked, Checker, Unchecked, try_find};
use crate::exercises::notation::Line;
use crate::exercises::prose::Prose;
use crate::exercises::sets;
use crate::exercises::words::{Words, tokens};
use crate::logic::{Clause, Functor, Term, Terms, symbol};
use crate::outcome::{MarkStatus, QuestionMark};
use crate::semantics::{Interpretation, ObstacleKind, Theory};
use crate::syntax::lexer::Token;

/// A key that needs every atom is made only if there are no more than this.
const MOST_ATOMS: usize = 2000;

fn theory<'a>(checker: &mut Checker<'a>, wanted: &Wanted, atoms: &[Term]) -> Checked<Theory<'a>> {
    let beside = match wanted {
        Wanted::Countermodel(query) => {
            Clause::new(query.0.head, &[query.body(), atoms].concat(), query.0.names())
        }
        _ => Clause::new(Term::name(symbol::YES), atoms, &[]),
    };
    Theory::new(checker.cx.kb, checker.cx.terms, Some(&beside)).map_err(|obstacle| {
        let part = checker.printer().named(obstacle.premise.clause.names()).term(obstacle.part);
        let is_infinite = ObstacleKind::INFINITE.contains(&obstacle.kind);
        let why = if is_infinite { "makes the ground atoms infinite" } else { "has no classical reading" };
        Unchecked(format!("models are for function-free definite clauses, and {part} {why}"))
    })
}

/// An instance of a clause that is false in `truths`.
fn violation(checker: &mut Checker, theory: &Theory, truths: &Interpretation) -> Checked<Option<String>> {
    for premise in &theory.premises {
        let (terms, clause) = (&mut *checker.cx.terms, &premise.clause);
        if let Some(values) = theory.violations(terms, clause, truths, 1, &mut checker.meter)?.pop() {
            let atoms: Vec<Term> =
                clause.atoms().into_iter().map(|atom| terms.instantiate(atom, &values)).collect();
            let kind = if clause.body().is_empty() { "fact" } else { "clause" };
            return Ok(Some(format!(
                "the {kind} {} is false in it",
                checker.printer().rule(atoms[0], &atoms[1..])
            )));
        }
    }
    Ok(None)
}

pub fn key(checker: &mut Checker, wanted: &Wanted) -> Checked<Vec<String>> {
    checker.require_all_pure()?;
    let theory = theory(checker, wanted, &[])?;
    let minimal = theory.minimal_model(checker.cx.terms, &mut checker.meter)?;
    let mut atoms = minimal.sorted(checker.cx.terms);
    match wanted {
        Wanted::NonModel if atoms.pop().is_none() => {
            let all: Vec<Term> = theory.each_atom(checker.cx.terms).take(MOST_ATOMS).collect();
            let all_but_one = (0..all.len()).map(|place| [&all[..place], &all[place + 1..]].concat());
            let found = try_find(all_but_one, |rest| {
                let truths = Interpretation::of(checker.cx.terms, rest.iter().copied());
                Ok(violation(checker, &theory, &truths)?.is_some())
            });
            atoms = found?.ok_or(Unchecked("no interpretation was found that is not a model".into()))?;
        }
        Wanted::Countermodel(query)
            if !theory.answers(checker.cx.terms, &query.0, &minimal, &mut checker.meter)?.is_empty() =>
        {
            let query = checker.query_text(&query.0);
            return Err(Unchecked(format!("{query} is a logical consequence, so it is true in every model")));
        }
        _ => {}
    }
    Ok(vec![format!("{{{}}}", checker.printer().whole().goals(&atoms).join(", "))])
}

/// An atom with its truth value, as in `p`, `~p` and `p = false`.
fn valued(terms: &Terms, item: Term) -> Option<(Term, bool)> {
    let functor = terms.functor(item)?;
    match (terms.text(functor.name), terms.arguments(item)) {
        ("~" | "not" | "\\+", &[atom]) => Some((atom, false)),
        ("=" | ":" | "is", &[atom, value]) => match terms.text(value.as_name()?) {
            "true" | "t" => Some((atom, true)),
            "false" | "f" => Some((atom, false)),
            _ => None,
        },
        _ => Some((item, true)),
    }
}

/// The true atoms, whether they are listed or given truth values.
fn read(
    terms: &mut Terms,
    theory: &Theory,
    lines: &[Line],
    last_counts: bool,
) -> Result<Vec<Term>, Box<QuestionMark>> {
    let lines = tokenised(lines);
    let has_equations = lines.iter().any(|line| line.0.text.contains('='));
    let as_set = |atoms: &[Term]| atoms.iter().copied().collect::<FxHashSet<Term>>();
    match (read_list(terms, theory, &lines, last_counts), truth_values::read(terms, theory, &lines)) {
        // As in `p = true, q, r = false`.
        (Ok(listed), Some(valued)) if has_equations && as_set(&listed) != as_set(&valued) => {
            Err(Box::new(lines[0].0.set_aside("it is not clear which atoms it makes true")))
        }
        (_, Some(valued)) => Ok(valued),
        (listed, None) => listed,
    }
}

/// The atoms that are listed as true. Where the `last_counts`, other sets may stand before them as working.
fn read_list(
    terms: &mut Terms,
    theory: &Theory,
    lines: &[(Line, Vec<Token>)],
    last_counts: bool,
) -> Result<Vec<Term>, Box<QuestionMark>> {
    let unclear = |line: &Line, why: &str| Box::new(line.set_aside(why));
    let (mut sets, mut listed, mut unread) = (Vec::new(), None::<Vec<Term>>, None);
    let mut prose: Vec<(Prose, &Line)> = Vec::new();
    let mut rest = lines.iter();
    while let Some((line, _)) = rest.next() {
        let mut text = line.text.clone();
        while text.matches('{').count() > text.matches('}').count()
            && let Some((next, _)) = rest.next()
        {
            text.extend(["\n", &next.text]);
        }
        let words = Words { text: &text, tokens: &tokens(&text) };
        let truth = |place| {
            let is_value = place > 0 && words.is(place - 1, &["=", ":", "is"]);
            let value = [("true", ["t", "true", "1"]), ("false", ["f", "false", "0"])]
                .into_iter()
                .find(|value| words.is(place, &value.1));
            value.filter(|_| is_value).map(|value| value.0)
        };
        let text = words.respelled(truth);
        let words = Words { text: &text, tokens: &tokens(&text) };
        let opens: Vec<usize> = (0..words.len()).filter(|&place| sets::begins_set(words, place)).collect();
        if opens.is_empty() && words.is(0, &["false"]) && words.is(1, &[":", "atoms"]) {
            continue;
        }
        let mut done = 0;
        for (at, &open) in opens.iter().enumerate() {
            let end = words.after_closing(open).unwrap_or(words.len());
            let near = words.before(opens.get(at + 1).copied().unwrap_or(words.len()));
            if !lists_false_atoms(near.before(open).from(done), near.from(end)) {
                let members = sets::members(terms, words.before(end).from(open))
                    .map_err(|why| unclear(line, &format!("it cannot be read: {why}")))?;
                sets.push((members, line));
                prose.push((
                    around(near.from(done), open.saturating_sub(done)..end.saturating_sub(done)),
                    line,
                ));
            }
            done = end;
        }
        let is_known = |terms: &Terms, item: &Item| match *item {
            Item::Value(value) => valued(terms, value)
                .and_then(|atom| terms.functor(atom.0))
                .is_some_and(|own| theory.predicates.contains(&own)),
            _ => *item == Item::End,
        };
        if !opens.is_empty() {
            continue;
        } else if let Some(reading) = Reader::new(terms, &[]).line(words, is_known)
            && !reading.around.hedges()
        {
            let atoms = (reading.items.into_iter())
                .filter_map(|item| if let Item::Value(atom) = item { Some(atom) } else { None });
            listed.get_or_insert_default().extend(atoms);
            prose.push((reading.around, line));
        } else if matches!(
            Vec::from_iter(words.prose().words())[..],
            ["none" | "empty"] | ["empty", "set"] | ["the", "empty", "set"] | ["all", "false"]
        ) {
            listed.get_or_insert_default();
        } else {
            unread = unread.filter(|_| !has_formula(words)).or(Some(line));
            prose.push((words.prose(), line));
        }
    }
    sets.dedup_by(|a, b| a.0 == b.0);
    let (items, line) = match (&sets[..], listed, unread) {
        ([_, .., (_, line)], ..) if !last_counts => return Err(unclear(line, "it gives more than one set")),
        ([.., (members, line)], ..) => (members.clone(), *line),
        (_, Some(listed), None) => (listed, &lines[0].0),
        (.., Some(line)) => return Err(unclear(line, "it cannot be read as a set of atoms")),
        _ => return Err(Box::new(MarkStatus::SetAside.because("it gives no set of true atoms"))),
    };
    let atoms: Option<Vec<(Term, bool)>> =
        items.into_iter().map(|item| valued(terms, item).filter(|atom| atom.0.is_ground())).collect();
    let atoms = atoms.ok_or_else(|| unclear(line, "it has a member that is not a ground atom"))?;
    let name = |functor: &Functor| terms.text(functor.name).to_lowercase();
    let given: Vec<String> =
        atoms.iter().filter_map(|atom| terms.functor(atom.0)).map(|own| name(&own)).collect();
    let others: Vec<String> =
        theory.predicates.iter().map(name).filter(|name| !given.contains(name)).collect();
    for (prose, line) in prose {
        if let Some(atom) = prose.addition(|word| others.iter().any(|other| other == word)) {
            return Err(unclear(line, &format!("it may be saying that {atom} is true too")));
        }
    }
    Ok(atoms.into_iter().filter(|atom| atom.1).map(|atom| atom.0).collect())
}

/// Whether the words next to a set say that it has the atoms that are false: `all but {b}`, `{b} are false`.
fn lists_false_atoms(before: Words, after: Words) -> bool {
    let is_link = |word: &&str| ["is", "are", "all", "both", "atoms", "the", "for", "than"].contains(word);
    let (lead, tail) = (before.prose(), after.prose());
    let is_labelled = lead.words().filter(|word| !is_link(word)).last().is_some_and(|last| {
        ["except", "but", "other", "without"].contains(&last)
            // In `a model in which d is false: {a}`, it is said of d.
            || last == "false" && !(1..before.len()).any(|at| before.is(at, &["false"]) && before.is(at - 1, &["is"]))
    });
    is_labelled
        || after.is(0, &["is", "are", "false"]) && tail.words().find(|word| !is_link(word)) == Some("false")
}

pub fn mark(checker: &mut Checker, wanted: &Wanted, lines: &[Line]) -> Checked<QuestionMark> {
    let own = theory(checker, wanted, &[])?;
    let atoms = match read(checker.cx.terms, &own, lines, matches!(wanted, Wanted::Minimal)) {
        Ok(atoms) => atoms,
        Err(mark) => return Ok(*mark),
    };
    let is_foreign = |&&atom: &&Term| {
        checker.cx.terms.functor(atom).is_none_or(|functor| !own.predicates.contains(&functor))
    };
    if let Some(&atom) = atoms.iter().find(is_foreign) {
        return Ok(MarkStatus::Wrong
            .because(format!("{} is not an atom of the knowledge base", checker.printer().goal(atom))));
    }
    let (theory, truths) =
        (theory(checker, wanted, &atoms)?, Interpretation::of(checker.cx.terms, atoms.iter().copied()));
    let minimal = match wanted {
        Wanted::Minimal => own.minimal_model(checker.cx.terms, &mut checker.meter)?,
        _ => Interpretation::default(),
    };
    let right = truths.atoms().iter().filter(|&&atom| minimal.contains(atom)).count();
    let mark = match (wanted, violation(checker, &theory, &truths)?) {
        (Wanted::NonModel, Some(why)) => MarkStatus::Right.because(why),
        (Wanted::NonModel, None) => MarkStatus::Wrong.because("it is a model: every clause is true in it"),
        (_, Some(why)) => MarkStatus::Wrong.because(format!("it is not a model: {why}")),
        (Wanted::Model, None) => MarkStatus::Right.because("every clause is true in it"),
        (Wanted::Minimal, None) if let Some(&atom) = atoms.iter().find(|&&atom| !minimal.contains(atom)) => {
            let atom = checker.printer().goal(atom);
            MarkStatus::Wrong.because(format!("it is a model, but not minimal: {atom} need not be true"))
        }
        (Wanted::Minimal, None) => MarkStatus::Right.because("it is the minimal model"),
        (Wanted::Countermodel(query), None) => {
            let is_false =
                theory.answers(checker.cx.terms, &query.0, &truths, &mut checker.meter)?.is_empty();
            let query = checker.query_text(&query.0);
            match is_false {
                true => MarkStatus::Right.because(format!("it is a model, and {query} is false in it")),
                false => MarkStatus::Wrong.because(format!("it is a model, but {query} is true in it")),
            }
        }
    };
    Ok(mark.sharing(right, minimal.atoms().len() + truths.atoms().len() - right))
}
