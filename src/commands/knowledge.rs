//! Listing and changing the knowledge base.

use indexmap::IndexSet;

use crate::analysis::index::unify_apart;
use crate::builtins::BUILTINS;
use crate::commands::table::{Action, action};
use crate::kb::{ClauseId, ClauseNumber, Declaration, Module, Reply};
use crate::logic::{Choice, Clause, Functor, Query, Symbol, Term, Terms, conjuncts, symbol};
use crate::modules::unqualified;
use crate::outcome::{Cited, Code, Done, Host, Outcome, Problem, counted};
use crate::session::Session;
use crate::session::disk::nearest;
use crate::syntax::{Parsed, Parser, Printer, SyntaxError};

/// The most clauses that `:list` puts on a terminal.
const MOST_LISTED: usize = 1000;
/// The most bytes of a term that it shows. Sharing can make an asserted one all but endless.
const LONGEST_LISTED: usize = 1 << 25;

/// Which part of the knowledge base a command is about.
#[derive(Clone, Copy)]
enum Scope {
    All,
    Askables,
    Assumables,
    Replies,
    /// The choices and the observations.
    Choices,
    Name(Symbol),
    Predicate(Functor),
    /// The predicates of modules that agree with what is given.
    InModule {
        module: Option<Module>,
        name: Option<Symbol>,
        arity: Option<u32>,
    },
    /// The clauses whose heads unify with this.
    Atom(Term),
}

impl Scope {
    /// The scope in terms of flat predicates. A name alone means that of `user`, or else those of all modules.
    fn resolved(self, session: &mut Session) -> Scope {
        let modules = session.kb.modules();
        let (module, scope) = match self {
            Scope::Atom(written) => {
                let (module, inner) =
                    unqualified(&session.terms, Module::USER, written, |own| modules.all.contains(&own));
                (Some(module), scope_of(&session.terms, inner).unwrap_or(self))
            }
            _ => (None, self),
        };
        let (name, arity) = match (scope, self) {
            (Scope::Name(name), _) => (Some(name), None),
            (Scope::Predicate(functor), _) => (Some(functor.name), Some(functor.arity)),
            (Scope::All, Scope::Atom(_)) => (None, None),
            (_, Scope::Atom(written)) => return Scope::Atom(session.flat_head(written)),
            _ => return self,
        };
        let wanted = Scope::InModule { module, name, arity };
        let found = || {
            session.kb.predicates().map(|own| own.functor).filter(|&own| has_predicate(session, wanted, own))
        };
        let is_plain = found().next().is_none() || found().any(|flat| Some(flat.name) == name);
        if module.is_none() && is_plain { self } else { wanted }
    }
}

fn has_predicate(session: &Session, scope: Scope, flat: Functor) -> bool {
    match scope {
        Scope::Name(name) => flat.name == name,
        Scope::Predicate(predicate) => flat == predicate,
        Scope::InModule { module, name, arity } => {
            let owner = session.kb.modules().owner(&session.terms, flat);
            module.is_none_or(|module| module == owner.module)
                && name.is_none_or(|name| name == owner.functor.name)
                && arity.is_none_or(|arity| arity == flat.arity)
        }
        Scope::All
        | Scope::Atom(_)
        | Scope::Askables
        | Scope::Assumables
        | Scope::Replies
        | Scope::Choices => false,
    }
}

fn scope(parser: &mut Parser) -> Parsed<Scope> {
    if parser.at_line_end() {
        return Ok(Scope::All);
    }
    let start = parser.next_span();
    let term = parser.term()?;
    scope_of(parser.terms, term)
        .ok_or_else(|| SyntaxError::new(start, "expected a predicate, such as likes or likes/2"))
}

fn scope_of(terms: &Terms, term: Term) -> Option<Scope> {
    let indicator = terms.as_pair(term, symbol::SLASH);
    let indicator =
        indicator.and_then(|(name, arity)| name.as_name().zip(usize::try_from(arity.as_small()?).ok()));
    match (term.as_name(), indicator) {
        (Some(name), _) => Some(Scope::Name(name)),
        (_, Some((name, arity))) => Some(Scope::Predicate(Functor::new(name, arity))),
        _ if term.is_compound() => Some(Scope::Atom(term)),
        _ => term.is_variable().then_some(Scope::All),
    }
}

