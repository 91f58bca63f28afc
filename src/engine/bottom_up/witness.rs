//! Records how each row was derived, so that a proof can be built or a question explained.

use rustc_hash::FxHashMap;

use super::compile::{Citation, NormalisedRule, Role};
use super::network::{Network, NodeId};
use super::rule::{Atom, Join, Purpose, Work};
use crate::engine::{Context, Incompleteness, Justification, Need, Proof};
use crate::kb::ClauseId;
use crate::logic::{Functor, Substitution, Term, Terms};

/// How a normalised rule was compiled.
pub struct Provenance {
    pub normalised: NormalisedRule,
    pub guard: Option<Atom>,
    /// For each goal that is a call, the relation that answers it.
    pub providers: Vec<Option<NodeId>>,
}

#[derive(Default)]
pub struct Witnesses {
    pub provenances: Vec<Provenance>,
    /// By node and row: the rule that derived it, and where the values of that rule's variables begin.
    rows: Vec<Vec<(usize, usize)>>,
    values: Vec<Term>,
    count: usize,
}

impl Witnesses {
    /// Notes how the next row of `node` was derived.
    pub fn add(&mut self, node: NodeId, rule: usize, values: &[Term]) {
        self.rows.resize_with(self.rows.len().max(node.index() + 1), Vec::new);
        self.rows[node.index()].push((rule, self.values.len()));
        self.values.extend_from_slice(values);
        self.count += 1;
    }

    pub fn bytes(&self) -> usize {
        self.values.len() * 4 + self.count * 16
    }
}

/// A row of a node.
type Place = (NodeId, usize);

/// An inference whose premises are being found.
struct Open {
    atom: Term,
    justification: Justification,
    place: Place,
    /// Last first.
    goals: Vec<(Term, Support)>,
    premises: Vec<usize>,
}

enum Support {
    Row(Place),
    Given(Justification),
}

impl Network {
    fn witness(&self, (node, row): Place) -> Option<(&Join, &[Term])> {
        let witnesses = self.witnesses.as_ref()?;
        let &(rule, start) = witnesses.rows.get(node.index())?.get(row)?;
        let Work::Join(join) = &self.rules[node.index()][rule].work else { return None };
        Some((join, &witnesses.values[start..][..join.variables.len()]))
    }

    fn place(&self, node: NodeId, row: &[Term]) -> Option<Place> {
        Some((node, self.relation(node).position(row)?))
    }

    /// How the join that derived a row was compiled, and the variables' values in it and in the joins before it.
    fn history(&self, terms: &Terms, place: Place) -> Option<(&Provenance, Substitution)> {
        let (last, mut values) = (self.witness(place)?, Substitution::default());
        let mut next = Some(last);
        while let Some((join, slots)) = next {
            for (&variable, &value) in join.variables.iter().zip(slots).filter(|pair| pair.1.is_ground()) {
                values.unify(terms, Term::variable(variable), value);
            }
            next = join.atoms.first().filter(|_| join.continues).and_then(|earlier| {
                let row: Vec<Term> =
                    earlier.arguments.iter().map(|variable| slots[variable.place()]).collect();
                self.witness(self.place(earlier.node, &row)?)
            });
        }
        Some((&self.witnesses.as_ref()?.provenances[last.0.provenance?], values))
    }

    /// The proof of the first answer.
    pub(super) fn proof(&self, cx: &mut Context, answers: NodeId) -> Option<Proof> {
        let mut proof = Proof::default();
        let mut facts = FxHashMap::default();
        let (mut by_place, mut by_atom) = (FxHashMap::default(), FxHashMap::default());
        let mut open = vec![self.open(cx, Term::NONE, (answers, 0), &mut facts)?];
        loop {
            let made = match open.last_mut()?.goals.pop() {
                Some((atom, Support::Given(justification))) => proof.add(atom, justification, Vec::new()),
                Some((_, Support::Row(place))) if let Some(&known) = by_place.get(&place) => known,
                Some((atom, Support::Row(place))) => {
                    open.push(self.open(cx, atom, place, &mut facts)?);
                    continue;
                }
                None if open.len() == 1 => return Some(Proof { roots: open.pop()?.premises, ..proof }),
                None => {
                    let done = open.pop()?;
                    // An atom can be in two relations. Keep the proof that was finished first, which cannot be
                    // circular.
                    let mut add = || proof.add(done.atom, done.justification, done.premises.clone());
                    let made = if matches!(done.justification, Justification::Clause(_)) {
                        *by_atom.entry(done.atom).or_insert_with(add)
                    } else {
                        add()
                    };
                    by_place.insert(done.place, made);
                    made
                }
            };
            open.last_mut()?.premises.push(made);
        }
    }

