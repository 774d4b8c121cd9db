// Images, and reset.
//
// A reset has two ways. The usual one undoes the changes one by one, and costs what they did. After
// a change that has no undoing, such as a load, the engine takes a new interpreter, and its
// prepared goals move to that. Neither depends on the size of the image.
#include "interp/api/host_predicates.hpp"
#include "interp/api/query_state.hpp"
#include "interp/builtins/builtins.hpp"
#include "interp/builtins/streams.hpp"
#include "interp/load/image.hpp"
#include "runtime/machine/linker.hpp"

namespace mgu {
namespace detail {
namespace {

using core::Cell;

// A table of symbols never shrinks, so one that has grown this far is made anew.
constexpr std::size_t most_symbols_kept = 8192;

/// `Variables - Body`.
Term clause_of(EngineState& engine, const core::Predicate& prepared) {
  const core::Lease machine = engine.runtime().lease();
  core::Heap& heap = machine->heap();
  std::vector<Cell> variables(prepared.arity());
  for (Cell& variable : variables) variable = heap.new_var();
  const Cell body =
      unify_clause(machine->store(), *prepared.table->clauses().front(), variables.data());
  return Marshaller(machine->store())
      .from_heap(heap.make(core::atoms::minus, {heap.make(core::atoms::minus, variables), body}));
}

}  // namespace

std::shared_ptr<const ImageState> EngineState::make_image() {
  if (interpreter().loading() != nullptr) throw Misuse(messages::image_while_loading);
  auto image = std::make_shared<ImageState>();
  image->options = {.memory = options_.memory, .limits = options_.limits, .allow = options_.allow};
  image->frozen = core::make_image(interpreter(), core::core_part());
  image->host_predicates = adopt_host_predicates(image->frozen->database());
  return image;
}

void EngineState::reset() {
  // The destructors of handles go first, since they may use the engine.
  for (int round = 0; round < 8 && symbols().has_handles() && !runtime().machines().has_leases();
       ++round) {
    if (symbols().take_all_objects().empty()) break;
  }
  if (runtime().machines().has_leases() || interpreter().loading() != nullptr)
    throw Misuse(messages::reset_while_open);
  if (interpreter().streams().all().size() > 3) core::close_files_at_end(interpreter());
  if (!undo_changes()) start_anew();
}

bool EngineState::undo_changes() {
  core::Program& own = program();
  try {
    if (!image_ || own.syntax.revision() != beginning_.operators ||
        own.syntax.conversions != image_->frozen->program().syntax.conversions ||
        own.symbols.most_ever() > most_symbols_kept || !own.database.undo_changes())
      return false;
    static_cast<core::SimpleFlags&>(own.flags) = beginning_.flags;
    own.syntax.double_quotes = beginning_.double_quotes;
    own.syntax.converts_characters = beginning_.converts_characters;
    own.globals.undo_changes();
    own.flags.stored.undo_changes();
    set_argv(own);
    interpreter().reset();
    return true;
  } catch (const std::bad_alloc&) {
    return false;
  }
}

void EngineState::start_anew() {
  std::unique_ptr<core::Interpreter> fresh = new_interpreter();
  fresh->program().parts = program().parts;
  program().parts.start(fresh->runtime(), image_runtime());
  std::vector<core::Predicate*> moved;
  for (const PreparedState* prepared : prepared_.live) {
    const core::Overdraft here(account(), core::Purpose::free_memory);
    const core::Overdraft there(fresh->account(), core::Purpose::start_call);
    const core::Lease machine = fresh->runtime().lease();
    const Cell clause =
        Marshaller(machine->store()).to_heap(clause_of(*this, *prepared->predicate));
    moved.push_back(&PreparedState::define(*machine,
                                           PreparedState::name_for(fresh->symbols(), moved.size()),
                                           args_of(arg_of(clause, 0)), arg_of(clause, 1)));
  }
  for (std::size_t n = 0; n < moved.size(); ++n) prepared_.live[n]->predicate = moved[n];
  prepared_.spare_names.clear();
  notation_.reset();
  fresh->reset();
  interpreter_.swap(fresh);
}

}  // namespace detail

namespace {

const std::shared_ptr<const detail::ImageState>& need_whole(
    const std::shared_ptr<const detail::ImageState>& image) {
  if (!image) throw Misuse(detail::messages::image_moved_from);
  return image;  // NOLINT(bugprone-return-const-ref-from-parameter): it is an Image's member
}

}  // namespace

Engine::Engine(const Image& image) : Engine(image, need_whole(image.state_)->options) {}

Engine::Engine(const Image& image, Options options)
    : state_(std::make_shared<detail::EngineState>(std::move(options), need_whole(image.state_))) {}

Image Engine::image() const {
  detail::EngineState& engine = state();
  return Image(engine.for_host([&] { return engine.make_image(); }));
}

void Engine::reset() {
  detail::EngineState& engine = state();
  engine.for_host([&] { engine.reset(); });
}

}  // namespace mgu
