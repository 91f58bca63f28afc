% Regular expressions in Perl's notation, matched by backtracking. Notation that is not read here is a syntax error.

%! re_match/2  re_match("^[a-z]+\\d$"/i, "Room4")
%  A part of the text matches a regular expression. After a `/` may come the flags i, m and s, and `a` for results that are names.
re_match(Pattern, Text) :- regex_of(Pattern, Regex), regex_start(Text, Start), regex_search(Regex, Start, _, _, _).

%! re_replace/4  re_replace("(a+)"/g, "<$1>", "banana", New)
%  Replaces the first match, or with the flag g each. In the second argument, `$1` and `$name` stand for what a group matched.
re_replace(Pattern, With, Text, New) :-
    regex_of(Pattern, Regex), Regex = regex(Tree, Flags), string_codes(With, Template), regex_start(Text, Start),
    ( memberchk(g, Flags) -> Which = each ; Which = first ),
    regex_pieces(Which, Regex, Start, Start, Pieces), findall(Key-[], sub_term(group(Key, _), Tree), Unmatched),
    regex_replaced(Pieces, Template, Unmatched, Parts), append(Parts, Codes), regex_result(Flags, Codes, New).
regex_replaced([Last], _, _, [Last]) :- !.
regex_replaced([Skipped, Matched|Pieces], Template, Unmatched, [Skipped, Filled|Parts]) :-
    append(Matched, Unmatched, Groups), regex_filled(Template, Groups, Filled), regex_replaced(Pieces, Template, Unmatched, Parts).
regex_filled([], _, []).
regex_filled([Code|Codes], Groups, Filled) :-
    (   [Code|Codes] = [0'$, 0'$|Rest] -> Part = [Code]
    ;   memberchk(Code, [0'$, 0'\\]), regex_reference(Key, Codes, Rest)
    ->  ( memberchk(Key-Part, Groups) -> true ; existence_error(group, Key) )
    ;   Part = [Code], Rest = Codes
    ),
    append(Part, More, Filled), regex_filled(Rest, Groups, More).
regex_reference(Key) --> ( "{" -> regex_key(Key), "}" ; regex_key(Key) ).
regex_key(Key) --> ( regex_count(Key) -> [] ; codes_of_type(csym, [First|Rest]), { atom_codes(Key, [First|Rest]) } ).

%! re_split/3  re_split("\\d+", "a12b", Parts)
%  Lists what lies before the first match, that match, what lies before the next, and so on to the end of the text.
re_split(Pattern, Text, Parts) :-
    regex_of(Pattern, Regex), Regex = regex(_, Flags), regex_start(Text, Start),
    regex_pieces(each, Regex, Start, Start, Pieces), maplist(regex_part(Flags), Pieces, Parts).
regex_part(Flags, Piece, Part) :- ( Piece = [0-Codes|_] -> true ; Codes = Piece ), regex_result(Flags, Codes, Part).
regex_result(Flags, Codes, Result) :- ( memberchk(a, Flags) -> atom_codes(Text, Codes) ; string_codes(Text, Codes) ), Result = Text.

% A place in the text is at(Offset, CodeBefore, CodesAfter).
regex_start(Text, at(0, -1, Codes)) :- text_to_string(Text, String), string_codes(String, Codes).
regex_step(at(Offset, _, [Code|Rest]), Code, at(Next, Code, Rest)) :- Next is Offset + 1.
regex_between(at(From, _, Rest), at(To, _, _), Codes) :- Length is To - From, length(Codes, Length), append(Codes, _, Rest).

% In turn the codes that are skipped and the groups of a match, of which group 0 is the whole. The search begins at Start.
regex_pieces(Which, Regex, Done, Start, [Skipped|Pieces]) :-
    regex_search(Regex, Start, From, To, Groups), !,
    regex_between(Done, From, Skipped), regex_between(From, To, Whole), Pieces = [[0-Whole|Groups]|More],
    (   Which == each, ( Whole == [] -> regex_step(To, _, Next) ; Next = To ) -> regex_pieces(each, Regex, To, Next, More)
    ;   To = at(_, _, Rest), More = [Rest]
    ).
