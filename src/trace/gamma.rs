//! An answer clause of a derivation, in words, with the reason for the step that led to it.

use crate::engine::top_down::{GoalKind, Snapshot};
use crate::engine::{Context, Justification};
use crate::kb::KnowledgeBase;
use crate::logic::{Term, Terms, disjuncts, symbol};
use crate::outcome::{AnswerClause, Cited, Code, Reason, TopDownEvent, TopDownStep};
use crate::syntax::Printer;

/// One γ on the way from γ0 to the present one.
#[derive(Clone, Default)]
pub struct Gamma {
    pub nesting: usize,
    pub index: usize,
    pub answer_clause: AnswerClause,
    pub reason: Reason,
    /// The selected goal.
    pub goal: Option<Term>,
    pub kind: Option<GoalKind>,
    /// Of the step that led here.
    pub justification: Option<Justification>,
    /// How many of the machine's choices were made before it.
    pub choices: usize,
}

pub fn reason(
    kb: &KnowledgeBase,
    terms: &Terms,
    justification: Justification,
    unifier: Option<String>,
) -> Reason {
    let (clause, remark) = match justification {
        Justification::Clause(id) => (Some(Cited::new(kb, terms, id)), None),
        Justification::Branch(branch) => (None, Some(format!("branch {}", branch + 1))),
        Justification::Builtin => (None, Some("built in".into())),
        Justification::Cut => (None, Some("cut".into())),
        Justification::Commit => (None, Some("the condition holds".into())),
        Justification::Caught => (None, Some("caught".into())),
        Justification::Negation => (None, Some("negation as failure".into())),
        Justification::Reply => (None, Some("you told me".into())),
        Justification::Assumption => (None, Some("assumed".into())),
        Justification::Derived => (None, Some("derived bottom-up".into())),
        Justification::Tabled => (None, Some("from its table".into())),
        Justification::Asserted => (None, Some("asserted".into())),
        Justification::Library => (None, Some("(library)".into())),
        Justification::Omitted => (None, Some("in steps that were not kept".into())),
    };
    Reason { clause, unifier: unifier.map(Code), remark }
}

impl Gamma {
    /// γ`index` of the outermost search, reached by a step with this justification.
    pub fn new(cx: &Context, index: usize, snapshot: &Snapshot, step: Option<Justification>) -> Gamma {
        let printer = Printer::new(cx.terms).named_by(&snapshot.names);
        let [before, after] = snapshot.omitted.map(|count| (count > 0).then(|| format!("… ({count} more)")));
        let selected = snapshot.selected.map(|at| at + before.iter().len());
        let goals = before.into_iter().chain(printer.goals(&snapshot.goals)).chain(after).map(Code).collect();
        let answer_clause = AnswerClause { head: Code(printer.term(snapshot.head)), goals, selected };
        let unifier =
            (!snapshot.unifier.is_empty()).then(|| printer.substitution(snapshot.unifier.iter().copied()));
        let reason = step.map(|step| reason(cx.kb, cx.terms, step, unifier)).unwrap_or_default();
        let goal = snapshot.selected.map(|at| snapshot.goals[at]);
        Gamma { index, answer_clause, reason, goal, justification: step, ..Gamma::default() }
    }

    /// Words the step from `parent` into a branch of a conditional, which shows a goal that nobody wrote.
    pub fn explain_branch(&mut self, terms: &Terms, parent: Option<Term>) {
        let (Some(Justification::Branch(number)), Some(goal)) = (self.justification, parent) else { return };
        let (branches, number) = (disjuncts(terms, goal), number as usize);
        let has = |place: Option<usize>, arrow| {
            place
                .and_then(|place| branches.get(place))
                .is_some_and(|&branch| terms.as_pair(branch, arrow).is_some())
        };
        let is_else =
            [symbol::THEN, symbol::SOFT_THEN].iter().any(|&arrow| has(number.checked_sub(1), arrow));
        let test = match (has(Some(number), symbol::THEN), has(Some(number), symbol::SOFT_THEN)) {
            (true, _) => Some("if, with ! for its ->"),
            (_, true) if number + 1 < branches.len() => Some("if, with true for its *->"),
            (_, is_soft) => is_soft.then_some("if"),
        };
        let words: Vec<&str> = is_else.then_some("else").into_iter().chain(test).collect();
        if !words.is_empty() {
            self.reason.remark = Some(words.join(" "));
        }
    }

    pub fn step(&self) -> TopDownStep {
        let Gamma { nesting, index, answer_clause, reason, .. } = self.clone();
        TopDownStep { nesting, event: TopDownEvent::Gamma { index, answer_clause, reason } }
    }

    pub fn back(&self) -> TopDownStep {
        let Gamma { nesting, index, answer_clause, .. } = self.clone();
        TopDownStep { nesting, event: TopDownEvent::Back { index, answer_clause } }
    }

    pub fn dead_end(&self, reason: &str) -> TopDownStep {
        TopDownStep { nesting: self.nesting, event: TopDownEvent::DeadEnd { reason: reason.to_owned() } }
    }

    pub fn selected(&self) -> &str {
        self.answer_clause.selected.map_or("the goal", |at| &self.answer_clause.goals[at].0)
    }

    pub fn bytes(&self) -> usize {
        400 + self.answer_clause.goals.iter().map(|goal| goal.0.len() + 40).sum::<usize>()
    }
}
