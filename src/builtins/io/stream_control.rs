//! The built-ins that choose, describe and close streams.

use super::files::on_streams;
use super::streams::{Channel, Direction, Input, Position, Stream, StreamId};
use crate::builtins::call::Outcome;
use crate::builtins::table::{Row, primitive, procedure};
use crate::builtins::{Call, Exception};
use crate::logic::heap::Cell;

#[rustfmt::skip]
pub(in crate::builtins) static ROWS: &[Row] = &[
    on_streams("open_string", 2, open_string, "open_string(\"a. b.\", S), read(S, T), close(S)", "Opens a stream that reads a text."),
    on_streams("close", 1, close, "open('notes.txt', write, S), close(S)", "Closes a stream. What was written to it is then in its file."),
    on_streams("close", 2, close, "open('notes.txt', write, S), close(S, [force(true)])", "The same. With force(true), a file that cannot be written is no error."),
    on_streams("seen", 0, |call| call.close_current(Direction::Input), "seen", "Closes the current input, and goes back to the one before see/1."),
    on_streams("told", 0, |call| call.close_current(Direction::Output), "told", "Closes the current output, and goes back to the one before tell/1."),
    on_streams("seeing", 1, |call| call.give_edinburgh_name(Direction::Input), "seeing(Stream)", "The current input, or user."),
    on_streams("telling", 1, |call| call.give_edinburgh_name(Direction::Output), "telling(Stream)", "The current output, or user."),
    on_streams("set_input", 1, |call| call.select(Direction::Input), "set_input(user_input)", "Makes a stream the one that read/1 reads from."),
    on_streams("set_output", 1, |call| call.select(Direction::Output), "set_output(user_output)", "Makes a stream the one that write/1 writes to."),
    procedure("current_input", 1, |call| call.give_current(Direction::Input), "current_input(S)", "The stream that read/1 reads from."),
    procedure("current_output", 1, |call| call.give_current(Direction::Output), "current_output(S)", "The stream that write/1 writes to."),
    procedure("flush_output", 0, flush_output, "flush_output", "Puts what has been written into its file. The user's output is shown as it comes."),
    procedure("flush_output", 1, flush_output, "flush_output(user_output)", "The same, for a stream."),
    procedure("ttyflush", 0, |_| Ok(true), "ttyflush", "Succeeds: the user's output is shown as it comes."),
    on_streams("is_stream", 1, is_stream, "is_stream(user_input)", "It is an open stream, or an alias of one."),
    on_streams("set_stream", 2, set_stream, "open_string(\"a\", S), set_stream(S, alias(text)), close(text)", "Gives a stream an alias(Name) or an eof_action(Action). Of buffer, encoding and the like it takes what changes nothing."),
    on_streams("line_count", 2, |call| call.give_count(|at| at.lines + 1), "open_string(\"a\", S), line_count(S, Line)", "The line that a stream has reached, from 1."),
    on_streams("line_position", 2, |call| call.give_count(|at| at.column), "line_position(user_output, Column)", "The column that a stream has reached, from 0."),
    on_streams("character_count", 2, |call| call.give_count(|at| at.characters), "character_count(user_output, N)", "How many characters have passed through a stream."),
    primitive("open_streams", 1, open_streams),
    primitive("stream_properties", 2, stream_properties),
    primitive("save_files", 0, |call| call.save_files()),
    primitive("begin_capture", 2, begin_capture),
    primitive("end_capture", 2, end_capture),
    primitive("drop_capture", 1, |call| call.take_capture().map(|_| true)),
];

/// Options of `open/4` and `set_stream/2` that ask for what is done anyway, or for nothing that a program can see.
#[rustfmt::skip]
pub(super) const USUAL_OPTIONS: &[(&str, &str)] = &[
    ("buffer", "full"), ("buffer", "line"), ("buffer", "false"), ("close_on_abort", "true"), ("lock", "none"),
    ("newline", "posix"), ("newline", "detect"), ("reposition", "false"), ("tty", "false"),
];

