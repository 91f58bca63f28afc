//! The built-ins that look at files. They read through the sandbox, and what they change is left for a session to save.

use std::io;
use std::path::{Path, PathBuf};

use super::pending_files::Edit;
use super::stream_control::USUAL_OPTIONS;
use super::streams::{Channel, Direction, Input, Position, Stream, StreamId, StreamOptions};
use crate::builtins::call::Outcome;
use crate::builtins::control::{operation, private};
use crate::builtins::table::{Row, Text};
use crate::builtins::{Call, Exception, Function, Operation};
use crate::host::{FileKind, folder_of};
use crate::logic::heap::Cell;
use crate::syntax::decode::decode;

/// The function of a built-in that the machine calls itself, and never compiles into a clause. So it may wait, as a look
/// at a file does in the page, and a program that asserts a clause of the same name takes its place.
#[derive(Clone, Copy, Debug, Eq)]
pub struct StreamFunction(pub Function);

impl PartialEq for StreamFunction {
    fn eq(&self, other: &StreamFunction) -> bool {
        std::ptr::fn_addr_eq(self.0, other.0)
    }
}

pub(super) const fn on_streams(name: Text, arity: u32, function: Function, example: Text, help: Text) -> Row {
    operation(name, arity, Operation::Streams(StreamFunction(function)), example, help)
}

const fn on_files(name: Text, arity: u32, function: Function) -> Row {
    private(name, arity, Operation::Streams(StreamFunction(function)))
}

#[rustfmt::skip]
pub(in crate::builtins) static ROWS: &[Row] = &[
    on_streams("open", 3, |call| open(call, Cell::NIL), "open('notes.txt', write, S), write(S, hello), close(S)", "Opens a file to read, write or append."),
    on_streams("open", 4, |call| open(call, call.argument(3)), "open('notes.txt', append, _, [alias(log)]), nl(log), close(log)", "The same, with options: alias, type, encoding, eof_action and bom. Any that cannot be obeyed is an error."),
    on_streams("see", 1, |call| redirect(call, Direction::Input, false), "tell('a.pl'), portray_clause(a), told, see('a.pl'), read(T), seen", "Makes a file or a stream the current input."),
    on_streams("tell", 1, |call| redirect(call, Direction::Output, false), "tell('notes.txt'), write(hello), told", "Makes a file, which it empties, or a stream the current output."),
    on_streams("append", 1, |call| redirect(call, Direction::Output, true), "append('notes.txt'), write(hello), told", "Is tell/1, but adds to the end of the file."),
    on_streams("size_file", 2, size, "tell('notes.txt'), told, size_file('notes.txt', Bytes)", "The length of a file."),
    on_streams("directory_files", 2, names, "directory_files('.', Names)", "The names in a folder: `.`, `..` and those that are not hidden."),
    on_files("file_status", 4, status),
    on_files("mark_deleted", 1, |call| remove(call, Edit::Delete)),
    on_files("copy_for_renaming", 2, copy_for_renaming),
    on_files("mark_moved", 1, |call| remove(call, Edit::MoveAway)),
];

/// Longer than any system allows.
const LONGEST_NAME: usize = 4096;

/// A file that a goal names, and the words of the errors about it.
struct Named {
    cell: Cell,
    text: String,
    path: PathBuf,
    action: &'static str,
    kind: &'static str,
}