regex_pieces(_, _, at(_, _, Rest), _, [Rest]).

regex_search(regex(Tree, Flags), Start, From, To, Groups) :-
    (   regex_match(Tree, Flags, Start, To, [], Groups) -> From = Start
    ;   regex_step(Start, _, Next), regex_search(regex(Tree, Flags), Next, From, To, Groups)
    ).

% regex_match(Tree, Flags, From, To, GroupsBefore, GroupsAfter)
regex_match(empty, _, At, At, Groups, Groups).
regex_match(both(A, B), Flags, From, To, Old, New) :- regex_match(A, Flags, From, At, Old, Groups), regex_match(B, Flags, At, To, Groups, New).
regex_match(either(A, B), Flags, From, To, Old, New) :- ( regex_match(A, Flags, From, To, Old, New) ; regex_match(B, Flags, From, To, Old, New) ).
regex_match(one(Set), Flags, From, To, Groups, Groups) :- regex_step(From, Code, To), regex_has(Set, Flags, Code).
regex_match(anchor(Kind), Flags, At, At, Groups, Groups) :- At = at(_, Before, After), once(regex_anchor(Kind, Flags, Before, After)).
regex_match(ahead(Tree), Flags, At, At, Old, New) :- once(regex_match(Tree, Flags, At, _, Old, New)).
regex_match(absent(Tree), Flags, At, At, Groups, Groups) :- \+ regex_match(Tree, Flags, At, _, Groups, _).
regex_match(group(Key, Tree), Flags, From, To, Old, [Key-Codes|New]) :- regex_match(Tree, Flags, From, To, Old, New), regex_between(From, To, Codes).
regex_match(again(Key), Flags, From, To, Groups, Groups) :- memberchk(Key-Codes, Groups), foldl(regex_literal(Flags), Codes, From, To).
regex_match(times(Tree, Least, Most, Ways), Flags, From, To, Old, New) :-
    member(Way, Ways),
    (   Way == stop -> Least =< 0, To = From, New = Old
    ;   Most \== 0, regex_match(Tree, Flags, From, At, Old, Groups),
        Needed is Least - 1, ( Most == inf -> Allowed = inf ; Allowed is Most - 1 ),
        % A round that takes nothing would be repeated for ever.
        (   Needed =< 0, Most == inf, arg(1, From, Offset), arg(1, At, Offset) -> To = At, New = Groups
        ;   regex_match(times(Tree, Needed, Allowed, Ways), Flags, At, To, Groups, New)
        )
    ).
regex_literal(Flags, Code, From, To) :- regex_match(one(Code-Code), Flags, From, To, [], _).

regex_has(Low-High, Flags, Code) :-
    (   Low =< Code, Code =< High -> true
    ;   memberchk(i, Flags), ( to_lower(Code, Other) ; to_upper(Code, Other) ), Low =< Other, Other =< High -> true
    ).
