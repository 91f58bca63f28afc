//! The buffers between a program and its host, which empties the one and fills the other.

use crate::builtins::{Call, Exception};
use crate::logic::heap::Cell;

/// Where a goal writes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stream {
    /// The innermost `with_output_to/2`, or else the user's output.
    Current,
    UserOutput,
    UserError,
}

#[derive(Clone, Default)]
pub struct Output {
    /// What was written, and the host has not taken yet.
    pub pending: String,
    /// The same for `user_error`.
    pub pending_errors: String,
    column: usize,
    error_column: usize,
    /// What each running `with_output_to/2` has gathered, and the column that it has reached.
    captures: Vec<(String, usize)>,
}

/// The column after `text`, which begins at `column`.
pub fn column_after(column: usize, text: &str) -> usize {
    let (column, line) = text.rsplit_once(['\n', '\r']).map_or((column, text), |(_, line)| (0, line));
    line.chars().fold(column, |column, c| if c == '\t' { (column | 7) + 1 } else { column + 1 })
}

impl Output {
    pub fn write_to(&mut self, stream: Stream, text: &str) {
        let (buffer, column) = self.buffer(stream);
        buffer.push_str(text);
        *column = column_after(*column, text);
    }

    pub fn column(&mut self, stream: Stream) -> usize {
        *self.buffer(stream).1
    }

    fn buffer(&mut self, stream: Stream) -> (&mut String, &mut usize) {
        match (stream, self.captures.last_mut()) {
            (Stream::Current, Some((text, column))) => (text, column),
            (Stream::Current | Stream::UserOutput, _) => (&mut self.pending, &mut self.column),
            (Stream::UserError, _) => (&mut self.pending_errors, &mut self.error_column),
        }
    }

    pub fn begin_capture(&mut self) {
        self.captures.push(Default::default());
    }

    pub fn end_capture(&mut self) -> String {
        self.captures.pop().unwrap_or_default().0
    }

    pub fn is_captured(&self) -> bool {
        !self.captures.is_empty()
    }

    /// Readies it for a new query, which begins on a new line. A limit may have ended the last inside a capture.
    pub fn restart(&mut self) {
        (self.column, self.error_column) = (0, 0);
        self.captures.clear();
    }

    /// All the memory that it holds.
    pub fn bytes(&self) -> usize {
        let captured: usize =
            self.captures.iter().map(|capture| capture.0.len() + size_of_val(capture)).sum();
        self.pending.len() + self.pending_errors.len() + captured
    }
}

#[derive(Clone, Default)]
pub struct Input {
    text: String,
    /// How many bytes of `text` have been read.
    taken: usize,
    is_at_end: bool,
}

impl Input {
    /// Adds a line, which has no line end, or says with `None` that there are no more.
    pub fn supply(&mut self, line: Option<&str>) {
        self.text.drain(..std::mem::take(&mut self.taken));
        self.is_at_end = line.is_none();
        self.text.extend(line.into_iter().flat_map(|line| [line, "\n"]));
    }

    /// Whole lines, but for what has been read of the first.
    pub fn unread(&self) -> &str {
        &self.text[self.taken..]
    }

    pub fn take(&mut self, bytes: usize) {
        self.taken += bytes;
    }

    /// For a goal that has looked at all that is unread, and wants more: it must wait, unless there is no more.
    pub fn require_end(&self) -> Result<(), Exception> {
        if self.is_at_end { Ok(()) } else { Err(Exception::NeedsInput) }
    }
}

const OUTPUTS: [(&str, Stream); 4] = [
    ("user_output", Stream::UserOutput),
    ("user", Stream::UserOutput),
    ("user_error", Stream::UserError),
    ("current_output", Stream::Current),
];
const INPUTS: [&str; 3] = ["user_input", "user", "current_input"];

impl Call<'_> {
    /// The stream of a goal that has `others` arguments after an optional stream, and those arguments.
    pub(super) fn output<const N: usize>(&mut self) -> Result<(Stream, [Cell; N]), Exception> {
        let stream =
            if self.arguments.len() > N { self.output_named(self.argument(0))? } else { Stream::Current };
        Ok((stream, self.last_arguments()))
    }

    /// As [`output`](Self::output). There is only one stream to read.
    pub(super) fn input<const N: usize>(&mut self) -> Result<[Cell; N], Exception> {
        if self.arguments.len() > N && !INPUTS.contains(&self.stream_name(self.argument(0))) {
            return Err(self.stream_error("input", self.argument(0)));
        }
        Ok(self.last_arguments())
    }

    fn last_arguments<const N: usize>(&self) -> [Cell; N] {
        std::array::from_fn(|place| self.argument(self.arguments.len() - N + place))
    }

    pub(super) fn output_named(&mut self, cell: Cell) -> Result<Stream, Exception> {
        let found = OUTPUTS.iter().find(|output| output.0 == self.stream_name(cell));
        found.map(|output| output.1).ok_or_else(|| self.stream_error("output", cell))
    }

    fn stream_name(&self, cell: Cell) -> &str {
        cell.as_name().map_or("", |name| self.terms.text(name))
    }

    pub(super) fn is_stream(&self, cell: Cell) -> bool {
        let name = self.stream_name(cell);
        INPUTS.contains(&name) || OUTPUTS.iter().any(|output| output.0 == name)
    }

    pub(super) fn stream_error(&mut self, direction: &str, cell: Cell) -> Exception {
        match cell.as_name() {
            _ if cell.is_variable() => self.instantiation_error(),
            _ if self.is_stream(cell) => self.error("permission_error", &[direction, "stream"], &[cell]),
            Some(_) => self.error("existence_error", &["stream"], &[cell]),
            None => self.domain_error("stream_or_alias", cell),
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

    pub(super) fn emit(&mut self, stream: Stream, text: &str) -> Result<bool, Exception> {
        self.heap.fuel -= text.len() as i64;
        self.runtime.output.write_to(stream, text);
        Ok(true)
    }
}

const MOST_TEXT: usize = 64 << 20;
