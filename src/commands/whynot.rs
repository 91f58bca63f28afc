//! `:whynot`.

use super::failed_calls::add_failed_calls;
use super::tracing::optional_query;
use crate::analysis::{Impurity, Locals, ProgramAnalysis};
use crate::builtins::{Builtin, Literal};
use crate::commands::table::{Action, action};
use crate::engine::{self, Context, Engine, Incompleteness, Options};
use crate::explain::Workspace;
use crate::explain::abduction::{self, AbductionLimits, Dialogue, Findings, Interruption, Purpose, WITNESS};
use crate::explain::whynot::{self, Body, Item, Omission, Remark, Row, Status};
use crate::host::{Budget, Stop};
use crate::kb::{ClauseId, Reply};
use crate::logic::{Functor, Query, Term, arithmetic};
use crate::outcome::{
    Cited, Code, DiagnosisOutcome, FailedCalls, Outcome, Problem, RowKind, Verdict, WhyNot, WhyNotRow,
    counted,
};
use crate::session::Session;
use crate::syntax::{Parsed, Parser, Printer, abbreviate};
use crate::trace::is_procedural;

/// How many sets of missing facts the text lists.
const SETS_SHOWN: usize = 10;
/// The tree may take the time limit divided by this.
const TREE_SHARE: u32 = 4;

pub fn whynot(parser: &mut Parser) -> Parsed<Action> {
    let query = optional_query(parser)?;
    action(move |session, host| {
        let query = query.map(|query| session.linked(&query));
        let query = query.or_else(|| Some(session.asking.last.as_ref()?.query.clone())).ok_or_else(|| {
            Problem::new("there is no query to explain").hint("ask one first, or give it: :whynot QUERY")
        })?;
        session.refuse_choices(&query)?;
        session.searching(host, |session, host| {
            let whynot = why_not(
                session,
                &query,
                session.settings.abduction_limits(host, AbductionLimits::QUICK).wanting(SETS_SHOWN).timed(),
            )?;
            host.show(&Outcome::Diagnosis(DiagnosisOutcome::Whynot(whynot)));
            Ok(())
        })
    })
}

fn why_not(session: &mut Session, asked: &Query, limits: AbductionLimits) -> Result<WhyNot, Problem> {
    // Prolog assumes nothing, so its failed calls would mislead where `ask` makes assumptions.
    if let Err(impurity) = ProgramAnalysis::of(&session.kb, &session.terms, asked)
        && (matches!(impurity, Impurity::Lacking(_)) || session.kb.has_assumables())
    {
        let problem = session.wording().engine_problem(impurity.into(), Some(asked));
        let mistake = session.wording().mistakes_behind(asked).into_iter().next();
        return Err(Problem { hint: mistake.or(problem.hint), ..problem });
    }
    let is_procedural = is_procedural(&mut session.context(), asked);
    let mut budget = session.budget();
    // The first search leaves time for the tree.
    let mut first = budget.clone();
    first.limits.time = budget.limits.time.map(|time| time - time / TREE_SHARE);
    let is_prolog = is_procedural && session.settings.options.engine == Engine::Prolog;
    let options =
        Options { engine: if is_prolog { Engine::Prolog } else { Engine::Auto }, ..Options::default() };
    let solution = engine::solve(&mut Context { budget: first, ..session.context() }, asked, options, 1);
    session.restore_notation();
    let solution = solution.map_err(|error| session.wording().engine_problem(error, Some(asked)))?;
    let mut whynot = WhyNot {
        query: session.wording().query_code(asked),
        verdict: if solution.incompleteness.is_empty() { Verdict::No } else { Verdict::Unknown },
        assuming: Vec::new(),
        reasons: Vec::new(),
        calls: is_procedural.then(FailedCalls::default),
        missing: Vec::new(),
        complete: true,
        notes: Vec::new(),
        shown: session.settings.answers.size_or(SETS_SHOWN),
    };
    if let Some(&answer) = solution.answers.first() {
        let values = session.terms.arguments(answer).to_vec();
        let instance = asked.instance(&mut session.terms, &values);
        let instance = Printer::new(&session.terms).named(asked.0.names()).body(&instance);
        whynot.notes.push(format!(":how {instance} shows the proof"));
        return Ok(WhyNot { verdict: Verdict::Yes, ..whynot });
    }
    // The tree shows the questions that are open.
    let mut causes = solution.incompleteness.clone();
    causes.retain(|cause| !matches!(cause, Incompleteness::Unanswered(_)));
    whynot.notes = session.wording().causes_in_words(&causes, Some(asked));
    whynot.notes.extend(session.wording().mistakes_behind(asked));
    whynot.notes.extend(session.wording().misspelt_constant(asked));
    if is_procedural {
        add_failed_calls(session, &mut whynot, asked, budget);
        return Ok(whynot);
    }
    if solution.incompleteness.iter().any(|cause| matches!(cause, Incompleteness::Stopped(_))) {
        whynot.complete = false;
        if !solution.incompleteness.contains(&Incompleteness::Stopped(Stop::Interrupted)) {
            add_tree(session, &mut whynot, asked, None, &budget);
        }
        return Ok(whynot);
    }
    if budget.check(0) == Err(Stop::Time) {
        // Like `ask`, that search was untimed because it was sure to end. The rest is not.
        budget = budget.renewed();
    }
    let helpful = add_assumptions(session, &mut whynot, asked, limits, budget.share(2))?;
    if whynot.assuming.is_empty() {
        add_tree(session, &mut whynot, asked, helpful.as_ref(), &budget);
    }
    add_missing(session, &mut whynot, asked, limits, budget)?;
    Ok(whynot)
}

