//! The program in a student's work: which clauses answer a `define`, and which others they may call.

use rustc_hash::{FxHashMap, FxHashSet};

use super::listing::{Listing, Unreadable};
use super::modules::separate_helpers;
use super::submission::Place;
use super::{Assignment, Passage, comments, part_of};
use crate::analysis::ProgramAnalysis;
use crate::analysis::calls::{Use, called, each_use, reached};
use crate::kb::{Declaration, KnowledgeBase, Origin, Property};
use crate::logic::{Clause, Functor, Term, Terms};
use crate::outcome::{MarkStatus, QuestionMark};
use crate::syntax::{Dialect, Printer};

/// The given clauses with a student's, which take the place of any given rules for the same predicates.
pub struct Program {
    pub kb: KnowledgeBase,
    /// Only the student's own clauses.
    pub clauses: Vec<Clause>,
    pub predicates: FxHashSet<Functor>,
}

impl Program {
    /// Whether `goal` would store something that one of the `needed` predicates finds.
    fn prepares(&self, terms: &Terms, goal: Term, needed: &[Functor]) -> bool {
        let (kb, is_named) =
            (&self.kb, |own: &Functor, names: &[&str]| names.contains(&terms.text(own.name)));
        let run = reached(kb, terms, called(kb, terms, &[goal]));
        let bodies = |predicates: &[Functor]| -> Vec<Term> {
            let rules = predicates
                .iter()
                .filter(|own| self.predicates.contains(own))
                .flat_map(|&own| kb.rules_for(own));
            rules.flat_map(|&id| kb.clause(id).body()).copied().collect()
        };
        let (goals, mut sought) = ([bodies(&run), vec![goal]].concat(), needed.to_vec());
        each_use(kb, terms, &bodies(needed), |used| {
            if let Use::Retract(retracted) = used {
                sought.extend(retracted);
            }
        });
        let mut stores = run.iter().any(|own| is_named(own, &["nb_setval", "flag", "recorda", "recordz"]))
            && needed.iter().any(|own| is_named(own, &["nb_getval", "flag", "recorded"]));
        each_use(kb, terms, &goals, |used| {
            stores |=
                matches!(used, Use::Assert(asserted) if asserted.is_none_or(|own| sought.contains(&own)))
        });
        stores
    }

    pub fn is_pure(&self, terms: &Terms, functor: Functor) -> bool {
        !ProgramAnalysis::of_predicates(&self.kb, terms, [functor]).whole.procedural
    }
}

/// A clause without the `trace` or `spy` that was left in it, which would make a pure program procedural.
fn without_debugging(
    clause: &Clause,
    terms: &Terms,
    is_own: impl Fn(Functor) -> bool,
    given: &KnowledgeBase,
) -> Clause {
    let is_stray =
        |own: Functor| given.row(terms, own).is_some_and(|row| row.steers_debugger()) && !is_own(own);
    let mut body = clause.body().to_vec();
    body.retain(|&goal| !terms.functor(goal).is_some_and(is_stray));
    if body.len() == clause.body().len() {
        clause.clone()
    } else {
        Clause::new(clause.head, &body, clause.names())
    }
}

/// The listings that are taken for an answer, by their places among all.
pub struct Reading(Vec<usize>);

/// All of a student's passages that may hold clauses.
pub struct Listings<'a> {
    assignment: &'a Assignment,
    all: Vec<Listing<'a>>,
}

