//! The hash-consed store behind every [`Term`].

mod image;

use std::sync::Arc;

use hashbrown::HashTable;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use self::image::Constant;
pub use self::image::StoreImage;
use super::symbol::{self, Symbols, widen};
use super::{Connective, Functor, Number, Operators, Symbol, Term, Variable};

/// Owns all names and terms. Nothing here points to anything, so no depth of term can overflow a drop.
#[derive(Clone)]
pub struct Terms {
    pub operators: Operators,
    /// What the store began with. The other fields have only what has been added since.
    image: &'static StoreImage,
    symbols: Symbols,
    /// For some symbols, the [private](Self::private_symbol) one with the same text.
    private: FxHashMap<Symbol, Symbol>,
    /// The flat name of a module's predicate, by the module and the name; and those two by the flat name.
    qualified: FxHashMap<(Symbol, Symbol), Symbol>,
    qualifications: FxHashMap<Symbol, (Symbol, Symbol)>,
    /// The names that have been those of modules, after which a colon is read and written as in Prolog.
    pub modules: FxHashSet<Term>,
    /// Compound terms end to end: a two-word header, then the arguments.
    words: Vec<Term>,
    compounds: HashTable<(Term, u32)>,
    boxed: Vec<Arc<Boxed>>,
    boxed_places: FxHashMap<Arc<Boxed>, Term>,
    boxed_bytes: usize,
}

/// As much of a built-in as the parser needs to know.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct BuiltinEntry {
    pub arity: u32,
    /// Its place in the table of built-ins.
    pub row: usize,
    /// Whether it is an error to give it clauses.
    pub is_reserved: bool,
    /// Whether this is its entry under the [private](Terms::private_symbol) name.
    pub is_private: bool,
    /// Whether only a knowledge base that imports `library(clpfd)` has it.
    pub needs_import: bool,
}

/// What a type test can tell about a term that is not a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TermKind {
    Name,
    Integer,
    Float,
    String,
    Compound,
}

impl TermKind {
    pub const ALL: [TermKind; 5] =
        [TermKind::Name, TermKind::Integer, TermKind::Float, TermKind::String, TermKind::Compound];

