#include "runtime/native/native.hpp"

#include "runtime/term/scoped.hpp"

namespace mgu::core::native {
namespace {

// Each inference earns one unit of credit. With these prices, translating takes at most about a
// quarter of the time that the dispatch loop would have taken for the work so far.
constexpr std::int64_t price_of_an_instruction = 48;
constexpr std::int64_t price_of_a_block = 4 * price_of_an_instruction;
constexpr std::int64_t price_of_starting = 16384;
constexpr std::int64_t most_credit = std::int64_t{1} << 24U;

/// Code that has been come to only this often may never run again.
constexpr std::uint8_t misses_before_translating = 3;
/// A dynamic clause may soon be erased, and its translation would keep it from being freed.
constexpr std::uint8_t misses_for_a_dynamic_clause = 200;
constexpr std::size_t most_code_bytes = std::size_t{32} << 20U;
constexpr std::size_t least_code_bytes = std::size_t{256} << 10U;

}  // namespace

Native::Native(Runtime& runtime, Native* image)
    : runtime_(runtime),
      image_(image),
      cache_(runtime.account()),
      shares_code_(image != nullptr),
      credit_(-price_of_starting) {}

bool Native::start(Runtime& engine, Runtime* image) {
  if (engine.find_extension<Native>() != nullptr) return true;
  Native* shared = image != nullptr ? image->find_extension<Native>() : nullptr;
  if (shared == nullptr && CodeSpace::map(1) == nullptr) return false;
  engine.add_extension(std::make_unique<Native>(engine, shared));
  engine.run_machines_with(run);
  return true;
}

void Native::fill_image(Runtime& image) const {
  image.add_extension(std::make_unique<Native>(image, nullptr));
}

// ---- Running

Exit Native::run(Machine& machine) {
  Runtime& runtime = machine.runtime();
  Native& self = *runtime.find_extension<Native>();
  Registers& registers = registers_of(machine);
  for (;; registers.faulting = nullptr) {
    if (machine.store().mode() != Mode::attributed && self.prepare(machine)) {
      const std::optional<Exit> exit = self.run_natively(machine);
      if (exit == Exit::other_mode) continue;
      if (exit) return *exit;
    }
    registers.next = past_forwarding(registers.next);
    const Exit exit = runtime.dispatch_loop(machine.store().mode())(machine);
    if (exit != Exit::other_mode) return exit;
  }
}

bool Native::toss() {
  tosses_ = tosses_ * 6364136223846793005ULL + 1442695040888963407ULL;
  return tosses_ >> 62U != 0;
}

/// Whether there is code to enter.
bool Native::prepare(Machine& machine) {
  if (policy_ == Policy::never) return false;
  const std::int64_t inferences = runtime_.inferences();
  credit_ += std::max<std::int64_t>(inferences - std::exchange(inferences_seen_, inferences), 0);
  if (translator_ && (is_stale_ || is_inherited())) {
    if (sessions_ != 0) return false;
    discard();
  }
  if (!translator_) {
    if (is_refused_ || !may_translate()) return false;
    try {
      cache_.resize(1);
      translator_ = new_translator(machine, false);
      is_refused_ = translator_ == nullptr;
    } catch (const std::bad_alloc&) {
      credit_ -= price_of_starting;
    }
  }
  return translator_ && (policy_ != Policy::at_random || toss());
}

std::optional<Exit> Native::run_natively(Machine& machine) {
  const Areas& areas = machine.heap().areas();
  Session session{{cache_.data(), areas.heap_begin(), areas.ground_bits(), {}},
                  machine,
                  *this,
                  translator_->space().witness()};
  const Word* next = registers_of(machine).next;
  const Mode mode = machine.store().mode();
  const CodeCache::Entry& cached = cache_[0].entry_for(next, mode);
  Code code = cached.word == next ? cached.code : nullptr;
  if (next != past_forwarding(next) && next->head.a == Forwarding::head_for(mode).head.a)
    code = read_published(reinterpret_cast<const Forwarding*>(next)->code);
  if (code == nullptr) code = code_for(session, next);
  if (code == nullptr) return std::nullopt;
  {
    const Scoped inside(sessions_, sessions_ + 1);
    translator_->routines().enter(session, code);
  }
  if (session.exception) std::rethrow_exception(session.exception);
  return session.hands_over ? std::nullopt : std::optional(session.exit);
}

std::uintptr_t find_code(Session& session, const Word* wanted) noexcept {
  const auto address = reinterpret_cast<std::uintptr_t>(wanted);
  const Native::Code code =
      address % 2 == 0 ? session.native.code_for(session, wanted)
                       : session.native.code_for(session, *reinterpret_cast<Stub*>(address - 1));
  session.hands_over = code == nullptr;
  return code != nullptr ? reinterpret_cast<std::uintptr_t>(code) : outcome::left;
}

// ---- Translating

std::unique_ptr<Translator> Native::new_translator(Machine& machine, bool is_shared) const {
  Account& account = runtime_.account();
  std::unique_ptr<CodeSpace> space =
      CodeSpace::map(std::clamp(account.limit() / 32, least_code_bytes, most_code_bytes));
  return space ? std::make_unique<Translator>(std::move(space), account, machine, is_shared)
               : nullptr;
}

/// Code must never be why a program runs out of memory, so it stops well short of the cap.
bool Native::may_translate() {
  credit_ = std::min(credit_, most_credit);
  if (policy_ == Policy::when_hot ? credit_ < 0 : policy_ == Policy::at_random && !toss())
    return false;
  const Account& account = runtime_.account();
  if (is_stale_ || !account.has_room_for(account.limit() / 2 + 2 * least_code_bytes)) return false;
  if (translator_ && is_inherited()) return false;
  if (translator_ && !translator_->has_room()) mark_stale();
  return !is_stale_;
}

void Native::count_work(std::size_t instructions) {
  credit_ -= price_of_a_block + static_cast<std::int64_t>(instructions) * price_of_an_instruction;
  ++blocks_translated_;
}

Native::Code Native::code_for(Session& session, const Word* at) {
  const Mode mode = session.machine.store().mode();
  // What lies in a predicate's stub may change, so it has no code of its own.
  const Word* real = past_forwarding(at);
  while (real->head.opcode == Opcode::redirect)
    real = read_published(real[1].predicate->entries[0]);
  registers_of(session.machine).next = real;
  if (real->head.opcode == Opcode::foreign) return translator_->routines().in(mode).foreign_at_next;

  const Context context{.mode = mode};
  Code code = translator_->find(real, context);
  const Predicate* searched = session.machine.callee();
  const bool is_dynamic = searched != nullptr && searched->is_dynamic;
  std::uint8_t& misses =
      misses_.at(hash_cell(Cell::opaque(real)) % (misses_.size() / 2) * 2 + (is_dynamic ? 1 : 0));
  const std::uint8_t enough = is_dynamic ? misses_for_a_dynamic_clause : misses_before_translating;
  if (code == nullptr && (policy_ != Policy::when_hot || ++misses >= enough) && may_translate()) {
    misses = 0;
    try {
      code = translator_->translate(session, {Point::instruction, real}, context);
    } catch (const std::bad_alloc&) {
      mark_stale();
    }
  }
  if (code != nullptr && real == at) cache_[0].entry_for(at, mode) = {at, code};
  return code;
}

Native::Code Native::code_for(Session& session, Stub& stub) {
  Translator& translator = *stub.translator;
  Code code = nullptr;
  try {
    if (may_translate()) {
      std::unique_lock<std::mutex> lock;
      if (translator.is_shared()) lock = std::unique_lock(runtime_.database().image_lock());
      if (translator.has_room()) code = translator.resolve(session, stub);
    }
  } catch (const std::bad_alloc&) {
    mark_stale();
  }
  if (code != nullptr) return code;
  const Word* next = stub.point.word();
  if (stub.point.kind == Point::label) next = read_published(next->label);
  if (stub.point.kind == Point::predicate)
    next = read_published(static_cast<const Predicate*>(stub.point.address)->entries[0]);
  hand_over(session.machine, next, stub.context);
  return nullptr;
}

Native::Code Native::shared_code_for(Session& session, const Predicate& predicate,
                                     const Context& context) {
  const std::scoped_lock lock(runtime_.database().image_lock());
  std::unique_ptr<Translator>& shared = image_->translator_;
  if (!shared) shared = image_->new_translator(session.machine, true);
  if (!shared || shared->space().is_inherited() || !shared->has_room()) return nullptr;
  shared_ = shared.get();
  return shared->translate(session, {Point::predicate, &predicate}, context);
}

// ---- Discarding

/// Every call burns fuel, so the code will reach no other predicate before it leaves to poll.
void Native::mark_stale() {
  if (!translator_) return;
  is_stale_ = true;
  if (Machine* running = runtime_.running()) running->heap().fuel.request_poll();
}

/// It does not allocate. No term can point into a data area, so any word that does is a Forwarding.
void Native::discard() {
  const auto is_forwarding = [this](const void* address) {
    return reinterpret_cast<std::uintptr_t>(address) % sizeof(Word) == 0 &&
           (translator_->space().data.contains(address) ||
            (shared_ != nullptr && shared_->space().data.contains(address)));
  };
  for (const auto& machine : runtime_.machines().all()) {
    Registers& registers = registers_of(*machine);
    registers.next = past_forwarding(registers.next);
    if (is_forwarding(registers.continuation))
      registers.continuation = registers.continuation[1].label;
    for (Cell& word : machine->stack()) {
      const auto* address = reinterpret_cast<const Word*>(word.bits());
      if (is_forwarding(address)) word = address[1].cell;
    }
    credit_ -= static_cast<std::int64_t>(machine->stack().size());
  }
  translator_.reset();
  Buffer<CodeCache>(cache_.get_allocator()).swap(cache_);
  is_stale_ = false;
  credit_ = std::min<std::int64_t>(credit_, 0) - price_of_starting;
}

void Native::give_back_memory() {
  if (runtime_.account().room() > runtime_.account().limit() / 2) return;
  mark_stale();
  if (is_stale_ && sessions_ == 0) discard();
}

void Native::predicate_unlinked(Predicate& predicate) {
  const Predicate* original = predicate.original;
  const bool changes_image = original != nullptr && !original->detour->is_permanent;
  if (changes_image && std::exchange(shares_code_, false)) mark_stale();
  if (translator_ &&
      (translator_->relies_on(predicate) || (changes_image && translator_->relies_on(*original))))
    mark_stale();
}

void Native::reset() {
  inferences_seen_ = 0;
  if (image_ != nullptr && !std::exchange(shares_code_, true)) mark_stale();
}

/// It keeps no symbol. The sweep that follows may give their indices to other names.
void Native::mark_roots(Symbols&) const {
  for (CodeCache& cache : cache_) cache.leads.fill({});
}

void Native::list_code(std::vector<std::span<const Cell>>& lists) const {
  if (translator_) lists.push_back(translator_->sources());
}

}  // namespace mgu::core::native
