//! `:whynot`.

use crate::analysis::ProgramAnalysis;
use crate::commands::table::{Action, action};
use crate::engine::{self, Incompleteness, Options};
use crate::explain::Workspace;
use crate::explain::abduction::{self, Dialogue, Findings, Purpose, Reach, Setback, WITNESS};
use crate::explain::whynot::{self, Body, Item, Omission, Remark, Row, Status};
use crate::host::{Budget, Stop};
use crate::kb::Reply;
use crate::logic::{Builtin, Clause, Literal, Query, Term, arithmetic, symbol};
use crate::outcome::{Cited, Code, DiagnosisOutcome, RowKind, Verdict, WhyNot, WhyNotRow, counted};
use crate::outcome::{Outcome, Problem};
use crate::session::Session;
use crate::session::settings::Batch;
use crate::syntax::{Parsed, Parser, Printer, abbreviate};

/// How many sets of missing facts the text lists.
const SETS_SHOWN: usize = 10;
/// The tree may take one of so many parts of the time limit.
const TREE_SHARE: u32 = 4;

pub fn whynot(parser: &mut Parser) -> Parsed<Action> {
    let query = parser.query()?;
    action(move |session, host| {
        session.searching(host, |session, host| {
            let whynot = session.why_not(&query, session.reach(host, Reach::GLANCE).wanting(SETS_SHOWN))?;
            host.show(&Outcome::Diagnosis(DiagnosisOutcome::Whynot(whynot)));
            Ok(())
        })
    })
}

impl Session {
    fn why_not(&mut self, asked: &Query, reach: Reach) -> Result<WhyNot, Problem> {
        let query = &Query(Clause::new(Term::name(symbol::YES), asked.body(), asked.0.names()));
        let solution = engine::solve(&mut self.context(), asked, Options::default(), 1);
        let solution = solution.map_err(|error| self.engine_problem(error, Some(asked)))?;
        let mut whynot = WhyNot {
            query: self.query_code(asked),
            verdict: if solution.incompleteness.is_empty() { Verdict::No } else { Verdict::Unknown },
            assuming: Vec::new(),
            reasons: Vec::new(),
            missing: Vec::new(),
            complete: true,
            notes: Vec::new(),
            shown: match self.settings.answers {
                Batch::Auto => SETS_SHOWN,
                Batch::Of(count) => count,
                Batch::All => usize::MAX,
            },
        };
        if let Some(&answer) = solution.answers.first() {
            let values = self.terms.arguments(answer).to_vec();
            let instance = asked.instance(&mut self.terms, &values);
            let instance = Printer::new(&self.terms).named(asked.0.names()).body(&instance);
            whynot.notes.push(format!(":how {instance} shows the proof"));
            return Ok(WhyNot { verdict: Verdict::Yes, ..whynot });
        }
        // The tree shows the questions that are open.
        whynot.notes.extend(
            solution
                .incompleteness
                .iter()
                .filter(|cause| !matches!(cause, Incompleteness::Unanswered(_)))
                .map(|&cause| self.incompleteness_in_words(cause, Some(asked))),
        );
        let stopped = solution
            .incompleteness
            .iter()
            .find_map(|cause| if let Incompleteness::Stopped(stop) = *cause { Some(stop) } else { None });
        if stopped.is_some() {
            whynot.complete = false;
            if stopped != Some(Stop::Interrupted) {
                self.add_tree(&mut whynot, query, &[]);
            }
            return Ok(whynot);
        }
        let budget = self.budget();
        let supposed = self.add_assumptions(&mut whynot, query, reach)?;
        if whynot.assuming.is_empty() {
            self.add_tree(&mut whynot, query, &supposed);
        }
        self.add_missing(&mut whynot, query, reach, budget)?;
        Ok(whynot)
    }

    fn sets_for(
        &mut self,
        query: &Query,
        purpose: Purpose,
        reach: Reach,
        budget: Budget,
    ) -> Result<Findings, Problem> {
        abduction::abduce(
            &mut Workspace { budget, ..self.workspace() },
            query,
            purpose,
            Dialogue::Closed,
            reach,
        )
        .or_else(|setback| match setback {
            Setback::Error(error) => Err(self.engine_problem(error, Some(query))),
            Setback::Stop(stop) => {
                Ok(Findings { incompleteness: vec![Incompleteness::Stopped(stop)], ..Findings::default() })
            }
            Setback::Ask(inquiry) => Ok(Findings {
                incompleteness: vec![Incompleteness::Unanswered(inquiry.question)],
                ..Findings::default()
            }),
        })
    }

