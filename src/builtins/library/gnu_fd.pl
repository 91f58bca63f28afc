% GNU Prolog's names for constraints, which need no import there or here.

%! fd_domain/3  fd_domain([X, Y], 1, 3)
%  The variable, or each of the list, lies between the two bounds.
fd_domain(Variables, Low, High) :- one_or_many(Variables, List), List ins Low..High.
one_or_many(Variables, List) :- ( ( var(Variables) ; integer(Variables) ) -> List = [Variables] ; List = Variables ).

%! fd_domain/2  fd_domain(X, [1, 3, 5])
%  The variable, or each of the list, is one of the values.
fd_domain(Variables, Values) :- one_or_many(Variables, List), list_to_fdset(Values, Set), List ins Set.

%! fd_domain_bool/1  fd_domain_bool([X, Y])
%  The variable, or each of the list, is 0 or 1.
fd_domain_bool(Variables) :- fd_domain(Variables, 0, 1).

%! fd_all_different/1  fd_domain(X, 1, 2), fd_all_different([X, 1])
%  The same as `all_different/1`.
fd_all_different(Variables) :- all_different(Variables).

%! fd_element/3  fd_element(I, [7, 3, 9], 9)
%  The same as `element/3`.
fd_element(Place, List, Item) :- element(Place, List, Item).

%! fd_labeling/1  fd_domain(X, 1, 3), fd_labeling(X)
%  The same as `label/1`, for a variable or a list.
fd_labeling(Variables) :- fd_labeling(Variables, []).

%! fd_labelingff/1  fd_domain([X, Y], 1, 3), fd_labelingff([X, Y])
%  The same, with the smallest domain first.
fd_labelingff(Variables) :- fd_labeling(Variables, [variable_method(ff)]).

%! fd_labeling/2  fd_domain(X, 1, 3), fd_labeling(X, [value_method(max)])
%  Options: variable_method of standard, ff, first_fail, most_constrained, smallest or largest; value_method of min, max or bisect.
fd_labeling(Variables, Options) :-
    one_or_many(Variables, List), must_be(list, Options), maplist(gnu_option, Options, Own),
    ( memberchk(bisect, Own) -> labeling(Own, List) ; labeling([enum|Own], List) ).
gnu_option(Option, Own) :-
    must_be(ground, Option),
    (   memberchk(Option-Own, [variable_method(standard)-leftmost, variable_method(ff)-ff, variable_method(first_fail)-ff,
            variable_method(most_constrained)-ffc, variable_method(smallest)-min, variable_method(largest)-max,
            value_method(min)-up, value_method(max)-down, value_method(bisect)-bisect])
    ->  true
    ;   domain_error(fd_labeling_option, Option)
    ).

%! fd_minimize(0,?)  fd_domain(X, 1, 3), fd_minimize(fd_labeling(X), X)
%  The solution of the goal with the least cost.
fd_minimize(Goal, Cost) :- minimize(Goal, Cost).

%! fd_maximize(0,?)  fd_domain(X, 1, 3), fd_maximize(fd_labeling(X), X)
%  The solution of the goal with the greatest gain.
fd_maximize(Goal, Gain) :- maximize(Goal, Gain).
