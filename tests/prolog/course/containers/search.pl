:- module(search, [search/5]).
:- meta_predicate search(+, 2, +, 1, -).

%! search(+Container, :Next, +Start, :Goal, -Path)
search(M, Next, Start, Goal, Path) :-
    M:empty(E), M:push([Start], E, Open),
    loop(M, Next, Goal, Open, [Start], Rev), reverse(Rev, Path).

loop(M, Next, Goal, Open, Seen, Path) :-
    M:pop(Open, [S|P], Rest),
    (   call(Goal, S) -> Path = [S|P]
    ;   findall(T, (call(Next, S, T), \+ memberchk(T, Seen)), Ts),
        append(Ts, Seen, Seen1),
        findall([T,S|P], member(T, Ts), Ps),
        foldl(M:push, Ps, Rest, Open1),
        loop(M, Next, Goal, Open1, Seen1, Path) ).