impl<'a> Listings<'a> {
    /// The operators that they declare stay in force in `terms`.
    pub fn read(assignment: &'a Assignment, terms: &mut Terms, passages: &'a [Passage]) -> Listings<'a> {
        let is_code = |passage: &&Passage| {
            passage.dialect == Dialect::Prolog
                || passage.place.question().is_none_or(|place| assignment.defined_at(place).is_some())
        };
        let mut all: Vec<Listing> =
            passages.iter().filter(is_code).map(|passage| Listing::read(terms, passage)).collect();
        separate_helpers(assignment, terms, &mut all);
        Listings { assignment, all }
    }

    /// The ways to read the definition of `functor`, for the question at `place`: the clauses under its heading, or else
    /// wherever they stand; and then all that their file has, as Prolog would load it.
    pub fn readings(
        &self,
        terms: &Terms,
        place: usize,
        functor: Functor,
    ) -> Result<Vec<Reading>, Box<QuestionMark>> {
        // Another section may ask for a predicate of the same name.
        let is_for_another =
            |own: usize| own != place && self.assignment.defined_at(own) == self.assignment.defined_at(place);
        let is_candidate = |&at: &usize| {
            self.all[at].defines(functor)
                && !self.all[at].passage.place.question().is_some_and(is_for_another)
        };
        let candidates: Vec<usize> = (0..self.all.len()).filter(is_candidate).collect();
        let in_file_of = |first: usize| {
            let mut all = candidates.clone();
            all.retain(|&at| self.all[at].passage.file == self.all[first].passage.file);
            all.dedup_by(|&mut later, &mut earlier| {
                self.all[later].has_same_clauses(&self.all[earlier], functor)
            });
            all
        };
        let mut own = candidates.clone();
        own.retain(|&at| self.all[at].passage.place.question() == Some(place));
        let is_headed = !own.is_empty();
        if !is_headed {
            own.clone_from(&candidates);
            own.dedup_by_key(|&mut at| &self.all[at].passage.file);
        }
        own.dedup_by(|&mut later, &mut earlier| {
            self.all[later].has_same_clauses(&self.all[earlier], functor)
        });
        match own[..] {
            [] => Err(Box::new(self.without_clauses(terms, place, functor))),
            [only] if is_headed && in_file_of(only).len() > 1 => {
                Ok(vec![Reading(vec![only]), Reading(in_file_of(only))])
            }
            [only] if is_headed => Ok(vec![Reading(vec![only])]),
            [only] => Ok(vec![Reading(in_file_of(only))]),
            [first, second, ..] => Err(Box::new(
                MarkStatus::SetAside.because(self.all[first].passage.twice(self.all[second].passage)),
            )),
        }
    }

    /// The mark where no clause defines `functor`.
    fn without_clauses(&self, terms: &Terms, place: usize, functor: Functor) -> QuestionMark {
        let name = terms.text(functor.name).to_lowercase();
        let is_own = |listing: &&Listing| match listing.passage.place {
            Place::Headed(own) => own == place,
            // A file's name does not overrule its clauses.
            Place::Named(own) => {
                own == place && (listing.clauses.is_empty() || self.stray(terms, listing).is_some())
            }
            Place::Unheaded(_) => false,
        };
        let own = || self.all.iter().filter(is_own);
        let is_word = |own: &Functor| terms.text(own.name).starts_with(char::is_alphabetic);
        let named =
            self.all.iter().flat_map(|listing| &listing.errors).filter(|error| error.names.contains(&name));
        let comment = own().flat_map(|listing| comments::within(&listing.passage.lines)).next();
        if let Some(error) = named.chain(own().flat_map(|listing| &listing.errors)).next() {
            error.mark()
        } else if own().any(|listing| comments::has_code(&listing.passage.lines)) {
            MarkStatus::Wrong
                .because(format!("it has no clause for {}", Printer::new(terms).predicate(functor)))
        } else if let Some(line) = comment {
            line.set_aside("it has comments, and no clause")
        } else if let Some(stray) =
            self.all.iter().filter_map(|listing| self.stray(terms, listing)).find(is_word)
        {
            let [name, stray] = [functor, stray].map(|own| Printer::new(terms).predicate(own));
            MarkStatus::SetAside.because(format!("no clause defines {name}, but {stray} may be meant for it"))
        } else {
            MarkStatus::Blank.because("there is no answer")
        }
    }

    /// A predicate of `listing` that is neither asked for nor given, and that no other calls.
    fn stray(&self, terms: &Terms, listing: &Listing) -> Option<Functor> {
        let (kb, mut accounted) = (KnowledgeBase::default(), FxHashSet::default());
        for (head, clause) in self.all.iter().flat_map(|listing| &listing.clauses) {
            accounted.extend(called(&kb, terms, clause.body()).into_iter().filter(|used| used != head));
        }
        let is_stray = |&own: &Functor| {
            let name = Printer::new(terms).predicate(own);
            accounted.insert(own) && !self.assignment.asks_for(&name) && !self.assignment.gives(&name)
        };
        listing.clauses.iter().map(|own| own.0).find(is_stray)
    }

    /// Whether `passage` holds nothing but clauses that belong to the definitions asked for.
    pub fn is_only_definitions(&self, terms: &Terms, passage: &Passage) -> bool {
        self.all.iter().filter(|listing| std::ptr::eq(listing.passage, passage)).all(|listing| {
            // Written answers may read as facts that are given, or as a clause with an error.
            let is_own =
                |own: &(Functor, Clause)| !self.assignment.gives(&Printer::new(terms).predicate(own.0));
            listing.clauses.iter().any(is_own)
                && listing
                    .errors
                    .iter()
                    .all(|error| passage.dialect == Dialect::Prolog && !error.names.is_empty())
                && !listing.has_prose
                && self.stray(terms, listing).is_none()
        })
    }

    /// The clauses of `reading`, and those elsewhere in the work for any other predicate that is not given.
    pub fn program(
        &self,
        terms: &Terms,
        given: &KnowledgeBase,
        relations: &[Functor],
        reading: &Reading,
    ) -> Program {
        let file = reading.0.first().map(|&first| &self.all[first].passage.file);
        let mut order: Vec<usize> = (0..self.all.len()).collect();
        order.sort_by_key(|at| (!reading.0.contains(at), Some(&self.all[*at].passage.file) != file));
        let (mut clauses, mut definers) = (Vec::new(), FxHashMap::default());
        for &at in &order {
            let is_main = reading.0.contains(&at);
            for &(functor, ref clause) in &self.all[at].clauses {
                let is_given = given.own_definition(functor).is_some_and(|own| !own.clauses().is_empty());
                let is_taken = match relations.contains(&functor) {
                    // Facts for a given relation are the student's copy of the data, or data to try the program on.
                    true => is_main && !clause.is_ground_fact(),
                    false => is_main || !is_given && definers.get(&functor).is_none_or(|&own| own == at),
                };
                if is_taken {
                    definers.entry(functor).or_insert(at);
                    clauses.push(without_debugging(
                        clause,
                        terms,
                        |own| self.all.iter().any(|one| one.defines(own)),
                        given,
                    ));
                }
            }
        }
        let mut kb = part_of(given, terms, |functor, _| {
            !definers.contains_key(&functor) || relations.contains(&functor)
        });
        for clause in &clauses {
            kb.tell(terms, clause.clone(), Origin::TYPED);
        }
        // Prolog would throw at a call of a relation that happens to have no facts.
        let empty = relations.iter().filter(|&&functor| given.definition(functor).is_none());
        let mut declarations: Vec<Declaration> =
            empty.map(|&own| Declaration::Predicate(own, Property::Dynamic)).collect();
        for (at, listing) in self.all.iter().enumerate() {
            // Where two answers each have a predicate of one name, each keeps its own declarations.
            let applies = |declaration: &&Declaration| {
                !listing.clauses.iter().any(|own| declaration.is_about(own.0))
                    || definers.iter().any(|(&own, &source)| source == at && declaration.is_about(own))
            };
            declarations.extend(listing.declarations.iter().filter(applies).cloned());
        }
        for declaration in declarations {
            kb.declare_once(terms, declaration, Origin::TYPED);
        }
        Program { kb, clauses, predicates: definers.into_keys().collect() }
    }

    /// Why a person must look at a `program` that would have this `status`: some of it was not read, or not run.
    pub fn reason_to_set_aside(
        &self,
        terms: &Terms,
        program: &Program,
        functor: Functor,
        reading: &Reading,
        status: MarkStatus,
    ) -> Option<QuestionMark> {
        let needed = reached(&program.kb, terms, [functor]);
        let is_wrong = status == MarkStatus::Wrong;
        for (place, listing) in self.all.iter().enumerate() {
            let is_main = reading.0.contains(&place);
            let bears_on = |name: &String| {
                let is_settled = |own: Functor| reading.0.iter().any(|&main| self.all[main].defines(own));
                needed.iter().any(|&own| {
                    terms.text(own.name).to_lowercase() == *name && (is_main || is_wrong && !is_settled(own))
                })
            };
            let matters = |error: &&Unreadable| {
                error.names.iter().any(bears_on) || error.names.is_empty() && is_main && is_wrong
            };
            if let Some(error) = listing.errors.iter().find(matters) {
                return Some(error.mark());
            }
        }
        let mut goals = self.all.iter().flat_map(|listing| &listing.goals);
        let &(_, line) = goals.find(|goal| is_wrong && program.prepares(terms, goal.0, &needed))?;
        Some(line.set_aside("it fails a test, but may need this directive, which is not run"))
    }
}