impl Call<'_> {
    fn named_file(
        &mut self,
        place: usize,
        action: &'static str,
        is_replaced: bool,
    ) -> Result<Named, Exception> {
        // Asking the system takes about as long as this many steps.
        self.heap.fuel -= 500;
        let cell = self.argument(place);
        let kind = if action == "open" { "source_sink" } else { "file" };
        let mut file = Named { cell, text: self.text(cell)?, path: PathBuf::new(), action, kind };
        if file.text.len() > LONGEST_NAME || file.text.contains('\0') {
            return Err(self.error("representation_error", &["file_name"], &[]));
        }
        let found = self.runtime.streams.files.find(Path::new(&file.text), is_replaced);
        file.path = found.map_err(|refusal| self.refused(&file, &refusal.to_string()))?;
        Ok(file)
    }

    fn refused(&mut self, file: &Named, reason: &str) -> Exception {
        let error = self.error("permission_error", &[file.action, file.kind], &[file.cell]);
        self.because(error, reason)
    }

    fn missing(&mut self, file: &Named, reason: &str) -> Exception {
        let error = self.error("existence_error", &[file.kind], &[file.cell]);
        self.because(error, reason)
    }

    fn unreadable(&mut self, file: &Named, error: &io::Error) -> Exception {
        let is_denied = error.kind() == io::ErrorKind::PermissionDenied;
        self.refused(
            file,
            &if is_denied { "the system does not let you read it".to_owned() } else { error.to_string() },
        )
    }

    fn require_file(&mut self, file: &Named) -> Result<(), Exception> {
        let files = &self.runtime.streams.files;
        let reason = match files.kind(&file.path) {
            Some(FileKind::File) => return Ok(()),
            Some(_) => "it is a folder, not a file",
            None if files.sandbox.is_some() => "there is no such file",
            None => "files are off here, so a program sees only those that it has written itself",
        };
        Err(self.missing(file, reason))
    }

    fn size_of(&mut self, file: &Named) -> Result<u64, Exception> {
        self.require_file(file)?;
        let files = &self.runtime.streams.files;
        let on_disk = files.underneath(&file.path).map_or(Ok(0), |sandbox| sandbox.size(&file.path));
        let added = files.added(&file.path).len() as u64;
        on_disk.map(|size| size + added).map_err(|error| self.unreadable(file, &error))
    }

    fn contents(&mut self, file: &Named) -> Result<Vec<u8>, Exception> {
        let size = self.size_of(file)?;
        // Decoding makes a copy.
        self.spend(usize::try_from(size).unwrap_or(usize::MAX).saturating_mul(2))?;
        let files = &self.runtime.streams.files;
        match files.underneath(&file.path).map_or(Ok(Vec::new()), |sandbox| sandbox.read(&file.path, size)) {
            Ok(mut bytes) => {
                bytes.extend(files.added(&file.path));
                Ok(bytes)
            }
            Err(error) => Err(self.unreadable(file, &error)),
        }
    }

    fn require_writable(&mut self, file: &Named) -> Result<(), Exception> {
        let files = &self.runtime.streams.files;
        match (files.kind(&file.path), &files.sandbox) {
            (Some(FileKind::Folder), _) => self.require_file(file),
            (None, Some(sandbox)) if sandbox.kind(folder_of(&file.path)) != Some(FileKind::Folder) => {
                Err(self.missing(file, "there is no such folder"))
            }
            _ if !self.is_writable(&file.path) => Err(self.refused(file, "it is read-only")),
            _ => Ok(()),
        }
    }

    fn is_writable(&self, path: &Path) -> bool {
        let on_disk = self.runtime.streams.files.sandbox.as_ref();
        on_disk.is_none_or(|sandbox| sandbox.kind(path) != Some(FileKind::File) || sandbox.is_writable(path))
    }

    /// A file that exists, and may be taken from its folder.
    fn removable_file(&mut self, action: &'static str) -> Result<Named, Exception> {
        let file = self.named_file(0, action, true)?;
        self.require_file(&file)?;
        let sandbox = self.runtime.streams.files.underneath(&file.path);
        if sandbox.is_some_and(|sandbox| sandbox.is_link(Path::new(&file.text))) {
            return Err(self.refused(&file, "it is a link"));
        }
        let is_its_writer =
            |open: &Stream| matches!(&open.channel, Channel::Writer(path, _) if *path == file.path);
        if self.runtime.streams.open.values().any(is_its_writer) {
            return Err(self.refused(&file, "it is still open for writing"));
        }
        self.require_writable(&file).map(|()| file)
    }

    fn open_file(&mut self, direction: Direction, options: StreamOptions) -> Result<StreamId, Exception> {
        let file = self.named_file(0, "open", direction == Direction::Output && !options.appends)?;
        let channel = match direction {
            Direction::Input => Channel::Reader(Input::whole(self.text_of(&file, &options)?)),
            Direction::Output => {
                self.require_writable(&file)?;
                if options.appends && !options.is_octets && self.is_in_utf_16(&file.path) {
                    return Err(self.refused(&file, "it is in UTF-16, and what is added would be in UTF-8"));
                }
                self.runtime.streams.files.begin(&file.path, options.appends);
                Channel::Writer(file.path, Position::default())
            }
        };
        Ok(self.runtime.streams.add(Stream { channel, file_name: Some(file.text), options, previous: None }))
    }

    fn text_of(&mut self, file: &Named, options: &StreamOptions) -> Result<String, Exception> {
        let bytes = self.contents(file)?;
        if options.is_octets {
            return Ok(bytes.into_iter().map(char::from).collect());
        }
        decode(bytes).map(|decoded| decoded.text).map_err(|error| {
            self.refused(file, &format!("{error}; open/4 reads its bytes, with the option type(binary)"))
        })
    }

    fn is_in_utf_16(&self, path: &Path) -> bool {
        let start = self.runtime.streams.files.underneath(path).and_then(|disk| disk.read(path, 2).ok());
        matches!(start.as_deref(), Some([0xFF, 0xFE] | [0xFE, 0xFF]))
    }

    /// Also says whether a byte-order mark is to be written.
    fn stream_options(
        &mut self,
        list: Cell,
        direction: Direction,
    ) -> Result<(StreamOptions, bool), Exception> {
        let (mut options, mut has_mark) = (StreamOptions::default(), false);
        for (name, value) in self.options(list)? {
            match (name.as_str(), value.as_name().map_or("", |word| self.terms.text(word))) {
                _ if value.is_variable() => return Err(self.instantiation_error()),
                ("alias", _) => options.aliases.push(self.new_alias(value)?),
                ("eof_action", _) => options.is_strict_at_end = self.is_strict_action(value)?,
                ("type", "binary") => (options.is_binary, options.is_octets) = (true, true),
                ("encoding", "octet" | "iso_latin_1") => options.is_octets = true,
                ("type", "text") | ("encoding", "utf8" | "text" | "default") => {}
                // These are recognised anyway.
                ("encoding", "ascii" | "utf16le" | "utf16be" | "unicode_le" | "unicode_be")
                    if direction == Direction::Input => {}
                ("encoding", _) => return Err(self.domain_error("encoding", value)),
                ("bom", "true") => has_mark = direction == Direction::Output,
                ("bom", "false") if direction == Direction::Output => has_mark = false,
                _ if self.is_among(USUAL_OPTIONS, &name, value) => {}
                _ => return Err(self.refuse_option("stream_option", &name, value)),
            }
        }
        Ok((options, has_mark))
    }
}

