#include "interp/cli/json.hpp"

#include <cmath>
#include <ostream>
#include <sstream>
#include <unordered_set>
#include <variant>

namespace mgu::cli {
namespace {

constexpr std::size_t largest_tree = 100'000'000;

void write_string(std::ostream& out, std::string_view text) {
  out << '"';
  for (std::size_t at = 0; at < text.size(); ++at) {
    auto byte = static_cast<unsigned char>(text[at]);
    // U+0080 to U+009F are control characters too, to a terminal.
    const bool is_high_control = byte == 0xc2 && static_cast<unsigned char>(text[at + 1]) < 0xa0;
    if (is_high_control) byte = static_cast<unsigned char>(text[++at]);
    if (const std::size_t named = std::string_view("\"\\\n\t\r").find(text[at]);
        named != std::string_view::npos) {
      out << '\\' << std::string_view("\"\\ntr")[named];
    } else if (byte < 0x20 || byte == 0x7f || is_high_control) {
      constexpr std::string_view hex = "0123456789abcdef";
      out << "\\u00" << hex[byte / 16] << hex[byte % 16];
    } else {
      out << text[at];
    }
  }
  out << '"';
}

bool is_cons(const Term& term) { return term.arity() == 2 && term.name() == "."; }

class JsonWriter {
 public:
  JsonWriter(std::ostream& out, const Answer& answer, const std::function<void()>& check_limits)
      : out_(out), answer_(answer), check_limits_(check_limits) {}

  void write(const Term& term) {
    pending_.emplace_back(&term);
    for (std::size_t steps = 1; !pending_.empty(); ++steps) {
      if (steps % 4096 == 0) check_limits_();
      const auto next = pending_.back();
      pending_.pop_back();
      if (const auto* text = std::get_if<const char*>(&next)) {
        out_ << *text;
      } else {
        start(*std::get<const Term*>(next));
      }
    }
  }

 private:
  void start(const Term& term) {
    if (term.kind() == Kind::compound) {
      start_compound(term);
    } else if (term.kind() == Kind::variable) {
      out_ << "{\"var\":";
      write_string(out_, answer_.name_of(term));
      out_ << '}';
    } else if (term.kind() == Kind::integer) {
      write_integer(term);
    } else if (term.kind() == Kind::real) {
      const double value = term.as<double>();
      std::isinf(value) ? out_ << (value < 0 ? "-1e999" : "1e999") : out_ << term;
    } else if (term == Term()) {
      out_ << "[]";
    } else {
      if (term.name().size() > 4096) check_limits_();
      write_string(out_, term.name());
    }
  }

  void write_integer(const Term& integer) {
    try {
      out_ << integer.as<std::int64_t>();
    } catch (const Error&) {
      check_limits_();
      answer_.write(out_, integer);
    }
  }

  void start_compound(const Term& term) {
    std::vector<const Term*> items;
    const Term* tail = &term;
    if (!improper_.contains(&term)) {
      for (; is_cons(*tail); tail = &(*tail)[1]) items.push_back(&(*tail)[0]);
    }
    if (*tail == Term()) {
      out_ << '[';
      pending_.emplace_back("]");
    } else {
      // Remember that the rest is no list either, or each cell would walk to the end again.
      if (is_cons(term)) improper_.insert(&term[1]);
      items.clear();
      for (const Term& argument : term.arguments()) items.push_back(&argument);
      out_ << "{\"functor\":";
      write_string(out_, term.name());
      out_ << ",\"args\":[";
      pending_.emplace_back("]}");
    }
    for (std::size_t n = items.size(); n-- > 0;) {
      pending_.emplace_back(items[n]);
      if (n > 0) pending_.emplace_back(",");
    }
  }

  std::ostream& out_;
  const Answer& answer_;
  const std::function<void()>& check_limits_;
  std::vector<std::variant<const Term*, const char*>> pending_;
  std::unordered_set<const Term*> improper_;
};

}  // namespace

void write_json(std::ostream& out, const Answer& answer,
                const std::function<void()>& check_limits) {
  std::vector<Answer::Binding> members(answer.equations().begin(), answer.equations().end());
  if (!answer.pending().empty())
    members.emplace_back("_pending", list({answer.pending().begin(), answer.pending().end()}));
  for (const auto& [name, value] : members) {
    if (value.tree_size() > largest_tree)
      throw Error(term("resource_error", "output"),
                  name + " has too many shared parts to be written as JSON");
  }
  out << '{';
  for (const auto& [name, value] : members) {
    if (&name != &members.front().first) out << ',';
    write_string(out, name);
    out << ':';
    JsonWriter(out, answer, check_limits).write(value);
  }
  out << '}';
}

std::string json_for(const Diagnostic& error) {
  std::ostringstream out;
  write_string(out << "{\"error\":", error.message);
  out << ",\"backtrace\":[";
  for (const Frame& frame : error.backtrace) {
    if (&frame != error.backtrace.data()) out << ',';
    write_string(out << "{\"predicate\":", frame.predicate);
    write_string(out << ",\"source\":", frame.source);
    out << ",\"line\":" << frame.line;
    if (!frame.library.empty()) write_string(out << ",\"library\":", frame.library);
    if (frame.depth > 1) out << ",\"depth\":" << frame.depth;
    out << '}';
  }
  return std::move(out).str() + "]}";
}

}  // namespace mgu::cli
