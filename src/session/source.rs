//! The knowledge base as the statements that make it.

use super::Session;
use super::outcome::Code;
use crate::kb::{Declaration, Reply};
use crate::logic::{Clause, symbol};
use crate::syntax::Printer;

impl Session {
    /// A declaration as the statement that makes it.
    pub(super) fn spell(&self, declaration: &Declaration) -> Code {
        let printer = Printer::new(&self.terms).whole();
        let atom = |atom: &Clause| printer.named(atom.names()).goal(atom.head);
        Code(match *declaration {
            Declaration::Askable(ref askable) => format!("askable {}.", atom(askable)),
            Declaration::Assumable(ref assumable) => format!("assumable {}.", atom(assumable)),
            Declaration::Constant(constant) => format!(":constants {}", printer.goal(constant)),
            Declaration::Reply { question, reply } => {
                let printer = printer.named(&[symbol::ANONYMOUS]);
                let reply = match reply {
                    Reply::Yes => "yes".to_owned(),
                    Reply::No => "no".to_owned(),
                    Reply::Unknown => "unknown".to_owned(),
                    Reply::Value(value) => printer.goal(value),
                };
                format!(":reply {}, {reply}", printer.goal(question))
            }
        })
    }

    /// Declarations as statements, with all the constants in one.
    pub(super) fn spell_all<'a>(&self, declarations: impl Iterator<Item = &'a Declaration>) -> Vec<Code> {
        let (mut statements, mut constants) = (Vec::new(), Vec::new());
        for declaration in declarations {
            match *declaration {
                Declaration::Constant(constant) => {
                    constants.push(Printer::new(&self.terms).whole().goal(constant))
                }
                _ => statements.push(self.spell(declaration)),
            }
        }
        statements
            .extend((!constants.is_empty()).then(|| Code(format!(":constants {}", constants.join(", ")))));
        statements
    }
}
