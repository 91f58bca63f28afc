//! Checking a sequence of sets C.
//!
//! Each set keeps all of the one before, and adds atoms that each head a clause instance whose body holds in
//! the one before: one atom for a step, or several for a round.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::checker::{Checked, Checker, try_any};
use super::citations::Citation;
use super::lines::{Content, Entry};
use super::sets::WrittenSet;
use super::{LineResult, MOST_LEGAL, no_steps, unchecked_step, wrong_step};
use crate::analysis::ProgramAnalysis;
use crate::builtins::Literal;
use crate::engine::bottom_up::may_lack_consequences;
use crate::kb::ClauseId;
use crate::logic::{Clause, Functor, Query, Term, Variable, View, symbol};
use crate::outcome::{Alternative, Grade, GradeStatus};
use crate::semantics::{Instance, Instances, Interpretation, Scope, universe};

#[derive(Default)]
pub struct BottomUp {
    query: Option<Query>,
    /// What a variable ranges over: the constants, and then the other arguments in C.
    constants: Vec<Term>,
    known_terms: FxHashSet<Term>,
    set: Interpretation,
    begun: bool,
    /// How many atoms have been added, not counting negations.
    pub progress: usize,
    /// The last atom that was added in words, which a set must then have.
    announced: Option<(Term, Entry)>,
    /// What stood beside the last set, in work that cites each clause beside the set before it is used.
    cited_ahead: Option<Citation>,
    facts: OnceCell<FxHashSet<Term>>,
}

impl BottomUp {
    pub fn new(checker: &mut Checker, query: Option<&Query>) -> BottomUp {
        let constants = universe(checker.cx.kb, checker.cx.terms, query.map_or(&[], Query::body)).constants;
        let known_terms = constants.iter().copied().collect();
        BottomUp { query: query.cloned(), constants, known_terms, ..BottomUp::default() }
    }

    /// Whether `entry` starts from the empty set again, after this derivation is finished.
    pub fn is_left_by(&self, checker: &mut Checker, entry: &Entry) -> Checked<bool> {
        let is_empty = matches!(&entry.content, Content::Set(Ok(set)) if set.atoms.is_empty() && !set.adds);
        Ok(is_empty && !self.set.atoms().is_empty() && self.ending(checker)?.finished)
    }

