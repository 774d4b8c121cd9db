// Targets for libFuzzer. MGU_FUZZ picks one: read, round_trip or run.
#include <cstdlib>
#include <iostream>
#include <mgu/mgu.hpp>

namespace {

void read(mgu::Engine& engine, const mgu::Term& text) {
  engine.run("open_string(_1, S), repeat, catch(read(S, T), error(_, _), fail), T == end_of_file",
             text);
}

void round_trip(mgu::Engine& engine, const mgu::Term& text) {
  const bool differs =
      engine
          .query(
              "catch(atom_to_term(_1, T, _), error(_, _), fail), "
              "( Options = [quoted(true)] ; Options = [quoted(true), ignore_ops(true)] ), "
              "with_output_to(string(S), write_term(T, Options)), "
              "\\+ ( catch(atom_to_term(S, Back, _), error(syntax_error(_), _), fail), Back =@= T "
              ")",
              text)
          .exists();
  if (!differs) return;
  std::cerr << "this does not read back: " << text << '\n';
  std::abort();
}

void run(mgu::Engine& engine, std::string_view text) {
  engine.consult_text(text, "input", {.keep_going = true});
  engine.run("forall(current_predicate(_, G), catch(( G -> true ; true ), _, true))");
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const std::string_view target =
      std::getenv("MGU_FUZZ") != nullptr ? std::getenv("MGU_FUZZ") : "run";
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  mgu::Engine engine({.memory = 16 << 20, .limits = {.inferences = 20'000}, .iso = size % 4 == 0});
  try {
    if (target == "read") read(engine, mgu::string(text));
    if (target == "round_trip") round_trip(engine, mgu::string(text));
    if (target == "run") run(engine, text);
  } catch (const mgu::Error&) {
    return 0;
  } catch (const mgu::Stopped&) {
    return 0;
  }
  return 0;
}
