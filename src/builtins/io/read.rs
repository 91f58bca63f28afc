//! The built-ins that read terms and characters, from the input or from a text.

use super::write::Sink;
use crate::builtins::{Call, Exception};
use crate::logic::heap::{Cell, Shape};
use crate::logic::{DoubleQuotes, Symbol, symbol};
use crate::syntax::{self, ErrorKind, NamedTerm, Reading, SyntaxError, WriteOptions};

#[rustfmt::skip]
const USUAL_OPTIONS: &[(&str, &str)] = &[
    ("back_quotes", "codes"), ("character_escapes", "true"), ("cycles", "false"), ("dotlists", "false"),
    ("module", "user"), ("var_prefix", "false"),
];

/// A term that has been read, and each of its variables with its name.
struct Read {
    term: Cell,
    variables: Vec<(Symbol, Cell)>,
}

impl Call<'_> {
    fn end_of_file(&mut self) -> Cell {
        self.name("end_of_file")
    }

    fn import_read(&mut self, read: Option<NamedTerm>) -> Read {
        let Some(NamedTerm { term, names }) = read else {
            return Read { term: self.end_of_file(), variables: Vec::new() };
        };
        let mut values = vec![Cell::NONE; names.len()];
        let term = self.heap.import(self.terms, term, &mut values);
        Read { term, variables: names.into_iter().zip(values).collect() }
    }

    /// `end` is the place after the period. The commonest mistakes have SWI-Prolog's names, and the rest our words.
    fn syntax_error(&mut self, error: &SyntaxError, end: usize) -> Exception {
        let cause = match error.kind {
            ErrorKind::Missing if error.span.end == end => "end_of_clause",
            ErrorKind::Missing => "operator_expected",
            _ => &error.message,
        };
        self.error("syntax_error", &[cause], &[])
    }

    fn read_input(&mut self) -> Result<Read, Exception> {
        let length = self.runtime.input.unread().len();
        let (read, end) = match syntax::read_term(self.terms, self.runtime.input.unread()) {
            Reading::Term(read, end) => (Ok(Some(read)), end),
            Reading::Wrong(error, end) => (Err(self.syntax_error(&error, end)), end),
            Reading::Empty => (self.runtime.input.require_end().map(|()| Ok(None))?, length),
            Reading::Incomplete => {
                self.heap.fuel -= length as i64;
                self.runtime.input.require_end()?;
                (Err(self.error("syntax_error", &["end_of_file"], &[])), length)
            }
        };
        self.heap.fuel -= end as i64 * 4;
        self.runtime.input.take(end);
        Ok(self.import_read(read?))
    }

    /// The first term of a text, which needs no period.
    fn read_text(&mut self, cell: Cell) -> Result<Read, Exception> {
        let text = self.text(cell).map_err(|_| self.type_error("text", cell))?;
        self.heap.fuel -= text.len() as i64 * 4;
        // While a text is read, each of its brackets takes this much.
        self.reserve(text.len() as u64 * 64)?;
        if syntax::lexer::tokens(&text).next().is_none() {
            return Ok(self.import_read(None));
        }
        match syntax::read_term(self.terms, &(text + "\n.")) {
            Reading::Term(read, _) => Ok(self.import_read(Some(read))),
            Reading::Wrong(error, end) => Err(self.syntax_error(&error, end)),
            Reading::Empty | Reading::Incomplete => Err(self.error("syntax_error", &["end_of_file"], &[])),
        }
    }

    /// `['X' = X, …]`.
    fn bindings(&mut self, variables: impl Iterator<Item = (Symbol, Cell)>) -> Cell {
        let binding = |(name, variable)| self.heap.compound(symbol::EQUAL, &[Cell::name(name), variable]);
        let bindings: Vec<Cell> = variables.map(binding).collect();
        self.heap.list(&bindings, Cell::NIL)
    }

    fn variable_names(&mut self, read: &Read) -> Cell {
        self.bindings(read.variables.iter().copied().filter(|variable| variable.0 != symbol::ANONYMOUS))
    }

    /// Does what the options of `read_term/2` say, with the term that `read` gives.
    fn read_with_options(
        &mut self,
        result: Cell,
        options: Cell,
        read: impl FnOnce(&mut Self) -> Result<Read, Exception>,
    ) -> Result<bool, Exception> {
        let (mut wanted, mut quotes, mut is_quiet) = (Vec::new(), self.terms.operators.double_quotes, false);
        for (name, value) in self.options(options)? {
            match (name.as_str(), value.as_name().map(|value| self.terms.text(value))) {
                ("variable_names" | "variables" | "singletons", _) => wanted.push((name, value)),
                ("double_quotes", Some(kind)) if let Some(kind) = DoubleQuotes::named(kind) => quotes = kind,
                ("syntax_errors", Some(kind @ ("error" | "fail" | "quiet"))) => is_quiet = kind != "error",
                _ if self.is_among(USUAL_OPTIONS, &name, value) => {}
                _ => return Err(self.refuse_option("read_option", &name, value)),
            }
        }
        let usual = std::mem::replace(&mut self.terms.operators.double_quotes, quotes);
        let read = read(self);
        self.terms.operators.double_quotes = usual;
        match read {
            Err(exception) if is_quiet && self.is_syntax_error(&exception) => Ok(false),
            read => self.give_read(&read?, result, &wanted),
        }
    }

    fn is_syntax_error(&self, exception: &Exception) -> bool {
        let &Exception::Error(formal) = exception else { return false };
        self.heap.functor(formal).is_some_and(|kind| self.terms.text(kind.name) == "syntax_error")
    }

    /// Gives the term, and the lists of its variables that `options` ask for.
    fn give_read(
        &mut self,
        read: &Read,
        result: Cell,
        options: &[(String, Cell)],
    ) -> Result<bool, Exception> {
        let mut equations = vec![(result, read.term)];
        for (name, wanted) in options {
            let value = match name.as_str() {
                "variable_names" => self.variable_names(read),
                "variables" => {
                    let variables = self.heap.variables(read.term);
                    self.heap.list(&variables, Cell::NIL)
                }
                _ => {
                    // Both are in the order of first occurrence.
                    let counts = self.occurrences(read.term)?;
                    self.bindings(
                        read.variables
                            .iter()
                            .zip(counts)
                            .filter(|(_, count)| count.1 == 1)
                            .map(|(&named, _)| named),
                    )
                }
            };
            equations.push((*wanted, value));
        }
        Ok(equations.into_iter().all(|(wanted, value)| self.heap.unify(wanted, value)))
    }

    /// The next character for which `is_wanted`, and the bytes up to its end.
    fn next_character(&mut self, is_wanted: fn(char) -> bool) -> Result<(Option<char>, usize), Exception> {
        let unread = self.runtime.input.unread();
        match unread.char_indices().find(|found| is_wanted(found.1)) {
            Some((at, c)) => Ok((Some(c), at + c.len_utf8())),
            None => self.runtime.input.require_end().map(|()| (None, unread.len())),
        }
    }

    fn take_character(&mut self, is_wanted: fn(char) -> bool) -> Result<Option<char>, Exception> {
        let (c, length) = self.next_character(is_wanted)?;
        self.runtime.input.take(length);
        Ok(c)
    }

    fn give_char(&mut self, result: Cell, c: Option<char>) -> Result<bool, Exception> {
        let name = self.name(&c.map_or("end_of_file".to_owned(), String::from));
        Ok(self.heap.unify(result, name))
    }

    fn give_code(&mut self, result: Cell, c: Option<char>) -> Result<bool, Exception> {
        let code = self.heap.integer(c.map_or(-1, |c| c as i64));
        Ok(self.heap.unify(result, code))
    }

    fn give_line(&mut self, result: Cell, sink: Sink) -> Result<bool, Exception> {
        let (line_end, length) = self.next_character(|c| c == '\n')?;
        let line = self.runtime.input.unread()[..length].trim_end_matches(['\n', '\r']).to_owned();
        self.runtime.input.take(length);
        if line_end.is_some() { self.fill(sink, &line) } else { self.give_char(result, None) }
    }

    /// Reads the text if there is one, and else writes the term.
    fn convert(&mut self, sink: Sink) -> Result<bool, Exception> {
        if let Shape::Variable = self.heap.shape(self.argument(1)) {
            let text = self.term_text(self.argument(0), WriteOptions::QUOTED)?;
            return self.fill(sink, &text);
        }
        let read = self.read_text(self.argument(1))?;
        self.give(0, read.term)
    }
}

