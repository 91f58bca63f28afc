%! atom_concat/3  atom_concat(Stem, ing, walking)
%  The third name is the first followed by the second.
atom_concat(Front, Back, Whole) :- concat_as(atom, Front, Back, Whole).

%! string_concat/3  string_concat("tea", "pot", Whole)
%  The third string is the first followed by the second.
string_concat(Front, Back, Whole) :- concat_as(string, Front, Back, Whole).

concat_as(Form, Front, Back, Whole) :-
    (   var(Back) -> part_as(Form, Whole, 0, Cut, Rest, Front), slice_text(Form, Whole, Cut, Rest, Back)
    ;   var(Front) -> part_as(Form, Whole, Cut, _, 0, Back), slice_text(Form, Whole, 0, Cut, Front)
    ;   join_texts(Form, Front, Back, Whole)
    ).

%! atomic_concat/3  atomic_concat(room, 12, Name)
%  Joins two names, strings or numbers into one name.
atomic_concat(Front, Back, Whole) :- atomic_list_concat([Front, Back], Whole).

%! concat_atom/2  concat_atom([room, 12], Name)
%  An older name of atomic_list_concat/2.
concat_atom(Parts, Whole) :- atomic_list_concat(Parts, Whole).

%! concat_atom/3  concat_atom([a, b], -, Name)
%  An older name of atomic_list_concat/3.
concat_atom(Parts, Separator, Whole) :- atomic_list_concat(Parts, Separator, Whole).

%! concat/3  concat(tea, pot, Name)
%  An older name of atom_concat/3.
concat(Front, Back, Whole) :- atom_concat(Front, Back, Whole).

%! string_to_list/2  string_to_list("ok", Codes)
%  An older name of string_codes/2.
string_to_list(String, Codes) :- string_codes(String, Codes).

%! atomics_to_string/2  atomics_to_string([room, 12], String)
%  Joins names, strings and numbers into one string.
atomics_to_string(Parts, String) :- atomics_to_string(Parts, '', String).

%! atomics_to_string/3  atomics_to_string([a, b], ", ", String)
%  Joins names, strings and numbers into one string, with a separator between them.
atomics_to_string(Parts, Separator, String) :- atomic_list_concat(Parts, Separator, Name), atom_string(Name, String).

%! sub_atom/5  sub_atom(teapot, Before, 3, 0, Part)
%  The last name is a part of the first, with so many characters before it, in it and after it.
sub_atom(Text, Before, Length, After, Part) :- part_as(atom, Text, Before, Length, After, Part).

%! sub_string/5  sub_string("teapot", Before, _, _, "pot")
%  Is sub_atom/5 for strings.
sub_string(Text, Before, Length, After, Part) :- part_as(string, Text, Before, Length, After, Part).

part_as(Form, Text, Before, Length, After, Part) :-
    measure_text(Form, Text, Before, Length, After, Part, Total),
    (   nonvar(Before) -> true
    ;   nonvar(Length), nonvar(After) -> Before is Total - Length - After, Before >= 0
    ;   nonvar(Part) -> find_text(Text, Part, 0, First), each_occurrence(Text, Part, First, Before)
    ;   ( nonvar(Length) -> Last is Total - Length ; nonvar(After) -> Last is Total - After ; Last = Total ),
        between(0, Last, Before)
    ),
    Rest is Total - Before,
    ( nonvar(Length) -> true ; nonvar(After) -> Length is Rest - After, Length >= 0 ; between(0, Rest, Length) ),
    After is Rest - Length, slice_text(Form, Text, Before, Length, Part).

each_occurrence(Text, Part, Found, Before) :-
    From is Found + 1,
    ( find_text(Text, Part, From, Next) -> ( Before = Found ; each_occurrence(Text, Part, Next, Before) ) ; Before = Found ).

%! char_type/2  char_type('7', digit(Weight))
%  The character is of a type such as alpha, alnum, digit(Weight), space, punct, upper(Small) or lower(Capital).
char_type(Character, Type) :- type_as(chars, Character, Type).

%! code_type/2  code_type(0'a, alpha)
%  Is char_type/2 for character codes.
code_type(Code, Type) :- type_as(codes, Code, Type).

type_as(Form, Character, Type) :-
    (   var(Character) -> characters_of_type(Form, Type, Characters), member(Character, Characters)
    ;   var(Type) -> character_types(Types), member(Type, Types)
    ;   true
    ),
    character_has_type(Form, Character, Type).

%! is_alpha/1  is_alpha(a)
%  The character is a letter.
is_alpha(Character) :- code_type(Character, alpha).

%! is_alnum/1  is_alnum(a)
%  The character is a letter or a digit.
is_alnum(Character) :- code_type(Character, alnum).

%! is_digit/1  is_digit('7')
%  The character is a digit.
is_digit(Character) :- code_type(Character, digit).

%! is_upper/1  is_upper('A')
%  The character is a capital.
is_upper(Character) :- code_type(Character, upper).

%! is_lower/1  is_lower(a)
%  The character is a small letter.
is_lower(Character) :- code_type(Character, lower).

%! is_space/1  is_space(' ')
%  The character is white space.
is_space(Character) :- code_type(Character, space).

%! is_punct/1  is_punct('?')
%  The character is a sign that is neither a letter nor a digit.
is_punct(Character) :- code_type(Character, punct).

%! is_graph/1  is_graph(a)
%  The character is visible.
is_graph(Character) :- code_type(Character, graph).

%! is_white/1  is_white(' ')
%  The character is a space or a tab.
is_white(Character) :- code_type(Character, white).

%! is_csym/1  is_csym('_')
%  The character is a letter, a digit or an underscore.
is_csym(Character) :- code_type(Character, csym).

%! is_csymf/1  is_csymf('_')
%  The character is a letter or an underscore.
is_csymf(Character) :- code_type(Character, csymf).
