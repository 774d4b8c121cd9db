// Making Terms, and looking inside them.
#include <cmath>

#include "interp/api/node.hpp"
#include "runtime/platform/joined.hpp"
#include "runtime/term/hash.hpp"
#include "runtime/term/utf8.hpp"

namespace mgu {
namespace detail {
namespace {

std::size_t mix(std::size_t seed, std::size_t value) {
  return (std::rotl(seed, 5) ^ value) * 0x9e3779b97f4a7c15ULL;
}

/// It takes the arguments from the caller.
Term text_term(Kind kind, std::string_view text, std::span<Term> arguments = {}) {
  if (kind == Kind::atom && text == "[]") return {};
  need_utf8(text);
  void* memory = ::operator new(sizeof(Node) + arguments.size_bytes() + text.size() + 1);
  auto* own_arguments = reinterpret_cast<Term*>(static_cast<Node*>(memory) + 1);
  auto* own_text = reinterpret_cast<char*>(own_arguments + arguments.size());
  own_text[text.copy(own_text, text.size())] = '\0';  // for the C API
  auto* node = new (memory) Node{kind, text.size() & (SIZE_MAX >> 8U), arguments.size(), {}};
  node->hash = mix(core::hash_text(text), static_cast<std::size_t>(kind));
  for (Term& argument : arguments) {
    node->hash = mix(node->hash, argument.hash());
    node->tree_size += std::min(argument.tree_size(), SIZE_MAX - node->tree_size);
    new (own_arguments++) Term(std::move(argument));
  }
  return Access::adopt(node);
}

template <class Value>
Term value_term(Kind kind, std::size_t hash, Value value) {
  auto* node = new (::operator new(sizeof(Node) + sizeof(Node::Value))) Node{kind, 0, 0, {}};
  node->hash = mix(hash, static_cast<std::size_t>(kind));
  new (node + 1) Node::Value(std::move(value));
  return Access::adopt(node);
}

template <class Make>
Term character_list(std::string_view text, Make make) {
  need_utf8(text);
  std::vector<Term> items;
  for (std::size_t at = 0; at < text.size(); at += core::utf8::width(text[at]))
    items.push_back(make(text.substr(at, core::utf8::width(text[at]))));
  return list(std::move(items));
}

}  // namespace

const Node& Access::empty_list() {
  static const struct {
    Node node{Kind::atom, 2, 0, {}};
    std::array<char, 3> text{'[', ']', '\0'};
  } nil;
  return nil.node;
}

Term Access::adopt(const Node* node) {
  Term term;
  term.node_ = node;
  return term;
}

Term Access::share(const Node& node) {
  Term term;
  if (&node == &empty_list()) return term;
  node.owners.fetch_add(1, std::memory_order_relaxed);
  term.node_ = &node;
  return term;
}

// Nodes to free are chained through themselves, so depth needs neither stack nor memory.
void Access::release(const Node* node) {
  Node* dying = nullptr;
  const auto drop = [&dying](const Node* owned) {
    if (owned == nullptr) return;
    // A sole owner need not pay for an atomic subtraction.
    if (owned->owners.load(std::memory_order_acquire) == 1 ||
        owned->owners.fetch_sub(1, std::memory_order_acq_rel) == 1)
      const_cast<Node*>(owned)->next_to_free = std::exchange(dying, const_cast<Node*>(owned));
  };
  drop(node);
  while (dying != nullptr) {
    Node* last = std::exchange(dying, dying->next_to_free);
    for (const Term& argument : last->arguments()) drop(argument.node_);
    if (last->has_value()) std::destroy_at(&last->value());
    ::operator delete(last);
  }
}

void need_utf8(std::string_view text) {
  const auto is_ascii = [](char byte) { return static_cast<unsigned char>(byte) < 0x80; };
  if (!std::ranges::all_of(text, is_ascii) && !core::utf8::is_valid(text))
    throw iso_error(term("representation_error", "character"), detail::messages::not_utf8);
}

[[gnu::cold]] void reject_null() { throw Misuse("a null pointer is not a text"); }

void need_number(double value) {
  if (std::isnan(value))
    throw iso_error(term("evaluation_error", "undefined"), detail::messages::not_a_number);
}

[[gnu::cold]] Error iso_error(const Term& formal, const std::string& message) {
  return {term("error", formal, var()), message};
}

[[gnu::cold]] Error memory_error() {
  return iso_error(term("resource_error", "memory"), messages::no_memory);
}

Term signed_term(std::int64_t value) {
  return value_term(Kind::integer, static_cast<std::size_t>(value), value);
}

Term big_term(BigInteger value) {
  const std::size_t hash = mix(value.limbs.front(), value.limbs.back());
  return value_term(Kind::integer, hash, std::move(value));
}

Term unsigned_term(std::uint64_t value) {
  return value <= INT64_MAX ? signed_term(static_cast<std::int64_t>(value))
                            : big_term({false, {value}});
}

Term real_term(double value) {
  need_number(value);
  return value_term(Kind::real, std::bit_cast<std::size_t>(value), value);
}

Term handle_term(std::shared_ptr<void> object, const std::type_info& type) {
  const auto address = reinterpret_cast<std::size_t>(object.get());
  return value_term(Kind::handle, address, core::Handle{std::move(object), &type});
}

Term compound_term(std::string_view name, std::span<Term> arguments) {
  return text_term(arguments.empty() ? Kind::atom : Kind::compound, name, arguments);
}

}  // namespace detail

using detail::Access;

Term::Term(const Term& other) noexcept : node_(other.node_) {
  if (node_ != nullptr) node_->owners.fetch_add(1, std::memory_order_relaxed);
}
Term::~Term() {
  if (node_ != nullptr) Access::release(node_);
}

Kind Term::kind() const noexcept { return Access::node(*this).kind; }
std::string_view Term::name() const noexcept { return Access::node(*this).text(); }
std::span<const Term> Term::arguments() const noexcept { return Access::node(*this).arguments(); }
std::size_t Term::tree_size() const noexcept { return Access::node(*this).tree_size; }
std::size_t Term::hash() const noexcept { return Access::node(*this).hash; }

const Term& Term::operator[](std::size_t n) const {
  if (n >= arity())
    throw Misuse(core::joined({"a term of arity ", std::to_string(arity()),
                               " has no argument at index ", std::to_string(n)}));
  return arguments()[n];
}

void Term::expect(std::string_view expected_name, std::size_t expected_arity) const {
  const bool is_callable = kind() == Kind::compound || kind() == Kind::atom;
  if (is_callable && name() == expected_name && arity() == expected_arity) return;
  if (kind() == Kind::variable)
    throw detail::iso_error(atom("instantiation_error"), detail::messages::unbound);
  throw detail::iso_error(term("type_error", expected_name, *this),
                          detail::messages::wrong_type(std::string(expected_name) + '/' +
                                                       std::to_string(expected_arity)));
}

bool Term::operator==(const Term& other) const {
  return node_ == other.node_ || (hash() == other.hash() && (*this <=> other) == 0);
}

Term var() {
  void* memory = ::operator new(sizeof(detail::Node));
  const std::size_t hash = detail::mix(reinterpret_cast<std::size_t>(memory), 0);
  return Access::adopt(new (memory) detail::Node{.kind = Kind::variable, .hash = hash});
}

Term atom(std::string_view name) { return detail::text_term(Kind::atom, name); }
Term string(std::string_view text) { return detail::text_term(Kind::string, text); }
Term chars(std::string_view text) { return detail::character_list(text, atom); }
Term codes(std::string_view text) {
  return detail::character_list(
      text, [](std::string_view one) { return detail::signed_term(core::utf8::first(one)); });
}

Term compound(std::string_view name, std::vector<Term> arguments) {
  return detail::compound_term(name, arguments);
}

Term list(std::vector<Term> items, Term tail) {
  for (; !items.empty(); items.pop_back()) tail = term(".", items.back(), tail);
  return tail;
}

}  // namespace mgu
