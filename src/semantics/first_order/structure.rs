//! A domain D with the mappings φ and π, checked to be total and to stay inside D.

use rustc_hash::{FxHashMap, FxHashSet};

use super::file::{Entries, File, Items, Name};
use crate::logic::{Term, Terms, View};
use crate::semantics::tuples;
use crate::syntax::{Parser, Span, SyntaxError, abbreviate, lexer};

/// A place in the domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Individual(pub usize);

pub(super) type Tuple = Vec<Individual>;

/// Symbols are known by their text, so that a structure outlives any change to the store of terms.
#[derive(Default)]
pub struct Structure {
    pub domain: Vec<String>,
    pub(super) constants: FxHashMap<String, Individual>,
    pub(super) functions: FxHashMap<(String, usize), FxHashMap<Tuple, Individual>>,
    /// A predicate with no true tuple has no known arity.
    pub(super) predicates: FxHashMap<(String, Option<usize>), FxHashSet<Tuple>>,
}

/// The text under which a file lists a constant, or the symbol of a compound term.
pub(super) fn symbol_of(terms: &Terms, term: Term) -> String {
    match terms.view(term) {
        View::Name(name) | View::Compound(name, _) => terms.text(name).to_owned(),
        View::Number(number) => number.to_string(),
        View::Text(text) => format!("\"{text}\""),
        View::Variable(_) => String::new(),
    }
}

impl Structure {
    pub fn read(text: &str) -> Result<Structure, SyntaxError> {
        let file = File::parse(text)?;
        let mut reader = Reader { text, places: FxHashMap::default(), structure: Structure::default() };
        reader.domain(file.domain)?;
        file.constants.0.iter().try_for_each(|(name, value)| reader.constant(name, value))?;
        file.functions.0.iter().try_for_each(|(name, table)| reader.function(name, table))?;
        file.predicates.0.iter().try_for_each(|(name, tuples)| reader.predicate(name, &tuples.0))?;
        Ok(reader.structure)
    }

    pub fn name(&self, individual: Individual) -> &str {
        &self.domain[individual.0]
    }

    /// How many constants, function symbols and predicates have a meaning.
    pub fn symbol_counts(&self) -> [usize; 3] {
        [self.constants.len(), self.functions.len(), self.predicates.len()]
    }
}

struct Reader<'a> {
    text: &'a str,
    places: FxHashMap<Name, Individual>,
    structure: Structure,
}

type Read<T = ()> = Result<T, SyntaxError>;

fn quoted(name: &Name) -> String {
    format!("\"{}\"", abbreviate(&name.0, 60))
}

fn listed(names: &[Name]) -> String {
    format!("[{}]", abbreviate(&names.iter().map(quoted).collect::<Vec<_>>().join(", "), 200))
}

/// A symbol as clauses spell it. `"p/2"` lets one name have several arities.
fn symbol(name: &Name) -> String {
    let with_arity =
        name.0.rsplit_once('/').filter(|(text, arity)| !text.is_empty() && arity.parse::<u32>().is_ok());
    let text = with_arity.map_or(name.0.as_str(), |(text, _)| text);
    let token = lexer::token_at(text, 0);
    match token.kind {
        _ if token.span.end != text.len() => text.to_owned(),
        lexer::Kind::Word => Parser::plain_name(token.source(text)),
        lexer::Kind::QuotedName => lexer::unquote(token.source(text)).unwrap_or_else(|_| text.to_owned()),
        _ => text.to_owned(),
    }
}