    pub fn take(&mut self, checker: &mut Checker, entry: &Entry) -> Checked<LineResult> {
        let written = match &entry.content {
            Content::Set(Ok(written)) => written,
            Content::Set(Err(why)) if !entry.may_be_remark => {
                return Ok(unchecked_step(format!("it cannot be read: {why}")));
            }
            Content::Addition(atoms) => {
                let new = atoms.iter().find(|&&atom| checker.is_mentioned(atom) && !self.set.contains(atom));
                self.announced = new.map(|&atom| (atom, entry.clone())).or(self.announced.take());
                return Ok(LineResult::Passed);
            }
            _ => return Ok(LineResult::Passed),
        };
        if let Some(&open) = written.atoms.iter().find(|atom| !atom.is_ground()) {
            if entry.may_be_remark {
                return Ok(LineResult::Passed);
            }
            let functor = checker.cx.terms.functor(open);
            let name = functor.map(|own| format!(" for {}", checker.printer().predicate(own)));
            let reason = format!(
                "C holds only ground atoms, but one{} has a variable (a name that begins with a capital)",
                name.unwrap_or_default()
            );
            return self.refuse(checker, reason);
        }
        let atoms = spelled_alike(checker, written);
        let members: FxHashSet<Term> = atoms.iter().copied().collect();
        let kept = if written.adds { &[] } else { self.set.atoms() };
        let dropped = kept.iter().find(|atom| !members.contains(atom));
        let added: Vec<Term> = atoms.into_iter().filter(|&atom| !self.set.contains(atom)).collect();
        checker.spend(1 + members.len())?;
        if entry.may_be_remark && self.begun && (dropped.is_some() || added.is_empty()) && !members.is_empty()
        {
            return Ok(LineResult::Passed);
        }
        if let Some(&atom) = dropped {
            let atom = checker.printer().goal(atom);
            return self.refuse(checker, format!("it leaves out {atom}, but C only grows"));
        }
        // The last set may be written again, to show that nothing changes.
        if added.is_empty() && self.begun && !self.ending(checker)?.finished {
            return self.refuse(checker, "it adds nothing, though a clause can still be selected".into());
        }
        for &atom in &added {
            if !self.is_derivable(checker, atom)? {
                let reason = self.why_not(checker, atom, &members)?;
                return self
                    .refuse(checker, format!("{} cannot be added; {reason}", checker.printer().goal(atom)));
            }
        }
        let citation = &entry.citation;
        let used =
            if citation.is_empty() { None } else { self.clause_for(checker, &added, &Citation::default())? };
        let is_true = used.is_none() || self.clause_for(checker, &added, citation)?.is_some();
        if checker.needs_citations && !self.is_cited(checker, &added, citation)? {
            return Ok(match citation.names_clause() {
                true if added.len() > 1 => {
                    unchecked_step("it adds several atoms, and only one of their clauses can be read")
                }
                true if !is_true && !citation.is_bare => {
                    wrong_step(checker.citation_error(citation, used)?, Vec::new())
                }
                _ => citation.lacking(),
            });
        }
        if self.cited_ahead.is_some() || !self.begun && added.is_empty() {
            self.cited_ahead = citation.as_naming();
        }
        let before = self.progress;
        added.into_iter().for_each(|atom| self.add(checker, atom));
        self.begun = true;
        // Some write beside each set the clause that they select next.
        let next = if is_true || !citation.names_clause() { Vec::new() } else { self.selectable(checker)? };
        let next: Vec<Term> = next.into_iter().map(|found| found.0).collect();
        if !is_true && self.clause_for(checker, &next, citation)?.is_none() {
            self.progress = before;
            return Ok(citation.refusal(checker.citation_error(citation, used)?));
        }
        Ok(LineResult::Valid)
    }

    pub fn add(&mut self, checker: &Checker, atom: Term) {
        self.set.insert(checker.cx.terms, atom);
        if let Literal::Atom(_) = checker.cx.kb.literal(checker.cx.terms, atom) {
            self.progress += 1;
            let arguments = checker.cx.terms.arguments(atom).iter();
            self.constants.extend(arguments.filter(|&&argument| self.known_terms.insert(argument)));
        }
    }

