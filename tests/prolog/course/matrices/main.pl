% Linear algebra package with a home-made test harness
:- use_module(linear).
:- use_module(check).

times(N, F) :- power([[1,1],[1,0]], N, [[_,F]|_]).
result(mine, 42).

main :-
    check(add, add([[1,2]], [[3,4]], [[4,6]])),
    check(dot, (dot([1,2,3], [4,5,6], D), D =:= 32)),
    check(fib, times(10, 55)),
    check(own, result(mine, _)),
    check(shape, mul([[1,2]], [[1,2]], _)),
    check(text, scale(two, [1], _)),
    check(nothing, inverse([[1]], _)),
    summary, times(200, F), writeln(F).
