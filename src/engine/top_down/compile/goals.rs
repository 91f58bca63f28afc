//! The shape of a body: what is inlined, what is called, and where it branches and cuts.

use super::MOST_LEVELS;
use super::registers::Variables;
use crate::builtins::clpfd::relation_named;
use crate::builtins::{Builtin, Comparison, Control, Function, Operation, is_dif};
use crate::engine::Context;
use crate::engine::top_down::call_site::CallSiteId;
use crate::engine::top_down::instruction::MOST_ARGUMENTS;
use crate::engine::top_down::machine::Dialect;
use crate::engine::top_down::program::{Form, ProcedureId, Program};
use crate::engine::top_down::setup::Recursion;
use crate::logic::heap::Tag;
use crate::logic::{Clause, Connective, Term, TermKind, Terms, Variable, symbol};

pub struct Body {
    pub goals: Vec<Goal>,
    /// An extra variable, for the barrier of the clause's cuts.
    pub barrier: Variable,
    /// The most arguments of any call.
    pub widest: usize,
}

pub struct Goal {
    pub kind: Kind,
    pub site: CallSiteId,
    pub variables: Variables,
    /// Whether it calls a procedure, which leaves no register as it was.
    pub calls: bool,
}

impl Goal {
    /// Whether it is a test or a cut, after which nothing is left to wake.
    pub fn binds_nothing(&self) -> bool {
        match self.kind {
            Kind::Inline(inline) => !matches!(
                inline,
                Inline::Unify
                    | Inline::Is
                    | Inline::Function(_)
                    | Inline::Inspect(_)
                    | Inline::Constraint(..)
            ),
            Kind::NeckCut | Kind::Cut(_) | Kind::LocalCut(_) => true,
            _ => false,
        }
    }
}

pub enum Kind {
    Call(ProcedureId),
    Inline(Inline),
    Fail,
    NeckCut,
    Cut(Variable),
    /// A cut inside a condition, with the barrier of that conditional.
    LocalCut(Variable),
    Gather,
    /// Looks for unbound variables in a negation that is about to be decided.
    CheckBound,
    /// An if-then-else whose condition binds nothing, so that it needs no choice point.
    If {
        tests: Vec<Goal>,
        first: Vec<Goal>,
        second: Vec<Goal>,
    },
    /// A disjunction. For an if-then-else, `barrier` is the variable by which `first` cuts `second` away.
    Either {
        barrier: Option<Variable>,
        first: Vec<Goal>,
        second: Vec<Goal>,
    },
}

#[derive(Clone, Copy)]
pub enum Inline {
    Unify,
    Is,
    Compare(Comparison),
    Order(Comparison),
    Differ,
    Atom,
    /// The tags for which it holds, and those for which it fails.
    Tags(u8, u8),
    Function(Function),
    Inspect(Inspection),
    /// Such as `#=`. It is plain arithmetic wherever its variables turn out to be integers.
    Constraint(Comparison, Function),
}

/// The usual modes of `arg/3` and `functor/3`, by the instructions that they become.
#[derive(Clone, Copy)]
pub enum Inspection {
    Argument,
    Functor,
    MostGeneral,
}

struct Planner<'a, 'b> {
    program: &'a mut Program,
    cx: &'a Context<'b>,
    barrier: Variable,
    variable_count: u32,
    widest: usize,
    /// Whether the machine still knows the clause's barrier by itself.
    is_at_neck: bool,
    /// The barrier of the innermost conditional in whose condition the goal stands.
    condition: Option<Variable>,
    /// The variables of the head and of the goals so far. All others are unbound.
    met: Variables,
}

pub fn plan(program: &mut Program, cx: &Context, clause: &Clause, first: CallSiteId) -> Option<Body> {
    let variable_count = clause.names().len() as u32;
    let mut planner = Planner {
        program,
        cx,
        barrier: Variable(0),
        variable_count,
        widest: 0,
        is_at_neck: true,
        condition: None,
        met: Variables::NONE,
    };
    planner.barrier = planner.extra_variable()?;
    planner.met = Variables::of(cx.terms, &[clause.head]);
    let mut goals = Vec::new();
    for place in 0..clause.body().len() {
        planner.add(first.plus(place), &mut goals, 0)?;
    }
    Some(Body { goals, barrier: planner.barrier, widest: planner.widest })
}

impl Planner<'_, '_> {
    fn extra_variable(&mut self) -> Option<Variable> {
        self.variable_count += 1;
        (self.variable_count <= Variables::MOST).then_some(Variable(self.variable_count - 1))
    }

    fn part(&mut self, site: CallSiteId, level: usize) -> Option<Vec<Goal>> {
        let mut goals = Vec::new();
        self.add(site, &mut goals, level + 1)?;
        Some(goals)
    }