fn sets_for(
    session: &mut Session,
    query: &Query,
    purpose: Purpose,
    limits: AbductionLimits,
    budget: Budget,
) -> Result<Findings, Problem> {
    let closed = Query(Locals::part(&session.kb, &session.terms, &query.0, query.body()));
    let mut space = Workspace { budget, ..session.workspace() };
    let cause = match abduction::abduce(&mut space, &closed, purpose, Dialogue::Closed, limits) {
        Ok(findings) => return Ok(findings),
        Err(Interruption::Error(error)) => return Err(session.wording().engine_problem(error, Some(query))),
        Err(Interruption::Stop(stop)) => Incompleteness::Stopped(stop),
        Err(Interruption::Ask(inquiry)) => Incompleteness::Unanswered(inquiry.question),
    };
    Ok(Findings { incompleteness: vec![cause], ..Findings::default() })
}

/// Says what assuming can do for the query. Returns the query's analysis if the tree is to make
/// assumptions: where no set of them is enough, it should show what else is missing.
fn add_assumptions(
    session: &mut Session,
    whynot: &mut WhyNot,
    query: &Query,
    limits: AbductionLimits,
    budget: Budget,
) -> Result<Option<ProgramAnalysis>, Problem> {
    let analysis = ProgramAnalysis::of(&session.kb, &session.terms, query);
    let Some(analysis) = analysis.ok().filter(|analysis| analysis.whole.assumes) else {
        return Ok(None);
    };
    let findings = sets_for(session, query, Purpose::of(query), limits, budget.clone())?;
    whynot.assuming =
        findings.found.iter().map(|explanation| session.wording().codes(&explanation.assumed)).collect();
    if !findings.found.is_empty() {
        return Ok(None);
    }
    if !findings.is_complete() {
        whynot.verdict = Verdict::Unknown;
        add_causes(session, whynot, &findings.incompleteness, query);
    } else if let Some(note) = session.refuted_proof(query, budget) {
        whynot.notes.push(note);
        return Ok(None);
    }
    Ok(Some(analysis))
}

