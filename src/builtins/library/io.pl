%! with_output_to(?,0)  with_output_to(atom(A), write(1 + 2))
%  Runs the goal once, and gathers what it writes into atom(A), string(S), codes(Cs) or chars(Cs).
with_output_to(Sink, Goal) :-
    begin_capture(Sink, Stream),
    (   catch(Goal, Ball, (drop_capture(Stream), throw(Ball)))
    ->  end_capture(Stream, Sink)
    ;   drop_capture(Stream),
        fail
    ).

%! write_term/2  write_term([1, 2, 3, 4], [max_depth(3)])
%  Writes a term, with options: quoted, ignore_ops, no_lists, numbervars, max_depth, spacing, priority, variable_names, fullstop and nl. Any other is an error.
write_term(Term, Options) :- without_portray(Options, Others), write_with_options(Term, Others).

%! write_term/3  write_term(user_output, 'A', [quoted(true)])
%  The same, to a stream.
write_term(Stream, Term, Options) :- without_portray(Options, Others), write_with_options(Stream, Term, Others).

% Where there is no portray/1, asking for it changes nothing.
without_portray(Options, Others) :-
    (   is_list(Options), select(Option, Options, Rest), Option == portray(true), \+ current_predicate(portray/1)
    ->  Others = Rest
    ;   Others = Options
    ).

%! skip/1  skip(10)
%  Reads up to and including the character with this code.
skip(Wanted) :- skip(current_input, Wanted).

%! skip/2  skip(user_input, 10)
%  The same, from a stream.
skip(Stream, Wanted) :-
    ( integer(Wanted) -> Code = Wanted ; atom_codes(Wanted, [Code]) ),
    get_code(Stream, Next),
    ( Next =:= Code -> true ; Next < 0 -> true ; skip(Stream, Code) ).

%! current_op/3  current_op(Priority, Type, mod)
%  The name is an operator of this priority and type.
current_op(Priority, Type, Name) :-
    operators(Priority, Type, Name, Operators),
    member(op(Priority, Type, Name), Operators).

%! prompt/2  prompt(Old, '')
%  Gives '' as the old prompt and ignores the new one: a program writes its own prompts.
prompt('', _).

%! ansi_format/3  ansi_format([bold], "~w", [hello])
%  Is format/2, and ignores the colours that the first argument asks for.
ansi_format(_, Format, Arguments) :- format(Format, Arguments).

%! write_ln/1  write_ln(hello)
%  The same as writeln/1.
write_ln(Term) :- writeln(Term).
