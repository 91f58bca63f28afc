//! A sequence of goals that is compiled to one join.

use rustc_hash::FxHashMap;

use super::{Compiler, Scope};
use crate::engine::bottom_up::network::NodeId;
use crate::engine::bottom_up::rule::{Atom, Condition, Home, Join, Purpose, Rule, Work};
use crate::kb::ClauseId;
use crate::logic::{Term, Terms, Variable};

/// Its variables are numbered as in the clause.
#[derive(Clone, Default)]
pub struct Segment {
    pub atoms: Vec<Atom>,
    pub conditions: Vec<Condition>,
    /// Whether the first atom holds what came of the goals before these.
    pub continues: bool,
    pub clause: Option<ClauseId>,
    pub provenance: Option<usize>,
}

/// Numbers the variables of one join from 0, since a long clause has far more than any of its joins.
#[derive(Default)]
struct Renumbering {
    numbers: FxHashMap<Variable, Term>,
    variables: Vec<Variable>,
}

impl Renumbering {
    fn variable(&mut self, variable: Variable) -> Term {
        *self.numbers.entry(variable).or_insert_with(|| next_variable(&mut self.variables, variable))
    }

    fn term(&mut self, terms: &mut Terms, term: Term) -> Term {
        terms.replace(term, |variable| self.variable(variable))
    }

    fn atom(&mut self, terms: &mut Terms, atom: &Atom) -> Atom {
        Atom {
            node: atom.node,
            arguments: atom.arguments.iter().map(|&term| self.term(terms, term)).collect(),
        }
    }
}

/// Stands for a variable that the clause does not have.
const UNNAMED: Variable = Variable(Term::PLACES as u32 - 1);

fn next_variable(variables: &mut Vec<Variable>, original: Variable) -> Term {
    variables.push(original);
    Term::variable(Variable(variables.len() as u32 - 1))
}

impl Segment {
    /// The variables that have values by its end.
    pub fn variables(&self, terms: &Terms) -> Vec<Variable> {
        let computed = self.conditions.iter().filter_map(|condition| match *condition {
            Condition::Builtin(_, goal) if condition.binds() => Some(goal),
            _ => None,
        });
        let joined = self.atoms.iter().flat_map(|atom| atom.arguments.iter().copied());
        terms.variables(&joined.chain(computed).collect::<Vec<_>>())
    }
}

impl Compiler<'_> {
    /// Adds the rule `node(head) ← segment`.
    pub(super) fn add_join(
        &mut self,
        node: NodeId,
        head: &[Term],
        segment: &Segment,
        purpose: Purpose,
        home: Home,
    ) {
        let (terms, mut numbering) = (&mut *self.terms, Renumbering::default());
        let (mut atoms, mut conditions) = (Vec::new(), Vec::new());
        for atom in &segment.atoms {
            let mut atom = numbering.atom(terms, atom);
            for argument in atom.arguments.iter_mut().filter(|argument| argument.is_open_compound()) {
                let pattern = std::mem::replace(argument, next_variable(&mut numbering.variables, UNNAMED));
                conditions.push(Condition::Match(*argument, pattern));
            }
            atoms.push(atom);
        }
        conditions.extend(segment.conditions.iter().map(|condition| match *condition {
            Condition::Absent(ref atom) => Condition::Absent(numbering.atom(terms, atom)),
            Condition::Builtin(builtin, goal) => Condition::Builtin(builtin, numbering.term(terms, goal)),
            ref made_here => made_here.clone(),
        }));
        let mut head: Vec<Term> = head.iter().map(|&term| numbering.term(terms, term)).collect();
        for argument in head.iter_mut().filter(|argument| argument.is_open_compound()) {
            let pattern = std::mem::replace(argument, next_variable(&mut numbering.variables, UNNAMED));
            conditions.push(Condition::Build(*argument, pattern));
        }
        let (plans, &Segment { continues, clause, provenance, .. }) =
            (atoms.iter().map(|_| None).collect(), segment);
        let join = Join {
            atoms,
            conditions,
            head,
            variables: numbering.variables,
            clause,
            purpose,
            continues,
            provenance,
            plans,
            stride: 8,
            ..Join::default()
        };
        self.network.rules[node.index()].push(Rule { home, work: Work::Join(Box::new(join)) });
    }

    /// An atom whose arguments are the variables `kept`, and which holds whenever `atom` does.
    /// Taking terms apart there, once, lets every other join work on flat rows.
    pub(super) fn view(&mut self, atom: Atom, kept: &[Variable], home: Home, scope: Scope) -> Atom {
        let arguments = kept.iter().copied().map(Term::variable).collect();
        self.store(&Segment { atoms: vec![atom], ..Segment::default() }, arguments, home, scope)
    }

    /// An atom with these `arguments`, for a new relation that holds what `segment` gives.
    pub(super) fn store(
        &mut self,
        segment: &Segment,
        arguments: Vec<Term>,
        home: Home,
        scope: Scope,
    ) -> Atom {
        let node = self.add_node(arguments.len(), scope);
        self.add_join(node, &arguments, segment, Purpose::Step, home);
        Atom { node, arguments }
    }
}
