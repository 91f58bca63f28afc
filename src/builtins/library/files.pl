%! exists_file/1  \+ exists_file('nothing.txt')
%  There is a file of this name.
exists_file(File) :- file_status(File, file, _, _).

%! exists_directory/1  exists_directory('.')
%  There is a folder of this name.
exists_directory(Folder) :- file_status(Folder, directory, _, _).

%! access_file/2  access_file('notes.txt', write)
%  The file does exist, or could be opened to read, write or append.
access_file(File, Mode) :-
    must_be(atom, Mode),
    (   memberchk(Mode, [read, exist]) -> file_status(File, Kind, _, _), Kind \== none
    ;   memberchk(Mode, [write, append]) -> file_status(File, _, write, _)
    ;   Mode == none -> true
    ;   domain_error(io_mode, Mode)
    ).

%! absolute_file_name/2  absolute_file_name('notes.txt', Path)
%  The whole path of a file that a program may reach.
absolute_file_name(File, Path) :- file_status(File, _, _, Path).

%! delete_file/1  tell('notes.txt'), told, delete_file('notes.txt')
%  Removes a file. One that the program did not write is first backed up.
delete_file(File) :- mark_deleted(File), save_files.

%! rename_file/2  tell('old.txt'), told, rename_file('old.txt', 'new.txt')
%  Gives a file another name. A file that had that name is first backed up.
rename_file(Old, New) :- ( copy_for_renaming(Old, New) -> save_files, mark_moved(Old), save_files ; true ).

%! copy_file/2  tell('old.txt'), told, copy_file('old.txt', 'new.txt')
%  Writes the bytes of one file to another.
copy_file(From, To) :-
    read_file_to_string(From, Bytes, [type(binary)]),
    setup_call_cleanup(open(To, write, Out, [type(binary)]), write(Out, Bytes), close(Out)).

%! file_base_name/2  file_base_name('data/a.txt', Base)
%  The last part of a path.
file_base_name(Path, Base) :- path_parts(Path, Parts), last(Parts, Base).

%! file_directory_name/2  file_directory_name('data/a.txt', Folder)
%  A path without its last part.
file_directory_name(Path, Folder) :-
    path_parts(Path, Parts), once(append(Before, [_], Parts)),
    ( Before == [] -> Folder = '.' ; Before == [''] -> Folder = (/) ; atomic_list_concat(Before, /, Folder) ).

% A slash at the end makes no part.
path_parts(Path, Parts) :-
    atom_string(Name, Path), atomic_list_concat(All, /, Name),
    ( append([First|Rest], [''], All), [First|Rest] \== [''] -> Parts = [First|Rest] ; Parts = All ).

%! directory_file_path/3  directory_file_path(data, 'a.txt', Path)
%  The path of a file in a folder.
directory_file_path(Folder, File, Path) :-
    (   nonvar(Path), var(Folder) -> file_directory_name(Path, Folder), file_base_name(Path, File)
    ;   ( Folder == '.' ; sub_atom(File, 0, _, _, /) ) -> Path = File
    ;   sub_atom(Folder, _, _, 0, /) -> atom_concat(Folder, File, Path)
    ;   atom_concat(Folder, /, Start), atom_concat(Start, File, Path)
    ).

%! file_name_extension/3  file_name_extension(Base, Extension, 'a.txt')
%  Splits the name of a file at its last period, or adds an extension that it lacks.
file_name_extension(Base, Given, Name) :-
    ( nonvar(Given), atom_concat('.', Bare, Given) -> Extension = Bare ; Extension = Given ),
    (   nonvar(Name) -> split_extension(Name, Base, Extension)
    ;   must_be(atomic, Extension), ( Extension == '' ; split_extension(Base, _, Extension) ) -> Name = Base
    ;   atomic_list_concat([Base, '.', Extension], Name)
    ).
split_extension(Name, Base, Extension) :-
    (   sub_atom(Name, Before, 1, After, '.'), sub_atom(Name, _, After, 0, Last),
        \+ sub_atom(Last, _, _, _, '.'), \+ sub_atom(Last, _, _, _, /)
    ->  sub_atom(Name, 0, Before, _, Base), Extension = Last
    ;   sub_atom(Name, 0, _, 0, Base), Extension = ''
    ).

