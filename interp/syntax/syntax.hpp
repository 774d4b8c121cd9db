// All that reading and writing depend on: the operators, and a few flags.
#pragma once

#include <map>
#include <vector>

#include "runtime/term/cell_map.hpp"
#include "runtime/term/heap.hpp"

namespace mgu::core {

enum class Fixity : std::uint8_t { prefix, infix, postfix };

struct Operator {
  enum Type : std::uint8_t { fx, fy, xfx, xfy, yfx, xf, yf };
  static constexpr std::array<std::string_view, 7> type_names = {"fx",  "fy", "xfx", "xfy",
                                                                 "yfx", "xf", "yf"};

  explicit operator bool() const { return priority != 0; }
  Fixity fixity() const {
    return static_cast<Fixity>(static_cast<int>(type >= xfx) + static_cast<int>(type >= xf));
  }
  int left_priority() const { return type == yfx || type == yf ? priority : priority - 1; }
  int right_priority() const { return type == xfy || type == fy ? priority : priority - 1; }

  bool operator==(const Operator&) const = default;

  std::int16_t priority = 0;  // 0 if it is no operator
  Type type = fx;
  /// It is the system's, and gives way wherever a text can be read without it. So `$ - 1` is a
  /// subtraction, and programs may use the name as they like. op/3 makes it an ordinary one.
  bool is_weak = false;
};

/// What one atom is as an operator.
struct Roles {
  std::array<Operator, 3> all() const { return {prefix, infix, postfix}; }
  bool any() const { return prefix || infix || postfix; }

  Operator prefix;
  Operator infix;
  Operator postfix;
};

/// The term that stands for a piece of text.
enum class TextForm : std::uint8_t { codes, chars, atom, string };

Cell make_text(Heap& heap, std::string_view text, TextForm form, Cell tail = atoms::nil);

class Syntax {
 public:
  /// The default, or a copy of a table whose symbols have the same indices.
  Syntax(Symbols& symbols, Account& account, const Syntax* original = nullptr);

  bool iso() const { return iso_; }
  /// Also sets `double_quotes`, and adds or removes the operators that only the default dialect
  /// has.
  void set_iso(bool strict);

  Roles roles(Cell name) const {
    const Roles* found = operators_.find(name);
    return found != nullptr ? *found : Roles{};
  }
  void set_operator(Cell name, Operator op);
  void clear_operators() {
    for (const Cell name : names_) operators_[name] = {};
  }
  /// Changes whenever the operators do.
  std::size_t revision() const { return revision_; }
  /// Every atom that has been an operator.
  std::span<const Cell> operator_names() const { return names_; }

  TextForm double_quotes = TextForm::string;
  bool converts_characters = false;
  std::map<char32_t, char32_t> conversions;

 private:
  void declare(std::string_view names, int priority, Operator::Type type, bool is_weak = false);

  Symbols* symbols_;
  mutable CellMap<Roles> operators_;
  std::vector<Cell> names_;
  bool iso_ = false;
  std::size_t revision_ = 0;
};

/// op/3 for one name, with the standard's errors.
Operator checked_operator(const Symbols& symbols, const Syntax& syntax, Cell priority, Cell type,
                          Cell name);

}  // namespace mgu::core