impl Reader<'_> {
    /// An error that points at the last of `path`, each name of which is sought after the one before.
    fn error(&self, section: &str, path: &[&Name], message: String) -> SyntaxError {
        let heading = self.text.find(&format!("{section}:")).or_else(|| self.text.find(section));
        let mut span = heading.map_or(Span::default(), |at| Span::new(at, at + section.len()));
        for name in path {
            let sought = format!("\"{}\"", name.0);
            if let Some(at) = self.text[span.end..].find(&sought) {
                span = Span::new(span.end + at, span.end + at + sought.len());
            }
        }
        SyntaxError::new(span, message)
    }

    /// Refuses a name that has an `earlier` entry.
    fn once<T>(&self, section: &str, name: &Name, earlier: Option<T>) -> Read {
        let message = || format!("{} is listed twice in {section}", quoted(name));
        earlier.map_or(Ok(()), |_| Err(self.error(section, &[name, name], message())))
    }

    fn domain(&mut self, names: Vec<Name>) -> Read {
        if names.is_empty() {
            return Err(self
                .error("domain", &[], "the domain is empty".into())
                .hint("an interpretation has at least one individual"));
        }
        for name in names {
            let earlier = self.places.insert(name.clone(), Individual(self.places.len()));
            self.once("domain", &name, earlier)?;
            self.structure.domain.push(name.0);
        }
        Ok(())
    }

    fn individual(&self, section: &str, entry: &Name, name: &Name) -> Read<Individual> {
        self.places.get(name).copied().ok_or_else(|| {
            let message = format!(
                "{} is not in the domain, but the entry {} of {section} has it",
                quoted(name),
                quoted(entry)
            );
            let domain = self.structure.domain.join(", ");
            self.error(section, &[entry, name], message).hint(format!("D = {{{}}}", abbreviate(&domain, 200)))
        })
    }

    fn tuple(&self, section: &str, entry: &Name, names: &[Name], arity: usize) -> Read<Tuple> {
        if names.len() != arity {
            let (entry_name, row, length) = (quoted(entry), listed(names), names.len());
            let message =
                format!("in {entry_name}, {row} has length {length}, but the first tuple has length {arity}");
            return Err(self.error(section, &[entry], message));
        }
        names.iter().map(|name| self.individual(section, entry, name)).collect()
    }

    fn constant(&mut self, name: &Name, value: &Name) -> Read {
        let individual = self.individual("constants", name, value)?;
        let earlier = self.structure.constants.insert(symbol(name), individual);
        self.once("constants", name, earlier)
    }

    fn function(&mut self, name: &Name, rows: &Entries<Items<Name>, Name>) -> Read {
        let arity = rows.0.first().map_or(1, |(arguments, _)| arguments.0.len());
        let fault = |fault: String| {
            self.error("functions", &[name], format!("the table of {} {fault}", quoted(name)))
        };
        if arity == 0 {
            return Err(
                fault("has no arguments".into()).hint("a symbol with no arguments belongs in constants")
            );
        }
        let mut table = FxHashMap::default();
        for (Items(arguments), value) in &rows.0 {
            let tuple = self.tuple("functions", name, arguments, arity)?;
            if table.insert(tuple, self.individual("functions", name, value)?).is_some() {
                return Err(fault(format!("has two entries for {}", listed(arguments))));
            }
        }
        let individuals = (0..self.places.len()).map(Individual);
        if let Some(gap) = tuples(individuals, arity).find(|tuple| !table.contains_key(tuple)) {
            let gap: Vec<Name> =
                gap.into_iter().map(|place| Name(self.structure.name(place).to_owned())).collect();
            return Err(fault(format!("has no entry for {}", listed(&gap)))
                .hint("a function has a value for every tuple of individuals"));
        }
        let earlier = self.structure.functions.insert((symbol(name), arity), table);
        self.once("functions", name, earlier)
    }

    fn predicate(&mut self, name: &Name, rows: &[Items<Name>]) -> Read {
        let arity = rows.first().map(|row| row.0.len());
        let tuples = rows.iter().map(|row| self.tuple("predicates", name, &row.0, arity.unwrap_or(0)));
        let tuples = tuples.collect::<Read<_>>()?;
        let earlier = self.structure.predicates.insert((symbol(name), arity), tuples);
        self.once("predicates", name, earlier)
    }
}
