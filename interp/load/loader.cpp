#include "interp/load/loader.hpp"

#include "interp/load/files.hpp"
#include "interp/load/imports.hpp"
#include "interp/load/rules.hpp"
#include "runtime/platform/joined.hpp"
#include "runtime/term/utf8.hpp"

namespace mgu::core {
namespace {

using Severity = Diagnostic::Severity;

constexpr std::size_t most_open_quotes = 50;

bool is_named(const Heap& heap, Cell term, std::string_view name, std::size_t arity) {
  return term.is(types::callable) && args_of(term).size() == arity &&
         heap.symbols.text(functor_of(term)) == name;
}

/// What op(Priority, Type, Names) declares.
std::vector<std::pair<Cell, Operator>> operators_of(Heap& heap, const Syntax& syntax, Cell item) {
  std::vector<std::pair<Cell, Operator>> found;
  Cell names = arg_of(item, 2);
  if (has_functor(names, atoms::colon, 2)) names = arg_of(names, 1);
  if (!names.is_list()) names = heap.make_list({&names, 1});
  for (std::size_t n = skip_list(names).length; n > 0; --n, names = arg_of(names, 1)) {
    found.emplace_back(arg_of(names, 0), checked_operator(heap.symbols, syntax, arg_of(item, 0),
                                                          arg_of(item, 1), arg_of(names, 0)));
  }
  return found;
}

bool has_body(Cell term) {
  if (!term.is_structure() || functor_of(term).arity() != 2) return false;
  if (functor_of(term).name() == atoms::colon) term = arg_of(term, 1);
  return has_functor(term, atoms::neck, 2) || has_functor(term, atoms::rule, 2) ||
         has_functor(term, atoms::single_sided, 2);
}

bool is_directive(Cell term) {
  return term.is_structure() && (functor_of(term) == Cell::functor(atoms::neck, 1) ||
                                 functor_of(term) == Cell::functor(atoms::query, 1));
}

bool is_for_user(Cell name) {
  return has_functor(name, atoms::colon, 2) && arg_of(name, 0) == atoms::user;
}

/// With the flag keep_source, the text stays in the global `$source NAME`, for explanations.
void keep_text(Interpreter& engine, const Source& source, std::string_view text) {
  Program& program = engine.program();
  const Block* flag = program.flags.stored.find(program.symbols.atom("keep_source"));
  if (flag == nullptr) return;
  const Lease machine = engine.runtime().lease();
  const bool keeps = load_term(machine->heap(), *flag) == atoms::true_;
  const Cell kept = program.symbols.string(keeps ? utf8::repaired(text) : "");
  program.globals.set(program.symbols.atom(joined({"$source ", utf8::repaired(source.name)})),
                      store_term(machine->heap(), kept));
}

}  // namespace

bool load_text(Interpreter& engine, Source& source, std::string_view text, Module& into,
               LoadSettings settings) {
  return Load(engine, source, into, settings).run(text, {Encoding::unicode, 0});
}

bool load_file(Interpreter& engine, Source& source, Module& into, LoadSettings settings) {
  Text text(engine.account());
  const Decoded decoded = read_source(engine, engine.runtime().lease()->heap(), source, text);
  return Load(engine, source, into, settings).run(text, decoded);
}

Load::Load(Interpreter& engine, Source& source, Module& into, LoadSettings how)
    : settings(how),
      outer(engine.loading()),
      engine_(engine),
      source_(source),
      into_(into),
      module_(how.as != nullptr ? how.as : &into),
      journal_(engine, source, how.all_or_nothing),
      outer_double_quotes_(engine.program().syntax.double_quotes),
      outer_error_count_(engine.error_count()) {
  warnings_are_errors = how.checks || (outer != nullptr && outer->warnings_are_errors);
  if (how.is_library) own_syntax_.emplace(engine.symbols(), engine.account());
  if (outer != nullptr && !how.is_library) {
    warns_of_singletons = outer->warns_of_singletons;
    warns_of_scattering = outer->warns_of_scattering;
    lacks_operators_ = outer->lacks_operators_;
  }
  if (!how.is_library) engine.database().note_lasting_change();
  engine.loading_ = this;
  source.is_loading = true;
}

Load::~Load() {
  source_.is_loading = false;
  engine_.loading_ = outer;
}

void Load::note_missing_operators() {
  for (Load* load = this; load != nullptr; load = load->outer) load->lacks_operators_ = true;
}

void Load::mark(Symbols& symbols) const {
  journal_.mark(symbols);
  for (const Initialization& pending : initializations_) symbols.mark(pending.goal);
}

bool Load::run(std::string_view text, const Decoded& decoded) {
  const auto is_clean = [this] { return engine_.error_count() == outer_error_count_; };
  const auto restore_syntax = [this] {
    if (outer_syntax_ && outer_syntax_->iso() == engine_.program().is_iso())
      engine_.program().syntax = std::move(*outer_syntax_);
    outer_syntax_.reset();
    engine_.program().syntax.double_quotes = outer_double_quotes_;
  };
  Unit whole{&source_, LineMap({})};
  unit_ = &whole;
  try {
    journal_.unload_earlier_version();
    source_.into = &into_;
    source_.owner = source_.id;
    source_.module = nullptr;
    source_.exported_operators.clear();
    source_.own_operators.clear();
    source_.unknown = Cell::none();
    read_all(source_, text, decoded);
    if (!branches_.empty()) report({Notice::unclosed_if});
    if (outer_syntax_) keep_own_operators(*outer_syntax_);
    restore_syntax();
    source_.is_loaded = true;
    if (settings.imports && source_.module != nullptr && !settings.is_library)
      import_from(engine_, engine_.runtime().lease()->heap(), source_, *source_.into, atoms::true_);
    if (settings.checks) check();
    if (settings.initializes && (is_clean() || !settings.all_or_nothing)) initialize();
  } catch (...) {
    restore_syntax();
    journal_.roll_back();
    throw;
  }
  if (!is_clean()) journal_.roll_back();
  return is_clean();
}

void Load::keep_own_operators(const Syntax& outside) {
  const Syntax& inside = engine_.program().syntax;
  for (const Cell name : inside.operator_names()) {
    const std::array<Operator, 3> others = outside.roles(name).all();
    for (std::size_t n = 0; const Operator op : inside.roles(name).all()) {
      if (op != others.at(n++)) source_.own_operators.emplace_back(name, op);
    }
  }
}

void Load::read_all(Source& source, std::string_view text, const Decoded& decoded) {
  Unit unit{&source, LineMap(text)};
  const Scoped current(unit_, &unit);
  engine_.account().refund(std::exchange(source.rule_texts, {}).size());
  if (decoded.encoding == Encoding::windows_1252) report({Notice::not_utf8}, decoded.first_oddity);
  if (!settings.is_library) keep_text(engine_, source, text);
  TextSource characters(text);
  std::size_t position = text.starts_with("#!") ? std::min(text.find('\n'), text.size()) : 0;
  // A machine is leased afresh for each clause, which empties it.
  for (std::size_t count = 1; read_clause(*engine_.runtime().lease(), characters, position);
       ++count) {
    if (count % 64 == 0) engine_.runtime().check_budgets();
  }
}

template <class Step>
void Load::reporting_errors(Machine& machine, Step step) {
  try {
    step();
  } catch (const Fault& fault) {
    report_exception(machine.heap(), machine.error_term(fault));
  } catch (const Ball& ball) {
    // A file of lib/ has no faults of its own, so memory must have run out.
    if (settings.is_library) throw resource_error(atoms::memory);
    report_exception(machine.heap(), ball.term, &machine);
  }
}

/// Returns false at the end of the text.
bool Load::read_clause(Machine& machine, TextSource& text, std::size_t& position) {
  Reader reader(machine.heap(), own_syntax_ ? *own_syntax_ : engine_.program().syntax, text,
                position);
  // Each quote that is left open costs a search of the text that follows it.
  reader.allows_newline_in_quotes = open_quotes_ < most_open_quotes;
  bool goes_on = true;
  try {
    reporting_errors(machine, [&] {
      unit_->clause_start = position;
      position = text.text.size();  // if the reader runs out of memory, nothing can follow
      const Cell term = reader.read_clause();
      position = reader.position();
      unit_->clause_start = reader.clause_start();
      goes_on = term && !is_named(machine.heap(), term, "end_of_file", 0);
      if (!goes_on && include_depth_ == 0 && has_expansion(atoms::end_of_file))
        process(machine, reader, atoms::end_of_file);
      if (!goes_on || handle_conditional(machine, term) || is_skipping()) return;
      if (warns_of_singletons) warn_of_singletons(reader);
      if (!settings.is_library && has_body(term))
        keep_rule(text.text.substr(unit_->clause_start, position - unit_->clause_start));
      process(machine, reader, term);
    });
  } catch (const SyntaxError& error) {
    if (error.problem == SyntaxProblem::line_ends_in_quoted) ++open_quotes_;
    position = error.next_clause.value_or(reader.position());
    if (!is_skipping() && !lacks_operators_)
      report_text(Severity::error,
                  joined({engine_.wording().syntax_error(engine_.symbols(), error),
                          engine_.program().hint_for(error, text.text)}),
                  error.at);
  }
  return goes_on;
}

void Load::keep_rule(std::string_view written) {
  if (written.find('\n') == std::string_view::npos) return;
  const std::string entry = joined({Source::rule_key(line()), written});
  engine_.account().require(entry.size());
  unit_->source->rule_texts += entry;
  engine_.account().record(entry.size());
}

void Load::warn_of_singletons(const Reader& reader) {
  Notice notice{Notice::singletons};
  std::size_t first = 0;
  for (const NamedVariable& variable : reader.variables()) {
    if (variable.occurrences > 1 || engine_.symbols().text(variable.name).starts_with('_'))
      continue;
    if (notice.cells.empty()) first = variable.at;
    notice.cells.push_back(variable.name);
  }
  if (!notice.cells.empty()) report(notice, first);
}

/// Whether a term must go through hooks::expand: there is a hook for it, or this is a unit of
/// tests.
bool Load::has_expansion(Cell term) const {
  if (settings.is_library) return false;
  Database& database = engine_.database();
  for (const Cell name : {atoms::term_expansion, atoms::goal_expansion}) {
    if (name == atoms::goal_expansion && !has_body(term) && !is_directive(term)) break;
    for (Module* module : {&database.system(), &database.user(), module_}) {
      for (const std::size_t arity : {2, 4}) {
        const Predicate* hook = database.find_predicate(*module, Cell::functor(name, arity));
        if (hook != nullptr && hook->is_defined) return true;
      }
      if (module == module_) break;
    }
  }
  return around_unit_ != nullptr;
}

/// Expands a term, or translates a grammar rule, and adds each term that results.
void Load::process(Machine& machine, const Reader& reader, Cell term) {
  const bool expands = has_expansion(term);
  if (!expands && !has_functor(term, atoms::rule, 2)) {
    add(machine, term);
    return;
  }
  Heap& heap = machine.heap();
  Cell subject = term;
  if (expands) {
    Cells names(heap.account);
    for (const NamedVariable& named : reader.variables())
      names.push_back(heap.make(atoms::equals, {named.name, named.variable}));
    subject = heap.make(atoms::read, {module_->name, term, heap.make_list(names)});
  }
  const bool is_expansion = !has_functor(term, atoms::single_sided, 2);
  Cell expansion = heap.new_var();
  const Cell name = (expands ? hooks::expand : hooks::translate_rule).name;
  if (!prove(machine,
             heap.make(atoms::colon, {atoms::system, heap.make(name, {subject, expansion})}),
             &expansion))
    return;
  if (!expansion.is_list() && expansion != atoms::nil) {
    add(machine, expansion);
    return;
  }
  for (std::size_t n = skip_list(expansion).length; n > 0; --n, expansion = arg_of(expansion, 1)) {
    const Lease own = engine_.runtime().lease();
    reporting_errors(*own, [&] {
      add(*own, load_term(own->heap(), store_term(heap, arg_of(expansion, 0))), is_expansion);
    });
  }
}

void Load::add(Machine& machine, Cell term, bool is_expansion) {
  if (is_directive(term)) {
    run_directive(machine, arg_of(term, 0));
  } else {
    add_clause_of(machine.heap(), term, *module_, is_expansion);
  }
}

void Load::add_auxiliary(Heap& heap, Cell term, Module& module) {
  const Scoped<const Predicate*> interrupted(previous_, nullptr);
  const Scoped quietly(warns_of_scattering, false);
  add_clause_of(heap, term, module, true);
}

void Load::add_clause_of(Heap& heap, Cell term, Module& module, bool is_expansion) {
  const ClauseParts given = split_clause(engine_, heap, term, module);
  const ClauseParts parts = is_rule(engine_, given, is_expansion)
                                ? rules_of(engine_)->translate(engine_, heap, given, true)
                                : given;
  Predicate& predicate = parts.predicate;
  if (&predicate != previous_) {
    if (!settings.is_library && Resolver(engine_).is_protected(predicate)) {
      const bool is_conjunction = predicate.functor == Cell::functor(atoms::comma, 2);
      const bool follows_rule = previous_ != nullptr && may_have_rules(*previous_);
      if (!is_conjunction && (parts.body != atoms::true_ || !follows_rule))
        throw static_procedure_error(heap, predicate);
      report({is_conjunction ? Notice::conjunction_as_clause : Notice::goal_as_clause,
              {predicate.functor}});
      return;
    }
    claim(predicate, false);
    const bool may_scatter = predicate.is_discontiguous || predicate.is_dynamic ||
                             predicate.is_multifile || !warns_of_scattering;
    if (!with_clauses_.insert(&predicate).second && !may_scatter &&
        scattered_.insert(&predicate).second) {
      report({Notice::scattered_clauses, {predicate.functor}});
    }
    previous_ = &predicate;
  }
  add_clause(engine_, heap, parts, false, {reading().id, static_cast<std::uint32_t>(line())});
}

void Load::enter_unit(Module* unit) {
  Module* around = around_unit_ != nullptr ? around_unit_ : module_;
  around_unit_ = unit != nullptr ? around : nullptr;
  module_ = unit != nullptr ? unit : around;
}

void Load::claim(Predicate& predicate, bool shares) {
  journal_.touch(predicate);
  if (Resolver(engine_).is_hook(predicate)) {
    engine_.database().note_change(predicate);
    predicate.is_multifile = true;
  }
  const bool is_shared = shares || predicate.is_dynamic || predicate.is_multifile;
  if (predicate.is_defined && predicate.source != source_.id && !is_shared) {
    report({Notice::replaced_predicate, {predicate.functor, Cell::small(predicate.source)}});
    journal_.undefine(predicate);
  }
  if (!predicate.is_defined) predicate.source = source_.id;
}

/// Returns whether the term was `:- if`, `:- elif`, `:- else` or `:- endif`.
bool Load::handle_conditional(Machine& machine, Cell term) {
  if (!has_functor(term, atoms::neck, 1)) return false;
  const Cell goal = arg_of(term, 0);
  const bool opens = is_named(machine.heap(), goal, "if", 1);
  const bool tests = opens || is_named(machine.heap(), goal, "elif", 1);
  const bool closes = is_named(machine.heap(), goal, "endif", 0);
  if (!tests && !closes && !is_named(machine.heap(), goal, "else", 0)) return false;
  if (opens) branches_.push_back(is_skipping() ? Branch::done : Branch::seeking);
  if (branches_.empty()) {
    report({Notice::stray_else});
  } else if (closes) {
    branches_.pop_back();
  } else if (branches_.back() != Branch::seeking) {
    branches_.back() = Branch::done;
  } else if (!tests || prove(machine, arg_of(goal, 0))) {
    branches_.back() = Branch::taking;
  }
  return true;
}

void Load::run_directive(Machine& machine, Cell goal) {
  if (own_syntax_ && is_named(machine.heap(), goal, "op", 3)) {
    for (const auto& [name, op] : operators_of(machine.heap(), *own_syntax_, goal))
      own_syntax_->set_operator(name, op);
    return;
  }
  // An operator that a module declares for `user` outlasts the file.
  if (is_named(machine.heap(), goal, "op", 3) && is_for_user(arg_of(goal, 2))) {
    for (const auto& [name, op] : operators_of(machine.heap(), engine_.program().syntax, goal)) {
      for (Load* load = this; load != nullptr; load = load->outer) {
        if (load->outer_syntax_) load->outer_syntax_->set_operator(name, op);
      }
    }
  }
  if (has_functor(goal, atoms::module, 2) || has_functor(goal, atoms::module, 3)) {
    declare_module(machine, arg_of(goal, 0), arg_of(goal, 1));
  } else if (is_named(machine.heap(), goal, "include", 1)) {
    include(machine, arg_of(goal, 0));
  } else if (!is_named(machine.heap(), goal, "encoding", 1) && !prove(machine, goal)) {
    report({Notice::failed_directive});
  }
}

/// The limits that stopped a directive are spent, so its cleanups get a short time of their own.
void Load::close_stopped(Machine& machine) {
  bool is_finished = !machine.is_shielded();
  try {
    const Runtime::Spending grace(engine_.runtime(),
                                  {.deadline = Clock::now() + cleanup_grace, .is_outermost = true});
    if (!machine.close()) report_exception(machine.heap(), machine.load_ball());
  } catch (const Stop&) {
    is_finished = false;
  }
  if (!is_finished) report({Notice::unfinished_cleanup});
}

/// Runs a goal once. The collector may move terms meanwhile, so one that the caller needs afterward
/// is passed in `result`, and updated.
bool Load::prove(Machine& machine, Cell goal, Cell* result) {
  machine.root() = result != nullptr ? *result : atoms::nil;
  machine.start(goal, *module_);
  Outcome outcome = Outcome::no_more;
  try {
    outcome = machine.run();
  } catch (const Stop& stop) {
    std::vector<Frame>& frames = engine_.stopped_in;
    if (stop.reason != Stop::halt && !settings.is_library) {
      if (frames.empty()) frames = engine_.wording().backtrace(machine);
      frames.push_back({"", reading().name, place_of(unit_->clause_start).line});
    }
    close_stopped(machine);
    throw;
  } catch (...) {
    close_stopped(machine);
    throw;
  }
  if (outcome == Outcome::exception || !machine.close()) throw Ball{machine.load_ball()};
  if (result != nullptr) *result = deref(machine.root());
  return outcome == Outcome::answer;
}

void Load::declare_module(Machine& machine, Cell name, Cell exports) {
  if (!name.is_atom()) throw name.is_ref() ? instantiation_error() : type_error(atoms::atom, name);
  if (skip_list(exports).tail != atoms::nil) throw type_error(atoms::list, exports);
  if (settings.as != nullptr) name = settings.as->name;
  const std::string_view text = engine_.symbols().text(name);
  Module& module = engine_.database().module(
      settings.is_library ? engine_.symbols().atom(joined({"$", text})) : name);
  if (!settings.is_library && module.is_library)
    throw permission_error(atoms::create, atoms::module, name);
  std::vector<Cell>& exported = engine_.database().own(module).exports;
  exported.clear();
  module_ = source_.module = &module;
  if (!settings.is_library && !outer_syntax_) outer_syntax_.emplace(engine_.program().syntax);
  Syntax& syntax = own_syntax_ ? *own_syntax_ : engine_.program().syntax;
  for (; exports.is_list(); exports = arg_of(exports, 1)) {
    const Cell item = arg_of(exports, 0);
    if (!is_named(machine.heap(), item, "op", 3)) {
      if (!settings.is_library)
        exported.push_back(predicate_of_indicator(engine_, machine.heap(), item, module).functor);
      continue;
    }
    for (const auto& [symbol, op] : operators_of(machine.heap(), syntax, item)) {
      syntax.set_operator(symbol, op);
      source_.exported_operators.emplace_back(symbol, op);
    }
  }
}

void Load::include(Machine& machine, Cell file) {
  Source& included = need_source(engine_, file);
  if (included.is_loading)
    throw permission_error(engine_.symbols().atom("include"), engine_.symbols().atom("open_file"),
                           file);
  const Runtime::Nesting nesting(engine_.runtime());
  Text text(engine_.account());
  const Decoded decoded = read_source(engine_, machine.heap(), included, text);
  included.owner = source_.id;
  const Scoped depth(include_depth_, include_depth_ + 1);
  const Scoped open(included.is_loading, true);
  read_all(included, text, decoded);
}

void Load::add_initialization(Heap& heap, Cell goal, Module& module) {
  initializations_.push_back({store_term(heap, heap.make(atoms::colon, {module.name, goal})),
                              place_of(unit_->clause_start)});
}

void Load::check() {
  const Lease machine = engine_.runtime().lease();
  reporting_errors(*machine, [&] {
    prove(*machine, machine->heap().make(atoms::colon, {atoms::system, hooks::check.name}));
  });
  warnings_are_errors = false;
}

void Load::initialize() {
  // NOLINTNEXTLINE(modernize-loop-convert): it may grow
  for (std::size_t n = 0; n < initializations_.size(); ++n) {
    const Lease machine = engine_.runtime().lease();
    initialization_place_ = initializations_[n].place;
    reporting_errors(*machine, [&] {
      if (!prove(*machine, load_term(machine->heap(), initializations_[n].goal)))
        report({Notice::failed_initialization});
    });
  }
}

Diagnostic Load::place_of(std::size_t offset) {
  if (initialization_place_) return *initialization_place_;
  Diagnostic diagnostic{.source = reading().name};
  unit_->lines.locate(offset, diagnostic);
  return diagnostic;
}

void Load::report(const Notice& notice, std::optional<std::size_t> offset) {
  report_text(notice.is_error() ? Severity::error : Severity::warning,
              engine_.wording().notice(engine_.program(), notice), offset);
}

void Load::report_exception(Heap& heap, Cell ball, Machine* raiser) {
  const Wording& wording = engine_.wording();
  std::string message = wording.exception(engine_.program(), heap, ball);
  if (raiser != nullptr) message += wording.argument_at_fault(*raiser);
  report_text(Severity::error, std::move(message), {},
              raiser != nullptr ? wording.backtrace(*raiser) : std::vector<Frame>());
}

void Load::report_text(Severity severity, std::string message, std::optional<std::size_t> offset,
                       std::vector<Frame> backtrace) {
  Diagnostic diagnostic = place_of(offset.value_or(unit_->clause_start));
  diagnostic.severity = severity;
  diagnostic.message = std::move(message);
  diagnostic.backtrace = std::move(backtrace);
  engine_.report(diagnostic);
}

}  // namespace mgu::core
