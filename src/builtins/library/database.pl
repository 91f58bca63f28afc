%! retractall(retract)  retractall(seen(_))
%  Removes every clause whose head unifies.
retractall(Head) :- touch_predicate(Head), \+ ( retract((Head :- _)), fail ).

%! abolish(indicator)  abolish(seen/1)
%  Removes all the clauses and declarations of a predicate.
abolish(Indicator) :- indicated(Indicator, Head), retractall(Head), forget_predicate(Head).

%! abolish(indicator,?)  abolish(seen, 1)
%  The same, with the name and the arity apart.
abolish(Name, Arity) :- abolish(Name/Arity).

% A most general head for Name/Arity, or for the nonterminal Name//Arity.
indicated(Indicator, _) :- var(Indicator), !, must_be(nonvar, Indicator).
indicated(Module:Indicator, Module:Head) :- !, indicated(Indicator, Head).
indicated((Module:Name)/Arity, Head) :- nonvar(Name), !, indicated(Module:Name/Arity, Head).
indicated(Name//Shown, Head) :- !, must_be(integer, Shown), Arity is Shown + 2, indicated(Name/Arity, Head).
indicated(Name/Arity, Head) :- !,
    must_be(nonvar, Name), must_be(integer, Arity), must_be(atom, Name),
    ( Arity < 0 -> throw(error(domain_error(not_less_than_zero, Arity), _)) ; functor(Head, Name, Arity) ).
indicated(Other, _) :- throw(error(type_error(predicate_indicator, Other), _)).

% Each item of a list or of a sequence with commas.
listed(Items, _) :- var(Items), !, must_be(nonvar, Items).
listed([], _) :- !, fail.
listed([First|Rest], Item) :- !, ( listed(First, Item) ; listed(Rest, Item) ).
listed((First, Rest), Item) :- !, ( listed(First, Item) ; listed(Rest, Item) ).
listed(as(Items, _), Item) :- !, listed(Items, Item).
listed(Module:Items, Module:Item) :- nonvar(Items), !, listed(Items, Item).
listed(Item, Item).

%! dynamic(indicator)  dynamic(seen/1)
%  Makes predicates known while they have no clauses. Any of yours can be changed without it.
dynamic(Indicators) :- forall(listed(Indicators, One), (indicated(One, Head), declare_dynamic(Head))), check_properties(dynamic, Indicators).

%! table(:)  table(way/2)
%  Makes predicates keep the answers to each goal, so that none is found twice and a left recursion ends.
table(Indicators) :- forall(listed(Indicators, One), (indicated(One, Head), declare_tabled(Head))), check_properties(table, Indicators).

% The answer that a table with modes keeps, of the one that it had and a new one.
merge_answers(Modes, Old, New, Merged) :-
    Modes =.. [Name|Each], Old =.. [_|Olds], New =.. [_|News],
    merge_arguments(Each, Olds, News, Kept), !, Merged =.. [Name|Kept].
merge_arguments([], [], [], []).
merge_arguments([Mode|Modes], [Old|Olds], [New|News], [Kept|Rest]) :-
    merge_argument(Mode, Old, New, Kept), merge_arguments(Modes, Olds, News, Rest).
merge_argument(Mode, _, New, New) :- var(Mode), !.
merge_argument(first, Old, _, Old).
merge_argument(-, Old, _, Old).
merge_argument(last, _, New, New).
merge_argument(min, Old, New, Kept) :- ( New @< Old -> Kept = New ; Kept = Old ).
merge_argument(max, Old, New, Kept) :- ( New @> Old -> Kept = New ; Kept = Old ).
merge_argument(lattice(Join), Old, New, Kept) :- closure_of(Join, Name), call(Name, Old, New, Kept).
merge_argument(po(Order), Old, New, Kept) :- closure_of(Order, Name), ( call(Name, Old, New) -> Kept = Old ; Kept = New ).
closure_of(Module:Named, Module:Name) :- !, closure_of(Named, Name).
closure_of(Name/_, Name) :- !.
closure_of(Head, Name) :- functor(Head, Name, _).

%! discontiguous/1  discontiguous(likes/2)
%  Does nothing, since the clauses of a predicate may always stand apart.
discontiguous(_).

%! multifile/1  multifile(likes/2)
%  Does nothing, since a predicate may always have clauses in several files.
multifile(_).

%! encoding/1  encoding(utf8)
%  Does nothing, since the encoding of a file is detected.
encoding(_).

%! redefine_system_predicate/1  redefine_system_predicate(write(_))
%  As a directive with `not(_)` or `~(_)`, frees that name for clauses of your own. Other names need no freeing.
redefine_system_predicate(_).

%! initialization(0)  initialization(true)
%  In a file, runs the goal once the whole file is loaded.
initialization(Goal) :- once(Goal).

%! initialization(0,?)  initialization(true, main)
%  The same, for after_load, main or program. With now, it runs the goal at once.
initialization(Goal, When) :- ( memberchk(When, [now, after_load, main, program]) -> once(Goal) ; domain_error(initialization_type, When) ).

%! consult(:)  consult([])
%  Loads a file, or a list of files, as `:load` does.
consult(Files) :- load_each(always, Files, except([])).

%! ensure_loaded(:)  ensure_loaded(library(lists))
%  The same as `consult`, but does not load a module again that is unchanged. The library is always there.
ensure_loaded(Files) :- use_module(Files).

%! include(:)  include([])
%  The same as `consult`.
include(Files) :- consult(Files).

%! reconsult(:)  reconsult([])
%  The same as `consult`.
reconsult(Files) :- consult(Files).

%! current_predicate(:)  assertz(seen(a)), current_predicate(seen/N)
%  Name/Arity is one of your predicates.
current_predicate(Qualified) :-
    in_module(Qualified, Module, Indicator),
    (   Indicator = Name/Arity, \+ (nonvar(Name), \+ atom(Name)), \+ (nonvar(Arity), \+ integer(Arity)) -> true
    ;   throw(error(type_error(predicate_indicator, Indicator), _))
    ),
    ( atom(Name), integer(Arity) -> Arity >= 0, Arity =< 1024, functor(Head, Name, Arity) ; true ),
    current_predicate(Name, Module:Head), functor(Head, _, Arity).

%! current_predicate(?,:)  assertz(seen(a)), current_predicate(seen, Head)
%  The head is a most general one of your predicate with that name.
current_predicate(Name, Qualified) :-
    in_module(Qualified, Module, Head), predicate_property(Module:Head, number_of_clauses(_)), functor(Head, Name, _).

%! predicate_property(:,?)  predicate_property(write(_), built_in)
%  The predicate of the head is `defined`, `built_in`, `dynamic`, `static`, `tabled`, `exported` or `imported_from(Module)`, or has `number_of_clauses(N)`.
predicate_property(Qualified, Property) :-
    in_module(Qualified, Module, Head),
    (   var(Module) -> own_predicates(Heads), member(Module:Head, Heads)
    ;   var(Head) -> own_predicates(Heads), member(Owner:Head, Heads), ( Owner == Module -> true ; Module == user, properties(Head, Owner, _) )
    ;   true
    ),
    properties(Module:Head, Home, Own), functor(Head, Name, Arity),
    ( Home == Module -> Others = Own ; Home == user -> Others = Own ; Others = [imported_from(Home)|Own] ),
    ( Module \== user, module_property(Module, exports(Exports)), memberchk(Name/Arity, Exports) -> Properties = [exported|Others] ; Properties = Others ),
    ( var(Property) -> member(Property, Properties) ; memberchk(Property, Properties) ).

%! listing/0  listing
%  Writes all your clauses, as Prolog.
listing :- listing(_/_).

%! listing(:)  listing(seen/1)
%  Writes the clauses of the predicates with this name, or name and arity.
listing(Which) :-
    forall(( listed(Which, One), innermost(One, user, Asked, Plain), named_for_listing(Plain, Name, Arity),
             own_predicates(Heads), member(Module:Head, Heads), functor(Head, Name, Count), Arity = Count,
             ( Asked == user -> true ; properties(Asked:Head, Module, _) ), properties(Module:Head, _, _) ),
           list_predicate(Module, Name/Arity, Head)).
named_for_listing(Name/Arity, Name, Arity) :- !.
named_for_listing(Name//Shown, Name, Arity) :- !, ( var(Shown) -> true ; Arity is Shown + 2 ).
named_for_listing(Name, Name, _).
list_predicate(Module, Indicator, Head) :-
    ( Module == user -> Shown = Indicator-Head ; Shown = (Module:Indicator)-(Module:Head) ), Shown = Declared-Listed,
    ( predicate_property(Module:Head, dynamic) -> format(":- dynamic ~q.~n~n", [Declared]) ; true ),
    forall(named_clause(Listed, Body), portray_clause((Listed :- Body))),
    nl.
