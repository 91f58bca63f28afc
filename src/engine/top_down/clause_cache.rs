//! The lists of clauses, with their indexes, that are kept from one query to the next.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::clauses::{Clauses, FEW, Source};
use super::settled::Usage;
use crate::kb::KnowledgeBase;
use crate::logic::heap::Heap;
use crate::logic::{Functor, Terms};

type List = Rc<RefCell<Clauses>>;

#[derive(Default)]
pub struct ClauseCache(FxHashMap<Functor, Cached>);

struct Cached {
    list: List,
    /// That of its predicate.
    epoch: u32,
    /// Whether it comes from a search that changed it, and that may have gone on changing it since.
    is_inherited: bool,
}

impl Cached {
    /// The list, unless it has changes that the knowledge base never got.
    fn into_list(mut self) -> Option<List> {
        if self.is_inherited {
            self.list.borrow().is_committed().then_some(())?;
            Rc::make_mut(&mut self.list).get_mut().usage = Usage::default();
        }
        Some(self.list)
    }
}

impl ClauseCache {
    pub(super) fn of(&mut self, kb: &KnowledgeBase, terms: &Terms, functor: Functor) -> List {
        let ids = kb.clauses_for(functor);
        let known = self.0.remove(&functor).filter(|known| Some(known.epoch) == epoch(kb, functor));
        let known = known.and_then(Cached::into_list).filter(|list| list.borrow().len() <= ids.len());
        let list = known.unwrap_or_else(|| Rc::new(RefCell::new(Clauses::new(functor))));
        let (mut clauses, mut heap) = (list.borrow_mut(), Heap::default());
        let unlisted = &ids[clauses.len()..];
        clauses.reserve(unlisted.len());
        unlisted.iter().for_each(|&id| clauses.add(&mut heap, terms, Source::stored(kb, id), true));
        if kb.own_definition(functor).is_some_and(|own| own.is_assumable()) {
            for atom in kb.assumables().filter(|atom| terms.functor(atom.head) == Some(functor)) {
                clauses.add(&mut heap, terms, Source::Assumable(atom.head), true);
            }
        }
        clauses.note_committed();
        drop(clauses);
        self.keep(kb, functor, &list, false);
        list
    }

    /// Takes over the list of a search that has just committed, so that the next query need not build it again.
    pub(super) fn inherit(&mut self, kb: &KnowledgeBase, functor: Functor, list: &List) {
        self.keep(kb, functor, list, true);
    }

    fn keep(&mut self, kb: &KnowledgeBase, functor: Functor, list: &List, is_inherited: bool) {
        let is_worth_it = list.borrow().len() > FEW as usize && !list.borrow().is_worn();
        if let Some(epoch) = epoch(kb, functor).filter(|_| is_worth_it) {
            self.0.insert(functor, Cached { list: Rc::clone(list), epoch, is_inherited });
        }
    }

    pub(super) fn forget(&mut self, functor: Functor) {
        self.0.remove(&functor);
    }
}

/// The library's predicates have none, and an assumable's list has more than clauses.
fn epoch(kb: &KnowledgeBase, functor: Functor) -> Option<u32> {
    kb.own_definition(functor).filter(|own| !own.is_assumable()).map(|own| own.epoch())
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::Reasoner;
    use crate::outcome::{Host, Outcome};
    use crate::session::Session;
    use crate::syntax::Source;

    struct Silent;

    impl Host for Silent {
        fn show(&mut self, _: &Outcome) {}
    }

    #[test]
    fn separate_queries_change_one_and_the_same_list() {
        let mut session = Session::default();
        let functor = Functor::new(session.terms.symbol("f"), 1);
        let mut list_after = |text: &str| {
            session.enter(&mut Silent, Source::new("test", text));
            Rc::downgrade(&session.cache.clauses.0[&functor].list).as_ptr()
        };
        let first = list_after("ask forall(between(1, 100, N), assertz(f(N))).");
        for goal in
            ["assertz(f(0))", "asserta(f(0))", "retract(f(7))", "retract(f(_))", "f(9), !", "retract(f(7))"]
        {
            assert_eq!(list_after(&format!("ask {goal}, !.")), first, "{goal}");
        }
    }

    proptest! {
        #![proptest_config(crate::seeded(60))]

        #[test]
        fn separate_queries_do_what_they_do_to_a_list(moves in prop::collection::vec((0..7, 0..12_u32), 1..120)) {
            let (mut reasoner, mut model) = (Reasoner::new(), Vec::from_iter(0..40));
            reasoner.tell(":- forall(between(0, 39, N), assertz(f(N))).").unwrap();
            reasoner.set("depth", "50").unwrap();
            reasoner.tell("deep :- deep, deep.").unwrap();
            for (kind, value) in moves {
                let goal = match kind {
                    0..=2 => format!("asserta(f({value})), assertz(f({value})), asserta(f(0))"),
                    3 => format!("once(retract(f({value})))"),
                    4 => format!("retractall(f({value}))"),
                    // Each answer is committed, and the limit drops what came after the last.
                    5 => "member(X, [1, 2]), asserta(f(X)), (X = 2 -> retract(f(_)), deep ; true)".to_owned(),
                    _ => format!("member(X, [{value}, 1]), assertz(f(X))"),
                };
                reasoner.ask(&goal).unwrap().count();
                match kind {
                    0..=2 => model = [&[0, value], &model[..], &[value]].concat(),
                    3 => drop(model.iter().position(|&own| own == value).map(|at| model.remove(at))),
                    4 => model.retain(|&own| own != value),
                    5 => model.insert(0, 1),
                    _ => model.extend([value, 1]),
                }
                let found = reasoner.ask("findall(_X, f(_X), All)").unwrap().next().unwrap().unwrap();
                prop_assert_eq!(found.get("All"), Some(&*format!("{model:?}")));
            }
        }
    }
}
