% All parses of English questions: a DCG with agreement and gap threading.
n(8000).

bench(R) :- n(N), loop(N), work(R).
loop(1) :- !.
loop(N) :- \+ \+ work(_), M is N-1, loop(M).

work(R) :- findall(T, (text(S), utterance(T, S, [])), Ts), length(Ts, R).

text([which,rivers,cross,the,large,country,that,borders,a,sea,in,the,north]).
text([does,the,road,from,the,old,town,reach,a,port,on,the,sea,near,peru]).
text([what,does,the,river,that,the,roads,in,chile,cross,reach,in,the,north]).
text([every,town,near,a,river,that,crosses,peru,is,a,port,on,the,cold,sea]).
text([which,country,do,the,long,roads,from,the,ports,of,chile,run,through]).
text([the,towns,that,the,river,reaches,borders,a,country]).
text([some,old,ports,are,near,the,towns,that,border,the,sea,in,the,north,of,peru]).
text([is,the,large,cold,country,near,the,sea,a,country,that,rivers,cross]).

utterance(decl(S)) --> sentence(S, none, none).
utterance(yes_no(S)) --> inverted(S, none, none).
utterance(wh(W,VP)) --> wh(W, N), vp(VP, N, none, none).
utterance(wh(W,S)) --> wh(W, _), inverted(S, gap, none).

wh(what, sg) --> [what].
wh(which(X), N) --> [which], nominal(X, N).

sentence(s(NP,VP), G0, G) --> np(NP, N, none, none), vp(VP, N, G0, G).
inverted(s(NP,VP), G0, G) --> [W], {aux(W, N)}, np(NP, N, none, none), vp(VP, pl, G0, G).
inverted(be(NP,C), G0, G) --> [W], {copula(W, N)}, np(NP, N, none, none), complement(C, G0, G).

np(name(W), sg, G, G) --> [W], {proper(W)}.
np(np(W,X,Ms,Rel), N, G, G) -->
    [W], {det(W, N)}, nominal(X, N), pps(Ms, none, none), relative(Rel, N).
np(bare(X,Ms), pl, G, G) --> nominal(X, pl), pps(Ms, none, none).
np(trace, _, gap, none) --> [].

nominal(adj(W,X), N) --> [W], {adjective(W)}, nominal(X, N).
nominal(n(W), sg) --> [W], {noun(W, _)}.
nominal(n(S), pl) --> [W], {noun(S, W)}.

relative(subj(VP), N) --> [that], vp(VP, N, none, none).
relative(obj(S), _) --> [that], sentence(S, gap, none).
relative(nil, _) --> [].

vp(vp(V,O,Ms), N, G0, G) --> verb(V, N, trans), np(O, _, G0, G1), pps(Ms, G1, G).
vp(vp(V,Ms), N, G0, G) --> verb(V, N, intrans), pps(Ms, G0, G).
vp(be(C), N, G0, G) --> [W], {copula(W, N)}, complement(C, G0, G).

complement(C, G0, G) --> np(C, _, G0, G).
complement(C, G0, G) --> pp(C, G0, G).
complement(adj(W), G, G) --> [W], {adjective(W)}.

pps([P|Ps], G0, G) --> pp(P, G0, G1), pps(Ps, G1, G).
pps([], G, G) --> [].
pp(pp(W,NP), G0, G) --> [W], {prep(W)}, np(NP, _, G0, G).

verb(W, pl, T) --> [W], {verb_form(W, _, T)}.
verb(V, sg, T) --> [W], {verb_form(V, W, T)}.

verb_form(cross, crosses, trans).  verb_form(border, borders, trans).
verb_form(reach, reaches, trans).  verb_form(run, runs, intrans).
noun(river, rivers).  noun(country, countries).  noun(sea, seas).  noun(road, roads).
noun(town, towns).  noun(port, ports).  noun(north, norths).  noun(border, borders).
det(the, _).  det(a, sg).  det(every, sg).  det(some, _).
adjective(large).  adjective(old).  adjective(cold).  adjective(long).
prep(in).  prep(on).  prep(from).  prep(near).  prep(of).  prep(through).
proper(peru).  proper(chile).
aux(does, sg).  aux(do, pl).
copula(is, sg).  copula(are, pl).
