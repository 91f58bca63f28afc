%! string_lines/2  string_lines("one\ntwo\n", Lines)
%  The string is made of these lines, each with a line feed after it. In a given string, the last may lack that.
string_lines(String, Lines) :-
    (   var(String) -> must_be(list, Lines), append(Lines, [''], Ended), atomics_to_string(Ended, '\n', String)
    ;   split_string(String, "\n", "", Parts), ( append(Whole, [""], Parts) -> Lines = Whole ; Lines = Parts )
    ).

%! tokenize_atom/2  tokenize_atom('I have 2 cats.', Tokens)
%  Lists the words, numbers and other signs of a text.
tokenize_atom(Text, Tokens) :- atom_codes(Text, Codes), tokens_of(alnum, Found, Codes, []), Tokens = Found.

%! readln/1  readln(Tokens)
%  Reads a line as tokenize_atom/2 would, but a word may have `_` in it, and a minus sign stands alone.
readln(Tokens) :-
    current_input(Stream), read_line_to_codes(Stream, Line),
    ( Line == end_of_file -> Found = [] ; tokens_of(csym, Found, Line, []) ), Tokens = Found.

% Words are made of the characters of this type.
tokens_of(Type, Tokens) --> blanks, ( token_of(Type, Token) -> { Tokens = [Token|Rest] }, tokens_of(Type, Rest) ; { Tokens = [] } ).
token_of(Type, Number) --> \+ "+", ( { Type == csym } -> \+ "-" ; [] ), number(Number).
token_of(Type, Word) --> codes_of_type(Type, [First|Rest]), { atom_codes(Word, [First|Rest]) }.
token_of(_, Sign) --> [Code], { char_code(Sign, Code) }.

%! to_lower/2  to_lower(0'A, Code)
%  Gives the code of a character's small letter, or its own if it has none.
to_lower(Character, Small) :- ( code_type(Character, upper(Other)) -> Small = Other ; code_of(Character, Small) ).

%! to_upper/2  to_upper(0'a, Code)
%  Gives the code of a character's capital, or its own if it has none.
to_upper(Character, Capital) :- ( code_type(Character, lower(Other)) -> Capital = Other ; code_of(Character, Capital) ).
code_of(Character, Code) :- ( integer(Character) -> Code = Character ; char_code(Character, Code) ).

%! sub_atom_icasechk/3  sub_atom_icasechk('TeaPot', Before, pot)
%  With its capitals made small, the first name has the last as a part. Gives the first place only.
sub_atom_icasechk(Text, Before, Part) :- downcase_atom(Text, Small), must_be(nonvar, Part), once(sub_atom(Small, Before, _, _, Part)).

%! atom_prefix/2  atom_prefix(teapot, tea)
%  The first name begins with the second.
atom_prefix(Text, Prefix) :- sub_atom(Text, 0, _, _, Prefix).

%! term_string/3  term_string(Term, "f(X)", [variable_names(Names)])
%  Is term_string/2, with the options of read_term/2 or of write_term/2.
term_string(Term, String, Options) :-
    (   nonvar(String) -> read_term_from_atom(String, Term, Options)
    ;   merge_options(Options, [quoted(true)], All), with_output_to(string(String), write_term(Term, All))
    ).

%! swritef/3  swritef(String, '%w!', [hello])
%  Is writef/2, into a string.
swritef(String, Format, Arguments) :- with_output_to(string(String), writef(Format, Arguments)).
