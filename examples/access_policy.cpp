// An access policy whose rules are replaced while the host serves, and which gives its reasons.
// Each request has a clean engine, so nothing that one asserts can decide another.
#include <iostream>
#include <map>
#include <mgu/mgu.hpp>

namespace {

using namespace std::chrono_literals;

using Roles = std::map<std::string, std::vector<std::string>>;

struct Request {
  std::string user;
  std::string action;
  int hour = 12;
};

/// Throws LoadError if the rules have a mistake, even a call of something that is not defined.
mgu::Image compile(std::string_view rules, const Roles& roles) {
  mgu::Engine loader({.memory = 16 << 20, .limits = {.inferences = 1'000'000, .time = 5s}});
  loader.define_each("role(+,-)", [roles](const std::string& user) {
    return roles.contains(user) ? roles.at(user) : std::vector<std::string>();
  });
  loader.run("dynamic(hour/1)");
  loader.consult_text(rules, "policy", {.check = true});
  return loader.image();
}

class Policy {
 public:
  explicit Policy(Roles roles) : roles_(std::move(roles)) {}

  /// Rules with an error in them are refused, and the earlier ones stay in force.
  bool reload(std::string_view rules) {
    try {
      engine_ = mgu::Engine(compile(rules, roles_));
      allow_ = engine_.prepare<>("allow(_1, _2)");
      return true;
    } catch (const mgu::LoadError& refused) {
      for (const mgu::Diagnostic& error : refused.diagnostics()) std::cout << error << '\n';
    } catch (const mgu::Stopped& stop) {
      std::cout << "not loaded: " << stop.what() << '\n';
    }
    return false;
  }

  /// A rule that raises an error or runs away denies access.
  bool allows(const Request& request) {
    try {
      begin(request);
      return allow_(request.user, request.action).exists();
    } catch (const std::runtime_error& error) {
      std::cout << "denied: " << error.what() << '\n';
      return false;
    }
  }

  /// A denial shows no clause that does not match, since that may be about someone else.
  std::string reason(const Request& request) {
    begin(request);
    const mgu::ExplainOptions options = {.limits = {.time = 5s}, .near_misses = false};
    auto found = engine_.why(options, "allow(_1, _2)", request.user, request.action);
    if (!found) found = engine_.why_not(options, "allow(_1, _2)", request.user, request.action);
    return found ? found->text : "";
  }

 private:
  void begin(const Request& request) {
    engine_.reset();
    engine_.assertz(mgu::term("hour", request.hour));
  }

  Roles roles_;
  mgu::Engine engine_;
  mgu::Prepared<> allow_ = engine_.prepare<>("allow(_1, _2)");
};

}  // namespace

int main() {
  Policy policy({{"ann", {"staff", "editor"}}, {"bob", {"staff"}}});
  const std::string rules = R"(
    allow(User, Action) :- hour(Hour), Hour >= 8, role(User, Role), grant(Role, Action).
    grant(staff, read).
    grant(editor, write).
  )";
  bool right = policy.reload(rules);
  right &= policy.allows({"ann", "write"}) && !policy.allows({"bob", "write"});
  right &= !policy.allows({"ann", "write", 3});

  const std::string granted = policy.reason({"ann", "write"});
  const std::string denied = policy.reason({"bob", "write"});
  std::cout << granted << denied;
  right &= granted.find("grant(editor,") != std::string::npos;
  right &= denied.find("grant(staff,") != std::string::npos;
  right &= denied.find("editor") == std::string::npos;

  right &= !policy.reload("allow(U, _) :- rol(U, staff).") && policy.allows({"bob", "read"});
  right &= policy.reload(rules + "grant(staff, write).") && policy.allows({"bob", "write"});
  right &= policy.reload("allow(U, A) :- allow(U, A).") && !policy.allows({"ann", "read"});
  return right ? 0 : 1;
}
