//! Modules in words, and as the directives that declare them.

use super::Wording;
use crate::kb::{Interface, Module, Property, Qualified};
use crate::logic::{Functor, NotationChange, Term, symbol};
use crate::syntax::{Printer, name_to_source};

impl Wording<'_> {
    /// `m:name/1`.
    pub fn qualified(&self, Qualified { module, functor }: Qualified) -> String {
        format!("{}:{}", name_to_source(module.text(self.terms)), self.printer().predicate(functor))
    }

    pub fn borrowing_in_words(&self, predicate: Qualified) -> String {
        let (name, module) = (self.printer().predicate(predicate.functor), predicate.module.text(self.terms));
        format!(
            "{name} is not imported, so the only one was called, that of the module {module}; SWI-Prolog needs {module}: before it"
        )
    }

    /// The directive, which SWI-Prolog reads too, but for a module that only exists, an operator and a new name.
    pub fn spell_interface(&self, printer: Printer, module: Module, interface: Interface) -> String {
        let operand = |name| printer.operand(Term::name(name));
        let indicator = |functor: Functor| format!("{}/{}", operand(functor.name), functor.arity);
        let named = |module: Module| match name_to_source(module.text(self.terms)) {
            name if self.terms.operators.is_declared(&name) => format!("({name})"),
            name => name.into_owned(),
        };
        let goal = match interface {
            Interface::Exists => return format!(":- module({}).", named(module)),
            Interface::Export(functor) => format!("export({})", indicator(functor)),
            Interface::ExportOperator(NotationChange::Operator { priority, specifier, name }) => {
                format!("export(op({priority}, {}, {}))", specifier.name(), operand(name))
            }
            Interface::ExportOperator(_) => "export([])".to_owned(),
            Interface::Import { name, source } => {
                let predicate = format!("{}:({})", named(source.module), indicator(source.functor));
                let is_plain = self.terms.text(source.functor.name).starts_with(char::is_alphabetic);
                match name == source.functor.name {
                    true if is_plain => {
                        format!("import({}:{})", named(source.module), indicator(source.functor))
                    }
                    true => format!("import({predicate})"),
                    false => format!("import(({predicate}) as {})", operand(name)),
                }
            }
            Interface::Library(library) => format!("use_module(library({}))", self.terms.text(library)),
            Interface::Meta(head) => format!("meta_predicate({})", printer.operand(head)),
            Interface::Property(functor, Property::Dynamic) => format!("dynamic({})", indicator(functor)),
            Interface::Property(functor, Property::Tabled) => format!("table({})", indicator(functor)),
            Interface::Property(functor, Property::Moded(modes)) => {
                format!(
                    "table({})",
                    printer.named(&vec![symbol::ANONYMOUS; functor.arity as usize]).operand(modes)
                )
            }
        };
        format!(":- {}:{goal}.", named(module))
    }
}