pub fn list(parser: &mut Parser) -> Parsed<Action> {
    let scope = scope(parser)?;
    action(move |session, host| {
        let scope = scope.resolved(session);
        show_listing(session, host, scope)
    })
}

pub fn retract(parser: &mut Parser) -> Parsed<Action> {
    let (start, span) = (parser.position(), parser.next_span());
    let term = parser.argument()?;
    let numbers = conjuncts(parser.terms, term).into_iter().map(Term::as_small).collect::<Option<Vec<i64>>>();
    if let Some(numbers) = numbers {
        return action(move |session, host| {
            let ids = numbers.into_iter().map(|number| clause_numbered(session, number));
            let ids = ids.collect::<Result<_, _>>()?;
            retract_all(session, host, ids)
        });
    }
    if parser.terms.is_number(term) {
        return Err(SyntaxError::new(span, "no clause has such a number"));
    }
    parser.seek(start);
    let (clause, _) = parser.clause()?;
    action(move |session, host| copies_of(session, &clause).and_then(|ids| retract_all(session, host, ids)))
}

pub fn clear(parser: &mut Parser) -> Parsed<Action> {
    let scope = scope(parser)?;
    action(move |session, host| {
        if let Scope::All = scope {
            session.kb.clear(&session.terms);
            let message = "cleared the knowledge base (:undo takes this back)";
            return acknowledge(session, host, ":clear", message.to_owned());
        }
        let scope = scope.resolved(session);
        match clauses_in(session, scope) {
            ids if ids.is_empty() => Err(nothing_in(session, scope)),
            ids => retract_all(session, host, ids),
        }
    })
}

pub fn undo(_: &mut Parser) -> Parsed<Action> {
    action(|session, host| {
        let possible = session.kb.steps_done() > session.floors.last().copied().unwrap_or(0);
        let Some(label) = possible.then(|| session.kb.undo(&session.terms)).flatten() else {
            return acknowledge(session, host, "", "there is nothing to undo".to_owned());
        };
        let message = format!("undone: {label}");
        // If the change cannot be saved to the session file, it is reverted.
        acknowledge(session, host, "", message).inspect_err(|_| _ = session.kb.redo(&session.terms))
    })
}

pub fn redo(_: &mut Parser) -> Parsed<Action> {
    action(|session, host| {
        let Some(label) = session.kb.redo(&session.terms) else {
            return acknowledge(session, host, "", "there is nothing to redo".to_owned());
        };
        let message = format!("redone: {label}");
        acknowledge(session, host, "", message).inspect_err(|_| _ = session.kb.undo(&session.terms))
    })
}

pub fn number(parser: &mut Parser) -> Parsed<Action> {
    let span = parser.next_span();
    let number = parser.argument()?.as_small().and_then(|number| u32::try_from(number).ok());
    let number = number.ok_or_else(|| SyntaxError::new(span, "expected a clause number"))?;
    action(move |session, host| {
        session.kb.number_from(ClauseNumber(number));
        let message = format!("the next clause is ({})", session.kb.next_number());
        acknowledge(session, host, ":number", message)
    })
}

pub fn constants(parser: &mut Parser) -> Parsed<Action> {
    let mut constants = Vec::new();
    if !parser.at_line_end() {
        let term = parser.term()?;
        let members = match parser.terms.functor(term) {
            Some(functor) if functor == Functor::new(symbol::BRACES, 1) => parser.terms.arguments(term)[0],
            _ => term,
        };
        constants = conjuncts(parser.terms, members);
    }
    if let Some(&other) = constants.iter().find(|term| !term.is_constant()) {
        let other = Printer::new(parser.terms).named(parser.names()).term(other);
        return Err(parser.error(format!("`{other}` is not a constant")));
    }
    action(move |session, host| {
        for &constant in &constants {
            session.kb.declare_once(&session.terms, Declaration::Constant(constant), session.files.origin());
        }
        session.commit(host, || ":constants".to_owned())?;
        if constants.is_empty() || session.floors.is_empty() {
            let all = session.kb.constants(&session.terms, &[]);
            let constants =
                all.into_iter().map(|term| Code(Printer::new(&session.terms).term(term))).collect();
            host.show(&Outcome::Constants { constants });
        }
        Ok(())
    })
}