    /// Says what assuming can do for the query. Returns the atoms that the tree is to take as true: where
    /// no assumptions are enough, the fault lies behind them.
    fn add_assumptions(
        &mut self,
        whynot: &mut WhyNot,
        query: &Query,
        reach: Reach,
    ) -> Result<Vec<Term>, Problem> {
        let goal = self.terms.join(symbol::AND, query.body());
        if !self.kb.has_assumables()
            || !ProgramAnalysis::of(&self.kb, &self.terms, query).is_ok_and(|analysis| analysis.whole.assumes)
        {
            return Ok(Vec::new());
        }
        let purpose = if goal == Term::name(symbol::FALSE) { Purpose::Proofs } else { Purpose::Explanations };
        let findings = self.sets_for(query, purpose, reach, self.budget())?;
        whynot.assuming = findings.found.iter().map(|explanation| self.codes(&explanation.assumed)).collect();
        if !findings.found.is_empty() {
            return Ok(Vec::new());
        }
        if !findings.is_complete() {
            whynot.verdict = Verdict::Unknown;
            let incompleteness =
                findings.incompleteness.iter().map(|&cause| self.incompleteness_in_words(cause, Some(query)));
            let new: Vec<String> = incompleteness.filter(|note| !whynot.notes.contains(note)).collect();
            whynot.notes.extend(new);
        } else if let Some(note) = self.refuted_proof(query) {
            whynot.notes.push(note);
            return Ok(Vec::new());
        }
        if whynot::denies_assumable(&self.kb, &self.terms, goal) {
            return Ok(Vec::new());
        }
        Ok(self.kb.assumables().map(|declared| declared.head).collect())
    }

    fn add_tree(&mut self, whynot: &mut WhyNot, query: &Query, supposed: &[Term]) {
        let most = self.settings.nodes.unwrap_or(usize::MAX);
        let mut space = self.workspace();
        space.budget = space.budget.share(TREE_SHARE);
        let tree = space.supposing(supposed, |cx| whynot::tree(cx, query, most));
        whynot.reasons = tree.rows.iter().map(|row| self.row(row)).collect();
        if !supposed.is_empty() && whynot.reasons.iter().any(|row| row.verdict == Some(Verdict::Yes)) {
            whynot.notes.push("the tree takes every assumable to be true".into());
        }
        if tree.is_cut && !tree.rows.is_empty() {
            let advice = if tree.rows.len() >= most { " (:set nodes draws more)" } else { "" };
            whynot.notes.push(format!(
                "the tree is cut short{advice}; :whynot on one of its goals goes on from there"
            ));
        }
    }

    fn add_missing(
        &mut self,
        whynot: &mut WhyNot,
        query: &Query,
        reach: Reach,
        budget: Budget,
    ) -> Result<(), Problem> {
        let mut findings = self.sets_for(query, Purpose::MissingFacts, reach, budget)?;
        // An open question is among what is missing, so it hides no set.
        findings.incompleteness.retain(|cause| !matches!(cause, Incompleteness::Unanswered(_)));
        whynot.complete = findings.is_complete();
        whynot.missing = findings.found.iter().map(|set| self.codes(&set.assumed)).collect();
        let stop = findings.incompleteness.iter().find(|cause| matches!(cause, Incompleteness::Stopped(_)));
        let note = stop
            .map(|&stop| self.incompleteness_in_words(stop, None))
            .filter(|note| !whynot.notes.contains(note));
        whynot.notes.extend(note);
        if !findings.found.is_empty() {
            whynot.notes.extend(self.findings_in_words(&findings, "sets of facts"));
        } else if findings.shortfall.is_some() && stop.is_none() {
            whynot
                .notes
                .push("the search for missing facts was given up (:set answers off looks further)".into());
        }
        if findings
            .found
            .iter()
            .take(whynot.shown)
            .any(|set| abduction::has_witness(&self.terms, &set.assumed))
        {
            whynot.notes.push(format!("`{WITNESS}` stands for an individual of your choice"));
        }
        Ok(())
    }

