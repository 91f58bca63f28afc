% Nonterminals over character codes, with their two lists written out.

%! eos/2  phrase(eos, [])
%  The input has ended.
eos([], []).

%! remainder/3  phrase(remainder(Rest), `abc`)
%  Takes all the rest of the input.
remainder(Rest, Rest, []).

%! string/3  phrase((string(Key), `=`, remainder(_)), `a=b`)
%  Takes any codes, as few as it can at first.
string(Codes, Input, Rest) :- append(Codes, Rest, Input).

%! string_without/4  phrase(string_without(`,`, Field), `ab,c`, Rest)
%  Takes all the codes before the first of the given ones.
string_without(Ends, Codes, Input, Rest) :- string_codes(Ends, Stops), codes_before(Input, Stops, Codes, Rest).

codes_before([Code|Input], Stops, [Code|Codes], Rest) :- \+ memberchk(Code, Stops), !, codes_before(Input, Stops, Codes, Rest).
codes_before(Rest, _, [], Rest).

codes_of_type(Type, Codes, Input, Rest) :-
    (   Input = [Code|More], nonvar(Code), code_type(Code, Type)
    ->  Codes = [Code|Others], codes_of_type(Type, Others, More, Rest)
    ;   Codes = [], Rest = Input
    ).

%! blank/2  phrase(blank, ` `)
%  Takes one character of white space.
blank([Code|Rest], Rest) :- nonvar(Code), code_type(Code, space).

%! blanks/2  phrase(blanks, `  a`, Rest)
%  Skips white space.
blanks(Input, Rest) :- codes_of_type(space, _, Input, Rest).

%! white/2  phrase(white, ` `)
%  Takes one space or tab.
white([Code|Rest], Rest) :- nonvar(Code), code_type(Code, white).

%! whites/2  phrase(whites, `  a`, Rest)
%  Skips spaces and tabs.
whites(Input, Rest) :- codes_of_type(white, _, Input, Rest).

%! eol/2  phrase(eol, `\n`)
%  Takes the end of a line, or of the input.
eol(Input, Rest) :- ( Input = [10|More] ; Input = [13, 10|More] ; Input = [], More = [] ), !, Rest = More.

%! blanks_to_nl/2  phrase(blanks_to_nl, ` \na`, Rest)
%  Skips white space to the end of the line.
blanks_to_nl(Input, Rest) :- ( eol(Input, More) -> Rest = More ; blank(Input, More), blanks_to_nl(More, Rest) ).

%! nonblank/3  phrase(nonblank(Code), `a`)
%  Takes one visible character.
nonblank(Code, [Code|Rest], Rest) :- code_type(Code, graph).

%! nonblanks/3  phrase(nonblanks(Word), `ab c`, Rest)
%  Takes all the visible characters before the next white space.
nonblanks(Codes, Input, Rest) :- codes_of_type(graph, Codes, Input, Rest).

%! alpha_to_lower/3  phrase(alpha_to_lower(Code), `A`)
%  Takes a letter, and gives the code of its small form.
alpha_to_lower(Small, [Code|Rest], Rest) :-
    ( var(Code) -> Code = Small ; code_type(Code, alpha), code_type(Code, to_upper(Lower)), Small = Lower ).

%! digit/3  phrase(digit(Code), `7`)
%  Takes the code of one digit.
digit(Code, [Code|Rest], Rest) :- code_type(Code, digit).

%! digits/3  phrase(digits(Codes), `12a`, Rest)
%  Takes the codes of as many digits as there are.
digits([Code|Codes], Input, Rest) :- digit(Code, Input, More), !, digits(Codes, More, Rest).
digits([], Rest, Rest).

%! xdigit/3  phrase(xdigit(Weight), `f`)
%  Takes one hexadecimal digit, and gives its value.
xdigit(Weight, [Code|Rest], Rest) :- code_type(Code, xdigit(Weight)).

%! xdigits/3  phrase(xdigits(Weights), `1f`)
%  Takes as many hexadecimal digits as there are, and gives their values.
xdigits([Weight|Weights], Input, Rest) :- xdigit(Weight, Input, More), !, xdigits(Weights, More, Rest).
xdigits([], Rest, Rest).

%! xinteger/3  phrase(xinteger(N), `1f`)
%  Takes or spells a hexadecimal integer.
xinteger(Value, Input, Rest) :-
    (   integer(Value) -> format(codes(Input, Rest), "~16r", [Value])
    ;   xdigits([First|Weights], Input, Rest), foldl(add_xdigit, Weights, First, Value)
    ).
add_xdigit(Weight, Before, After) :- After is Before * 16 + Weight.

%! prolog_var_name/3  phrase(prolog_var_name(Name), `Who`)
%  Takes the name of a variable.
prolog_var_name(Name, [First|Input], Rest) :-
    ( First == 0'_ -> true ; code_type(First, upper) ), codes_of_type(csym, Codes, Input, Rest), atom_codes(Name, [First|Codes]).

%! atom/3  phrase(atom(tea), Codes)
%  Spells a name.
atom(Name, Input, Rest) :- nonvar(Name), atom_codes(Name, Codes), append(Codes, Rest, Input).

%! integer/3  phrase(integer(N), `-12`)
%  Takes or spells an integer.
integer(Value, Input, Rest) :-
    (   var(Input), integer(Value) -> atom(Value, Input, Rest)
    ;   signed_digits(Codes, Input, Rest), number_codes(Value, Codes)
    ).

%! number/3  phrase(number(N), `1.5e3`)
%  Takes or spells an integer or a float.
number(Value, Input, Rest) :-
    (   var(Input), number(Value) -> atom(Value, Input, Rest)
    ;   signed_digits(Whole, Input, A),
        ( A = [0'.|B], digits([D|Ds], B, C) -> Fraction = [0'., D|Ds] ; Fraction = [], C = A ),
        (   C = [E|F], memberchk(E, [0'e, 0'E]), signed_digits(Power, F, G) -> Exponent = [E|Power], Rest = G
        ;   Exponent = [], Rest = C
        ),
        append([Whole, Fraction, Exponent], Codes), number_codes(Value, Codes)
    ).

%! float/3  phrase(float(X), `1.5`)
%  Takes or spells a float.
float(Value, Input, Rest) :- number(Value, Input, Rest), float(Value).

signed_digits(Codes, [First|Input], Rest) :-
    (   ( First == 0'- ; First == 0'+ ) -> Codes = [First, Digit|Digits], digits([Digit|Digits], Input, Rest)
    ;   Codes = [_|_], digits(Codes, [First|Input], Rest)
    ).