%! stream_property/2  stream_property(S, alias(user_error))
%  An open stream has the property: input, output, file_name, mode, alias, end_of_stream, eof_action, reposition, type or encoding.
stream_property(Stream, Property) :-
    (   var(Stream) -> open_streams(Streams), member(Stream, Streams) ; true ),
    stream_properties(Stream, Properties),
    (   var(Property) -> member(Property, Properties)
    ;   Property = alias(_) -> member(Property, Properties)
    ;   Property = tty(_) -> fail
    ;   memberchk(Property, [input, output, file_name(_), mode(_), end_of_stream(_), eof_action(_), reposition(_),
                             type(_), encoding(_)])
    ->  memberchk(Property, Properties)
    ;   domain_error(stream_property, Property)
    ).

%! read_stream_to_codes/2  open_string("ab", S), read_stream_to_codes(S, Codes)
%  Reads all the rest of a stream.
read_stream_to_codes(Stream, Codes) :- read_stream_to_codes(Stream, Codes, []).

%! read_stream_to_codes/3  open_string("ab", S), read_stream_to_codes(S, Codes, Tail)
%  The same, with a tail.
read_stream_to_codes(Stream, Codes, Tail) :- read_string(Stream, _, Text), format(codes(Codes, Tail), "~w", [Text]).

%! copy_stream_data/2  open_string("ab", S), copy_stream_data(S, user_output)
%  Writes all the rest of one stream to another.
copy_stream_data(From, To) :- read_string(From, _, Text), write(To, Text).

%! read_file_to_string/3  tell('a.txt'), write(a), told, read_file_to_string('a.txt', Text, [])
%  Reads a whole file. The options are those of open/4.
read_file_to_string(File, Text, Options) :-
    open(File, read, Stream, Options), read_string(Stream, _, Read), close(Stream), Text = Read.

%! read_file_to_codes/3  tell('a.txt'), write(a), told, read_file_to_codes('a.txt', Codes, [])
%  The same, as a list of codes. The option tail gives its end.
read_file_to_codes(File, Codes, Options) :-
    select_option(tail(Tail), Options, Others, []),
    read_file_to_string(File, Text, Others), format(codes(Codes, Tail), "~w", [Text]).

%! read_file_to_terms/3  tell('a.pl'), portray_clause(a), told, read_file_to_terms('a.pl', Terms, [])
%  Reads all the terms of a file. The options are tail, double_quotes and those of open/4.
read_file_to_terms(File, Terms, Options) :-
    select_option(tail(Tail), Options, Rest, []),
    ( select(double_quotes(Kind), Rest, Others) -> Reading = [double_quotes(Kind)] ; Reading = [], Others = Rest ),
    setup_call_cleanup(open(File, read, Stream, Others), once(terms_to_end(Stream, Reading, Read, Tail)), close(Stream)),
    Terms = Read.
terms_to_end(Stream, Options, Terms, Tail) :-
    read_term(Stream, Term, Options),
    ( Term == end_of_file -> Terms = Tail ; Terms = [Term|Rest], terms_to_end(Stream, Options, Rest, Tail) ).

