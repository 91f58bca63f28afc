//! Giving the goals in a term their flat names. Only what a role says is a goal, a closure or a clause is touched.

use smallvec::SmallVec;

use super::{Lookup, Names, is_library_module};
use crate::builtins::{Role, row_of};
use crate::kb::{Module, Qualified};
use crate::logic::{Connective, Fold, Functor, MOST_BODY_PARTS, Symbol, Term, Terms, symbol};

/// Where terms are: among the stored ones, or on a machine's heap.
pub trait Store {
    type Term: Copy + PartialEq;

    fn terms(&mut self) -> &mut Terms;
    fn functor(&self, term: Self::Term) -> Option<Functor>;
    fn arguments(&self, term: Self::Term) -> &[Self::Term];
    fn is_variable(&self, term: Self::Term) -> bool;
    fn compound(&mut self, name: Symbol, arguments: &[Self::Term]) -> Self::Term;

    fn as_pair(&self, term: Self::Term, name: Symbol) -> Option<(Self::Term, Self::Term)> {
        let &[left, right] = self.arguments(term) else { return None };
        (self.functor(term)?.name == name).then_some((left, right))
    }

    /// How many parameters a lambda has.
    fn parameter_count(&self, written: Self::Term) -> u32 {
        let list = self.as_pair(written, symbol::SLASH).map_or(written, |(_, list)| list);
        let tails = std::iter::successors(Some(list), |&rest| Some(self.as_pair(rest, symbol::CONS)?.1));
        tails.count() as u32 - 1
    }
}

impl Store for Terms {
    type Term = Term;

    fn terms(&mut self) -> &mut Terms {
        self
    }

    fn functor(&self, term: Term) -> Option<Functor> {
        Terms::functor(self, term)
    }

    fn arguments(&self, term: Term) -> &[Term] {
        Terms::arguments(self, term)
    }

    fn is_variable(&self, term: Term) -> bool {
        term.is_variable()
    }

    fn compound(&mut self, name: Symbol, arguments: &[Term]) -> Term {
        Terms::compound(self, name, arguments)
    }
}

/// A stored term without the modules before it that `accepts`, and the innermost of those, or else `module`.
pub fn unqualified(
    terms: &Terms,
    mut module: Module,
    mut term: Term,
    accepts: impl Fn(Module) -> bool,
) -> (Module, Term) {
    while let Some((name, inner)) = terms.as_pair(term, symbol::COLON)
        && let Some(named) = name.as_name().map(|name| Module::named(terms, name)).filter(|&own| accepts(own))
    {
        (module, term) = (named, inner);
    }
    (module, term)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// Whatever asserting or loading could still change is left qualified.
    Link,
    /// Nothing will change before the goal is called, so it may [borrow](Lookup::Borrowed).
    Final,
    /// The machine is about to call it, and comes back to any predicate that turns out to be undefined.
    Run,
    /// No name is resolved. Each goal of a body is only written as this module must write it.
    RelativeTo(Module),
}

/// Each part comes with its module and its role, and each branch is a compound term of that name.
type Parts<T> = Fold<(T, Module, Role), Symbol, T>;

pub struct Resolver<'a, S: Store> {
    pub store: &'a mut S,
    names: Names<'a>,
    stage: Stage,
    /// The variables that come with their modules: the meta-arguments of the clause's head.
    pub qualified: Vec<S::Term>,
    /// The names that were called, and that their modules cannot see.
    pub unseen: Vec<Qualified>,
    pub steps: u32,
}

impl<'a, S: Store> Resolver<'a, S> {
    pub fn new(store: &'a mut S, names: Names<'a>, stage: Stage) -> Self {
        Resolver { store, names, stage, qualified: Vec::new(), unseen: Vec::new(), steps: 0 }
    }

    /// `term`, which has this role in `module`, in the form that means the same in `user`.
    pub fn resolve(&mut self, module: Module, term: S::Term, role: Role) -> S::Term {
        let mut fold = Fold::new([(term, module, role)]);
        while let Some((term, module, role)) =
            fold.next(|name, arguments| self.store.compound(name, arguments))
        {
            if let Some(result) = self.visit(term, module, role, &mut fold) {
                fold.leaf(result);
            }
        }
        fold.values[0]
    }

    /// `term` without the modules before it, and the innermost of those, or else `module`.
    pub fn unqualified(&mut self, mut module: Module, mut term: S::Term) -> (Module, S::Term) {
        while let Some((name, inner)) = self.store.as_pair(term, symbol::COLON)
            && let Some(name) = self.store.functor(name).filter(|name| name.arity == 0)
            && let Some(named) = self.names.module(self.store.terms(), name.name)
        {
            (module, term, self.steps) = (named, inner, self.steps.saturating_add(1));
        }
        (module, term)
    }

