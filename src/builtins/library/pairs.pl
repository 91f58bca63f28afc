%! pairs_keys_values/3  pairs_keys_values(Pairs, [a, b], [1, 2])
%  The Key-Value pairs have these keys and these values.
pairs_keys_values([], [], []).
pairs_keys_values([Key-Value|Pairs], [Key|Keys], [Value|Values]) :- pairs_keys_values(Pairs, Keys, Values).

%! pairs_keys/2  pairs_keys([a-1, b-2], Keys)
%  The pairs have these keys.
pairs_keys(Pairs, Keys) :- pairs_keys_values(Pairs, Keys, _).

%! pairs_values/2  pairs_values([a-1, b-2], Values)
%  The pairs have these values.
pairs_values(Pairs, Values) :- pairs_keys_values(Pairs, _, Values).

%! transpose_pairs/2  transpose_pairs([a-2, b-1], Flipped)
%  Swaps each key with its value, and sorts by the new keys.
transpose_pairs(Pairs, Sorted) :-
    pairs_keys_values(Pairs, Keys, Values), pairs_keys_values(Flipped, Values, Keys), keysort(Flipped, Sorted).

%! map_list_to_pairs(2,?,?)  map_list_to_pairs(length, [[a, b], [c]], Pairs)
%  Pairs each item with the key that the goal gives for it.
map_list_to_pairs(Goal, Items, Pairs) :- pairs_keys_values(Pairs, Keys, Items), maplist(Goal, Items, Keys).

%! group_pairs_by_key/2  group_pairs_by_key([a-1, a-2, b-3], Groups)
%  Makes each run of pairs with the same key one pair Key-Values.
group_pairs_by_key([], []).
group_pairs_by_key([Key-Value|Pairs], [Key-[Value|Values]|Groups]) :-
    values_of_run(Pairs, Key, Values, Others), group_pairs_by_key(Others, Groups).

values_of_run([Next-Value|Pairs], Key, [Value|Values], Others) :-
    Next == Key, !, values_of_run(Pairs, Key, Values, Others).
values_of_run(Others, _, [], Others).
