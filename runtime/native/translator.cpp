#include "runtime/native/translator.hpp"

#include "runtime/native/block.hpp"

namespace mgu::core::native {
namespace {

/// Past the first of these, a new version assumes only what it has in common with an old one. Past
/// the second it assumes nothing.
constexpr std::size_t most_exact_versions = 4;
constexpr std::size_t most_versions = 8;
constexpr std::size_t stubs_in_a_page = 64;

/// How many facts a context has.
std::size_t knowledge_in(const Context& context) {
  const auto is_known = [](Type type) { return type != Type(); };
  return std::ranges::count_if(context.x, is_known) + std::ranges::count_if(context.y, is_known);
}

}  // namespace

Translator::Translator(std::unique_ptr<CodeSpace> space, Account& account, Machine& machine,
                       bool is_shared)
    : space_(std::move(space)),
      is_shared_(is_shared),
      layout_(machine),
      out_(*space_, account, is_shared),
      routines_(out_, layout_),
      charge_(account, std::size_t{32} << 10U),
      stubs_(account),
      versions_(account),
      newest_version_(account),
      newest_forwarding_(account),
      callees_(account),
      sources_(account) {}

std::size_t Translator::least_room() const {
  return std::min({space_->hot.room(), space_->cold.room(), space_->data.room()});
}

bool Translator::has_room() const {
  return !is_spoilt_ && least_room() >= 2 * bytes_for_an_instruction;
}

Translator::Code Translator::find(const Word* at, const Context& context) {
  const std::uint32_t* newest = newest_version_.find(Cell::opaque(at));
  if (newest == nullptr || is_spoilt_) return nullptr;
  for (std::uint32_t n = *newest - 1; n != none; n = versions_[n].next) {
    if (versions_[n].context == context) return versions_[n].code;
  }
  return nullptr;
}

Translator::Code Translator::find_or_add(const Word* at, Context& context) {
  if (const Code exact = find(at, context)) return exact;
  std::uint32_t& newest = newest_version_[Cell::opaque(at)];
  std::size_t count = 0;
  std::optional<Context> nearest;
  for (std::uint32_t n = newest - 1; n != none; n = versions_[n].next) {
    if (!versions_[n].context.has_same_control(context)) continue;
    ++count;
    Context common = context;
    common.join(versions_[n].context);
    if (!nearest || knowledge_in(common) > knowledge_in(*nearest)) nearest = common;
  }
  if (nearest && count >= most_exact_versions) {
    context = *nearest;
    if (count >= most_versions && find(at, context) == nullptr) context.forget_terms();
    if (const Code wider = find(at, context)) return wider;
  }
  versions_.push_back({context, out_.here(), newest - 1});
  newest = static_cast<std::uint32_t>(versions_.size());
  return nullptr;
}

Stub& Translator::add_stub(Point point, const Context& context) {
  if (stubs_.empty() || stubs_.back().size() == stubs_in_a_page) {
    Buffer<Stub> page(stubs_.get_allocator());
    page.reserve(stubs_in_a_page);
    stubs_.push_back(std::move(page));
  }
  Stub& stub = stubs_.back().emplace_back(Stub{this, point, context});
  stub.code = out_.in_cold_code([&] {
    out_.load_pointer(Reg::scratch, reinterpret_cast<const std::byte*>(&stub) + 1);
    out_.branch(Condition::always, routines_.translate);
  });
  return stub;
}

const Forwarding& Translator::forwarding_to(const Word* at, const Context& context) {
  const Forwarding*& newest = newest_forwarding_[Cell::opaque(at)];
  if (newest != nullptr && newest->stub->context == context) return *newest;
  Stub& stub = add_stub({Point::instruction, at}, context);
  auto* made = new (out_.allocate_data(sizeof(Forwarding)))
      Forwarding{Forwarding::head_for(context.mode), Word{.label = at}, stub.code, &stub};
  stub.entry = &made->code;
  return *(newest = made);
}

Translator::Code Translator::translate(Session& session, Point point, const Context& context) {
  const std::size_t used = space_->used();
  Code code = nullptr;
  try {
    code = BlockTranslator(*this, session, context).translate(point);
  } catch (...) {
    is_spoilt_ = true;
    throw;
  }
  charge_.add(space_->used() - std::min(used, space_->used()));
  return code;
}

Translator::Code Translator::resolve(Session& session, Stub& stub) {
  if (stub.target != nullptr) return stub.target;  // another thread was first
  if (!BlockTranslator::leads_somewhere(*this, session, stub.point)) return nullptr;
  const bool is_taken_back = stub.branch != nullptr && out_.take_back(stub.branch);
  const Code start = out_.here();
  try {
    stub.target = translate(session, stub.point, stub.context);
  } catch (...) {
    if (is_taken_back) out_.put_back(stub.branch, stub.code);
    throw;
  }
  if (stub.entry != nullptr) {
    publish(*stub.entry, stub.target);
  } else if (!is_taken_back) {
    out_.patch(stub.branch, stub.target);
  } else if (stub.target != start) {
    out_.branch(Condition::always, stub.target);
  }
  return stub.target;
}

}  // namespace mgu::core::native
