//! Reading lists of exports and imports, and the directives that declare something of a module.

use super::unqualified;
use crate::kb::{Declaration, Interface, Module, predicate_declarations};
use crate::logic::{Functor, NotationChange, Specifier, Symbol, Term, Terms, View, symbol};

/// The items of a list, or of a sequence with commas.
pub fn items(terms: &Terms, whole: Term) -> Vec<Term> {
    let (mut found, mut pending) = (Vec::new(), vec![whole]);
    while let Some(term) = pending.pop() {
        match terms.view(term) {
            View::Compound(symbol::CONS | symbol::COMMA, &[first, rest]) => pending.extend([rest, first]),
            View::Name(symbol::NIL) => {}
            _ => found.push(term),
        }
    }
    found
}

/// One item of a list of exports or imports.
#[derive(Clone, Copy)]
pub enum Item {
    /// With the name after `as`, or else its own.
    Predicate(Functor, Symbol),
    /// `op(Priority, Type, Names)`. In an import it may have variables.
    Operators(Term),
}

impl Item {
    pub fn read(terms: &Terms, item: Term) -> Option<Item> {
        match (terms.name_of(item), terms.arguments(item)) {
            ("op", [_, _, _]) => Some(Item::Operators(item)),
            ("as", &[predicate, name]) => {
                Some(Item::Predicate(indicator(terms, predicate)?, name.as_name()?))
            }
            _ => indicator(terms, item).map(|functor| Item::Predicate(functor, functor.name)),
        }
    }

    /// What a module declares by exporting it.
    pub fn exported(self, terms: &Terms) -> Option<Vec<Interface>> {
        match self {
            Item::Predicate(functor, name) => {
                (name == functor.name).then(|| vec![Interface::Export(functor)])
            }
            Item::Operators(item) => {
                let &[priority, specifier, names] = terms.arguments(item) else { return None };
                let priority = u16::try_from(priority.as_small()?).ok().filter(|&own| own <= 1200)?;
                let specifier = Specifier::named(terms.text(specifier.as_name()?))?;
                let export = |name| {
                    let name = unqualified(terms, Module::USER, name, |_| true).1.as_name()?;
                    Some(Interface::ExportOperator(NotationChange::Operator { priority, specifier, name }))
                };
                items(terms, names).into_iter().map(export).collect()
            }
        }
    }
}

/// `name/arity`, or `name//arity` for a nonterminal.
fn indicator(terms: &Terms, term: Term) -> Option<Functor> {
    let View::Compound(slash @ (symbol::SLASH | symbol::QUOTIENT), &[name, arity]) = terms.view(term) else {
        return None;
    };
    let arity = usize::from(u16::try_from(arity.as_small()?).ok()?);
    Some(Functor::new(name.as_name()?, if slash == symbol::SLASH { arity } else { arity + 2 }))
}

/// Which of a module's exports are wanted.
#[derive(Clone)]
pub enum ImportList {
    Only(Vec<Item>),
    /// All but these. One that has a new name is imported by that.
    Except(Vec<Item>),
}

impl Default for ImportList {
    fn default() -> ImportList {
        ImportList::Except(Vec::new())
    }
}

impl ImportList {
    /// The error is the item that cannot be read.
    pub fn read(terms: &Terms, term: Term) -> Result<ImportList, Term> {
        let read = |list| -> Result<Vec<Item>, Term> {
            items(terms, list).into_iter().map(|item| Item::read(terms, item).ok_or(item)).collect()
        };
        match terms.view(term) {
            View::Compound(name, &[list]) if terms.text(name) == "except" => {
                read(list).map(ImportList::Except)
            }
            _ => read(term).map(ImportList::Only),
        }
    }

    /// Each predicate that is imported, with its new name.
    pub fn predicates(&self, exports: &[Functor]) -> Vec<(Functor, Symbol)> {
        let (ImportList::Only(items) | ImportList::Except(items)) = self;
        let named = items.iter().filter_map(|item| match *item {
            Item::Predicate(functor, name) => Some((functor, name)),
            Item::Operators(_) => None,
        });
        if let ImportList::Only(_) = self {
            return named.collect();
        }
        let others = exports.iter().filter(|&&own| named.clone().all(|(functor, _)| functor != own));
        others
            .map(|&own| (own, own.name))
            .chain(named.clone().filter(|(own, name)| own.name != *name))
            .collect()
    }

    pub fn has_operator(&self, terms: &Terms, operator: NotationChange) -> bool {
        let (ImportList::Only(listed) | ImportList::Except(listed)) = self;
        let NotationChange::Operator { priority, specifier, name } = operator else { return false };
        let is_it = |item: &Item| {
            let Item::Operators(pattern) = *item else { return false };
            let &[first, second, names] = terms.arguments(pattern) else { return false };
            (first.is_variable() || first.as_small() == Some(priority.into()))
                && second.as_name().is_none_or(|own| terms.text(own) == specifier.name())
                && (names.is_variable() || items(terms, names).contains(&Term::name(name)))
        };
        listed.iter().any(is_it) == matches!(self, ImportList::Only(_))
    }
}

/// What a directive declares, if it is `module(m)` or has its module before it, as in `m:export(p/1)`.
pub fn declarations(terms: &mut Terms, directive: Term) -> Option<Vec<Declaration>> {
    let (module, goal) = unqualified(terms, Module::USER, directive, |_| true);
    let View::Compound(name, &[argument]) = terms.view(goal) else { return None };
    let read = |item: Term| match terms.text(name) {
        "export" => Item::read(terms, item)?.exported(terms),
        "meta_predicate" => {
            let head = unqualified(terms, module, item, |own| own == module).1;
            let is_head = terms.functor(head).is_some() && head.is_ground();
            is_head.then(|| vec![Interface::Meta(head)])
        }
        "import" => {
            let renamed =
                terms.functor(item).is_some_and(|own| own.arity == 2 && terms.text(own.name) == "as");
            let (from, predicate) =
                unqualified(terms, module, if renamed { terms.arguments(item)[0] } else { item }, |_| true);
            let functor = indicator(terms, predicate).filter(|_| from != module)?;
            let name = if renamed { terms.arguments(item)[1].as_name()? } else { functor.name };
            Some(vec![Interface::Import { name, source: from.predicate(functor) }])
        }
        _ => None,
    };
    match terms.text(name) {
        "module" => {
            Some(vec![Declaration::Module(Module::named(terms, argument.as_name()?), Interface::Exists)])
        }
        _ if goal == directive => None,
        "export" | "import" | "meta_predicate" => {
            let all: Vec<_> = items(terms, argument).into_iter().map(read).collect::<Option<_>>()?;
            Some(all.into_iter().flatten().map(|interface| Declaration::Module(module, interface)).collect())
        }
        _ => Some(predicate_declarations(terms, goal)?.into_iter().map(|made| made.within(module)).collect()),
    }
}
