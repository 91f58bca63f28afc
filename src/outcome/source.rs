//! The knowledge base as the statements that make it.

use rustc_hash::FxHashSet;

use super::Wording;
use crate::kb::{ClauseNumber, Declaration, LeftOut, Property, Reply};
use crate::logic::{Clause, Functor, NotationChange, Term, conjuncts, symbol};
use crate::outcome::Code;
use crate::syntax::{Printer, name_to_source, write_for_file};

const CONSTANTS: &str = ":constants ";

impl Wording<'_> {
    /// A declaration as the statement that makes it; none for a reply about a term too large to write out, nor for the
    /// record of a clause that was left out, which only a session keeps.
    pub fn spell(&self, declaration: &Declaration) -> Option<Code> {
        self.spell_with(self.printer(), declaration)
            .filter(|_| !matches!(declaration, Declaration::LeftOut(_)))
    }

    pub fn spell_with(&self, printer: Printer, declaration: &Declaration) -> Option<Code> {
        let (printer, name) = (printer.whole(), |name| name_to_source(self.terms.text(name)));
        let atom = |atom: &Clause| printer.named(atom.names()).goal(atom.head);
        // A program may have taken these operators away.
        let is_usual = !["dynamic", "table", "/"].iter().any(|name| self.terms.operators.is_declared(name));
        Some(Code(match *declaration {
            Declaration::Askable(ref askable) => format!("askable {}.", atom(askable)),
            Declaration::Assumable(ref assumable) => format!("assumable {}.", atom(assumable)),
            Declaration::Observation(ref goal) => {
                format!("observe {}.", printer.named(goal.names()).body(&conjuncts(self.terms, goal.head)))
            }
            Declaration::Predicate(Functor { arity, .. }, Property::Moded(modes)) => {
                let modes = printer.named(&vec![symbol::ANONYMOUS; arity as usize]).goal(modes);
                if is_usual { format!(":- table {modes}.") } else { format!(":- table({modes}).") }
            }
            Declaration::Predicate(Functor { name, arity }, property) => {
                let directive = if property == Property::Dynamic { "dynamic" } else { "table" };
                match printer.goal(Term::name(name)) {
                    name if is_usual => format!(":- {directive} {name}/{arity}."),
                    name => format!(":- {directive}('/'({name}, {arity}))."),
                }
            }
            Declaration::Notation(NotationChange::Operator { priority, specifier, name: operator }) => {
                format!(":- op({priority}, {}, {}).", specifier.name(), name(operator))
            }
            Declaration::Notation(NotationChange::DoubleQuotes(value)) => {
                format!(":- set_prolog_flag(double_quotes, {}).", value.name())
            }
            Declaration::Notation(NotationChange::OwnNegation(negation)) => {
                format!(":- redefine_system_predicate({}(_)).", name(negation))
            }
            Declaration::Notation(NotationChange::Constraints) => ":- use_module(library(clpfd)).".to_owned(),
            Declaration::Import(library) => format!(":- use_module(library({})).", self.terms.text(library)),
            Declaration::Module(module, interface) => self.spell_interface(printer, module, interface),
            Declaration::LeftOut(LeftOut { name: predicate, file, line }) => {
                format!(
                    ":- '$left_out'({}, {}, {line}).",
                    printer.goal(Term::name(predicate)),
                    printer.goal(Term::name(file))
                )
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
        let distinct = declarations.filter_map(|made| {
            // A change of notation may be needed again, to reverse a later one.
            self.spell(made)
                .filter(|code| matches!(made, Declaration::Notation(_)) || seen.insert(code.clone()))
        });
        let (constants, mut statements): (Vec<Code>, _) =
            distinct.partition(|code| code.0.starts_with(CONSTANTS));
        let constants: Vec<&str> = constants.iter().map(|code| &code.0[CONSTANTS.len()..]).collect();
        statements
            .extend((!constants.is_empty()).then(|| Code(CONSTANTS.to_owned() + &constants.join(", "))));
        statements
    }

    /// The whole knowledge base, a statement to a line. Where `numbered`, the clauses will keep their numbers.
    pub fn source(&self, numbered: bool) -> String {
        // All else is written with the operators in force, and with strings in double quotes.
        let section = |wanted| {
            let all = self.kb.declarations().map(|(_, declaration)| declaration);
            let made = all.filter(|declaration| {
                wanted
                    == match declaration {
                        Declaration::Notation(NotationChange::DoubleQuotes(_)) => 3,
                        // It is weighed against the clauses above it.
                        Declaration::Observation(_) => 2,
                        Declaration::Notation(_) => 0,
                        _ => 1,
                    }
            });
            self.spell_all(made).into_iter().map(|declaration| declaration.0 + "\n")
        };
        let mut text: String = section(0).chain(section(1)).collect();
        let mut expected = 1;
        let mut number = |text: &mut String, ClauseNumber(next)| {
            if numbered && next != expected {
                text.push_str(&format!(":number {next}\n"));
            }
            expected = next.saturating_add(1);
        };
        for id in self.kb.clauses() {
            number(&mut text, self.kb.number(id));
            text.extend([&write_for_file(self.terms, self.kb.written(id)), "\n"]);
        }
        number(&mut text, self.kb.next_number());
        text.extend(section(2).chain(section(3)));
        text
    }
}
