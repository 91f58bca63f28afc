//! `:how`, `:derivation` and `:mirror`: three views of the proof of one answer.

use super::probabilities;
use super::tracing::{lone_number, optional_query};
use crate::commands::table::{Action, action, search};
use crate::engine::{Abort, Context, EngineError, Justification, Options, Proof, Search};
use crate::host::Stop;
use crate::logic::{Clause, Query, Term, symbol};
use crate::outcome::{Done, Host, Outcome, Problem, counted};
use crate::session::Session;
use crate::session::answering::LastQuery;
use crate::session::results::Results;
use crate::syntax::{Parsed, Parser};
use crate::trace::{self, Environment, Extent, Stepping};

/// Which answer is meant.
enum Subject {
    Last,
    /// Of the last query, counting from 1.
    Numbered(usize),
    FirstOf(Query),
}

impl Subject {
    /// The query that is meant, if a choice lies below it.
    fn chance(&self, session: &mut Session) -> Option<Query> {
        let query = match (self, &session.asking.last) {
            _ if !session.kb.has_choices() => return None,
            (Subject::FirstOf(query), _) => query.clone(),
            (&Subject::Numbered(number), Some(last))
                if (1..=last.given.min(last.results.len())).contains(&number) =>
            {
                let body = last.query.instance(&mut session.terms, last.results.answer(number - 1));
                Query::internal(&mut session.terms, &[], &body)
            }
            (_, last) => last.as_ref()?.query.clone(),
        };
        session.may_have_choice_below(&query).then_some(query)
    }
}

struct Proved {
    query: Query,
    answer: Vec<Term>,
    proof: Proof,
    /// Which of several answers it is.
    note: Option<String>,
}

fn subject(parser: &mut Parser) -> Parsed<Subject> {
    if let Some(number) = lone_number(parser) {
        return Ok(Subject::Numbered(number));
    }
    Ok(optional_query(parser)?.map_or(Subject::Last, Subject::FirstOf))
}

/// A command that shows a proof by `view`, which looks no deeper than `levels`.
fn viewing(
    mut subject: Subject,
    levels: fn(Extent, &dyn Host) -> Option<usize>,
    view: impl FnOnce(&mut Session, &mut dyn Host, Proved) -> Result<Outcome, Problem> + 'static,
    for_chance: fn(&mut Session, &mut dyn Host, &Query) -> Done,
) -> Parsed<Action> {
    search(move |session, host| {
        let levels = levels(session.settings.extent, host);
        if let Subject::FirstOf(query) = &mut subject {
            *query = session.linked(query);
        }
        if let Some(query) = subject.chance(session) {
            return for_chance(session, host, &query);
        }
        if let Some(proved) = prove(session, host, subject, levels)? {
            let outcome = view(session, host, proved)?;
            session.exportable.present(host, outcome);
        }
        Ok(())
    })
}

pub fn how(parser: &mut Parser) -> Parsed<Action> {
    let levels = |extent, host: &dyn Host| Some(trace::drawn_levels(extent, host.is_json()));
    viewing(
        subject(parser)?,
        levels,
        |session, host, Proved { query, answer, proof, note }| {
            let (wording, extent) = (session.wording(), session.settings.extent);
            let mut tree = trace::proof_tree(wording, extent, host.is_json(), &query, &answer, &proof);
            tree.notes.extend(note.map(|note| format!("{note}; :how N shows another")));
            Ok(Outcome::Proof(tree))
        },
        probabilities::explain,
    )
}

/// A command that shows a proof as a derivation. Each level takes at least one step.
fn viewing_steps(
    subject: Subject,
    view: fn(&mut dyn Environment, &Query, &Proof) -> Result<Outcome, Problem>,
) -> Parsed<Action> {
    viewing(
        subject,
        |extent, _| extent.steps.map(|steps| steps.saturating_add(1)),
        move |session, host, proved| view(&mut session.tracing(host), &proved.query, &proved.proof),
        |session, _, query| session.refuse_choices(query),
    )
}

pub fn derivation(parser: &mut Parser) -> Parsed<Action> {
    let subject = subject(parser)?;
    let is_bare = matches!(subject, Subject::Last);
    let finished = viewing_steps(subject, trace::derivation_of)?;
    action(move |session, host| match session.asking.latest_stepping().filter(|_| is_bare) {
        Some(Stepping::TopDown(stepper)) => {
            let trace = stepper.derivation(session.wording());
            session.exportable.present(host, Outcome::Derivation(trace));
            Ok(())
        }
        _ => finished(session, host),
    })
}

pub fn mirror(parser: &mut Parser) -> Parsed<Action> {
    viewing_steps(subject(parser)?, trace::mirror_of)
}

