//! The results of the commands about probabilities.

use serde::{Serialize, Serializer};

use super::semantics::{cells, plain_row};
use super::{
    Cited, Code, Premises, Problem, ProofNode, ProofTree, Table, TableRow, Tone, Wording, truth_letter,
};
use crate::analysis::Procedural;
use crate::engine::ChoiceError;
use crate::explain::probability::Likelihood;
use crate::logic::Term;
use crate::semantics::compilation::{Probability, Semiring};

#[derive(Debug, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum ProbabilityOutcome {
    Probabilities(Probabilities),
    Worlds(Worlds),
    Explanations(Explanations),
}

/// A probability as it is shown: to eight digits, however small it is.
#[derive(Clone, Copy, Debug)]
pub struct Weight {
    value: Probability,
    /// Whether it is less than 1, though it may round to that.
    is_doubtful: bool,
}

#[derive(Debug, Default, Serialize)]
pub struct Probabilities {
    pub rows: Vec<ProbabilityRow>,
    /// The evidence.
    pub given: Vec<Code>,
    /// If not, no probability is known.
    pub complete: bool,
    pub notes: Vec<String>,
}

#[derive(Debug, Serialize)]
pub struct ProbabilityRow {
    pub atom: Code,
    pub probability: Option<Weight>,
}

#[derive(Debug, Serialize)]
pub struct Worlds {
    /// A heading for each choice.
    pub choices: Vec<Code>,
    pub worlds: Vec<WorldRow>,
    /// A row for each instance of the query.
    #[serde(flatten)]
    pub totals: Probabilities,
}

#[derive(Debug, Serialize)]
pub struct WorldRow {
    /// `T`, `F`, the atom that is chosen, or `none`.
    pub outcomes: Vec<Code>,
    /// Of each instance of the query.
    pub values: Vec<bool>,
    pub weight: Weight,
    /// Its weight given the evidence; none where that rules it out.
    pub posterior: Option<Weight>,
}

#[derive(Debug, Serialize)]
pub struct Explanations {
    pub query: Code,
    pub probability: Weight,
    pub given: Vec<Code>,
    pub explanations: Vec<ExplanationRow>,
    pub notes: Vec<String>,
}

#[derive(Debug, Serialize)]
pub struct ExplanationRow {
    pub outcomes: Vec<ChosenOutcome>,
    pub weight: Weight,
    /// Given the evidence.
    pub posterior: Weight,
}

#[derive(Debug, Serialize)]
pub struct ChosenOutcome {
    pub outcome: Code,
    pub weight: Weight,
    pub clause: Cited,
}

impl From<Probability> for Weight {
    fn from(value: Probability) -> Weight {
        Weight { value, is_doubtful: false }
    }
}

impl From<Likelihood> for Weight {
    fn from(likelihood: Likelihood) -> Weight {
        match likelihood {
            Likelihood::Never => Probability::of(0.0).into(),
            Likelihood::Sometimes(value) => Weight { value, is_doubtful: true },
            Likelihood::Always => Probability::of(1.0).into(),
        }
    }
}

impl Serialize for Weight {
    /// Without the last two digits of a float, which are only its rounding.
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let value = self.value.to_float().min(1.0);
        serializer.serialize_f64(format!("{value:.14e}").parse().unwrap_or(value))
    }
}

impl std::fmt::Display for Weight {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if self.value.is_zero() {
            return f.write_str("0");
        }
        let logarithm = self.value.log10();
        let exponent = (logarithm + 2e-9).floor();
        let (number, decimals) = match exponent {
            -4.0.. => (self.value.to_float(), (7.0 - exponent).max(0.0) as usize),
            _ => (10_f64.powf(logarithm - exponent), 7),
        };
        match format!("{number:.decimals$}").trim_end_matches('0').trim_end_matches('.') {
            digits if exponent < -4.0 => write!(f, "{digits}e{exponent}"),
            "1" if self.is_doubtful => f.write_str("0.99999999…"),
            digits => f.write_str(digits),
        }
    }
}