    pub fn is_number(self) -> bool {
        matches!(self, TermKind::Integer | TermKind::Float)
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Boxed {
    Number(Number),
    Text(Symbol),
}

impl Boxed {
    fn bytes(&self) -> usize {
        96 + if let Boxed::Number(number) = self { number.bits() as usize / 8 } else { 0 }
    }
}

/// One level of a term, for matching on.
pub enum View<'a> {
    Variable(Variable),
    Name(Symbol),
    Number(Number),
    Text(&'a str),
    Compound(Symbol, &'a [Term]),
}

/// A size of the store, to which it can be cut back.
#[derive(Clone, Copy)]
pub struct StoreMark {
    words: usize,
    boxed: usize,
}

#[inline]
fn hash(name: Symbol, arguments: &[Term]) -> u32 {
    super::image::hash(std::iter::once(name.0).chain(arguments.iter().map(|argument| argument.bits())))
}

#[inline]
fn handle(place: usize, arguments: &[Term]) -> Term {
    Term::compound_at(place, arguments.iter().all(|argument| argument.is_ground()))
}

impl Terms {
    /// `Terms::default()` gives one with the image of `builtins/library/`.
    pub fn new(image: &'static StoreImage) -> Self {
        Terms {
            operators: Operators::default(),
            image,
            symbols: Symbols::new(&image.names),
            private: FxHashMap::default(),
            qualified: FxHashMap::default(),
            qualifications: FxHashMap::default(),
            modules: FxHashSet::default(),
            words: Vec::new(),
            compounds: HashTable::new(),
            boxed: Vec::new(),
            boxed_places: FxHashMap::default(),
            boxed_bytes: 0,
        }
    }

    #[inline]
    fn find_builtin(&self, name: Symbol, is_it: impl Fn(&BuiltinEntry) -> bool) -> Option<BuiltinEntry> {
        self.image.builtins.get(name.index())?.into_iter().find(is_it)
    }

    #[inline]
    pub fn builtin_entry(&self, functor: Functor) -> Option<BuiltinEntry> {
        self.importable_entry(functor).filter(|entry| !entry.needs_import)
    }

    /// The same, with the built-ins that need an import.
    #[inline]
    pub fn importable_entry(&self, functor: Functor) -> Option<BuiltinEntry> {
        self.find_builtin(functor.name, |entry| entry.arity == functor.arity)
    }

    /// Whether the language gives this name a meaning, with some number of arguments.
    #[inline]
    pub fn is_well_known(&self, name: Symbol) -> bool {
        name.is_well_known() || self.find_builtin(name, |entry| entry.is_reserved).is_some()
    }

    /// A range of symbols that has the name of every built-in.
    pub fn builtin_names(&self) -> impl Iterator<Item = Symbol> {
        (0..self.image.builtins.count()).map(Symbol::numbered)
    }

    /// The functor of each built-in that a program can name.
    pub fn builtin_functors(&self) -> impl Iterator<Item = Functor> {
        self.builtin_names().flat_map(|name| {
            let entries = self.image.builtins.at(name.index()).into_iter();
            let public = entries.filter(|entry| !entry.is_private && !entry.needs_import);
            public.map(move |entry| Functor { name, arity: entry.arity })
        })
    }

    /// Whether `functor` is a connective, or a built-in that cannot be given clauses.
    pub fn is_reserved(&self, functor: Functor) -> bool {
        Connective::named(functor).is_some()
            || self.builtin_entry(functor).is_some_and(|entry| entry.is_reserved)
    }

    #[inline]
    pub fn symbol(&mut self, text: &str) -> Symbol {
        self.symbols.intern(text)
    }

    /// Makes it quicker to find the symbols of these texts next.
    pub fn prefetch_symbols<'a>(&self, texts: impl Iterator<Item = &'a [u8]>) {
        self.symbols.prefetch(texts)
    }

    /// A second symbol with this text, which reading the text does not give. The library calls its own predicates by
    /// such names, so a knowledge base that defines `append` or `write` does not disturb it.
    pub fn private_symbol(&mut self, text: &str) -> Symbol {
        let public = self.symbol(text);
        self.private_twin(public)
    }

    /// The [private symbol](Self::private_symbol) with the same text.
    pub fn private_twin(&mut self, public: Symbol) -> Symbol {
        if let Some(twin @ 1..) = self.image.private.get(public.index()) {
            return Symbol(twin);
        }
        *self.private.entry(public).or_insert_with(|| {
            let text = self.symbols.text(public).to_owned();
            self.symbols.add(&text)
        })
    }

    /// A new symbol for `name` in `module`. It is written as `text`, and reading that does not give it.
    pub fn add_qualified(&mut self, module: Symbol, name: Symbol, text: &str) -> Symbol {
        let flat = self.private_symbol(text);
        self.qualified.insert((module, name), flat);
        self.qualifications.insert(flat, (module, name));
        flat
    }

    pub fn find_qualified(&self, module: Symbol, name: Symbol) -> Option<Symbol> {
        self.qualified.get(&(module, name)).copied()
    }

    /// The module and the name that a symbol stands for, if it is a [qualified](Self::add_qualified) one.
    #[inline]
    pub fn qualification(&self, flat: Symbol) -> Option<(Symbol, Symbol)> {
        self.qualifications.get(&flat).copied()
    }

    /// `term` with another name.
    pub fn renamed(&mut self, term: Term, name: Symbol) -> Term {
        self.compound(name, &SmallVec::<[Term; 8]>::from_slice(self.arguments(term)))
    }

    /// One more than the highest index of a symbol.
    pub fn symbol_count(&self) -> usize {
        self.symbols.count()
    }

    pub fn text(&self, symbol: Symbol) -> &str {
        self.symbols.text(symbol)
    }

    /// The bytes of that text, which are quicker to get.
    #[inline(always)]
    pub fn spelling(&self, symbol: Symbol) -> &[u8] {
        let (all, own) = self.symbols.place(symbol);
        &all.as_bytes()[own]
    }

    #[inline]
    pub fn name(&mut self, text: &str) -> Term {
        Term::name(self.symbol(text))
    }

    pub fn string(&mut self, text: &str) -> Term {
        let symbol = self.symbol(text);
        self.string_of(symbol)
    }

    pub fn string_of(&mut self, text: Symbol) -> Term {
        self.intern_boxed(Boxed::Text(text))
    }

    pub fn as_string(&self, term: Term) -> Option<Symbol> {
        match self.unboxed(term)? {
            Boxed::Text(text) => Some(text),
            Boxed::Number(_) => None,
        }
    }

    pub fn as_number(&self, term: Term) -> Option<Number> {
        if let View::Number(number) = self.view(term) { Some(number) } else { None }
    }

    pub fn number(&mut self, number: Number) -> Term {
        match number {
            Number::Integer(value) if let Some(term) = Term::small(value) => term,
            number => self.intern_boxed(Boxed::Number(number)),
        }
    }

    #[inline]
    fn unboxed(&self, term: Term) -> Option<Boxed> {
        let (place, first) = (term.is_boxed().then(|| term.place())?, &self.image.boxed.entries);
        match place.checked_sub(first.count()) {
            Some(own) => self.boxed.get(own).map(|value| Boxed::clone(value)),
            None => first.get(place).map(|entry| entry.0.into()),
        }
    }

    fn intern_boxed(&mut self, value: Boxed) -> Term {
        if let Some(&term) = self.boxed_places.get(&value) {
            return term;
        } else if let Some((place, ())) = Constant::of(&value).and_then(|key| self.image.boxed.get(&key)) {
            return Term::boxed_at(place);
        }
        let term = Term::boxed_at(self.mark().boxed);
        self.boxed_bytes += value.bytes();
        let value = Arc::new(value);
        self.boxed.push(Arc::clone(&value));
        self.boxed_places.insert(value, term);
        term
    }

    /// `name(arguments…)`, or the bare name where there are no arguments.
    #[inline]
    pub fn compound(&mut self, name: Symbol, arguments: &[Term]) -> Term {
        if let Some(term) = self.find(name, arguments) {
            return term;
        }
        let (term, hash) = (handle(self.mark().words, arguments), hash(name, arguments));
        self.words.extend_from_slice(&Functor::new(name, arguments.len()).header());
        self.words.extend_from_slice(arguments);
        self.compounds.insert_unique(widen(hash), (term, hash), |entry| widen(entry.1));
        term
    }

    /// The term `name(arguments…)`, if it has ever been built.
    #[inline]
    pub fn find(&self, name: Symbol, arguments: &[Term]) -> Option<Term> {
        if arguments.is_empty() {
            return Some(Term::name(name));
        }
        let hash = hash(name, arguments);
        let is_at = |place| self.compound_at(place) == (name, arguments);
        let own = self.compounds.find(widen(hash), |&(term, other)| other == hash && is_at(term.place()));
        own.map(|entry| entry.0).or_else(|| Some(handle(self.image.compounds.find(hash, is_at)?, arguments)))
    }

    #[inline]
    fn compound_at(&self, place: usize) -> (Symbol, &[Term]) {
        let (words, place) = match place.checked_sub(self.image.words.len()) {
            Some(own) => (self.words.as_slice(), own),
            None => (self.image.words, place),
        };
        let Functor { name, arity } = Functor::from_header(words[place], words[place + 1]);
        (name, &words[place + 2..][..arity as usize])
    }

    pub fn list(&mut self, items: &[Term], tail: Term) -> Term {
        items.iter().rev().fold(tail, |rest, &item| self.compound(symbol::CONS, &[item, rest]))
    }

    /// The items of a list, and what ends it.
    pub fn items_and_tail(&self, list: Term) -> (Vec<Term>, Term) {
        let (mut items, mut tail) = (Vec::new(), list);
        while let Some((item, rest)) = self.as_pair(tail, symbol::CONS) {
            items.push(item);
            tail = rest;
        }
        (items, tail)
    }

    /// The items of a list that ends in `[]`.
    pub fn items(&self, list: Term) -> Option<Vec<Term>> {
        let (items, tail) = self.items_and_tail(list);
        (tail == Term::name(symbol::NIL)).then_some(items)
    }

    /// The items joined by an operator that groups to the right; `true` where there are none.
    pub fn join(&mut self, operator: Symbol, items: &[Term]) -> Term {
        let joined = items.iter().rev().copied().reduce(|rest, item| self.compound(operator, &[item, rest]));
        joined.unwrap_or(Term::name(symbol::TRUE))
    }

    /// The functor of a name or a compound term.
    #[inline]
    pub fn functor(&self, term: Term) -> Option<Functor> {
        if term.is_compound() {
            let (name, arguments) = self.compound_at(term.place());
            Some(Functor::new(name, arguments.len()))
        } else {
            term.as_name().map(|name| Functor::new(name, 0))
        }
    }

    /// The text of that functor's name; any other term has none.
    pub fn name_of(&self, term: Term) -> &str {
        self.functor(term).map_or("", |functor| self.text(functor.name))
    }

    /// The arguments of a compound term; any other term has none.
    #[inline]
    pub fn arguments(&self, term: Term) -> &[Term] {
        if term.is_compound() { self.compound_at(term.place()).1 } else { &[] }
    }

    /// The two arguments of `term`, if its functor is `name/2`.
    pub fn as_pair(&self, term: Term, name: Symbol) -> Option<(Term, Term)> {
        match self.view(term) {
            View::Compound(found, &[left, right]) if found == name => Some((left, right)),
            _ => None,
        }
    }

    pub fn view(&self, term: Term) -> View<'_> {
        if let Some(variable) = term.as_variable() {
            View::Variable(variable)
        } else if let Some(value) = term.as_small() {
            View::Number(Number::Integer(value))
        } else if term.is_compound() {
            let (name, arguments) = self.compound_at(term.place());
            View::Compound(name, arguments)
        } else {
            match self.unboxed(term) {
                Some(Boxed::Number(number)) => View::Number(number),
                Some(Boxed::Text(text)) => View::Text(self.text(text)),
                None => View::Name(term.as_name().unwrap_or(symbol::ANONYMOUS)),
            }
        }
    }

    /// `None` for a variable. It reads only the handle of a compound term, so that may be a cell of a heap.
    #[inline]
    pub fn kind(&self, term: Term) -> Option<TermKind> {
        if term.is_compound() {
            return Some(TermKind::Compound);
        }
        Some(match self.view(term) {
            View::Variable(_) => return None,
            View::Name(_) => TermKind::Name,
            View::Number(Number::Integer(_) | Number::Big(_)) => TermKind::Integer,
            View::Number(Number::Float(_)) => TermKind::Float,
            View::Text(_) => TermKind::String,
            View::Compound(..) => TermKind::Compound,
        })
    }

    pub fn is_number(&self, term: Term) -> bool {
        term.as_small().is_some() || matches!(self.unboxed(term), Some(Boxed::Number(_)))
    }

    /// Visits the subterms of `roots` from left to right, entering those for which `visit` returns true.
    /// A compound term that is shared is entered once.
    pub fn walk(&self, roots: &[Term], mut visit: impl FnMut(Term) -> bool) {
        let mut entered = FxHashSet::default();
        let mut pending = Vec::new();
        for &root in roots {
            if !visit(root) {
                continue;
            }
            for &argument in self.arguments(root) {
                let mut next = Some(argument);
                while let Some(term) = next {
                    if visit(term) && term.is_compound() && entered.insert(term) {
                        pending.extend(self.arguments(term).iter().rev());
                    }
                    next = pending.pop();
                }
            }
        }
    }

    /// All that [`walk`](Self::walk) can visit.
    pub fn subterms(&self, roots: &[Term]) -> Vec<Term> {
        let mut found = Vec::new();
        self.walk(roots, |term| {
            found.push(term);
            true
        });
        found
    }

    /// The variables of `roots`, each once, in order of first occurrence.
    pub fn variables(&self, roots: &[Term]) -> Vec<Variable> {
        let mut seen = FxHashSet::default();
        let mut found = Vec::new();
        self.walk(roots, |term| {
            found.extend(term.as_variable().filter(|&variable| seen.insert(variable)));
            !term.is_ground()
        });
        found
    }

    pub fn bytes(&self) -> usize {
        self.symbols.bytes() + self.words.len() * 4 + self.compounds.allocation_size() + self.boxed_bytes
    }

    /// Whether handles are about to run out. Whoever builds terms without end must stop at this.
    pub fn is_full(&self) -> bool {
        self.words.len().max(self.boxed.len()) > Term::PLACES / 4 * 3
    }

    pub fn mark(&self) -> StoreMark {
        let (words, boxed) = (self.image.words.len(), self.image.boxed.entries.count());
        StoreMark { words: words + self.words.len(), boxed: boxed + self.boxed.len() }
    }

    /// Forgets the terms built since `mark`. No handle to one of them may be used again.
    pub fn release(&mut self, mark: StoreMark) {
        self.words.truncate(mark.words - self.image.words.len());
        self.words.shrink_to_fit();
        self.compounds.retain(|entry| entry.0.place() < mark.words);
        self.compounds.shrink_to_fit(|entry| widen(entry.1));
        let released = self.boxed.drain(mark.boxed - self.image.boxed.entries.count()..);
        self.boxed_bytes -= released.map(|value| value.bytes()).sum::<usize>();
        self.boxed_places.retain(|_, term| term.place() < mark.boxed);
        self.boxed_places.shrink_to_fit();
    }
}