/// The proof that is meant. Where a query turns out to have no answer, that is shown in its place.
fn prove(
    session: &mut Session,
    host: &mut dyn Host,
    subject: Subject,
    levels: Option<usize>,
) -> Result<Option<Proved>, Problem> {
    let number = match subject {
        Subject::FirstOf(query) => return prove_afresh(session, host, query, levels),
        Subject::Last
            if let Some(Stepping::BottomUp(stepper)) = session.asking.latest_stepping()
                && let Some((atom, proof)) = stepper.consequences.last_proof() =>
        {
            let query = Query::of_goal(&mut session.terms, atom);
            return Ok(Some(Proved { query, answer: Vec::new(), proof, note: None }));
        }
        Subject::Last => None,
        Subject::Numbered(number) => Some(number),
    };
    let last = session.asking.last.take().ok_or_else(|| match session.asking.stepping {
        Some(_) => Problem::new("the derivation has no answer yet")
            .hint("go on with :choose or :next, or let :run finish it"),
        None => Problem::new("there is no answer to explain")
            .hint("ask a query first, or name an atom, as in :how wet"),
    })?;
    let proved = match (&last.results, number.unwrap_or(last.given)) {
        (Results::Gone, _) if last.query.is_closed() => {
            prove_afresh(session, host, last.query.clone(), levels)
        }
        (Results::Gone, _) if last.given > 0 => Err(super::asking::gone(session, &last.query)),
        _ if last.given == 0 => {
            let query = session.wording().query_code(&last.query);
            Err(Problem::new(format!("{query} had no answer, so there is no proof"))
                .hint(format!(":whynot {query} shows what is missing")))
        }
        (_, number) if (1..=last.given).contains(&number) => {
            prove_answer(session, &last, number - 1, levels).map(Some)
        }
        (_, number) => Err(Problem::new(format!(
            "there is no answer {number}: the last query gave {}",
            counted(last.given, "answer")
        ))),
    };
    session.asking.last = Some(last);
    proved
}

fn prove_afresh(
    session: &mut Session,
    host: &mut dyn Host,
    query: Query,
    levels: Option<usize>,
) -> Result<Option<Proved>, Problem> {
    let results = session.find_without_effects(host, &query)?;
    // With no input to read, the search has not done what the query would.
    if let Results::Search(search) = &results
        && search.prolog.as_ref().is_some_and(|run| run.machine.runtime.input.require_end().is_ok())
    {
        return Err(session.wording().engine_problem(EngineError::Unrepeatable, Some(&query)));
    }
    let mut last = LastQuery { query, results, given: 0 };
    if last.results.len() > 0 {
        return prove_answer(session, &last, 0, levels).map(Some);
    }
    let mut answers = session.next_batch(&mut last, 1);
    answers.notes.push(format!("there is no proof to show; :whynot {} shows what is missing", answers.query));
    host.show(&Outcome::Answers(answers));
    Ok(None)
}

fn prove_answer(
    session: &mut Session,
    last: &LastQuery,
    number: usize,
    levels: Option<usize>,
) -> Result<Proved, Problem> {
    let (query, answer) = (last.query.clone(), last.results.answer(number).to_vec());
    let proof = match &last.results {
        Results::Search(search) => top_of_proof(session, search, number, levels),
        Results::Stepped(_, proof, _) => Ok(Some(proof.clone())),
        results => prove_assuming(session, &query, &answer, &results.assumed(number)),
    };
    let proof = proof.map_err(|abort| session.wording().abort_problem(abort, Some(&query)))?;
    let proof = proof.ok_or_else(|| {
        Problem::new("the proof could not be found again")
            .hint("a reply that it rests on may have changed; ask again")
    })?;
    let note = (last.given > 1).then(|| format!("this is answer {} of {}", number + 1, last.given));
    Ok(Proved { query, answer, proof, note })
}

/// A search that did no more work than this has a proof that is small enough to keep whole.
const SHORT_SEARCH: u64 = 1 << 16;

/// The proof of an answer. After a long search only its top `levels` are kept, or fewer if even those do not fit.
fn top_of_proof(
    session: &mut Session,
    search: &Search,
    number: usize,
    levels: Option<usize>,
) -> Result<Option<Proof>, Abort> {
    if search.counts.depth_first_steps.max(search.counts.deepening_steps) <= SHORT_SEARCH {
        return search.proof(&mut session.context(), number);
    }
    let mut proof = search.proof_within(&mut session.context(), number, levels);
    for fewer in [12, 4].into_iter().filter(|&fewer| levels.is_none_or(|levels| fewer < levels)) {
        if let Err(Abort::Stop(Stop::Memory | Stop::Time)) = proof {
            proof = search.proof_within(&mut session.context(), number, Some(fewer));
        }
    }
    proof
}

fn prove_assuming(
    session: &mut Session,
    query: &Query,
    answer: &[Term],
    assumed: &[Term],
) -> Result<Option<Proof>, Abort> {
    let body = query.instance(&mut session.terms, answer);
    let mut names = query.0.names().to_vec();
    names.resize(names.len().max(session.terms.variable_bound(&body) as usize), symbol::ANONYMOUS);
    let instance = Query(Clause::new(Term::name(symbol::YES), &body, &names));
    let (budget, cache) = (session.budget(), &mut session.cache);
    session.kb.supposing(&mut session.terms, assumed, |kb, terms, ids| {
        let cx = &mut Context { terms, kb, cache, budget };
        let mut search = Search::new(cx, &instance, Options::default())?;
        search.pull_unasked(cx, 1)?;
        let mut proof = search.proof(cx, 0)?;
        for inference in proof.iter_mut().flat_map(|proof| &mut proof.inferences) {
            if matches!(inference.justification, Justification::Clause(id) if ids.contains(&id)) {
                inference.justification = Justification::Assumption;
            }
        }
        Ok(proof)
    })
}