/// The evidence as it stands after the bar, and the note that spells it out if it is too long for that.
fn condition(given: &[Code]) -> (String, Option<String>) {
    let text = given.iter().take(12).map(Code::to_string).collect::<Vec<_>>().join(" ∧ ");
    match given.len() {
        0 => (text, None),
        _ if text.chars().count() <= 30 => (format!(" | {text}"), None),
        count => {
            let more = if count > 12 { format!(" ∧ … ({} more)", count - 12) } else { String::new() };
            (" | evidence".to_owned(), Some(format!("the evidence is {text}{more}")))
        }
    }
}

impl Probabilities {
    /// `P(rain | wet)` and its value, for each row.
    pub fn equations(&self) -> Vec<(String, String)> {
        let given = condition(&self.given).0;
        let value =
            |row: &ProbabilityRow| row.probability.map_or("unknown".to_owned(), |known| known.to_string());
        self.rows.iter().map(|row| (format!("P({}{given})", row.atom), value(row))).collect()
    }

    pub fn all_notes(&self) -> Vec<String> {
        condition(&self.given).1.into_iter().chain(self.notes.iter().cloned()).collect()
    }

    pub(super) fn table(&self) -> Table {
        let header = cells(["atom", &format!("P(atom{})", condition(&self.given).0)]);
        let rows =
            self.rows.iter().zip(self.equations()).map(|(row, (_, value))| plain_row([&row.atom.0, &value]));
        Table { header, rows: rows.collect(), notes: self.all_notes() }
    }
}

impl Worlds {
    /// The choices, the query's instances, and the weights.
    pub fn table(&self) -> Table {
        let is_conditioned = !self.totals.given.is_empty();
        let mut header: Vec<Code> =
            self.choices.iter().chain(self.totals.rows.iter().map(|row| &row.atom)).cloned().collect();
        header.push(Code("weight".to_owned()));
        header
            .extend(is_conditioned.then(|| Code(condition(&self.totals.given).0.replacen(" |", "given", 1))));
        let row = |world: &WorldRow| {
            let mut cells = world.outcomes.clone();
            cells.extend(world.values.iter().map(|&value| Code(truth_letter(value).to_owned())));
            cells.push(Code(world.weight.to_string()));
            cells.extend(
                is_conditioned
                    .then(|| Code(world.posterior.map_or("ruled out".to_owned(), |own| own.to_string()))),
            );
            let tone = match world.posterior {
                None => Tone::Bad,
                Some(_) if world.values == [true] => Tone::Good,
                Some(_) => Tone::Neutral,
            };
            TableRow { cells, tone }
        };
        let equations = self.totals.equations().into_iter().map(|(name, value)| format!("{name} = {value}"));
        Table {
            header,
            rows: self.worlds.iter().map(row).collect(),
            notes: equations.chain(self.totals.all_notes()).collect(),
        }
    }
}

impl Explanations {
    /// The query, its explanations, and under each its outcomes.
    pub fn tree(&self) -> ProofTree {
        const MOST_OUTCOMES: usize = 12;
        let (given, note) = condition(&self.given);
        let node = |atom, remark| ProofNode {
            atom: Code(atom),
            clause: None,
            remark,
            premises: Premises::Drawn(Vec::new()),
        };
        let mut nodes = vec![node(format!("P({}{given}) = {}", self.query, self.probability), None)];
        let mut branches = Vec::new();
        for (number, explanation) in (1..).zip(&self.explanations) {
            let at = nodes.len();
            let remark =
                (!self.given.is_empty()).then(|| format!("{} before the evidence", explanation.weight));
            nodes.push(node(format!("explanation {number}: {}", explanation.posterior), remark));
            for one in explanation.outcomes.iter().take(MOST_OUTCOMES) {
                nodes.push(ProofNode {
                    clause: Some(one.clause.clone()),
                    ..node(format!("{}: {}", one.outcome, one.weight), None)
                });
            }
            nodes.extend(match explanation.outcomes.len() {
                0 => Some(node("no choice is needed".to_owned(), None)),
                count => {
                    (count > MOST_OUTCOMES).then(|| node(format!("… ({} more)", count - MOST_OUTCOMES), None))
                }
            });
            nodes[at].premises = Premises::Drawn((at + 1..nodes.len()).collect());
            branches.push(at);
        }
        nodes[0].premises = Premises::Drawn(branches);
        ProofTree { nodes, notes: note.into_iter().chain(self.notes.iter().cloned()).collect() }
    }
}