    fn open(
        &self,
        cx: &mut Context,
        atom: Term,
        place: Place,
        facts: &mut FxHashMap<Functor, FxHashMap<Term, ClauseId>>,
    ) -> Option<Open> {
        let leaf =
            |justification| Open { atom, justification, place, goals: Vec::new(), premises: Vec::new() };
        let mut fact = |cx: &Context| {
            let functor = cx.terms.functor(atom)?;
            let clauses = cx.kb.clauses_for(functor).iter().rev().map(|&id| (cx.kb.clause(id), id));
            let heads = clauses.filter(|pair| pair.0.is_ground_fact()).map(|(clause, id)| (clause.head, id));
            facts
                .entry(functor)
                .or_insert_with(|| heads.collect())
                .get(&atom)
                .map(|&id| leaf(Justification::Clause(id)))
        };
        let Some((provenance, values)) = self.history(cx.terms, place) else {
            let is_reply = matches!(self.rules[place.0.index()].first()?.work, Work::AskUser(_));
            return if is_reply { Some(leaf(Justification::Reply)) } else { fact(cx) };
        };
        let justification = match provenance.normalised.citation {
            Citation::Fact => return fact(cx),
            Citation::Justification(justification) => justification,
            Citation::Listed(predicate, place) => Justification::Clause(
                *cx.kb.rules_for(predicate).get(values.get(place)?.as_small()? as usize)?,
            ),
        };
        let mut goals = Vec::new();
        let provided = provenance.normalised.goals.iter().zip(&provenance.providers);
        for (goal, provider) in provided.filter(|pair| pair.0.written != Term::NONE).rev() {
            let solved = provenance.normalised.unifier.apply(cx.terms, goal.written);
            let support = match (goal.role, provider) {
                (_, Some(node)) => {
                    Support::Row(self.place(*node, &values.apply_all(cx.terms, &goal.arguments))?)
                }
                (Role::Fails(_), _) => Support::Given(Justification::Negation),
                _ => Support::Given(Justification::Builtin),
            };
            goals.push((values.apply(cx.terms, solved), support));
        }
        Some(Open { goals, ..leaf(justification) })
    }

    /// The rules that led to a row of a demand relation, from the nearest up to the query.
    pub(super) fn needs(&self, cx: &mut Context, demand: Place) -> Vec<Need> {
        let (mut needs, mut next) = (Vec::<Need>::new(), Some(demand));
        while let Some((provenance, values)) =
            next.and_then(|place| self.history(cx.terms, place)).filter(|_| needs.len() < Need::MOST)
        {
            if let Citation::Justification(Justification::Clause(clause)) = provenance.normalised.citation {
                let head = provenance.normalised.unifier.apply(cx.terms, cx.kb.clause(clause).head);
                needs.push(Need { clause, goal: Some(values.apply(cx.terms, head)) });
            }
            next = provenance.guard.as_ref().and_then(|guard| {
                self.place(self.demand_behind(guard.node), &values.apply_all(cx.terms, &guard.arguments))
            });
        }
        needs
    }

    /// The demand relation behind a guard: the guard itself, or the relation whose unanswered rows it holds.
    fn demand_behind(&self, guard: NodeId) -> NodeId {
        let behind = |work: &Work| match work {
            Work::AskUser(consult) if consult.silent == guard => Some(consult.demand),
            _ => None,
        };
        if !self.rules[guard.index()].is_empty() {
            return guard;
        }
        self.rules.iter().flatten().find_map(|rule| behind(&rule.work)).unwrap_or(guard)
    }

    /// The incompleteness that results when an askable is demanded with unbound arguments.
    pub(super) fn floundering(&self, demand: Place) -> Option<Incompleteness> {
        let (join, _) = self.witness(demand)?;
        let Purpose::Demand { goal, unbound } = join.purpose else { return None };
        Some(Incompleteness::Floundered { clause: join.clause, goal, variable: unbound })
    }
}
