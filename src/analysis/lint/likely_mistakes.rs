//! Beginners' mistakes that are valid syntax, but do not mean what was intended.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;

use super::lower_case;
use crate::analysis::calls::each_call;
use crate::builtins::{Builtin, Literal};
use crate::kb::{ClauseId, ClauseNumber, KnowledgeBase};
use crate::logic::{Clause, Functor, Symbol, Term, TermKind, Terms, Variable, View, symbol};

/// How many clauses are read to learn what names are in use, or what a column holds.
pub(super) const SAMPLE: usize = 2000;
/// A clause with more goals or variables than this was probably generated, and is not checked.
const LONGEST: usize = 50;
/// Words that are meant as variables, however they are spelt.
pub(super) const PLACEHOLDERS: &str = "any anybody anyone anything everybody everyone everything person somebody \
                                       someone something thing what whatever who";

#[derive(Clone, Debug)]
pub enum LikelyMistake {
    /// Names that were meant as variables.
    LowerCase(Vec<Symbol>),
    /// Singleton variables that were meant as names.
    Capitalised(Vec<Variable>),
    /// `N is N + 1`.
    Reassignment { goal: Term, variable: Variable },
    /// This fact was meant as one more goal of `rule`, which stands just before it.
    Period { rule: ClauseId },
    /// `part-of(X, Y)`, which is a subtraction.
    Hyphen { atom: Term },
    /// An argument that is spelt like one in the head of `other`, but is another kind of term.
    Spelling { written: Term, meant: Term, other: ClauseId },
}

pub struct MistakeFinder<'a> {
    pub(super) kb: &'a KnowledgeBase,
    pub(super) terms: &'a Terms,
    constants: OnceCell<FxHashSet<&'a str>>,
    has_pairs: OnceCell<bool>,
}

impl<'a> MistakeFinder<'a> {
    pub fn new(kb: &'a KnowledgeBase, terms: &'a Terms) -> Self {
        MistakeFinder { kb, terms, constants: OnceCell::new(), has_pairs: OnceCell::new() }
    }

    /// The likeliest mistake in a clause.
    pub fn in_clause(&self, id: ClauseId) -> Option<LikelyMistake> {
        let clause = self.kb.clause(id);
        if clause.body().len() > LONGEST || clause.names().len() > LONGEST {
            return None;
        }
        (self.hyphen(clause.head))
            .or_else(|| self.period(id))
            .or_else(|| lower_case::find(self, clause))
            .or_else(|| self.in_goals(clause.body()))
            .or_else(|| self.capitalised(clause))
            .or_else(|| self.spelling(clause.head, Some(id)))
    }

    /// The first mistake that one of these goals shows by itself.
    pub fn in_goals(&self, goals: &[Term]) -> Option<LikelyMistake> {
        let mut found = None;
        each_call(self.kb, self.terms, goals, |goal, predicate| {
            if found.is_none() && self.terms.functor(goal) == Some(predicate) {
                found = self
                    .reassignment(goal)
                    .or_else(|| self.hyphen(goal))
                    .or_else(|| self.spelling(goal, None));
            }
        });
        found
    }

