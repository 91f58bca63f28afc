//! A step that is typed while stepping: whether it is legal, and which choice makes it.

use super::LineResult;
use super::answer_clauses::Written;
use super::bottom_up::BottomUp;
use super::checker::{Checked, Checker};
use super::lines::{Content, Entry, Work};
use super::notation::numbered;
use super::resolvents::{ResolvedBy, Resolvent};
use super::top_down::TopDown;
use super::variants::ClauseMatch;
use super::words::Words;
use crate::builtins::Literal;
use crate::engine::Context;
use crate::kb::ClauseId;
use crate::logic::{Term, conjuncts, disjuncts};
use crate::outcome::Problem;
use crate::syntax::lexer::{self, Token};

/// What gives the answer clause that was typed.
pub struct Choice {
    /// Counted from 1.
    pub atom: usize,
    /// The number of a clause or a branch, unless there is nothing to choose.
    pub number: Option<usize>,
}

/// Whether `text` begins as an answer clause does or, where `is_bottom_up`, as a set.
pub fn is_step(text: &str, is_bottom_up: bool) -> bool {
    let tokens: Vec<Token> = lexer::tokens(text).take(12).collect();
    let words = Words { text, tokens: &tokens };
    let label = words.label_length();
    let begins = if is_bottom_up {
        words.is(label, &["{"])
    } else {
        words.is(label, &["yes", "□"]) || words.is(0, &["<-"])
    };
    begins && !words.is(0, &[":", "?-", "?", ":-"]) && !text.trim().contains('\n')
}

fn entry(checker: &mut Checker, text: &str) -> Entry {
    let entries = Work::read(checker.cx.kb, checker.cx.terms, &numbered(text)).entries;
    let step = entries.into_iter().find(Entry::is_step);
    Entry { may_be_remark: false, label: None, indent: 0, ..step.unwrap_or_default() }
}

fn accepted(result: Checked<LineResult>) -> Result<(), Problem> {
    match result.map_err(|why| Problem::new(why.0))? {
        LineResult::Valid => Ok(()),
        LineResult::Passed => Err(Problem::new("that cannot be read as the next step")),
        LineResult::Refused(grade) => {
            let problem = Problem::new(format!("that step is not taken: {}", grade.reason));
            Err(problem.hint("try another, or let :next take one"))
        }
    }
}

/// The choice that leads from the answer clause `present` to the one `typed`, in a derivation that goes into the
/// library's clauses if it `opens_library`.
pub fn top_down(cx: Context, present: &str, typed: &str, opens_library: bool) -> Result<Choice, Problem> {
    let checker = &mut Checker::new(cx);
    let (steps, mut derivation) = ([entry(checker, present), entry(checker, typed)], TopDown::new(None));
    if matches!(&steps[0].content, Content::AnswerClause(Ok(written)) if written.clause.body().is_empty()) {
        return Err(
            Problem::new("the derivation is finished").hint(":next looks for another, and :stop leaves")
        );
    }
    steps.iter().try_for_each(|step| accepted(derivation.take(checker, step)))?;
    let by_next = || Problem::new("that step is legal, but here only :next can take it");
    let [Content::AnswerClause(Ok(from)), Content::AnswerClause(Ok(to))] = steps.map(|step| step.content)
    else {
        return Err(by_next());
    };
    let ways = checker.ways(&from, &to).map_err(|why| Problem::new(why.0))?;
    if let Some(&(place, _)) = ways.first().filter(|_| ways.iter().all(|way| is_in_library(way.1.means))) {
        return library_choice(checker, &from, &to, place, opens_library);
    }
    let way = ways.into_iter().find(|way| !is_in_library(way.1.means));
    way.and_then(|(place, way)| choice(checker, &from, place, &way)).ok_or_else(by_next)
}

fn is_in_library(means: ResolvedBy) -> bool {
    means == ResolvedBy::Library || means.clause().is_some_and(ClauseId::is_library)
}

/// The library's clauses have no numbers to choose them by, so only the step that comes first can be taken.
fn library_choice(
    checker: &mut Checker,
    from: &Written,
    to: &Written,
    place: usize,
    opens_library: bool,
) -> Result<Choice, Problem> {
    let mut first = None;
    let visit = |checker: &mut Checker, resolvent: Resolvent| {
        if (resolvent.means == ResolvedBy::Library) != opens_library {
            let is_typed =
                checker.match_with(Some(resolvent.head), &resolvent.body, to)? != ClauseMatch::Different;
            let named = checker.named(&from.clause, &resolvent);
            first = Some((is_typed, checker.printer().answer_clause(&named)));
        }
        Ok(first.is_some())
    };
    checker.resolve(&from.clause, place, visit).map_err(|why| Problem::new(why.0))?;
    let hint = match opens_library {
        true => ":next backtracks to the library's later clauses",
        false => ":next backtracks to later answers, and :set library shown goes into the clauses",
    };
    match first {
        Some((true, _)) => Ok(Choice { atom: place + 1, number: None }),
        Some((false, step)) => {
            Err(Problem::new(format!("that step is legal, but the library's first step is {step}"))
                .hint(hint))
        }
        None => {
            Err(Problem::new("that step is legal, but the library has no answer to that atom").hint(hint))
        }
    }
}

fn choice(checker: &Checker, from: &Written, place: usize, way: &Resolvent) -> Option<Choice> {
    let (kb, terms, goal) = (checker.cx.kb, &*checker.cx.terms, from.clause.body()[place]);
    let number = match way.means {
        ResolvedBy::Clause(id) => Some(kb.number(id).0 as usize),
        ResolvedBy::Logic if kb.literal(terms, goal) == Literal::Or => {
            let taken = &way.body[place..][..way.body.len() + 1 - from.clause.body().len()];
            Some(disjuncts(terms, goal).into_iter().position(|branch| conjuncts(terms, branch) == taken)? + 1)
        }
        ResolvedBy::Logic | ResolvedBy::Library | ResolvedBy::Granted(_) => None,
    };
    Some(Choice { atom: place + 1, number })
}

/// The atoms that the set `typed` adds to the `present` ones.
pub fn bottom_up(cx: Context, present: &[Term], typed: &str) -> Result<Vec<Term>, Problem> {
    let checker = &mut Checker::new(cx);
    let (step, mut growth) = (entry(checker, typed), BottomUp::new(checker, None));
    present.iter().for_each(|&atom| growth.add(checker, atom));
    accepted(growth.take(checker, &step))?;
    match &growth.atoms()[present.len()..] {
        [] => Err(Problem::new("that step is not taken: it adds nothing to C")),
        added => Ok(added.to_vec()),
    }
}
