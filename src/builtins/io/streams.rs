//! The open streams: the user's three, and those on files and on text. All are buffers, which a host empties or fills.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::rc::Rc;

use super::pending_files::PendingFiles;
use crate::builtins::Exception;
use crate::host::Sandbox;

/// Streams are numbered in the order in which they were opened, and no number is used twice.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct StreamId(pub(super) u64);

impl StreamId {
    pub const USER_INPUT: StreamId = StreamId(0);
    pub const USER_OUTPUT: StreamId = StreamId(1);
    pub const USER_ERROR: StreamId = StreamId(2);

    pub(super) fn is_standard(self) -> bool {
        self <= StreamId::USER_ERROR
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Input,
    Output,
}

impl Direction {
    pub(super) fn name(self) -> &'static str {
        if self == Direction::Input { "input" } else { "output" }
    }

    pub(super) fn standard(self) -> StreamId {
        if self == Direction::Input { StreamId::USER_INPUT } else { StreamId::USER_OUTPUT }
    }
}

/// How far a stream has been read or written.
#[derive(Clone, Copy, Default)]
pub struct Position {
    pub characters: usize,
    /// The line ends that have been passed.
    pub lines: usize,
    pub column: usize,
}

impl Position {
    pub(super) fn pass(&mut self, text: &str) {
        for c in text.chars() {
            self.characters += 1;
            self.lines += usize::from(c == '\n');
            self.column = next_column(self.column, c);
        }
    }
}

fn next_column(column: usize, c: char) -> usize {
    match c {
        '\n' | '\r' => 0,
        '\t' => (column | 7) + 1,
        _ => column + 1,
    }
}

/// The column after `text`, which begins at `column`.
pub fn column_after(column: usize, text: &str) -> usize {
    text.chars().fold(column, next_column)
}

/// What was written to the user, and the host has not taken yet.
#[derive(Clone, Default)]
pub struct Output {
    pub pending: String,
    /// The same for `user_error`.
    pub pending_errors: String,
    pub(super) position: Position,
    pub(super) error_position: Position,
}

impl Output {
    /// Readies it for a new query, which begins on a new line.
    pub fn restart(&mut self) {
        (self.position.column, self.error_position.column) = (0, 0);
    }

    pub fn bytes(&self) -> usize {
        self.pending.len() + self.pending_errors.len()
    }
}

/// Text that is being read. A binary file is held as the characters that have its bytes for their codes.
#[derive(Clone, Default)]
pub struct Input {
    text: Rc<String>,
    /// How many bytes of `text` have been read.
    taken: usize,
    is_at_end: bool,
    pub(super) position: Position,
    /// Whether a goal has been given `end_of_file`.
    pub(super) is_past_end: bool,
}

impl Input {
    pub(super) fn whole(text: String) -> Input {
        Input { text: Rc::new(text), is_at_end: true, ..Input::default() }
    }

    /// Adds a line, which has no line end, or says with `None` that there are no more.
    pub fn supply(&mut self, line: Option<&str>) {
        let text = Rc::make_mut(&mut self.text);
        text.drain(..std::mem::take(&mut self.taken));
        self.is_at_end = line.is_none();
        text.extend(line.into_iter().flat_map(|line| [line, "\n"]));
    }

    /// From the user, whole lines, but for what has been read of the first.
    pub fn unread(&self) -> &str {
        &self.text[self.taken..]
    }

    pub fn take(&mut self, bytes: usize) {
        self.position.pass(&self.text[self.taken..][..bytes]);
        self.taken += bytes;
    }

    /// For a goal that has looked at all that is unread, and wants more: it must wait, unless there is no more.
    pub fn require_end(&self) -> Result<(), Exception> {
        if self.is_at_end { Ok(()) } else { Err(Exception::NeedsInput) }
    }
}

#[derive(Clone)]
pub(super) enum Channel {
    Reader(Input),
    Writer(PathBuf, Position),
    /// What a running `with_output_to/2` has gathered.
    Capture(String, Position),
}