pub fn reply(parser: &mut Parser) -> Parsed<Action> {
    let term = parser.argument()?;
    let expected = || parser.error("expected a question, a comma and a reply");
    let (question, reply) =
        parser.terms.as_pair(term, symbol::COMMA).filter(|pair| pair.1.is_ground()).ok_or_else(expected)?;
    let equation = parser.terms.as_pair(question, symbol::EQUAL);
    let valued = equation.is_some_and(|(of, value)| of.is_ground() && value.is_variable());
    let reply = match reply.as_name().map(|name| parser.terms.text(name)) {
        _ if !valued && !question.is_ground() => return Err(expected()),
        Some("unknown") => Reply::Unknown,
        Some("no") if !valued => Reply::No,
        Some("yes") if !valued => Reply::Yes,
        _ if valued => Reply::Value(reply),
        _ => return Err(expected()),
    };
    action(move |session, host| {
        drop_replies(session, Some(question));
        let declaration = Declaration::Reply { question, reply };
        let declarations = session.wording().spell(&declaration).into_iter().collect();
        session.kb.declare_once(&session.terms, declaration, session.files.origin());
        session.commit(host, || ":reply".to_owned())?;
        if session.floors.is_empty() {
            host.show(&Outcome::Declared { declarations });
        }
        Ok(())
    })
}

pub fn forget(parser: &mut Parser) -> Parsed<Action> {
    let about = if parser.at_line_end() { None } else { Some(parser.term()?) };
    action(move |session, host| {
        let message = match drop_replies(session, about) {
            0 => "there is no such reply to forget".to_owned(),
            1 => "forgot 1 reply".to_owned(),
            count => format!("forgot {count} replies"),
        };
        acknowledge(session, host, ":forget", message)
    })
}

pub(super) fn acknowledge(session: &mut Session, host: &mut dyn Host, label: &str, message: String) -> Done {
    session.commit(host, || label.to_owned())?;
    host.show(&Outcome::message(message));
    Ok(())
}

fn covers(session: &mut Session, scope: Scope, atom: Term) -> bool {
    let functor = session.terms.functor(atom);
    match scope {
        Scope::All => true,
        Scope::Atom(pattern) => {
            functor == session.terms.functor(pattern) && unify_apart(&mut session.terms, pattern, atom)
        }
        _ => functor.is_some_and(|functor| has_predicate(session, scope, functor)),
    }
}

fn clauses_in(session: &mut Session, scope: Scope) -> Vec<ClauseId> {
    let mut ids: Vec<ClauseId> = match scope {
        Scope::Atom(atom) if let Some(functor) = session.terms.functor(atom).filter(|_| atom.is_ground()) => {
            let mut ids = session.kb.variants_of(&Clause::new(atom, &[], &[]));
            ids.extend(session.kb.rules_for(functor).iter().map(|&id| session.kb.as_told(id).0));
            ids.sort();
            ids.dedup();
            ids
        }
        _ => session.kb.clauses().collect(),
    };
    ids.retain(|&id| match Choice::of(&session.terms, session.kb.clause(id)) {
        Some(_) if matches!(scope, Scope::Choices) => true,
        Some(choice) => choice.alternatives.iter().any(|one| covers(session, scope, one.atom)),
        None => covers(session, scope, session.kb.clause(id).head),
    });
    ids
}

