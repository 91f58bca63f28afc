//! The built-ins that read terms and characters, from the input or from a text.

use rustc_hash::FxHashSet;

use super::streams::{Direction, StreamId};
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
    fn import_read(&mut self, read: Option<NamedTerm>) -> Read {
        let Some(NamedTerm { term, names }) = read else {
            return Read { term: self.name("end_of_file"), variables: Vec::new() };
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

    fn read_input(&mut self, stream: StreamId) -> Result<Read, Exception> {
        let input = self.runtime.reader(stream);
        let length = input.unread().len();
        let (read, end) = match syntax::read_term(self.terms, input.unread()) {
            Reading::Term(read, end) => (Ok(Some(read)), end),
            Reading::Wrong(error, end) => {
                let exception = self.syntax_error(&error, end);
                (Err(self.placed(exception, stream, error.span.start)), end)
            }
            Reading::Empty => {
                input.require_end()?;
                input.is_past_end = true;
                (Ok(None), length)
            }
            Reading::Incomplete => {
                self.heap.fuel -= length as i64;
                input.require_end()?;
                let last = input.unread().trim_end().len();
                let exception = self.error("syntax_error", &["end_of_file"], &[]);
                (Err(self.placed(exception, stream, last)), length)
            }
        };
        self.heap.fuel -= end as i64 * 4;
        self.runtime.reader(stream).take(end);
        Ok(self.import_read(read?))
    }

    /// An error in a file gets its line. It lies `offset` bytes into what is unread.
    fn placed(&mut self, error: Exception, stream: StreamId, offset: usize) -> Exception {
        let input = self.runtime.reader(stream);
        let line = input.position.lines
            + 1
            + input.unread().bytes().take(offset).filter(|&byte| byte == b'\n').count();
        match self.runtime.streams.file_name(stream) {
            Some(name) => self.because(error, &format!("at line {line} of {name}")),
            None => error,
        }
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
        let formal = match *exception {
            Exception::Error(formal) => formal,
            Exception::Ball(ball) if let Some((formal, _)) = self.heap.as_pair(ball, symbol::ERROR) => formal,
            _ => return false,
        };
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
    fn next_character(
        &mut self,
        stream: StreamId,
        is_wanted: &dyn Fn(char) -> bool,
    ) -> Result<(Option<char>, usize), Exception> {
        let input = self.runtime.reader(stream);
        let found = input.unread().char_indices().find(|found| is_wanted(found.1));
        let length = found.map_or(input.unread().len(), |(at, c)| at + c.len_utf8());
        self.heap.fuel -= length as i64 / 8;
        match found {
            Some((_, c)) => Ok((Some(c), length)),
            None => input.require_end().map(|()| (None, length)),
        }
    }

    fn peek_character(&mut self, stream: StreamId) -> Result<Option<char>, Exception> {
        Ok(self.next_character(stream, &|_| true)?.0)
    }

    fn take_character(
        &mut self,
        stream: StreamId,
        is_wanted: fn(char) -> bool,
    ) -> Result<Option<char>, Exception> {
        let (c, length) = self.next_character(stream, &is_wanted)?;
        let input = self.runtime.reader(stream);
        input.take(length);
        input.is_past_end = c.is_none();
        Ok(c)
    }

    /// The text before the next character that `is_last`, and that character. Both are taken.
    fn take_until(
        &mut self,
        stream: StreamId,
        is_last: &dyn Fn(char) -> bool,
    ) -> Result<(String, Option<char>), Exception> {
        let (last, length) = self.next_character(stream, is_last)?;
        let input = self.runtime.reader(stream);
        let text = input.unread()[..length - last.map_or(0, char::len_utf8)].to_owned();
        input.take(length);
        input.is_past_end = length == 0;
        Ok((text, last))
    }

    fn give_char(&mut self, result: Cell, c: Option<char>) -> Result<bool, Exception> {
        let name = self.name(&c.map_or("end_of_file".to_owned(), String::from));
        Ok(self.heap.unify(result, name))
    }

    fn give_code(&mut self, result: Cell, c: Option<char>) -> Result<bool, Exception> {
        let code = self.heap.integer(c.map_or(-1, |c| c as i64));
        Ok(self.heap.unify(result, code))
    }

    fn give_line(&mut self, stream: StreamId, result: Cell, sink: Sink) -> Result<bool, Exception> {
        match self.take_until(stream, &|c| c == '\n')? {
            (line, None) if line.is_empty() => self.give_char(result, None),
            (line, _) => self.fill(sink, line.trim_end_matches('\r')),
        }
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
    let (stream, [result]) = call.input()?;
    let read = call.read_input(stream)?;
    call.give_read(&read, result, &[])
}

pub fn read_term(call: &mut Call) -> Result<bool, Exception> {
    let (stream, [result, options]) = call.input()?;
    call.read_with_options(result, options, |call| call.read_input(stream))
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
    let (stream, [result]) = call.input()?;
    let c = call.take_character(stream, |_| true)?;
    call.give_char(result, c)
}

pub fn peek_char(call: &mut Call) -> Result<bool, Exception> {
    let (stream, [result]) = call.input()?;
    let c = call.peek_character(stream)?;
    call.give_char(result, c)
}

pub fn get_code(call: &mut Call) -> Result<bool, Exception> {
    let (stream, [result]) = call.input()?;
    let c = call.take_character(stream, |_| true)?;
    call.give_code(result, c)
}

pub fn peek_code(call: &mut Call) -> Result<bool, Exception> {
    let (stream, [result]) = call.input()?;
    let c = call.peek_character(stream)?;
    call.give_code(result, c)
}

pub fn get_byte(call: &mut Call) -> Result<bool, Exception> {
    let (stream, [_]) = call.input()?;
    call.require_binary(stream).and_then(|()| get_code(call))
}

pub fn peek_byte(call: &mut Call) -> Result<bool, Exception> {
    let (stream, [_]) = call.input()?;
    call.require_binary(stream).and_then(|()| peek_code(call))
}

pub fn get(call: &mut Call) -> Result<bool, Exception> {
    let (stream, [result]) = call.input()?;
    let c = call.take_character(stream, |c| !c.is_whitespace())?;
    call.give_code(result, c)
}

pub fn at_end_of_stream(call: &mut Call) -> Result<bool, Exception> {
    let stream = call.optional_stream(Direction::Input, 0)?;
    Ok(call.peek_character(stream)?.is_none())
}

pub fn read_line_to_string(call: &mut Call) -> Result<bool, Exception> {
    let (stream, [result]) = call.input()?;
    call.give_line(stream, result, Sink::String(result))
}

pub fn read_line_to_codes(call: &mut Call) -> Result<bool, Exception> {
    let (stream, [result]) = call.input()?;
    call.give_line(stream, result, Sink::Codes(result, Cell::NIL))
}

pub fn read_line_with_tail(call: &mut Call) -> Result<bool, Exception> {
    let (stream, [result, tail]) = call.input()?;
    let (mut line, end) = call.take_until(stream, &|c| c == '\n')?;
    line.extend(end);
    Ok((end.is_some() || call.heap.unify(tail, Cell::NIL)) && call.fill(Sink::Codes(result, tail), &line)?)
}

pub fn read_string(call: &mut Call) -> Result<bool, Exception> {
    let (stream, [length, result]) = call.input()?;
    let most = if length.is_variable() { usize::MAX } else { call.count(length)? };
    let input = call.runtime.reader(stream);
    let text: String = input.unread().chars().take(most).collect();
    let count = text.chars().count();
    if count < most {
        input.require_end()?;
    }
    input.take(text.len());
    Ok((!length.is_variable() || call.heap.unify(length, Cell::count(count)))
        && call.fill(Sink::String(result), &text)?)
}

pub fn read_field(call: &mut Call) -> Result<bool, Exception> {
    let (stream, [separators, padding, end, result]) = call.input()?;
    let [separators, padding] =
        [call.text(separators)?, call.text(padding)?].map(|text| text.chars().collect::<FxHashSet<char>>());
    // Padding at the start is passed over, even where it is a separator too.
    let is_inside = std::cell::Cell::new(false);
    let (text, last) = call.take_until(stream, &|c| {
        is_inside.set(is_inside.get() || !padding.contains(&c));
        is_inside.get() && separators.contains(&c)
    })?;
    Ok(call.give_code(end, last)?
        && call.fill(Sink::String(result), text.trim_matches(|c| padding.contains(&c)))?)
}
