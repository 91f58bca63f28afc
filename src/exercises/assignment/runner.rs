//! Running a program within limits, and comparing what it does with what is expected.

use std::time::Duration;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::engine::top_down::Remark;
use crate::engine::{Context, Engine, EngineCache, EngineError, Incompleteness, Options, Search};
use crate::exercises::checker::{Checked, Unchecked};
use crate::host::{Budget, Bytes, Limits, Stop};
use crate::kb::KnowledgeBase;
use crate::logic::{Functor, Query, Term, Terms, symbol};
use crate::outcome::Wording;
use crate::syntax::{Printer, Style, abbreviate};

/// The limits for each query to a student's program, unless the assignment sets others.
const TIME: Duration = Duration::from_secs(1);
const MEMORY: Bytes = Bytes(256 << 20);
/// A query that is to be answered in full may have this many answers.
pub const MOST_ANSWERS: usize = 10_000;
/// How many bytes of a program's output are compared.
const MOST_OUTPUT: usize = 1 << 20;

/// How a query is run, and its answers compared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RunMode {
    /// By the default engine, as a set.
    Logic,
    /// As Prolog runs it, but as a set.
    Prolog,
    /// As Prolog runs it, in order and with repeats.
    InOrder,
}

/// What a query did.
pub struct Run {
    pub mode: RunMode,
    /// Instances of the query's head, in a form that is the same whatever their variables are called.
    pub answers: Vec<Term>,
    /// Each answer that holds only if some constraints do, together with those.
    pub conditional: Vec<Term>,
    pub output: String,
    pub ending: Ending,
    /// A predicate that it called, and that has no clauses.
    pub undefined: Option<Functor>,
}

pub enum Ending {
    Exhausted,
    /// It has at least as many answers as were wanted.
    More,
    Error(EngineError),
    Incomplete(Incompleteness),
}

impl Run {
    /// Has no effects, and takes up to `most` answers.
    pub fn new(cx: &mut Context, query: &Query, mode: RunMode, most: usize) -> Run {
        let engine = if mode == RunMode::Logic { Engine::Auto } else { Engine::Prolog };
        let mut run = Run {
            mode,
            answers: Vec::new(),
            conditional: Vec::new(),
            output: String::new(),
            ending: Ending::Exhausted,
            undefined: None,
        };
        let mut search = match Search::new(cx, query, Options { engine, ..Options::default() }) {
            Ok(search) => search.timed(),
            Err(error) => return Run { ending: Ending::Error(error), ..run },
        };
        // A program may declare operators as it runs.
        let operators = cx.terms.operators.clone();
        let pulled = search.pull_with_output(cx, most, |text| {
            run.output.push_str(if run.output.len() < MOST_OUTPUT { text } else { "" })
        });
        cx.terms.operators = operators;
        for (number, row) in search.found.iter().take(most).enumerate() {
            let answer = cx.terms.compound(symbol::YES, row);
            run.answers.push(cx.terms.canonical(answer));
            if let Some(residue) =
                search.residue(number).filter(|own| own.has_constraints || own.is_undecided)
            {
                let whole = cx.terms.list(&residue.goals, answer);
                run.conditional.push(cx.terms.canonical(whole));
            }
        }
        run.ending = match (pulled, search.incompleteness.first()) {
            (Err(error), _) => Ending::Error(error),
            (_, Some(&cause)) => Ending::Incomplete(cause),
            _ if run.answers.len() == most && !query.is_closed() => Ending::More,
            _ => Ending::Exhausted,
        };
        if mode != RunMode::InOrder {
            run.answers = run.answers.into_iter().unique().collect();
        }
        let undefined = |remark: &Remark| if let Remark::Undefined(own) = *remark { Some(own) } else { None };
        run.undefined = search.prolog.and_then(|prolog| prolog.machine.remarks.iter().find_map(undefined));
        run
    }

    /// This run, or an error if an answer is more than its bindings.
    pub fn unconditional(self, cx: &Context, query: &Query) -> Checked<Run> {
        if self.conditional.is_empty() {
            return Ok(self);
        }
        let query = Wording::of(cx).query_code(query);
        Err(Unchecked(format!("an answer to {query} has constraints left on it; label its variables")))
    }