fn open(call: &mut Call, options: Cell) -> Outcome {
    let (direction, appends) = match call.word(call.argument(1))? {
        "read" => (Direction::Input, false),
        "write" => (Direction::Output, false),
        "append" => (Direction::Output, true),
        _ => return Err(call.domain_error("io_mode", call.argument(1))),
    };
    if !call.argument(2).is_variable() {
        return Err(call.error("uninstantiation_error", &[], &[call.argument(2)]));
    }
    let (options, has_mark) = call.stream_options(options, direction)?;
    let has_mark = has_mark && !appends && !options.is_octets;
    let id = call.open_file(direction, StreamOptions { appends, ..options })?;
    if has_mark {
        call.emit(id, "\u{FEFF}")?;
    }
    let stream = call.stream_term(id);
    call.give(2, stream)
}

/// `see/1` and its kin. A file that one of them has open is taken up where it was left.
fn redirect(call: &mut Call, direction: Direction, appends: bool) -> Outcome {
    let (cell, name) = (call.argument(0), call.text(call.argument(0))?);
    let is_it = |open: &Stream| {
        open.previous.is_some() && open.direction() == direction && open.file_name.as_ref() == Some(&name)
    };
    let id = if cell.as_name().is_some() && call.names_stream(&name) {
        call.stream_for(direction, cell)?
    } else if let Some((&id, _)) = call.runtime.streams.open.iter().find(|open| is_it(open.1)) {
        id
    } else {
        let id = call.open_file(direction, StreamOptions { appends, ..StreamOptions::default() })?;
        let previous = call.runtime.streams.current(direction);
        call.runtime.streams.open.entry(id).and_modify(|open| open.previous = Some(previous));
        id
    };
    call.runtime.streams.select(direction, id);
    Ok(true)
}

/// `file_status(Name, Kind, Access, Path)`: the kind is `file`, `directory` or `none`, and the access `write` or `read`.
fn status(call: &mut Call) -> Outcome {
    let file = call.named_file(0, "access", false)?;
    let kind = match call.runtime.streams.files.kind(&file.path).filter(|_| !file.text.is_empty()) {
        Some(FileKind::Folder) => "directory",
        Some(_) => "file",
        None => "none",
    };
    let access = if kind == "directory" || call.require_writable(&file).is_ok() { "write" } else { "read" };
    let path = Some(file.path.to_string_lossy()).filter(|path| !path.is_empty()).unwrap_or(".".into());
    let values = [call.name(kind), call.name(access), call.name(&path)];
    Ok(call.give(1, values[0])? && call.give(2, values[1])? && call.give(3, values[2])?)
}

fn size(call: &mut Call) -> Outcome {
    let file = call.named_file(0, "access", false)?;
    let size = call.size_of(&file)?;
    call.give_integer(1, size as i64)
}

fn names(call: &mut Call) -> Outcome {
    let folder = call.named_file(0, "access", false)?;
    if call.runtime.streams.files.kind(&folder.path) != Some(FileKind::Folder) {
        return Err(call.missing(&folder, "there is no such folder"));
    }
    let names = call.runtime.streams.files.names_in(&folder.path);
    call.spend(names.len() * 4000)?;
    let names = [".", ".."].into_iter().chain(names.iter().map(String::as_str));
    let names: Vec<Cell> = names.map(|name| call.name(name)).collect();
    call.give_list(1, &names)
}

fn remove(call: &mut Call, edit: Edit) -> Outcome {
    let file = call.removable_file(if edit == Edit::Delete { "delete" } else { "rename" })?;
    call.runtime.streams.files.set(&file.path, edit, Vec::new(), true);
    Ok(true)
}

/// Fails if both names are of one file.
fn copy_for_renaming(call: &mut Call) -> Outcome {
    let (old, new) = (call.removable_file("rename")?, call.named_file(1, "rename", true)?);
    call.require_writable(&new)?;
    if old.path == new.path {
        return Ok(false);
    }
    let bytes = call.contents(&old)?;
    call.runtime.streams.files.set(&new.path, Edit::MoveFrom(old.path), bytes, true);
    Ok(true)
}
