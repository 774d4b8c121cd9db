// Many characters plan routes in one engine. Each may think for a few inferences a frame, so a hard
// search takes more frames, and never makes a frame longer.
#include <algorithm>
#include <iostream>
#include <mgu/mgu.hpp>

namespace {

using Square = std::pair<int, int>;  // X-Y

constexpr int side = 8;
constexpr Square treasure = {7, 0};
constexpr mgu::Slice thought_per_frame = {.inferences = 200};

bool is_open(Square square) {
  const auto [x, y] = square;
  const bool is_wall = x == 4 && y < side - 1;
  return x >= 0 && y >= 0 && x < side && y < side && !is_wall;
}

constexpr std::string_view rules = R"(
  move(X-Y, X1-Y1) :-
      member(DX-DY, [1-0, 0-1, -1-0, 0-(-1)]), X1 is X + DX, Y1 is Y + DY, is_open(X1-Y1).

  % Breadth first, so the route is a shortest one. It lists the last square first.
  route(From, To, Route) :- search([[From]], [From], To, Route).

  search([[To|Before]|_], _, To, [To|Before]) :- !.
  search([[At|Before]|Queue], Seen, To, Route) :-
      findall(Next, (move(At, Next), \+ memberchk(Next, Seen)), New),
      findall([Next, At|Before], member(Next, New), Longer),
      append(Queue, Longer, Queue1),
      append(New, Seen, Seen1),
      search(Queue1, Seen1, To, Route).
)";

struct Character {
  Square at;
  mgu::Query<std::vector<Square>> plan;
  std::vector<Square> route{};

  void play_frame() {
    if (!route.empty()) {
      at = route.back();
      route.pop_back();
    } else if (plan.step(thought_per_frame) == mgu::Step::answer) {
      route = plan.current();
    }
  }
};

}  // namespace

int main() {
  mgu::Engine engine;
  engine.define("is_open/1", is_open);
  engine.consult_text(rules, "rules");

  const auto route = engine.prepare<std::vector<Square>>("route(_1, _2, Route)");
  std::vector<Character> characters;
  for (int n = 0; n < side * side; ++n) {
    const Square start = {n % side, n / side};
    if (is_open(start)) characters.push_back({start, route(start, treasure)});
  }

  const auto has_arrived = [](const Character& character) { return character.at == treasure; };
  int frames = 0;
  for (; frames < 1000 && !std::ranges::all_of(characters, has_arrived); ++frames) {
    for (Character& character : characters) character.play_frame();
  }
  std::cout << characters.size() << " characters took " << frames << " frames\n";
  // The longest route has 21 moves, so any frames beyond those were spent thinking.
  return std::ranges::all_of(characters, has_arrived) && frames > 30 ? 0 : 1;
}