%! phrase_from_file(//,?)  tell('a.txt'), write(a), told, phrase_from_file([Code], 'a.txt')
%  The codes of the file are a sentence of the grammar.
phrase_from_file(Grammar, File) :- phrase_from_file(Grammar, File, []).

%! phrase_from_file(//,?,?)  tell('a.txt'), write(a), told, phrase_from_file([Code], 'a.txt', [type(binary)])
%  The same, with the options of open/4.
phrase_from_file(Grammar, File, Options) :- read_file_to_codes(File, Codes, Options), phrase(Grammar, Codes).

%! phrase_from_stream(//,?)  open_string("a", S), phrase_from_stream([Code], S)
%  The same, for the rest of a stream.
phrase_from_stream(Grammar, Stream) :- read_stream_to_codes(Stream, Codes), phrase(Grammar, Codes).

%! csv_read_file/2  csv_write_file('a.csv', [row(a, 1)]), csv_read_file('a.csv', Rows)
%  Reads a table as a list of terms row(…). Its fields are parted by commas, or by tabs in a .tsv file.
csv_read_file(File, Rows) :- csv_read_file(File, Rows, []).

%! csv_read_file/3  csv_write_file('a.csv', [row(a, 1)]), csv_read_file('a.csv', Rows, [functor(age)])
%  The same, with options: functor, arity, separator, convert, strip, match_arity, skip_header and those of open/4.
csv_read_file(File, Rows, Options) :-
    csv_separator(File, Options, Separator, Options1),
    select_option(functor(Name), Options1, Options2, row), select_option(arity(Arity), Options2, Options3, _),
    select_option(convert(Convert), Options3, Options4, true), select_option(strip(Strip), Options4, Options5, false),
    select_option(match_arity(Match), Options5, Options6, true), select_option(skip_header(Comment), Options6, Others, []),
    maplist(must_be(boolean), [Convert, Strip, Match]),
    read_file_to_codes(File, All, Others), csv_after_header(Comment, All, Codes),
    csv_rows(Codes, csv(Separator, Convert, Strip), Lists),
    maplist(csv_row_term(Name, Match, Arity), Lists, Read), Rows = Read.

csv_separator(File, Options, Separator, Others) :-
    ( file_name_extension(_, tsv, File) -> Usual = 9 ; Usual = 44 ),
    select_option(separator(Separator), Options, Others, Usual), must_be(integer, Separator).

csv_after_header([], Codes, Codes) :- !.
csv_after_header(Comment, Codes, Rest) :-
    atom_codes(Comment, Start),
    (   ( Codes = [10|Next] ; append(Start, Line, Codes), append(_, [10|Next], Line) ) -> csv_after_header(Comment, Next, Rest)
    ;   Rest = Codes
    ).

csv_row_term(Name, Match, Wanted, Fields, Row) :-
    length(Fields, Arity),
    ( ( Arity = Wanted ; Match == false ) -> Row =.. [Name|Fields] ; domain_error(row_arity(Wanted), Arity) ).

csv_rows([], _, []) :- !.
csv_rows(Codes, Style, [Fields|Rows]) :- csv_fields(Codes, Style, Fields, Rest), csv_rows(Rest, Style, Rows).

csv_fields(Codes, Style, [Field|Fields], Rest) :-
    Style = csv(Separator, Convert, Strip),
    ( Strip == true -> csv_blanks(Codes, Separator, Start) ; Start = Codes ),
    (   Start = [34|Inside]
    ->  csv_quoted(Inside, Text, Closed), ( Strip == true -> csv_blanks(Closed, Separator, After) ; After = Closed )
    ;   csv_plain(Start, Separator, Padded, After),
        ( Strip == true -> reverse(Padded, Back), csv_blanks(Back, Separator, Bare), reverse(Bare, Text) ; Text = Padded )
    ),
    ( Convert == true -> name(Field, Text) ; atom_codes(Field, Text) ),
    (   After = [Separator|Next] -> csv_fields(Next, Style, Fields, Rest)
    ;   ( After = [10|Rest] ; After = [], Rest = [] ) -> Fields = []
    ;   syntax_error(text_after_a_closing_quote)
    ).

csv_blanks([Code|Codes], Separator, Rest) :- Code \== Separator, ( Code == 32 ; Code == 9 ), !, csv_blanks(Codes, Separator, Rest).
csv_blanks(Codes, _, Codes).

csv_plain([Code|Codes], Separator, Text, Rest) :- Code \== Separator, Code \== 10, !, Text = [Code|More], csv_plain(Codes, Separator, More, Rest).
csv_plain(Codes, _, [], Codes).

csv_quoted([], _, _) :- syntax_error(end_of_file_in_quoted_field).
csv_quoted([Code|Codes], Text, Rest) :-
    (   Code \== 34 -> Text = [Code|More], csv_quoted(Codes, More, Rest)
    ;   Codes = [34|Next] -> Text = [34|More], csv_quoted(Next, More, Rest)
    ;   Text = [], Rest = Codes
    ).

%! csv_write_file/2  csv_write_file('a.csv', [row(a, 1)])
%  Writes the arguments of each term as a row of a table.
csv_write_file(File, Rows) :- csv_write_file(File, Rows, []).

%! csv_write_file/3  csv_write_file('a.csv', [row(a, 1)], [separator(59)])
%  The same, with options: separator and those of open/4.
csv_write_file(File, Rows, Options) :-
    must_be(list, Rows), csv_separator(File, Options, Code, Others), char_code(Separator, Code),
    maplist(csv_line(Separator), Rows, Lines),
    setup_call_cleanup(open(File, write, Stream, Others), forall(member(Line, Lines), format(Stream, "~w\r\n", [Line])), close(Stream)).

csv_line(Separator, Row, Line) :-
    Row =.. [_|Values], maplist(csv_spelling(Separator), Values, Fields), atomic_list_concat(Fields, Separator, Line).

csv_spelling(Separator, Value, Field) :-
    must_be(atomic, Value),
    (   member(Special, [Separator, '"', '\n', '\r']), sub_atom(Value, _, _, _, Special)
    ->  atomic_list_concat(Parts, '"', Value), atomic_list_concat(Parts, '""', Inside), atomic_list_concat(['"', Inside, '"'], Field)
    ;   Field = Value
    ).
