//! What a trace needs from its caller.

use crate::engine::top_down::Residue;
use crate::engine::{Context, Engine, Options, Proof, UserQuestion};
use crate::host::Budget;
use crate::kb::KnowledgeBase;
use crate::logic::{Query, Term, Terms};
use crate::outcome::{Done, Outcome, Problem, Wording, counted};

/// How much is shown. `None` lifts a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extent {
    /// The most steps of a trace.
    pub steps: Option<usize>,
    /// The most nodes of a search tree.
    pub nodes: Option<usize>,
    /// The most levels of a proof tree.
    pub levels: Option<usize>,
}

impl Default for Extent {
    fn default() -> Extent {
        Extent { steps: Some(200), nodes: Some(200), levels: Some(12) }
    }
}

impl Extent {
    pub fn cut_note(self) -> String {
        let most = self.steps.unwrap_or_default();
        format!(
            "cut after {}; :set steps {} shows more, and :set steps off shows all",
            counted(most, "step"),
            most.saturating_mul(5)
        )
    }
}

/// Whether the query is run for its answers after its trace, which itself has no effects.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Effects {
    Run,
    /// The query has been asked already, and its effects are not to be repeated.
    Done,
}

/// A trace that may put a question cannot hold one [`Context`], because the reply changes the knowledge base.
/// So it gets a new one from here for each stretch of work.
pub trait Environment {
    fn context_within(&mut self, budget: &Budget) -> Context<'_>;
    /// The limits for work that begins now.
    fn budget(&self) -> Budget;
    fn wording(&self) -> Wording<'_>;
    fn options(&self) -> Options;
    fn extent(&self) -> Extent;
    /// How many answers are wanted at a time.
    fn batch(&self) -> usize;

    /// Puts an askable's question, and keeps the reply.
    fn inquire(&mut self, inquiry: &UserQuestion, query: &Query);
    /// What the first answer to `query` assumes. On the way, it puts the questions that could matter.
    fn first_assumptions(&mut self, query: &Query) -> Result<Vec<Term>, Problem>;

    fn show(&mut self, outcome: &Outcome);
    /// Keeps the figure that `:export` is to draw.
    fn keep_figure(&mut self, figure: Outcome);
    /// The same, for all of a derivation that is being stepped through. Its new steps are shown after this.
    fn keep_stepped(&mut self, derivation: Outcome);
    /// Finds and shows the answers that follow a trace.
    fn answer_below_figure(&mut self, query: &Query, engine: Engine) -> Done;
    /// Shows an answer that was reached by stepping, and keeps its proof.
    fn reached(&mut self, query: &Query, answer: Term, proof: Proof, residue: Residue);
    /// Shows that stepping found no answer, without running the query.
    fn refuted(&mut self, query: &Query);
    /// Drops the answers that were shown last, since the derivation has moved on.
    fn forget_answers(&mut self);

    fn present(&mut self, figure: Outcome) {
        self.show(&figure);
        self.keep_figure(figure);
    }

    fn context(&mut self) -> Context<'_> {
        self.context_within(&self.budget())
    }

    fn kb(&self) -> &KnowledgeBase {
        self.wording().kb
    }

    fn terms(&self) -> &Terms {
        self.wording().terms
    }
}
