// Many characters plan routes in one engine. Each may think for a few inferences a frame, so a hard
// search takes more frames, and never makes a frame longer. Halfway, the game is saved and resumed.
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
  :- dynamic at/2.  % at(Character, Square): all that a saved game needs

  go(Who, To) :- retractall(at(Who, _)), assertz(at(Who, To)).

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
  int number;
  Square at;
  mgu::Query<std::vector<Square>> plan;
  std::vector<Square> route{};
};

class Game {
 public:
  Game() {
    engine_.define("is_open/1", is_open);
    engine_.consult_text(rules, "rules");
  }

  void start() {
    for (int n = 0; n < side * side; ++n) {
      const Square square = {n % side, n / side};
      if (is_open(square)) engine_.run("go(_1, _2)", n, square);
    }
    make_plans();
  }
  /// A search is no part of a saved game, so each character thinks again.
  void resume(std::string_view saved) {
    characters_.clear();
    engine_.restore(saved);
    make_plans();
  }
  std::string save() { return engine_.save(); }

  void play_frame() {
    for (Character& character : characters_) {
      if (!character.route.empty()) {
        engine_.run("go(_1, _2)", character.number, character.at = character.route.back());
        character.route.pop_back();
      } else if (character.plan.step(thought_per_frame) == mgu::Step::answer) {
        character.route = character.plan.current();
      }
    }
  }
  std::ptrdiff_t still_out() const {
    return std::ranges::count_if(characters_,
                                 [](const Character& one) { return one.at != treasure; });
  }

 private:
  void make_plans() {
    const auto route = engine_.prepare<std::vector<Square>>("route(_1, _2, Route)");
    for (const auto [number, square] : engine_.query<int, Square>("at(Who, Square)"))
      characters_.push_back({number, square, route(square, treasure)});
  }

  mgu::Engine engine_;
  std::vector<Character> characters_;
};

}  // namespace

int main() {
  Game first;
  first.start();
  int frames = 0;
  for (; frames < 1000 && first.still_out() > 28; ++frames) first.play_frame();
  const std::string saved = first.save();
  std::cout << "saved after " << frames << " frames, with " << first.still_out() << " still out\n";

  Game second;
  second.resume(saved);
  const bool is_as_saved = second.still_out() == first.still_out() && second.still_out() > 0;
  for (; frames < 1000 && second.still_out() > 0; ++frames) second.play_frame();
  std::cout << "all arrived after " << frames << " frames\n";
  // The longest route has 21 moves, so any frames beyond those were spent thinking.
  return is_as_saved && second.still_out() == 0 && frames > 30 ? 0 : 1;
}
