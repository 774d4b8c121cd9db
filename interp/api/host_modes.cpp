#include "interp/api/host_modes.hpp"

#include <algorithm>
#include <charconv>

#include "interp/api/node.hpp"
#include "interp/syntax/characters.hpp"
#include "runtime/term/utf8.hpp"

namespace mgu::detail {
namespace {

[[noreturn]] void refuse(std::string_view text, const std::string& fault) {
  throw Misuse('`' + std::string(text) + "` " + fault);
}

std::string_view trimmed(std::string_view text) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  while (text.ends_with(' ')) text.remove_suffix(1);
  return text;
}

std::string counted(std::size_t count, const char* thing) {
  return std::to_string(count) + ' ' + thing + (count == 1 ? "" : "s");
}

/// A name may be an operator such as `:` or `=:=`, so only a word before a colon is a module.
std::pair<std::string_view, std::string_view> split_module(std::string_view name) {
  const std::size_t colon = name.find(':');
  const bool has_module = colon != std::string_view::npos && colon > 0 && colon + 1 < name.size() &&
                          core::is_alphanumeric(core::utf8::first(name));
  if (!has_module) return {"user", name};
  return {name.substr(0, colon), name.substr(colon + 1)};
}

/// A name with its module, and a `+` or `-` for each argument.
struct Signs {
  std::string_view name;
  std::string signs;
};

Signs read_indicator(std::string_view text, const HostPredicate& function) {
  const std::size_t slash = text.rfind('/');
  const char* end = text.data() + text.size();
  std::size_t arity = 0;
  if (slash == std::string_view::npos || slash + 1 == text.size() ||
      std::from_chars(&text[slash + 1], end, arity).ptr != end) {
    refuse(text, "is not of the form name/arity or name(+,-)");
  }
  if (arity != function.arity) {
    refuse(text, "is given a function whose parameters and results make " +
                     std::to_string(function.arity));
  }
  std::string signs(function.input_count, '+');
  signs.resize(function.arity, '-');
  return {text.substr(0, slash), std::move(signs)};
}

/// The text ends with a closing bracket.
Signs read_modes(std::string_view text, const HostPredicate& function) {
  const std::size_t open = text.find('(');
  const std::string_view name = text.substr(0, open);
  const bool is_module_alone =
      name.ends_with(':') && core::is_alphanumeric(core::utf8::first(name));
  if (open == std::string_view::npos || name.empty() || name != trimmed(name) || is_module_alone)
    refuse(text, "is not of the form name/arity or name(+,-)");
  if (trimmed(text.substr(open + 1)) == ")") refuse(text, "has no arguments: write name/0");

  std::string signs;
  for (std::size_t start = open + 1; start < text.size();) {
    const std::size_t end = std::min(text.find(',', start), text.size() - 1);
    const std::string_view sign = trimmed(text.substr(start, end - start));
    if (sign != "+" && sign != "-") {
      refuse(text, "has `" + std::string(sign) + "` as the mode of argument " +
                       std::to_string(signs.size() + 1) + ", which must be + or -");
    }
    signs += sign;
    start = end + 1;
  }
  const auto inputs = static_cast<std::size_t>(std::ranges::count(signs, '+'));
  if (inputs != function.input_count || signs.size() != function.arity) {
    refuse(text, "needs a function with " + counted(inputs, "parameter") + " and " +
                     counted(signs.size() - inputs, "result") + ", but is given one with " +
                     counted(function.input_count, "parameter") + " and " +
                     counted(function.arity - function.input_count, "result"));
  }
  return {name, std::move(signs)};
}

}  // namespace

HostDeclaration read_declaration(std::string_view text, HostPredicate function) {
  need_utf8(text);
  const bool is_by_arity = !text.ends_with(')');
  const Signs written = is_by_arity ? read_indicator(text, function) : read_modes(text, function);
  std::vector<std::size_t> order;
  for (const char sign : {'+', '-'}) {
    for (std::size_t n = 0; n < written.signs.size(); ++n) {
      if (written.signs[n] == sign) order.push_back(n);
    }
  }
  const bool is_in_order = std::ranges::is_sorted(order);
  const auto [module, name] = split_module(written.name);
  return {module,
          name,
          {std::make_shared<const HostPredicate>(std::move(function)), std::move(order),
           is_in_order, is_by_arity}};
}

HostDefinition::HostDefinition(const HostDefinition* earlier, HostMode added) {
  if (earlier != nullptr) modes_ = earlier->modes_;
  const auto is_same_mode = [&](const HostMode& mode) {
    return std::ranges::equal(mode.inputs(), added.inputs());
  };
  // name/arity replaces an earlier name/arity, however many parameters that had.
  std::erase_if(modes_, [&](const HostMode& mode) {
    return added.is_by_arity && mode.is_by_arity && !is_same_mode(mode);
  });
  if (const auto same = std::ranges::find_if(modes_, is_same_mode); same != modes_.end()) {
    *same = std::move(added);
    return;
  }
  const auto has_fewer_inputs = [&](const HostMode& mode) {
    return mode.inputs().size() < added.inputs().size();
  };
  const auto place = std::ranges::find_if(modes_, has_fewer_inputs);
  modes_.insert(place, std::move(added));
}

const HostMode* HostDefinition::choose(const core::Cell* args) const {
  const auto is_bound = [args](std::size_t n) { return !deref(args[n]).is_ref(); };
  const HostMode* last_resort = nullptr;
  for (const HostMode& mode : modes_) {
    if (std::ranges::all_of(mode.inputs(), is_bound)) return &mode;
    if (mode.is_by_arity) last_resort = &mode;
  }
  return last_resort;
}

}  // namespace mgu::detail