fn add_causes(session: &Session, whynot: &mut WhyNot, causes: &[Incompleteness], query: &Query) {
    let mut notes = session.wording().causes_in_words(causes, Some(query));
    notes.retain(|note| !whynot.notes.contains(note));
    whynot.notes.extend(notes);
}

fn add_tree(
    session: &mut Session,
    whynot: &mut WhyNot,
    query: &Query,
    assuming: Option<&ProgramAnalysis>,
    budget: &Budget,
) {
    let most = session.settings.extent.nodes.unwrap_or(usize::MAX);
    let space = &mut Workspace { budget: budget.share(TREE_SHARE), ..session.workspace() };
    let tree = match assuming {
        Some(analysis) => whynot::tree_with_assumptions(space, analysis, query, most),
        None => whynot::tree(space, query, most, Vec::new()),
    };
    whynot.reasons = tree.rows.iter().map(|row| row_in_words(session, row)).collect();
    let relies = |row: &Row| {
        matches!(row.item, Item::Goal(_, Status::Holds, _) | Item::Goal(_, _, Remark::Contrary(_)))
    };
    if !tree.supposed.is_empty() && tree.rows.iter().any(relies) {
        whynot.notes.push(match tree.supposes_all {
            true => "the tree takes every assumable to be true".into(),
            false => format!("the tree takes {} to be true", session.wording().set_in_words(&tree.supposed)),
        });
    }
    if tree.is_cut && !tree.rows.is_empty() {
        let advice = if tree.rows.len() >= most { " (:set nodes draws more)" } else { "" };
        whynot
            .notes
            .push(format!("the tree is cut short{advice}; :whynot on one of its goals goes on from there"));
    }
}

fn add_missing(
    session: &mut Session,
    whynot: &mut WhyNot,
    query: &Query,
    limits: AbductionLimits,
    budget: Budget,
) -> Result<(), Problem> {
    let mut findings = sets_for(session, query, Purpose::MissingFacts, limits, budget)?;
    // An unanswered question is listed as a missing fact, so it does not make the sets incomplete.
    findings.incompleteness.retain(|cause| !matches!(cause, Incompleteness::Unanswered(_)));
    whynot.complete = findings.is_complete();
    whynot.missing = findings.found.iter().map(|set| session.wording().codes(&set.assumed)).collect();
    findings.incompleteness.retain(|cause| matches!(cause, Incompleteness::Stopped(_)));
    add_causes(session, whynot, &findings.incompleteness, query);
    if !findings.found.is_empty() {
        whynot.notes.extend(session.findings_in_words(&findings, "sets of facts"));
    } else if findings.shortfall.is_some() && findings.incompleteness.is_empty() {
        whynot
            .notes
            .push("the search for missing facts was given up (:set answers off looks further)".into());
    }
    if findings
        .found
        .iter()
        .take(whynot.shown)
        .any(|set| abduction::has_witness(&session.terms, &set.assumed))
    {
        whynot.notes.push(format!("`{WITNESS}` stands for an individual of your choice"));
    }
    Ok(())
}

fn row_in_words(session: &Session, row: &Row) -> WhyNotRow {
    let blank = WhyNotRow { depth: row.depth, ..WhyNotRow::default() };
    match row.item {
        Item::Clause(id) => {
            let Cited { number, text } = Cited::new(&session.kb, &session.terms, id);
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
                text: body_code(session, goal),
                verdict,
                remark: remark_in_words(session, goal.goals[0], status, remark),
                ..blank
            }
        }
        Item::Omitted(count, omission) => {
            let (kind, remark) = match omission {
                Omission::Clauses => (RowKind::Way, format!("… and {}", counted(count, "more clause"))),
                Omission::Branches => (RowKind::Way, format!("… and {}", counted(count, "more alternative"))),
                Omission::GoalsThatHold => {
                    (RowKind::Goal, format!("… after {}", counted(count, "other goal")))
                }
                Omission::Instances => (RowKind::Goal, "… and so on, for other values".into()),
            };
            WhyNotRow { kind, remark, ..blank }
        }
    }
}

