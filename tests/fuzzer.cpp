// Targets for libFuzzer. MGU_FUZZ picks one: read, round_trip, run, parts, restore, c_calls, csv
// or json.
#include <algorithm>
#include <boost/crc.hpp>
#include <cstdlib>
#include <iostream>
#include <mgu/mgu.hpp>

#include "tests/support/c_calls.hpp"

namespace {

mgu::Engine sandbox(bool iso) {
  return mgu::Engine({.memory = 16 << 20, .limits = {.inferences = 20'000}, .iso = iso});
}

/// An engine with constraints loaded, on an image, that translates its code as it goes.
mgu::Engine native_sandbox(const char* policy) {
  static const mgu::Image image = [] {
    mgu::Engine loader({.memory = 16 << 20, .limits = {.inferences = 20'000'000}});
    loader.use(mgu::parts::native());
    loader.consult_text(":- use_module(library(clpfd)).  :- table warm/0.  warm.  :- warm.");
    return loader.image();
  }();
  mgu::Engine engine(image, {.memory = 16 << 20, .limits = {.inferences = 20'000}});
  if (engine.use(mgu::parts::native()))
    engine.run("system:'$native_policy'(_1)", mgu::atom(policy));
  return engine;
}

/// Reading and writing change nothing, so one engine of each dialect serves every input.
mgu::Engine& lasting_sandbox(bool iso) {
  static std::array engines = {sandbox(false), sandbox(true)};
  return engines.at(iso ? 1 : 0);
}

void read(mgu::Engine& engine, const mgu::Term& text) {
  engine.run(
      "setup_call_cleanup(open_string(_1, S), "
      "( repeat, catch(read(S, T), error(_, _), fail), T == end_of_file ), close(S))",
      text);
}

void round_trip(mgu::Engine& engine, const mgu::Term& text) {
  const bool differs =
      engine
          .query(
              "catch(atom_to_term(_1, T, _), error(_, _), fail), "
              "( Options = [quoted(true)] ; Options = [quoted(true), ignore_ops(true)] ), "
              "with_output_to(string(S), write_term(T, Options)), "
              "\\+ ( catch(atom_to_term(S, Back, _), error(syntax_error(_), _), fail), Back =@= T)",
              text)
          .exists();
  if (!differs) return;
  std::cerr << "this does not read back: " << text << '\n';
  std::abort();
}

/// Text that is refused must give a syntax error, and what is read must survive being written. The
/// goal succeeds if either promise is broken.
void check_data(const char* broken, std::string_view text) {
  if (!lasting_sandbox(false).query(mgu::runtime(broken), mgu::string(text)).exists()) return;
  std::cerr << "this is refused wrongly, or does not read back: " << text << '\n';
  std::abort();
}

constexpr const char* broken_csv = R"(
  member(Form, [[], [convert(false), strip(true)], [case(up), separator(0'x), ignore_quotes(true)]]),
  Options = [match_arity(false)|Form],
  catch(setup_call_cleanup(open_string(_1, In), csv_read_stream(In, Rows, Options), close(In)),
        error(Formal, _), true),
  (   nonvar(Formal)
  ->  Formal \= syntax_error(csv(_)), Formal \= resource_error(_)
  ;   Form \= [case(_)|_],
      with_output_to(string(Text), csv_write_stream(current_output, Rows, Options)),
      \+ catch(setup_call_cleanup(open_string(Text, Back), csv_read_stream(Back, Rows, Options),
                                  close(Back)),
               error(syntax_error(_), _), fail)
  ))";

constexpr const char* broken_json = R"(
  catch(atom_json_term(_1, Term, []), error(Formal, _), true),
  (   nonvar(Formal)
  ->  Formal \= syntax_error(json(_)), Formal \= resource_error(_)
  ;   member(Width, [0, 20]),
      atom_json_term(Text, Term, [width(Width), as(string)]),
      \+ catch(atom_json_term(Text, Term, []), error(syntax_error(_), _), fail)
  ))";

/// Calls each predicate that the text defines, with unbound arguments and then with small numbers.
void run(mgu::Engine engine, std::string_view text) {
  engine.consult_text(text, "input", {.keep_going = true});
  using Terms = std::vector<mgu::Term>;
  for (const mgu::Term& found :
       engine.query<Terms>("system:'$predicates'(_, _, L)").first().value_or(Terms())) {
    const auto [name, arity] = found[1].args<std::string, std::size_t>("/");
    Terms unbound(arity);
    std::ranges::generate(unbound, mgu::var);
    for (const Terms& arguments : {unbound, Terms(arity, mgu::to_term(3))})
      engine.query("catch(_1:_2, _, true)", found[0], mgu::compound(name, arguments)).exists();
  }
}

/// The text with a sound end mark in place of its own, so that the terms in it are read.
std::string with_checksum(std::string_view text) {
  const std::string lines(text.substr(0, text.rfind("end_of_state(")));
  boost::crc_32_type crc;
  crc.process_bytes(lines.data(), lines.size());
  return lines + "end_of_state(" + std::to_string(crc.checksum()) + ").";
}

/// A state that is refused changes nothing, and one that is taken can be saved and restored.
void restore(mgu::Engine engine, std::string_view text) {
  engine.consult_text(":- dynamic(score/2).  score(eve, 1).  fixed.");
  std::string expected = engine.save();
  try {
    engine.restore(text);
  } catch (const mgu::Error&) {
    if (engine.save() != expected) std::abort();
  }
  expected = engine.save();
  try {
    engine.restore(expected);
  } catch (const mgu::Error& error) {
    if (error.term()[0].name() != "resource_error") std::abort();
  }
  if (engine.save() != expected) std::abort();
}

void c_calls(std::span<const std::uint8_t> bytes) {
  const std::string broken = mgu::test::CCalls(bytes).run();
  if (broken.empty()) return;
  std::cerr << "the C API broke a promise: " << broken << '\n';
  std::abort();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const std::string_view target =
      std::getenv("MGU_FUZZ") != nullptr ? std::getenv("MGU_FUZZ") : "run";
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  const bool iso = size % 4 == 0;
  if (target == "c_calls") c_calls({data, size});
  try {
    if (target == "read") read(lasting_sandbox(iso), mgu::string(text));
    if (target == "round_trip") round_trip(lasting_sandbox(iso), mgu::string(text));
    if (target == "csv") check_data(broken_csv, text);
    if (target == "json") check_data(broken_json, text);
    if (target == "run") run(sandbox(iso), text);
    if (target == "parts") run(native_sandbox(size % 2 == 0 ? "at_once" : "at_random"), text);
    if (target == "restore") {
      restore(sandbox(iso), text);
      restore(sandbox(iso), with_checksum(text));
    }
  } catch (const mgu::Error&) {
    return 0;
  } catch (const mgu::Stopped&) {
    return 0;
  }
  return 0;
}
