// What the suites for the C++ API share.
#pragma once

#include <boost/test/unit_test.hpp>
#include <iostream>
#include <sstream>

#include "tests/support/harness.hpp"

struct Point {
  int x;
  int y;

  bool operator==(const Point&) const = default;
};

template <>
struct mgu::Convert<Point> {
  static Term to(const Point& p) { return term("point", p.x, p.y); }
  static Point from(const Term& t) {
    auto [x, y] = t.args<int, int>("point");
    return {x, y};
  }
};

namespace mgu::test {

/// Keeps what is written to std::cout and std::cerr while an action runs.
template <class Action>
std::string printed_by(Action action) {
  std::ostringstream text;
  const auto restore = [out = std::cout.rdbuf(text.rdbuf()),
                        err = std::cerr.rdbuf(text.rdbuf())](std::ostream*) {
    std::cout.rdbuf(out);
    std::cerr.rdbuf(err);
  };
  const std::unique_ptr<std::ostream, decltype(restore)> scope(&text, restore);
  action();
  return text.str();
}

/// How an action ends: `returns`, the formal part of an error, another ball, `stopped: Reason` or
/// `misuse`.
inline std::string ending(const std::function<void()>& action) {
  try {
    action();
    return "returns";
  } catch (const Error& error) {
    const Term& ball = error.term();
    return text_of(ball.name() == "error" && ball.arity() == 2 ? ball[0] : ball);
  } catch (const Stopped& stop) {
    std::ostringstream text;
    text << "stopped: " << stop.reason();
    return text.str();
  } catch (const Misuse&) {
    return "misuse";
  }
}

inline std::string ending(Engine& engine, std::string_view goal) {
  return ending([&] { engine.run(runtime(goal)); });
}

/// All the answers of a goal, with ` ; ` between them.
inline std::string answers(Engine& engine, std::string_view goal) {
  std::ostringstream text;
  std::string_view separator;
  for (const Answer& answer : engine.query(runtime(goal)))
    text << std::exchange(separator, " ; ") << answer;
  return separator.empty() ? "false" : text.str();
}

}  // namespace mgu::test