regex_has(type(Type), _, Code) :- Code >= 0, Code < 128, code_type(Code, Type), ( Type == alpha -> Code =\= 0'_ ; true ).
regex_has(any, Flags, Code) :- ( Code =:= 10 -> memberchk(s, Flags) ; true ).
regex_has(union(Sets), Flags, Code) :- member(Set, Sets), regex_has(Set, Flags, Code), !.
regex_has(except(Set), Flags, Code) :- \+ regex_has(Set, Flags, Code).

regex_anchor(start, Flags, Before, After) :- ( Before < 0 ; Before =:= 10, After \== [], memberchk(m, Flags) ).
regex_anchor(end, Flags, _, After) :- ( After == [] ; After == [10] ; After = [10|_], memberchk(m, Flags) ).
regex_anchor(word, _, Before, After) :-
    ( After = [Next|_] -> true ; Next = -1 ),
    ( regex_has(type(csym), [], Before) -> \+ regex_has(type(csym), [], Next) ; regex_has(type(csym), [], Next) ).

regex_of(Pattern, regex(Tree, Flags)) :-
    ( nonvar(Pattern), Pattern = Text/Letters -> atom_chars(Letters, Flags) ; Text = Pattern, Flags = [] ),
    forall(member(Flag, Flags), ( memberchk(Flag, [a, g, i, m, s]) -> true ; existence_error(re_flag, Flag) )),
    regex_start(Text, at(_, _, Codes)),
    ( regex_choice(Tree, 0, _, Codes, []) -> true ; syntax_error(regular_expression(Text)) ).

% The two counts are those of the groups that have begun, before and after.
regex_choice(Tree, Old, New) -->
    regex_sequence(First, Old, Count), ( "|" -> regex_choice(Other, Count, New), { Tree = either(First, Other) } ; { Tree = First, New = Count } ).
regex_sequence(Tree, Old, New) -->
    (   regex_item(Item, Old, Count) -> regex_repeated(Item, First), regex_sequence(Rest, Count, New), { Tree = both(First, Rest) }
    ;   { Tree = empty, New = Old }
    ).
regex_repeated(Item, Tree) -->
    (   regex_bounds(Least, Most) -> ( "?" -> { Ways = [stop, more] } ; { Ways = [more, stop] } ), { Tree = times(Item, Least, Most, Ways) }
    ;   { Tree = Item }
    ).
regex_bounds(0, inf) --> "*".
regex_bounds(1, inf) --> "+".
regex_bounds(0, 1) --> "?".
regex_bounds(Least, Most) --> "{", regex_count(Least), ( "," -> ( regex_count(Most) -> [] ; { Most = inf } ) ; { Most = Least } ), "}".
regex_count(Count) --> codes_of_type(digit, [First|Rest]), { number_codes(Count, [First|Rest]) }.

regex_item(Tree, Old, New) --> "(", !, regex_group(Inner, Tree, Old, Count), regex_choice(Inner, Count, New), ")".
regex_item(Tree, Count, Count) --> \+ regex_bounds(_, _), regex_single(Tree).
regex_group(Inner, Inner, Count, Count) --> "?:", !.
regex_group(Inner, ahead(Inner), Count, Count) --> "?=", !.
regex_group(Inner, absent(Inner), Count, Count) --> "?!", !.
regex_group(Inner, group(New, Tree), Old, New) -->
    { New is Old + 1 }, ( "?<" -> regex_key(Name), ">", { Tree = group(Name, Inner) } ; { Tree = Inner } ).
regex_single(anchor(start)) --> "^", !.
regex_single(anchor(end)) --> "$", !.
regex_single(anchor(word)) --> "\\b", !.
regex_single(absent(anchor(word))) --> "\\B", !.
regex_single(again(Group)) --> "\\", digit(Code), !, { Group is Code - 0'0, Group > 0 }.
regex_single(one(any)) --> ".", !.
regex_single(one(Set)) --> "[", !, ( "^" -> { Set = except(union(Sets)) } ; { Set = union(Sets) } ), regex_members(Sets).
regex_single(one(Set)) --> \+ "|", \+ ")", regex_character(Set).

regex_members([Set|Sets]) --> regex_member(Set), ( "]" -> { Sets = [] } ; regex_members(Sets) ).
regex_member(type(Type)) -->
    "[:", !, regex_key(Name), ":]",
    { memberchk(Name, [alpha, alnum, digit, lower, upper, space, punct, graph, cntrl]) -> Type = Name ; Name == word, Type = csym }.
regex_member(Set) -->
    regex_character(First), ( { First = Low-_ }, "-", \+ "]" -> regex_character(High-_), { Low =< High, Set = Low-High } ; { Set = First } ).
regex_character(Set) --> ( "\\" -> [Code], { regex_escape(Code, Set) } ; [Code], { Set = Code-Code } ).
regex_escape(Code, Set) :-
    (   memberchk(Code-Set, [0'd-type(digit), 0'w-type(csym), 0's-type(space), 0'n-(10-10), 0'r-(13-13), 0't-(9-9)]) -> true
    ;   memberchk(Code-Type, [0'D-digit, 0'W-csym, 0'S-space]) -> Set = except(type(Type))
    ;   \+ code_type(Code, alnum), Set = Code-Code
    ).