    /// This run, or an error if it did not find every answer.
    pub fn complete(self, cx: &Context, query: &Query) -> Checked<Run> {
        let why = match self.ending {
            Ending::Exhausted => return Ok(self),
            Ending::More => format!("it has more than {MOST_ANSWERS}"),
            Ending::Incomplete(cause) => Wording::of(cx).incompleteness_in_words(cause, Some(query)),
            Ending::Error(error) => Wording::of(cx).engine_problem(error, Some(query)).message,
        };
        Err(Unchecked(format!(
            "not every answer to {} can be found: {why}",
            Wording::of(cx).query_code(query)
        )))
    }
}

/// How a program departs from the key.
pub enum Difference {
    Extra(Term),
    Missing(Term),
    /// It has the right answers in another order, or writes something else.
    Form(String),
    /// It threw an error, or left a goal undecided.
    Fault(String),
    Endless(String),
    /// A person must say whether it matters.
    Doubtful(String),
}

impl Difference {
    /// Whether the program ran to its end, and did the wrong thing.
    pub fn is_answer(&self) -> bool {
        matches!(self, Difference::Extra(_) | Difference::Missing(_) | Difference::Form(_))
    }
}

/// The limits for a student's program.
pub fn student_budget(budget: &Budget) -> Budget {
    let (mut budget, usual) = (budget.renewed(), Limits::default());
    if budget.limits.time == usual.time || budget.limits.time.is_none() {
        budget.limits.time = Some(TIME);
    }
    if budget.limits.memory == usual.memory || budget.limits.memory.is_none() {
        budget.limits.memory = Some(MEMORY);
    }
    budget
}

/// A tenth of that time, for a query that may be dropped if it takes long.
pub fn short_budget(budget: &Budget) -> Budget {
    let mut budget = student_budget(budget);
    budget.limits.time = budget.limits.time.map(|time| time / 10);
    budget
}

/// Runs queries, each with a fresh cache and its own limits.
pub struct Runner<'a> {
    pub terms: &'a mut Terms,
    pub budget: Budget,
    /// Whether the key writes anything, so that output counts.
    pub compares_output: bool,
}

