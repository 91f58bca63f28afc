% Nonterminals that take others as arguments, with their two lists written out.

%! sequence(3,?,?,?)  phrase(sequence(digit, Codes), `12`)
%  Takes or spells an element for each item of a list, as many as it can at first.
sequence(Element, [Item|Items], Input, Rest) :- call(Element, Item, Input, More), sequence(Element, Items, More, Rest).
sequence(_, [], Rest, Rest).

%! sequence(3,//,?,?,?)  phrase(sequence(integer, `,`, Numbers), `1,2`)
%  The same, with a separator between the elements. An element must follow each separator.
sequence(Element, Separator, Items, Input, Rest) :-
    (   Items = [Item|Others], call(Element, Item, Input, After)
    *-> (   phrase(Separator, After, More), Others = [_|_] -> !, sequence(Element, Separator, Others, More, Rest)
        ;   Others = [], Rest = After
        )
    ;   Items = [], Rest = Input
    ).

%! sequence(//,3,//,//,?,?,?)  phrase(sequence(`[`, integer, `,`, `]`, Numbers), `[1,2]`)
%  The same, between a start and an end. It has at most one solution.
sequence(Start, Element, Separator, End, Items, Input, Rest) :-
    phrase(Start, Input, Inside), sequence(Element, Separator, Items, Inside, After), phrase(End, After, Rest), !.

%! optional(//,//,?,?)  phrase(optional(`-`, []), `-`)
%  Takes the first if it can, and otherwise the second.
optional(Match, Otherwise, Input, Rest) :- ( phrase(Match, Input, More) -> Rest = More ; phrase(Otherwise, Input, Rest) ).

%! foreach(0,//,?,?)  phrase(foreach(member(X, [a, b]), [X]), List)
%  Takes or spells an element for each solution of the goal.
foreach(Goal, Element, Input, Rest) :- foreach(Goal, Element, [], Input, Rest).

%! foreach(0,//,//,?,?)  phrase(foreach(member(X, [a, b]), [X], [and]), List)
%  The same, with a separator between the elements.
foreach(Goal, Element, Separator, Input, Rest) :-
    term_variables(Goal, Own), term_variables(Element, All), exclude(is_among(Own), All, Shared),
    findall(Shared-Element, Goal, Elements), each_element(Elements, Shared, [], Separator, Input, Rest).
is_among(Variables, Variable) :- contains_var(Variable, Variables).
each_element([], _, _, _, Rest, Rest).
each_element([Shared-Element|Elements], Shared, Before, Separator, Input, Rest) :-
    phrase(Before, Input, At), phrase(Element, At, After), each_element(Elements, Shared, Separator, Separator, After, Rest).