    fn add(&mut self, site: CallSiteId, goals: &mut Vec<Goal>, level: usize) -> Option<()> {
        let (kb, terms, dialect) = (self.cx.kb, &*self.cx.terms, self.program.dialect);
        let written = &self.program.sites[site];
        let (goal, [left, right]) = (written.goal, written.parts);
        let is_users = written.is_users && written.is_written;
        let functor = terms
            .functor(goal)
            .filter(|functor| level < MOST_LEVELS && functor.arity as usize <= MOST_ARGUMENTS)?;
        let id = self.program.id(kb, terms, functor);
        let is_prolog = dialect == Dialect::Prolog;
        let form = self.program.procedure(id).form;
        let kind = match form {
            Form::Connective(Connective::And) => {
                return self.add(left, goals, level + 1).and_then(|()| self.add(right, goals, level + 1));
            }
            Form::Connective(Connective::Or)
                if is_prolog && terms.as_pair(self.program.sites[left].goal, symbol::THEN).is_some() =>
            {
                let [condition, then] = self.program.sites[left].parts;
                self.conditional(
                    condition,
                    level,
                    |this| this.part(then, level),
                    |this| this.part(right, level),
                )?
            }
            Form::Connective(Connective::Or) => {
                self.is_at_neck = false;
                Kind::Either {
                    barrier: None,
                    first: self.part(left, level)?,
                    second: self.part(right, level)?,
                }
            }
            Form::Connective(Connective::Not) if is_prolog => {
                let inner = self.program.sites[left].goal;
                if is_users
                    && level == 0
                    && !matches!(Connective::of(terms, inner), Some(Connective::Not | Connective::Call))
                {
                    goals.push(self.goal(Kind::CheckBound, site));
                }
                let mut kind = self.conditional(
                    left,
                    level,
                    |this| Some(vec![this.goal(Kind::Fail, site)]),
                    |_| Some(Vec::new()),
                )?;
                if let (Kind::Either { first, .. }, Recursion::Delegated) =
                    (&mut kind, self.program.setup.recursion)
                {
                    first.insert(0, self.goal(Kind::Gather, site));
                }
                kind
            }
            Form::Control(Control::Then) if is_prolog => self.conditional(
                left,
                level,
                |this| this.part(right, level),
                |this| Some(vec![this.goal(Kind::Fail, site)]),
            )?,
            Form::Control(Control::SoftThen) if is_prolog => return None,
            // The goals after `trace` have ports only if none of them is inlined.
            Form::Control(Control::Operation(Operation::Switch(_))) if is_prolog => return None,
            Form::Control(Control::Cut) if is_prolog && self.is_at_neck => Kind::NeckCut,
            Form::Control(Control::Cut) if is_prolog => {
                self.condition.map_or(Kind::Cut(self.barrier), Kind::LocalCut)
            }
            Form::Logical(Builtin::True) => return Some(()),
            Form::Library if kb.clauses_for(functor).is_empty() && functor.name == symbol::FAIL => Kind::Fail,
            Form::Library | Form::Function(_)
                if is_prolog && let Some(inspection) = self.inspection(goal) =>
            {
                Kind::Inline(Inline::Inspect(inspection))
            }
            form if let Some(inline) = inline(terms, dialect, goal, form) => {
                if matches!(inline, Inline::Differ)
                    && is_prolog
                    && is_users
                    && level == 0
                    && !is_dif(terms, functor)
                {
                    goals.push(self.goal(Kind::CheckBound, site));
                }
                Kind::Inline(inline)
            }
            _ => {
                (self.is_at_neck, self.widest) = (false, self.widest.max(functor.arity as usize));
                Kind::Call(id)
            }
        };
        let goal = self.goal(kind, site);
        self.met = self.met | goal.variables;
        goals.push(goal);
        Some(())
    }

    /// What a goal of `arg/3` or `functor/3` is likely to do, going by which of its arguments are sure to be unbound.
    fn inspection(&self, goal: Term) -> Option<Inspection> {
        let terms = &*self.cx.terms;
        let arguments: [Term; 3] = terms.arguments(goal).try_into().ok()?;
        let unbound =
            arguments.map(|term| term.as_variable().is_some_and(|variable| !self.met.contains(variable)));
        match (terms.text(terms.functor(goal)?.name), unbound) {
            ("arg", [false, ..]) => Some(Inspection::Argument),
            ("functor", [true, ..]) => Some(Inspection::MostGeneral),
            ("functor", [_, true, _] | [_, _, true]) => Some(Inspection::Functor),
            _ => None,
        }
    }