/// What the options of `open/4` chose.
#[derive(Clone, Default)]
pub(super) struct StreamOptions {
    pub aliases: Vec<String>,
    pub is_binary: bool,
    /// Whether each character is one byte, as in ISO Latin-1.
    pub is_octets: bool,
    /// Whether it is an error to go on reading after `end_of_file`.
    pub is_strict_at_end: bool,
    pub appends: bool,
}

#[derive(Clone)]
pub(super) struct Stream {
    pub channel: Channel,
    /// As the program wrote it.
    pub file_name: Option<String>,
    pub options: StreamOptions,
    /// The stream that was current before `see/1`, `tell/1` or `with_output_to/2` opened this one.
    pub previous: Option<StreamId>,
}

impl Stream {
    pub fn new(channel: Channel) -> Stream {
        Stream { channel, file_name: None, options: StreamOptions::default(), previous: None }
    }

    pub fn direction(&self) -> Direction {
        if matches!(self.channel, Channel::Reader(_)) { Direction::Input } else { Direction::Output }
    }

    fn bytes(&self) -> usize {
        size_of::<Stream>()
            + match &self.channel {
                Channel::Reader(input) => input.text.len(),
                Channel::Writer(..) => 0,
                Channel::Capture(text, _) => text.len(),
            }
    }
}

#[derive(Clone)]
pub struct Streams {
    /// All but the user's three.
    pub(super) open: BTreeMap<StreamId, Stream>,
    /// By [`Direction`].
    current: [StreamId; 2],
    newest: StreamId,
    /// The memory of the open streams.
    pub(super) held: usize,
    pub files: PendingFiles,
}

impl Default for Streams {
    fn default() -> Streams {
        Streams {
            open: BTreeMap::new(),
            current: [StreamId::USER_INPUT, StreamId::USER_OUTPUT],
            newest: StreamId::USER_ERROR,
            held: 0,
            files: PendingFiles::default(),
        }
    }
}

impl Streams {
    pub fn current(&self, direction: Direction) -> StreamId {
        self.current[direction as usize]
    }

    pub(super) fn select(&mut self, direction: Direction, id: StreamId) {
        self.current[direction as usize] = id;
    }

    /// The stream that was opened last, even if it has been closed.
    pub fn newest(&self) -> StreamId {
        self.newest
    }

    pub fn file_name(&self, id: StreamId) -> Option<&str> {
        self.open.get(&id)?.file_name.as_deref()
    }

    pub(super) fn add(&mut self, stream: Stream) -> StreamId {
        self.newest.0 += 1;
        self.held += stream.bytes();
        self.open.insert(self.newest, stream);
        self.newest
    }

    /// Where it was current, the stream before it becomes current again, or else the user's.
    pub(super) fn remove(&mut self, id: StreamId) -> Option<Stream> {
        let stream = self.open.remove(&id)?;
        self.held = self.held.saturating_sub(stream.bytes());
        let direction = stream.direction();
        if self.current(direction) == id {
            let previous = stream.previous.filter(|previous| self.open.contains_key(previous));
            self.select(direction, previous.unwrap_or(direction.standard()));
        }
        if let Channel::Writer(path, _) = &stream.channel {
            self.files.abandon(path);
        }
        Some(stream)
    }

    /// Closes the streams that were opened after `last`, for a query that was broken off. What they wrote is kept.
    pub fn close_after(&mut self, last: StreamId) {
        while let Some((&id, _)) = self.open.last_key_value().filter(|newest| *newest.0 > last) {
            self.remove(id);
        }
    }

    /// Says which real files can be reached from now on. Between some and none, the program starts afresh.
    pub fn confine(&mut self, sandbox: Option<Sandbox>) {
        if sandbox.is_some() != self.files.sandbox.is_some() {
            *self = Streams { newest: self.newest, ..Streams::default() };
        }
        self.files.sandbox = sandbox;
    }

    pub fn bytes(&self) -> usize {
        self.held + self.files.written
    }
}
