// Type inference for a small expression language. It needs only mgu::unify, and makes no engine.
#include <iostream>
#include <map>
#include <mgu/mgu.hpp>
#include <sstream>

namespace {

using Type = mgu::Term;  // int, bool, fn(From, To) or a variable
using Scope = std::map<std::string, Type>;

struct Expression {
  enum Form : unsigned char { name, lambda, call, choice };

  Form form;
  std::string text;  // of a name, or of a lambda's parameter
  std::vector<Expression> parts;
};

Expression name(const std::string& text) { return {Expression::name, text, {}}; }
Expression lambda(const std::string& parameter, const Expression& body) {
  return {Expression::lambda, parameter, {body}};
}
Expression call(const Expression& function, const Expression& argument) {
  return {Expression::call, "", {function, argument}};
}
Expression choice(const Expression& test, const Expression& yes, const Expression& no) {
  return {Expression::choice, "", {test, yes, no}};
}

class Checker {
 public:
  Type type_of(const Expression& expression, const Scope& scope) {
    const Type type = infer(expression, scope);
    return known_.apply(type);
  }

 private:
  Type infer(const Expression& expression, Scope scope) {
    const std::vector<Expression>& parts = expression.parts;
    if (expression.form == Expression::name) return scope.at(expression.text);
    Type unknown = mgu::var();
    if (expression.form == Expression::lambda) {
      scope[expression.text] = unknown;
      return mgu::term("fn", unknown, infer(parts[0], scope));
    }
    const Type first = infer(parts[0], scope);
    if (expression.form == Expression::call) {
      equate(first, mgu::term("fn", infer(parts[1], scope), unknown));
    } else {
      equate(mgu::atom("bool"), first);
      equate(unknown, infer(parts[1], scope));
      equate(unknown, infer(parts[2], scope));
    }
    return unknown;
  }

  void equate(const Type& wanted, const Type& found) {
    const Type a = known_.apply(wanted);
    const Type b = known_.apply(found);
    if (const auto more = mgu::unify(a, b)) {
      known_ = known_.then(*more);
    } else if (const auto clash = mgu::mismatch(a, b)) {
      std::ostringstream message;
      message << "expected " << clash->left << ", found " << clash->right;
      throw std::invalid_argument(clash->occurs ? "the type would be infinite" : message.str());
    }
  }

  mgu::Substitution known_;
};

/// `wanted` is a type, in which the variables' names do not matter, or the message of an error.
bool check(const Expression& expression, std::string_view wanted) {
  const Scope prelude = {{"zero", mgu::parse("int")},
                         {"succ", mgu::parse("fn(int, int)")},
                         {"even", mgu::parse("fn(int, bool)")}};
  try {
    const Type type = Checker().type_of(expression, prelude);
    std::cout << type << '\n';
    return mgu::match(type, mgu::parse(wanted)) && mgu::match(mgu::parse(wanted), type);
  } catch (const std::invalid_argument& error) {
    std::cout << "type error: " << error.what() << '\n';
    return error.what() == wanted;
  }
}

}  // namespace

int main() {
  const Expression f = name("f");
  const Expression x = name("x");
  bool right = check(lambda("f", lambda("x", call(f, call(f, x)))), "fn(fn(A, A), fn(A, A))");
  right &= check(lambda("x", choice(call(name("even"), x), x, name("zero"))), "fn(int, int)");
  right &= check(call(name("succ"), call(name("even"), name("zero"))), "expected int, found bool");
  right &= check(lambda("x", call(x, x)), "the type would be infinite");
  return right ? 0 : 1;
}
