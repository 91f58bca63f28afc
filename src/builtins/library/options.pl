% An option is Name(Value) or, where there is no such, Name = Value.

%! option/2  option(depth(D), [depth(3)])
%  The first option of that name in the list unifies with this one.
option(Option, Options) :- split_options(Option, Options, Found, _), Option = Found.

%! option/3  option(depth(D), [], 10)
%  The same, with a value for when there is none.
option(Option, Options, Default) :- select_option(Option, Options, _, Default).

%! select_option/3  select_option(depth(D), [depth(3), quiet(true)], Others)
%  Is option/2, and gives the other options.
select_option(Option, Options, Others) :- split_options(Option, Options, Found, Others), Option = Found.

%! select_option/4  select_option(depth(D), [], Others, 10)
%  Is option/3, and gives the other options.
select_option(Option, Options, Others, Default) :-
    ( split_options(Option, Options, Found, Rest) -> Option = Found, Others = Rest ; Others = Options, arg(1, Option, Default) ).

split_options(Option, Options, Found, Others) :-
    must_be(list, Options), functor(Option, Name, Arity), functor(Found, Name, Arity),
    ( select(Found, Options, Rest) ; select(Given, Options, Rest), plain_option(Given, Found) ), !, Others = Rest.
plain_option(Given, Option) :- ( nonvar(Given), Given = (Name = Value) -> Option =.. [Name, Value] ; Option = Given ).

%! merge_options/3  merge_options([depth(3)], [depth(10), quiet(true)], Options)
%  Gives the options of the first list, and those of the second that have other names, sorted.
merge_options(New, Old, Merged) :-
    maplist(plain_option, New, News), maplist(plain_option, Old, Olds), exclude(has_option(News), Olds, Kept),
    append(News, Kept, All), sort(All, Merged).
has_option(Options, Option) :- split_options(Option, Options, _, _).
