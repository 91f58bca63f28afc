//! Reading and writing: streams, files, and the text of terms.

pub(super) mod files;
mod format;
mod layout;
mod notation;
mod pending_files;
mod read;
pub(super) mod spelling;
pub(super) mod stream_control;
mod stream_terms;
mod streams;
#[cfg(test)]
#[cfg(feature = "cli")]
mod tests;
mod write;
mod writer;

pub(super) use notation::grammar_goal;
pub use pending_files::{Edit, FileChange};
pub use streams::{Direction, Input, Output, StreamId, Streams};
pub use writer::letter_name;

use super::table::{Row, primitive, procedure};

const TO_STREAM: &str = "The same, to a stream.";
const FROM_STREAM: &str = "The same, from a stream.";

#[rustfmt::skip]
pub(super) static ROWS: &[Row] = &[
    procedure("write", 1, write::write, "write('Jo Lee' - 3)", "Writes a term, without quotes."),
    procedure("write", 2, write::write, "write(user_output, tea)", TO_STREAM),
    procedure("writeln", 1, write::writeln, "writeln(hello)", "Writes a term, and ends the line."),
    procedure("writeln", 2, write::writeln, "writeln(user_output, hello)", TO_STREAM),
    procedure("writeq", 1, write::writeq, "writeq('Jo Lee' - 3)", "Writes a term, with the quotes that reading it needs."),
    procedure("writeq", 2, write::writeq, "writeq(user_output, 'Jo Lee')", TO_STREAM),
    procedure("print", 1, write::writeq, "print('Jo Lee')", "Is writeq/1."),
    procedure("print", 2, write::writeq, "print(user_output, 'Jo Lee')", TO_STREAM),
    procedure("display", 1, write::display, "display(1 + 2 * 3)", "Writes a term, with each operator before its arguments."),
    procedure("write_canonical", 1, write::write_canonical, "write_canonical(X + 1 = X)", "Writes a term with quotes, without operators, and with its variables as letters."),
    procedure("write_canonical", 2, write::write_canonical, "write_canonical(user_output, 1 + 2)", TO_STREAM),
    primitive("write_with_options", 2, write::write_term),
    primitive("write_with_options", 3, write::write_term),
    procedure("portray_clause", 1, write::portray_clause, "portray_clause((p(X) :- q(X), r))", "Writes a clause, with one goal on each line."),
    procedure("portray_clause", 2, write::portray_clause, "portray_clause(user_output, p(_))", TO_STREAM),
    procedure("nl", 0, write::nl, "nl", "Ends the line."),
    procedure("nl", 1, write::nl, "nl(user_output)", TO_STREAM),
    procedure("tab", 1, write::tab, "tab(2 + 2)", "Writes that many spaces."),
    procedure("tab", 2, write::tab, "tab(user_output, 4)", TO_STREAM),
    procedure("put_char", 1, write::put_char, "put_char(a)", "Writes one character."),
    procedure("put_char", 2, write::put_char, "put_char(user_output, a)", TO_STREAM),
    procedure("put_code", 1, write::put_char, "put_code(97)", "Writes the character with this code."),
    procedure("put_code", 2, write::put_char, "put_code(user_output, 97)", TO_STREAM),
    procedure("put", 1, write::put_char, "put(97)", "Is put_code/1."),
    procedure("put", 2, write::put_char, "put(user_output, 97)", TO_STREAM),
    procedure("put_byte", 1, write::put_byte, "open('a.bin', write, S, [type(binary)]), set_output(S), put_byte(255), told", "Writes one byte, to a binary stream."),
    procedure("put_byte", 2, write::put_byte, "open('a.bin', write, S, [type(binary)]), put_byte(S, 255), close(S)", TO_STREAM),
    procedure("format", 1, format::format, "format(\"hello~n\")", "Is format/2, with no arguments."),
    procedure("format", 2, format::format, "format(\"~w costs ~2f~n\", [tea, 1.5])", "Writes a text, in which ~w, ~q, ~a, ~s, ~c, ~d, ~D, ~2f, ~e, ~g and ~8r stand for the arguments, ~n ends a line, and ~t with ~20| or ~8+ makes columns."),
    procedure("format", 3, format::format, "format(atom(A), \"~w-~w\", [a, b])", "The same, to a stream or into atom(A), string(S), codes(Cs) or chars(Cs)."),
    procedure("writef", 1, write::writef, "writef(hello)", "Is writef/2, with no arguments."),
    procedure("writef", 2, write::writef, "writef('%w and %w', [tea, milk])", "Writes a text, in which each %w stands for an argument."),
    procedure("read", 1, read::read, "read(Term)", "Reads a term and its period. At the end of the input it gives end_of_file."),
    procedure("read", 2, read::read, "read(user_input, Term)", FROM_STREAM),
    procedure("read_term", 2, read::read_term, "read_term(Term, [variable_names(Names)])", "Is read/1, with options: variable_names, variables, singletons, double_quotes and syntax_errors. Any other is an error."),
    procedure("read_term", 3, read::read_term, "read_term(user_input, Term, [])", FROM_STREAM),
    procedure("get_char", 1, read::get_char, "get_char(Char)", "Reads one character, or gives end_of_file."),
    procedure("get_char", 2, read::get_char, "get_char(user_input, Char)", FROM_STREAM),
    procedure("peek_char", 1, read::peek_char, "peek_char(Char)", "Gives the next character, and leaves it to be read."),
    procedure("peek_char", 2, read::peek_char, "peek_char(user_input, Char)", FROM_STREAM),
    procedure("get_code", 1, read::get_code, "get_code(Code)", "Reads one character and gives its code, or -1 at the end of the input."),
    procedure("get_code", 2, read::get_code, "get_code(user_input, Code)", FROM_STREAM),
    procedure("peek_code", 1, read::peek_code, "peek_code(Code)", "Gives the code of the next character, and leaves it to be read."),
    procedure("peek_code", 2, read::peek_code, "peek_code(user_input, Code)", FROM_STREAM),
    procedure("get0", 1, read::get_code, "get0(Code)", "Is get_code/1."),
    procedure("get0", 2, read::get_code, "get0(user_input, Code)", FROM_STREAM),
    procedure("get", 1, read::get, "get(Code)", "Is get_code/1, but passes over white space."),
    procedure("get", 2, read::get, "get(user_input, Code)", FROM_STREAM),
    procedure("get_single_char", 1, read::get, "get_single_char(Code)", "Is get/1: the key must be followed by Enter."),
    procedure("read_line_to_string", 2, read::read_line_to_string, "read_line_to_string(user_input, Line)", "Reads the rest of the line as a string, or gives end_of_file."),
    procedure("read_line_to_codes", 2, read::read_line_to_codes, "read_line_to_codes(user_input, Line)", "Reads the rest of the line as a list of codes, or gives end_of_file."),
    procedure("read_line_to_codes", 3, read::read_line_with_tail, "read_line_to_codes(user_input, Line, Tail)", "The same, with the line end and then a tail. At the end of the input, the tail is []."),
    procedure("read_string", 3, read::read_string, "open_string(\"abc\", S), read_string(S, 2, Text)", "Reads up to so many characters. With no number, it reads all and counts them."),
    procedure("read_string", 5, read::read_field, "open_string(\"a , b\", S), read_string(S, \",\", \" \", End, Text)", "Reads up to one of the separators, gives its code or -1, and strips the padding."),
    procedure("get_byte", 1, read::get_byte, "open('a.bin', write, W), close(W), open('a.bin', read, S, [type(binary)]), set_input(S), get_byte(B), seen", "Reads one byte of a binary stream, or gives -1."),
    procedure("get_byte", 2, read::get_byte, "open('a.bin', write, W), close(W), open('a.bin', read, S, [type(binary)]), get_byte(S, B)", FROM_STREAM),
    procedure("peek_byte", 1, read::peek_byte, "open('a.bin', write, W), close(W), open('a.bin', read, S, [type(binary)]), set_input(S), peek_byte(B), seen", "Gives the next byte, and leaves it to be read."),
    procedure("peek_byte", 2, read::peek_byte, "open('a.bin', write, W), close(W), open('a.bin', read, S, [type(binary)]), peek_byte(S, B)", FROM_STREAM),
    procedure("at_end_of_stream", 0, read::at_end_of_stream, "(at_end_of_stream ; true)", "There is no more input."),
    procedure("at_end_of_stream", 1, read::at_end_of_stream, "open_string(\"\", S), at_end_of_stream(S)", "The same, of a stream."),
    procedure("term_to_atom", 2, read::term_to_atom, "term_to_atom(Term, 'f(X, 1 + 2)')", "Reads a term from a name, or writes one as a name."),
    procedure("term_string", 2, read::term_string, "term_string(f('A', 1), String)", "Reads a term from a string, or writes one as a string."),
    procedure("atom_to_term", 3, read::atom_to_term, "atom_to_term('f(X, Y)', Term, Names)", "Reads a term from a name, and gives the names of its variables."),
    procedure("read_term_from_atom", 3, read::read_term_from_atom, "read_term_from_atom('f(X)', Term, [])", "Is read_term/2, from a name."),
    procedure("expand_term", 2, notation::expand_term, "expand_term((s --> np, vp), Clause)", "The clause that a grammar rule stands for. Any other term stands for itself."),
    primitive("grammar_goal", 4, notation::grammar_goal),
    primitive("operators", 4, notation::operators),
];
