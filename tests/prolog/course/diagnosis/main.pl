% Expert system shell with certainty factors; the rules are read from a file
:- op(900, xfx, ::), op(880, xfx, cf), op(870, fx, if), op(875, xfx, then).
:- op(550, xfy, or).
:- op(540, xfy, and).
:- op(300, fy, not).
:- dynamic (::)/2, fact/3.

load_rules(F) :-
    open(F, read, S),
    repeat,
    read_term(S, T, [variable_names(Vs)]),
    (   T = end_of_file -> close(S), !
    ;   assertz(T), length(Vs, N), T = (Id :: _), format("~w has ~d variable(s)~n", [Id, N]), fail ).

holds(A and B, C) :- !, holds(A, X), holds(B, Y), C is min(X, Y).
holds(A or B, C) :- !, findall(X, (holds(A, X) ; holds(B, X)), L), max_list(L, C).
holds(not A, 100) :- !, \+ holds(A, _).
holds(test(G), 100) :- !, G.
holds(A, C) :- fact(A, C, _).

forward :-
    Id :: if Cond then Concl cf K,
    holds(Cond, C), \+ fact(Concl, _, _), !,
    CF is C*K // 100, assertz(fact(Concl, CF, Id-Cond)), forward.
forward.

case(Name, Facts) :-
    retractall(fact(_,_,_)),
    forall(member(F-C, Facts), assertz(fact(F, C, given))),
    forward,
    append('cases.log'),
    format("~a:~n", Name),
    forall(fact(F, C, Id-Why), format("  ~w (~d%) by ~w since ~w~n", [F, C, Id, Why])),
    told.

main :-
    load_rules('cars.rules'),
    tell('cases.log'), told,
    case(monday, [no_start-100, lights_dim-80, cold_night-60]),
    case(friday, [no_start-100, gauge(2)-90]),
    read_file_to_string('cases.log', S, []), split_string(S, "\n", "", Ls),
    exclude(==(""), Ls, Lines), maplist(writeln, Lines).