pub fn read(call: &mut Call) -> Result<bool, Exception> {
    let [result] = call.input()?;
    let read = call.read_input()?;
    call.give_read(&read, result, &[])
}

pub fn read_term(call: &mut Call) -> Result<bool, Exception> {
    let [result, options] = call.input()?;
    call.read_with_options(result, options, Call::read_input)
}

pub fn read_term_from_atom(call: &mut Call) -> Result<bool, Exception> {
    call.read_with_options(call.argument(1), call.argument(2), |call| call.read_text(call.argument(0)))
}

pub fn term_to_atom(call: &mut Call) -> Result<bool, Exception> {
    call.convert(Sink::Atom(call.argument(1)))
}

pub fn term_string(call: &mut Call) -> Result<bool, Exception> {
    call.convert(Sink::String(call.argument(1)))
}

pub fn atom_to_term(call: &mut Call) -> Result<bool, Exception> {
    let read = call.read_text(call.argument(0))?;
    let bindings = call.variable_names(&read);
    Ok(call.give(1, read.term)? && call.give(2, bindings)?)
}

pub fn get_char(call: &mut Call) -> Result<bool, Exception> {
    let ([result], c) = (call.input()?, call.take_character(|_| true)?);
    call.give_char(result, c)
}

pub fn peek_char(call: &mut Call) -> Result<bool, Exception> {
    let ([result], (c, _)) = (call.input()?, call.next_character(|_| true)?);
    call.give_char(result, c)
}

pub fn get_code(call: &mut Call) -> Result<bool, Exception> {
    let ([result], c) = (call.input()?, call.take_character(|_| true)?);
    call.give_code(result, c)
}

pub fn peek_code(call: &mut Call) -> Result<bool, Exception> {
    let ([result], (c, _)) = (call.input()?, call.next_character(|_| true)?);
    call.give_code(result, c)
}

pub fn get(call: &mut Call) -> Result<bool, Exception> {
    let ([result], c) = (call.input()?, call.take_character(|c| !c.is_whitespace())?);
    call.give_code(result, c)
}

pub fn read_line_to_string(call: &mut Call) -> Result<bool, Exception> {
    let [result] = call.input()?;
    call.give_line(result, Sink::String(result))
}

pub fn read_line_to_codes(call: &mut Call) -> Result<bool, Exception> {
    let [result] = call.input()?;
    call.give_line(result, Sink::Codes(result, Cell::NIL))
}
