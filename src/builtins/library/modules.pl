% There are no modules, so the name of one before a goal or a closure mostly means nothing.

%! :(?,0)  lists:append([a], [b], L)
%  Calls the goal. After the name of a library, that is the library's own predicate, even if you have defined it too.
Module:Goal :- ( is_library_module(Module) -> library_goal(Goal, Own), call(Own) ; call(Goal) ).
is_library_module(Module) :-
    atom(Module),
    memberchk(Module, [system, lists, apply, pairs, ordsets, assoc, aggregate, heaps, ugraphs, random, error, occurs, terms,
                       solution_sequences, gensym, date, swi_option, dcg_basics, dcg_high_order, quintus, backward_compatibility]).

%! :(?,1,?)  call(lists:reverse([a, b]), L)
%  The same for a closure, with one more argument.
:(Module, Closure, A) :- call_in(Module, Closure, [A]).

%! :(?,2,?,?)  call(lists:append([a]), [b], L)
%  The same, with two.
:(Module, Closure, A, B) :- call_in(Module, Closure, [A, B]).

%! :(?,3,?,?,?)  call(lists:append, [a], [b], L)
%  The same, with three.
:(Module, Closure, A, B, C) :- call_in(Module, Closure, [A, B, C]).

%! :(?,4,?,?,?,?)  call(lists:nth1, 1, [a], X, L)
%  The same, with four.
:(Module, Closure, A, B, C, D) :- call_in(Module, Closure, [A, B, C, D]).

%! :(?,5,?,?,?,?,?)  call(user:call, nth1, 1, [a], X, L)
%  The same, with five.
:(Module, Closure, A, B, C, D, E) :- call_in(Module, Closure, [A, B, C, D, E]).
call_in(Module, Closure, Extra) :-
    must_be(callable, Closure), Closure =.. Parts, append(Parts, Extra, All), Goal =.. All, Module:Goal.

% A library is all there, or else the session is told of it, so that what is lacking is not taken for false.
load_library(Name) :-
    format(atom(Path), "~w", [Name]),
    ( lacking_exports(Path, Count) -> true ; existence_error(library, Name) ),
    ( Count > 0 -> load_file(library(Name)) ; true ),
    ( memberchk(Name, [clpfd, clpb, clpr, clpq, chr]) -> existence_error(library, Name) ; true ).

% Nothing can be imported under another name.
check_imports(Imports) :-
    ( Imports = except(Listed) -> true ; Listed = Imports ), must_be(list, Listed),
    ( memberchk(as(Old, New), Listed) -> domain_error(import_specifier, as(Old, New)) ; true ).

% What may follow `as` in a declaration: that which holds of every such predicate here.
check_properties(Kind, Indicators) :-
    (   sub_term(Part, Indicators), nonvar(Part), Part = as(_, Properties), listed(Properties, Property),
        \+ memberchk(Kind-Property, [(table)-variant, (table)-subsumptive, (table)-shared, (table)-private,
                                     (dynamic)-incremental, (dynamic)-shared, (dynamic)-private, (dynamic)-local])
    ->  atom_concat(Kind, '_option', Domain), domain_error(Domain, Property)
    ;   true
    ).
