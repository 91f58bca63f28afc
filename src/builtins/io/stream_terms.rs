//! From the terms that name streams to the streams, and back.

use super::streams::{Channel, Direction, Input, Position, StreamId};
use crate::builtins::{Call, Exception};
use crate::logic::heap::Cell;
use crate::logic::symbol;

const STANDARD: [(&str, StreamId); 3] = [
    ("user_input", StreamId::USER_INPUT),
    ("user_output", StreamId::USER_OUTPUT),
    ("user_error", StreamId::USER_ERROR),
];

/// What stands around the number in the name of any other stream.
const BRACKETS: (&str, &str) = ("<stream>(", ")");

const MOST_TEXT: usize = 64 << 20;

impl Call<'_> {
    /// The stream of a goal that has `N` arguments after an optional stream, and those arguments.
    pub(super) fn output<const N: usize>(&mut self) -> Result<(StreamId, [Cell; N]), Exception> {
        Ok((self.optional_stream(Direction::Output, N)?, self.last_arguments()))
    }

    /// As [`output`](Self::output).
    pub(super) fn input<const N: usize>(&mut self) -> Result<(StreamId, [Cell; N]), Exception> {
        let id = self.optional_stream(Direction::Input, N)?;
        let is_strict = self.runtime.streams.open.get(&id).is_some_and(|open| open.options.is_strict_at_end);
        if is_strict && self.runtime.reader(id).is_past_end {
            return Err(self.stream_refusal(Direction::Input, "past_end_of_stream", id));
        }
        Ok((id, self.last_arguments()))
    }

    pub(super) fn optional_stream(
        &mut self,
        direction: Direction,
        others: usize,
    ) -> Result<StreamId, Exception> {
        if self.arguments.len() > others {
            self.stream_for(direction, self.argument(0))
        } else {
            Ok(self.runtime.streams.current(direction))
        }
    }

    fn last_arguments<const N: usize>(&self) -> [Cell; N] {
        std::array::from_fn(|place| self.argument(self.arguments.len() - N + place))
    }

    /// The open stream that has this name or alias. `user` is the user's in `direction`.
    pub(super) fn stream_called(&self, name: &str, direction: Direction) -> Option<StreamId> {
        let streams = &self.runtime.streams;
        if let Some(number) = name.strip_prefix(BRACKETS.0).and_then(|rest| rest.strip_suffix(BRACKETS.1)) {
            return number.parse().ok().map(StreamId).filter(|id| streams.open.contains_key(id));
        }
        match name {
            "user" => Some(direction.standard()),
            "current_input" => Some(streams.current(Direction::Input)),
            "current_output" => Some(streams.current(Direction::Output)),
            _ if let Some(standard) = STANDARD.iter().find(|standard| standard.0 == name) => Some(standard.1),
            _ => {
                let mut open = streams.open.iter();
                open.find(|open| open.1.options.aliases.iter().any(|alias| alias == name)).map(|open| *open.0)
            }
        }
    }

    /// Whether a name is that of a stream, open or closed, and so of no file.
    pub(super) fn names_stream(&self, name: &str) -> bool {
        name.starts_with(BRACKETS.0) || self.stream_called(name, Direction::Input).is_some()
    }

    pub(super) fn stream(&mut self, cell: Cell) -> Result<StreamId, Exception> {
        self.any_stream(Direction::Output, cell)
    }

    fn any_stream(&mut self, usual: Direction, cell: Cell) -> Result<StreamId, Exception> {
        match cell.as_name().map(|name| self.stream_called(self.terms.text(name), usual)) {
            Some(Some(id)) => Ok(id),
            Some(None) => Err(self.error("existence_error", &["stream"], &[cell])),
            None if cell.is_variable() => Err(self.instantiation_error()),
            None => Err(self.domain_error("stream_or_alias", cell)),
        }
    }

    pub(super) fn stream_for(&mut self, direction: Direction, cell: Cell) -> Result<StreamId, Exception> {
        let id = self.any_stream(direction, cell)?;
        if self.direction_of(id) == direction {
            Ok(id)
        } else {
            Err(self.error("permission_error", &[direction.name(), "stream"], &[cell]))
        }
    }

    pub(super) fn direction_of(&self, id: StreamId) -> Direction {
        match self.runtime.streams.open.get(&id) {
            Some(stream) => stream.direction(),
            None if id == StreamId::USER_INPUT => Direction::Input,
            None => Direction::Output,
        }
    }

    /// Its first alias, or else a name with its number.
    pub(super) fn stream_term(&mut self, id: StreamId) -> Cell {
        let alias = self.runtime.streams.open.get(&id).and_then(|open| open.options.aliases.first().cloned());
        match (STANDARD.iter().find(|standard| standard.1 == id), alias) {
            (Some(standard), _) => self.name(standard.0),
            (None, Some(alias)) => self.name(&alias),
            (None, None) => self.name(&format!("{}{}{}", BRACKETS.0, id.0, BRACKETS.1)),
        }
    }

    fn stream_refusal(&mut self, direction: Direction, kind: &str, id: StreamId) -> Exception {
        let stream = self.stream_term(id);
        self.error("permission_error", &[direction.name(), kind], &[stream])
    }

    pub(super) fn require_binary(&mut self, id: StreamId) -> Result<(), Exception> {
        if self.runtime.streams.open.get(&id).is_some_and(|open| open.options.is_octets) {
            Ok(())
        } else {
            Err(self.stream_refusal(self.direction_of(id), "text_stream", id))
        }
    }

    /// The same error, with the reason in words where SWI-Prolog has the system's message.
    pub(super) fn because(&mut self, error: Exception, reason: &str) -> Exception {
        let Exception::Error(formal) = error else { return error };
        let (culprit, reason) = (self.heap.variable(), self.name(reason));
        let context = self.compound("context", &[culprit, reason]);
        Exception::Ball(self.heap.compound(symbol::ERROR, &[formal, context]))
    }

    pub(super) fn position(&self, id: StreamId) -> Position {
        match self.runtime.streams.open.get(&id).map(|open| &open.channel) {
            Some(Channel::Reader(input)) => input.position,
            Some(Channel::Writer(_, position) | Channel::Capture(_, position)) => *position,
            None if id == StreamId::USER_INPUT => self.runtime.input.position,
            None if id == StreamId::USER_ERROR => self.runtime.output.error_position,
            None => self.runtime.output.position,
        }
    }

    /// The most text that one goal may make. No limit is looked at while it does, so it is a few seconds' worth.
    pub(super) fn most_text(&self) -> usize {
        self.runtime.room.min(MOST_TEXT as u64) as usize
    }

    /// The exception for text that would be longer than that.
    pub(super) fn too_much_text(&mut self) -> Exception {
        if self.most_text() < MOST_TEXT {
            Exception::OutOfMemory
        } else {
            self.error("resource_error", &["text"], &[])
        }
    }

    /// `id` must be a stream for output.
    pub(super) fn emit(&mut self, id: StreamId, text: &str) -> Result<bool, Exception> {
        self.heap.fuel -= text.len() as i64;
        let (streams, user) = (&mut self.runtime.streams, &mut self.runtime.output);
        let open = streams.open.get_mut(&id).map(|open| (&mut open.channel, open.options.is_octets));
        let (buffer, position) = match open {
            Some((Channel::Writer(path, position), false)) => {
                streams.files.append(path, text.as_bytes());
                (None, position)
            }
            Some((Channel::Writer(path, position), true)) => {
                let Ok(bytes) = text.chars().map(u8::try_from).collect::<Result<Vec<u8>, _>>() else {
                    return Err(self.error("representation_error", &["encoding"], &[]));
                };
                streams.files.append(path, &bytes);
                (None, position)
            }
            Some((Channel::Capture(gathered, position), _)) => {
                streams.held += text.len();
                (Some(gathered), position)
            }
            _ if id == StreamId::USER_ERROR => (Some(&mut user.pending_errors), &mut user.error_position),
            _ => (Some(&mut user.pending), &mut user.position),
        };
        position.pass(text);
        if let Some(buffer) = buffer {
            buffer.push_str(text);
        }
        Ok(true)
    }
}

impl crate::builtins::Runtime {
    /// `id` must be a stream for input.
    pub(super) fn reader(&mut self, id: StreamId) -> &mut Input {
        match self.streams.open.get_mut(&id).map(|open| &mut open.channel) {
            Some(Channel::Reader(input)) => input,
            _ => &mut self.input,
        }
    }
}