    fn qualify(&mut self, colon: Symbol, module: Module, term: S::Term) -> S::Term {
        let name = module.name(self.store.terms());
        let name = self.store.compound(name, &[]);
        self.store.compound(colon, &[name, term])
    }

    /// `module:goal`, for the machine to resolve.
    fn postpone(&mut self, module: Module, goal: S::Term) -> S::Term {
        let is_taken = self.names.is_colon_taken();
        let colon = if is_taken { self.store.terms().private_twin(symbol::COLON) } else { symbol::COLON };
        self.qualify(colon, module, goal)
    }

    /// Gives the result, or else tells `fold` of the parts that make it.
    fn visit(
        &mut self,
        whole: S::Term,
        outer: Module,
        role: Role,
        fold: &mut Parts<S::Term>,
    ) -> Option<S::Term> {
        self.steps = self.steps.saturating_add(1);
        let is_qualified = outer == Module::USER || self.qualified.contains(&whole);
        let (module, term) = match role {
            Role::Data | Role::Lambda => return Some(whole),
            Role::Qualified | Role::Indicator if is_qualified => return Some(whole),
            Role::Qualified | Role::Indicator => return Some(self.qualify(symbol::COLON, outer, whole)),
            Role::Asserted | Role::Retracted if is_qualified && self.store.is_variable(whole) => {
                return Some(whole);
            }
            Role::Asserted | Role::Retracted => return Some(self.clause(outer, whole, role)),
            Role::Closure(_) | Role::Existential | Role::Grammar => self.unqualified(outer, whole),
        };
        let Some(functor) = self.store.functor(term) else {
            let stays = !self.store.is_variable(term)
                || self.stage == Stage::RelativeTo(module)
                || is_qualified && term == whole;
            return Some(if stays { term } else { self.postpone(module, term) });
        };
        // Sharing can make a term exponentially larger than it is.
        if self.steps > 2 * MOST_BODY_PARTS {
            return Some(self.postpone(module, term));
        }
        let is_control = matches!((functor.name, functor.arity), (symbol::THEN | symbol::SOFT_THEN, 2))
            || Connective::named(functor).is_some_and(|connective| connective != Connective::Call);
        let inner = match role {
            Role::Grammar if matches!(functor.name, symbol::NIL | symbol::CONS | symbol::CUT) => {
                return Some(term);
            }
            Role::Grammar if functor.name == symbol::BRACES => Role::GOAL,
            Role::Grammar if is_control || self.store.terms().text(functor.name) == "|" => role,
            Role::Grammar => return self.call(module, term, functor, 2, fold),
            Role::Closure(extra) if extra > 0 => return self.call(module, term, functor, extra, fold),
            _ if is_control => Role::GOAL,
            _ => return self.call(module, term, functor, 0, fold),
        };
        fold.branch(functor.name, self.store.arguments(term).iter().map(|&part| (part, module, inner)));
        None
    }

    /// A goal, or a closure that will be given `extra` arguments.
    fn call(
        &mut self,
        module: Module,
        term: S::Term,
        functor: Functor,
        extra: u32,
        fold: &mut Parts<S::Term>,
    ) -> Option<S::Term> {
        let (names, terms) = (self.names, self.store.terms());
        let (name, modules) =
            (module.predicate(Functor { arity: functor.arity + extra, ..functor }), names.kb.modules());
        let is_connective = Connective::named(name.functor).is_some();
        if functor.name == symbol::COLON && !names.is_colon_taken()
            || terms.qualification(functor.name).is_some()
        {
            return Some(term);
        } else if let Stage::RelativeTo(reader) = self.stage {
            let stays = module == reader || terms.is_reserved(functor) && !is_connective;
            return Some(if stays { term } else { self.qualify(symbol::COLON, module, term) });
        }
        let mut lookup =
            if is_connective { Lookup::Builtin(name.functor) } else { names.called(terms, name) };
        let may_change = matches!(lookup, Lookup::Borrowed(_))
            || !modules.has(module) && !is_library_module(terms, module)
            || modules.asserted.contains(&name)
                && lookup != Lookup::Missing
                && names.local(terms, name).is_none();
        self.unseen.extend(matches!(lookup, Lookup::Borrowed(_) | Lookup::Missing).then_some(name));
        match (self.stage, lookup) {
            (Stage::Link, _) if may_change => return Some(self.postpone(module, term)),
            (Stage::Run, Lookup::Borrowed(_)) => lookup = Lookup::Missing,
            _ => {}
        }
        let flat = names.flat(terms, name, lookup);
        let (row, declared) = match lookup {
            Lookup::Builtin(functor) => (row_of(terms, functor), None),
            Lookup::Defined(own) | Lookup::Borrowed(own) => (
                None,
                modules.meta.get(&own).filter(|_| (own.module, module) != (Module::USER, Module::USER)),
            ),
            Lookup::Missing => (None, None),
        };
        let role = |place: u32| match (row, declared) {
            _ if is_connective => Role::GOAL,
            (Some(row), _) => row.role(place as usize),
            (_, Some(&head)) if is_meta_argument(terms, head, place as usize) => Role::Qualified,
            _ => Role::Data,
        };
        let roles: SmallVec<[Role; 8]> = (0..name.functor.arity).map(role).collect();
        // A goal may be among the arguments that are still to come.
        if roles[functor.arity as usize..].iter().any(|&role| role != Role::Data) {
            let stays = module == Module::USER && declared.is_none() && flat == name.functor;
            return Some(if stays { term } else { self.postpone(module, term) });
        }
        let arguments = SmallVec::<[S::Term; 8]>::from_slice(self.store.arguments(term));
        let parts = arguments.iter().zip(roles).map(|(&argument, role)| match role {
            Role::Lambda => {
                let passed =
                    (name.functor.arity - 2).saturating_sub(self.store.parameter_count(arguments[0]));
                (argument, module, Role::Closure(passed))
            }
            Role::Qualified if declared.is_some() && !self.qualified.contains(&argument) => {
                let (module, argument) = self.unqualified(module, argument);
                (self.qualify(symbol::COLON, module, argument), module, Role::Data)
            }
            role => (argument, module, role),
        });
        fold.branch(flat.name, parts);
        None
    }