impl Runner<'_> {
    pub fn in_context<T>(&mut self, kb: &KnowledgeBase, work: impl FnOnce(&mut Context) -> T) -> T {
        work(&mut Context {
            terms: self.terms,
            kb,
            cache: &mut EngineCache::default(),
            budget: self.budget.renewed(),
        })
    }

    pub fn within(&mut self, budget: Budget) -> Runner<'_> {
        Runner { terms: self.terms, budget, compares_output: self.compares_output }
    }

    pub fn supposing<T>(
        &mut self,
        kb: &mut KnowledgeBase,
        facts: &[Term],
        work: impl FnOnce(&mut Runner, &KnowledgeBase) -> T,
    ) -> T {
        let (budget, compares_output) = (self.budget.clone(), self.compares_output);
        kb.supposing(self.terms, facts, |kb, terms, _| {
            work(&mut Runner { terms, budget, compares_output }, kb)
        })
    }

    /// Runs the key. It is an error if the key does not find every answer.
    pub fn expect(&mut self, key: &KnowledgeBase, query: &Query, mode: RunMode) -> Checked<Run> {
        self.in_context(key, |cx| Run::new(cx, query, mode, MOST_ANSWERS + 1).complete(cx, query))
    }

    pub fn compare(&mut self, kb: &KnowledgeBase, query: &Query, expected: &Run) -> Option<Difference> {
        self.compare_as(expected.mode, kb, query, expected)
    }

    pub fn compare_as(
        &mut self,
        mode: RunMode,
        kb: &KnowledgeBase,
        query: &Query,
        expected: &Run,
    ) -> Option<Difference> {
        // Prolog may give an answer many times.
        let (most, compares_output) = (100 * expected.answers.len() + MOST_ANSWERS, self.compares_output);
        self.in_context(kb, |cx| {
            let run = Run::new(cx, query, mode, most);
            let (wording, terms) = (Wording::of(cx), &*cx.terms);
            let lacks = |others: &[Term], all: &[Term]| {
                let set: FxHashSet<Term> = others.iter().copied().collect();
                let covers =
                    |&general: &Term, answer| !general.is_ground() && terms.is_instance(answer, general);
                all.iter().copied().find(|&answer| {
                    !set.contains(&answer) && !others.iter().any(|general| covers(general, answer))
                })
            };
            let undefined = run.undefined.filter(|_| mode != RunMode::Logic && expected.undefined.is_none());
            Some(match (run.ending, lacks(&expected.answers, &run.answers)) {
                (Ending::Error(error), _) => {
                    let is_lacking = matches!(error, EngineError::Lacking(_));
                    let what =
                        format!("meets an error: {}", wording.engine_problem(error, Some(query)).message);
                    if is_lacking { Difference::Doubtful(what) } else { Difference::Fault(what) }
                }
                (_, Some(extra)) => Difference::Extra(extra),
                (Ending::Incomplete(Incompleteness::Stopped(Stop::Interrupted)), _) => {
                    Difference::Doubtful("was interrupted".into())
                }
                (Ending::Incomplete(cause), _) if cause.is_limit() => {
                    Difference::Endless("does not finish within the limits".into())
                }
                (Ending::Incomplete(Incompleteness::Halted), _) => Difference::Fault("calls halt".into()),
                (Ending::Incomplete(cause), _) => Difference::Fault(format!(
                    "is left undecided: {}",
                    wording.incompleteness_in_words(cause, Some(query))
                )),
                (Ending::More, _) => Difference::Endless("gives the same answers over and over".into()),
                _ if !run.answers.is_empty() && run.conditional != expected.conditional => {
                    Difference::Doubtful("leaves other constraints on its answers than the key does".into())
                }
                _ if let Some(missing) = lacks(&run.answers, &expected.answers) => {
                    Difference::Missing(missing)
                }
                _ if let Some(functor) = undefined => Difference::Fault(format!(
                    "meets an error in Prolog: there is no predicate {}",
                    Printer::new(terms).predicate(functor)
                )),
                _ if mode == RunMode::InOrder && run.answers != expected.answers => {
                    let [given, wanted] =
                        [&run.answers, &expected.answers].map(|all| sequence(&wording, query, all));
                    Difference::Form(format!("gives {given}, where it should give {wanted}"))
                }
                _ if compares_output && run.output != expected.output => {
                    other_output(&run.output, &expected.output)
                }
                _ => return None,
            })
        })
    }

    pub fn in_words(&mut self, query: &Query, expected: &[Term], difference: &Difference) -> String {
        let text = Printer::new(self.terms).named(query.0.names()).body(query.body());
        let mut instance = |answer: Term| {
            let values = self.terms.arguments(answer).to_vec();
            let body = query.instance(self.terms, &values);
            let body = self.terms.join(symbol::AND, &body);
            let body = self.terms.canonical(body);
            Printer::new(self.terms).term(body)
        };
        match (difference, expected) {
            (&Difference::Extra(answer), &[only]) => {
                format!("it proves {}, where only {} should hold", instance(answer), instance(only))
            }
            (&Difference::Extra(answer), _) => {
                format!("it proves {}, which should not hold", instance(answer))
            }
            (&Difference::Missing(answer), _) => {
                format!("it does not prove {}, which should hold", instance(answer))
            }
            (
                Difference::Form(what)
                | Difference::Fault(what)
                | Difference::Endless(what)
                | Difference::Doubtful(what),
                _,
            ) => format!("the query {text} {what}"),
        }
    }
}

/// `X = 1 ; X = 2`.
fn sequence(wording: &Wording, query: &Query, answers: &[Term]) -> String {
    const MOST_SHOWN: usize = 8;
    let text = |&answer: &Term| wording.bindings_in_words(query, wording.terms.arguments(answer));
    answers.iter().take(MOST_SHOWN).map(text).join(" ; ")
        + if answers.len() > MOST_SHOWN { " ; …" } else { "" }
}

fn other_output(given: &str, wanted: &str) -> Difference {
    let quoted = |text: &str| Style::Textbook.quote(&abbreviate(text, 120), '"');
    let shown = |text: &str| if text.is_empty() { "nothing".into() } else { quoted(text) };
    let what = format!("writes {}, where it should write {}", shown(given), shown(wanted));
    let [given, wanted] =
        [given, wanted].map(|text| Vec::from_iter(text.trim_end().lines().map(str::trim_end)));
    match given == wanted {
        true => Difference::Doubtful(format!("{what}, which differs only in space at the ends of lines")),
        false => Difference::Form(what),
    }
}
