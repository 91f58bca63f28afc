//! What checking a step of either kind needs: the knowledge base, the limits, and the truth of a negation.

use rustc_hash::FxHashMap;

use crate::analysis::{Dependencies, Impurity, ProgramAnalysis};
use crate::engine::{Context, Incompleteness, Options, solve};
use crate::host::{Meter, Stop};
use crate::kb::ClauseId;
use crate::logic::{Clause, Query, Term};
use crate::outcome::{Alternative, Cited, Code, Wording};
use crate::semantics::Instances;
use crate::syntax::Printer;

/// The reason why the work could not be checked.
pub struct Unchecked(pub String);

pub type Checked<T> = Result<T, Unchecked>;

/// [`Iterator::find`], for a test that may end the check.
pub fn try_find<T>(
    items: impl IntoIterator<Item = T>,
    mut test: impl FnMut(&T) -> Checked<bool>,
) -> Checked<Option<T>> {
    items.into_iter().find_map(|item| test(&item).map(|fits| fits.then_some(item)).transpose()).transpose()
}

pub fn try_any<T>(
    items: impl IntoIterator<Item = T>,
    test: impl FnMut(&T) -> Checked<bool>,
) -> Checked<bool> {
    Ok(try_find(items, test)?.is_some())
}

impl From<Stop> for Unchecked {
    fn from(stop: Stop) -> Unchecked {
        Unchecked(match stop {
            Stop::Time => "checking it takes longer than the time limit".into(),
            Stop::Memory => "checking it takes more than the memory limit".into(),
            Stop::Interrupted => "the check was interrupted".into(),
        })
    }
}

pub struct Checker<'a> {
    pub cx: Context<'a>,
    pub meter: Meter,
    pub notes: Vec<String>,
    /// Whether each step must name its clause.
    pub needs_citations: bool,
    provable: FxHashMap<Term, bool>,
}

impl<'a> Checker<'a> {
    pub fn new(cx: Context<'a>) -> Checker<'a> {
        let (notes, needs_citations, provable) = Default::default();
        Checker { meter: Meter::new(cx.budget.clone()), cx, notes, needs_citations, provable }
    }

    pub fn spend(&mut self, work: usize) -> Checked<()> {
        Ok(self.meter.spend_holding(work, || self.cx.terms.bytes())?)
    }

    pub fn printer(&self) -> Printer<'_> {
        Printer::new(self.cx.terms)
    }

    pub fn instances<'c>(&self, clause: &'c Clause) -> Instances<'c> {
        Instances::of(self.cx.kb, self.cx.terms, clause)
    }

    /// The body of a query, with the names of its variables.
    pub fn query_text(&self, query: &Clause) -> String {
        self.printer().named(query.names()).body(query.body())
    }

    /// Adds a note, unless it is there already or there are plenty.
    pub fn note(&mut self, note: String) {
        if self.notes.len() < 10 && !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// Whether some clause has the predicate of `atom`, in its head or its body.
    pub fn is_mentioned(&self, atom: Term) -> bool {
        let graph = Dependencies::of_all(self.cx.kb, self.cx.terms);
        self.cx.terms.functor(atom).is_some_and(|functor| graph.node(functor).is_some())
    }

    pub fn has_predicate_named(&self, name: &str) -> bool {
        let graph = Dependencies::of_all(self.cx.kb, self.cx.terms);
        graph.predicates.iter().any(|functor| self.cx.terms.text(functor.name) == name)
    }

    /// Whether it is `yes ← fail`, with which some end a branch.
    pub fn is_failure(&self, gamma: &Clause) -> bool {
        matches!(*gamma.body(), [goal] if !goal.is_compound() && matches!(self.cx.terms.name_of(goal), "fail" | "false"))
    }

    /// The askable and assumable atoms, which need no clause.
    pub fn granted(&self) -> impl Iterator<Item = &'a Clause> + use<'a> {
        self.cx.kb.askables().chain(self.cx.kb.assumables())
    }

    pub fn alternative(&self, step: String, clause: Option<ClauseId>) -> Alternative {
        Alternative { step: Code(step), clause: clause.map(|id| Cited::new(self.cx.kb, self.cx.terms, id)) }
    }

    pub fn note_granted(&mut self, atom: Term) {
        self.note(format!(
            "{} is taken as given, since it is askable or assumable",
            self.printer().goal(atom)
        ));
    }

    /// Refuses a query that only Prolog can run, since its steps are not those of resolution.
    pub fn require_pure(&self, query: &Query) -> Checked<()> {
        let (cause, what) = match ProgramAnalysis::of(self.cx.kb, self.cx.terms, query) {
            Ok(_) => return Ok(()),
            Err(Impurity::Procedural(cause)) => (cause, "has no logical reading"),
            Err(Impurity::Lacking(cause)) => (cause, "is not in ponens"),
        };
        let cause = Wording::of(&self.cx).procedural_in_words(cause);
        Err(Unchecked(format!("{cause} {what}, so a derivation that may use it cannot be checked")))
    }

    /// The same for all the clauses, which the bottom-up procedure uses.
    pub fn require_all_pure(&mut self) -> Checked<()> {
        let kb = self.cx.kb;
        let rules = kb.predicates().filter_map(|predicate| predicate.rules().first());
        let heads: Vec<Term> = rules.map(|&id| kb.clause(id).head).collect();
        let query = Query::internal(self.cx.terms, &[], &heads);
        self.require_pure(&query)
    }

    /// Whether some instance of `goal` has a proof. A question that nobody has answered counts as a no.
    pub fn is_provable(&mut self, goal: Term) -> Checked<bool> {
        let goal = self.cx.terms.canonical(goal);
        if let Some(&known) = self.provable.get(&goal) {
            return Ok(known);
        }
        let query = Query::of_goal(self.cx.terms, goal);
        let solution = solve(&mut self.cx, &query, Options::default(), 1).ok();
        let unanswered = |cause: &Incompleteness| matches!(cause, Incompleteness::Unanswered(_));
        let text = self.printer().goal(goal);
        let Some(solution) =
            solution.filter(|found| !found.answers.is_empty() || found.incompleteness.iter().all(unanswered))
        else {
            return Err(Unchecked(format!("the negation of {text} cannot be decided; ask {text} says why")));
        };
        let provable = !solution.answers.is_empty();
        if !provable && !solution.incompleteness.is_empty() {
            self.note(format!("{text} is taken to fail, though that depends on a reply"));
        }
        self.provable.insert(goal, provable);
        Ok(provable)
    }
}