    /// A clause that is asserted or retracted. The body of a new rule keeps its names, for `clause/2` to give back.
    fn clause(&mut self, outer: Module, whole: S::Term, role: Role) -> S::Term {
        let (module, clause) = self.unqualified(outer, whole);
        let rule = self.store.as_pair(clause, symbol::NECK).or(self.store.as_pair(clause, symbol::IF));
        let (home, head) = self.unqualified(module, rule.map_or(clause, |rule| rule.0));
        let is_known = |functor: &Functor| functor.name != symbol::COLON;
        let is_settled = self.stage == Stage::Run || rule.is_none() && self.names.kb.modules().has(home);
        let Some(functor) = self.store.functor(head).filter(|functor| is_known(functor) && is_settled) else {
            return match self.stage {
                // The machine throws for a module that is a variable, and for a head that is not callable.
                Stage::Run
                    if let Some((name, _)) = self.store.as_pair(head, symbol::COLON)
                        && self.store.is_variable(name)
                        && !self.names.is_colon_taken() =>
                {
                    name
                }
                Stage::Run if self.store.functor(head).is_none() => head,
                _ if module == Module::USER => clause,
                _ => self.qualify(symbol::COLON, module, clause),
            };
        };
        let terms = self.store.terms();
        let name = match terms.qualification(functor.name) {
            Some(_) => functor.name,
            None => {
                let changed = self.names.changed(terms, home.predicate(functor));
                self.names.kb.modules().flat(terms, changed).name
            }
        };
        let head = self.renamed(head, name);
        let Some((_, mut body)) = rule else { return head };
        if role == Role::Asserted && module != Module::USER {
            body = Resolver::new(self.store, self.names, Stage::RelativeTo(Module::USER)).resolve(
                module,
                body,
                Role::GOAL,
            );
        }
        self.store.compound(symbol::NECK, &[head, body])
    }

    /// A head whose clauses or properties are looked at. Nothing is borrowed for that.
    pub fn visible_head(&mut self, whole: S::Term) -> S::Term {
        let (module, head) = self.unqualified(Module::USER, whole);
        let Some(functor) = self.store.functor(head) else { return head };
        let (name, terms) = (module.predicate(functor), self.store.terms());
        let flat = match self.names.called(terms, name) {
            _ if terms.is_reserved(functor) => functor,
            Lookup::Borrowed(_) => self.names.flat(terms, name, Lookup::Missing),
            lookup => self.names.flat(terms, name, lookup),
        };
        self.renamed(head, flat.name)
    }

    fn renamed(&mut self, term: S::Term, name: Symbol) -> S::Term {
        let arguments = SmallVec::<[S::Term; 8]>::from_slice(self.store.arguments(term));
        self.store.compound(name, &arguments)
    }
}

/// Whether the `head` that `meta_predicate` was given says that this argument needs its caller's module.
pub(super) fn is_meta_argument(terms: &Terms, head: Term, place: usize) -> bool {
    terms.arguments(head).get(place).is_some_and(|specifier| {
        specifier.as_small().is_some()
            || specifier.as_name().is_some_and(|name| matches!(terms.text(name), ":" | "^" | "//"))
    })
}
