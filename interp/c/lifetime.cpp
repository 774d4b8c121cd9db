// Making an engine from its options, and ending it.
#include <algorithm>
#include <cstddef>
#include <cstring>

#include "interp/c/boundary.hpp"

namespace mgu::c {
namespace {

/// What a `size` of 0 stands for. It stays as it is when fields are added.
constexpr std::size_t first_options_size =
    offsetof(mgu_options, diagnostic) + sizeof(mgu_options::diagnostic);
/// A larger `size` is surely a field that was left uninitialised.
constexpr std::size_t most_options_size = 4096;

/// The host may have been compiled against a later header, whose struct is longer.
void copy_options(const mgu_options& given, mgu_options& own) {
  const std::size_t size = given.size != 0 ? given.size : first_options_size;
  if (size < first_options_size || size > most_options_size)
    misuse("the options' size must be 0 or sizeof(mgu_options)");
  const std::size_t known = std::min(size, sizeof own);
  std::memcpy(&own, &given, known);
  const auto* bytes = reinterpret_cast<const char*>(&given);
  if (std::any_of(bytes + known, bytes + size, [](char byte) { return byte != 0; }))
    misuse("the options set a field that this version of mgu does not have");
}

/// Marks the time in which the engine is halfway through something, and cannot be used.
class InCallback {
 public:
  explicit InCallback(mgu_engine& engine) : engine_(engine) { engine_.is_in_callback = true; }
  InCallback(const InCallback&) = delete;
  InCallback& operator=(const InCallback&) = delete;
  ~InCallback() { engine_.is_in_callback = false; }

 private:
  mgu_engine& engine_;
};

std::function<void(std::string_view)> writer(mgu_engine& engine,
                                             decltype(mgu_options::output) write) {
  if (write == nullptr) return nullptr;
  return [&engine, write](std::string_view text) {
    const InCallback inside(engine);
    write(engine.options.data, text.data(), text.size());
  };
}

std::string read_input(mgu_engine& engine) {
  const InCallback inside(engine);
  std::array<char, 4096> buffer{};
  const std::size_t count = engine.options.input(engine.options.data, buffer.data(), buffer.size());
  if (count > buffer.size()) misuse("the input callback returned more than the buffer holds");
  return {buffer.data(), count};
}

void report(mgu_engine& engine, const Diagnostic& found) {
  const InCallback inside(engine);
  const mgu_diagnostic plain{found.severity == Diagnostic::Severity::error ? 1 : 0,
                             found.source.c_str(), found.line, found.column, found.message.c_str()};
  engine.options.diagnostic(engine.options.data, &plain);
}

Options options_for(mgu_engine& engine) {
  const mgu_options& given = engine.options;
  if (given.allow > static_cast<unsigned>(Allow::all))
    misuse("the option `allow` has a bit that is not one of MGU_ALLOW_");
  if (given.occurs_check < MGU_OCCURS_CHECK_OFF || given.occurs_check > MGU_OCCURS_CHECK_ERROR)
    misuse("the option `occurs_check` is not one of MGU_OCCURS_CHECK_");
  Options options{.allow = static_cast<Allow>(given.allow),
                  .output = writer(engine, given.output),
                  .errors = writer(engine, given.errors),
                  .iso = given.iso != 0,
                  .occurs_check = static_cast<OccursCheck::Value>(given.occurs_check)};
  if (given.memory != 0) options.memory = given.memory;
  if (given.input != nullptr) options.input = [&engine] { return read_input(engine); };
  if (given.diagnostic != nullptr)
    options.diagnostics = [&engine](const Diagnostic& found) { report(engine, found); };
  return options;
}

}  // namespace

mgu_engine* new_engine(const mgu_options* options, Engine (*make)(Options, const void* context),
                       const void* context) noexcept {
  mgu_options own{};
  try {
    if (options != nullptr) copy_options(*options, own);
    auto engine = std::make_unique<mgu_engine>();
    engine->options = own;
    detail::Binding::set_wrapper(engine->prolog.emplace(make(options_for(*engine), context)),
                                 engine.get());
    return engine.release();
  } catch (...) {
    const Failure failure = current_failure();
    if (own.errors != nullptr) own.errors(own.data, failure.message, std::strlen(failure.message));
    return nullptr;
  }
}

// The destructors of user data run here. If one calls in, it finds the engine empty and is refused,
// and the extra owner keeps that call from destroying it again.
void destroy(mgu_engine* engine) noexcept {
  engine->owners = 1;
  std::exchange(engine->prolog, std::nullopt);
  delete engine;
}

}  // namespace mgu::c

using namespace mgu;
using namespace mgu::c;

mgu_engine* mgu_engine_new_minimal(const mgu_options* options) {
  return new_engine(options,
                    [](Options given, const void*) { return Engine::minimal(std::move(given)); });
}

mgu_status mgu_engine_free(mgu_engine* engine) {
  return guarded(engine, [&] {
    if (engine->calls_in_progress > 1)
      misuse("an engine cannot be freed from inside its own host predicate");
    if (engine->is_freed) misuse("the engine has been freed");
    engine->is_freed = true;
    --engine->owners;
  });
}

void* mgu_engine_data(const mgu_engine* engine) {
  return engine != nullptr ? engine->options.data : nullptr;
}