    /// Whether each of the `added` atoms that needs a clause has it named.
    fn is_cited(&self, checker: &mut Checker, added: &[Term], citation: &Citation) -> Checked<bool> {
        for &atom in added {
            let mut is_cited = self.clause_for(checker, &[atom], &Citation::default())?.is_none();
            for citation in citation.as_naming().iter().chain(&self.cited_ahead) {
                is_cited |= self.clause_for(checker, &[atom], citation)?.is_some();
            }
            if !is_cited {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A clause that adds one of `atoms` to C in the way that `citation` says.
    fn clause_for(
        &self,
        checker: &mut Checker,
        atoms: &[Term],
        citation: &Citation,
    ) -> Checked<Option<ClauseId>> {
        let kb = checker.cx.kb;
        for &atom in atoms {
            let ids = checker.cx.terms.functor(atom).map_or(&[][..], |functor| kb.clauses_for(functor));
            for &id in ids {
                let clause = kb.clause(id);
                if clause.head.is_ground() && clause.head != atom || !checker.is_cited(citation, Some(id))? {
                    continue;
                }
                let mut instances = checker.instances(clause).with(checker.cx.terms, clause.head, atom);
                for &(name, value) in citation.bindings.iter().filter(|binding| binding.1.is_ground()) {
                    if let [variable] = checker.renamed_as(clause, name)[..] {
                        instances = instances.with(checker.cx.terms, Term::variable(variable), value);
                    }
                }
                if self.next_head(checker, &mut instances)?.is_some() {
                    return Ok(Some(id));
                }
            }
        }
        Ok(None)
    }

    pub fn atoms(&self) -> &[Term] {
        self.set.atoms()
    }

    /// Whether the query, if there is one, holds in C.
    pub fn holds(&self, checker: &mut Checker) -> Checked<bool> {
        let Some(query) = &self.query else { return Ok(false) };
        Ok(self.next_head(checker, &mut checker.instances(&query.0))?.is_some())
    }

    fn refuse(&self, checker: &mut Checker, reason: String) -> Checked<LineResult> {
        let found = self.selectable(checker).unwrap_or_default();
        Ok(wrong_step(reason, legal_steps(checker, &found)))
    }

    /// The head of the next of `instances` whose body holds in C, and which is not in C itself.
    fn next_head(&self, checker: &mut Checker, instances: &mut Instances) -> Checked<Option<Term>> {
        let scope = Scope { kb: checker.cx.kb, constants: &self.constants, truths: &self.set };
        while let Some(Instance { head, denied, .. }) =
            instances.next(checker.cx.terms, scope, &mut checker.meter)?
        {
            if !self.set.contains(head) && !try_any(denied, |&goal| checker.is_provable(goal))? {
                return Ok(Some(head));
            }
        }
        Ok(None)
    }

    fn is_derivable(&self, checker: &mut Checker, atom: Term) -> Checked<bool> {
        let kb = checker.cx.kb;
        let functor = match kb.literal(checker.cx.terms, atom) {
            Literal::Atom(functor) => functor,
            // The textbook's procedure for negation as failure puts ~p into C once p has failed.
            Literal::Not(inner) => return Ok(!checker.is_provable(inner)?),
            _ => return Ok(false),
        };
        let facts = || {
            let clauses = kb.clauses().map(|id| kb.clause(id));
            clauses.filter(|clause| clause.is_ground_fact()).map(|fact| fact.head).collect()
        };
        if self.facts.get_or_init(facts).contains(&atom) {
            return Ok(true);
        }
        for clause in kb.rules_for(functor).iter().map(|&id| kb.clause(id)) {
            checker.spend(1)?;
            let mut instances = checker.instances(clause).with(checker.cx.terms, clause.head, atom);
            if self.next_head(checker, &mut instances)?.is_some() {
                return Ok(true);
            }
        }
        let granted = checker.granted().any(|declared| checker.cx.terms.is_instance(atom, declared.head));
        if granted {
            checker.note_granted(atom);
        }
        Ok(granted)
    }

    /// What each clause for `atom` lacks. `members` are the atoms of the set that it was written in.
    fn why_not(&self, checker: &mut Checker, atom: Term, members: &FxHashSet<Term>) -> Checked<String> {
        let kb = checker.cx.kb;
        if let Literal::Not(inner) = kb.literal(checker.cx.terms, atom) {
            return Ok(format!("{} has a proof", checker.printer().goal(inner)));
        }
        let ids = checker.cx.terms.functor(atom).map_or(&[][..], |functor| kb.rules_for(functor));
        let mut reasons = Vec::new();
        for &id in ids {
            let (clause, terms) = (kb.clause(id), &mut *checker.cx.terms);
            let mut values = vec![Term::NONE; clause.names().len()];
            if !terms.matches(clause.head, atom, &mut values) {
                continue;
            }
            if reasons.len() == 3 {
                reasons.push("and so on".into());
                break;
            }
            let value = |variable: Variable| match values[variable.index()] {
                Term::NONE => Term::variable(variable),
                value => value,
            };
            let body: Vec<Term> = clause.body().iter().map(|&goal| terms.replace(goal, value)).collect();
            let lack = self.first_lack(checker, clause, &body, members)?;
            reasons.push(format!("({}) {} {lack}", kb.number(id), checker.printer().clause(clause)));
        }
        Ok(if reasons.is_empty() { "no clause has it as its head".into() } else { reasons.join("; ") })
    }

    fn first_lack(
        &self,
        checker: &mut Checker,
        clause: &Clause,
        body: &[Term],
        members: &FxHashSet<Term>,
    ) -> Checked<String> {
        for &goal in body {
            let text = checker.printer().named(clause.names()).goal(goal);
            let lack = match checker.cx.kb.literal(checker.cx.terms, goal) {
                _ if self.set.contains(goal) => continue,
                Literal::Atom(_) if members.contains(&goal) => "which is added only in this same step",
                Literal::Atom(_) if goal.is_ground() => "which is not in C",
                Literal::Atom(_) if self.set.candidates(checker.cx.terms, goal).is_empty() => {
                    "of which C has no instance"
                }
                Literal::Not(inner) if goal.is_ground() && checker.is_provable(inner)? => "which fails",
                Literal::Builtin(_) if goal.is_ground() && !checker.is_provable(goal)? => {
                    "which does not hold"
                }
                _ => continue,
            };
            return Ok(format!("needs {text}, {lack}"));
        }
        Ok("has no instance with that head whose body holds in C".into())
    }

    /// The first atoms that could be added, each with its clause.
    pub fn selectable(&self, checker: &mut Checker) -> Checked<Vec<(Term, ClauseId)>> {
        self.selectable_up_to(checker, MOST_LEGAL)
    }

    pub fn selectable_up_to(&self, checker: &mut Checker, most: usize) -> Checked<Vec<(Term, ClauseId)>> {
        let (kb, mut found) = (checker.cx.kb, Vec::new());
        for id in kb.clauses().filter(|&id| !self.set.contains(kb.clause(id).head)) {
            let mut instances = checker.instances(kb.clause(id));
            while let Some(head) = self.next_head(checker, &mut instances)? {
                if found.iter().all(|&(known, _)| known != head) {
                    found.push((head, id));
                }
                if found.len() == most {
                    return Ok(found);
                }
            }
        }
        Ok(found)
    }

    pub fn ending(&self, checker: &mut Checker) -> Checked<Grade> {
        if !self.begun {
            return Ok(no_steps());
        }
        if let Some((atom, entry)) = self.announced.as_ref().filter(|(atom, _)| !self.set.contains(*atom)) {
            let reason = format!("it adds {} in words, but no set has it", checker.printer().goal(*atom));
            return Ok(entry.blamed(GradeStatus::Unchecked, reason));
        }
        let selectable = self.selectable(checker)?;
        let query = self.query.as_ref().map(|query| checker.query_text(&query.0));
        let holds = self.holds(checker)?;
        let Some(&(atom, _)) = selectable.first() else {
            let analysis = ProgramAnalysis::of_all(checker.cx.kb, checker.cx.terms);
            let is_member = |atom| self.set.contains(atom);
            if may_lack_consequences(&mut checker.cx, &analysis, self.set.atoms().len(), is_member) {
                let reason = "no clause can be selected over the constants, though other terms may give more";
                return Ok(Grade::of(GradeStatus::Finished, reason));
            }
            let verdict = query
                .map(|query| format!(", where {query} {}", if holds { "holds" } else { "does not hold" }));
            let reason = format!("it reaches the fixed point{}", verdict.unwrap_or_default());
            return Ok(Grade::of(GradeStatus::Finished, reason));
        };
        if let Some(query) = query.filter(|_| holds) {
            return Ok(Grade::of(GradeStatus::Finished, format!("the query {query} holds in C")));
        }
        let reason =
            format!("C is not the fixed point, since {} can still be added", checker.printer().goal(atom));
        Ok(Grade { legal: legal_steps(checker, &selectable), ..Grade::of(GradeStatus::Unfinished, reason) })
    }
}

/// The members of a set, with each negation in its one spelling.
fn spelled_alike(checker: &mut Checker, written: &WrittenSet) -> Vec<Term> {
    let (kb, terms) = (checker.cx.kb, &mut *checker.cx.terms);
    let respell = |&atom: &Term| match Literal::of(terms, atom) {
        Literal::Not(inner) => terms.compound(symbol::NOT, &[inner]),
        _ if let View::Compound(symbol::MINUS, &[inner]) = terms.view(atom)
            && kb.own_definition(Functor::new(symbol::MINUS, 1)).is_none() =>
        {
            terms.compound(symbol::NOT, &[inner])
        }
        _ => atom,
    };
    written.atoms.iter().map(respell).collect()
}

fn legal_steps(checker: &Checker, selectable: &[(Term, ClauseId)]) -> Vec<Alternative> {
    let step = |&(atom, id)| checker.alternative(format!("add {}", checker.printer().goal(atom)), Some(id));
    selectable.iter().map(step).collect()
}
