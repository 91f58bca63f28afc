//! The knowledge base as the statements that make it.

use rustc_hash::FxHashSet;

use super::Wording;
use crate::kb::{ClauseNumber, Declaration, Property, Reply};
use crate::logic::{Clause, Functor, Term, symbol};
use crate::outcome::Code;
use crate::syntax::Printer;

const CONSTANTS: &str = ":constants ";

impl Wording<'_> {
    /// A declaration as the statement that makes it; none for a reply about a term too large to write out.
    pub fn spell(&self, declaration: &Declaration) -> Option<Code> {
        let printer = Printer::new(self.terms).whole();
        let atom = |atom: &Clause| printer.named(atom.names()).goal(atom.head);
        Some(Code(match *declaration {
            Declaration::Askable(ref askable) => format!("askable {}.", atom(askable)),
            Declaration::Assumable(ref assumable) => format!("assumable {}.", atom(assumable)),
            Declaration::Predicate(Functor { name, arity }, property) => {
                let directive = if property == Property::Dynamic { "dynamic" } else { "table" };
                format!(":- {directive} {}/{arity}.", printer.goal(Term::name(name)))
            }
            Declaration::Constant(constant) => format!("{CONSTANTS}{}", printer.goal(constant)),
            Declaration::Reply { question, reply } => {
                let mut text = ":reply ".to_owned();
                printer.named(&[symbol::ANONYMOUS]).write_value(&mut text, question).then_some(())?;
                match reply {
                    Reply::Yes => text + ", yes",
                    Reply::No => text + ", no",
                    Reply::Unknown => text + ", unknown",
                    Reply::Value(value) => format!("{text}, {}", printer.goal(value)),
                }
            }
        }))
    }

    /// Declarations as statements, each once, with all the constants in one.
    pub fn spell_all<'a>(&self, declarations: impl Iterator<Item = &'a Declaration>) -> Vec<Code> {
        let mut seen = FxHashSet::default();
        let distinct =
            declarations.filter_map(|made| self.spell(made)).filter(|code| seen.insert(code.clone()));
        let (constants, mut statements): (Vec<Code>, _) =
            distinct.partition(|code| code.0.starts_with(CONSTANTS));
        let constants: Vec<&str> = constants.iter().map(|code| &code.0[CONSTANTS.len()..]).collect();
        statements
            .extend((!constants.is_empty()).then(|| Code(CONSTANTS.to_owned() + &constants.join(", "))));
        statements
    }

    /// The whole knowledge base, a statement to a line. Where `numbered`, the clauses will keep their numbers.
    pub fn source(&self, numbered: bool) -> String {
        let declarations = self.spell_all(self.kb.declarations().map(|(_, declaration)| declaration));
        let mut text: String = declarations.into_iter().map(|declaration| declaration.0 + "\n").collect();
        let mut expected = 1;
        let mut number = |text: &mut String, ClauseNumber(next)| {
            if numbered && next != expected {
                text.push_str(&format!(":number {next}\n"));
            }
            expected = next.saturating_add(1);
        };
        for id in self.kb.clauses() {
            number(&mut text, self.kb.number(id));
            text.extend([&Printer::new(self.terms).whole().statement(self.kb.clause(id)), "\n"]);
        }
        number(&mut text, self.kb.next_number());
        text
    }
}
