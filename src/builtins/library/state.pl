%! flag/3  flag(visits, Old, Old + 1)
%  Gives the value of a counter, which begins at 0, and sets it anew. Backtracking does not undo it.
flag(Key, Old, New) :-
    functor(Key, Name, _), recall(flag, Name, 0, Old),
    ( atom(New) -> Value = New ; Value is New ), remember(flag, Name, Value).

%! gensym/2  gensym(node, Name)
%  Gives a new name each time: node1, node2 and so on.
gensym(Stem, Name) :-
    recall(gensym_resets, all, 0, Resets), recall(gensym, Stem, none, Last),
    ( Last = Resets-Count -> Next is Count + 1 ; Next = 1 ),
    remember(gensym, Stem, Resets-Next), atom_concat(Stem, Next, Name).

%! reset_gensym/1  reset_gensym(node)
%  Makes gensym/2 count from 1 again for this stem.
reset_gensym(Stem) :- remember(gensym, Stem, none).

%! reset_gensym/0  reset_gensym
%  Makes gensym/2 count from 1 again for every stem.
reset_gensym :- recall(gensym_resets, all, 0, Resets), More is Resets + 1, remember(gensym_resets, all, More).

%! statistics/2  statistics(cputime, Seconds)
%  Gives cputime in seconds, inferences, or runtime or walltime as [Milliseconds, SinceLastAsked].
statistics(Key, Value) :-
    must_be(atom, Key),
    (   Key == inferences -> inferences_made(Value)
    ;   memberchk(Key, [cputime, process_cputime]) -> Value is cputime
    ;   memberchk(Key-Unit, [runtime-1000, walltime-1000, real_time-1])
    ->  Now is truncate(cputime * Unit), recall(statistics, Key, 0, Then), remember(statistics, Key, Now),
        Since is Now - Then, Value = [Now, Since]
    ;   domain_error(statistics_key, Key)
    ).

%! current_prolog_flag/2  current_prolog_flag(bounded, Value)
%  Says how this Prolog behaves, or gives what set_prolog_flag/2 kept.
current_prolog_flag(Flag, Value) :-
    unbound_or(atom, Flag), recall(prolog, flags, [], Kept),
    double_quotes_are(Quotes),
    ( member(Flag-Value, [double_quotes-Quotes|Kept]) ; fixed_flag(Flag, Value, _) ).

% Each with the values that a program may ask for. Asking changes nothing.
fixed_flag(bounded, false, []).
fixed_flag(max_arity, unbounded, []).
fixed_flag(integer_rounding_function, toward_zero, []).
fixed_flag(occurs_check, true, [true, false, error]).
fixed_flag(unknown, fail, [fail, warning, error]).
fixed_flag(debug, false, []).
fixed_flag(char_conversion, false, [false, off]).
fixed_flag(prefer_rationals, false, [false]).
fixed_flag(iso, false, [false]).

%! set_prolog_flag/2  set_prolog_flag(verbose, silent)
%  Sets double_quotes to codes, chars, atom or string. No other flag changes how programs run.
set_prolog_flag(Flag, Value) :-
    must_be(atom, Flag), must_be(nonvar, Value),
    (   Flag == double_quotes -> set_double_quotes(Value)
    ;   Flag == debug -> ( memberchk(Value, [true, false, on, off]) -> true ; type_error(bool, Value) )
    ;   fixed_flag(Flag, _, Allowed)
    ->  ( memberchk(Value, Allowed) -> true ; Allowed = [_, _|_] -> domain_error(Flag, Value) ; permission_error(modify, flag, Flag) )
    ;   recall(prolog, flags, [], Kept), delete(Kept, Flag-_, Others), remember(prolog, flags, [Flag-Value|Others])
    ).

%! style_check/1  style_check(-singleton)
%  Does nothing. It is there for programs that call it.
style_check(_).

%! garbage_collect/0  garbage_collect
%  Does nothing: garbage is collected when it needs to be.
garbage_collect.
