// What a Term points to.
#pragma once

#include <atomic>
#include <variant>

#include "interp/messages/host_messages.hpp"
#include "mgu/convert.hpp"
#include "runtime/term/symbols.hpp"

namespace mgu::detail {

namespace messages = core::host_messages;

/// An integer that does not fit 64 bits, or fits only unsigned.
struct BigInteger {
  bool negative;
  std::vector<std::uint64_t> limbs;
};

/// Its arguments and its text follow it in memory, or else its value does. A long answer has
/// millions, so it is kept small.
struct Node {
  using Value = std::variant<std::monostate, std::int64_t, double, BigInteger, core::Handle>;

  std::span<const Term> arguments() const {
    return {reinterpret_cast<const Term*>(this + 1), arity};
  }
  std::string_view text() const {
    return {reinterpret_cast<const char*>(arguments().data() + arity), text_size};
  }
  bool has_value() const {
    return kind == Kind::integer || kind == Kind::real || kind == Kind::handle;
  }
  const Value& value() const {
    static const Value none;
    return has_value() ? *reinterpret_cast<const Value*>(this + 1) : none;
  }

  Kind kind : 8;
  std::size_t text_size : 56 = 0;
  std::size_t arity = 0;
  union {
    std::size_t hash = 0;
    Node* next_to_free;
  };
  std::size_t tree_size = 1;
  mutable std::atomic<std::size_t> owners = 1;
};

struct Access {
  static const Node& node(const Term& term) {
    return term.node_ != nullptr ? *term.node_ : empty_list();
  }
  static const Node& empty_list();
  /// The Term that owns a new node.
  static Term adopt(const Node* node);
  static Term share(const Node& node);
  static void release(const Node* node);
};

Term big_term(BigInteger value);

/// Throws Error unless the text is UTF-8.
void need_utf8(std::string_view text);
/// Throws Error for a NaN.
void need_number(double value);
Error memory_error();
/// error(Formal, _).
Error iso_error(const Term& formal, const std::string& message);

}  // namespace mgu::detail