impl Call<'_> {
    fn select(&mut self, direction: Direction) -> Outcome {
        let id = self.stream_for(direction, self.argument(0))?;
        self.runtime.streams.select(direction, id);
        Ok(true)
    }

    fn give_current(&mut self, direction: Direction) -> Outcome {
        let (given, current) = (self.argument(0), self.runtime.streams.current(direction));
        if !given.is_variable() {
            return Ok(self.stream(given)? == current);
        }
        let stream = self.stream_term(current);
        self.give(0, stream)
    }

    fn give_edinburgh_name(&mut self, direction: Direction) -> Outcome {
        let current = self.runtime.streams.current(direction);
        let name =
            if current == direction.standard() { self.name("user") } else { self.stream_term(current) };
        self.give(0, name)
    }

    fn give_count(&mut self, count: fn(Position) -> usize) -> Outcome {
        let id = self.stream(self.argument(0))?;
        self.give(1, Cell::count(count(self.position(id))))
    }

    fn save_files(&mut self) -> Outcome {
        let Err(reason) = self.runtime.streams.files.require_saved()? else { return Ok(true) };
        let error = self.error("io_error", &["write", "file"], &[]);
        Err(self.because(error, &reason))
    }

    fn flush(&mut self, id: StreamId) -> Outcome {
        let streams = &mut self.runtime.streams;
        let Some(Stream { channel: Channel::Writer(path, _), .. }) = streams.open.get(&id) else {
            return Ok(true);
        };
        streams.files.append(path, &[]);
        self.save_files()
    }

    /// The user's streams stay open, and so does that of a `with_output_to/2`.
    fn close(&mut self, id: StreamId) -> Outcome {
        let flushed = self.flush(id);
        let streams = &mut self.runtime.streams;
        let is_capture = matches!(streams.open.get(&id), Some(Stream { channel: Channel::Capture(..), .. }));
        if !is_capture && !matches!(flushed, Err(Exception::NeedsSaving)) {
            streams.remove(id);
        }
        flushed
    }

    fn close_current(&mut self, direction: Direction) -> Outcome {
        let id = self.runtime.streams.current(direction);
        if id.is_standard() {
            self.runtime.streams.select(direction, direction.standard());
        }
        self.close(id)
    }

    /// What the capture in the first argument has gathered. The output goes back to where it went before.
    fn take_capture(&mut self) -> Result<String, Exception> {
        let id = self.stream(self.argument(0))?;
        let streams = &mut self.runtime.streams;
        streams.select(Direction::Output, id);
        Ok(match streams.remove(id).map(|stream| stream.channel) {
            Some(Channel::Capture(text, _)) => text,
            _ => String::new(),
        })
    }

    /// An alias that no stream has yet.
    pub(super) fn new_alias(&mut self, value: Cell) -> Result<String, Exception> {
        let alias = self.word(value)?.to_owned();
        if self.names_stream(&alias) {
            let option = self.compound("alias", &[value]);
            let error = self.error("permission_error", &["open", "source_sink"], &[option]);
            return Err(self.because(error, "an open stream has that alias already"));
        }
        Ok(alias)
    }

    /// Whether an `eof_action` makes it an error to read on after the end.
    pub(super) fn is_strict_action(&mut self, value: Cell) -> Result<bool, Exception> {
        match self.word(value)? {
            "error" => Ok(true),
            "eof_code" | "reset" => Ok(false),
            _ => Err(self.domain_error("eof_action", value)),
        }
    }
}

fn open_string(call: &mut Call) -> Outcome {
    let text = call.text(call.argument(0))?;
    call.spend(text.len())?;
    let id = call.runtime.streams.add(Stream::new(Channel::Reader(Input::whole(text))));
    let stream = call.stream_term(id);
    call.give(1, stream)
}

fn close(call: &mut Call) -> Outcome {
    let (id, mut is_forced) = (call.stream(call.argument(0))?, false);
    for (name, value) in call.options(call.arguments.get(1).map_or(Cell::NIL, |_| call.argument(1)))? {
        is_forced = match name.as_str() {
            "force" => call.boolean(value)?,
            _ => return Err(call.refuse_option("close_option", &name, value)),
        };
    }
    match call.close(id) {
        Err(Exception::Ball(_)) if is_forced => Ok(true),
        closed => closed,
    }
}

