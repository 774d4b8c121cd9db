// Running a goal for all its answers, as findall/3 does.
//
// A choice point goes below the goal, and holds a Gatherer. After each answer the gatherer takes
// the template, and the machine fails. In the end it fails into that choice point, which finishes.
#pragma once

#include "interp/builtins/builtins.hpp"

namespace mgu::core {

class Gatherer : public Resource {
 public:
  explicit Gatherer(Account& account) : charge_(account, bytes) { is_gatherer = true; }

  virtual void add(Call call, Cell item) = 0;

 private:
  static constexpr std::size_t bytes = 256;

  Charge charge_;
};

/// `finish` gets `results`, and takes the gatherer back with unwatch().
bool gather(Control call, Cell item, Cell goal, std::unique_ptr<Gatherer> gatherer, Foreign finish,
            std::initializer_list<Cell> results);

/// For a goal that the compiler runs in line. It succeeds with the level of the choice point, by
/// which '$gather'/2 finds the gatherer. When that has finished, it succeeds again with no level.
bool open_gatherer(Control call, Cell level, std::unique_ptr<Gatherer> gatherer, Foreign finish,
                   std::initializer_list<Cell> results);

}  // namespace mgu::core