fn body_code(session: &Session, body: &Body) -> Code {
    Code(Printer::new(&session.terms).named(&body.names).body(&body.goals))
}

fn remark_in_words(session: &Session, goal: Term, status: &Status, remark: &Remark) -> String {
    let printer = Printer::new(&session.terms);
    match (remark, status) {
        (Remark::Replied(Reply::Yes), _) => "you told me".into(),
        (Remark::Replied(Reply::No), _) => "you told me no".into(),
        (Remark::Replied(Reply::Unknown), _) => "you did not know, and it has no clauses".into(),
        (&Remark::Replied(Reply::Value(value)), _) => format!("you told me {}", printer.term(value)),
        (Remark::Assumable, Status::Holds) => "assumed".into(),
        (Remark::Assumable, _) => "not known, but assumable".into(),
        (Remark::Builtin, Status::Fails) if goal.is_compound() => {
            "it is built in, and has no such answer".into()
        }
        (Remark::Builtin, Status::Fails) => "it never holds".into(),
        (Remark::Undefined(near), _) => no_clauses(session, near),
        (Remark::NoHeadMatches(closest), _) => no_match(session, closest),
        (Remark::Contrary(instance), _) => format!("{} holds", body_code(session, instance)),
        (Remark::Circular, _) => "it would need itself".into(),
        (Remark::SeeAbove, _) => "see above".into(),
        (Remark::SeeBelow, _) => "see below".into(),
        (Remark::None, Status::Fails) => failed_test(session, goal).unwrap_or_default(),
        (Remark::None, &Status::Unknown(Incompleteness::Unanswered(question)))
            if session.terms.is_instance(goal, question) =>
        {
            "you have not told me".into()
        }
        (Remark::None | Remark::Builtin, Status::Error) => "this ends in an error, which ask shows".into(),
        (Remark::None | Remark::Builtin, _) => String::new(),
    }
}

pub(super) fn no_clauses(session: &Session, near: &[Functor]) -> String {
    match session.wording().did_you_mean(near) {
        Some(suggestion) => format!("it has no clauses; {suggestion}"),
        None => "it has no clauses".into(),
    }
}

pub(super) fn no_match(session: &Session, closest: &[ClauseId]) -> String {
    if closest.is_empty() {
        return "no clause matches".into();
    }
    let head = |&id| {
        let clause = session.kb.clause(id);
        let head = Printer::new(&session.terms).named(clause.names()).goal(clause.head);
        format!("({}) {head}", session.kb.number(id))
    };
    let heads: Vec<String> = closest.iter().map(head).collect();
    let count = if heads.concat().len() > 50 { 1 } else { heads.len() };
    format!("no clause matches; compare {}", heads[..count].join(", "))
}

/// Why a built-in fails, with the values of its expressions.
pub(super) fn failed_test(session: &Session, goal: Term) -> Option<String> {
    let Literal::Builtin(builtin) = session.kb.literal(&session.terms, goal) else { return None };
    let sides = session.terms.arguments(goal);
    let values = sides
        .iter()
        .skip(usize::from(builtin == Builtin::Is))
        .filter(|side| builtin.is_arithmetic() && side.is_compound());
    let value = |&side: &Term| {
        let value = arithmetic::evaluate(&session.terms, side, Term::variable).ok()?;
        Some(format!("{} is {}", Printer::new(&session.terms).term(side), abbreviate(&value.to_string(), 40)))
    };
    let values: Vec<String> = values.filter_map(value).collect();
    Some(match builtin {
        Builtin::Equal
            if sides.iter().any(|&side| {
                arithmetic::evaluate(&session.terms, side, Term::variable).is_ok() && side.is_compound()
            }) =>
        {
            "= does no arithmetic; use is or =:=".into()
        }
        _ if values.is_empty() => "the test fails".into(),
        _ => format!("the test fails, as {}", values.join(" and ")),
    })
}