impl Wording<'_> {
    pub fn evidence_code(&self, goal: Term, value: bool) -> Code {
        let names = vec!["_".to_owned(); self.terms.variable_bound(&[goal]) as usize];
        let printer = self.printer().named_by(&names);
        Code(if value { printer.body(&[goal]) } else { format!("~{}", printer.goal(goal)) })
    }

    pub fn choice_problem(&self, error: ChoiceError) -> Problem {
        let printer = self.printer();
        let (clause, message, hint) = match error {
            ChoiceError::Met(clause) => (
                clause,
                "this depends on a probabilistic choice, which is neither true nor false".to_owned(),
                "predict Q gives its probability, :worlds Q the worlds, and :how Q the likeliest explanations",
            ),
            ChoiceError::Below(Procedural { clause, predicate }) => (
                clause,
                format!(
                    "{} has no logical reading, and a probabilistic choice lies below it",
                    self.predicate_in_words(predicate)
                ),
                "only ∧, ∨, ~ and the pure library may stand above a choice",
            ),
            ChoiceError::Changes(Procedural { clause, predicate }) => (
                clause,
                format!(
                    "{} changes the clauses, which must be the same in every world",
                    self.predicate_in_words(predicate)
                ),
                "make the change first, in a query or a directive of its own",
            ),
            ChoiceError::Assumable(Procedural { clause, predicate }) => (
                clause,
                format!("{} is assumable, and so has no probability", printer.predicate(predicate)),
                "give it one in place of the declaration, as in prob ok_fuse : 0.99.",
            ),
            ChoiceError::Lacking(Procedural { clause, predicate }) => (
                clause,
                format!("ProbLog has {}, but ponens does not", printer.predicate(predicate)),
                "if it is a predicate of your own, give it a clause or declare it with :- dynamic",
            ),
            ChoiceError::Unbound { clause, variable } => (
                Some(clause),
                format!(
                    "a choice is called while its variable {} is unbound",
                    printer.named(self.kb.clause(clause).names()).term(Term::variable(variable))
                ),
                "each ground instance is a choice of its own, so put an atom that binds the variable before the call",
            ),
            ChoiceError::Weight { clause, error } => {
                (Some(clause), error.in_words(self.terms), "a probability is a number from 0 to 1")
            }
            ChoiceError::NegativeLoop { clause, goal } => (
                clause,
                format!(
                    "{} depends on its own negation, so a world may have no single model",
                    printer.goal(goal)
                ),
                ":check shows the cycle",
            ),
            ChoiceError::NoTruthValue { clause, fact } => (
                clause,
                format!("the second argument of {} is neither true nor false", printer.goal(fact)),
                "where there are choices, evidence/2 says what was observed",
            ),
            ChoiceError::Impossible { clause, goal, value, is_alone } => (
                clause,
                format!(
                    "the evidence {} is impossible: {}it has probability 0",
                    self.evidence_code(goal, value),
                    if is_alone { "" } else { "given the evidence before it, " }
                ),
                ":list shows the evidence, and :unobserve takes back the last observation",
            ),
        };
        let problem = Problem::new(message).hint(hint);
        let Some(id) = clause.map(|id| self.kb.as_told(id).0) else { return problem };
        self.placed(problem.detail(format!("in {}", Cited::new(self.kb, self.terms, id))), Some(id))
    }
}
