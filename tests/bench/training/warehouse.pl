% Database lookups: joins, recursion over a bill of materials, and stock that changes.
:- dynamic(stock/2).

work(r(Cost, Rivals, Left)) :-
    cost(bicycle, Cost),
    findall(A-B, rivals(A, B), Pairs),
    length(Pairs, Rivals),
    retractall(stock(_, _)),
    forall(offer(_, Part, _), ( stock(Part, _) -> true ; assertz(stock(Part, 100)) )),
    forall(needs(bicycle, Part, N), withdraw(Part, N)),
    stock(spoke, Left).

needs(Part, Part, 1) :- \+ contains(Part, _, _).
needs(Whole, Part, N) :- contains(Whole, Piece, A), needs(Piece, Part, B), N is A * B.

cheapest(Part, Price) :- offer(_, Part, Price), \+ ( offer(_, Part, Less), Less < Price ), !.

cost(Whole, Cost) :-
    findall(C, ( needs(Whole, Part, N), cheapest(Part, Price), C is N * Price ), Costs),
    sum_list(Costs, Cost).

rivals(A, B) :-
    supplier(A, Region, _), supplier(B, Region, active), A \== B,
    offer(A, Part, _), offer(B, Part, _), used_in(Part, bicycle).

used_in(Part, Whole) :- contains(Whole, Part, _).
used_in(Part, Whole) :- contains(Piece, Part, _), used_in(Piece, Whole).

withdraw(Part, N) :- retract(stock(Part, Had)), Has is Had - N, assertz(stock(Part, Has)).

contains(bicycle, wheel, 2).  contains(bicycle, frame, 1).  contains(bicycle, drive, 1).
contains(wheel, spoke, 32).   contains(wheel, rim, 1).      contains(wheel, hub, 1).
contains(hub, bearing, 2).    contains(hub, axle, 1).       contains(hub, bolt, 2).
contains(frame, tube, 7).     contains(frame, bolt, 6).     contains(drive, pedal, 2).
contains(drive, chain, 1).    contains(pedal, bearing, 2).  contains(pedal, axle, 1).

supplier(s1, north, active).  supplier(s2, north, active).  supplier(s3, south, closed).
supplier(s4, south, active).  supplier(s5, north, active).

offer(s1, spoke, 3).    offer(s2, spoke, 2).    offer(s5, spoke, 4).    offer(s3, rim, 40).
offer(s4, rim, 35).     offer(s1, bearing, 9).  offer(s2, bearing, 8).  offer(s5, bearing, 7).
offer(s3, axle, 12).    offer(s4, axle, 14).    offer(s1, bolt, 1).     offer(s5, bolt, 1).
offer(s2, tube, 22).    offer(s5, tube, 20).    offer(s4, chain, 30).