fn flush_output(call: &mut Call) -> Outcome {
    let (id, []) = call.output()?;
    call.flush(id)
}

fn is_stream(call: &mut Call) -> Outcome {
    let name = call.argument(0).as_name();
    Ok(name.is_some_and(|name| call.stream_called(call.terms.text(name), Direction::Input).is_some()))
}

fn set_stream(call: &mut Call) -> Outcome {
    let (id, list) = (call.stream(call.argument(0))?, call.heap.list(&[call.argument(1)], Cell::NIL));
    let mut options = call.runtime.streams.open.get(&id).map(|open| open.options.clone());
    let is_text = options.as_ref().is_none_or(|options| !options.is_octets);
    for (name, value) in call.options(list)? {
        match (name.as_str(), &mut options) {
            ("alias", Some(options)) => options.aliases.push(call.new_alias(value)?),
            ("eof_action", Some(options)) => options.is_strict_at_end = call.is_strict_action(value)?,
            _ if call.is_among(USUAL_OPTIONS, &name, value) => {}
            _ if is_text && call.is_among(&[("encoding", "utf8"), ("type", "text")], &name, value) => {}
            _ => return Err(call.refuse_option("stream_property", &name, value)),
        }
    }
    if let Some((open, options)) = call.runtime.streams.open.get_mut(&id).zip(options) {
        open.options = options;
    }
    Ok(true)
}

fn open_streams(call: &mut Call) -> Outcome {
    let standard = [StreamId::USER_INPUT, StreamId::USER_OUTPUT, StreamId::USER_ERROR];
    let ids: Vec<StreamId> = standard.into_iter().chain(call.runtime.streams.open.keys().copied()).collect();
    call.spend(ids.len() * 64)?;
    let streams: Vec<Cell> = ids.into_iter().map(|id| call.stream_term(id)).collect();
    call.give_list(0, &streams)
}

fn stream_properties(call: &mut Call) -> Outcome {
    let id = call.stream(call.argument(0))?;
    let (direction, own_name) = (call.direction_of(id), call.stream_term(id));
    let open = call.runtime.streams.open.get(&id);
    let file_name = open.and_then(|open| open.file_name.clone());
    let mut options = open.map(|open| open.options.clone()).unwrap_or_default();
    if id.is_standard() {
        options.aliases.push(call.word(own_name)?.to_owned());
    }
    let mut pairs: Vec<(&str, &str)> = file_name.iter().map(|name| ("file_name", name.as_str())).collect();
    pairs.push(match direction {
        Direction::Input => ("mode", "read"),
        Direction::Output => ("mode", if options.appends || id.is_standard() { "append" } else { "write" }),
    });
    pairs.extend(options.aliases.iter().map(|alias| ("alias", alias.as_str())));
    if direction == Direction::Input {
        let input = call.runtime.reader(id);
        let is_at_end = input.unread().is_empty() && input.require_end().is_ok();
        let at_end = if input.is_past_end { "past" } else { "at" };
        pairs.push(("end_of_stream", if is_at_end { at_end } else { "not" }));
    }
    pairs.extend([
        ("eof_action", if options.is_strict_at_end { "error" } else { "eof_code" }),
        ("reposition", "false"),
        ("type", if options.is_binary { "binary" } else { "text" }),
        ("encoding", if options.is_octets { "octet" } else { "utf8" }),
    ]);
    let mut properties = vec![call.name(direction.name())];
    for (name, value) in pairs {
        let value = call.name(value);
        properties.push(call.compound(name, &[value]));
    }
    call.give_list(1, &properties)
}

fn begin_capture(call: &mut Call) -> Outcome {
    call.sink(call.argument(0))?;
    let streams = &mut call.runtime.streams;
    let previous = Some(streams.current(Direction::Output));
    let id =
        streams.add(Stream { previous, ..Stream::new(Channel::Capture(String::new(), Position::default())) });
    streams.select(Direction::Output, id);
    let stream = call.stream_term(id);
    call.give(1, stream)
}

fn end_capture(call: &mut Call) -> Outcome {
    let (text, sink) = (call.take_capture()?, call.sink(call.argument(1))?);
    call.fill(sink, &text)
}