    fn row(&self, row: &Row) -> WhyNotRow {
        let blank = WhyNotRow {
            depth: row.depth,
            kind: RowKind::Goal,
            clause: None,
            text: Code::default(),
            verdict: None,
            remark: String::new(),
        };
        match row.item {
            Item::Clause(id) => {
                let Cited { number, text } = Cited::new(&self.kb, &self.terms, id);
                WhyNotRow { kind: RowKind::Way, clause: Some(number), text, ..blank }
            }
            Item::Branch { position, count } => {
                let word = match (position, count) {
                    (_, 1) => "inside it",
                    (0, _) => "either",
                    _ => "or",
                };
                WhyNotRow { kind: RowKind::Way, remark: word.into(), ..blank }
            }
            Item::Goal(ref goal, ref status, ref remark) => {
                let verdict = Some(match status {
                    Status::Holds => Verdict::Yes,
                    Status::Fails => Verdict::No,
                    Status::Unknown(_) | Status::Error => Verdict::Unknown,
                });
                WhyNotRow {
                    text: self.body_code(goal),
                    verdict,
                    remark: self.remark(goal.goals[0], status, remark),
                    ..blank
                }
            }
            Item::Omitted(count, omission) => {
                let (kind, remark) = match omission {
                    Omission::Clauses => (RowKind::Way, format!("… and {}", counted(count, "more clause"))),
                    Omission::Branches => {
                        (RowKind::Way, format!("… and {}", counted(count, "more alternative")))
                    }
                    Omission::GoalsThatHold => {
                        (RowKind::Goal, format!("… after {}", counted(count, "other goal")))
                    }
                    Omission::Instances => (RowKind::Goal, "… and so on, for other values".into()),
                };
                WhyNotRow { kind, remark, ..blank }
            }
        }
    }

    fn body_code(&self, body: &Body) -> Code {
        Code(Printer::new(&self.terms).named(&body.names).body(&body.goals))
    }

    fn remark(&self, goal: Term, status: &Status, remark: &Remark) -> String {
        let printer = Printer::new(&self.terms);
        match (remark, status) {
            (Remark::Replied(Reply::Yes), _) => "you told me".into(),
            (Remark::Replied(Reply::No), _) => "you told me no".into(),
            (Remark::Replied(Reply::Unknown), _) => "you did not know, and it has no clauses".into(),
            (&Remark::Replied(Reply::Value(value)), _) => format!("you told me {}", printer.term(value)),
            (Remark::Assumable, Status::Holds) => "assumed".into(),
            (Remark::Assumable, _) => "not known, but assumable".into(),
            (Remark::Undefined(near), _) => match self.suggestion(near) {
                Some(suggestion) => format!("it has no clauses; {suggestion}"),
                None => "it has no clauses".into(),
            },
            (Remark::NoHeadMatches(closest), _) if closest.is_empty() => "no clause matches".into(),
            (Remark::NoHeadMatches(closest), _) => {
                let head = |&id| {
                    let clause = self.kb.clause(id);
                    format!("({}) {}", self.kb.number(id), printer.named(clause.names()).goal(clause.head))
                };
                let heads: Vec<String> = closest.iter().map(head).collect();
                let count = if heads.concat().len() > 50 { 1 } else { heads.len() };
                format!("no clause matches; compare {}", heads[..count].join(", "))
            }
            (Remark::Contrary(instance), _) => format!("{} holds", self.body_code(instance)),
            (Remark::Circular, _) => "it would need itself".into(),
            (Remark::SeeAbove, _) => "see above".into(),
            (Remark::SeeBelow, _) => "see below".into(),
            (Remark::None, Status::Fails) => self.failed_test(goal).unwrap_or_default(),
            (Remark::None, &Status::Unknown(Incompleteness::Unanswered(question)))
                if self.terms.is_instance(goal, question) =>
            {
                "you have not told me".into()
            }
            (Remark::None, Status::Error) => "this ends in an error, which ask shows".into(),
            (Remark::None, _) => String::new(),
        }
    }

    /// Why a built-in fails, with the values of its expressions.
    fn failed_test(&self, goal: Term) -> Option<String> {
        let Literal::Builtin(builtin) = self.kb.literal(&self.terms, goal) else { return None };
        let sides = self.terms.arguments(goal);
        let values = sides
            .iter()
            .skip(usize::from(builtin == Builtin::Is))
            .filter(|side| builtin.is_arithmetic() && side.is_compound());
        let value = |&side: &Term| {
            let value = arithmetic::evaluate(&self.terms, side, Term::variable).ok()?;
            Some(format!(
                "{} is {}",
                Printer::new(&self.terms).term(side),
                abbreviate(&value.to_string(), 40)
            ))
        };
        let values: Vec<String> = values.filter_map(value).collect();
        Some(match builtin {
            Builtin::Equal
                if sides.iter().any(|&side| {
                    arithmetic::evaluate(&self.terms, side, Term::variable).is_ok() && side.is_compound()
                }) =>
            {
                "= does no arithmetic; use is or =:=".into()
            }
            _ if values.is_empty() => "the test fails".into(),
            _ => format!("the test fails, as {}", values.join(" and ")),
        })
    }
}