    fn conditional(
        &mut self,
        condition: CallSiteId,
        level: usize,
        then: impl FnOnce(&mut Self) -> Option<Vec<Goal>>,
        otherwise: impl FnOnce(&mut Self) -> Option<Vec<Goal>>,
    ) -> Option<Kind> {
        let was_at_neck = std::mem::replace(&mut self.is_at_neck, false);
        let barrier = self.extra_variable()?;
        let outer = self.condition.replace(barrier);
        let mut first = self.part(condition, level)?;
        self.condition = outer;
        let is_test = |goal: &Goal| match goal.kind {
            Kind::Inline(Inline::Differ) => !self.program.sites[goal.site].is_dif(self.cx.terms),
            Kind::Inline(Inline::Compare(_) | Inline::Order(_) | Inline::Atom | Inline::Tags(..)) => true,
            _ => false,
        };
        if first.iter().all(is_test) {
            // It needs no barrier after all.
            (self.is_at_neck, self.variable_count) = (was_at_neck, barrier.0);
            let then = then(self)?;
            let is_still_at_neck = std::mem::replace(&mut self.is_at_neck, was_at_neck);
            let second = otherwise(self)?;
            self.is_at_neck &= is_still_at_neck;
            return Some(Kind::If { tests: first, first: then, second });
        }
        first.push(self.goal(Kind::Cut(barrier), condition));
        first.extend(then(self)?);
        Some(Kind::Either { barrier: Some(barrier), first, second: otherwise(self)? })
    }

    fn goal(&self, kind: Kind, site: CallSiteId) -> Goal {
        let of_all = |parts: &[&Vec<Goal>]| {
            let inner = parts.iter().copied().flatten();
            inner.fold((Variables::NONE, false), |all, goal| (all.0 | goal.variables, all.1 || goal.calls))
        };
        let (variables, calls) = match &kind {
            Kind::Call(_) | Kind::Inline(_) | Kind::CheckBound => (
                Variables::of(self.cx.terms, &[self.program.sites[site].goal]),
                matches!(kind, Kind::Call(_)),
            ),
            Kind::Fail | Kind::NeckCut | Kind::Gather => (Variables::NONE, false),
            Kind::Cut(barrier) | Kind::LocalCut(barrier) => (Variables::NONE.with(*barrier), false),
            Kind::If { tests, first, second } => of_all(&[tests, first, second]),
            Kind::Either { first, second, .. } => of_all(&[first, second]),
        };
        Goal { kind, site, variables, calls }
    }
}

fn inline(terms: &Terms, dialect: Dialect, goal: Term, form: Form) -> Option<Inline> {
    let functor = terms.functor(goal)?;
    Some(match form {
        Form::Function(_) if dialect == Dialect::Prolog && terms.text(functor.name) == "atom" => Inline::Atom,
        _ if let Some((passes, fails)) = tag_test(terms, dialect, goal, form) => Inline::Tags(passes, fails),
        Form::Logical(Builtin::Equal) => Inline::Unify,
        Form::Logical(Builtin::Is) => Inline::Is,
        Form::Logical(Builtin::Compare(how)) => Inline::Compare(how),
        Form::Logical(Builtin::Different) => Inline::Differ,
        Form::Function(function) if dialect == Dialect::Prolog && functor.arity <= 6 => {
            match terms.text(functor.name) {
                "==" => Inline::Order(Comparison::Same),
                "\\==" => Inline::Order(Comparison::Other),
                "@<" => Inline::Order(Comparison::Less),
                "@>" => Inline::Order(Comparison::Greater),
                "@=<" => Inline::Order(Comparison::AtMost),
                "@>=" => Inline::Order(Comparison::AtLeast),
                name if let Some(how) = relation_named(name) => Inline::Constraint(how, function),
                _ => Inline::Function(function),
            }
        }
        _ => return None,
    })
}

/// For a type test: the tags for which it may hold, and those for which it fails.
pub fn tag_test(terms: &Terms, dialect: Dialect, goal: Term, form: Form) -> Option<(u8, u8)> {
    let set = |tags: &[Tag]| tags.iter().fold(0, |set, &tag| set | 1 << tag as u8);
    let tags_of = |kind| match kind {
        TermKind::Name => set(&[Tag::Functor]),
        TermKind::Integer => set(&[Tag::Integer, Tag::Big]),
        TermKind::Float => set(&[Tag::Float]),
        TermKind::String => set(&[Tag::Text]),
        TermKind::Compound => set(&[Tag::List, Tag::Structure]),
    };
    let unbound = set(&[Tag::Reference]);
    let passes = match (form, terms.text(terms.functor(goal)?.name)) {
        (Form::Logical(Builtin::TypeTest(test)), _) => {
            TermKind::ALL.into_iter().filter(|&kind| test.0(kind)).map(tags_of).sum()
        }
        _ if dialect == Dialect::Logic => return None,
        (Form::Function(_), "var") => unbound,
        (Form::Function(_), "nonvar") => !unbound,
        (Form::Function(_), "atom") => tags_of(TermKind::Name),
        (Form::Function(_), "integer") => tags_of(TermKind::Integer),
        (Form::Function(_), "float") => tags_of(TermKind::Float),
        (Form::Function(_), "compound") => tags_of(TermKind::Compound),
        _ => return None,
    };
    Some((passes, if dialect == Dialect::Logic { !passes & !unbound } else { !passes }))
}
