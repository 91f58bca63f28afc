% The predicates of SWI-Prolog's red-black trees, on the AVL trees of assoc.pl.

%! rb_new/1  rb_new(Tree)
%  The tree has no keys.
rb_new(Tree) :- empty_assoc(Tree).

%! rb_empty/1  rb_empty(Tree)
%  The same as rb_new/1.
rb_empty(Tree) :- empty_assoc(Tree).

%! list_to_rbtree/2  list_to_rbtree([b-2, a-1], Tree)
%  Makes a tree of Key-Value pairs.
list_to_rbtree(Pairs, Tree) :- sort(Pairs, Sorted), list_to_assoc(Sorted, Tree).

%! ord_list_to_rbtree/2  ord_list_to_rbtree([a-1, b-2], Tree)
%  The same, for pairs whose keys are in order.
ord_list_to_rbtree(Pairs, Tree) :- ord_list_to_assoc(Pairs, Tree).

%! rb_lookup/3  list_to_rbtree([a-1], Tree), rb_lookup(a, Value, Tree)
%  The tree has this value under this key.
rb_lookup(Key, Value, Tree) :- get_assoc(Key, Tree, Value).

%! rb_in/3  list_to_rbtree([a-1], Tree), rb_in(Key, Value, Tree)
%  Gives each key of a tree in turn, with its value.
rb_in(Key, Value, Tree) :- gen_assoc(Key, Tree, Value).

%! rb_insert/4  rb_new(Empty), rb_insert(Empty, a, 1, Tree)
%  Gives the tree with a key added, or its value replaced.
rb_insert(Tree, Key, Value, New) :- put_assoc(Key, Tree, Value, New).

%! rb_insert_new/4  rb_new(Empty), rb_insert_new(Empty, a, 1, Tree)
%  The same, but fails if the key is there.
rb_insert_new(Tree, Key, Value, New) :- \+ get_assoc(Key, Tree, _), put_assoc(Key, Tree, Value, New).

%! rb_update/4  list_to_rbtree([a-1], Tree), rb_update(Tree, a, 2, New)
%  Gives the tree with another value under a key. Fails if the key is not there.
rb_update(Tree, Key, Value, New) :- get_assoc(Key, Tree, _, New, Value).

%! rb_update/5  list_to_rbtree([a-1], Tree), rb_update(Tree, a, Old, 2, New)
%  The same, and gives the old value too.
rb_update(Tree, Key, Old, Value, New) :- get_assoc(Key, Tree, Old, New, Value).

%! rb_apply(?,?,2,?)  list_to_rbtree([a-1], Tree), rb_apply(Tree, a, succ, New)
%  The same, with the value that the goal gives for the old one.
rb_apply(Tree, Key, Goal, New) :- get_assoc(Key, Tree, Old), call(Goal, Old, Value), put_assoc(Key, Tree, Value, New).

%! rb_delete/3  list_to_rbtree([a-1], Tree), rb_delete(Tree, a, Rest)
%  Takes a key out of a tree. Fails if it is not there.
rb_delete(Tree, Key, Rest) :- del_assoc(Key, Tree, _, Rest).

%! rb_delete/4  list_to_rbtree([a-1], Tree), rb_delete(Tree, a, Value, Rest)
%  The same, and gives its value.
rb_delete(Tree, Key, Value, Rest) :- del_assoc(Key, Tree, Value, Rest).

%! rb_min/3  list_to_rbtree([a-1, b-2], Tree), rb_min(Tree, Key, Value)
%  Gives the first key of a tree, and its value.
rb_min(Tree, Key, Value) :- min_assoc(Tree, Key, Value).

%! rb_max/3  list_to_rbtree([a-1, b-2], Tree), rb_max(Tree, Key, Value)
%  Gives the last key of a tree, and its value.
rb_max(Tree, Key, Value) :- max_assoc(Tree, Key, Value).

%! rb_del_min/4  list_to_rbtree([a-1, b-2], Tree), rb_del_min(Tree, Key, Value, Rest)
%  Takes the first key and its value out of a tree.
rb_del_min(Tree, Key, Value, Rest) :- del_min_assoc(Tree, Key, Value, Rest).

%! rb_del_max/4  list_to_rbtree([a-1, b-2], Tree), rb_del_max(Tree, Key, Value, Rest)
%  Takes the last key and its value out of a tree.
rb_del_max(Tree, Key, Value, Rest) :- del_max_assoc(Tree, Key, Value, Rest).

%! rb_visit/2  list_to_rbtree([b-2, a-1], Tree), rb_visit(Tree, Pairs)
%  Lists a tree's Key-Value pairs, in order.
rb_visit(Tree, Pairs) :- assoc_to_list(Tree, Pairs).

%! rb_keys/2  list_to_rbtree([b-2, a-1], Tree), rb_keys(Tree, Keys)
%  Lists a tree's keys, in order.
rb_keys(Tree, Keys) :- assoc_to_keys(Tree, Keys).

%! rb_size/2  rb_new(Tree), rb_size(Tree, Size)
%  The tree has so many keys.
rb_size(Tree, Size) :- assoc_to_list(Tree, Pairs), length(Pairs, Size).

%! rb_map(?,2,?)  list_to_rbtree([a-1], Tree), rb_map(Tree, succ, Next)
%  The trees have the same keys, and the goal holds for the two values of each.
rb_map(Tree, Goal, New) :- map_assoc(Goal, Tree, New).

%! rb_fold(3,?,?,?)  list_to_rbtree([a-1], Tree), rb_fold([_-V, A, B]>>(B is A + V), Tree, 0, Sum)
%  Is foldl/4, along a tree's Key-Value pairs.
rb_fold(Goal, Tree, Start, End) :- assoc_to_list(Tree, Pairs), foldl(Goal, Pairs, Start, End).