fn show_listing(session: &mut Session, host: &mut dyn Host, scope: Scope) -> Done {
    let scope = match scope {
        Scope::Name(name) if session.kb.predicates().all(|predicate| predicate.functor.name != name) => {
            match session.terms.text(name) {
                "askables" => Scope::Askables,
                "assumables" => Scope::Assumables,
                "choices" | "probs" => Scope::Choices,
                "replies" | "asked" => Scope::Replies,
                _ => scope,
            }
        }
        scope => scope,
    };
    let mut declared: Vec<Declaration> = session.kb.declarations().map(|(_, made)| made.clone()).collect();
    declared.retain(|declaration| match (declaration, scope) {
        (Declaration::Askable(_), Scope::Askables) | (Declaration::Assumable(_), Scope::Assumables) => true,
        (Declaration::Reply { .. }, Scope::Replies) | (_, Scope::All) => true,
        (Declaration::Askable(atom) | Declaration::Assumable(atom), _) => covers(session, scope, atom.head),
        (Declaration::Observation(goal), _) => {
            matches!(scope, Scope::Choices) || covers(session, scope, goal.head)
        }
        (Declaration::Reply { question, .. }, _) => covers(session, scope, *question),
        (Declaration::Module(own, _), Scope::InModule { module, name: None, .. }) => Some(*own) == module,
        (Declaration::Predicate(..) | Declaration::Module(..), _) => {
            let predicate = session.kb.declared_predicate(&session.terms, declaration);
            predicate.is_some_and(|flat| has_predicate(session, scope, flat))
        }
        (Declaration::Constant(_) | Declaration::Notation(_), _) => false,
        (Declaration::Import(_) | Declaration::LeftOut(_), _) => false,
    });
    let mut ids = clauses_in(session, scope);
    let builtins =
        if ids.is_empty() && declared.is_empty() { builtins_in(session, scope) } else { Vec::new() };
    ids.extend(library_clauses(session, &builtins));
    let shown = if host.is_terminal() { ids.len().min(MOST_LISTED) } else { ids.len() };
    let cite = |&id| Cited::printed(&session.kb, Printer::new(&session.terms).up_to(LONGEST_LISTED), id);
    let note = match ids.len() - shown {
        0 if let (Some(builtin), []) = (builtins.first(), &ids[..]) => {
            let name = session.terms.text(builtin.name);
            Some(format!("{name} is built in, and has no clauses; :help {name} explains it"))
        }
        0 if ids.is_empty() && declared.is_empty() => Some(nothing_in(session, scope).message),
        0 => None,
        more => {
            Some(format!("… and {more} more: :list PRED shows one predicate, and :save FILE.pon writes all"))
        }
    };
    host.show(&Outcome::Listing {
        clauses: ids[..shown].iter().map(cite).collect(),
        declarations: session.wording().spell_all(declared.iter()),
        note,
    });
    Ok(())
}

fn builtins_in(session: &Session, scope: Scope) -> Vec<Functor> {
    let is_wanted = |&functor: &Functor| {
        !matches!(scope, Scope::InModule { .. }) && has_predicate(session, scope, functor)
    };
    session.terms.builtin_functors().filter(is_wanted).collect()
}

/// The library's clauses for these predicates, and for their helpers, which cannot be listed by name.
fn library_clauses(Session { kb, terms, .. }: &Session, predicates: &[Functor]) -> Vec<ClauseId> {
    let is_helper = |functor: &Functor| {
        let name = terms.text(functor.name);
        kb.own_definition(*functor).is_none()
            && !BUILTINS.iter().any(|row| (row.name, row.arity) == (name, functor.arity))
    };
    let (mut predicates, mut ids, mut next) =
        (IndexSet::<Functor>::from_iter(predicates.iter().copied()), Vec::new(), 0);
    while let Some(&predicate) = predicates.get_index(next) {
        for &id in kb.clauses_for(predicate) {
            ids.push(id);
            let parts = terms.subterms(kb.clause(id).body());
            predicates.extend(parts.into_iter().filter_map(|part| terms.functor(part)).filter(is_helper));
        }
        next += 1;
    }
    ids
}

