%! flag/3  flag(visits, Old, Old + 1)
%  Gives the value of a counter, which begins at 0, and sets it anew. Backtracking does not undo it.
flag(Key, Old, New) :-
    functor(Key, Name, _), recall(flag, Name, 0, Old),
    ( atom(New) -> Value = New ; Value is New ), remember(flag, Name, Value).

%! get_flag/2  get_flag(visits, Value)
%  Gives the value of such a counter.
get_flag(Key, Value) :- flag(Key, Found, Found), Value = Found.

%! set_flag/2  set_flag(visits, 0)
%  Sets the value of such a counter.
set_flag(Key, Value) :- flag(Key, _, Value).

%! nb_current/2  nb_setval(total, 0), nb_current(total, Value)
%  Is nb_getval/2, but fails if nothing is kept under the name, which must be given.
nb_current(Name, Value) :- catch(nb_getval(Name, Value), error(existence_error(variable, _), _), fail).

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

% The records of a key are numbered, and the numbers in use lie between two bounds.
record_key(Key, Name) :-
    must_be(nonvar, Key), functor(Key, Plain, Arity), term_to_atom(Plain/Arity, Name),
    recall(record, keys, [], Keys),
    ( recall(bounds, Name, none, none) -> remember(bounds, Name, 1-0), functor(Head, Plain, Arity), append(Keys, [Head], All), remember(record, keys, All) ; true ).
record_at(Name, Number, Term, '$record'(Name, Number)) :- remember(Name, Number, kept(Term)).

%! recorda/3  recorda(seen, a, Reference)
%  Keeps a copy of a term under a key, before the others. It is no clause, and lasts until ponens is left.
recorda(Key, Term, Reference) :-
    record_key(Key, Name), recall(bounds, Name, none, Low-High), Lower is Low - 1,
    record_at(Name, Lower, Term, Reference), remember(bounds, Name, Lower-High).

%! recorda/2  recorda(seen, a)
%  The same, without the reference.
recorda(Key, Term) :- recorda(Key, Term, _).

%! recordz/3  recordz(seen, a, Reference)
%  Keeps a copy of a term under a key, after the others.
recordz(Key, Term, Reference) :-
    record_key(Key, Name), recall(bounds, Name, none, Low-High), Higher is High + 1,
    record_at(Name, Higher, Term, Reference), remember(bounds, Name, Low-Higher).

%! recordz/2  recordz(seen, a)
%  The same, without the reference.
recordz(Key, Term) :- recordz(Key, Term, _).

%! recorded/3  recordz(seen, a), recorded(seen, Term, Reference)
%  The term is kept under the key, and erase/1 takes the reference.
recorded(Key, Term, Reference) :-
    ( var(Key) -> recall(record, keys, [], Keys), member(Key, Keys) ; true ),
    record_key(Key, Name), Reference = '$record'(Name, Number),
    ( var(Number) -> first_record(Name, First), record_from(Name, First, Number) ; true ),
    recall(Name, Number, none, kept(Term)).
record_from(Name, From, Number) :-
    recall(bounds, Name, none, _-High), From =< High,
    ( From =:= High -> Number = From ; ( Number = From ; Next is From + 1, record_from(Name, Next, Number) ) ).
% An erased record says where to look next, so that a stack or a queue is not searched from its start each time.
first_record(Name, First) :-
    recall(bounds, Name, none, Low-_), next_record(Name, Low, First),
    ( First > Low -> remember(Name, Low, erased(First)) ; true ).
next_record(Name, From, Number) :- ( recall(Name, From, none, erased(Next)) -> next_record(Name, Next, Number) ; Number = From ).

%! recorded/2  recordz(seen, a), recorded(seen, Term)
%  The same, without the reference.
recorded(Key, Term) :- recorded(Key, Term, _).

%! erase/1  recordz(seen, a, Reference), erase(Reference)
%  Removes a record.
erase(Reference) :-
    must_be(nonvar, Reference),
    (   Reference \= '$record'(_, _) -> type_error(db_reference, Reference)
    ;   Reference = '$record'(Name, Number), recall(Name, Number, none, kept(_))
    ->  Next is Number + 1, remember(Name, Number, erased(Next))
    ;   existence_error(db_reference, Reference)
    ).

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
    unbound_or(atom, Flag), kept_flags(Kept),
    double_quotes_are(Quotes), ( unknown_is_error -> Unknown = error ; Unknown = fail ),
    ( member(Flag-Value, [double_quotes-Quotes, unknown-Unknown|Kept]) ; fixed_flag(Flag, Value, _) ).
kept_flags(Kept) :- recall(prolog, flags, [argv-[]], Kept).

% Each with the values that a program may ask for. Asking changes nothing.
fixed_flag(bounded, false, []).
fixed_flag(max_arity, unbounded, []).
fixed_flag(integer_rounding_function, toward_zero, []).
fixed_flag(occurs_check, true, [true, false, error]).
fixed_flag(debug, false, []).
fixed_flag(char_conversion, false, [false, off]).
fixed_flag(prefer_rationals, false, [false]).
fixed_flag(iso, false, [false]).

%! set_prolog_flag/2  set_prolog_flag(verbose, silent)
%  Sets double_quotes to codes, chars, atom or string, or unknown to fail or error. No other flag changes how programs run.
set_prolog_flag(Flag, Value) :-
    must_be(atom, Flag), must_be(nonvar, Value),
    (   Flag == double_quotes -> set_double_quotes(Value)
    ;   Flag == unknown -> ( memberchk(Value, [fail, warning, error]) -> set_unknown(Value) ; domain_error(Flag, Value) )
    ;   Flag == debug -> ( memberchk(Value, [true, false, on, off]) -> true ; type_error(bool, Value) )
    ;   fixed_flag(Flag, _, Allowed)
    ->  ( memberchk(Value, Allowed) -> true ; Allowed = [_, _|_] -> domain_error(Flag, Value) ; permission_error(modify, flag, Flag) )
    ;   kept_flags(Kept), delete(Kept, Flag-_, Others), remember(prolog, flags, [Flag-Value|Others])
    ).

%! style_check/1  style_check(-singleton)
%  Does nothing. It is there for programs that call it.
style_check(_).

%! garbage_collect/0  garbage_collect
%  Does nothing: garbage is collected when it needs to be.
garbage_collect.

%! set_prolog_stack/2  set_prolog_stack(global, limit(100000000))
%  Does nothing: `:set memory` limits all the stacks together.
set_prolog_stack(_, _).