    fn sample(&self) -> impl Iterator<Item = &'a Clause> {
        self.kb.clauses().take(SAMPLE).map(|id| self.kb.clause(id))
    }

    /// Whether a name is in use as a constant. A rule with no variables does not count, as it may be the same mistake.
    pub(super) fn is_constant(&self, name: &str) -> bool {
        let gather = || {
            let terms = self.terms;
            let sure = self.sample().filter(|clause| clause.body().is_empty());
            let atoms = sure.chain(self.kb.askables()).chain(self.kb.assumables()).map(|clause| clause.head);
            let mut roots: Vec<Term> = atoms.flat_map(|atom| terms.arguments(atom)).copied().collect();
            roots.extend(self.kb.declared_constants());
            terms.subterms(&roots).into_iter().filter_map(|term| Some(terms.text(term.as_name()?))).collect()
        };
        self.constants.get_or_init(gather).contains(name)
    }

    fn reassignment(&self, goal: Term) -> Option<LikelyMistake> {
        let terms = self.terms;
        let (Literal::Builtin(Builtin::Is | Builtin::Equal), &[target, value]) =
            (self.kb.literal(terms, goal), terms.arguments(goal))
        else {
            return None;
        };
        let variable = target.as_variable()?;
        // `N is N // 2 * 2` and `N is abs(N)` are tests that can hold.
        let is_changed = match terms.view(value) {
            View::Compound(symbol::PLUS | symbol::MINUS, [_, _]) => {
                terms.variables(&[value]).contains(&variable)
            }
            View::Compound(symbol::TIMES | symbol::SLASH | symbol::QUOTIENT, &[left, right]) => {
                left == target || right == target
            }
            _ => false,
        };
        is_changed.then_some(LikelyMistake::Reassignment { goal, variable })
    }

    fn hyphen(&self, atom: Term) -> Option<LikelyMistake> {
        let terms = self.terms;
        let (_, last) = terms.as_pair(atom, symbol::MINUS)?;
        let words = hyphenated(terms, atom)?;
        // Facts such as `bath-bristol` may be pairs, which a rule takes apart.
        let takes_apart = |clause: &Clause| {
            let mut found = false;
            each_call(self.kb, terms, clause.body(), |goal, _| {
                found |= terms.as_pair(goal, symbol::MINUS).is_some_and(|(left, _)| left.is_variable())
            });
            found
        };
        let is_name = last.is_compound() || words.iter().any(|word| word.chars().count() > 1);
        (is_name && !*self.has_pairs.get_or_init(|| self.sample().any(takes_apart)))
            .then_some(LikelyMistake::Hyphen { atom })
    }

    fn period(&self, id: ClauseId) -> Option<LikelyMistake> {
        let (kb, terms, fact) = (self.kb, self.terms, self.kb.clause(id));
        let predicate = terms.functor(fact.head).filter(|_| fact.body().is_empty())?;
        let is_output = |functor: Functor| {
            matches!(
                (terms.text(functor.name), functor.arity),
                ("nl", 0) | ("write" | "writeln" | "format", 1 | 2)
            )
        };
        if fact.names().is_empty() && !is_output(predicate) {
            return None;
        }
        // Finding a clause by its number may take a search through all the others.
        let number = kb.number(id).0.checked_sub(1).filter(|_| kb.len() <= SAMPLE)?;
        let previous = kb.numbered(ClauseNumber(number))?;
        let rule = kb.clause(previous);
        if rule.body().is_empty()
            || kb.origin(previous) != kb.origin(id)
            || terms.functor(rule.head) == Some(predicate)
        {
            return None;
        }
        let is_goal = if fact.names().is_empty() {
            kb.clauses_for(predicate).len() == 1
                && rule.body().last().and_then(|&goal| terms.functor(goal)).is_some_and(is_output)
        } else {
            let in_rule = rule.occurrences(terms);
            let named = fact.names().iter().filter(|&&name| !terms.text(name).starts_with('_'));
            let shared: Vec<usize> = named
                .filter_map(|name| Some(in_rule[rule.names().iter().position(|own| own == name)?]))
                .collect();
            let is_called = kb.clauses_for(predicate).first() != Some(&id)
                || terms.builtin_entry(predicate).is_some()
                || shared.contains(&1)
                || kb.rules_for(predicate) == [id]
                    && (kb.clauses_for(predicate).len() > 1 || shared.len() == predicate.arity as usize);
            let is_flat = !terms.arguments(fact.head).iter().any(|argument| argument.is_open_compound());
            !shared.is_empty()
                && is_called
                && is_flat
                && fact.occurrences(terms).iter().all(|&count| count == 1)
        };
        is_goal.then_some(LikelyMistake::Period { rule: previous })
    }

    fn capitalised(&self, clause: &Clause) -> Option<LikelyMistake> {
        let terms = self.terms;
        if clause.names().is_empty() {
            return None;
        }
        let counts = clause.occurrences(terms);
        let is_record = clause.body().is_empty()
            && counts.iter().all(|&count| count == 1)
            && terms
                .arguments(clause.head)
                .iter()
                .all(|argument| !argument.is_compound() && *argument != Term::name(symbol::NIL));
        let is_name = |variable: &Variable| {
            let name = terms.text(clause.names()[variable.index()]);
            let lower = name.to_lowercase();
            counts[variable.index()] == 1
                && name.starts_with(char::is_uppercase)
                && name.chars().filter(|c| c.is_alphabetic()).count() > 2
                && (self.is_constant(&lower)
                    || is_record && !PLACEHOLDERS.split(' ').any(|word| word == lower))
        };
        let variables: Vec<Variable> = (0..counts.len() as u32).map(Variable).filter(is_name).collect();
        (!variables.is_empty()).then_some(LikelyMistake::Capitalised(variables))
    }

    /// `atom` is a goal, or the head of the clause `own`.
    fn spelling(&self, atom: Term, own: Option<ClauseId>) -> Option<LikelyMistake> {
        let (kb, terms) = (self.kb, self.terms);
        let clauses = kb.own_definition(terms.functor(atom)?)?.clauses();
        let earlier = &clauses[..own.map_or(clauses.len(), |own| clauses.partition_point(|&id| id < own))];
        let first = terms.arguments(kb.clause(*earlier.first()?).head);
        terms.arguments(atom).iter().enumerate().find_map(|(place, &written)| {
            // A column is read only if it begins with another kind of term, or most goals would cost a scan.
            let kinds = [written, first[place]].map(|term| terms.kind(term));
            let is_odd = kinds[0] != kinds[1]
                && (kinds.contains(&Some(TermKind::String)) || own.is_none() && written.is_ground());
            let text = is_odd.then(|| spelt(terms, written)).flatten()?;
            let column = || earlier.iter().map(|&id| (id, terms.arguments(kb.clause(id).head)[place]));
            // Rules may tell a name from a string on purpose.
            if earlier.len() > SAMPLE && own.is_some()
                || column().take(50 * SAMPLE).any(|(_, value)| value == written || value.is_variable())
                || own.is_some() && (!kb.clause(earlier[0]).body().is_empty() || first.len() == 1)
            {
                return None;
            }
            let (other, meant) =
                column().take(SAMPLE).find(|&(_, value)| spelt(terms, value).as_ref() == Some(&text))?;
            Some(LikelyMistake::Spelling { written, meant, other })
        })
    }
}

/// The words of `part-of` or `part-of(X, Y)`.
pub fn hyphenated(terms: &Terms, mut term: Term) -> Option<Vec<&str>> {
    let word = |term: Term| {
        Some(terms.text(terms.functor(term)?.name)).filter(|text| text.starts_with(char::is_lowercase))
    };
    let mut words = Vec::new();
    while let Some((left, right)) = terms.as_pair(term, symbol::MINUS) {
        words.push(word(right).filter(|_| words.is_empty() || !right.is_compound())?);
        term = left;
    }
    words.push(word(term).filter(|_| !term.is_compound())?);
    words.reverse();
    Some(words)
}

/// The letters of a name, a string or a number, with a hyphen and `_` taken to be the same.
fn spelt(terms: &Terms, term: Term) -> Option<String> {
    match terms.view(term) {
        View::Name(name) => Some(terms.text(name).replace('-', "_")),
        View::Text(text) => Some(text.replace('-', "_")),
        View::Number(_) => term.as_small().map(|number| number.to_string()),
        View::Compound(symbol::MINUS, &[_, last]) if !last.is_compound() => {
            Some(hyphenated(terms, term)?.join("_"))
        }
        View::Compound(..) | View::Variable(_) => None,
    }
}
