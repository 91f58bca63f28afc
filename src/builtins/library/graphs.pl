% A graph is a sorted list of Vertex-Neighbours, where the neighbours are an ordered set.

%! vertices_edges_to_ugraph/3  vertices_edges_to_ugraph([c], [a-b], Graph)
%  Makes a directed graph of some vertices and of From-To edges, as a sorted list of Vertex-Neighbours.
vertices_edges_to_ugraph(Given, Edges, Graph) :-
    sort(Edges, Sorted), pairs_keys_values(Sorted, Starts, Ends), append([Given, Starts, Ends], All),
    sort(All, Vertices), group_pairs_by_key(Sorted, Groups), adjacency(Vertices, Groups, Graph).
adjacency([], _, []).
adjacency([Vertex|Vertices], Groups, [Vertex-Next|Graph]) :-
    ( Groups = [Start-Ends|Rest], Start == Vertex -> Next = Ends ; Next = [], Rest = Groups ),
    adjacency(Vertices, Rest, Graph).

%! vertices/2  vertices([a-[b], b-[]], Vertices)
%  Lists the vertices of a graph.
vertices(Graph, Vertices) :- must_be(list, Graph), pairs_keys(Graph, Vertices).

%! edges/2  edges([a-[b], b-[]], Edges)
%  Lists the edges of a graph, as From-To.
edges(Graph, Edges) :- must_be(list, Graph), findall(From-To, (member(From-Next, Graph), member(To, Next)), Edges).

%! neighbours/3  neighbours(a, [a-[b], b-[]], Next)
%  Lists the vertices that one edge leads to from a vertex.
neighbours(Vertex, Graph, Next) :- must_be(list, Graph), member(Other-Found, Graph), Other == Vertex, !, Next = Found.

%! neighbors/3  neighbors(a, [a-[b], b-[]], Next)
%  The same as neighbours/3.
neighbors(Vertex, Graph, Next) :- neighbours(Vertex, Graph, Next).

%! reachable/3  reachable(a, [a-[b], b-[]], Vertices)
%  Lists a vertex and all that a path leads to from it.
reachable(Vertex, Graph, Reached) :- spread([Vertex], Graph, [Vertex], Reached).
spread([], _, Reached, Reached).
spread([Vertex|Open], Graph, Seen, Reached) :-
    neighbours(Vertex, Graph, Next), ord_union(Seen, Next, More, New), append(New, Open, Left), spread(Left, Graph, More, Reached).

%! transitive_closure/2  transitive_closure([a-[b], b-[c], c-[]], Closure)
%  Gives the graph that has an edge for each path.
transitive_closure(Graph, Closure) :-
    must_be(list, Graph), findall(Vertex-Reached, (member(Vertex-Next, Graph), spread(Next, Graph, Next, Reached)), Closure).

%! transpose_ugraph/2  transpose_ugraph([a-[b], b-[]], Reversed)
%  Turns each edge round.
transpose_ugraph(Graph, Reversed) :-
    vertices(Graph, Vertices), edges(Graph, Edges), transpose_pairs(Edges, Back), vertices_edges_to_ugraph(Vertices, Back, Reversed).

%! top_sort/2  top_sort([a-[], b-[a]], Order)
%  Orders the vertices so that every edge leads forwards. Fails if there is a cycle.
top_sort(Graph, Order) :-
    transpose_ugraph(Graph, Reversed), findall(Vertex, member(Vertex-[], Reversed), Free),
    list_to_assoc(Reversed, Before), take_free(Free, Graph, Before, Order), same_length(Order, Graph).
take_free([], _, _, []).
take_free([Vertex|Free], Graph, Before, [Vertex|Order]) :-
    neighbours(Vertex, Graph, Next), release(Next, Vertex, Before, After, Free, More), take_free(More, Graph, After, Order).
release([], _, Before, Before, Free, Free).
release([To|Tos], From, Before, After, Free, More) :-
    get_assoc(To, Before, Old), ord_del_element(Old, From, New), put_assoc(To, Before, New, Between),
    ( New == [] -> Now = [To|Free] ; Now = Free ), release(Tos, From, Between, After, Now, More).

%! add_vertices/3  add_vertices([a-[]], [b], Graph)
%  Gives the graph with more vertices.
add_vertices(Graph, Vertices, New) :- vertices_edges_to_ugraph(Vertices, [], Added), ugraph_union(Graph, Added, New).

%! add_edges/3  add_edges([a-[]], [a-b], Graph)
%  Gives the graph with more edges, and their ends.
add_edges(Graph, Edges, New) :- vertices_edges_to_ugraph([], Edges, Added), ugraph_union(Graph, Added, New).

%! del_vertices/3  del_vertices([a-[b], b-[]], [b], Graph)
%  Gives the graph without some vertices and their edges.
del_vertices(Graph, Vertices, New) :-
    must_be(list, Graph), sort(Vertices, Gone),
    findall(Vertex-Kept, (member(Vertex-Next, Graph), \+ ord_memberchk(Vertex, Gone), ord_subtract(Next, Gone, Kept)), New).

%! del_edges/3  del_edges([a-[b], b-[]], [a-b], Graph)
%  Gives the graph without some edges.
del_edges(Graph, Edges, New) :-
    vertices(Graph, Vertices), edges(Graph, All), sort(Edges, Gone), ord_subtract(All, Gone, Kept), vertices_edges_to_ugraph(Vertices, Kept, New).

%! ugraph_union/3  ugraph_union([a-[]], [b-[]], Graph)
%  Gives the graph that has the vertices and edges of both.
ugraph_union(A, B, Union) :-
    append(A, B, Both), vertices(Both, Vertices), edges(Both, Edges), vertices_edges_to_ugraph(Vertices, Edges, Union).