fn nothing_in(session: &Session, scope: Scope) -> Problem {
    let printer = Printer::new(&session.terms);
    Problem::new(match scope {
        Scope::All => "the knowledge base is empty".to_owned(),
        Scope::Askables => "nothing is declared askable".to_owned(),
        Scope::Assumables => "nothing is declared assumable".to_owned(),
        Scope::Choices => "there are no probabilistic choices".to_owned(),
        Scope::Replies => "you have given no replies".to_owned(),
        Scope::Predicate(functor) => format!("there are no clauses for {}", printer.predicate(functor)),
        Scope::InModule { module, .. } => {
            format!("the module {} has no such clauses", module.unwrap_or_default().text(&session.terms))
        }
        Scope::Atom(atom) => format!("no clause has a head that matches {}", printer.term(atom)),
        Scope::Name(name) => {
            let names = session.kb.predicates().map(|predicate| session.terms.text(predicate.functor.name));
            let near = nearest(session.terms.text(name), names.take(100_000));
            let near = near.map_or(String::new(), |near| format!("; did you mean {near}?"));
            format!("there are no clauses for {}{near}", printer.term(Term::name(name)))
        }
    })
}

fn clause_numbered(session: &mut Session, number: i64) -> Result<ClauseId, Problem> {
    let id = u32::try_from(number).ok().and_then(|number| session.kb.look_up(ClauseNumber(number)));
    id.ok_or_else(|| Problem::new(format!("there is no clause ({number})")).hint(":list shows the numbers"))
}

fn copies_of(session: &mut Session, clause: &Clause) -> Result<Vec<ClauseId>, Problem> {
    let mut ids = session.kb.variants_of(clause);
    if ids.is_empty() && !session.kb.modules().is_empty() {
        let Query(linked) = session.linked(&Query(clause.clone()));
        let linked = linked.with_head(session.flat_head(clause.head));
        ids = session.kb.variants_of(&linked);
    }
    if ids.is_empty() {
        let text = Printer::new(&session.terms).clause(clause);
        return Err(Problem::new(format!("there is no clause {text}")).hint(
            "give the whole clause, or its number from :list; :clear ATOM removes all with that head",
        ));
    }
    Ok(ids)
}

fn retract_all(session: &mut Session, host: &mut dyn Host, mut ids: Vec<ClauseId>) -> Done {
    const MOST_SHOWN: usize = 20;
    ids.sort_unstable();
    ids.dedup();
    let count = ids.len();
    let clauses: Vec<Cited> =
        ids.iter().take(MOST_SHOWN).map(|&id| Cited::new(&session.kb, &session.terms, id)).collect();
    session.kb.retract(&session.terms, ids);
    session.commit(host, || match &clauses[..] {
        [clause] => format!(":retract {clause}"),
        _ => format!(":retract {}", counted(count, "clause")),
    })?;
    host.show(&Outcome::Retracted { clauses, count });
    Ok(())
}

/// Drops the replies about an atom or a term, or all of them, and says how many there were.
fn drop_replies(session: &mut Session, about: Option<Term>) -> usize {
    let left_side =
        about.map(|about| session.terms.as_pair(about, symbol::EQUAL).map_or(about, |pair| pair.0));
    let candidates: Vec<_> = match left_side {
        Some(term) if term.is_ground() => session.kb.declarations_about(term).collect(),
        _ => session.kb.declarations().map(|(id, _)| id).collect(),
    };
    let question = |id| match *session.kb.declaration(id) {
        Declaration::Reply { question, .. } => Some((id, question)),
        _ => None,
    };
    let mut replies: Vec<_> = candidates.into_iter().filter_map(question).collect();
    replies.retain(|&(_, question)| {
        let subject = session.terms.as_pair(question, symbol::EQUAL).map_or(question, |pair| pair.0);
        about.is_none_or(|about| {
            unify_apart(&mut session.terms, about, question)
                || unify_apart(&mut session.terms, about, subject)
        })
    });
    session.kb.undeclare(&session.terms, replies.iter().map(|reply| reply.0).collect());
    replies.len()
}
