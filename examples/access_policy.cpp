// An access policy whose rules are replaced while the host runs, and which gives its reasons.
#include <iostream>
#include <map>
#include <mgu/mgu.hpp>

namespace {

using namespace std::chrono_literals;

class Policy {
 public:
  /// The rules see the host's roles through role/2.
  explicit Policy(std::map<std::string, std::vector<std::string>> roles) {
    engine_.define_each("role/2", [roles = std::move(roles)](const std::string& user) {
      return roles.contains(user) ? roles.at(user) : std::vector<std::string>();
    });
  }

  /// Rules with an error in them are refused, and the earlier ones stay in force.
  bool reload(std::string_view rules) {
    try {
      engine_.consult_text(rules, "policy");
      return true;
    } catch (const mgu::LoadError& refused) {
      for (const mgu::Diagnostic& error : refused.diagnostics()) std::cout << error << '\n';
    } catch (const mgu::Stopped& stop) {
      std::cout << "not loaded: " << stop.what() << '\n';
    }
    return false;
  }

  /// A rule that raises an error or runs away denies access.
  bool allows(std::string_view user, std::string_view action) const {
    try {
      return allow_(user, action).exists();
    } catch (const std::runtime_error& error) {
      std::cout << "denied: " << error.what() << '\n';
      return false;
    }
  }

  std::string reason(std::string_view user, std::string_view action) {
    auto explanation = engine_.why("allow(_1, _2)", user, action);
    if (!explanation) explanation = engine_.why_not("allow(_1, _2)", user, action);
    return explanation ? explanation->text : "";
  }

 private:
  mgu::Engine engine_{{.memory = 16 << 20, .limits = {.inferences = 1'000'000, .time = 5s}}};
  mgu::Prepared<> allow_ = engine_.prepare<>("allow(_1, _2)");
};

}  // namespace

int main() {
  Policy policy({{"ann", {"staff", "editor"}}, {"bob", {"staff"}}});
  const std::string rules = R"(
    allow(User, Action) :- role(User, Role), grant(Role, Action).
    grant(staff, read).
    grant(editor, write).
  )";
  bool right = policy.reload(rules);
  right &= policy.allows("ann", "write") && !policy.allows("bob", "write");

  const std::string granted = policy.reason("ann", "write");
  const std::string denied = policy.reason("bob", "write");
  std::cout << granted << denied;
  right &= granted.find("grant(editor,") != std::string::npos;
  right &= denied.find("grant(staff,") != std::string::npos;

  right &= !policy.reload("allow(_, _). grant(staff write).") && !policy.allows("bob", "write");
  right &= policy.reload(rules + "grant(staff, write).") && policy.allows("bob", "write");
  right &= policy.reload("allow(U, A) :- allow(U, A).") && !policy.allows("ann", "read");
  return right ? 0 : 1;
}
